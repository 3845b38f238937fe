//! Modules as FlatCurry and AbstractCurry, the forms in which the ecosystem's tools read programs.
//!
//! Both come from the checked tree, since Core has no types and dictionaries of its own. Like the compiler, this crate
//! does no IO: it reads through [`Sources`], and returns the files that are to be written.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod abstract_curry;
mod context;
mod datum;
mod flat;
mod interface;
mod program;

pub use program::Program;

use curry_check::{Interfaces, Name};
use curry_driver::Sources;
use curry_source::Symbol;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Flat,
    /// FlatCurry without the rules.
    FlatInterface,
    TypedFlat,
    AnnotatedFlat,
    Abstract,
    UntypedAbstract,
    /// What the module exports, in the syntax of Curry.
    Interface,
}

/// The major version of the package `flatcurry`. From 5 on, local variables have types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Four,
    Five,
}

impl Format {
    /// As `CURRY_FLATCURRY` has it.
    pub fn number(self) -> &'static str {
        if self == Format::Four { "4" } else { "5" }
    }

    /// That of a program's module `FlatCurry.Types`, if it has one.
    pub fn read_by(program: &dyn Interfaces) -> Option<Format> {
        let free = program.value(Name { module: "FlatCurry.Types".into(), text: "Free".into() })?;
        let mut has_types = false;
        free.scheme.body.walk(|part| has_types |= part.head().is_some_and(|name| name.text == "TypeExpr"));
        Some(if has_types { Format::Five } else { Format::Four })
    }
}

pub struct Request {
    pub targets: Vec<Target>,
    pub format: Format,
    /// Where the results go, from the folder that a module was found in.
    pub output: PathBuf,
    /// Whether files that are up to date are written too.
    pub force: bool,
    /// Whether all FlatCurry that another front end has written is replaced, asked for or not. That may be in the other
    /// format, and calls another library.
    pub replaces_foreign: bool,
}

/// The files for one module, the last of which records what they were made from.
pub struct Translation {
    pub module: Symbol,
    pub files: Vec<Output>,
}

pub struct Output {
    pub path: PathBuf,
    pub text: String,
}

impl Target {
    fn extension(self) -> &'static str {
        match self {
            Target::Flat => "fcy",
            Target::FlatInterface => "fint",
            Target::TypedFlat => "tfcy",
            Target::AnnotatedFlat => "afcy",
            Target::Abstract => "acy",
            Target::UntypedAbstract => "uacy",
            Target::Interface => "icurry",
        }
    }

    /// Tools read the FlatCurry of a module's imports without asking for it, but not their AbstractCurry.
    fn covers_imports(self, request: &Request) -> bool {
        !matches!(self, Target::Abstract | Target::UntypedAbstract) && request.targets.contains(&Target::FlatInterface)
    }
}

impl Program<'_> {
    /// What is missing or out of date; none if a module has an error.
    pub fn translate(&mut self, sources: &dyn Sources, request: &Request) -> Option<Vec<Translation>> {
        let stale: Vec<_> = self.modules().map(|name| (name, self.stale(sources, request, name))).collect();
        if stale.iter().all(|(_, (targets, _))| targets.is_empty()) {
            return self.is_sound().then(Vec::new);
        }
        self.check()?;
        let catalogue = flat::Catalogue::new(self);
        let translate = |(module, (targets, record)): (Symbol, (Vec<Target>, String))| {
            let flat = std::cell::LazyCell::new(|| flat::translate(&catalogue, module));
            let text = |target| match target {
                Target::Abstract | Target::UntypedAbstract => {
                    abstract_curry::text(self, module, target == Target::Abstract)
                }
                Target::Interface => interface::text(self, module),
                _ => flat.text(target, request.format),
            };
            let output = |extension, text| Output { path: self.result(request, module, extension), text };
            let results = targets.iter().map(|&target| output(target.extension(), text(target)));
            let format = targets.contains(&Target::Flat).then(|| output(FORMAT, request.format.number().to_owned()));
            Translation { module, files: results.chain(format).chain([output(RECORD, record)]).collect() }
        };
        Some(stale.into_iter().filter(|(_, (targets, _))| !targets.is_empty()).map(translate).collect())
    }

    /// The targets that a module needs, and its record once they are written: a line for each file that is valid, with
    /// the fingerprint of all that went into it.
    fn stale(&self, sources: &dyn Sources, request: &Request, module: Symbol) -> (Vec<Target>, String) {
        let line = |target: Target| {
            let format = if target == Target::Flat { format!(" {:?}", request.format) } else { String::new() };
            format!("{} {:016x}{format}", target.extension(), self.fingerprint(module))
        };
        let record = sources.read(&self.result(request, module, RECORD)).ok().flatten().unwrap_or_default();
        let record = String::from_utf8_lossy(&record);
        let modified = |extension: &str| sources.modified(&self.result(request, module, extension));
        let is_fresh = |target: Target| {
            let made = modified(target.extension());
            !request.force
                && made.is_some()
                && made >= sources.modified(&self.source_path(module))
                && record.lines().any(|old| old == line(target))
        };
        let wanted =
            request.targets.iter().copied().filter(|target| target.covers_imports(request) || self.is_root(module));
        let mut targets: Vec<Target> = wanted.filter(|target| !is_fresh(*target)).collect();
        for target in [Target::Flat, Target::FlatInterface, Target::TypedFlat, Target::AnnotatedFlat] {
            // The record is written last.
            let is_foreign = modified(target.extension()) > modified(RECORD);
            if request.replaces_foreign && is_foreign && !targets.contains(&target) {
                targets.push(target);
            }
        }
        let is_kept = |old: &&str| targets.iter().all(|target| old.split(' ').next() != Some(target.extension()));
        let lines = record.lines().filter(is_kept).map(str::to_owned).chain(targets.iter().copied().map(line));
        let record = lines.map(|line| line + "\n").collect();
        (targets, record)
    }

    fn result(&self, request: &Request, module: Symbol, extension: &str) -> PathBuf {
        self.folder(module).join(&request.output).join(format!("{}.{extension}", module.replace('.', "/")))
    }
}

const RECORD: &str = "made";

/// Both formats have the same file name, and tools read a `.fcy` that they find without asking for it. So this file says
/// which it is in, and to `doesFileExist` one in another tool's format is not there.
const FORMAT: &str = "fcy.format";
