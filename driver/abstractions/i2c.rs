// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! I²C transfers.
//!
//! C header: `include/linux/i2c.h`

use core::ptr::{from_ref, NonNull};
use kernel::{
    bindings,
    device::{property::FwNode, Bound, Device},
    error::{from_err_ptr, to_result},
    i2c::I2cClient,
    prelude::*,
    sync::aref::ARef,
};

/// An adapter that a firmware node refers to.
///
/// # Invariants
///
/// The pointer holds a reference to the adapter and its module, so the adapter's removal waits.
pub(crate) struct Bus(NonNull<bindings::i2c_adapter>);

impl Bus {
    /// The adapter that `property` names, if there is such a property.
    pub(crate) fn get(node: &FwNode, property: &CStr) -> Result<Option<Self>> {
        if !node.property_present(property) {
            return Ok(None);
        }
        // CAST: `FwNode` is a transparent wrapper of `Opaque<bindings::fwnode_handle>`.
        let node = from_ref(node).cast();
        // SAFETY: The node and the string are valid for the call.
        let target = from_err_ptr(unsafe {
            bindings::fwnode_find_reference(node, property.as_char_ptr(), 0)
        })?;
        // SAFETY: We hold a reference to `target`.
        let adapter = unsafe { bindings::i2c_get_adapter_by_fwnode(target) };
        // SAFETY: This gives that reference back, and `target` is not used again.
        unsafe { bindings::fwnode_handle_put(target) };
        // INVARIANT: An adapter that is found comes with both references.
        Ok(Some(Self(NonNull::new(adapter).ok_or(EPROBE_DEFER)?)))
    }

    /// Sends a one-byte offset and reads from there, in one transfer so that nothing comes between.
    pub(crate) fn read_at(&self, address: u16, mut offset: u8, buffer: &mut [u8]) -> Result {
        let mut messages = [
            bindings::i2c_msg {
                addr: address,
                flags: 0,
                len: 1,
                buf: &raw mut offset,
            },
            bindings::i2c_msg {
                addr: address,
                flags: bindings::I2C_M_RD as u16,
                len: buffer.len().try_into()?,
                buf: buffer.as_mut_ptr(),
            },
        ];
        // SAFETY: The adapter is valid by the type's invariant. There are two messages, and
        // each has a buffer of its length that outlives the call.
        let sent = unsafe { bindings::i2c_transfer(self.0.as_ptr(), messages.as_mut_ptr(), 2) };
        to_result(sent)?;
        if sent == 2 {
            Ok(())
        } else {
            Err(EIO)
        }
    }
}

impl Drop for Bus {
    fn drop(&mut self) {
        // SAFETY: This gives back the references of the type's invariant.
        unsafe { bindings::i2c_put_adapter(self.0.as_ptr()) };
    }
}

/// The byte registers of an SMBus device.
///
/// # Invariants
///
/// It holds a reference to the client's adapter, whose removal unbinds the client and then waits.
pub(crate) struct Registers(ARef<I2cClient>);

impl Registers {
    /// The registers of `client`. Drop them when it is unbound.
    pub(crate) fn new(client: &I2cClient<Bound>) -> Self {
        let registers = Self(client.into());
        // SAFETY: The client is valid, and so is its adapter while it is bound.
        unsafe { bindings::get_device(&raw mut (*(*registers.client()).adapter).dev) };
        // INVARIANT: The reference was taken just above.
        registers
    }

    fn client(&self) -> *const bindings::i2c_client {
        // CAST: `I2cClient` is a transparent wrapper of `Opaque<bindings::i2c_client>`.
        from_ref::<I2cClient>(&self.0).cast()
    }

    /// The device, to log with.
    pub(crate) fn device(&self) -> &Device {
        (*self.0).as_ref()
    }

    /// Reads a register.
    pub(crate) fn read(&self, register: u8) -> Result<u8> {
        // SAFETY: The client and its adapter are valid by the type's invariant.
        let value = unsafe { bindings::i2c_smbus_read_byte_data(self.client(), register) };
        to_result(value)?;
        Ok(value.try_into()?)
    }

    /// Writes a register.
    pub(crate) fn write(&self, register: u8, value: u8) -> Result {
        // SAFETY: The client and its adapter are valid by the type's invariant.
        to_result(unsafe { bindings::i2c_smbus_write_byte_data(self.client(), register, value) })
    }
}

impl Drop for Registers {
    fn drop(&mut self) {
        // SAFETY: This gives back the reference of the type's invariant.
        unsafe { bindings::put_device(&raw mut (*(*self.client()).adapter).dev) };
    }
}
