// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Driver registration: match tables that are computed, and drivers that stay bound.

use super::bindings;
use kernel::{
    driver::{DriverLayout, RegistrationOps},
    of,
    prelude::*,
    types::Opaque,
};

/// A bus adapter whose driver has no `bind` and `unbind` files in sysfs.
///
/// An unbind cannot be refused once it has begun, and would cut power out of sequence.
pub(crate) struct NoManualUnbind<A>(A);

// SAFETY: The layout is that of `A`, which upholds the trait's requirements.
unsafe impl<A: DriverLayout> DriverLayout for NoManualUnbind<A> {
    type DriverType = A::DriverType;
    type DriverData<'bound> = A::DriverData<'bound>;
    const DEVICE_DRIVER_OFFSET: usize = A::DEVICE_DRIVER_OFFSET;
}

// SAFETY: `A` does the registering, and upholds the trait's requirements.
unsafe impl<A: RegistrationOps> RegistrationOps for NoManualUnbind<A> {
    unsafe fn register(
        driver: &Opaque<Self::DriverType>,
        name: &'static CStr,
        module: &'static ThisModule,
    ) -> Result {
        // SAFETY: `DriverLayout` guarantees a `device_driver` at this offset.
        let base = unsafe { driver.get().byte_add(A::DEVICE_DRIVER_OFFSET) };
        // SAFETY: The driver is initialised and not yet registered, so only we can see it.
        unsafe { (*base.cast::<bindings::device_driver>()).suppress_bind_attrs = true };
        // SAFETY: Our caller's guarantees are those that `A` asks for.
        unsafe { A::register(driver, name, module) }
    }

    unsafe fn unregister(driver: &Opaque<Self::DriverType>) {
        // SAFETY: Our caller guarantees that `register`, and so `A::register`, succeeded.
        unsafe { A::unregister(driver) }
    }
}

/// What stands beside each ID in a match table: nothing, by value or by reference.
#[cfg(linux_7_2)]
const NO_INFO: Info = ();
#[cfg(linux_7_2)]
type Info = ();
#[cfg(not(linux_7_2))]
const NO_INFO: Info = &();
#[cfg(not(linux_7_2))]
type Info = &'static ();

/// The entries of a match table, for [`compatible_table`].
pub(crate) const fn of_entries<const N: usize>(
    compatibles: [&str; N],
) -> [(of::DeviceId, Info); N] {
    let mut entries = [(of::DeviceId::new(c""), NO_INFO); N];
    let mut index = 0;
    while index < N {
        let mut id: bindings::of_device_id = pin_init::zeroed();
        let name = compatibles[index].as_bytes();
        assert!(name.len() < id.compatible.len(), "a compatible is too long");
        let mut at = 0;
        while at < name.len() {
            id.compatible[at] = name[at];
            at += 1;
        }
        // SAFETY: `of::DeviceId` is a transparent wrapper with no invariant of its own.
        let id = unsafe { core::mem::transmute::<bindings::of_device_id, of::DeviceId>(id) };
        entries[index].0 = id;
        index += 1;
    }
    entries
}

/// Defines a device-tree match table and its module aliases from a constant array of strings.
#[cfg(linux_7_2)]
macro_rules! compatible_table {
    ($name:ident, $compatibles:expr) => {
        kernel::of_device_table!(
            $name,
            MODULE_OF_TABLE,
            (),
            $crate::abstractions::driver::of_entries($compatibles)
        );
    };
}

/// Defines a device-tree match table and its module aliases from a constant array of strings.
// `of_device_table!` takes only a literal list here, so this gives modpost the symbol itself.
#[cfg(not(linux_7_2))]
macro_rules! compatible_table {
    ($name:ident, $compatibles:expr) => {
        #[allow(unsafe_code, reason = "the name holds the module's, so it is unique")]
        #[export_name = concat!(
            "__mod_device_table__", line!(), "__kmod_", module_path!(), "__of__", stringify!($name)
        )]
        static $name: kernel::device_id::IdArray<kernel::of::DeviceId, (), { $compatibles.len() }> =
            kernel::device_id::IdArray::new($crate::abstractions::driver::of_entries($compatibles));
    };
}
pub(crate) use compatible_table;

/// Defines an I²C match table of one name, for devices that are made through sysfs.
macro_rules! i2c_name_table {
    ($name:ident, $device:literal) => {
        #[cfg(linux_7_2)]
        kernel::i2c_device_table!(
            $name,
            MODULE_I2C_TABLE,
            (),
            [(kernel::i2c::DeviceId::new($device), ())]
        );
        #[cfg(not(linux_7_2))]
        kernel::i2c_device_table!($name, (), [(kernel::i2c::DeviceId::new($device), ())]);
    };
}
pub(crate) use i2c_name_table;
