//! Computes before a loop the products and quotients that are the same in each turn, such as `c * c` in a search for `a`.
//!
//! A parameter is *invariant* if every recursive call passes it on as it is, and all callers have evaluated it. The loop
//! becomes a copy that takes the results as further parameters. They are computed even if no turn reaches them, but
//! only once for each start of the loop, and none can fail or raise an error.

use super::{call_of, own_calls};
use crate::calls::Calls;
use crate::flow::{Flow, Locals};
use crate::limits::hoist::PARAMETERS;
use crate::names::Names;
use crate::primitive::is_total;
use crate::tree::{Functions, evaluate, fresh, is_constant, same_atom, variables, walk_mut};
use curry_core::{Expression, Function, IntOperation, Matching, Primitive, Variable};
use rustc_hash::FxHashMap;
use std::mem::take;

pub fn hoist_invariants(functions: &mut Functions, calls: &Calls, names: &mut Names) -> bool {
    let is_loop = |&number: &usize| calls.callees[number].contains(&number) && own_calls(&functions[number]) > 0;
    // A copy of a constant would not share its value.
    let has_work = |&number: &usize| {
        !functions[number].parameters.is_empty() && !Invariants::of(&functions[number], None).computations.is_empty()
    };
    let loops: Vec<_> = (0..functions.len()).filter(is_loop).filter(has_work).collect();
    if loops.is_empty() {
        return false;
    }
    let (before, flow) = (functions.len(), Flow::of(functions, calls));
    for number in loops {
        let invariants = Invariants::of(&functions[number], Some(&flow.locals[number]));
        if !invariants.computations.is_empty() {
            let copy = invariants.hoist(&mut functions[number], names);
            functions.insert(copy.name, copy);
        }
    }
    functions.len() > before
}

struct Invariants {
    /// For each name of an invariant value, its first name: a parameter, or the result of a computation.
    names: FxHashMap<Variable, Variable>,
    /// On constants and first names, each after those that it uses.
    computations: Vec<(Variable, Primitive, Vec<Expression>)>,
}

/// What costs more than the register that keeps its result.
fn is_costly(primitive: Primitive) -> bool {
    matches!(primitive, Primitive::Int(operation) if !matches!(operation, IntOperation::Add | IntOperation::Subtract))
        || matches!(primitive, Primitive::Float(_) | Primitive::FloatFunction(_))
}

impl Invariants {
    /// Without the flow analysis, it takes every parameter to be evaluated.
    fn of(function: &Function, locals: Option<&Locals>) -> Invariants {
        let mut names: FxHashMap<_, _> = function.parameters.iter().map(|&parameter| (parameter, parameter)).collect();
        let mut varying = vec![];
        function.body.walk(|node| {
            if let Expression::Case(case) = node
                && let (Expression::Variable(variable), Some(binder)) = (&case.scrutinee, case.binder)
                && let Some(&parameter) = names.get(variable)
            {
                names.insert(binder, parameter);
            }
            for (argument, &parameter) in call_of(function, node).into_iter().flatten().zip(&function.parameters) {
                let is_passed_on = matches!(argument, Expression::Variable(it) if names.get(it) == Some(&parameter));
                varying.extend((!is_passed_on).then_some(parameter));
            }
        });
        names.retain(|_, parameter| !varying.contains(parameter) && locals.is_none_or(|it| it.head(*parameter) == 0));
        let mut invariants = Invariants { names, computations: vec![] };
        function.body.walk(|node| invariants.notice(node, PARAMETERS.saturating_sub(function.parameters.len())));
        invariants
    }

    fn notice(&mut self, expression: &Expression, room: usize) {
        let Expression::Case(case) = expression else { return };
        let (Expression::Primitive(primitive, operands), Some(result)) = (&case.scrutinee, case.binder) else { return };
        if !case.branches.is_empty() || !is_costly(*primitive) || !is_total(*primitive, operands) {
            return;
        }
        let first_name = |operand: &Expression| match operand {
            Expression::Variable(variable) => self.names.get(variable).copied().map(Expression::Variable),
            other => is_constant(other).then(|| other.clone()),
        };
        let Some(operands) = operands.iter().map(first_name).collect::<Option<Vec<_>>>() else { return };
        let is_same = |(_, other, others): &&(Variable, Primitive, Vec<Expression>)| {
            other == primitive && others.iter().zip(&operands).all(|(one, two)| same_atom(one, two))
        };
        if let Some(&(earlier, ..)) = self.computations.iter().find(is_same) {
            self.names.insert(result, earlier);
        } else if self.computations.len() < room {
            self.names.insert(result, result);
            self.computations.push((result, *primitive, operands));
        }
    }

    /// The loop. `function` becomes the computations, and a call of it.
    fn hoist(self, function: &mut Function, names: &mut Names) -> Function {
        let (name, mut body) = (names.after(function.name), take(&mut function.body));
        let results: Vec<_> = self.computations.iter().map(|&(result, ..)| result).collect();
        let mut count = function.variable_count;
        let more: Vec<_> = results.iter().map(|_| fresh(&mut count)).collect();
        walk_mut(&mut body, |node| match node {
            Expression::Case(case) if matches!(case.scrutinee, Expression::Primitive(..)) => {
                let first = case.binder.and_then(|binder| self.names.get(&binder));
                if let Some(place) = results.iter().position(|result| Some(result) == first) {
                    case.scrutinee = Expression::Variable(more[place]);
                }
            }
            Expression::Call(callee, arguments)
                if *callee == function.name && arguments.len() == function.parameters.len() =>
            {
                *callee = name;
                arguments.extend(variables(&more));
            }
            _ => {}
        });
        let start = Expression::Call(name, variables(&[&function.parameters[..], &results].concat()));
        function.body = self.computations.into_iter().rfold(start, |rest, (result, primitive, mut operands)| {
            let mut heads = vec![];
            for operand in operands.iter_mut().filter(|operand| !is_constant(operand)) {
                let head = fresh(&mut function.variable_count);
                heads.push((head, std::mem::replace(operand, Expression::Variable(head))));
            }
            let computed = evaluate(Matching::Rigid, Expression::Primitive(primitive, operands), result, rest);
            heads.into_iter().rfold(computed, |rest, (head, operand)| evaluate(Matching::Rigid, operand, head, rest))
        });
        Function::generated(name, [&function.parameters[..], &more].concat(), body, count)
    }
}
