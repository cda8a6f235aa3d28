// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Cells with no offsets: plain hex, arrays in source code, and the rows of a log.
//!
//! The row that holds the header sets the pattern. Another row follows it if it has a line to
//! itself, or is as long as the first, or is labelled as the first is.

use super::{
    header_score, is_edid_like,
    token::{digits, hex_pairs, Notation, Tokens, MAX_GAP},
    Cell, Found,
};
use panel_model::edid::{BLOCK_LEN, HEADER};
use std::ops::Range;

struct Stream<'a> {
    tokens: &'a Tokens<'a>,
    /// `None` is long strings of digits, which may be broken anywhere.
    notation: Option<Notation>,
    /// What parts the first two cells, as in `00:ff` or `00-ff`.
    separator: &'a [u8],
}

/// The dump whose header begins at the token `start`.
pub fn read(tokens: &Tokens, start: usize) -> Option<Found> {
    // Every notation has one of these in the header's first token or its second.
    let has_ones = |at| {
        matches!(
            digits(tokens.get(at)),
            [b'f' | b'F', ..] | [_, _, b'f' | b'F', ..] | b"255"
        )
    };
    if !(start..start + 3).any(has_ones) {
        return None;
    }
    streams(tokens, start).find_map(|stream| {
        let is_part = |&at: &usize| {
            stream.is_cell(at) && (at == start || tokens.starts_line(at) || stream.joins(at))
        };
        let head = stream.cells((start..start + HEADER.len()).take_while(is_part));
        let found = (header_score(&head) >= 7).then(|| stream.read(start))?;
        (header_score(&head) == 8 || (is_edid_like(&found.cells) && found.cells.len() >= BLOCK_LEN))
            .then_some(found)
    })
}

/// The first block's worth of cells, for a text in which nothing begins as an EDID does.
pub fn without_header(tokens: &Tokens) -> Option<Vec<Cell>> {
    let mut at = 0;
    while at < tokens.len() {
        let stream = streams(tokens, at)
            .next()
            .filter(|stream| stream.notation != Some(Notation::Decimal));
        let first_row = stream
            .filter(|stream| stream.cells(stream.run(at, HEADER.len())).len() >= HEADER.len());
        match first_row.map(|stream| stream.read(at)) {
            Some(found) if found.cells.len() >= BLOCK_LEN => return Some(found.cells),
            Some(found) => at = found.end,
            None => at += 1,
        }
    }
    None
}

fn streams<'a>(tokens: &'a Tokens<'a>, start: usize) -> impl Iterator<Item = Stream<'a>> {
    let is_long = digits(tokens.get(start)).len() > 8;
    let notations = Notation::candidates(tokens.get(start))
        .iter()
        .filter(move |_| !is_long)
        .copied()
        .map(Some);
    notations
        .chain(is_long.then_some(None))
        .map(move |notation| Stream {
            tokens,
            notation,
            separator: tokens.before(start + 1),
        })
}

impl Stream<'_> {
    fn read(&self, start: usize) -> Found {
        let first = self.run(start, usize::MAX);
        // An .inf file puts a flag before the bytes, on each block's line.
        let lead = usize::from(start > 0 && self.is_cell(start - 1) && self.joins(start));
        let mut rows = vec![first.clone()];
        let mut end = first.end;
        while let Some(row) = self.next_row(&first, lead, end) {
            end = row.end;
            rows.push(row);
        }
        Found {
            cells: self.cells(rows.into_iter().flatten()),
            end,
        }
    }

    fn next_row(&self, first: &Range<usize>, lead: usize, from: usize) -> Option<Range<usize>> {
        let tokens = self.tokens;
        let next = self.run(from, usize::MAX);
        let is_unprefixed = tokens.starts_line(first.start);
        if !next.is_empty()
            && tokens.starts_line(from)
            && (is_unprefixed || tokens.starts_line(next.end))
        {
            return Some(next);
        }
        let is_labelled =
            |at| tokens.marks_before(at).last() == Some(b':') && tokens.before(at).len() > 1;
        let has_labels = is_labelled(first.start) && self.width(first) == HEADER.len();
        let is_source_code = is_unprefixed && self.notation == Some(Notation::MarkedByte);
        let mut runs = (from..from + MAX_GAP)
            .filter(|&at| !(self.joins(at) && self.is_cell(at - 1)))
            .map(|at| self.run(at, usize::MAX));
        let row = runs.find_map(|run| {
            let row = (run.start + lead).min(run.end)..run.end;
            let follows = self.width(&row) == self.width(first)
                || (has_labels && is_labelled(run.start))
                || (is_source_code && tokens.starts_line(run.start));
            (follows && !row.is_empty()).then_some(row)
        })?;
        (header_score(&self.cells(row.clone())) < HEADER.len()).then_some(row)
    }

    /// At most `most` cells, from `start` to the end of the line or to anything else.
    fn run(&self, start: usize, most: usize) -> Range<usize> {
        let is_part = |&at: &usize| self.is_cell(at) && (at == start || self.joins(at));
        start..start + (start..).take(most).take_while(is_part).count()
    }

    /// Whether only a separator stands before a token, on its line.
    fn joins(&self, at: usize) -> bool {
        let is_plain = || {
            self.tokens
                .marks_before(at)
                .all(|mark| matches!(mark, b',' | b';' | b'\\' | b'"' | b'\'' | b'$'))
        };
        !self.tokens.starts_line(at) && (self.tokens.before(at) == self.separator || is_plain())
    }

    fn is_cell(&self, at: usize) -> bool {
        let token = self.tokens.get(at);
        let after = self.tokens.before(at + 1);
        let is_date_or_time = matches!(after, b"." | b":" | b"-" | b"/")
            && after != self.separator
            && at + 1 < self.tokens.len();
        let is_digits = match self.notation {
            Some(notation) => notation.accepts(token),
            None => !digits(token).is_empty() && digits(token).iter().all(u8::is_ascii_hexdigit),
        };
        is_digits && !is_date_or_time
    }

    /// The length of a row, in cells or in digits.
    fn width(&self, row: &Range<usize>) -> usize {
        match self.notation {
            Some(_) => row.len(),
            None => row.clone().map(|at| self.tokens.get(at).len()).sum(),
        }
    }

    fn cells(&self, indices: impl Iterator<Item = usize>) -> Vec<Cell> {
        let tokens = indices.map(|at| self.tokens.get(at));
        let Some(notation) = self.notation else {
            let digits: Vec<_> = tokens.flat_map(digits).copied().collect();
            return hex_pairs(&digits).map(Cell::Byte).collect();
        };
        let mut cells = Vec::with_capacity(BLOCK_LEN);
        tokens.for_each(|token| notation.append(token, &mut cells));
        cells
    }
}
