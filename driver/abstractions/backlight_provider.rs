// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Backlight drivers.
//!
//! C header: `include/linux/backlight.h`

use super::{backlight::asks_for_light, bindings, raw_device, with_mutex};
use core::ptr::{self, NonNull};
use kernel::{
    container_of,
    device::{property::FwNode, Bound, Device},
    error::{from_err_ptr, from_result},
    prelude::*,
    static_lock_class,
    sync::Arc,
    time::{msecs_to_jiffies, Msecs},
    types::Opaque,
};

/// A backlight with levels from 0 to 255. Each method may sleep.
pub(crate) trait Operations: Send + Sync + 'static {
    /// Applies a setting, which is off while the system is suspended. If it returns a delay,
    /// [`Self::settled`] is called after that, and no longer after any earlier one.
    fn update(&self, setting: Setting) -> Result<Option<Msecs>>;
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
    /// Its panel is on, even if sysfs has put the light out.
    pub(crate) panel_is_on: bool,
}

/// What the callbacks find as the device's driver data.
#[pin_data]
struct Shared<T> {
    driver: Arc<T>,
    has_panel: bool,
    #[pin]
    settling: Opaque<bindings::delayed_work>,
}

/// Whether an enabled node of the device tree names `device` as its `backlight`.
fn has_panel(device: &Device) -> bool {
    let cell = |node: &FwNode, name| node.property_read::<u32>(name).optional();
    let Some(phandle) = device.fwnode().and_then(|node| cell(node, c"phandle")) else {
        return false;
    };
    let (mut node, mut is_found) = (ptr::null_mut(), false);
    loop {
        // SAFETY: `node` is null, or holds the reference of the call before, which this one
        // gives back. The walk always runs to its end, so none is left over.
        node = unsafe { bindings::of_find_node_with_property(node, c"backlight".as_char_ptr()) };
        if node.is_null() {
            return is_found;
        }
        // CAST: `FwNode` is a transparent wrapper of `Opaque<bindings::fwnode_handle>`.
        // SAFETY: We hold a reference to the node until the next call.
        let (user, is_enabled) = unsafe {
            (
                &*(&raw const (*node).fwnode).cast::<FwNode>(),
                bindings::of_device_is_available(node),
            )
        };
        is_found |= is_enabled && cell(user, c"backlight") == Some(phandle);
    }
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
        controls_device: Some(Shared::<T>::controls_device),
    };

    /// Registers a backlight, named as `device` is, until that is unbound.
    ///
    /// If the tree gives it a panel, nothing else can light it while that panel is off.
    pub(crate) fn register(
        device: &Device<Bound>,
        driver: Arc<T>,
        brightness: u8,
        is_lit: bool,
    ) -> Result {
        let has_panel = has_panel(device);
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
            pin_init!(Shared { driver, has_panel, settling <- settling }),
            GFP_KERNEL,
        )?;

        let power = if is_lit {
            bindings::BACKLIGHT_POWER_ON
        } else {
            bindings::BACKLIGHT_POWER_OFF
        };
        let properties = bindings::backlight_properties {
            brightness: brightness.into(),
            max_brightness: u8::MAX.into(),
            power: power as c_int,
            type_: bindings::backlight_type_BACKLIGHT_RAW,
            state: if has_panel && !is_lit {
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
        let (shared, on, level, state) = unsafe {
            (
                Self::of(backlight),
                asks_for_light(backlight),
                (*backlight).props.brightness,
                (&raw const (*backlight).props.state).read_volatile(),
            )
        };
        from_result(|| {
            let settle_time_ms = shared.driver.update(Setting {
                brightness: level.try_into()?,
                on,
                panel_is_on: shared.has_panel && state & bindings::BL_CORE_FBBLANK == 0,
            })?;
            if let Some(settle_time_ms) = settle_time_ms {
                let any_cpu = bindings::wq_misc_consts_WORK_CPU_UNBOUND as c_int;
                let delay = msecs_to_jiffies(settle_time_ms);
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

    /// Any framebuffer's unblank would otherwise clear the flag that keeps a panel's lamp dark.
    unsafe extern "C" fn controls_device(
        backlight: *mut bindings::backlight_device,
        _display: *mut bindings::device,
    ) -> bool {
        // SAFETY: The device is that of a live registration.
        !unsafe { Self::of(backlight) }.has_panel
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
