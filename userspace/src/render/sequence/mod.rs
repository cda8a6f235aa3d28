// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The report on a power sequence.

pub mod svg;

use super::{range, Output, SCHEMA};
use crate::{
    check::sequence::{Measurement, Report},
    source::capture::{Capture, Edge, Signal},
};
use anstyle::AnsiColor;
use panel_model::{limit::Milli, panel::Panel, power::Interval};
use serde_json::json;
use std::{
    io::{self, Write},
    ops::Range,
};

/// Two power cycles fit a drawing.
const EDGES_DRAWN: usize = 12;
const NAMES: [&str; 3] = ["VDD", "LVDS", "backlight"];

/// The edges to draw, evenly spaced as in a datasheet: the first ones, or those around the first fault.
struct Window<'a> {
    indices: Range<usize>,
    edges: &'a [Edge],
    starts_on: [bool; 3],
    /// Those whose edges are both in the window, and numbered from its start.
    measurements: Vec<Measurement>,
}

impl<'a> Window<'a> {
    fn new(capture: &'a Capture, report: &Report) -> Self {
        let faults = report
            .measurements
            .iter()
            .filter(|one| !one.ok)
            .map(|one| one.edges.1);
        let fault = faults
            .chain(report.out_of_order.iter().copied())
            .min()
            .unwrap_or(0);
        let first = if fault < EDGES_DRAWN {
            0
        } else {
            (fault - EDGES_DRAWN / 2).min(capture.edges.len() - EDGES_DRAWN)
        };
        let indices = first..capture.edges.len().min(first + EDGES_DRAWN);
        let mut starts_on = capture.starts_on;
        capture.edges[..first]
            .iter()
            .for_each(|edge| starts_on[edge.signal as usize] = edge.on);
        let inside = report
            .measurements
            .iter()
            .filter(|one| one.edges.0 >= first && one.edges.1 < indices.end);
        let measurements = inside
            .map(|&one| Measurement {
                edges: (one.edges.0 - first, one.edges.1 - first),
                ..one
            })
            .collect();
        Self {
            edges: &capture.edges[indices.clone()],
            indices,
            starts_on,
            measurements,
        }
    }

    fn caption(&self, capture: &Capture) -> String {
        format!(
            "edges {} to {} of {}, not to scale",
            (self.indices.start + 1).min(self.indices.end),
            self.indices.end,
            capture.edges.len()
        )
    }
}

/// Milliseconds to a precision that suits their size.
fn figure(ms: f64) -> String {
    match ms.abs() {
        size if size < 1.0 => format!("{ms:.3}"),
        size if size < 1000.0 => format!("{ms:.1}"),
        _ => format!("{ms:.0}"),
    }
}

pub fn report(
    output: &mut Output,
    source: &str,
    panel: &Panel,
    capture: &Capture,
    report: &Report,
) -> io::Result<()> {
    let all = |interval| {
        report
            .measurements
            .iter()
            .filter(move |one: &&Measurement| one.interval == interval)
    };
    if output.json {
        let intervals = report.measurements.iter().map(|one| {
            let start_s = capture.edges[one.edges.0].at_s();
            json!({"name": format!("{:?}", one.interval), "ms": one.ms, "ok": one.ok, "at_s": start_s})
        });
        let unmeasured = Interval::ALL
            .into_iter()
            .filter(|&interval| all(interval).next().is_none());
        return output.json_line(&json!({
            "schema": SCHEMA,
            "source": source,
            "verdict": report.verdict,
            "panel": panel.compatible,
            "intervals": intervals.collect::<Vec<_>>(),
            "not_measured": unmeasured.map(|interval| format!("{interval:?}")).collect::<Vec<_>>(),
            "findings": report.findings,
        }));
    }

    output.headline(
        source,
        report.verdict,
        &format!("the power sequence of the {}", panel.name),
    )?;
    waveform(output, capture, report)?;
    let mut rows = vec![["", "", "measured", "limit", ""].map(String::from)];
    rows.extend(Interval::ALL.map(|interval| {
        let lengths = || all(interval).map(|one| one.ms);
        let measured = match (
            lengths().reduce(f64::min).map(figure),
            lengths().reduce(f64::max).map(figure),
        ) {
            (Some(least), Some(most)) if least != most => format!("{least} to {most} ms"),
            (Some(only), _) => format!("{only} ms"),
            _ => "not measured".into(),
        };
        let result = match (
            all(interval).count(),
            all(interval).filter(|one| !one.ok).count(),
        ) {
            (0, _) => String::new(),
            (count, 0) => format!("ok ({count})"),
            (count, broken) => format!("BROKEN ({broken} of {count})"),
        };
        [
            format!("{interval:?}"),
            interval.meaning().into(),
            measured,
            range(panel.power.limit_us(interval), Milli, "ms"),
            result,
        ]
    }));
    output.table(&rows)?;
    output.findings(&report.findings)
}

fn waveform(output: &mut Output, capture: &Capture, report: &Report) -> io::Result<()> {
    const STEP: usize = 4;
    let window = Window::new(capture, report);
    writeln!(output)?;
    for (signal, name) in Signal::ALL.into_iter().zip(NAMES) {
        let mut is_on = window.starts_on[signal as usize];
        let (mut upper, mut lower) = (String::new(), String::new());
        for edge in window.edges.iter().map(Some).chain([None]) {
            let level = |is_on| if is_on { ('─', ' ') } else { (' ', '─') };
            let turn = match edge.filter(|edge| edge.signal == signal) {
                Some(edge) if edge.on => ('┌', '┘'),
                Some(_) => ('┐', '└'),
                None => level(is_on),
            };
            for (above, below) in std::iter::repeat_n(level(is_on), STEP).chain([turn]) {
                upper.push(above);
                lower.push(below);
            }
            is_on ^= turn != level(is_on);
        }
        writeln!(
            output,
            "  {:10}{}\n  {name:10}{}",
            "",
            upper.trim_end(),
            lower.trim_end()
        )?;
    }
    let mut labels = " ".repeat(STEP + 1);
    for gap in 0..window.edges.len() {
        let mut spanning = window
            .measurements
            .iter()
            .filter(|one| one.edges == (gap, gap + 1));
        labels += &match spanning.next() {
            Some(one) if one.ok => format!(" {:?}  ", one.interval),
            Some(one) => output.paint(
                AnsiColor::Red.on_default().bold(),
                format!(" {:?}! ", one.interval),
            ),
            None => " ".repeat(STEP + 1),
        };
    }
    writeln!(
        output,
        "  {:10}{}\n  {:10}({})\n",
        "",
        labels.trim_end(),
        "",
        window.caption(capture)
    )
}
