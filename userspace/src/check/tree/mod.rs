// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A device tree's panels against the table.

mod clock;
mod delays;
mod links;
mod power;
mod suppliers;

use super::{limits, stock, subject};
use crate::{
    finding::{Finding, Severity, Verdict},
    path::SignalPath,
    source::tree::{Node, Tree},
};
use panel_model::{
    panel::{BusFormat, Panel},
    table::{self, GENERIC_COMPATIBLE},
    timing::Timing,
};

pub struct Report {
    pub node: String,
    pub verdict: Verdict,
    pub panel: Option<&'static Panel>,
    /// What the tree asks for, or else the table.
    pub timing: Option<Timing>,
    pub real_clock_khz: Option<u32>,
    pub findings: Vec<Finding>,
}

fn named(node: Node) -> Option<&'static Panel> {
    node.strings("compatible").find_map(table::named)
}

/// One report for each enabled panel. `expected` is the panel where the tree does not name one.
pub fn check<'a>(
    tree: &'a Tree<'a>,
    expected: Option<&'static Panel>,
) -> Result<Vec<Report>, Finding> {
    let is_panel = |node: &Node| {
        named(*node).is_some()
            || node.is_compatible(GENERIC_COMPATIBLE)
            || node.is_compatible("panel-lvds")
    };
    if tree.nodes().any(|node| node.name() == "__overlay__") {
        return Err(
            Finding::error("bad-tree", "this is an overlay, and not a whole tree")
                .advise("apply it first: fdtoverlay -i BOARD.dtb -o whole.dtb OVERLAY"),
        );
    }
    let (enabled, disabled): (Vec<_>, Vec<_>) = tree
        .nodes()
        .filter(is_panel)
        .partition(|node| node.disabled_by().is_none());
    match (&enabled[..], &disabled[..]) {
        ([], []) => Err(Finding::error(
            "no-panel-node",
            "the tree has no panel of the table, spwg-panel or panel-lvds",
        )
        .advise("see that the overlay is applied; panelcheck overlay writes one")),
        ([], [node, ..]) => Err(Finding::error(
            "no-panel-node",
            format!("the only panel, {}, is disabled", node.path()),
        )
        .advise("set its status to \"okay\"")),
        _ => Ok(enabled
            .into_iter()
            .map(|node| check_panel(node, expected))
            .collect()),
    }
}

fn check_panel(node: Node, expected: Option<&'static Panel>) -> Report {
    let id = named(node).and_then(|entry| entry.id);
    let panel = subject::judged(id, named(node), expected);
    let mut findings = Vec::new();
    if let Some((found, expected)) = panel
        .zip(expected)
        .filter(|(_, expected)| subject::contradicts(id, expected))
    {
        let message = format!(
            "the tree names the {}, not the expected {}",
            found.name, expected.name
        );
        findings.push(
            Finding::error("wrong-panel", message)
                .advise(format!("set compatible to {}", expected.compatible)),
        );
    }
    findings.extend(required_properties(node));
    let from_tree = node.child("panel-timing").and_then(|timing| {
        read_timing(timing)
            .map_err(|finding| findings.push(finding))
            .ok()
    });
    if let Some((panel, timing)) = panel.zip(from_tree) {
        findings.extend(limits::mode(panel, &timing, "panel-timing's"));
    }
    if let Some(panel) = panel {
        findings.extend(limits::size(
            panel,
            node.cell("width-mm").zip(node.cell("height-mm")),
            "the tree's",
        ));
    }
    findings.extend(mapping(node, panel));
    findings.extend(delays::check(node, named(node), panel));
    findings.extend(suppliers::of_panel(node));
    findings.extend(power::check(node, panel));

    let timing = from_tree.or(panel.map(|panel| panel.mode));
    let (path_findings, real_clock_khz) = signal_path(node, panel, timing.as_ref());
    findings.extend(path_findings);
    let command_line = node
        .tree()
        .root()
        .child("chosen")
        .and_then(|chosen| chosen.strings("bootargs").next());
    findings.extend(
        limits::video_override(command_line.unwrap_or_default(), None).map(|finding| Finding {
            severity: Severity::Error,
            ..finding
        }),
    );
    if panel.is_none() {
        findings.push(
            Finding::note(
                "panel-not-named",
                "the tree does not say which panel this is, so no limits were applied",
            )
            .advise("give --panel, with its name in the table or its panel file"),
        );
    }
    let verdict = Verdict::conclude(&mut findings, panel.is_some());
    Report {
        node: node.path(),
        verdict,
        panel,
        timing,
        real_clock_khz,
        findings,
    }
}

/// The findings on the way from the display controller, and the clock that the panel will get.
fn signal_path(
    node: Node,
    panel: Option<&Panel>,
    timing: Option<&Timing>,
) -> (Vec<Finding>, Option<u32>) {
    let Some(path) = SignalPath::to(node) else {
        let message =
            "the panel's port and an encoder's do not point to each other, so no connector appears";
        let finding = Finding::error("not-connected", message)
            .advise("set remote-endpoint at both ends of each link");
        return (vec![finding], None);
    };
    let mut findings = links::check(&path, panel);
    findings.extend(suppliers::of_signal(&path));
    let (finding, real_clock_khz) = clock::check(&path, panel, timing);
    findings.extend(finding);
    (findings, real_clock_khz)
}

fn required_properties(node: Node) -> Vec<Finding> {
    let is_stock = node.is_compatible("panel-lvds");
    let (driver, required): (_, &[_]) = match (is_stock, named(node)) {
        (true, _) => (
            "panel-lvds",
            &["data-mapping", "width-mm", "height-mm", "panel-timing"],
        ),
        (false, None) if node.child("panel-timing").is_none() => {
            ("spwg-panel with no panel-timing", &["ddc-i2c-bus"])
        }
        (false, _) => ("", &[]),
    };
    let missing = required
        .iter()
        .filter(|name| !node.has(name) && node.child(name).is_none());
    let findings = missing.map(|name| {
        Finding::error(
            "missing-property",
            format!("{driver} does not probe without {name}"),
        )
        .advise("add it, as panelcheck overlay does")
    });
    findings
        .chain(is_stock.then(stock::sequence_not_kept))
        .collect()
}

fn read_timing(node: Node) -> Result<Timing, Finding> {
    let timing = Timing::from_properties(|name| {
        let name = name.to_str().unwrap_or_default();
        match node.cells(name)[..] {
            [typical] | [_, typical, _] => Ok(typical),
            _ => Err(format!("panel-timing's {name} is missing or malformed")),
        }
    });
    let coherent = |timing: Timing| {
        timing
            .is_coherent()
            .then_some(timing)
            .ok_or("panel-timing's figures do not add up to a mode".into())
    };
    timing.and_then(coherent).map_err(|message| {
        Finding::error("timing-incoherent", message)
            .advise("copy the node from panelcheck overlay --driver panel-lvds")
    })
}

fn mapping(node: Node, panel: Option<&Panel>) -> Option<Finding> {
    let Some(name) = node.strings("data-mapping").next() else {
        let has_no_hint = node.is_compatible(GENERIC_COMPATIBLE)
            && named(node).is_none()
            && !node.has("ddc-i2c-bus");
        return limits::mapping(panel.filter(|_| has_no_hint)?, BusFormat::usual(None));
    };
    match BusFormat::from_data_mapping(name.as_bytes()) {
        Some(format) => limits::mapping(panel?, format),
        None => Some(
            Finding::error(
                "wrong-mapping",
                format!("there is no data-mapping {name:?}"),
            )
            .advise(format!("use {}", BusFormat::CHOICES)),
        ),
    }
}
