//! Loads modules with all that they import. One run reports the faults of every module, but none that only follows
//! from another.

mod compile;
mod discover;
mod order;
mod workers;

pub(crate) use compile::{add_warnings, compile_module};
pub(crate) use order::{redirect, redirect_all};

use crate::workspace::Module;
use crate::{Outcome, Sources, Workspace};
use curry_source::{Diagnostic, FileId, Span, Symbol};
use std::path::PathBuf;
use workers::Workers;

pub(crate) const PRELUDE: &str = "Prelude";

/// What is to be loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Root {
    File(PathBuf),
    /// Found as the first file that was loaded would find it, or else from the current folder. The span is where it
    /// was asked for.
    Module(Symbol, Option<Span>),
}

/// A file on its way to be a module.
struct Unit {
    /// What its header or its importer calls it, until it gets a name that no other module has.
    name: Symbol,
    path: PathBuf,
    file: FileId,
    /// Which of the workspace's search paths finds its imports.
    search_path: usize,
    /// There from when it is parsed until it is checked.
    tree: Option<curry_syntax::Module>,
    /// What its imports lead to, in their order; then the Prelude.
    imports: Vec<Target>,
    installed: bool,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Target {
    Unit(usize),
    /// A module of the library, or one that was loaded before.
    Ready(Symbol),
    Missing,
}

impl Unit {
    fn reject(&mut self, error: Diagnostic) {
        self.diagnostics.push(error);
    }

    fn imported_units(&self) -> impl Iterator<Item = usize> {
        self.imports.iter().filter_map(|target| if let Target::Unit(index) = target { Some(*index) } else { None })
    }
}

impl Workspace {
    /// Gives the name of each root. The modules without a fault stay loaded, also if others have one.
    pub fn load(&mut self, sources: &dyn Sources, roots: &[Root]) -> Outcome<Vec<Symbol>> {
        let workers = Workers::default();
        let discover::Discovered { mut units, roots, mut diagnostics } =
            discover::discover(self, sources, &workers, roots);
        let order = order::imports_first(&mut units);
        order::give_names(self, &mut units, &roots);
        let mut compiled = compile::compile_all(self, &workers, &mut units, &order);
        for index in order {
            let sound = units[index].imported_units().all(|imported| self.modules.contains_key(&units[imported].name));
            let unit = &mut units[index];
            let sound = sound && !unit.diagnostics.iter().any(Diagnostic::is_error);
            diagnostics.extend(unit.diagnostics.drain(..).filter(|message| message.is_error() || !unit.installed));
            if let Some((interface, core)) = compiled[index].take().filter(|_| sound) {
                self.paths.insert(crate::sources::absolute(sources, &unit.path), unit.name);
                self.insert(Module { interface, core, file: Some((unit.file, unit.path.clone())) });
            }
        }
        let names = roots.iter().map(|root| root.name(&units)).collect::<Option<_>>();
        Outcome { result: names.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)), diagnostics }
    }
}

impl Target {
    fn name(self, units: &[Unit]) -> Option<Symbol> {
        match self {
            Target::Unit(index) => Some(units[index].name),
            Target::Ready(name) => Some(name),
            Target::Missing => None,
        }
    }
}
