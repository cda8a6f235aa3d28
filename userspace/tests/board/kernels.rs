// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Installing the modules, and kernels that cannot work.

use crate::{common::*, guest::*};
use std::{
    fs,
    os::unix::fs::{symlink, MetadataExt},
    path::{Path, PathBuf},
    process::Command,
};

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

fn kernel_tree() -> PathBuf {
    Ran::of(
        Command::new(root().join("scripts/board")).args(["kernel", &kernel_name()]),
        b"",
    )
    .stdout
    .trim()
    .into()
}

/// What the build says of a kernel tree with one file changed, or removed.
fn refusal(file: &str, change: Option<(&str, &str)>, variables: &[&str]) -> String {
    let (kernel, scratch) = (&kernel_tree(), tempfile::tempdir().unwrap());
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

fn succeeds(command: &mut Command) -> String {
    let ran = Ran::of(command, b"");
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.stdout
}

#[test]
#[ignore = "needs scripts/board test"]
fn installed_modules_load_by_their_device_tree_aliases() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().display();
    let make = |words: &[&str], root_folder: &str| {
        succeeds(
            Command::new("make")
                .current_dir(root())
                .args(["-C", "driver"])
                .args(words)
                .arg(format!("KDIR={}", kernel_tree().display()))
                .args([
                    format!("MO={folder}/out"),
                    format!("INSTALL_MOD_PATH={folder}{root_folder}"),
                ]),
        )
    };
    make(&["ARCH=arm", "LLVM=1", "install"], "");
    // Root may have no Rust compiler.
    let alone = make(
        &["ARCH=arm", "LLVM=1", "RUSTC=false", "modules_install"],
        "/other",
    );
    assert_mentions(
        &alone,
        &["/other/lib/modules", "panel_spwg.ko", "backlight_spwg.ko"],
    );
    succeeds(
        Command::new("tar")
            .current_dir(&scratch)
            .args(["-cf", "modules.tar", "lib"]),
    );

    // As udev does, by the alias that the kernel gives each device.
    let guest = Guest::new().args(["--no-load", "--backlight", "smbus", "--file", &format!("{folder}/modules.tar")]).run(
        "tar -xf modules.tar -C /
         for device in platform/devices/panel-lvds i2c/devices/1-002c; do modprobe $(cat /sys/bus/$device/modalias); done
         display on; show_mode",
    );
    assert_mentions(guest.section("mode"), &[DATASHEETS[0].modeline]);
    let aliases =
        fs::read_to_string(files_in(scratch.path().join("lib/modules"))[0].join("modules.alias"))
            .unwrap();
    for compatible in DATASHEETS
        .iter()
        .map(|sheet| sheet.compatible)
        .chain(["spwg-panel"])
    {
        assert_mentions(&aliases, &[&format!("of:N*T*C{compatible} panel_spwg")]);
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn dkms_builds_and_installs_both_modules() {
    let (scratch, kernel) = (tempfile::tempdir().unwrap(), kernel_tree());
    let release = fs::read_to_string(kernel.join("include/config/kernel.release")).unwrap();
    let installed = scratch.path().join("modules").join(release.trim());
    ["dkms", "src"]
        .map(|name| scratch.path().join(name))
        .iter()
        .chain([&installed])
        .for_each(|folder| fs::create_dir_all(folder).unwrap());
    let dkms = |words: &[&str]| {
        let trees = [
            "--dkmstree",
            "dkms",
            "--sourcetree",
            "src",
            "--installtree",
            "modules",
        ];
        let trees = trees.map(|word| {
            if word.starts_with('-') {
                word.into()
            } else {
                scratch.path().join(word)
            }
        });
        // DKMS insists on root, though it writes only to the folders above.
        let is_root = scratch.path().metadata().unwrap().uid() == 0;
        succeeds(
            Command::new("unshare")
                .args((!is_root).then_some("--map-root-user"))
                .arg("dkms")
                .env("ARCH", "arm")
                .current_dir(root())
                .args(words)
                .args(trees),
        )
    };
    dkms(&["add", "./driver"]);
    let module = concat!("panel-spwg/", env!("CARGO_PKG_VERSION"));
    dkms(&[
        "install",
        module,
        "--no-depmod",
        "-k",
        release.trim(),
        "-a",
        "arm",
        "--kernelsourcedir",
        kernel.to_str().unwrap(),
    ]);
    let modules = succeeds(Command::new("find").arg(installed).args(["-name", "*.ko*"]));
    assert_mentions(&modules, &["panel_spwg.ko", "backlight_spwg.ko"]);
}
