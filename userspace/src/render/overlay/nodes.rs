// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The nodes that every board has: the supply, the backlight and the panel.

use super::text::{fragment, Fragment, DISABLED, OKAY, ONE_CELL_ADDRESSES};
use crate::check::overlay::{
    wiring::{Backlight, Driver, Wiring},
    Plan,
};
use panel_model::{delays::Wait, smbus, table::GENERIC_COMPATIBLE, timing::Timing};

fn supply(wiring: &Wiring) -> String {
    let pin = &wiring.pins.vdd;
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

fn backlight_label(wiring: &Wiring, kind: Backlight) -> &'static str {
    match kind {
        Backlight::Gpio => "spwg_backlight",
        Backlight::Pwm => wiring.board.pwm_backlight_label().unwrap_or_default(),
        Backlight::Smbus => "spwg_smbus_backlight",
    }
}

pub fn backlight(wiring: &Wiring, kind: Backlight) -> Vec<Fragment> {
    let (label, pin, address) = (
        backlight_label(wiring, kind),
        wiring.pins.backlight.cells(false),
        smbus::ADDRESS,
    );
    let ours = match kind {
        Backlight::Pwm => return vec![fragment(label, format!("{OKAY}\nenable-gpios = {pin};"))],
        Backlight::Gpio => {
            let node = format!(
                r#"{label}: backlight-spwg {{
                    compatible = "gpio-backlight";
                    gpios = {pin};
                }};"#
            );
            fragment("/", node)
        }
        Backlight::Smbus => {
            let node = format!(
                r#"{label}: backlight@{address:x} {{
                    compatible = "spwg-backlight";
                    reg = <{address:#x}>;
                }};"#
            );
            on_bus(wiring, node)
        }
    };
    // Left enabled, a desktop might take the board's own backlight for the panel's.
    let unused = wiring
        .board
        .pwm_backlight_label()
        .map(|label| fragment(label, DISABLED));
    unused.into_iter().chain([ours]).collect()
}

fn on_bus(wiring: &Wiring, device: String) -> Fragment {
    let children = format!("{ONE_CELL_ADDRESSES}\n{device}");
    if wiring.has_gpio_bus() {
        fragment("/", format!("i2c-spwg {{\n{children}\n}};"))
    } else {
        fragment(&wiring.i2c_label, children)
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

/// The panel's property that refers to a backlight.
pub fn backlight_reference(wiring: &Wiring, kind: Backlight) -> String {
    format!("backlight = <&{}>;", backlight_label(wiring, kind))
}

/// The supply and the panel. With no `backlight`, another fragment must refer to one.
pub fn panel(wiring: &Wiring, plan: &Plan, backlight: Option<Backlight>, ports: &str) -> Fragment {
    let (own, is_stock) = (
        plan.entry
            .filter(|entry| entry.is_in_table())
            .map(|entry| entry.compatible),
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
    ];
    lines.extend(backlight.map(|kind| backlight_reference(wiring, kind)));
    lines.extend(
        plan.has_edid
            .then(|| format!("ddc-i2c-bus = <&{}>;", wiring.i2c_label)),
    );
    if wiring.names_backlight_pin && plan.backlight == Backlight::Smbus {
        lines.push(format!(
            "backlight-enable-gpios = {};",
            wiring.pins.backlight.cells(false)
        ));
    }
    if is_stock || plan.delays_ms.is_some() || wiring.bus_format.is_some() {
        lines.push(format!(
            "data-mapping = \"{}\";",
            plan.bus_format.data_mapping()
        ));
    }
    if is_stock || (plan.delays_ms.is_some() && plan.size_mm != (0, 0)) {
        lines.push(format!(
            "width-mm = <{}>;\nheight-mm = <{}>;",
            plan.size_mm.0, plan.size_mm.1
        ));
    }
    if let Some(delays_ms) = plan.delays_ms {
        lines.extend(Wait::ALL.map(|wait| format!("{} = <{}>;", wait.name(), delays_ms.of(wait))));
    }
    if plan.needs_timing {
        lines.push("\nspwg_timing: panel-timing {".into());
        lines.extend(
            timing_properties(&plan.timing).map(|(name, value)| format!("{name} = <{value}>;")),
        );
        lines.push("de-active = <1>;\n};".into());
    }
    let (supply, properties) = (supply(wiring), lines.join("\n"));
    fragment(
        "/",
        format!("{supply}\n\nspwg_panel: panel-lvds {{\n{properties}\n\n{ports}\n}};"),
    )
}
