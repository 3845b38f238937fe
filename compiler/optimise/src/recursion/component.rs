//! Functions that return a pair through a lazy pattern, as in `select (x : xs) = (y, x : ys) where (y, ys) = select xs`.
//! A caller that evaluates `y` at once makes the recursive call needed too. It gets a copy that is a loop: it hands on
//! a function that builds the other component, so an alternative that fails on `y` pays nothing for the depth.

use super::call_of;
use crate::limits::component::NODES;
use crate::names::Names;
use crate::tree::{
    Functions, alternatives_mut, clone_deep, each_result, evaluate, fresh, is_within, product, variables, walk_mut,
};
use curry_core::{Case, Expression, Function, Matching, Symbol, Variable};
use rustc_hash::FxHashMap;
use std::mem::take;

pub fn evaluate_components(functions: &mut Functions, names: &mut Names) -> bool {
    let mut wanted = vec![];
    functions.values().for_each(|function| function.body.walk(|node| wanted.extend(demand(node))));
    let mut copies = FxHashMap::default();
    for (name, field) in wanted {
        copies.entry((name, field)).or_insert_with(|| {
            let copy = strict_copy(&functions[&name], field, names)?;
            let name = copy.name;
            functions.insert(name, copy);
            Some(name)
        });
    }
    if copies.values().all(Option::is_none) {
        return false;
    }
    for function in functions.values_mut() {
        walk_mut(&mut function.body, |node| {
            if let Some(&Some(copy)) = demand(node).and_then(|key| copies.get(&key))
                && let Expression::Case(case) = node
                && let Expression::Call(name, arguments) = &mut case.scrutinee
            {
                let [evaluated, other] = [(); 2].map(|()| fresh(&mut function.variable_count));
                *name = copy;
                arguments.push(Expression::lambda(vec![evaluated, other], Expression::Variable(other)));
            }
        });
    }
    true
}

/// The function whose product is matched here, and the field that is evaluated first thing.
fn demand(expression: &Expression) -> Option<(Symbol, usize)> {
    let Expression::Case(case) = expression else { return None };
    let Expression::Call(name, _) = &case.scrutinee else { return None };
    product(case).filter(|constructor| constructor.arity == 2)?;
    let mut next = &case.branches[0].body;
    while let Expression::Join(join) = next {
        next = &join.body;
    }
    let Expression::Case(inner) = next else { return None };
    Some((*name, field_named(case, &inner.scrutinee)?))
}

fn field_named(case: &Case, expression: &Expression) -> Option<usize> {
    case.branches[0].pattern.variables().iter().position(|field| Expression::Variable(*field) == *expression)
}

fn strict_copy(function: &Function, field: usize, names: &mut Names) -> Option<Function> {
    let mut only_products = is_within(&function.body, NODES) && !function.parameters.is_empty();
    if only_products {
        each_result(&function.body, |result| {
            only_products &= matches!(result, Expression::Construct(..)) || call_of(function, result).is_some();
        });
    }
    let mut has_pattern = false;
    if only_products {
        function.body.walk(|node| has_pattern |= lazy_pattern(function, node, field).is_some());
    }
    has_pattern.then(|| {
        let mut copy = Function { name: names.after(function.name), ..clone_deep(function) };
        let builder = fresh(&mut copy.variable_count);
        copy.parameters.push(builder);
        Rewriter { function, copy: copy.name, field, builder, count: &mut copy.variable_count }.tail(&mut copy.body);
        copy
    })
}

/// For `let p = f x in C … (case p of C … y … -> y) …`, the variable `p`.
fn lazy_pattern(function: &Function, expression: &Expression, field: usize) -> Option<Variable> {
    let Expression::Let(pair, value, body) = expression else { return None };
    call_of(function, value)?;
    let Expression::Construct(_, fields) = &**body else { return None };
    let Expression::Case(selector) = fields.get(field)? else { return None };
    product(selector)?;
    let selects = field_named(selector, &selector.branches[0].body) == Some(field);
    (selects && selector.scrutinee == Expression::Variable(*pair)).then_some(*pair)
}

struct Rewriter<'a> {
    function: &'a Function,
    copy: Symbol,
    field: usize,
    /// Makes the other component of the whole result from the two components of this turn.
    builder: Variable,
    count: &'a mut u32,
}

impl Rewriter<'_> {
    fn tail(&mut self, expression: &mut Expression) {
        let (builder, field) = (Expression::Variable(self.builder), self.field);
        let pattern = lazy_pattern(self.function, expression, field);
        match (&mut *expression, pattern) {
            (Expression::Let(_, call, body), Some(pair)) => {
                let (Expression::Call(_, mut arguments), Expression::Construct(constructor, mut fields)) =
                    (take(&mut **call), take(&mut **body))
                else {
                    unreachable!("that is what a lazy pattern looks like")
                };
                let [evaluated, other] = [(); 2].map(|()| fresh(self.count));
                let mut inner = [evaluated, other];
                inner.swap(0, field);
                let built =
                    Expression::apply(builder, vec![Expression::Variable(evaluated), take(&mut fields[1 - field])]);
                let built = Expression::bind(pair, Expression::Construct(constructor, variables(&inner)), built);
                arguments.push(Expression::lambda(vec![evaluated, other], built));
                *expression = Expression::Call(self.copy, arguments);
            }
            (Expression::Let(_, _, body) | Expression::LetRec(_, body), _) => self.tail(body),
            (Expression::Case(case), _) => alternatives_mut(case).for_each(|body| self.tail(body)),
            (Expression::Or(..) | Expression::Join(_), _) => expression.each_child_mut(|child| self.tail(child)),
            (Expression::Call(name, arguments), _) => {
                *name = self.copy;
                arguments.push(builder);
            }
            (Expression::Construct(_, fields), _) => {
                let evaluated = fresh(self.count);
                let lazy = std::mem::replace(&mut fields[field], Expression::Variable(evaluated));
                fields[1 - field] =
                    Expression::apply(builder, vec![Expression::Variable(evaluated), take(&mut fields[1 - field])]);
                *expression = evaluate(Matching::Flexible, lazy, evaluated, take(expression));
            }
            _ => {}
        }
    }
}
