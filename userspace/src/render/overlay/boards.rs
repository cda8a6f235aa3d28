// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What differs between boards: the pins, the clocks, and the way to the panel.

use super::{fragment, nodes::ONE_CELL_ADDRESSES, Fragment};
use crate::{
    board::{clock::LVDS_BITS, Board},
    check::overlay::{Plan, Wiring},
};

const OKAY: &str = "status = \"okay\";";
const DISABLED: &str = "status = \"disabled\";";
const BRIDGE: &str = "bridge@2d";

/// Frees what the panel needs, and sets up the pins, the bus and the clock.
pub fn set_up(wiring: &Wiring, plan: &Plan, uses_backlight_pin: bool) -> Vec<Fragment> {
    let mut fragments = match wiring.board {
        Board::Imx6ulEvk => vec![fragment("/panel", DISABLED), fragment("tsc", format!("/* The touch screen has GPIO1_IO01 to 04. */\n{DISABLED}"))],
        Board::Imx6qSabrelite => vec![
            fragment("/panel-lvds0", DISABLED),
            fragment("clks", "/* LDB_DI0_SEL and LDB_DI1_SEL from PLL5, which follows the mode. PLL3 gives only 68.57 MHz. */
                assigned-clocks = <&clks 33>, <&clks 34>;
                assigned-clock-parents = <&clks 195>, <&clks 195>;"),
        ],
        Board::Imx8mpEvk => vec![
            fragment("media_blk_ctrl", format!("/* The last is the video PLL, at seven times the pixel clock. */
                assigned-clock-rates = <500000000>, <200000000>, <0>, <0>, <500000000>, <{}>;", plan.timing.clock_khz * 1000 * LVDS_BITS)),
            fragment("lcdif2", OKAY),
            fragment("lvds_bridge", OKAY),
        ],
        Board::Rpi4Dsi | Board::Rpi5Dsi | Board::RpiDpi => Vec::new(),
    };
    fragments.push(pin_muxing(wiring, uses_backlight_pin));
    fragments.push(match wiring.i2c_label.as_str() {
        "spwg_ddc" => fragment(
            "/",
            format!(
                "spwg_ddc: i2c-spwg {{
                compatible = \"i2c-gpio\";
                /* Open drain. */
                sda-gpios = <&gpio 26 6>;
                scl-gpios = <&gpio 27 6>;
                {ONE_CELL_ADDRESSES}}};"
            ),
        ),
        label => fragment(label, format!("{OKAY}\nclock-frequency = <100000>;")),
    });
    fragments
}

fn pin_muxing(wiring: &Wiring, uses_backlight_pin: bool) -> Fragment {
    let board = wiring.board;
    let is_used = [
        true,
        uses_backlight_pin,
        board.has_dsi() || board.has_transmitter(),
    ];
    let pins: Vec<_> = wiring
        .pins
        .iter()
        .zip(is_used)
        .filter_map(|(pin, is_used)| is_used.then_some(pin))
        .collect();
    if board.is_pi() {
        let cells = |cell: &dyn Fn(&crate::board::pins::Pin) -> u8| {
            pins.iter()
                .map(|pin| cell(pin).to_string())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let dpi = "spwg_dpi_pins: spwg-dpi-pins {
                brcm,pins = <0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21>;
                /* ALT2 */
                brcm,function = <6>;
            };";
        return fragment(
            "gpio",
            format!(
                "/* Pulled to off until their drivers make them outputs. */
            spwg_pins: spwg-pins {{
                brcm,pins = <{}>;
                brcm,function = <0>;
                brcm,pull = <{}>;
            }};

            {}",
                cells(&|pin| pin.line),
                cells(&|pin| 1 + u8::from(pin.active_low)),
                if board == Board::RpiDpi { dpi } else { "" }
            ),
        );
    }
    // A plain output, with the drive strength that the board's own GPIOs have.
    let setting = if board == Board::Imx8mpEvk {
        "0x6"
    } else {
        "0xb0"
    };
    let rows: Vec<_> = pins
        .iter()
        .filter_map(|pin| {
            pin.pad.map(|(mux, pad, mode)| {
                format!(
                    "<{mux:#05x} {pad:#05x} 0 {mode} 0 {setting}> /* {} */",
                    pin.title()
                )
            })
        })
        .collect();
    fragment(
        "iomuxc",
        format!(
            "spwg_pins: spwggrp {{\nfsl,pins =\n{};\n}};",
            rows.join(",\n")
        ),
    )
}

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
    let (board, pin) = (wiring.board, &wiring.pins[2]);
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
