//! Whether inlining a function pays: its size against what its arguments and its context would let the simplifier remove.

use super::facts::Known;
use super::{Context, Frame, Operand, Simplifier};
use crate::limits::allowance;
use crate::limits::inlining::HOST_SIZE;
use crate::round::Unit;
use crate::tree::{is_atom, is_constant};
use curry_core::Expression;

/// What an argument looks like before it is simplified.
#[derive(PartialEq, Eq)]
enum Look {
    Function,
    Constructor,
    Constant,
    Suspension,
    Unknown,
}

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn is_worth_inlining(&mut self, unit: &Unit, arguments: &[Operand<'s>], context: Context) -> bool {
        let body = &unit.function.body;
        let is_matched = matches!(&self.frames[context], Frame::Select(select) if !select.case.branches.is_empty());
        if unit.arity() == 0 {
            return self.is_copied_constant(unit, is_matched);
        }
        let forwards = matches!(body, Expression::Call(callee, arguments)
            if *callee != unit.function.name && arguments.iter().all(is_atom));
        if self.round.breaks_cycle(unit.function.name) || unit.diverges {
            return self.is_worth_unrolling(unit, arguments, context)
                || (forwards && !self.round.is_simplifying(unit.function.name))
                || *body == Expression::Fail;
        }
        let mut limit = allowance::CALL + allowance::ARGUMENT * unit.arity() as u32;
        if unit.size <= limit || self.cold {
            return unit.size <= limit;
        }
        let free = limit;
        for (&parameter, argument) in unit.function.parameters.iter().zip(arguments) {
            let occurrence = unit.occurrence(parameter);
            limit += match self.look(argument) {
                Look::Function if occurrence.applied => allowance::KNOWN_CALL,
                Look::Suspension if occurrence.applied && occurrence.is_linear() => allowance::SUSPENDED_CALL,
                Look::Constructor if occurrence.scrutinised => allowance::MATCH,
                Look::Constant if occurrence.scrutinised => allowance::CONSTANT,
                _ => 0,
            };
        }
        limit += if is_matched && unit.constructs { allowance::RESULT } else { 0 };
        unit.size <= limit && self.may_grow(unit.size - free)
    }

    /// Whether the function and the program can afford this much more code, which is then counted.
    pub(super) fn may_grow(&mut self, size: u32) -> bool {
        let allowed = self.size <= HOST_SIZE + self.source_size && self.round.may_grow(size);
        self.size += if allowed { size } else { 0 };
        allowed
    }

    /// Whether a constant does no work that its uses could share, and is small.
    fn is_copied_constant(&mut self, unit: &Unit, is_matched: bool) -> bool {
        match &unit.function.body {
            Expression::Fail | Expression::Free => true,
            Expression::Or(left, right) => is_constant(left) && is_constant(right),
            Expression::Construct(_, fields) if fields.iter().all(is_constant) => fields.is_empty() || is_matched,
            // A wrapped function, such as a parser.
            Expression::Construct(_, fields) => {
                matches!(fields.as_slice(), [field] if matches!(field, Expression::Lambda(..)) || self.is_global_atom(field))
                    && unit.size <= allowance::SUSPENDED_CALL
                    && !self.round.breaks_cycle(unit.function.name)
                    && self.may_grow(unit.size)
            }
            call @ Expression::Call(_, arguments) => {
                (self.is_value(call) || self.round.knowledge.choosing_constants.contains(&unit.function.name))
                    && arguments.iter().all(|argument| is_constant(argument) || self.is_global_atom(argument))
            }
            other => is_constant(other),
        }
    }

    fn look(&mut self, operand: &Operand<'s>) -> Look {
        let (Operand::Atom(expression) | &Operand::Input(expression, _)) = operand;
        match (expression, operand) {
            (Expression::Variable(variable), Operand::Atom(_)) => match self.facts[*variable].known {
                Known::Constructor(..) => Look::Constructor,
                Known::Partial(..) => Look::Function,
                _ => Look::Unknown,
            },
            (Expression::Construct(..), _) => Look::Constructor,
            _ if is_constant(expression) => Look::Constant,
            _ if self.is_value(expression) => Look::Function,
            _ => Look::Suspension,
        }
    }
}
