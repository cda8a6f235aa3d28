// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Intel HEX and base64, which are encodings and not dumps.

use super::{token::Tokens, Cell};
use base64::{engine::general_purpose::STANDARD, Engine};

/// The header's first seven bytes in base64.
const BASE64_HEADER: &[u8] = b"AP///////w";

pub fn find(text: &[u8], tokens: &Tokens) -> Vec<Vec<Cell>> {
    let starts = text
        .windows(BASE64_HEADER.len())
        .enumerate()
        .filter(|(_, window)| *window == BASE64_HEADER);
    let mut bounds: Vec<_> = starts.map(|(at, _)| at).collect();
    bounds.push(text.len());
    bounds
        .windows(2)
        .map(|pair| base64(&text[pair[0]..pair[1]]))
        .chain(intel_hex(tokens))
        .collect()
}

fn base64(text: &[u8]) -> Vec<Cell> {
    let is_filler = |byte: &u8| byte.is_ascii_whitespace() || !byte.is_ascii() || *byte == b'>';
    let is_symbol = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
    let mut symbols: Vec<_> = text
        .iter()
        .copied()
        .filter(|byte| !is_filler(byte))
        .take_while(is_symbol)
        .collect();
    // Padding may be lost, and prose may run on, so the last group is filled up with zeros.
    let length = symbols.len() * 3 / 4;
    symbols.resize(symbols.len().next_multiple_of(4), b'A');
    STANDARD
        .decode(symbols)
        .unwrap_or_default()
        .into_iter()
        .take(length)
        .map(Cell::Byte)
        .collect()
}

fn intel_hex(tokens: &Tokens) -> Option<Vec<Cell>> {
    let mut cells = Vec::new();
    for at in (0..tokens.len()).filter(|&at| tokens.before(at).ends_with(b":")) {
        let line = format!(":{}", String::from_utf8_lossy(tokens.get(at)));
        if let Ok(ihex::Record::Data { offset, value }) = ihex::Record::from_record_string(&line) {
            let range = usize::from(offset)..usize::from(offset) + value.len();
            cells.resize(cells.len().max(range.end), Cell::Missing);
            cells.splice(range, value.into_iter().map(Cell::Byte));
        }
    }
    (!cells.is_empty()).then_some(cells)
}
