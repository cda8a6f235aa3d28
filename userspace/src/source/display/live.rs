// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What a connector offers and runs. Nothing here changes it.

use super::Connector;
use crate::{
    finding::Finding,
    source::sysfs::{last_name, text},
};
use drm::{
    control::{Mode, ModeFlags},
    Device,
};
use panel_model::timing::Timing;

/// Pixel clocks that belong to an encoder, and not to the card's own device.
const ENCODER_CLOCKS: [&str; 3] = ["ldb_di0", "ldb_di1", "dpi"];

#[derive(Default)]
pub struct Live {
    pub edid: Vec<u8>,
    pub has_modes: bool,
    /// The rest is known only while the display is on.
    pub running: Option<Timing>,
    pub modes: Vec<Timing>,
    pub size_mm: Option<(u32, u32)>,
    /// The clock's name and rate.
    pub real_clock: Option<(String, u32)>,
}

pub fn read(connector: &Connector) -> Result<Live, Finding> {
    let edid = std::fs::read(connector.folder.join("edid")).unwrap_or_default();
    let from_sysfs = Live {
        edid,
        has_modes: !text(connector.folder.join("modes")).is_empty(),
        ..Live::default()
    };
    // When the last program closes a card, the console takes it back and lights it.
    if !connector.is_lit() {
        return Ok(from_sysfs);
    }
    let (card, info) = connector.open()?;
    // The first to open a card is made its master, and would shut out a compositor that starts now.
    let _ = card.release_master_lock();
    Ok(Live {
        running: card.crtc_of(&info).and_then(|crtc| crtc.mode()).map(timing),
        modes: info.modes().iter().copied().map(timing).collect(),
        size_mm: info.size(),
        real_clock: real_clock_khz(connector),
        ..from_sysfs
    })
}

fn timing(mode: Mode) -> Timing {
    let axis = |active: u16, (start, end, total): (u16, u16, u16)| {
        [
            active,
            start.saturating_sub(active),
            end.saturating_sub(start),
            total,
        ]
        .map(u32::from)
    };
    let [hactive, hfront_porch, hsync_len, htotal] = axis(mode.size().0, mode.hsync());
    let [vactive, vfront_porch, vsync_len, vtotal] = axis(mode.size().1, mode.vsync());
    let (hsync_positive, vsync_positive) = (
        mode.flags().contains(ModeFlags::PHSYNC),
        mode.flags().contains(ModeFlags::PVSYNC),
    );
    Timing {
        clock_khz: mode.clock(),
        hactive,
        hfront_porch,
        hsync_len,
        htotal,
        vactive,
        vfront_porch,
        vsync_len,
        vtotal,
        hsync_positive,
        vsync_positive,
    }
}

fn real_clock_khz(connector: &Connector) -> Option<(String, u32)> {
    let device = std::fs::canonicalize(format!("/sys/class/drm/{}/device", connector.card)).ok()?;
    let summary = text("/sys/kernel/debug/clk/clk_summary");
    let running =
        summary.lines().filter_map(
            |line| match line.split_whitespace().collect::<Vec<_>>()[..] {
                [name, enabled, _, _, rate_hz, _, _, _, _, consumer, role] if enabled != "0" => {
                    Some((name, rate_hz.parse::<u64>().ok()?, consumer, role))
                }
                _ => None,
            },
        );
    let mut candidates = running.filter(|&(name, _, consumer, role)| {
        (Some(consumer) == last_name(&device) && (role == "pix" || name.contains("pix")))
            || ENCODER_CLOCKS.contains(&name)
    });
    candidates.next().and_then(|(name, rate_hz, ..)| {
        Some((name.into(), ((rate_hz + 500) / 1000).try_into().ok()?))
    })
}
