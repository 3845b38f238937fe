//! The eager machine, which runs innermost rewriting, the eager system of lazy rewriting, and strategy annotations.
//!
//! Each symbol is compiled to a procedure that takes its arguments and returns the evaluated term: it follows the
//! symbol's annotation, and at a 0 it runs the symbol's part of the matching automaton. A call that is evaluated at
//! once is never built. Nodes do not change, thunks aside, so evaluating one copy of a term leaves the others as they
//! are.

mod code;
mod compile;
mod demand;
mod machine;
mod right_sides;
mod unwind;

use crate::automaton::Automaton;
use crate::report::Reporter;
use crate::system::{SymbolId, System, TermId};
use crate::{Settings, Statistics, Stop};

#[derive(Clone, Copy)]
pub(crate) enum Order {
    /// Leftmost innermost. Equal subterms of a right side are evaluated once.
    Innermost,
    /// Rightmost innermost, likewise; and `inst` replaces a thunk by its value.
    Lazy { thunk: SymbolId, inst: SymbolId, is_thunk: SymbolId },
    /// By Definition 3 of Alpuente, Escobar, Gramlich and Lucas, "On-Demand Strategy Annotations Revisited". If it
    /// `shares`, equal subterms of a right side that are evaluated at once are evaluated once.
    Annotated { shares: bool },
}

pub(crate) fn run(
    system: &System,
    automaton: &Automaton,
    order: Order,
    goals: &[TermId],
    settings: &Settings,
    statistics: &mut Statistics,
    reporter: &mut Reporter,
) -> Result<(), Stop> {
    let code = compile::compile(system, automaton, order, goals, settings.count_matching);
    machine::run(system, &code, settings, statistics, reporter)
}
