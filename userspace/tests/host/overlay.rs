// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What `panelcheck overlay` works out, and what it refuses.

use crate::common::*;

/// vc4 makes 500/n MHz of four lanes and 250/n of two. The SN65DSI83 takes 1 Gbit/s a lane.
#[test]
fn the_clock_is_one_that_the_board_makes() {
    for (words, clock_khz) in [
        ("rpi4-dsi b121ew04-v2", 71_428),
        ("rpi4-dsi b121ew03-v2", 71_428),
        ("rpi4-dsi b170pw03-v9", 99_999),
        ("rpi4-dsi b121ew03-v2 --lanes 2", 62_499),
        ("rpi4-dsi b170pw03-v9 --lanes 2", 83_333),
        ("rpi5-dsi b121ew04-v2", 71_450),
        ("rpi5-dsi b170pw03-v9 --lanes 2", 83_333),
    ] {
        assert_mentions(
            &overlay(words, b"").stdout,
            &[&format!("clock-frequency = <{clock_khz}000>")],
        );
    }
    assert_mentions(
        &overlay("imx8mp-evk b121ew03-v2", b"").stdout,
        &["<476000000>", "<68000000>"],
    );
    assert_mentions(
        &overlay("imx8mp-evk -", &stranger(&clock(70_000))).stdout,
        &["<490000000>", "\"spwg-panel\""],
    );
    assert_mentions(
        &overlay("imx6q-sabrelite b141ew04-v6", b"").stdout,
        &["<&clks 195>"],
    );
}

#[test]
fn what_cannot_work_is_refused_with_its_figures() {
    let monitor = stranger(&[(0x14, 0x0e)]);
    let corrupt = std::fs::read(data("faulty/flipped-bit.bin")).unwrap();
    for (words, edid, phrases) in [
        ("imx6ul-evk b170pw03-v9", vec![], ["two links", "has one"]),
        ("rpi-dpi b170pw03-v9", vec![], ["two links", "has one"]),
        (
            "rpi4-dsi b121ew04-v2 --lanes 2",
            vec![],
            ["62.5 or 83.333 MHz", "--lanes 3"],
        ),
        (
            "rpi4-dsi b141ew04-v6 --lanes 2",
            vec![],
            ["67.545 to 74.97 MHz", "--lanes 4"],
        ),
        (
            "rpi5-dsi b121ew03-v2 --lanes 1",
            vec![],
            ["62 to 72 MHz", "41.666 MHz"],
        ),
        (
            "imx8mp-evk - --links 1",
            stranger(&clock(100_000)),
            ["95 to 105 MHz", "at most 80 MHz"],
        ),
        (
            "rpi5-dsi -",
            stranger(&clock(200_000)),
            ["25 to 154 MHz", "another board"],
        ),
        ("imx6ul-evk -", monitor, ["monitor", "LVDS panel"]),
        ("imx6ul-evk -", corrupt, ["checksum", "B121EW03 V2"]),
        (
            "imx6ul-evk b121ew99",
            vec![],
            ["no such file", "B121EW03 V2"],
        ),
        (
            "imx6ul-evk b121ew03-v2 --links 2",
            vec![],
            ["1 link", "--links"],
        ),
        (
            "imx6ul-evk b121ew03-v2 --data-mapping vesa-24",
            vec![],
            ["vesa-24", "jeida-18"],
        ),
        (
            "imx6ul-evk b121ew03-v2 --vdd-gpio 1.9",
            vec![],
            ["not free", "1.2, 1.3, 1.4, 1.1"],
        ),
        (
            "rpi-dpi b121ew03-v2 --vdd-gpio 24 --lvds-gpio 24",
            vec![],
            ["twice", "22"],
        ),
        (
            "rpi4-dsi b121ew03-v2 --backlight pwm",
            vec![],
            ["no PWM", "gpio"],
        ),
        (
            "rpi4-dsi b121ew03-v2 --backlight smbus --driver panel-lvds",
            vec![],
            ["no driver", "gpio"],
        ),
    ] {
        let ran = overlay(words, &edid);
        assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{words}");
        assert_mentions(&ran.stderr, &phrases);
    }
}

#[test]
fn a_stock_kernels_overlay_says_what_is_not_kept() {
    let ran = overlay("rpi4-dsi b121ew03-v2 --driver panel-lvds", b"");
    assert_mentions(
        &ran.stdout,
        &[
            "\"panel-lvds\"",
            "T4",
            "T5",
            "T6",
            "i2cset",
            "width-mm = <261>",
        ],
    );
    assert_mentions(&ran.stderr, &["T4", "T5 and T6"]);
}

#[test]
fn pins_move_and_invert() {
    let smbus = |more| overlay(&format!("rpi5-dsi b121ew03-v2{more}"), b"").stdout;
    assert_mentions(
        &smbus(" --backlight-gpio GPIO17"),
        &["backlight-enable-gpios = <&gpio 17 0>", "GPIO17, high"],
    );
    assert_mentions(&smbus(""), &["brcm,pins = <22 24>"]);
    assert_eq!(overlay("rpi-dpi b121ew03-v3 --i2c i2c1", b"").status, 2);

    let source = overlay("rpi4-dsi b121ew03-v3 --vdd-gpio 23:low --lvds-gpio 5", b"").stdout;
    assert_mentions(
        &source,
        &[
            "gpios = <&gpio 23 1>",
            "enable-gpios = <&gpio 5 0>",
            "GPIO23, low",
        ],
    );
    assert_eq!(
        (
            source.matches("&gpio 23 ").count(),
            source.contains("enable-active-high")
        ),
        (1, false)
    );
}

#[test]
fn no_text_breaks_out_of_the_heading() {
    let plain = overlay("imx6ul-evk -", &stranger(&clock(68_900))).stdout;
    for text in [*b"*/ /{a;}; /*x", *b"**//\"\\\r*?/\x1b*/"] {
        let changes: Vec<_> = (0x71..).zip(text).chain([(0x0b, 0x99)]).collect();
        let source = overlay("imx6ul-evk -", &altered_edid("b121ew03-v3", &changes)).stdout;
        assert_eq!(
            source.split_once("*/").unwrap().1,
            plain.split_once("*/").unwrap().1
        );
    }
    assert_eq!(
        overlay("imx6ul-evk b121ew03-v2 --i2c i2c1{};", b"").status,
        2
    );
}
