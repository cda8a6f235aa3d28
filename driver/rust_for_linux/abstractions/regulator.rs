// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The kernel crate's regulator, whose state is its type, as a value whose state can change.

use crate::decisions::{self, errno};
use kernel::{
    device::Device,
    prelude::*,
    regulator::{Disabled, Enabled, Regulator},
};

/// A regulator. One of the two is `Some`.
pub(crate) struct Supply {
    released: Option<Regulator<Disabled>>,
    held: Option<Regulator<Enabled>>,
}

impl Supply {
    pub(super) fn get(device: &Device, name: &CStr) -> Result<Self> {
        Ok(Self {
            released: Some(Regulator::<Disabled>::get(device, name)?),
            held: None,
        })
    }
}

impl decisions::kernel::Regulator for Supply {
    fn is_enabled(&self) -> bool {
        self.released.as_ref().is_none_or(Regulator::is_enabled)
    }

    fn enable(&mut self) -> errno::Result {
        let regulator = self.released.take().ok_or(EINVAL)?;
        self.held = Some(regulator.try_into_enabled().map_err(|failure| {
            self.released = Some(failure.regulator);
            failure.error
        })?);
        Ok(())
    }

    fn disable(&mut self) -> errno::Result {
        let regulator = self.held.take().ok_or(EINVAL)?;
        self.released = Some(regulator.try_into_disabled().map_err(|failure| {
            self.held = Some(failure.regulator);
            failure.error
        })?);
        Ok(())
    }
}
