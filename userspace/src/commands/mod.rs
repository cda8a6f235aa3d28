// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! One module for each command: read, check, render.

mod check;
mod scan;

use crate::{
    cli::{Cli, Command, Show},
    finding::Verdict,
    render::{self, Output},
};
use anyhow::{ensure, Result};
use panel_model::table::PANELS;
use std::io::{self, IsTerminal, Write};

pub fn run(cli: Cli) -> Result<Verdict> {
    ensure!(
        cli.command.is_none() || (cli.check.sources.is_empty() && cli.check.panel.is_none()),
        "put the command first; to check a file with a command's name, write ./NAME"
    );
    let output = &mut Output::new(cli.json);
    let verdict = match cli.command {
        None => check::run(&cli.check, output)?,
        Some(Command::List) => render::panel::list(output, PANELS).map(|()| Verdict::Match)?,
        Some(Command::Show(arguments)) => show(&arguments, output)?,
        Some(Command::Scan(arguments)) => scan::run(&arguments, output)?,
    };
    output.flush()?;
    Ok(verdict)
}

fn show(arguments: &Show, output: &mut Output) -> Result<Verdict> {
    if arguments.edid {
        ensure!(
            !io::stdout().is_terminal(),
            "the EDID is binary; send it to a file with > panel.bin"
        );
        output.write_all(&arguments.panel.edid.0)?;
    } else {
        render::panel::show(output, arguments.panel)?;
    }
    Ok(Verdict::Match)
}
