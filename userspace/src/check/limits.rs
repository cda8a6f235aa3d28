// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A timing against a panel's limits, wherever the timing came from.

use crate::finding::{Finding, Severity};
use panel_model::{
    panel::Panel,
    timing::{Quantity, Timing},
};

/// One finding for each figure outside the limits. `subject` names the timing, as a possessive.
pub fn findings(panel: &Panel, timing: &Timing, severity: Severity, subject: &str) -> Vec<Finding> {
    let mut findings: Vec<_> = panel
        .breaches(timing)
        .map(|breach| {
            let code = match breach.quantity {
                Quantity::Width | Quantity::Height => "resolution-differs",
                Quantity::Clock => "clock-out-of-range",
                Quantity::HTotal => "htotal-out-of-range",
                Quantity::VTotal => "vtotal-out-of-range",
                Quantity::FrameRate => "frame-rate-out-of-range",
            };
            Finding::new(severity, code, format!("{subject} {breach}"))
        })
        .collect();
    if !timing.is_coherent() {
        let message = format!("{subject} porches and sync pulses do not fit its totals");
        findings.push(Finding::new(severity, "timing-incoherent", message));
    }
    findings
}
