// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The `PANEL | SOURCE` of `describe` and `overlay`.

use crate::{
    check::{edid::check, subject::Subject},
    cli::values::panel_named,
    finding::Verdict,
    source::{self, adapters, file, panel_file},
};
use anyhow::{ensure, Context, Result};
use std::path::Path;

/// A table panel by its name, a panel file, or whatever panel a source's EDID is of.
pub fn identify(name: &Path) -> Result<Subject> {
    let unknown_name = match panel_named(&name.to_string_lossy()) {
        Ok(panel) if !name.exists() => return Ok(Subject::Panel(panel)),
        other => other.err(),
    };
    let path = source::resolve(name);
    let mut units = if adapters::number_of(&path).is_some() {
        source::read(&path)
    } else {
        match file::read(&path) {
            Ok(contents) if panel_file::is_one(&path, &contents) => {
                let panel = panel_file::parse(&path, &contents);
                return Ok(Subject::Panel(
                    panel.with_context(|| path.display().to_string())?,
                ));
            }
            contents => source::units(contents),
        }
    };
    ensure!(
        units.len() == 1,
        "{} holds {} EDIDs; cut out the panel's",
        path.display(),
        units.len()
    );
    let report = check(units.remove(0), None);
    if let (Verdict::Match | Verdict::Unknown, Some(identity)) = (report.verdict, report.identity) {
        return Ok(Subject::Unit(report.panel, Box::new(identity)));
    }
    let trouble = report
        .findings
        .into_iter()
        .next()
        .context("there is no EDID")?;
    let trouble = match (report.panel, unknown_name) {
        (Some(panel), _) => trouble.advise(format!(
            "if the label says {}, give that name instead",
            panel.name
        )),
        (None, Some(known)) if trouble.code == "unreadable" => trouble.advise(known),
        _ => trouble,
    };
    Err(trouble).with_context(|| path.display().to_string())
}
