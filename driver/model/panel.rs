// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What the table knows of a panel.

use super::backlight::Backlight;
use super::edid::{Edid, EdidId};
use super::limit::{Bound, Limit};
use super::power::PowerLimits;
use super::timing::{Breach, Quantity, Timing, TimingLimits};

/// How colour bits are laid on the LVDS pairs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BusFormat {
    /// Six bits on three pairs: `MEDIA_BUS_FMT_RGB666_1X7X3_SPWG`.
    Jeida18,
    /// As `Jeida18`, with two low bits on a fourth pair.
    Jeida24,
    /// Eight bits, with the two high bits on the fourth pair.
    Vesa24,
}

impl BusFormat {
    /// Its name in a device tree's `data-mapping`.
    pub const fn data_mapping(self) -> &'static str {
        match self {
            Self::Jeida18 => "jeida-18",
            Self::Jeida24 => "jeida-24",
            Self::Vesa24 => "vesa-24",
        }
    }

    /// The format that a `data-mapping` names.
    pub fn from_data_mapping(name: &[u8]) -> Option<Self> {
        [Self::Jeida18, Self::Jeida24, Self::Vesa24]
            .into_iter()
            .find(|format| format.data_mapping().as_bytes() == name)
    }

    /// The table's format, or else the usual one for this EDID, which does not state one.
    pub fn native(entry: Option<&Panel>, edid: &Edid) -> Self {
        match (entry, edid.bits_per_colour()) {
            (Some(entry), _) => entry.bus_format,
            (None, Some(8..)) => Self::Vesa24,
            _ => Self::Jeida18,
        }
    }

    /// Whether a panel of this format shows the right colours when it is sent `sent`.
    pub fn shows(self, sent: Self) -> bool {
        (self == Self::Vesa24) == (sent == Self::Vesa24)
    }

    /// Bits per colour.
    pub const fn bits_per_colour(self) -> u8 {
        match self {
            Self::Jeida18 => 6,
            Self::Jeida24 | Self::Vesa24 => 8,
        }
    }
}

/// An entry of the table.
#[derive(Debug)]
pub struct Panel {
    /// Its name in a device tree.
    pub compatible: &'static str,
    /// Its name as its label prints it.
    pub name: &'static str,
    /// Its name in an EDID.
    pub id: EdidId,
    /// The active area, rounded as the EDID has it.
    pub size_mm: (u32, u32),
    /// LVDS links: 1 or 2.
    pub links: u8,
    /// The colour mapping.
    pub bus_format: BusFormat,
    /// The first timing of the datasheet's EDID, the only place that gives the porches.
    pub mode: Timing,
    /// The timing table.
    pub limits: TimingLimits,
    /// The power sequence table.
    pub power: PowerLimits,
    /// The light source.
    pub backlight: Backlight,
    /// The datasheet's EDID.
    pub edid: Edid,
    /// The datasheet's EDIDs for other hardware revisions.
    pub other_edids: &'static [Edid],
}

impl Panel {
    /// The datasheet's limit, for a mode that counts all links and in the quantity's own unit.
    pub const fn stated_limit(&self, quantity: Quantity) -> Limit {
        match quantity {
            Quantity::Width | Quantity::Height => {
                let fixed = Some(quantity.of(&self.mode));
                Limit {
                    min: fixed,
                    typ: fixed,
                    max: fixed,
                }
            }
            Quantity::Clock => self.limits.link_clock_khz.times(self.links as u32),
            Quantity::HTotal => self.limits.link_htotal.times(self.links as u32),
            Quantity::VTotal => self.limits.vtotal,
            Quantity::FrameRate => self.limits.frame_rate_hz.times(1000),
        }
    }

    /// The stated limit, with an open end of the clock's closed 5% beyond the vendor's figures.
    pub const fn allowed(&self, quantity: Quantity) -> Limit {
        let mut limit = self.stated_limit(quantity);
        if matches!(quantity, Quantity::Clock) {
            let (slowest_khz, fastest_khz) = self.vendor_clocks_khz();
            if limit.min.is_none() {
                limit.min = Limit::around(slowest_khz).min;
            }
            if limit.max.is_none() {
                limit.max = Limit::around(fastest_khz).max;
            }
        }
        limit
    }

    /// The slowest and fastest of the typical clock and the EDID's clocks.
    const fn vendor_clocks_khz(&self) -> (u32, u32) {
        const fn widen((low, high): (u32, u32), khz: u32) -> (u32, u32) {
            (
                if khz < low { khz } else { low },
                if khz > high { khz } else { high },
            )
        }
        let mut range = (self.mode.clock_khz, self.mode.clock_khz);
        if let Some(typical_khz) = self.stated_limit(Quantity::Clock).typ {
            range = widen(range, typical_khz);
        }
        let mut slot = 1;
        while let Some(detailed) = self.edid.timing(slot) {
            range = widen(range, detailed.timing.clock_khz);
            slot = slot.saturating_add(1);
        }
        range
    }

    /// How one figure of `timing` leaves the limits, if it does.
    pub const fn breach(&self, quantity: Quantity, timing: &Timing) -> Option<Breach> {
        let value = quantity.of(timing);
        let Some(bound) = self.allowed(quantity).broken_by(value) else {
            return None;
        };
        let stated = self.stated_limit(quantity);
        let own_tolerance = match bound {
            Bound::Min(_) => stated.min.is_none(),
            Bound::Max(_) => stated.max.is_none(),
        };
        Some(Breach {
            quantity,
            value,
            bound,
            own_tolerance,
        })
    }

    /// Every figure of `timing` that leaves the limits.
    pub fn breaches<'a>(&'a self, timing: &'a Timing) -> impl Iterator<Item = Breach> + 'a {
        Quantity::ALL
            .into_iter()
            .filter_map(|quantity| self.breach(quantity, timing))
    }

    /// Every EDID that the datasheet prints.
    pub fn edids(&self) -> impl Iterator<Item = &Edid> {
        core::iter::once(&self.edid).chain(self.other_edids)
    }
}
