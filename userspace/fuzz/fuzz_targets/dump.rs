// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Any file, through the dump reader and the checks.

#![no_main]

libfuzzer_sys::fuzz_target!(|contents: &[u8]| {
    panelcheck::__fuzz(contents);
});
