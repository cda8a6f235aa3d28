// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The modules' decisions as a crate, for the host's tests and lints.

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

use panel_model as model;

// Each build takes `mod.rs` as a module of its own crate, where crate attributes cannot go.
#[path = "mod.rs"]
mod decisions;

pub use decisions::*;
