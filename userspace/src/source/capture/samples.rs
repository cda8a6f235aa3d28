// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The samples of a CSV. One pass finds each column's levels, and a second its edges.

use super::{
    analogue::{Histogram, Ramps},
    bad_capture,
    line::Line,
    sheet::{quantity, Clock, Layout},
    Capture, Probe, Signal, Track,
};
use anyhow::Result;
use csv::ByteRecord;
use std::io::{self, Read};

/// Between this and a logic high, for a signal that never switches.
const STEADY_THRESHOLD_V: f64 = 0.8;

/// Calls `sample` with the time, the signal's number and the value, and returns the number of rows
/// and their span.
fn each_sample(
    layout: &Layout,
    input: impl Read,
    mut sample: impl FnMut(f64, usize, f64),
) -> Result<(u64, (f64, f64))> {
    let (mut records, mut record) = (layout.records(input), ByteRecord::new());
    for _ in 0..layout.header_rows {
        records.read_byte_record(&mut record)?;
    }
    let (mut rows, mut span_s) = (0, (0.0, 0.0));
    while records.read_byte_record(&mut record)? {
        let line = record.position().map_or(0, csv::Position::line);
        let number =
            |index: usize, unit: f64| match record.get(index).unwrap_or_default().trim_ascii() {
                // Some scopes write a sample beyond their range as infinity.
                cell if cell.is_empty() || cell.ends_with("∞".as_bytes()) => Ok(None),
                cell => quantity(cell, unit).map(Some).ok_or_else(|| {
                    bad_capture(
                        format!(
                            "line {line}: {:?} is not a number",
                            String::from_utf8_lossy(cell)
                        ),
                        "mend or remove that line",
                    )
                }),
            };
        let at_s = match layout.clock {
            Clock::Column {
                index,
                origin_s,
                unit_s,
            } => number(index, unit_s)?.map(|time_s| origin_s + time_s),
            Clock::Rate { period_s } => Some(rows as f64 * period_s),
        };
        let Some(at_s) = at_s else {
            continue;
        };
        if rows > 0 && at_s < span_s.1 {
            Err(bad_capture(
                format!("line {line}: the time goes backwards"),
                "export one capture, in the order of time",
            ))?;
        }
        span_s = (if rows == 0 { at_s } else { span_s.0 }, at_s);
        rows += 1;
        for (signal, &column) in layout.columns.iter().enumerate() {
            number(column, 1.0)?
                .into_iter()
                .for_each(|value| sample(at_s, signal, value));
        }
    }
    Ok((rows, span_s))
}

struct Channel {
    signal: Signal,
    active_low: bool,
    levels: (f64, f64),
    is_digital: bool,
    sample_s: f64,
    line: Line,
    ramps: Option<Ramps>,
}

impl Channel {
    fn add(&mut self, at_s: f64, value: f64) {
        let (low, high) = self.levels;
        if low == high {
            self.line
                .set(at_s, (high > STEADY_THRESHOLD_V) != self.active_low);
        } else if self.signal == Signal::Vdd && !self.is_digital && !self.active_low {
            self.ramps
                .get_or_insert_with(|| Ramps::new(self.levels, self.sample_s, (at_s, value)))
                .add((at_s, value));
        } else {
            // Hysteresis: between 30% and 70% the line keeps its level.
            let fraction = (value - low) / (high - low);
            if self.line.level().is_none() || !(0.3..=0.7).contains(&fraction) {
                self.line.set(at_s, (fraction > 0.5) != self.active_low);
            }
        }
    }

    fn finish(self, span_s: (f64, f64)) -> Track {
        let glitch_s = if self.is_digital {
            0.0
        } else {
            2.5 * self.sample_s
        };
        self.ramps.map_or_else(
            || self.line.finish(self.signal, glitch_s, span_s),
            Ramps::finish,
        )
    }
}

pub fn read<R: Read>(
    layout: &Layout,
    open: impl Fn() -> io::Result<R>,
    probes: &[Probe; 3],
) -> Result<Capture> {
    let mut histograms = Signal::ALL.map(|_| Histogram::new());
    let (rows, span_s) = each_sample(layout, open()?, |_, signal, value| {
        histograms[signal].add(value)
    })?;
    if let Some(empty) = histograms.iter().position(Histogram::is_empty) {
        Err(bad_capture(
            format!("the column {:?} has no values", probes[empty].name),
            "export that channel too",
        ))?;
    }
    let mut channels = Signal::ALL.map(|signal| Channel {
        signal,
        active_low: probes[signal as usize].active_low,
        levels: histograms[signal as usize]
            .levels(signal)
            .unwrap_or_default(),
        is_digital: histograms[signal as usize].is_digital(),
        sample_s: (span_s.1 - span_s.0) / rows as f64,
        line: Line::default(),
        ramps: None,
    });
    each_sample(layout, open()?, |at_s, signal, value| {
        channels[signal].add(at_s, value)
    })?;
    let tracks = channels.map(|channel| channel.finish(span_s));
    Ok(Capture {
        skipped_row: layout.doubtful_row.clone(),
        ..Capture::of(tracks, span_s.0, span_s.1)
    })
}
