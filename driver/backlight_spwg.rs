// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A backlight driver for the SMBus controllers of SPWG notebook panels.
//!
//! The registers are in `model/smbus.rs`. A panel's driver decides when the lamp is lit.

#![deny(unsafe_code)]

#[allow(
    dead_code,
    unsafe_code,
    unused_imports,
    unused_macros,
    reason = "shared with the panel module"
)]
mod abstractions;
mod backlight;
#[allow(dead_code, unreachable_pub, reason = "shared with userspace")]
mod model;

use abstractions::driver::{compatible_table, i2c_name_table, NoManualUnbind};
use backlight::Controller;
use kernel::{
    device::Core,
    i2c, of,
    prelude::*,
    sync::{Arc, Mutex},
};

compatible_table!(OF_TABLE, ["spwg-backlight"]);
i2c_name_table!(I2C_TABLE, c"spwg-backlight");

struct Driver(Arc<Mutex<Controller>>);

impl Drop for Driver {
    fn drop(&mut self) {
        self.0.lock().shut_down();
    }
}

impl i2c::Driver for Driver {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);
    const I2C_ID_TABLE: Option<i2c::IdTable<()>> = Some(&I2C_TABLE);

    fn probe<'bound>(
        client: &'bound i2c::I2cClient<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        backlight::probe(client).map(Self)
    }

    /// The controller keeps its state through a reset, and the bus may stop before the display.
    fn shutdown<'bound>(_client: &'bound i2c::I2cClient<Core<'_>>, this: Pin<&Self>) {
        this.0.lock().shut_down();
    }
}

kernel::module_driver!(<T>, NoManualUnbind<i2c::Adapter<T>>, {
    type: Driver,
    name: "backlight_spwg",
    description: "SMBus backlight driver for SPWG notebook panels",
    license: "Dual MIT/GPL",
});
