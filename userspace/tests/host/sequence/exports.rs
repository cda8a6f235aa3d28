// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! One waveform as each instrument exports it.

use super::stories::{changes, is_on, noise, Story};

pub struct Waveform {
    pub story: Story,
    pub step_ms: f64,
    pub end_ms: f64,
}

pub struct Export {
    pub layout: &'static str,
    pub files: Vec<(String, String)>,
    /// The options that name its signals.
    pub words: String,
    /// It cannot be read as it stands.
    pub lacks_time: bool,
}

impl Waveform {
    /// `row` gets the sample's number, its time in seconds, and the levels.
    fn rows(&self, volts: bool, row: impl Fn(usize, f64, [f64; 3]) -> String) -> String {
        let mut noise = noise();
        let samples = (0..(self.end_ms / self.step_ms) as usize).map(|index| {
            let ms = index as f64 * self.step_ms;
            let levels = self
                .story
                .each_ref()
                .map(|signal| f64::from(u8::from(is_on(signal, ms))));
            // An eight-bit scope at 1 V a division.
            let levels = levels.map(|level| {
                if volts {
                    ((level * 3.3 + 0.06 * noise()) * 25.0).round() / 25.0
                } else {
                    level
                }
            });
            row(index, ms / 1000.0, levels) + "\n"
        });
        samples.collect()
    }

    /// The same for the rows where something changes.
    fn changed_rows(&self, row: impl Fn(f64, String) -> String) -> String {
        let times_ms = changes(&self.story).into_iter().map(|change| change.0);
        let rows = [0.0]
            .into_iter()
            .chain(times_ms)
            .chain([self.end_ms])
            .map(|ms| {
                let levels = self
                    .story
                    .each_ref()
                    .map(|signal| u8::from(is_on(signal, ms)).to_string());
                row(ms / 1000.0, levels.join(",")) + "\n"
            });
        rows.collect()
    }

    fn events(&self, event: impl Fn(f64, usize, u8) -> String) -> String {
        let events = changes(&self.story).into_iter();
        events
            .map(|(ms, signal, level)| event(100.0 + ms / 1000.0, signal, level) + "\n")
            .collect()
    }

    pub fn exports(&self) -> Vec<Export> {
        let (step_s, rate_hz) = (self.step_ms / 1000.0, 1000.0 / self.step_ms);
        let export = |layout, [vdd, lvds, backlight]: [&str; 3], files| Export {
            layout,
            files,
            words: format!("--vdd '{vdd}' --lvds '{lvds}' --backlight '{backlight}'"),
            lacks_time: false,
        };
        let one =
            |layout, names, text: String| export(layout, names, vec![("capture".into(), text)]);
        let each = |layout, names, file: &dyn Fn(usize) -> (String, String)| {
            export(layout, names, (0..3).map(file).collect())
        };
        let untimed = |export| Export {
            lacks_time: true,
            ..export
        };
        let with_rate = |export: Export| Export {
            words: format!("{} --rate {rate_hz}", export.words),
            ..export
        };
        let (ch, named, gpios) = (
            ["CH1", "CH2", "CH3"],
            ["vdd", "lvds", "bl"],
            ["5", "6", "7"],
        );
        let timed = self.rows(true, |_, s, [a, b, c]| {
            format!("{:+.6E},{a},{b},{c}", s - 0.8)
        });
        let counted = self.rows(true, |index, _, [a, b, c]| {
            format!("{index},{a:e},{b:e},{c:e},")
        });
        let bare = self.rows(false, |_, _, [a, b, c]| format!("{a},{b},{c}"));
        let in_ms = self.rows(false, |_, s, [a, b, c]| {
            format!("{:.3},{a},{b},{c}", s * 1e3)
        });
        let channel =
            |signal: usize| self.rows(true, |_, s, levels| format!("{s:.6},{}", levels[signal]));
        let numbered = self.changed_rows(|s, levels| format!("{},{levels}", (s * rate_hz).ceil()));
        let gpio = |signal: usize, level| format!("gpio_value: {} set {level}", gpios[signal]);
        let direction = |level| ["falling", "rising"][usize::from(level)];
        vec![
            one("Keysight", ["1", "2", "3"], format!("x-axis,1,2,3\nsecond,Volt,Volt,Volt\n-9E-01,,,\n{timed}")),
            one("Rohde & Schwarz", ["C1", "C2", "C3"], format!("in s,C1 in V,C2 in V,C3 in V\n{timed}")),
            one("Tektronix", ch, format!("Model,MSO44\n\nHorizontal Units,s\nSample Interval,{step_s:e}\nVertical Units,V,V,V\n\nTIME,CH1,CH2,CH3\n{timed}")),
            one("Siglent", ch, format!("Record Length,Analog:14000\nSample Interval,CH1:{step_s}\nHorizontal Units,us\nSource,CH1,CH2,CH3\nSecond,Value,Value,Value\n{timed}")),
            one("Digilent", ["Channel 1", "Channel 2", "Channel 3"], format!("#Digilent WaveForms Oscilloscope Acquisition\n#Date Time: 2020-01-01 10:00:00.123\n#Sample rate: {rate_hz:e}Hz\n\nTime (s),Channel 1 (V),Channel 2 (V),Channel 3 (V)\n{timed}")),
            one("Rigol", ch, format!("X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,-8e-01,{step_s:e}\n{counted}")),
            one("Rigol DHO", ["CH1V", "CH2V", "CH3V"], format!("CH1V,CH2V,CH3V,t0 =-8e-01, tInc = {step_s:e},\n{}", self.rows(true, |_, _, [a, b, c]| format!("{a},{b},{c},,")))),
            one("OWON", ch, format!("Channel :,CH1,CH2,CH3\nTime interval :,{0}uS,{0}uS,{0}uS\n\nindex,CH1_Voltage(mV),CH2_Voltage(mV),CH3_Voltage(mV)\n{1}", step_s * 1e6, self.rows(true, |index, _, [a, b, c]| format!("{index},{},{},{}", a * 1e3, b * 1e3, c * 1e3)))),
            one("PicoScope", ["Channel A", "Channel B", "Channel C"], format!("Time;Channel A;Channel B;Channel C\n(us);(mV);(V);(V)\n\n{}", self.rows(true, |_, s, [a, b, c]| format!("{:.1};{};{b};{}", s * 1e6, a * 1e3, if c > 2.0 { "∞".into() } else { c.to_string() }).replace('.', ",")))),
            one("columns", named, format!("time/ms   vdd  lvds  bl\n{}", self.rows(true, |_, s, [a, b, c]| format!("{:9.3} {a:6.2} {b:6.2} {c:6.2}", s * 1e3)))),
            one("index and time", named, format!("Index,Time [ms],vdd,lvds,bl\n{}", self.rows(false, |index, s, [a, b, c]| format!("{index},{:.3},{a},{b},{c}", s * 1e3)))),
            one("rate in a comment", named, format!("# Sample rate (kSa/s): {}\nvdd,lvds,bl\n{bare}", rate_hz / 1e3)),
            one("rate shows the unit", named, format!("Sample Rate,{rate_hz}\nTime,vdd,lvds,bl\n{in_ms}")),
            one("sigrok", ["D0", "D1", "D2"], format!("; Channels (3/8): D0, D1, D2\nMETA samplerate: {rate_hz}\nlogic,logic,logic\n{bare}")),
            one("Saleae", named, format!("Time [s],vdd,lvds,bl\n{}", self.changed_rows(|s, levels| format!("{s:.9},{levels}")))),
            one("Saleae, ISO 8601", named, format!("Time [s],vdd,lvds,bl\n{}", self.changed_rows(|s, levels| match s + 59.0 {
                s if s < 60.0 => format!("2020-12-31T23:59:{s:09.6}+01:00,{levels}"),
                s => format!("2021-01-01T00:00:{:09.6}+01:00,{levels}", s - 60.0),
            }))),
            with_rate(one("Saleae, with a rate", named, format!("Sample,vdd,lvds,bl\n{numbered}"))),
            untimed(one("Saleae, sample numbers", named, format!("Sample,vdd,lvds,bl\n{numbered}"))),
            untimed(one("no time", named, format!("vdd,lvds,bl\n{bare}"))),
            untimed(one("no increment", ch, format!("X,CH1,CH2,CH3,\n{counted}"))),
            untimed(one("no unit", named, format!("Time,vdd,lvds,bl\n{in_ms}"))),
            untimed(one("unknown unit", named, format!("Time (div),vdd,lvds,bl\n{timed}"))),
            each("LeCroy", ["C1", "C2", "C3"], &|signal| (format!("C{}Trace00000.csv", signal + 1), format!("LECROYHDO6104,1,Waveform\nSegments,1,SegmentSize,1000\nSegment,TrigTime,TimeSinceSegment1\n#1,01-Jan-2020 10:00:00,0\nTime,Ampl\n{}", channel(signal)))),
            each("Siglent, a file each", ch, &|signal| (format!("SDS0000{signal}.csv"), format!("Source,{}\nSecond,Volt\n{}", ch[signal], channel(signal)))),
            each("Tektronix TDS", ch, &|signal| (format!("{signal}.csv"), self.rows(true, |index, s, levels| {
                let settings = ["Record Length,2.5e+03".into(), format!("Sample Interval,{step_s:e}"), format!("Source,{}", ch[signal])];
                format!("{},,{s:16.12},{:10.5},", settings.get(index).map_or(",", String::as_str), levels[signal])
            }))),
            with_rate(each("Hantek", ch, &|signal| (format!("{signal}.csv"), format!("#CHANNEL:{}\n#SIZE=4064\n#UNITS:V\n\n{}", ch[signal], self.rows(true, |_, _, levels| levels[signal].to_string()))))),
            one("VCD", ["LCD VDD", "b", "c"], format!("$timescale 1us $end $var real 64 ! LCD VDD $end $var wire 1 \" b $end $var wire 1 # c $end $enddefinitions $end\n{}", self.rows(true, |_, s, [a, b, c]| format!("#{:.0} r{a} ! {}\" b{} #", s * 1e6, u8::from(b > 2.0), u8::from(c > 2.0))))),
            one("ftrace", gpios, self.events(|s, signal, level| format!(" kworker/0:1-45 [000] ..... {s:.6}: {}", gpio(signal, level)))),
            one("latency format", gpios, self.events(|s, signal, level| format!("kworker/-45 0..... {:.0}us+: {}", s * 1e6, gpio(signal, level)))),
            one("perf script", gpios, self.events(|s, signal, level| format!(" a 1.5: 45 [000] {s:.6}:   gpio:{}", gpio(signal, level)))),
            one("tp_printk", gpios, self.events(|s, signal, level| format!("Jan  1 10:00:00 box kernel: [{s:12.6}][    T45] {}", gpio(signal, level)))),
            one("open drain", gpios, self.events(|s, signal, level| format!(" a-1 [000] {s:.6}: gpio_direction: {} {} (0)", gpios[signal], ["out", " in"][usize::from(level)]))),
            untimed(one("counter clock", gpios, self.events(|s, signal, level| format!(" a-1 [000] {:.0}: {}", s * 1e6, gpio(signal, level))))),
            untimed(one("relative dmesg", gpios, self.events(|_, signal, level| format!("[  +0.020000] {}", gpio(signal, level))))),
            one("gpiomon 1", gpios, self.events(|s, signal, level| format!("event: {:>7} EDGE offset: {} timestamp: [{s:18.9}]", direction(level).to_uppercase(), gpios[signal]))),
            one("gpiomon 2", named, self.events(|s, signal, level| format!("{s:.9}\t{}\t\"{}\"", direction(level), named[signal]))),
        ]
    }
}
