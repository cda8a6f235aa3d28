// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! When to try again.

/// Pauses that begin too short to see and grow until they cost nothing.
#[derive(Clone, Copy, Default)]
pub(super) struct Retry {
    failures: u8,
}

impl Retry {
    /// The pause after one more failure: 20 ms, then twice as long each time, up to 2.56 s.
    pub(super) fn next_ms(&mut self) -> u32 {
        let pause_ms = 20 << self.failures.min(7);
        self.failures = self.failures.saturating_add(1);
        pause_ms
    }

    pub(super) fn is_under_way(&self) -> bool {
        self.failures > 0
    }

    /// As [`Self::next_ms`], until the pauses have reached their longest.
    pub(super) fn next_of_few_ms(&mut self) -> Option<u32> {
        (self.failures < 8).then(|| self.next_ms())
    }
}
