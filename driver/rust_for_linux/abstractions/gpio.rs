// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! GPIO consumers.
//!
//! C header: `include/linux/gpio/consumer.h`

use super::{bindings, raw_device};
use crate::decisions::{errno, kernel::Gpio};
use core::ptr::NonNull;
use kernel::{
    device::Device,
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// A line that switches something. Its levels are logical: the tree says which is active.
///
/// # Invariants
///
/// The pointer is a requested line that this value owns. gpiolib keeps it valid, and fails
/// the calls, after its chip has gone.
pub(crate) struct Line(NonNull<bindings::gpio_desc>);

// SAFETY: gpiolib lets any task use and free a descriptor.
unsafe impl Send for Line {}

impl Line {
    /// Requests `<name>-gpios`, if the device has it, and leaves the line as it is.
    pub(super) fn get(device: &Device, name: &CStr) -> Result<Option<Self>> {
        let as_is = bindings::gpiod_flags_GPIOD_ASIS;
        // SAFETY: The device and the string are valid for the call.
        let descriptor = from_err_ptr(unsafe {
            bindings::gpiod_get_optional(raw_device(device), name.as_char_ptr(), as_is)
        })?;
        // INVARIANT: Anything but null or an error is a line that is now ours.
        Ok(NonNull::new(descriptor).map(Self))
    }
}

impl Gpio for Line {
    fn is_active(&self) -> errno::Result<bool> {
        // SAFETY: The descriptor is valid by the type's invariant.
        let level = unsafe { bindings::gpiod_get_value_cansleep(self.0.as_ptr()) };
        Ok(to_result(level).map(|()| level != 0)?)
    }

    fn make_output(&mut self, active: bool) -> errno::Result {
        // SAFETY: The descriptor is valid by the type's invariant.
        let status = unsafe { bindings::gpiod_direction_output(self.0.as_ptr(), active.into()) };
        Ok(to_result(status)?)
    }

    fn set(&mut self, active: bool) -> errno::Result {
        // SAFETY: The descriptor is valid by the type's invariant.
        let status = unsafe { bindings::gpiod_set_value_cansleep(self.0.as_ptr(), active.into()) };
        Ok(to_result(status)?)
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        // SAFETY: We own the descriptor, and do not use it again.
        unsafe { bindings::gpiod_put(self.0.as_ptr()) };
    }
}
