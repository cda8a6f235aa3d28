// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `panelcheck sequence`

use crate::{
    check::sequence::check,
    cli::Sequence,
    finding::{Finding, Verdict},
    interrupt::Interrupt,
    render::{self, Output},
    source::{
        capture::{self, record::Recorder, Capture, Probe},
        display::{screen::Screen, Connector},
    },
};
use anyhow::{Context, Result};
use std::time::Duration;

/// The pauses with the display off. The first tests T4, and the second outlasts an autosuspend.
const OFF_TIMES: [Duration; 2] = [Duration::ZERO, Duration::from_secs(2)];
const ON_TIME: Duration = Duration::from_millis(300);

pub fn run(arguments: &Sequence, output: &mut Output) -> Result<Verdict> {
    let probes = [&arguments.vdd, &arguments.lvds, &arguments.backlight].map(Probe::clone);
    if (0..3).any(|index| {
        probes[index]
            .name
            .eq_ignore_ascii_case(&probes[(index + 1) % 3].name)
    }) {
        Err(Finding::error(
            "usage",
            "--vdd, --lvds and --backlight must be three different signals",
        )
        .advise("name each one's own"))?;
    }
    let (source, capture) = match &arguments.capture {
        Some(path) => (path.display().to_string(), capture::read(path, &probes)),
        None => (
            "recording".into(),
            record(arguments.card.as_deref(), &probes),
        ),
    };
    let capture = capture.with_context(|| source.clone())?;
    let report = check(&capture, arguments.panel).with_context(|| source.clone())?;
    render::sequence::report(output, &source, arguments.panel, &capture, &report)?;
    if let Some(path) = &arguments.svg {
        let diagram = render::sequence::svg::draw(arguments.panel, &capture, &report);
        render::save(path, diagram.as_bytes(), arguments.capture.as_deref())?;
    }
    Ok(report.verdict)
}

fn record(card: Option<&str>, probes: &[Probe; 3]) -> Result<Capture> {
    let interrupt = Interrupt::catch()?;
    let pause = |duration| {
        let stopped = || {
            Finding::error("interrupted", "interrupted")
                .advise("the display and the tracing are as they were")
        };
        interrupt
            .wait(duration, || false)
            .then_some(())
            .ok_or_else(stopped)
    };
    let recorder = Recorder::new()?;
    let mut screen = Screen::take(Connector::find(card)?)?;
    screen.draw(|_, _| [0x80; 3])?;
    recorder.start();
    for off_time in OFF_TIMES {
        pause(ON_TIME)?;
        screen.switch(false)?;
        pause(off_time)?;
        screen.switch(true)?;
    }
    recorder.finish(probes)
}
