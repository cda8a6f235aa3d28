// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Whatever a probe will wait for, and never get.

use crate::{finding::Finding, path::SignalPath, source::tree::Node};

const REFERENCES: [&str; 12] = [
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
    "gpio",
    "powerdown-gpios",
];
/// Ends the walk in a tree whose references go round in a circle.
const MAX_DEPTH: usize = 6;

/// One finding for each of the panel's references that leads to something missing.
pub fn of_panel(panel: Node<'_>) -> impl Iterator<Item = Finding> + '_ {
    missing(panel, MAX_DEPTH)
}

pub fn of_signal(path: &SignalPath) -> Vec<Finding> {
    let mut devices = [Some(path.encoder), path.source].into_iter().flatten();
    let device = devices
        .find_map(Node::disabled_by)
        .map(|node| disabled("the signal", node));
    device
        .into_iter()
        .chain(missing(path.encoder, 1).next())
        .collect()
}

fn missing(node: Node<'_>, depth: usize) -> impl Iterator<Item = Finding> + '_ {
    REFERENCES
        .into_iter()
        .filter(move |property| depth > 0 && node.has(property))
        .filter_map(move |property| follow(node, property, depth))
}

fn follow(node: Node, property: &str, depth: usize) -> Option<Finding> {
    let user = format!("{property} of {}", node.path());
    let Some(supplier) = node.follow(property) else {
        let message = format!("{user} points to no node");
        return Some(Finding::error("supplier-disabled", message).advise("mend the reference"));
    };
    match supplier.disabled_by() {
        Some(node) => Some(disabled(&user, node)),
        None => missing(supplier, depth - 1).next(),
    }
}

fn disabled(user: &str, node: Node) -> Finding {
    let message = format!("{user} needs {}, which is disabled", node.path());
    Finding::error("supplier-disabled", message)
        .advise("set its status to \"okay\"; until then the probe waits for ever")
}
