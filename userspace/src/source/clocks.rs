// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The kernel's `clk_summary`.

pub const SUMMARY: &str = "/sys/kernel/debug/clk/clk_summary";

pub struct Clock<'a> {
    pub name: &'a str,
    pub is_enabled: bool,
    pub rate_khz: u32,
    /// Each device that holds it, and what that calls it. Linux before 6.7 lists none.
    pub consumers: Vec<(&'a str, &'a str)>,
}

pub fn parse(summary: &str) -> Vec<Clock<'_>> {
    let mut clocks = Vec::<Clock>::new();
    for line in summary.lines() {
        let words: Vec<_> = line.split_whitespace().take(12).collect();
        let figures: Vec<u64> = words
            .iter()
            .skip(1)
            .map_while(|word| word.parse().ok())
            .collect();
        // Linux 4.16 added the protect count before the rate, and 4.19 the duty cycle at the end.
        let (enabled, rate_hz) = match figures[..] {
            [enabled, _, _, rate_hz, _, _, ..] | [enabled, _, rate_hz, _, _] => (enabled, rate_hz),
            // Only the newest consumer is on its clock's line. The others follow, one a line.
            _ => {
                if let (&[device, role], Some(clock)) = (&words[..], clocks.last_mut()) {
                    clock.consumers.push((device, role));
                }
                continue;
            }
        };
        clocks.push(Clock {
            name: words[0],
            is_enabled: enabled != 0,
            rate_khz: (rate_hz.saturating_add(500) / 1000)
                .try_into()
                .unwrap_or(u32::MAX),
            consumers: words
                .get(9)
                .copied()
                .zip(words.get(10).copied())
                .into_iter()
                .collect(),
        });
    }
    clocks
}
