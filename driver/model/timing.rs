// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Video timings, and the limits that they are judged against.

use super::limit::{Bound, Limit, Milli};
use core::{ffi::CStr, fmt};

/// A video mode. On a panel with two links it counts the pixels of both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Timing {
    /// The pixel clock.
    pub clock_khz: u32,
    /// Visible pixels in a line.
    pub hactive: u32,
    /// Pixels from the last visible one to the sync pulse.
    pub hfront_porch: u32,
    /// Pixels in the sync pulse.
    pub hsync_len: u32,
    /// Pixels in a line, with blanking.
    pub htotal: u32,
    /// Visible lines in a frame.
    pub vactive: u32,
    /// Lines from the last visible one to the sync pulse.
    pub vfront_porch: u32,
    /// Lines in the sync pulse.
    pub vsync_len: u32,
    /// Lines in a frame, with blanking.
    pub vtotal: u32,
    /// The horizontal sync pulse is high.
    pub hsync_positive: bool,
    /// The vertical sync pulse is high.
    pub vsync_positive: bool,
}

impl Timing {
    /// The timing of a device tree's `panel-timing` node, given a reader of its properties.
    pub fn from_properties<E>(read: impl Fn(&'static CStr) -> Result<u32, E>) -> Result<Self, E> {
        let axis = |[active, front_porch, sync_len, back_porch]: [&'static CStr; 4]| {
            let before = [read(active)?, read(front_porch)?, read(sync_len)?];
            Ok((
                before,
                before
                    .into_iter()
                    .fold(read(back_porch)?, u32::saturating_add),
            ))
        };
        let ([hactive, hfront_porch, hsync_len], htotal) =
            axis([c"hactive", c"hfront-porch", c"hsync-len", c"hback-porch"])?;
        let ([vactive, vfront_porch, vsync_len], vtotal) =
            axis([c"vactive", c"vfront-porch", c"vsync-len", c"vback-porch"])?;
        Ok(Self {
            clock_khz: read(c"clock-frequency")? / 1000,
            hactive,
            hfront_porch,
            hsync_len,
            htotal,
            vactive,
            vfront_porch,
            vsync_len,
            vtotal,
            hsync_positive: read(c"hsync-active").is_ok_and(|level| level != 0),
            vsync_positive: read(c"vsync-active").is_ok_and(|level| level != 0),
        })
    }

    /// Pixels after the sync pulse, or `None` if the pulse runs past the total.
    pub const fn hback_porch(&self) -> Option<u32> {
        let used = self.hactive.saturating_add(self.hfront_porch);
        self.htotal.checked_sub(used.saturating_add(self.hsync_len))
    }

    /// Lines after the sync pulse, or `None` if the pulse runs past the total.
    pub const fn vback_porch(&self) -> Option<u32> {
        let used = self.vactive.saturating_add(self.vfront_porch);
        self.vtotal.checked_sub(used.saturating_add(self.vsync_len))
    }

    /// Whether the figures add up, and fit the 16 bits that a DRM mode has for them.
    pub const fn is_coherent(&self) -> bool {
        self.clock_khz > 0
            && self.hactive > 0
            && self.vactive > 0
            && self.hback_porch().is_some()
            && self.vback_porch().is_some()
            && self.htotal <= u16::MAX as u32
            && self.vtotal <= u16::MAX as u32
    }

    /// The frame rate, rounded down; 0 for an empty frame.
    pub const fn refresh_millihz(&self) -> u32 {
        // The greatest rate whose pixels fit in the clock, found bit by bit with no division.
        let clock_millihz = (self.clock_khz as u64).saturating_mul(1_000_000);
        let pixels = (self.htotal as u64).saturating_mul(self.vtotal as u64);
        let (mut rate, mut bit) = (0, 1 << 31);
        while bit != 0 && pixels != 0 {
            if pixels.saturating_mul((rate | bit) as u64) <= clock_millihz {
                rate |= bit;
            }
            bit >>= 1;
        }
        rate
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}x{} at {} Hz ({} MHz)",
            self.hactive,
            self.vactive,
            Milli(to_hundredths(self.refresh_millihz())),
            Milli(self.clock_khz)
        )
    }
}

const fn to_hundredths(thousandths: u32) -> u32 {
    (thousandths.saturating_add(5) / 10).saturating_mul(10)
}

/// A figure of a timing that a datasheet limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// Visible pixels in a line.
    Width,
    /// Visible lines.
    Height,
    /// The pixel clock, in kHz.
    Clock,
    /// Pixels in a line, with blanking.
    HTotal,
    /// Lines in a frame, with blanking.
    VTotal,
    /// The frame rate, in mHz.
    FrameRate,
}

impl Quantity {
    /// Each one, in the order of a report.
    pub const ALL: [Self; 6] = [
        Self::Width,
        Self::Height,
        Self::Clock,
        Self::HTotal,
        Self::VTotal,
        Self::FrameRate,
    ];

    /// Its value in `timing`.
    pub const fn of(self, timing: &Timing) -> u32 {
        match self {
            Self::Width => timing.hactive,
            Self::Height => timing.vactive,
            Self::Clock => timing.clock_khz,
            Self::HTotal => timing.htotal,
            Self::VTotal => timing.vtotal,
            Self::FrameRate => to_hundredths(timing.refresh_millihz()),
        }
    }

    /// What a message calls it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Width => "width",
            Self::Height => "height",
            Self::Clock => "pixel clock",
            Self::HTotal => "horizontal total",
            Self::VTotal => "vertical total",
            Self::FrameRate => "frame rate",
        }
    }

    /// The unit that [`Self::figure`] is in.
    pub const fn unit(self) -> &'static str {
        match self {
            Self::Width | Self::HTotal => "pixels",
            Self::Height | Self::VTotal => "lines",
            Self::Clock => "MHz",
            Self::FrameRate => "Hz",
        }
    }

    /// A value of it, for people to read.
    pub const fn figure(self, value: u32) -> Milli {
        match self {
            Self::Clock | Self::FrameRate => Milli(value),
            _ => Milli(value.saturating_mul(1000)),
        }
    }
}

/// A datasheet's timing table.
#[derive(Clone, Copy, Debug)]
pub struct TimingLimits {
    /// The clock and the horizontal total are one link's, as many datasheets give them.
    pub is_per_link: bool,
    /// Frames in a thousand seconds.
    pub frame_rate_millihz: Limit,
    /// The pixel clock.
    pub clock_khz: Limit,
    /// The vertical period, in lines.
    pub vtotal: Limit,
    /// The horizontal period, in clocks.
    pub htotal: Limit,
}

/// A figure of a timing that lies outside a panel's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Breach {
    /// Which figure.
    pub quantity: Quantity,
    /// What the timing has.
    pub value: u32,
    /// What it lies beyond.
    pub bound: Bound,
    /// The datasheet states no such bound: it is this project's tolerance.
    pub own_tolerance: bool,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (quantity, unit) = (self.quantity, self.quantity.unit());
        let (side, end, bound) = match self.bound {
            Bound::Min(bound) => ("below", "minimum", quantity.figure(bound)),
            Bound::Max(bound) => ("above", "maximum", quantity.figure(bound)),
        };
        write!(
            f,
            "{} is {} {unit}, ",
            quantity.name(),
            quantity.figure(self.value)
        )?;
        if matches!(quantity, Quantity::Width | Quantity::Height) {
            write!(f, "but the panel has {bound} {unit}")
        } else if self.own_tolerance {
            write!(
                f,
                "{side} {bound} {unit} (our own 5% tolerance: the datasheet states no {end})"
            )
        } else {
            write!(f, "{side} the {bound} {unit} {end}")
        }
    }
}
