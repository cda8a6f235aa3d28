// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! DRM panels.
//!
//! A `struct drm_panel` outlives its driver: an encoder that has found it is not told of an
//! unbind, and goes on calling through `panel->funcs`. So the panel's allocation holds nothing
//! that needs dropping, and unregistering points `funcs` at an empty table in that allocation.
//! What the encoder is left with refers to neither the driver's data nor its code.
//!
//! C header: `include/drm/drm_panel.h`

use super::{bindings, connector::Connector, linux::sleep_us, raw_device, with_mutex};
use crate::decisions::connector::{Orientation, Range, TimingRange};
use core::{mem::offset_of, ptr::NonNull};
use kernel::{
    device::{Bound, Device},
    error::{from_err_ptr, from_result},
    prelude::*,
    sync::{
        atomic::{Acquire, Atomic, Full},
        Arc,
    },
};

/// Control-flow integrity compares the names of types, so C must be returned an enum of this
/// name, and not the integer that bindgen makes of it.
#[repr(C)]
enum drm_panel_orientation {
    Unknown = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_UNKNOWN as isize,
    Normal = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_NORMAL as isize,
    RightUp = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_RIGHT_UP as isize,
    BottomUp = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_BOTTOM_UP as isize,
    LeftUp = bindings::drm_panel_orientation_DRM_MODE_PANEL_ORIENTATION_LEFT_UP as isize,
}

type PanelQuery<R> = unsafe extern "C" fn(*mut bindings::drm_panel) -> R;

/// A panel's driver, as `struct drm_panel_funcs` documents it. Each method may sleep.
pub(crate) trait Operations: Send + Sync + 'static {
    fn prepare(&self) -> Result;
    fn enable(&self) -> Result;
    fn disable(&self);
    fn unprepare(&self);
    fn get_modes(&self, connector: &Connector) -> Result<u8>;
    fn orientation(&self) -> Orientation;
    fn timing_range(&self) -> TimingRange;
}

/// The allocation that the DRM core counts references to, and frees with `kfree`.
#[repr(C)]
struct Container<T> {
    panel: bindings::drm_panel,
    /// All null, as it was allocated.
    no_operations: bindings::drm_panel_funcs,
    /// Valid while `panel.funcs` is ours, and until the calls made through it have returned.
    driver: *const T,
    calls_in_progress: Atomic<u32>,
}

/// A registered LVDS panel. Dropping it cuts the driver off from the DRM core.
///
/// # Invariants
///
/// `container` holds a reference to a panel that is on the core's list and to its device, and
/// its `driver` is the value in `_driver`.
pub(crate) struct Registration<T: Operations> {
    container: NonNull<Container<T>>,
    _driver: Arc<T>,
}

// SAFETY: Any task may remove a panel and drop its references, and `T` is `Send` and `Sync`.
unsafe impl<T: Operations> Send for Registration<T> {}

impl<T: Operations> Registration<T> {
    const OPERATIONS: bindings::drm_panel_funcs = bindings::drm_panel_funcs {
        prepare: Some(Container::<T>::prepare),
        enable: Some(Container::<T>::enable),
        disable: Some(Container::<T>::disable),
        unprepare: Some(Container::<T>::unprepare),
        get_modes: Some(Container::<T>::get_modes),
        // SAFETY: Only C calls it, and a `repr(C)` enum is what C declares it to return.
        get_orientation: Some(unsafe {
            core::mem::transmute::<
                PanelQuery<drm_panel_orientation>,
                PanelQuery<bindings::drm_panel_orientation>,
            >(Container::<T>::get_orientation)
        }),
        get_timings: Some(Container::<T>::get_timings),
        debugfs_init: None,
    };

    /// Registers a panel until `device` is unbound. Its operations may be called at once.
    pub(crate) fn register(device: &Device<Bound>, driver: Arc<T>) -> Result {
        let operations: &'static _ = &Self::OPERATIONS;
        // SAFETY: The device is bound, as devres requires. The size and offset describe a
        // `Container`, for which zeros are valid, and the table lasts until `drop` replaces it.
        let container = from_err_ptr(unsafe {
            bindings::__devm_drm_panel_alloc(
                raw_device(device),
                size_of::<Container<T>>(),
                offset_of!(Container<T>, panel),
                operations,
                bindings::DRM_MODE_CONNECTOR_LVDS as c_int,
            )
        })?;
        let container = NonNull::new(container.cast::<Container<T>>()).ok_or(ENOMEM)?;
        let raw = container.as_ptr();
        // SAFETY: Devres's reference keeps the container alive, and stays devres's own: we take
        // another. Nothing else can see the panel before it is added, which happens only here.
        unsafe {
            (*raw).driver = &*driver;
            bindings::get_device(raw_device(device));
            bindings::drm_panel_get(&raw mut (*raw).panel);
            bindings::drm_panel_add(&raw mut (*raw).panel);
        }
        // INVARIANT: Established just above.
        let registration = Self {
            container,
            _driver: driver,
        };
        // Devres owns it, so it can be neither forgotten nor kept past the unbind.
        kernel::devres::register(device, registration, GFP_KERNEL)
    }
}

impl<T: Operations> Drop for Registration<T> {
    fn drop(&mut self) {
        let raw = self.container.as_ptr();
        // SAFETY: The container is valid by the type's invariant.
        let (panel, calls) = unsafe { (&raw mut (*raw).panel, &(*raw).calls_in_progress) };
        // SAFETY: The panel is on the list by the type's invariant.
        unsafe { bindings::drm_panel_remove(panel) };

        // SAFETY: The panel is valid. The core holds `follower_lock` around the four power
        // operations, and the empty table lives as long as the panel does.
        unsafe {
            with_mutex(&raw mut (*panel).follower_lock, || {
                (&raw mut (*panel).funcs).write_volatile(&raw const (*raw).no_operations);
            });
        }
        // The other operations are called with no lock. One that has fetched our function counts
        // itself before it can sleep, and runs a few more instructions after it has done.
        wait_for_running_tasks();
        while calls.load(Acquire) != 0 {
            sleep_us(1000, 2000);
        }
        wait_for_running_tasks();

        // SAFETY: We hold a reference to the panel, and no longer use it afterwards.
        unsafe { release(panel) };
    }
}

/// Waits until every task that is running or preempted has gone to sleep or to userspace.
fn wait_for_running_tasks() {
    #[cfg(CONFIG_TASKS_RCU)]
    // SAFETY: It may be called wherever sleeping is allowed.
    unsafe {
        bindings::synchronize_rcu_tasks()
    };
    #[cfg(not(CONFIG_TASKS_RCU))]
    // SAFETY: As above. It waits as long where nothing is preempted, which the build ensures.
    unsafe {
        bindings::synchronize_rcu()
    };
}

/// Gives up the references that a [`Registration`] took, as far as an encoder lets us.
///
/// # Safety
///
/// The caller must own those references, and devres must still hold its own.
#[cfg(not(linux_7_2))]
unsafe fn release(panel: *mut bindings::drm_panel) {
    // SAFETY: The panel is valid. It is off the list, so only its holders can add references.
    let holders = unsafe { Atomic::from_ptr(&raw mut (*panel).refcount.refcount.refs.counter) };
    // The core uses `panel->dev` but holds no reference to it, so ours stays for other holders.
    if holders.load(Acquire) <= 2 {
        // SAFETY: The caller owns this reference.
        unsafe { bindings::put_device((*panel).dev) };
    }
    // SAFETY: The caller owns this reference.
    unsafe { bindings::drm_panel_put(panel) };
}

/// Keeps the references for ever: an encoder in Linux 7.2 uses a panel without taking one.
///
/// # Safety
///
/// The caller must own a reference to the panel.
#[cfg(linux_7_2)]
unsafe fn release(_panel: *mut bindings::drm_panel) {
    #[cfg(CONFIG_DEBUG_KMEMLEAK)]
    // SAFETY: The panel is valid, and `container` is the start of its allocation.
    unsafe {
        bindings::kmemleak_not_leak((*_panel).container)
    };
}

/// The entry points from C.
///
/// # Safety
///
/// Each may be called only through the `funcs` of the panel that it is given, with the
/// arguments and locks that `struct drm_panel_funcs` documents.
#[expect(clippy::missing_safety_doc, reason = "stated once, above")]
impl<T: Operations> Container<T> {
    unsafe fn call<R>(panel: *mut bindings::drm_panel, operation: impl FnOnce(&T) -> R) -> R {
        // CAST: The panel is the first field of a `repr(C)` container.
        let container = panel.cast::<Self>();
        // SAFETY: The panel's user keeps the container alive.
        let calls = unsafe { &(*container).calls_in_progress };
        calls.fetch_add(1, Full);
        // SAFETY: `Registration::drop` waits for this call before the driver goes.
        let result = operation(unsafe { &*(*container).driver });
        calls.fetch_sub(1, Full);
        result
    }

    unsafe extern "C" fn prepare(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: We were called through the panel's `funcs`.
        from_result(|| unsafe { Self::call(panel, T::prepare) }.map(|()| 0))
    }

    unsafe extern "C" fn enable(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: We were called through the panel's `funcs`.
        from_result(|| unsafe { Self::call(panel, T::enable) }.map(|()| 0))
    }

    unsafe extern "C" fn disable(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: We were called through the panel's `funcs`.
        unsafe { Self::call(panel, T::disable) };
        0
    }

    unsafe extern "C" fn unprepare(panel: *mut bindings::drm_panel) -> c_int {
        // SAFETY: We were called through the panel's `funcs`.
        unsafe { Self::call(panel, T::unprepare) };
        0
    }

    unsafe extern "C" fn get_modes(
        panel: *mut bindings::drm_panel,
        connector: *mut bindings::drm_connector,
    ) -> c_int {
        // SAFETY: Modes are probed on a valid connector, under `mode_config.mutex`.
        let connector = unsafe { Connector::from_raw(connector) };
        // SAFETY: We were called through the panel's `funcs`.
        let added = unsafe { Self::call(panel, |driver| driver.get_modes(connector)) };
        from_result(|| added.map(c_int::from))
    }

    unsafe extern "C" fn get_orientation(panel: *mut bindings::drm_panel) -> drm_panel_orientation {
        // SAFETY: We were called through the panel's `funcs`.
        match unsafe { Self::call(panel, T::orientation) } {
            Orientation::Unknown => drm_panel_orientation::Unknown,
            Orientation::Normal => drm_panel_orientation::Normal,
            Orientation::RightUp => drm_panel_orientation::RightUp,
            Orientation::BottomUp => drm_panel_orientation::BottomUp,
            Orientation::LeftUp => drm_panel_orientation::LeftUp,
        }
    }

    unsafe extern "C" fn get_timings(
        panel: *mut bindings::drm_panel,
        capacity: c_uint,
        timings: *mut bindings::display_timing,
    ) -> c_int {
        if capacity > 0 && !timings.is_null() {
            // SAFETY: We were called through the panel's `funcs`.
            let range = unsafe { Self::call(panel, T::timing_range) };
            // SAFETY: The caller gave room for `capacity` entries.
            unsafe { timings.write(to_raw(&range)) };
        }
        1
    }
}

fn to_raw(range: &TimingRange) -> bindings::display_timing {
    use bindings::*;
    let entry = |[min, typ, max]: Range| timing_entry { min, typ, max };
    let [hactive, hfront_porch, hsync_len, hback_porch] = range.horizontal.map(entry);
    let [vactive, vfront_porch, vsync_len, vback_porch] = range.vertical.map(entry);
    display_timing {
        pixelclock: entry(range.clock_hz),
        hactive,
        hfront_porch,
        hback_porch,
        hsync_len,
        vactive,
        vfront_porch,
        vback_porch,
        vsync_len,
        flags: range.flags,
    }
}
