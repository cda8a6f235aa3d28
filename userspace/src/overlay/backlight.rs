// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The backlight's node.

use super::board::{disable, on_bus};
use crate::{
    check::overlay::wiring::{Backlight, Wiring},
    source::tree::branch::{Branch, Cell, Fragment, Property},
};
use panel_model::smbus;

pub fn label(wiring: &Wiring, kind: Backlight) -> &'static str {
    match kind {
        Backlight::Gpio => "spwg_backlight",
        Backlight::Pwm => wiring.board.pwm_backlight.unwrap_or_default(),
        Backlight::Smbus => "spwg_smbus_backlight",
    }
}

/// The panel's property that refers to it.
pub fn reference(wiring: &Wiring, kind: Backlight) -> Property {
    Property::reference("backlight", label(wiring, kind))
}

pub fn fragments(wiring: &Wiring, kind: Backlight) -> Vec<Fragment> {
    let (label, pin) = (label(wiring, kind), wiring.pins.backlight);
    let node = |name, compatible| {
        Branch::new(name)
            .labelled(label)
            .with([Property::text("compatible", compatible)])
    };
    let ours = match kind {
        Backlight::Pwm => {
            return vec![Branch::body()
                .with([Property::okay(), pin.property("enable-gpios")])
                .at(label)]
        }
        Backlight::Gpio => node("backlight-spwg".into(), "gpio-backlight")
            .with([pin.property("gpios")])
            .at_root(),
        Backlight::Smbus => {
            let address = Property::cells("reg", [Cell::Hex(smbus::ADDRESS.into(), 0)]);
            on_bus(
                wiring,
                node(format!("backlight@{:x}", smbus::ADDRESS), "spwg-backlight").with([address]),
            )
        }
    };
    // Left enabled, a desktop might take the board's own backlight for the panel's.
    let unused = wiring.board.pwm_backlight.map(|label| disable(label, None));
    unused.into_iter().chain([ours]).collect()
}
