// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A two-level line, which may turn out to be a clock or PWM.

use super::{Edge, Signal, Track};

/// Transitions closer than this are kept only as a count, which bounds the memory.
const BURST_GAP_S: f64 = 100e-6;
/// A line toggles if it has so many transitions, mostly this close, for this long in all.
const TOGGLING_TRANSITIONS: u64 = 32;
const TOGGLING_GAP_S: f64 = 5e-3;
const TOGGLING_TIME_S: f64 = 5e-3;
/// An undersampled clock rests at random, but not for this many of its usual gaps.
const GAPS_TO_STOP: f64 = 40.0;

#[derive(Clone, Copy)]
struct Burst {
    first_s: f64,
    last_s: f64,
    transitions: u64,
    ends_on: bool,
}

#[derive(Default)]
pub struct Line {
    starts_on: Option<bool>,
    bursts: Vec<Burst>,
}

impl Line {
    pub fn level(&self) -> Option<bool> {
        self.bursts
            .last()
            .map(|burst| burst.ends_on)
            .or(self.starts_on)
    }

    pub fn set(&mut self, at_s: f64, on: bool) {
        self.starts_on.get_or_insert(on);
        if self.level() != Some(on) {
            let burst = Burst {
                first_s: at_s,
                last_s: at_s,
                transitions: 1,
                ends_on: on,
            };
            merge(&mut self.bursts, burst, BURST_GAP_S);
        }
    }

    /// Pulses no longer than `glitch_s` are noise.
    pub fn finish(self, signal: Signal, glitch_s: f64, (start_s, end_s): (f64, f64)) -> Track {
        let hold_s = self.hold_s().filter(|_| signal != Signal::Vdd);
        let mut bursts = Vec::new();
        self.bursts
            .iter()
            .for_each(|&burst| merge(&mut bursts, burst, hold_s.unwrap_or(glitch_s)));

        // A stopped clock is off at either level, but PWM that stays high is fully on.
        let at_rest = |on: bool| on && (hold_s.is_none() || signal == Signal::Backlight);
        let mut track = Track {
            starts_on: at_rest(self.starts_on == Some(true)),
            edges: Vec::new(),
            toggles: hold_s.is_some(),
        };
        let mut is_on = track.starts_on;
        for burst in bursts {
            let (mut changes, margin_s) = (Vec::new(), hold_s.unwrap_or(-1.0));
            if hold_s.is_some() && burst.transitions >= 4 {
                changes.push((burst.first_s, true));
                if end_s - burst.last_s > margin_s {
                    changes.push((burst.last_s, at_rest(burst.ends_on)));
                }
            } else {
                changes.push((burst.first_s, at_rest(burst.ends_on)));
            }
            for (at_s, on) in changes {
                if at_s - start_s <= margin_s {
                    // It was toggling before the capture began.
                    track.starts_on = on;
                } else if on != is_on {
                    track.edges.push(Edge::step(signal, on, at_s));
                }
                is_on = on;
            }
        }
        track
    }

    /// If the line toggles, how long it must rest to count as stopped.
    fn hold_s(&self) -> Option<f64> {
        let transitions: u64 = self.bursts.iter().map(|burst| burst.transitions).sum();
        let mut gaps_s: Vec<_> = self
            .bursts
            .windows(2)
            .map(|pair| pair[1].first_s - pair[0].last_s)
            .collect();
        gaps_s.sort_by(f64::total_cmp);
        // The gaps inside bursts are the shortest, and are known only by their number.
        let inside = transitions.saturating_sub(1) as usize - gaps_s.len();
        let inside_s: f64 = self
            .bursts
            .iter()
            .map(|burst| burst.last_s - burst.first_s)
            .sum();
        let median_s = match (transitions as usize / 2).checked_sub(inside) {
            Some(index) => *gaps_s.get(index)?,
            None => inside_s / inside as f64,
        };
        let busy_s = inside_s
            + gaps_s
                .iter()
                .filter(|&&gap_s| gap_s <= 2.0 * median_s)
                .sum::<f64>();
        let toggles = transitions >= TOGGLING_TRANSITIONS
            && median_s <= TOGGLING_GAP_S
            && busy_s >= TOGGLING_TIME_S;
        toggles.then_some((GAPS_TO_STOP * median_s).max(BURST_GAP_S))
    }
}

fn merge(bursts: &mut Vec<Burst>, next: Burst, gap_s: f64) {
    match bursts
        .last_mut()
        .filter(|last| next.first_s - last.last_s <= gap_s)
    {
        Some(last) => {
            *last = Burst {
                first_s: last.first_s,
                transitions: last.transitions + next.transitions,
                ..next
            }
        }
        None => bursts.push(next),
    }
}
