// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Works out how a board can drive a panel, or why it cannot.

mod timing;
pub mod wiring;

use super::{
    limits, panel_file,
    stock::{sequence_not_kept, smbus_stays_dark},
    subject::Subject,
};
use crate::{boards::Board, finding::Finding};
use panel_model::{
    delays::{Wait, Waits},
    limit::Milli,
    panel::{BusFormat, Panel},
    table::{self, PANELS},
    timing::Timing,
};
use wiring::{Backlight, Driver, Wiring};

/// What the overlay must say of the panel.
pub struct Plan {
    pub entry: Option<&'static Panel>,
    pub name: String,
    pub links: u8,
    pub size_mm: (u32, u32),
    pub bus_format: BusFormat,
    pub backlight: Backlight,
    /// With the clock that the board really makes.
    pub timing: Timing,
    /// The driver needs the timing in the tree, or must not let a unit's EDID choose another
    /// than the one that the clock is set up for.
    pub needs_timing: bool,
    /// The waits of a panel that the driver does not know, and whose mapping and size it needs too.
    pub delays_ms: Option<Waits<u32>>,
    pub has_edid: bool,
    pub findings: Vec<Finding>,
}

impl Plan {
    pub fn uses_bus(&self) -> bool {
        self.has_edid || self.backlight == Backlight::Smbus
    }
}

/// One overlay for the whole table.
pub struct TablePlan {
    /// Each panel that works. The first is the default.
    pub plans: Vec<(&'static Panel, Plan)>,
    pub refused: Vec<(&'static Panel, Finding)>,
    pub caveat: Option<Finding>,
}

pub fn plan_table(wiring: &Wiring) -> TablePlan {
    let (mut plans, mut refused) = (Vec::new(), Vec::new());
    for panel in PANELS {
        match plan(wiring, &Subject::Panel(panel)) {
            Ok(plan) => plans.push((panel, plan)),
            Err(finding) => refused.push((panel, finding)),
        }
    }
    let caveat = plans
        .first()
        .and_then(|(_, first)| board_caveat(wiring.board, first.links));
    TablePlan {
        plans,
        refused,
        caveat,
    }
}

pub fn plan(wiring: &Wiring, subject: &Subject) -> Result<Plan, Finding> {
    let (board, entry, wanted) = (wiring.board, subject.panel(), subject.mode()?);
    let mut findings = Vec::new();
    let links = links(wiring, subject.links(), &mut findings)?;
    let timing = timing::reachable(wiring, entry, &wanted, links)?;
    if timing != wanted {
        let message = format!(
            "the board cannot make {} MHz, so the timing is {timing}",
            Milli(wanted.clock_khz)
        );
        findings.push(Finding::note("clock-adjusted", message));
    }
    let fitted = board.site.fit(timing, links, wiring.dsi_lanes);
    if (fitted.hfront_porch, fitted.hsync_len) != (timing.hfront_porch, timing.hsync_len) {
        let message = "a porch is too long for this path, so the blanking is shared out otherwise";
        findings.push(
            Finding::note("porches-moved", message)
                .advise("a panel that goes by DE alone does not see it"),
        );
    }
    let timing = fitted;
    let bus_format = wiring.bus_format.unwrap_or(subject.bus_format());
    if let Some(finding) = entry.and_then(|entry| limits::mapping(entry, bus_format)) {
        return Err(finding);
    }
    let backlight = backlight(wiring, subject.has_smbus_backlight(), &mut findings)?;
    findings.extend((wiring.driver == Driver::PanelLvds).then(sequence_not_kept));
    findings.extend(board_caveat(board, links));
    let described = entry.filter(|entry| !entry.is_in_table());
    findings.extend(described.into_iter().flat_map(panel_file::doubts));
    let delays_ms = described
        .filter(|_| wiring.driver == Driver::PanelSpwg)
        .map(|panel| delays_ms(panel, &mut findings));
    Ok(Plan {
        entry,
        name: subject.name(),
        links,
        size_mm: subject.size_mm().unwrap_or_default(),
        bus_format,
        backlight,
        timing,
        delays_ms,
        // By an EDID that it knows, the driver would put the table before the file.
        has_edid: described.is_none_or(|file| file.id.is_some_and(|id| table::find(id).is_none())),
        needs_timing: timing != wanted
            || described.is_some()
            || wiring.driver == Driver::PanelLvds
            || board.site.fixes_the_mode(),
        findings,
    })
}

fn delays_ms(panel: &Panel, findings: &mut Vec<Finding>) -> Waits<u32> {
    let open = Wait::ALL
        .into_iter()
        .filter(|wait| wait.needed_us(&panel.power).is_none() && wait.careful_us() > 0);
    let open: Vec<_> = open.map(Wait::name).collect();
    if !open.is_empty() {
        let message = format!(
            "no minimum is known for {}, so that is a careful guess",
            open.join(" or ")
        );
        findings.push(
            Finding::note("delays-guessed", message)
                .advise("put the datasheet's under a panel file's [power-ms]"),
        );
    }
    Waits::from_fn(|wait| wait.keeping_us(&panel.power).div_ceil(1000))
}

fn links(
    wiring: &Wiring,
    (own, is_guess): (u8, bool),
    findings: &mut Vec<Finding>,
) -> Result<u8, Finding> {
    let links = wiring.links.unwrap_or(own);
    if links != own && !is_guess {
        return Err(Finding::error(
            "links-differ",
            format!("the panel has {own} link(s), not {links}"),
        )
        .advise("leave --links out"));
    }
    if links > wiring.board.site.most_links() {
        let basis = if is_guess && wiring.links.is_none() {
            ", going by its clock,"
        } else {
            ""
        };
        let message = format!(
            "the panel{basis} has two links, and the {} has one",
            wiring.board.title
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

fn backlight(
    wiring: &Wiring,
    is_smbus: bool,
    findings: &mut Vec<Finding>,
) -> Result<Backlight, Finding> {
    let is_stock = wiring.driver == Driver::PanelLvds;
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
        Backlight::Pwm if wiring.board.pwm_backlight.is_none() => {
            return refuse(format!(
                "the tree of the {} has no PWM backlight to use",
                wiring.board.title
            ));
        }
        Backlight::Gpio | Backlight::Pwm if is_smbus => findings.push(smbus_stays_dark()),
        _ => {}
    }
    Ok(kind)
}

fn board_caveat(board: &Board, links: u8) -> Option<Finding> {
    let (_, caveat) = board
        .caveat
        .filter(|&(from_links, _)| links >= from_links)?;
    Some(Finding::note("board-caveat", caveat))
}
