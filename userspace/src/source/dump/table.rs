// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A datasheet's table: one byte a row, behind its offset and the name of its field.
//!
//! Text from a PDF is often garbled, so a value counts only if its binary column agrees, and an
//! offset only if it is in order and no other row claims it with another value.

use super::{
    token::{digits, number, Tokens},
    Cell,
};
use panel_model::edid::BLOCK_LEN;
use std::ops::Range;

/// The offset, if one can be told, and the value.
type Row = (Option<u8>, u8);

pub fn find(tokens: &Tokens) -> Vec<Vec<Cell>> {
    let is_ones = |&at: &usize| byte(tokens.get(at)) == Some(0xff);
    let binary_column = (0..tokens.len())
        .filter(is_ones)
        .find(|&at| tokens.get(at + 1) == b"11111111");
    let rows = match binary_column {
        Some(at) => checked_rows(tokens, tokens.get(at + 2) == b"255"),
        None => plain_rows(tokens),
    };
    let is_start =
        |&at: &usize| matches!(rows[at..], [(_, 0), (Some(1), 0xff), (Some(2), 0xff), ..]);
    let mut starts: Vec<_> = (0..rows.len()).filter(is_start).collect();
    starts.push(rows.len());
    starts
        .windows(2)
        .map(|bounds| assemble(&rows[bounds[0]..bounds[1]]))
        .collect()
}

/// One or two hex digits: spreadsheets drop the leading zero.
fn byte(token: &[u8]) -> Option<u8> {
    number(digits(token), 16)
        .filter(|_| digits(token).len() <= 2)
        .map(|value| value as u8)
}

/// The `b` of `<b>` is not 0x0b.
fn is_tag(tokens: &Tokens, at: usize) -> bool {
    tokens.before(at).ends_with(b"<") || tokens.before(at).ends_with(b"</")
}

fn lines<'a>(tokens: &'a Tokens) -> impl Iterator<Item = Range<usize>> + 'a {
    let starts = (0..tokens.len()).filter(|&at| tokens.starts_line(at));
    starts.map(|start| {
        start
            ..(start + 1..)
                .find(|&at| tokens.starts_line(at))
                .unwrap_or(start)
    })
}

/// Rows whose value is followed by its binary form. Several may share a line.
fn checked_rows(tokens: &Tokens, has_decimal: bool) -> Vec<Row> {
    let mut rows = Vec::new();
    for line in lines(tokens) {
        let (mut start, mut at) = (line.start, line.start + 1);
        while at + 1 < line.end {
            let binary = tokens.get(at + 1);
            let end = at + 2 + usize::from(has_decimal);
            // Without its leading zeros, the binary form is trusted only at the end of a line.
            let is_whole = binary.len() == 8 || end == line.end;
            let value = byte(tokens.get(at))
                .filter(|&value| is_whole && number(binary, 2) == Some(value.into()));
            let Some(value) = value else {
                at += 1;
                continue;
            };
            rows.push((
                (start..at)
                    .filter(|&at| !is_tag(tokens, at))
                    .find_map(|at| byte(tokens.get(at))),
                value,
            ));
            let is_decimal = has_decimal && number(tokens.get(at + 2), 10) == Some(value.into());
            start = at + 2 + usize::from(is_decimal);
            at = start + 1;
        }
    }
    rows
}

/// Rows with the value in a column that is counted from the end, as in the row for offset 1.
fn plain_rows(tokens: &Tokens) -> Vec<Row> {
    let column = |line: Range<usize>| {
        let is_row_1 = byte(tokens.get(line.start)) == Some(1);
        line.rev()
            .position(|at| byte(tokens.get(at)) == Some(0xff))
            .filter(|_| is_row_1)
    };
    let Some(from_end) = lines(tokens).find_map(column) else {
        return Vec::new();
    };
    let row = |mut line: Range<usize>| {
        let offset = byte(tokens.get(line.next()?))?;
        Some((Some(offset), byte(tokens.get(line.nth_back(from_end)?))?))
    };
    lines(tokens).filter_map(row).collect()
}

fn assemble(rows: &[Row]) -> Vec<Cell> {
    let mut cells = vec![Cell::Missing; BLOCK_LEN];
    let (mut is_disputed, mut reached) = ([false; BLOCK_LEN], 0);
    // The first row's offset may be lost in the text before the table, but it can only be 0.
    let later = rows
        .iter()
        .skip(1)
        .filter_map(|&(offset, value)| Some((usize::from(offset?), value)));
    let placed: Vec<_> = [(0, 0)]
        .into_iter()
        .chain(later)
        .filter(|&(offset, _)| offset < BLOCK_LEN)
        .collect();
    for (index, &(offset, value)) in placed.iter().enumerate() {
        let is_ahead_of_next = placed
            .get(index + 1)
            .is_some_and(|&(next, _)| (reached + 1..offset).contains(&next));
        if offset < reached || is_ahead_of_next {
            continue;
        }
        reached = offset;
        is_disputed[offset] |= ![Cell::Missing, Cell::Byte(value)].contains(&cells[offset]);
        cells[offset] = if is_disputed[offset] {
            Cell::Missing
        } else {
            Cell::Byte(value)
        };
        if offset == BLOCK_LEN - 1 {
            break;
        }
    }
    cells
}
