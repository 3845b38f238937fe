//! Turns `x + f y` in `f` into a tail call with an accumulator, once `x` is evaluated; likewise for products. Integers
//! are unbounded, so the order of these operations cannot be seen.

use super::call_of;
use crate::calls::{Calls, index};
use crate::names::Names;
use crate::primitive::gives_integer;
use crate::tree::{self, Functions, alternatives_mut, each_result, evaluate, fresh, variables, walk_mut};
use curry_core::{Expression, Function, IntOperation, Literal, Matching, Primitive, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::FxHashSet;
use std::mem::take;

pub fn accumulate(functions: &mut Functions, calls: &Calls, names: &mut Names) {
    for component in calls.components.iter().filter(|component| calls.is_recursive(component)) {
        let group: FxHashSet<_> = component.iter().copied().collect();
        for &member in component.iter().filter(|&member| calls.callees[*member].contains(member)) {
            let function = &functions[member];
            let Some(operation) = operation(function).filter(|_| !function.parameters.is_empty()) else { continue };
            let mut is_possible = true;
            each_result(&function.body, |result| {
                is_possible &= match result {
                    _ if call_of(function, result).is_some() => true,
                    // A tail call within the group must stay one.
                    Expression::Call(callee, _) if group.contains(&index(functions, *callee)) => false,
                    Expression::Literal(_) => true,
                    Expression::Primitive(primitive, _) if gives_integer(*primitive) => true,
                    // Adding to an unbound variable would wait.
                    _ => !calls.overall.variables,
                }
            });
            if is_possible {
                let name = names.after(function.name);
                let worker = with_accumulator(&mut functions[member], name, operation);
                functions.insert(name, worker);
            }
        }
    }
}

/// What is done with the result of a recursive call, and the other operand, if the expression does nothing else.
fn pending<'e>(function: &Function, expression: &'e Expression) -> Option<(IntOperation, &'e Expression)> {
    let Expression::Case(case) = expression else { return None };
    call_of(function, &case.scrutinee).filter(|_| case.branches.is_empty())?;
    let result = Expression::Variable(case.binder?);
    let Some(Expression::Primitive(Primitive::Int(operation), operands)) = &case.default else { return None };
    match (operation, operands[0] == result, operands[1] == result) {
        (IntOperation::Add | IntOperation::Multiply, true, false) => Some((*operation, &operands[1])),
        (IntOperation::Add | IntOperation::Multiply, false, true) => Some((*operation, &operands[0])),
        _ => None,
    }
}

/// The first such operation in tail position.
fn operation(function: &Function) -> Option<IntOperation> {
    let mut tails = vec![&function.body];
    while let Some(expression) = tails.pop() {
        if let Some((operation, _)) = pending(function, expression) {
            return Some(operation);
        }
        match expression {
            Expression::Let(_, _, body) => tails.push(body),
            Expression::Case(case) => tails.extend(tree::alternatives(case)),
            Expression::Or(..) | Expression::Join(_) => expression.each_child(|child| tails.push(child)),
            _ => {}
        }
    }
    None
}

/// The function that does the work; `function` becomes a call of it.
fn with_accumulator(function: &mut Function, name: Symbol, operation: IntOperation) -> Function {
    let neutral = Expression::Literal(Literal::Int((operation == IntOperation::Multiply).into()));
    let (mut body, mut count) = (take(&mut function.body), function.variable_count);
    let (parameter, so_far) = (fresh(&mut count), fresh(&mut count));
    Rewriter { function, name, operation, so_far, count: &mut count }.tail(&mut body);
    walk_mut(&mut body, |node| {
        if call_of(function, node).is_some() {
            redirect(node, name, neutral.clone());
        }
    });
    function.body = Expression::Call(function.name, variables(&function.parameters));
    redirect(&mut function.body, name, neutral);
    let body = evaluate(Matching::Rigid, Expression::Variable(parameter), so_far, body);
    tree::function(name, [function.parameters.as_slice(), &[parameter]].concat(), body, count)
}

fn redirect(call: &mut Expression, worker: Symbol, accumulator: Expression) {
    if let Expression::Call(name, arguments) = call {
        *name = worker;
        arguments.push(accumulator);
    }
}

struct Rewriter<'a> {
    function: &'a Function,
    name: Symbol,
    operation: IntOperation,
    so_far: Variable,
    count: &'a mut u32,
}

impl Rewriter<'_> {
    fn combined(&self, other: Expression) -> Expression {
        Expression::Primitive(Primitive::Int(self.operation), vec![Expression::Variable(self.so_far), other])
    }

    fn tail(&mut self, expression: &mut Expression) {
        let operand =
            pending(self.function, expression).filter(|(found, _)| *found == self.operation).map(|(_, it)| it.clone());
        let is_tail_call = call_of(self.function, expression).is_some();
        deeper(|| match (&mut *expression, operand) {
            (Expression::Case(case), Some(operand)) => {
                let (next, mut call) = (fresh(self.count), take(&mut case.scrutinee));
                redirect(&mut call, self.name, Expression::Variable(next));
                *expression = evaluate(Matching::Rigid, self.combined(operand), next, call);
            }
            (Expression::Case(case), None) => alternatives_mut(case).for_each(|body| self.tail(body)),
            (Expression::Let(_, _, body) | Expression::LetRec(_, body), _) => self.tail(body),
            (Expression::Or(..) | Expression::Join(_), _) => expression.each_child_mut(|child| self.tail(child)),
            (Expression::Jump(..) | Expression::Fail, _) => {}
            _ if is_tail_call => redirect(expression, self.name, Expression::Variable(self.so_far)),
            _ => {
                let result = fresh(self.count);
                *expression =
                    evaluate(Matching::Rigid, take(expression), result, self.combined(Expression::Variable(result)));
            }
        })
    }
}
