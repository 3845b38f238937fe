//! `curry run`

use crate::ending::Ending;
use crate::execute::{Conclusion, Watch, execute};
use crate::options::{Folders, Machine, Searching, Warning};
use crate::package;
use crate::progress::Terminal;
use crate::{cache, compile};
use curry_host::Host;
use curry_pipeline::{Audience, Backend, Runnable};
use curry_source::Files;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

/// Evaluate `main` or an expression: run an action, or print all values
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry run                                       in a package
  curry run Queens.curry
  curry run Queens.curry -e 'queens 8' -n 1
  curry run -e 'xs ++ ys =:= [1, 2] where xs, ys free'
  curry run Count.curry -- notes.txt

The status is 0 if a value was found or the action ended, 1 after an error, and 2 if there is no value.")]
pub struct Arguments {
    /// The program [default: the package's, or for an expression the Prelude]
    file: Option<PathBuf>,
    /// Run this one of the package's executables
    #[arg(long, value_name = "NAME", conflicts_with = "file")]
    bin: Option<String>,
    /// Evaluate this instead of `main`; it may end in `where x, y free`
    #[arg(short = 'e', value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,
    /// If there is no value, say where the alternatives failed or wait; this runs on the slower graph machine
    #[arg(long)]
    explain: bool,
    /// Neither use nor keep the compiled code of earlier runs
    #[arg(long)]
    no_cache: bool,
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten)]
    warning: Warning,
    /// What `getArgs` gives
    #[arg(last = true, value_name = "ARGS")]
    program_arguments: Vec<OsString>,
}

pub fn run(arguments: Arguments) -> Ending {
    let Arguments {
        mut file,
        bin,
        expression,
        explain,
        no_cache,
        searching,
        machine,
        folders,
        warning,
        program_arguments,
    } = arguments;
    if file.is_none() && (expression.is_none() || bin.is_some()) {
        file = Some(package::implied_project()?.program(bin.as_deref()).map_err(package::failed)?);
    }
    let backend = if explain { Backend::Explaining } else { machine.backend(searching.stats) };
    let (expression, warnings) = (expression.as_deref(), warning.level());
    let run = |name: &str, runnable: &Arc<Runnable>, files: &dyn Files| {
        let (terminal, host) = Terminal::with_host(Host::new(name, program_arguments));
        let report =
            execute(runnable, searching.settings(), &host, Watch { terminal: Some(&terminal), time_limit: None })?;
        Conclusion { files, audience: Audience::Command, stats: searching.stats }.of(runnable, &report)
    };
    if let Some(file) = file.as_deref().filter(|_| matches!(backend, Backend::Native { .. }) && !no_cache) {
        let compiled =
            cache::compiled(&cache::Request { file, expression, folders: folders.all(), warnings, backend })?;
        return run(&compiled.record.name, &compiled.runnable, &compiled.record.outlines);
    }
    let (mut workspace, scope) = compile::load_with(file.as_deref(), &folders, warnings)?;
    let entry = compile::entry(&mut workspace, scope, expression)?;
    run(curry_pipeline::program_name(scope), &compile::runnable(&workspace, &entry, backend)?, &workspace)
}
