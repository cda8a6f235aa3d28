// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What the kernel's trace may hold besides plain writes.

use super::*;

/// `sound()` with VDD and the signal on GPIOs 1 and 2, and these events for the backlight.
fn trace(backlight: impl Fn(u8) -> Vec<String>) -> String {
    let events = changes(&sound())
        .into_iter()
        .flat_map(|(ms, signal, level)| {
            let events = if signal == 2 {
                backlight(level)
            } else {
                vec![format!("gpio_value: {} set {level}", signal + 1)]
            };
            events
                .into_iter()
                .map(move |event| format!(" a-1 [000] ..... {:.6}: {event}\n", ms / 1000.0))
        });
    events.collect()
}

fn with_backlight(name: &str, trace: &str) -> Value {
    judge(["1", "2", name], trace)
}

fn lamp_write(bus: u8, level: u8, result: i32) -> [String; 2] {
    let target = format!("i2c-{bus} a=02c f=0000 c=1 BYTE_DATA");
    [
        format!("smbus_write: {target} l=1 [0{level}]"),
        format!("smbus_result: {target} wr res={result}"),
    ]
}

#[test]
fn lost_events_are_refused_in_every_form() {
    let sound = trace(|level| vec![format!("gpio_value: 3 set {level}")]);
    for line in [
        "CPU:1 [LOST EVENTS]",
        "CPU:0 [8 EVENTS DROPPED]",
        "CPU:0 [EVENTS DROPPED]",
        "##### CPU 1 buffer started ####",
        "# entries-in-buffer/entries-written: 10/14   #P:2",
        "# latency: 0 us, #10/14, CPU#0 | (M:preempt VP:0, KP:0, SP:0 HP:0 #P:2)",
        " a 1 [000] 0.000001: PERF_RECORD_LOST lost 3",
        "Processed 25 events and lost 1 chunks!",
        "** 5 printk messages dropped **",
        "overrun: 3",
    ] {
        assert_refused(
            &with_backlight("3", &format!("{line}\n{sound}")),
            "lost events",
        );
    }
    let whole = "# entries-in-buffer/entries-written: 9/9   #P:2\noverrun: 0\n";
    assert_sound(&with_backlight("3", &format!("{whole}{sound}")), 0.0);
    assert_refused(&with_backlight("3", &sound.repeat(2)), "backwards");
}

#[test]
fn a_pwm_is_on_when_it_is_enabled_with_some_duty() {
    let apply = |pwm: &str, duty: u8, enabled: u8, error: i32| {
        format!(
            "pwm_apply: {pwm}: period=5000 duty_cycle={} polarity=0 enabled={enabled} err={error}",
            u32::from(duty) * 99
        )
    };
    let by_duty = trace(|level| {
        vec![
            apply("pwmchip0.1", level, 1, 0),
            apply("pwmchip0.1", 1 - level, 1, -22),
        ]
    });
    assert_sound(&with_backlight("pwm", &by_duty), 0.0);
    let two = trace(|level| {
        vec![
            apply("pwmchip0.1", 1, level, 0),
            apply("pwmchip1.0", 1, 1 - level, 0),
        ]
    });
    assert_sound(&with_backlight("pwmchip0.1", &two), 0.0);
    assert_refused(&with_backlight("pwm", &two), "pwmchip0.1, pwmchip1.0");
}

#[test]
fn only_smbus_writes_that_worked_on_the_right_bus_count() {
    let failing = trace(|level| {
        [
            lamp_write(1, level, 0),
            lamp_write(1, 1 - level, -6),
            lamp_write(2, 1, -6),
        ]
        .concat()
    });
    assert_sound(&with_backlight("smbus", &failing), 0.0);
    let two = trace(|level| [lamp_write(1, level, 0), lamp_write(4, 1 - level, 0)].concat());
    assert_sound(&with_backlight("smbus-1", &two), 0.0);
    assert_refused(&with_backlight("smbus", &two), "smbus-1, smbus-4");
    let unconfirmed = trace(|level| lamp_write(1, level, 0)[..1].into());
    assert_eq!(
        codes(&with_backlight("smbus", &unconfirmed), "note"),
        ["writes-unconfirmed"]
    );
}

#[test]
fn regulators_that_share_a_first_word_are_told_apart() {
    let switch = |name: &str, level: u8| {
        format!(
            "regulator_{}_complete: name={name}",
            ["disable", "enable"][usize::from(level)]
        )
    };
    let two = trace(|level| vec![switch("LCD BL", level), switch("LCD AUX", 1 - level)]);
    assert_sound(&with_backlight("LCD BL", &two), 0.0);
    assert_refused(&with_backlight("LCD", &two), "LCD AUX, LCD BL");
}

#[test]
fn a_damaged_line_of_gpiomon_is_not_passed_over() {
    let line = |(ms, signal, level): (f64, usize, u8)| {
        let kind = ["falling", "rising"][usize::from(level)];
        format!("{:.9}\t{kind}\tgpiochip0 {signal}\n", ms / 1000.0)
    };
    let edges: String = changes(&sound()).into_iter().map(line).collect();
    let judged = |first: &str| judge(["0", "1", "2"], format!("{first}\n{edges}"));
    assert_sound(&judged("$ gpiomon -c 0 0 1 2 # rising and falling"), 0.0);
    for damaged in [
        "0.01\trisi",
        "\trising\tgpiochip0 0",
        "event:  RISING EDGE offs",
    ] {
        assert_refused(&judged(damaged), "line 1: this is not an edge");
    }
}

/// trace-cmd 3.3.1 recorded and printed these on the emulated board. The lengths are those that the
/// driver timed for itself.
#[test]
fn trace_cmds_own_reports_are_read() {
    let judged = |name| {
        let report = fs::read(data(&format!("traces/{name}.txt"))).unwrap();
        judge(["lcd-vdd", "516", "515"], report)
    };
    for report in ["trace-cmd", "trace-cmd-latency"].map(judged) {
        for (name, expected_ms) in [
            ("T2", &[10.122; 2][..]),
            ("T5", &[200.116; 2]),
            ("T6", &[200.117; 2]),
            ("T3", &[0.02; 2]),
            ("T4", &[510.117]),
        ] {
            assert_near(&report, name, expected_ms, 0.02);
        }
    }
    // Of any clock that it does not know, it prints bare counts.
    assert_refused(&judged("trace-cmd-boot-clock"), "the mono clock");
}
