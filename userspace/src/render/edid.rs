// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The report on an EDID.

use super::{
    complain,
    panel::{backlight, backlight_kind, timing_rows},
    Output, TimingJson, SCHEMA,
};
use crate::{
    check::edid::{
        stranger::{self, Kind},
        Report,
    },
    finding::{Finding, Severity, Verdict},
};
use panel_model::{edid::Edid, panel::Panel};
use serde::Serialize;
use std::{
    collections::BTreeMap,
    io::{self, Write},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Full,
    Line,
}

/// Which EDID of which source.
pub struct Origin<'a> {
    pub source: &'a str,
    pub index: usize,
    pub count: usize,
}

pub fn report(
    output: &mut Output,
    origin: &Origin,
    report: &Report,
    detail: Detail,
) -> io::Result<()> {
    let source = match origin.count {
        1 => origin.source.into(),
        count => format!("{} (EDID {} of {count})", origin.source, origin.index + 1),
    };
    if report.verdict == Verdict::Error {
        output.flush()?;
        report
            .findings
            .iter()
            .for_each(|finding| complain(format_args!("{source}: {finding}")));
    }
    if output.json {
        return output.json_line(&json(origin, report));
    }
    let Some(edid) = report.edid() else {
        return Ok(());
    };
    let mut name = name(report, &edid);
    if detail == Detail::Line {
        let gravest = report
            .findings
            .first()
            .filter(|finding| finding.severity == Severity::Error);
        name.extend(gravest.map(|finding| format!(": {}", finding.message)));
        return output.headline(&source, report.verdict, &name);
    }

    output.begin_report()?;
    output.headline(&source, report.verdict, &name)?;
    if report.verdict != Verdict::Corrupt {
        writeln!(output)?;
        match report.panel {
            Some(panel) => output.table(&comparison(&edid, panel))?,
            None => output.table(&description(&edid))?,
        }
        if stranger::kind(&edid) == Kind::Panel {
            backlight(output, &edid, report.panel)?;
        }
    }
    output.findings(&report.findings)
}

/// The last line for a folder. With JSON it goes to standard error, to leave only objects.
pub fn summary(output: &mut Output, tally: &BTreeMap<Verdict, usize>) -> io::Result<()> {
    let counts: Vec<_> = tally
        .iter()
        .map(|(verdict, count)| format!("{count} {}", verdict.name()))
        .collect();
    let line = format!(
        "{} checked: {}",
        tally.values().sum::<usize>(),
        counts.join(", ")
    );
    if output.json && !output.is_closed() {
        complain(&line);
    } else {
        writeln!(output, "{line}")?;
    }
    Ok(())
}

fn name(report: &Report, edid: &Edid) -> String {
    let has_id = edid.id().manufacturer.iter().all(u8::is_ascii_uppercase);
    match (report.panel, report.verdict) {
        (Some(panel), _) => format!("{} ({}, {})", panel.name, panel.compatible, panel.id),
        (None, Verdict::Corrupt) if has_id && edid.0[8] != edid.0[9] => {
            format!("perhaps {}", edid.id())
        }
        (None, Verdict::Corrupt) => "no panel can be named".into(),
        (None, _) => stranger::part_number(edid).map_or_else(
            || edid.id().to_string(),
            |part| format!("{part} ({})", edid.id()),
        ),
    }
}

fn size(size_mm: Option<(u32, u32)>) -> String {
    size_mm.map_or("not given".into(), |(width, height)| {
        format!("{width}x{height} mm")
    })
}

fn comparison(edid: &Edid, panel: &Panel) -> Vec<[String; 4]> {
    let mut rows = vec![["", "EDID", "driver", "limits"].map(String::from)];
    rows.extend(timing_rows(
        edid.preferred_timing().map(|first| first.timing).as_ref(),
        panel,
    ));
    rows.push([
        "size".into(),
        size(edid.size_mm()),
        size(Some(panel.size_mm)),
        String::new(),
    ]);
    let links = edid
        .spwg()
        .map_or("not given".into(), |spwg| spwg.links.to_string());
    rows.push([
        "LVDS links".into(),
        links,
        panel.links.to_string(),
        String::new(),
    ]);
    rows
}

fn description(edid: &Edid) -> Vec<[String; 2]> {
    let mut rows = vec![
        [
            "maker".into(),
            stranger::maker(edid)
                .unwrap_or(edid.id().manufacturer())
                .into(),
        ],
        [
            "part number".into(),
            stranger::part_number(edid).unwrap_or("not given".into()),
        ],
        ["size".into(), size(edid.size_mm())],
    ];
    rows.extend(edid.timings().map(|detailed| {
        let (timing, scan) = (
            detailed.timing,
            if detailed.interlaced {
                ", interlaced"
            } else {
                ""
            },
        );
        [
            "timing".into(),
            format!("{timing}, {}x{} in all{scan}", timing.htotal, timing.vtotal),
        ]
    }));
    if let Some((links, is_guess)) =
        stranger::links(edid).filter(|_| stranger::kind(edid) == Kind::Panel)
    {
        rows.push([
            "LVDS links".into(),
            format!(
                "{links}{}",
                if is_guess {
                    " (a guess from the clock)"
                } else {
                    ""
                }
            ),
        ]);
    }
    rows
}

#[derive(Serialize)]
struct ReportJson<'a> {
    schema: u32,
    source: &'a str,
    index: usize,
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
    part_number: Option<String>,
    timings: Vec<TimingJson>,
    spwg: Option<SpwgJson>,
    links: Option<u8>,
    links_guessed: bool,
    backlight: &'static str,
    extensions: u8,
}

#[derive(Serialize)]
struct SpwgJson {
    links: u8,
    brightness: [u8; 8],
}

fn json<'a>(origin: &Origin<'a>, report: &'a Report) -> ReportJson<'a> {
    let describe = |edid: Edid| {
        let links = stranger::links(&edid).filter(|_| stranger::kind(&edid) == Kind::Panel);
        EdidJson {
            hex: hex(&report.bytes),
            manufacturer: edid.id().manufacturer().into(),
            product: edid.id().product,
            part_number: stranger::part_number(&edid),
            timings: edid
                .timings()
                .map(|detailed| detailed.timing.into())
                .collect(),
            spwg: edid.spwg().map(|spwg| SpwgJson {
                links: spwg.links,
                brightness: spwg.brightness,
            }),
            links: links.map(|(links, _)| links),
            links_guessed: links.is_some_and(|(_, is_guess)| is_guess),
            backlight: backlight_kind(&edid),
            extensions: edid.extension_count(),
        }
    };
    ReportJson {
        schema: SCHEMA,
        source: origin.source,
        index: origin.index,
        verdict: report.verdict,
        panel: report.panel.map(|panel| panel.compatible),
        edid: report.edid().map(describe),
        findings: &report.findings,
    }
}

pub fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    let mut text = String::with_capacity(2 * bytes.len());
    bytes
        .iter()
        .for_each(|byte| text.extend([digit(byte >> 4), digit(byte & 0xf)]));
    text
}
