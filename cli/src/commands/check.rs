//! `curry check`

use crate::disk::{Disk, source_files};
use crate::messages::{Warnings, fail, print_line, reported};
use crate::options::Folders;
use crate::process::{Ending, Failure};
use curry_driver::{Root, Workspace};
use std::path::PathBuf;

/// Type-check files and what they import
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  curry check Main.curry
  curry check src test
  curry check --format json Main.curry

The status is 1 with errors, and 0 with warnings only.")]
pub struct Arguments {
    /// Files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    /// Whom the messages are for
    format: Format,
    #[command(flatten)]
    folders: Folders,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum Format {
    /// Reports with the source, on standard error
    #[default]
    Text,
    /// An array of messages, on standard output
    Json,
}

pub fn check(arguments: Arguments) -> Ending {
    let roots: Vec<Root> = source_files(&arguments.paths).into_iter().map(Root::File).collect();
    if roots.is_empty() {
        return Err(fail(format!("there is no Curry file in {}", arguments.paths[0].display())));
    }
    // Freeing every function would take a good part of the time.
    let workspace = Box::leak(Box::new(Workspace::new(curry_stdlib::library(), arguments.folders.all())));
    let outcome = workspace.load(&Disk, &roots);
    match arguments.format {
        Format::Text => reported(outcome, workspace, Warnings::All).map(drop),
        Format::Json => {
            print_line(crate::json::diagnostics(&outcome.diagnostics, workspace))?;
            outcome.result.map(drop).ok_or(Failure::ERROR)
        }
    }
}
