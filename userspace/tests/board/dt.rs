// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! dtc, fdtoverlay and the boards' real trees.

use crate::common::*;
use serde_json::Value;
use std::{fs, path::Path, process::Command, sync::LazyLock};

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

/// `panelcheck` with these words, and then these blobs as files.
pub fn with_blobs(words: &[&str], blobs: &[&[u8]]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let mut command = panelcheck_command();
    command.current_dir(&folder).args(words);
    for (index, blob) in blobs.iter().enumerate() {
        fs::write(folder.path().join(format!("{index}.dtb")), blob).unwrap();
        command.arg(format!("{index}.dtb"));
    }
    Ran::of(&mut command, b"")
}

/// Source that may use the kernel's includes, compiled as Kbuild does it.
pub fn compile_file(path: &Path, has_labels: bool) -> Vec<u8> {
    let kernel = from_board("BOARD_KERNEL_SOURCE");
    let source = succeeds(
        Command::new("cpp")
            .args([
                "-nostdinc",
                "-undef",
                "-D__DTS__",
                "-xassembler-with-cpp",
                "-I",
            ])
            .arg(kernel.join("scripts/dtc/include-prefixes"))
            .arg(path),
    );
    let mut dtc = Command::new("dtc");
    dtc.args(["-q", "-O", "dtb", "-i"])
        .arg(path.parent().unwrap());
    let ran = Ran::of(
        dtc.args(has_labels.then_some("-@")).arg("-"),
        source.as_bytes(),
    );
    assert_eq!(ran.status, 0, "{path:?}: {}", ran.stderr);
    ran.bytes
}

/// A tree as dtc prints it, with its nodes and properties in order.
#[track_caller]
pub fn sorted_source(tree: &[u8]) -> String {
    let ran = Ran::of(
        Command::new("dtc").args(["-q", "-s", "-O", "dts", "-I", "dtb", "-"]),
        tree,
    );
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    // Printed source has no reserved memory.
    ran.stdout[ran.stdout.find("/ {").unwrap()..].into()
}

/// `fdtget` on a blob. There is no answer if the node or the property is missing.
pub fn get(tree: &[u8], options: &str, node: &str, property: &str) -> Option<String> {
    let mut fdtget = Command::new("fdtget");
    fdtget
        .args([options, "-", node])
        .args((!property.is_empty()).then_some(property));
    let ran = Ran::of(&mut fdtget, tree);
    (ran.status == 0).then(|| ran.stdout.trim().into())
}

/// An enabled LVDS panel of one of the kernel's own boards.
pub struct Shipped {
    pub sources: String,
    pub node: String,
    /// The board's tree and its overlays. It has labels only if those need them.
    pub parts: Vec<Vec<u8>>,
    /// By fdtoverlay.
    pub tree: Vec<u8>,
}

pub static SHIPPED: LazyLock<Vec<Shipped>> = LazyLock::new(|| {
    let table = fs::read_to_string(data("trees/mainline.tsv")).unwrap();
    let rows = table
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let shipped = |row: Vec<&str>| {
        let compiled = |source: &str| {
            let (architecture, path) = source.split_once('/').unwrap();
            let path = format!("arch/{architecture}/boot/dts/{path}");
            compile_file(
                &from_board("BOARD_KERNEL_SOURCE").join(path),
                row[0].contains(' '),
            )
        };
        let parts: Vec<_> = row[0].split(' ').map(compiled).collect();
        Shipped {
            sources: row[0].into(),
            node: row[1].into(),
            tree: parts[1..]
                .iter()
                .fold(parts[0].clone(), |tree, overlay| apply(&tree, overlay)),
            parts,
        }
    };
    rows.filter(|row| row[2] == "yes").map(shipped).collect()
});

/// One of the Pi's own trees or overlays.
pub fn of_the_pi(name: &str) -> Vec<u8> {
    fs::read(outside_data("trees/pi").join(name)).unwrap()
}

/// A Pi's tree as the firmware hands it over, under `vc4-kms-v3d`.
pub fn pi_with_kms(name: &str) -> Vec<u8> {
    let overlay = match &name[..7] {
        "bcm2712" => "vc4-kms-v3d-pi5.dtbo",
        "bcm2711" => "vc4-kms-v3d-pi4.dtbo",
        _ => "vc4-kms-v3d.dtbo",
    };
    apply(&of_the_pi(&format!("{name}.dtb")), &of_the_pi(overlay))
}
