// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The panel's node, and its supply's.

use super::{backlight, board::PINS_LABEL};
use crate::{
    check::overlay::{
        wiring::{Backlight, Driver, Wiring},
        Plan,
    },
    encoders::Link,
    source::tree::branch::{graph, Branch, Fragment, Property},
};
use panel_model::{delays::Wait, table::GENERIC_COMPATIBLE, timing::Timing};

pub const NAME: &str = "panel-lvds";
pub const LABEL: &str = "spwg_panel";
pub const SUPPLY_LABEL: &str = "spwg_vdd";
pub const TIMING_LABEL: &str = "spwg_timing";
const VDD_UV: u32 = 3_300_000;

/// With no `backlight`, or no `links`, another fragment must add them.
pub fn with_supply(
    wiring: &Wiring,
    plan: &Plan,
    backlight: Option<Backlight>,
    links: &[Link],
) -> Fragment {
    let has_own_pin = wiring.names_backlight_pin && plan.backlight == Backlight::Smbus;
    let panel = Branch::new(NAME)
        .labelled(LABEL)
        .with([
            compatible(wiring, plan),
            Property::reference("power-supply", SUPPLY_LABEL),
        ])
        .with(backlight.map(|kind| backlight::reference(wiring, kind)))
        .with(
            plan.has_edid
                .then(|| Property::reference("ddc-i2c-bus", &wiring.i2c_label)),
        )
        .with(has_own_pin.then(|| wiring.pins.backlight.property("backlight-enable-gpios")))
        .with(description(wiring, plan))
        .holding(plan.needs_timing.then(|| timing(&plan.timing)))
        .holding(ports(links));
    Branch::body().holding([supply(wiring), panel]).at("/")
}

fn supply(wiring: &Wiring) -> Branch {
    let pin = wiring.pins.vdd;
    Branch::new("regulator-lcd-vdd")
        .labelled(SUPPLY_LABEL)
        .with([
            Property::text("compatible", "regulator-fixed"),
            Property::text("regulator-name", "lcd-vdd"),
            Property::number("regulator-min-microvolt", VDD_UV),
            Property::number("regulator-max-microvolt", VDD_UV),
            Property::text("pinctrl-names", "default"),
            Property::reference("pinctrl-0", PINS_LABEL),
            pin.property("gpios"),
        ])
        .with((!pin.active_low).then(|| Property::flag("enable-active-high")))
}

fn compatible(wiring: &Wiring, plan: &Plan) -> Property {
    let own = plan
        .entry
        .filter(|entry| entry.is_in_table())
        .map(|entry| entry.compatible);
    let names = match wiring.driver {
        Driver::PanelLvds => [own, Some("panel-lvds")],
        Driver::PanelSpwg => [own.or(Some(GENERIC_COMPATIBLE)), None],
    };
    Property::texts("compatible", names.into_iter().flatten())
}

/// What the driver cannot know by itself.
fn description(wiring: &Wiring, plan: &Plan) -> Vec<Property> {
    let (is_stock, is_described) = (wiring.driver == Driver::PanelLvds, plan.delays_ms.is_some());
    let mut properties = Vec::new();
    if is_stock || is_described || wiring.bus_format.is_some() {
        properties.push(Property::text(
            "data-mapping",
            plan.bus_format.data_mapping(),
        ));
    }
    if is_stock || (is_described && plan.size_mm != (0, 0)) {
        properties.extend([
            Property::number("width-mm", plan.size_mm.0),
            Property::number("height-mm", plan.size_mm.1),
        ]);
    }
    if let Some(delays_ms) = plan.delays_ms {
        properties.extend(Wait::ALL.map(|wait| Property::number(wait.name(), delays_ms.of(wait))));
    }
    properties
}

fn timing(timing: &Timing) -> Branch {
    Branch::new("panel-timing")
        .labelled(TIMING_LABEL)
        .with(timing_properties(timing).map(|(name, value)| Property::number(name, value)))
        .with([Property::number("de-active", 1u8)])
}

pub fn timing_properties(timing: &Timing) -> [(&'static str, u32); 11] {
    [
        ("clock-frequency", timing.clock_khz * 1000),
        ("hactive", timing.hactive),
        ("hfront-porch", timing.hfront_porch),
        ("hsync-len", timing.hsync_len),
        ("hback-porch", timing.hback_porch().unwrap_or(0)),
        ("vactive", timing.vactive),
        ("vfront-porch", timing.vfront_porch),
        ("vsync-len", timing.vsync_len),
        ("vback-porch", timing.vback_porch().unwrap_or(0)),
        ("hsync-active", timing.hsync_positive.into()),
        ("vsync-active", timing.vsync_positive.into()),
    ]
}

pub fn ports(links: &[Link]) -> Option<Branch> {
    let endpoint = |link: &Link| graph::endpoint(&link.input, &link.output);
    let marked = |link: &Link, mark| {
        graph::port(link.index)
            .with([Property::flag(mark)])
            .holding([endpoint(link)])
    };
    match links {
        [only] => Some(graph::only_port(endpoint(only))),
        [odd, even] => Some(graph::ports([
            marked(odd, "dual-lvds-odd-pixels"),
            marked(even, "dual-lvds-even-pixels"),
        ])),
        _ => None,
    }
}
