// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! TI's SN65DSI83 and 84, which make one and two links from DSI.

use super::{Clocking, Encoder, Hookup, Link, Links, Site, INPUT_LABEL, LABEL};
use crate::{
    clock::Clock,
    path::SignalPath,
    source::tree::{
        branch::{graph::*, Branch, Cell, Fragment, Property},
        Node,
    },
};

/// It always takes RGB888, at up to 1 Gbit/s a lane.
const BITS_PER_PIXEL: u32 = 24;
const LANE_KBITS: u32 = 1_000_000;
/// The backlight has 0x2c, its other address.
const ADDRESS: u32 = 0x2d;
const FIRST_OUTPUT_PORT: u8 = 2;
const ENABLE: &str = "enable-gpios";

/// What feeds it.
#[derive(Clone, Copy)]
pub enum Host {
    /// `vc4_dsi` only divides a PLL of this rate.
    Vc4 { pll_khz: u32 },
    /// Its PLL follows the mode.
    Other,
}

pub const PI_4: Host = Host::Vc4 { pll_khz: 3_000_000 };

/// `sn65dsi83_mode_valid`, what the lanes carry, and `vc4_dsi_bridge_mode_fixup`.
fn clock(host: Host, lanes: u8) -> Clock {
    let lanes = u32::from(lanes);
    let clock = Clock::within(25_000, (LANE_KBITS * lanes / BITS_PER_PIXEL).min(154_000));
    match host {
        Host::Vc4 { pll_khz } => clock.rounded_up_from(pll_khz * lanes / BITS_PER_PIXEL),
        Host::Other => clock,
    }
}

pub struct Sn65dsi83;

impl Encoder for Sn65dsi83 {
    fn recognises(&self, node: Node) -> bool {
        node.strings("compatible")
            .any(|name| name.starts_with("ti,sn65dsi8"))
    }

    fn links(&self, path: &SignalPath) -> Links {
        if path.encoder.is_compatible("ti,sn65dsi83") {
            Links::OnlyOne
        } else {
            Links::AsWired
        }
    }

    fn clock(&self, path: &SignalPath) -> Option<Clocking> {
        let is_vc4 = |name: &str| name.starts_with("brcm,bcm") && name.contains("-dsi");
        let host = if path.source?.strings("compatible").any(is_vc4) {
            PI_4
        } else {
            Host::Other
        };
        (path.dsi_lanes > 0).then(|| Clocking {
            clock: clock(host, path.dsi_lanes),
            must_be_exact: false,
            advice:
                "use more lanes, or the panel-timing that panelcheck overlay works out for these",
        })
    }
}

pub struct OnDsi {
    pub host: Host,
    /// The labels of the DSI host, and of the bus that the bridge is on.
    pub dsi: &'static str,
    pub bus: &'static str,
}

fn bridge(links: &[Link]) -> Branch {
    let compatible = if links.len() == 2 {
        "ti,sn65dsi84"
    } else {
        "ti,sn65dsi83"
    };
    Branch::new(format!("bridge@{ADDRESS:x}")).with([
        Property::text("compatible", compatible),
        Property::cells("reg", [Cell::Hex(ADDRESS, 0)]),
    ])
}

fn outputs(links: &[Link]) -> impl Iterator<Item = Branch> + '_ {
    let output = |link: &Link| {
        port(FIRST_OUTPUT_PORT + link.index).holding([endpoint(&link.output, &link.input)])
    };
    links
        .iter()
        .map(output)
        .chain(links.is_empty().then(|| port(FIRST_OUTPUT_PORT)))
}

impl Site for OnDsi {
    fn enable_property(&self) -> Option<&'static str> {
        Some(ENABLE)
    }

    fn dsi_bus(&self) -> Option<&'static str> {
        Some(self.bus)
    }

    fn clock(&self, _links: u8, dsi_lanes: u8) -> Clock {
        clock(self.host, dsi_lanes)
    }

    fn fixes_the_mode(&self) -> bool {
        true
    }

    fn wire(&self, dsi_lanes: u8) -> (String, &'static str) {
        (
            format!("{}, {dsi_lanes} lane(s)", self.dsi.to_uppercase()),
            "an SN65DSI83 (84): channel A odd (B even)",
        )
    }

    fn attach(&self, hookup: &Hookup, links: &[Link]) -> Vec<Fragment> {
        const SOURCE: &str = "spwg_dsi_out";
        let lanes = Property::numbers("data-lanes", 1..=hookup.dsi_lanes);
        let input = port(0).holding([endpoint(INPUT_LABEL, SOURCE).with([lanes])]);
        let bridge = bridge(links)
            .labelled(LABEL)
            .with([hookup.enable_pin.property(ENABLE)])
            .holding([ports([input].into_iter().chain(outputs(links)))]);
        let enabled = || Branch::body().with([Property::okay()]);
        vec![
            enabled().addressed().holding([bridge]).at(self.bus),
            enabled()
                .holding([only_port(endpoint(SOURCE, INPUT_LABEL))])
                .at(self.dsi),
        ]
    }

    fn rewire(&self, links: &[Link]) -> Option<Fragment> {
        let bridge = bridge(links).holding([ports(outputs(links))]);
        Some(Branch::body().addressed().holding([bridge]).at(self.bus))
    }
}
