//! Replaces a set function by its tests, if it makes no choice and fails only where those tests say so. The set then has
//! one element or none. This is the set by which a default rule asks whether the guards of the other rules hold.
//!
//! With a single alternative, it does not matter that arguments are evaluated outside a set: their choices, failures and
//! waiting are those of the whole, either way.

use crate::calls::{Calls, Features, index};
use crate::tree::{Functions, alternatives, alternatives_mut, is_constant, is_exhaustive, rewrite_bottom_up};
use curry_core::known::{self, cons, nil};
use curry_core::{Capsule, Expression, Matching, Primitive};
use curry_source::deeper;
use std::mem::take;

pub fn decide_sets(functions: &mut Functions, calls: &Calls) -> bool {
    let mut changed = false;
    for number in (0..functions.len()).filter(|&number| calls.features[number].set_functions) {
        let mut body = take(&mut functions[number].body);
        let judge = Judge { functions, calls };
        rewrite_bottom_up(&mut body, &mut |node| {
            if let Expression::Primitive(Primitive::Encapsulate(Capsule::Set), operands) = node
                && let [Expression::Lambda(parameters, tests)] = &mut operands[..]
                && let [unit] = parameters[..]
                && judge.is_decidable(tests)
            {
                collect(tests);
                (*node, changed) = (Expression::bind(unit, known::unit(), take(&mut **tests)), true);
            }
        });
        functions[number].body = body;
    }
    changed
}

struct Judge<'a> {
    functions: &'a Functions,
    calls: &'a Calls,
}

impl Judge<'_> {
    /// Whether it is a tree of sure tests, with constants and failures as its leaves.
    fn is_decidable(&self, expression: &Expression) -> bool {
        deeper(|| match expression {
            Expression::Let(_, value, body) => self.is_sure(value) && self.is_decidable(body),
            Expression::Join(join) => self.is_decidable(&join.definition) && self.is_decidable(&join.body),
            Expression::Jump(_, arguments) => arguments.iter().all(|argument| self.is_sure(argument)),
            Expression::Case(case) => {
                // A set narrows a variable from outside to the missing constructors too.
                let may_narrow = case.matching == Matching::Flexible && self.calls.overall.variables;
                let is_complete = case.branches.is_empty() || (is_exhaustive(case) && case.default.is_none());
                (is_complete || !may_narrow)
                    && self.is_sure(&case.scrutinee)
                    && alternatives(case).all(|body| self.is_decidable(body))
            }
            other => *other == Expression::Fail || is_constant(other),
        })
    }

    /// Whether nothing that it does itself can choose or fail. What a set inside it does stays there.
    fn is_sure(&self, expression: &Expression) -> bool {
        let mut pending = vec![expression];
        while let Some(expression) = pending.pop() {
            let features = match expression {
                Expression::Primitive(Primitive::Encapsulate(Capsule::Set), operands)
                    if matches!(operands[..], [Expression::Lambda(..)]) =>
                {
                    continue;
                }
                Expression::Call(name, _) => self.calls.features[index(self.functions, *name)],
                other => Features::of(other),
            };
            if features.may_choose()
                || features.failures
                || features.effects
                || features.searches
                || features.unknown_calls
            {
                return false;
            }
            expression.each_child(|child| pending.push(child));
        }
        true
    }
}

/// Makes a decidable expression give the list of its values.
fn collect(expression: &mut Expression) {
    let empty = || Expression::Construct(nil(), vec![]);
    deeper(|| match expression {
        Expression::Let(_, _, body) => collect(body),
        Expression::Join(_) => expression.each_child_mut(collect),
        Expression::Jump(..) => {}
        Expression::Case(case) => {
            alternatives_mut(case).for_each(collect);
            if !is_exhaustive(case) {
                case.default = Some(empty());
            }
        }
        Expression::Fail => *expression = empty(),
        constant => *constant = Expression::Construct(cons(), vec![take(constant), empty()]),
    })
}
