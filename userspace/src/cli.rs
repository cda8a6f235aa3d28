// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The command line.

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
