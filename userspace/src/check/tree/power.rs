// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A panel node's supply, backlight and other suppliers.

use crate::{check::overlay::smbus_stays_dark, finding::Finding, source::tree::Node};
use panel_model::panel::Panel;

const SUPPLIERS: [&str; 10] = [
    "power-supply",
    "edid-supply",
    "vin-supply",
    "vcc-supply",
    "backlight",
    "ddc-i2c-bus",
    "enable-gpios",
    "backlight-enable-gpios",
    "gpios",
    "pwms",
];
/// Ends the walk in a tree whose references go round in a circle.
const MAX_DEPTH: usize = 6;

pub fn check(node: Node, panel: Option<&Panel>) -> Vec<Finding> {
    let mut findings = suppliers(node, MAX_DEPTH);
    findings.extend(supply(node));
    let needs_smbus = panel.is_some_and(|panel| panel.edid.smbus_steps().is_some());
    if !node.has("backlight")
        && (!node.has("backlight-enable-gpios") || node.is_compatible("panel-lvds"))
    {
        let message = "the panel has no backlight, so it stays dark, or is lit out of sequence";
        findings.push(
            Finding::error("no-backlight", message)
                .advise("add a backlight node, and refer to it with backlight = <&...>"),
        );
    } else if needs_smbus
        && !node
            .follow("backlight")
            .is_some_and(|light| light.is_compatible("spwg-backlight"))
    {
        findings.push(smbus_stays_dark());
    }
    findings
}

/// Whatever a node waits for, and will never get.
pub fn suppliers(node: Node, depth: usize) -> Vec<Finding> {
    let mut findings = Vec::new();
    for property in SUPPLIERS
        .into_iter()
        .chain(["gpio", "powerdown-gpios"])
        .filter(|property| depth > 0 && node.has(property))
    {
        match node
            .follow(property)
            .map(|supplier| (supplier, supplier.disabled_by()))
        {
            Some((supplier, None)) => findings.extend(suppliers(supplier, depth - 1)),
            Some((_, Some(disabled))) => findings.push(disabled_supplier(
                &format!("{property} of {}", node.path()),
                disabled,
            )),
            None => findings.push(
                Finding::error(
                    "supplier-disabled",
                    format!("{property} of {} points to no node", node.path()),
                )
                .advise("mend the reference"),
            ),
        }
        if !findings.is_empty() && depth < MAX_DEPTH {
            break;
        }
    }
    findings
}

pub fn disabled_supplier(user: &str, disabled: Node) -> Finding {
    Finding::error(
        "supplier-disabled",
        format!("{user} needs {}, which is disabled", disabled.path()),
    )
    .advise("set its status to \"okay\"; until then the probe waits for ever")
}

fn supply(node: Node) -> Option<Finding> {
    let chain = std::iter::successors(node.follow("power-supply"), |supply| {
        supply.follow("vin-supply")
    })
    .take(MAX_DEPTH);
    let has_switch = |supply: &Node| {
        !supply.is_compatible("regulator-fixed") || supply.has("gpio") || supply.has("gpios")
    };
    let switch = chain
        .take_while(|supply| !supply.has("regulator-always-on"))
        .find(has_switch);
    if node.has("enable-gpios") {
        return None;
    }
    let Some(switch) = switch else {
        let message = "nothing can switch VDD off, so T3 and T4 cannot be kept";
        return Some(Finding::error("supply-not-switched", message).advise("give power-supply a regulator with a GPIO and without regulator-always-on, or add enable-gpios"));
    };
    let uses_it = |other: &Node| {
        other.property_names().any(|name| {
            name.ends_with("-supply")
                && name != "vin-supply"
                && other.cell(name) == switch.cell("phandle")
        })
    };
    let other = node
        .tree()
        .nodes()
        .find(|other| *other != node && uses_it(other) && other.disabled_by().is_none())?;
    Some(
        Finding::warning(
            "supply-shared",
            format!(
                "{} shares VDD's regulator, and can hold it on",
                other.path()
            ),
        )
        .advise("give the panel a switch of its own"),
    )
}
