// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A device tree, and the ways to walk it.

mod blob;

use super::file;
use crate::finding::Finding;
use std::{collections::BTreeMap, path::Path};

pub const RUNNING: &str = "/sys/firmware/fdt";

struct Entry {
    name: String,
    parent: Option<usize>,
    properties: BTreeMap<String, Vec<u8>>,
}

/// The nodes, each before its children.
pub struct Tree(Vec<Entry>);

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

pub fn read(path: &Path) -> Result<Tree, Finding> {
    if path == Path::new(RUNNING) && !path.exists() {
        return Err(
            Finding::error("no-tree", "this system did not boot with a device tree")
                .advise("name a .dtb file"),
        );
    }
    parse(&file::read(path)?)
}

pub fn parse(bytes: &[u8]) -> Result<Tree, Finding> {
    if !bytes.starts_with(&blob::MAGIC) {
        return Err(Finding::error("bad-tree", "this is not a device tree blob")
            .advise("compile source with dtc, and apply an overlay with fdtoverlay"));
    }
    blob::parse(bytes).map(Tree).map_err(|why| {
        Finding::error(
            "bad-tree",
            format!("the device tree blob is damaged: {why}"),
        )
        .advise("build or copy it again")
    })
}

/// Whether a node's `status`, which is empty if it has none, keeps it from being probed.
pub fn disables(status: &str) -> bool {
    !status.is_empty() && !status.starts_with("ok")
}

impl Tree {
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.0.len()).map(|index| Node { tree: self, index })
    }

    pub fn by_phandle(&self, phandle: u32) -> Option<Node<'_>> {
        self.nodes()
            .find(|node| node.cell("phandle") == Some(phandle))
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.0[self.index]
    }

    pub fn tree(self) -> &'a Tree {
        self.tree
    }

    /// Without its unit address.
    pub fn name(self) -> &'a str {
        self.entry().name.split('@').next().unwrap_or_default()
    }

    pub fn path(self) -> String {
        let names: Vec<_> = self
            .lineage()
            .map(|node| node.entry().name.as_str())
            .filter(|name| !name.is_empty())
            .collect();
        names
            .iter()
            .rev()
            .fold(String::new(), |path, name| path + "/" + name)
    }

    /// Itself, its parent, and so on.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| {
            Some(Self {
                index: node.entry().parent?,
                ..*node
            })
        })
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.tree
            .nodes()
            .skip(self.index + 1)
            .take_while(move |node| node.entry().parent >= Some(self.index))
            .filter(move |node| node.entry().parent == Some(self.index))
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    pub fn property_names(self) -> impl Iterator<Item = &'a str> {
        self.entry().properties.keys().map(String::as_str)
    }

    pub fn has(self, property: &str) -> bool {
        self.entry().properties.contains_key(property)
    }

    pub fn property(self, name: &str) -> Option<&'a [u8]> {
        self.entry().properties.get(name).map(Vec::as_slice)
    }

    fn bytes(self, property: &str) -> &'a [u8] {
        self.property(property).unwrap_or_default()
    }

    pub fn cells(self, property: &str) -> Vec<u32> {
        self.bytes(property)
            .chunks_exact(4)
            .filter_map(|word| Some(u32::from_be_bytes(*word.first_chunk()?)))
            .collect()
    }

    pub fn cell(self, property: &str) -> Option<u32> {
        self.bytes(property)
            .first_chunk()
            .copied()
            .map(u32::from_be_bytes)
    }

    pub fn strings(self, property: &str) -> impl Iterator<Item = &'a str> {
        self.bytes(property)
            .split(|&byte| byte == 0)
            .filter_map(|text| std::str::from_utf8(text).ok())
            .filter(|text| !text.is_empty())
    }

    pub fn is_compatible(self, wanted: &str) -> bool {
        self.strings("compatible").any(|name| name == wanted)
    }

    /// The node that a property's first cell points to.
    pub fn follow(self, property: &str) -> Option<Self> {
        self.tree.by_phandle(self.cell(property)?)
    }

    /// Itself or the ancestor that keeps it from being probed.
    pub fn disabled_by(self) -> Option<Self> {
        self.lineage()
            .find(|node| node.strings("status").any(disables))
    }
}
