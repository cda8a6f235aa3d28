// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck tree`

use crate::{
    check::tree::check,
    cli::Tree,
    finding::Verdict,
    render::{self, Output},
    source,
};
use anyhow::{Context, Result};

pub fn run(arguments: &Tree, output: &mut Output) -> Result<Verdict> {
    let name = arguments.dtb.display().to_string();
    let reports = source::tree::read(&arguments.dtb)
        .and_then(|tree| check(&tree, arguments.panel))
        .with_context(|| name.clone())?;
    for report in &reports {
        render::tree::report(output, &name, report)?;
    }
    Ok(Verdict::gravest(
        reports.iter().map(|report| report.verdict),
    ))
}
