// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Reads the values of a device tree, whose properties are only bytes.

use super::errno::{Result, EINVAL, EPROBE_DEFER};
use super::kernel::{probe_error, Kernel, Node};
use core::ffi::CStr;

pub(super) trait Values: Node {
    fn has(&self, property: &CStr) -> bool {
        self.property(property).is_some()
    }

    /// A property's first cell.
    fn cell(&self, property: &CStr) -> Option<u32> {
        let cell = self.property(property)?.first_chunk()?;
        Some(u32::from_be_bytes(*cell))
    }

    /// A property's strings. Bytes with no terminator are none.
    fn strings(&self, property: &CStr) -> impl Iterator<Item = &[u8]> {
        let bytes = self.property(property).unwrap_or_default();
        bytes
            .split_inclusive(|&byte| byte == 0)
            .filter_map(|string| string.strip_suffix(&[0]))
    }

    fn string(&self, property: &CStr) -> Option<&[u8]> {
        self.strings(property).next()
    }

    fn is_enabled(&self) -> bool {
        !self.has(c"status") || matches!(self.string(c"status"), Some(b"okay" | b"ok"))
    }

    fn enabled_child(&self, name: &CStr) -> Option<Self> {
        self.child(name).filter(Self::is_enabled)
    }

    /// How many enabled children pass `test`.
    fn count_children(&self, test: impl Fn(&Self) -> bool) -> usize {
        count(|previous| self.next_child(previous), test)
    }
}

impl<N: Node> Values for N {}

/// Whether any enabled node of the tree has `property` and passes `test`.
pub(super) fn any_node_with<K: Kernel>(
    kernel: &K,
    property: &CStr,
    test: impl Fn(&K::Node) -> bool,
) -> bool {
    count(|previous| kernel.next_node_with(property, previous), test) > 0
}

fn count<N: Node>(next: impl Fn(Option<N>) -> Option<N>, test: impl Fn(&N) -> bool) -> usize {
    let (mut found, mut node) = (0usize, next(None));
    while let Some(current) = node {
        found = found.saturating_add((current.is_enabled() && test(&current)).into());
        node = next(Some(current));
    }
    found
}

/// What `find` makes of the node that `property` names. The probe waits until there is something.
pub(super) fn supplier<K: Kernel, T>(
    kernel: &K,
    node: &K::Node,
    property: &CStr,
    find: impl FnOnce(&K, &K::Node) -> Option<T>,
) -> Result<Option<T>> {
    if !node.has(property) {
        return Ok(None);
    }
    let found = match node.target(property) {
        Some(target) => find(kernel, &target).ok_or(EPROBE_DEFER),
        None => Err(EINVAL),
    };
    found
        .map(Some)
        .map_err(|error| probe_error(kernel, error, property))
}
