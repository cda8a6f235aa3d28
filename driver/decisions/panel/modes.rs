// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Chooses the modes, from the tree, the EDID and the table.

use crate::decisions::kernel::{log, Kernel};
use crate::model::{edid::Edid, panel::Panel, timing::Timing};

/// The modes to offer, the preferred one first. An EDID has room for four.
#[derive(Default)]
pub(super) struct Modes([Option<Timing>; 4]);

impl Modes {
    #[inline(never)]
    pub(super) fn choose(
        kernel: &impl Kernel,
        entry: Option<&Panel>,
        unit: Option<&Edid>,
        from_tree: Option<Timing>,
    ) -> Self {
        let accept = |source, timing: &Timing| is_acceptable(kernel, entry, source, timing);
        let mut modes = Self::default();
        if let Some(timing) = from_tree.filter(|timing| accept("panel-timing", timing)) {
            modes.add(timing);
            return modes;
        }
        let table_mode = entry.map(|entry| entry.mode);
        let timings = unit.into_iter().flat_map(Edid::timings);
        for (index, detailed) in timings.enumerate() {
            let mode = detailed.mode().inspect_err(|why| {
                log!(kernel, Warning, "an EDID timing refused: {why}");
            });
            // The table's mode stands in for a bad preferred timing, ahead of any slower second one.
            let mode = mode
                .ok()
                .filter(|mode| accept("an EDID timing", mode))
                .or(table_mode.filter(|_| index == 0));
            if let Some(mode) = mode {
                modes.add(mode);
            }
        }
        if let (None, Some(mode)) = (modes.preferred(), table_mode) {
            modes.add(mode);
        }
        modes
    }

    fn add(&mut self, mode: Timing) {
        let mut slots = self.0.iter_mut();
        if let Some(slot) = slots.find(|slot| slot.is_none_or(|held| held == mode)) {
            *slot = Some(mode);
        }
    }

    pub(super) fn preferred(&self) -> Option<Timing> {
        self.0[0]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Timing> {
        self.0.iter().flatten()
    }
}

fn is_acceptable(
    kernel: &impl Kernel,
    entry: Option<&Panel>,
    source: &str,
    timing: &Timing,
) -> bool {
    if !timing.is_coherent() {
        log!(
            kernel,
            Warning,
            "{source} refused: its figures do not add up to a mode"
        );
        return false;
    }
    let breach = entry.and_then(|entry| entry.breaches(timing).next());
    if let Some(breach) = breach {
        log!(kernel, Warning, "{source} refused: {breach}");
    }
    breach.is_none()
}
