// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Writes the controller's registers, and reports its faults.

use crate::abstractions::{
    backlight_provider::{Operations, Setting},
    i2c::Registers,
    module::UnloadBlocker,
};
use crate::model::smbus::{self, Dimming};
use kernel::{prelude::*, sync::Mutex, time::Msecs};

/// The controller, and what is known of its state.
pub(crate) struct Controller {
    registers: Registers,
    dimming: Dimming,
    /// What was last written, unless a bus error has put that in doubt.
    lamp_on: Option<bool>,
    level: Option<u8>,
    /// Held while the lamp or its panel is on, because `rmmod` would unbind the panel too.
    unload_blocker: Option<UnloadBlocker>,
    /// Userspace runs on through a reboot, and must not light the lamp or use a stopped bus.
    is_shut_down: bool,
    reported_faults: u8,
    reported_bus_error: bool,
}

impl Controller {
    pub(super) fn new(registers: Registers, dimming: Dimming, is_lit: bool) -> Result<Self> {
        Ok(Self {
            registers,
            dimming,
            lamp_on: None,
            level: None,
            unload_blocker: is_lit.then(UnloadBlocker::new).transpose()?,
            is_shut_down: false,
            reported_faults: 0,
            reported_bus_error: false,
        })
    }

    /// Switches the lamp off for good.
    pub(crate) fn shut_down(&mut self) {
        // A failure has been logged, and nothing more can be done.
        let _ = self.switch(false);
        self.is_shut_down = true;
    }

    /// The lamp comes on after its level is set, and goes off before anything else can fail.
    /// Returns whether it has just been lit.
    fn apply(&mut self, setting: Setting) -> Result<bool> {
        let strikes = setting.on && self.lamp_on != Some(true);
        if setting.on {
            // The controller may have lost its power, and with it the level, while it was off.
            self.level.take_if(|_| strikes);
            self.dim(setting.brightness)?;
            self.unload_blocker = Some(UnloadBlocker::new()?);
            self.switch(true)?;
        } else {
            self.unload_blocker.take_if(|_| !setting.panel_is_on);
            self.switch(false)?;
            self.dim(setting.brightness)?;
        }
        Ok(strikes)
    }

    fn dim(&mut self, level: u8) -> Result {
        if self.level.take() != Some(level) {
            self.write(smbus::BRIGHTNESS, level)?;
        }
        self.level = Some(level);
        Ok(())
    }

    fn switch(&mut self, on: bool) -> Result {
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
        if self.lamp_on == Some(false) || self.is_shut_down {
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
}

impl Operations for Mutex<Controller> {
    fn update(&self, setting: Setting) -> Result<Option<Msecs>> {
        let mut controller = self.lock();
        if controller.is_shut_down {
            return Ok(None);
        }
        Ok(controller.apply(setting)?.then_some(smbus::STRIKE_TIME_MS))
    }

    fn actual_brightness(&self) -> Result<u8> {
        let mut controller = self.lock();
        if controller.is_shut_down {
            return Err(ENODEV);
        }
        let level = controller.registers.read(smbus::BRIGHTNESS);
        let level = controller.noting_errors(level)?;
        controller.report_faults();
        Ok(level)
    }

    fn settled(&self) {
        self.lock().report_faults();
    }
}
