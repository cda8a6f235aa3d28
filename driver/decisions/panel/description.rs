// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Settles which panel this is, from the table, its EDID and the tree.

use super::{
    ddc::{Reading, UnitEdid},
    modes::Modes,
    tree::Settings,
};
use crate::decisions::{
    connector::{Connector, DisplayInfo, Mode, Orientation, TimingRange},
    errno::{Result, ENODEV},
    kernel::{log, Kernel},
};
use crate::model::{
    edid::{Edid, EdidId},
    limit::{Limit, Milli},
    panel::{BusFormat, Panel},
    table::{self, delays_for},
    timing::{Quantity, Timing},
};
use core::fmt;

pub(super) struct Description {
    /// `None` for a panel that is known only by its EDID.
    pub(super) entry: Option<&'static Panel>,
    pub(super) orientation: Orientation,
    id: EdidId,
    unit: Option<UnitEdid>,
    preferred_mode: Timing,
    modes: Modes,
    size_mm: (u16, u16),
    bus_format: BusFormat,
}

impl Description {
    /// `edid` is `None` if the tree has no bus to read it from.
    pub(super) fn new(
        kernel: &impl Kernel,
        named: Option<&'static Panel>,
        edid: Option<Reading>,
        settings: &Settings,
    ) -> Result<Self> {
        let (entry, unit) = identify(kernel, named, edid)?;
        let unit_edid = unit.as_ref().map(UnitEdid::base);
        let unit_edid = unit_edid.as_ref();
        let reference = entry.map(|entry| &entry.edid).or(unit_edid).ok_or(ENODEV)?;
        let id = reference.id();

        let modes = Modes::choose(kernel, entry, unit_edid, settings.timing);
        let Some(preferred_mode) = modes.preferred() else {
            log!(
                kernel,
                Error,
                "the EDID of {id} has no usable timing: add a panel-timing"
            );
            return Err(ENODEV);
        };
        check_links(kernel, entry, reference, settings.links);
        if entry.is_none() {
            announce_unknown(kernel, id);
        }

        let native_format = BusFormat::native(entry, reference);
        let bus_format = settings.bus_format.unwrap_or(native_format);
        if entry.is_some() && !native_format.shows(bus_format) {
            log!(
                kernel,
                Warning,
                "data-mapping is {}, but the panel takes {}: expect wrong colours",
                bus_format.data_mapping(),
                native_format.data_mapping()
            );
        }

        let (width_mm, height_mm) = reference.size_mm().unwrap_or_default();
        let side = |mm| u16::try_from(mm).unwrap_or(0);
        Ok(Self {
            entry,
            orientation: settings.orientation,
            id,
            unit,
            preferred_mode,
            modes,
            size_mm: (side(width_mm), side(height_mm)),
            bus_format,
        })
    }

    /// Tells the connector, and returns the number of modes.
    pub(super) fn publish(&self, connector: &impl Connector) -> Result<u8> {
        if let Some(unit) = &self.unit {
            connector.set_edid(unit.bytes())?;
        }
        connector.describe(&DisplayInfo::new(self.size_mm, self.bus_format))?;
        self.modes.iter().try_fold(0u8, |added, timing| {
            connector.add_mode(&Mode::new(timing, self.size_mm, added == 0)?)?;
            Ok(added.saturating_add(1))
        })
    }

    pub(super) fn timing_range(&self) -> TimingRange {
        let allowed = |quantity| {
            self.entry
                .map_or(Limit::UNSTATED, |entry| entry.allowed(quantity))
        };
        TimingRange::new(
            &self.preferred_mode,
            allowed(Quantity::Clock),
            allowed(Quantity::HTotal),
            allowed(Quantity::VTotal),
        )
    }
}

/// The table entry, and the unit's EDID if it is to be believed. At least one is `Some`.
fn identify(
    kernel: &impl Kernel,
    named: Option<&'static Panel>,
    edid: Option<Reading>,
) -> Result<(Option<&'static Panel>, Option<UnitEdid>)> {
    match (named, edid) {
        (None, Some(Ok(unit))) => return Ok((table::find(unit.base().id()), Some(unit))),
        (None, Some(Err(why))) => log!(kernel, Error, "cannot identify the panel: {why}"),
        (None, None) => log!(
            kernel,
            Error,
            "cannot identify the panel: spwg-panel needs a ddc-i2c-bus"
        ),
        (Some(panel), Some(Ok(unit))) if unit.base().id() == panel.id => {
            return Ok((named, Some(unit)))
        }
        (Some(panel), Some(Ok(unit))) => log!(
            kernel,
            Warning,
            "using the table's mode: the EDID is of {}, not of the {} ({}) that the tree names",
            unit.base().id(),
            panel.name,
            panel.id
        ),
        (Some(_), Some(Err(why))) => log!(kernel, Warning, "using the table's mode: {why}"),
        (Some(_), None) => {}
    }
    Ok((Some(named.ok_or(ENODEV)?), None))
}

fn check_links(kernel: &impl Kernel, entry: Option<&Panel>, edid: &Edid, wired: Option<usize>) {
    let needed = entry
        .map(|entry| entry.links)
        .or(edid.spwg().map(|spwg| spwg.links));
    if let Some((needed, wired)) = needed
        .zip(wired)
        .filter(|&(needed, wired)| usize::from(needed) != wired)
    {
        log!(
            kernel,
            Warning,
            "the panel has {needed} LVDS link(s), but its ports in the tree wire {wired}"
        );
    }
}

fn announce_unknown(kernel: &impl Kernel, id: EdidId) {
    let delays = delays_for(None);
    log!(
        kernel,
        Warning,
        "{id} is not in the table: using its EDID's timing and careful delays (T1 {}, T5 {}, T6 {}, T4 {} ms)",
        Milli(delays.rise_us),
        Milli(delays.light_us),
        Milli(delays.dark_us),
        Milli(delays.off_us)
    );
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.entry.map_or("unknown panel", |entry| entry.name);
        write!(
            f,
            "{name} ({}), {}, {}",
            self.id,
            self.preferred_mode,
            self.bus_format.data_mapping()
        )
    }
}
