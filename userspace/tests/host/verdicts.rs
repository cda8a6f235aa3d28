// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The verdicts, exit statuses and JSON of `panelcheck SOURCE...`.

use crate::common::*;
use serde_json::json;
use std::fs;

const V2: &str = "b121ew03-v2";

#[test]
fn the_datasheets_edids_match_with_nothing_to_note() {
    let files = files_in(root().join("userspace/edid"));
    assert_eq!(files.len(), 6);
    for file in files {
        let ran = panelcheck(["--json".as_ref(), file.as_os_str()]);
        let report = ran.object();
        assert_eq!(
            (ran.status, &report["verdict"], &report["findings"]),
            (0, &json!("match"), &json!([]))
        );
        assert!(file
            .to_str()
            .unwrap()
            .contains(&report["panel"].as_str().unwrap()[4..]));
    }
}

#[test]
#[ignore = "needs PANELCHECK_TEST_DATA"]
fn real_units_match_and_their_siblings_are_unknown() {
    let reports: Vec<_> = files_in(outside_data("edid/field"))
        .iter()
        .map(|file| {
            let ran = panelcheck(["--json".as_ref(), file.as_os_str()]);
            json!([ran.status, ran.object()["verdict"], ran.object()["panel"]])
        })
        .collect();
    let expected = json!([
        [0, "match", "auo,b121ew03-v2"],
        [0, "match", "auo,b121ew03-v3"],
        [3, "unknown", null],
        [3, "unknown", null],
        [0, "match", "auo,b121ew04-v2"],
        [0, "match", "auo,b141ew04-v6"],
    ]);
    assert_eq!(json!(reports), expected);
}

#[test]
fn altered_edids_mismatch_and_give_both_figures() {
    for (file, code, phrases) in [
        (
            "clock-too-fast",
            "clock-out-of-range",
            ["80 MHz", "72 MHz maximum"],
        ),
        (
            "wrong-height",
            "resolution-differs",
            ["768 lines", "800 lines"],
        ),
        ("two-links", "links-differ", ["two links", "one link"]),
    ] {
        let file = data(&format!("faulty/{file}.bin"));
        let ran = panelcheck([&file]);
        assert_eq!(ran.status, 1);
        assert_mentions(
            &ran.stdout,
            &[": mismatch: B121EW03 V2", code, phrases[0], phrases[1]],
        );
        assert!(!ran.stdout.contains('\x1b'), "colour in a pipe");
    }
}

#[test]
fn the_json_has_its_promised_fields() {
    let edid = altered_edid(V2, &[(0x36, 0xea), (0x39, 128)]);
    let report = report(&edid);
    let timing = json!({"clock_khz": 68900, "hactive": 1280, "hfront_porch": 21, "hsync_len": 32, "htotal": 1408,
        "vactive": 800, "vfront_porch": 4, "vsync_len": 4, "vtotal": 816});
    for (pointer, expected) in [
        ("/schema", json!(1)),
        ("/source", json!("-")),
        ("/verdict", json!("match")),
        ("/panel", json!("auo,b121ew03-v2")),
        ("/edid/hex", json!(hex(&edid))),
        ("/edid/manufacturer", json!("AUO")),
        ("/edid/product", json!(12820)),
        ("/edid/timings", json!([timing])),
        ("/edid/spwg/links", json!(1)),
        (
            "/edid/spwg/brightness",
            json!([43, 58, 70, 80, 112, 143, 172, 226]),
        ),
        ("/findings/0/severity", json!("note")),
        ("/findings/0/code", json!("clock-differs")),
    ] {
        assert_eq!(report.pointer(pointer), Some(&expected), "{pointer}");
    }
}

#[test]
fn a_limit_includes_its_ends() {
    for (name, clock_khz, verdict) in [
        (V2, 61_990, "mismatch"),
        (V2, 62_000, "match"),
        (V2, 72_000, "match"),
        (V2, 72_010, "mismatch"),
        // 5% under the typical 71.1 MHz, and over the EDID's 71.45 MHz.
        ("b121ew04-v2", 67_540, "mismatch"),
        ("b121ew04-v2", 67_550, "match"),
        ("b121ew04-v2", 75_020, "match"),
        ("b121ew04-v2", 75_030, "mismatch"),
        ("b170pw03-v9", 120_400, "match"),
        ("b170pw03-v9", 120_410, "mismatch"),
    ] {
        assert_eq!(
            report(&altered_edid(name, &clock(clock_khz)))["verdict"],
            verdict,
            "{name} at {clock_khz}"
        );
    }
    assert_mentions(
        &piped(["-"], &altered_edid("b121ew04-v2", &clock(80_000))).stdout,
        &["our own 5% tolerance"],
    );
}

#[test]
fn each_difference_has_its_severity() {
    for (name, changes, severity, code) in [
        (
            V2,
            &[(0x42, 0x30), (0x43, 0xbe)][..],
            "error",
            "size-differs",
        ),
        (V2, &[(0x42, 0x04)], "note", "size-differs"),
        (V2, &[(0x3c, 40)], "error", "vtotal-out-of-range"),
        (
            V2,
            &[(0x39, 0x9a), (0x3a, 0x51)],
            "error",
            "frame-rate-out-of-range",
        ),
        (V2, &[(0x3e, 200)], "error", "timing-incoherent"),
        (V2, &[(0x47, 0x98)], "error", "interlaced"),
        (V2, &[(0x36, 0), (0x37, 0)], "error", "no-timing"),
        (V2, &[(0x47, 0x1e)], "note", "polarity-differs"),
        (V2, &[(0x5f, b'X')], "note", "part-number-differs"),
        (V2, &[(0x64, 9)], "note", "revision-differs"),
        (V2, &[(0x71, 9)], "note", "brightness-differs"),
        (V2, &[(0x6f, 0)], "note", "descriptors-differ"),
        (
            "b170pw03-v9",
            &[(0x49, 0x10)],
            "warning",
            "clock-out-of-range",
        ),
    ] {
        let report = report(&altered_edid(name, changes));
        assert_eq!(codes(&report, severity), [code], "{changes:x?}");
        assert_eq!(
            report["verdict"],
            if severity == "error" {
                "mismatch"
            } else {
                "match"
            }
        );
    }
}

#[test]
fn another_panel_than_the_expected_one_is_a_mismatch() {
    let status = |panel, edid: &[u8]| piped(["--panel", panel, "-"], edid).status;
    assert_eq!(status("b121ew03 v2", &datasheet_edid(V2)), 0);
    assert_eq!(status("B121EW03 V3", &datasheet_edid(V2)), 1);
    assert_eq!(status("B121EW03 V2", &altered_edid(V2, &[(0x0b, 0x99)])), 1);
}

#[test]
fn the_gravest_source_gives_the_status_and_none_stops_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let unknown = folder.path().join("unknown").to_str().unwrap().to_string();
    fs::write(&unknown, altered_edid(V2, &[(0x0b, 0x99)])).unwrap();
    let good = format!("{}/userspace/edid/{V2}.bin", root().display());
    let (bad, missing) = (data("faulty/two-links.bin"), data("missing"));
    for (sources, status) in [
        (vec![&unknown, &good], 3),
        (vec![&bad, &unknown], 1),
        (vec![&missing, &bad, &good], 2),
    ] {
        let ran = panelcheck(
            sources
                .iter()
                .map(|source| source.as_str())
                .chain(["--json"]),
        );
        assert_eq!((ran.status, ran.objects().len()), (status, sources.len()));
    }
}

#[test]
fn bad_input_gets_one_line_and_status_2() {
    for ran in [
        panelcheck([data("missing")]),
        piped(["-"], b""),
        piped(["-"], b"hello\n"),
        panelcheck(["/dev/null"]),
    ] {
        assert_eq!(
            (ran.status, ran.stdout.as_str(), ran.stderr.lines().count()),
            (2, "", 1),
            "{ran:?}"
        );
    }
    assert_eq!(panelcheck(["--no-such-flag"]).status, 2);
    assert_eq!(panelcheck([""; 0]).status, 2);
}

#[test]
fn plain_hex_is_read() {
    assert_eq!(
        report(hex(&datasheet_edid(V2)).as_bytes())["verdict"],
        "match"
    );
}

/// The kernel's `drm_mode_detailed` ends such a pulse at the total.
#[test]
fn a_sync_pulse_past_the_total_is_cut_short() {
    for edid in [
        stranger(&[(0x3f, 200)]),
        altered_edid("b121ew03-v3", &[(0x3f, 200)]),
    ] {
        let report = report(&edid);
        assert_eq!(
            [
                &report["edid"]["timings"][0]["hsync_len"],
                &report["edid"]["modes"][0]["hsync_len"]
            ],
            [200, 107]
        );
        assert!(
            codes(&report, "error").is_empty() && codes(&report, "note").contains(&"sync-clamped"),
            "{report}"
        );
        assert_mentions(
            &overlay("imx8mp-evk -", &edid).stdout,
            &["hsync-len = <107>", "hback-porch = <0>"],
        );
    }
}
