// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Frees what the panel needs on each board, and sets up the pins, the bus and the clock.

use super::text::{fragment, Fragment, DISABLED, OKAY, ONE_CELL_ADDRESSES};
use crate::{
    board::{clock::LVDS_BITS, pins::Pin, Board, GPIO_BUS_LABEL},
    check::overlay::{wiring::Wiring, Plan},
};

pub fn fragments(wiring: &Wiring, plan: &Plan, uses_backlight_pin: bool) -> Vec<Fragment> {
    let (board, all) = (wiring.board, &wiring.pins);
    let mut pins = vec![&all.vdd];
    pins.extend(uses_backlight_pin.then_some(&all.backlight));
    pins.extend(board.has_lvds_pin().then_some(&all.lvds));
    let mut fragments = soc(board, plan);
    fragments.push(if board.is_pi() {
        pi_pins(board, &pins)
    } else {
        imx_pins(board, &pins)
    });
    fragments.extend((plan.uses_bus() || board.has_dsi()).then(|| bus(wiring)));
    fragments
}

fn soc(board: Board, plan: &Plan) -> Vec<Fragment> {
    match board {
        Board::Imx6ulEvk => {
            let touch_screen = format!("/* The touch screen has GPIO1_IO01 to 04. */\n{DISABLED}");
            vec![fragment("/panel", DISABLED), fragment("tsc", touch_screen)]
        }
        Board::Imx6qSabrelite => {
            let parents = "/* LDB_DI0_SEL and LDB_DI1_SEL from PLL5, which follows the mode. \
                PLL3 gives only 68.57 MHz. */
                assigned-clocks = <&clks 33>, <&clks 34>;
                assigned-clock-parents = <&clks 195>, <&clks 195>;";
            vec![
                fragment("/panel-lvds0", DISABLED),
                fragment("clks", parents),
            ]
        }
        Board::Imx8mpEvk => {
            let pll_hz = plan.timing.clock_khz * 1000 * LVDS_BITS;
            let rates = format!(
                "/* The last is the video PLL, at seven times the pixel clock. */
                assigned-clock-rates = <500000000>, <200000000>, <0>, <0>, <500000000>, <{pll_hz}>;"
            );
            vec![
                fragment("media_blk_ctrl", rates),
                fragment("lcdif2", OKAY),
                fragment("lvds_bridge", OKAY),
            ]
        }
        Board::Rpi4Dsi | Board::Rpi5Dsi | Board::RpiDpi => Vec::new(),
    }
}

fn bus(wiring: &Wiring) -> Fragment {
    if !wiring.has_gpio_bus() {
        return fragment(
            &wiring.i2c_label,
            format!("{OKAY}\nclock-frequency = <100000>;"),
        );
    }
    let node = format!(
        "{GPIO_BUS_LABEL}: i2c-spwg {{
            compatible = \"i2c-gpio\";
            /* Open drain. */
            sda-gpios = <&gpio 26 6>;
            scl-gpios = <&gpio 27 6>;
            {ONE_CELL_ADDRESSES}
        }};"
    );
    fragment("/", node)
}

fn pi_pins(board: Board, pins: &[&Pin]) -> Fragment {
    const DPI: &str = "spwg_dpi_pins: spwg-dpi-pins {
        brcm,pins = <0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21>;
        /* ALT2 */
        brcm,function = <6>;
    };";
    let cells = |cell: fn(&Pin) -> u8| {
        let cells: Vec<_> = pins.iter().map(|pin| cell(pin).to_string()).collect();
        cells.join(" ")
    };
    let (lines, pulls) = (
        cells(|pin| pin.line),
        cells(|pin| 1 + u8::from(pin.active_low)),
    );
    let dpi = if board == Board::RpiDpi { DPI } else { "" };
    let nodes = format!(
        "/* Pulled to off until their drivers make them outputs. */
        spwg_pins: spwg-pins {{
            brcm,pins = <{lines}>;
            brcm,function = <0>;
            brcm,pull = <{pulls}>;
        }};

        {dpi}"
    );
    fragment("gpio", nodes)
}

fn imx_pins(board: Board, pins: &[&Pin]) -> Fragment {
    // A plain output, with the drive strength that the board's own GPIOs have.
    let setting = if board == Board::Imx8mpEvk {
        "0x6"
    } else {
        "0xb0"
    };
    let row = |pin: &&Pin| {
        let ((mux, pad, mode), name) = (pin.pad?, pin.title());
        Some(format!(
            "<{mux:#05x} {pad:#05x} 0 {mode} 0 {setting}> /* {name} */"
        ))
    };
    let rows = pins.iter().filter_map(row).collect::<Vec<_>>().join(",\n");
    fragment(
        "iomuxc",
        format!("spwg_pins: spwggrp {{\nfsl,pins =\n{rows};\n}};"),
    )
}
