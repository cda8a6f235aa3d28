// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Makes a backlight device of a controller and its device-tree node.

mod controller;

pub(crate) use controller::Controller;

use crate::abstractions::{backlight_provider::Registration, driver::probe_error, i2c::Registers};
use crate::model::smbus::{self, Dimming};
use kernel::{
    device::{property::FwNode, Core, Device},
    i2c::I2cClient,
    new_mutex,
    prelude::*,
    str::CString,
    sync::{Arc, Mutex},
};

/// Reads the controller and writes nothing, so a lit lamp stays lit and a dark one dark.
pub(crate) fn probe(client: &I2cClient<Core<'_>>) -> Result<Arc<Mutex<Controller>>> {
    let device = client.as_ref();
    let (dimming, default_brightness) = (dimming(device)?, default_brightness(device)?);
    let registers = Registers::new(client);
    let read = |register| {
        let silence = c"the controller does not answer: check its supply and its bus";
        registers
            .read(register)
            .map_err(|error| probe_error(device, error, silence))
    };
    let is_lit = read(smbus::CONTROL)? & smbus::LAMP_ON != 0;
    let brightness = default_brightness
        .filter(|_| !is_lit)
        .map_or_else(|| read(smbus::BRIGHTNESS), Ok)?;

    let controller = Controller::new(registers, dimming, is_lit)?;
    let controller = Arc::pin_init(new_mutex!(controller), GFP_KERNEL)?;
    Registration::register(device, controller.clone(), brightness, is_lit)?;
    Ok(controller)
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
