// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What makes the LVDS. One module for each kind knows how to read it in a tree, and how to attach
//! a panel to it. A new kind is one more module, and its line in [`ALL`].

pub mod imx6_ldb;
pub mod imx8mp_ldb;
pub mod sn65dsi83;
pub mod transmitter;

use crate::{
    boards::pins::Pin,
    clock::Clock,
    finding::Finding,
    path::SignalPath,
    source::tree::{branch::Fragment, Node},
};
use panel_model::{panel::Panel, timing::Timing};

const ALL: &[&dyn Encoder] = &[
    &imx6_ldb::Imx6Ldb,
    &imx8mp_ldb::Imx8mpLdb,
    &sn65dsi83::Sn65dsi83,
    &transmitter::Transmitter,
];

pub fn of(node: Node) -> &'static dyn Encoder {
    ALL.iter()
        .copied()
        .find(|kind| kind.recognises(node))
        .unwrap_or(&Unknown)
}

/// A kind of encoder, as `tree` reads it.
pub trait Encoder {
    fn recognises(&self, node: Node) -> bool;

    fn links(&self, _path: &SignalPath) -> Links {
        Links::AsWired
    }

    /// The clock that the tree sets up, if that can be worked out.
    fn clock(&self, _path: &SignalPath) -> Option<Clocking> {
        None
    }

    /// What else is wrong with it.
    fn check(&self, _path: &SignalPath, _panel: Option<&Panel>) -> Vec<Finding> {
        Vec::new()
    }
}

struct Unknown;

impl Encoder for Unknown {
    fn recognises(&self, _node: Node) -> bool {
        true
    }

    /// Other bridges have the i.MX6's channels.
    fn check(&self, path: &SignalPath, panel: Option<&Panel>) -> Vec<Finding> {
        imx6_ldb::Imx6Ldb.check(path, panel)
    }
}

/// What decides how many links an encoder makes.
#[derive(Clone, Copy, PartialEq)]
pub enum Links {
    /// The ports that are wired.
    AsWired,
    OnlyOne,
    /// A property of its own, which is set for two.
    Switched {
        is_split: bool,
    },
}

pub struct Clocking {
    pub clock: Clock,
    /// Any rate but the mode's own parts the link's clock from the pixels'.
    pub must_be_exact: bool,
    /// What to do if it does not suit.
    pub advice: &'static str,
}

/// An encoder where one board has it, as `overlay` writes it.
pub trait Site: Sync {
    fn most_links(&self) -> u8 {
        2
    }

    /// The property of its enable pin, if it is a chip outside the SoC.
    fn enable_property(&self) -> Option<&'static str> {
        None
    }

    /// The label of the bus that it is set up through, if it is a DSI bridge.
    fn dsi_bus(&self) -> Option<&'static str> {
        None
    }

    /// The clocks within reach once the overlay has set the PLL up.
    fn clock(&self, links: u8, dsi_lanes: u8) -> Clock;

    /// Whether its clock suits only one mode, which a unit's EDID must not replace.
    fn fixes_the_mode(&self) -> bool {
        false
    }

    /// The board's output, and what that is wired to.
    fn wire(&self, dsi_lanes: u8) -> (String, &'static str);

    /// Sets up the clock, and enables what feeds it.
    fn set_up(&self, _timing: &Timing) -> Vec<Fragment> {
        Vec::new()
    }

    /// The label of a link's endpoint, if the board's tree has one.
    fn own_output(&self, _link: u8) -> Option<String> {
        None
    }

    /// Adds the encoder if the board lacks it, and points it to the panel.
    fn attach(&self, hookup: &Hookup, links: &[Link]) -> Vec<Fragment>;

    /// Adds the links to an encoder that was attached with none, if it allows that.
    fn rewire(&self, _links: &[Link]) -> Option<Fragment> {
        None
    }
}

/// The label of an encoder that the overlay adds.
pub const LABEL: &str = "spwg_transmitter";
const INPUT_LABEL: &str = "spwg_transmitter_in";

/// How the user has wired it.
pub struct Hookup<'a> {
    pub enable_pin: &'a Pin,
    pub dsi_lanes: u8,
}

/// One LVDS link, by the labels of its two endpoints.
pub struct Link {
    pub index: u8,
    pub output: String,
    pub input: String,
}

/// The value that `assigned-clocks` pairs with a clock in another property, of so many cells each.
fn assigned(encoder: Node, clock: u32, property: &str, cells_each: usize) -> Option<u32> {
    let is_clock_controller = |phandle| {
        encoder.tree().by_phandle(phandle).is_some_and(|node| {
            node.strings("compatible")
                .any(|name| name.ends_with("-ccm"))
        })
    };
    let mut values = encoder
        .tree()
        .nodes()
        .filter(|node| node.has(property) && node.disabled_by().is_none())
        .filter_map(|node| {
            let index = node
                .cells("assigned-clocks")
                .chunks_exact(2)
                .position(|pair| pair[1] == clock && is_clock_controller(pair[0]))?;
            node.cells(property)
                .get((index + 1) * cells_each - 1)
                .copied()
        });
    values.find(|&value| value != 0)
}
