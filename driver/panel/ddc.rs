// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Reads the panel's EDID.

use super::power::Power;
use crate::abstractions::{driver::probe_error, i2c::Bus, time};
use crate::model::edid::{is_sound_extension, Edid, BLOCK_LEN, EEPROM_ADDRESS};
use core::fmt;
use kernel::{
    device::{property::FwNode, Bound, Device},
    prelude::*,
    regulator::{Disabled, Regulator},
};

/// V_EDID is given as long to rise as the datasheets give VDD.
const SUPPLY_RISE_NS: u64 = 10_000_000;

/// What feeds the EEPROM.
enum EdidSupply {
    AlwaysOn,
    Vdd,
    Own(Regulator<Disabled>),
}

pub(super) struct Ddc {
    bus: Bus,
    supply: EdidSupply,
}

/// A sound base block, and its first extension if that is sound too.
pub(super) struct UnitEdid {
    pub(super) base: Edid,
    extension: Option<[u8; BLOCK_LEN]>,
}

/// Why there is no EDID.
pub(super) enum Unusable {
    Supply(Error),
    Bus(Error),
    Corrupt,
}

impl Ddc {
    /// The tree's `ddc-i2c-bus` and `edid-supply`, if it has a bus.
    pub(super) fn get(device: &Device<Bound>, node: &FwNode) -> Result<Option<Self>> {
        let bus = Bus::get(node, c"ddc-i2c-bus");
        let Some(bus) = bus.map_err(|error| probe_error(device, error, c"ddc-i2c-bus"))? else {
            return Ok(None);
        };
        let phandle = |name| node.property_read::<u32>(name).optional();
        let supply = match phandle(c"edid-supply") {
            None => EdidSupply::AlwaysOn,
            edid if edid == phandle(c"power-supply") => EdidSupply::Vdd,
            Some(_) => EdidSupply::Own(
                Regulator::<Disabled>::get(device, c"edid")
                    .map_err(|error| probe_error(device, error, c"edid-supply"))?,
            ),
        };
        Ok(Some(Self { bus, supply }))
    }

    pub(super) fn read(self, power: &mut Power) -> Result<UnitEdid, Unusable> {
        match self.supply {
            EdidSupply::AlwaysOn => read_blocks(&self.bus, 4),
            // A block takes 12 ms at 100 kHz. Two and an extension keep the pulse within T2.
            EdidSupply::Vdd => power
                .with_vdd(|| read_blocks(&self.bus, 2))
                .map_err(Unusable::Supply)?,
            EdidSupply::Own(regulator) => {
                let _on = regulator
                    .try_into_enabled()
                    .map_err(|failure| Unusable::Supply(failure.error))?;
                time::sleep_ns(SUPPLY_RISE_NS);
                read_blocks(&self.bus, 4)
            }
        }
    }
}

/// Bad bytes are read again. A bus error is not, because each may cost a time-out.
fn read_blocks(bus: &Bus, attempts: u32) -> Result<UnitEdid, Unusable> {
    let read_block = |offset| {
        let mut block = [0; BLOCK_LEN];
        bus.read_at(EEPROM_ADDRESS, offset, &mut block)
            .map(|()| block)
    };
    for _ in 0..attempts {
        let base = Edid(read_block(0).map_err(Unusable::Bus)?);
        if base.is_sound() {
            let extension = (base.extension_count() > 0)
                .then(|| read_block(0x80).ok())
                .flatten()
                .filter(is_sound_extension);
            return Ok(UnitEdid { base, extension });
        }
    }
    Err(Unusable::Corrupt)
}

impl UnitEdid {
    /// The bytes for the connector, announcing only the extension that they hold.
    pub(super) fn to_bytes(&self) -> Result<KVec<u8>> {
        let base = self
            .base
            .with_extension_count(self.extension.is_some().into());
        let mut bytes = KVec::new();
        for block in [Some(base.0), self.extension].iter().flatten() {
            bytes.extend_from_slice(block, GFP_KERNEL)?;
        }
        Ok(bytes)
    }
}

impl fmt::Display for Unusable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Supply(error) => write!(f, "no EDID: edid-supply did not switch on ({error:?})"),
            Self::Bus(error) => write!(
                f,
                "no EDID: nothing answers at 0x50 ({error:?}); check ddc-i2c-bus, and name V_EDID's regulator in edid-supply"
            ),
            Self::Corrupt => f.write_str("the EDID is corrupt (bad header or checksum); run panelcheck on its bus"),
        }
    }
}
