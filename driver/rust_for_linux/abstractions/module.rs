// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! References to the module that this code is in.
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

/// Makes `rmmod` refuse this module until it is dropped.
///
/// Dropping it does not keep the dropping code loaded. Drop it only where the module's exit
/// would wait, as it does for the callbacks of a registration.
pub(crate) struct UnloadBlocker(());

impl UnloadBlocker {
    /// Fails if the module is already on its way out.
    pub(crate) fn new() -> Result<Self> {
        #[cfg(CONFIG_MODULE_UNLOAD)]
        // SAFETY: The pointer is null, or our own module, which lives while its code runs.
        if !unsafe { bindings::try_module_get(this_module()) } {
            return Err(ENODEV);
        }
        Ok(Self(()))
    }
}

impl Drop for UnloadBlocker {
    fn drop(&mut self) {
        #[cfg(CONFIG_MODULE_UNLOAD)]
        // SAFETY: `new` took this reference.
        unsafe {
            bindings::module_put(this_module())
        };
    }
}
