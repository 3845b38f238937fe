//! Functions that return functions. If all that such a function does before is *repeatable* (deterministic and cheap),
//! nothing is lost by doing it again at each application. If it does not even evaluate anything, it gets more
//! parameters. Otherwise only those of its calls are deferred whose value is never looked at, but only applied.

use crate::calls::{Calls, index};
use crate::tree::{Functions, apply_results, each_result, fresh, is_exhaustive};
use curry_core::{Expression, Primitive, Symbol};
use rustc_hash::FxHashSet;

pub struct Arities {
    pub raised: FxHashSet<Symbol>,
    pub deferrable: FxHashSet<Symbol>,
}

pub fn raise(functions: &mut Functions, calls: &Calls) -> Arities {
    let count = functions.len();
    let mut analysis = Analysis { calls, returns_function: vec![false; count], repeatable: vec![false; count] };
    for component in &calls.components {
        analysis.component(functions, component);
    }
    let mut arities = Arities { raised: FxHashSet::default(), deferrable: FxHashSet::default() };
    for component in &calls.components {
        let is_candidate = |&member: &usize| analysis.returns_function[member] && analysis.repeatable[member];
        let mut waiting: Vec<_> = component.iter().copied().filter(is_candidate).collect();
        loop {
            let before = waiting.len();
            waiting.retain(|&member| {
                let expanded = expand(functions, member);
                arities.raised.extend(expanded.then_some(functions[member].name));
                !expanded
            });
            if waiting.len() == before {
                break;
            }
        }
        arities.deferrable.extend(waiting.iter().map(|&member| functions[member].name));
    }
    arities
}

/// How many arguments a function value still needs; 0 for anything else.
fn missing(functions: &Functions, expression: &Expression) -> usize {
    match expression {
        Expression::Lambda(parameters, _) => parameters.len(),
        Expression::Call(name, arguments) => functions[name].parameters.len() - arguments.len(),
        _ => 0,
    }
}

fn expand(functions: &mut Functions, member: usize) -> bool {
    let mut result = &functions[member].body;
    while let Expression::Let(_, _, body) | Expression::LetRec(_, body) = result {
        result = body;
    }
    let count = missing(functions, result);
    let function = &mut functions[member];
    let more: Vec<_> = (0..count).map(|_| fresh(&mut function.variable_count)).collect();
    apply_results(&mut function.body, &more);
    function.parameters.extend(more);
    count > 0
}

struct Analysis<'a> {
    calls: &'a Calls,
    returns_function: Vec<bool>,
    repeatable: Vec<bool>,
}

impl Analysis<'_> {
    fn component(&mut self, functions: &Functions, component: &[usize]) {
        let is_recursive = self.calls.is_recursive(component);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &member in component {
                let mut found = self.returns_function[member];
                each_result(&functions[member].body, |result| {
                    found |= missing(functions, result) > 0
                        || matches!(result, Expression::Call(name, _) if self.returns_function[index(functions, *name)]);
                });
                changed |= is_recursive && found != self.returns_function[member];
                self.returns_function[member] = found;
            }
        }
        // Recursion that builds a function costs no more than applying that function.
        component.iter().for_each(|&member| self.repeatable[member] = !is_recursive || self.returns_function[member]);
        changed = true;
        while std::mem::take(&mut changed) {
            for &member in component {
                if self.repeatable[member] && !self.is_repeatable(functions, &functions[member].body) {
                    self.repeatable[member] = false;
                    changed = is_recursive;
                }
            }
        }
    }

    fn is_repeatable(&self, functions: &Functions, expression: &Expression) -> bool {
        // A failure that moves into a function may move into a set function with it.
        let may_fail = !self.calls.overall.set_functions;
        let mut pending = vec![expression];
        while let Some(expression) = pending.pop() {
            let repeatable = match expression {
                Expression::Lambda(..) | Expression::Primitive(Primitive::Raise, _) => continue,
                Expression::Call(name, arguments) if missing(functions, expression) == 0 => {
                    let callee = index(functions, *name);
                    self.repeatable[callee] || (arguments.is_empty() && self.calls.may_share(callee))
                }
                Expression::Primitive(primitive, _) => {
                    primitive.is_arithmetic() || *primitive == Primitive::GroundNormalForm
                }
                Expression::Case(case) => may_fail || is_exhaustive(case),
                Expression::Fail => may_fail,
                Expression::Apply(..) | Expression::Or(..) | Expression::Free => false,
                _ => true,
            };
            if !repeatable {
                return false;
            }
            expression.each_child(|child| pending.push(child));
        }
        true
    }
}
