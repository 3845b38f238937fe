//! Keeps a very wide block of bindings as a graph. Inlining and strictness would nest its bindings in each other, and
//! each of n suspensions or frames would then hold up to n variables.
//!
//! The block becomes one recursive `let`, which no pass takes apart, and large operands in it get names of their own.

use crate::limits::wide::{LIVE_VARIABLES, OPERAND_NODES};
use crate::tree::{fresh, is_within};
use curry_core::{Expression, Function, Primitive, Variable};
use curry_source::deeper;
use rustc_hash::FxHashSet;
use std::mem::take;

pub fn keep_wide_blocks(function: &mut Function) {
    if function.variable_count as usize <= LIVE_VARIABLES {
        return;
    }
    let mut pending = vec![&mut function.body];
    while let Some(mut expression) = pending.pop() {
        if is_wide(expression) {
            keep(expression, &mut function.variable_count);
        }
        while let Expression::Let(_, value, body) = expression {
            pending.push(value);
            expression = body;
        }
        expression.each_child_mut(|child| pending.push(child));
    }
}

/// Whether at some point of the `let`s at its start, too many variables are still to be used.
fn is_wide(mut expression: &Expression) -> bool {
    let mut bindings = vec![];
    while let Expression::Let(variable, value, body) = expression {
        bindings.push((*variable, &**value));
        expression = body;
    }
    if bindings.len() <= LIVE_VARIABLES {
        return false;
    }
    // From the end, a variable comes to life at its last use, and ends at its binding.
    let mut live = FxHashSet::from_iter(expression.free_variables());
    bindings.into_iter().rev().any(|(variable, value)| {
        live.remove(&variable);
        live.extend(value.free_variables());
        live.len() > LIVE_VARIABLES
    })
}

fn keep(expression: &mut Expression, count: &mut u32) {
    let mut bindings = vec![];
    while let Expression::Let(variable, value, body) = expression {
        name_operands(value, &mut bindings, count);
        bindings.push((*variable, take(&mut **value)));
        *expression = take(&mut **body);
    }
    name_operands(expression, &mut bindings, count);
    *expression = Expression::LetRec(bindings, Box::new(take(expression)));
}

/// It goes only where no further variable is in scope, and nothing is evaluated twice.
fn name_operands(expression: &mut Expression, bindings: &mut Vec<(Variable, Expression)>, count: &mut u32) {
    let mut name = |operand: &mut Expression| {
        deeper(|| name_operands(operand, bindings, count));
        if !is_within(operand, OPERAND_NODES) {
            let variable = fresh(count);
            bindings.push((variable, std::mem::replace(operand, Expression::Variable(variable))));
        }
    };
    match expression {
        Expression::Case(case) => name(&mut case.scrutinee),
        Expression::Call(..)
        | Expression::Construct(..)
        | Expression::Apply(..)
        | Expression::Primitive(Primitive::Both, _) => expression.each_child_mut(name),
        _ => {}
    }
}
