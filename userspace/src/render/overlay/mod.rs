// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! An overlay's source.

mod heading;

use super::{
    json::{TimingJson, SCHEMA},
    output::complain,
    Output,
};
use crate::{
    check::overlay::{wiring::Wiring, Plan, TablePlan},
    overlay::parameters,
    source::tree::{
        branch::{Branch, Fragment},
        print,
    },
};
use heading::heading;
use serde_json::json;
use std::io::{self, Write};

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
            "board": wiring.board.name,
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

pub fn source(wiring: &Wiring, plan: &Plan, fragments: &[Fragment]) -> String {
    let remarks: Vec<_> = plan
        .findings
        .iter()
        .map(|finding| format!("Note: {finding}."))
        .collect();
    let heading = heading(
        wiring,
        &plan.name,
        plan.has_edid,
        &[plan.backlight],
        &remarks,
    );
    preamble(&heading) + &print::fragments(fragments)
}

pub fn source_with_parameters(wiring: &Wiring, table: &TablePlan, root: &Branch) -> String {
    let heading = heading(
        wiring,
        "panels of the table",
        true,
        &parameters::BACKLIGHTS,
        &remarks(table),
    );
    preamble(&heading) + &print::root(root)
}

/// Puts the heading in a comment that its text cannot end.
fn preamble(heading: &[String]) -> String {
    let is_safe = |c: &char| (' '..='~').contains(c) && !matches!(c, '*' | '/' | '\\' | '?');
    let line = |text: &String| {
        format!(" * {}", text.chars().filter(is_safe).collect::<String>())
            .trim_end()
            .to_string()
            + "\n"
    };
    let comment: String = heading.iter().map(line).collect();
    format!("// SPDX-License-Identifier: GPL-2.0-only OR MIT\n/*\n{comment} */\n/dts-v1/;\n/plugin/;\n\n")
}

fn remarks(table: &TablePlan) -> Vec<String> {
    let names: Vec<_> = table
        .plans
        .iter()
        .map(|(panel, _)| parameters::name(panel))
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
