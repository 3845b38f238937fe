//! A suspended choice costs far more than one that is made at once, and a test such as ``x `notElem` seen`` needs `x`
//! at once unless `seen` is empty. So the caller makes the callee's first match before it suspends the choice, and has
//! a copy of the rest for each outcome. Strictness then removes the suspension from those that need it.
//!
//! ```text
//! let x = anyOf xs                   case seen of
//! case notElem x seen of ...    =>     []    -> let x = anyOf xs in case True of ...
//!                                      _ : _ -> let x = anyOf xs in case (case x of ...) of ...
//! ```
//!
//! Only `let`s change places with the match, so all is evaluated in the same order.

use super::call_of;
use crate::calls::{Calls, index};
use crate::limits::split::{NODES, OUTCOMES};
use crate::tree::{Functions, alternatives, alternatives_mut, fresh, instantiate, is_within, with_new_binders};
use curry_core::{Case, Expression, Function, Pattern, Variable};
use std::mem::take;

pub fn split_before_suspensions(functions: &mut Functions, calls: &Calls) -> bool {
    let mut changed = false;
    for number in (0..functions.len()).filter(|&number| calls.features[number].choices) {
        if !calls.callees[number].iter().any(|&callee| callee != number && first_match(&functions[callee]).is_some()) {
            continue;
        }
        let (mut body, mut count) = (take(&mut functions[number].body), functions[number].variable_count);
        let mut pending = vec![&mut body];
        while let Some(expression) = pending.pop() {
            match split(expression, functions, calls, &mut count) {
                Some(copies) => (*expression, changed) = (copies, true),
                None => expression.each_child_mut(|child| pending.push(child)),
            }
        }
        (functions[number].body, functions[number].variable_count) = (body, count);
    }
    changed
}

/// The case that a small function starts with, if it has a few outcomes.
fn first_match(function: &Function) -> Option<&Case> {
    let Expression::Case(case) = &function.body else { return None };
    ((2..=OUTCOMES).contains(&alternatives(case).count()) && is_within(&function.body, NODES)).then_some(&**case)
}

/// The variables that an expression evaluates before it branches.
fn first_needs(body: &Expression) -> impl Iterator<Item = &Expression> {
    let steps = std::iter::successors(Some(body), |step| match step {
        Expression::Case(case) if alternatives(case).count() == 1 => alternatives(case).next(),
        Expression::Let(_, _, body) => Some(body),
        Expression::Join(join) => Some(&join.body),
        _ => None,
    });
    steps.filter_map(|step| if let Expression::Case(case) = step { Some(&case.scrutinee) } else { None })
}

fn split(expression: &Expression, functions: &Functions, calls: &Calls, count: &mut u32) -> Option<Expression> {
    if !matches!(expression, Expression::Let(..)) || !is_within(expression, NODES) {
        return None;
    }
    let (mut rest, mut bound, mut choices) = (expression, vec![], vec![]);
    while let Expression::Let(variable, value, body) = rest {
        let mut chooses = false;
        value.walk(|node| match node {
            Expression::Call(name, _) => chooses |= calls.features[index(functions, *name)].choices,
            _ => chooses |= matches!(node, Expression::Or(..)) || choices.contains(node),
        });
        choices.extend(chooses.then_some(Expression::Variable(*variable)));
        bound.push(*variable);
        rest = body;
    }
    let Expression::Case(outer) = rest else { return None };
    let Expression::Call(name, _) = &outer.scrutinee else { return None };
    let callee = &functions[name];
    let (arguments, first) = (call_of(callee, &outer.scrutinee)?, first_match(callee)?);
    let position = |used: &Expression| callee.parameters.iter().position(|it| Expression::Variable(*it) == *used);
    let place = position(&first.scrutinee)?;
    let is_bound_here = |variable: &Variable| bound.contains(variable);
    let needs_choice = |body| first_needs(body).filter_map(position).any(|it| choices.contains(&arguments[it]));
    if arguments[place].free_variables().iter().any(is_bound_here) || !alternatives(first).any(needs_choice) {
        return None;
    }

    let (binder, mut arguments, mut unfolded) = (fresh(count), arguments.to_vec(), expression.clone());
    let scrutinee = std::mem::replace(&mut arguments[place], Expression::Variable(binder));
    let mut inner = &mut unfolded;
    while let Expression::Let(_, _, body) = inner {
        inner = body;
    }
    if let Expression::Case(case) = inner {
        case.scrutinee = instantiate(callee, &callee.body, arguments, count);
    }
    let mut test = Case { scrutinee, binder: Some(binder), ..first.clone() };
    for branch in &mut test.branches {
        if let Pattern::Constructor(_, fields) = &mut branch.pattern {
            fields.iter_mut().for_each(|field| *field = fresh(count));
        }
    }
    alternatives_mut(&mut test).for_each(|body| *body = with_new_binders(&unfolded, count));
    Some(Expression::Case(Box::new(test)))
}
