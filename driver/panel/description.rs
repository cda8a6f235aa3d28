// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Settles which panel this is and which modes it gets, from the table, its EDID and the tree.

use super::{
    ddc::{UnitEdid, Unusable},
    tree::Settings,
};
use crate::abstractions::{
    connector::Connector,
    panel::{Orientation, TimingRange},
};
use crate::model::{
    edid::{Edid, EdidId},
    limit::{Limit, Milli},
    panel::{BusFormat, Panel},
    table::{self, delays_for},
    timing::{Quantity, Timing},
};
use core::fmt;
use kernel::{device::Device, prelude::*, str::CString};

pub(super) struct Description {
    /// `None` for a panel that is known only by its EDID.
    pub(super) entry: Option<&'static Panel>,
    pub(super) orientation: Orientation,
    id: EdidId,
    label: Option<CString>,
    edid_bytes: Option<KVec<u8>>,
    preferred_mode: Timing,
    other_modes: KVec<Timing>,
    size_mm: (u32, u32),
    bus_format: BusFormat,
}

impl Description {
    /// `edid` is `None` if the tree has no bus to read it from.
    pub(super) fn new(
        device: &Device,
        named: Option<&'static Panel>,
        edid: Option<Result<UnitEdid, Unusable>>,
        settings: Settings,
    ) -> Result<Self> {
        let (entry, unit) = identify(device, named, edid)?;
        let unit_edid = unit.as_ref().map(|unit| &unit.base);
        let reference = entry.map(|entry| &entry.edid).or(unit_edid).ok_or(ENODEV)?;

        let mut modes = modes(device, entry, unit_edid, settings.timing)?;
        let preferred_mode = modes.remove(0).map_err(|_| {
            dev_err!(
                device,
                "the EDID of {} has no usable timing: add a panel-timing\n",
                reference.id()
            );
            ENODEV
        })?;
        check_links(device, entry, reference, settings.links);
        if entry.is_none() {
            announce_unknown(device, reference.id());
        }

        let native_format = BusFormat::native(entry, reference);
        let bus_format = settings.bus_format.unwrap_or(native_format);
        if entry.is_some() && !native_format.shows(bus_format) {
            dev_warn!(
                device,
                "data-mapping is {}, but the panel takes {}: expect wrong colours\n",
                bus_format.data_mapping(),
                native_format.data_mapping()
            );
        }

        Ok(Self {
            entry,
            orientation: settings.orientation,
            id: reference.id(),
            label: settings.label,
            edid_bytes: unit.as_ref().map(UnitEdid::to_bytes).transpose()?,
            preferred_mode,
            other_modes: modes,
            size_mm: reference.size_mm().unwrap_or_default(),
            bus_format,
        })
    }

    /// Tells the connector, and returns the number of modes.
    pub(super) fn publish(&self, connector: &Connector) -> Result<usize> {
        if let Some(bytes) = &self.edid_bytes {
            connector.set_edid(bytes)?;
        }
        connector.describe(self.size_mm, self.bus_format)?;
        connector.add_mode(&self.preferred_mode, self.size_mm, true)?;
        for mode in &self.other_modes {
            connector.add_mode(mode, self.size_mm, false)?;
        }
        Ok(1 + self.other_modes.len())
    }

    pub(super) fn timing_range(&self) -> TimingRange {
        let unstated = Limit {
            min: None,
            typ: None,
            max: None,
        };
        let allowed = |quantity| self.entry.map_or(unstated, |entry| entry.allowed(quantity));
        TimingRange {
            typical: self.preferred_mode,
            clock_khz: allowed(Quantity::Clock),
            htotal: allowed(Quantity::HTotal),
            vtotal: allowed(Quantity::VTotal),
        }
    }
}

/// The table entry, and the unit's EDID if it is to be believed. At least one is `Some`.
fn identify(
    device: &Device,
    named: Option<&'static Panel>,
    edid: Option<Result<UnitEdid, Unusable>>,
) -> Result<(Option<&'static Panel>, Option<UnitEdid>)> {
    match (named, edid) {
        (None, Some(Ok(unit))) => return Ok((table::find(unit.base.id()), Some(unit))),
        (None, Some(Err(why))) => dev_err!(device, "cannot identify the panel: {}\n", why),
        (None, None) => dev_err!(
            device,
            "cannot identify the panel: spwg-panel needs a ddc-i2c-bus\n"
        ),
        (Some(panel), Some(Ok(unit))) if unit.base.id() == panel.id => {
            return Ok((named, Some(unit)))
        }
        (Some(panel), Some(Ok(unit))) => dev_warn!(
            device,
            "using the table's mode: the EDID is of {}, not of the {} ({}) that the tree names\n",
            unit.base.id(),
            panel.name,
            panel.id
        ),
        (Some(_), Some(Err(why))) => dev_warn!(device, "using the table's mode: {}\n", why),
        (Some(_), None) => {}
    }
    Ok((Some(named.ok_or(ENODEV)?), None))
}

/// The modes to offer, the preferred one first.
fn modes(
    device: &Device,
    entry: Option<&Panel>,
    unit: Option<&Edid>,
    from_tree: Option<Timing>,
) -> Result<KVec<Timing>> {
    let accept = |source: &str, timing: &Timing| {
        if !timing.is_coherent() {
            dev_warn!(
                device,
                "{} refused: its figures do not add up to a mode\n",
                source
            );
            return false;
        }
        let breach = entry.and_then(|entry| entry.breaches(timing).next());
        if let Some(breach) = breach {
            dev_warn!(device, "{} refused: {}\n", source, breach);
        }
        breach.is_none()
    };

    let mut modes = KVec::new();
    if let Some(timing) = from_tree.filter(|timing| accept("panel-timing", timing)) {
        modes.push(timing, GFP_KERNEL)?;
        return Ok(modes);
    }
    let table_mode = entry.map(|entry| entry.mode);
    let timings = unit.into_iter().flat_map(Edid::timings);
    for (index, detailed) in timings.enumerate() {
        let usable = !detailed.interlaced && accept("an EDID timing", &detailed.timing);
        // The table's mode stands in for a bad preferred timing, ahead of any slower second one.
        let mode = usable
            .then_some(detailed.timing)
            .or(table_mode.filter(|_| index == 0));
        if let Some(mode) = mode.filter(|mode| !modes.contains(mode)) {
            modes.push(mode, GFP_KERNEL)?;
        }
    }
    if let Some(mode) = table_mode.filter(|_| modes.is_empty()) {
        modes.push(mode, GFP_KERNEL)?;
    }
    Ok(modes)
}

fn check_links(device: &Device, entry: Option<&Panel>, edid: &Edid, wired: Option<usize>) {
    let needed = entry
        .map(|entry| entry.links)
        .or(edid.spwg().map(|spwg| spwg.links));
    if let Some((needed, wired)) = needed
        .zip(wired)
        .filter(|&(needed, wired)| usize::from(needed) != wired)
    {
        dev_warn!(
            device,
            "the panel has {} LVDS link(s), but its ports in the tree wire {}\n",
            needed,
            wired
        );
    }
}

fn announce_unknown(device: &Device, id: EdidId) {
    let delays = delays_for(None);
    dev_warn!(
        device,
        "{} is not in the table: using its EDID's timing and careful delays (T1 {}, T5 {}, T6 {}, T4 {} ms)\n",
        id,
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
        )?;
        match &self.label {
            Some(label) => write!(f, ", \"{}\"", label.to_bytes().escape_ascii()),
            None => Ok(()),
        }
    }
}
