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
use std::time::{Duration, SystemTime};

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
    /// The time that it must have, if not the present.
    pub modified: Option<SystemTime>,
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
            let output = |target: &Target| Output {
                path: self.result(request, module, target.extension()),
                text: text(*target),
                modified: self.earliest(sources, module, *target).filter(|_| *target == Target::Flat),
            };
            let record = Output { path: self.result(request, module, RECORD), text: record, modified: None };
            Translation { module, files: targets.iter().map(output).chain([record]).collect() }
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
        // The record is written last.
        let is_foreign = |extension: &str| modified(extension) > modified(RECORD);
        let is_ours = |line: &&str| !line.split(' ').next().is_some_and(is_foreign);
        let is_fresh = |target: Target| {
            let made = modified(target.extension());
            !request.force
                && made.is_some()
                && made >= self.earliest(sources, module, target)
                && record.lines().filter(is_ours).any(|old| old == line(target))
        };
        let wanted =
            request.targets.iter().copied().filter(|target| target.covers_imports(request) || self.is_root(module));
        let mut targets: Vec<Target> = wanted.filter(|target| !is_fresh(*target)).collect();
        for target in [Target::Flat, Target::FlatInterface, Target::TypedFlat, Target::AnnotatedFlat] {
            if request.replaces_foreign && is_foreign(target.extension()) && !targets.contains(&target) {
                targets.push(target);
            }
        }
        let is_kept = |old: &&str| targets.iter().all(|target| old.split(' ').next() != Some(target.extension()));
        let lines =
            record.lines().filter(is_ours).filter(is_kept).map(str::to_owned).chain(targets.iter().copied().map(line));
        let record = lines.map(|line| line + "\n").collect();
        (targets, record)
    }

    /// Tools take a result that is not older than its source for valid, and read it without asking. A `.fcy` may be
    /// in the format of another tool, so it is dated before its source, and each tool asks.
    fn earliest(&self, sources: &dyn Sources, module: Symbol, target: Target) -> Option<SystemTime> {
        let lead = Duration::from_secs(if target == Target::Flat { 2 } else { 0 });
        sources.modified(&self.source_path(module))?.checked_sub(lead)
    }

    fn result(&self, request: &Request, module: Symbol, extension: &str) -> PathBuf {
        self.folder(module).join(&request.output).join(format!("{}.{extension}", module.replace('.', "/")))
    }
}

const RECORD: &str = "made";
