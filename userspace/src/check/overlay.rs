// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Works out how a board can drive a panel, or why it cannot.

use super::edid::stranger::{self, Kind};
use crate::{
    board::{pins::Pin, Board},
    finding::Finding,
};
use clap::ValueEnum;
use panel_model::{
    edid::Edid,
    limit::{Limit, Milli},
    panel::{BusFormat, Panel},
    timing::Timing,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Driver {
    /// This project's, which keeps the power sequence
    #[value(alias = "panel_spwg")]
    PanelSpwg,
    /// Mainline's, for a stock kernel
    PanelLvds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Backlight {
    /// An enable pin
    Gpio,
    /// The i.MX board's own PWM output, and an enable pin
    Pwm,
    /// A controller at 0x2c on the EDID's bus
    Smbus,
}

/// What the user has chosen.
pub struct Wiring {
    pub board: Board,
    pub driver: Driver,
    /// For VDD, the backlight and the transmitter.
    pub pins: [Pin; 3],
    /// The backlight's pin was asked for, so an SMBus backlight uses it too.
    pub names_backlight_pin: bool,
    pub i2c_label: String,
    pub dsi_lanes: u8,
    pub backlight: Option<Backlight>,
    pub links: Option<u8>,
    pub bus_format: Option<BusFormat>,
}

/// What the overlay must say of the panel.
pub struct Plan {
    pub entry: Option<&'static Panel>,
    /// From the table, or else from the EDID.
    pub name: String,
    pub links: u8,
    pub size_mm: (u32, u32),
    pub bus_format: BusFormat,
    pub backlight: Backlight,
    /// With the clock that the board really makes.
    pub timing: Timing,
    pub findings: Vec<Finding>,
}

/// `edid` is sound, and is the panel's own if there is an `entry`.
pub fn plan(wiring: &Wiring, entry: Option<&'static Panel>, edid: &Edid) -> Result<Plan, Finding> {
    if stranger::kind(edid) != Kind::Panel {
        return Err(Finding::error(
            "not-an-lvds-panel",
            "this EDID is of a monitor or an eDP panel",
        )
        .advise("give the LVDS panel's own"));
    }
    let first = edid
        .preferred_timing()
        .filter(|first| first.timing.is_coherent() && !first.interlaced);
    let wanted = first
        .ok_or_else(|| {
            Finding::error("no-timing", "the EDID has no usable timing")
                .advise("write a panel-timing node from the datasheet")
        })?
        .timing;

    let mut findings = Vec::new();
    let links = links(wiring, entry, edid, &mut findings)?;
    let timing = reachable_timing(wiring, entry, &wanted, links)?;
    if timing != wanted {
        let message = format!(
            "the board cannot make {} MHz, so the timing is {timing}",
            Milli(wanted.clock_khz)
        );
        findings.push(Finding::note("clock-adjusted", message));
    }
    let native_format = BusFormat::native(entry, edid);
    let bus_format = wiring.bus_format.unwrap_or(native_format);
    if let Some(finding) = entry.and_then(|entry| super::limits::mapping(entry, bus_format)) {
        return Err(finding);
    }
    let backlight = backlight(wiring, edid, &mut findings)?;
    findings.extend((wiring.driver == Driver::PanelLvds).then(sequence_not_kept));
    findings.extend(board_caveat(wiring.board, links));
    Ok(Plan {
        entry,
        name: entry.map_or_else(
            || {
                format!(
                    "{} ({})",
                    stranger::part_number(edid).unwrap_or("panel".into()),
                    edid.id()
                )
            },
            |entry| entry.name.into(),
        ),
        links,
        size_mm: edid.size_mm().unwrap_or_default(),
        bus_format,
        backlight,
        timing,
        findings,
    })
}

fn links(
    wiring: &Wiring,
    entry: Option<&Panel>,
    edid: &Edid,
    findings: &mut Vec<Finding>,
) -> Result<u8, Finding> {
    let (own, is_guess) = entry
        .map(|entry| (entry.links, false))
        .or(stranger::links(edid))
        .unwrap_or((1, true));
    let links = wiring.links.unwrap_or(own);
    if links != own && !is_guess {
        return Err(Finding::error(
            "links-differ",
            format!("the panel has {own} link(s), not {links}"),
        )
        .advise("leave --links out"));
    }
    if links == 2 && wiring.board.has_transmitter() {
        let basis = if is_guess && wiring.links.is_none() {
            ", going by its clock,"
        } else {
            ""
        };
        let message = format!(
            "the panel{basis} has two links, and the {} has one",
            wiring.board.title()
        );
        return Err(Finding::error("too-few-links", message)
            .advise("use a board with an LVDS display bridge, or DSI with an SN65DSI84"));
    }
    if is_guess && wiring.links.is_none() {
        findings.push(
            Finding::warning(
                "links-guessed",
                format!("{links} link(s) is a guess from the clock"),
            )
            .advise("check the datasheet, and give --links"),
        );
    }
    Ok(links)
}

fn reachable_timing(
    wiring: &Wiring,
    entry: Option<&Panel>,
    wanted: &Timing,
    links: u8,
) -> Result<Timing, Finding> {
    let allowed = super::limits::clock_khz(entry, wanted);
    let is_legal = |timing: &Timing| {
        allowed.broken_by(timing.clock_khz).is_none()
            && entry.is_none_or(|entry| entry.breaches(timing).next().is_none())
    };
    let best = |lanes| {
        let choices = wiring
            .board
            .clock(links, lanes)
            .choices_khz(wanted.clock_khz);
        choices
            .into_iter()
            .flat_map(|clock_khz| {
                [
                    same_frame_rate(wanted, clock_khz),
                    Timing {
                        clock_khz,
                        ..*wanted
                    },
                ]
            })
            .find(is_legal)
    };
    best(wiring.dsi_lanes).ok_or_else(|| {
        let clock = wiring.board.clock(links, wiring.dsi_lanes);
        let nearest: Vec<_> = clock.choices_khz(wanted.clock_khz).into_iter().map(|khz| Milli(khz).to_string()).collect();
        let Limit { min, max, .. } = allowed;
        let lanes = if wiring.board.has_dsi() { format!(" on {} DSI lane(s)", wiring.dsi_lanes) } else { String::new() };
        let message = format!(
            "the panel needs {} to {} MHz, but the {}{lanes} makes {clock}, and comes no nearer than {} MHz",
            Milli(min.unwrap_or(0)),
            Milli(max.unwrap_or(0)),
            wiring.board.title(),
            nearest.join(" or ")
        );
        match (wiring.dsi_lanes + 1..=4).find(|&lanes| wiring.board.has_dsi() && best(lanes).is_some()) {
            Some(lanes) => Finding::error("too-few-lanes", message).advise(format!("it works with --lanes {lanes}; a Pi 4 B has 2, a CM4 or a Pi 5 has 4")),
            None => Finding::error("clock-out-of-reach", message).advise("use another board"),
        }
    })
}

/// A faster clock with a longer front porch, which keeps the frame rate.
fn same_frame_rate(timing: &Timing, clock_khz: u32) -> Timing {
    let htotal =
        (u64::from(timing.htotal) * u64::from(clock_khz) / u64::from(timing.clock_khz)) as u32;
    // A dual-link line splits evenly only in pairs of pixels.
    let more = htotal.saturating_sub(timing.htotal) & !1;
    Timing {
        clock_khz,
        hfront_porch: timing.hfront_porch + more,
        htotal: timing.htotal + more,
        ..*timing
    }
}

fn backlight(
    wiring: &Wiring,
    edid: &Edid,
    findings: &mut Vec<Finding>,
) -> Result<Backlight, Finding> {
    let (is_smbus, is_stock) = (
        edid.smbus_steps().is_some(),
        wiring.driver == Driver::PanelLvds,
    );
    let kind = wiring.backlight.unwrap_or(if is_smbus && !is_stock {
        Backlight::Smbus
    } else {
        Backlight::Gpio
    });
    let refuse =
        |why: String| Err(Finding::error("bad-backlight", why).advise("use --backlight gpio"));
    match kind {
        Backlight::Smbus if is_stock => {
            return refuse("a stock kernel has no driver for an SMBus backlight".into())
        }
        Backlight::Pwm if wiring.board.pwm_backlight_label().is_none() => {
            return refuse(format!(
                "the tree of the {} has no PWM backlight to use",
                wiring.board.title()
            ));
        }
        Backlight::Gpio | Backlight::Pwm if is_smbus => findings.push(smbus_stays_dark()),
        _ => {}
    }
    Ok(kind)
}

pub fn smbus_stays_dark() -> Finding {
    Finding::warning(
        "backlight-needs-smbus",
        "this panel's own backlight controller stays dark until it is told to light over SMBus",
    )
    .advise("use backlight_spwg, or run i2cset -y BUS 0x2c 0x01 0x05 once the picture runs")
}

pub fn sequence_not_kept() -> Finding {
    Finding::warning("sequence-not-kept", "panel-lvds has no delays, so it keeps neither T4 (time off), nor T5 and T6 (around the backlight), and does not wait out T1")
        .advise("fine for a first picture; use panel_spwg in a product")
}

fn board_caveat(board: Board, links: u8) -> Option<Finding> {
    let caveat = match board {
        Board::Imx6qSabrelite if links == 2 => "the Sabre Lite's own tree uses only LVDS0, so see that your carrier brings LVDS1 out",
        Board::Imx8mpEvk => "the DSI output shares the video PLL that this sets, and loses its usual modes",
        Board::RpiDpi => "vc4_dpi, the driver up to the Pi 4, logs \"Unknown media bus format\" for any LVDS panel and then sends the wrong format; it needs a patch for that",
        _ => return None,
    };
    Some(Finding::note("board-caveat", caveat))
}
