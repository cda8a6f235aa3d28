// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck overlay`

use super::subject::identify;
use crate::{
    board::{pins, Board},
    check::overlay::{
        plan, plan_table,
        wiring::{Driver, Wiring},
    },
    cli::Overlay,
    finding::Verdict,
    render::{self, Output},
};
use anyhow::{ensure, Context, Result};

pub fn run(arguments: &Overlay, output: &mut Output) -> Result<Verdict> {
    let wiring = wiring(arguments)?;
    if let Some(name) = &arguments.panel {
        let plan = plan(&wiring, &identify(name)?)?;
        let source = render::overlay::source(&wiring, &plan);
        render::overlay::report(output, &wiring, Some(&plan), &source)?;
    } else {
        ensure!(
            wiring.board.is_pi() && wiring.driver == Driver::PanelSpwg,
            "--parameters is for a Pi with panel_spwg; name a panel instead"
        );
        let source = render::overlay::parameters::source(&wiring, &plan_table(&wiring))
            .context("no panel of the table works with this wiring; name one to see why")?;
        render::overlay::report(output, &wiring, None, &source)?;
    }
    Ok(Verdict::Match)
}

fn wiring(arguments: &Overlay) -> Result<Wiring> {
    let board = arguments.board;
    ensure!(
        arguments.lanes.is_none() || board.has_dsi(),
        "the {} has no DSI lanes; leave --lanes out",
        board.title()
    );
    ensure!(
        arguments.lvds_gpio.is_none() || board.has_lvds_pin(),
        "the {} makes LVDS itself; leave --lvds-gpio out",
        board.title()
    );
    ensure!(
        board != Board::RpiDpi || arguments.i2c.as_deref() != Some("i2c1"),
        "DPI takes the pins of i2c1; leave --i2c out"
    );
    Ok(Wiring {
        board,
        driver: arguments.driver,
        pins: pins::choose(
            board,
            [
                &arguments.vdd_gpio,
                &arguments.backlight_gpio,
                &arguments.lvds_gpio,
            ]
            .map(Option::as_deref),
        )?,
        names_backlight_pin: arguments.backlight_gpio.is_some() && !arguments.parameters,
        i2c_label: arguments.i2c.clone().unwrap_or(board.i2c_label().into()),
        dsi_lanes: arguments.lanes.unwrap_or(4),
        backlight: arguments.backlight,
        links: arguments.links,
        bus_format: arguments.data_mapping,
    })
}
