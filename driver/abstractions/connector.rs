// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What a panel tells a DRM connector.
//!
//! C headers: `include/drm/drm_connector.h`, `drm_modes.h` and `drm_edid.h`

use super::bindings;
use crate::model::{panel::BusFormat, timing::Timing};
use kernel::{error::to_result, prelude::*, types::Opaque};

/// A connector whose modes are being probed.
///
/// # Invariants
///
/// While a reference exists, its task holds the DRM device's `mode_config.mutex`.
#[repr(transparent)]
pub(crate) struct Connector(Opaque<bindings::drm_connector>);

impl Connector {
    /// # Safety
    ///
    /// For `'a`, `raw` must be valid and this task must hold its device's `mode_config.mutex`.
    pub(super) unsafe fn from_raw<'a>(raw: *mut bindings::drm_connector) -> &'a Self {
        // SAFETY: `Self` is transparent, and the caller guarantees the rest.
        unsafe { &*raw.cast() }
    }

    /// Publishes a copy of an EDID. This resets the display's description, so do it first.
    pub(crate) fn set_edid(&self, bytes: &[u8]) -> Result {
        // SAFETY: The function copies `bytes.len()` bytes.
        let edid = unsafe { bindings::drm_edid_alloc(bytes.as_ptr().cast(), bytes.len()) };
        if edid.is_null() {
            return Err(ENOMEM);
        }
        // SAFETY: The connector is valid and locked by the type's invariant; `edid` is valid.
        let status = unsafe { bindings::drm_edid_connector_update(self.0.get(), edid) };
        // SAFETY: `edid` is ours, and the connector has made its own copy.
        unsafe { bindings::drm_edid_free(edid) };
        to_result(status)
    }

    /// Describes an LVDS display.
    pub(crate) fn describe(&self, (width_mm, height_mm): (u32, u32), format: BusFormat) -> Result {
        let code = match format {
            BusFormat::Jeida18 => bindings::MEDIA_BUS_FMT_RGB666_1X7X3_SPWG,
            BusFormat::Jeida24 => bindings::MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA,
            BusFormat::Vesa24 => bindings::MEDIA_BUS_FMT_RGB888_1X7X4_SPWG,
        };
        // SAFETY: The connector is valid, and the type's invariant lets us write its description.
        // Others may read that without the lock, so no reference to it is made.
        to_result(unsafe {
            let info = &raw mut (*self.0.get()).display_info;
            (*info).width_mm = width_mm;
            (*info).height_mm = height_mm;
            (*info).bpc = format.bits_per_colour().into();
            (*info).bus_flags = bindings::drm_bus_flags_DRM_BUS_FLAG_DE_HIGH;
            bindings::drm_display_info_set_bus_formats(info, &code, 1)
        })
    }

    /// Offers a mode.
    pub(crate) fn add_mode(&self, timing: &Timing, size_mm: (u32, u32), preferred: bool) -> Result {
        let pick = |condition, yes, no| if condition { yes } else { no };
        let hsync_start = timing.hactive.saturating_add(timing.hfront_porch);
        let vsync_start = timing.vactive.saturating_add(timing.vfront_porch);
        let kind =
            bindings::DRM_MODE_TYPE_DRIVER | pick(preferred, bindings::DRM_MODE_TYPE_PREFERRED, 0);
        let mut mode = bindings::drm_display_mode {
            clock: timing.clock_khz.try_into()?,
            hdisplay: timing.hactive.try_into()?,
            hsync_start: hsync_start.try_into()?,
            hsync_end: hsync_start.saturating_add(timing.hsync_len).try_into()?,
            htotal: timing.htotal.try_into()?,
            vdisplay: timing.vactive.try_into()?,
            vsync_start: vsync_start.try_into()?,
            vsync_end: vsync_start.saturating_add(timing.vsync_len).try_into()?,
            vtotal: timing.vtotal.try_into()?,
            width_mm: size_mm.0.try_into()?,
            height_mm: size_mm.1.try_into()?,
            flags: pick(
                timing.hsync_positive,
                bindings::DRM_MODE_FLAG_PHSYNC,
                bindings::DRM_MODE_FLAG_NHSYNC,
            ) | pick(
                timing.vsync_positive,
                bindings::DRM_MODE_FLAG_PVSYNC,
                bindings::DRM_MODE_FLAG_NVSYNC,
            ),
            type_: kind.try_into()?,
            // SAFETY: The struct is integers and pointers, and a new mode is all zeros in C too.
            ..unsafe { core::mem::zeroed() }
        };
        // SAFETY: `mode` is valid, and the function writes only its name.
        unsafe { bindings::drm_mode_set_name(&mut mode) };

        let connector = self.0.get();
        // SAFETY: The connector, and with it its device, is valid by the type's invariant.
        let copy = unsafe { bindings::drm_mode_duplicate((*connector).dev, &mode) };
        if copy.is_null() {
            return Err(ENOMEM);
        }
        // SAFETY: The lock is held by the type's invariant. The connector takes `copy` over.
        unsafe { bindings::drm_mode_probed_add(connector, copy) };
        Ok(())
    }
}
