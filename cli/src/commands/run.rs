//! `curry run`

use crate::compile;
use crate::ending::Ending;
use crate::execute::{Conclusion, Watch, execute};
use crate::options::{Folders, Machine, Searching, Warning};
use crate::package;
use crate::progress::Terminal;
use curry_host::Host;
use curry_pipeline::{Audience, Backend};
use std::ffi::OsString;
use std::path::PathBuf;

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
    let Arguments { mut file, bin, expression, explain, searching, machine, folders, warning, program_arguments } =
        arguments;
    if file.is_none() && (expression.is_none() || bin.is_some()) {
        file = Some(package::implied_project()?.program(bin.as_deref()).map_err(package::failed)?);
    }
    let (mut workspace, scope) = compile::load_with(file.as_deref(), &folders, warning.level())?;
    let entry = compile::entry(&mut workspace, scope, expression.as_deref())?;
    let (terminal, host) = Terminal::with_host(Host::new(curry_pipeline::program_name(scope), program_arguments));
    let watch = Watch { terminal: Some(&terminal), time_limit: None };
    let backend = if explain { Backend::Explaining } else { machine.backend(searching.stats) };
    let runnable = compile::runnable(&workspace, &entry, backend)?;
    let report = execute(&runnable, searching.settings(), &host, watch)?;
    Conclusion { files: &workspace, audience: Audience::Command, stats: searching.stats }.of(&runnable, &report)
}
