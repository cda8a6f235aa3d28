// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A capture's edges against T1 to T7, and against the order that they imply.

use crate::{
    finding::{Finding, Verdict},
    source::capture::{Capture, Edge, Signal},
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

pub struct Report {
    pub verdict: Verdict,
    pub measurements: Vec<Measurement>,
    pub findings: Vec<Finding>,
    /// The edges that began a wrong order.
    pub out_of_order: Vec<usize>,
}

/// The intervals between two signals: from this edge to that one, both on or both off.
const BETWEEN: [(Interval, Signal, Signal, bool); 4] = [
    (Interval::T2, Signal::Vdd, Signal::Lvds, true),
    (Interval::T5, Signal::Lvds, Signal::Backlight, true),
    (Interval::T6, Signal::Backlight, Signal::Lvds, false),
    (Interval::T3, Signal::Lvds, Signal::Vdd, false),
];

pub fn check(capture: &Capture, panel: &Panel) -> Result<Report, Finding> {
    let measurements = measure(&capture.edges, panel);
    let mut findings: Vec<_> = Interval::ALL
        .into_iter()
        .filter_map(|interval| breach(interval, &measurements, panel))
        .collect();
    let (disorder, out_of_order) = wrong_order(capture, panel);
    findings.extend(disorder);
    if measurements.is_empty() && findings.is_empty() {
        return Err(
            Finding::error("no-interval", "the capture has no complete interval")
                .advise("record the display going off and on, and check the three signals' names"),
        );
    }
    for (signal, name) in Signal::ALL
        .into_iter()
        .zip(["VDD", "the LVDS signal", "the backlight"])
    {
        let is_ever_on = capture.starts_on[signal as usize]
            || capture.edges.iter().any(|edge| edge.signal == signal);
        findings.extend((!is_ever_on).then(|| {
            Finding::warning(
                "never-on",
                format!("{name} never comes on, which would explain a dark panel"),
            )
            .advise("check the probe and the pin, and look in dmesg")
        }));
    }
    for (signal, what) in [
        (Signal::Lvds, "the LVDS signal was read as a clock"),
        (Signal::Backlight, "the backlight was read as PWM"),
    ] {
        findings.extend(
            capture.toggles[signal as usize]
                .then(|| Finding::note("toggling", format!("{what}: on while it toggles"))),
        );
    }
    Ok(Report {
        verdict: Verdict::conclude(&mut findings, true),
        measurements,
        findings,
        out_of_order,
    })
}

fn measure(edges: &[Edge], panel: &Panel) -> Vec<Measurement> {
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

fn breach(interval: Interval, measurements: &[Measurement], panel: &Panel) -> Option<Finding> {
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
        Interval::T1 => ("t1-out-of-range", "change the soft start of the VDD switch; a slow rise leaves the panel blank at times"),
        Interval::T2 => ("t2-out-of-range", "start the signal just after VDD: look for a slow bridge, or a supply that is on too early"),
        Interval::T3 => ("t3-out-of-range", "cut VDD as soon as the signal stops; panel-simple's autosuspend does not, panel_spwg does"),
        Interval::T4 => ("t4-out-of-range", "keep VDD off for longer, as panel_spwg does, and see that it drains"),
        Interval::T5 => ("t5-out-of-range", "light the backlight later, as panel_spwg does; panel-lvds has no delays"),
        Interval::T6 => ("t6-out-of-range", "darken the backlight earlier, as panel_spwg does; panel-lvds has no delays"),
        Interval::T7 => ("t7-out-of-range", "use a VDD switch that discharges its output, or add a bleed resistor"),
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

/// Stretches in which one signal is on and another, which it needs, is off.
fn wrong_order(capture: &Capture, panel: &Panel) -> (Vec<Finding>, Vec<usize>) {
    let idle_limit_s = panel
        .power
        .t3_us
        .max
        .map_or(f64::INFINITY, |us| f64::from(us) / 1e6);
    let rules = [
        (
            Signal::Backlight,
            Signal::Lvds,
            0.0,
            "backlight-without-signal",
            "the backlight is on with no signal",
            "at boot, pull its enable pin low until the kernel owns it",
        ),
        (
            Signal::Lvds,
            Signal::Vdd,
            0.0,
            "signal-without-vdd",
            "the signal runs with no VDD",
            "gate the transmitter with powerdown-gpios: the signal feeds an unpowered panel",
        ),
        (
            Signal::Vdd,
            Signal::Lvds,
            idle_limit_s,
            "vdd-without-signal",
            "VDD is left on with no signal",
            "see that the encoder starts, and that the supply is switched off with it",
        ),
    ];
    let (mut findings, mut culprits) = (Vec::new(), Vec::new());
    for (on, off, allowed_s, code, what, advice) in rules {
        let mut levels = capture.starts_on;
        let holds = |levels: &[bool; 3]| levels[on as usize] && !levels[off as usize];
        let mut began = holds(&levels).then_some(None);
        let mut stretches = Vec::new();
        for (index, edge) in capture.edges.iter().enumerate() {
            levels[edge.signal as usize] = edge.on;
            if holds(&levels) {
                began.get_or_insert(Some(index));
            } else if let Some(first) = began.take() {
                // From one signal's edge to the other's, VDD's wait is T2 or T3, and is judged as that.
                let is_interval = on == Signal::Vdd
                    && first.is_some_and(|first| capture.edges[first].signal != edge.signal);
                stretches.extend((!is_interval).then_some((first, edge.at_s())));
            }
        }
        stretches.extend(began.map(|first| (first, capture.end_s)));
        let start_s = |first: Option<usize>| {
            first.map_or(capture.start_s, |first| capture.edges[first].at_s())
        };
        stretches.retain(|&(first, end_s)| {
            end_s - start_s(first) > allowed_s
                || (allowed_s == 0.0 && end_s == capture.end_s && first.is_some())
        });
        culprits.extend(stretches.iter().filter_map(|stretch| stretch.0));
        findings.extend(stretches.first().map(|&(first, end_s)| {
            let (from_s, times) = (start_s(first), stretches.len());
            Finding::error(
                code,
                format!(
                    "{what} for {:.3} ms from {from_s:.3} s, {times} time(s) in all",
                    (end_s - from_s) * 1000.0
                ),
            )
            .advise(advice)
        }));
    }
    (findings, culprits)
}
