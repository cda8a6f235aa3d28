// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A logic analyser's value change dump.

use super::{bad_capture, line::Line, no_such_signal, Capture, Probe, Signal};
use anyhow::Result;
use std::io::{self, BufRead};
use vcd::{Command, IdCode, Parser, ScopeItem, Value};

/// Each one-bit variable by its own name and by its full one.
fn wires(items: &[ScopeItem], scope: &str, found: &mut Vec<(String, String, IdCode)>) {
    for item in items {
        match item {
            ScopeItem::Scope(inner) => wires(
                &inner.items,
                &format!("{scope}{}.", inner.identifier),
                found,
            ),
            ScopeItem::Var(var) if var.size == 1 => {
                let name = format!(
                    "{}{}",
                    var.reference,
                    var.index.map(|index| index.to_string()).unwrap_or_default()
                );
                found.push((name.clone(), format!("{scope}{name}"), var.code));
            }
            _ => {}
        }
    }
}

pub fn read(input: impl BufRead, probes: &[Probe; 3]) -> Result<Capture> {
    let damaged = |error: io::Error| {
        bad_capture(
            format!("the VCD is damaged: {error}"),
            "export it again, with no space in a signal's name",
        )
    };
    let mut parser = Parser::new(input);
    let header = parser.parse_header().map_err(damaged)?;
    let (count, unit) = header.timescale.ok_or_else(|| {
        bad_capture(
            "the VCD has no $timescale",
            "add one, such as $timescale 1 us $end",
        )
    })?;
    let mut all = Vec::new();
    wires(&header.items, "", &mut all);
    let mut codes = Vec::new();
    for probe in probes {
        let named: Vec<_> = all
            .iter()
            .filter(|(name, path, _)| {
                [name, path]
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(&probe.name))
            })
            .collect();
        codes.push(match named[..] {
            [] => Err(no_such_signal(probe, all.iter().map(|wire| wire.0.clone())))?,
            [first, ..] if named.iter().all(|wire| wire.2 == first.2) => first.2,
            _ => Err(no_such_signal(
                probe,
                named.iter().map(|wire| wire.1.clone()),
            ))?,
        });
    }

    let (mut lines, mut start_s, mut now_s) = (Signal::ALL.map(|_| Line::default()), None, 0.0);
    for command in parser {
        let (code, value) = match command.map_err(damaged)? {
            Command::Timestamp(ticks) => {
                now_s = ticks as f64 * f64::from(count) / unit.divisor() as f64;
                continue;
            }
            Command::ChangeScalar(code, value) => (code, Some(value)),
            Command::ChangeVector(code, bits) => (code, bits.iter().last()),
            _ => continue,
        };
        start_s.get_or_insert(now_s);
        for signal in (0..3).filter(|&signal| codes[signal] == code) {
            let active = if probes[signal].active_low {
                Value::V0
            } else {
                Value::V1
            };
            // An unknown level changes nothing, and a floating line drives nothing.
            if value != Some(Value::X) {
                lines[signal].set(now_s, value == Some(active));
            }
        }
    }
    let span_s = (start_s.unwrap_or(0.0), now_s);
    let tracks = Signal::ALL
        .map(|signal| std::mem::take(&mut lines[signal as usize]).finish(signal, 0.0, span_s));
    Ok(Capture::of(tracks, span_s.0, span_s.1))
}
