// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The flattened form of a device tree (Devicetree Specification 0.4, chapter 5).

use super::branch::{Branch, Property};
use std::ffi::CStr;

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
pub const MAX_DEPTH: usize = 64;
/// Nodes and properties. The kernel's largest trees have a tenth of this.
const MAX_ITEMS: usize = 200_000;
/// Far more than the specification's 31. It bounds what a damaged blob can make us copy.
const MAX_NAME_BYTES: usize = 256;

/// Fails with what is wrong with the blob.
pub fn parse(blob: &[u8]) -> Result<Branch, &'static str> {
    let field = |at: usize| take_word(&mut blob.get(at..)?);
    let whole = field(TOTAL_SIZE_AT)
        .and_then(|size| blob.get(..size))
        .ok_or("it is shorter than its header says")?;
    let block = |at| whole.get(field(at)?..);
    let (structure, strings) = block(STRUCTURE_OFFSET_AT)
        .zip(block(STRINGS_OFFSET_AT))
        .ok_or("its header points outside it")?;
    nodes(structure, strings).unwrap_or(Err("its nodes break off"))
}

fn nodes(mut rest: &[u8], strings: &[u8]) -> Option<Result<Branch, &'static str>> {
    let (mut open, mut root, mut items) = (Vec::<Branch>::new(), None, 0);
    loop {
        let token = take_word(&mut rest)?;
        items += usize::from(matches!(token, BEGIN_NODE | PROPERTY));
        match token {
            _ if items > MAX_ITEMS => {
                return Some(Err("it has far more nodes and properties than any board"))
            }
            BEGIN_NODE if open.len() == MAX_DEPTH => {
                return Some(Err("its nodes are nested more than 64 deep"))
            }
            BEGIN_NODE if root.is_none() => {
                let name = name_at(rest)?;
                take_padded(&mut rest, name.len() + 1)?;
                open.push(Branch::new(name));
            }
            PROPERTY => {
                let (length, name_offset) = (take_word(&mut rest)?, take_word(&mut rest)?);
                open.last_mut()?.properties.push(Property {
                    name: name_at(strings.get(name_offset..)?)?.into(),
                    value: take_padded(&mut rest, length)?.into(),
                    ..Property::default()
                });
            }
            END_NODE => {
                let ended = open.pop()?;
                match open.last_mut() {
                    Some(parent) => parent.children.push(ended),
                    None => root = Some(ended),
                }
            }
            NOP => {}
            END => return root.map(Ok),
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
