// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `scripts/board run` itself.

use crate::{common::assert_mentions, guest::Guest};

#[test]
#[ignore = "needs scripts/board test"]
fn passes_on_the_scripts_output_and_status() {
    let (ran, _) = Guest::new().try_run("echo one; echo two >&2; exit 7");
    assert_eq!((ran.status, ran.stdout.as_str()), (7, "one\ntwo\n"));
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_hung_guest_times_out_with_its_console() {
    let (ran, _) = Guest::new()
        .args(["--timeout", "8"])
        .try_run("while :; do :; done");
    assert_eq!(ran.status, 124);
    assert_mentions(&ran.stderr, &["Linux version", "did not finish in 8 s"]);
}
