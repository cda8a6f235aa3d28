// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Reads the panel's device-tree node.

use crate::abstractions::panel::Orientation;
use crate::model::{
    panel::{BusFormat, Panel},
    table::PANELS,
    timing::Timing,
};
use kernel::{
    device::{property::FwNode, Device},
    prelude::*,
    str::CString,
};

/// The table entry that the node names. `None` is the generic compatible.
pub(super) fn named_panel(node: &FwNode) -> Result<Option<&'static Panel>> {
    for panel in PANELS {
        let compatible = CString::try_from_fmt(fmt!("{}", panel.compatible))?;
        if node
            .property_match_string(c"compatible", &compatible)
            .is_ok()
        {
            return Ok(Some(panel));
        }
    }
    Ok(None)
}

/// What the node says about the picture.
pub(super) struct Settings {
    pub(super) label: Option<CString>,
    pub(super) orientation: Orientation,
    pub(super) bus_format: Option<BusFormat>,
    pub(super) timing: Option<Timing>,
    /// How many ports are wired, if any is.
    pub(super) links: Option<usize>,
}

impl Settings {
    pub(super) fn read(device: &Device, node: &FwNode) -> Result<Self> {
        Ok(Self {
            label: node.property_read(c"label").optional(),
            orientation: orientation(device, node)?,
            bus_format: bus_format(device, node)?,
            timing: node.get_child_by_name(c"panel-timing").and_then(|timing| {
                read_timing(&timing)
                    .inspect_err(|name| {
                        dev_err!(
                            device,
                            "panel-timing refused: {} is missing or malformed\n",
                            name
                        )
                    })
                    .ok()
            }),
            links: links(device, node),
        })
    }
}

fn orientation(device: &Device, node: &FwNode) -> Result<Orientation> {
    if !node.property_present(c"rotation") {
        return Ok(Orientation::Unknown);
    }
    match node.property_read::<u32>(c"rotation").optional() {
        Some(0) => Ok(Orientation::Normal),
        Some(90) => Ok(Orientation::RightUp),
        Some(180) => Ok(Orientation::BottomUp),
        Some(270) => Ok(Orientation::LeftUp),
        _ => {
            dev_err!(device, "rotation must be 0, 90, 180 or 270\n");
            Err(EINVAL)
        }
    }
}

fn bus_format(device: &Device, node: &FwNode) -> Result<Option<BusFormat>> {
    if !node.property_present(c"data-mapping") {
        return Ok(None);
    }
    let name = node.property_read::<CString>(c"data-mapping").optional();
    let format = name.and_then(|name| BusFormat::from_data_mapping(name.to_bytes()));
    if format.is_none() {
        dev_err!(
            device,
            "data-mapping must be jeida-18, jeida-24 or vesa-24\n"
        );
        return Err(EINVAL);
    }
    Ok(format)
}

/// Fails with the name of the property that it could not read.
fn read_timing(node: &FwNode) -> Result<Timing, &'static CStr> {
    // A figure is one cell, or minimum, typical and maximum.
    let typical = |name: &'static CStr| {
        match node.property_count_elem::<u32>(name) {
            Ok(1) => node.property_read::<u32>(name).optional(),
            Ok(3) => node
                .property_read::<[u32; 3]>(name)
                .optional()
                .map(|[_, typ, _]| typ),
            _ => None,
        }
        .ok_or(name)
    };
    Timing::from_properties(typical)
}

fn links(device: &Device, node: &FwNode) -> Option<usize> {
    let Some(ports) = node.get_child_by_name(c"ports") else {
        return node.get_child_by_name(c"port").map(|_| 1);
    };
    let wired = || {
        ports
            .children()
            .filter(|port| port.children().next().is_some())
    };
    let marked = |name| wired().filter(|port| port.property_present(name)).count();
    let count = wired().count();
    if count == 2
        && (
            marked(c"dual-lvds-odd-pixels"),
            marked(c"dual-lvds-even-pixels"),
        ) != (1, 1)
    {
        dev_warn!(
            device,
            "of two ports, one needs dual-lvds-odd-pixels and the other dual-lvds-even-pixels\n"
        );
    }
    (count > 0).then_some(count)
}
