// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Reduces a recording of the three power signals to their edges, in little memory.

mod analogue;
mod ftrace;
mod line;
pub mod record;
mod samples;
mod sheet;
mod vcd;

use super::file;
use crate::finding::Finding;
use anyhow::Result;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek},
    path::Path,
};

/// A pipe is copied to a temporary file, because a CSV is read twice.
const MAX_PIPED_GIB: u64 = 1;
const MAX_LINE_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signal {
    Vdd,
    Lvds,
    Backlight,
}

impl Signal {
    pub const ALL: [Self; 3] = [Self::Vdd, Self::Lvds, Self::Backlight];
}

/// Where a signal is in a capture.
#[derive(Clone, Debug)]
pub struct Probe {
    pub name: String,
    pub active_low: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub signal: Signal,
    pub on: bool,
    /// A ramp's two crossings, of 10% and 90%. Any other edge begins as it ends.
    pub begins_s: f64,
    pub ends_s: f64,
    /// Both crossings were seen.
    pub is_ramp: bool,
}

impl Edge {
    fn step(signal: Signal, on: bool, at_s: f64) -> Self {
        Self {
            signal,
            on,
            begins_s: at_s,
            ends_s: at_s,
            is_ramp: false,
        }
    }

    /// When the signal becomes valid, or stops being so.
    pub fn at_s(&self) -> f64 {
        if self.on {
            self.ends_s
        } else {
            self.begins_s
        }
    }
}

/// One signal's part of a capture.
#[derive(Default)]
struct Track {
    starts_on: bool,
    edges: Vec<Edge>,
    toggles: bool,
}

pub struct Capture {
    /// By `Signal`.
    pub starts_on: [bool; 3],
    /// The signal was read as a clock or as PWM.
    pub toggles: [bool; 3],
    /// In order. Edges at one instant are in the order that the datasheet wants.
    pub edges: Vec<Edge>,
    pub start_s: f64,
    pub end_s: f64,
    /// A row of a CSV that was taken for a heading, though it has levels.
    pub skipped_row: Option<String>,
}

impl Capture {
    fn of(tracks: [Track; 3], start_s: f64, end_s: f64) -> Self {
        let (starts_on, toggles) = (
            tracks.each_ref().map(|track| track.starts_on),
            tracks.each_ref().map(|track| track.toggles),
        );
        let mut edges: Vec<_> = tracks.into_iter().flat_map(|track| track.edges).collect();
        let rank = |edge: &Edge| {
            if edge.on {
                edge.signal as i8
            } else {
                -1 - edge.signal as i8
            }
        };
        edges.sort_by(|a, b| a.at_s().total_cmp(&b.at_s()).then(rank(a).cmp(&rank(b))));
        Self {
            starts_on,
            toggles,
            edges,
            start_s,
            end_s,
            skipped_row: None,
        }
    }
}

/// Reads an ftrace capture, a VCD or a CSV, telling them apart by what they hold.
pub fn read(path: &Path, probes: &[Probe; 3]) -> Result<Capture> {
    let file = seekable(path)?;
    let text = || -> io::Result<_> {
        (&file).rewind()?;
        let decoded = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(&file);
        Ok(BufReader::with_capacity(MAX_LINE_BYTES, decoded))
    };
    let mut head = Vec::new();
    text()?.take(MAX_LINE_BYTES as u64).read_to_end(&mut head)?;
    let head = String::from_utf8_lossy(&head);
    if head.contains("$var") || head.contains("$enddefinitions") {
        vcd::read(text()?, probes)
    } else if ftrace::is_ftrace(&head) {
        ftrace::read(text()?, probes)
    } else {
        samples::read(&sheet::Layout::detect(&head, probes)?, text, probes)
    }
}

fn seekable(path: &Path) -> Result<File> {
    if path != Path::new("-") && path.is_file() {
        return Ok(File::open(path).map_err(file::unreadable)?);
    }
    let mut input = BufReader::new(file::open(path)?);
    let mut copy = tempfile::tempfile()?;
    let first = input.fill_buf().map_err(file::unreadable)?;
    if first.starts_with(&[0; 4])
        || io::copy(&mut input.take(MAX_PIPED_GIB << 30), &mut copy)? == MAX_PIPED_GIB << 30
    {
        let message =
            format!("the input is endless, or over the limit of {MAX_PIPED_GIB} GiB for a pipe");
        Err(Finding::error("too-large", message)
            .advise("save the capture to a file, which may be of any size"))?;
    }
    Ok(copy)
}

fn no_such_signal(probe: &Probe, names: impl IntoIterator<Item = String>) -> Finding {
    let names: Vec<_> = names.into_iter().collect();
    let advice = match names.is_empty() {
        true => "it has no signal at all; record the display going off and on".into(),
        false => format!("it has {}", names.join(", ")),
    };
    Finding::error(
        "no-such-signal",
        format!("the capture has no signal {:?}", probe.name),
    )
    .advise(advice)
}

fn bad_capture(message: impl Into<String>, advice: &str) -> Finding {
    Finding::error("bad-capture", message).advise(advice)
}
