// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The way from the display controller to the panel.

use crate::source::tree::Node;

/// A port that is wired.
pub struct Port<'a> {
    number: u32,
    pub node: Node<'a>,
    endpoint: Node<'a>,
}

pub struct SignalPath<'a> {
    /// The panel's ports, in order.
    pub inputs: Vec<Port<'a>>,
    /// What makes the LVDS.
    pub encoder: Node<'a>,
    /// What feeds the encoder, and with how many DSI lanes.
    pub source: Option<Node<'a>>,
    pub dsi_lanes: u8,
}

impl<'a> SignalPath<'a> {
    /// There is none unless the two ends of each link point to each other.
    pub fn to(panel: Node<'a>) -> Option<Self> {
        let inputs = ports(panel);
        let is_mutual = |port: &Port| {
            let remote = port.endpoint.follow("remote-endpoint");
            remote.and_then(|remote| remote.follow("remote-endpoint")) == Some(port.endpoint)
        };
        let first = inputs.first().filter(|_| inputs.iter().all(is_mutual))?;
        let encoder = remote_device(first.endpoint)?;
        let feed = ports(encoder).into_iter().find(|port| port.number == 0);
        let feed = feed.map(|port| port.endpoint);
        Some(Self {
            inputs,
            encoder,
            source: feed.and_then(remote_device),
            dsi_lanes: feed.map_or(0, |feed| feed.cells("data-lanes").len().min(4) as u8),
        })
    }
}

fn ports(device: Node) -> Vec<Port> {
    let children = device.child("ports").unwrap_or(device).children();
    let mut wired: Vec<_> = children
        .filter(|node| node.name() == "port")
        .filter_map(|node| {
            Some(Port {
                number: node.cell("reg").unwrap_or(0),
                node,
                endpoint: node
                    .child("endpoint")
                    .filter(|end| end.has("remote-endpoint"))?,
            })
        })
        .collect();
    // An overlay adds its nodes in any order.
    wired.sort_by_key(|port| port.number);
    wired
}

/// The device at the other end. On an i.MX6 that is a channel, which has no compatible.
fn remote_device(endpoint: Node) -> Option<Node> {
    endpoint
        .follow("remote-endpoint")?
        .lineage()
        .find(|node| !["endpoint", "port", "ports"].contains(&node.name()))
}
