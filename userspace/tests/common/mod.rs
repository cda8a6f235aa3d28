// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What the host's and the board's tests share.

#![allow(dead_code, reason = "each test program uses a part")]

use serde_json::Value;
use std::{
    ffi::OsStr,
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

/// A panel's figures as its datasheet gives them, kept apart from the table under test.
pub struct Datasheet {
    pub compatible: &'static str,
    pub edid_file: &'static str,
    /// The EDID's first timing, as DRM prints a mode: the clock, then both axes' four edges.
    pub modeline: &'static str,
    pub size_mm: (u32, u32),
    pub links: u8,
    pub t4_min_ms: f64,
}

#[rustfmt::skip]
pub const DATASHEETS: [Datasheet; 5] = [
    Datasheet { compatible: "auo,b121ew03-v2", edid_file: "b121ew03-v2", modeline: "68000 1280 1301 1333 1392 800 804 808 816", size_mm: (261, 163), links: 1, t4_min_ms: 500.0 },
    Datasheet { compatible: "auo,b121ew03-v3", edid_file: "b121ew03-v3", modeline: "68900 1280 1301 1333 1408 800 804 808 816", size_mm: (261, 163), links: 1, t4_min_ms: 500.0 },
    Datasheet { compatible: "auo,b121ew04-v2", edid_file: "b121ew04-v2", modeline: "71450 1280 1328 1360 1448 800 803 809 822", size_mm: (261, 163), links: 1, t4_min_ms: 400.0 },
    Datasheet { compatible: "auo,b141ew04-v6", edid_file: "b141ew04-v6-hw0a", modeline: "71400 1280 1328 1360 1445 800 803 809 823", size_mm: (304, 190), links: 1, t4_min_ms: 400.0 },
    Datasheet { compatible: "auo,b170pw03-v9", edid_file: "b170pw03-v9", modeline: "96300 1440 1504 1536 1760 900 903 906 912", size_mm: (367, 230), links: 2, t4_min_ms: 400.0 },
];

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The path of a file in `tests/data`.
pub fn data(name: &str) -> String {
    format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The folder of data that may not be copied into the project.
pub fn outside_data(name: &str) -> PathBuf {
    let folder = std::env::var_os("PANELCHECK_TEST_DATA").expect("set PANELCHECK_TEST_DATA");
    root().join(folder).join(name)
}

pub fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.sort();
    files
}

pub fn datasheet_edid(name: &str) -> Vec<u8> {
    fs::read(root().join(format!("userspace/edid/{name}.bin"))).unwrap()
}

/// A datasheet's EDID with some bytes replaced, and its checksum made right again.
pub fn altered_edid(name: &str, changes: &[(usize, u8)]) -> Vec<u8> {
    let mut edid = datasheet_edid(name);
    for &(offset, value) in changes {
        edid[offset] = value;
    }
    edid[127] = edid[..127]
        .iter()
        .fold(0u8, |sum, byte| sum.wrapping_sub(*byte));
    edid
}

pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect::<Vec<_>>()
        .concat()
}

/// A program that has ended.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A program may end before it has read everything.
            scope.spawn(move || stdin.write_all(input).is_ok());
            child.wait_with_output().unwrap()
        });
        Self {
            status: output.status.code().expect("killed by a signal"),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }

    pub fn objects(&self) -> Vec<Value> {
        json_lines(&self.stdout)
    }

    #[track_caller]
    pub fn object(&self) -> Value {
        let mut objects = self.objects();
        assert_eq!(objects.len(), 1, "{self:?}");
        objects.remove(0)
    }
}

pub fn json_lines(text: &str) -> Vec<Value> {
    text.lines()
        .filter(|line| line.starts_with('{'))
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn panelcheck_command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_panelcheck"));
    command.env_remove("CLICOLOR_FORCE");
    command
}

pub fn panelcheck<S: AsRef<OsStr>>(arguments: impl IntoIterator<Item = S>) -> Ran {
    piped(arguments, b"")
}

pub fn piped<S: AsRef<OsStr>>(arguments: impl IntoIterator<Item = S>, input: &[u8]) -> Ran {
    Ran::of(panelcheck_command().args(arguments), input)
}

/// The JSON report on some bytes.
pub fn report(input: &[u8]) -> Value {
    piped(["--json", "-"], input).object()
}

/// The codes of a report's findings of one severity.
pub fn codes<'a>(report: &'a Value, severity: &str) -> Vec<&'a str> {
    let findings = report["findings"].as_array().unwrap().iter();
    findings
        .filter(|finding| finding["severity"] == severity)
        .map(|finding| finding["code"].as_str().unwrap())
        .collect()
}

#[track_caller]
pub fn assert_mentions(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}
