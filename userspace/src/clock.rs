// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The pixel clocks that a display path can make, as its kernel drivers compute them.

use panel_model::limit::Milli;
use std::{fmt, ops::RangeInclusive};

/// A link sends seven bits for each pixel.
pub const LVDS_BITS: u32 = 7;

#[derive(Clone, Copy)]
enum Steps {
    /// A fractional PLL follows the mode.
    Any,
    /// A fixed parent with no divider.
    Only(u32),
    /// Whole fractions of a rate: the nearest, or the next faster one.
    Nearest(u32),
    NextFaster(u32),
}

#[derive(Clone, Copy)]
pub struct Clock {
    min_khz: u32,
    max_khz: u32,
    steps: Steps,
}

impl Clock {
    /// Any rate in a range.
    pub const fn within(min_khz: u32, max_khz: u32) -> Self {
        Self {
            min_khz,
            max_khz,
            steps: Steps::Any,
        }
    }

    pub const fn up_to(max_khz: u32) -> Self {
        Self::within(1, max_khz)
    }

    /// Whole fractions of this rate, of which the next faster is taken.
    pub fn rounded_up_from(self, base_khz: u32) -> Self {
        Self {
            steps: Steps::NextFaster(base_khz),
            ..self
        }
    }

    /// The serial clock is a PLL's own, and that stays at this rate.
    pub fn on_fixed_serial_clock(self, serial_khz: u32, links: u8) -> Self {
        Self {
            steps: Steps::Only(serial_khz * u32::from(links) / LVDS_BITS),
            ..self
        }
    }

    /// The serial and the pixel clock are both divided from a PLL at this rate.
    pub fn on_divided_pll(self, pll_khz: u32) -> Self {
        Self {
            steps: Steps::Nearest((pll_khz / LVDS_BITS).max(1)),
            ..self
        }
    }

    pub fn range_khz(&self) -> RangeInclusive<u32> {
        self.min_khz..=self.max_khz
    }

    /// What comes out when a mode asks for a clock.
    pub fn produces_khz(&self, wanted_khz: u32) -> u32 {
        let wanted_khz = wanted_khz.max(1);
        match self.steps {
            Steps::Any => wanted_khz,
            Steps::Only(khz) => khz,
            Steps::NextFaster(base_khz) => base_khz / (base_khz / wanted_khz).max(1),
            Steps::Nearest(base_khz) => {
                let divider = (base_khz / wanted_khz).max(1);
                std::cmp::min_by_key(base_khz / divider, base_khz / (divider + 1), |khz| {
                    khz.abs_diff(wanted_khz)
                })
            }
        }
    }

    /// The rates on either side of `wanted_khz` that the path makes, the nearer first.
    pub fn choices_khz(&self, wanted_khz: u32) -> Vec<u32> {
        let wanted_khz = wanted_khz.clamp(self.min_khz, self.max_khz);
        let mut choices = match self.steps {
            Steps::Any => vec![wanted_khz],
            Steps::Only(khz) => vec![khz],
            Steps::Nearest(base_khz) | Steps::NextFaster(base_khz) => {
                let divider = (base_khz / wanted_khz).max(1);
                vec![base_khz / divider, base_khz / (divider + 1)]
            }
        };
        choices.retain(|khz| self.range_khz().contains(khz));
        choices.sort_by_key(|khz| khz.abs_diff(wanted_khz));
        choices
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.min_khz {
            1 => write!(f, "at most {} MHz", Milli(self.max_khz)),
            min_khz => write!(f, "{} to {} MHz", Milli(min_khz), Milli(self.max_khz)),
        }
    }
}
