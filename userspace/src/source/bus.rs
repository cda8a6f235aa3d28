// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Reads an EDID from `/dev/i2c-N`.

use crate::finding::Finding;
use i2cdev::{
    core::{I2CMessage, I2CTransfer},
    linux::{LinuxI2CBus, LinuxI2CMessage},
};
use panel_model::edid::{BLOCK_LEN, EEPROM_ADDRESS};
use std::{os::fd::AsRawFd, path::Path};

const I2C_FUNC_I2C: nix::libc::c_ulong = 1;

#[expect(unsafe_code, reason = "i2cdev lacks I2C_FUNCS")]
fn functionality(bus: &impl AsRawFd) -> nix::Result<nix::libc::c_ulong> {
    nix::ioctl_read_bad!(i2c_funcs, 0x0705, nix::libc::c_ulong);
    let mut flags = 0;
    // SAFETY: The descriptor is open, and I2C_FUNCS writes one `unsigned long`.
    unsafe { i2c_funcs(bus.as_raw_fd(), &mut flags) }?;
    Ok(flags)
}

pub fn read(path: &Path) -> Result<Vec<u8>, Finding> {
    let failed = |what: String| Finding::error("bus-error", what);
    let mut bus = LinuxI2CBus::new(path).map_err(|error| failed(error.to_string()))?;
    if !functionality(&bus).is_ok_and(|flags| flags & I2C_FUNC_I2C != 0) {
        return Err(failed("not an adapter that makes I2C transfers".into()));
    }
    let mut block = vec![0; BLOCK_LEN];
    let mut messages = [
        LinuxI2CMessage::write(&[0]),
        LinuxI2CMessage::read(&mut block),
    ]
    .map(|message| message.with_address(EEPROM_ADDRESS));
    match bus.transfer(&mut messages) {
        Ok(2) => Ok(block),
        Ok(_) => Err(failed("the transfer stopped half-way".into())),
        Err(error) => Err(failed(format!("nothing answers at 0x50: {error}"))),
    }
}
