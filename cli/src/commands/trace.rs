//! `curry trace`

use crate::compile;
use crate::execute::{Verdict, no_value, uncaught};
use crate::messages::{counted, fail, print, tell};
use crate::options::{Folders, Order, Searching};
use crate::output::write_or_print;
use crate::process::Ending;
use curry_core::Program;
use curry_driver::{Entry, Workspace};
use curry_graph::trace::{self, Request, Trace};
use curry_host::{Outcome, Report, Search};
use std::num::NonZeroUsize;
use std::path::PathBuf;

const DEFAULT_STEPS: NonZeroUsize = NonZeroUsize::new(1000).unwrap();

/// Show every step of an evaluation, as text or as pictures
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry trace -e 'let x = 0 ? 1 in x + x'
  curry trace Sort.curry -e 'sort [2, 1]' --format html -o sort.html
  curry trace Sort.curry -e 'sort [2, 1]' --format dot | dot -Tpdf -O

A line of text is `N KIND GRAPH`, where KIND is rewrite, narrow, bubble, fork, fail or value.")]
pub struct Arguments {
    /// The program; without it, the expression sees the Prelude
    #[arg(required_unless_present = "expression")]
    file: Option<PathBuf>,
    /// Trace this instead of `main`; it may end in `where x, y free`
    #[arg(short = 'e', value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The file to write [default: standard output]
    #[arg(short = 'o', value_name = "OUT")]
    output: Option<PathBuf>,
    /// Stop after N steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_STEPS)]
    max_steps: NonZeroUsize,
    /// Show dictionaries, and the steps inside the library
    #[arg(long)]
    all: bool,
    /// The order in which alternatives are tried [default: fair]
    #[arg(long, value_enum)]
    search: Option<Order>,
    #[command(flatten)]
    folders: Folders,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum Format {
    /// A line for each step
    #[default]
    Text,
    /// One page that works offline
    Html,
    /// A Graphviz graph for each step
    Dot,
}

pub fn trace(arguments: Arguments) -> Ending {
    let Arguments { file, expression, format, output, max_steps, all, search, folders } = arguments;
    let (mut workspace, scope) = compile::load(file.as_deref(), &folders)?;
    let entry = compile::entry(&mut workspace, scope, expression.as_deref())?;
    let search = Searching { search, ..Searching::default() }.settings().search;
    let trace = record(&workspace, &entry, search, max_steps, all)?;
    let ending = last_words(&trace, max_steps, &workspace);
    let text = match format {
        Format::Text => trace.text(),
        Format::Html => trace.html(expression.as_deref().unwrap_or("main"), &ending, &workspace),
        Format::Dot => trace.dot(),
    };
    write_or_print(output.as_deref(), &text, &workspace)?;
    conclude(trace, &format!("{ending} The flag --max-steps allows more."), &workspace)
}

/// `:trace`
pub fn at_prompt(workspace: &Workspace, entry: &Entry, search: Search) -> Ending {
    let trace = record(workspace, entry, search, DEFAULT_STEPS, false)?;
    print(trace.text())?;
    let ending = last_words(&trace, DEFAULT_STEPS, workspace);
    conclude(trace, &ending, workspace)
}

fn conclude(trace: Trace, if_stopped: &str, workspace: &Workspace) -> Ending {
    match trace.ending {
        trace::Ending::Finished(outcome) => {
            Verdict { files: workspace, explain: None, stats: false }.on(&Report::of(outcome))
        }
        _ => {
            tell(if_stopped);
            Ok(())
        }
    }
}

fn record(workspace: &Workspace, entry: &Entry, search: Search, steps: NonZeroUsize, all: bool) -> Ending<Trace> {
    let program = Program::link(&workspace.with_entry(entry), entry.function);
    let program = program.map_err(|name| fail(format!("the program calls `{name}`, which is not defined")))?;
    Ok(trace::trace(&Request {
        program: &program,
        variables: &entry.variables,
        is_action: entry.is_action,
        search,
        most_steps: steps.get(),
        shows_all: all,
        is_library: &|file| workspace.is_library(file),
    }))
}

/// How the trace ends, unless it ends well.
fn last_words(trace: &Trace, steps: NonZeroUsize, workspace: &Workspace) -> String {
    match &trace.ending {
        trace::Ending::TooManySteps => format!("Stopped after {}.", counted(steps.get() as u64, "step")),
        trace::Ending::TooManyHiddenSteps => "Stopped after many steps that are not shown.".to_owned(),
        trace::Ending::Finished(Outcome::NoValue { suspended }) => no_value(suspended.as_deref()) + ".",
        trace::Ending::Finished(Outcome::Uncaught(error)) => format!("Error: {}", uncaught(error, workspace)),
        trace::Ending::Finished(_) => String::new(),
    }
}
