// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A regulator as a switch.

use super::errno::Result;
use super::kernel::Regulator;

/// A regulator that is held at most once, however often it is set, and is released on drop.
pub(super) struct Supply<R: Regulator> {
    regulator: R,
    is_held: bool,
}

impl<R: Regulator> Supply<R> {
    pub(super) fn new(regulator: R) -> Self {
        Self {
            regulator,
            is_held: false,
        }
    }

    pub(super) fn set(&mut self, on: bool) -> Result {
        match (self.is_held, on) {
            (false, true) => self.regulator.enable()?,
            (true, false) => self.regulator.disable()?,
            _ => {}
        }
        self.is_held = on;
        Ok(())
    }

    /// Whether it is on, at our wish or anyone else's.
    pub(super) fn is_on(&self) -> bool {
        self.is_held || self.regulator.is_enabled()
    }
}

impl<R: Regulator> Drop for Supply<R> {
    fn drop(&mut self) {
        // Nothing more can be done about a failure.
        let _ = self.set(false);
    }
}
