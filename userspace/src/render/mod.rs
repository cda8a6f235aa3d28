// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Turns reports into text or JSON. Nothing here decides anything.

pub mod diagnose;
pub mod display;
pub mod edid;
mod json;
mod output;
pub mod overlay;
pub mod panel;
pub mod panel_file;
mod rows;
mod save;
pub mod sequence;
pub mod tree;

pub use output::{failure, Output};
pub use save::save;
