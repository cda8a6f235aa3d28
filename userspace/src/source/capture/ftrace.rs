// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The kernel's trace of GPIOs, regulators and the SMBus backlight.

use super::{bad_capture, no_such_signal, Capture, Edge, Probe, Signal, Track};
use anyhow::Result;
use panel_model::smbus;
use std::{collections::BTreeSet, io::BufRead};

/// The events that a recording needs.
pub const EVENTS: [&str; 5] = [
    "gpio/gpio_value",
    "regulator/regulator_enable_delay",
    "regulator/regulator_enable_complete",
    "regulator/regulator_disable_complete",
    "smbus/smbus_write",
];

/// The signal name of the SMBus backlight's lamp bit.
const LAMP: &str = "smbus";

pub fn is_ftrace(head: &str) -> bool {
    ["# tracer:", " gpio_value:", " regulator_enable"]
        .iter()
        .any(|mark| head.contains(mark))
}

enum Event<'a> {
    Set(&'a str, bool),
    /// The write before this one only claimed the line.
    MadeOutput(&'a str),
}

/// The time of a line of the trace file, of trace-cmd's report or of the console, and what follows.
fn timed(line: &str) -> Option<(f64, Vec<&str>)> {
    let words: Vec<_> = line.split_whitespace().collect();
    let time = |word: &str| {
        word.strip_suffix([':', ']'])
            .filter(|word| word.contains('.'))?
            .trim_start_matches('[')
            .parse::<f64>()
            .ok()
    };
    let at = words
        .iter()
        .position(|word| time(word).is_some_and(f64::is_finite))?;
    Some((time(words[at])?, words[at + 1..].to_vec()))
}

fn event<'a>(words: &[&'a str]) -> Option<Event<'a>> {
    let regulator = |name: &'a str, on| Some(Event::Set(name.strip_prefix("name=")?, on));
    match *words {
        ["gpio_value:", line, "set", level] => Some(Event::Set(line, level != "0")),
        ["gpio_direction:", line, "out", ..] => Some(Event::MadeOutput(line)),
        // The first comes as the switch closes. The second is all that some captures have.
        ["regulator_enable_delay:" | "regulator_enable_complete:", name, ..] => {
            regulator(name, true)
        }
        ["regulator_disable_complete:", name, ..] => regulator(name, false),
        ["smbus_write:", _, address, _, register, "BYTE_DATA", _, value] => {
            let hex = |field: &str| {
                u16::from_str_radix(field.rsplit('=').next()?.trim_matches(['[', ']']), 16).ok()
            };
            let is_lamp =
                hex(address)? == smbus::ADDRESS && hex(register)? == u16::from(smbus::CONTROL);
            is_lamp.then_some(Event::Set(
                LAMP,
                hex(value)? & u16::from(smbus::LAMP_ON) != 0,
            ))
        }
        _ => None,
    }
}

pub fn read(input: impl BufRead, probes: &[Probe; 3]) -> Result<Capture> {
    let mut writes: [Vec<Edge>; 3] = Default::default();
    let (mut names, mut is_claimed, mut span_s) = (BTreeSet::new(), [false; 3], None);
    let lines = input.split(b'\n').flat_map(|chunk| match chunk {
        Ok(chunk) => String::from_utf8_lossy(&chunk)
            .split('\r')
            .map(|line| Ok(line.to_string()))
            .collect(),
        Err(error) => vec![Err(error)],
    });
    for line in lines {
        let line = line?;
        if line.contains("[LOST ") {
            Err(bad_capture(
                "the kernel lost events during this trace",
                "enable fewer events, or raise buffer_size_kb",
            ))?;
        }
        let Some((at_s, words)) = timed(&line) else {
            continue;
        };
        span_s = Some((span_s.map_or(at_s, |(start_s, _)| start_s), at_s));
        let Some(event) = event(&words) else {
            continue;
        };
        for (signal, probe) in Signal::ALL.into_iter().zip(probes) {
            let writes = &mut writes[signal as usize];
            match event {
                // The event is cut into words, so a regulator's name ends at its first space.
                Event::Set(name, high) if probe.name.split(' ').next() == Some(name) => {
                    let on = high != probe.active_low;
                    writes.extend(
                        writes
                            .last()
                            .is_none_or(|last| last.on != on)
                            .then_some(Edge::step(signal, on, at_s)),
                    );
                }
                Event::Set(name, _) => drop(names.insert(name.to_string())),
                Event::MadeOutput(name) => {
                    is_claimed[signal as usize] |= name == probe.name
                        && matches!(writes[..], [only] if at_s - only.ends_s < 1e-3);
                }
            }
        }
    }
    if let Some(absent) = writes.iter().position(Vec::is_empty) {
        Err(no_such_signal(&probes[absent], names))?;
    }

    // A first write is an edge, unless it only sets the level of a panel that was off anyway.
    let was_off = writes[0][0].on != is_claimed[0];
    let tracks = Signal::ALL.map(|signal| {
        let mut edges = std::mem::take(&mut writes[signal as usize]);
        let is_level = is_claimed[signal as usize] || (was_off && !edges[0].on);
        let starts_on = if is_level {
            edges.remove(0).on
        } else {
            !edges[0].on
        };
        Track {
            starts_on,
            edges,
            toggles: false,
        }
    });
    let (start_s, end_s) = span_s.unwrap_or_default();
    Ok(Capture::of(tracks, start_s, end_s))
}
