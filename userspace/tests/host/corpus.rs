// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Real EDIDs from the Linux Hardware Project, against what edid-decode made of them.

use crate::common::*;
use std::{collections::HashMap, fs};

#[test]
#[ignore = "needs PANELCHECK_TEST_DATA"]
fn every_row_decodes_to_edid_decodes_values() {
    let table = fs::read_to_string(outside_data("edid/corpus.tsv")).unwrap();
    let mut lines = table.lines().map(|line| line.split('\t'));
    let columns: Vec<_> = lines.next().unwrap().collect();
    let rows: Vec<HashMap<_, _>> = lines
        .map(|cells| columns.iter().copied().zip(cells).collect())
        .collect();
    let folder = tempfile::tempdir().unwrap();
    for (index, row) in rows.iter().enumerate() {
        fs::write(folder.path().join(format!("{index:05}")), row["hex"]).unwrap();
    }

    let reports = panelcheck(["--json".as_ref(), folder.path().as_os_str()]).objects();
    assert_eq!((rows.len(), reports.len()), (4694, 4694));
    for (row, report) in rows.iter().zip(&reports) {
        let edid = &report["edid"];
        assert!(
            ["match", "unknown"].contains(&report["verdict"].as_str().unwrap()),
            "{report}"
        );
        assert!(row["hex"].starts_with(edid["hex"].as_str().unwrap()));
        for &column in columns.iter().filter(|column| !row[*column].is_empty()) {
            let value = match column {
                "source" | "hex" => continue,
                "manufacturer" | "product" => &edid[column],
                "spwg_links" => &edid["spwg"]["links"],
                _ => &edid["timings"][0][column],
            };
            assert_eq!(
                value.as_str().map_or(value.to_string(), String::from),
                row[column],
                "{column} of {}",
                row["source"]
            );
        }
        assert_eq!(
            edid["spwg"].is_null(),
            row["spwg_links"].is_empty(),
            "{}",
            row["source"]
        );
    }
}
