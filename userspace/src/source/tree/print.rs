// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Nodes as source. It holds numbers and no macros, so plain `dtc -@` compiles it.

use super::branch::{Branch, Cell, Fragment, Item, Property, Row};

/// An overlay's fragments, in the short form that names each target.
pub fn fragments(fragments: &[Fragment]) -> String {
    let printed = fragments
        .iter()
        .map(|Fragment { target, body }| match target.starts_with('/') {
            true => node(&format!("&{{{target}}}"), body, 0),
            false => node(&format!("&{target}"), body, 0),
        });
    printed.collect::<Vec<_>>().join("\n")
}

pub fn root(root: &Branch) -> String {
    node("/", root, 0)
}

fn node(head: &str, branch: &Branch, depth: usize) -> String {
    let indent = "\t".repeat(depth);
    let properties: String = branch
        .properties
        .iter()
        .map(|one| property(one, depth + 1))
        .collect();
    let children = branch.children.iter().map(|child| {
        let label = child.label.as_ref().map(|label| format!("{label}: "));
        comment(&child.comment, depth + 1)
            + &node(&(label.unwrap_or_default() + &child.name), child, depth + 1)
    });
    let parts: Vec<_> = [properties]
        .into_iter()
        .chain(children)
        .filter(|part| !part.is_empty())
        .collect();
    format!("{indent}{head} {{\n{}{indent}}};\n", parts.join("\n"))
}

fn comment(text: &Option<String>, depth: usize) -> String {
    let line = |text| format!("{}/* {text} */\n", "\t".repeat(depth));
    text.as_ref().map(line).unwrap_or_default()
}

fn property(property: &Property, depth: usize) -> String {
    let indent = "\t".repeat(depth);
    let value = match &property.rows[..] {
        [] => String::new(),
        [only] if only.comment.is_none() => format!(" = {}", row(only)),
        rows => {
            let lines: Vec<_> = rows
                .iter()
                .map(|one| format!("\n{indent}\t{}", row(one)))
                .collect();
            format!(" ={}", lines.join(","))
        }
    };
    format!(
        "{}{indent}{}{value};\n",
        comment(&property.comment, depth),
        property.name
    )
}

fn row(row: &Row) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Decimal(number) => number.to_string(),
        Cell::Hex(number, digits) => format!("0x{number:0digits$x}"),
        Cell::Reference(label) => format!("&{label}"),
    };
    let item = |item: &Item| match item {
        Item::Text(text) => format!("\"{}\"", text.as_bytes().escape_ascii()),
        Item::Cells(cells) => format!("<{}>", cells.iter().map(cell).collect::<Vec<_>>().join(" ")),
    };
    let remark = row.comment.as_ref().map(|text| format!(" /* {text} */"));
    row.items.iter().map(item).collect::<Vec<_>>().join(", ") + &remark.unwrap_or_default()
}
