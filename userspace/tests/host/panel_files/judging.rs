// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A panel file in place of a panel's name.

use super::*;
use crate::sequence::stories;

#[test]
fn the_overlays_delays_allow_for_the_ramps_and_fill_in_what_is_missing() {
    assert_eq!(delays_ms(&xga()), [40, 300, 110, 20, 700]);
    assert_eq!(
        delays_ms(&format!("{}vdd-fall = {{ max = 10 }}", xga()))[4],
        710
    );
    assert_eq!(delays_ms(&xga_with("min = 30, max = 90", "max = 8"))[0], 10);
    let silent = xga().split("[power-ms]").next().unwrap().to_string();
    assert_eq!(delays_ms(&silent), [10, 250, 250, 0, 1010]);
    assert_mentions(
        &overlay("imx6ul-evk -", silent.as_bytes()).stderr,
        &["careful guess"],
    );
}

#[test]
fn a_capture_is_judged_by_the_files_limits() {
    let sequence = |text: &str, more: &[&str]| {
        let words = [
            &[
                "sequence",
                "-",
                "--vdd",
                "vdd",
                "--lvds",
                "lvds",
                "--backlight",
                "bl",
            ],
            more,
        ]
        .concat();
        with_panel(text, &words, stories::vcd(&stories::sound()).as_bytes()).object()
    };
    // The capture has 20 ms of T2, 230 of T5, 220 of T6, 30 of T3 and 600 of T4.
    assert_eq!(
        codes(&sequence(&xga(), &[]), "error"),
        ["t2-out-of-range", "t5-out-of-range", "t4-out-of-range"]
    );
    let silent = xga_with("Example XGA", "<b> & co")
        .split("[power-ms]")
        .next()
        .unwrap()
        .to_string();
    let diagram = NamedTempFile::new().unwrap();
    let report = sequence(&silent, &["--svg", diagram.path().to_str().unwrap()]);
    assert_eq!(
        (&report["verdict"], codes(&report, "note")),
        (&json!("unknown"), vec!["no-limit"])
    );
    assert_mentions(
        &fs::read_to_string(diagram).unwrap(),
        &["&lt;b&gt; &amp; co"],
    );
}

#[test]
fn an_edid_is_judged_by_the_files_limits_and_its_id() {
    let edid = stranger(&[]);
    assert_mentions(
        &report(&edid)["findings"].to_string(),
        &["panelcheck describe"],
    );
    let text = piped(["describe", "-"], &edid).stdout;
    for guess in [
        "links",
        "data-mapping",
        "clock-mhz",
        "signal-to-light",
        "vdd-off",
    ] {
        let line = text.lines().find(|line| line.starts_with(guess)).unwrap();
        assert_mentions(line, &["# a guess"]);
    }
    let errors = |text: &str, edid: &[u8]| {
        codes(&with_panel(text, &["-"], edid).object(), "error").join(" ")
    };
    assert_eq!(with_panel(&text, &["-"], &edid).status, 0);
    assert_eq!(
        errors(&text, &stranger(&clock(80_000))),
        "clock-out-of-range"
    );
    assert_eq!(errors(&text, &datasheet_edid("b121ew03-v3")), "wrong-panel");
    assert_mentions(
        &errors(&xga(), &datasheet_edid("b121ew03-v3")),
        &["resolution-differs"],
    );
}

#[test]
fn a_table_panels_edid_cannot_overrule_its_file() {
    let source = |id| {
        overlay(
            "imx6ul-evk -",
            format!("edid-id = \"{id}\"\n{}", xga()).as_bytes(),
        )
        .stdout
    };
    assert_eq!(
        ["AUO 0x3214", "AUO 0x9914"].map(|id| source(id).contains("ddc-i2c-bus")),
        [false, true]
    );
}
