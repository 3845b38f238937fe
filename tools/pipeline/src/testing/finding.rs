//! How a property has fared, in words.

use super::notation::Tree;
use super::trial::{Bench, Trial};
use crate::verdict::{no_value, out_of_memory, uncaught};
use curry_host::Outcome;
use curry_source::Files;

/// Of a line that shows a value or output.
const WIDTH: usize = 200;

/// With what there is to say after the property's name, and below it.
pub struct Finding {
    pub grade: Grade,
    pub remark: String,
    pub details: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grade {
    Passed,
    Failed,
    Skipped,
}

/// Why a trial has failed, and the last that it printed. `sides` names those of an equivalence.
pub fn reasons(trial: &Trial, sides: [&str; 2], files: &dyn Files, bench: &dyn Bench) -> Vec<String> {
    const LINES: usize = 20;
    let reason = match &trial.outcome {
        Outcome::Succeeded => with_values(&trial.events.reasons, sides).join("\n"),
        Outcome::Interrupted => bench.why_stopped(),
        Outcome::NoValue { suspended } => no_value(suspended.as_deref()),
        Outcome::Uncaught(error) => format!("error: {}", uncaught(error, files)),
        Outcome::Exited(status) => format!("it exited with status {status}"),
        Outcome::OutOfMemory(limit) => out_of_memory(*limit, bench.audience()),
    };
    let printed: Vec<&str> = trial.events.printed.lines().chain(trial.error_output.lines()).collect();
    let last = printed[printed.len().saturating_sub(LINES)..].iter().map(|line| format!("printed: {line:.WIDTH$}"));
    reason.lines().map(str::to_owned).chain(last).collect()
}

/// Puts the lines of `Test.Prop.Contracts` into words, and leaves any others as they are.
fn with_values(lines: &[String], [left, right]: [&str; 2]) -> Vec<String> {
    const MOST: usize = 10;
    let values = |role: &str| {
        let nodes = lines.iter().filter_map(|line| line.strip_prefix('\u{e002}')?.strip_prefix(role));
        Vec::from_iter(nodes.map(|nodes| shortened(Tree::of_nodes(&mut nodes.split('\t').skip(1)).text())))
    };
    if let [result] = &values("result")[..] {
        return vec![format!("result: {result}"), "the postcondition is false".to_owned()];
    }
    let differences = [(left, values("only left")), (right, values("only right"))];
    let Some((side, difference)) = differences.iter().find_map(|(side, found)| Some((side, found.first()?))) else {
        return lines.to_vec();
    };
    let (width, mut words) = (left.len().max(right.len()) + 1, vec![]);
    let mut is_plain = false;
    for (name, mut found) in [(left, values("left")), (right, values("right"))] {
        is_plain |= name == *side && found == [difference.clone()];
        if found.len() > MOST {
            found[MOST] = "...".to_owned();
        }
        let listing = if found.is_empty() { "no value".to_owned() } else { found.join(" ? ") };
        words.push(format!("{:width$} {listing}", format!("{name}:")));
    }
    words.extend((!is_plain).then(|| format!("only {side} gives {difference}")));
    words
}

pub fn shortened(text: String) -> String {
    if text.chars().count() > WIDTH { format!("{text:.WIDTH$}...") } else { text }
}
