// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! How the table, the EDID and the tree decide what the connector is told.

use crate::{common::*, guest::*, trace::*};

const V2: &str = "b121ew03-v2";
const V2_MODE: &str = DATASHEETS[0].modeline;
/// The timing that real B121EW03 V2 units have.
const FIELD_UNIT: [(usize, u8); 2] = [(0x36, 0xea), (0x39, 128)];
const FIELD_MODE: &str = "68900 1280 1301 1333 1408 800 804 808 816";

/// Each mode's figures, with a star on the preferred one.
fn modes(guest: &Transcript) -> Vec<String> {
    let lines = guest
        .section("connector")
        .lines()
        .filter(|line| line.starts_with("mode "));
    let figures = |line: &str| {
        let words: Vec<_> = line.split(' ').collect();
        words[3..12].join(" ") + if words[12] == "0x48" { "*" } else { "" }
    };
    lines.map(figures).collect()
}

/// Times a read that nothing answers, with another program.
const TIME_A_FAILED_READ: &str =
    "section time-out; cut -d' ' -f1 /proc/uptime; refused i2cget -y 1 0x57 0; cut -d' ' -f1 /proc/uptime";

/// QEMU's controller does not report a missing acknowledgement, so its driver times out: after 100 ms
/// in Linux 6.12 and 200 ms in 7.3. No driver can cut that short, and the one try with VDD on then
/// outlasts T2.
#[track_caller]
fn assert_is_one_time_out(pulse_ms: f64, guest: &Transcript) {
    let (start_s, end_s) = guest.section("time-out").split_once('\n').unwrap();
    let time_out_ms = (end_s.parse::<f64>().unwrap() - start_s.parse::<f64>().unwrap()) * 1000.0;
    assert!(
        time_out_ms >= 100.0 && (pulse_ms - time_out_ms).abs() < 30.0,
        "{pulse_ms} ms against {time_out_ms} ms"
    );
}

fn panel_timing(clock_hz: &str, hback_porch: u32) -> String {
    format!(
        "panel-timing {{ clock-frequency = <{clock_hz}>; hactive = <1280>; hfront-porch = <40>; hsync-len = <20>;
         hback-porch = <{hback_porch}>; vactive = <800>; vfront-porch = <5>; vsync-len = <5>; vback-porch = <10>; }};"
    )
}

#[test]
#[ignore = "needs scripts/board test"]
fn the_edid_is_read_once_and_published_with_the_units_timing() {
    let edid = altered_edid(V2, &FIELD_UNIT);
    let guest = Guest::new().edid(&edid).args(["--no-load"]).run(
        "echo i2c_read >>/sys/kernel/tracing/set_event; load_panel; display on; cycle 0
         echo detect >/sys/class/drm/card0-LVDS-1/status; show_connector; show_trace",
    );
    assert_eq!(guest.section("edid"), hex(&edid));
    assert_eq!(modes(&guest), [format!("{FIELD_MODE}*")]);
    assert_eq!(events(guest.section("trace"), "i2c_read").len(), 1);
    assert_eq!(guest.complaints(), [""; 0]);
    // MEDIA_BUS_FMT_RGB666_1X7X3_SPWG, and the datasheet's totals less the other porches.
    let told = "size 261x163, bpc 6, format 0x1010, orientation -1";
    let ranges = "clock 62000000 68900000 72000000, hback_porch 0 75 367, vback_porch 0 8 24";
    assert_mentions(guest.section("connector"), &[told, ranges]);
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_second_timing_is_offered_too() {
    let guest = Guest::new()
        .args(["--panel", "auo,b170pw03-v9"])
        .run("show_connector");
    let edges = "1440 1504 1536 1760 900 903 906 912";
    assert_eq!(
        modes(&guest),
        [format!("96300 {edges}*"), format!("80260 {edges}")]
    );
}

#[test]
#[ignore = "needs scripts/board test"]
fn an_extension_is_published_only_if_it_is_sound() {
    let announcing = altered_edid(V2, &[(0x7e, 1)]);
    let mut extension = [0; 128];
    (extension[0], extension[1], extension[127]) = (0x02, 0x03, 0xfb);
    let whole = [&announcing[..], &extension].concat();
    assert_eq!(
        Guest::new()
            .edid(&whole)
            .run("show_connector")
            .section("edid"),
        hex(&whole)
    );
    for second_half in [&[0xff; 128][..], &[0; 128], &announcing] {
        let guest = Guest::new()
            .edid(&[&announcing, second_half].concat())
            .run("show_connector");
        assert_eq!(guest.section("edid"), hex(&datasheet_edid(V2)));
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn an_unusable_edid_gets_one_warning_and_the_tables_mode() {
    let faulty = |name| Guest::new().args(["--edid", &data(name)]);
    for (guest, phrases, is_published) in [
        (
            Guest::new().args(["--edid", "none"]),
            ["nothing answers at 0x50", "edid-supply"],
            false,
        ),
        (
            faulty("faulty/flipped-bit.bin"),
            ["corrupt", "table's mode"],
            false,
        ),
        (
            Guest::new().edid(&datasheet_edid("b170pw03-v9")),
            ["AUO 0x3987", "AUO 0x3214"],
            false,
        ),
        (
            faulty("faulty/clock-too-fast.bin"),
            ["80 MHz", "72 MHz maximum"],
            true,
        ),
    ] {
        let guest = guest.run(&format!(
            "cycle 0; show_connector; show_trace; {TIME_A_FAILED_READ}"
        ));
        guest.assert_one_complaint(&phrases);
        assert_eq!(modes(&guest), [format!("{V2_MODE}*")]);
        assert_eq!(!guest.section("edid").is_empty(), is_published);
        let mut trace = guest.trace();
        if phrases[0].contains("nothing answers") {
            assert_is_one_time_out(trace.take_pulse_ms(), &guest);
        }
        trace.assert_sound(2, 500.0);
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn the_edid_is_read_under_its_own_supply_with_vdd_off() {
    let guest = Guest::new()
        .overlay(
            r#"&{/} { v_edid: v-edid { compatible = "regulator-fixed"; regulator-name = "v-edid";
                   gpios = <&gpio1 1 0>; enable-active-high; }; };
               &spwg_panel { edid-supply = <&v_edid>; };"#,
        )
        .args(["--no-load"])
        .run("echo i2c_result >>/sys/kernel/tracing/set_event; load_panel; display on; show_trace");
    let trace = guest.trace();
    let read_ms = events(guest.section("trace"), "i2c_result")[0].0;
    let order = [
        trace.times_ms(513, true)[0],
        read_ms,
        trace.times_ms(513, false)[0],
        trace.times_ms(VDD, true)[0],
    ];
    assert!(order.is_sorted(), "{order:?}");
    assert_eq!(trace.lengths_ms("pulse"), [0.0; 0]);
}

#[test]
#[ignore = "needs scripts/board test"]
fn an_edid_fed_by_vdd_costs_one_short_pulse_and_a_t4() {
    let guest = Guest::new()
        .panel_node("edid-supply = <&spwg_vdd>;")
        .args(["--no-load"])
        .run("echo i2c_result >>/sys/kernel/tracing/set_event; load_panel; display on; show_trace");
    let trace = guest.trace();
    trace.assert_sound(1, 500.0);
    assert_eq!(
        (
            trace.lengths_ms("pulse").len(),
            trace.lengths_ms("T4").len()
        ),
        (1, 1)
    );
    let read_ms = events(guest.section("trace"), "i2c_result")[0].0;
    assert!([
        trace.times_ms(VDD, true)[0] + 10.0,
        read_ms,
        trace.times_ms(VDD, false)[0]
    ]
    .is_sorted());
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_bus_error_is_tried_again_and_then_with_vdd_on() {
    for (bus, failures, pulses) in [("", 1, 0), ("", 3, 1), ("chip-supply = <&spwg_vdd>;", 0, 1)] {
        let guest = Guest::new()
            .overlay(&format!(r#"&{{/}} {{ flaky: flaky-bus {{ compatible = "test,flaky-bus"; {bus} }}; }};
                &spwg_panel {{ compatible = "spwg-panel"; ddc-i2c-bus = <&flaky>; }};"#))
            .args(["--no-load"])
            .run(&format!("insmod /modules/fixture.ko bus_failures={failures}; load_panel; display on; show_connector; show_trace"));
        assert_eq!(guest.section("edid"), hex(&datasheet_edid(V2)));
        let trace = guest.trace();
        trace.assert_sound(1, 500.0);
        assert_eq!(
            [
                trace.lengths_ms("pulse").len(),
                trace.lengths_ms("T4").len()
            ],
            [pulses; 2]
        );
        assert_eq!(
            guest
                .complaints()
                .concat()
                .matches("only with VDD on")
                .count(),
            pulses
        );
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_bus_that_refuses_at_once_costs_a_pulse_within_t2() {
    let guest = Guest::new()
        .overlay(r#"&{/} { flaky: flaky-bus { compatible = "test,flaky-bus"; }; }; &spwg_panel { ddc-i2c-bus = <&flaky>; };"#)
        .args(["--no-load"])
        .run("insmod /modules/fixture.ko bus_errno=6; load_panel; display on; show_trace");
    guest.assert_one_complaint(&["nothing answers at 0x50 (ENXIO), even with VDD on"]);
    guest.trace().assert_sound(1, 500.0);
    assert_eq!(guest.trace().lengths_ms("pulse").len(), 1);
}

/// The kernel's `drm_mode_detailed` ends such a pulse at the total.
#[test]
#[ignore = "needs scripts/board test"]
fn a_sync_pulse_past_the_total_is_cut_short() {
    let guest = Guest::new()
        .edid(&altered_edid(
            V2,
            &[FIELD_UNIT[0], FIELD_UNIT[1], (0x3f, 200)],
        ))
        .run("show_connector");
    assert_eq!(
        modes(&guest),
        ["68900 1280 1301 1408 1408 800 804 808 816*"]
    );
    assert_eq!(guest.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs scripts/board test"]
fn the_generic_compatible_recognises_a_table_panel() {
    let guest = Guest::new()
        .args(["--panel", "spwg-panel"])
        .edid(&datasheet_edid("b121ew04-v2"))
        .run("cycle 0; show_mode; show_trace");
    assert_mentions(guest.log("panel_spwg")[0], &["B121EW04 V2"]);
    assert_mentions(guest.section("mode"), &[DATASHEETS[2].modeline]);
    guest.trace().assert_sound(2, 400.0);
    assert!(
        guest.trace().lengths_ms("T4")[0] < 420.0,
        "not this panel's own T4"
    );
}

#[test]
#[ignore = "needs scripts/board test"]
fn the_generic_compatible_is_careful_with_any_other_panel() {
    let edid = altered_edid(V2, &[(0x0b, 0x99), FIELD_UNIT[0], FIELD_UNIT[1]]);
    let guest = Guest::new()
        .args(["--panel", "spwg-panel"])
        .edid(&edid)
        .run("cycle 0; show_mode; show_trace");
    guest.assert_one_complaint(&["AUO 0x9914 is not in the table", "careful delays"]);
    assert_mentions(guest.section("mode"), &[FIELD_MODE]);
    let trace = guest.trace();
    trace.assert_sound(2, 1000.0);
    assert!([trace.lengths_ms("T5"), trace.lengths_ms("T6")]
        .concat()
        .iter()
        .all(|&ms| ms >= 250.0));
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_probe_that_cannot_go_on_says_why_and_leaves_the_panel_off() {
    let generic = || Guest::new().panel_node(r#"compatible = "spwg-panel";"#);
    for (guest, reason) in [
        (
            generic().args(["--edid", "none"]),
            "nothing answers at 0x50",
        ),
        (
            generic().args(["--edid", &data("faulty/all-ff.bin")]),
            "corrupt",
        ),
        (
            generic().tree(&tree_without("ddc-i2c-bus")),
            "needs a ddc-i2c-bus",
        ),
        (
            generic().edid(&altered_edid(V2, &[(0x0b, 0x99), (0x36, 0), (0x37, 0)])),
            "no usable timing",
        ),
        (
            Guest::new().panel_node("rotation = <45>;"),
            "0, 90, 180 or 270",
        ),
        (
            Guest::new().panel_node(r#"data-mapping = "rgb";"#),
            "jeida-18, jeida-24 or vesa-24",
        ),
    ] {
        let guest = guest.args(["--no-load"]).run(&format!(
            "load_panel; test ! -e /sys/devices/platform/panel-lvds/driver; rmmod panel_spwg; show_trace
             {TIME_A_FAILED_READ}"
        ));
        assert_mentions(guest.complaints()[0], &[reason]);
        let mut trace = guest.trace();
        if reason.contains("nothing answers") {
            assert_is_one_time_out(trace.take_pulse_ms(), &guest);
        }
        assert_eq!(trace.edges, []);
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn panel_timing_overrides_the_mode_only_within_the_limits() {
    for clock_hz in ["70000000", "62000000 70000000 72000000"] {
        let guest = Guest::new()
            .panel_node(&panel_timing(clock_hz, 60))
            .run("show_connector");
        assert_eq!(
            modes(&guest),
            ["70000 1280 1320 1340 1400 800 805 810 820*"]
        );
        assert_eq!(guest.complaints(), [""; 0]);
    }
    for (node, phrases) in [
        (
            panel_timing("74250000", 60),
            ["74.25 MHz", "72 MHz maximum"],
        ),
        (
            panel_timing("70000000", 400),
            ["1740 pixels", "1700 pixels maximum"],
        ),
        (
            panel_timing("70000000", u32::MAX),
            ["panel-timing refused", "do not add up"],
        ),
        (
            "panel-timing { hactive = <1280>; };".into(),
            ["hfront-porch", "missing"],
        ),
    ] {
        let guest = Guest::new().panel_node(&node).run("show_mode");
        guest.assert_one_complaint(&phrases);
        assert_mentions(guest.section("mode"), &[V2_MODE]);
    }
}

/// The codes are those of `media-bus-format.h` and `enum drm_panel_orientation`.
#[test]
#[ignore = "needs scripts/board test"]
fn data_mapping_and_rotation_reach_the_connector() {
    for (mapping, rotation, told, complaints) in [
        ("jeida-24", 90, "bpc 8, format 0x1012, orientation 3", 0),
        ("vesa-24", 270, "bpc 8, format 0x1011, orientation 2", 1),
        ("jeida-18", 180, "bpc 6, format 0x1010, orientation 1", 0),
    ] {
        let guest = Guest::new()
            .panel_node(&format!(
                r#"data-mapping = "{mapping}"; rotation = <{rotation}>;"#
            ))
            .run("show_connector");
        assert_mentions(guest.section("connector"), &[told]);
        assert_eq!(guest.complaints().len(), complaints);
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn ports_that_contradict_the_link_count_are_reported() {
    let miswired = |wired_for, compatible, edid| {
        let guest = Guest::new()
            .args(["--panel", wired_for])
            .edid(&datasheet_edid(edid));
        guest
            .panel_node(&format!(r#"compatible = "{compatible}";"#))
            .run("true")
    };
    miswired("auo,b121ew03-v2", "auo,b170pw03-v9", "b170pw03-v9")
        .assert_one_complaint(&["has 2 LVDS link", "wire 1"]);
    miswired("auo,b170pw03-v9", "auo,b121ew03-v2", V2)
        .assert_one_complaint(&["has 1 LVDS link", "wire 2"]);
}
