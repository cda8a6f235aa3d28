// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck describe`

use super::subject::identify;
use crate::{
    check::describe::describe,
    cli::Describe,
    finding::Verdict,
    render::{self, Output},
};
use anyhow::Result;

pub fn run(arguments: &Describe, output: &mut Output) -> Result<Verdict> {
    let description = describe(&identify(&arguments.panel)?)?;
    render::panel_file::report(output, &description)?;
    Ok(Verdict::Match)
}
