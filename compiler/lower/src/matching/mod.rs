//! Pattern matching, apart from the syntax of patterns.
//!
//! The left-hand sides go into a [`Table`]. From it comes a [`Graph`] of tests: a definitional tree for rules, or a
//! matching automaton for `case`. Either graph becomes Core in one way, and either shows what the patterns leave out.

mod automaton;
mod coverage;
mod emit;
mod table;
#[cfg(test)]
mod tests;
mod tree;

pub use automaton::{automaton, automaton_of_all_matches};
pub use coverage::Witness;
pub use emit::{Leaves, Subject, emit};
pub use table::{Head, HeadId, Position, Row, Table, TestId};
pub use tree::{Siblings, definitional_tree};

/// An acyclic graph of states, each of which is reached from the start.
pub struct Graph {
    pub states: Vec<State>,
    pub start: Edge,
    /// Whether every path can be taken by some value. If not, a position may be tested twice.
    pub exact: bool,
}

pub enum State {
    Fail,
    /// A row has matched. If its guards can all be false, the edge that led here says by which exit matching goes on.
    Rule {
        row: usize,
        exits: Vec<Edge>,
    },
    /// There is no default if the branches name every constructor.
    Branch {
        position: Position,
        branches: Vec<(HeadId, Edge)>,
        default: Option<Edge>,
    },
    Or(Edge, Edge),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub state: usize,
    /// An index into the exits of a [`State::Rule`].
    pub exit: usize,
}

/// Every graph's first state is its only [`State::Fail`].
pub const FAIL: Edge = Edge { state: 0, exit: 0 };

fn add(states: &mut Vec<State>, state: State) -> Edge {
    states.push(state);
    Edge { state: states.len() - 1, exit: 0 }
}

impl State {
    fn each_edge(&self, mut visit: impl FnMut(Edge)) {
        match self {
            State::Fail => {}
            State::Rule { exits, .. } => exits.iter().copied().for_each(visit),
            State::Branch { branches, default, .. } => {
                branches.iter().map(|(_, edge)| *edge).chain(*default).for_each(visit)
            }
            State::Or(left, right) => [*left, *right].into_iter().for_each(&mut visit),
        }
    }
}

impl Graph {
    pub fn chooses(&self) -> bool {
        self.states.iter().any(|state| matches!(state, State::Or(..)))
    }
}
