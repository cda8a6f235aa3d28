// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Backlight consumers.
//!
//! C header: `include/linux/backlight.h`

use super::{bindings, raw_device, with_mutex};
use core::ptr::NonNull;
use kernel::{
    device::{Bound, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// Whether the core's properties ask for light.
///
/// # Safety
///
/// `device` must be valid.
pub(super) unsafe fn asks_for_light(device: *const bindings::backlight_device) -> bool {
    // SAFETY: The caller guarantees the device. C writes these with no lock, so they are read
    // once and through no reference.
    let (power, state) = unsafe {
        let properties = &raw const (*device).props;
        (
            (&raw const (*properties).power).read_volatile(),
            (&raw const (*properties).state).read_volatile(),
        )
    };
    power == bindings::BACKLIGHT_POWER_ON as c_int
        && state & (bindings::BL_CORE_SUSPENDED | bindings::BL_CORE_FBBLANK) == 0
}

/// Another driver's backlight.
///
/// # Invariants
///
/// The pointer holds a reference to the device. Its driver may go, which clears `ops` under
/// `ops_lock`.
pub(crate) struct Backlight(NonNull<bindings::backlight_device>);

// SAFETY: Any task may use the device and drop the reference.
unsafe impl Send for Backlight {}

impl Backlight {
    /// The backlight that the device's `backlight` property names, if it has one.
    pub(crate) fn get(device: &Device<Bound>) -> Result<Option<Self>> {
        // SAFETY: The device is valid and bound, as devres requires.
        let found = from_err_ptr(unsafe { bindings::devm_of_find_backlight(raw_device(device)) })?;
        Ok(NonNull::new(found).map(|backlight| {
            // SAFETY: Devres holds a reference while `device` is bound. Ours may last longer.
            unsafe { bindings::get_device(&raw mut (*found).dev) };
            // INVARIANT: The reference was taken just above.
            Self(backlight)
        }))
    }

    /// Whether it is meant to be lit, which after its probe is how the bootloader left it.
    pub(crate) fn is_on(&self) -> bool {
        // SAFETY: The device is valid by the type's invariant.
        unsafe { asks_for_light(self.0.as_ptr()) }
    }

    /// Switches it as `backlight_enable` and `backlight_disable` do, which are inline in C.
    /// While it is off, no write to sysfs lights it.
    pub(crate) fn set(&self, on: bool) -> Result {
        let raw = self.0.as_ptr();
        let update = move || {
            // SAFETY: The device is valid by the type's invariant. Sysfs reads these with no lock,
            // so no reference to them is made.
            unsafe {
                if on {
                    (*raw).props.power = bindings::BACKLIGHT_POWER_ON as c_int;
                    (*raw).props.state &= !bindings::BL_CORE_FBBLANK;
                } else {
                    (*raw).props.power = bindings::BACKLIGHT_POWER_OFF as c_int;
                    (*raw).props.state |= bindings::BL_CORE_FBBLANK;
                }
            }
            // SAFETY: Under `ops_lock`, `ops` is null or its driver's live table.
            let ops = unsafe { (*raw).ops.as_ref() };
            let update_status = ops.and_then(|ops| ops.update_status).ok_or(ENODEV)?;
            // SAFETY: This is the driver's own device, and `update_lock` is held as it expects.
            to_result(unsafe { update_status(raw) })
        };
        // SAFETY: The locks are valid with the device, and are taken in the core's order.
        unsafe {
            let (outer, inner) = (&raw mut (*raw).ops_lock, &raw mut (*raw).update_lock);
            with_mutex(outer, || with_mutex(inner, update))
        }
    }
}

impl Drop for Backlight {
    fn drop(&mut self) {
        // SAFETY: This gives back the reference of the type's invariant.
        unsafe { bindings::put_device(&raw mut (*self.0.as_ptr()).dev) };
    }
}
