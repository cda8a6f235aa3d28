// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck overlay`

use crate::{
    board::{pins, Board},
    check::{
        edid::check,
        overlay::{plan, Driver, Wiring},
    },
    cli::{panel_named, Overlay},
    finding::{Finding, Verdict},
    render::{self, Output, TimingJson, SCHEMA},
    source,
};
use anyhow::{ensure, Context, Result};
use panel_model::{edid::Edid, panel::Panel, table::PANELS};
use serde_json::json;
use std::{io::Write, path::Path};

pub fn run(arguments: &Overlay, output: &mut Output) -> Result<Verdict> {
    let board = arguments.board;
    ensure!(
        arguments.lanes.is_none() || board.has_dsi(),
        "the {} has no DSI lanes; leave --lanes out",
        board.title()
    );
    let has_enable_pin = board.has_dsi() || board.has_transmitter();
    ensure!(
        arguments.lvds_gpio.is_none() || has_enable_pin,
        "the {} makes LVDS itself; leave --lvds-gpio out",
        board.title()
    );
    ensure!(
        board != Board::RpiDpi || arguments.i2c.as_deref() != Some("i2c1"),
        "DPI takes the pins of i2c1; leave --i2c out"
    );
    let wiring = Wiring {
        board,
        driver: arguments.driver,
        pins: pins::choose(
            board,
            [
                &arguments.vdd_gpio,
                &arguments.backlight_gpio,
                &arguments.lvds_gpio,
            ]
            .map(Option::as_deref),
        )?,
        names_backlight_pin: arguments.backlight_gpio.is_some() && !arguments.parameters,
        i2c_label: arguments.i2c.clone().unwrap_or(board.i2c_label().into()),
        dsi_lanes: arguments.lanes.unwrap_or(4),
        backlight: arguments.backlight,
        links: arguments.links,
        bus_format: arguments.data_mapping,
    };
    let (text, plan) = match &arguments.panel {
        Some(name) => {
            let (entry, edid) = identify(name)?;
            let plan = plan(&wiring, entry, &edid)?;
            (render::overlay::source(&wiring, &plan), Some(plan))
        }
        None => (for_every_panel(&wiring)?, None),
    };
    let findings = plan
        .as_ref()
        .map(|plan| plan.findings.as_slice())
        .unwrap_or_default();
    if output.json {
        output.json_line(&json!({
            "schema": SCHEMA,
            "board": board.name(),
            "panel": plan.as_ref().and_then(|plan| plan.entry).map(|entry| entry.compatible),
            "mode": plan.as_ref().map(|plan| TimingJson::from(plan.timing)),
            "overlay": text,
            "findings": findings,
        }))?;
    } else {
        output.write_all(text.as_bytes())?;
        findings
            .iter()
            .for_each(|finding| render::complain(format_args!("note: {finding}")));
    }
    Ok(Verdict::Match)
}

/// A table panel by its name, or whatever panel a source's EDID is of.
fn identify(name: &Path) -> Result<(Option<&'static Panel>, Edid)> {
    let unknown_name = match panel_named(&name.to_string_lossy()) {
        Ok(panel) if !name.exists() => return Ok((Some(panel), panel.edid)),
        other => other.err(),
    };
    let path = source::resolve(name);
    let mut units = source::read(&path);
    ensure!(
        units.len() == 1,
        "{} holds {} EDIDs; cut out the panel's",
        path.display(),
        units.len()
    );
    let report = check(units.remove(0), None);
    let trouble = match (report.verdict, report.edid(), report.findings.first()) {
        (Verdict::Match | Verdict::Unknown, Some(edid), _) | (_, Some(edid), None) => {
            return Ok((report.panel, edid))
        }
        (_, _, Some(finding)) => finding.clone(),
        (_, None, None) => Finding::error("not-an-edid", "there is no EDID"),
    };
    let trouble = match (report.panel, unknown_name) {
        (Some(panel), _) => trouble.advise(format!(
            "if the label says {}, give that name instead",
            panel.name
        )),
        (None, Some(known)) if trouble.code == "unreadable" => trouble.advise(known),
        _ => trouble,
    };
    Err(trouble).with_context(|| path.display().to_string())
}

fn for_every_panel(wiring: &Wiring) -> Result<String> {
    ensure!(
        wiring.board.is_pi() && wiring.driver == Driver::PanelSpwg,
        "--parameters is for a Pi with panel_spwg; name a panel instead"
    );
    let (mut plans, mut refused) = (Vec::new(), Vec::new());
    for panel in PANELS {
        match plan(wiring, Some(panel), &panel.edid) {
            Ok(plan) => plans.push(plan),
            Err(finding) => refused.push(format!("Not the {}: {}.", panel.name, finding.message)),
        }
    }
    let (first, others) = plans
        .split_first()
        .context("no panel of the table works with this wiring; name one to see why")?;
    Ok(render::overlay::parameters::source(
        wiring, first, others, &refused,
    ))
}
