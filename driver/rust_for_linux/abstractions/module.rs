// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! References to modules.
//!
//! C header: `include/linux/module.h`

use super::bindings;
use kernel::prelude::*;

/// `THIS_MODULE`, which the kernel crate spells differently in each version.
pub(super) const fn this_module() -> *mut bindings::module {
    #[cfg(MODULE)]
    {
        #[allow(improper_ctypes, reason = "only its address is used")]
        extern "C" {
            static __this_module: kernel::types::Opaque<bindings::module>;
        }
        (&raw const __this_module).cast_mut().cast()
    }
    #[cfg(not(MODULE))]
    core::ptr::null_mut()
}

/// Makes `rmmod` refuse a module until it is dropped.
///
/// Dropping it does not keep the dropping code loaded. Drop one for this module only where the
/// module's exit would wait, as it does for the callbacks of a registration.
///
/// # Invariants
///
/// The pointer is null, or holds a reference to a module.
#[cfg_attr(not(CONFIG_MODULE_UNLOAD), allow(dead_code))]
pub(crate) struct UnloadBlocker(*mut bindings::module);

// SAFETY: Any task may drop a module's reference.
unsafe impl Send for UnloadBlocker {}

impl UnloadBlocker {
    /// For this module. Fails if it is already on its way out.
    pub(crate) fn new() -> Result<Self> {
        // SAFETY: The pointer is null, or our own module, which lives while its code runs.
        unsafe { Self::of(this_module()) }
    }

    /// Fails if the module is already on its way out.
    ///
    /// # Safety
    ///
    /// `module` must be null, or valid for the call.
    pub(super) unsafe fn of(module: *mut bindings::module) -> Result<Self> {
        #[cfg(CONFIG_MODULE_UNLOAD)]
        // SAFETY: The caller guarantees the pointer.
        if !unsafe { bindings::try_module_get(module) } {
            return Err(ENODEV);
        }
        // INVARIANT: The reference was taken just above.
        Ok(Self(module))
    }
}

impl Drop for UnloadBlocker {
    fn drop(&mut self) {
        #[cfg(CONFIG_MODULE_UNLOAD)]
        // SAFETY: This gives back the reference of the type's invariant.
        unsafe {
            bindings::module_put(self.0)
        };
    }
}
