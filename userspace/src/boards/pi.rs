// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The Raspberry Pi.

use super::{
    pins::{Pin, PinController, PinGroup},
    Board, GPIO_BUS_LABEL,
};
use crate::encoders::{
    sn65dsi83::{Host, OnDsi},
    transmitter::{Feed, OnParallelPort},
};

const HEADER: &[Pin] = &Pin::pi([
    22, 23, 24, 25, 26, 27, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
]);
const DPI_PINS: &str = "spwg_dpi_pins";

pub static PI_4_DSI: Board = Board {
    name: "rpi4-dsi",
    help: "Pi 4 and CM4: DSI1, through an SN65DSI83 or 84",
    title: "Raspberry Pi 4 or CM4",
    // The DSI connector's own bus has different labels in mainline and in the Pi's kernel.
    site: &OnDsi {
        host: Host::Pi4,
        dsi: "dsi1",
        bus: "i2c1",
    },
    pin_controller: PinController::Pi { display: None },
    free_pins: HEADER,
    bus: "i2c1",
    pwm_backlight: None,
    disables: &[],
    caveat: None,
};

pub static PI_5_DSI: Board = Board {
    name: "rpi5-dsi",
    help: "Pi 5: DSI1, through an SN65DSI83 or 84",
    title: "Raspberry Pi 5",
    site: &OnDsi {
        host: Host::Pi5,
        dsi: "dsi1",
        bus: "i2c_csi_dsi1",
    },
    pin_controller: PinController::Pi { display: None },
    free_pins: HEADER,
    bus: "i2c_csi_dsi1",
    pwm_backlight: None,
    disables: &[],
    caveat: None,
};

pub static DPI: Board = Board {
    name: "rpi-dpi",
    help: "The header's DPI, through an LVDS transmitter",
    title: "Raspberry Pi's DPI",
    site: &OnParallelPort {
        connector: "GPIO0 to 21, 18-bit DPI",
        feed: Feed::Controller {
            label: "dpi",
            pins: DPI_PINS,
        },
    },
    pin_controller: PinController::Pi {
        display: Some(PinGroup {
            label: DPI_PINS,
            lines: 0..=21,
            function: (6, "ALT2"),
        }),
    },
    // The EDID's bus takes 26 and 27.
    free_pins: &Pin::pi([22, 23, 24, 25]),
    bus: GPIO_BUS_LABEL,
    pwm_backlight: None,
    disables: &[("i2c1", Some("DPI has its pins."))],
    caveat: Some((
        1,
        "vc4_dpi, the driver up to the Pi 4, logs \"Unknown media bus format\" for any LVDS \
         panel and then sends the wrong format; it needs a patch for that",
    )),
};
