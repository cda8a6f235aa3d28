// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The pixel clock that a tree will make.

use super::graph::SignalPath;
use crate::{board::clock::Clock, check::limits, finding::Finding, source::tree::Node};
use panel_model::{limit::Milli, panel::Panel, timing::Timing};

/// Clock numbers, from the kernel's `dt-bindings/clock` headers.
const IMX6Q_LDB_DI0_SEL: u32 = 33;
const IMX6Q_PLL3_USB_OTG: u32 = 172;
const IMX6Q_PLL5_VIDEO_DIV: u32 = 195;
const IMX8MP_VIDEO_PLL1: u32 = 20;

/// What there is to say of the clock, and its rate.
pub fn check(
    path: &SignalPath,
    panel: Option<&Panel>,
    timing: Option<&Timing>,
) -> (Option<Finding>, Option<u32>) {
    let Some((clock, advice)) = clock(path) else {
        let message = format!("the clock of {} cannot be worked out", path.encoder.path());
        let finding =
            Finding::note("clock-unknown", message).advise("run panelcheck drm on the board");
        return (Some(finding), None);
    };
    let must_be_exact = path.encoder.is_compatible("fsl,imx8mp-ldb");
    let finding = timing.and_then(|timing| judge(&clock, timing, panel, must_be_exact));
    (
        finding.map(|finding| finding.advise(advice)),
        timing.map(|timing| clock.produces_khz(timing.clock_khz)),
    )
}

/// The value that `assigned-clocks` pairs with a clock in another property, of so many cells each.
fn assigned(encoder: Node, clock: u32, property: &str, cells_each: usize) -> Option<u32> {
    let is_clock_controller = |phandle| {
        encoder.tree().by_phandle(phandle).is_some_and(|node| {
            node.strings("compatible")
                .any(|name| name.ends_with("-ccm"))
        })
    };
    let mut values = encoder
        .tree()
        .nodes()
        .filter(|node| node.has(property) && node.disabled_by().is_none())
        .filter_map(|node| {
            let index = node
                .cells("assigned-clocks")
                .chunks_exact(2)
                .position(|pair| pair[1] == clock && is_clock_controller(pair[0]))?;
            node.cells(property)
                .get((index + 1) * cells_each - 1)
                .copied()
        });
    values.find(|&value| value != 0)
}

/// The path's clock, and what to do if that does not suit.
fn clock(path: &SignalPath) -> Option<(Clock, &'static str)> {
    let (encoder, lanes) = (path.encoder, path.dsi_lanes);
    if let Some(is_split) = path.imx6_split_mode() {
        let links = 1 + u8::from(is_split);
        let clock = Clock::imx6_ldb(links);
        let advice = "make PLL5 the LDB's parent, as panelcheck overlay does";
        return match assigned(
            encoder,
            IMX6Q_LDB_DI0_SEL + encoder.cell("reg")?.min(1),
            "assigned-clock-parents",
            2,
        )? {
            IMX6Q_PLL5_VIDEO_DIV => Some((clock, "use two links, or a slower timing")),
            IMX6Q_PLL3_USB_OTG => Some((clock.on_fixed_serial_clock(480_000, links), advice)),
            _ => None,
        };
    }
    if encoder.is_compatible("fsl,imx8mp-ldb") {
        let pll_hz = assigned(encoder, IMX8MP_VIDEO_PLL1, "assigned-clock-rates", 1)?;
        return Some((
            Clock::imx8mp_ldb(path.inputs.len().min(2) as u8).on_divided_pll(pll_hz / 1000),
            "set the video PLL to seven times the pixel clock, as panelcheck overlay does",
        ));
    }
    if encoder
        .strings("compatible")
        .any(|name| name.starts_with("ti,sn65dsi8"))
        && lanes > 0
    {
        let is_vc4 = path
            .source?
            .strings("compatible")
            .any(|name| name.starts_with("brcm,bcm") && name.contains("-dsi"));
        let clock = if is_vc4 {
            Clock::sn65dsi83(lanes).after_vc4(lanes)
        } else {
            Clock::sn65dsi83(lanes)
        };
        return Some((
            clock,
            "use more lanes, or the panel-timing that panelcheck overlay works out for these",
        ));
    }
    encoder
        .is_compatible("lvds-encoder")
        .then_some((Clock::transmitter(), "use a board with two links"))
}

fn judge(
    clock: &Clock,
    timing: &Timing,
    panel: Option<&Panel>,
    must_be_exact: bool,
) -> Option<Finding> {
    let (wanted_khz, real_khz) = (timing.clock_khz, clock.produces_khz(timing.clock_khz));
    let (wanted, real) = (Milli(wanted_khz), Milli(real_khz));
    if !clock.range_khz().contains(&wanted_khz) {
        return Some(Finding::error(
            "clock-out-of-reach",
            format!("the mode asks for {wanted} MHz, and this path carries {clock}"),
        ));
    }
    if real_khz.abs_diff(wanted_khz) <= 1 {
        return None;
    }
    let message = format!("the mode asks for {wanted} MHz, and the board will make {real} MHz");
    let allowed = limits::clock_khz(panel, timing);
    let is_legal = allowed.broken_by(real_khz).is_none()
        && clock.range_khz().contains(&real_khz)
        && !must_be_exact;
    Some(match is_legal {
        true => Finding::note(
            "real-clock-differs",
            message + ", which is within the limits",
        ),
        false => Finding::error("real-clock-out-of-range", message),
    })
}
