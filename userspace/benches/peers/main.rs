// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Our speed beside that of our peers, in one run. `scripts/bench` runs it.

#[path = "../../tests/common/mod.rs"]
mod common;
#[allow(dead_code, reason = "shared with the board's tests")]
#[path = "../../tests/board/guest.rs"]
mod guest;
#[allow(dead_code, reason = "shared with the board's tests")]
#[path = "../../tests/board/trace.rs"]
mod trace;

mod drivers;

fn main() {
    drivers::compare();
}
