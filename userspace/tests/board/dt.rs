// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! dtc, fdtoverlay and the boards' real trees.

use crate::common::*;
use serde_json::Value;
use std::{fs, process::Command};

/// Each board with its trees in the kernel source. Mainline's Pi 5 has no display nodes.
pub const BOARDS: [(&str, &str); 6] = [
    ("imx6ul-evk", "imx6ul-14x14-evk"),
    ("imx6q-sabrelite", "imx6q-sabrelite"),
    ("imx8mp-evk", "imx8mp-evk"),
    ("rpi4-dsi", "bcm2711-rpi-cm4-io"),
    ("rpi4-dsi --lanes 2", "bcm2711-rpi-4-b"),
    ("rpi-dpi", "bcm2711-rpi-4-b"),
];

#[track_caller]
pub fn generated(words: &str) -> String {
    let ran = overlay(words, b"");
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.stdout
}

/// Compiles an overlay, which must draw no warning unless `quiet`.
#[track_caller]
pub fn compile(source: &str, quiet: bool) -> Vec<u8> {
    let ran = Ran::of(
        Command::new("dtc")
            .args(["-@", "-O", "dtb", "-"])
            .args(quiet.then_some("-q")),
        source.as_bytes(),
    );
    assert_eq!((ran.status, ran.stderr.as_str()), (0, ""), "{source}");
    ran.bytes
}

pub fn base_tree(name: &str) -> Vec<u8> {
    fs::read(from_board("BOARD_TREES").join(format!("{name}.dtb"))).unwrap()
}

#[track_caller]
pub fn apply(tree: &[u8], overlay: &[u8]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("base"), tree).unwrap();
    fs::write(folder.path().join("overlay"), overlay).unwrap();
    let ran = Ran::of(
        Command::new("fdtoverlay")
            .current_dir(&folder)
            .args(["-i", "base", "-o", "whole", "overlay"]),
        b"",
    );
    assert_eq!(ran.status, 0, "{ran:?}");
    fs::read(folder.path().join("whole")).unwrap()
}

pub fn check_tree(tree: &[u8]) -> Value {
    piped(["tree", "--json", "-"], tree).object()
}
