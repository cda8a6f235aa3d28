// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The command line.

use crate::source::capture::Probe;
use clap::{Args, Parser, Subcommand};
use panel_model::{panel::Panel, table::PANELS};
use std::path::PathBuf;

const EXIT_STATUS: &str = "\
Exit status:
  0  match     a panel of the table, and nothing contradicts the table
  1  mismatch  something contradicts the table; or corrupt: the EDID is damaged
  2  error     unreadable, not an EDID, or wrong usage
  3  unknown   a sound EDID of a panel outside the table";

/// Checks an LVDS notebook panel against its datasheet.
///
/// Reads the panel's EDID and compares it with the table of the panel_spwg driver.
/// It never writes to an EEPROM.
#[derive(Parser)]
#[command(
    name = "panelcheck",
    version,
    after_help = EXIT_STATUS,
    arg_required_else_help = true,
    subcommand_negates_reqs = true,
    override_usage = "panelcheck [OPTIONS] <SOURCE>...\n       panelcheck <COMMAND>"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,

    #[command(flatten)]
    pub check: Check,

    /// Print JSON, one object a line
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Args)]
pub struct Check {
    /// /dev/i2c-N, a sysfs edid file, any dump or log, a folder, or - for standard input
    #[arg(value_name = "SOURCE", required = true)]
    pub sources: Vec<PathBuf>,

    /// The panel that you expect; any other is a mismatch
    #[arg(long, value_name = "NAME", value_parser = panel_named)]
    pub panel: Option<&'static Panel>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the panels of the driver's table
    List,
    /// Show a panel's timings, power sequence and backlight
    Show(Show),
    /// Find the buses that have a panel, and check each
    ///
    /// Goes by the ddc link of each LVDS connector in sysfs, and by the device tree's
    /// ddc-i2c-bus. No other bus is touched unless you ask.
    Scan(Scan),
    /// Check the mode that the display really runs
    ///
    /// Changes nothing, and works beside a compositor. As root it judges the real pixel clock too.
    Drm(Drm),
    /// Show test pictures, and say what a good and a bad panel look like
    Pattern(Patterns),
    /// Judge the power sequence, T1 to T7, in a capture or as it happens
    ///
    /// A signal S is a GPIO number, a regulator's name or "smbus" in an ftrace capture, and a
    /// signal's or column's name in a VCD or CSV file. Write S:low for an active-low line.
    /// A line that toggles, such as the LVDS clock, counts as on while it does.
    Sequence(Sequence),
}

#[derive(Args)]
pub struct Show {
    /// Its compatible, or the name on its label, such as "B121EW03 V2"
    #[arg(value_parser = panel_named)]
    pub panel: &'static Panel,

    /// Write the 128 bytes of the datasheet's EDID instead
    #[arg(long, conflicts_with = "json")]
    pub edid: bool,
}

#[derive(Args)]
pub struct Scan {
    /// Try 0x50 on the other buses too, except a system SMBus
    #[arg(long)]
    pub all: bool,

    /// As --all, and on a system SMBus too, where 0x50 is usually a memory module
    #[arg(long)]
    pub smbus: bool,
}

#[derive(Args)]
pub struct Drm {
    /// As /dev/dri/card0 [default: the first with an LVDS connector]
    pub card: Option<String>,

    /// The panel that you expect [default: the device tree's, or else the EDID's]
    #[arg(long, value_name = "NAME", value_parser = panel_named)]
    pub panel: Option<&'static Panel>,
}

#[derive(Args)]
pub struct Patterns {
    /// ramps, bits, stripes, border, white, black, red, green or blue [default: all in turn]
    pub name: Option<String>,

    /// As /dev/dri/card0 [default: the first with an LVDS connector]
    pub card: Option<String>,

    /// How long to show each [default: until Enter, or 5 with no terminal]
    #[arg(long)]
    pub seconds: Option<u64>,
}

#[derive(Args)]
pub struct Sequence {
    /// An ftrace capture, a VCD, a CSV or - [default: record one, turning the display off and on]
    pub capture: Option<PathBuf>,

    /// The panel whose datasheet gives the limits
    #[arg(long, value_name = "NAME", value_parser = panel_named)]
    pub panel: &'static Panel,

    /// The panel's supply
    #[arg(long, value_name = "S", value_parser = probe)]
    pub vdd: Probe,

    /// The LVDS clock, or the transmitter's enable pin
    #[arg(long, value_name = "S", value_parser = probe)]
    pub lvds: Probe,

    /// The backlight's enable pin
    #[arg(long, value_name = "S", value_parser = probe)]
    pub backlight: Probe,

    /// Write a timing diagram to this file
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,

    /// The card to record [default: the first with an LVDS connector]
    #[arg(long, conflicts_with = "capture")]
    pub card: Option<String>,
}

fn probe(word: &str) -> Result<Probe, &'static str> {
    let inverted = word.strip_suffix(":low").or(word.strip_prefix('!'));
    let name = inverted.unwrap_or(word).trim();
    (!name.is_empty())
        .then(|| Probe {
            name: name.into(),
            active_low: inverted.is_some(),
        })
        .ok_or("name a signal")
}

/// Labels and people vary the case and the punctuation: `B121EW03 V.2`, `b121ew03-v2`.
pub fn panel_named(name: &str) -> Result<&'static Panel, String> {
    fn essence(name: &str) -> String {
        name.chars()
            .filter(|c| c.is_alphanumeric())
            .collect::<String>()
            .to_lowercase()
    }
    let wanted = essence(name);
    let found = PANELS.iter().find(|panel| {
        [panel.name, panel.compatible]
            .map(essence)
            .contains(&wanted)
    });
    found.ok_or_else(|| {
        let names: Vec<_> = PANELS.iter().map(|panel| panel.name).collect();
        format!("the table has no such panel; it has {}", names.join(", "))
    })
}
