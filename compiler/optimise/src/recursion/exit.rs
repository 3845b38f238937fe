//! The test with which a recursive function starts, and which leads to a result at once in its base case, made by the
//! caller instead.

use super::filter::results_if_generator;
use super::{call_of, own_calls};
use crate::calls::{Calls, index};
use crate::limits::exit::{BASE_NODES, CALLS, COPIED_NODES, STEPS};
use crate::primitive::is_total;
use crate::tree::{
    Functions, alternatives, alternatives_mut, fresh, instantiate, is_within, rewrite_bottom_up, variables,
    with_new_binders,
};
use curry_core::{Branch, Case, Expression, Function, Pattern};
use rustc_hash::FxHashMap;
use std::mem::take;

fn is_base_case(body: &Expression) -> bool {
    let mut is_simple = is_within(body, BASE_NODES);
    if is_simple {
        body.walk(|node| {
            is_simple &= match node {
                Expression::Primitive(primitive, operands) => is_total(*primitive, operands),
                Expression::Construct(_, fields) => fields.is_empty(),
                _ => matches!(node, Expression::Variable(_) | Expression::Literal(_) | Expression::Case(_)),
            }
        });
    }
    is_simple
}

/// The start of `body`, with `call` in place of all but the base cases.
fn exit_test(body: &Expression, call: &Expression, steps: usize) -> Option<Expression> {
    let Expression::Case(case) = body else { return None };
    let is_cheap = match &case.scrutinee {
        Expression::Primitive(primitive, operands) => is_total(*primitive, operands),
        other => matches!(other, Expression::Variable(_)),
    };
    if !is_cheap || case.branches.len() > 2 {
        return None;
    }
    let mut test = Case { scrutinee: case.scrutinee.clone(), branches: vec![], default: None, ..**case };
    if case.branches.is_empty() {
        test.default = Some(exit_test(case.default.as_ref()?, call, steps.checked_sub(1)?)?);
    } else {
        alternatives(case).find(|body| is_base_case(body))?;
        let shortened = |body: &Expression| if is_base_case(body) { body.clone() } else { call.clone() };
        test.default = case.default.as_ref().map(shortened);
        let branch = |branch: &Branch| Branch { pattern: branch.pattern.clone(), body: shortened(&branch.body) };
        test.branches = case.branches.iter().map(branch).collect();
    }
    Some(Expression::Case(Box::new(test)))
}

/// In a function that calls itself several times most calls are base cases. Those then need no frame.
pub fn test_before_calls(functions: &mut Functions) {
    for function in functions.values_mut() {
        let call = Expression::Call(function.name, variables(&function.parameters));
        let Some(test) = exit_test(&function.body, &call, STEPS) else { continue };
        if !(2..=CALLS).contains(&own_calls(function)) {
            continue;
        }
        let (mut body, mut count) = (take(&mut function.body), function.variable_count);
        rewrite_bottom_up(&mut body, &mut |node| {
            if let Expression::Case(case) = node
                && let Some(arguments) = call_of(function, &case.scrutinee)
            {
                case.scrutinee = instantiate(function, &test, arguments.to_vec(), &mut count);
            }
        });
        (function.body, function.variable_count) = (body, count);
    }
}

/// Likewise for the callers of a generator such as `anyOf [1 .. n]`: one that has a single value is not called.
pub fn test_before_choices(functions: &mut Functions) {
    let test = |function: &Function| {
        let call = Expression::Call(function.name, variables(&function.parameters));
        results_if_generator(function).filter(|&results| results == 2)?;
        Some((function.name, Function { body: exit_test(&function.body, &call, STEPS)?, ..function.clone() }))
    };
    let tests: FxHashMap<_, _> = functions.values().filter_map(test).collect();
    for function in functions.values_mut().filter(|function| !tests.is_empty() && !tests.contains_key(&function.name)) {
        rewrite_bottom_up(&mut function.body, &mut |node| {
            if let Expression::Case(case) = node
                && let Expression::Call(name, _) = &case.scrutinee
                && let Some(test) = tests.get(name)
                && let Some(arguments) = call_of(test, &case.scrutinee)
            {
                case.scrutinee = instantiate(test, &test.body, arguments.to_vec(), &mut function.variable_count);
            }
        });
    }
}

/// A test such as `safe q placed` needs `q` at once, unless `placed` is empty. If `q` is a choice that was just
/// suspended, the caller matches `placed` first, and has a copy of the rest for each outcome; strictness then removes the
/// suspension from one of them.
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

/// The case that a small function starts with, if it has a base case and one other.
fn first_match(function: &Function) -> Option<&Case> {
    let Expression::Case(case) = &function.body else { return None };
    let is_fit = case.branches.len() == 2 && case.default.is_none() && is_within(&function.body, COPIED_NODES);
    (is_fit && alternatives(case).filter(|body| is_base_case(body)).count() == 1).then_some(&**case)
}

fn split(expression: &Expression, functions: &Functions, calls: &Calls, count: &mut u32) -> Option<Expression> {
    if !matches!(expression, Expression::Let(..)) || !is_within(expression, COPIED_NODES) {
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
        bound.push(Expression::Variable(*variable));
        rest = body;
    }
    let Expression::Case(outer) = rest else { return None };
    let Expression::Call(name, _) = &outer.scrutinee else { return None };
    let callee = &functions[name];
    let (arguments, first) = (call_of(callee, &outer.scrutinee)?, first_match(callee)?);
    let position =
        |parameter: &Expression| callee.parameters.iter().position(|it| Expression::Variable(*it) == *parameter);
    let place = position(&first.scrutinee)?;
    if variables(&arguments[place].free_variables()).iter().any(|variable| bound.contains(variable)) {
        return None;
    }
    let mut steps = std::iter::successors(alternatives(first).find(|body| !is_base_case(body)), |step| match step {
        Expression::Case(case) if case.branches.is_empty() => case.default.as_ref(),
        Expression::Let(_, _, body) => Some(body),
        _ => None,
    });
    steps.find(|step| matches!(step, Expression::Case(case) if position(&case.scrutinee).is_some_and(|it| choices.contains(&arguments[it]))))?;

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
