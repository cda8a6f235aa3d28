// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! I²C transfers.
//!
//! C header: `include/linux/i2c.h`

use super::node::Node;
use crate::decisions::{self, errno};
use core::ptr::{from_ref, NonNull};
use kernel::{
    bindings, device::Bound, error::to_result, i2c::I2cClient, prelude::*, sync::aref::ARef,
};

/// An adapter that a node refers to.
///
/// # Invariants
///
/// The pointer holds a reference to the adapter and its module, so the adapter's removal waits.
pub(crate) struct Bus(NonNull<bindings::i2c_adapter>);

// SAFETY: Any task may use the adapter and drop the references.
unsafe impl Send for Bus {}

impl Bus {
    /// The adapter of a node, if it has been registered.
    pub(super) fn of(node: &Node) -> Option<Self> {
        // SAFETY: We hold a reference to the node.
        let adapter =
            unsafe { bindings::i2c_get_adapter_by_fwnode(&raw mut (*node.as_ptr()).fwnode) };
        // INVARIANT: An adapter that is found comes with both references.
        NonNull::new(adapter).map(Self)
    }
}

impl decisions::kernel::Bus for Bus {
    fn read_at(&self, address: u16, mut offset: u8, buffer: &mut [u8]) -> errno::Result {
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
                len: buffer.len().try_into().map_err(Error::from)?,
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
            Err(errno::EIO)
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
}

impl decisions::kernel::Registers for Registers {
    fn read(&self, register: u8) -> errno::Result<u8> {
        // SAFETY: The client and its adapter are valid by the type's invariant.
        let value = unsafe { bindings::i2c_smbus_read_byte_data(self.client(), register) };
        u8::try_from(value).map_err(|_| errno::Errno(value))
    }

    fn write(&self, register: u8, value: u8) -> errno::Result {
        // SAFETY: The client and its adapter are valid by the type's invariant.
        let status = unsafe { bindings::i2c_smbus_write_byte_data(self.client(), register, value) };
        Ok(to_result(status)?)
    }
}

impl Drop for Registers {
    fn drop(&mut self) {
        // SAFETY: This gives back the reference of the type's invariant.
        unsafe { bindings::put_device(&raw mut (*(*self.client()).adapter).dev) };
    }
}
