// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Any blob, through the tree's reader and its checks. Seed it with a board's tree.

#![no_main]

libfuzzer_sys::fuzz_target!(|blob: &[u8]| {
    panelcheck::__fuzz_tree(blob);
});
