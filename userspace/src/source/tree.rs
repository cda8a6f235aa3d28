// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A flattened device tree.

use super::file;
use crate::finding::Finding;
use flat_device_tree::{node::FdtNode, Fdt};
use std::{collections::BTreeMap, panic, path::Path};

pub const RUNNING: &str = "/sys/firmware/fdt";

const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];
const NOP: [u8; 4] = [0, 0, 0, 4];

struct Entry {
    name: String,
    parent: Option<usize>,
    properties: BTreeMap<String, Vec<u8>>,
}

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
    let blob = file::read(path)?;
    if !blob.starts_with(&MAGIC) {
        return Err(Finding::error("bad-tree", "this is not a device tree blob")
            .advise("compile source with dtc, and apply an overlay with fdtoverlay"));
    }
    parse(&blob).map_err(|why| {
        Finding::error(
            "bad-tree",
            format!("the device tree blob is damaged: {why}"),
        )
        .advise("build or copy it again")
    })
}

fn parse(blob: &[u8]) -> Result<Tree, &'static str> {
    let fdt = Fdt::new(blob).map_err(|_| "it is shorter than its header says")?;
    let field =
        |index: usize| Some(u32::from_be_bytes(*blob.get(4 * index..)?.first_chunk()?) as usize);
    let block = |offset, size| blob.get(field(offset)?..)?.get(..field(size)?);
    let (Some(structure), Some(_strings)) = (block(2, 9), block(3, 8)) else {
        return Err("its header points outside it");
    };
    // The reader panics at some damage, and at other damage stops and says nothing.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let entries = panic::catch_unwind(|| {
        // This walk has a limit on depth, which the one by children has not.
        let (count, mut entries) = (fdt.all_nodes().count(), Vec::new());
        add_node(fdt.all_nodes().next()?, None, &mut entries, count)?;
        Some(entries)
    });
    panic::set_hook(hook);
    let entries = entries
        .ok()
        .flatten()
        .filter(|entries| fills(structure, entries));
    entries.map(Tree).ok_or("its nodes break off")
}

fn add_node(
    node: FdtNode,
    parent: Option<usize>,
    entries: &mut Vec<Entry>,
    most: usize,
) -> Option<()> {
    let index = Some(entries.len()).filter(|&index| index < most)?;
    let properties = node
        .properties()
        .map(|property| (property.name.into(), property.value.into()))
        .collect();
    entries.push(Entry {
        name: parent.map_or("", |_| node.name).into(),
        parent,
        properties,
    });
    node.children()
        .try_for_each(|child| add_node(child, Some(index), entries, most))
}

/// Whether the nodes that were read add up to the whole block, give or take its NOP words.
fn fills(structure: &[u8], entries: &[Entry]) -> bool {
    let count_nops = |bytes: &[u8]| bytes.chunks(4).filter(|word| *word == NOP).count();
    let values = || entries.iter().flat_map(|entry| entry.properties.values());
    let node_words: usize = entries
        .iter()
        .map(|entry| 2 + (entry.name.len() + 1).div_ceil(4))
        .sum();
    let words = 1
        + node_words
        + values()
            .map(|value| 3 + value.len().div_ceil(4))
            .sum::<usize>();
    let lookalikes: usize = values()
        .map(|value| count_nops(value) + usize::from(value.len() == 4))
        .sum();
    (words..=words + count_nops(structure).saturating_sub(lookalikes))
        .contains(&(structure.len() / 4))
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

    fn bytes(self, property: &str) -> &'a [u8] {
        self.entry()
            .properties
            .get(property)
            .map_or(&[], Vec::as_slice)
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
        self.lineage().find(|node| {
            node.strings("status")
                .any(|status| !status.starts_with("ok"))
        })
    }
}
