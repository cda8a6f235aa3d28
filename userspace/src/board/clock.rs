// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The pixel clocks that a display path can make, as its kernel drivers compute them.

use panel_model::limit::Milli;
use std::{fmt, ops::RangeInclusive};

/// A Pi 4's DSI PLL, which vc4 only divides.
const VC4_PLL_KHZ: u32 = 3_000_000;
/// The SN65DSI83 always takes RGB888, at up to 1 Gbit/s a lane.
const DSI_BITS_PER_PIXEL: u32 = 24;
const DSI_LANE_KBITS: u32 = 1_000_000;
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
    const fn up_to(max_khz: u32) -> Self {
        Self {
            min_khz: 1,
            max_khz,
            steps: Steps::Any,
        }
    }

    /// What the common single-link transmitters, and the i.MX6UL's LCD port, are rated for.
    pub fn transmitter() -> Self {
        Self::up_to(85_000)
    }

    /// `imx_ldb_encoder_atomic_mode_set`, with PLL5 as the parent.
    pub fn imx6_ldb(links: u8) -> Self {
        Self::up_to(85_000 * u32::from(links))
    }

    /// `fsl_ldb_mode_valid`, with the video PLL set to suit.
    pub fn imx8mp_ldb(links: u8) -> Self {
        Self::up_to(80_000 * u32::from(links))
    }

    /// `sn65dsi83_mode_valid`, and what the lanes carry.
    pub fn sn65dsi83(lanes: u8) -> Self {
        Self {
            min_khz: 25_000,
            ..Self::up_to((DSI_LANE_KBITS * u32::from(lanes) / DSI_BITS_PER_PIXEL).min(154_000))
        }
    }

    /// `vc4_dsi_bridge_mode_fixup`.
    pub fn after_vc4(self, lanes: u8) -> Self {
        Self {
            steps: Steps::NextFaster(VC4_PLL_KHZ * u32::from(lanes) / DSI_BITS_PER_PIXEL),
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
