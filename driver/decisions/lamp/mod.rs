// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! An SMBus backlight, as the backlight core sees it. A panel's driver decides when it is lit.

mod controller;
mod tree;

use super::errno::{Result, EINVAL, ENODEV};
use super::kernel::{probe_error, Kernel, Registers, Timed};
use crate::model::smbus;
use controller::Controller;

/// What the backlight core asks for.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    /// From 0 to [`MAX_BRIGHTNESS`].
    pub brightness: i32,
    /// Neither sysfs, a suspend nor `is_blanked` wants it dark.
    pub on: bool,
    /// `BL_CORE_FBBLANK`, which a panel's driver sets and sysfs cannot clear.
    pub is_blanked: bool,
}

/// The brightest level. The scale is linear, since the register sets a duty cycle.
pub const MAX_BRIGHTNESS: u8 = u8::MAX;

/// A probed backlight. Dropping it puts the lamp out.
pub struct Lamp<K: Kernel, R: Registers> {
    kernel: K,
    controller: Controller<K, R>,
    initial: Request,
    has_panel: bool,
    /// Held while the lamp or its panel is on, because `rmmod` would unbind the panel too.
    unload_blocker: Option<K::UnloadBlocker>,
    /// Userspace runs on through a reboot, and must not light the lamp or use a stopped bus.
    is_shut_down: bool,
    wake_up_ms: Option<u32>,
}

impl<K: Kernel, R: Registers> Lamp<K, R> {
    /// Reads the controller and writes nothing, so a lit lamp stays lit and a dark one dark.
    pub fn probe(kernel: K, registers: R) -> Result<Self> {
        let settings = tree::Settings::read(&kernel)?;
        let read = |register| {
            let silence = c"the controller does not answer: check its supply and its bus";
            registers
                .read(register)
                .map_err(|error| probe_error(&kernel, error, silence))
        };
        let is_lit = read(smbus::CONTROL)? & smbus::LAMP_ON != 0;
        let brightness = settings
            .default_brightness
            .filter(|_| !is_lit)
            .map_or_else(|| read(smbus::BRIGHTNESS), Ok)?;

        Ok(Self {
            unload_blocker: is_lit.then(|| kernel.block_unloading()).transpose()?,
            controller: Controller::new(kernel.clone(), registers, settings.dimming),
            kernel,
            initial: Request {
                brightness: brightness.into(),
                on: is_lit,
                is_blanked: settings.has_panel && !is_lit,
            },
            has_panel: settings.has_panel,
            is_shut_down: false,
            wake_up_ms: None,
        })
    }

    /// What the backlight device is to be registered with.
    pub fn initial(&self) -> Request {
        self.initial
    }

    /// Whether a framebuffer may switch it. Any unblank would clear what keeps a panel's lamp dark.
    pub fn follows_framebuffers(&self) -> bool {
        !self.has_panel
    }

    /// Carries out a request. The lamp goes off before anything else can fail.
    pub fn update(&mut self, request: Request) -> Result {
        if self.is_shut_down {
            return Ok(());
        }
        let level = u8::try_from(request.brightness).map_err(|_| EINVAL)?;
        if request.on {
            self.unload_blocker = Some(self.kernel.block_unloading()?);
            if self.controller.light(level)? {
                self.wake_up_ms = Some(smbus::STRIKE_TIME_MS);
            }
            Ok(())
        } else {
            let panel_is_on = self.has_panel && !request.is_blanked;
            self.unload_blocker.take_if(|_| !panel_is_on);
            self.controller.switch(false)?;
            self.controller.dim(level)
        }
    }

    /// The level that the controller has.
    pub fn actual_brightness(&mut self) -> Result<u8> {
        if self.is_shut_down {
            return Err(ENODEV);
        }
        let level = self.controller.read_level()?;
        self.controller.report_faults();
        Ok(level)
    }

    /// Switches the lamp off for good. The controller keeps its state through a reset, and the
    /// bus may stop before the display does.
    pub fn shut_down(&mut self) {
        if !core::mem::replace(&mut self.is_shut_down, true) {
            // A failure has been logged, and nothing more can be done.
            let _ = self.controller.switch(false);
        }
    }
}

/// Looks for a fault once the lamp has had time to strike.
impl<K: Kernel, R: Registers> Timed for Lamp<K, R> {
    fn take_wake_up_ms(&mut self) -> Option<u32> {
        self.wake_up_ms.take()
    }

    fn wake_up(&mut self) {
        if !self.is_shut_down {
            self.controller.report_faults();
        }
    }
}

impl<K: Kernel, R: Registers> Drop for Lamp<K, R> {
    fn drop(&mut self) {
        self.shut_down();
    }
}
