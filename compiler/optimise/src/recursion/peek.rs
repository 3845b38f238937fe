//! A side of a choice that is a call may fail at its callee's first match, as `member xs` does on the empty list in
//! `member (x : xs) = x ? member xs`. That match is repeated before the call, where the simplifier and the code
//! generator see it. They make it before the choice if they can, so the last value leaves no choice point behind.

use crate::tree::{Functions, fresh, is_exhaustive, walk_mut};
use curry_core::{Branch, Case, Expression, Function, Matching, Pattern, Symbol};
use curry_source::deeper;
use rustc_hash::FxHashMap;

/// A parameter that must match the one pattern.
struct Requirement {
    arity: usize,
    place: usize,
    matching: Matching,
    pattern: Pattern,
}

pub fn match_before_calls(functions: &mut Functions) {
    let requirements: FxHashMap<Symbol, _> =
        functions.values().filter_map(|it| Some((it.name, requirement(it)?))).collect();
    for function in functions.values_mut().filter(|_| !requirements.is_empty()) {
        walk_mut(&mut function.body, |node| {
            if let Expression::Or(_, right) = node {
                guard(right, &requirements, &mut function.variable_count);
            }
        });
    }
}

fn requirement(function: &Function) -> Option<Requirement> {
    let Expression::Case(case) = &function.body else { return None };
    let place = function.parameters.iter().position(|it| Expression::Variable(*it) == case.scrutinee)?;
    let [Branch { pattern, .. }] = &case.branches[..] else { return None };
    let (arity, matching) = (function.parameters.len(), case.matching);
    (!is_exhaustive(case)).then(|| Requirement { arity, place, matching, pattern: pattern.clone() })
}

fn guard(side: &mut Expression, requirements: &FxHashMap<Symbol, Requirement>, count: &mut u32) {
    match side {
        Expression::Let(_, _, rest) => return deeper(|| guard(rest, requirements, count)),
        Expression::Case(step) if step.branches.is_empty() => {
            return step.default.iter_mut().for_each(|rest| deeper(|| guard(rest, requirements, count)));
        }
        _ => {}
    }
    let Expression::Call(name, arguments) = side else { return };
    let Some(required) = requirements.get(name).filter(|it| it.arity == arguments.len()) else { return };
    if !matches!(arguments[required.place], Expression::Variable(_)) {
        return;
    }
    let (binder, mut pattern) = (fresh(count), required.pattern.clone());
    if let Pattern::Constructor(_, fields) = &mut pattern {
        fields.fill_with(|| fresh(count));
    }
    let scrutinee = std::mem::replace(&mut arguments[required.place], Expression::Variable(binder));
    let branches = vec![Branch { pattern, body: std::mem::take(side) }];
    let case = Case { matching: required.matching, scrutinee, binder: Some(binder), branches, default: None };
    *side = Expression::Case(Box::new(case));
}
