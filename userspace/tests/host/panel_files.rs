// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Panel files: reading them, writing them, and giving them in place of a panel's name.

use crate::{common::*, sequence::stories};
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

/// Never change that file, or what is expected of it.
#[test]
fn a_version_1_file_opens_whole() {
    let text = fs::read_to_string(data("panels/version-1.toml")).unwrap();
    let panel = shown(&text);
    for (field, expected) in [
        ("name", json!("Example 17")),
        ("manufacturer", json!("AUO")),
        ("product", json!(0x3987)),
        ("links", json!(2)),
        ("data_mapping", json!("jeida-18")),
        ("width_mm", json!(367)),
        ("height_mm", json!(230)),
        ("porches_chosen", json!(false)),
        (
            "mode",
            json!({"clock_khz": 96_300, "hactive": 1440, "hfront_porch": 64, "hsync_len": 32, "htotal": 1760,
            "vactive": 900, "vfront_porch": 3, "vsync_len": 3, "vtotal": 912}),
        ),
        (
            "limits",
            json!({"clock_khz": limit(80_000, 96_300, 120_400), "htotal": limit(1520, 1760, 2048),
            "vtotal": limit(904, (), 2048), "frame_rate_hz": limit(49.5, 60, 75)}),
        ),
        (
            "power_us",
            json!({"T1": limit(500, (), 10_000), "T2": limit(5000, (), 50_000), "T5": limit(210_000, (), ()),
            "T6": limit(220_000, (), ()), "T3": limit(2500, (), 50_000), "T7": limit((), (), 10_000), "T4": limit(400_000, (), ())}),
        ),
    ] {
        assert_eq!(panel[field], expected, "{field}");
    }
    assert_mentions(
        &overlay("imx8mp-evk -", text.as_bytes()).stdout,
        &[
            "hsync-active = <0>",
            "vsync-active = <1>",
            "spwg-backlight",
            "power-off-delay-ms = <3>",
        ],
    );
}

#[test]
fn it_reads_alike_however_an_editor_saved_it() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let crlf = xga().replace('\n', "\r\n");
    for form in [
        format!("\u{feff}{crlf}").into_bytes(),
        utf16(&crlf, u16::to_le_bytes),
        utf16(&xga(), u16::to_be_bytes),
        xga().replace('\n', "\r").into(),
        xga().replace(' ', "\u{a0}").into(),
        [b"# 10 \xb5s in Latin-1\n", xga().as_bytes()].concat(),
    ] {
        assert_eq!(shown(&form), shown(xga()));
        assert_eq!(overlay("imx6ul-evk -", &form).status, 0);
    }
}

#[test]
fn each_mistake_gets_its_line_and_a_remedy() {
    let clock = "{ min = 50, typ = 65, max = 80 }";
    for (old, new, phrases) in [
        (clock, "65000000", ["line 7: clock-mhz", "in Hz, write 65"]),
        (
            "max = 80",
            "max = 80000",
            ["line 7: clock-mhz's max", "in kHz, write 80"],
        ),
        (
            clock,
            "\"65 MHz\"",
            ["line 7: clock-mhz is not a number", "no unit"],
        ),
        (clock, "65,5", ["line 7: this is not TOML", "decimal point"]),
        (
            clock,
            "nan",
            ["line 7: clock-mhz is not a number", "no unit"],
        ),
        (clock, "[50, 65, 80]", ["line 7: clock-mhz", "{ min = 1"]),
        (
            "min = 50,",
            "min = 90,",
            ["line 7: clock-mhz has its min, 90, above its typ", "order"],
        ),
        (
            "min = 30, max = 90",
            "min = 90, max = 30",
            ["line 15: vdd-on-to-signal has its min", "order"],
        ),
        (
            "{ min = 1114, typ = 1344, max = 1400 }",
            "320",
            [
                "line 9: htotal is 320, below the active size of 1024",
                "whole period",
            ],
        ),
        (
            "min = 778",
            "min = 10",
            ["line 11: vtotal is 10, below", "blanking"],
        ),
        (
            "hactive = 1024",
            "hactive = 1.024",
            ["line 8: hactive is 1.024", "no separator"],
        ),
        (
            "hactive = 1024",
            "hactive = 0",
            ["line 6: timing has an active size of 0", "check"],
        ),
        (
            "hactive = 1024",
            "hactive = 1024\nhsync-len = 400",
            ["line 10: htotal does not agree", "1424"],
        ),
        (
            "hactive = 1024",
            "hactive = 1024\nframe-rate = { max = 50 }",
            ["line 9: frame-rate does not allow the 60 Hz", "per-link"],
        ),
        (
            "hactive",
            "hactiv",
            ["line 8: unknown key \"hactiv\"", "nearest is hactive"],
        ),
        (
            "typ = 65",
            "type = 65",
            ["line 7: unknown key", "nearest is typ"],
        ),
        (
            "signal-to-light",
            "signal_to_light",
            ["line 16: unknown key", "nearest is signal-to-light"],
        ),
        (
            "[power-ms]",
            "[power]",
            ["line 13: unknown key", "nearest is power-ms"],
        ),
        (
            "[power-ms]",
            "",
            ["line 14: unknown key", "belongs under [power-ms]"],
        ),
        (
            "hactive = 1024\n",
            "",
            ["line 6: timing has no hactive", "add"],
        ),
        ("links = 1\n", "", ["the file has no links", "add links"]),
        (
            "links = 1",
            "links = 4",
            ["line 2: links is not 1 or 2", "clock pairs"],
        ),
        ("vesa-24", "vesa", ["line 3: data-mapping", "jeida-18"]),
        (
            "hactive = 1024",
            "hactive = 1024\nhfront-porch = 160\nhback-porch = 160",
            ["htotal", "no room for the sync pulse"],
        ),
        ("[304, 228]", "[304]", ["line 4: size-mm", "[309, 174]"]),
        (
            "{ min = 300 }",
            "300",
            ["line 16: signal-to-light", "{ min = 200 }"],
        ),
        (
            "min = 700",
            "typ = 700",
            ["line 19: vdd-off does not say", "{ min = 200 }"],
        ),
        (
            "min = 700",
            "min = 700000",
            ["line 19: vdd-off's min", "microseconds, write 700"],
        ),
        (
            "links = 1",
            "links = 1\nedid-id = \"3214\"",
            ["line 3: edid-id", "AUO 0x3214"],
        ),
        (
            "links = 1",
            "version = 2\nnew-key = 1",
            ["line 2: version is not 1", "upgrade"],
        ),
        (
            "Example XGA",
            "Caf\u{fffd}",
            ["line 1: name is not in UTF-8", "save"],
        ),
        ("Example XGA", "a\\u001b[2J", ["line 1: name", "label"]),
    ] {
        let text = xga_with(old, new);
        let (by_option, by_source) = (
            with_panel(&text, &["tree", "-"], b""),
            overlay("imx6ul-evk -", text.as_bytes()),
        );
        for ran in [by_option, by_source] {
            assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{new}");
            assert_mentions(&ran.stderr, &phrases);
        }
    }
}

#[test]
fn no_cut_or_lost_line_makes_it_panic() {
    let text = fs::read_to_string(data("panels/version-1.toml")).unwrap();
    let without_a_line = text.lines().map(|line| text.replacen(line, "", 1));
    let cut = (0..text.len())
        .step_by(7)
        .map(|length| text[..length].to_string());
    let extremes = ["0", "1", "65535"].into_iter().flat_map(|figure| {
        let text = &text;
        ["720", "880", "= 32", "112", "900", "2048"]
            .map(move |old| text.replacen(old.trim_start_matches("= "), figure, 1))
    });
    for damaged in without_a_line.chain(cut).chain(extremes) {
        let ran = overlay("rpi4-dsi -", damaged.as_bytes());
        assert!([0, 2].contains(&ran.status), "{damaged}{ran:?}");
    }
}

#[test]
fn what_a_datasheet_leaves_open_is_chosen_within_its_limits_and_said() {
    let ranges_only = xga()
        .replace("typ = 65, ", "")
        .replace("typ = 1344, ", "")
        .replace("typ = 806, ", "");
    let mode = &shown(&ranges_only)["mode"];
    // The middle of each range, at 60 Hz.
    assert_eq!(
        [&mode["htotal"], &mode["vtotal"], &mode["clock_khz"]],
        [1257, 811, 61_166]
    );
    assert_mentions(
        &piped(["show", "-"], xga().as_bytes()).stdout,
        &["[porches-chosen]"],
    );
    let source = overlay("imx6ul-evk -", xga().as_bytes()).stdout;
    assert_mentions(
        &source,
        &[
            "some were chosen",
            "\"spwg-panel\"",
            "vesa-24",
            "width-mm = <304>",
        ],
    );
    assert!(!source.contains("i2c"), "{source}");

    let porches = "hfront-porch = { min = 10, typ = 24 }\nhsync-len = 136\nhback-porch = 160";
    let summed = shown(xga_with(
        "htotal = { min = 1114, typ = 1344, max = 1400 }",
        porches,
    ));
    assert_eq!(summed["limits"]["htotal"], limit(1330, 1344, ()));
}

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
fn a_table_panels_description_is_that_panel() {
    for sheet in &DATASHEETS {
        let text = panelcheck(["describe", sheet.compatible]).stdout;
        let (entry, file) = (
            panelcheck(["show", "--json", sheet.compatible]).object(),
            shown(&text),
        );
        for field in [
            "name",
            "product",
            "width_mm",
            "links",
            "data_mapping",
            "mode",
            "power_us",
        ] {
            assert_eq!(file[field], entry[field], "{field}");
        }
        assert_eq!(
            delays_ms(&text),
            [10, 200, 200, 0, sheet.t4_min_ms as u32 + 10]
        );
        let report = with_panel(&text, &["-"], &datasheet_edid(sheet.edid_file)).object();
        assert_eq!(
            (&report["verdict"], &report["findings"]),
            (&json!("match"), &json!([]))
        );
    }
}

#[test]
fn text_from_an_edid_stays_text_in_its_description() {
    let name: Vec<_> = (0x71..).zip(*b"\"\\ #[a]\n").collect();
    let text = piped(["describe", "-"], &stranger(&name)).stdout;
    assert_eq!(shown(text)["name"], "\"\\ #[a] (AUO 0x9914)");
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

#[test]
fn what_is_legal_but_probably_not_meant_gets_a_warning() {
    let dual = |clock_mhz, hactive, htotal| {
        format!("links = 2\ndata-mapping = \"vesa-24\"\n[timing]\nclock-mhz = {clock_mhz}\nhactive = {hactive}\nhtotal = {htotal}\nvactive = 1080\nvtotal = 1125")
    };
    for (text, phrase) in [
        (dual(74.25, 1920, 2200), "gives only 30 Hz"),
        (dual(74.25, 960, 1100), "half of a 1920x1080 panel"),
        (
            xga_with("min = 50, typ = 65", "typ = 40"),
            "runs at 36.93 Hz",
        ),
        (
            xga_with("min = 700", "min = 0.5"),
            "if that is in seconds, write 500",
        ),
        (
            xga_with("min = 30, max = 90", "min = 40, max = 50"),
            "must be 50",
        ),
    ] {
        assert_mentions(
            &piped(["show", "-"], text.as_bytes()).stdout,
            &["warning", phrase],
        );
        assert_mentions(&overlay("imx8mp-evk -", text.as_bytes()).stderr, &[phrase]);
    }
    assert!(!piped(["show", "-"], dual(148.5, 1920, 2200).as_bytes())
        .stdout
        .contains("warning"));
}

#[test]
fn wide_ranges_still_give_the_frame_rate_and_porches_that_a_bridge_can_hold() {
    let text = "links = 1\ndata-mapping = \"jeida-18\"\n[timing]\nclock-mhz = { min = 60, max = 80 }\nhactive = 1280
        htotal = { min = 1340, max = 2047 }\nvactive = 800\nvtotal = { min = 810, max = 1023 }\nframe-rate = { min = 55, max = 65 }";
    let figure = |text: &str, name: &str| shown(text)["mode"][name].as_u64().unwrap();
    let hertz = figure(text, "clock_khz") as f64 * 1e3
        / (figure(text, "htotal") * figure(text, "vtotal")) as f64;
    assert!((59.5..=60.5).contains(&hertz), "{hertz}");
    let long = xga_with("typ = 1344, max = 1400", "typ = 1500");
    assert_eq!(
        1500 - 1024 - figure(&long, "hfront_porch") - figure(&long, "hsync_len"),
        254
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
