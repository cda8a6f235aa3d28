// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Reads the panel's device-tree node.

use crate::decisions::{
    connector::Orientation,
    errno::{Result, EINVAL},
    kernel::{log, Kernel, Node},
    node::Values,
};
use crate::model::{
    panel::{BusFormat, Panel},
    table::PANELS,
    timing::Timing,
};
use core::ffi::CStr;

/// The table entry that the node names. `None` is the generic compatible.
pub(super) fn named_panel(node: &impl Node) -> Option<&'static Panel> {
    // The kernel ignores case when it matches a driver.
    node.strings(c"compatible").find_map(|compatible| {
        let mut panels = PANELS.iter();
        panels.find(|panel| compatible.eq_ignore_ascii_case(panel.compatible.as_bytes()))
    })
}

/// What the node says about the picture.
pub(super) struct Settings {
    pub(super) orientation: Orientation,
    pub(super) bus_format: Option<BusFormat>,
    pub(super) timing: Option<Timing>,
    /// How many ports are wired, if any is.
    pub(super) links: Option<usize>,
}

impl Settings {
    pub(super) fn read<K: Kernel>(kernel: &K, node: &K::Node) -> Result<Self> {
        Ok(Self {
            orientation: orientation(kernel, node)?,
            bus_format: bus_format(kernel, node)?,
            timing: node
                .enabled_child(c"panel-timing")
                .and_then(|timing| read_timing(kernel, &timing)),
            links: links(kernel, node),
        })
    }
}

fn orientation<K: Kernel>(kernel: &K, node: &K::Node) -> Result<Orientation> {
    if !node.has(c"rotation") {
        return Ok(Orientation::Unknown);
    }
    match node.cell(c"rotation") {
        Some(0) => Ok(Orientation::Normal),
        Some(90) => Ok(Orientation::RightUp),
        Some(180) => Ok(Orientation::BottomUp),
        Some(270) => Ok(Orientation::LeftUp),
        _ => {
            log!(kernel, Error, "rotation must be 0, 90, 180 or 270");
            Err(EINVAL)
        }
    }
}

fn bus_format<K: Kernel>(kernel: &K, node: &K::Node) -> Result<Option<BusFormat>> {
    if !node.has(c"data-mapping") {
        return Ok(None);
    }
    let name = node.string(c"data-mapping");
    let format = name.and_then(BusFormat::from_data_mapping);
    if format.is_none() {
        log!(
            kernel,
            Error,
            "data-mapping must be jeida-18, jeida-24 or vesa-24"
        );
        return Err(EINVAL);
    }
    Ok(format)
}

fn read_timing<K: Kernel>(kernel: &K, node: &K::Node) -> Option<Timing> {
    // A figure is one cell, or minimum, typical and maximum.
    let typical = |name: &'static CStr| match node.property(name) {
        Some(&[a, b, c, d] | &[_, _, _, _, a, b, c, d, _, _, _, _]) => {
            Ok(u32::from_be_bytes([a, b, c, d]))
        }
        _ => Err(name.to_str().unwrap_or_default()),
    };
    Timing::from_properties(typical)
        .inspect_err(|name| {
            log!(
                kernel,
                Error,
                "panel-timing refused: {name} is missing or malformed"
            );
        })
        .ok()
}

fn links<K: Kernel>(kernel: &K, node: &K::Node) -> Option<usize> {
    let Some(ports) = node.enabled_child(c"ports") else {
        return node.enabled_child(c"port").map(|_| 1);
    };
    let is_wired = |port: &K::Node| port.count_children(|_| true) > 0;
    let marked = |name| ports.count_children(|port| is_wired(port) && port.has(name));
    let count = ports.count_children(is_wired);
    if count == 2 && [c"dual-lvds-odd-pixels", c"dual-lvds-even-pixels"].map(marked) != [1, 1] {
        log!(
            kernel,
            Warning,
            "of two ports, one needs dual-lvds-odd-pixels and the other dual-lvds-even-pixels"
        );
    }
    (count > 0).then_some(count)
}
