// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A DRM driver for LVDS notebook panels that keeps the power sequence of their datasheets.
//!
//! This is its Rust-for-Linux build, which only joins `decisions` to `abstractions`.

#![deny(unsafe_code)]

#[allow(
    dead_code,
    unsafe_code,
    unused_imports,
    unused_macros,
    reason = "shared with the backlight module"
)]
mod abstractions;
#[allow(dead_code, unreachable_pub, reason = "shared with the other builds")]
#[path = "../decisions/mod.rs"]
mod decisions;
#[allow(dead_code, unreachable_pub, reason = "shared with userspace")]
#[path = "../model/mod.rs"]
mod model;

use abstractions::{
    connector::Connector,
    driver::{compatible_table, NoManualUnbind},
    linux::Linux,
    panel::{Operations, Registration},
};
use core::fmt;
use decisions::{
    connector::{Orientation, TimingRange},
    panel::{Panel, COMPATIBLES},
};
use kernel::{
    device::{Bound, Core, Device},
    new_mutex, of, platform,
    prelude::*,
    sync::{Arc, Mutex},
};

compatible_table!(OF_TABLE, COMPATIBLES);

#[pin_data]
struct Shared {
    #[pin]
    panel: Mutex<Panel<Linux>>,
}

impl Operations for Shared {
    fn prepare(&self) -> Result {
        Ok(self.panel.lock().prepare()?)
    }

    fn enable(&self) -> Result {
        Ok(self.panel.lock().enable()?)
    }

    fn disable(&self) {
        self.panel.lock().disable();
    }

    fn unprepare(&self) {
        self.panel.lock().unprepare();
    }

    fn get_modes(&self, connector: &Connector) -> Result<u8> {
        Ok(self.panel.lock().get_modes(connector)?)
    }

    fn orientation(&self) -> Orientation {
        self.panel.lock().orientation()
    }

    fn timing_range(&self) -> TimingRange {
        self.panel.lock().timing_range()
    }
}

impl fmt::Display for Shared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&*self.panel.lock(), f)
    }
}

fn probe(device: &Device<Bound>) -> Result {
    let panel = Panel::probe(Linux::new(device))?;
    let shared = Arc::pin_init(pin_init!(Shared { panel <- new_mutex!(panel) }), GFP_KERNEL)?;
    #[cfg(CONFIG_DEBUG_FS)]
    {
        use {abstractions::debugfs::File, kernel::str::CString};
        let name = CString::try_from_fmt(fmt!("panel_spwg-{}", device.name()))?;
        kernel::devres::register(device, File::new(&name, shared.clone()), GFP_KERNEL)?;
    }
    Registration::register(device, shared)
}

struct Driver;

impl platform::Driver for Driver {
    type IdInfo = ();
    type Data<'bound> = Self;

    const OF_ID_TABLE: Option<of::IdTable<()>> = Some(&OF_TABLE);

    fn probe<'bound>(
        device: &'bound platform::Device<Core<'_>>,
        _info: Option<&'bound ()>,
    ) -> impl PinInit<Self, Error> + 'bound {
        probe(device.as_ref()).map(|()| Self)
    }
}

kernel::module_driver!(<T>, NoManualUnbind<platform::Adapter<T>>, {
    type: Driver,
    name: "panel_spwg",
    description: "DRM driver for SPWG notebook LVDS panels",
    license: "Dual MIT/GPL",
});
