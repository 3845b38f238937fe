//! The whole-program optimiser of Curry Core. The optimised program has the same values in the same order, the same
//! effects and the same errors; docs/optimiser.md says what each pass does and what it may assume.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod arity;
mod calls;
mod finish;
mod flow;
mod ground;
mod merge;
mod names;
mod occurrence;
mod prepare;
mod primitive;
mod recursion;
mod round;
mod share;
mod signature;
mod simplify;
mod sink;
mod strict;
mod tree;
mod unpack;

use arity::Arities;
use calls::Calls;
use curry_core::{Callee, Definitions, Function, Program, Role, Symbol};
use flow::Flow;
use names::Names;
use round::{Instances, Knowledge, Outcome};
use rustc_hash::FxHashSet;
use tree::Functions;

/// The most rounds that turn closures into known calls and fuse lists, for programs of up to so many nodes. A larger
/// program gets one.
const SPECIALISING_ROUNDS: [(usize, usize); 2] = [(4, 8_000), (2, LARGE_PROGRAM)];
/// The second analysis sees the arguments that the first has evaluated, and the choices that it has removed. Further
/// ones follow while products are unpacked.
const STRICTNESS_ROUNDS: std::ops::Range<usize> = 2..4;
/// A program with more nodes gets the fewest rounds.
const LARGE_PROGRAM: usize = 30_000;

/// The optimised program of all that `entry` reaches, or the name of a function that is not defined. The entry keeps
/// its name; every other function has the name of its origin, perhaps followed by `#` and a number.
pub fn optimise(definitions: &dyn Definitions, entry: Symbol) -> Result<Program, Symbol> {
    let definitions = &ground::Ground::new(definitions, entry);
    let mut names = Names::new(definitions);
    let Outcome { mut functions, instances, .. } = round::first(definitions, entry, &mut names)?;
    functions.values_mut().for_each(|function| function.role = Role::Ordinary);
    let mut optimiser = Optimiser { calls: Calls::of(&functions), functions, entry, names, is_large: false };
    optimiser.verify("the first round");
    optimiser.is_large = optimiser.calls.nodes > LARGE_PROGRAM;
    if optimiser.is_large {
        optimiser.merge();
    }
    optimiser.pass_rests();
    optimiser.specialise(instances);
    optimiser.make_strict();
    optimiser.finish();
    for function in optimiser.functions.values_mut() {
        function.origin = optimiser.names.defined(function.name).map_or(function.origin, |defined| defined.origin);
    }
    Ok(Program::new(definitions, entry, optimiser.functions))
}

struct Optimiser<'a> {
    functions: Functions,
    entry: Symbol,
    /// Of `functions`. It may list calls that a pass has removed since.
    calls: Calls,
    names: Names<'a>,
    is_large: bool,
}

impl Optimiser<'_> {
    fn pass_rests(&mut self) {
        if recursion::pass_rests(&mut self.functions, &self.calls, &mut self.names) {
            self.changed("passing the rests of lists");
        }
    }

    fn specialise(&mut self, mut instances: Instances) {
        let is_within = |&(_, nodes): &(usize, usize)| !self.is_large && self.calls.nodes <= nodes;
        for _ in 0..SPECIALISING_ROUNDS.into_iter().find(is_within).map_or(1, |(rounds, _)| rounds) {
            let Arities { raised, deferrable } = arity::raise(&mut self.functions, &self.calls);
            if !raised.is_empty() {
                self.changed("raising arities");
            }
            instances.retain(|(plain, _), instance| !raised.contains(plain) && self.functions.contains_key(instance));
            let knowledge = Knowledge {
                fuses: true,
                deferrable,
                defers_cases: !self.calls.overall.set_functions,
                instances: instances.clone(),
                searching: self.searching(),
                ..self.knowledge()
            };
            let (specialised, more) = self.round(&knowledge);
            if !specialised && raised.is_empty() {
                break;
            }
            instances.extend(more);
        }
    }

    fn make_strict(&mut self) {
        for number in 0..STRICTNESS_ROUNDS.end {
            let is_needed = number < STRICTNESS_ROUNDS.start;
            let unpacked = (is_needed || !self.is_large) && unpack::unpack_parameters(&mut self.functions, &self.calls);
            if !is_needed && !unpacked {
                break;
            }
            if unpacked && !self.is_large {
                self.round(&self.knowledge());
            }
            match number {
                0 => recursion::split_before_suspensions(&mut self.functions, &self.calls),
                1 => self.reshape_recursion(),
                _ => {}
            }
            signature::wrap_escaping_loops(&mut self.functions, &self.calls, &mut self.names);
            signature::trim(&mut self.functions);
            self.changed("removing parameters");
            sink::sink(&mut self.functions);
            self.verify("sinking bindings");
            strict::evaluate_early(&mut self.functions, &self.calls);
            self.verify("strictness");
            self.round(&Knowledge { specialises_closures: true, ..self.knowledge() });
        }
    }

    /// Builds on the first round of strictness.
    fn reshape_recursion(&mut self) {
        let prunes = !self.is_large && !self.calls.overall.search_trees;
        if prunes && recursion::filter_choices(&mut self.functions, &self.calls, &mut self.names) {
            self.changed("filtering choices");
            self.round(&self.knowledge());
        }
        recursion::split_before_suspensions(&mut self.functions, &self.calls);
        recursion::accumulate(&mut self.functions, &self.calls, &mut self.names);
        recursion::evaluate_components(&mut self.functions, &mut self.names);
        recursion::test_before_calls(&mut self.functions);
        if self.calls.overall.choices {
            recursion::test_before_choices(&mut self.functions);
        }
        self.changed("reshaping recursion");
    }

    fn merge(&mut self) {
        if merge::merge(&mut self.functions) {
            self.changed("merging functions");
        }
    }

    fn finish(&mut self) {
        sink::sink(&mut self.functions);
        if self.calls.overall.may_choose() {
            share::share(&mut self.functions, &self.calls);
        }
        self.merge();
        finish::finish(&mut self.functions, self.entry, &self.calls);
        self.verify("the last step");
    }

    /// Whether it specialised any function, and the instances that it made.
    fn round(&mut self, knowledge: &Knowledge) -> (bool, Instances) {
        unpack::unpack_joins(&mut self.functions);
        let outcome = round::later(std::mem::take(&mut self.functions), self.entry, knowledge, &mut self.names);
        self.functions = outcome.functions;
        self.changed("a round");
        (outcome.specialised, outcome.instances)
    }

    fn knowledge(&self) -> Knowledge {
        let (calls, once) = (&self.calls, self.calls.run_once(&self.functions, self.entry));
        // Inlining a constant into a function that runs often would lose its sharing.
        let is_used_once = |number: usize, function: &Function| {
            let runs_as_often = !function.parameters.is_empty() || once.contains(&function.name);
            calls.mentions[number] == 1 && !calls.escapes[number] && function.name != self.entry && runs_as_often
        };
        Knowledge {
            whole_program: true,
            no_variables: !calls.overall.variables,
            no_lazy_bindings: !calls.overall.lazy_bindings,
            prunes: !calls.overall.search_trees,
            used_once: self.those(is_used_once),
            choosing_constants: self.those(|number, it| it.parameters.is_empty() && calls.features[number].choices),
            ..Knowledge::default()
        }
    }

    fn searching(&self) -> FxHashSet<Symbol> {
        if !self.calls.overall.may_choose() {
            return Default::default();
        }
        let flow = Flow::of(&self.functions, &self.calls);
        self.those(|number, _| self.calls.features[number].choices || flow.locals[number].may_choose())
    }

    /// The names of the functions that pass a test on their number and themselves.
    fn those(&self, test: impl Fn(usize, &Function) -> bool) -> FxHashSet<Symbol> {
        self.functions.values().enumerate().filter(|&(number, it)| test(number, it)).map(|(_, it)| it.name).collect()
    }

    /// After a step that may have added calls or functions.
    fn changed(&mut self, step: &str) {
        self.calls = Calls::of(&self.functions);
        self.verify(step);
    }

    fn verify(&self, after: &str) {
        if cfg!(debug_assertions) {
            let callee =
                |name| self.functions.get(&name).map_or(Callee::Undefined, |it| Callee::Arity(it.parameters.len()));
            for function in self.functions.values() {
                if let Err(violation) = function.verify(&callee) {
                    panic!("after {after}: {violation}\n{function}");
                }
            }
        }
    }
}
