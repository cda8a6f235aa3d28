// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The report on an EDID.

use super::{
    panel::{backlight, backlight_kind, timing_rows},
    Output, TimingJson, SCHEMA,
};
use crate::{
    check::edid::Report,
    finding::{Finding, Verdict},
};
use panel_model::{edid::Edid, panel::Panel};
use serde::Serialize;
use std::io::{self, Write};

pub fn report(output: &mut Output, source: &str, report: &Report) -> io::Result<()> {
    if output.json {
        return output.json_line(&json(source, report));
    }
    let Some(edid) = report.edid() else {
        return Ok(());
    };
    output.headline(source, report.verdict, &name(report.panel, &edid))?;
    if let Some(panel) = report.panel {
        writeln!(output)?;
        output.table(&comparison(&edid, panel))?;
    }
    if report.verdict != Verdict::Corrupt {
        backlight(output, &edid, report.panel)?;
    }
    output.findings(&report.findings)
}

fn name(panel: Option<&Panel>, edid: &Edid) -> String {
    match panel {
        Some(panel) => format!("{} ({}, {})", panel.name, panel.compatible, panel.id),
        None => edid.id().to_string(),
    }
}

fn comparison(edid: &Edid, panel: &Panel) -> Vec<[String; 4]> {
    let size = |(width, height)| format!("{width}x{height} mm");
    let absent = || "not given".to_string();
    let mut rows = vec![["", "EDID", "driver", "limits"].map(String::from)];
    rows.extend(timing_rows(
        edid.timings().next().map(|first| first.timing).as_ref(),
        panel,
    ));
    rows.push([
        "size".into(),
        edid.size_mm().map_or_else(absent, size),
        size(panel.size_mm),
        String::new(),
    ]);
    let links = edid
        .spwg()
        .map_or_else(absent, |spwg| spwg.links.to_string());
    rows.push([
        "LVDS links".into(),
        links,
        panel.links.to_string(),
        String::new(),
    ]);
    rows
}

#[derive(Serialize)]
struct ReportJson<'a> {
    schema: u32,
    source: &'a str,
    verdict: Verdict,
    panel: Option<&'a str>,
    edid: Option<EdidJson>,
    findings: &'a [Finding],
}

#[derive(Serialize)]
struct EdidJson {
    hex: String,
    manufacturer: String,
    product: u16,
    timings: Vec<TimingJson>,
    spwg: Option<SpwgJson>,
    backlight: &'static str,
}

#[derive(Serialize)]
struct SpwgJson {
    links: u8,
    brightness: [u8; 8],
}

fn json<'a>(source: &'a str, report: &'a Report) -> ReportJson<'a> {
    ReportJson {
        schema: SCHEMA,
        source,
        verdict: report.verdict,
        panel: report.panel.map(|panel| panel.compatible),
        edid: report.edid().map(|edid| EdidJson {
            hex: hex(&report.bytes),
            manufacturer: edid.id().manufacturer().into(),
            product: edid.id().product,
            timings: edid
                .timings()
                .map(|detailed| detailed.timing.into())
                .collect(),
            backlight: backlight_kind(&edid),
            spwg: edid.spwg().map(|spwg| SpwgJson {
                links: spwg.links,
                brightness: spwg.brightness,
            }),
        }),
        findings: &report.findings,
    }
}

pub fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    bytes
        .iter()
        .flat_map(|byte| [digit(byte >> 4), digit(byte & 0xf)])
        .collect()
}
