// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Readers. They return what they found, or why they could not, and print nothing.

mod bus;
mod dump;

use crate::finding::Finding;
use std::{
    fs::File,
    io::{self, Read},
    os::unix::fs::FileTypeExt,
    path::Path,
};

const MAX_FILE_BYTES: u64 = 16 << 20;

/// The bytes of the EDID in a bus, a file or `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Finding> {
    let unreadable =
        |error: io::Error| Finding::error("unreadable", error.to_string()).advise("check the path");
    let mut contents = Vec::new();
    if path == Path::new("-") {
        io::stdin()
            .take(MAX_FILE_BYTES)
            .read_to_end(&mut contents)
            .map_err(unreadable)?;
    } else if path
        .metadata()
        .map_err(unreadable)?
        .file_type()
        .is_char_device()
    {
        return bus::read(path);
    } else {
        File::open(path)
            .and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut contents))
            .map_err(unreadable)?;
    }
    Ok(dump::parse(contents))
}
