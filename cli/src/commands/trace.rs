//! `curry trace`

use crate::compile;
use crate::ending::Ending;
use crate::messages::{print, pronounce, tell, unless_faulty};
use crate::options::{Folders, Order, Searching};
use crate::output::write_or_print;
use curry_driver::{Entry, Workspace};
use curry_host::Search;
use curry_pipeline::{Traced, Tracing};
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
    let tracing = Tracing { search, most_steps: max_steps.get(), shows_all: all };
    let traced = unless_faulty(tracing.record(&workspace, &entry), &workspace)?;
    let text = match format {
        Format::Text => traced.trace.text(),
        Format::Html => traced.trace.html(expression.as_deref().unwrap_or("main"), &traced.last_words, &workspace),
        Format::Dot => traced.trace.dot(),
    };
    write_or_print(output.as_deref(), &text, &workspace)?;
    conclude(traced, " The flag --max-steps allows more.")
}

/// `:trace`
pub fn at_prompt(workspace: &Workspace, entry: &Entry, search: Search) -> Ending {
    let tracing = Tracing { search, most_steps: DEFAULT_STEPS.get(), shows_all: false };
    let traced = unless_faulty(tracing.record(workspace, entry), workspace)?;
    print(traced.trace.text())?;
    conclude(traced, "")
}

fn conclude(traced: Traced, if_stopped: &str) -> Ending {
    let Some(verdict) = traced.verdict else {
        tell(traced.last_words + if_stopped);
        return Ok(());
    };
    pronounce(verdict)
}
