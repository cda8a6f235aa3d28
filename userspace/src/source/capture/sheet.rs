// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The layout of a CSV, as scopes, logic analysers and spreadsheets write it.

use super::{bad_capture, no_such_signal, Probe};
use crate::finding::Finding;
use csv::{ByteRecord, ReaderBuilder};

/// Around a heading's unit. The wide ones come of East Asian input methods.
const BRACKETS: [char; 6] = ['(', ')', '[', ']', '（', '）'];

pub enum Clock {
    /// A column, and its origin and unit in seconds.
    Column {
        index: usize,
        origin_s: f64,
        unit_s: f64,
    },
    /// No column: one row for each sample.
    Rate { period_s: f64 },
}

pub struct Layout {
    delimiter: u8,
    /// The records before the samples.
    pub header_rows: usize,
    /// The last of those, if it may as well be a damaged first sample.
    pub doubtful_row: Option<String>,
    pub clock: Clock,
    pub columns: [usize; 3],
}

fn reader(delimiter: u8) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true);
    builder
}

/// A number with a decimal point or comma, and perhaps a unit. `bare_unit` scales one without.
pub fn quantity(cell: &[u8], bare_unit: f64) -> Option<f64> {
    let text = std::str::from_utf8(cell.trim_ascii()).ok()?;
    if let Ok(value) = text.parse::<f64>() {
        return value.is_finite().then_some(value * bare_unit);
    }
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c.is_whitespace());
    let value: f64 = digits
        .replace(',', ".")
        .replace('\u{2212}', "-")
        .parse()
        .ok()?;
    let unit = text[digits.len()..].trim();
    Some(
        value
            * if unit.is_empty() {
                bare_unit
            } else {
                scale(unit)?
            },
    )
    .filter(|value| value.is_finite())
}

fn scale(unit: &str) -> Option<f64> {
    Some(
        match unit
            .to_lowercase()
            .trim_end_matches("econds")
            .trim_end_matches("econd")
            .trim_end_matches("ec")
        {
            "s" | "v" => 1.0,
            "ms" | "mv" | "millis" => 1e-3,
            // The last is a micro sign in a legacy code page.
            "us" | "µs" | "μs" | "micros" | "\u{fffd}s" => 1e-6,
            "ns" | "nanos" => 1e-9,
            "ps" => 1e-12,
            _ => return None,
        },
    )
}

/// A heading without its unit: `Channel 1 (V)` is `Channel 1`.
fn bare(heading: &str) -> &str {
    // sigrok names its channels in a comment.
    let heading = heading
        .strip_prefix("; Channels")
        .and_then(|rest| rest.split_once(':'))
        .map_or(heading, |(_, name)| name);
    heading.split(BRACKETS).next().unwrap_or(heading).trim()
}

impl Layout {
    pub fn records<R: std::io::Read>(&self, input: R) -> csv::Reader<R> {
        reader(self.delimiter).from_reader(input)
    }

    pub fn detect(head: &str, probes: &[Probe; 3]) -> Result<Self, Finding> {
        let is_sample = |record: &ByteRecord| {
            let is_number = |cell: &&[u8]| quantity(cell, 1.0).is_some();
            record.get(0).filter(is_number).is_some()
                && record.iter().filter(is_number).count() >= 3
        };
        // A comma is tried last, because it may be the decimal sign.
        let found = b";\t|, ".iter().find_map(|&delimiter| {
            let records: Vec<_> = reader(delimiter)
                .from_reader(head.as_bytes())
                .into_byte_records()
                .flatten()
                .collect();
            let header = &records[..records.iter().position(is_sample)?];
            let text = |record: &ByteRecord| {
                record
                    .iter()
                    .map(|cell| String::from_utf8_lossy(cell).trim().to_string())
                    .collect()
            };
            Some((
                delimiter,
                header.iter().map(text).collect::<Vec<Vec<String>>>(),
            ))
        });
        let Some((delimiter, header)) = found else {
            return Err(bad_capture(
                "this is no ftrace capture, VCD or CSV of samples",
                "export the three signals in one of those forms, with the time as a number and \
                 not a date",
            ));
        };

        let column = |row: &[String], probe: &Probe| {
            row.iter().position(|cell| {
                [cell, bare(cell)]
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(&probe.name))
            })
        };
        let widest = header
            .iter()
            .map(|row| row.iter().filter(|cell| !cell.is_empty()).count())
            .max()
            .unwrap_or(0);
        // Title rows may name the channels too, so the names are the last row that has most of them.
        let score =
            |row: &Vec<String>| probes.iter().filter_map(|probe| column(row, probe)).count();
        let best = (0..header.len())
            .filter(|&row| score(&header[row]) > 0)
            .max_by_key(|&row| score(&header[row]));
        let Some(names_row) =
            best.or_else(|| header.iter().position(|row| row.len() >= widest.max(3)))
        else {
            return Err(bad_capture(
                "the CSV has no row of column names",
                "add one, such as time,vdd,lvds,backlight",
            ));
        };
        let names = &header[names_row];
        let mut columns = [0; 3];
        for (index, probe) in columns.iter_mut().zip(probes) {
            *index = column(names, probe).ok_or_else(|| {
                no_such_signal(probe, names.iter().filter(|name| !name.is_empty()).cloned())
            })?;
        }
        let has_levels = |row: &&Vec<String>| {
            let mut cells = columns.iter().filter_map(|&index| row.get(index));
            cells.any(|cell| quantity(cell.as_bytes(), 1.0).is_some())
        };
        let doubtful_row = header[names_row + 1..].last().filter(has_levels);
        Ok(Self {
            doubtful_row: doubtful_row.map(|row| row.join(" ")),
            delimiter,
            header_rows: header.len(),
            clock: clock(head, &header[names_row..], &columns)?,
            columns,
        })
    }
}

/// `rows` are the names, and whatever follows them before the samples.
fn clock(head: &str, rows: &[Vec<String>], signals: &[usize; 3]) -> Result<Clock, Finding> {
    let find = |prefixes: &[&str]| {
        rows[0].iter().position(|name| {
            prefixes
                .iter()
                .any(|prefix| name.to_lowercase().starts_with(prefix))
        })
    };
    let named = find(&[
        "time",
        "zeit",
        "temps",
        "second",
        "millisecond",
        "microsecond",
        "nanosecond",
    ]);
    if let Some(rate_hz) = sample_rate_hz(head).filter(|_| named.is_none() && signals.contains(&0))
    {
        return Ok(Clock::Rate {
            period_s: 1.0 / rate_hz,
        });
    }
    let index = named.unwrap_or(0);
    if signals.contains(&index) {
        return Err(bad_capture(
            "the CSV has no time column",
            "export it with the time, as the first column",
        ));
    }
    // Rigol counts samples, and gives their start and spacing once.
    let setting = |name| quantity(rows.get(1)?.get(find(&[name])?)?.as_bytes(), 1.0);
    if let Some((origin_s, unit_s)) = setting("start").zip(setting("increment")) {
        return Ok(Clock::Column {
            index,
            origin_s,
            unit_s,
        });
    }
    let words = rows
        .iter()
        .filter_map(|row| row.get(index))
        .flat_map(|cell| cell.split(|c| BRACKETS.contains(&c) || matches!(c, '_' | '/' | ' ')));
    Ok(Clock::Column {
        index,
        origin_s: 0.0,
        unit_s: words.filter_map(scale).next().unwrap_or(1.0),
    })
}

/// From sigrok's `; Samplerate: 1 MHz`.
fn sample_rate_hz(head: &str) -> Option<f64> {
    let mut words = head.split_once("Samplerate:")?.1.split_whitespace();
    let figure: f64 = words.next()?.parse().ok()?;
    let unit = ["Hz", "kHz", "MHz", "GHz"]
        .iter()
        .position(|&unit| words.clone().next() == Some(unit))?;
    Some(figure * 1000f64.powi(unit as i32)).filter(|&rate_hz| rate_hz > 0.0)
}
