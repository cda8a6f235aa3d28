// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The LVDS display bridge of the i.MX6. A panel's encoder is one of its channels.

use super::{assigned, Clocking, Encoder, Hookup, Link, Links, Site};
use crate::{
    check::limits,
    clock::Clock,
    finding::Finding,
    path::SignalPath,
    source::tree::{
        branch::{graph::*, Branch, Fragment, Item, Property},
        Node,
    },
};
use panel_model::{
    panel::{BusFormat, Panel},
    timing::Timing,
};

/// From `dt-bindings/clock/imx6qdl-clock.h`.
const LDB_DI0_SEL: u32 = 33;
const PLL3_USB_OTG: u32 = 172;
const PLL5_VIDEO_DIV: u32 = 195;
const OUTPUT_PORT: u8 = 4;

/// `imx_ldb_encoder_atomic_mode_set`, with PLL5 as the parent.
fn on_pll5(links: u8) -> Clock {
    Clock::up_to(85_000 * u32::from(links))
}

fn bridge(channel: Node) -> Option<Node> {
    channel
        .lineage()
        .find(|node| node.is_compatible("fsl,imx6q-ldb"))
}

fn is_split(channel: Node) -> bool {
    bridge(channel).is_some_and(|bridge| bridge.has("fsl,dual-channel"))
}

pub struct Imx6Ldb;

impl Encoder for Imx6Ldb {
    fn recognises(&self, node: Node) -> bool {
        bridge(node).is_some()
    }

    fn links(&self, path: &SignalPath) -> Links {
        Links::Switched {
            is_split: is_split(path.encoder),
        }
    }

    fn clock(&self, path: &SignalPath) -> Option<Clocking> {
        let channel = path.encoder;
        let links = 1 + u8::from(is_split(channel));
        let selector = LDB_DI0_SEL + channel.cell("reg")?.min(1);
        let (clock, advice) = match assigned(channel, selector, "assigned-clock-parents", 2)? {
            PLL5_VIDEO_DIV => (on_pll5(links), "use two links, or a slower timing"),
            PLL3_USB_OTG => (
                on_pll5(links).on_fixed_serial_clock(480_000, links),
                "make PLL5 the LDB's parent, as panelcheck overlay does",
            ),
            _ => return None,
        };
        Some(Clocking {
            clock,
            must_be_exact: false,
            advice,
        })
    }

    /// A channel's own properties override the panel's format.
    fn check(&self, path: &SignalPath, panel: Option<&Panel>) -> Vec<Finding> {
        let channel = path.encoder;
        let is_vesa_24 = channel
            .strings("fsl,data-mapping")
            .any(|name| name == "spwg")
            && channel.cell("fsl,data-width") == Some(24);
        let wrong = panel
            .filter(|_| is_vesa_24)
            .and_then(|panel| limits::mapping(panel, BusFormat::Vesa24));
        Vec::from_iter(wrong.map(|finding| {
            finding.advise("remove fsl,data-mapping and fsl,data-width from the channel")
        }))
    }
}

pub struct OnChannel0 {
    /// The label of that channel's endpoint.
    pub output: &'static str,
}

impl Site for OnChannel0 {
    fn clock(&self, links: u8, _dsi_lanes: u8) -> Clock {
        on_pll5(links)
    }

    fn wire(&self, _dsi_lanes: u8) -> (String, &'static str) {
        ("LVDS0 (LVDS1)".into(), "the panel's odd (even) link")
    }

    fn set_up(&self, _timing: &Timing) -> Vec<Fragment> {
        let clocks = |name, numbers: [u32; 2]| {
            Property::list(
                name,
                numbers.map(|number| Item::specifier("clks", [number])),
            )
        };
        let why = "LDB_DI0_SEL and LDB_DI1_SEL from PLL5, which follows the mode. PLL3 gives only 68.57 MHz.";
        let parents = [
            clocks("assigned-clocks", [LDB_DI0_SEL, LDB_DI0_SEL + 1]).because(why),
            clocks("assigned-clock-parents", [PLL5_VIDEO_DIV; 2]),
        ];
        vec![Branch::body().with(parents).at("clks")]
    }

    fn own_output(&self, link: u8) -> Option<String> {
        (link == 0).then(|| self.output.into())
    }

    fn attach(&self, _hookup: &Hookup, links: &[Link]) -> Vec<Fragment> {
        let attach = |link: &Link| {
            if link.index == 0 {
                return Branch::body().with([remote(&link.input)]).at(&link.output);
            }
            let split = Property::flag("fsl,dual-channel")
                .because("Channel 0 drives both links, so channel 1 stays disabled.");
            let channel = Branch::new("lvds-channel@1")
                .with([Property::number("reg", 1u8)])
                .addressed()
                .holding([port(OUTPUT_PORT).holding([endpoint(&link.output, &link.input)])]);
            Branch::body()
                .with([split])
                .addressed()
                .holding([channel])
                .at("ldb")
        };
        links.iter().map(attach).collect()
    }
}
