// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck sequence`, on mainline's traces and on captures whose intervals are known.

mod exports;
mod layouts;
mod levels;
pub mod stories;
mod traces;

use crate::common::*;
use serde_json::Value;
use std::fs;
use stories::*;

const TRACE_SIGNALS: [&str; 3] = ["514", "516", "515"];
const NAMED_SIGNALS: [&str; 3] = ["vdd", "lvds", "bl"];

fn run([vdd, lvds, backlight]: [&str; 3], more: &[&str], capture: &[u8]) -> Ran {
    let signals = [
        "sequence",
        "-",
        "--panel",
        "B121EW03 V2",
        "--vdd",
        vdd,
        "--lvds",
        lvds,
        "--backlight",
        backlight,
    ];
    piped(signals.iter().chain(more), capture)
}

fn judge(signals: [&str; 3], capture: impl AsRef<[u8]>) -> Value {
    run(signals, &["--json"], capture.as_ref()).object()
}

/// Judges files of these names and contents. The words are split as a shell would.
fn judge_files(words: &str, files: &[(String, String)]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let mut command = panelcheck_command();
    command
        .current_dir(&folder)
        .args(["sequence", "--json", "--panel", "b121ew03-v2"]);
    for (name, contents) in files {
        fs::write(folder.path().join(name), contents).unwrap();
        command.arg(name);
    }
    Ran::of(command.args(shlex::split(words).unwrap()), b"").object()
}

fn judge_one(words: &str, contents: impl Into<String>) -> Value {
    judge_files(words, &[("capture".into(), contents.into())])
}

#[track_caller]
fn assert_refused(report: &Value, phrase: &str) {
    assert_eq!(report["verdict"], "error", "{report}");
    assert_mentions(&report["findings"].to_string(), &[phrase]);
}

fn lengths_ms(report: &Value, name: &str) -> Vec<f64> {
    let intervals = report["intervals"]
        .as_array()
        .unwrap_or_else(|| panic!("{report}"));
    intervals
        .iter()
        .filter(|one| one["name"] == name)
        .map(|one| one["ms"].as_f64().unwrap())
        .collect()
}

#[track_caller]
fn assert_near(report: &Value, name: &str, expected_ms: &[f64], tolerance_ms: f64) {
    let found_ms = lengths_ms(report, name);
    let is_near = found_ms
        .iter()
        .zip(expected_ms)
        .all(|(found, expected)| (found - expected).abs() <= tolerance_ms);
    assert!(
        is_near && found_ms.len() == expected_ms.len(),
        "{name} is {found_ms:?}, not {expected_ms:?}: {report}"
    );
}

#[track_caller]
fn assert_sound(report: &Value, tolerance_ms: f64) {
    for (name, expected_ms) in [
        ("T2", &[20.0, 20.0][..]),
        ("T5", &[230.0, 230.0]),
        ("T6", &[220.0]),
        ("T3", &[30.0]),
        ("T4", &[600.0]),
    ] {
        assert_near(report, name, expected_ms, tolerance_ms);
    }
    assert_eq!(report["verdict"], "match");
}

#[test]
fn mainlines_drivers_fail_where_their_traces_say() {
    let trace = |name| fs::read(data(&format!("traces/{name}.ftrace"))).unwrap();
    for vdd in ["514", "lcd-vdd"] {
        let simple = judge([vdd, "516", "515"], trace("panel-simple"));
        assert_eq!(codes(&simple, "error"), ["t3-out-of-range"]);
        assert_near(&simple, "T3", &[1250.0, 1250.0], 0.02);
        assert_near(&simple, "T5", &[209.993, 209.998, 208.672, 210.001], 0.0);
        assert_eq!(simple["not_measured"], serde_json::json!(["T1", "T7"]));
        let lvds = judge([vdd, "516", "515"], trace("panel-lvds"));
        assert_eq!(
            codes(&lvds, "error"),
            ["t5-out-of-range", "t6-out-of-range", "t4-out-of-range"]
        );
    }
    let ran = run(TRACE_SIGNALS, &[], &trace("panel-simple"));
    assert_eq!(ran.status, 1);
    assert_mentions(
        &ran.stdout,
        &[
            "┌────",
            "T3!",
            "not measured",
            "BROKEN (2 of 2)",
            "above the 50 ms maximum",
        ],
    );
}

#[test]
fn a_trace_may_start_lit_or_with_lines_being_claimed() {
    let trace = |events: &[(f64, &str)]| {
        events.iter().fold(String::new(), |text, (s, event)| {
            text + &format!(" a b-1 [000] ..... {s:.6}: {event}\n")
        })
    };
    let lit = trace(&[
        (1.0, "gpio_value: 515 set 0"),
        (1.21, "gpio_value: 516 set 0"),
        (1.22, "gpio_value: 514 set 0"),
    ]);
    assert_near(&judge(TRACE_SIGNALS, lit), "T6", &[210.0], 0.0);
    let mut boot = Vec::new();
    for (s, claim) in [
        (
            0.1,
            ["gpio_value: 515 set 0", "gpio_direction: 515 out (0)"],
        ),
        (
            0.2,
            ["gpio_value: 514 set 0", "gpio_direction: 514 out (0)"],
        ),
    ] {
        boot.extend(claim.map(|event| (s, event)));
    }
    boot.extend([
        (0.3, "gpio_value: 516 set 0"),
        (0.4, "gpio_value: 514 set 1"),
        (0.41, "gpio_value: 516 set 1"),
    ]);
    let report = judge(TRACE_SIGNALS, trace(&boot));
    assert_eq!(
        (
            report["intervals"].as_array().unwrap().len(),
            &report["verdict"]
        ),
        (1, &"match".into())
    );
}

#[test]
fn a_vcd_is_read_with_active_low_lines_and_a_clock() {
    assert_sound(&judge(NAMED_SIGNALS, vcd(&sound())), 0.0);
    let inverted = vcd(&sound())
        .replace("0c", "?")
        .replace("1c", "0c")
        .replace('?', "1c");
    assert_sound(&judge(["la.vdd", "LVDS", "bl:low"], &inverted), 0.0);
    assert_eq!(judge(NAMED_SIGNALS, &inverted)["verdict"], "mismatch");

    for half_period_ms in [0.01, 0.5] {
        let mut story = sound();
        let toggles = |from: f64, to: f64| {
            (0..=((to - from) / half_period_ms).round() as usize)
                .map(move |index| from + index as f64 * half_period_ms)
        };
        story[1] = toggles(70.0, 620.0)
            .chain(toggles(1270.0, END_MS))
            .collect();
        let report = judge(NAMED_SIGNALS, vcd(&story));
        assert_sound(&report, 0.001);
        assert_eq!(codes(&report, "note"), ["toggling"]);
    }
}

#[test]
fn a_csv_is_read_as_each_maker_exports_it() {
    let story = sound();
    let levels = |ms, high: &str, between: &str| {
        story
            .each_ref()
            .map(|signal| if is_on(signal, ms) { high } else { "0" })
            .join(between)
    };
    let plain = rows(1.0, |ms| {
        format!("{},{}", ms / 1000.0, levels(ms, "1", ","))
    });
    let changes_only: String = [0.0]
        .into_iter()
        .chain(changes(&story).iter().map(|change| change.0))
        .map(|ms| format!("{},{}\n", ms / 1000.0, levels(ms, "1", ",")))
        .collect::<Vec<_>>()
        .concat();
    let exports = [
        format!(
            "; Channels (3/8): vdd, lvds, bl\n; Samplerate: 1 kHz\nlogic,logic,logic\n{}",
            rows(1.0, |ms| levels(ms, "1", ","))
        ),
        format!("Time [s],vdd,lvds,bl\n{changes_only}"),
        format!(
            "time,vdd,lvds,bl,remark\n{}",
            plain.replace('\n', ",fine\n")
        ),
        format!("Model,TBS\nRecord Length,1600\nLabel,,,\n\nTIME,vdd,lvds,bl\n{plain}"),
        format!(
            "x-axis,vdd,lvds,bl\nsecond,Volt,Volt,Volt\n{}",
            rows(1.0, |ms| format!(
                "{:+E},{}",
                ms / 1000.0 - 0.8,
                levels(ms, "+3.3E+00", ",")
            ))
        ),
        format!(
            "Zeit;vdd;lvds;bl\r\n(ms);(V);(V);(V)\r\n\r\n{}",
            rows(0.5, |ms| format!("{ms:.1};{}\r", levels(ms, "3.30", ";"))
                .replace('.', ","))
        ),
        format!(
            "\u{feff}#WaveForms\n\"Time (µs)\"\t\"vdd (V)\"\t\"lvds (V)\"\t\"bl (V)\"\n{}",
            rows(1.0, |ms| format!(
                "{}\t{}",
                ms * 1000.0,
                levels(ms, "3.3", "\t")
            ))
        ),
        format!(
            "X,vdd,lvds,bl,Start,Increment,\nSequence,Volt,Volt,Volt,-1.0e-01,1.0e-03\n{}",
            rows(1.0, |ms| format!("{ms},{},", levels(ms, "3.3", ",")))
        ),
        format!(
            "; Samplerate: 1 kHz\nvdd,lvds,bl\n{}",
            rows(1.0, |ms| levels(ms, "1", ","))
        ),
        format!(
            "t,vdd,lvds,bl\n{}",
            rows(1.0, |ms| format!("{ms} ms,{}", levels(ms, "3300 mV", ",")))
        ),
        format!(
            "時間（ms）,vdd（V）,lvds（V）,bl（V）\n{}",
            rows(1.0, |ms| format!("{ms},{}", levels(ms, "3.3", ",")))
        ),
    ];
    for export in &exports {
        let report = judge(NAMED_SIGNALS, export);
        assert_sound(&report, 0.001);
        assert_eq!(codes(&report, "warning"), [""; 0]);
    }
    let wide: Vec<_> = format!("\u{feff}{}", exports[5])
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_sound(&judge(NAMED_SIGNALS, wide), 0.001);
}

#[test]
fn a_damaged_first_sample_is_not_lost_in_silence() {
    for first in ["#VALUE!,0,0,0", ",0,0,0", "0,n/a,n/a,0"] {
        let csv = format!("time,vdd,lvds,bl\n{first}\n1,1,0,0\n1.02,1,1,0\n1.3,1,1,1\n");
        assert_eq!(
            codes(&judge(NAMED_SIGNALS, csv), "warning"),
            ["row-skipped"]
        );
    }
}

#[test]
fn an_analogue_vdd_gives_its_ramps_through_noise_and_spikes() {
    for (noise_v, tolerance_ms) in [(0.0, 0.02), (0.15, 0.3)] {
        let report = judge(NAMED_SIGNALS, scope(4.0, 6.0, noise_v));
        assert_near(&report, "T1", &[4.0, 4.0], tolerance_ms);
        assert_near(&report, "T7", &[6.0], tolerance_ms);
        assert_near(&report, "T4", &[590.0], tolerance_ms);
        assert_near(&report, "T5", &[230.0, 230.0], 0.3);
        assert_eq!(report["verdict"], "match", "{report}");
    }
    assert_eq!(
        codes(&judge(NAMED_SIGNALS, scope(25.0, 6.0, 0.1)), "error"),
        ["t1-out-of-range"]
    );
    assert_eq!(
        codes(&judge(NAMED_SIGNALS, scope(0.2, 40.0, 0.1)), "error"),
        ["t1-out-of-range", "t7-out-of-range"]
    );
    // It never drains to 10%, so it was never off.
    assert!(
        codes(&judge(NAMED_SIGNALS, scope(4.0, 2000.0, 0.02)), "error")
            .contains(&"t4-out-of-range")
    );
}

#[test]
fn a_wrong_order_is_named() {
    let errors = |story: Story| codes(&judge(NAMED_SIGNALS, vcd(&story)), "error").join(" ");
    assert_eq!(
        errors([vec![50.0], vec![70.0], vec![10.0, 20.0, 300.0]]),
        "backlight-without-signal"
    );
    assert_eq!(
        errors([vec![50.0], vec![70.0], vec![60.0]]),
        "t5-out-of-range backlight-without-signal"
    );
    assert_eq!(
        errors([vec![50.0], vec![40.0], vec![300.0]]),
        "t2-out-of-range signal-without-vdd"
    );
    assert_eq!(
        errors([vec![50.0, 620.0], vec![70.0], vec![300.0, 400.0]]),
        "signal-without-vdd"
    );
    assert_eq!(
        errors([vec![50.0], vec![70.0, 620.0], vec![300.0, 400.0]]),
        "vdd-without-signal"
    );
    assert_eq!(
        errors([vec![50.0], vec![70.0, 620.0, 900.0], vec![300.0, 400.0]]),
        "vdd-without-signal"
    );
    let dark = judge(NAMED_SIGNALS, vcd(&[vec![50.0], vec![70.0], vec![]]));
    assert_eq!(codes(&dark, "warning"), ["never-on"]);
    assert_eq!(
        codes(&judge(["vdd", "bl", "bl"], vcd(&sound())), "error"),
        ["usage"]
    );
    // A short pulse for the EDID, and edges at one instant, are in order.
    assert_eq!(
        errors([
            vec![10.0, 40.0, 600.0, 1200.0],
            vec![600.0, 1200.0],
            vec![800.0, 1000.0]
        ]),
        ""
    );
}

#[test]
fn what_cannot_be_judged_is_an_error_that_says_why() {
    let trace = fs::read_to_string(data("traces/panel-lvds.ftrace")).unwrap();
    let csv = "time,vdd,lvds,bl\n0,0,0,0\n";
    for (signals, capture, phrases) in [
        (
            ["514", "516", "999"],
            trace.clone(),
            ["\"999\"", "514, 515, 516, lcd-vdd"],
        ),
        (
            TRACE_SIGNALS,
            format!("{trace}CPU:0 [LOST 9 EVENTS]\n"),
            ["lost events", "buffer_size_kb"],
        ),
        (
            ["vdd", "clk", "bl"],
            vcd(&sound()),
            ["\"clk\"", "vdd, lvds, bl"],
        ),
        (
            NAMED_SIGNALS,
            vcd(&sound()) + "#1x\n",
            ["VCD is damaged", "export"],
        ),
        (
            NAMED_SIGNALS,
            vcd(&[vec![], vec![], vec![]]),
            ["no complete interval", "off and on"],
        ),
        (
            ["vdd", "lvds", "ch4"],
            csv.into(),
            ["\"ch4\"", "time, vdd, lvds, bl"],
        ),
        (
            NAMED_SIGNALS,
            format!("{csv}1,1,high,0\n"),
            ["line 3", "\"high\""],
        ),
        (
            NAMED_SIGNALS,
            format!("{csv}-1,1,1,0\n"),
            ["line 3", "backwards"],
        ),
        (NAMED_SIGNALS, String::new(), ["no ftrace capture", "CSV"]),
    ] {
        let ran = run(signals, &[], capture.as_bytes());
        assert_eq!((ran.status, ran.stderr.lines().count()), (2, 1), "{ran:?}");
        assert_mentions(&ran.stderr, &phrases);
    }
}

#[test]
fn the_diagram_marks_only_breaches_in_red() {
    let svg = |capture: &[u8], signals| {
        let file = tempfile::NamedTempFile::new().unwrap();
        run(signals, &["--svg", file.path().to_str().unwrap()], capture);
        fs::read_to_string(file.path()).unwrap()
    };
    let good = svg(vcd(&sound()).as_bytes(), NAMED_SIGNALS);
    assert_mentions(
        &good,
        &[">T2<", ">T3<", ">T4<", ">T5<", ">T6<", ">230.0 ms<"],
    );
    let bad = svg(
        &fs::read(data("traces/panel-simple.ftrace")).unwrap(),
        TRACE_SIGNALS,
    );
    let red_text = |svg: &str| {
        svg.lines()
            .filter(|line| line.contains("fill=\"#d01818\""))
            .map(|line| line.split(['>', '<']).nth(2).unwrap().to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(red_text(&good), [""; 0]);
    assert_eq!(red_text(&bad)[..2], ["T3", "1250 ms"]);
}

#[test]
fn the_diagram_never_replaces_the_capture() {
    let folder = tempfile::tempdir().unwrap();
    let (capture, link) = (folder.path().join("capture"), folder.path().join("link"));
    fs::write(&capture, vcd(&sound())).unwrap();
    fs::hard_link(&capture, &link).unwrap();
    for (source, diagram) in [
        ("capture", "./capture"),
        ("capture", "link"),
        ("-", "capture"),
    ] {
        let output = panelcheck_command()
            .current_dir(&folder)
            .args(["sequence", source, "--svg", diagram])
            .args("--panel b121ew03-v2 --vdd vdd --lvds lvds --backlight bl".split(' '))
            .stdin(fs::File::open(&capture).unwrap())
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2), "{source} {diagram}");
        assert_eq!(fs::read_to_string(&capture).unwrap(), vcd(&sound()));
    }
}
