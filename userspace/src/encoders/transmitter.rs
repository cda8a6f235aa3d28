// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A plain transmitter on a parallel port, which `lvds-codec` drives.

use super::{Clocking, Encoder, Hookup, Link, Links, Site, INPUT_LABEL, LABEL};
use crate::{
    clock::Clock,
    path::SignalPath,
    source::tree::{
        branch::{graph::*, Branch, Fragment, Property},
        Node,
    },
};

/// What the common single-link transmitters, and the i.MX6UL's LCD port, are rated for.
const CLOCK: Clock = Clock::up_to(85_000);
const POWERDOWN: &str = "powerdown-gpios";

pub struct Transmitter;

impl Encoder for Transmitter {
    fn recognises(&self, node: Node) -> bool {
        node.is_compatible("lvds-encoder")
    }

    fn links(&self, _path: &SignalPath) -> Links {
        Links::OnlyOne
    }

    fn clock(&self, _path: &SignalPath) -> Option<Clocking> {
        Some(Clocking {
            clock: CLOCK,
            must_be_exact: false,
            advice: "use a board with two links",
        })
    }
}

pub struct OnParallelPort {
    /// Where the board brings the port out.
    pub connector: &'static str,
    pub feed: Feed,
}

pub enum Feed {
    /// The label of the display controller's endpoint.
    Endpoint(&'static str),
    /// The labels of a controller that has no port yet, and of the pins to give it.
    Controller {
        label: &'static str,
        pins: &'static str,
    },
}

impl Site for OnParallelPort {
    fn most_links(&self) -> u8 {
        1
    }

    fn enable_property(&self) -> Option<&'static str> {
        Some(POWERDOWN)
    }

    fn clock(&self, _links: u8, _dsi_lanes: u8) -> Clock {
        CLOCK
    }

    fn wire(&self, _dsi_lanes: u8) -> (String, &'static str) {
        (
            self.connector.into(),
            "an LVDS transmitter, and on to the panel",
        )
    }

    fn attach(&self, hookup: &Hookup, links: &[Link]) -> Vec<Fragment> {
        let (source, feed) = match self.feed {
            Feed::Endpoint(label) => (
                label.into(),
                Branch::body().with([remote(INPUT_LABEL)]).at(label),
            ),
            Feed::Controller { label, pins } => {
                let source = format!("spwg_{label}_out");
                let controller = Branch::body()
                    .with([
                        Property::okay(),
                        Property::text("pinctrl-names", "default"),
                        Property::reference("pinctrl-0", pins),
                    ])
                    .holding([only_port(endpoint(&source, INPUT_LABEL))]);
                (source, controller.at(label))
            }
        };
        let input = port(0).holding([endpoint(INPUT_LABEL, &source)]);
        let outputs = links
            .iter()
            .map(|link| port(1).holding([endpoint(&link.output, &link.input)]));
        let transmitter = Branch::new("lvds-encoder")
            .labelled(LABEL)
            .with([
                Property::texts("compatible", ["ti,sn75lvds83", "lvds-encoder"]),
                hookup.enable_pin.inverted().property(POWERDOWN),
            ])
            .holding([ports([input].into_iter().chain(outputs))]);
        vec![transmitter.at_root(), feed]
    }
}
