// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What can be said of a sound EDID that is not in the table.

use crate::finding::Finding;
use panel_model::{edid::Edid, panel::Panel, table::PANELS, timing::Timing};

/// In the public corpus every SPWG panel up to 82.7 MHz has one link, and every one from 86.7 two.
const TWO_LINKS_FROM_KHZ: u32 = 85_000;
/// The widest notebook panels, of 18.4 inches, measure 409 mm.
const MONITOR_FROM_MM: u32 = 420;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Panel,
    EmbeddedDisplayPort,
    Monitor,
}

pub fn kind(edid: &Edid) -> Kind {
    // Only EDID 1.4 names its interface: 1 to 3 are DVI and HDMI, and 5 is DisplayPort.
    let interface = if edid.0[0x13] >= 4 {
        edid.0[0x14] & 0xf
    } else {
        0
    };
    let offers_vga_modes = edid.0[0x23] != 0;
    let is_wide = edid
        .size_mm()
        .is_some_and(|(width_mm, _)| width_mm >= MONITOR_FROM_MM);
    if edid.spwg().is_some() {
        Kind::Panel
    } else if !edid.is_digital()
        || is_wide
        || matches!(interface, 1..=3)
        || (offers_vga_modes && edid.product_name().is_some())
    {
        Kind::Monitor
    } else if interface == 5 {
        Kind::EmbeddedDisplayPort
    } else {
        Kind::Panel
    }
}

/// The number of LVDS links, and whether it is only a guess from the clock.
pub fn links(edid: &Edid) -> Option<(u8, bool)> {
    let guess = |timing: Timing| {
        (
            if timing.clock_khz < TWO_LINKS_FROM_KHZ {
                1
            } else {
                2
            },
            true,
        )
    };
    edid.spwg()
        .map(|spwg| (spwg.links, false))
        .or_else(|| edid.preferred_timing().map(|first| guess(first.timing)))
}

pub fn part_number(edid: &Edid) -> Option<String> {
    let text = match edid.spwg() {
        Some(spwg) => spwg.panel_part().to_string(),
        None => edid.product_name().or(edid.last_text())?.to_string(),
    };
    Some(text).filter(|text| !text.is_empty())
}

/// The makers of notebook panels. Any other is shown by its three letters.
pub fn maker(edid: &Edid) -> Option<&'static str> {
    Some(match &edid.id().manufacturer {
        b"AUO" => "AU Optronics",
        b"BOE" => "BOE",
        b"CMN" => "Chimei Innolux",
        b"CMO" => "Chi Mei Optoelectronics",
        b"CPT" => "Chunghwa Picture Tubes",
        b"HSD" => "HannStar",
        b"IVO" => "InfoVision",
        b"LGD" => "LG Display",
        b"LPL" => "LG Philips",
        b"QDS" => "Quanta Display",
        b"SDC" | b"SEC" => "Samsung",
        b"SHP" => "Sharp",
        _ => return None,
    })
}

pub fn describe(edid: &Edid) -> Vec<Finding> {
    const FIND_THE_PANEL: &str =
        "if you meant an LVDS panel, this is the wrong bus or connector: run panelcheck scan";
    match (kind(edid), edid.preferred_timing()) {
        (Kind::Monitor, _) => vec![Finding::note(
            "desktop-monitor",
            "this is a desktop monitor or a television, not a notebook panel",
        )
        .advise(FIND_THE_PANEL)],
        (Kind::EmbeddedDisplayPort, _) => {
            vec![
                Finding::note("edp-panel", "this is an eDP panel, not an LVDS one")
                    .advise("use mainline's panel-edp"),
            ]
        }
        (Kind::Panel, None) => {
            vec![
                Finding::warning("no-timing", "the EDID has no detailed timing")
                    .advise("write a panel-timing node from the datasheet"),
            ]
        }
        (Kind::Panel, Some(first)) => {
            let next_step = Finding::note("not-in-table", format!("{} is not in the driver's table, but compatible = \"spwg-panel\" runs it by its EDID", edid.id()))
                .advise("run panelcheck overlay --board BOARD SOURCE with this source, for the device tree");
            nearest(edid, &first.timing)
                .into_iter()
                .chain([next_step])
                .collect()
        }
    }
}

fn nearest(edid: &Edid, timing: &Timing) -> Option<Finding> {
    let width_mm = edid.size_mm().map_or(0, |(width_mm, _)| width_mm);
    let distance = |panel: &&Panel| {
        let mode = &panel.mode;
        let pixels = mode.hactive.abs_diff(timing.hactive) + mode.vactive.abs_diff(timing.vactive);
        (
            pixels,
            panel.size_mm.0.abs_diff(width_mm) / 10,
            mode.clock_khz.abs_diff(timing.clock_khz),
        )
    };
    let panel = PANELS.iter().min_by_key(distance)?;
    let fit = match panel.breaches(timing).next() {
        None => "whose limits this timing fits".to_string(),
        Some(breach) => format!("whose limits it does not fit: the {breach}"),
    };
    Some(Finding::note(
        "nearest-panel",
        format!(
            "the nearest entry is the {} ({}), {fit}",
            panel.name, panel.compatible
        ),
    ))
}
