// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What a panel tells the DRM core, in the shapes that the core takes.

use super::errno::{Result, EINVAL};
use crate::model::{limit::Limit, panel::BusFormat, timing::Timing};

/// A connector whose modes are being probed.
pub trait Connector {
    /// Publishes a copy of an EDID. This resets what [`Self::describe`] sets.
    fn set_edid(&self, bytes: &[u8]) -> Result;
    /// Fills in its `display_info`.
    fn describe(&self, info: &DisplayInfo) -> Result;
    /// Offers a mode.
    fn add_mode(&self, mode: &Mode) -> Result;
}

/// Our part of `struct drm_display_info`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DisplayInfo {
    /// Width and height.
    pub size_mm: (u16, u16),
    /// Bits per colour.
    pub bits_per_colour: u8,
    /// A code of `linux/media-bus-format.h`.
    pub media_bus_format: u32,
}

impl DisplayInfo {
    pub(super) fn new(size_mm: (u16, u16), format: BusFormat) -> Self {
        Self {
            size_mm,
            bits_per_colour: format.bits_per_colour(),
            media_bus_format: match format {
                BusFormat::Jeida18 => 0x1010,
                BusFormat::Vesa24 => 0x1011,
                BusFormat::Jeida24 => 0x1012,
            },
        }
    }
}

/// Our part of `struct drm_display_mode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    /// The pixel clock.
    pub clock_khz: i32,
    /// Where the picture ends, the sync pulse starts and ends, and the line ends.
    pub horizontal: [u16; 4],
    /// The same for a frame.
    pub vertical: [u16; 4],
    /// The horizontal sync pulse is high.
    pub hsync_positive: bool,
    /// The vertical sync pulse is high.
    pub vsync_positive: bool,
    /// Width and height.
    pub size_mm: (u16, u16),
    /// The one to use unless told otherwise.
    pub is_preferred: bool,
}

impl Mode {
    pub(super) fn new(timing: &Timing, size_mm: (u16, u16), is_preferred: bool) -> Result<Self> {
        let edges = |active: u32, front_porch, sync_len, total| -> Result<_> {
            let sync_start = active.saturating_add(front_porch);
            let sync_end = sync_start.saturating_add(sync_len);
            let edge = |position| u16::try_from(position).map_err(|_| EINVAL);
            Ok([
                edge(active)?,
                edge(sync_start)?,
                edge(sync_end)?,
                edge(total)?,
            ])
        };
        let t = timing;
        Ok(Self {
            clock_khz: t.clock_khz.try_into().map_err(|_| EINVAL)?,
            horizontal: edges(t.hactive, t.hfront_porch, t.hsync_len, t.htotal)?,
            vertical: edges(t.vactive, t.vfront_porch, t.vsync_len, t.vtotal)?,
            hsync_positive: t.hsync_positive,
            vsync_positive: t.vsync_positive,
            size_mm,
            is_preferred,
        })
    }
}

/// Minimum, typical and maximum.
pub type Range = [u32; 3];

/// `struct display_timing`: a timing, and how far an encoder may move it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimingRange {
    /// The pixel clock.
    pub clock_hz: Range,
    /// The picture, front porch, sync pulse and back porch.
    pub horizontal: [Range; 4],
    /// The same for a frame.
    pub vertical: [Range; 4],
    /// The horizontal sync pulse is high.
    pub hsync_positive: bool,
    /// The vertical sync pulse is high.
    pub vsync_positive: bool,
}

impl TimingRange {
    /// C limits each porch and not the totals, so the back porches take up the range.
    pub(super) fn new(typical: &Timing, clock_khz: Limit, htotal: Limit, vtotal: Limit) -> Self {
        let range = |typ, limit: Limit| [limit.min.unwrap_or(typ), typ, limit.max.unwrap_or(typ)];
        let axis = |fixed @ [active, front_porch, sync_len]: [u32; 3], total: Range| {
            let before_porch = fixed.into_iter().fold(0, u32::saturating_add);
            let back_porch = total.map(|total| total.saturating_sub(before_porch));
            [[active; 3], [front_porch; 3], [sync_len; 3], back_porch]
        };
        let t = typical;
        Self {
            clock_hz: range(t.clock_khz, clock_khz).map(|khz| khz.saturating_mul(1000)),
            horizontal: axis(
                [t.hactive, t.hfront_porch, t.hsync_len],
                range(t.htotal, htotal),
            ),
            vertical: axis(
                [t.vactive, t.vfront_porch, t.vsync_len],
                range(t.vtotal, vtotal),
            ),
            hsync_positive: t.hsync_positive,
            vsync_positive: t.vsync_positive,
        }
    }
}

/// How a panel is mounted, as `enum drm_panel_orientation` numbers it. Userspace sees these
/// numbers in the connector's "panel orientation", so they do not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the kernel's own names")]
pub enum Orientation {
    Unknown = -1,
    Normal = 0,
    BottomUp = 1,
    LeftUp = 2,
    RightUp = 3,
}
