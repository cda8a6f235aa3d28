// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Dumps among comments, logs and mail, tables in any order, and files that repeat themselves.

use crate::common::*;
use base64::{engine::general_purpose as alphabets, Engine};
use std::fs;

const V2: &str = "b121ew03-v2";

/// The datasheets' EDIDs, a damaged one, and one whose text looks like cells and comments.
fn edids() -> Vec<Vec<u8>> {
    let mut edids: Vec<_> = DATASHEETS
        .iter()
        .map(|sheet| datasheet_edid(sheet.edid_file))
        .collect();
    let mut damaged = datasheet_edid(V2);
    damaged[0x39] ^= 1;
    let text = *b"00 11 22 33 44 55ab #1 ;2 //3 'a\"10, 20";
    edids.extend([
        damaged,
        altered_edid(V2, &(0x50..).zip(text).collect::<Vec<_>>()),
    ]);
    edids
}

/// The EDID of each report, or the code of its error.
fn found(contents: &[u8]) -> Vec<String> {
    let reports = piped(["--json", "-"], contents).objects();
    let summary = |report: &serde_json::Value| {
        let hex = report["edid"]["hex"].as_str();
        hex.or(report["findings"][0]["code"].as_str())
            .unwrap()
            .to_string()
    };
    reports.iter().map(summary).collect()
}

fn assert_each_is_read(layouts: impl Fn(&[u8]) -> Vec<String>) {
    for edid in edids() {
        for text in layouts(&edid) {
            for text in [text.replace('\n', "\r\n"), quoted(&text), text] {
                assert_eq!(found(text.as_bytes()), [hex(&edid)], "{text}");
            }
        }
    }
}

fn quoted(text: &str) -> String {
    text.lines().flat_map(|line| ["> ", line, "\n"]).collect()
}

fn rows(bytes: &[u8], width: usize, line: impl Fn(usize, &[u8]) -> String) -> String {
    let rows = bytes.chunks(width).enumerate();
    rows.map(|(index, row)| line(index * width, row) + "\n")
        .collect()
}

fn each(bytes: &[u8], between: &str, spell: impl Fn(u8) -> String) -> String {
    bytes
        .iter()
        .map(|&byte| spell(byte))
        .collect::<Vec<_>>()
        .join(between)
}

fn cells(bytes: &[u8]) -> String {
    each(bytes, " ", |byte| format!("{byte:02x}"))
}

fn items(bytes: &[u8]) -> String {
    each(bytes, " ", |byte| format!("{byte:#04x},"))
}

fn ascii(bytes: &[u8]) -> String {
    let shown = |byte| {
        if (32..127).contains(&byte) {
            char::from(byte)
        } else {
            '.'
        }
    };
    bytes.iter().copied().map(shown).collect()
}

/// As a mail program wraps, at spaces.
fn wrapped(text: &str, columns: usize) -> String {
    let mut lines = String::new();
    for mut line in text.lines() {
        while let Some(space) = line.get(..=columns).and_then(|head| head.rfind(' ')) {
            lines.extend([&line[..space], "\n"]);
            line = &line[space + 1..];
        }
        lines.extend([line, "\n"]);
    }
    lines
}

/// As `hexdump -C` prints, with `*` for repeated rows.
fn hexdump(bytes: &[u8]) -> String {
    let all: Vec<_> = bytes.chunks(16).enumerate().collect();
    let group = |same: &[(usize, &[u8])]| {
        let (index, row) = same[0];
        let star = if same.len() > 1 { "*\n" } else { "" };
        format!(
            "{:08x}  {}  |{}|\n{star}",
            16 * index,
            cells(row),
            ascii(row)
        )
    };
    let lines: String = all.chunk_by(|a, b| a.1 == b.1).map(group).collect();
    format!("{lines}{:08x}\n", bytes.len())
}

#[test]
fn comments_are_not_data() {
    assert_each_is_read(|edid| {
        let old = rows(&stranger(&[]), 16, |_, row| items(row));
        let new = rows(edid, 16, |_, row| items(row));
        let mut texts = vec![
            format!("u8 edid[] = {{\n/* old\n{old}*/\n{new}}};"),
            format!("#if 0\n{old}#else\n{new}#endif\n"),
            format!("#if 1\n{new}#else\n{old}#endif\n"),
            format!("<!--\n{old}-->\n{new}"),
            rows(edid, 8, |at, row| {
                format!("/* {at:#04x} */ {} /* 0x12, 0x34, */", items(row))
            }),
            rows(edid, 1, |at, row| {
                format!("{} // {at:#04x}: 0x55", items(row))
            }),
            rows(edid, 16, |at, row| format!("# {at:02x}: {}", cells(row))),
            "@@ -1,8 +1,8 @@\n".to_string()
                + &rows(edid, 16, |_, row| {
                    format!("-\t{}\n+\t{}", items(&[0x55; 16]), items(row))
                }),
        ];
        for mark in ["//", "#", ";", "--"] {
            texts.extend([
                rows(edid, 16, |_, row| {
                    format!("{mark} {}\n{}", items(&[0x55; 16]), items(row))
                }),
                rows(edid, 10, |at, row| {
                    format!("{mark} {at:#04x}: part\n{} {mark} 0x10, 0x20", items(row))
                }),
                rows(edid, 16, |at, row| {
                    format!(
                        "{mark}{at:04x}: {}\n{at:04x}: {}",
                        cells(&[0x55; 16]),
                        cells(row)
                    )
                }),
            ]);
        }
        texts
    });
}

#[test]
fn rows_on_both_sides_of_an_unknown_condition_are_not_joined() {
    let edid = datasheet_edid(V2);
    let [before, row, after] = [&edid[..48], &edid[48..64], &edid[64..]].map(items);
    let text = format!("{before}\n#ifdef FAST\n{row}\n#else\n{row}\n#endif\n{after}\n");
    assert_eq!(found(text.as_bytes()), ["truncated"]);
}

#[test]
fn a_logs_prefixes_and_ascii_column_are_not_data() {
    assert_each_is_read(|edid| {
        let padded = [edid, &[0xff; 128]].concat();
        let syslog = |_, row: &[u8]| {
            format!(
                "Jan  1 10:20:30 host kernel: <3>{}  {}",
                cells(row),
                ascii(row)
            )
        };
        let noise =
            "[    1.500000] usb 1-1: new high-speed USB device number 2 using ehci\n".repeat(3);
        let mut texts = vec![
            rows(&padded, 16, syslog),
            rows(&padded, 16, |_, row| {
                format!("{}  {}", cells(row), ascii(row))
            }),
            rows(edid, 8, |_, row| {
                format!("[ 1.25] edid: {}  {}", cells(row), ascii(row))
            }),
            rows(edid, 12, |at, row| {
                format!("[ 1.{at:06}] panel: {}", cells(row))
            }),
            rows(edid, 16, |_, row| {
                format!("{noise}[    1.600000] [00] BAD  {}", cells(row))
            }),
            rows(edid, 16, |_, row| {
                format!("Jan  1 10:20:30 host X: (II) intel(0): #011{}", hex(row))
            }),
            rows(edid, 12, |_, row| format!("JD> {}", items(row))),
        ];
        texts.extend([
            rows(edid, 4, |at, row| {
                format!("[ 1.{at:06}] edid: {}", cells(row))
            }),
            rows(&padded, 16, |at, row| {
                format!("{:6}\t{}", 8 + at / 16, cells(row))
            }),
            rows(&padded, 16, |_, row| {
                format!(
                    "2020-01-10T10:20:30+01:00 ab {}  {}",
                    cells(row),
                    ascii(row)
                )
            }),
        ]);
        for columns in [60, 72, 76, 78, 80, 90] {
            texts.push(wrapped(&rows(&padded, 16, syslog), columns));
            let plain = rows(edid, 16, |_, row| {
                format!("Jan  1 10:20:30 host kernel: [ 12.345678] {}", cells(row))
            });
            texts.push(wrapped(&plain, columns));
        }
        texts
    });
}

#[test]
fn what_mail_json_and_html_escape_is_read() {
    assert_each_is_read(|edid| {
        let soft_breaks = cells(edid)
            .as_bytes()
            .chunks(73)
            .map(|line| ascii(line) + "=\n")
            .collect();
        vec![
            soft_breaks,
            rows(edid, 16, |_, row| format!("=09=09{}", hex(row))),
            serde_json::json!({"log": rows(edid, 16, |_, row| format!("\t{}", hex(row)))})
                .to_string(),
            rows(edid, 16, |_, row| {
                cells(row).replace(' ', "&nbsp;") + "<br>"
            }),
            format!(
                "{{\"edid\": \"{}\"}}",
                alphabets::STANDARD.encode(edid).replace('/', "\\/")
            ),
            alphabets::URL_SAFE.encode(edid),
        ]
    });
}

#[test]
fn strings_and_words_of_source_code_are_read() {
    assert_each_is_read(|edid| {
        let octal = |byte: u8| match byte {
            b'A'..=b'Z' => ascii(&[byte]),
            _ => format!("\\{byte:03o}"),
        };
        let word = |four: &[u8]| u32::from_be_bytes(four.try_into().unwrap());
        let item = |byte: u8| match byte {
            b'A'..=b'Z' => format!("'{}',", char::from(byte)),
            1 => "1,".into(),
            _ => format!("{byte:#04x},"),
        };
        vec![
            format!(">>> edid\nb'{}'\n", edid.escape_ascii()),
            format!("bytearray(b\"{}\")", edid.escape_ascii()),
            rows(edid, 20, |_, row| format!("    b'{}'", row.escape_ascii())),
            rows(edid, 16, |_, row| format!("\"{}\"", each(row, "", octal))),
            format!(
                "edid = <{}>;",
                rows(edid, 4, |_, four| format!("{:#04x}", word(four))).replace('\n', " ")
            ),
            rows(edid, 4, |_, four| format!("{:x}", word(four))).replace('\n', " "),
            format!("{{ {} }}", each(edid, " ", item)),
            rows(edid, 8, |_, row| {
                format!("db {}", each(row, ", ", |byte| format!("0{byte:02X}h")))
            }),
            rows(edid, 8, |_, row| {
                each(row, " ", |byte| format!("{byte:#04x}U,"))
            }),
        ]
    });
}

#[test]
fn a_string_may_be_wrapped_within_an_escape() {
    let edid = datasheet_edid(V2);
    let text = format!("b'{}'", edid.escape_ascii());
    let within_newline = text.find("\\n").unwrap() + 1;
    for columns in (72..76).chain([within_newline]) {
        let text = rows(text.as_bytes(), columns, |_, line| ascii(line));
        assert_eq!(found(text.as_bytes()), [hex(&edid)], "{text}");
    }
}

#[test]
fn offsets_may_be_decimal() {
    assert_each_is_read(|edid| {
        let table = |width| {
            rows(edid, width, |at, row| {
                format!("\t{at:03}  |  {}", cells(row))
            })
        };
        [8, 10, 16, 20]
            .map(|width| format!("0 1 2 3 4 5 6 7 8 9\n{}", table(width)))
            .into()
    });
}

#[test]
fn an_analysers_transfers_are_followed() {
    assert_each_is_read(|edid| {
        // A probe, another chip, and the halves out of order.
        let transfers = [
            (0x50, 0, &edid[..1]),
            (0x50, 64, &edid[64..]),
            (0x2c, 3, &[0x55; 4]),
            (0x50, 0, &edid[..64]),
        ];
        let sigrok = transfers.map(|(address, offset, bytes)| {
            format!("i2c-1: Address write: {address:X}\ni2c-1: Data write: {offset:02X}\ni2c-1: Address read: {address:X}\n")
                + &rows(bytes, 1, |_, byte| format!("i2c-1: Data read: {}\ni2c-1: ACK", hex(byte)))
        });
        let saleae = transfers.map(|(address, offset, bytes)| {
            format!("0.5,0,{address:#04x},{offset:#04x},Write,ACK\n")
                + &rows(bytes, 1, |_, byte| {
                    format!("0.5,1,{address:#04x},0x{},Read,ACK", hex(byte))
                })
        });
        vec![sigrok.concat(), saleae.concat()]
    });
}

#[test]
fn a_tables_columns_may_be_in_any_order() {
    let edid = datasheet_edid(V2);
    let names = ["Header", "Red x, bits 9 to 2", "Timing 1", "ID"];
    // Offsets in hex and decimal, the name, a remark, and the value in hex, binary and decimal.
    for order in [
        "OoNHB", "oONHB", "oNH", "ONBH", "ONDHB", "OHN", "OHBDN", "NOH", "HON", "ONHBR", "OND",
        "ONB", "ONHR",
    ] {
        for between in ["\t", "  ", " | ", ";", " "] {
            let text = rows(&edid, 1, |at, byte| {
                let column = |name| match name {
                    'O' => format!("{at:02X}"),
                    'o' => at.to_string(),
                    'N' => names[if at < 8 { 0 } else { at % 4 }].into(),
                    'R' => ["fixed", "is 10", "see note 2 below"][if at < 8 { 0 } else { at % 3 }]
                        .into(),
                    'H' => format!("{:02X}", byte[0]),
                    'B' => format!("{:08b}", byte[0]),
                    _ => byte[0].to_string(),
                };
                order.chars().map(column).collect::<Vec<_>>().join(between)
            });
            // Nothing sets a value apart from the words on both sides of it.
            let expected = if (order, between) == ("ONHR", " ") {
                "missing-bytes".into()
            } else {
                hex(&edid)
            };
            assert_eq!(found(text.as_bytes()), [expected], "{text}");
        }
    }
}

#[test]
fn columns_that_disagree_give_no_byte() {
    let text = rows(&datasheet_edid(V2), 1, |at, byte| {
        format!(
            "{at}\t{:08b}\tField\t{}",
            byte[0] ^ u8::from(at == 0x39),
            hex(byte)
        )
    });
    assert_mentions(
        &piped(["-"], text.as_bytes()).stderr,
        &["at 0x39 are missing"],
    );
}

#[test]
fn the_same_bytes_twice_are_one_report() {
    assert_each_is_read(|edid| {
        let plain = |bytes: &[u8]| rows(bytes, 16, |_, row| cells(row));
        let listing = rows(edid, 16, |_, row| {
            format!("  {} '{}'", cells(row), ascii(row))
        });
        vec![
            format!("{}\n----\nBlock 1:\n{listing}", plain(&edid.repeat(2))),
            format!("{}\nor\n{}", hex(edid), hexdump(edid)),
            format!("{}Header: {}\n", plain(edid), cells(&edid[..8])),
            plain(&edid[..48]) + &plain(edid),
            rows(&edid.repeat(2)[..192], 16, |_, row| {
                format!("[ 1.5] edid: {}", cells(row))
            }),
            hexdump(&edid.repeat(2)),
            hexdump(&[edid, &[0xff; 128]].concat().repeat(160)),
        ]
    });
}

#[test]
fn an_edid_is_found_in_a_roms_listing() {
    let edid = datasheet_edid(V2);
    let rom = [&[0x55; 0x9004][..], &edid, &[0; 0x7c]].concat();
    assert_eq!(found(hexdump(&rom).as_bytes()), [hex(&edid)]);
}

#[test]
fn raw_bytes_are_not_wide_text() {
    // With a zero after each letter, or before it, the serial number and the texts look wide.
    for (from, step) in [(0x0c, 2), (0x0d, 2), (0x0c, 4), (0x0f, 4)] {
        let mut edid = [&datasheet_edid(V2)[..8], &[0x81; 120]].concat();
        for at in (from..from + 48).step_by(step) {
            let unit = at / step * step;
            edid[unit..unit + step].fill(0);
            edid[at] = b'A';
        }
        edid[126] = 0;
        let mut damaged = edid.clone();
        (damaged[1], damaged[2]) = (0xfe, 0xfe);
        for bytes in [edid, damaged] {
            for copies in [1, 2, 16] {
                assert_eq!(found(&bytes.repeat(copies)), [hex(&bytes)]);
            }
        }
    }
    let strings: Vec<_> = "Setup Utility "
        .repeat(40)
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let edid = datasheet_edid(V2);
    assert_eq!(found(&[&strings[..], &edid].concat()), [hex(&edid)]);
}

#[test]
fn a_file_with_too_much_in_it_says_that_it_was_not_read_to_its_end() {
    let star = format!("00000: {}\n*\nffff0:\n", cells(&datasheet_edid(V2)[..16]));
    for text in ["00ffffffffffff00 x\n".repeat(200_000), star.repeat(100)] {
        assert_eq!(found(text.as_bytes()).last().unwrap(), "too-large");
    }
}

#[test]
#[ignore = "needs PANELCHECK_TEST_DATA"]
fn further_forms_give_their_one_edid() {
    let expected = fs::read_to_string(outside_data("edid/more-forms/expected.tsv")).unwrap();
    let rows: Vec<_> = expected
        .lines()
        .skip(1)
        .map(|line| line.split_once('\t').unwrap())
        .collect();
    assert!(!rows.is_empty());
    for (name, edid) in rows {
        let contents = fs::read(outside_data(&format!("edid/more-forms/{name}"))).unwrap();
        assert_eq!(found(&contents), [edid], "{name}");
    }
}
