// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck tree`

use crate::{
    check::tree::check,
    cli,
    finding::Verdict,
    render::{self, Output},
    source::{self, tree::Tree},
};
use anyhow::{Context, Result};

pub fn run(arguments: &cli::Tree, output: &mut Output) -> Result<Verdict> {
    let name = arguments.dtb.display().to_string();
    let reports = source::tree::read(&arguments.dtb)
        .and_then(|root| check(&Tree::new(&root), arguments.panel))
        .with_context(|| name.clone())?;
    for report in &reports {
        render::tree::report(output, &name, report)?;
    }
    Ok(Verdict::gravest(
        reports.iter().map(|report| report.verdict),
    ))
}
