// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The regulators, GPIOs and backlight that the sequence switches.

use crate::abstractions::{backlight::Backlight, driver::probe_error, gpio::Line, time};
use crate::model::sequencer::Hardware;
use kernel::{
    device::{Bound, Device},
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
};

/// A regulator that is held at most once, however often it is set. One of the two is `Some`.
struct Supply {
    released: Option<Regulator<Disabled>>,
    held: Option<Regulator<Enabled>>,
}

impl Supply {
    fn set(&mut self, on: bool) -> Result {
        if let Some(regulator) = self.released.take_if(|_| on) {
            self.held = Some(regulator.try_into_enabled().map_err(|failure| {
                self.released = Some(failure.regulator);
                failure.error
            })?);
        } else if let Some(regulator) = self.held.take_if(|_| !on) {
            self.released = Some(regulator.try_into_disabled().map_err(|failure| {
                self.held = Some(failure.regulator);
                failure.error
            })?);
        }
        Ok(())
    }

    fn is_on(&self) -> bool {
        self.released.as_ref().is_none_or(Regulator::is_enabled)
    }
}

pub(super) struct Switches {
    supply: Supply,
    enable: Option<Line>,
    backlight: Option<Backlight>,
    backlight_enable: Option<Line>,
}

impl Switches {
    /// Claims everything and switches nothing. Some GPIO chips let a line float when it is given
    /// back, as it is if the probe defers, so the lines come last and VDD's last of all.
    pub(super) fn get(device: &Device<Bound>) -> Result<Self> {
        let missing = |what| move |error| probe_error(device, error, what);
        let supply =
            Regulator::<Disabled>::get(device, c"power").map_err(missing(c"power-supply"))?;
        Ok(Self {
            supply: Supply {
                released: Some(supply),
                held: None,
            },
            backlight: Backlight::get(device).map_err(missing(c"backlight"))?,
            backlight_enable: Line::get(device, c"backlight-enable")
                .map_err(missing(c"backlight-enable-gpios"))?,
            enable: Line::get(device, c"enable").map_err(missing(c"enable-gpios"))?,
        })
    }

    /// Whether VDD reaches the panel, at our wish or anyone else's.
    pub(super) fn supply_is_on(&self) -> bool {
        self.supply.is_on() && is_open(&self.enable)
    }

    /// Whether the backlight is lit. One that we have no control of does not count.
    pub(super) fn backlight_is_on(&self) -> bool {
        (self.backlight.is_some() || self.backlight_enable.is_some())
            && self.backlight.as_ref().is_none_or(Backlight::is_on)
            && is_open(&self.backlight_enable)
    }
}

fn is_open(gate: &Option<Line>) -> bool {
    gate.as_ref()
        .is_none_or(|line| line.is_active() == Ok(true))
}

fn set_gate(gate: &mut Option<Line>, open: bool) -> Result {
    gate.as_mut().map_or(Ok(()), |line| line.set(open))
}

/// A GPIO is the last to go on and the first to go off, and a failure never leaves the other on.
impl Hardware for Switches {
    type Error = Error;

    fn now_ns(&self) -> u64 {
        time::boot_time_ns()
    }

    fn sleep_ns(&mut self, duration_ns: u64) {
        time::sleep_ns(duration_ns);
    }

    fn set_supply(&mut self, on: bool) -> Result {
        if on {
            self.supply.set(true)?;
            set_gate(&mut self.enable, true)
        } else {
            set_gate(&mut self.enable, false).and(self.supply.set(false))
        }
    }

    fn set_backlight(&mut self, on: bool) -> Result {
        let set_device = || {
            self.backlight
                .as_ref()
                .map_or(Ok(()), |device| device.set(on))
        };
        if on {
            set_device()?;
            set_gate(&mut self.backlight_enable, true)
        } else {
            set_gate(&mut self.backlight_enable, false).and(set_device())
        }
    }
}
