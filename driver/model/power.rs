// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The intervals of the power sequence.

use super::limit::Limit;

/// An interval, by its datasheet name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interval {
    /// VDD rises from 10% to 90%.
    T1,
    /// VDD at 90% to a valid signal.
    T2,
    /// Signal off to VDD at 90%.
    T3,
    /// VDD at 10% to its next rise.
    T4,
    /// A valid signal to backlight on.
    T5,
    /// Backlight off to signal off.
    T6,
    /// VDD falls from 90% to 10%.
    T7,
}

impl Interval {
    /// Each one, in the order that they occur from power-on.
    pub const ALL: [Self; 7] = [
        Self::T1,
        Self::T2,
        Self::T5,
        Self::T6,
        Self::T3,
        Self::T7,
        Self::T4,
    ];

    /// What the table's datasheets call it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::T1 => "T1",
            Self::T2 => "T2",
            Self::T3 => "T3",
            Self::T4 => "T4",
            Self::T5 => "T5",
            Self::T6 => "T6",
            Self::T7 => "T7",
        }
    }

    /// Where it starts and ends.
    pub const fn meaning(self) -> &'static str {
        match self {
            Self::T1 => "VDD rise",
            Self::T2 => "VDD on to signal on",
            Self::T3 => "signal off to VDD off",
            Self::T4 => "VDD off to VDD on",
            Self::T5 => "signal on to backlight on",
            Self::T6 => "backlight off to signal off",
            Self::T7 => "VDD fall",
        }
    }
}

/// A datasheet's power sequence table.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "`Interval` describes each")]
pub struct PowerLimits {
    pub t1_us: Limit,
    pub t2_us: Limit,
    pub t3_us: Limit,
    pub t4_us: Limit,
    pub t5_us: Limit,
    pub t6_us: Limit,
    pub t7_us: Limit,
}

impl PowerLimits {
    /// The row for `interval`.
    pub const fn limit_us(&self, interval: Interval) -> Limit {
        match interval {
            Interval::T1 => self.t1_us,
            Interval::T2 => self.t2_us,
            Interval::T3 => self.t3_us,
            Interval::T4 => self.t4_us,
            Interval::T5 => self.t5_us,
            Interval::T6 => self.t6_us,
            Interval::T7 => self.t7_us,
        }
    }
}

/// Nanoseconds as microseconds, rounded up, and `u32::MAX` from 71 minutes on.
pub const fn to_us(duration_ns: u64) -> u32 {
    // The greatest count that falls short, found bit by bit with no division.
    let (mut short_us, mut bit) = (0u32, 1 << 31);
    while bit != 0 {
        if ((short_us | bit) as u64).wrapping_mul(1000) < duration_ns {
            short_us |= bit;
        }
        bit >>= 1;
    }
    short_us.saturating_add((duration_ns != 0) as u32)
}
