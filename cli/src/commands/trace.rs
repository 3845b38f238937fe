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
  curry trace Sort.curry -e 'sort [2, 1]' -o sort.html
  curry trace Sort.curry -e 'sort [2, 1]' --filter insert
  curry trace Sort.curry -e 'sort [2, 1]' --format dot | dot -Tpdf -O

A line of text is `N KIND GRAPH`, where KIND is rewrite, narrow, bubble, fork, fail or value.")]
pub struct Arguments {
    /// The program; without it, the expression sees the Prelude
    #[arg(required_unless_present = "expression")]
    file: Option<PathBuf>,
    /// Trace this instead of `main`; it may end in `where x, y free`
    #[arg(short = 'e', value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
    /// What to write [default: by the extension of OUT, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Of the rewrite steps, show only those of these functions
    #[arg(long, value_name = "NAME", value_delimiter = ',', visible_alias = "function")]
    filter: Vec<String>,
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

#[derive(clap::ValueEnum, Clone, Copy)]
enum Format {
    /// A line for each step
    Text,
    /// One page that works offline
    Html,
    /// A Graphviz graph for each step
    Dot,
}

pub fn trace(arguments: Arguments) -> Ending {
    let Arguments { file, expression, format, filter, output, max_steps, all, search, folders } = arguments;
    let (mut workspace, scope) = compile::load(file.as_deref(), &folders)?;
    let entry = compile::entry(&mut workspace, scope, expression.as_deref())?;
    let search = Searching { search, ..Searching::default() }.settings().search;
    let tracing = Tracing { search, most_steps: max_steps.get(), shows_all: all, functions: &filter };
    let traced = unless_faulty(tracing.record(&workspace, &entry), &workspace)?;
    let extension = output.as_deref().and_then(|file| file.extension()?.to_str()).map(str::to_lowercase);
    let by_extension = match extension.as_deref() {
        Some("html" | "htm") => Format::Html,
        Some("dot" | "gv") => Format::Dot,
        _ => Format::Text,
    };
    let text = match format.unwrap_or(by_extension) {
        Format::Text => traced.trace.text(&workspace),
        Format::Html => traced.trace.html(expression.as_deref().unwrap_or("main"), &traced.last_words, &workspace),
        Format::Dot => traced.trace.dot(),
    };
    write_or_print(output.as_deref(), &text, &workspace)?;
    conclude(traced, " The flag --max-steps allows more.")
}

/// `:trace`
pub fn at_prompt(workspace: &Workspace, entry: &Entry, search: Search) -> Ending {
    let tracing = Tracing { search, most_steps: DEFAULT_STEPS.get(), shows_all: false, functions: &[] };
    let traced = unless_faulty(tracing.record(workspace, entry), workspace)?;
    print(traced.trace.text(workspace))?;
    conclude(traced, "")
}

fn conclude(traced: Traced, if_stopped: &str) -> Ending {
    let Some(verdict) = traced.verdict else {
        tell(traced.last_words + if_stopped);
        return Ok(());
    };
    pronounce(verdict)
}
