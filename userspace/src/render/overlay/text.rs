// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The pieces of an overlay's source, and its layout.

pub const OKAY: &str = "status = \"okay\";";
pub const DISABLED: &str = "status = \"disabled\";";
pub const ONE_CELL_ADDRESSES: &str = "#address-cells = <1>;\n#size-cells = <0>;\n";

/// Nodes and properties for one place in the board's tree: a label, or a path.
pub struct Fragment {
    pub target: String,
    pub body: String,
}

pub fn fragment(target: &str, body: impl Into<String>) -> Fragment {
    Fragment {
        target: target.into(),
        body: body.into(),
    }
}

/// Puts the heading in a comment that its text cannot end, and indents the body by its braces.
pub fn finish(heading: &[String], body: &str) -> String {
    let is_safe = |c: &char| (' '..='~').contains(c) && !matches!(c, '*' | '/' | '\\' | '?');
    let mut lines = vec![
        "// SPDX-License-Identifier: GPL-2.0-only OR MIT".to_string(),
        "/*".into(),
    ];
    lines.extend(heading.iter().map(|line| {
        format!(" * {}", line.chars().filter(is_safe).collect::<String>())
            .trim_end()
            .into()
    }));
    lines.extend([" */", "/dts-v1/;", "/plugin/;", ""].map(String::from));
    let mut depth = 0;
    for line in body.lines().map(str::trim) {
        let closes = line.starts_with('}');
        depth -= usize::from(closes);
        let follows_gap = lines
            .last()
            .is_some_and(|last| last.is_empty() || last.ends_with('{'));
        if closes && lines.last().is_some_and(String::is_empty) {
            lines.pop();
        }
        match line {
            "" if follows_gap => {}
            "" => lines.push(String::new()),
            _ => lines.push("\t".repeat(depth + usize::from(line.starts_with('<'))) + line),
        }
        depth += usize::from(line.ends_with('{'));
    }
    lines.join("\n") + "\n"
}
