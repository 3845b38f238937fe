//! What there is to say about the end of a run.

use crate::words::{place, show_size};
use curry_host::{Outcome, Report, RunError, Suspensions};
use curry_source::{FileId, Files};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub status: Status,
    /// For the user, beside the program's own output. After [`Status::Error`] it goes on from the word "Error:".
    pub message: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Succeeded,
    NoValue,
    Error,
    /// Never with 0.
    Exited(i32),
    Interrupted,
}

/// Who reads a message. Its advice names only what exists for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// With the flags of `curry run`.
    Command,
    Prompt,
    Executable,
    /// With no way to change anything.
    Other,
}

impl Audience {
    fn explaining(self) -> &'static str {
        match self {
            Audience::Command => " The flag --explain says why.",
            Audience::Prompt => " :explain says why.",
            Audience::Executable | Audience::Other => "",
        }
    }

    fn more_memory(self) -> &'static str {
        match self {
            Audience::Command => ", or allow more with --max-memory",
            Audience::Prompt => ", or allow more with :set memory",
            Audience::Executable => ", or allow more with CURRY_FLAGS='--max-memory SIZE'",
            Audience::Other => "",
        }
    }
}

impl Verdict {
    /// A run that `is_explained` needs no advice on how to have it explained.
    pub fn on(report: &Report, files: &dyn Files, audience: Audience, is_explained: bool) -> Verdict {
        let (status, message) = match &report.outcome {
            Outcome::Succeeded | Outcome::Exited(0) => {
                (Status::Succeeded, Some(left_waiting(&report.suspensions)).filter(|notes| !notes.is_empty()))
            }
            Outcome::Exited(status) => (Status::Exited(*status), None),
            Outcome::Interrupted => (Status::Interrupted, None),
            Outcome::Uncaught(error) => (Status::Error, Some(uncaught(error, files))),
            Outcome::OutOfMemory(limit) => (Status::Error, Some(out_of_memory(*limit, audience))),
            Outcome::NoValue { suspended } => {
                let advice = if is_explained { "" } else { audience.explaining() };
                (Status::NoValue, Some(format!("{}.{advice}", no_value(suspended.as_deref()))))
            }
        };
        Verdict { status, message }
    }
}

pub(crate) fn no_value(suspended: Option<&str>) -> String {
    match suspended {
        Some(operation) => format!("There is no value: it is suspended{}", cause_of_waiting(operation)),
        None => "There is no value".to_owned(),
    }
}

/// For a run that has values all the same.
fn left_waiting(suspensions: &Suspensions) -> String {
    let mut causes: Vec<(String, u64)> = vec![];
    for (operation, count) in &suspensions.counts {
        let cause = cause_of_waiting(operation);
        match causes.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, sum)) => *sum += count,
            None => causes.push((cause, *count)),
        }
    }
    let line = |(cause, count): &(String, u64)| match count {
        1 => format!("Note: 1 other alternative is suspended{cause}."),
        _ => format!("Note: {count} other alternatives are suspended{cause}."),
    };
    causes.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// It goes on from the word "suspended".
fn cause_of_waiting(operation: &str) -> String {
    // The optimiser may have moved the operation into a function that the compiler has made up.
    match operation.split_once('#').map_or(operation, |(origin, _)| origin) {
        "" => ", waiting for a free variable".to_owned(),
        "goal" => " in the goal, waiting for a free variable".to_owned(),
        curry_host::NEEDS_ITSELF => " on a definition that needs itself".to_owned(),
        operation => format!(" in `{operation}`, waiting for a free variable"),
    }
}

pub(crate) fn uncaught(error: &RunError, files: &dyn Files) -> String {
    match error.place.and_then(|(file, offset)| place(files, FileId(file), offset)) {
        Some(place) => format!("{}\n  raised at {place}", error.message),
        None => error.message.clone(),
    }
}

pub(crate) fn out_of_memory(limit: u64, audience: Audience) -> String {
    let (limit, more) = (show_size(limit), audience.more_memory());
    format!("out of memory: the program needs more than {limit}\n  Look for a recursion or a search without end{more}.")
}
