// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The verdict on an EDID.

mod compare;

use crate::finding::{Finding, Verdict};
use panel_model::{
    edid::{Edid, HEADER},
    panel::Panel,
    table,
};

pub struct Report {
    pub verdict: Verdict,
    pub panel: Option<&'static Panel>,
    /// The base block and the extensions that it announces. Empty if there is no EDID.
    pub bytes: Vec<u8>,
    /// The gravest first.
    pub findings: Vec<Finding>,
}

impl Report {
    pub fn failed(finding: Finding) -> Self {
        Self {
            verdict: Verdict::Error,
            panel: None,
            bytes: Vec::new(),
            findings: vec![finding],
        }
    }

    pub fn edid(&self) -> Option<Edid> {
        self.bytes.first_chunk().copied().map(Edid)
    }
}

pub fn check(bytes: Vec<u8>, expected: Option<&'static Panel>) -> Report {
    let Some(edid) = bytes
        .first_chunk()
        .copied()
        .map(Edid)
        .filter(|edid| edid.0.starts_with(&HEADER))
    else {
        return Report::failed(
            Finding::error("not-an-edid", "no EDID here").advise("give 128 bytes, raw or in hex"),
        );
    };
    let panel = table::find(edid.id());
    let mut findings = Vec::new();
    let verdict = if edid.is_sound() {
        findings.extend(wrong_panel(&edid, panel, expected));
        findings.extend(
            panel
                .into_iter()
                .flat_map(|panel| compare::with_table(&edid, panel)),
        );
        Verdict::of(
            &findings,
            if panel.is_some() {
                Verdict::Match
            } else {
                Verdict::Unknown
            },
        )
    } else {
        findings.push(Finding::error("bad-checksum", "the checksum is wrong"));
        Verdict::Corrupt
    };
    findings.sort_by_key(|finding| finding.severity);
    Report {
        verdict,
        panel,
        bytes,
        findings,
    }
}

pub fn wrong_panel(
    edid: &Edid,
    found: Option<&Panel>,
    expected: Option<&Panel>,
) -> Option<Finding> {
    let expected = expected.filter(|expected| expected.id != edid.id())?;
    let name = found.map_or("a panel outside the table", |panel| panel.name);
    let message = format!(
        "this is {name} ({}), not the expected {} ({})",
        edid.id(),
        expected.name,
        expected.id
    );
    Some(
        Finding::error("wrong-panel", message)
            .advise("read the panel's label, and check that this is its bus"),
    )
}
