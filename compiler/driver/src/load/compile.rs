//! Checks and lowers modules. A unit is checked when its imports are checked, and lowered when they are lowered, so
//! the result is the same with any number of threads.

use super::workers::{Workers, run_tasks};
use super::{Target, Unit};
use crate::{Outcome, Workspace};
use curry_check::{Analysis, Checked, Interface, Interfaces, Options, tree};
use curry_core::{DataType, Definitions, Function, Module};
use curry_source::{Diagnostic, Severity, Symbol};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

pub type Compiled = (Interface, Module);

/// The result for each unit, by its number; none if it or one of its imports has an error.
pub fn compile_all(
    workspace: &Workspace,
    workers: &Workers,
    units: &mut [Unit],
    order: &[usize],
) -> Vec<Option<Compiled>> {
    let pool = workers.for_files(units.iter().map(|unit| workspace.text(unit.file).len()));
    let by_name = units.iter().enumerate().map(|(index, unit)| (unit.name, index)).collect();
    let batch = Batch { workspace, jobs: units.iter_mut().map(Job::new).collect(), by_name };

    // The unit at a place in the order is checked by task `2 * place`, and lowered by the next.
    let mut checking = vec![0; units.len()];
    let mut needs = Vec::new();
    for &index in order {
        checking[index] = needs.len();
        let imports = || batch.jobs[index].imports.iter().map(|&imported| checking[imported]);
        needs.push(imports().collect());
        needs.push(imports().map(|task| task + 1).chain([checking[index]]).collect());
    }
    run_tasks(pool, &needs, &|task| {
        let job = &batch.jobs[order[task / 2]];
        if task % 2 == 0 { batch.check(job) } else { batch.lower(job) }
    });

    let finish = |(job, unit): (Job, &mut Unit)| {
        unit.diagnostics.append(&mut job.state().diagnostics);
        Some((job.interface.into_inner()?, job.core.into_inner()?.0))
    };
    batch.jobs.into_iter().zip(units).map(finish).collect()
}

/// Checks and lowers one module, whose imports are loaded.
pub fn compile_module(workspace: &Workspace, tree: &curry_syntax::Module, options: Options) -> Outcome<Compiled> {
    let Outcome { result, mut diagnostics } = curry_check::check(tree, options, workspace);
    let result = result.map(|Checked { interface, module }| {
        let lowered = curry_lower::lower(&module, options.library, workspace);
        diagnostics.extend(lowered.warnings);
        (interface, lowered.module)
    });
    Outcome { result, diagnostics }
}

struct Batch<'a> {
    workspace: &'a Workspace,
    jobs: Vec<Job>,
    by_name: FxHashMap<Symbol, usize>,
}

struct Job {
    name: Symbol,
    imports: Vec<usize>,
    /// Whether no error has been found in it or its imports.
    is_sound: AtomicBool,
    state: Mutex<State>,
    interface: OnceLock<Interface>,
    /// With the place of each function in it.
    core: OnceLock<(Module, FxHashMap<Symbol, usize>)>,
}

#[derive(Default)]
struct State {
    parsed: Option<curry_syntax::Module>,
    checked: Option<(tree::Module, curry_syntax::Options)>,
    diagnostics: Vec<Diagnostic>,
}

impl Job {
    fn new(unit: &mut Unit) -> Job {
        let state = Mutex::new(State { parsed: unit.tree.take(), ..State::default() });
        let imports = unit.imported_units().collect();
        let is_sound = !unit.diagnostics.iter().any(Diagnostic::is_error) && !unit.imports.contains(&Target::Missing);
        Job {
            name: unit.name,
            imports,
            is_sound: is_sound.into(),
            state,
            interface: OnceLock::new(),
            core: OnceLock::new(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Batch<'_> {
    fn check(&self, job: &Job) {
        let mut state = job.state();
        let Some(parsed) = state.parsed.take() else { return };
        let options = Options { name: job.name, library: self.workspace.library.is_being_built(), extends: None };
        let Analysis { checked, diagnostics, is_sound, .. } = curry_check::analyse(&parsed, options, self, false);
        let mut before = job.imports.iter().map(|&imported| &self.jobs[imported]).chain([job]);
        let is_sound = is_sound && before.all(|job| job.is_sound.load(Ordering::Acquire));
        job.is_sound.store(is_sound, Ordering::Release);
        job.interface.get_or_init(|| checked.interface);
        state.diagnostics = diagnostics;
        state.checked = is_sound.then_some((checked.module, parsed.options));
    }

    fn lower(&self, job: &Job) {
        let mut state = job.state();
        let Some((checked, options)) = state.checked.take() else { return };
        let lowered = curry_lower::lower(&checked, self.workspace.library.is_being_built(), self);
        add_warnings(&mut state.diagnostics, lowered.warnings, &options);
        let places = lowered.module.functions.iter().enumerate().map(|(place, it)| (it.name, place)).collect();
        job.core.get_or_init(|| (lowered.module, places));
    }

    fn core_of(&self, name: Symbol) -> Option<&(Module, FxHashMap<Symbol, usize>)> {
        self.jobs[*self.by_name.get(&Symbol::from(curry_core::split_name(&name).0))?].core.get()
    }
}

/// Joins the warnings of lowering to those of the checker, as the module's options say.
pub fn add_warnings(diagnostics: &mut Vec<Diagnostic>, warnings: Vec<Diagnostic>, options: &curry_syntax::Options) {
    diagnostics.extend(warnings.into_iter().filter(|warning| is_wanted(warning, options)));
    diagnostics.sort_by_key(|message| message.span);
    for warning in diagnostics.iter_mut() {
        warning.is_always_shown |=
            matches!(warning.severity, Severity::Warning(name) if options.warns_of(name) == Some(true));
    }
    if options.warnings_are_errors {
        diagnostics.iter_mut().for_each(|warning| warning.severity = Severity::Error);
    }
}

fn is_wanted(warning: &Diagnostic, options: &curry_syntax::Options) -> bool {
    let is_overlap = warning.severity == Severity::Warning("unreachable-patterns");
    !(options.silences(warning) || is_overlap && options.warns_of("overlapping") == Some(false))
}

impl Interfaces for Batch<'_> {
    fn interface(&self, module: Symbol) -> Option<&Interface> {
        match self.by_name.get(&module) {
            Some(&index) => self.jobs[index].interface.get(),
            None => self.workspace.interface(module),
        }
    }

    fn exporters(&self, name: Symbol) -> Vec<Symbol> {
        self.workspace.exporters(name)
    }
}

impl Definitions for Batch<'_> {
    fn function(&self, name: Symbol) -> Option<&Function> {
        match self.core_of(name) {
            Some((core, places)) => Some(&core.functions[*places.get(&name)?]),
            None => self.workspace.function(name),
        }
    }

    fn data_type(&self, constructor: Symbol) -> Option<&DataType> {
        match self.core_of(constructor) {
            Some((core, _)) => {
                core.types.iter().find(|it| it.constructors.iter().any(|(it, _)| it.name == constructor))
            }
            None => self.workspace.data_type(constructor),
        }
    }
}
