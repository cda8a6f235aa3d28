// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Measures T1 to T7 between a capture's edges.

use crate::{
    finding::Finding,
    source::capture::{Edge, Signal},
};
use panel_model::{
    limit::{Bound, Milli},
    panel::Panel,
    power::Interval,
};

/// One occurrence. It is negative if its edges came the wrong way round.
#[derive(Clone, Copy)]
pub struct Measurement {
    pub interval: Interval,
    pub ms: f64,
    pub ok: bool,
    /// The indices of its two edges, the earlier first.
    pub edges: (usize, usize),
}

/// The intervals between two signals: from this edge to that one, both on or both off.
const BETWEEN: [(Interval, Signal, Signal, bool); 4] = [
    (Interval::T2, Signal::Vdd, Signal::Lvds, true),
    (Interval::T5, Signal::Lvds, Signal::Backlight, true),
    (Interval::T6, Signal::Backlight, Signal::Lvds, false),
    (Interval::T3, Signal::Lvds, Signal::Vdd, false),
];

pub fn measure(edges: &[Edge], panel: &Panel) -> Vec<Measurement> {
    let mut measurements = Vec::new();
    let mut add = |interval, seconds: f64, edges| {
        let us = (seconds * 1e6).round();
        let ok = us >= 0.0
            && panel
                .power
                .limit_us(interval)
                .broken_by(us as u32)
                .is_none();
        measurements.push(Measurement {
            interval,
            // Adding zero turns -0 into 0.
            ms: us / 1000.0 + 0.0,
            ok,
            edges,
        });
    };
    let mut latest: [Option<usize>; 3] = [None; 3];
    for (index, edge) in edges.iter().enumerate() {
        let previous = latest[edge.signal as usize].replace(index);
        if let Some(fall) = previous.filter(|_| edge.signal == Signal::Vdd && edge.on) {
            add(
                Interval::T4,
                edge.begins_s - edges[fall].ends_s,
                (fall, index),
            );
        }
        if edge.is_ramp {
            add(
                if edge.on { Interval::T1 } else { Interval::T7 },
                edge.ends_s - edge.begins_s,
                (index, index),
            );
        }
        for (interval, from, to, _) in BETWEEN.into_iter().filter(|rule| rule.3 == edge.on) {
            let (other, sign) = match edge.signal {
                signal if signal == to => (from, 1.0),
                signal if signal == from => (to, -1.0),
                _ => continue,
            };
            // The other edge belongs to this cycle only if this signal has not moved since.
            if let Some(partner) = latest[other as usize]
                .filter(|&partner| edges[partner].on == edge.on && Some(partner) > previous)
            {
                add(
                    interval,
                    sign * (edge.at_s() - edges[partner].at_s()),
                    (partner, index),
                );
            }
        }
    }
    measurements
}

pub fn breach(interval: Interval, measurements: &[Measurement], panel: &Panel) -> Option<Finding> {
    let broken: Vec<_> = measurements
        .iter()
        .filter(|one| one.interval == interval && !one.ok)
        .collect();
    let ms = broken.first()?.ms;
    let limit = match panel
        .power
        .limit_us(interval)
        .broken_by((ms * 1000.0).round() as u32)
    {
        Some(Bound::Max(us)) => format!("above the {} ms maximum", Milli(us)),
        Some(Bound::Min(us)) => format!("below the {} ms minimum", Milli(us)),
        None => "so its edges are the wrong way round".into(),
    };
    let (code, advice) = match interval {
        Interval::T1 => (
            "t1-out-of-range",
            "change the soft start of the VDD switch; a slow rise leaves the panel blank at times",
        ),
        Interval::T2 => (
            "t2-out-of-range",
            "start the signal just after VDD: look for a slow bridge, or a supply that is on too \
             early",
        ),
        Interval::T3 => (
            "t3-out-of-range",
            "cut VDD as soon as the signal stops; panel-simple's autosuspend does not, panel_spwg \
             does",
        ),
        Interval::T4 => (
            "t4-out-of-range",
            "keep VDD off for longer, as panel_spwg does, and see that it drains",
        ),
        Interval::T5 => (
            "t5-out-of-range",
            "light the backlight later, as panel_spwg does; panel-lvds has no delays",
        ),
        Interval::T6 => (
            "t6-out-of-range",
            "darken the backlight earlier, as panel_spwg does; panel-lvds has no delays",
        ),
        Interval::T7 => (
            "t7-out-of-range",
            "use a VDD switch that discharges its output, or add a bleed resistor",
        ),
    };
    let advice = match (
        interval,
        panel
            .power
            .limit_us(interval)
            .broken_by((ms * 1000.0).round() as u32),
    ) {
        (Interval::T2, Some(Bound::Min(_))) => {
            "start the signal later after VDD, as power-on-delay-ms makes panel_spwg do"
        }
        (Interval::T3, Some(Bound::Min(_))) => {
            "cut VDD later after the signal, as power-off-delay-ms makes panel_spwg do"
        }
        (Interval::T4 | Interval::T5 | Interval::T6, Some(Bound::Max(_))) => "shorten that wait",
        _ => advice,
    };
    let times = if broken.len() > 1 {
        format!(" ({} times)", broken.len())
    } else {
        String::new()
    };
    Some(
        Finding::error(
            code,
            format!(
                "{interval:?}, {}, is {ms} ms, {limit}{times}",
                interval.meaning()
            ),
        )
        .advise(advice),
    )
}
