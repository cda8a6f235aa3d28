// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Tells text from binary, whatever its encoding.

use std::borrow::Cow;

const BELL: u8 = 0x07;
const ESCAPE: u8 = 0x1b;
const DELETE: u8 = 0x7f;

/// The text with one byte a character. Only ASCII matters, so other characters keep no meaning.
pub fn decode(contents: &[u8]) -> Option<Cow<'_, [u8]>> {
    let text = if is_text(contents) {
        Cow::Borrowed(contents)
    } else {
        // UTF-16 and UTF-32 in either order, with or without a mark: the width and the low byte.
        let mut wide = [(2, 0), (2, 1), (4, 0), (4, 3)]
            .into_iter()
            .map(|(width, low)| narrow(contents, width, low));
        Cow::Owned(wide.find(|text| is_text(text))?)
    };
    Some(if text.contains(&ESCAPE) {
        Cow::Owned(without_escapes(&text))
    } else {
        text
    })
}

fn narrow(contents: &[u8], width: usize, low: usize) -> Vec<u8> {
    let is_ascii = |unit: &[u8]| {
        unit.iter()
            .enumerate()
            .all(|(at, &byte)| at == low || byte == 0)
    };
    contents
        .chunks_exact(width)
        .map(|unit| if is_ascii(unit) { unit[low] } else { 0x80 })
        .collect()
}

fn is_stray(byte: u8) -> bool {
    matches!(byte, 0..=8 | 0x0e..=0x1a | 0x1c..=0x1f)
}

/// A serial log has the odd stray byte, and prose may be in any script.
fn is_text(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(1 << 16)];
    let stray = sample.iter().filter(|&&byte| is_stray(byte)).count();
    let plain = sample
        .iter()
        .filter(|byte| byte.is_ascii_alphanumeric())
        .count();
    !sample.starts_with(&panel_model::edid::HEADER)
        && stray <= sample.len() / 32
        && plain > sample.len() / 16
}

/// Drops a terminal's escape sequences, line by line so that a stray escape costs no more.
fn without_escapes(text: &[u8]) -> Vec<u8> {
    // The stripper would drop these, and join the cells on either side. A bell ends a title.
    let parts_cells =
        |byte: u8| !byte.is_ascii() || byte == DELETE || (is_stray(byte) && byte != BELL);
    let ascii: Vec<_> = text
        .iter()
        .map(|&byte| if parts_cells(byte) { b' ' } else { byte })
        .collect();
    ascii
        .split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
        .flat_map(anstream::adapter::strip_bytes)
        .flatten()
        .copied()
        .collect()
}
