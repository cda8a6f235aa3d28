// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The kernel's flag bits. Those of a mode are userspace's too, and cannot change. Each build
//! checks the others against its kernel's headers.

#![allow(missing_docs, reason = "the kernel's own names")]

// `DRM_MODE_FLAG_`
pub const MODE_PHSYNC: u32 = 1 << 0;
pub const MODE_NHSYNC: u32 = 1 << 1;
pub const MODE_PVSYNC: u32 = 1 << 2;
pub const MODE_NVSYNC: u32 = 1 << 3;
pub const MODE_INTERLACE: u32 = 1 << 4;
pub const MODE_DBLSCAN: u32 = 1 << 5;
pub const MODE_DBLCLK: u32 = 1 << 12;

// `DRM_BUS_FLAG_`
pub const BUS_DE_LOW: u32 = 1 << 0;
pub const BUS_DE_HIGH: u32 = 1 << 1;
pub const BUS_PIXDATA_DRIVE_POSEDGE: u32 = 1 << 2;
pub const BUS_PIXDATA_DRIVE_NEGEDGE: u32 = 1 << 3;
pub const BUS_DATA_MSB_TO_LSB: u32 = 1 << 4;
pub const BUS_DATA_LSB_TO_MSB: u32 = 1 << 5;
pub const BUS_SYNC_DRIVE_POSEDGE: u32 = 1 << 6;
pub const BUS_SYNC_DRIVE_NEGEDGE: u32 = 1 << 7;

// `DISPLAY_FLAGS_`
pub const DISPLAY_HSYNC_LOW: u32 = 1 << 0;
pub const DISPLAY_HSYNC_HIGH: u32 = 1 << 1;
pub const DISPLAY_VSYNC_LOW: u32 = 1 << 2;
pub const DISPLAY_VSYNC_HIGH: u32 = 1 << 3;
pub const DISPLAY_DE_LOW: u32 = 1 << 4;
pub const DISPLAY_DE_HIGH: u32 = 1 << 5;
pub const DISPLAY_PIXDATA_POSEDGE: u32 = 1 << 6;
pub const DISPLAY_PIXDATA_NEGEDGE: u32 = 1 << 7;
