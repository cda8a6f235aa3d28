// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The driver's table.

use super::{
    json::{backlight_kind, hex, TimingJson, SCHEMA},
    rows::{backlight, figure, limits, range, size, title},
    Output,
};
use panel_model::{
    backlight::Lamp,
    edid::Edid,
    limit::{Limit, Milli},
    panel::Panel,
    power::Interval,
    timing::Quantity,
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
    let mode = &panel.mode;
    writeln!(output, "{}\n", title(panel))?;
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
        ["size".into(), size(Some(panel.size_mm))],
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
