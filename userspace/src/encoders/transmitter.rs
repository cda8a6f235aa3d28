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
/// Controllers with a fractional clock of their own.
const FOLLOWERS: [&str; 3] = ["fsl,imx6ul-lcdif", "brcm,bcm2835-dpi", "raspberrypi,rp1dpi"];
const POWERDOWN: &str = "powerdown-gpios";

pub struct Transmitter;

impl Encoder for Transmitter {
    fn recognises(&self, node: Node) -> bool {
        node.is_compatible("lvds-encoder")
    }

    fn links(&self, _path: &SignalPath) -> Links {
        Links::OnlyOne
    }

    fn clock(&self, path: &SignalPath, _wanted_khz: u32) -> Clocking {
        let source = path.source();
        let follows_the_mode = FOLLOWERS
            .iter()
            .any(|name| source.is_some_and(|source| source.has_compatible_with(name)));
        Clocking {
            is_range_usual: true,
            is_unknown: (!follows_the_mode).then(|| "its display controller's is not known".into()),
            advice: [
                "see that the transmitter is rated for it".into(),
                String::new(),
            ],
            ..Clocking::new(CLOCK, 1, "")
        }
    }

    fn starts_early(&self, path: &SignalPath) -> Option<(&'static str, &'static str)> {
        (!path.encoder.has(POWERDOWN)).then_some((
            "the transmitter has no powerdown-gpios, and its controller starts first",
            "wire its enable pin to a GPIO, and give it powerdown-gpios",
        ))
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
