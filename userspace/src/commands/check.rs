// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck SOURCE...`

use crate::{
    check::edid::{check, Report},
    cli::Check,
    finding::{Finding, Verdict},
    render::{
        self,
        edid::{Detail, Origin},
        Output,
    },
    source::{
        self,
        folder::{walk, Entry},
    },
};
use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use panel_model::panel::Panel;
use rayon::prelude::*;
use std::{
    collections::BTreeMap,
    io::{self, IsTerminal, Write},
    path::Path,
};

/// Files that are checked side by side, and then printed in order.
const BATCH_FILES: usize = 1024;

pub fn run(arguments: &Check, output: &mut Output) -> Result<Verdict> {
    let mut worst = Verdict::Match;
    for path in arguments.sources.iter().map(|path| source::resolve(path)) {
        let verdict = if path.is_dir() && path != Path::new("-") {
            folder(&path, arguments.panel, output)?
        } else {
            let reports: Vec<_> = source::read(&path)
                .into_iter()
                .map(|unit| check(unit, arguments.panel))
                .collect();
            print(&path, &reports, Detail::Full, output)?
        };
        worst = worst.max(verdict);
    }
    Ok(worst)
}

/// Prints the reports on one source, and returns the gravest verdict.
pub fn print(
    path: &Path,
    reports: &[Report],
    detail: Detail,
    output: &mut Output,
) -> Result<Verdict> {
    let source = &path.to_string_lossy();
    for (index, report) in reports.iter().enumerate() {
        render::edid::report(
            output,
            &Origin {
                source,
                index,
                count: reports.len(),
            },
            report,
            detail,
        )?;
    }
    Ok(reports
        .iter()
        .map(|report| report.verdict)
        .fold(Verdict::Match, Verdict::max))
}

fn folder(folder: &Path, expected: Option<&'static Panel>, output: &mut Output) -> Result<Verdict> {
    let progress = match io::stderr().is_terminal() {
        true => ProgressBar::new(walk(folder).count() as u64).with_style(
            ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left")?,
        ),
        false => ProgressBar::hidden(),
    };
    let (mut walk, mut tally) = (walk(folder), BTreeMap::new());
    while !output.is_closed() {
        let batch: Vec<_> = walk.by_ref().take(BATCH_FILES).collect();
        if batch.is_empty() {
            break;
        }
        let check_file = |entry: Entry| {
            let contents = entry.read();
            let reports: Vec<_> = source::units(contents)
                .into_iter()
                .map(|unit| check(unit, expected))
                .collect();
            (entry.path, reports)
        };
        let checked: Vec<_> = batch.into_par_iter().map(check_file).collect();
        progress.suspend(|| {
            for (path, reports) in &checked {
                print(path, reports, Detail::Line, output)?;
                reports
                    .iter()
                    .for_each(|report| *tally.entry(report.verdict).or_insert(0) += 1);
            }
            anyhow::Ok(output.flush()?)
        })?;
        progress.inc(checked.len() as u64);
    }
    progress.finish_and_clear();
    if tally.is_empty() && !output.is_closed() {
        let finding =
            Finding::error("empty", "the folder has no files").advise("name one that holds dumps");
        return print(folder, &[Report::failed(finding)], Detail::Line, output);
    }
    render::edid::summary(output, &tally)?;
    Ok(tally.into_keys().fold(Verdict::Match, Verdict::max))
}
