// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Judges what the readers found. Nothing here does I/O.

pub mod describe;
pub mod diagnose;
pub mod display;
pub mod edid;
pub mod limits;
pub mod overlay;
pub mod panel_file;
pub mod pixel_clock;
pub mod sequence;
mod stock;
pub mod subject;
pub mod tree;
