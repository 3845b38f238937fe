//! Primitives: constant folding, reuse of what was just computed, and unification of integers as a comparison.

use super::facts::{Known, State};
use super::{Context, Operand, RETURN, Scope, Simplifier, inputs};
use crate::tree::{evaluate, is_constant};
use curry_core::known::boolean;
use curry_core::{Branch, Case, Comparison, Effects, Expression, Literal, Matching, Pattern, Primitive};

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        operands: &'s [Expression],
        scope: Scope<'s>,
        context: Context,
    ) -> Expression {
        let Effects { strict: count, matching, .. } = primitive.effects();
        let mut prefix = self.prefix();
        let mut outputs = vec![];
        // A lifted or specialised function no longer knows that the variables it was given are evaluated.
        let mut evaluations = vec![];
        for operand in inputs(&operands[..count], scope) {
            let mut atom = self.share(operand, &mut prefix);
            let needed = if matching == Matching::Rigid { State::Bound } else { State::Evaluated };
            if self.facts.state(&atom) < needed {
                let value = self.facts.fresh(needed);
                if let Expression::Variable(variable) = atom {
                    self.facts.assume(variable, Known::Same(Expression::Variable(value)));
                }
                evaluations.push((value, std::mem::replace(&mut atom, Expression::Variable(value))));
            }
            outputs.push(atom);
        }
        self.promising |= !evaluations.is_empty();
        let mut inner = self.prefix();
        let was_cold = self.cold;
        self.cold |= primitive == Primitive::Raise;
        for operand in inputs(&operands[count..], scope) {
            outputs.push(match (primitive, operand) {
                (Primitive::Catch, Operand::Input(Expression::Lambda(world, action), _)) if outputs.is_empty() => {
                    let world = self.rename_all(world, scope);
                    self.facts[world[0]].is_world = true;
                    Expression::lambda(world, self.expression(action, scope, RETURN))
                }
                // Nothing may leave a nested search.
                (Primitive::Encapsulate(_), operand) => self.operand(operand, RETURN),
                (_, operand) => self.argument(operand, &mut inner),
            });
        }
        self.cold = was_cold;
        let result = self.operation(primitive, outputs, context);
        let result = self.wrap(inner, result);
        let result = evaluations.into_iter().rfold(result, |body, (value, atom)| evaluate(matching, atom, value, body));
        self.wrap(prefix, result)
    }

    fn operation(&mut self, primitive: Primitive, operands: Vec<Expression>, context: Context) -> Expression {
        let truth = |value| Expression::Construct(boolean(value), vec![]);
        let known = match primitive {
            Primitive::Raise => return Expression::Primitive(primitive, operands),
            Primitive::Unify => match self.equality(&operands) {
                Some(comparison) => return self.require(comparison, operands, context),
                None => None,
            },
            Primitive::NormalForm | Primitive::GroundNormalForm => {
                (is_constant(&operands[0]) || self.facts.is_integer(&operands[0])).then(|| operands[0].clone())
            }
            Primitive::IsVariable => (self.facts.state(&operands[0]) == State::Bound).then(|| truth(false)),
            Primitive::Host { name, .. }
                if name == curry_core::Known::IsGround.text() && self.round.knowledge.no_variables =>
            {
                Some(truth(true))
            }
            _ if primitive.is_arithmetic() => {
                if let Primitive::Int(_) | Primitive::CompareInt(_) = primitive {
                    for operand in &operands {
                        if let Expression::Variable(variable) = operand {
                            self.facts[*variable].is_integer = true;
                        }
                    }
                }
                self.facts.result(primitive, &operands)
            }
            _ => None,
        };
        match known {
            Some(atom) => self.atom(atom, context),
            None => self.residual(Expression::Primitive(primitive, operands), context),
        }
    }

    /// The comparison that decides whether two atoms unify.
    fn equality(&self, operands: &[Expression]) -> Option<Primitive> {
        if operands.iter().any(|operand| self.facts.state(operand) != State::Bound) {
            None
        } else if operands.iter().any(|operand| self.facts.is_integer(operand)) {
            Some(Primitive::CompareInt(Comparison::Equal))
        } else {
            let is_character = |operand: &Expression| matches!(operand, Expression::Literal(Literal::Char(_)));
            operands.iter().any(is_character).then_some(Primitive::CompareChar(Comparison::Equal))
        }
    }

    /// `True` if the comparison holds, and a failure otherwise.
    fn require(&mut self, comparison: Primitive, operands: Vec<Expression>, context: Context) -> Expression {
        let truth = Expression::Construct(boolean(true), vec![]);
        match self.facts.result(comparison, &operands) {
            Some(known) if known == truth => return self.atom(truth, context),
            Some(Expression::Construct(..)) => return Expression::Fail,
            _ => {}
        }
        let body = self.atom(truth, context);
        Expression::Case(Box::new(Case {
            matching: Matching::Rigid,
            scrutinee: Expression::Primitive(comparison, operands),
            binder: Some(self.facts.fresh(State::Bound)),
            branches: vec![Branch { pattern: Pattern::Constructor(boolean(true), vec![]), body }],
            default: None,
        }))
    }
}
