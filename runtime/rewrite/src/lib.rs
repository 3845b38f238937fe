//! Curry modules as first-order term rewriting systems, under five strategies from three papers:
//!
//! - innermost, outermost and adaptive: Nedjah, Walter and Eldridge, "Efficient Automata-Driven Pattern-Matching for
//!   Equational Programs";
//! - lazy: Fokkink, Kamperman and Walters, "Lazy Rewriting on Eager Machinery";
//! - on-demand: Alpuente, Escobar, Gramlich and Lucas, "On-Demand Strategy Annotations Revisited".
//!
//! All five match with one automaton. The crate knows nothing of types, Core or the other engines, and does no IO.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod analysis;
mod automaton;
mod conditions;
mod eager;
mod graph;
mod heap;
mod lazy;
mod positive;
mod print;
mod read;
mod system;

use automaton::Automaton;
use curry_source::Diagnostic;
use curry_syntax::{Goal, Module};
use heap::{Heap, Node};
use std::fmt;
use system::{System, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Innermost,
    Outermost,
    Adaptive,
    Lazy,
    OnDemand,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub strategy: Strategy,
    /// Whether to analyse the right sides first. It has no effect under `Lazy` and `OnDemand`.
    pub analyse: bool,
    pub max_steps: u64,
    /// In bytes, for the term and the stack.
    pub max_memory: usize,
    /// Whether the accepted symbols and terms are wanted, which slows some strategies down.
    pub count_matching: bool,
}

impl Settings {
    pub fn new(strategy: Strategy) -> Settings {
        Settings { strategy, analyse: false, max_steps: u64::MAX, max_memory: 2 << 30, count_matching: false }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Steps of the user's rules.
    pub rewrites: u64,
    /// The rows of the matching table.
    pub states: u64,
    pub accepted_symbols: u64,
    pub accepted_terms: u64,
}

/// The limit at which a run has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps,
    Memory,
}

pub struct Outcome {
    pub result: Result<FinalTerm, Stop>,
    pub statistics: Statistics,
}

/// The term at which rewriting has stopped. It is a graph, and its text can be much longer.
pub struct FinalTerm {
    system: System,
    heap: Heap,
    root: Node,
}

/// The rules of a module, and perhaps a term to rewrite.
#[derive(Clone)]
pub struct Program {
    reader: read::Reader,
    goal: Option<TermId>,
}

/// The system that a strategy really runs.
struct Prepared {
    system: System,
    automaton: Automaton,
    goal: Option<TermId>,
    decorations: Vec<Option<analysis::Decoration>>,
    lazy: Option<lazy::Transformation>,
}

impl Program {
    /// The errors say why the module is no first-order rewrite system, or the goal no term of it.
    pub fn read(module: &Module, goal: Option<&Goal>) -> Result<Program, Vec<Diagnostic>> {
        let mut reader = read::Reader::read(module)?;
        let goal = goal.map(|goal| reader.goal(goal)).transpose().map_err(|error| vec![*error])?;
        Ok(Program { reader, goal })
    }

    /// Warnings for annotations that can stop rewriting early, and errors for rules that the strategy cannot work with.
    pub fn check(&self, strategy: Strategy) -> Vec<Diagnostic> {
        conditions::check(&self.reader.system, strategy)
    }

    /// Rewrites the goal.
    pub fn rewrite(&self, settings: &Settings) -> Result<Outcome, Box<Diagnostic>> {
        let Prepared { mut system, automaton, goal, decorations, lazy } = self.prepare(settings)?;
        let goal = goal.ok_or_else(|| Diagnostic::unplaced("there is no term to rewrite"))?;
        let mut statistics = Statistics { states: automaton.rows.len() as u64, ..Statistics::default() };
        let order = match settings.strategy {
            Strategy::Innermost => Some(eager::Order::Innermost),
            Strategy::OnDemand => Some(eager::Order::Annotated),
            _ => lazy.as_ref().map(lazy::Transformation::order),
        };
        let result = match order {
            Some(order) => eager::run(&system, &automaton, order, goal, settings, &mut statistics),
            None => graph::run(&system, &automaton, &decorations, goal, settings, &mut statistics),
        };
        let result = result.map(|(mut heap, root)| {
            if let Some(mut lazy) = lazy {
                lazy.restore(&mut heap, root);
                system = lazy.system;
            }
            FinalTerm { system, heap, root }
        });
        Ok(Outcome { result, statistics })
    }

    /// The matching table, and the number of its states. After an analysis, the new rules follow it.
    pub fn table(&self, settings: &Settings) -> Result<(String, u64), Box<Diagnostic>> {
        let Prepared { system, automaton, decorations, .. } = self.prepare(settings)?;
        let decoration = |rule: usize| match decorations.get(rule) {
            Some(Some(at)) => {
                let position: Vec<String> = at.position.iter().map(usize::to_string).collect();
                format!(" <{},{}>", at.state, position.join("."))
            }
            _ => String::new(),
        };
        let mut text = automaton.table(&system, decoration);
        if !decorations.is_empty() {
            text.push('\n');
            text.extend(
                (1..).zip(&system.rules).map(|(number, rule)| format!("rule {number}: {}\n", system.show_rule(rule))),
            );
        }
        Ok((text, automaton.rows.len() as u64))
    }

    /// The eager system that simulates lazy rewriting, a rule in each line, by priority; then the goal in it.
    pub fn eager_system(&self) -> Result<String, Box<Diagnostic>> {
        let Prepared { system, goal, .. } = self.prepare(&Settings::new(Strategy::Lazy))?;
        let rules = system.rules.iter().map(|rule| system.show_rule(rule) + "\n");
        Ok(rules.chain(goal.map(|goal| format!("\n{}\n", system.show_term(goal, &Default::default())))).collect())
    }

    /// The system without negative indices and its replacement map, as termination provers read them.
    pub fn positive_system(&self) -> Result<String, Box<Diagnostic>> {
        positive::emit(self.reader.system.clone())
    }

    fn prepare(&self, settings: &Settings) -> Result<Prepared, Box<Diagnostic>> {
        if let Some(error) = self.check(settings.strategy).into_iter().find(Diagnostic::is_error) {
            return Err(Box::new(error));
        }
        let (mut system, mut goal, mut lazy) = (self.reader.system.clone(), self.goal, None);
        if settings.strategy == Strategy::Lazy {
            let (transformation, thunked) = lazy::transform(system, goal)?;
            (system, goal, lazy) = (transformation.system.clone(), thunked, Some(transformation));
        }
        let automaton = Automaton::new(&system)?;
        let analyses = settings.analyse && !matches!(settings.strategy, Strategy::Lazy | Strategy::OnDemand);
        let decorations =
            if analyses { analysis::analyse(&mut system, &automaton, settings.strategy) } else { Vec::new() };
        Ok(Prepared { system, automaton, goal, decorations, lazy })
    }
}

impl fmt::Display for FinalTerm {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        print::write_term(formatter, self.root, |node| {
            let node = self.heap.current(node);
            (self.system.symbol(self.heap.symbol(node)).name.as_str(), self.heap.arguments(node))
        })
    }
}
