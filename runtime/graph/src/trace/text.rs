//! A trace as text: a line for each step.

use super::layout::shortened;
use super::{Step, Trace};
use curry_core::Span;
use curry_source::Files;
use std::fmt::Write;

/// Of a redex or a rule.
const LONGEST: usize = 70;

impl Trace {
    /// `N KIND GRAPH`, and in a comment the redex and its rule.
    pub fn text(&self, files: &dyn Files) -> String {
        let mut text = String::new();
        for (step, number) in self.steps.iter().zip(1..) {
            let redex = step.redex.as_ref().map(|redex| format!("at {}", shortened(redex, LONGEST)));
            let rule = step.rule.and_then(|rule| quoted(rule, files));
            let remarks: Vec<String> = [redex, rule, step.remark.clone()].into_iter().flatten().collect();
            let comment = if remarks.is_empty() { String::new() } else { format!("  -- {}", remarks.join(", ")) };
            let _ = writeln!(text, "{number} {} {}{comment}", step.kind.name(), step.text);
        }
        text
    }
}

impl Step {
    /// With what the graph does not show.
    pub(super) fn line(&self) -> String {
        self.remark.as_ref().map_or_else(|| self.text.clone(), |remark| format!("{}  -- {remark}", self.text))
    }
}

/// The lines that it stands in; none for a part of the goal.
fn quoted(rule: Span, files: &dyn Files) -> Option<String> {
    let file = files.file(rule.file).filter(|file| file.path != "<goal>")?;
    let (start, end) = (file.text.get(..rule.start as usize)?, file.text.get(rule.end as usize..)?);
    let lines = start.rfind('\n').map_or(0, |at| at + 1)..rule.end as usize + end.find('\n').unwrap_or(end.len());
    let words: Vec<&str> = file.text[lines].split_whitespace().take(LONGEST).collect();
    Some(format!("by {}:{}: {}", file.path, file.position(rule.start).line, shortened(&words.join(" "), LONGEST)))
}
