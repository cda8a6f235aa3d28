// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The LVDS display bridge of the i.MX6. A panel's encoder is one of its channels.

use super::{assigned, Clocking, Encoder, Hookup, Link, Links, Site};
use crate::{
    clock::{Clock, Rounding, Steps, LVDS_BITS},
    finding::Finding,
    path::{is_channel, SignalPath},
    source::tree::{
        branch::{graph::*, Branch, Fragment, Item, Property},
        Node,
    },
};
use panel_model::{limit::Milli, timing::Timing};

/// From `dt-bindings/clock/imx6qdl-clock.h`.
const PLL2_PFD0: u32 = 4;
const PLL2_PFD2: u32 = 6;
const LDB_DI0_SEL: u32 = 33;
const MMDC_CH1_AXI: u32 = 141;
const PLL3_USB_OTG: u32 = 172;
const PLL5_VIDEO_DIV: u32 = 195;
const PLL2_KHZ: u32 = 528_000;
const PLL3_KHZ: u32 = 480_000;
const OUTPUT_PORT: u8 = 4;
const USE_PLL5: &str =
    "make PLL5 the LDB's parent, with assigned-clock-parents on &clks as panelcheck overlay does";

/// `imx_ldb_encoder_atomic_mode_set`, with PLL5 as the parent.
fn on_pll5(links: u8) -> Clock {
    Clock::up_to(85_000 * u32::from(links))
}

/// What comes of asking a parent for the serial clock, as `clk-imx6q.c` builds each.
fn on_parent(parent: u32, links: u8) -> Option<Clock> {
    let pixels_khz = |serial_khz| serial_khz * u32::from(links) / LVDS_BITS;
    let divided = |serial_khz, dividers, rounding| Steps::Divided {
        base_khz: pixels_khz(serial_khz),
        dividers,
        rounding,
    };
    Some(on_pll5(links).in_steps(match parent {
        PLL5_VIDEO_DIV => Steps::Any,
        PLL3_USB_OTG => Steps::Only(pixels_khz(PLL3_KHZ)),
        PLL2_PFD0 | PLL2_PFD2 => divided(PLL2_KHZ * 18, (12, 35), Rounding::Nearest),
        MMDC_CH1_AXI => divided(PLL2_KHZ, (1, 8), Rounding::Slower),
        _ => return None,
    }))
}

/// NXP's kernels call it `split-mode`.
pub(super) fn is_split(bridge: Node) -> bool {
    bridge.has("fsl,dual-channel") || bridge.has("split-mode")
}

/// The selector cannot be moved once the clock controller has probed, except on a QuadPlus.
fn parent(path: &SignalPath) -> Result<u32, String> {
    let root = path.encoder.tree().root();
    let selector = LDB_DI0_SEL + path.encoder.cell("reg").unwrap_or(0).min(1);
    let counts =
        |node: Node| assigned::is_clock_controller(node) || root.is_compatible("fsl,imx6qp");
    match assigned::last_applied(path, |node| {
        assigned::parent(node, selector).filter(|_| counts(node))
    }) {
        Some(PLL2_PFD2) if root.is_compatible("fsl,imx6dl") => {
            Err("the kernel refuses PFD2 where the memory runs from it".into())
        }
        Some(parent) if on_parent(parent, 1).is_none() => {
            Err(format!("clock {parent} cannot be the LDB's parent"))
        }
        Some(parent) => Ok(parent),
        None => Err("the clock controller's node chooses no parent for the LDB".into()),
    }
}

pub struct Imx6Ldb;

impl Encoder for Imx6Ldb {
    fn recognises(&self, node: Node) -> bool {
        let is_bridge = |bridge: Node| {
            ["fsl,imx6q-ldb", "fsl,imx6dl-ldb", "fsl,imx6qp-ldb"]
                .iter()
                .any(|name| bridge.is_compatible(name))
        };
        is_channel(node) && node.parent().is_some_and(is_bridge)
    }

    fn links(&self, path: &SignalPath) -> Links {
        Links::Switched {
            is_split: path.encoder.parent().is_some_and(is_split),
        }
    }

    fn clock(&self, path: &SignalPath, wanted_khz: u32) -> Clocking {
        let links = self.links(path).count(path);
        let on = |parent| on_parent(parent, links).unwrap_or(on_pll5(links));
        match parent(path) {
            Ok(parent) => Clocking::new(on(parent), links, USE_PLL5),
            Err(why) => {
                let from_reset = Milli(on(MMDC_CH1_AXI).produces_khz(wanted_khz));
                Clocking::unknown(on_pll5(links), links, format!("{why}, so it keeps the bootloader's, and that of a reset would give {from_reset} MHz"))
            }
        }
    }

    fn check(&self, path: &SignalPath, _timing: Option<&Timing>) -> Vec<Finding> {
        let is_nxps = |bridge: &Node| bridge.has("split-mode") && !bridge.has("fsl,dual-channel");
        Vec::from_iter(path.encoder.parent().filter(is_nxps).map(|_| {
            Finding::note(
                "vendor-binding",
                "split-mode is the name in NXP's kernels, and mainline ignores it",
            )
            .advise("for mainline, add fsl,dual-channel")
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
