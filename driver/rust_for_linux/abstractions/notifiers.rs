// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Word of a coming sleep or reboot, before any device is stopped, so every supplier still works.
//!
//! C headers: `include/linux/reboot.h` and `suspend.h`

use super::bindings;
use core::ptr;
use kernel::{
    container_of,
    device::{Bound, Device},
    prelude::*,
    sync::Arc,
    types::Opaque,
};

/// Each method may sleep.
pub(crate) trait Listener: Send + Sync + 'static {
    /// The system is about to suspend or hibernate.
    fn before_sleep(&self);
    /// The system is about to reboot, halt or power off.
    fn before_reboot(&self);
}

#[pin_data]
struct Blocks<T> {
    listener: Arc<T>,
    #[pin]
    sleep: Opaque<bindings::notifier_block>,
    #[pin]
    reboot: Opaque<bindings::notifier_block>,
}

/// A registered listener.
///
/// # Invariants
///
/// Both blocks are on their chains, as far as the kernel has those.
pub(crate) struct Notifiers<T: Listener>(Pin<KBox<Blocks<T>>>);

// SAFETY: Any task may unregister the blocks, and `T` is `Send` and `Sync`.
unsafe impl<T: Listener> Send for Notifiers<T> {}

impl<T: Listener> Notifiers<T> {
    /// Registers `listener` until `device` is unbound.
    pub(crate) fn register(device: &Device<Bound>, listener: Arc<T>) -> Result {
        let block = |notifier_call| {
            Opaque::new(bindings::notifier_block {
                notifier_call,
                next: ptr::null_mut(),
                priority: 0,
            })
        };
        let (sleep, reboot) = (block(Some(Self::on_sleep)), block(Some(Self::on_reboot)));
        let blocks = KBox::pin_init(
            pin_init!(Blocks {
                listener,
                sleep,
                reboot
            }),
            GFP_KERNEL,
        )?;
        // SAFETY: The blocks are pinned, and `drop` unregisters them. Only one that is on its
        // chain already can fail to register.
        unsafe {
            #[cfg(CONFIG_PM_SLEEP)]
            bindings::register_pm_notifier(blocks.sleep.get());
            bindings::register_reboot_notifier(blocks.reboot.get());
        }
        // INVARIANT: Established just above.
        kernel::devres::register(device, Self(blocks), GFP_KERNEL)
    }

    /// # Safety
    ///
    /// Only its chain may call this, for the `sleep` block of a live `Notifiers<T>`.
    unsafe extern "C" fn on_sleep(
        block: *mut bindings::notifier_block,
        event: c_ulong,
        _: *mut c_void,
    ) -> c_int {
        let preparations = [
            bindings::PM_SUSPEND_PREPARE,
            bindings::PM_HIBERNATION_PREPARE,
        ];
        if u32::try_from(event).is_ok_and(|event| preparations.contains(&event)) {
            // SAFETY: The caller guarantees the block, and unregistering waits for this call.
            let blocks = unsafe { &*container_of!(Opaque::cast_from(block), Blocks<T>, sleep) };
            blocks.listener.before_sleep();
        }
        bindings::NOTIFY_DONE as c_int
    }

    /// # Safety
    ///
    /// Only its chain may call this, for the `reboot` block of a live `Notifiers<T>`.
    unsafe extern "C" fn on_reboot(
        block: *mut bindings::notifier_block,
        _: c_ulong,
        _: *mut c_void,
    ) -> c_int {
        // SAFETY: The caller guarantees the block, and unregistering waits for this call.
        let blocks = unsafe { &*container_of!(Opaque::cast_from(block), Blocks<T>, reboot) };
        blocks.listener.before_reboot();
        bindings::NOTIFY_DONE as c_int
    }
}

impl<T: Listener> Drop for Notifiers<T> {
    fn drop(&mut self) {
        // SAFETY: The blocks are registered by the type's invariant.
        unsafe {
            bindings::unregister_reboot_notifier(self.0.reboot.get());
            #[cfg(CONFIG_PM_SLEEP)]
            bindings::unregister_pm_notifier(self.0.sleep.get());
        }
    }
}
