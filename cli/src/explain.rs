//! `--explain` and `:explain`: runs a goal on the graph machine, and says why it has no value.

use crate::compile::{self, Code, Runnable};
use crate::execute::{Verdict, Watch, execute};
use crate::messages::{counted, in_colour, tell};
use crate::options::Searching;
use crate::process::Ending;
use curry_core::Level;
use curry_driver::{Entry, Workspace};
use curry_graph::Explainer;
use curry_host::Host;
use std::sync::Arc;

pub fn explain(workspace: &Workspace, entry: &Entry, searching: Searching, host: &Arc<Host>, watch: Watch) -> Ending {
    let program = compile::program(workspace, entry, Level::Plain)?;
    let explainer = Arc::new(Explainer::new(&program, &|file| workspace.is_library(file)));
    let runnable = Runnable {
        code: Code::Explained(explainer.clone()),
        goal: compile::goal_of(entry),
        variables: compile::variables(workspace),
    };
    let report = execute(runnable, searching.settings(), host, watch)?;
    let ending = Verdict { files: workspace, explain: None, stats: searching.stats }.on(&report);
    let (reasons, left_out) = explainer.reasons(workspace);
    for reason in reasons {
        tell(
            curry_source::render_titled(reason.title, &reason.message, workspace, in_colour(&std::io::stderr()))
                .trim_end(),
        );
    }
    if left_out > 0 {
        tell(format!("Alternatives also ended at {}.", counted(left_out as u64, "other place")));
    }
    ending
}
