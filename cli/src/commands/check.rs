//! `curry check`

use crate::compile;
use crate::disk::source_files;
use crate::ending::{Ending, Failure};
use crate::messages::{Warnings, fail, print_line, reported};
use crate::options::Folders;
use crate::package;
use curry_driver::Root;
use curry_packages::Tests;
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
    /// Files, or folders of them [default: the package's sources and tests]
    #[arg(value_name = "FILE")]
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
    let paths = if arguments.paths.is_empty() { of_package()? } else { arguments.paths };
    if source_files(&paths).is_empty() {
        return Err(fail(format!("there is no Curry file in {}", paths[0].display())));
    }
    let roots: Vec<Root> = compile::roots(&paths).into_iter().map(Root::File).collect();
    // Freeing every function would take a good part of the time.
    let workspace = Box::leak(Box::new(curry_pipeline::workspace(arguments.folders.all())));
    let outcome = workspace.load(&compile::sources(arguments.folders.all()), &roots);
    match arguments.format {
        Format::Text => reported(outcome, workspace, Warnings::All).map(drop),
        Format::Json => {
            print_line(crate::json::diagnostics(&outcome.diagnostics, workspace))?;
            outcome.result.map(drop).ok_or(Failure::ERROR)
        }
    }
}

/// Beside its tests, a package may keep programs that are meant to be wrong.
fn of_package() -> Ending<Vec<PathBuf>> {
    let project = package::implied_project()?;
    let mut paths = project.source_folders();
    if let Some(lacking) = paths.iter().find(|folder| !folder.is_dir()) {
        return Err(fail(format!("the package has no folder {}; see `sourceDirs`", lacking.display())));
    }
    let suites = if project.manifest.testsuite.is_null() { Ok(vec![]) } else { project.suites() };
    for suite in suites.map_err(package::failed)? {
        if let Tests::Sources(files) = suite.tests {
            paths.extend(files);
        }
    }
    Ok(paths)
}
