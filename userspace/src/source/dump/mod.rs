// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Finds the EDIDs in a file of any form.
//!
//! Text is cut into tokens, and dumps are recognised by their structure and not by the program
//! that printed them: rows behind rising offsets (`addressed`), cells that run on from an EDID's
//! header (`stream`), or one byte a row (`table`). No reading is chosen by its checksum, so a
//! damaged EDID is read as damaged.

mod addressed;
mod encoded;
mod stream;
mod table;
mod text;
mod token;

use crate::finding::Finding;
use panel_model::edid::{Edid, BLOCK_LEN, HEADER};
use token::Tokens;

/// A byte of a dump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cell {
    Byte(u8),
    /// `XX`: the program that made the dump could not read it.
    Failed,
    /// The text lacks it, or is too garbled to tell.
    Missing,
}

/// Cells that were found in a text, and the token after the last of them.
struct Found {
    cells: Vec<Cell>,
    end: usize,
}

/// The bytes of each EDID in a file. With none, the one thing that comes closest, to diagnose.
pub fn parse(contents: &[u8]) -> Vec<Result<Vec<u8>, Finding>> {
    let Some(text) = text::decode(contents) else {
        return split(embedded(contents)).map(Ok).collect();
    };
    let tokens = Tokens::new(&text);
    let (mut dumps, closest) = find_dumps(&tokens);
    if dumps.is_empty() {
        dumps = table::find(&tokens);
    }
    if dumps.is_empty() {
        dumps = encoded::find(&text, &tokens);
    }
    if dumps.is_empty() {
        dumps.extend(closest.or_else(|| stream::without_header(&tokens)));
    }
    if dumps.is_empty() {
        let advice =
            "give the EDID's 128 bytes, raw or as rows of hex; a decoded listing is not enough";
        return vec![Err(Finding::error(
            "not-an-edid",
            "this text holds no EDID",
        )
        .advise(advice))];
    }
    let mut units = Vec::new();
    for cells in dumps {
        match to_bytes(&cells) {
            Ok(bytes) => units.extend(split(&bytes).map(Ok)),
            Err(finding) => units.push(Err(finding)),
        }
    }
    units
}

/// The dumps that begin as an EDID does, and the first that does not.
fn find_dumps(tokens: &Tokens) -> (Vec<Vec<Cell>>, Option<Vec<Cell>>) {
    let (mut dumps, mut closest, mut at) = (Vec::new(), None, 0);
    while at < tokens.len() {
        let Some(found) = addressed::read(tokens, at).or_else(|| stream::read(tokens, at)) else {
            at += 1;
            continue;
        };
        at = found.end.max(at + 1);
        if is_edid_like(&found.cells) {
            dumps.push(found.cells);
        } else {
            closest.get_or_insert(found.cells);
        }
    }
    (dumps, closest)
}

/// How many of the header's eight bytes are right.
fn header_score(cells: &[Cell]) -> usize {
    cells
        .iter()
        .zip(HEADER)
        .filter(|&(cell, byte)| *cell == Cell::Byte(byte))
        .count()
}

/// One byte of the header may be wrong, but not by running on into blank memory.
fn is_edid_like(cells: &[Cell]) -> bool {
    match header_score(cells) {
        8 => true,
        7 => cells.get(8).is_some_and(|&cell| cell != Cell::Byte(0xff)),
        _ => false,
    }
}

/// The bytes up to the first gap, which must not be in the base block.
fn to_bytes(cells: &[Cell]) -> Result<Vec<u8>, Finding> {
    let offsets = |wanted| {
        let base = cells.iter().take(BLOCK_LEN).enumerate();
        ranges(
            base.filter(|&(_, cell)| *cell == wanted)
                .map(|(offset, _)| offset),
        )
    };
    if let Some(failed) = offsets(Cell::Failed) {
        let advice =
            "check the wiring, the pull-ups and V_EDID, then run panelcheck on the bus itself";
        return Err(Finding::error(
            "failed-reads",
            format!("the dump has failed reads at {failed}"),
        )
        .advise(advice));
    }
    if let Some(missing) = offsets(Cell::Missing) {
        let message = format!("the bytes at {missing} are missing or garbled");
        return Err(
            Finding::error("missing-bytes", message).advise("mend those rows from the original")
        );
    }
    Ok(cells
        .iter()
        .map_while(|cell| {
            if let Cell::Byte(byte) = cell {
                Some(*byte)
            } else {
                None
            }
        })
        .collect())
}

/// Rising offsets as `0x30-0x3f, 0x41`.
fn ranges(offsets: impl Iterator<Item = usize>) -> Option<String> {
    let offsets: Vec<_> = offsets.collect();
    let words = offsets.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first:#04x}-{last:#04x}"),
        _ => format!("{:#04x}", run[0]),
    });
    (!offsets.is_empty()).then(|| words.collect::<Vec<_>>().join(", "))
}

fn is_base_block(bytes: &[u8]) -> bool {
    // The header first, which spares a copy at each offset of a ROM image.
    bytes.starts_with(&HEADER) && Edid::at_start_of(bytes).is_some_and(|edid| edid.is_sound())
}

/// Skips to the EDID inside a ROM image or the like, unless the first block is one, however damaged.
fn embedded(bytes: &[u8]) -> &[u8] {
    let start: Vec<_> = bytes.iter().take(9).copied().map(Cell::Byte).collect();
    if is_edid_like(&start) {
        return bytes;
    }
    (0..bytes.len())
        .map(|at| &bytes[at..])
        .find(|rest| is_base_block(rest))
        .unwrap_or(bytes)
}

/// Parts EDIDs that follow one another. A repeat is an EEPROM's address wrapping around.
fn split(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> + '_ {
    let mut rest = Some(bytes);
    std::iter::from_fn(move || {
        let bytes = rest.take()?;
        let Some(base) = bytes.first_chunk::<BLOCK_LEN>() else {
            return Some(bytes.to_vec());
        };
        let length = BLOCK_LEN * (1 + usize::from(Edid(*base).extension_count()));
        let mut later = (length..bytes.len())
            .step_by(BLOCK_LEN)
            .map(|at| &bytes[at..]);
        rest = later.find(|next| is_base_block(next) && !next.starts_with(base));
        Some(bytes[..length.min(bytes.len())].to_vec())
    })
}
