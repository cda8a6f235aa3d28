// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Every form of a dump gives the report that the binary gives.

use crate::common::*;
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use serde_json::Value;
use std::fs;

const V2: &str = "b121ew03-v2";

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(change).collect::<Vec<_>>().join("\n")
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// A text as people pass it on.
fn retellings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let squeeze = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let text = &text.replace("\r\n", "\n");
    let prose = format!("Hi,\nmy panel is dead. I did a 10 ms read at 0x50, see:\n\n{text}\n\nBe so kind, face 00 it.\n-- \nAda");
    let mut retold = vec![
        ("crlf", text.replace('\n', "\r\n").into()),
        ("cr", text.replace('\n', "\r").into()),
        ("double-spaced", text.replace('\n', "\n\n").into()),
        ("bom", format!("\u{feff}{text}").into()),
        (
            "utf-16le",
            utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        ),
        (
            "utf-16be",
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        ),
        ("utf-16 with no mark", utf16(text, u16::to_le_bytes)),
        (
            "utf-32",
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        ),
        ("latin-1", [b"Gr\xfc\xdfe:\n", text.as_bytes()].concat()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("prose", prose.clone().into()),
        ("fence", format!("```text\n{text}\n```\n").into()),
        (
            "quoted",
            each_line(&prose, |line| format!("> {line}")).into(),
        ),
        (
            "quoted twice",
            each_line(text, |line| format!(">> {line}")).into(),
        ),
        (
            "indented",
            each_line(text, |line| format!("    {line}")).into(),
        ),
        (
            "coloured",
            each_line(text, |line| format!("\x1b[32m{line}\x1b[0m")).into(),
        ),
        (
            "coloured by tput, under a window title",
            each_line(text, |line| {
                format!("\x1b]0;pi@board: 00\x07\x1b(B\x1b[m{line}\x1b(B\x1b[m")
            })
            .into(),
        ),
        ("collapsed", each_line(text, squeeze).into()),
        ("on one line", squeeze(text).into()),
    ];
    // Case is meaning in base64.
    if !text.starts_with("AP//") {
        retold.extend([
            ("upper", text.to_uppercase().into()),
            ("lower", text.to_lowercase().into()),
        ]);
    }
    retold
}

/// The reports on many files in one run, without their paths.
fn reports(files: &[Vec<u8>]) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    for (index, contents) in files.iter().enumerate() {
        fs::write(folder.path().join(format!("{index:05}")), contents).unwrap();
    }
    let mut reports = panelcheck(["--json".as_ref(), folder.path().as_os_str()]).objects();
    reports
        .iter_mut()
        .for_each(|report| report["source"] = "-".into());
    assert_eq!(reports.len(), files.len());
    reports
}

#[test]
fn every_form_reads_as_the_binary_does_however_it_is_passed_on() {
    let (mut names, mut files) = (Vec::new(), Vec::new());
    for path in files_in(data("forms")) {
        let contents = fs::read(&path).unwrap();
        let text = match contents.strip_prefix(b"\xff\xfe") {
            Some(wide) => Some(
                wide.iter()
                    .step_by(2)
                    .map(|&byte| char::from(byte))
                    .collect(),
            ),
            None => String::from_utf8(contents.clone()).ok(),
        };
        for (how, retold) in text
            .iter()
            .flat_map(|text| retellings(text))
            .chain([("as it is", contents)])
        {
            names.push(format!("{:?} {how}", path.file_name().unwrap()));
            files.push(retold);
        }
    }
    assert_eq!(
        names
            .iter()
            .filter(|name| name.ends_with("as it is"))
            .count(),
        27
    );
    let expected = report(&datasheet_edid(V2));
    let misread: Vec<_> = names
        .iter()
        .zip(reports(&files))
        .filter(|(_, report)| *report != expected)
        .map(|(name, _)| name)
        .collect();
    assert_eq!(misread, [""; 0]);
}

/// The bytes as several programs print them.
fn dumps(bytes: &[u8]) -> Vec<String> {
    let join = |row: &[u8], width: usize, between: &str| {
        row.chunks(width).map(hex).collect::<Vec<_>>().join(between)
    };
    let ascii = |row: &[u8]| {
        row.iter()
            .map(|&byte| {
                if (32..127).contains(&byte) {
                    char::from(byte)
                } else {
                    '.'
                }
            })
            .collect::<String>()
    };
    let swapped = |row: &[u8]| {
        row.chunks(2)
            .flat_map(|pair| [pair[1], pair[0]])
            .collect::<Vec<_>>()
    };
    let rows = |line: &dyn Fn(usize, &[u8]) -> String| {
        bytes
            .chunks(16)
            .enumerate()
            .map(|(index, row)| line(16 * index, row) + "\n")
            .collect::<String>()
    };
    vec![
        rows(&|at, row| format!("{at:02x}: {}    {}", join(row, 1, " "), ascii(row))),
        rows(&|at, row| format!("{at:08x}  {}  |{}|", join(row, 1, " "), ascii(row))),
        rows(&|at, row| format!("{at:08x}: {}  {}", join(row, 2, " "), ascii(row))),
        rows(&|at, row| format!("{at:07x} {}", join(&swapped(row), 2, " "))),
        rows(&|at, row| format!("{at:07o} {}", join(row, 1, " "))),
        rows(&|at, row| format!("{at:02X} {}", join(row, 1, " "))),
        rows(&|at, row| {
            format!(
                "[   12.{at:06}] raw: {at:08x}: {}  {}",
                join(row, 1, " "),
                ascii(row)
            )
        }),
        rows(&|_, row| {
            format!(
                "Dec 21 04:10:00 host kernel: [00] BAD  {}",
                join(row, 1, " ")
            )
        }),
        rows(&|_, row| format!("2026-12-21 04:10:00 (II) modeset(0): \t{}", hex(row))),
        rows(&|_, row| join(row, 1, " ")),
        join(bytes, 1, ":"),
        rows(&|_, row| {
            row.iter()
                .map(|byte| format!("{byte:X}"))
                .collect::<Vec<_>>()
                .join(" ")
        }),
        join(bytes, 1, "\n"),
        format!("b'\\x{}'", join(bytes, 1, "\\x")),
        format!("{bytes:?}"),
        format!("{bytes:#x?}"),
        hex(bytes)
            .as_bytes()
            .chunks(75)
            .map(|line| String::from_utf8_lossy(line) + "\n")
            .collect(),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(0xed1d), failure_persistence: None, ..ProptestConfig::default() })]

    /// The bytes are mostly such as make an ASCII column look like hex, or a cell like an offset.
    #[test]
    fn any_edid_survives_any_dump(
        body in vec(prop_oneof![any::<u8>(), prop::sample::select(&b"0017af  :*|\x00\x10\x20\xff"[..])], 116),
        is_sound: bool,
    ) {
        let changes: Vec<_> = (10..).zip(body).collect();
        let mut edid = altered_edid(V2, &changes);
        edid[127] ^= u8::from(!is_sound);
        let texts = dumps(&edid);
        let files: Vec<_> = texts.iter().map(|text| text.clone().into_bytes()).collect();
        for (text, report) in texts.iter().zip(reports(&files)) {
            prop_assert_eq!(&report["edid"]["hex"], &hex(&edid), "{}", text);
        }
    }

    #[test]
    fn a_mangled_dump_never_matches_with_other_bytes(form in 0..27usize, cuts in vec((any::<prop::sample::Index>(), 1..40usize), 1..4)) {
        let mut contents = fs::read(&files_in(data("forms"))[form]).unwrap();
        for (place, length) in cuts {
            let start = place.index(contents.len());
            contents.drain(start..(start + length).min(contents.len() - 1));
        }
        let ran = piped(["--json", "-"], &contents);
        prop_assert!(ran.status <= 3, "{:?}", ran);
        for report in ran.objects().iter().filter(|report| report["verdict"] == "match") {
            prop_assert_eq!(&report["edid"]["hex"], &hex(&datasheet_edid(V2)));
        }
    }
}

#[test]
fn damage_is_diagnosed_alike_in_a_dump_and_in_the_binary() {
    for name in [
        "flipped-bit",
        "header-byte",
        "repeated-bytes",
        "all-ff",
        "all-zero",
        "memory-spd",
    ] {
        let bytes = fs::read(data(&format!("faulty/{name}.bin"))).unwrap();
        let texts = dumps(&bytes);
        for index in [0, 1, 2, 9, 10] {
            assert_eq!(
                report(texts[index].as_bytes()),
                report(&bytes),
                "{name}: {}",
                texts[index]
            );
        }
    }
    let folded = format!(
        "00000000 {} |................|\n*\n00000080\n",
        " ff".repeat(16)
    );
    assert_eq!(codes(&report(folded.as_bytes()), "error"), ["blank-eeprom"]);
}

#[test]
fn a_stray_byte_parts_two_cells_in_a_coloured_log_too() {
    let dump = fs::read_to_string(data("forms/xxd.txt")).unwrap();
    for stray in ['\0', '\x08', '\x7f', '\u{a0}'] {
        let marred = dump.replacen(" 06af", &format!("{stray}06af"), 1);
        assert_ne!(marred, dump);
        let log = format!("\x1b[32mlog\x1b[0m\n{marred}");
        assert_eq!(
            report(log.as_bytes()),
            report(&datasheet_edid(V2)),
            "{stray:?}"
        );
    }
}

#[test]
fn a_lost_line_is_named() {
    let dump = fs::read_to_string(data("forms/xxd.txt")).unwrap();
    let without: String = dump
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("00000030"))
        .collect();
    assert_mentions(
        &piped(["-"], without.as_bytes()).stderr,
        &["0x30-0x3f are missing"],
    );
}

#[test]
fn each_edid_of_a_log_is_reported() {
    let edids = [
        datasheet_edid(V2),
        datasheet_edid("b170pw03-v9"),
        altered_edid(V2, &[(0x0b, 0x99)]),
    ];
    let texts = edids.each_ref().map(|edid| dumps(edid));
    let mut files: Vec<Vec<u8>> = (0..10)
        .map(|form| {
            texts
                .each_ref()
                .map(|text| text[form].clone())
                .join("HDMI-1 connected\n\tEDID:\n")
                .into()
        })
        .collect();
    files.push(edids.concat());
    for file in files {
        let ran = piped(["--json", "-"], &file);
        let found: Vec<_> = ran
            .objects()
            .iter()
            .map(|report| report["edid"]["hex"].clone())
            .collect();
        assert_eq!(
            found,
            edids.each_ref().map(|edid| hex(edid)),
            "{}",
            String::from_utf8_lossy(&file)
        );
        assert_eq!(ran.status, 3);
    }
}

#[test]
fn a_table_reads_as_a_spreadsheet_saves_it() {
    let edid = datasheet_edid(V2);
    let table = |row: &dyn Fn(usize, u8) -> String| {
        edid.iter()
            .enumerate()
            .map(|(at, &byte)| row(at, byte) + "\r\n")
            .collect::<String>()
    };
    for text in [
        table(&|at, byte| format!("{at:X};\"Field 1\";{byte:X};{byte:b}")),
        table(&|at, byte| format!("| 0x{at:02X} | Field | {byte:02X}h |")),
        table(&|at, byte| format!("{at:02X}\tField\t{byte:02X}\t{byte}")),
    ] {
        assert_eq!(report(text.as_bytes()), report(&edid), "{text}");
    }
}

#[test]
#[ignore = "needs PANELCHECK_TEST_DATA"]
fn a_datasheet_gives_its_bytes_or_the_offsets_that_it_lacks() {
    fn read(name: &str) -> Vec<Value> {
        piped(
            ["--json", "-"],
            &fs::read(outside_data(&format!("datasheets/{name}.txt"))).unwrap(),
        )
        .objects()
    }
    for name in [V2, "b121ew03-v3", "b121ew04-v2"] {
        assert_eq!(read(name), [report(&datasheet_edid(name))]);
    }
    let garbled = [read("b141ew04-v6"), read("b170pw03-v9")].concat();
    assert_eq!(garbled.len(), 3);
    assert!(garbled
        .iter()
        .all(|report| codes(report, "error") == ["missing-bytes"]));
    assert_mentions(
        garbled[2]["findings"][0]["message"].as_str().unwrap(),
        &["-0x6d"],
    );
}
