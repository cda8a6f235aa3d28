// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The main job: each panel lights, in sequence, and checks out.

use crate::{common::*, guest::Guest, trace::Trace};

#[test]
#[ignore = "needs scripts/board test"]
fn each_panel_gets_its_mode_and_its_sequence() {
    for sheet in &DATASHEETS {
        let guest = Guest::new()
            .args(["--panel", sheet.compatible])
            .edid(&datasheet_edid(sheet.edid_file))
            .run(
                "section status; cat /sys/class/drm/card0-LVDS-1/enabled
             section check; panelcheck --json /dev/i2c-1
             cycle 2; cycle 0; cycle 0.3; display off; show_trace; display on; show_mode",
            );
        assert_eq!(guest.section("status"), "enabled");
        assert_mentions(guest.section("mode"), &[sheet.modeline]);
        let report = &json_lines(guest.section("check"))[0];
        assert_eq!(
            [&report["verdict"], &report["panel"]],
            ["match", sheet.compatible]
        );
        assert_eq!(guest.log("panel_spwg").len(), 1, "{}", guest.console);

        let trace = Trace::parse(guest.section("trace"));
        trace.assert_sound(4, sheet.t4_min_ms);
        assert_eq!(
            ["T6", "T3", "T4"].map(|name| trace.lengths_ms(name).len()),
            [4, 4, 3]
        );
    }
}
