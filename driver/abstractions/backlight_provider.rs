// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Backlight drivers.
//!
//! C header: `include/linux/backlight.h`

use super::{backlight::asks_for_light, bindings, raw_device, with_mutex};
use core::ptr::{self, NonNull};
use kernel::{
    container_of,
    device::{Bound, Device},
    error::{from_err_ptr, from_result},
    prelude::*,
    static_lock_class,
    sync::Arc,
    time::{msecs_to_jiffies, Msecs},
    types::Opaque,
};

/// A backlight with levels from 0 to 255. Each method may sleep.
pub(crate) trait Operations: Send + Sync + 'static {
    /// How long after the last update that asks for light [`Self::settled`] is called.
    const SETTLE_TIME_MS: Msecs;

    /// Applies a setting. It is off while the system is suspended.
    fn update(&self, setting: Setting) -> Result;
    /// The level that the hardware has.
    fn actual_brightness(&self) -> Result<u8>;
    /// Looks at the hardware once the light has had time to come on.
    fn settled(&self);
}

/// What a backlight is asked to do.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub(crate) brightness: u8,
    pub(crate) on: bool,
}

/// What the callbacks find as the device's driver data.
#[pin_data]
struct Shared<T> {
    driver: Arc<T>,
    #[pin]
    settling: Opaque<bindings::delayed_work>,
}

/// A registered backlight device.
///
/// # Invariants
///
/// `backlight` is registered, and its driver data points to `shared`.
pub(crate) struct Registration<T: Operations> {
    backlight: NonNull<bindings::backlight_device>,
    shared: Pin<KBox<Shared<T>>>,
}

// SAFETY: Any task may unregister the device and cancel the work, and `T` is `Send` and `Sync`.
unsafe impl<T: Operations> Send for Registration<T> {}

impl<T: Operations> Registration<T> {
    const OPERATIONS: bindings::backlight_ops = bindings::backlight_ops {
        options: bindings::BL_CORE_SUSPENDRESUME,
        update_status: Some(Shared::<T>::update_status),
        get_brightness: Some(Shared::<T>::get_brightness),
        controls_device: None,
    };

    /// Registers a backlight, named as `device` is, until that is unbound.
    ///
    /// If it is `held_for_panel` and starts off, sysfs cannot light it before a panel has.
    pub(crate) fn register(
        device: &Device<Bound>,
        driver: Arc<T>,
        initial: Setting,
        held_for_panel: bool,
    ) -> Result {
        let settling = Opaque::ffi_init(|slot: *mut bindings::delayed_work| {
            let (name, timer_function) = (
                c"backlight_settling".as_char_ptr(),
                bindings::delayed_work_timer_fn,
            );
            let (work_key, timer_key) =
                (static_lock_class!().as_ptr(), static_lock_class!().as_ptr());
            // SAFETY: This is what `INIT_DELAYED_WORK` does, on a pinned slot of that type.
            unsafe {
                bindings::init_work_with_key(
                    &raw mut (*slot).work,
                    Some(Shared::<T>::settled),
                    false,
                    name,
                    work_key,
                );
                bindings::timer_init_key(
                    &raw mut (*slot).timer,
                    Some(timer_function),
                    bindings::TIMER_IRQSAFE,
                    name,
                    timer_key,
                );
            }
        });
        let shared = KBox::pin_init(
            pin_init!(Shared { driver, settling <- settling }),
            GFP_KERNEL,
        )?;

        let power = if initial.on {
            bindings::BACKLIGHT_POWER_ON
        } else {
            bindings::BACKLIGHT_POWER_OFF
        };
        let properties = bindings::backlight_properties {
            brightness: initial.brightness.into(),
            max_brightness: u8::MAX.into(),
            power: power as c_int,
            type_: bindings::backlight_type_BACKLIGHT_RAW,
            state: if held_for_panel && !initial.on {
                bindings::BL_CORE_FBBLANK
            } else {
                0
            },
            scale: bindings::backlight_scale_BACKLIGHT_SCALE_LINEAR,
        };
        let operations: &'static _ = &Self::OPERATIONS;
        let data = ptr::from_ref::<Shared<T>>(&shared).cast_mut().cast();
        // SAFETY: The name and the properties are copied. The table is static, and `drop`
        // unregisters the device before `shared` goes.
        let backlight = from_err_ptr(unsafe {
            bindings::backlight_device_register(
                device.name().as_char_ptr(),
                raw_device(device),
                data,
                operations,
                &properties,
            )
        })?;
        // INVARIANT: Established just above.
        let registration = Self {
            backlight: NonNull::new(backlight).ok_or(ENOMEM)?,
            shared,
        };
        // Devres owns it, so it can be neither forgotten nor kept past the unbind.
        kernel::devres::register(device, registration, GFP_KERNEL)
    }
}

impl<T: Operations> Drop for Registration<T> {
    fn drop(&mut self) {
        let raw = self.backlight.as_ptr();
        // SAFETY: The device is registered by the type's invariant, and our reference keeps it
        // valid afterwards. Unregistering ends the calls under `ops_lock`, but `backlight_enable`
        // takes only `update_lock`, so we wait for that too. Then nothing can queue the work.
        unsafe {
            bindings::get_device(&raw mut (*raw).dev);
            bindings::backlight_device_unregister(raw);
            with_mutex(&raw mut (*raw).update_lock, || ());
            bindings::put_device(&raw mut (*raw).dev);
            bindings::cancel_delayed_work_sync(self.shared.settling.get());
        }
    }
}

/// The entry points from C.
///
/// # Safety
///
/// Each may be called only for the device or the work of a live `Registration<T>`.
#[expect(clippy::missing_safety_doc, reason = "stated once, above")]
impl<T: Operations> Shared<T> {
    unsafe fn of<'a>(backlight: *mut bindings::backlight_device) -> &'a Self {
        // SAFETY: The driver data is a `Shared<T>` by the registration's invariant.
        unsafe { &*(*backlight).dev.driver_data.cast() }
    }

    unsafe extern "C" fn update_status(backlight: *mut bindings::backlight_device) -> c_int {
        // SAFETY: The device is that of a live registration.
        let (shared, on, level) = unsafe {
            (
                Self::of(backlight),
                asks_for_light(backlight),
                (*backlight).props.brightness,
            )
        };
        from_result(|| {
            shared.driver.update(Setting {
                brightness: level.try_into()?,
                on,
            })?;
            if on {
                let any_cpu = bindings::wq_misc_consts_WORK_CPU_UNBOUND as c_int;
                let delay = msecs_to_jiffies(T::SETTLE_TIME_MS);
                // SAFETY: The work is initialised, and is cancelled before it is freed. The queue
                // is the kernel's own, and stands still while the system is suspended.
                unsafe {
                    bindings::mod_delayed_work_on(
                        any_cpu,
                        bindings::system_freezable_wq,
                        shared.settling.get(),
                        delay,
                    )
                };
            }
            Ok(0)
        })
    }

    unsafe extern "C" fn get_brightness(backlight: *mut bindings::backlight_device) -> c_int {
        // SAFETY: The device is that of a live registration.
        let shared = unsafe { Self::of(backlight) };
        from_result(|| shared.driver.actual_brightness().map(c_int::from))
    }

    unsafe extern "C" fn settled(work: *mut bindings::work_struct) {
        // SAFETY: The work is inside `settling`, whose `Shared` lives until it has been cancelled.
        let shared = unsafe {
            let settling = container_of!(work, bindings::delayed_work, work);
            &*container_of!(Opaque::cast_from(settling), Self, settling)
        };
        shared.driver.settled();
    }
}
