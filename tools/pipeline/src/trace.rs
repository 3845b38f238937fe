//! Every step of a goal, on the graph machine.

use crate::runnable::Fault;
use crate::verdict::{Audience, Verdict, no_value, uncaught};
use crate::words::counted;
use curry_core::{Function, Program};
use curry_driver::{Entry, Workspace};
use curry_graph::trace::{self, Ending, Request, Trace};
use curry_host::{Outcome, Report, Search};
use curry_source::Diagnostic;

#[derive(Clone, Copy, Debug)]
pub struct Tracing<'a> {
    pub search: Search,
    pub most_steps: usize,
    /// With dictionaries, and the steps inside the library.
    pub shows_all: bool,
    /// If there are any, only their rewrite steps are shown.
    pub functions: &'a [String],
}

pub struct Traced {
    pub trace: Trace,
    /// How it ends; empty if it ends well.
    pub last_words: String,
    /// None if it was stopped before the end.
    pub verdict: Option<Verdict>,
}

impl Tracing<'_> {
    pub fn record(self, workspace: &Workspace, entry: &Entry) -> Result<Traced, Fault> {
        let program = Program::link(&workspace.with_entry(entry), entry.function)
            .map_err(|name| Diagnostic::unplaced(format!("the program calls `{name}`, which is not defined")))?;
        let names = |function: &Function| {
            let locals = function.variable_names.iter().map(|(_, name)| *name);
            function.origin.written_name().into_iter().chain(locals).collect::<Vec<_>>()
        };
        let reached: Vec<_> = program.functions.values().flat_map(names).collect();
        if let Some(name) = self.functions.iter().find(|wanted| reached.iter().all(|name| name.as_str() != *wanted)) {
            return Err(Diagnostic::unplaced(format!("the goal reaches no function `{name}`")).into());
        }
        let trace = trace::trace(&Request {
            program: &program,
            variables: &entry.variables,
            is_action: entry.is_action,
            search: self.search,
            most_steps: self.most_steps,
            shows_all: self.shows_all,
            functions: self.functions,
            is_library: &|file| workspace.is_library(file),
        });
        let last_words = match &trace.ending {
            Ending::TooManySteps => format!("Stopped after {}.", counted(self.most_steps as u64, "step")),
            Ending::TooManyHiddenSteps => "Stopped after many steps that are not shown.".to_owned(),
            Ending::Finished(Outcome::NoValue { suspended }) => no_value(suspended.as_deref()) + ".",
            Ending::Finished(Outcome::Uncaught(error)) => format!("Error: {}", uncaught(error, workspace)),
            Ending::Finished(_) => String::new(),
        };
        let verdict = match &trace.ending {
            Ending::Finished(outcome) => {
                Some(Verdict::on(&Report::of(outcome.clone()), workspace, Audience::Other, true))
            }
            _ => None,
        };
        Ok(Traced { trace, last_words, verdict })
    }
}
