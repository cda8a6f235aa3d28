// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The LVDS links: their number, their order and their mapping.

use crate::{
    encoders::{self, Links},
    finding::Finding,
    path::{Port, SignalPath},
};
use panel_model::panel::Panel;

pub fn check(path: &SignalPath, panel: Option<&Panel>) -> Vec<Finding> {
    [
        panel.and_then(|panel| count(path, panel)),
        odd_and_even(&path.inputs),
        encoder_links(path, panel),
    ]
    .into_iter()
    .flatten()
    .chain(encoders::of(path.encoder).check(path, panel))
    .collect()
}

fn count(path: &SignalPath, panel: &Panel) -> Option<Finding> {
    let (name, needed, wired) = (panel.name, panel.links, path.inputs.len());
    // The i.MX6's driver goes by its own property, and trees for it often have one port.
    let is_split = encoders::of(path.encoder).links(path) == Links::Switched { is_split: true };
    if usize::from(needed) == wired || (needed == 2 && is_split) {
        return None;
    }
    let message = format!("the {name} has {needed} link(s), and the tree wires {wired}");
    Some(
        Finding::error("links-differ", message)
            .advise("write the ports as panelcheck overlay does"),
    )
}

fn odd_and_even(inputs: &[Port]) -> Option<Finding> {
    let marks = |port: &Port| {
        ["dual-lvds-odd-pixels", "dual-lvds-even-pixels"].map(|mark| port.node.has(mark))
    };
    match inputs.iter().map(marks).collect::<Vec<_>>()[..] {
        [[true, false], [false, true]] | [_] => None,
        [[false, true], [true, false]] => {
            let message = "port 0 has the even pixels, and port 1 the odd";
            let advice = "see that the cable crosses them; panelcheck pattern stripes shows it";
            Some(Finding::warning("odd-even-swapped", message).advise(advice))
        }
        _ => {
            let message = "the two ports are not marked as odd and even, so only one link runs";
            let advice = "give port 0 dual-lvds-odd-pixels, and port 1 dual-lvds-even-pixels";
            Some(Finding::error("odd-even-missing", message).advise(advice))
        }
    }
}

/// Whether the encoder makes as many links as the panel takes.
fn encoder_links(path: &SignalPath, panel: Option<&Panel>) -> Option<Finding> {
    let wants_two = panel.map_or(path.inputs.len() == 2, |panel| panel.links == 2);
    match encoders::of(path.encoder).links(path) {
        Links::Switched { is_split: false } if wants_two => {
            let message =
                "split mode is not set, so one link runs at double rate and the other is silent";
            Some(Finding::error("split-mode", message).advise("add fsl,dual-channel to the LDB"))
        }
        Links::Switched { is_split: true } if !wants_two && panel.is_some() => {
            let message = "split mode is set, so the panel gets every second pixel";
            let advice = "remove fsl,dual-channel from the LDB";
            Some(Finding::error("split-mode", message).advise(advice))
        }
        Links::OnlyOne if wants_two => {
            let message = format!("{} makes only one link", path.encoder.path());
            let advice = "use an SN65DSI84, or an LVDS display bridge";
            Some(Finding::error("too-few-links", message).advise(advice))
        }
        _ => None,
    }
}
