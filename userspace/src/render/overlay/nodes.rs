// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The nodes that every board has: the supply, the backlight and the panel.

use super::{fragment, Fragment};
use crate::{
    board::Board,
    check::overlay::{Backlight, Driver, Plan, Wiring},
};
use panel_model::{smbus, table::GENERIC_COMPATIBLE, timing::Timing};

pub const ONE_CELL_ADDRESSES: &str = "#address-cells = <1>;\n#size-cells = <0>;\n";

pub fn supply(wiring: &Wiring) -> String {
    let pin = &wiring.pins[0];
    let polarity = if pin.active_low {
        ""
    } else {
        "\nenable-active-high;"
    };
    format!(
        r#"spwg_vdd: regulator-lcd-vdd {{
            compatible = "regulator-fixed";
            regulator-name = "lcd-vdd";
            regulator-min-microvolt = <3300000>;
            regulator-max-microvolt = <3300000>;
            pinctrl-names = "default";
            pinctrl-0 = <&spwg_pins>;
            gpios = {};{polarity}
        }};"#,
        pin.cells(false)
    )
}

pub fn backlight_label(wiring: &Wiring, kind: Backlight) -> &'static str {
    match kind {
        Backlight::Gpio => "spwg_backlight",
        Backlight::Pwm => wiring.board.pwm_backlight_label().unwrap_or_default(),
        Backlight::Smbus => "spwg_smbus_backlight",
    }
}

pub fn backlight(wiring: &Wiring, kind: Backlight) -> Vec<Fragment> {
    let (label, pin, address) = (
        backlight_label(wiring, kind),
        wiring.pins[1].cells(false),
        smbus::ADDRESS,
    );
    let ours = match kind {
        Backlight::Gpio => fragment("/", format!("{label}: backlight-spwg {{\ncompatible = \"gpio-backlight\";\ngpios = {pin};\n}};")),
        Backlight::Pwm => return vec![fragment(label, format!("status = \"okay\";\nenable-gpios = {pin};"))],
        Backlight::Smbus => on_bus(wiring, format!("{label}: backlight@{address:x} {{\ncompatible = \"spwg-backlight\";\nreg = <{address:#x}>;\n}};")),
    };
    // Left enabled, a desktop might take the board's own backlight for the panel's.
    let unused = wiring
        .board
        .pwm_backlight_label()
        .map(|label| fragment(label, "status = \"disabled\";"));
    unused.into_iter().chain([ours]).collect()
}

fn on_bus(wiring: &Wiring, device: String) -> Fragment {
    match wiring.i2c_label.as_str() {
        "spwg_ddc" => fragment(
            "/",
            format!("i2c-spwg {{\n{ONE_CELL_ADDRESSES}\n{device}\n}};"),
        ),
        label => fragment(label, format!("{ONE_CELL_ADDRESSES}\n{device}")),
    }
}

pub fn timing_properties(timing: &Timing) -> [(&'static str, u32); 11] {
    [
        ("clock-frequency", timing.clock_khz * 1000),
        ("hactive", timing.hactive),
        ("hfront-porch", timing.hfront_porch),
        ("hsync-len", timing.hsync_len),
        ("hback-porch", timing.hback_porch().unwrap_or(0)),
        ("vactive", timing.vactive),
        ("vfront-porch", timing.vfront_porch),
        ("vsync-len", timing.vsync_len),
        ("vback-porch", timing.vback_porch().unwrap_or(0)),
        ("hsync-active", timing.hsync_positive.into()),
        ("vsync-active", timing.vsync_positive.into()),
    ]
}

/// Where the clock has been set up for one timing, the unit's own EDID must not choose another.
pub fn needs_timing(wiring: &Wiring, plan: &Plan) -> bool {
    let is_adjusted = plan
        .findings
        .iter()
        .any(|finding| finding.code == "clock-adjusted");
    is_adjusted
        || wiring.driver == Driver::PanelLvds
        || wiring.board.has_dsi()
        || wiring.board == Board::Imx8mpEvk
}

pub fn panel(wiring: &Wiring, plan: &Plan, ports: &str) -> String {
    let (own, is_stock) = (
        plan.entry.map(|entry| entry.compatible),
        wiring.driver == Driver::PanelLvds,
    );
    let compatibles = if is_stock {
        [own, Some("panel-lvds")]
    } else {
        [own.or(Some(GENERIC_COMPATIBLE)), None]
    };
    let compatibles: Vec<_> = compatibles
        .iter()
        .flatten()
        .map(|name| format!("\"{name}\""))
        .collect();
    let mut lines = vec![
        format!("compatible = {};", compatibles.join(", ")),
        "power-supply = <&spwg_vdd>;".into(),
        format!(
            "backlight = <&{}>;",
            backlight_label(wiring, plan.backlight)
        ),
        format!("ddc-i2c-bus = <&{}>;", wiring.i2c_label),
    ];
    if wiring.names_backlight_pin && plan.backlight == Backlight::Smbus {
        lines.push(format!(
            "backlight-enable-gpios = {};",
            wiring.pins[1].cells(false)
        ));
    }
    if is_stock || wiring.bus_format.is_some() {
        lines.push(format!(
            "data-mapping = \"{}\";",
            plan.bus_format.data_mapping()
        ));
    }
    if is_stock {
        lines.push(format!(
            "width-mm = <{}>;\nheight-mm = <{}>;",
            plan.size_mm.0, plan.size_mm.1
        ));
    }
    if needs_timing(wiring, plan) {
        lines.push("\nspwg_timing: panel-timing {".into());
        lines.extend(
            timing_properties(&plan.timing).map(|(name, value)| format!("{name} = <{value}>;")),
        );
        lines.push("de-active = <1>;\n};".into());
    }
    format!(
        "spwg_panel: panel-lvds {{\n{}\n\n{ports}\n}};",
        lines.join("\n")
    )
}
