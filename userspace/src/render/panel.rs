// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The driver's table.

use super::{edid::hex, range, Output, TimingJson, SCHEMA};
use panel_model::{
    backlight::Lamp,
    edid::Edid,
    limit::{Limit, Milli},
    panel::Panel,
    power::Interval,
    smbus,
    timing::{Quantity, Timing},
};
use serde_json::{json, Map, Value};
use std::io::{self, Write};

pub fn list(output: &mut Output, panels: &[Panel]) -> io::Result<()> {
    if output.json {
        return panels
            .iter()
            .try_for_each(|panel| output.json_line(&json(panel)));
    }
    let mut rows =
        vec![["panel", "compatible", "EDID ID", "mode", "links", "light"].map(String::from)];
    rows.extend(panels.iter().map(|panel| {
        [
            panel.name.into(),
            panel.compatible.into(),
            panel.id.to_string(),
            panel.mode.to_string(),
            panel.links.to_string(),
            lamp(panel).into(),
        ]
    }));
    output.table(&rows)
}

pub fn show(output: &mut Output, panel: &Panel) -> io::Result<()> {
    if output.json {
        return output.json_line(&json(panel));
    }
    let (mode, (width_mm, height_mm)) = (&panel.mode, panel.size_mm);
    writeln!(
        output,
        "{} ({}, {})\n",
        panel.name, panel.compatible, panel.id
    )?;
    let links = match panel.links {
        1 => "one link",
        _ => "two links; the figures below count both, the datasheet's count one",
    };
    let blanking = |front, sync, back: Option<u32>, unit| {
        format!(
            "front porch {front}, sync {sync}, back porch {} {unit}",
            back.unwrap_or(0)
        )
    };
    let current = range(panel.backlight.current_ua, Milli, "mA");
    output.table(&[
        ["size".into(), format!("{width_mm}x{height_mm} mm")],
        [
            "LVDS".into(),
            format!("{}, {links}", panel.bus_format.data_mapping()),
        ],
        [
            "horizontal".into(),
            blanking(
                mode.hfront_porch,
                mode.hsync_len,
                mode.hback_porch(),
                "pixels",
            ),
        ],
        [
            "vertical".into(),
            blanking(
                mode.vfront_porch,
                mode.vsync_len,
                mode.vback_porch(),
                "lines",
            ),
        ],
        ["lamp".into(), format!("{}, {current}", lamp(panel))],
    ])?;
    for edid in panel.edids() {
        backlight(output, edid, Some(panel))?;
    }

    writeln!(output)?;
    let mut rows = vec![["", "driver", "typical", "limits"].map(String::from)];
    rows.extend(Quantity::ALL.map(|quantity| {
        let typical = panel
            .stated_limit(quantity)
            .typ
            .map_or("not stated".into(), |typ| figure(quantity, typ));
        [
            quantity.name().into(),
            figure(quantity, quantity.of(mode)),
            typical,
            limits(quantity, panel),
        ]
    }));
    output.table(&rows)?;

    writeln!(output)?;
    output.table(&Interval::ALL.map(|interval| {
        [
            format!("{interval:?}"),
            interval.meaning().into(),
            range(panel.power.limit_us(interval), Milli, "ms"),
        ]
    }))
}

/// The node that a unit's backlight needs, and its steps.
pub fn backlight(output: &mut Output, edid: &Edid, panel: Option<&Panel>) -> io::Result<()> {
    writeln!(output)?;
    let Some(steps) = edid.smbus_steps() else {
        return writeln!(
            output,
            "  Backlight: no SMBus steps, so it needs a gpio-backlight or pwm-backlight node."
        );
    };
    writeln!(
        output,
        "  Backlight: an SMBus controller, which needs a spwg-backlight node at {:#04x}.",
        smbus::ADDRESS
    )?;
    let row = |title: &str, cell: &dyn Fn(usize) -> String| -> [String; 9] {
        std::array::from_fn(|column| column.checked_sub(1).map_or(title.into(), cell))
    };
    let mut rows = vec![row("brightness", &|step| steps[step].to_string())];
    if let Some(nits) = panel.and_then(|panel| panel.backlight.step_nits) {
        rows.push(row("nits", &|step| {
            nits.get(step).map_or("max".into(), u16::to_string)
        }));
    }
    output.table(&rows)
}

/// The kind of node, as `overlay --backlight` names it.
pub fn backlight_kind(edid: &Edid) -> &'static str {
    edid.smbus_steps().map_or("gpio", |_| "smbus")
}

/// Rows of name, the figure in `timing`, the table's figure, and the limits.
pub fn timing_rows(timing: Option<&Timing>, panel: &Panel) -> [[String; 4]; 6] {
    Quantity::ALL.map(|quantity| {
        let of = |timing| figure(quantity, quantity.of(timing));
        [
            quantity.name().into(),
            timing.map_or("not given".into(), of),
            of(&panel.mode),
            limits(quantity, panel),
        ]
    })
}

/// A timing beside the table's, and the clock that really comes of it.
pub fn comparison_with_clock(
    output: &mut Output,
    title: &str,
    timing: &Timing,
    panel: &Panel,
    real_clock_khz: Option<u32>,
) -> io::Result<()> {
    let mut rows = vec![["", title, "driver", "limits"].map(String::from)];
    rows.extend(timing_rows(Some(timing), panel));
    rows.extend(real_clock_khz.map(|khz| {
        [
            "real clock".into(),
            figure(Quantity::Clock, khz),
            String::new(),
            String::new(),
        ]
    }));
    writeln!(output)?;
    output.table(&rows)
}

fn figure(quantity: Quantity, value: u32) -> String {
    format!("{} {}", quantity.figure(value), quantity.unit())
}

fn limits(quantity: Quantity, panel: &Panel) -> String {
    let (allowed, stated) = (panel.allowed(quantity), panel.stated_limit(quantity));
    let whose = match (allowed.min == stated.min, allowed.max == stated.max) {
        (true, true) => "",
        (false, true) => " (the minimum is our 5% tolerance)",
        (true, false) => " (the maximum is our 5% tolerance)",
        (false, false) => " (our 5% tolerance)",
    };
    range(allowed, |value| quantity.figure(value), quantity.unit()) + whose
}

fn lamp(panel: &Panel) -> &'static str {
    match panel.backlight.lamp {
        Lamp::Ccfl => "CCFL",
        Lamp::Led => "LED",
    }
}

fn json(panel: &Panel) -> Value {
    let limit = |limit: Limit| json!({"min": limit.min, "typ": limit.typ, "max": limit.max});
    let stated = |quantity| limit(panel.stated_limit(quantity));
    let power_us: Map<_, _> = Interval::ALL
        .into_iter()
        .map(|interval| {
            (
                format!("{interval:?}"),
                limit(panel.power.limit_us(interval)),
            )
        })
        .collect();
    json!({
        "schema": SCHEMA,
        "panel": panel.compatible,
        "name": panel.name,
        "manufacturer": panel.id.manufacturer(),
        "product": panel.id.product,
        "width_mm": panel.size_mm.0,
        "height_mm": panel.size_mm.1,
        "links": panel.links,
        "data_mapping": panel.bus_format.data_mapping(),
        "mode": TimingJson::from(panel.mode),
        "limits": {
            "clock_khz": stated(Quantity::Clock),
            "htotal": stated(Quantity::HTotal),
            "vtotal": stated(Quantity::VTotal),
            "frame_rate_hz": limit(panel.limits.frame_rate_hz),
        },
        "power_us": power_us,
        "backlight": {
            "lamp": lamp(panel),
            "current_ua": limit(panel.backlight.current_ua),
            "kind": backlight_kind(&panel.edid),
            "brightness": panel.edids().filter_map(Edid::smbus_steps).collect::<Vec<_>>(),
            "nits": panel.backlight.step_nits,
        },
        "edid_hex": hex(&panel.edid.0),
    })
}
