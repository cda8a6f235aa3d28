// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The inside of `panel_spwg` and `panelcheck`, which use it at one exact version.
//! It offers no API to other programs: they read `panelcheck --json`.

#![no_std]
#![forbid(unsafe_code)]
#![deny(
    missing_docs,
    clippy::arithmetic_side_effects,
    clippy::expect_used,
    clippy::float_arithmetic,
    clippy::indexing_slicing,
    clippy::panic,
    clippy::unwrap_used
)]

// Kbuild takes `mod.rs` as a module of the driver, where crate attributes cannot go.
#[path = "mod.rs"]
mod model;

#[doc(hidden)]
pub use model::*;
