// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Words and numbers, what lies between them, and the ways to write bytes with them.

use super::Cell;

/// The most tokens between two rows: an ASCII column, and the next line's log prefix.
pub const MAX_GAP: usize = 32;

/// The runs of letters and digits in a text. An index past the end gives empty ones.
pub struct Tokens<'a> {
    text: &'a [u8],
    spans: Vec<(u32, u32)>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let (mut spans, mut start) = (Vec::with_capacity(text.len() / 4), None);
        for (at, byte) in (0..).zip(text) {
            match (start, byte.is_ascii_alphanumeric()) {
                (None, true) => start = Some(at),
                (Some(from), false) => {
                    spans.push((from, at));
                    start = None;
                }
                _ => {}
            }
        }
        spans.extend(start.map(|from| (from, text.len() as u32)));
        Self { text, spans }
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    fn span(&self, index: usize) -> (usize, usize) {
        self.spans
            .get(index)
            .map_or((self.text.len(), self.text.len()), |&(from, to)| {
                (from as usize, to as usize)
            })
    }

    pub fn get(&self, index: usize) -> &'a [u8] {
        let (from, to) = self.span(index);
        &self.text[from..to]
    }

    /// What stands between a token and the one before it.
    pub fn before(&self, index: usize) -> &'a [u8] {
        let from = index
            .checked_sub(1)
            .map_or(0, |previous| self.span(previous).1);
        &self.text[from..self.span(index).0]
    }

    /// The punctuation before a token, without white space and the marks of quoted mail.
    pub fn marks_before(&self, index: usize) -> impl Iterator<Item = u8> + 'a {
        self.before(index)
            .iter()
            .copied()
            .filter(|&byte| byte.is_ascii_punctuation() && byte != b'>')
    }

    pub fn starts_line(&self, index: usize) -> bool {
        index == 0
            || index >= self.len()
            || self
                .before(index)
                .iter()
                .any(|byte| matches!(byte, b'\n' | b'\r'))
    }
}

pub fn number(digits: &[u8], radix: u32) -> Option<u32> {
    let append = |value: u32, &digit: &u8| {
        value
            .checked_mul(radix)?
            .checked_add(char::from(digit).to_digit(radix)?)
    };
    digits
        .iter()
        .try_fold(0, append)
        .filter(|_| !digits.is_empty())
}

/// The digits of `0x1f`, `\x1f` or `1Fh`, or `None` if nothing marks the token as hex.
pub fn marked_hex(token: &[u8]) -> Option<&[u8]> {
    match token {
        [b'x' | b'X', b'x' | b'X', ..] => None,
        [b'0', b'x' | b'X', digits @ ..]
        | [b'x' | b'X', digits @ ..]
        | [digits @ .., b'h' | b'H'] => Some(digits),
        _ => None,
    }
}

/// The token without any mark of being hex.
pub fn digits(token: &[u8]) -> &[u8] {
    marked_hex(token).unwrap_or(token)
}

/// How a token stands for bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `0x0` to `0xff`.
    MarkedByte,
    /// `0` to `FF`, as Arduino prints them.
    UnpaddedByte,
    /// So many bytes in their order.
    Hex(usize),
    /// A word of so many bytes, the low one first.
    LittleEndian(usize),
    /// A word read at every address, of which the low byte is new.
    OverlappingWord,
    OctalByte,
    OctalWord,
    Decimal,
}

impl Notation {
    /// The notations that a token may be in, the likeliest first.
    pub fn candidates(token: &[u8]) -> &'static [Self] {
        use Notation::*;
        match (marked_hex(token).is_some(), digits(token).len()) {
            (true, 1 | 2) => &[MarkedByte],
            (_, 1) => &[Decimal, UnpaddedByte],
            (_, 2) => &[Hex(1)],
            (_, 3) => &[OctalByte],
            (_, 4) => &[Hex(2), LittleEndian(2), OverlappingWord],
            (_, 6) => &[OctalWord],
            (_, 8) => &[Hex(4), LittleEndian(4)],
            (_, 16) => &[Hex(8)],
            (_, 32) => &[Hex(16)],
            _ => &[],
        }
    }

    pub fn bytes_per_token(self) -> usize {
        match self {
            Self::Hex(bytes) | Self::LittleEndian(bytes) => bytes,
            Self::OctalWord => 2,
            _ => 1,
        }
    }

    fn radix(self) -> u32 {
        match self {
            Self::OctalByte | Self::OctalWord => 8,
            Self::Decimal => 10,
            _ => 16,
        }
    }

    /// Whether a token is written in this notation.
    pub fn accepts(self, token: &[u8]) -> bool {
        let (digits, bytes) = (digits(token), self.bytes_per_token());
        let is_hex = || digits.iter().all(u8::is_ascii_hexdigit) || is_failed_read(digits);
        let fits = || number(token, self.radix()).is_some_and(|value| value >> (8 * bytes) == 0);
        match self {
            Self::MarkedByte => {
                digits.len() < token.len() && matches!(digits.len(), 1 | 2) && is_hex()
            }
            Self::Hex(_) | Self::LittleEndian(_) => digits.len() == 2 * bytes && is_hex(),
            Self::UnpaddedByte => token.len() <= 2 && fits(),
            Self::OverlappingWord => digits.len() == 4 && is_hex(),
            Self::OctalByte | Self::OctalWord => token.len() == 3 * bytes && fits(),
            Self::Decimal => token.len() <= 3 && fits(),
        }
    }

    /// Appends the bytes of a token that it accepts.
    pub fn append(self, token: &[u8], cells: &mut Vec<Cell>) {
        let (digits, bytes) = (digits(token), self.bytes_per_token());
        if is_failed_read(digits) {
            cells.extend(std::iter::repeat_n(Cell::Failed, bytes));
        } else if let Self::Hex(_) = self {
            cells.extend(hex_pairs(digits).map(Cell::Byte));
        } else if let Some(value) = number(digits, self.radix()) {
            cells.extend(value.to_le_bytes().into_iter().take(bytes).map(Cell::Byte));
        }
    }
}

fn is_failed_read(digits: &[u8]) -> bool {
    digits.iter().all(|digit| digit.eq_ignore_ascii_case(&b'x'))
}

pub fn hex_pairs(digits: &[u8]) -> impl Iterator<Item = u8> + '_ {
    digits
        .chunks_exact(2)
        .map_while(|pair| Some(number(pair, 16)? as u8))
}
