// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Small files and folders of the running kernel, any of which may be absent.

use super::tree::disables;
use panel_model::{panel::Panel, table};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// The entries of a folder in order, or none if it cannot be listed.
pub fn children(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    paths
}

/// A file's text, trimmed, or nothing if it cannot be read.
pub fn text(file: impl AsRef<Path>) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap_or_default())
        .trim()
        .into()
}

pub fn last_name(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()
}

/// The name of what a link points to, such as a device's driver.
pub fn link_name(link: impl AsRef<Path>) -> Option<String> {
    Some(last_name(&link.as_ref().read_link().ok()?)?.into())
}

pub fn kernel_command_line() -> String {
    text("/proc/cmdline")
}

/// The table panel that the running device tree names.
pub fn named_panel() -> Option<&'static Panel> {
    let named = |node: &PathBuf| {
        text(node.join("compatible"))
            .split('\0')
            .find_map(table::named)
    };
    panel_nodes().iter().find_map(named)
}

/// The enabled nodes of the running device tree that describe a panel or its LVDS channel.
pub fn panel_nodes() -> Vec<PathBuf> {
    let (mut left, mut found) = (
        vec![PathBuf::from("/sys/firmware/devicetree/base")],
        Vec::new(),
    );
    while let Some(node) = left.pop() {
        if disables(&text(node.join("status"))) {
            continue;
        }
        left.extend(children(&node).into_iter().filter(|path| path.is_dir()));
        let is_panel = last_name(&node)
            .is_some_and(|name| name.contains("panel") || name.contains("lvds"))
            || text(node.join("compatible"))
                .split('\0')
                .any(|name| name.contains("panel") || table::named(name).is_some());
        found.extend(is_panel.then_some(node));
    }
    found
}
