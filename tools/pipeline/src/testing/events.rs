//! Reads the output of a property.

use std::collections::BTreeMap;

/// What the library's `Test.Prop.Runner` reports between its marks, and what the property has printed around them.
#[derive(Default)]
pub struct Events<'a> {
    /// The arguments of the last test, a line each.
    pub input: &'a str,
    labels: BTreeMap<&'a str, u64>,
    pub passed: Option<u64>,
    pub reasons: &'a str,
    /// During the last test.
    pub printed: String,
}

impl<'a> Events<'a> {
    const MARK: char = '\u{e000}';

    pub fn read(output: &'a str) -> Events<'a> {
        let mut events = Events::default();
        for piece in output.split(Self::MARK) {
            match piece.strip_prefix('\u{e001}').and_then(|event| event.split_once('\n')) {
                Some(("input", input)) => (events.input, events.printed) = (input, String::new()),
                Some(("label", label)) => *events.labels.entry(label.trim_end()).or_default() += 1,
                Some(("passed", count)) => events.passed = count.trim_end().parse().ok(),
                Some(("culprit", input)) => events.input = input,
                Some(("failed", reasons)) => events.reasons = reasons,
                _ => events.printed += piece,
            }
        }
        events
    }

    /// The most frequent first.
    pub fn labels(&self) -> Vec<String> {
        let mut labels: Vec<_> = self.labels.iter().collect();
        labels.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        labels.iter().map(|(label, count)| format!("{count:>4} {label}")).collect()
    }
}

pub fn last_lines(printed: &str) -> Vec<String> {
    const LINES: usize = 20;
    const WIDTH: usize = 200;
    let mut lines: Vec<_> = printed.lines().rev().take(LINES).map(|line| format!("printed: {line:.WIDTH$}")).collect();
    lines.reverse();
    lines
}
