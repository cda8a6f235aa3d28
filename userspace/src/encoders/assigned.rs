// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The parents and rates that a tree assigns to an i.MX's clocks.

use crate::{path::SignalPath, source::tree::Node};

pub fn is_clock_controller(node: Node) -> bool {
    node.strings("compatible")
        .any(|name| name.ends_with("-ccm"))
}

/// Where a node's `assigned-clocks` has any of these.
fn slots<'a>(node: Node<'a>, clocks: &'a [u32]) -> impl Iterator<Item = usize> + 'a {
    let assigned = node
        .specifiers("assigned-clocks", "#clock-cells")
        .into_iter()
        .enumerate();
    let is_one = move |arguments: &[u32]| {
        arguments
            .first()
            .is_some_and(|clock| clocks.contains(clock))
    };
    assigned
        .filter(move |(_, clock)| {
            clock.supplier.is_some_and(is_clock_controller) && is_one(&clock.arguments)
        })
        .map(|(slot, _)| slot)
}

/// The parent that one node gives a clock.
pub fn parent(node: Node, clock: u32) -> Option<u32> {
    let parents = node.specifiers("assigned-clock-parents", "#clock-cells");
    slots(node, &[clock])
        .filter_map(|slot| parents.get(slot)?.arguments.first().copied())
        .last()
}

/// The rate of a PLL, which has these clocks on its way out, and the node that sets it.
pub fn rate_hz<'a>(path: &SignalPath<'a>, clocks: &[u32]) -> Option<(u32, Node<'a>)> {
    let of_node = |node: Node<'a>| {
        let rates = node.cells("assigned-clock-rates");
        let rate = slots(node, clocks)
            .filter_map(|slot| rates.get(slot).copied())
            .filter(|&hz| hz != 0)
            .last();
        Some((rate?, node))
    };
    last_applied(path, of_node)
}

/// Each node's are applied as it probes, so the last wins. A supplier probes before its consumers,
/// and a display controller tries again until its encoder is there.
pub fn last_applied<'a, T>(
    path: &SignalPath<'a>,
    value: impl Fn(Node<'a>) -> Option<T>,
) -> Option<T> {
    let nodes = path
        .encoder
        .tree()
        .nodes()
        .filter(|node| node.has("assigned-clocks") && node.is_enabled());
    let turn = |node: Node| {
        (
            !is_clock_controller(node),
            path.sources.contains(&node),
            node == path.encoder,
        )
    };
    let values = nodes.filter_map(|node| Some((turn(node), value(node)?)));
    values.max_by_key(|&(turn, _)| turn).map(|(_, value)| value)
}
