// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck overlay`

use super::subject::identify;
use crate::{
    boards::pins,
    check::overlay::{
        plan, plan_table,
        wiring::{Driver, Wiring},
    },
    cli::Overlay,
    finding::Verdict,
    overlay,
    render::{self, Output},
};
use anyhow::{bail, ensure, Context, Result};

pub fn run(arguments: &Overlay, output: &mut Output) -> Result<Verdict> {
    let wiring = wiring(arguments)?;
    if let Some(name) = &arguments.panel {
        let plan = plan(&wiring, &identify(name)?)?;
        let source = render::overlay::source(&wiring, &plan, &overlay::fragments(&wiring, &plan));
        render::overlay::report(output, &wiring, Some(&plan), &source)?;
    } else {
        ensure!(
            wiring.board.is_pi() && wiring.driver == Driver::PanelSpwg,
            "--parameters is for a Pi with panel_spwg; name a panel instead"
        );
        let table = plan_table(&wiring);
        let root = overlay::parameters::root(&wiring, &table)
            .context("no panel of the table works with this wiring; name one to see why")?;
        let source = render::overlay::source_with_parameters(&wiring, &table, &root);
        render::overlay::report(output, &wiring, None, &source)?;
    }
    Ok(Verdict::Match)
}

fn wiring(arguments: &Overlay) -> Result<Wiring> {
    let board = arguments.board;
    ensure!(
        arguments.lanes.is_none() || board.has_dsi(),
        "the {} has no DSI lanes; leave --lanes out",
        board.title
    );
    ensure!(
        arguments.lvds_gpio.is_none() || board.has_lvds_pin(),
        "the {} makes LVDS itself; leave --lvds-gpio out",
        board.title
    );
    if let Some((bus, _)) = board
        .disables
        .iter()
        .find(|(label, _)| arguments.i2c.as_deref() == Some(label))
    {
        bail!(
            "the {} takes the pins of {bus}; leave --i2c out",
            board.title
        );
    }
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
        i2c_label: arguments.i2c.clone().unwrap_or(board.bus.into()),
        dsi_lanes: arguments.lanes.unwrap_or(4),
        backlight: arguments.backlight,
        links: arguments.links,
        bus_format: arguments.data_mapping,
    })
}
