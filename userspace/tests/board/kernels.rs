// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Other architectures, and kernels that cannot work.

use crate::{common::*, guest::*};
use std::{fs, os::unix::fs::symlink, path::Path, process::Command};

/// Links everything in `from` into `to`, except what lies on the way to `spared`.
fn link_all_but(from: &Path, to: &Path, spared: &Path) {
    fs::create_dir_all(to).unwrap();
    for path in files_in(from) {
        let target = to.join(path.file_name().unwrap());
        if !spared.starts_with(&path) {
            symlink(&path, target).unwrap();
        } else if path != spared {
            link_all_but(&path, &target, spared);
        }
    }
}

/// What the build says of a kernel tree with one file changed, or removed.
fn refusal(file: &str, change: Option<(&str, &str)>, variables: &[&str]) -> String {
    let kernel = Ran::of(
        Command::new(root().join("scripts/board")).args(["kernel", &kernel_name()]),
        b"",
    );
    let (kernel, scratch) = (
        Path::new(kernel.stdout.trim()),
        tempfile::tempdir().unwrap(),
    );
    let copy = scratch.path().join("kernel");
    link_all_but(kernel, &copy, &kernel.join(file));
    if let Some((old, new)) = change {
        let text = fs::read_to_string(kernel.join(file)).unwrap();
        assert!(text.contains(old));
        fs::write(copy.join(file), text.replace(old, new)).unwrap();
    }
    let mut make = Command::new("make");
    make.current_dir(root())
        .args(["-C", "driver", "ARCH=arm", "LLVM=1"])
        .args(variables);
    make.arg(format!("KDIR={}", copy.display()))
        .arg(format!("MO={}/out", scratch.path().display()));
    // The generated Makefile names the real tree as the place of the build.
    let ran = Ran::of(make.arg(format!("KBUILD_OUTPUT={}", copy.display())), b"");
    assert_ne!(ran.status, 0, "{ran:?}");
    ran.stderr
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_kernel_that_cannot_work_stops_the_build_with_the_remedy() {
    let configured = |old, new| refusal("include/config/auto.conf", Some((old, new)), &[]);
    assert_mentions(&configured("CONFIG_RUST=y\n", ""), &["CONFIG_RUST=y"]);
    assert_mentions(
        &configured("CONFIG_AEABI=y", "CONFIG_THUMB2_KERNEL=y"),
        &["without CONFIG_THUMB2_KERNEL"],
    );
    assert_mentions(
        &configured("CONFIG_I2C=y", "CONFIG_I2C=m"),
        &["rebuild it with CONFIG_I2C=y"],
    );
    assert_mentions(
        &configured("CONFIG_AEABI=y", "CONFIG_PREEMPTION=y"),
        &["CONFIG_FORCE_TASKS_RCU"],
    );
    assert_mentions(
        &refusal("rust/libkernel.rmeta", None, &[]),
        &["no Rust metadata", "KDIR"],
    );
    assert_mentions(
        &refusal("none", None, &["VERSION=6", "PATCHLEVEL=12"]),
        &["6.12 is too old", "7.2"],
    );
    assert_mentions(
        &refusal(".config", None, &[]),
        &["not a configured kernel tree"],
    );
}

#[test]
#[ignore = "needs scripts/board test --full"]
fn full_the_module_binds_on_arm64() {
    let guest = Guest::new()
        .args(["--machine", "imx8mp-evk", "--no-load"])
        .tree(
            r#"/dts-v1/; /plugin/; &{/} { panel-lvds { compatible = "spwg-panel"; ddc-i2c-bus = <&i2c2>;
                   enable-gpios = <&gpio1 1 0>; }; };"#,
        )
        .run("load_panel; section machine; uname -m; section panel; cat /sys/kernel/debug/panel_spwg-*; rmmod panel_spwg");
    assert_eq!(guest.section("machine"), "aarch64");
    assert_mentions(guest.section("panel"), &["B121EW03 V2", "state: off"]);
}
