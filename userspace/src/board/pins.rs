// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The GPIOs that each board's own tree leaves free.

use super::Board;
use crate::finding::Finding;

#[derive(Clone)]
pub struct Pin {
    /// The i.MX bank, which a Pi does not have.
    pub bank: Option<u8>,
    pub line: u8,
    pub active_low: bool,
    /// An i.MX pad as a GPIO: its mux and pad registers' offsets, and the mux mode.
    pub pad: Option<(u16, u16, u8)>,
}

pub struct Pins {
    pub vdd: Pin,
    pub backlight: Pin,
    /// Enables the transmitter or the DSI bridge.
    pub lvds: Pin,
}

impl Pin {
    /// As the command line names it.
    pub fn name(&self) -> String {
        self.bank.map_or(self.line.to_string(), |bank| {
            format!("{bank}.{}", self.line)
        })
    }

    /// As the board's manual names it.
    pub fn title(&self) -> String {
        self.bank.map_or(format!("GPIO{}", self.line), |bank| {
            format!("GPIO{bank}_IO{:02}", self.line)
        })
    }

    /// The cells of a `gpios` property. `inverted` is for one that is active while the pin is not.
    pub fn cells(&self, inverted: bool) -> String {
        let controller = self
            .bank
            .map_or("gpio".into(), |bank| format!("gpio{bank}"));
        format!(
            "<&{controller} {} {}>",
            self.line,
            u8::from(self.active_low != inverted)
        )
    }
}

/// The first three are the defaults for VDD, the backlight and the transmitter.
fn free(board: Board) -> Vec<Pin> {
    let imx = |bank, line: u8, mux: u16, pad: u16, mode| Pin {
        bank: Some(bank),
        line,
        active_low: false,
        pad: Some((mux, pad, mode)),
    };
    let run = |bank, lines: &[u8], first: u8, mux: u16, pad: u16, mode| -> Vec<Pin> {
        let step = |line: u8| 4 * u16::from(line - first);
        lines
            .iter()
            .map(|&line| imx(bank, line, mux + step(line), pad + step(line), mode))
            .collect()
    };
    let pi = |lines: &mut dyn Iterator<Item = u8>| {
        lines
            .map(|line| Pin {
                bank: None,
                line,
                active_low: false,
                pad: None,
            })
            .collect()
    };
    match board {
        // The resistive touch screen's, which the overlay disables.
        Board::Imx6ulEvk => run(1, &[2, 3, 4, 1], 0, 0x05c, 0x2e8, 5),
        Board::Imx6qSabrelite => [
            run(2, &[0, 7], 0, 0x2fc, 0x6e4, 5),
            vec![imx(1, 7, 0x240, 0x610, 5), imx(1, 9, 0x228, 0x5f8, 5)],
        ]
        .concat(),
        // ECSPI2's pads, and some of GPIO1.
        Board::Imx8mpEvk => [
            run(5, &[10, 11, 12, 13], 10, 0x1f0, 0x450, 5),
            run(1, &[0, 5, 7, 8], 0, 0x014, 0x274, 0),
        ]
        .concat(),
        Board::Rpi4Dsi | Board::Rpi5Dsi => pi(&mut (22..=27).chain(4..=21)),
        // DPI takes 0 to 21, and the EDID's bus 26 and 27.
        Board::RpiDpi => pi(&mut (22..=25)),
    }
}

/// The pins for VDD, the backlight and the transmitter, from their names or by default.
pub fn choose(board: Board, names: [Option<&str>; 3]) -> Result<Pins, Finding> {
    let mut left = free(board);
    let offered = left.iter().map(Pin::name).collect::<Vec<_>>().join(", ");
    let refuse = |name: &str| {
        let message = format!(
            "the pin {name:?} is not free on the {}, or is named twice",
            board.title()
        );
        Finding::error("bad-pin", message).advise(format!(
            "choose from {offered}; for any other, edit the overlay"
        ))
    };
    let mut chosen = [None, None, None];
    for (slot, name) in chosen.iter_mut().zip(names) {
        if let Some(name) = name {
            let inverted = name.strip_suffix(":low");
            let index = left
                .iter()
                .position(|pin| {
                    [pin.name(), pin.title()]
                        .iter()
                        .any(|own| own.eq_ignore_ascii_case(inverted.unwrap_or(name)))
                })
                .ok_or_else(|| refuse(name))?;
            *slot = Some(Pin {
                active_low: inverted.is_some(),
                ..left.remove(index)
            });
        }
    }
    // A default that an option has taken gives way to the last free pin.
    for (slot, default) in chosen.iter_mut().zip(free(board)) {
        if slot.is_none() {
            let index = left
                .iter()
                .position(|pin| pin.name() == default.name())
                .unwrap_or(left.len() - 1);
            *slot = Some(left.remove(index));
        }
    }
    let [Some(vdd), Some(backlight), Some(lvds)] = chosen else {
        return Err(refuse(""));
    };
    Ok(Pins {
        vdd,
        backlight,
        lvds,
    })
}
