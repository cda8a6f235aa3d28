// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Why a device that the panel needs has no driver bound.

use super::{drivers, Link, Report};
use crate::{
    check::{limits, tree::suppliers},
    finding::{Finding, Severity},
    path::SignalPath,
    source::{
        evidence::{Board, Device},
        tree::Node,
    },
};

/// The kernel uses these with no driver bound.
const DRIVERLESS: [&str; 4] = ["syscon", "simple-bus", "simple-mfd", "fixed-clock"];

pub fn check(board: &Board, panels: &[Node], log: &[String], report: &mut Report) {
    let has_connector = board.connector.is_some();
    let needed: Vec<_> = panels
        .iter()
        .flat_map(|&panel| needs(panel, has_connector))
        .filter_map(|node| device_of(board, node))
        .collect();
    let bound = needed
        .iter()
        .filter(|(node, _)| panels.contains(node))
        .filter_map(|(_, device)| device.driver.as_deref());
    let driven = bound.fold(String::new(), |text, driver| text + ", with " + driver);
    report.saw(Link::Modules, format!("Linux {}{driven}", board.release));
    if !has_connector && board.arguments.split(' ').any(|word| word == "nomodeset") {
        let finding = Finding::error(
            "nomodeset",
            "nomodeset on the kernel's command line keeps the display's drivers out",
        );
        report.add(
            Link::Modules,
            [finding.advise("remove it from the boot arguments")],
        );
    }
    let video = limits::video_override(
        &board.arguments,
        board
            .connector
            .as_ref()
            .map(|connector| connector.name.as_str()),
    );
    report.add(
        Link::Modules,
        video.map(|finding| Finding {
            severity: Severity::Error,
            ..finding
        }),
    );

    let mut waiting = Vec::new();
    for (node, device) in needed
        .into_iter()
        .filter(|(_, device)| device.driver.is_none())
    {
        let deferred = board
            .deferred
            .iter()
            .flatten()
            .find(|deferred| deferred.0 == device.name);
        let has_driver = drivers::of(node)
            .is_some_and(|driver| board.drivers.iter().any(|name| name == driver.name));
        match deferred {
            Some((_, reason)) => {
                report.add(Link::Probes, [waits(node, reason)]);
                waiting.push(device.name.as_str());
            }
            None if !has_driver => {
                report.add(Link::Modules, [lacks_driver(node, device, board, log)])
            }
            None => match (failure(device, log), &board.deferred) {
                (Some(why), _) => report.add(Link::Modules, [probe_failed(node, why)]),
                (None, Some(_)) => report.add(Link::Modules, [is_refused(node, device, log)]),
                (None, None) => report.add(Link::Probes, [is_unbound(node, device, log)]),
            },
        }
    }
    if board.deferred.is_some() {
        waiting.dedup();
        let seen = if waiting.is_empty() {
            "none that the panel needs".into()
        } else {
            waiting.join(", ")
        };
        report.saw(Link::Probes, seen);
    }
}

/// Each after what it waits for: the suppliers, the panel, its encoder and the display controller.
fn needs(panel: Node, has_connector: bool) -> Vec<Node> {
    let path = SignalPath::to(panel);
    let own = suppliers::check(panel, None).all;
    if has_connector {
        // The picture has all that it needs. Some drivers do without their backlight.
        return panel
            .follow("backlight")
            .into_iter()
            .chain([panel])
            .collect();
    }
    let whole = suppliers::check(panel, path.as_ref()).all;
    let signal: Vec<_> = path
        .iter()
        .flat_map(|path| {
            [
                vec![path.encoder],
                path.sources.clone(),
                path.beyond_dsi_host(),
            ]
            .concat()
        })
        .collect();
    let of_signal = whole
        .iter()
        .rev()
        .filter(|node| !own.contains(node) && !signal.contains(node));
    own.iter()
        .rev()
        .chain(of_signal)
        .chain(signal.iter().filter(|node| whole.contains(node)))
        .copied()
        .collect()
}

/// A channel, a group of pins or a PMIC's regulator belongs to the nearest device above it.
fn device_of<'a>(board: &'a Board, node: Node<'a>) -> Option<(Node<'a>, &'a Device)> {
    let found = node
        .lineage()
        .filter(|node| node.has("compatible"))
        .find_map(|node| {
            let path = node.path();
            let devices = board.devices.iter().filter(|device| device.node == path);
            Some((node, devices.max_by_key(|device| device.driver.is_some())?))
        });
    found.filter(|(node, _)| !DRIVERLESS.iter().any(|name| node.is_compatible(name)))
}

fn lacks_driver(node: Node, device: &Device, board: &Board, log: &[String]) -> Finding {
    let (path, known) = (node.path(), drivers::of(node));
    if let Some(module) = device
        .modules
        .as_ref()
        .and_then(|modules| modules.first())
        .filter(|_| known.is_some())
    {
        let refusal = log
            .iter()
            .rfind(|line| line.contains(&format!("] {module}: ")) && !line.contains("taint"));
        let why = refusal
            .map(|line| format!("; the log has {line:?}"))
            .unwrap_or_default();
        return Finding::error(
            "module-not-loaded",
            format!("{module}, the driver of {path}, is installed but not loaded{why}"),
        )
        .advise(format!(
            "run modprobe {module}, and see that no blacklist names it"
        ));
    }
    let Some(driver) = known else {
        let compatible = node.strings("compatible").next().unwrap_or_default();
        return match (failure(device, log), device.modules.as_deref()) {
            (Some(why), _) => probe_failed(node, why),
            (None, Some([module, ..])) => Finding::error(
                "not-bound",
                format!("{path} has no driver bound, and {module} is its module"),
            )
            .advise(format!("run modprobe {module}, and look in dmesg")),
            (None, _) => Finding::error(
                "not-bound",
                format!("no driver is bound to {path}, which is a {compatible}"),
            )
            .advise("see that the kernel has a driver for that compatible, and that it is loaded"),
        };
    };
    let (module, release) = (driver.module, &board.release);
    let install = match driver.source {
        Some((_, option)) => format!("use a kernel with CONFIG_{option}"),
        None => format!("install panel-spwg-dkms and the headers of Linux {release}"),
    };
    match device.modules {
        Some(_) => Finding::error(
            "driver-missing",
            format!("the kernel lacks {module}, the driver of {path}"),
        )
        .advise(install),
        None => Finding::error(
            "driver-missing",
            format!("{module}, the driver of {path}, is not loaded or not in this kernel"),
        )
        .advise(format!("load the module {module}, or {install}")),
    }
}

/// The last that the log has of a device whose probe failed, other than that bare fact.
fn failure<'a>(device: &Device, log: &'a [String]) -> Option<&'a str> {
    let prefix = format!(" {}: ", device.name);
    let older = format!("probe of {} failed with error", device.name);
    let own = |line: &'a String| Some(line.split_once(&prefix)?.1);
    let failed = log.iter().rposition(|line| {
        line.contains(&older) || own(line).is_some_and(|text| text.contains("failed with error"))
    })?;
    let reason = log[..failed]
        .iter()
        .rev()
        .take(4)
        .find_map(own)
        .filter(|text| !text.contains("failed with error"));
    reason.or(own(&log[failed])).or(Some(&log[failed]))
}

fn probe_failed(node: Node, why: &str) -> Finding {
    let message = format!("the probe of {} failed: {why}", node.path());
    Finding::error("probe-failed", message).advise("mend that, and boot again")
}

/// The kernel logs no failure of a probe that returns ENODEV or ENXIO, but its driver may say why.
fn last_words(device: &Device, log: &[String]) -> String {
    let prefix = format!(" {}: ", device.name);
    let last = log.iter().rev().find_map(|line| line.split_once(&prefix));
    last.map(|(_, text)| format!("; its last message is {text:?}"))
        .unwrap_or_default()
}

fn is_refused(node: Node, device: &Device, log: &[String]) -> Finding {
    let (path, said) = (node.path(), last_words(device, log));
    Finding::error(
        "not-bound",
        format!("{path} is not bound, though its driver is loaded and it waits for nothing{said}"),
    )
    .advise("its probe failed, it was unbound, or this kernel's driver lacks its compatible: mend what dmesg has of it")
}

fn is_unbound(node: Node, device: &Device, log: &[String]) -> Finding {
    let (path, said) = (node.path(), last_words(device, log));
    Finding::error(
        "not-bound",
        format!("{path} is not bound: it waits for something, or its probe failed{said}"),
    )
    .advise("run as root with debugfs mounted, to see which")
}

fn waits(node: Node, reason: &str) -> Finding {
    let why = if reason.is_empty() {
        "the kernel gives no reason"
    } else {
        reason
    };
    Finding::error(
        "probe-deferred",
        format!("{} waits to be probed: {why}", node.path()),
    )
    .advise("mend the first device that is named: the others wait for it")
}
