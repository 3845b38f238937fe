//! The package around the current folder, and the messages about it.

use crate::disk::{Disk, no_package};
use crate::ending::{Ending, Failure};
use crate::messages::{self, Colour, Warnings, fail, painted, reported};
use curry_driver::Outcome;
use curry_packages::{Fault, Project};
use curry_source::{Diagnostic, SourceFile};

pub fn project() -> Ending<Project> {
    Project::find(&Disk).map_err(failed)?.ok_or_else(|| {
        fail("there is no package.json in or above this folder\n  `curry new NAME` starts a package. For programs outside any, there is `curry add --home NAME`.")
    })
}

/// The package of a command that could also have been given files.
pub fn implied_project() -> Ending<Project> {
    Project::find(&Disk).map_err(failed)?.ok_or_else(no_package)
}

pub fn failed(fault: Fault) -> Failure {
    show(vec![fault.diagnostic()]);
    Failure::ERROR
}

pub fn warn(line: &str) {
    messages::tell(format!("{} {line}", painted("Warning:", Colour::Yellow, &std::io::stderr())));
}

/// For messages without a place in a source.
pub fn show(diagnostics: Vec<Diagnostic>) {
    let _ = reported(Outcome { result: Some(()), diagnostics }, &SourceFile { path: "", text: "" }, Warnings::All);
}
