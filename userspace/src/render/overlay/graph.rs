// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The way from the display controller to the panel: the encoder and the links.

use super::text::{fragment, Fragment, DISABLED, OKAY, ONE_CELL_ADDRESSES};
use crate::{board::Board, check::overlay::wiring::Wiring};

const BRIDGE: &str = "bridge@2d";

fn endpoint(label: &str, remote: &str, more: &str) -> String {
    format!("{label}: endpoint {{\nremote-endpoint = <&{remote}>;\n{more}\n}};")
}

fn port(number: u8, properties: &str, endpoint: String) -> String {
    format!("port@{number} {{\nreg = <{number}>;\n{properties}\n\n{endpoint}\n}};")
}

fn ports(inside: &str) -> String {
    format!("ports {{\n{ONE_CELL_ADDRESSES}\n{inside}\n}};")
}

/// Both ends of the LVDS links.
pub struct Links {
    pub panel_ports: String,
    /// For an encoder that the overlay adds.
    pub encoder_ports: String,
    /// For one that the board's tree has.
    pub fragments: Vec<Fragment>,
}

pub fn links(wiring: &Wiring, count: u8) -> Links {
    // A Pi's overlay has both wirings, so their labels differ.
    let ends: &[_] = if count == 1 {
        &["link0"]
    } else {
        &["odd", "even"]
    };
    let (mut inputs, mut outputs, mut fragments) = (Vec::new(), Vec::new(), Vec::new());
    for (index, end) in (0..).zip(ends) {
        let (input, mut output) = (format!("spwg_{end}_in"), format!("spwg_{end}_out"));
        let remote = format!("remote-endpoint = <&{input}>;");
        match (wiring.board, index) {
            (Board::Imx6qSabrelite, 0) | (Board::Imx8mpEvk, _) => {
                output = if wiring.board == Board::Imx8mpEvk {
                    format!("ldb_lvds_ch{index}")
                } else {
                    "lvds0_out".into()
                };
                fragments.push(fragment(&output, remote));
            }
            (Board::Imx6qSabrelite, _) => fragments.push(fragment(
                "ldb",
                format!(
                    "/* Channel 0 drives both links, so channel 1 stays disabled. */
                fsl,dual-channel;
                {ONE_CELL_ADDRESSES}
                lvds-channel@1 {{
                    reg = <1>;
                    {ONE_CELL_ADDRESSES}
                    {}
                }};",
                    port(4, "", endpoint(&output, &input, ""))
                ),
            )),
            (board, _) => outputs.push(port(
                index + if board.has_dsi() { 2 } else { 1 },
                "",
                endpoint(&output, &input, ""),
            )),
        }
        inputs.push(match count {
            1 => format!("port {{\n{}\n}};", endpoint(&input, &output, "")),
            _ => port(
                index,
                &format!("dual-lvds-{end}-pixels;"),
                endpoint(&input, &output, ""),
            ),
        });
    }
    let panel_ports = if count == 1 {
        inputs.concat()
    } else {
        ports(&inputs.join("\n\n"))
    };
    Links {
        panel_ports,
        encoder_ports: outputs.join("\n\n"),
        fragments,
    }
}

fn bridge_compatible(links: u8) -> String {
    format!("compatible = \"ti,sn65dsi8{}\";", 2 + links)
}

/// The chip that makes LVDS, where the SoC does not, and the port that feeds it.
pub fn encoder(wiring: &Wiring, links: u8, outputs: &str) -> Vec<Fragment> {
    let (board, pin) = (wiring.board, &wiring.pins.lvds);
    let input = |remote, more: &str| port(0, "", endpoint("spwg_transmitter_in", remote, more));
    let source = |label| {
        format!(
            "port {{\n{}\n}};",
            endpoint(label, "spwg_transmitter_in", "")
        )
    };
    let transmitter = |remote| {
        fragment(
            "/",
            format!(
                "spwg_transmitter: lvds-encoder {{
            compatible = \"ti,sn75lvds83\", \"lvds-encoder\";
            powerdown-gpios = {};

            {}
        }};",
                pin.cells(true),
                ports(&format!("{}\n\n{outputs}", input(remote, "")))
            ),
        )
    };
    match board {
        Board::Imx6qSabrelite | Board::Imx8mpEvk => Vec::new(),
        Board::Imx6ulEvk => vec![
            transmitter("display_out"),
            fragment("display_out", "remote-endpoint = <&spwg_transmitter_in>;"),
        ],
        Board::RpiDpi => vec![
            transmitter("spwg_dpi_out"),
            fragment("i2c1", format!("/* DPI has its pins. */\n{DISABLED}")),
            fragment(
                "dpi",
                format!(
                    "{OKAY}\npinctrl-names = \"default\";\npinctrl-0 = <&spwg_dpi_pins>;\n\n{}",
                    source("spwg_dpi_out")
                ),
            ),
        ],
        Board::Rpi4Dsi | Board::Rpi5Dsi => {
            let lanes: Vec<_> = (1..=wiring.dsi_lanes)
                .map(|lane| lane.to_string())
                .collect();
            let input = input(
                "spwg_dsi_out",
                &format!("data-lanes = <{}>;", lanes.join(" ")),
            );
            vec![
                fragment(
                    board.i2c_label(),
                    format!(
                        "{OKAY}
                    {ONE_CELL_ADDRESSES}
                    spwg_transmitter: {BRIDGE} {{
                        {}
                        reg = <0x2d>;
                        enable-gpios = {};

                        {}
                    }};",
                        bridge_compatible(links),
                        pin.cells(false),
                        ports(&format!("{input}\n\n{outputs}"))
                    ),
                ),
                fragment("dsi1", format!("{OKAY}\n\n{}", source("spwg_dsi_out"))),
            ]
        }
    }
}

/// The links alone, as additions to a panel and a DSI bridge that are there without them.
pub fn links_apart(wiring: &Wiring, count: u8) -> Vec<Fragment> {
    let links = links(wiring, count);
    let bridge = format!(
        "{ONE_CELL_ADDRESSES}\n{BRIDGE} {{\n{}\nreg = <0x2d>;\n\n{}\n}};",
        bridge_compatible(count),
        ports(&links.encoder_ports)
    );
    vec![
        fragment("/", format!("panel-lvds {{\n{}\n}};", links.panel_ports)),
        fragment(wiring.board.i2c_label(), bridge),
    ]
}
