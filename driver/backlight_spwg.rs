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
#[allow(dead_code, unreachable_pub, reason = "shared with userspace")]
mod model;

use abstractions::{
    backlight_provider::{Operations, Registration, Setting},
    driver::{compatible_table, i2c_name_table, probe_error, NoManualUnbind},
    i2c::Registers,
    module::UnloadBlocker,
};
use kernel::{
    device::{property::FwNode, Core, Device},
    i2c, new_mutex, of,
    prelude::*,
    str::CString,
    sync::{Arc, Mutex},
};
use model::smbus::{self, Dimming};

/// The controller, and what is known of its state.
struct Controller {
    registers: Registers,
    dimming: Dimming,
    /// What was last written, unless a bus error has put that in doubt.
    lamp_on: Option<bool>,
    level: Option<u8>,
    /// Held while the lamp is lit, because `rmmod` would take the panel's driver down with it.
    unload_blocker: Option<UnloadBlocker>,
    reported_faults: u8,
    reported_bus_error: bool,
}

impl Controller {
    /// The lamp comes on after its level is set, and goes off before anything else can fail.
    fn apply(&mut self, setting: Setting) -> Result {
        if setting.on {
            // The controller may have lost its power, and with it the level, while it was off.
            self.level.take_if(|_| self.lamp_on != Some(true));
            self.dim(setting.brightness)?;
            self.switch(true)
        } else {
            self.switch(false)?;
            self.dim(setting.brightness)
        }
    }

    fn dim(&mut self, level: u8) -> Result {
        if self.level.take() != Some(level) {
            self.write(smbus::BRIGHTNESS, level)?;
        }
        self.level = Some(level);
        Ok(())
    }

    fn switch(&mut self, on: bool) -> Result {
        self.unload_blocker = on.then(UnloadBlocker::new).transpose()?;
        if !on {
            // Switching off clears a fault, so this is the last chance to name it.
            self.report_faults();
            self.reported_faults = 0;
        }
        if self.lamp_on.take() != Some(on) {
            self.write(smbus::CONTROL, self.dimming.control(on))?;
        }
        self.lamp_on = Some(on);
        Ok(())
    }

    fn write(&mut self, register: u8, value: u8) -> Result {
        self.noting_errors(self.registers.write(register, value))?;
        self.reported_bus_error = false;
        Ok(())
    }

    fn report_faults(&mut self) {
        if self.lamp_on != Some(true) {
            return;
        }
        let status = self
            .noting_errors(self.registers.read(smbus::STATUS))
            .unwrap_or(0);
        let is_new = status & smbus::FAULTS & !self.reported_faults != 0;
        if let Some(name) = smbus::fault_name(status).filter(|_| is_new) {
            dev_err!(
                self.registers.device(),
                "fault: {} (status {:#04x}); turn the display off and on to clear it\n",
                name,
                status
            );
            self.reported_faults |= status;
        }
    }

    fn noting_errors<T>(&mut self, result: Result<T>) -> Result<T> {
        if let Err(error) = &result {
            if !core::mem::replace(&mut self.reported_bus_error, true) {
                dev_err!(
                    self.registers.device(),
                    "the controller does not answer ({:?}): check its supply and its bus\n",
                    error
                );
            }
        }
        result
    }

    fn switch_off(&mut self) {
        // A failure has been logged, and nothing more can be done.
        let _ = self.switch(false);
    }
}

impl Operations for Mutex<Controller> {
    const SETTLE_TIME_MS: u32 = smbus::STRIKE_TIME_MS;

    fn update(&self, setting: Setting) -> Result {
        self.lock().apply(setting)
    }

    fn actual_brightness(&self) -> Result<u8> {
        let mut controller = self.lock();
        let level = controller.registers.read(smbus::BRIGHTNESS);
        let level = controller.noting_errors(level)?;
        controller.report_faults();
        Ok(level)
    }

    fn settled(&self) {
        self.lock().report_faults();
    }
}

fn dimming(device: &Device) -> Result<Dimming> {
    let Some(node) = node_with(device, c"dimming-mode") else {
        return Ok(Dimming::Smbus);
    };
    let name = node.property_read::<CString>(c"dimming-mode").optional();
    name.and_then(|name| Dimming::from_name(name.to_bytes()))
        .ok_or_else(|| {
            probe_error(
                device,
                EINVAL,
                c"dimming-mode must be smbus, pwm or smbus-and-pwm",
            )
        })
}

fn default_brightness(device: &Device) -> Result<Option<u8>> {
    let read = |node: &FwNode| {
        let level = node.property_read::<u32>(c"default-brightness").optional();
        level
            .and_then(|level| u8::try_from(level).ok())
            .ok_or_else(|| probe_error(device, EINVAL, c"default-brightness must be 0 to 255"))
    };
    node_with(device, c"default-brightness")
        .map(read)
        .transpose()
}

fn node_with<'a>(device: &'a Device, property: &CStr) -> Option<&'a FwNode> {
    device
        .fwnode()
        .filter(|node| node.property_present(property))
}

compatible_table!(OF_TABLE, ["spwg-backlight"]);
i2c_name_table!(I2C_TABLE, c"spwg-backlight");

struct Driver(Arc<Mutex<Controller>>);

impl Driver {
    /// Reads the controller and writes nothing, so a lit lamp stays lit and a dark one dark.
    fn new(client: &i2c::I2cClient<Core<'_>>) -> Result<Self> {
        let device = client.as_ref();
        let (dimming, default_brightness) = (dimming(device)?, default_brightness(device)?);
        let registers = Registers::new(client);
        let read = |register| {
            registers.read(register).map_err(|error| {
                probe_error(
                    device,
                    error,
                    c"the controller does not answer: check its supply and its bus",
                )
            })
        };
        let on = read(smbus::CONTROL)? & smbus::LAMP_ON != 0;
        let brightness = default_brightness
            .filter(|_| !on)
            .map_or_else(|| read(smbus::BRIGHTNESS), Ok)?;

        let controller = Controller {
            registers,
            dimming,
            lamp_on: None,
            level: None,
            unload_blocker: on.then(UnloadBlocker::new).transpose()?,
            reported_faults: 0,
            reported_bus_error: false,
        };
        let controller = Arc::pin_init(new_mutex!(controller), GFP_KERNEL)?;
        let has_panel = node_with(device, c"phandle").is_some();
        Registration::register(
            device,
            controller.clone(),
            Setting { brightness, on },
            has_panel,
        )?;
        Ok(Self(controller))
    }
}

/// The backlight device has gone by now, so nothing can light the lamp again.
impl Drop for Driver {
    fn drop(&mut self) {
        self.0.lock().switch_off();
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
        Self::new(client)
    }

    /// The controller keeps its state through a reset, and the bus may stop before the display.
    fn shutdown<'bound>(_client: &'bound i2c::I2cClient<Core<'_>>, this: Pin<&Self>) {
        this.0.lock().switch_off();
    }
}

kernel::module_driver!(<T>, NoManualUnbind<i2c::Adapter<T>>, {
    type: Driver,
    name: "backlight_spwg",
    description: "SMBus backlight driver for SPWG notebook panels",
    license: "Dual MIT/GPL",
});
