// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A DRM driver for LVDS notebook panels that keeps the power sequence of their datasheets.
//!
//! The panels are in `model/table.rs`, and the sequence is in `model/sequencer.rs`.

#![deny(unsafe_code)]

#[allow(
    dead_code,
    unsafe_code,
    unused_imports,
    unused_macros,
    reason = "shared with the backlight module"
)]
mod abstractions;
#[allow(dead_code, unreachable_pub, reason = "shared with userspace")]
mod model;
mod panel;

use abstractions::driver::NoManualUnbind;
use kernel::{device::Core, of, platform, prelude::*};
use model::table::{GENERIC_COMPATIBLE, PANELS};

const COMPATIBLES: [&str; PANELS.len() + 1] = {
    let mut compatibles = [GENERIC_COMPATIBLE; PANELS.len() + 1];
    let mut index = 0;
    while index < PANELS.len() {
        compatibles[index] = PANELS[index].compatible;
        index += 1;
    }
    compatibles
};

abstractions::driver::compatible_table!(OF_TABLE, COMPATIBLES);

struct Driver;

impl platform::Driver for Driver {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        device: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        panel::probe(device.as_ref()).map(|()| Self)
    }
}

kernel::module_driver!(<T>, NoManualUnbind<platform::Adapter<T>>, {
    type: Driver,
    name: "panel_spwg",
    description: "DRM driver for SPWG notebook LVDS panels",
    license: "Dual MIT/GPL",
});
