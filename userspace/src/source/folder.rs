// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The files under a folder, in the order of their names.

use std::{
    ffi::OsStr,
    fs, io,
    path::{Path, PathBuf},
};

/// A name, and whether it is a folder's.
type Entry = (Box<OsStr>, bool);

/// Holds only the names in the folders that lead to the current file.
pub struct Walk {
    /// Each folder with what is left of it, the next entry last.
    open: Vec<(PathBuf, Vec<Entry>)>,
}

impl Walk {
    pub fn new(folder: &Path) -> Self {
        Self {
            open: vec![(PathBuf::new(), vec![(folder.as_os_str().into(), true)])],
        }
    }
}

/// Hidden entries, devices and pipes are passed over, and links are followed only to files.
fn entries(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (name, kind) = (entry.file_name(), entry.file_type()?);
        let is_wanted =
            kind.is_dir() || kind.is_file() || (kind.is_symlink() && entry.path().is_file());
        if is_wanted && !name.as_encoded_bytes().starts_with(b".") {
            entries.push((name.into(), kind.is_dir()));
        }
    }
    entries.sort_unstable_by(|a, b| b.cmp(a));
    Ok(entries)
}

impl Iterator for Walk {
    /// A file, or a folder that cannot be listed and the reason.
    type Item = (PathBuf, Option<io::Error>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (folder, left) = self.open.last_mut()?;
            let Some((name, is_folder)) = left.pop() else {
                self.open.pop();
                continue;
            };
            let path = folder.join(&*name);
            match is_folder.then(|| entries(&path)).transpose() {
                Ok(Some(entries)) => self.open.push((path, entries)),
                Ok(None) => return Some((path, None)),
                Err(error) => return Some((path, Some(error))),
            }
        }
    }
}
