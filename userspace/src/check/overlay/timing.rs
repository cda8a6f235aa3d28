// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Moves a timing to a clock that the board makes and the panel takes.

use super::wiring::Wiring;
use crate::{check::limits, finding::Finding};
use panel_model::{limit::Milli, panel::Panel, timing::Timing};

pub fn reachable(
    wiring: &Wiring,
    entry: Option<&Panel>,
    wanted: &Timing,
    links: u8,
) -> Result<Timing, Finding> {
    let (board, allowed) = (wiring.board, limits::clock_khz(entry, wanted));
    let is_legal = |timing: &Timing| {
        allowed.broken_by(timing.clock_khz).is_none()
            && entry.is_none_or(|entry| entry.breaches(timing).next().is_none())
    };
    let choices_khz = |lanes| board.site.clock(links, lanes).choices_khz(wanted.clock_khz);
    let at = |clock_khz| {
        [
            same_frame_rate(wanted, clock_khz),
            Timing {
                clock_khz,
                ..*wanted
            },
        ]
    };
    let best = |lanes| choices_khz(lanes).into_iter().flat_map(at).find(is_legal);
    if let Some(timing) = best(wiring.dsi_lanes) {
        return Ok(timing);
    }

    let nearest: Vec<_> = choices_khz(wiring.dsi_lanes)
        .into_iter()
        .map(|khz| Milli(khz).to_string())
        .collect();
    let mut path = board.title.to_string();
    if board.has_dsi() {
        path += &format!(" on {} DSI lane(s)", wiring.dsi_lanes);
    }
    let message = format!(
        "the panel needs {} to {} MHz, but the {path} makes {}, and comes no nearer than {} MHz",
        Milli(allowed.min.unwrap_or(0)),
        Milli(allowed.max.unwrap_or(0)),
        board.site.clock(links, wiring.dsi_lanes),
        nearest.join(" or ")
    );
    let mut more_lanes = wiring.dsi_lanes + 1..=4;
    Err(
        match more_lanes.find(|&lanes| board.has_dsi() && best(lanes).is_some()) {
            Some(lanes) => Finding::error("too-few-lanes", message).advise(format!(
                "it works with --lanes {lanes}; a Pi 4 B has 2, a CM4 or a Pi 5 has 4"
            )),
            None => Finding::error("clock-out-of-reach", message).advise("use another board"),
        },
    )
}

/// A faster clock with a longer front porch, which keeps the frame rate.
fn same_frame_rate(timing: &Timing, clock_khz: u32) -> Timing {
    let htotal =
        (u64::from(timing.htotal) * u64::from(clock_khz) / u64::from(timing.clock_khz)) as u32;
    // A dual-link line splits evenly only in pairs of pixels.
    let more = htotal.saturating_sub(timing.htotal) & !1;
    Timing {
        clock_khz,
        hfront_porch: timing.hfront_porch + more,
        htotal: timing.htotal + more,
        ..*timing
    }
}
