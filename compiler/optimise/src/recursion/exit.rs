//! The test with which a recursive function starts, and which leads to a result at once in its base case, made by the
//! caller instead. In a function that calls itself several times most calls are base cases, which then need no frame.

use super::{call_of, own_calls};
use crate::limits::exit::{BASE_NODES, CALLS, STEPS};
use crate::primitive::is_total;
use crate::tree::{Functions, alternatives, instantiate, is_within, rewrite_bottom_up, variables};
use curry_core::{Branch, Case, Expression};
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
