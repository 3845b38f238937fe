//! The program under optimisation, with what one pass leaves for the next. Its call graph is computed when a pass asks
//! for it, and forgotten when one may have changed it.

use crate::arity::{self, Arities};
use crate::calls::Calls;
use crate::flow::{CHOOSE, Flow};
use crate::ground::Ground;
use crate::names::Names;
use crate::round::{self, Instances, Knowledge, Outcome};
use crate::tree::Functions;
use curry_core::{Callee, Definitions, Function, Program, Role, Symbol, Violation};
use rustc_hash::FxHashSet;
use std::mem::take;

pub struct Subject<'a> {
    definitions: &'a dyn Definitions,
    entry: Symbol,
    /// Whether the definitions are read through [`Ground`].
    is_ground: bool,
    /// Empty until they are read.
    functions: Functions,
    undefined: Option<Symbol>,
    calls: Option<Calls>,
    names: Names<'a>,
    instances: Instances,
    /// From raising arities, for the fusion that follows.
    deferrable: FxHashSet<Symbol>,
    has_specialised: bool,
}

impl<'a> Subject<'a> {
    pub fn new(definitions: &'a dyn Definitions, entry: Symbol) -> Self {
        Subject {
            definitions,
            entry,
            is_ground: false,
            functions: Functions::default(),
            undefined: None,
            calls: None,
            names: Names::new(definitions),
            instances: Instances::default(),
            deferrable: FxHashSet::default(),
            has_specialised: false,
        }
    }

    pub fn functions(&mut self) -> &mut Functions {
        &mut self.functions
    }

    pub fn calls(&mut self) -> &Calls {
        self.calls.get_or_insert_with(|| Calls::of(&self.functions))
    }

    pub fn forget_calls(&mut self) {
        self.calls = None;
    }

    /// Runs a pass that needs the call graph, or new names.
    pub fn change<R>(&mut self, pass: impl FnOnce(&mut Functions, &Calls, &mut Names) -> R) -> R {
        let calls = self.calls.get_or_insert_with(|| Calls::of(&self.functions));
        pass(&mut self.functions, calls, &mut self.names)
    }

    pub fn change_from_entry<R>(&mut self, pass: impl FnOnce(&mut Functions, Symbol, &Calls) -> R) -> R {
        let entry = self.entry;
        self.change(|functions, calls, _| pass(functions, entry, calls))
    }

    pub fn undefined(&self) -> Option<Symbol> {
        self.undefined
    }

    pub fn has_specialised(&self) -> bool {
        self.has_specialised
    }

    pub fn verify(&self) -> Result<(), Violation> {
        let callee =
            |name| self.functions.get(&name).map_or(Callee::Undefined, |it| Callee::Arity(it.parameters.len()));
        self.functions.values().try_for_each(|function| function.verify(&callee))
    }

    pub fn into_program(mut self) -> Result<Program, Symbol> {
        if self.functions.is_empty() {
            self.link()?;
        }
        for function in self.functions.values_mut() {
            function.origin = self.names.defined(function.name).map_or(function.origin, |defined| defined.origin);
        }
        Ok(Program::new(self.definitions, self.entry, self.functions))
    }

    /// Reads the functions as they are defined.
    pub fn link(&mut self) -> Result<(), Symbol> {
        self.functions = self.reading(|definitions, entry, _| Program::link(definitions, entry))?.functions;
        Ok(())
    }

    fn reading<R>(&mut self, read: impl FnOnce(&dyn Definitions, Symbol, &mut Names) -> R) -> R {
        let ground = Ground::new(self.definitions, self.entry);
        read(if self.is_ground { &ground } else { self.definitions }, self.entry, &mut self.names)
    }
}

/// The passes that need more than the functions.
impl Subject<'_> {
    pub fn assume_ground(&mut self) -> bool {
        self.is_ground = true;
        true
    }

    pub fn instantiate(&mut self) -> bool {
        match self.reading(round::first) {
            Ok(outcome) => (self.functions, self.instances) = (outcome.functions, outcome.instances),
            Err(name) => self.undefined = Some(name),
        }
        self.functions.values_mut().for_each(|function| function.role = Role::Ordinary);
        true
    }

    pub fn raise_arities(&mut self) -> bool {
        let Arities { raised, deferrable } = self.change(|functions, calls, _| arity::raise(functions, calls));
        self.instances.retain(|(plain, _), _| !raised.contains(plain));
        self.deferrable = deferrable;
        !raised.is_empty()
    }

    pub fn fuse(&mut self) -> bool {
        self.instances.retain(|_, instance| self.functions.contains_key(instance));
        let [searching, given_choices] = self.change(|functions, calls, _| searching(functions, calls));
        let knowledge = Knowledge {
            fuses: true,
            deferrable: take(&mut self.deferrable),
            defers_cases: !self.calls().overall.set_functions,
            instances: self.instances.clone(),
            searching,
            given_choices,
            ..self.knowledge()
        };
        let instances = self.round(&knowledge);
        self.instances.extend(instances);
        true
    }

    pub fn simplify(&mut self, specialises_closures: bool) -> bool {
        let knowledge = Knowledge { specialises_closures, ..self.knowledge() };
        self.round(&knowledge);
        true
    }

    fn round(&mut self, knowledge: &Knowledge) -> Instances {
        let Outcome { functions, specialised, instances } =
            round::later(take(&mut self.functions), self.entry, knowledge, &mut self.names);
        (self.functions, self.has_specialised) = (functions, specialised);
        instances
    }

    fn knowledge(&mut self) -> Knowledge {
        self.change_from_entry(|functions, entry, calls| {
            let once = calls.run_once(functions, entry);
            let is_used_once = |number: usize, function: &Function| {
                // Inlining a constant into a function that runs often would lose its sharing.
                let runs_as_often = !function.parameters.is_empty() || once.contains(&function.name);
                calls.mentions[number] == 1 && !calls.escapes[number] && function.name != entry && runs_as_often
            };
            let is_choosing_constant =
                |number: usize, function: &Function| function.parameters.is_empty() && calls.features[number].choices;
            Knowledge {
                whole_program: true,
                no_variables: !calls.overall.variables,
                no_lazy_bindings: !calls.overall.lazy_bindings,
                prunes: !calls.overall.search_trees,
                used_once: those(functions, is_used_once),
                choosing_constants: those(functions, is_choosing_constant),
                ..Knowledge::default()
            }
        })
    }
}

/// The functions in which some step may choose, and those with a parameter that may.
fn searching(functions: &Functions, calls: &Calls) -> [FxHashSet<Symbol>; 2] {
    if !calls.overall.may_choose() {
        return Default::default();
    }
    let flow = Flow::of(functions, calls);
    let is_given_choice = |number: usize, function: &Function| {
        function.parameters.iter().any(|&parameter| flow.locals[number].head(parameter) & CHOOSE != 0)
    };
    let searches = |number: usize, _: &Function| calls.features[number].choices || flow.locals[number].may_choose();
    [those(functions, searches), those(functions, is_given_choice)]
}

/// The names of the functions that pass a test on their number and themselves.
fn those(functions: &Functions, test: impl Fn(usize, &Function) -> bool) -> FxHashSet<Symbol> {
    functions.values().enumerate().filter(|&(number, it)| test(number, it)).map(|(_, it)| it.name).collect()
}
