// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The boards that overlays are written for.

pub mod clock;
pub mod pins;

use clap::ValueEnum;
use clock::Clock;

/// The label of a bus that the overlay itself makes, of two GPIOs.
pub const GPIO_BUS_LABEL: &str = "spwg_ddc";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Board {
    /// The LCD header, through an LVDS transmitter
    Imx6ulEvk,
    /// The LVDS display bridge
    Imx6qSabrelite,
    /// The LVDS display bridge
    Imx8mpEvk,
    /// Pi 4 and CM4: DSI1, through an SN65DSI83 or 84
    Rpi4Dsi,
    /// Pi 5: DSI1, through an SN65DSI83 or 84
    Rpi5Dsi,
    /// The header's DPI, through an LVDS transmitter
    RpiDpi,
}

impl Board {
    pub fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().into())
            .unwrap_or_default()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Imx6ulEvk => "i.MX6UL EVK",
            Self::Imx6qSabrelite => "i.MX6Q Sabre Lite",
            Self::Imx8mpEvk => "i.MX8MP EVK",
            Self::Rpi4Dsi => "Raspberry Pi 4 or CM4",
            Self::Rpi5Dsi => "Raspberry Pi 5",
            Self::RpiDpi => "Raspberry Pi's DPI",
        }
    }

    pub fn is_pi(self) -> bool {
        self.has_dsi() || self == Self::RpiDpi
    }

    pub fn has_dsi(self) -> bool {
        matches!(self, Self::Rpi4Dsi | Self::Rpi5Dsi)
    }

    /// A transmitter chip on a parallel port, which makes one link.
    pub fn has_transmitter(self) -> bool {
        matches!(self, Self::Imx6ulEvk | Self::RpiDpi)
    }

    /// A chip outside the SoC makes the LVDS, and has an enable pin.
    pub fn has_lvds_pin(self) -> bool {
        self.has_dsi() || self.has_transmitter()
    }

    /// The label of the bus for the EDID and the SMBus backlight.
    pub fn i2c_label(self) -> &'static str {
        match self {
            Self::Imx6ulEvk => "i2c2",
            // The i.MX8MP EVK has its USB-C controller at 0x50 on I2C2.
            Self::Imx6qSabrelite | Self::Imx8mpEvk => "i2c3",
            // The DSI connector's own bus has different labels in mainline and in the Pi's kernel.
            Self::Rpi4Dsi => "i2c1",
            Self::Rpi5Dsi => "i2c_csi_dsi1",
            // DPI takes the pins of I2C1.
            Self::RpiDpi => GPIO_BUS_LABEL,
        }
    }

    /// The label of the board's own `pwm-backlight` node.
    pub fn pwm_backlight_label(self) -> Option<&'static str> {
        match self {
            Self::Imx6ulEvk => Some("backlight_display"),
            Self::Imx6qSabrelite | Self::Imx8mpEvk => Some("backlight_lvds"),
            _ => None,
        }
    }

    /// The clocks within reach once the overlay has set the PLL up.
    pub fn clock(self, links: u8, dsi_lanes: u8) -> Clock {
        match self {
            Self::Imx6ulEvk | Self::RpiDpi => Clock::transmitter(),
            Self::Imx6qSabrelite => Clock::imx6_ldb(links),
            Self::Imx8mpEvk => Clock::imx8mp_ldb(links),
            Self::Rpi4Dsi => Clock::sn65dsi83(dsi_lanes).after_vc4(dsi_lanes),
            Self::Rpi5Dsi => Clock::sn65dsi83(dsi_lanes),
        }
    }
}
