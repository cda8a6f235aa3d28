// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Rows that begin with their offset, as i2cdump, hexdump, xxd, od and U-Boot print them.
//!
//! A row has as many cells as the step between offsets says. Whatever follows them is passed
//! over, however much it looks like hex. Line ends are a hint and no more, since pastes lose them.

use super::{
    header_score,
    token::{digits, number, Notation, Tokens, MAX_GAP},
    Cell, Found,
};

/// An EDID has at most 256 blocks.
const MAX_BYTES: usize = 256 * 128;
/// The most bytes that lost lines may skip.
const MAX_LOST_BYTES: usize = 64;

struct Layout<'a> {
    tokens: &'a Tokens<'a>,
    /// The offset 0, which the others must resemble.
    origin: usize,
    notation: Notation,
    row_bytes: usize,
    radix: u32,
}

/// The dump whose offset 0 is the token `origin`.
pub fn read(tokens: &Tokens, origin: usize) -> Option<Found> {
    let is_zero = digits(tokens.get(origin))
        .iter()
        .all(|&digit| digit == b'0')
        && !digits(tokens.get(origin)).is_empty();
    if !is_zero
        || tokens.starts_line(origin + 1)
        || (looks_like_a_cell(tokens, origin) && !tokens.starts_line(origin))
    {
        return None;
    }
    let mut best: Option<((usize, usize), Found)> = None;
    for &notation in Notation::candidates(tokens.get(origin + 1)) {
        for (row_bytes, radix) in [(16, 16), (16, 8), (16, 10), (8, 16), (32, 16), (4, 16)] {
            let Some(found) = (Layout {
                tokens,
                origin,
                notation,
                row_bytes,
                radix,
            })
            .read() else {
                continue;
            };
            let known = found
                .cells
                .iter()
                .filter(|&&cell| cell != Cell::Missing)
                .count();
            // A byte or two of a header is chance, and no reason to prefer a rarer notation.
            let rank = (header_score(&found.cells).saturating_sub(3), known);
            if best.as_ref().is_none_or(|(best, _)| rank > *best) {
                best = Some((rank, found));
            }
        }
    }
    best.map(|(_, found)| found)
}

/// Whether neither its width nor any punctuation sets an offset apart from the cells after it.
fn looks_like_a_cell(tokens: &Tokens, offset: usize) -> bool {
    let is_decimal = tokens.get(offset).len() == 1;
    (is_decimal || tokens.get(offset).len() == tokens.get(offset + 1).len())
        && tokens
            .marks_before(offset + 1)
            .eq(tokens.marks_before(offset + 2))
}

impl Layout<'_> {
    fn read(&self) -> Option<Found> {
        let mut cells = Vec::new();
        let mut end = self.take_row(self.origin, &mut cells);
        let mut rows = 1;
        while cells.len() >= rows * self.row_bytes
            && cells.len() % self.row_bytes == 0
            && cells.len() < MAX_BYTES
        {
            let Some((at, offset)) = self.next_offset(end, cells.len()) else {
                break;
            };
            let repeats = self.is_after_star(at);
            while cells.len() < offset {
                cells.push(if repeats {
                    cells[cells.len() - self.row_bytes]
                } else {
                    Cell::Missing
                });
            }
            end = self.take_row(at, &mut cells);
            rows += 1;
        }
        // A plain dump has the odd 00 and 10 at the start of a line too, but not many in a row.
        let enough = if looks_like_a_cell(self.tokens, self.origin) {
            128 / self.row_bytes
        } else {
            2
        };
        (rows >= enough).then_some(Found { cells, end })
    }

    /// Appends the cells after an offset, and returns the token after them.
    fn take_row(&self, offset: usize, cells: &mut Vec<Cell>) -> usize {
        let row = offset + 1..offset + 1 + self.row_bytes / self.notation.bytes_per_token();
        // The last offset of hexdump and od stands alone.
        if self.tokens.starts_line(row.start) {
            return row.start;
        }
        // A row that lacks a cell must not take the next row's offset for it.
        let is_next_offset = |at| {
            self.tokens.starts_line(at)
                && self.resembles_origin(at)
                && !looks_like_a_cell(self.tokens, self.origin)
        };
        let end = row
            .clone()
            .find(|&at| is_next_offset(at) || !self.notation.accepts(self.tokens.get(at)))
            .unwrap_or(row.end);
        (row.start..end).for_each(|at| self.notation.append(self.tokens.get(at), cells));
        end
    }

    fn resembles_origin(&self, at: usize) -> bool {
        let (tokens, width) = (self.tokens, self.tokens.get(self.origin).len());
        // Short offsets grow by a digit, as from f0 to 100.
        let is_as_wide =
            tokens.get(at).len() == width || (width < 4 && tokens.get(at).len() > width);
        is_as_wide
            && (self.is_after_star(at)
                || tokens
                    .marks_before(at + 1)
                    .eq(tokens.marks_before(self.origin + 1)))
    }

    /// `*` on a line of its own stands for repeats of the row before.
    fn is_after_star(&self, at: usize) -> bool {
        self.tokens
            .before(at)
            .split(u8::is_ascii_whitespace)
            .any(|word| word == b"*")
    }

    /// The token and the value of the next row's offset.
    fn next_offset(&self, from: usize, expected: usize) -> Option<(usize, usize)> {
        let is_ambiguous = looks_like_a_cell(self.tokens, self.origin);
        let window = from..if is_ambiguous {
            from + 1
        } else {
            from + MAX_GAP
        };
        let offsets = window.filter_map(|at| {
            let offset = number(digits(self.tokens.get(at)), self.radix)? as usize;
            let reach = match (is_ambiguous, self.is_after_star(at)) {
                (true, _) => 0,
                (false, true) => MAX_BYTES,
                (false, false) => MAX_LOST_BYTES,
            };
            let fits =
                (expected..=expected + reach).contains(&offset) && offset % self.row_bytes == 0;
            (fits && self.resembles_origin(at) && (self.tokens.starts_line(at) || !is_ambiguous))
                .then_some((at, offset))
        });
        // An ASCII column can spell the next offset, but does not start a line.
        offsets.min_by_key(|&(at, offset)| (offset, !self.tokens.starts_line(at)))
    }
}
