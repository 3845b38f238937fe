//! First-order term rewriting systems, from Curry modules and from the formats of the field, under five strategies from
//! three papers:
//!
//! - innermost, outermost and adaptive: Nedjah, Walter and Eldridge, "Efficient Automata-Driven Pattern-Matching for
//!   Equational Programs";
//! - lazy: Fokkink, Kamperman and Walters, "Lazy Rewriting on Eager Machinery";
//! - on-demand: Alpuente, Escobar, Gramlich and Lucas, "On-Demand Strategy Annotations Revisited".
//!
//! All five match with one automaton. `search` takes every step instead of one. The crate knows nothing of types, Core
//! or the other engines, and does no IO.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod analysis;
mod arithmetic;
mod automaton;
mod eager;
mod formats;
mod graph;
mod heap;
mod lazy;
mod matching;
mod positive;
mod print;
mod program;
mod read;
mod report;
mod requirements;
mod search;
mod system;
mod write;

pub use formats::{Format, Import, Text};
pub use program::{Program, Terms};
pub use report::{Cause, Event, Observer, Step, Term};
pub use search::Redexes;
pub use write::Output;

use curry_source::{Diagnostic, Span};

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
    /// For each term.
    pub max_steps: u64,
    /// In bytes, for the term and the stack.
    pub max_memory: usize,
    /// Whether the accepted symbols and terms are wanted, which slows matching down.
    pub count_matching: bool,
    /// Whether each step is an event.
    pub trace: bool,
}

impl Settings {
    pub fn new(strategy: Strategy) -> Settings {
        let (max_steps, max_memory) = (u64::MAX, 2 << 30);
        Settings { strategy, analyse: false, max_steps, max_memory, count_matching: false, trace: false }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Steps of the user's rules and of built-in operations, those in conditions included.
    pub rewrites: u64,
    /// The rows of the matching table.
    pub states: u64,
    pub accepted_symbols: u64,
    pub accepted_terms: u64,
    /// The different terms that a search has reached.
    pub terms: u64,
}

/// Why a run has stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Steps,
    Memory,
    /// The observer has ended it.
    Cancelled,
}

pub struct Outcome {
    pub ending: Result<(), Stop>,
    pub statistics: Statistics,
}

/// A result, or why the input does not allow one.
type Checked<T> = Result<T, Box<Diagnostic>>;

fn refusal<T>(span: Span, message: impl Into<String>, help: &str) -> Checked<T> {
    Err(Box::new(Diagnostic::error(span, message).help(help)))
}

fn count_arguments(count: usize) -> String {
    if count == 1 { "1 argument".to_owned() } else { format!("{count} arguments") }
}
