// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A panel node's supply and backlight.

use crate::{check::stock::smbus_stays_dark, finding::Finding, source::tree::Node};
use panel_model::panel::Panel;

/// Ends the walk in a chain of regulators that goes round in a circle.
const MAX_REGULATORS: usize = 6;

pub fn check(node: Node, panel: Option<&Panel>) -> impl Iterator<Item = Finding> {
    supply(node).into_iter().chain(backlight(node, panel))
}

fn backlight(node: Node, panel: Option<&Panel>) -> Option<Finding> {
    let has_own_pin = node.has("backlight-enable-gpios") && !node.is_compatible("panel-lvds");
    if !node.has("backlight") && !has_own_pin {
        let message = "the panel has no backlight, so it stays dark, or is lit out of sequence";
        let advice = "add a backlight node, and refer to it with backlight = <&...>";
        return Some(Finding::error("no-backlight", message).advise(advice));
    }
    let needs_smbus = panel.is_some_and(|panel| panel.backlight.is_smbus);
    let has_smbus = node
        .follow("backlight")
        .is_some_and(|light| light.is_compatible("spwg-backlight"));
    (needs_smbus && !has_smbus).then(smbus_stays_dark)
}

fn supply(node: Node) -> Option<Finding> {
    if node.has("enable-gpios") {
        return None;
    }
    let chain = std::iter::successors(node.follow("power-supply"), |supply| {
        supply.follow("vin-supply")
    })
    .take(MAX_REGULATORS);
    let has_switch = |supply: &Node| {
        !supply.is_compatible("regulator-fixed") || supply.has("gpio") || supply.has("gpios")
    };
    let switch = chain
        .take_while(|supply| !supply.has("regulator-always-on"))
        .find(has_switch);
    let Some(switch) = switch else {
        let message = "nothing can switch VDD off, so T3 and T4 cannot be kept";
        let advice = "give power-supply a regulator with a GPIO and without regulator-always-on, \
                      or add enable-gpios";
        return Some(Finding::error("supply-not-switched", message).advise(advice));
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
