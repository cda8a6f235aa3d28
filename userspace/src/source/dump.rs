// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Raw files, plain hex and edid-decode's dumps.

pub fn parse(contents: Vec<u8>) -> Vec<u8> {
    let Ok(text) = std::str::from_utf8(&contents) else {
        return contents;
    };
    let hex_line = |line: &str| {
        let digits: Option<Vec<_>> = line
            .split_whitespace()
            .flat_map(str::chars)
            .map(|c| c.to_digit(16))
            .collect();
        digits.filter(|digits| !digits.is_empty())
    };
    let digits: Vec<_> = text.lines().filter_map(hex_line).flatten().collect();
    if digits.is_empty() {
        return contents;
    }
    digits
        .chunks_exact(2)
        .map(|pair| (pair[0] << 4 | pair[1]) as u8)
        .collect()
}
