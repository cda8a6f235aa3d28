// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The LVDS display bridge of the i.MX8MP.

use super::{assigned, Clocking, Encoder, Hookup, Link, Site};
use crate::{
    clock::{Clock, LVDS_BITS},
    path::SignalPath,
    source::tree::{
        branch::{graph::remote, Branch, Cell, Fragment, Item, Property},
        Node,
    },
};
use panel_model::timing::Timing;

/// From `dt-bindings/clock/imx8mp-clock.h`.
const VIDEO_PLL1: u32 = 20;

/// `fsl_ldb_mode_valid`, with the video PLL set to suit.
fn within_reach(links: u8) -> Clock {
    Clock::up_to(80_000 * u32::from(links))
}

pub struct Imx8mpLdb;

impl Encoder for Imx8mpLdb {
    fn recognises(&self, node: Node) -> bool {
        node.is_compatible("fsl,imx8mp-ldb")
    }

    fn clock(&self, path: &SignalPath) -> Option<Clocking> {
        let pll_hz = assigned(path.encoder, VIDEO_PLL1, "assigned-clock-rates", 1)?;
        Some(Clocking {
            clock: within_reach(path.inputs.len().min(2) as u8).on_divided_pll(pll_hz / 1000),
            must_be_exact: true,
            advice: "set the video PLL to seven times the pixel clock, as panelcheck overlay does",
        })
    }
}

/// By the labels of `imx8mp.dtsi`.
pub struct OnSoc;

impl Site for OnSoc {
    fn clock(&self, links: u8, _dsi_lanes: u8) -> Clock {
        within_reach(links)
    }

    fn fixes_the_mode(&self) -> bool {
        true
    }

    fn wire(&self, _dsi_lanes: u8) -> (String, &'static str) {
        ("LVDS0 (LVDS1)".into(), "the panel's odd (even) link")
    }

    fn set_up(&self, timing: &Timing) -> Vec<Fragment> {
        let rates_hz = [
            500_000_000,
            200_000_000,
            0,
            0,
            500_000_000,
            timing.clock_khz * 1000 * LVDS_BITS,
        ];
        let rates = Property::list(
            "assigned-clock-rates",
            rates_hz.map(|hz| Item::Cells(vec![Cell::Decimal(hz)])),
        )
        .because("The last is the video PLL, at seven times the pixel clock.");
        let enable = |label| Branch::body().with([Property::okay()]).at(label);
        vec![
            Branch::body().with([rates]).at("media_blk_ctrl"),
            enable("lcdif2"),
            enable("lvds_bridge"),
        ]
    }

    fn own_output(&self, link: u8) -> Option<String> {
        Some(format!("ldb_lvds_ch{link}"))
    }

    fn attach(&self, _hookup: &Hookup, links: &[Link]) -> Vec<Fragment> {
        let attach = |link: &Link| Branch::body().with([remote(&link.input)]).at(&link.output);
        links.iter().map(attach).collect()
    }
}
