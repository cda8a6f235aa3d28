// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Captures of a power sequence whose intervals are known.

use std::fmt::Write;

/// When each signal switches, in ms, from off: one whole cycle and the start of another.
pub type Story = [Vec<f64>; 3];

pub fn sound() -> Story {
    [
        vec![50.0, 650.0, 1250.0],
        vec![70.0, 620.0, 1270.0],
        vec![300.0, 400.0, 1500.0],
    ]
}

pub const END_MS: f64 = 1600.0;

pub fn is_on(switches_ms: &[f64], ms: f64) -> bool {
    switches_ms.iter().filter(|&&at| at <= ms).count() % 2 == 1
}

pub fn changes(story: &Story) -> Vec<(f64, usize, u8)> {
    let mut all: Vec<_> = (0..3)
        .flat_map(|signal| {
            story[signal]
                .iter()
                .enumerate()
                .map(move |(index, &ms)| (ms, signal, 1 - index as u8 % 2))
        })
        .collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all
}

pub fn vcd(story: &Story) -> String {
    let mut text = "$timescale 100 ns $end\n$scope module la $end\n$var wire 1 a vdd $end\n$var wire 1 b lvds $end\n\
        $var wire 1 c bl $end\n$upscope $end\n$enddefinitions $end\n#0 0a 0b 0c\n".to_string();
    for (ms, signal, level) in changes(story) {
        writeln!(
            text,
            "#{} {level}{}",
            (ms * 1e4).round(),
            ["a", "b", "c"][signal]
        )
        .unwrap();
    }
    text + &format!("#{}\n", END_MS * 1e4)
}

pub fn rows(step_ms: f64, mut row: impl FnMut(f64) -> String) -> String {
    (0..(END_MS / step_ms) as usize)
        .map(|index| row(index as f64 * step_ms) + "\n")
        .collect()
}

/// Noise from -1 to 1, the same in every run.
pub fn noise() -> impl FnMut() -> f64 {
    let mut state = 1u64;
    move || {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 40) as f64 / f64::from(1 << 23) - 1.0
    }
}

/// A scope's view, with a linear rise and an exponential fall that pass 90% at the story's times.
pub fn scope(rise_ms: f64, fall_ms: f64, noise_v: f64) -> String {
    let (story, mut noise) = (sound(), noise());
    let vdd = |ms: f64| {
        let rise = |valid_ms: f64| (0.9 + 0.8 * (ms - valid_ms) / rise_ms).clamp(0.0, 1.0);
        let fall = (0.9 * 9f64.powf((650.0 - ms) / fall_ms)).min(1.0);
        3.2 * rise(50.0).min(fall).max(rise(1250.0))
    };
    let samples = rows(0.02, |ms| {
        // A differential clock, far too fast for the scope.
        let clock = if is_on(&story[1], ms) {
            0.35 * noise().signum()
        } else {
            0.0
        };
        let spike = if (ms * 50.0).round() % 9973.0 == 9000.0 {
            3.0
        } else {
            0.0
        };
        let [a, b, c] = [
            (vdd(ms) - spike).abs(),
            clock,
            (3.3 * f64::from(u8::from(is_on(&story[2], ms))) - spike).abs(),
        ];
        format!(
            "{:.5},{:.3},{:.3},{:.3}",
            ms / 1000.0,
            a + noise_v * noise(),
            b + 0.03 * noise(),
            c + noise_v * noise()
        )
    });
    format!("time,vdd,lvds,bl\n{samples}")
}
