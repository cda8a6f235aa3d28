// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! GPIO consumers.
//!
//! C header: `include/linux/gpio/consumer.h`

use super::{bindings, raw_device};
use core::ptr::NonNull;
use kernel::{
    device::{Bound, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
};

/// A line that switches something. Its levels are logical: the tree says which is active.
///
/// # Invariants
///
/// `descriptor` is a requested line that this value owns. gpiolib keeps it valid, and fails
/// the calls, after its chip has gone.
pub(crate) struct Line {
    descriptor: NonNull<bindings::gpio_desc>,
    is_driven: bool,
}

// SAFETY: gpiolib lets any task use and free a descriptor.
unsafe impl Send for Line {}

impl Line {
    /// Requests `<name>-gpios`, if the device has it, and leaves the line as it is.
    pub(crate) fn get(device: &Device<Bound>, name: &CStr) -> Result<Option<Self>> {
        let as_is = bindings::gpiod_flags_GPIOD_ASIS;
        // SAFETY: The device and the string are valid for the call.
        let descriptor = from_err_ptr(unsafe {
            bindings::gpiod_get_optional(raw_device(device), name.as_char_ptr(), as_is)
        })?;
        // INVARIANT: Anything but null or an error is a line that is now ours.
        Ok(NonNull::new(descriptor).map(|descriptor| Self {
            descriptor,
            is_driven: false,
        }))
    }

    /// Whether the line is active.
    pub(crate) fn is_active(&self) -> Result<bool> {
        // SAFETY: The descriptor is valid by the type's invariant.
        let level = unsafe { bindings::gpiod_get_value_cansleep(self.descriptor.as_ptr()) };
        to_result(level).map(|()| level != 0)
    }

    /// Drives the line. The first call makes it an output, with no glitch.
    pub(crate) fn set(&mut self, active: bool) -> Result {
        let (descriptor, level) = (self.descriptor.as_ptr(), c_int::from(active));
        to_result(if self.is_driven {
            // SAFETY: The descriptor is valid by the type's invariant.
            unsafe { bindings::gpiod_set_value_cansleep(descriptor, level) }
        } else {
            // SAFETY: As above.
            unsafe { bindings::gpiod_direction_output(descriptor, level) }
        })?;
        self.is_driven = true;
        Ok(())
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        // SAFETY: We own the descriptor, and do not use it again.
        unsafe { bindings::gpiod_put(self.descriptor.as_ptr()) };
    }
}
