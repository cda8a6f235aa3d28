// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The panel, as the DRM core and debugfs see it.

mod ddc;
mod description;
mod power;
mod switches;
mod tree;

use crate::abstractions::{
    connector::Connector,
    driver::probe_error,
    panel::{Operations, Orientation, Registration, TimingRange},
};
use crate::model::{
    edid::EdidId,
    limit::Milli,
    timing::{Breach, Timing},
};
use core::fmt::{self, Display};
use ddc::Ddc;
use description::Description;
use kernel::{
    device::{Bound, Device},
    new_mutex,
    prelude::*,
    sync::{Arc, Mutex},
};
use power::Power;
use switches::Switches;

/// Lets the kernel's logging macros print types that only know `core`.
macro_rules! printable {
    ($($type:ty),*) => {$(
        impl kernel::fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }
        }
    )*};
}
printable!(Breach, Description, EdidId, Milli, Timing, ddc::Unusable);

#[pin_data]
struct Panel {
    description: Description,
    #[pin]
    power: Mutex<Power>,
}

pub(crate) fn probe(device: &Device<Bound>) -> Result {
    let node = device.fwnode().ok_or(ENODEV)?;
    let named = tree::named_panel(node)?;
    let settings = tree::Settings::read(device, node)?;

    // Whatever can defer the probe comes before anything is switched.
    let ddc = Ddc::get(device, node)?;
    let switches = Switches::get(device)?;
    let mut power = Power::take_over(device, switches, named)
        .map_err(|error| probe_error(device, error, c"cannot take over VDD and the backlight"))?;

    let edid = ddc.map(|ddc| ddc.read(&mut power));
    let description = Description::new(device, named, edid, settings)?;
    power.set_panel(description.entry);
    dev_info!(device, "{}\n", description);

    let panel = Arc::pin_init(
        pin_init!(Panel { description, power <- new_mutex!(power) }),
        GFP_KERNEL,
    )?;
    #[cfg(CONFIG_DEBUG_FS)]
    {
        use {crate::abstractions::debugfs, kernel::str::CString};
        let name = CString::try_from_fmt(fmt!("panel_spwg-{}", device.name()))?;
        kernel::devres::register(device, debugfs::File::new(&name, panel.clone()), GFP_KERNEL)?;
    }
    Registration::register(device, panel)
}

impl Operations for Panel {
    fn prepare(&self) -> Result {
        self.power.lock().prepare()
    }

    fn enable(&self) -> Result {
        self.power.lock().enable()
    }

    fn disable(&self) {
        self.power.lock().disable();
    }

    fn unprepare(&self) {
        self.power.lock().unprepare();
    }

    fn get_modes(&self, connector: &Connector) -> Result<usize> {
        self.description.publish(connector)
    }

    fn orientation(&self) -> Orientation {
        self.description.orientation
    }

    fn timing_range(&self) -> TimingRange {
        self.description.timing_range()
    }
}

/// The text of the debugfs file.
impl Display for Panel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "panel: {}\n{}", self.description, *self.power.lock())
    }
}
