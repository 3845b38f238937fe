//! What is known of small integers, so that a check that cannot fail is left out.

use super::Emitter;
use crate::graph::Atom;
use curry_abi::word::{LARGEST_INT, SMALLEST_INT};
use curry_core::{Comparison, IntOperation};

/// The least and the greatest value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range(pub i64, pub i64);

impl Range {
    pub const SMALL: Range = Range(SMALLEST_INT, LARGEST_INT);

    pub fn hull(self, other: Range) -> Range {
        Range(self.0.min(other.0), self.1.max(other.1))
    }

    /// The range of an operation's result, if that is surely small.
    pub fn after(operation: IntOperation, left: Range, right: Range) -> Option<Range> {
        let corners = |operation: fn(i64, i64) -> Option<i64>| {
            let [a, b, c, d] = [(left.0, right.0), (left.0, right.1), (left.1, right.0), (left.1, right.1)]
                .map(|(a, b)| operation(a, b));
            let all = [a?, b?, c?, d?];
            Some(Range(all.into_iter().min()?, all.into_iter().max()?))
                .filter(|range| range.hull(Range::SMALL) == Range::SMALL)
        };
        match operation {
            IntOperation::Add => corners(i64::checked_add),
            IntOperation::Subtract => corners(i64::checked_sub),
            IntOperation::Multiply => corners(i64::checked_mul),
            _ if right.0 <= 0 => None,
            IntOperation::Div => corners(i64::checked_div_euclid),
            IntOperation::Quot => corners(i64::checked_div),
            IntOperation::Mod => Some(Range(0, right.1 - 1)),
            IntOperation::Rem => Some(Range(if left.0 < 0 { 1 - right.1 } else { 0 }, right.1 - 1)),
        }
    }
}

impl Emitter<'_> {
    /// None unless the atom is known to be immediate.
    pub(super) fn range(&self, atom: Atom) -> Option<Range> {
        match atom {
            Atom::Variable(variable) => self.state.places[&variable].range,
            Atom::Word(_) => Some(atom.int().map_or(Range::SMALL, |number| Range(number, number))),
            Atom::Static(_) | Atom::Float(..) => None,
        }
    }

    pub(super) fn is_small(&self, atom: Atom) -> bool {
        self.range(atom).is_some()
    }

    /// Narrows the ranges of two integers, given how their comparison came out.
    pub(super) fn learn(&mut self, comparison: Comparison, holds: bool, operands: &[Atom]) {
        use Comparison::*;
        let (lower, upper, gap) = match (comparison, holds) {
            (Less, true) | (GreaterOrEqual, false) => (operands[0], operands[1], 1),
            (LessOrEqual, true) | (Greater, false) => (operands[0], operands[1], 0),
            (Greater, true) | (LessOrEqual, false) => (operands[1], operands[0], 1),
            (GreaterOrEqual, true) | (Less, false) => (operands[1], operands[0], 0),
            (Equal | NotEqual, _) => return,
        };
        let (Some(below), Some(above)) = (self.range(lower), self.range(upper)) else { return };
        let narrowed = [Range(below.0, below.1.min(above.1 - gap)), Range(above.0.max(below.0 + gap), above.1)];
        for (atom, range) in [lower, upper].into_iter().zip(narrowed) {
            // An empty range is on a path that is never taken.
            if let Some(variable) = atom.variable().filter(|_| range.0 <= range.1) {
                self.state.place(variable).range = Some(range);
            }
        }
    }
}
