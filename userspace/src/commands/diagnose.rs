// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck diagnose`

use crate::{
    check::diagnose::check,
    cli::Diagnose,
    finding::Verdict,
    render::{self, Output},
    source::evidence::{self, loose, saved},
};
use anyhow::{Context, Result};
use std::path::PathBuf;

pub fn run(arguments: &Diagnose, output: &mut Output) -> Result<Verdict> {
    let files = &arguments.files;
    let (source, evidence) = if files.is_empty() {
        ("this board".into(), evidence::gather())
    } else {
        let names: Vec<_> = files
            .iter()
            .map(|path| path.display().to_string())
            .collect();
        (names.join(", "), loose::read(files)?)
    };
    let report = check(&evidence, arguments.panel).with_context(|| source.clone());
    // A board that cannot be judged is all the more worth a bug report. A wrong file is not.
    if let (Some(path), true) = (&arguments.save, files.is_empty() || report.is_ok()) {
        render::save(
            path,
            saved::write(&evidence)?.as_bytes(),
            files.iter().map(PathBuf::as_path),
        )?;
    }
    let report = report?;
    render::diagnose::report(output, &source, &report)?;
    Ok(report.verdict())
}
