// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Device trees: their nodes, and each form that those take.

pub mod apply;
mod blob;
pub mod branch;
mod node;
pub mod print;

pub use node::{disables, Node, Tree};

use super::file;
use crate::finding::Finding;
use branch::Branch;
use std::path::Path;

pub const RUNNING: &str = "/sys/firmware/fdt";

pub fn read(path: &Path) -> Result<Branch, Finding> {
    if path == Path::new(RUNNING) && !path.exists() {
        return Err(
            Finding::error("no-tree", "this system did not boot with a device tree")
                .advise("name a .dtb file"),
        );
    }
    parse(&file::read(path)?)
}

pub fn parse(bytes: &[u8]) -> Result<Branch, Finding> {
    if !bytes.starts_with(&blob::MAGIC) {
        return Err(Finding::error("bad-tree", "this is not a device tree blob")
            .advise("compile source with dtc -@ first"));
    }
    blob::parse(bytes).map_err(|why| {
        Finding::error(
            "bad-tree",
            format!("the device tree blob is damaged: {why}"),
        )
        .advise("build or copy it again")
    })
}
