//! Turns `x + f y` in the recursion of `f` into a tail call with an accumulator, once `x` is evaluated; likewise for
//! products. Integers are unbounded, so the order of these operations cannot be seen.

use crate::calls::Calls;
use crate::limits::accumulate::FAMILY;
use crate::names::Names;
use crate::tree::{self, Functions, alternatives_mut, clone_deep, evaluate, fresh, variables, walk_mut};
use curry_core::{Expression, Function, Gives, IntOperation, Literal, Matching, Primitive, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::take;

pub fn accumulate(functions: &mut Functions, calls: &Calls, names: &mut Names) -> bool {
    let before = functions.len();
    for component in calls.components.iter().filter(|component| calls.is_recursive(component)) {
        let arity = |&member: &usize| (functions[member].name, functions[member].parameters.len());
        let group = Group(component.iter().map(arity).collect());
        let mut done = FxHashSet::default();
        for &member in component {
            let Some(operation) = group.operation(&functions[member]) else { continue };
            let Some(family) = group.family(functions, functions[member].name, operation, calls) else { continue };
            if family.iter().any(|name| done.contains(name)) {
                continue;
            }
            let workers = family.iter().map(|&name| (name, names.after(name))).collect();
            for name in &family {
                let worker = with_accumulator(&mut functions[name], &group, &workers, operation);
                functions.insert(worker.name, worker);
            }
            done.extend(family);
        }
    }
    functions.len() > before
}

/// The arities of functions that call each other.
struct Group(FxHashMap<Symbol, usize>);

impl Group {
    fn callee(&self, expression: &Expression) -> Option<Symbol> {
        let Expression::Call(name, arguments) = expression else { return None };
        (self.0.get(name) == Some(&arguments.len())).then_some(*name)
    }

    /// A recursive call, what is done with its result, and the other operand, if the expression does nothing else.
    fn pending<'e>(&self, expression: &'e Expression) -> Option<(Symbol, IntOperation, &'e Expression)> {
        let Expression::Case(case) = expression else { return None };
        let callee = self.callee(&case.scrutinee).filter(|_| case.branches.is_empty())?;
        let result = Expression::Variable(case.binder?);
        let Some(Expression::Primitive(Primitive::Int(operation), operands)) = &case.default else { return None };
        match (operation, operands[0] == result, operands[1] == result) {
            (IntOperation::Add | IntOperation::Multiply, true, false) => Some((callee, *operation, &operands[1])),
            (IntOperation::Add | IntOperation::Multiply, false, true) => Some((callee, *operation, &operands[0])),
            _ => None,
        }
    }

    /// The results of a function, among which such an expression counts as one.
    fn results<'e>(&self, function: &'e Function) -> Vec<&'e Expression> {
        let (mut tails, mut results) = (vec![&function.body], vec![]);
        while let Some(expression) = tails.pop() {
            match expression {
                Expression::Let(_, _, body) | Expression::LetRec(_, body) => tails.push(body),
                Expression::Case(case) if self.pending(expression).is_none() => tails.extend(tree::alternatives(case)),
                Expression::Or(..) | Expression::Join(_) => expression.each_child(|child| tails.push(child)),
                Expression::Jump(..) | Expression::Fail => {}
                _ => results.push(expression),
            }
        }
        results
    }

    fn operation(&self, function: &Function) -> Option<IntOperation> {
        self.results(function).into_iter().find_map(|result| self.pending(result)).map(|(_, operation, _)| operation)
    }

    /// The functions that the accumulator of `first` would reach, if it comes back to `first` and all can take it.
    fn family(&self, functions: &Functions, first: Symbol, wanted: IntOperation, calls: &Calls) -> Option<Vec<Symbol>> {
        let (mut family, mut loops, mut next) = (vec![first], false, 0);
        while let Some(function) = family.get(next).map(|name| &functions[name]) {
            next += 1;
            if function.parameters.is_empty() || family.len() > FAMILY {
                return None;
            }
            for result in self.results(function) {
                let callee = match (self.pending(result), self.callee(result), result) {
                    (Some((callee, operation, _)), ..) if operation == wanted => callee,
                    (_, Some(callee), _) => callee,
                    (Some(_), ..) | (.., Expression::Literal(_)) => continue,
                    (.., Expression::Primitive(primitive, _)) if primitive.effects().gives == Gives::Integer => {
                        continue;
                    }
                    // Adding to an unbound variable would wait.
                    _ if calls.overall.variables => return None,
                    _ => continue,
                };
                loops |= callee == first;
                family.extend((!family.contains(&callee)).then_some(callee));
            }
        }
        loops.then_some(family)
    }
}

/// The function that does the work. `function` becomes a call of it if its result is sure to be an integer.
fn with_accumulator(
    function: &mut Function,
    group: &Group,
    workers: &FxHashMap<Symbol, Symbol>,
    operation: IntOperation,
) -> Function {
    let (mut body, mut count) = (clone_deep(&function.body), function.variable_count);
    let (parameter, so_far) = (fresh(&mut count), fresh(&mut count));
    let mut rewriter = Rewriter { group, workers, operation, so_far, count };
    rewriter.tail(&mut body);
    if group.operation(function).is_some() {
        function.body = Expression::Call(function.name, variables(&function.parameters));
        let neutral = Expression::Literal(Literal::Int((operation == IntOperation::Multiply).into()));
        for expression in [&mut function.body, &mut body] {
            walk_mut(expression, |node| {
                if group.callee(node) == Some(function.name) {
                    rewriter.redirect(node, neutral.clone());
                }
            });
        }
    }
    let body = evaluate(Matching::Rigid, Expression::Variable(parameter), so_far, body);
    let parameters = [function.parameters.as_slice(), &[parameter]].concat();
    Function::generated(workers[&function.name], parameters, body, rewriter.count)
}

struct Rewriter<'a> {
    group: &'a Group,
    workers: &'a FxHashMap<Symbol, Symbol>,
    operation: IntOperation,
    so_far: Variable,
    count: u32,
}

impl Rewriter<'_> {
    fn redirect(&self, call: &mut Expression, accumulator: Expression) {
        if let Expression::Call(name, arguments) = call {
            *name = self.workers[name];
            arguments.push(accumulator);
        }
    }

    fn combined(&self, other: Expression) -> Expression {
        Expression::Primitive(Primitive::Int(self.operation), vec![Expression::Variable(self.so_far), other])
    }

    fn tail(&mut self, expression: &mut Expression) {
        let pending = self.group.pending(expression).filter(|(_, found, _)| *found == self.operation);
        let operand = pending.map(|(.., operand)| operand.clone());
        let is_tail_call = self.group.callee(expression).is_some();
        deeper(|| match (&mut *expression, operand) {
            (Expression::Case(case), Some(operand)) => {
                let (next, mut call) = (fresh(&mut self.count), take(&mut case.scrutinee));
                self.redirect(&mut call, Expression::Variable(next));
                *expression = evaluate(Matching::Rigid, self.combined(operand), next, call);
            }
            (Expression::Case(case), None) => alternatives_mut(case).for_each(|body| self.tail(body)),
            (Expression::Let(_, _, body) | Expression::LetRec(_, body), _) => self.tail(body),
            (Expression::Or(..) | Expression::Join(_), _) => expression.each_child_mut(|child| self.tail(child)),
            (Expression::Jump(..) | Expression::Fail, _) => {}
            _ if is_tail_call => self.redirect(expression, Expression::Variable(self.so_far)),
            _ => {
                let result = fresh(&mut self.count);
                *expression =
                    evaluate(Matching::Rigid, take(expression), result, self.combined(Expression::Variable(result)));
            }
        })
    }
}
