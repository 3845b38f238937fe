//! From a file and a goal to something that an engine runs. Each step shows its own messages.

use crate::disk::{Disk, source_file, source_files};
use crate::messages::{Warnings, reported};
use crate::options::{Engine, Folders, Machine};
use crate::process::Ending;
use curry_abi::Image;
use curry_core::{Level, Program};
use curry_driver::{Entry, Outcome, Root, Scope, Workspace};
use curry_frontend::Format;
use curry_host::Goal;
use curry_packages::Preprocessed;
use curry_source::Diagnostic;
use std::path::{Path, PathBuf};

pub struct Runnable {
    pub code: Code,
    pub goal: Goal,
    /// For the programs that it starts.
    pub variables: Vec<(String, String)>,
}

pub enum Code {
    Native(Image),
    Graph(Program),
    Explained(std::sync::Arc<curry_graph::Explainer>),
}

/// A workspace with the file in it, and the scope that its goals have.
pub fn load(file: Option<&Path>, folders: &Folders) -> Ending<(Workspace, Scope)> {
    let mut workspace = Workspace::new(curry_stdlib::library(), folders.all());
    let roots: Vec<Root> = file.map(|file| Root::File(source_file(file))).into_iter().collect();
    let outcome = workspace.load(&sources(folders.all()), &roots);
    let scope = reported(outcome, &workspace, Warnings::Unusual)?.pop();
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
        let ours = curry_driver::packages::replaced_module(&Disk, curry_stdlib::library(), file);
        let note = |module| crate::messages::tell(format!("{} is left out: {module} is built in.", file.display()));
        ours.map(note).is_none()
    });
    files
}

/// The entry for an expression, or else for `main`.
pub fn entry(workspace: &mut Workspace, scope: Scope, expression: Option<&str>) -> Ending<Entry> {
    let mut outcome = workspace.goal(scope, expression.unwrap_or("main"));
    if outcome.result.is_none() && expression.is_none() && workspace.describe(scope, "main").is_empty() {
        let message = match scope.and_then(|module| workspace.loaded().find(|(name, _)| *name == module)) {
            Some((_, file)) => format!("{} defines no `main`", file.display()),
            None => "there is no `main`".to_owned(),
        };
        outcome.diagnostics = vec![Diagnostic::unplaced(message).help("define one, or give an expression with -e")];
    }
    reported(outcome, workspace, Warnings::Unusual)
}

pub fn program(workspace: &Workspace, entry: &Entry, level: Level) -> Ending<Program> {
    workspace
        .link(entry, level)
        .or_else(|fault| reported(Outcome { result: None, diagnostics: vec![*fault] }, workspace, Warnings::None))
}

/// With `counters`, the code counts what `--stats` shows.
pub fn runnable(workspace: &Workspace, entry: &Entry, machine: Machine, counters: bool) -> Ending<Runnable> {
    let code = match machine.engine {
        Engine::Native => Code::Native(image(workspace, entry, machine.optimisation.level, counters)?),
        Engine::Graph => Code::Graph(program(workspace, entry, Level::Plain)?),
    };
    Ok(Runnable { code, goal: goal_of(entry), variables: variables(workspace) })
}

pub fn image(workspace: &Workspace, entry: &Entry, level: Level, counters: bool) -> Ending<Image> {
    let options = curry_codegen::Options { level, counters };
    curry_codegen::compile(&program(workspace, entry, level)?, options).map_err(crate::messages::fail)
}

/// The variable that tells `curry frontend` which format of FlatCurry to write.
pub const FLAT_FORMAT: &str = "CURRY_FLATCURRY";

/// A tool calls the front end without saying which format it reads, so that is said for it.
pub fn variables(workspace: &Workspace) -> Vec<(String, String)> {
    let number = |format| if format == Format::Four { "4" } else { "5" };
    Vec::from_iter(Format::read_by(workspace).map(|format| (FLAT_FORMAT.to_owned(), number(format).to_owned())))
}

pub fn goal_of(entry: &Entry) -> Goal {
    if entry.is_action { Goal::Action } else { Goal::Values }
}

/// What `getProgName` gives, and what an executable is called.
pub fn program_name(scope: Scope) -> &'static str {
    // The primes that set a module apart from the library's of the same name are not the user's.
    scope.map_or("Prelude", |module| module.as_str().trim_end_matches('\''))
}
