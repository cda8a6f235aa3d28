// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Warns of what the probe had to guess, and of what in the tree does not suit the panel.

use super::description::Description;
use crate::decisions::kernel::{log, Kernel};
use crate::model::{
    delays::{StatedDelays, Wait},
    edid::Edid,
    limit::Milli,
    panel::Panel,
};
use core::fmt;

pub(super) fn report(kernel: &impl Kernel, description: &Description) {
    links(kernel, description);
    let stated = &description.settings.delays;
    match description.entry {
        Some(entry) => {
            mapping(kernel, entry, description);
            delays(kernel, entry, stated);
        }
        None => guesses(kernel, description),
    }
}

fn links(kernel: &impl Kernel, description: &Description) {
    let from_edid = description.reference_edid().and_then(Edid::spwg);
    let from_table = description.entry.map(|entry| entry.links);
    let needed = from_table.or(from_edid.map(|spwg| spwg.links));
    match needed.zip(description.settings.links) {
        Some((needed, wired)) if usize::from(needed) != wired => log!(
            kernel,
            Warning,
            "the panel has {needed} LVDS link(s), but its ports in the tree wire {wired}"
        ),
        _ => {}
    }
}

fn mapping(kernel: &impl Kernel, entry: &Panel, description: &Description) {
    let sent = description.bus_format();
    if !entry.bus_format.shows(sent) {
        log!(
            kernel,
            Warning,
            "data-mapping is {}, but the panel takes {}: expect wrong colours",
            sent.data_mapping(),
            entry.bus_format.data_mapping()
        );
    }
}

fn delays(kernel: &impl Kernel, entry: &Panel, stated: &StatedDelays) {
    for wait in Wait::ALL {
        let Some(us) = stated.of(wait) else { continue };
        let (name, ms, interval) = (wait.name(), Milli(us), wait.interval());
        let needed_us = wait.keeping_us(&entry.power);
        if us < needed_us {
            let needed_ms = Milli(needed_us);
            log!(
                kernel,
                Warning,
                "{name} is {ms}, but the panel needs {needed_ms}: waiting that long"
            );
        }
        if let Some(max_us) = entry
            .power
            .limit_us(interval)
            .max
            .filter(|&max_us| us >= max_us)
        {
            let (interval, max_ms) = (interval.name(), Milli(max_us));
            log!(
                kernel,
                Warning,
                "{name} is {ms}, which breaks {interval}'s maximum of {max_ms} ms: shorten it"
            );
        }
    }
}

fn guesses(kernel: &impl Kernel, description: &Description) {
    let (settings, unit) = (&description.settings, description.unit_edid());
    let careful = Careful(&settings.delays);
    match (careful.waits().next(), unit) {
        (None, _) => {}
        (Some(_), Some(unit)) => {
            log!(
                kernel,
                Warning,
                "{} is not in the table: using {careful}",
                unit.id()
            );
        }
        (Some(_), None) => log!(
            kernel,
            Warning,
            "the tree leaves some waits open: using {careful}"
        ),
    }
    if settings.bus_format.is_none() && unit.is_none() {
        let name = description.bus_format().data_mapping();
        log!(
            kernel,
            Warning,
            "no data-mapping: trying {name}; if the colours are wrong, add one"
        );
    }
}

/// The waits that the tree leaves to us.
struct Careful<'a>(&'a StatedDelays);

impl Careful<'_> {
    fn waits(&self) -> impl Iterator<Item = Wait> + '_ {
        let is_guess = |wait: &Wait| self.0.of(*wait).is_none() && wait.careful_us() > 0;
        Wait::ALL.into_iter().filter(is_guess)
    }
}

impl fmt::Display for Careful<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut before = "careful delays (";
        for wait in self.waits() {
            write!(f, "{before}{} {}", wait.name(), Milli(wait.careful_us()))?;
            before = ", ";
        }
        f.write_str(")")
    }
}
