// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A running display against the table.

use super::{edid, limits};
use crate::{
    finding::{Finding, Severity, Verdict},
    source::{display::live::Live, Reads, Unit},
};
use panel_model::{
    limit::Milli,
    panel::Panel,
    timing::{Quantity, Timing},
};

pub struct Report {
    pub verdict: Verdict,
    pub panel: Option<&'static Panel>,
    pub findings: Vec<Finding>,
}

/// `expected` is the panel that the user or the device tree names.
pub fn check(
    connector: &str,
    live: &Live,
    command_line: &str,
    expected: Option<&'static Panel>,
) -> Report {
    let unit = (!live.edid.is_empty()).then(|| Unit {
        bytes: live.edid.clone(),
        reads: Reads::NotABus,
    });
    let from_edid = unit.map(|unit| edid::check(Ok(unit), expected));
    let panel = from_edid
        .as_ref()
        .and_then(|report| report.panel)
        .or(expected);
    let mut findings = from_edid.map_or_else(
        || {
            vec![
                Finding::note("no-edid", "the connector has no EDID").advise(
                    "panelcheck scan reads the panel's own, and --panel names the panel without \
                     one",
                ),
            ]
        },
        |report| report.findings,
    );
    if !live.has_modes {
        let advice = "see dmesg for the panel driver's reason; the unused supply is then switched \
                      off, and a boot logo goes dark";
        findings.push(Finding::error("no-mode", "the connector has no mode").advise(advice));
    } else if live.running.is_none() {
        findings.push(
            Finding::warning("display-off", "the display is off, so no mode was judged")
                .advise("turn it on, as with echo 0 > /sys/class/graphics/fb0/blank"),
        );
    }
    findings.extend(limits::video_override(command_line, Some(connector)));
    if let Some((panel, running)) = panel.zip(live.running) {
        findings.extend(limits::mode(panel, &running, "the running mode's"));
        findings.extend(real_clock(panel, &running, live.real_clock.as_ref()));
        findings.extend(limits::size(panel, live.size_mm, "the connector's"));
        for mode in live.modes.iter().filter(|&&mode| mode != running) {
            let subject = format!("the offered mode {}x{}'s", mode.hactive, mode.vactive);
            findings.extend(
                limits::findings(panel, mode, Severity::Warning, &subject)
                    .into_iter()
                    .take(1)
                    .map(|finding| finding.advise("do not select it")),
            );
        }
    }
    let verdict = Verdict::conclude(&mut findings, panel.is_some());
    Report {
        verdict,
        panel,
        findings,
    }
}

fn real_clock(panel: &Panel, running: &Timing, clock: Option<&(String, u32)>) -> Option<Finding> {
    let Some((name, clock_khz)) = clock else {
        return Some(
            Finding::note("real-clock-unknown", "the real pixel clock was not found")
                .advise("it needs root and debugfs, and not every board shows it"),
        );
    };
    let message = format!(
        "the mode asks for {} MHz, but {name} runs at {} MHz",
        Milli(running.clock_khz),
        Milli(*clock_khz)
    );
    let advice = "give the clock a parent PLL that can make the rate, as panelcheck overlay does";
    match panel.breach(
        Quantity::Clock,
        &Timing {
            clock_khz: *clock_khz,
            ..*running
        },
    ) {
        Some(breach) if *clock_khz != running.clock_khz => Some(
            Finding::error(
                "real-clock-out-of-range",
                format!("{message}: the {breach}"),
            )
            .advise(advice),
        ),
        _ => (clock_khz.abs_diff(running.clock_khz) > running.clock_khz / 200).then(|| {
            Finding::note(
                "real-clock-differs",
                message + ", which is within the limits",
            )
        }),
    }
}
