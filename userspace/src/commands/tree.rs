// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck tree`

use crate::{
    check::tree::check,
    cli,
    finding::{Finding, Verdict},
    render::{self, Output},
    source::{
        self,
        tree::{
            apply::{apply, is_overlay},
            print, Tree,
        },
    },
};
use anyhow::{Context, Result};
use std::io::Write;

pub fn run(arguments: &cli::Tree, output: &mut Output) -> Result<Verdict> {
    let name = arguments.dtb.display().to_string();
    let mut root = source::tree::read(&arguments.dtb).with_context(|| name.clone())?;
    if is_overlay(&root) {
        let finding = Finding::error("bad-tree", "this is an overlay, and not a whole tree");
        return Err(
            finding.advise("give the board's tree first: panelcheck tree BOARD.dtb OVERLAY")
        )
        .context(name);
    }
    for path in &arguments.overlays {
        source::tree::read(path)
            .and_then(|overlay| apply(&mut root, overlay))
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
