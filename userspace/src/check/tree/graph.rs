// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The way from the display controller to the panel: its links and its clock.

use super::power;
use crate::{board::clock::Clock, check::limits, finding::Finding, source::tree::Node};
use panel_model::{
    limit::Milli,
    panel::{BusFormat, Panel},
    timing::Timing,
};

/// Clock numbers, from the kernel's `dt-bindings/clock` headers.
const IMX6Q_LDB_DI0_SEL: u32 = 33;
const IMX6Q_PLL3_USB_OTG: u32 = 172;
const IMX6Q_PLL5_VIDEO_DIV: u32 = 195;
const IMX8MP_VIDEO_PLL1: u32 = 20;

/// The wired ports of a device, each with its number and its endpoint.
fn ports(device: Node) -> Vec<(u32, Node, Node)> {
    let ports = device
        .child("ports")
        .unwrap_or(device)
        .children()
        .filter(|port| port.name() == "port");
    let mut wired: Vec<_> = ports
        .filter_map(|port| {
            Some((
                port.cell("reg").unwrap_or(0),
                port,
                port.child("endpoint")
                    .filter(|end| end.has("remote-endpoint"))?,
            ))
        })
        .collect();
    // An overlay adds its nodes in any order.
    wired.sort_by_key(|port| port.0);
    wired
}

/// The device at the other end. On an i.MX6 that is a channel, which has no compatible.
fn remote_device(endpoint: Node) -> Option<Node> {
    endpoint
        .follow("remote-endpoint")?
        .lineage()
        .find(|node| !["endpoint", "port", "ports"].contains(&node.name()))
}

/// The findings, and the clock that the panel will get.
pub fn check(
    node: Node,
    panel: Option<&Panel>,
    timing: Option<&Timing>,
) -> (Vec<Finding>, Option<u32>) {
    let inputs = ports(node);
    let is_mutual = |endpoint: Node| {
        endpoint
            .follow("remote-endpoint")
            .and_then(|remote| remote.follow("remote-endpoint"))
            == Some(endpoint)
    };
    let encoder = inputs
        .first()
        .filter(|_| inputs.iter().all(|input| is_mutual(input.2)))
        .and_then(|input| remote_device(input.2));
    let Some(encoder) = encoder else {
        let message =
            "the panel's port and an encoder's do not point to each other, so no connector appears";
        return (
            vec![Finding::error("not-connected", message)
                .advise("set remote-endpoint at both ends of each link")],
            None,
        );
    };
    let mut findings = links(&inputs, encoder, panel);
    findings.extend(panel.and_then(|panel| channel_mapping(encoder, panel)));

    let feed = ports(encoder)
        .into_iter()
        .find(|port| port.0 == 0)
        .map(|port| port.2);
    let source = feed.and_then(remote_device);
    findings.extend(
        [Some(encoder), source]
            .into_iter()
            .flatten()
            .find_map(Node::disabled_by)
            .map(|disabled| power::disabled_supplier("the signal", disabled)),
    );
    findings.extend(power::suppliers(encoder, 1));

    let lanes = feed.map_or(0, |endpoint| {
        endpoint.cells("data-lanes").len().min(4) as u8
    });
    let (clock, advice) = match clock(encoder, source, inputs.len().min(2) as u8, lanes) {
        Some(found) => found,
        None => {
            findings.push(
                Finding::note(
                    "clock-unknown",
                    format!("the clock of {} cannot be worked out", encoder.path()),
                )
                .advise("run panelcheck drm on the board"),
            );
            return (findings, None);
        }
    };
    let real_khz = timing.map(|timing| clock.produces_khz(timing.clock_khz));
    let must_be_exact = encoder.is_compatible("fsl,imx8mp-ldb");
    findings.extend(
        timing
            .and_then(|timing| judge_clock(&clock, timing, panel, must_be_exact))
            .map(|finding| finding.advise(advice)),
    );
    (findings, real_khz)
}

fn links(inputs: &[(u32, Node, Node)], encoder: Node, panel: Option<&Panel>) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(panel) = panel.filter(|panel| usize::from(panel.links) != inputs.len()) {
        let message = format!(
            "the {} has {} link(s), and the tree wires {}",
            panel.name,
            panel.links,
            inputs.len()
        );
        // The i.MX6's driver goes by its own property, and trees for it often have one port.
        if !(panel.links == 2 && imx6_ldb(encoder).is_some_and(|ldb| ldb.has("fsl,dual-channel"))) {
            findings.push(
                Finding::error("links-differ", message)
                    .advise("write the ports as panelcheck overlay does"),
            );
        }
    }
    let marks: Vec<_> = inputs
        .iter()
        .map(|input| {
            (
                input.1.has("dual-lvds-odd-pixels"),
                input.1.has("dual-lvds-even-pixels"),
            )
        })
        .collect();
    match marks[..] {
        [(true, false), (false, true)] | [_] => {}
        [(false, true), (true, false)] => {
            findings.push(
                Finding::warning(
                    "odd-even-swapped",
                    "port 0 has the even pixels, and port 1 the odd",
                )
                .advise("see that the cable crosses them; panelcheck pattern stripes shows it"),
            );
        }
        _ => findings.push(
            Finding::error(
                "odd-even-missing",
                "the two ports are not marked as odd and even, so only one link runs",
            )
            .advise("give port 0 dual-lvds-odd-pixels, and port 1 dual-lvds-even-pixels"),
        ),
    }
    let wants_two = panel.map_or(inputs.len() == 2, |panel| panel.links == 2);
    match imx6_ldb(encoder) {
        Some(ldb) if ldb.has("fsl,dual-channel") != wants_two && (panel.is_some() || wants_two) => {
            let (message, advice) = match wants_two {
                true => ("split mode is not set, so one link runs at double rate and the other is silent", "add fsl,dual-channel to the LDB"),
                false => ("split mode is set, so the panel gets every second pixel", "remove fsl,dual-channel from the LDB"),
            };
            findings.push(Finding::error("split-mode", message).advise(advice));
        }
        _ if wants_two
            && ["ti,sn65dsi83", "lvds-encoder"]
                .iter()
                .any(|name| encoder.is_compatible(name)) =>
        {
            findings.push(
                Finding::error(
                    "too-few-links",
                    format!("{} makes only one link", encoder.path()),
                )
                .advise("use an SN65DSI84, or an LVDS display bridge"),
            );
        }
        _ => {}
    }
    findings
}

fn imx6_ldb(encoder: Node) -> Option<Node> {
    encoder
        .lineage()
        .find(|node| node.is_compatible("fsl,imx6q-ldb"))
}

/// An i.MX6 channel's own properties override the panel's format.
fn channel_mapping(channel: Node, panel: &Panel) -> Option<Finding> {
    let is_vesa_24 = channel
        .strings("fsl,data-mapping")
        .any(|name| name == "spwg")
        && channel.cell("fsl,data-width") == Some(24);
    limits::mapping(panel, BusFormat::Vesa24)
        .filter(|_| is_vesa_24)
        .map(|finding| {
            finding.advise("remove fsl,data-mapping and fsl,data-width from the channel")
        })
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
fn clock(
    encoder: Node,
    source: Option<Node>,
    links: u8,
    lanes: u8,
) -> Option<(Clock, &'static str)> {
    if let Some(ldb) = imx6_ldb(encoder) {
        let links = 1 + u8::from(ldb.has("fsl,dual-channel"));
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
            Clock::imx8mp_ldb(links).on_divided_pll(pll_hz / 1000),
            "set the video PLL to seven times the pixel clock, as panelcheck overlay does",
        ));
    }
    if encoder
        .strings("compatible")
        .any(|name| name.starts_with("ti,sn65dsi8"))
        && lanes > 0
    {
        let is_vc4 = source?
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

fn judge_clock(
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
