// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Device-tree overlays. They hold numbers and no macros, so plain `dtc -@` compiles them.

mod graph;
mod heading;
mod nodes;
pub mod parameters;
mod setup;
mod text;

use super::{
    json::{TimingJson, SCHEMA},
    output::complain,
    Output,
};
use crate::check::overlay::{wiring::Wiring, Plan};
use heading::heading;
use serde_json::json;
use std::io::{self, Write};
use text::{finish, Fragment};

/// Prints an overlay's source. One for the whole table has no `plan`.
pub fn report(
    output: &mut Output,
    wiring: &Wiring,
    plan: Option<&Plan>,
    source: &str,
) -> io::Result<()> {
    let findings = plan.map_or(&[][..], |plan| &plan.findings);
    if output.json {
        return output.json_line(&json!({
            "schema": SCHEMA,
            "board": wiring.board.name(),
            "panel": plan.and_then(|plan| plan.entry).map(|entry| entry.compatible),
            "mode": plan.map(|plan| TimingJson::from(plan.timing)),
            "overlay": source,
            "findings": findings,
        }));
    }
    output.write_all(source.as_bytes())?;
    for finding in findings {
        complain(format_args!("note: {finding}"));
    }
    Ok(())
}

pub fn source(wiring: &Wiring, plan: &Plan) -> String {
    let links = graph::links(wiring, plan.links);
    let mut fragments =
        setup::fragments(wiring, plan, wiring.uses_backlight_pin(&[plan.backlight]));
    fragments.extend(nodes::backlight(wiring, plan.backlight));
    fragments.push(nodes::panel(
        wiring,
        plan,
        Some(plan.backlight),
        &links.panel_ports,
    ));
    fragments.extend(graph::encoder(wiring, plan.links, &links.encoder_ports));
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
        &heading(
            wiring,
            &plan.name,
            plan.has_edid,
            &[plan.backlight],
            &remarks,
        ),
        &text.join("\n\n"),
    )
}
