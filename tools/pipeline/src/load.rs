//! From files and the text of a goal to Core.

use curry_driver::live::Project;
use curry_driver::{Entry, Outcome, Root, Scope, Sources, Workspace};
use curry_source::Diagnostic;
use std::path::PathBuf;

pub use curry_stdlib::{FINGERPRINT as LIBRARY_FINGERPRINT, library};

/// One that holds just the library, and searches these folders for modules.
pub fn workspace(folders: Vec<PathBuf>) -> Workspace {
    Workspace::new(library(), folders)
}

/// As [`workspace`], for files that change while they are looked at.
pub fn project(folders: Vec<PathBuf>) -> Project {
    Project::new(library(), folders)
}

/// Loads a program, and gives the scope of its goals. Without a file that is the Prelude.
pub fn load(workspace: &mut Workspace, sources: &dyn Sources, file: Option<PathBuf>) -> Outcome<Scope> {
    let Outcome { result, diagnostics } = workspace.load(sources, file.map(Root::File).as_slice());
    Outcome { result: result.map(|mut modules| modules.pop()), diagnostics }
}

/// The entry for an expression, or else for `main`. `if_no_main` says how this user gives an expression.
pub fn entry(workspace: &mut Workspace, scope: Scope, expression: Option<&str>, if_no_main: &str) -> Outcome<Entry> {
    let mut outcome = workspace.goal(scope, expression.unwrap_or("main"));
    if outcome.result.is_none() && expression.is_none() && workspace.describe(scope, "main").is_empty() {
        let message = match scope.and_then(|module| workspace.loaded().find(|(name, _)| *name == module)) {
            Some((_, file)) => format!("{} defines no `main`", file.display()),
            None => "there is no `main`".to_owned(),
        };
        outcome.diagnostics = vec![Diagnostic::unplaced(message).help(format!("define one, or {if_no_main}"))];
    }
    outcome
}

/// What `getProgName` gives, and what an executable is called.
pub fn program_name(scope: Scope) -> &'static str {
    // The primes that set a module apart from the library's of the same name are not the user's.
    scope.map_or("Prelude", |module| module.as_str().trim_end_matches('\''))
}
