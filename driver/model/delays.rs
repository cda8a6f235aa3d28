// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What a driver waits, from a datasheet's limits or from a device tree.

use super::panel::Panel;
use super::power::{Interval, PowerLimits};
use super::table::PANELS;
use core::ffi::CStr;

/// The longest wait that a tree may ask for. Anything longer is a figure in the wrong unit.
pub const MAX_DELAY_MS: u32 = 10_000;

/// One of the five waits of a power cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// From VDD on to the signal.
    PowerOn,
    /// From the signal to the backlight.
    BacklightOn,
    /// From backlight off to signal off.
    BacklightOff,
    /// From signal off to VDD off.
    PowerOff,
    /// From VDD off to VDD on.
    PowerCycle,
}

impl Wait {
    /// Each one, in the order that they occur from power-on.
    pub const ALL: [Self; 5] = [
        Self::PowerOn,
        Self::BacklightOn,
        Self::BacklightOff,
        Self::PowerOff,
        Self::PowerCycle,
    ];

    /// Its property in a device tree.
    pub const fn property(self) -> &'static CStr {
        match self {
            Self::PowerOn => c"power-on-delay-ms",
            Self::BacklightOn => c"backlight-on-delay-ms",
            Self::BacklightOff => c"backlight-off-delay-ms",
            Self::PowerOff => c"power-off-delay-ms",
            Self::PowerCycle => c"power-cycle-delay-ms",
        }
    }

    /// The same, for a message.
    pub fn name(self) -> &'static str {
        self.property().to_str().unwrap_or_default()
    }

    /// The interval that it makes.
    pub const fn interval(self) -> Interval {
        match self {
            Self::PowerOn => Interval::T2,
            Self::BacklightOn => Interval::T5,
            Self::BacklightOff => Interval::T6,
            Self::PowerOff => Interval::T3,
            Self::PowerCycle => Interval::T4,
        }
    }

    /// The ramp of VDD that it begins with. The driver sees only the switch.
    pub const fn ramp(self) -> Option<Interval> {
        match self {
            Self::PowerOn => Some(Interval::T1),
            Self::PowerCycle => Some(Interval::T7),
            _ => None,
        }
    }

    /// For a panel of which nothing is known: a margin over the usual 200 ms, the second of off
    /// time that some vendors ask for, and never less than any panel of the table.
    pub fn careful_us(self) -> u32 {
        let usual_us = match self {
            Self::PowerOn => 10_000,
            Self::BacklightOn | Self::BacklightOff => 250_000,
            Self::PowerOff => 0,
            Self::PowerCycle => 1_010_000,
        };
        let needs = PANELS.iter().map(|panel| self.needed_us(&panel.power));
        needs.flatten().fold(usual_us, u32::max)
    }

    /// What these limits call for, if they say: the interval's minimum after the slowest ramp.
    pub fn needed_us(self, limits: &PowerLimits) -> Option<u32> {
        let limit = limits.limit_us(self.interval());
        let ramp_us = self.ramp().and_then(|ramp| limits.limit_us(ramp).max);
        // A rise alone says enough, but a fall says nothing of the time off.
        let no_minimum = ramp_us.filter(|_| self == Self::PowerOn).map(|_| 0);
        let least_us = limit.min.or(no_minimum)?;
        Some(least_us.saturating_add(ramp_us.unwrap_or(0)))
    }

    /// What a driver waits so as to keep these limits, with care where they are silent.
    pub fn keeping_us(self, limits: &PowerLimits) -> u32 {
        let careful_us = || match limits.limit_us(self.interval()).max {
            // Half leaves room for the encoder's own time.
            Some(max_us) if self.careful_us() >= max_us => max_us / 2,
            _ => self.careful_us(),
        };
        self.needed_us(limits).unwrap_or_else(careful_us)
    }
}

/// A value for each wait.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Waits<T>([T; 5]);

impl<T: Copy> Waits<T> {
    /// The values that `value` gives.
    pub fn from_fn(value: impl FnMut(Wait) -> T) -> Self {
        Self(Wait::ALL.map(value))
    }

    /// One of them.
    pub fn of(&self, wait: Wait) -> T {
        let [power_on, backlight_on, backlight_off, power_off, power_cycle] = self.0;
        match wait {
            Wait::PowerOn => power_on,
            Wait::BacklightOn => backlight_on,
            Wait::BacklightOff => backlight_off,
            Wait::PowerOff => power_off,
            Wait::PowerCycle => power_cycle,
        }
    }
}

/// What a driver waits, in microseconds.
pub type Delays = Waits<u32>;

/// What a device tree asks for, in microseconds.
pub type StatedDelays = Waits<Option<u32>>;

impl StatedDelays {
    /// Reads a node, given its properties' bytes. It fails with the first that is absurd.
    pub fn from_properties<'a>(
        read: impl Fn(&'static CStr) -> Option<&'a [u8]>,
    ) -> Result<Self, Wait> {
        let mut stated = Self::default();
        for (wait, slot) in Wait::ALL.into_iter().zip(&mut stated.0) {
            if let Some(bytes) = read(wait.property()) {
                let ms = bytes.try_into().map(u32::from_be_bytes).ok();
                let ms = ms.filter(|&ms| ms <= MAX_DELAY_MS).ok_or(wait)?;
                *slot = Some(ms.saturating_mul(1000));
            }
        }
        Ok(stated)
    }

    /// The waits that come of it. For a panel of the table, a tree can only lengthen them.
    pub fn applied_to(&self, entry: Option<&Panel>) -> Delays {
        Delays::from_fn(|wait| match entry {
            Some(entry) => wait
                .keeping_us(&entry.power)
                .max(self.of(wait).unwrap_or(0)),
            None => self.of(wait).unwrap_or_else(|| wait.careful_us()),
        })
    }
}
