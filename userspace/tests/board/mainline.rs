// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck tree` on each LVDS panel of the kernel's own boards.

use crate::{common::*, dt::*};
use serde_json::Value;
use std::{fs, process::Command};

fn report_on(node: &str, tree: &[u8]) -> Value {
    let ran = piped(["tree", "--json", "-"], tree);
    let found = ran
        .objects()
        .into_iter()
        .find(|report| report["node"] == node);
    found.unwrap_or_else(|| panic!("no report on {node}: {}", ran.stdout))
}

#[test]
#[ignore = "needs scripts/board test"]
fn each_has_a_mode_and_only_those_that_cannot_work_have_an_error() {
    assert_eq!(SHIPPED.len(), 179);
    let mut errors = Vec::new();
    for board in SHIPPED.iter() {
        let report = report_on(&board.node, &board.tree);
        assert!(
            report["mode"]["clock_khz"].is_u64(),
            "{}: {report}",
            board.sources
        );
        let file = board.sources.rsplit('/').next().unwrap();
        errors.extend(
            codes(&report, "error")
                .iter()
                .map(|code| format!("{file} {code}")),
        );
    }
    let expected = [
        // It leaves the video PLL at 1039.5 MHz, of which no divider makes its 50.
        "imx8mp-kontron-dl.dtso real-clock-out-of-range",
        // The panel is enabled, and the channel that feeds it is not.
        "imx6dl-phytec-mira-rdk-nand.dts supplier-disabled",
        "imx6q-phytec-mira-rdk-emmc.dts supplier-disabled",
        "imx6q-phytec-mira-rdk-nand.dts supplier-disabled",
        "imx6qp-phytec-mira-rdk-nand.dts supplier-disabled",
    ];
    assert_eq!(errors, expected);
}

#[test]
#[ignore = "needs scripts/board test"]
fn a_disabled_supply_or_pwm_is_found() {
    let mut planted = 0;
    for Shipped {
        sources,
        node,
        tree,
        ..
    } in SHIPPED.iter()
    {
        let source = sorted_source(tree);
        let follow = |node: &str, property| follow(tree, &source, node, property);
        let light = follow(node, "backlight");
        let of_light = ["pwms", "power-supply"].map(|property| follow(light.as_ref()?, property));
        for supplier in of_light
            .into_iter()
            .chain([follow(node, "power-supply")])
            .flatten()
        {
            let file = tempfile::NamedTempFile::new().unwrap();
            fs::write(&file, tree).unwrap();
            succeeds(
                Command::new("fdtput")
                    .arg("-ts")
                    .arg(file.path())
                    .args([&supplier, "status", "disabled"]),
            );
            let report = report_on(node, &fs::read(&file).unwrap());
            let findings = report["findings"].as_array().unwrap();
            let names_it = |finding: &Value| {
                finding["code"] == "supplier-disabled"
                    && finding["message"]
                        .as_str()
                        .unwrap()
                        .contains(&format!("needs {supplier},"))
            };
            assert!(
                findings.iter().any(names_it),
                "{sources}, {supplier}: {report}"
            );
            planted += 1;
        }
    }
    assert!(planted > 289, "{planted}");
}

#[test]
#[ignore = "needs scripts/board test"]
fn overlays_apply_as_with_fdtoverlay() {
    let with_overlays = Vec::from_iter(SHIPPED.iter().filter(|board| board.parts.len() > 1));
    assert!(with_overlays.len() > 40);
    for board in with_overlays {
        let ours = with_blobs(
            &["tree", "--print"],
            &Vec::from_iter(board.parts.iter().map(Vec::as_slice)),
        );
        assert!(
            sorted_source(&compile(&ours.stdout, true)) == sorted_source(&board.tree),
            "{}",
            board.sources
        );
    }
}

#[test]
#[ignore = "needs scripts/board test"]
fn the_catalogue_is_what_its_script_makes_of_this_kernel() {
    let folder = tempfile::tempdir().unwrap();
    succeeds(
        Command::new(root().join("scripts/catalogue"))
            .arg(from_board("BOARD_KERNEL_SOURCE"))
            .arg(folder.path()),
    );
    let fresh = files_in(&folder);
    assert_eq!(fresh.len(), 2);
    for file in fresh {
        let kept = fs::read_to_string(
            root()
                .join("userspace/catalogue")
                .join(file.file_name().unwrap()),
        )
        .unwrap();
        // A stable release may add entries.
        let fresh = fs::read_to_string(file).unwrap();
        let stale = kept
            .lines()
            .find(|line| !fresh.lines().any(|fresh| fresh == *line));
        assert_eq!(stale, None, "run scripts/catalogue");
    }
}
