//! The steps of the pipeline on the files of this machine. Each shows its own messages.

use crate::disk::{Disk, source_file, source_files};
use crate::ending::Ending;
use crate::messages::{Warnings, reported, unless_faulty};
use crate::options::Folders;
use curry_driver::{Entry, Scope, Workspace};
use curry_packages::Preprocessed;
use curry_pipeline::{Backend, Runnable};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub const IF_NO_MAIN: &str = "give an expression with -e";

/// A workspace with the file in it, and the scope that its goals have.
pub fn load(file: Option<&Path>, folders: &Folders) -> Ending<(Workspace, Scope)> {
    load_with(file, folders, Warnings::Unusual)
}

pub fn load_with(file: Option<&Path>, folders: &Folders, warnings: Warnings) -> Ending<(Workspace, Scope)> {
    let mut workspace = curry_pipeline::workspace(folders.all());
    let outcome = curry_pipeline::load(&mut workspace, &sources(folders.all()), file.map(source_file));
    let scope = reported(outcome, &workspace, warnings)?;
    Ok((workspace, scope))
}

/// The files as a build sees them: those that ask for currypp have gone through it, if it is installed.
pub fn sources(folders: Vec<PathBuf>) -> Preprocessed<'static> {
    Preprocessed::new(&Disk, folders, |line| crate::messages::tell(line))
}

/// The files that are to be checked or tested, without those that our library takes the place of.
pub fn roots(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut files = source_files(paths);
    files.retain(|file| {
        let ours = curry_driver::packages::replaced_module(&Disk, curry_pipeline::library(), file);
        let note = |module| crate::messages::tell(format!("{} is left out: {module} is built in.", file.display()));
        ours.map(note).is_none()
    });
    files
}

/// The entry for an expression, or else for `main`.
pub fn entry(workspace: &mut Workspace, scope: Scope, expression: Option<&str>) -> Ending<Entry> {
    let outcome = curry_pipeline::entry(workspace, scope, expression, IF_NO_MAIN);
    reported(outcome, workspace, Warnings::Unusual)
}

pub fn runnable(workspace: &Workspace, entry: &Entry, backend: Backend) -> Ending<Arc<Runnable>> {
    unless_faulty(Runnable::compile(workspace, entry, backend), workspace).map(Arc::new)
}
