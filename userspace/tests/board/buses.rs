// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck` on the emulated controller, on `i2c-stub`, and on a bus that misbehaves.

use crate::{common::*, guest::*, trace::events};
use serde_json::Value;

const V2: &str = "b121ew03-v2";

const FLAKY_BUS: &str = r#"&{/} { flaky-bus { compatible = "test,flaky-bus"; }; };"#;
const ON_FLAKY_BUS: &str = "insmod /modules/fixture.ko; bus=$(bus_named flaky)";

/// `check NAME ARGUMENT...` prints the JSON, and the bus's traffic as a section of its own.
const CHECK: &str = r#"echo 'i2c:* smbus:*' >/sys/kernel/tracing/set_event
    check() {
        name=$1; shift; echo >/sys/kernel/tracing/trace
        section $name; panelcheck --json "$@" || true
        section $name-trace; cat /sys/kernel/tracing/trace
    }"#;

fn run(guest: Guest, script: &str) -> Transcript {
    let transcript = guest.run(&format!("{CHECK}\n{script}"));
    for traffic in transcript
        .output
        .split("=== ")
        .filter(|section| section.contains("-trace\n"))
    {
        assert_only_offsets_are_written(traffic);
    }
    transcript
}

fn assert_only_offsets_are_written(trace: &str) {
    for (_, message) in events(trace, "i2c_write") {
        assert_mentions(message, &["#0 a=050", " l=1 "]);
    }
    assert_eq!(
        events(trace, "i2c_write").len(),
        events(trace, "i2c_read").len()
    );
    assert_eq!(events(trace, "smbus_write"), []);
}

fn checked(guest: &Transcript, name: &str) -> Value {
    json_lines(guest.section(name))
        .pop()
        .unwrap_or_else(|| panic!("{name}: {}", guest.section(name)))
}

/// The number of reads of one kind during a check.
fn reads(guest: &Transcript, name: &str, event: &str) -> usize {
    events(guest.section(&format!("{name}-trace")), event).len()
}

fn fill_stub(bytes: &[u8]) -> String {
    let writes = bytes
        .iter()
        .enumerate()
        .map(|(offset, byte)| format!("i2cset -y $bus 0x50 {offset:#x} {byte:#x}\n"));
    format!("stub 0x50\n{}", writes.collect::<String>())
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_panel_costs_one_transfer_however_its_bus_is_named() {
    let names = ["/dev/i2c-1", "i2c-1", "1", "/dev/i2c1"];
    let script = names.map(|name| format!("check {name} {name}\n")).concat();
    let guest = run(
        Guest::new(),
        &(script + "check sysfs /sys/class/drm/card0-LVDS-1/edid"),
    );
    for name in names {
        assert_eq!(
            [
                &checked(&guest, name)["verdict"],
                &checked(&guest, name)["source"]
            ],
            ["match", "/dev/i2c-1"]
        );
        let messages = events(guest.section(&format!("{name}-trace")), "i2c_read");
        assert!(
            messages.len() == 1 && messages[0].1.ends_with("#1 a=050 f=0201 l=128"),
            "{messages:?}"
        );
    }
    assert_eq!(checked(&guest, "sysfs")["verdict"], "match");
}

#[test]
#[ignore = "needs scripts/board test"]
fn only_the_first_extension_is_read() {
    let mut edid = altered_edid(V2, &[(0x7e, 3)]);
    edid.resize(256, 0);
    (edid[128], edid[255]) = (0x02, 0xfe);
    let guest = run(Guest::new().edid(&edid), "check bus 1");
    assert_eq!(checked(&guest, "bus")["edid"]["hex"], hex(&edid));
    assert_eq!(
        (
            reads(&guest, "bus", "i2c_read"),
            codes(&checked(&guest, "bus"), "warning")
        ),
        (2, vec!["missing-extension"])
    );
}

/// The masks are I2C_FUNC_SMBUS_READ_I2C_BLOCK, _READ_BYTE_DATA and _QUICK.
#[test]
#[ignore = "needs scripts/board test"]
fn an_smbus_only_adapter_falls_back() {
    let script = [
        ("block", "0x04080000"),
        ("byte", "0x00080000"),
        ("quick", "0x00010000"),
    ]
    .map(|(name, mask)| {
        format!("echo {mask} >/sys/module/i2c_stub/parameters/functionality; check {name} $bus\n")
    });
    let guest = run(
        Guest::new(),
        &(fill_stub(&datasheet_edid(V2)) + &script.concat()),
    );
    for (name, transfers) in [("block", 4), ("byte", 128)] {
        assert_eq!(
            checked(&guest, name)["edid"]["hex"],
            hex(&datasheet_edid(V2))
        );
        assert_eq!(reads(&guest, name, "smbus_read"), transfers);
    }
    assert_eq!(codes(&checked(&guest, "quick"), "error"), ["adapter-unfit"]);
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_limit_on_reads_halves_the_chunk() {
    let script = format!("{ON_FLAKY_BUS}; for most in 4 12 16 31; do fault longest_read $most; check $most $bus; done");
    let guest = run(Guest::new().overlay(FLAKY_BUS), &script);
    for (most, transfers) in [("4", 32), ("12", 16), ("16", 8), ("31", 8)] {
        assert_eq!(
            checked(&guest, most)["edid"]["hex"],
            hex(&datasheet_edid(V2))
        );
        let replies = events(guest.section(&format!("{most}-trace")), "i2c_reply");
        assert_eq!(
            replies
                .iter()
                .filter(|(_, reply)| reply.starts_with("i2c-1 "))
                .count(),
            transfers
        );
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn reads_that_differ_blame_the_bus_and_reads_that_agree_the_eeprom() {
    let script = format!("{ON_FLAKY_BUS}; fault noisy_reads 2; check twice $bus; fault noisy_reads 9; check always $bus");
    let guest = run(Guest::new().overlay(FLAKY_BUS), &script);
    assert_eq!(
        (
            &checked(&guest, "twice")["verdict"],
            codes(&checked(&guest, "twice"), "warning")
        ),
        (&"match".into(), vec!["bus-unreliable"])
    );
    assert_eq!(
        codes(&checked(&guest, "always"), "error"),
        ["bad-checksum", "bus-fault"]
    );

    let guest = run(
        Guest::new().args(["--edid", &data("faulty/flipped-bit.bin")]),
        "check damaged 1",
    );
    assert_eq!(
        codes(&checked(&guest, "damaged"), "error"),
        ["bad-checksum", "eeprom-damaged"]
    );
    assert_eq!(reads(&guest, "damaged", "i2c_read"), 4);
}

#[test]
#[ignore = "needs scripts/board test"]
fn each_obstacle_has_its_own_message_and_remedy() {
    let spd = std::fs::read(data("faulty/memory-spd.bin")).unwrap();
    let script = format!(
        "{} check spd $bus; check absent 9; check silent 0
         {ON_FLAKY_BUS}; for errno in 5 6 121 110 11; do fault bus_errno $errno; check errno$errno $bus; done
         mkdir /etc; echo 'nobody:x:1:1::/:/bin/sh' >/etc/passwd; chmod 755 /
         section user; su nobody -c 'panelcheck --json 1' || true
         insmod /modules/backlight_spwg.ko; echo spwg-backlight 0x50 >/sys/bus/i2c/devices/i2c-1/new_device; check owned 1
         mkdir /tmp/at24; touch /tmp/at24/eeprom; mount --bind /tmp/at24 /sys/bus/i2c/devices/1-0050; check offered 1; umount /sys/bus/i2c/devices/1-0050
         rm /dev/i2c-0; check node 0
         mount --bind /tmp /sys/class/i2c-dev; check module 0",
        fill_stub(&spd[..16])
    );
    let guest = run(Guest::new().overlay(FLAKY_BUS).args(["--no-load"]), &script);
    for (name, code, remedy) in [
        ("spd", "memory-spd", "wrong bus"),
        ("absent", "no-such-bus", "i2c-1 (21a4000.i2c)"),
        ("silent", "no-answer", "V_EDID"),
        ("errno5", "no-answer", "EIO"),
        ("errno6", "no-answer", "ENXIO"),
        ("errno121", "no-answer", "EREMOTEIO"),
        ("errno110", "no-answer", "the bus is stuck"),
        ("errno11", "bus-error", "second master"),
        ("user", "no-permission", "sudo"),
        (
            "owned",
            "address-busy",
            "backlight_spwg owns 0x50 on this bus; unbind it from /sys/bus/i2c/devices/1-0050",
        ),
        (
            "offered",
            "address-busy",
            "run panelcheck /sys/bus/i2c/devices/1-0050/eeprom",
        ),
        ("node", "no-device-node", "devtmpfs"),
        ("module", "no-i2c-dev", "modprobe i2c-dev"),
    ] {
        assert_eq!(codes(&checked(&guest, name), "error"), [code]);
        assert_mentions(guest.section(name), &[remedy]);
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn scan_touches_only_what_it_is_told_to() {
    let script = fill_stub(&datasheet_edid("b170pw03-v9"))
        + "check plain scan; check all scan --all; check smbus scan --smbus";
    let guest = run(Guest::new().args(["--no-load"]), &script);
    let sources = |name| {
        json_lines(guest.section(name))
            .iter()
            .map(|report| report["source"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!([sources("plain"), sources("all")], [["/dev/i2c-1"]; 2]);
    assert_eq!(sources("smbus").len(), 2);
    let traffic = |name| {
        (
            reads(&guest, name, "i2c_read"),
            reads(&guest, name, "smbus_read"),
        )
    };
    assert_eq!(
        ["plain", "all", "smbus"].map(traffic),
        [(1, 0), (2, 0), (2, 4)]
    );
}

/// No driver on this board gives its connector a `ddc` link, so a folder stands in for sysfs.
#[test]
#[ignore = "needs scripts/board test"]
fn scan_follows_a_connectors_ddc_link_and_says_when_nothing_is_named() {
    let guest = run(
        Guest::new().tree(&tree_without("ddc-i2c-bus")),
        "check none scan
         mkdir -p /tmp/card0-LVDS-1 /tmp/card0-HDMI-A-1; ln -s ../../i2c-1 /tmp/card0-LVDS-1/ddc; ln -s ../../i2c-0 /tmp/card0-HDMI-A-1/ddc
         mount --bind /tmp /sys/class/drm; check linked scan
         mv /tmp/card0-LVDS-1 /tmp/card0-DSI-1; check dsi scan",
    );
    assert_mentions(guest.section("none"), &["scan --all"]);
    assert_eq!(
        (
            reads(&guest, "none", "i2c_read"),
            reads(&guest, "linked", "i2c_read")
        ),
        (0, 1)
    );
    for name in ["linked", "dsi"] {
        assert_eq!(checked(&guest, name)["source"], "/dev/i2c-1");
    }
}
