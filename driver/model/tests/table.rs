// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Mistakes in the table fail the build.

use std::{fs, path::Path, process::Command};

/// Compiles a copy of the model with one change to its table, and returns the errors.
fn errors_after(name: &str, right: &str, wrong: &str) -> String {
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("table-{name}"));
    fs::create_dir_all(&copy).unwrap();
    for entry in fs::read_dir(env!("CARGO_MANIFEST_DIR"))
        .unwrap()
        .map(Result::unwrap)
    {
        if entry
            .path()
            .extension()
            .is_some_and(|extension| extension == "rs")
        {
            fs::copy(entry.path(), copy.join(entry.file_name())).unwrap();
        }
    }
    let table = fs::read_to_string(copy.join("table.rs")).unwrap();
    assert!(table.contains(right), "the table has no {right}");
    fs::write(copy.join("table.rs"), table.replacen(right, wrong, 1)).unwrap();
    let output = Command::new("rustc")
        .args([
            "--edition=2021",
            "--crate-type=lib",
            "--emit=metadata",
            "lib.rs",
        ])
        .current_dir(&copy)
        .output()
        .unwrap();
    assert!(!output.status.success(), "{wrong} compiled");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn each_kind_of_mistake_is_named() {
    let mistakes = [
        (
            "limits",
            "limit!(62_000, 68_000, 72_000)",
            "limit!(62_000, 64_000, 66_000)",
            "outside its own limits",
        ),
        (
            "order",
            "limit!(803, 816, 832)",
            "limit!(803, 900, 832)",
            "min, typ, max",
        ),
        (
            "checksum",
            "20 20 00 be",
            "20 20 00 bf",
            "bad header or checksum",
        ),
        ("length", "20 20 00 be", "20 20 00", "shorter than 128"),
        ("id", "0x3314", "0x3214", "two panels have one EDID ID"),
        (
            "compatible",
            "auo,b121ew03-v3",
            "auo,b121ew03-v2",
            "two panels have one compatible",
        ),
        (
            "porch",
            "hfront_porch: 21",
            "hfront_porch: 22",
            "not its EDID's first timing",
        ),
        (
            "smbus",
            "is_smbus: true",
            "is_smbus: false",
            "kind of backlight",
        ),
        ("size", "(261, 163)", "(163, 261)", "size is not its EDID's"),
        (
            "t5",
            "t5_us: limit!(200_000, -, -)",
            "t5_us: limit!(-, -, -)",
            "the driver needs",
        ),
    ];
    for (name, right, wrong, expected) in mistakes {
        let errors = errors_after(name, right, wrong);
        assert!(errors.contains(expected), "{name}: {errors}");
    }
}
