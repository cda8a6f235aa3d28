// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Device-tree overlays. They hold numbers and no macros, so plain `dtc -@` compiles them.

mod boards;
mod nodes;
pub mod parameters;

use crate::{
    board::Board,
    check::overlay::{Backlight, Plan, Wiring},
};

/// Nodes and properties for one place in the board's tree: a label, or a path.
struct Fragment {
    target: String,
    body: String,
}

fn fragment(target: &str, body: impl Into<String>) -> Fragment {
    Fragment {
        target: target.into(),
        body: body.into(),
    }
}

pub fn source(wiring: &Wiring, plan: &Plan) -> String {
    let mut fragments = boards::set_up(wiring, plan, uses_backlight_pin(wiring, &[plan.backlight]));
    fragments.extend(nodes::backlight(wiring, plan.backlight));
    let links = boards::links(wiring, plan.links);
    fragments.push(fragment(
        "/",
        [
            nodes::supply(wiring),
            nodes::panel(wiring, plan, &links.panel_ports),
        ]
        .join("\n\n"),
    ));
    fragments.extend(boards::encoder(wiring, plan.links, &links.encoder_ports));
    fragments.extend(links.fragments);
    let text: Vec<_> = fragments
        .iter()
        .map(|Fragment { target, body }| match target.starts_with('/') {
            true => format!("&{{{target}}} {{\n{body}\n}};"),
            false => format!("&{target} {{\n{body}\n}};"),
        })
        .collect();
    let remarks: Vec<_> = plan
        .findings
        .iter()
        .map(|finding| format!("Note: {finding}."))
        .collect();
    finish(
        &heading(wiring, &plan.name, &[plan.backlight], &remarks),
        &text.join("\n\n"),
    )
}

fn uses_backlight_pin(wiring: &Wiring, backlights: &[Backlight]) -> bool {
    wiring.names_backlight_pin || backlights.iter().any(|&kind| kind != Backlight::Smbus)
}

/// What the overlay is for, and the wiring that it assumes.
fn heading(
    wiring: &Wiring,
    panel: &str,
    backlights: &[Backlight],
    remarks: &[String],
) -> Vec<String> {
    let board = wiring.board;
    let [vdd, backlight, lvds] = wiring.pins.each_ref().map(|pin| {
        format!(
            "{}, {}",
            pin.title(),
            if pin.active_low { "low" } else { "high" }
        )
    });
    let bus = if wiring.i2c_label == "spwg_ddc" {
        "GPIO26 SDA, GPIO27 SCL".into()
    } else {
        wiring.i2c_label.clone()
    };
    let mut wires = vec![match board {
        Board::Imx6ulEvk => (
            "the LCD header".to_string(),
            "an LVDS transmitter, and on to the panel",
        ),
        Board::RpiDpi => (
            "GPIO0 to 21, 18-bit DPI".into(),
            "an LVDS transmitter, and on to the panel",
        ),
        Board::Imx6qSabrelite | Board::Imx8mpEvk => {
            ("LVDS0 (LVDS1)".into(), "the panel's odd (even) link")
        }
        Board::Rpi4Dsi | Board::Rpi5Dsi => (
            format!("DSI1, {} lane(s)", wiring.dsi_lanes),
            "an SN65DSI83 (84): channel A odd (B even)",
        ),
    }];
    wires.push((vdd, "the switch of the panel's VDD"));
    if uses_backlight_pin(wiring, backlights) {
        wires.push((backlight, "the backlight's enable pin"));
    }
    wires.extend(backlights.contains(&Backlight::Pwm).then(|| {
        (
            "the board's backlight PWM".into(),
            "the backlight's dimming pin",
        )
    }));
    wires.extend(
        (board.has_transmitter() || board.has_dsi())
            .then_some((lvds, "the transmitter's enable pin")),
    );
    wires.push((bus.clone(), "the panel's EDID pins, with V_EDID always on"));
    wires.extend(
        backlights
            .contains(&Backlight::Smbus)
            .then_some((bus, "the SMBus backlight, at 0x2c")),
    );
    wires.extend(
        board
            .has_dsi()
            .then(|| (board.i2c_label().into(), "the SN65DSI83, strapped to 0x2d")),
    );

    let mut lines = vec![
        format!(
            "The {panel} on the {}. The wiring that this assumes:",
            board.title()
        ),
        String::new(),
    ];
    lines.extend(
        wires
            .iter()
            .map(|(from, to)| format!("  {from:25} -> {to}")),
    );
    lines.extend(
        remarks
            .iter()
            .flat_map(|remark| [String::new()].into_iter().chain(wrap(remark))),
    );
    lines.extend([
        String::new(),
        "Written by panelcheck overlay. It has not run on hardware.".into(),
    ]);
    lines
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < 76) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}

/// Puts the heading in a comment that its text cannot end, and indents the body by its braces.
fn finish(heading: &[String], body: &str) -> String {
    let is_safe = |c: &char| (' '..='~').contains(c) && !matches!(c, '*' | '/' | '\\' | '?');
    let mut lines = vec![
        "// SPDX-License-Identifier: GPL-2.0-only OR MIT".to_string(),
        "/*".into(),
    ];
    lines.extend(heading.iter().map(|line| {
        format!(" * {}", line.chars().filter(is_safe).collect::<String>())
            .trim_end()
            .into()
    }));
    lines.extend([" */", "/dts-v1/;", "/plugin/;", ""].map(String::from));
    let mut depth = 0;
    for line in body.lines().map(str::trim) {
        let closes = line.starts_with('}');
        depth -= usize::from(closes);
        let follows_gap = lines
            .last()
            .is_some_and(|last| last.is_empty() || last.ends_with('{'));
        if closes && lines.last().is_some_and(String::is_empty) {
            lines.pop();
        }
        match line {
            "" if follows_gap => {}
            "" => lines.push(String::new()),
            _ => lines.push("\t".repeat(depth + usize::from(line.starts_with('<'))) + line),
        }
        depth += usize::from(line.ends_with('{'));
    }
    lines.join("\n") + "\n"
}
