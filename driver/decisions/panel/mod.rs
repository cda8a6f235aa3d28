// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The panel, as the DRM core and debugfs see it.

mod ddc;
mod description;
mod modes;
mod power;
mod switches;
mod tree;

use super::connector::{Connector, Orientation, TimingRange};
use super::errno::{Result, ENODEV};
use super::kernel::{log, probe_error, PanelKernel};
use super::node::Values;
use crate::model::table::{GENERIC_COMPATIBLE, PANELS};
use core::fmt::{self, Display};
use ddc::Ddc;
use description::Description;
use power::Power;
use switches::Switches;

/// What the driver binds to.
#[allow(clippy::indexing_slicing, reason = "runs in the compiler")]
pub const COMPATIBLES: [&str; PANELS.len() + 1] = {
    let mut compatibles = [GENERIC_COMPATIBLE; PANELS.len() + 1];
    let mut index = 0;
    while index < PANELS.len() {
        compatibles[index] = PANELS[index].compatible;
        index += 1;
    }
    compatibles
};

/// A probed panel. Dropping it powers the panel down.
pub struct Panel<K: PanelKernel> {
    kernel: K,
    description: Description,
    power: Power<K>,
}

impl<K: PanelKernel> Panel<K> {
    /// Claims what the device's node names, and settles which panel it is.
    pub fn probe(kernel: K) -> Result<Self> {
        let node = kernel.node().ok_or(ENODEV)?;
        let named = tree::named_panel(&node);
        let settings = tree::Settings::read(&kernel, &node)?;

        // Whatever can defer the probe comes before anything is switched.
        let ddc = Ddc::get(&kernel, &node)?;
        let switches = Switches::get(&kernel, &node)?;
        let mut power = Power::take_over(&kernel, switches, named).map_err(|error| {
            probe_error(&kernel, error, c"cannot take over VDD and the backlight")
        })?;

        let edid = ddc.map(|ddc| ddc.read(&kernel, &mut power));
        let description = Description::new(&kernel, named, edid, &settings)?;
        power.set_panel(description.entry);
        log!(kernel, Info, "{description}{}", Label(&node));
        Ok(Self {
            kernel,
            description,
            power,
        })
    }

    /// Powers the panel, before the signal starts. `enable` follows even if this fails.
    pub fn prepare(&mut self) -> Result {
        self.power.prepare()
    }

    /// Shows the picture, once the signal runs. No `disable` need follow if this fails.
    pub fn enable(&mut self) -> Result {
        self.power.enable()
    }

    /// Hides the picture, before the signal stops.
    ///
    /// Neither this nor `unprepare` can fail: the core would then skip the next power-up.
    pub fn disable(&mut self) {
        self.power.disable();
    }

    /// Cuts the power, once the signal has stopped.
    pub fn unprepare(&mut self) {
        self.power.unprepare();
    }

    /// Describes the panel to its connector, and returns how many modes it added.
    pub fn get_modes(&self, connector: &impl Connector) -> Result<u8> {
        self.description.publish(connector)
    }

    /// How the panel is mounted.
    pub fn orientation(&self) -> Orientation {
        self.description.orientation
    }

    /// The timings that the panel takes.
    pub fn timing_range(&self) -> TimingRange {
        self.description.timing_range()
    }
}

/// The text of the debugfs file.
impl<K: PanelKernel> Display for Panel<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "panel: {}", self.description)?;
        if let Some(node) = self.kernel.node() {
            Label(&node).fmt(f)?;
        }
        write!(f, "\n{}", self.power)
    }
}

/// A node's label, if it has one, as the last item of a list.
struct Label<'a, N>(&'a N);

impl<N: Values> Display for Label<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(label) = self.0.string(c"label") else {
            return Ok(());
        };
        f.write_str(", \"")?;
        for byte in label.escape_ascii() {
            fmt::Write::write_char(f, byte.into())?;
        }
        f.write_str("\"")
    }
}
