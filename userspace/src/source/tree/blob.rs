// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The flattened form of a device tree (Devicetree Specification 0.4, chapter 5).

use super::Entry;
use std::{collections::BTreeMap, ffi::CStr};

pub const MAGIC: [u8; 4] = [0xd0, 0x0d, 0xfe, 0xed];

/// Where the header has these fields.
const TOTAL_SIZE_AT: usize = 4;
const STRUCTURE_OFFSET_AT: usize = 8;
const STRINGS_OFFSET_AT: usize = 12;

const BEGIN_NODE: usize = 1;
const END_NODE: usize = 2;
const PROPERTY: usize = 3;
const NOP: usize = 4;
const END: usize = 9;

/// As deep as the kernel reads.
const MAX_DEPTH: usize = 64;
/// Far more than the specification's 31. It bounds what a damaged blob can make us copy.
const MAX_NAME_BYTES: usize = 256;

/// Fails with what is wrong with the blob.
pub fn parse(blob: &[u8]) -> Result<Vec<Entry>, &'static str> {
    let field = |at: usize| take_word(&mut blob.get(at..)?);
    let whole = field(TOTAL_SIZE_AT)
        .and_then(|size| blob.get(..size))
        .ok_or("it is shorter than its header says")?;
    let block = |at| whole.get(field(at)?..);
    let (structure, strings) = block(STRUCTURE_OFFSET_AT)
        .zip(block(STRINGS_OFFSET_AT))
        .ok_or("its header points outside it")?;
    nodes(structure, strings).ok_or("its nodes break off")
}

fn nodes(mut rest: &[u8], strings: &[u8]) -> Option<Vec<Entry>> {
    let (mut entries, mut open) = (Vec::<Entry>::new(), Vec::new());
    loop {
        let is_after_root = open.is_empty() && !entries.is_empty();
        match take_word(&mut rest)? {
            BEGIN_NODE if !is_after_root && open.len() < MAX_DEPTH => {
                let name = name_at(rest)?;
                take_padded(&mut rest, name.len() + 1)?;
                let parent = open.last().copied();
                open.push(entries.len());
                entries.push(Entry {
                    name: name.into(),
                    parent,
                    properties: BTreeMap::new(),
                });
            }
            PROPERTY => {
                let (length, name_offset) = (take_word(&mut rest)?, take_word(&mut rest)?);
                let name = name_at(strings.get(name_offset..)?)?;
                let value = take_padded(&mut rest, length)?;
                let node = entries.get_mut(*open.last()?)?;
                node.properties.insert(name.into(), value.into());
            }
            END_NODE => {
                open.pop()?;
            }
            NOP => {}
            END if is_after_root => return Some(entries),
            _ => return None,
        }
    }
}

fn take_word(rest: &mut &[u8]) -> Option<usize> {
    let word = take_padded(rest, 4)?.try_into().ok()?;
    u32::from_be_bytes(word).try_into().ok()
}

/// Takes `length` bytes, and the padding up to the next word.
fn take_padded<'a>(rest: &mut &'a [u8], length: usize) -> Option<&'a [u8]> {
    let (padded, after) = rest.split_at_checked(length.checked_next_multiple_of(4)?)?;
    *rest = after;
    padded.get(..length)
}

fn name_at(bytes: &[u8]) -> Option<&str> {
    let name = CStr::from_bytes_until_nul(&bytes[..bytes.len().min(MAX_NAME_BYTES)]).ok()?;
    name.to_str().ok()
}
