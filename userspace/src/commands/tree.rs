// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck tree`

use crate::{
    check::tree::check,
    cli,
    finding::Verdict,
    render::{self, Output},
    source::{
        self,
        tree::{apply::apply, print, Tree},
    },
};
use anyhow::{Context, Result};
use std::io::Write;

pub fn run(arguments: &cli::Tree, output: &mut Output) -> Result<Verdict> {
    let name = arguments.dtb.display().to_string();
    let mut root = source::tree::read(&arguments.dtb)
        .and_then(|bytes| source::tree::parse_whole(&bytes))
        .with_context(|| name.clone())?;
    for path in &arguments.overlays {
        source::tree::read(path)
            .and_then(|bytes| apply(&mut root, source::tree::parse(&bytes)?))
            .with_context(|| path.display().to_string())?;
    }
    if arguments.print {
        write!(output, "/dts-v1/;\n\n{}", print::root(&root))?;
        return Ok(Verdict::Match);
    }
    let reports = check(&Tree::new(&root), arguments.panel).with_context(|| name.clone())?;
    for report in &reports {
        render::tree::report(output, &name, report)?;
    }
    Ok(Verdict::gravest(
        reports.iter().map(|report| report.verdict),
    ))
}
