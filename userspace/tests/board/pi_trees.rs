// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The Raspberry Pi's own trees and overlays.

use crate::{common::*, dt::*};
use serde_json::Value;

fn on(tree: &[u8], overlay: &str) -> Value {
    with_blobs(&["tree", "--json"], &[tree, &compile(overlay, true)]).object()
}

/// vc4 divides 2 GHz up to the Pi 3, and 3 GHz on the Pi 4. A Pi 5's PLL follows the mode.
#[test]
#[ignore = "needs scripts/board test and PANELCHECK_TEST_DATA"]
fn each_pi_has_its_own_clock() {
    let overlay = generated("rpi4-dsi b121ew03-v3").replace("<71428000>", "<66000000>");
    for (tree, real_khz) in [
        ("bcm2710-rpi-cm3", 66_666),
        ("bcm2711-rpi-cm4", 71_428),
        ("bcm2712-rpi-5-b", 66_000),
    ] {
        assert_eq!(
            on(&pi_with_kms(tree), &overlay)["real_clock_khz"],
            real_khz,
            "{tree}"
        );
    }
}

#[test]
#[ignore = "needs scripts/board test and PANELCHECK_TEST_DATA"]
fn the_display_needs_kms_and_the_lanes_that_the_board_wires() {
    let (overlay, bare) = (
        generated("rpi4-dsi b121ew03-v3"),
        of_the_pi("bcm2711-rpi-cm4.dtb"),
    );
    for (tree, code, phrase) in [
        (
            apply(&bare, &of_the_pi("vc4-fkms-v3d-pi4.dtbo")),
            "kms-not-enabled",
            "vc4-fkms-v3d",
        ),
        (bare, "kms-not-enabled", "vc4-kms-v3d"),
        (
            of_the_pi("bcm2712-rpi-5-b.dtb"),
            "kms-not-enabled",
            "vc4-kms-v3d",
        ),
        (pi_with_kms("bcm2711-rpi-4-b"), "too-few-lanes", "wires 2"),
        (
            pi_with_kms("bcm2710-rpi-3-b-plus"),
            "too-few-lanes",
            "wires 2",
        ),
    ] {
        let report = on(&tree, &overlay);
        assert_eq!(codes(&report, "error").first(), Some(&code), "{report}");
        assert_mentions(&report.to_string(), &[phrase]);
    }
    assert_eq!(
        on(&pi_with_kms("bcm2711-rpi-cm4"), &overlay)["verdict"],
        "match"
    );
}

#[test]
#[ignore = "needs scripts/board test and PANELCHECK_TEST_DATA"]
fn the_pis_own_overlays_apply_as_with_fdtoverlay() {
    let parts = [
        "bcm2712-rpi-5-b.dtb",
        "vc4-kms-v3d-pi5.dtbo",
        "pivision.dtbo",
    ]
    .map(of_the_pi);
    let ours = with_blobs(&["tree", "--print"], &parts.each_ref().map(Vec::as_slice));
    let theirs = apply(&apply(&parts[0], &parts[1]), &parts[2]);
    assert!(sorted_source(&compile(&ours.stdout, true)) == sorted_source(&theirs));
}
