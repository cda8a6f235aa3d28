// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! One overlay for every panel, with the parameters of the Raspberry Pi's `dtoverlay=` line.

use super::{boards, finish, fragment, heading, nodes, Fragment};
use crate::check::overlay::{Backlight, Plan, Wiring};

/// Fragments that a parameter turns on or off.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Always,
    Links(u8),
    Light(Backlight),
}

/// The first plan is what the overlay does with no parameter.
pub fn source(wiring: &Wiring, first: &Plan, others: &[Plan], refused: &[String]) -> String {
    let plans: Vec<_> = [first].into_iter().chain(others).collect();
    let parts = parts(wiring, first);
    let is_wanted = |part: Part, plan: &Plan| {
        [
            Part::Always,
            Part::Links(plan.links),
            Part::Light(plan.backlight),
        ]
        .contains(&part)
    };
    let mut text = vec!["/ {\ncompatible = \"brcm,bcm2835\";".to_string()];
    for (number, (part, Fragment { target, body })) in parts.iter().enumerate() {
        let target = if target.starts_with('/') {
            format!("target-path = \"{target}\"")
        } else {
            format!("target = <&{target}>")
        };
        let state = if is_wanted(*part, first) {
            "__overlay__"
        } else {
            "__dormant__"
        };
        // The firmware takes this spelling too, and dtc does not warn of it when it is dormant.
        text.push(format!(
            "fragment-{number} {{\n{target};\n\n{state} {{\n{body}\n}};\n}};"
        ));
    }

    let switch = |is_on: &dyn Fn(Part) -> Option<bool>| {
        let signs = parts.iter().enumerate().filter_map(|(number, (part, _))| {
            Some(format!("{}{number}", if is_on(*part)? { '+' } else { '-' }))
        });
        format!("<0>, \"{}\"", signs.collect::<String>())
    };
    let mut overrides = Vec::new();
    let mut names = Vec::new();
    for plan in plans {
        let compatible = plan.entry.map(|entry| entry.compatible).unwrap_or_default();
        let name = compatible.rsplit(',').next().unwrap_or(compatible);
        let mut settings = vec![
            format!("<&spwg_panel>, \"compatible={compatible}\""),
            switch(&|part| (part != Part::Always).then(|| is_wanted(part, plan))),
        ];
        if nodes::needs_timing(wiring, first) {
            settings.extend(
                nodes::timing_properties(&plan.timing)
                    .map(|(property, value)| format!("<&spwg_timing>, \"{property}:0={value}\"")),
            );
        }
        overrides.push(format!("{name} =\n{};", settings.join(",\n")));
        names.push(name);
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
    text.push(format!(
        "__overrides__ {{\n{}\n}};\n}};",
        overrides.join("\n")
    ));

    let mut remarks = vec![
        format!("Parameters: the panel, one of {}, the first by default.", names.join(", ")),
        "After it, no-smbus uses the enable pin in place of an SMBus controller. vdd-pin=N, backlight-pin=N and lvds-pin=N move the pins, and rotation=N tells how the panel is mounted.".into(),
    ];
    remarks.extend(
        first
            .findings
            .iter()
            .filter(|finding| finding.code == "board-caveat")
            .map(|finding| format!("Note: {finding}.")),
    );
    remarks.extend(refused.iter().cloned());
    finish(
        &heading(
            wiring,
            "panels of the table",
            &[Backlight::Gpio, Backlight::Smbus],
            &remarks,
        ),
        &text.join("\n\n"),
    )
}

fn parts(wiring: &Wiring, first: &Plan) -> Vec<(Part, Fragment)> {
    let mut parts = Vec::new();
    let mut add = |part, fragments: Vec<Fragment>| {
        parts.extend(fragments.into_iter().map(|fragment| (part, fragment)))
    };
    let (panel_ports, encoder_ports) = if wiring.board.has_dsi() {
        (
            String::new(),
            "port@2 {
reg = <2>;
};"
            .into(),
        )
    } else {
        let links = boards::links(wiring, 1);
        (links.panel_ports, links.encoder_ports)
    };
    // The fragment of each backlight sets this property, so that none is left pointing at a dormant node.
    let panel: Vec<_> = nodes::panel(wiring, first, &panel_ports)
        .lines()
        .filter(|line| !line.starts_with("backlight ="))
        .map(String::from)
        .collect();
    add(Part::Always, boards::set_up(wiring, first, true));
    add(
        Part::Always,
        vec![fragment(
            "/",
            [nodes::supply(wiring), panel.join("\n")].join("\n\n"),
        )],
    );
    add(Part::Always, boards::encoder(wiring, 1, &encoder_ports));
    for count in [1, 2].into_iter().filter(|_| wiring.board.has_dsi()) {
        add(Part::Links(count), boards::links_apart(wiring, count));
    }
    for kind in [Backlight::Gpio, Backlight::Smbus] {
        let reference = fragment(
            "/",
            format!(
                "panel-lvds {{\nbacklight = <&{}>;\n}};",
                nodes::backlight_label(wiring, kind)
            ),
        );
        add(
            Part::Light(kind),
            nodes::backlight(wiring, kind)
                .into_iter()
                .chain([reference])
                .collect(),
        );
    }
    parts
}
