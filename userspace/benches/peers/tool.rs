// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck` beside Debian's edid-decode and `cat`.

use crate::{common::*, guest::Guest, trace::events};
use serde_json::Value;
use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
};

const PANELCHECK: &str = env!("CARGO_BIN_EXE_panelcheck");

/// What each puts on the wire, from the kernel's trace on the board.
pub fn bus() {
    let peer = std::env::var("EDID_DECODE").expect("run scripts/bench");
    println!("| Command | Transfers | Bytes read |\n|---|---|---|");
    for command in [
        "panelcheck /dev/i2c-1",
        "/usr/bin/edid-decode --i2c-adapter /dev/i2c-1 --i2c-edid",
    ] {
        let guest = Guest::new()
            .args(["--no-load", "--file", &peer])
            .run(&format!(
                "tar -xf edid-decode.tar -C /; ln -s usr/lib /lib
             echo 'i2c:*' >/sys/kernel/tracing/set_event; {command} | grep -q AUO; show_trace"
            ));
        let trace = guest.section("trace");
        let length = |(_, reply): &(f64, &str)| {
            reply
                .split(" l=")
                .nth(1)
                .unwrap()
                .split(' ')
                .next()
                .unwrap()
                .parse::<usize>()
                .unwrap()
        };
        let bytes: usize = events(trace, "i2c_reply").iter().map(length).sum();
        println!(
            "| `{}` | {} | {bytes} |",
            command.trim_start_matches("/usr/bin/"),
            events(trace, "i2c_result").len()
        );
    }
}

/// The median time of each command in ms, by hyperfine.
fn medians_ms(options: &[&str], commands: &[String]) -> Vec<f64> {
    let export = tempfile::NamedTempFile::new().unwrap();
    let mut hyperfine = Command::new("hyperfine");
    hyperfine
        .args(options)
        .args(["--ignore-failure", "--export-json"])
        .arg(export.path())
        .args(commands);
    let ran = Ran::of(&mut hyperfine, b"");
    assert_eq!(ran.status, 0, "{ran:?}");
    let results: Value = serde_json::from_slice(&fs::read(export.path()).unwrap()).unwrap();
    results["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|result| result["median"].as_f64().unwrap() * 1000.0)
        .collect()
}

pub fn one_file() {
    println!("| File | panelcheck, ms | edid-decode, ms | cat, ms |\n|---|---|---|---|");
    for file in ["eeprom-256.bin", "xrandr.txt"] {
        let commands = [PANELCHECK, "edid-decode", "cat"]
            .map(|program| format!("{program} {}", data(&format!("forms/{file}"))));
        let ms = medians_ms(&["--shell=none", "--warmup=100", "--runs=2000"], &commands);
        println!("| {file} | {:.2} | {:.2} | {:.2} |", ms[0], ms[1], ms[2]);
    }
}

/// Dumps as edid-decode prints them, which is how the public corpus keeps them. Most are of
/// panels outside the table, as most there are.
fn fill(folder: &Path, count: usize) {
    let kinds = (0..100).map(|kind| {
        let edid = altered_edid(
            DATASHEETS[kind % 5].edid_file,
            &[(0x0a, 0x14 + (kind / 5) as u8)],
        );
        Ran::of(&mut Command::new("edid-decode"), &edid).bytes
    });
    for (index, dump) in kinds
        .collect::<Vec<_>>()
        .iter()
        .cycle()
        .take(count)
        .enumerate()
    {
        fs::write(folder.join(format!("AUO-{index:012X}.txt")), dump).unwrap();
    }
}

/// The high-water mark in `/proc`, which is last seen just before the program ends.
fn peak_memory_mb(folder: &Path) -> f64 {
    let mut child = Command::new(PANELCHECK)
        .arg(folder)
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let (status, mut peak_kib) = (format!("/proc/{}/status", child.id()), 0.0);
    while let Some((_, rest)) = fs::read_to_string(&status).unwrap().split_once("VmHWM:") {
        peak_kib = rest.split_whitespace().next().unwrap().parse().unwrap();
    }
    child.wait().unwrap();
    peak_kib * 1024.0 / 1e6
}

pub fn folders() {
    println!("| Files | panelcheck, ms | with --json | find and cat | Ratio | Peak memory, MB |\n|---|---|---|---|---|---|");
    for count in [10_000, 100_000] {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        fill(folder.path(), count);
        std::env::set_current_dir(folder.path()).unwrap();
        let commands = [
            format!("{PANELCHECK} ."),
            format!("{PANELCHECK} --json ."),
            "find . -type f | xargs cat".into(),
        ];
        let ms = medians_ms(&["--warmup=2", "--runs=7"], &commands);
        let memory_mb = peak_memory_mb(folder.path());
        println!(
            "| {count} | {:.0} | {:.0} | {:.0} | {:.2} | {memory_mb:.0} |",
            ms[0],
            ms[1],
            ms[2],
            ms[0] / ms[2]
        );
        std::env::set_current_dir("/").unwrap();
    }
}
