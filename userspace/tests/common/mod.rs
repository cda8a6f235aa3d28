// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What the host's and the board's tests share.

#![allow(dead_code, reason = "each test program uses a part")]

mod inputs;
mod running;

pub use {inputs::*, running::*};
