//! Grades a property by the outcome and the output of its run.

use super::events::{Events, last_lines};
use crate::verdict::{no_value, out_of_memory, uncaught};
use crate::words::{counted, place};
use curry_driver::Property;
use curry_host::{Captured, Outcome};
use curry_source::Files;

/// How a property has fared, with what there is to say after its name and below it.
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

impl Finding {
    /// `if_interrupted` says why the caller would have stopped it.
    pub fn of(
        property: &Property,
        outcome: Outcome,
        captured: &Captured,
        files: &dyn Files,
        if_interrupted: &str,
    ) -> Finding {
        let output = captured.output();
        let events = Events::read(&output);
        let reasons = match (outcome, events.passed) {
            (Outcome::Succeeded, Some(passed)) => {
                let remark =
                    if passed == 0 { "no input meets its condition".to_owned() } else { counted(passed, "test") };
                return Finding { grade: Grade::Passed, remark, details: events.labels() };
            }
            (Outcome::Succeeded, None) => events.reasons.to_owned(),
            (Outcome::Interrupted, _) => if_interrupted.to_owned(),
            (Outcome::NoValue { suspended }, _) => no_value(suspended.as_deref()),
            (Outcome::Uncaught(error), _) => format!("error: {}", uncaught(&error, files)),
            (Outcome::Exited(status), _) => format!("it exited with status {status}"),
            (Outcome::OutOfMemory(limit), _) => out_of_memory(limit),
        };
        let mut details: Vec<String> = events.input.lines().map(|input| format!("input: {input}")).collect();
        details.extend(reasons.lines().map(str::to_owned));
        details.extend(last_lines(&(events.printed + &captured.error())));
        let remark = place(files, property.span.file, property.span.start).unwrap_or_default();
        Finding { grade: Grade::Failed, remark, details }
    }
}
