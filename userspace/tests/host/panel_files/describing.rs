// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The files that `panelcheck describe` writes.

use super::*;

#[test]
fn a_table_panels_description_is_that_panel() {
    for sheet in &DATASHEETS {
        let text = panelcheck(["describe", sheet.compatible]).stdout;
        let (entry, file) = (
            panelcheck(["show", "--json", sheet.compatible]).object(),
            shown(&text),
        );
        for field in [
            "name",
            "product",
            "width_mm",
            "links",
            "data_mapping",
            "mode",
            "power_us",
        ] {
            assert_eq!(file[field], entry[field], "{field}");
        }
        assert_eq!(
            delays_ms(&text),
            [10, 200, 200, 0, sheet.t4_min_ms as u32 + 10]
        );
        let report = with_panel(&text, &["-"], &datasheet_edid(sheet.edid_file)).object();
        assert_eq!(
            (&report["verdict"], &report["findings"]),
            (&json!("match"), &json!([]))
        );
    }
}

#[test]
fn text_from_an_edid_stays_text_in_its_description() {
    let name: Vec<_> = (0x71..).zip(*b"\"\\ #[a]\n").collect();
    let text = piped(["describe", "-"], &stranger(&name)).stdout;
    assert_eq!(shown(text)["name"], "\"\\ #[a] (AUO 0x9914)");
}
