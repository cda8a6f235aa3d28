// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A driver's state, with its lock and its timer.
//!
//! C header: `include/linux/workqueue.h`

use super::bindings;
use crate::decisions::kernel::Timed;
use kernel::{
    container_of, new_mutex,
    prelude::*,
    static_lock_class,
    sync::{Arc, Mutex},
    time::msecs_to_jiffies,
    types::Opaque,
};

/// A value that is called by one task at a time, and woken when it asks to be.
///
/// # Invariants
///
/// `wake_up` is initialised, with [`Self::run`] as its function.
#[pin_data(PinnedDrop)]
pub(crate) struct Guarded<T: Timed> {
    #[pin]
    value: Mutex<T>,
    #[pin]
    wake_up: Opaque<bindings::delayed_work>,
}

// SAFETY: Any task may queue and cancel the work, and the value is behind a mutex.
unsafe impl<T: Timed + Send> Send for Guarded<T> {}
// SAFETY: As above.
unsafe impl<T: Timed + Send> Sync for Guarded<T> {}

impl<T: Timed + Send + Unpin + 'static> Guarded<T> {
    /// Drop the last reference where sleeping is allowed, and before the module goes.
    pub(crate) fn new(value: T) -> Result<Arc<Self>> {
        // INVARIANT: This initialises the work.
        let wake_up = Opaque::ffi_init(|slot: *mut bindings::delayed_work| {
            let name = c"spwg_wake_up".as_char_ptr();
            let (work_key, timer_key) =
                (static_lock_class!().as_ptr(), static_lock_class!().as_ptr());
            // SAFETY: This is what `INIT_DELAYED_WORK` does, on a pinned slot of that type.
            unsafe {
                let (work, timer) = (&raw mut (*slot).work, &raw mut (*slot).timer);
                bindings::init_work_with_key(work, Some(Self::run), false, name, work_key);
                bindings::timer_init_key(
                    timer,
                    Some(bindings::delayed_work_timer_fn),
                    bindings::TIMER_IRQSAFE,
                    name,
                    timer_key,
                );
            }
        });
        let guarded = Arc::pin_init(
            pin_init!(Self { value <- new_mutex!(value), wake_up <- wake_up }),
            GFP_KERNEL,
        )?;
        // Its probe may have asked already.
        guarded.with(|_| ());
        Ok(guarded)
    }

    /// Makes a call with the lock held.
    pub(crate) fn with<R>(&self, call: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.value.lock();
        let result = call(&mut value);
        if let Some(delay_ms) = value.take_wake_up_ms() {
            let any_cpu = bindings::wq_misc_consts_WORK_CPU_UNBOUND as c_int;
            let (work, delay) = (self.wake_up.get(), msecs_to_jiffies(delay_ms));
            // SAFETY: The work is initialised by the type's invariant, and is cancelled before it
            // is freed. The queue is the kernel's own.
            unsafe {
                bindings::mod_delayed_work_on(any_cpu, bindings::system_freezable_wq, work, delay)
            };
        }
        result
    }

    /// # Safety
    ///
    /// Only the workqueue may call this, for the work of a `Guarded<T>`.
    unsafe extern "C" fn run(work: *mut bindings::work_struct) {
        // SAFETY: The work is inside `wake_up`, whose owner lives until it has been cancelled.
        let guarded = unsafe {
            let wake_up = container_of!(work, bindings::delayed_work, work);
            &*container_of!(Opaque::cast_from(wake_up), Self, wake_up)
        };
        guarded.with(T::wake_up);
    }
}

#[pinned_drop]
impl<T: Timed> PinnedDrop for Guarded<T> {
    fn drop(self: Pin<&mut Self>) {
        // SAFETY: The work is initialised by the type's invariant. Only the work itself can still
        // queue it, which this function allows for.
        unsafe { bindings::cancel_delayed_work_sync(self.wake_up.get()) };
    }
}
