// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Voltages that are hard to read.

use super::*;

const WORDS: &str = "--vdd vdd --lvds lvds --backlight bl";

/// `sound()` on a scope, with one signal replaced. Its function gets the time and some noise.
fn with_signal(
    replaced: usize,
    step_ms: f64,
    volts: impl Fn(f64, &mut dyn FnMut() -> f64) -> f64,
) -> Value {
    let (story, mut noise) = (sound(), noise());
    let samples = rows(step_ms, |ms| {
        let mut levels = story
            .each_ref()
            .map(|signal| 3.3 * f64::from(u8::from(is_on(signal, ms))));
        levels[replaced] = volts(ms, &mut noise);
        format!("{ms:.3},{:.3},{:.3},{:.3}", levels[0], levels[1], levels[2])
    });
    judge_one(WORDS, format!("time (ms),vdd,lvds,bl\n{samples}"))
}

#[test]
fn an_lvds_pin_is_on_while_it_swings_wherever_it_idles() {
    let story = sound();
    for (bias_v, swing_v) in [(1.2, 0.25), (1.2, 0.45), (1.125, 0.35), (0.0, 0.7)] {
        for (idle, follows_vdd) in [
            (-0.5, true),
            (0.0, true),
            (0.5, true),
            (-0.5, false),
            (0.0, false),
        ] {
            let report = with_signal(1, 0.1, |ms, noise| {
                let level = if is_on(&story[1], ms) {
                    noise().signum() / 2.0
                } else {
                    idle
                };
                let is_biased = is_on(&story[0], ms) || !follows_vdd;
                f64::from(u8::from(is_biased)) * (bias_v + level * swing_v) + 0.02 * noise()
            });
            assert_sound(&report, 1.0);
            assert_eq!(codes(&report, "warning"), [""; 0]);
        }
    }
    let averaged = with_signal(1, 0.1, |ms, noise| {
        1.2 * f64::from(u8::from(is_on(&story[1], ms))) + 0.1 * noise()
    });
    assert_eq!(codes(&averaged, "warning"), ["no-clock-seen"]);
}

#[test]
fn a_dead_channels_noise_is_no_signal() {
    for (signal, noise_v) in [
        (2, 0.004),
        (2, 0.4),
        (1, 0.004),
        (1, 0.15),
        (1, 0.4),
        (0, 0.4),
    ] {
        let report = with_signal(signal, 0.1, |_, noise| noise_v * noise());
        assert!(
            codes(&report, "warning").contains(&"never-on"),
            "{signal} {noise_v} {report}"
        );
    }
}

#[test]
fn pwm_of_any_duty_is_on_while_it_runs() {
    let story = sound();
    for (period_ms, duty) in [(5.0, 0.04), (5.0, 0.5), (5.0, 0.96), (0.5, 0.2)] {
        let report = with_signal(2, 0.02, |ms, _| {
            3.3 * f64::from(u8::from(
                is_on(&story[2], ms) && (ms / period_ms).fract() < duty,
            ))
        });
        assert_near(&report, "T5", &[230.0, 230.0], 0.1);
        assert_near(&report, "T6", &[220.0], period_ms);
    }
}

#[test]
fn a_clipped_vdd_has_no_ramps() {
    let story = sound();
    for over_range in [f64::INFINITY, 9.9e37] {
        let report = with_signal(0, 0.1, |ms, noise| {
            if is_on(&story[0], ms) {
                over_range
            } else {
                0.03 * noise()
            }
        });
        assert_sound(&report, 0.11);
        assert_eq!(codes(&report, "warning"), ["over-range"]);
    }
}

#[test]
fn what_the_end_cuts_short_is_a_breach_only_if_it_is_too_long_already() {
    let ending = |volts: &dyn Fn(f64) -> f64| {
        let samples = rows(0.1, |ms| format!("{ms:.1},{:.3},0", volts(END_MS - ms)));
        judge_one(
            "--vdd vdd --backlight bl",
            format!("time (ms),vdd,bl\n{samples}"),
        )
    };
    // Each takes 600 ms from 90% to 10%, or the other way.
    let fall = |seen_ms: f64| {
        move |left_ms: f64| 3.3 * (0.9 * 9f64.powf((left_ms - seen_ms) / 600.0)).min(1.0)
    };
    assert_eq!(codes(&ending(&fall(260.0)), "error"), ["t7-out-of-range"]);
    assert_eq!(codes(&ending(&fall(30.0)), "error"), ["t7-out-of-range"]);
    assert_eq!(codes(&ending(&fall(4.0)), "error"), ["no-interval"]);
    let rise = |seen_ms: f64| move |left_ms: f64| 2.5 * (1.0 - left_ms / seen_ms).max(0.0);
    assert_eq!(codes(&ending(&rise(300.0)), "error"), ["t1-out-of-range"]);
    assert_eq!(codes(&ending(&rise(8.0)), "error"), ["no-interval"]);
}

#[test]
fn an_edge_that_chatters_is_one_edge() {
    let mut story = sound();
    story[0].splice(2..2, [650.3, 650.6, 650.9, 652.2]);
    story[2].splice(1..1, [300.01, 300.5]);
    assert_sound(&judge(NAMED_SIGNALS, vcd(&story)), 0.0);
    // A drop-out is no chatter.
    story[0].splice(1..1, [350.0, 350.5]);
    assert!(codes(&judge(NAMED_SIGNALS, vcd(&story)), "error").contains(&"signal-without-vdd"));
}

#[test]
fn an_edge_in_a_gap_of_the_capture_is_not_judged() {
    let csv = "Time [s],vdd,lvds,bl\n0,0,0,0\n0.1,1,0,0\n0.12,1,1,0\n0.2,X,X,X\n0.4,1,1,1\n";
    let report = judge_one(WORDS, csv);
    assert_eq!(
        (codes(&report, "warning"), lengths_ms(&report, "T5")),
        (vec!["too-coarse"], vec![])
    );
}
