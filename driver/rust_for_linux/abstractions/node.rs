// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Nodes of the device tree, with their properties as bytes.
//!
//! C header: `include/linux/of.h`

use super::{bindings, raw_device};
use crate::decisions;
use core::{
    mem::{ManuallyDrop, MaybeUninit},
    ptr::{self, NonNull},
    slice,
};
use kernel::{device::Device, prelude::*};

/// A node.
///
/// # Invariants
///
/// The pointer holds a reference to the node.
#[derive(PartialEq)]
pub(crate) struct Node(NonNull<bindings::device_node>);

impl Node {
    /// The device's node.
    pub(super) fn of(device: &Device) -> Option<Self> {
        // SAFETY: The device is valid.
        let node = NonNull::new(unsafe { (*raw_device(device)).of_node })?;
        #[cfg(CONFIG_OF_DYNAMIC)]
        // SAFETY: The device keeps its node alive.
        unsafe {
            bindings::of_node_get(node.as_ptr())
        };
        // INVARIANT: The reference was taken just above, where the kernel counts them.
        Some(Self(node))
    }

    /// The next node of the whole tree that has `property`.
    pub(super) fn next_with(property: &CStr, previous: Option<Self>) -> Option<Self> {
        let (previous, name) = (Self::hand_over(previous), property.as_char_ptr());
        // SAFETY: The function takes over the reference to `previous`, and returns a new one.
        unsafe { Self::adopt(bindings::of_find_node_with_property(previous, name)) }
    }

    pub(super) fn as_ptr(&self) -> *mut bindings::device_node {
        self.0.as_ptr()
    }

    /// # Safety
    ///
    /// `node` must be null, or a reference that the caller gives up.
    unsafe fn adopt(node: *mut bindings::device_node) -> Option<Self> {
        // INVARIANT: The caller guarantees the reference.
        NonNull::new(node).map(Self)
    }

    /// The pointer, with its reference, for a function that gives that back.
    fn hand_over(node: Option<Self>) -> *mut bindings::device_node {
        node.map_or(ptr::null_mut(), |node| ManuallyDrop::new(node).as_ptr())
    }
}

impl decisions::kernel::Node for Node {
    fn property(&self, name: &CStr) -> Option<&[u8]> {
        // SAFETY: The node is valid by the type's invariant, and keeps even a property that is
        // removed until it is released itself.
        let property = unsafe {
            bindings::of_find_property(self.as_ptr(), name.as_char_ptr(), ptr::null_mut()).as_ref()
        }?;
        Some(match usize::try_from(property.length) {
            // SAFETY: The value has that length, never changes, and lives as its property does.
            Ok(length @ 1..) => unsafe { slice::from_raw_parts(property.value.cast(), length) },
            _ => &[],
        })
    }

    fn target(&self, property: &CStr) -> Option<Self> {
        let mut found = MaybeUninit::<bindings::of_phandle_args>::uninit();
        let (name, out) = (property.as_char_ptr(), found.as_mut_ptr());
        // SAFETY: The node is valid by the type's invariant. This is what the inline
        // `of_parse_phandle` calls, and on success it has stored a reference in `np`.
        unsafe {
            match bindings::__of_parse_phandle_with_args(
                self.as_ptr(),
                name,
                ptr::null(),
                0,
                0,
                out,
            ) {
                0 => Self::adopt((*out).np),
                _ => None,
            }
        }
    }

    fn parent(&self) -> Option<Self> {
        // SAFETY: The node is valid by the type's invariant, and the function returns a reference.
        unsafe { Self::adopt(bindings::of_get_parent(self.as_ptr())) }
    }

    fn child(&self, name: &CStr) -> Option<Self> {
        let name = name.as_char_ptr();
        // SAFETY: The node is valid by the type's invariant, and the function returns a reference.
        unsafe { Self::adopt(bindings::of_get_child_by_name(self.as_ptr(), name)) }
    }

    fn next_child(&self, previous: Option<Self>) -> Option<Self> {
        let previous = Self::hand_over(previous);
        // SAFETY: The node is valid by the type's invariant. The function takes over the reference
        // to `previous`, and returns a new one.
        unsafe { Self::adopt(bindings::of_get_next_child(self.as_ptr(), previous)) }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        #[cfg(CONFIG_OF_DYNAMIC)]
        // SAFETY: This gives back the reference of the type's invariant.
        unsafe {
            bindings::of_node_put(self.as_ptr())
        };
    }
}
