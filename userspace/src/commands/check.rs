// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck SOURCE...`

use crate::{
    check::edid::{check, Report},
    cli::Check,
    finding::Verdict,
    render::{self, Output},
    source,
};
use anyhow::Result;
use std::io::Write;

pub fn run(arguments: &Check, output: &mut Output) -> Result<Verdict> {
    let mut worst = Verdict::Match;
    for (index, path) in arguments.sources.iter().enumerate() {
        let name = path.to_string_lossy();
        let report =
            source::read(path).map_or_else(Report::failed, |bytes| check(bytes, arguments.panel));
        if report.verdict == Verdict::Error {
            output.flush()?;
            report
                .findings
                .iter()
                .for_each(|finding| render::complain(format_args!("{name}: {finding}")));
        } else if index > 0 && !output.json {
            writeln!(output)?;
        }
        render::edid::report(output, &name, &report)?;
        worst = worst.max(report.verdict);
    }
    Ok(worst)
}
