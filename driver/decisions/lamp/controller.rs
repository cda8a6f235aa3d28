// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Writes the controller's registers, and reports its faults.

use crate::decisions::{
    errno::Result,
    kernel::{log, Kernel, Registers},
};
use crate::model::smbus::{self, Dimming};

/// The controller, and what is known of its state.
pub(super) struct Controller<K, R> {
    kernel: K,
    registers: R,
    dimming: Dimming,
    /// What was last written, unless a bus error has put that in doubt.
    lamp_on: Option<bool>,
    level: Option<u8>,
    reported_faults: u8,
    reported_bus_error: bool,
}

impl<K: Kernel, R: Registers> Controller<K, R> {
    pub(super) fn new(kernel: K, registers: R, dimming: Dimming) -> Self {
        Self {
            kernel,
            registers,
            dimming,
            lamp_on: None,
            level: None,
            reported_faults: 0,
            reported_bus_error: false,
        }
    }

    /// Lights the lamp after its level is set, and returns whether it was dark.
    pub(super) fn light(&mut self, level: u8) -> Result<bool> {
        let strikes = self.lamp_on != Some(true);
        // The controller may have lost its power, and with it the level, while it was off.
        self.level.take_if(|_| strikes);
        self.dim(level)?;
        self.switch(true)?;
        Ok(strikes)
    }

    pub(super) fn read_level(&mut self) -> Result<u8> {
        self.noting_errors(self.registers.read(smbus::BRIGHTNESS))
    }

    pub(super) fn dim(&mut self, level: u8) -> Result {
        if self.level.take() != Some(level) {
            self.write(smbus::BRIGHTNESS, level)?;
        }
        self.level = Some(level);
        Ok(())
    }

    pub(super) fn switch(&mut self, on: bool) -> Result {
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

    pub(super) fn report_faults(&mut self) {
        if self.lamp_on == Some(false) {
            return;
        }
        let status = self
            .noting_errors(self.registers.read(smbus::STATUS))
            .unwrap_or(0);
        let is_new = status & smbus::FAULTS & !self.reported_faults != 0;
        if let Some(name) = smbus::fault_name(status).filter(|_| is_new) {
            log!(
                self.kernel,
                Error,
                "fault: {} (status {:#04x}); turn the display off and on to clear it",
                name,
                status
            );
            self.reported_faults |= status;
        }
    }

    fn noting_errors<T>(&mut self, result: Result<T>) -> Result<T> {
        if let Err(error) = &result {
            if !core::mem::replace(&mut self.reported_bus_error, true) {
                log!(
                    self.kernel,
                    Error,
                    "the controller does not answer ({}): check its supply and its bus",
                    error
                );
            }
        }
        result
    }
}
