//! A suspension whose value is a function that is only ever applied. If computing it is cheap and deterministic, a
//! closure that does so at each application means the same, and its calls are known ones.

use super::bind::Prefix;
use super::{Operand, Simplifier, inputs};
use crate::limits::binding::DEFERRED_NODES;
use crate::tree::{each_result, is_within};
use curry_core::Expression;

impl<'s> Simplifier<'s, '_, '_> {
    /// The closure for an operand of which [`Self::may_defer`] holds.
    pub(super) fn deferred(&mut self, operand: &Operand<'s>, prefix: &mut Prefix) -> Option<Expression> {
        let &Operand::Input(expression, scope) = operand else { return None };
        let Expression::Call(name, arguments) = expression else {
            let (name, captured) = self.round.lift_applied(scope.unit, expression)?;
            return Some(self.capture(name, &captured, scope, prefix));
        };
        let unit = self.round.source(*name);
        let name = self.instance::<()>(unit, &[], 1, &mut vec![])?.function.name;
        let arguments = inputs(arguments, scope).into_iter().map(|argument| self.closure_or_argument(argument, prefix));
        Some(Expression::Call(name, arguments.collect()))
    }

    pub(super) fn may_defer(&mut self, operand: &Operand) -> bool {
        match *operand {
            Operand::Input(call @ Expression::Call(name, _), _) => {
                self.round.knowledge.deferrable.contains(name) && !self.is_value(call)
            }
            Operand::Input(expression @ (Expression::Case(_) | Expression::Join(_)), _) => {
                self.round.knowledge.defers_cases
                    && is_within(expression, DEFERRED_NODES)
                    && self.is_repeatable(expression)
            }
            _ => false,
        }
    }

    fn is_repeatable(&mut self, expression: &Expression) -> bool {
        let mut builds_function = false;
        each_result(expression, |result| {
            builds_function |= matches!(result, Expression::Lambda(..) | Expression::Call(..))
        });
        let mut pending = vec![expression];
        while let Some(node) = pending.pop() {
            match node {
                Expression::Lambda(..) => continue,
                Expression::Call(name, _)
                    if !self.round.knowledge.deferrable.contains(name) && !self.is_value(node) =>
                {
                    return false;
                }
                Expression::Primitive(primitive, _) if !primitive.is_arithmetic() => return false,
                Expression::Apply(..) | Expression::Or(..) | Expression::Free => return false,
                _ => node.each_child(|child| pending.push(child)),
            }
        }
        builds_function
    }
}
