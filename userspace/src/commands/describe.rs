// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck describe`

use super::subject::{read, Named};
use crate::{
    check::describe::{describe, describe_timing},
    cli::Describe,
    finding::Verdict,
    render::{self, Output},
};
use anyhow::Result;

pub fn run(arguments: &Describe, output: &mut Output) -> Result<Verdict> {
    let description = match read(&arguments.panel)? {
        Named::Subject(subject) => describe(&subject)?,
        Named::Timing(pasted) => describe_timing(&pasted)?,
    };
    render::panel_file::report(output, &description)?;
    Ok(Verdict::Match)
}
