// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Whatever wrote a capture, its intervals are the true ones or it is refused.

use super::{exports::Waveform, *};
use proptest::{prelude::*, test_runner::RngSeed};

/// The B121EW03's limits, from its datasheet.
const LIMITS_MS: [(&str, f64, f64); 5] = [
    ("T2", 0.0, 50.0),
    ("T5", 200.0, f64::INFINITY),
    ("T6", 200.0, f64::INFINITY),
    ("T3", 0.0, 50.0),
    ("T4", 500.0, f64::INFINITY),
];

fn assert_true(report: &Value, lengths_ms: [f64; 5], step_ms: f64, layout: &str) {
    let lists = ["intervals", "undecided"].map(|list| {
        report[list]
            .as_array()
            .unwrap_or_else(|| panic!("{layout}: {report}"))
    });
    for ((name, min_ms, max_ms), true_ms) in LIMITS_MS.into_iter().zip(lengths_ms) {
        let found: Vec<_> = lists
            .into_iter()
            .flatten()
            .filter(|one| one["name"] == name)
            .collect();
        assert!(!found.is_empty(), "{layout}: no {name} in {report}");
        for one in found {
            let [least_ms, most_ms] =
                ["least_ms", "most_ms"].map(|bound| one[bound].as_f64().unwrap());
            let is_true = (least_ms - 0.002..=most_ms + 0.002).contains(&true_ms)
                && most_ms - least_ms <= 2.0 * step_ms + 0.002;
            assert!(is_true, "{layout}: {name} is {true_ms}, not {one}");
            let is_within = (min_ms..=max_ms).contains(&true_ms);
            assert!(
                one["ok"].is_null() || one["ok"] == is_within,
                "{layout}: {name} is {true_ms}: {one}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 6, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(0x5e9), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_drawn_waveform_comes_back_from_every_layout(
        lengths_us in [1..70_000u32, 190_000..215_000, 190_000..215_000, 1..70_000, 490_000..520_000],
        step_ms in prop::sample::select(&[0.25, 0.5, 1.0, 4.0]),
    ) {
        let lengths_ms @ [t2, t5, t6, t3, t4] = lengths_us.map(|us| f64::from(us) / 1000.0);
        let mut story = Story::default();
        let mut ms = 0.0;
        for (signal, wait_ms) in [(0, 70.1), (1, t2), (2, t5), (2, 90.0), (1, t6), (0, t3), (0, t4), (1, t2), (2, t5)] {
            ms += wait_ms;
            story[signal].push(ms);
        }
        for export in (Waveform { story, step_ms, end_ms: ms + 80.0 }).exports() {
            let report = judge_files(&export.words, &export.files);
            if export.lacks_time {
                assert_eq!(codes(&report, "error"), ["bad-capture"], "{}: {report}", export.layout);
            } else {
                assert_true(&report, lengths_ms, step_ms, export.layout);
            }
        }
    }
}

/// Written by sigrok-cli 0.7.2 from `sound()`, as `tests/data/sigrok/README.md` says.
#[test]
fn sigrok_clis_own_exports_are_read() {
    let files = files_in(data("sigrok"));
    let exports: Vec<_> = files
        .iter()
        .filter(|file| file.extension().unwrap() != "md")
        .collect();
    assert_eq!(exports.len(), 6);
    for file in exports {
        let report = judge(["0", "1", "2"], fs::read(file).unwrap());
        if file.extension().unwrap() == "sr" {
            assert_refused(&report, "sigrok-cli -i FILE.sr -O vcd");
        } else {
            assert_sound(&report, 0.01);
        }
    }
    let timed = fs::read_to_string(data("sigrok/time.csv")).unwrap();
    assert_sound(
        &judge(["0", "1", "2"], timed.replace("Time,", "Idő,")),
        0.01,
    );
}

#[test]
fn any_two_signals_are_enough() {
    for (words, measured) in [
        ("--vdd vdd --lvds lvds", "T2 T3 T4 T2"),
        ("--lvds lvds --backlight bl", "T5 T6 T5"),
        ("--vdd vdd --backlight bl", "T4"),
    ] {
        let report = judge_one(words, vcd(&sound()));
        let intervals = report["intervals"].as_array().unwrap().iter();
        let names: Vec<_> = intervals.map(|one| one["name"].as_str().unwrap()).collect();
        assert_eq!(
            (names.join(" "), &report["findings"]),
            (measured.into(), &serde_json::json!([]))
        );
    }
    let early = judge_one(
        "--vdd vdd --backlight bl",
        vcd(&[vec![50.0], vec![], vec![10.0]]),
    );
    assert_eq!(codes(&early, "error"), ["backlight-without-signal"]);
    assert_refused(&judge_one("--vdd vdd", vcd(&sound())), "at least two");
}

#[test]
fn files_of_different_captures_are_refused() {
    let file = |name: &str, start_s: f64| {
        (
            format!("{name}.csv"),
            format!("time (s),{name}\n{start_s},0\n{},1\n", start_s + 0.1),
        )
    };
    let words = "--vdd vdd --lvds lvds";
    assert_refused(
        &judge_files(words, &[file("vdd", 0.0), file("lvds", 7.0)]),
        "one time axis",
    );
    let twin = ("twin.csv".into(), file("vdd", 0.0).1);
    assert_refused(
        &judge_files(words, &[file("vdd", 0.0), file("lvds", 0.0), twin]),
        "several files",
    );
    assert_refused(
        &judge_files(
            &format!("{words} --rate 1k"),
            &[file("vdd", 0.0), file("lvds", 0.0)],
        ),
        "leave out --rate",
    );
}

#[test]
#[ignore = "needs PANELCHECK_TEST_DATA"]
fn the_collected_captures_get_their_answers() {
    let folder = outside_data("captures");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [files, words, answer] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let paths: Vec<_> = files
            .split(' ')
            .map(|file| format!("'{}'", folder.join(file).display()))
            .collect();
        let report = judge_files(&format!("{} {words}", paths.join(" ")), &[]);
        let verdict = match answer.split([':', ' ']).next().unwrap() {
            "refuse" => "error",
            _ if answer.contains("or a refusal") => "error",
            "mismatch" => "mismatch",
            _ => "match",
        };
        assert_eq!(report["verdict"], verdict, "{row}\n{report}");
        if verdict == "error" {
            continue;
        }
        let is_coarse = answer.contains("not measured") && !answer.contains("two channels");
        assert_eq!(
            codes(&report, "warning").contains(&"too-coarse"),
            is_coarse,
            "{row}\n{report}"
        );
        assert_eq!(
            codes(&report, "warning").contains(&"never-on"),
            answer.contains("never-on"),
            "{row}"
        );
        for (name, expected_ms) in answer.split(' ').filter_map(|word| word.split_once('=')) {
            let found_ms = lengths_ms(&report, name);
            // An undersampled clock may be missed for some samples, and noise blurs a slow ramp.
            let tolerance_ms = if files.contains("lvds-pin") || files.contains("slow-decay") {
                4.0
            } else {
                1.1
            };
            let is_near =
                |ms: &f64| (ms - expected_ms.parse::<f64>().unwrap()).abs() <= tolerance_ms;
            assert!(
                found_ms.is_empty() == is_coarse && found_ms.iter().all(is_near),
                "{name}: {row}\n{report}"
            );
        }
    }
}
