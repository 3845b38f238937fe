//! The search tree of a trace's page: a row for each alternative, below the one that it was forked from.

use super::layout::shortened;
use super::svg::escaped;
use super::{Kind, Step, Trace};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// A row with more steps has links to its first and its last only.
const MOST_LINKS: usize = 2;

impl Trace {
    pub(super) fn search_tree(&self) -> String {
        let mut steps = FxHashMap::<u64, Vec<(usize, &Step)>>::default();
        for (step, number) in self.steps.iter().zip(1..) {
            steps.entry(step.alternative).or_default().push((number, step));
        }
        let (mut rows, mut pending) = (String::new(), vec![(0, 0, "")]);
        while let Some((alternative, depth, label)) = pending.pop() {
            let own = steps.remove(&alternative).unwrap_or_default();
            let (class, ending) = match own.last().map(|(_, step)| (step.kind, step)) {
                Some((Kind::Fork([left, right]), step)) => {
                    pending.extend([(right, depth + 1, &*step.branches[1]), (left, depth + 1, &*step.branches[0])]);
                    ("forks", String::new())
                }
                Some((Kind::Value, step)) => {
                    ("succeeds", format!("<strong>{}</strong>", escaped(&shortened(&step.text, 60))))
                }
                Some((Kind::Fail { is_last: true }, _)) => ("fails", "<em title=\"no value\">✗</em>".to_owned()),
                _ => ("waits", "<em>unfinished</em>".to_owned()),
            };
            let link = |(number, step): &(usize, &Step)| {
                format!("<a href=\"#{number}\" class=\"{}\">{number}</a>", step.kind.name())
            };
            let links = match &own[..] {
                [first, .., last] if own.len() > MOST_LINKS => format!("{}…{}", link(first), link(last)),
                all => all.iter().map(link).collect(),
            };
            let label = if label.is_empty() {
                String::new()
            } else {
                format!("<code title=\"{0}\">{0}</code>", escaped(&shortened(label, 60)))
            };
            let _ = writeln!(
                rows,
                "<li id=\"row{alternative}\" class=\"{class}\" style=\"--depth: {depth}\">{label}{links}{ending}</li>"
            );
        }
        rows
    }
}
