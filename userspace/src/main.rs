// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Checks an LVDS notebook panel against its datasheet.

fn main() -> std::process::ExitCode {
    panelcheck::run(std::env::args_os())
}
