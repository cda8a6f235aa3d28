// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Reads the panel's EDID.

use super::power::Power;
use crate::decisions::{
    errno::{Errno, Result},
    kernel::{probe_error, sleep_us, Bus, Node, PanelKernel},
    node::{supplier, Values},
    supply::Supply,
};
use crate::model::edid::{is_sound_extension, Edid, BLOCK_LEN, EEPROM_ADDRESS};
use core::fmt;

/// V_EDID is given as long to rise as the datasheets give VDD.
const SUPPLY_RISE_US: u32 = 10_000;

/// What feeds the EEPROM.
enum EdidSupply<K: PanelKernel> {
    AlwaysOn,
    Vdd,
    Own(Supply<K::Regulator>),
}

pub(super) struct Ddc<K: PanelKernel> {
    bus: K::Bus,
    supply: EdidSupply<K>,
}

/// A sound base block, and its first extension if that is sound too.
pub(super) struct UnitEdid {
    /// The base block announces only the extension that is here.
    blocks: [[u8; BLOCK_LEN]; 2],
}

/// Why there is no EDID.
pub(super) enum Unusable {
    Supply(Errno),
    Bus(Errno),
    Corrupt,
}

pub(super) type Reading = core::result::Result<UnitEdid, Unusable>;

impl<K: PanelKernel> Ddc<K> {
    /// The tree's `ddc-i2c-bus` and `edid-supply`, if it has a bus.
    pub(super) fn get(kernel: &K, node: &K::Node) -> Result<Option<Self>> {
        let Some(bus) = supplier(kernel, node, c"ddc-i2c-bus", K::bus)? else {
            return Ok(None);
        };
        let supply = if !node.has(c"edid-supply") {
            EdidSupply::AlwaysOn
        } else if node.target(c"edid-supply") == node.target(c"power-supply") {
            EdidSupply::Vdd
        } else {
            let regulator = kernel
                .regulator(c"edid")
                .map_err(|error| probe_error(kernel, error, c"edid-supply"))?;
            EdidSupply::Own(Supply::new(regulator))
        };
        Ok(Some(Self { bus, supply }))
    }

    pub(super) fn read(self, kernel: &K, power: &mut Power<K>) -> Reading {
        match self.supply {
            EdidSupply::AlwaysOn => read_blocks(&self.bus, 4),
            // A block takes 12 ms at 100 kHz. Two and an extension keep the pulse within T2.
            EdidSupply::Vdd => power
                .with_vdd(|| read_blocks(&self.bus, 2))
                .map_err(Unusable::Supply)?,
            EdidSupply::Own(mut supply) => {
                supply.set(true).map_err(Unusable::Supply)?;
                sleep_us(kernel, SUPPLY_RISE_US);
                read_blocks(&self.bus, 4)
            }
        }
    }
}

/// Bad bytes are read again. A bus error is not, because each may cost a time-out.
fn read_blocks(bus: &impl Bus, attempts: u32) -> Reading {
    let [mut base, mut extension] = [[0; BLOCK_LEN]; 2];
    for _ in 0..attempts {
        bus.read_at(EEPROM_ADDRESS, 0, &mut base)
            .map_err(Unusable::Bus)?;
        let edid = Edid(base);
        if edid.is_sound() {
            let is_extended = edid.extension_count() > 0
                && bus.read_at(EEPROM_ADDRESS, 0x80, &mut extension).is_ok()
                && is_sound_extension(&extension);
            let blocks = [edid.with_extension_count(is_extended.into()).0, extension];
            return Ok(UnitEdid { blocks });
        }
    }
    Err(Unusable::Corrupt)
}

impl UnitEdid {
    pub(super) fn base(&self) -> Edid {
        Edid(self.blocks[0])
    }

    /// The bytes for the connector.
    pub(super) fn bytes(&self) -> &[u8] {
        match self.base().extension_count() {
            0 => &self.blocks[0],
            _ => self.blocks.as_flattened(),
        }
    }
}

impl fmt::Display for Unusable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Supply(error) => write!(f, "no EDID: edid-supply did not switch on ({error})"),
            Self::Bus(error) => write!(
                f,
                "no EDID: nothing answers at 0x50 ({error}); check ddc-i2c-bus, and name V_EDID's regulator in edid-supply"
            ),
            Self::Corrupt => f.write_str("the EDID is corrupt (bad header or checksum); run panelcheck on its bus"),
        }
    }
}
