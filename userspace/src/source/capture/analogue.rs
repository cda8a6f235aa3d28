// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Levels and ramps of a noisy voltage.

use super::{Edge, Signal, Track};

/// A dip that reaches neither rail for this long is a power cycle that was cut short.
const BROWN_OUT_S: f64 = 1e-3;

/// A column's values, in bins of under 1% of their size. Each has a count and a sum.
pub struct Histogram(Vec<(u64, f64)>);

impl Histogram {
    pub fn new() -> Self {
        Self(vec![(0, 0.0); 1 << 16])
    }

    pub fn add(&mut self, value: f64) {
        // The top of a float's bits, turned so that they rise with its value.
        let bits = (value as f32).to_bits();
        let bin = &mut self.0[(if bits >> 31 == 0 {
            bits | 1 << 31
        } else {
            !bits
        } >> 16) as usize];
        *bin = (bin.0 + 1, bin.1 + value);
    }

    fn bins(&self) -> impl Iterator<Item = (u64, f64)> + Clone + '_ {
        self.0
            .iter()
            .filter(|bin| bin.0 > 0)
            .map(|&(count, sum)| (count, sum / count as f64))
    }

    fn quantile(&self, fraction: f64, is_counted: impl Fn(f64) -> bool) -> Option<f64> {
        let mut bins = self
            .bins()
            .filter(|bin| is_counted(bin.1))
            .collect::<Vec<_>>()
            .into_iter();
        let mut left = fraction * bins.clone().map(|bin| bin.0 as f64).sum::<f64>();
        bins.find_map(|(count, value)| {
            left -= count as f64;
            (left <= 0.0).then_some(value)
        })
    }

    pub fn is_empty(&self) -> bool {
        self.bins().next().is_none()
    }

    pub fn is_digital(&self) -> bool {
        self.bins().count() <= 2
    }

    /// The low and the high level, which are one if the signal never switches.
    pub fn levels(&self, signal: Signal) -> Option<(f64, f64)> {
        let outliers = if self.is_digital() { 0.0 } else { 0.002 };
        let (least, most) = (
            self.quantile(outliers, |_| true)?,
            self.quantile(1.0 - outliers, |_| true)?,
        );
        let middle = (least + most) / 2.0;
        let low = self.quantile(0.5, |value| value <= middle)?;
        let high = self.quantile(0.5, |value| value >= middle)?;
        Some(match signal {
            // A differential clock rests between its two levels.
            Signal::Lvds if least < -0.1 && most > 0.1 && least < -most / 2.0 => (least, most),
            _ if high - low < 0.2 * high.abs().max(1.0) => (high, high),
            // What is left of a slow decay is no baseline, but a probe's small offset is.
            Signal::Vdd if low.abs() > 0.05 * high && !self.is_digital() => (0.0, high),
            _ => (low, high),
        })
    }
}

/// Finds where a voltage crosses a threshold, by the area that it then gathers beyond it.
/// Noise and spikes gather little, and take it back again.
struct Crossing {
    threshold: f64,
    is_above: bool,
    area: f64,
    since_s: f64,
}

impl Crossing {
    /// Returns the time of a crossing once it is certain.
    fn advance(
        &mut self,
        (from_s, from): (f64, f64),
        (to_s, to): (f64, f64),
        enough: f64,
    ) -> Option<f64> {
        let beyond = |value: f64| {
            if self.is_above {
                self.threshold - value
            } else {
                value - self.threshold
            }
        };
        let (before, after) = (beyond(from), beyond(to));
        if self.area == 0.0 {
            let fraction = if before < 0.0 && after > 0.0 {
                before / (before - after)
            } else {
                0.0
            };
            self.since_s = from_s + fraction * (to_s - from_s);
        }
        self.area = (self.area + after * (to_s - from_s)).max(0.0);
        (self.area > enough).then(|| {
            (self.is_above, self.area) = (!self.is_above, 0.0);
            self.since_s
        })
    }
}

/// VDD's rises and falls, between 10% and 90%.
pub struct Ramps {
    low: Crossing,
    high: Crossing,
    enough_area: f64,
    previous: (f64, f64),
    starts_on: bool,
    /// The crossings of 10% and 90%: the time, which of the two, and the direction.
    crossings: Vec<(f64, bool, bool)>,
}

impl Ramps {
    pub fn new((low, high): (f64, f64), sample_s: f64, first: (f64, f64)) -> Self {
        let at = |fraction: f64| {
            let threshold = low + fraction * (high - low);
            Crossing {
                threshold,
                is_above: first.1 > threshold,
                area: 0.0,
                since_s: first.0,
            }
        };
        let enough_area = 0.05 * (high - low) * (20.0 * sample_s).clamp(100e-6, 10e-3);
        Self {
            low: at(0.1),
            high: at(0.9),
            enough_area,
            previous: first,
            starts_on: at(0.9).is_above,
            crossings: Vec::new(),
        }
    }

    pub fn add(&mut self, sample: (f64, f64)) {
        for (crossing, is_high) in [(&mut self.low, false), (&mut self.high, true)] {
            if let Some(at_s) = crossing.advance(self.previous, sample, self.enough_area) {
                self.crossings.push((at_s, is_high, crossing.is_above));
            }
        }
        self.previous = sample;
    }

    pub fn finish(mut self) -> Track {
        self.crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut edges, mut is_on, mut began_s) = (Vec::new(), self.starts_on, None::<f64>);
        let ramp = |on, begins_s, ends_s| Edge {
            signal: Signal::Vdd,
            on,
            begins_s,
            ends_s,
            is_ramp: true,
        };
        for (at_s, is_high, rises) in self.crossings {
            match (is_on, is_high, rises) {
                (false, false, true) | (true, true, false) => began_s = Some(at_s),
                (false, true, true) | (true, false, false) => {
                    edges.push(
                        began_s
                            .take()
                            .map_or(Edge::step(Signal::Vdd, rises, at_s), |began_s| {
                                ramp(rises, began_s, at_s)
                            }),
                    );
                    is_on = rises;
                }
                (true, true, true) => {
                    if let Some(began_s) = began_s
                        .take()
                        .filter(|began_s| at_s - began_s > BROWN_OUT_S)
                    {
                        edges.extend([
                            Edge {
                                is_ramp: false,
                                ..ramp(false, began_s, at_s)
                            },
                            Edge::step(Signal::Vdd, true, at_s),
                        ]);
                    }
                }
                _ => began_s = None,
            }
        }
        // A fall that the capture cuts short still ends T3.
        edges.extend(
            began_s
                .filter(|_| is_on)
                .map(|began_s| Edge::step(Signal::Vdd, false, began_s)),
        );
        Track {
            starts_on: self.starts_on,
            edges,
            toggles: false,
        }
    }
}
