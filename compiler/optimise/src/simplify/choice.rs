//! Choices. A side that is known to fail is left out, and a test on evaluated values that can rule a side out is made
//! before the choice: that is how overlapping rules are indexed. Such a test ends and makes no choice, so the values
//! and their order stay the same.

use super::case::{branch_for, is_excluded, parts};
use super::facts::{Known, State};
use super::join::Target;
use super::{Binding, Context, Operand, Scope, Simplifier};
use crate::limits::choice::{COPIES, LOOKAHEAD};
use crate::primitive::is_total;
use crate::tree::{alternatives, alternatives_mut, is_constant, is_exhaustive};
use curry_core::{Case, Expression, Join, Label, Matching, Variable};
use std::mem::take;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Left,
    Right,
}

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn or(
        &mut self,
        left: &'s Expression,
        right: &'s Expression,
        scope: Scope<'s>,
        context: Context,
    ) -> Expression {
        let prunes = self.round.knowledge.prunes;
        if prunes && self.fails(right, scope, &mut { LOOKAHEAD }) {
            return self.expression(left, scope, context);
        }
        let (context, opened) = self.open(context);
        let (left, right) = (self.expression(left, scope, context), self.expression(right, scope, context));
        let result = match (left, right) {
            (left, right) if !prunes => Expression::Or(Box::new(left), Box::new(right)),
            (Expression::Fail, other) | (other, Expression::Fail) => other,
            (left, right) if self.is_guarded(&left, Side::Left) => self.test_first(left, right, Side::Left),
            (left, right) if self.is_guarded(&right, Side::Right) => self.test_first(right, left, Side::Right),
            (left, right) => Expression::Or(Box::new(left), Box::new(right)),
        };
        self.close(opened, result)
    }

    /// Whether the case only looks at evaluated values. The left side runs first anyway, so it may raise an error.
    fn is_test(&self, case: &Case, side: Side) -> bool {
        match &case.scrutinee {
            Expression::Primitive(primitive, operands) => {
                is_total(*primitive, operands) || (side == Side::Left && primitive.is_arithmetic())
            }
            other => matches!(other, Expression::Variable(_)) && self.facts.state(other) == State::Bound,
        }
    }

    fn is_guarded(&self, output: &Expression, side: Side) -> bool {
        self.survivors(output, side, &mut vec![], &mut { LOOKAHEAD }).is_some_and(|count| count <= COPIES)
    }

    /// If the tests at the start of the output may fail, how many of their outcomes do not. The tests go on at `labels`.
    fn survivors(&self, output: &Expression, side: Side, labels: &mut Vec<Label>, fuel: &mut u32) -> Option<usize> {
        *fuel = fuel.checked_sub(1)?;
        match output {
            Expression::Fail => Some(0),
            Expression::Jump(label, _) if labels.contains(label) => Some(0),
            Expression::Let(_, _, body) => self.survivors(body, side, labels, fuel),
            Expression::Join(join) => {
                let later = self.later_survivors(join, side, labels, fuel);
                labels.extend(later.map(|_| join.label));
                Some(self.survivors(&join.body, side, labels, fuel)? + later.unwrap_or(0))
            }
            Expression::Case(case) if self.is_test(case, side) => {
                let (mut may_fail, mut count) = (!is_exhaustive(case), 0);
                for body in alternatives(case) {
                    let survivors = self.survivors(body, side, labels, fuel);
                    may_fail |= survivors.is_some();
                    count += survivors.unwrap_or(1);
                }
                may_fail.then_some(count)
            }
            _ => None,
        }
    }

    /// Those of a join point's definition, if its body does nothing but test, fail and jump.
    fn later_survivors(&self, join: &Join, side: Side, labels: &mut Vec<Label>, fuel: &mut u32) -> Option<usize> {
        let only_tests = self.only_tests(&join.body, join.label, side, &mut { LOOKAHEAD / 4 });
        only_tests.then(|| self.survivors(&join.definition, side, labels, fuel))?
    }

    fn only_tests(&self, output: &Expression, label: Label, side: Side, fuel: &mut u32) -> bool {
        let Some(left) = fuel.checked_sub(1) else { return false };
        *fuel = left;
        match output {
            Expression::Fail => true,
            Expression::Jump(target, _) => *target == label,
            Expression::Case(case) => {
                self.is_test(case, side) && alternatives(case).all(|body| self.only_tests(body, label, side, fuel))
            }
            _ => false,
        }
    }

    /// Moves the choice below the tests of `guarded`; where they fail, only `other` is left.
    fn test_first(&mut self, mut guarded: Expression, other: Expression, side: Side) -> Expression {
        let label = self.label();
        self.graft(&mut guarded, label, side, &mut vec![]);
        self.promising = true;
        Expression::Join(Box::new(Join { label, parameters: vec![], definition: other, body: guarded }))
    }

    fn graft(&self, output: &mut Expression, other: Label, side: Side, labels: &mut Vec<Label>) {
        let jump = Expression::Jump(other, vec![]);
        if self.survivors(output, side, &mut labels.clone(), &mut { LOOKAHEAD }).is_none() {
            let (own, other) = (Box::new(take(output)), Box::new(jump));
            *output = if side == Side::Left { Expression::Or(own, other) } else { Expression::Or(other, own) };
            return;
        }
        match output {
            Expression::Let(_, _, body) => self.graft(body, other, side, labels),
            Expression::Join(join) => {
                if self.later_survivors(join, side, &mut labels.clone(), &mut { LOOKAHEAD }).is_some() {
                    self.graft(&mut join.definition, other, side, labels);
                    labels.push(join.label);
                }
                self.graft(&mut join.body, other, side, labels)
            }
            Expression::Case(case) => {
                alternatives_mut(case).for_each(|body| self.graft(body, other, side, labels));
                if !is_exhaustive(case) {
                    case.matching = Matching::Rigid;
                    case.default = Some(jump);
                }
            }
            Expression::Fail => *output = jump,
            _ => {}
        }
    }

    /// Whether the input is sure to fail here, with nothing evaluated on the way.
    pub(super) fn fails(&mut self, expression: &'s Expression, scope: Scope<'s>, fuel: &mut u32) -> bool {
        let Some(left) = fuel.checked_sub(1) else { return false };
        *fuel = left;
        match expression {
            Expression::Fail => true,
            Expression::Or(left, right) => self.fails(left, scope, fuel) && self.fails(right, scope, fuel),
            Expression::Let(variable, _, body) => {
                self.forget(&[*variable], scope);
                self.fails(body, scope, fuel)
            }
            Expression::Join(join) => {
                self.bindings[scope.base + join.label.0 as usize] = Binding::Label(Target::Inline(join));
                self.fails(&join.body, scope, fuel)
            }
            Expression::Jump(label, _) => match *self.binding(label.0, scope) {
                Binding::Label(Target::Inline(join) | Target::Output { join, .. }) => {
                    self.forget(&join.parameters, scope);
                    self.fails(&join.definition, scope, fuel)
                }
                _ => false,
            },
            Expression::Case(case) => self.case_fails(case, scope, fuel),
            _ => false,
        }
    }

    fn case_fails(&mut self, case: &'s Case, scope: Scope<'s>, fuel: &mut u32) -> bool {
        let value = match &case.scrutinee {
            Expression::Primitive(primitive, operands) if primitive.is_arithmetic() => {
                let atoms: Option<Vec<_>> = operands.iter().map(|operand| self.peek(operand, scope)).collect();
                let atoms = atoms.filter(|atoms| atoms.iter().all(|atom| self.facts.state(atom) == State::Bound));
                atoms.and_then(|atoms| self.facts.result(*primitive, &atoms))
            }
            other => self.peek(other, scope).filter(|atom| self.facts.state(atom) == State::Bound),
        };
        let Some(value) = value.map(|atom| self.facts.canonical(&atom).clone()) else { return false };
        let known = self.facts.known(&value).clone();
        let (branch, fields) = match (&value, &known) {
            (Expression::Literal(literal), _) => (branch_for(case, None, Some(literal)), &[][..]),
            (Expression::Construct(constructor, _), _) => (branch_for(case, Some(*constructor), None), &[][..]),
            (_, Known::Constructor(constructor, fields)) => (branch_for(case, Some(*constructor), None), &**fields),
            (_, Known::Unmatched(earlier)) if case.branches.iter().all(|it| is_excluded(&it.pattern, earlier)) => {
                (None, &[][..])
            }
            _ if case.branches.is_empty() => (None, &[][..]),
            _ => return false,
        };
        let Some((variables, body)) = parts(case, branch) else { return true };
        let pairs =
            variables.iter().copied().zip(fields.iter().cloned()).chain(case.binder.map(|binder| (binder, value)));
        pairs.for_each(|(variable, atom)| self.set(variable, scope, Operand::Atom(atom)));
        self.fails(body, scope, fuel)
    }

    fn forget(&mut self, variables: &[Variable], scope: Scope) {
        variables.iter().for_each(|variable| self.bindings[scope.base + variable.0 as usize] = Binding::Unknown);
    }

    /// The atom that an input is, without simplifying it.
    fn peek(&self, expression: &Expression, scope: Scope) -> Option<Expression> {
        match expression {
            Expression::Variable(variable) => match self.binding(variable.0, scope) {
                Binding::Operand(Operand::Atom(atom)) => Some(self.facts.canonical(atom).clone()),
                _ => None,
            },
            other => is_constant(other).then(|| other.clone()),
        }
    }
}
