// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! One overlay for every panel, with the parameters of the Raspberry Pi's `dtoverlay=` line.

use super::{
    graph, heading, nodes, setup,
    text::{finish, fragment, Fragment},
};
use crate::check::overlay::{
    wiring::{Backlight, Wiring},
    Plan, TablePlan,
};
use panel_model::panel::Panel;

const BACKLIGHTS: [Backlight; 2] = [Backlight::Gpio, Backlight::Smbus];

/// Fragments that a parameter turns on or off.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Always,
    Links(u8),
    Light(Backlight),
}

impl Part {
    fn is_for(self, plan: &Plan) -> bool {
        [
            Self::Always,
            Self::Links(plan.links),
            Self::Light(plan.backlight),
        ]
        .contains(&self)
    }
}

/// There is none if no panel works.
pub fn source(wiring: &Wiring, table: &TablePlan) -> Option<String> {
    let (_, default) = table.plans.first()?;
    let parts = parts(wiring, default);
    let mut text = vec!["/ {\ncompatible = \"brcm,bcm2835\";".to_string()];
    for (number, (part, Fragment { target, body })) in parts.iter().enumerate() {
        let target = if target.starts_with('/') {
            format!("target-path = \"{target}\"")
        } else {
            format!("target = <&{target}>")
        };
        let state = if part.is_for(default) {
            "__overlay__"
        } else {
            "__dormant__"
        };
        // The firmware takes this spelling too, and dtc does not warn of it when it is dormant.
        text.push(format!(
            "fragment-{number} {{\n{target};\n\n{state} {{\n{body}\n}};\n}};"
        ));
    }
    let overrides = overrides(wiring, &table.plans, &parts, default.needs_timing).join("\n");
    text.push(format!("__overrides__ {{\n{overrides}\n}};\n}};"));
    let heading = heading(
        wiring,
        "panels of the table",
        true,
        &BACKLIGHTS,
        &remarks(table),
    );
    Some(finish(&heading, &text.join("\n\n")))
}

/// A compatible without its vendor.
fn parameter(panel: &Panel) -> &'static str {
    panel.compatible.rsplit(',').next().unwrap_or_default()
}

fn remarks(table: &TablePlan) -> Vec<String> {
    let names: Vec<_> = table
        .plans
        .iter()
        .map(|(panel, _)| parameter(panel))
        .collect();
    let mut remarks = vec![
        format!("Parameters: the panel, one of {}, the first by default.", names.join(", ")),
        "After it, no-smbus uses the enable pin in place of an SMBus controller. vdd-pin=N, \
         backlight-pin=N and lvds-pin=N move the pins, and rotation=N tells how the panel is mounted."
            .into(),
    ];
    remarks.extend(table.caveat.iter().map(|caveat| format!("Note: {caveat}.")));
    for (panel, why) in &table.refused {
        remarks.push(format!("Not the {}: {}.", panel.name, why.message));
    }
    remarks
}

fn overrides(
    wiring: &Wiring,
    plans: &[(&Panel, Plan)],
    parts: &[(Part, Fragment)],
    has_timing: bool,
) -> Vec<String> {
    let switch = |is_on: &dyn Fn(Part) -> Option<bool>| {
        let signs = parts.iter().enumerate().filter_map(|(number, (part, _))| {
            Some(format!("{}{number}", if is_on(*part)? { '+' } else { '-' }))
        });
        format!("<0>, \"{}\"", signs.collect::<String>())
    };
    let mut overrides = Vec::new();
    for (panel, plan) in plans {
        let (compatible, name) = (panel.compatible, parameter(panel));
        let mut settings = vec![
            format!("<&spwg_panel>, \"compatible={compatible}\""),
            switch(&|part| (part != Part::Always).then(|| part.is_for(plan))),
        ];
        if has_timing {
            settings.extend(
                nodes::timing_properties(&plan.timing)
                    .map(|(property, value)| format!("<&spwg_timing>, \"{property}:0={value}\"")),
            );
        }
        overrides.push(format!("{name} =\n{};", settings.join(",\n")));
    }
    let light =
        |kind| switch(&|part| matches!(part, Part::Light(_)).then_some(part == Part::Light(kind)));
    let enable = if wiring.board.has_dsi() {
        "enable-gpios"
    } else {
        "powerdown-gpios"
    };
    overrides.extend([
        format!("no-smbus = {};", light(Backlight::Gpio)),
        "vdd-pin = <&spwg_vdd>, \"gpios:4\", <&spwg_pins>, \"brcm,pins:0\";".into(),
        "backlight-pin = <&spwg_backlight>, \"gpios:4\", <&spwg_pins>, \"brcm,pins:4\";".into(),
        format!("lvds-pin = <&spwg_transmitter>, \"{enable}:4\", <&spwg_pins>, \"brcm,pins:8\";"),
        "rotation = <&spwg_panel>, \"rotation:0\";".into(),
    ]);
    overrides
}

fn parts(wiring: &Wiring, default: &Plan) -> Vec<(Part, Fragment)> {
    let mut parts = Vec::new();
    let mut add = |part, fragments: Vec<Fragment>| {
        parts.extend(fragments.into_iter().map(|fragment| (part, fragment)))
    };
    let (panel_ports, encoder_ports) = if wiring.board.has_dsi() {
        (String::new(), "port@2 {\nreg = <2>;\n};".into())
    } else {
        let links = graph::links(wiring, 1);
        (links.panel_ports, links.encoder_ports)
    };
    add(Part::Always, setup::fragments(wiring, default, true));
    add(
        Part::Always,
        vec![nodes::panel(wiring, default, None, &panel_ports)],
    );
    add(Part::Always, graph::encoder(wiring, 1, &encoder_ports));
    for count in [1, 2].into_iter().filter(|_| wiring.board.has_dsi()) {
        add(Part::Links(count), graph::links_apart(wiring, count));
    }
    // Each backlight brings its own reference, so that none is left pointing at a dormant node.
    for kind in BACKLIGHTS {
        let reference = nodes::backlight_reference(wiring, kind);
        let mut fragments = nodes::backlight(wiring, kind);
        fragments.push(fragment("/", format!("panel-lvds {{\n{reference}\n}};")));
        add(Part::Light(kind), fragments);
    }
    parts
}
