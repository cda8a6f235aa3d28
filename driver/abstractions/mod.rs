// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Safe wrappers for what the `kernel` crate lacks. All `unsafe` code is here, and so is
//! everything that differs between kernel versions.

pub(crate) mod backlight;
pub(crate) mod backlight_provider;
pub(crate) mod connector;
#[cfg(CONFIG_DEBUG_FS)]
pub(crate) mod debugfs;
pub(crate) mod driver;
pub(crate) mod gpio;
pub(crate) mod i2c;
pub(crate) mod module;
pub(crate) mod panel;
pub(crate) mod time;

use kernel::device::{Device, DeviceContext};

/// The kernel crate's bindings, and ours for the headers that it leaves out.
#[allow(unknown_lints, reason = "Rust 1.85 lacks the next one")]
#[allow(unnecessary_transmutes, reason = "generated code")]
#[allow(
    clippy::all,
    clippy::cast_lossless,
    clippy::ptr_as_ptr,
    clippy::ref_as_ptr,
    clippy::undocumented_unsafe_blocks,
    improper_ctypes,
    missing_docs,
    non_camel_case_types,
    non_snake_case,
    non_upper_case_globals,
    unreachable_pub,
    unsafe_op_in_unsafe_fn,
    reason = "generated code"
)]
mod bindings {
    pub use kernel::bindings::*;
    include!(env!("SPWG_BINDINGS"));
}

/// The C device. The kernel crate keeps its own accessor private.
fn raw_device<Ctx: DeviceContext>(device: &Device<Ctx>) -> *mut bindings::device {
    // CAST: `Device` is a transparent wrapper of `Opaque<bindings::device>`.
    core::ptr::from_ref(device).cast_mut().cast()
}

/// Runs `critical` with a C mutex held.
///
/// # Safety
///
/// `mutex` must point to an initialised mutex that outlives the call.
unsafe fn with_mutex<R>(mutex: *mut bindings::mutex, critical: impl FnOnce() -> R) -> R {
    // SAFETY: The caller guarantees a valid mutex.
    unsafe { bindings::mutex_lock(mutex) };
    let result = critical();
    // SAFETY: This task locked it above.
    unsafe { bindings::mutex_unlock(mutex) };
    result
}
