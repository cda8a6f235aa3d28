// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A folder as a source.

use crate::common::*;
use std::{fs, os::unix::fs::symlink};

#[test]
fn a_folder_is_walked_in_order_and_summed_up() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    fs::create_dir(root.join("b")).unwrap();
    let good = datasheet_edid("b121ew03-v2");
    for (name, contents) in [
        ("c", &good[..]),
        ("b/2", b"junk"),
        ("b/1", &good),
        ("a", &[0xff; 128]),
        (".hidden", b""),
    ] {
        fs::write(root.join(name), contents).unwrap();
    }
    symlink(root, root.join("loop")).unwrap();
    nix::unistd::mkfifo(&root.join("pipe"), nix::sys::stat::Mode::S_IRWXU).unwrap();

    let sources: Vec<_> = panelcheck(["--json".as_ref(), root.as_os_str()])
        .objects()
        .iter()
        .map(|report| report["source"].clone())
        .collect();
    assert_eq!(
        sources,
        ["a", "b/1", "b/2", "c"].map(|name| root.join(name).display().to_string())
    );
    let ran = panelcheck([root]);
    assert_eq!(
        (
            ran.status,
            ran.stdout.lines().count(),
            ran.stderr.lines().count()
        ),
        (2, 4, 1)
    );
    assert!(
        ran.stdout
            .ends_with("4 checked: 2 match, 1 corrupt, 1 error\n"),
        "{ran:?}"
    );
}

#[test]
fn an_empty_folder_is_an_error_that_stops_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let ran = panelcheck([
        "--json",
        folder.path().to_str().unwrap(),
        &data("forms/xxd.txt"),
    ]);
    let verdicts: Vec<_> = ran
        .objects()
        .iter()
        .map(|report| report["verdict"].clone())
        .collect();
    assert_eq!(
        (ran.status, verdicts),
        (2, vec!["error".into(), "match".into()])
    );
}
