// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The pixel clock that a tree will make.

use crate::{
    check::limits,
    clock::Clock,
    encoders::{self, Clocking},
    finding::Finding,
    path::SignalPath,
};
use panel_model::{limit::Milli, panel::Panel, timing::Timing};

/// What there is to say of the clock, and its rate.
pub fn check(
    path: &SignalPath,
    panel: Option<&Panel>,
    timing: Option<&Timing>,
) -> (Option<Finding>, Option<u32>) {
    let Some(Clocking {
        clock,
        must_be_exact,
        advice,
    }) = encoders::of(path.encoder).clock(path)
    else {
        let message = format!("the clock of {} cannot be worked out", path.encoder.path());
        let finding =
            Finding::note("clock-unknown", message).advise("run panelcheck drm on the board");
        return (Some(finding), None);
    };
    let finding = timing.and_then(|timing| judge(&clock, timing, panel, must_be_exact));
    (
        finding.map(|finding| finding.advise(advice)),
        timing.map(|timing| clock.produces_khz(timing.clock_khz)),
    )
}

fn judge(
    clock: &Clock,
    timing: &Timing,
    panel: Option<&Panel>,
    must_be_exact: bool,
) -> Option<Finding> {
    let (wanted_khz, real_khz) = (timing.clock_khz, clock.produces_khz(timing.clock_khz));
    let (wanted, real) = (Milli(wanted_khz), Milli(real_khz));
    if !clock.range_khz().contains(&wanted_khz) {
        return Some(Finding::error(
            "clock-out-of-reach",
            format!("the mode asks for {wanted} MHz, and this path carries {clock}"),
        ));
    }
    if real_khz.abs_diff(wanted_khz) <= 1 {
        return None;
    }
    let message = format!("the mode asks for {wanted} MHz, and the board will make {real} MHz");
    let allowed = limits::clock_khz(panel, timing);
    let is_legal = allowed.broken_by(real_khz).is_none()
        && clock.range_khz().contains(&real_khz)
        && !must_be_exact;
    Some(match is_legal {
        true => Finding::note(
            "real-clock-differs",
            message + ", which is within the limits",
        ),
        false => Finding::error("real-clock-out-of-range", message),
    })
}
