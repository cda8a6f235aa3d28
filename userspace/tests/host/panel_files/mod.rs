// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Panel files, and what their tests share.

mod describing;
mod judging;
mod reading;

use crate::common::*;
use serde_json::{json, Value};
use std::fs;
use tempfile::NamedTempFile;

fn xga() -> String {
    fs::read_to_string(data("panels/xga.toml")).unwrap()
}

/// The XGA panel with some of its text replaced.
fn xga_with(old: &str, new: &str) -> String {
    assert!(xga().contains(old), "{old}");
    xga().replacen(old, new, 1)
}

#[track_caller]
fn shown(text: impl AsRef<[u8]>) -> Value {
    piped(["show", "--json", "-"], text.as_ref()).object()
}

fn saved(text: &str) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    file
}

fn with_panel(text: &str, words: &[&str], input: &[u8]) -> Ran {
    let file = saved(text);
    piped(
        [words, &["--json", "--panel", file.path().to_str().unwrap()]].concat(),
        input,
    )
}

fn delays_ms(text: &str) -> [u32; 5] {
    let source = overlay("imx8mp-evk -", text.as_bytes()).stdout;
    [
        "power-on",
        "backlight-on",
        "backlight-off",
        "power-off",
        "power-cycle",
    ]
    .map(|name| {
        let (_, rest) = source
            .split_once(&format!("\t{name}-delay-ms = <"))
            .expect(&source);
        rest.split('>').next().unwrap().parse().unwrap()
    })
}

fn limit(min: impl Into<Value>, typ: impl Into<Value>, max: impl Into<Value>) -> Value {
    json!({"min": min.into(), "typ": typ.into(), "max": max.into()})
}
