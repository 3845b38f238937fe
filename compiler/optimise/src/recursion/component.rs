//! Functions that return a product through a lazy pattern, and hand one field of it on unchanged:
//!
//! ```text
//! select (x : xs) = (x, xs) ? (y, x : ys) where (y, ys) = select xs
//! ```
//!
//! A caller that evaluates that field at once makes the recursive call needed too. It gets a copy that is a loop. The
//! copy takes a *builder*, a function from the fields of its own result to the other fields of the caller's. So an
//! alternative that fails on `y` pays nothing for the depth at which it was found.

use super::call_of;
use crate::limits::component::NODES;
use crate::names::Names;
use crate::tree::{
    Functions, alternatives_mut, bind_all, clone_deep, each_result, evaluate, flexible_match, fresh, is_within,
    product, variables, walk_mut,
};
use curry_core::{Case, Constructor, Expression, Function, Matching, Pattern, Symbol, Variable};
use rustc_hash::FxHashMap;
use std::mem::take;

/// A field of the product that a function returns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Component {
    function: Symbol,
    product: Constructor,
    field: usize,
}

pub fn evaluate_components(functions: &mut Functions, names: &mut Names) -> bool {
    let mut wanted = vec![];
    functions.values().for_each(|function| function.body.walk(|node| wanted.extend(demand(node))));
    let mut copies = FxHashMap::default();
    for component in wanted {
        copies.entry(component).or_insert_with(|| {
            let copy = strict_copy(&functions[&component.function], component, names)?;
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
            if let Some((&component, &Some(copy))) = demand(node).and_then(|it| copies.get_key_value(&it))
                && let Expression::Case(case) = node
                && let Expression::Call(name, arguments) = &mut case.scrutinee
            {
                *name = copy;
                arguments.push(component.first_builder(&mut function.variable_count));
            }
        });
    }
    true
}

/// The call whose product is matched here, with the field that is evaluated first thing.
fn demand(expression: &Expression) -> Option<Component> {
    let Expression::Case(case) = expression else { return None };
    let Expression::Call(function, _) = case.scrutinee else { return None };
    let product = product(case).filter(|constructor| constructor.arity > 1)?;
    let mut next = &case.branches[0].body;
    loop {
        next = match next {
            Expression::Join(join) => &join.body,
            Expression::Let(_, _, body) => body,
            Expression::Case(inner) => {
                return Some(Component { function, product, field: field_named(case, &inner.scrutinee)? });
            }
            _ => return None,
        }
    }
}

fn field_named(case: &Case, expression: &Expression) -> Option<usize> {
    case.branches[0].pattern.variables().iter().position(|field| Expression::Variable(*field) == *expression)
}

fn strict_copy(function: &Function, component: Component, names: &mut Names) -> Option<Function> {
    if function.parameters.is_empty() || !is_within(&function.body, NODES) {
        return None;
    }
    let (mut only_products, mut has_pattern) = (true, false);
    each_result(&function.body, |result| {
        only_products &= matches!(result, Expression::Construct(..)) || call_of(function, result).is_some();
    });
    function.body.walk(|node| has_pattern |= is_lazy_pattern(function, node, component.field));
    (only_products && has_pattern).then(|| {
        let mut copy = Function { name: names.after(function.name), ..clone_deep(function) };
        let builder = fresh(&mut copy.variable_count);
        copy.parameters.push(builder);
        Rewriter { function, copy: copy.name, component, builder, count: &mut copy.variable_count }
            .tail(&mut copy.body);
        copy
    })
}

/// Whether it is `let p = f x in C … (case p of C … y … -> y) …`, with `y` in the same field of both.
fn is_lazy_pattern(function: &Function, expression: &Expression, field: usize) -> bool {
    let Expression::Let(whole, value, body) = expression else { return false };
    let Expression::Construct(_, fields) = &**body else { return false };
    let Some(Expression::Case(selector)) = fields.get(field) else { return false };
    call_of(function, value).is_some()
        && product(selector).is_some()
        && selector.scrutinee == Expression::Variable(*whole)
        && field_named(selector, &selector.branches[0].body) == Some(field)
}

impl Component {
    fn fields(self, count: &mut u32) -> Vec<Variable> {
        (0..self.product.arity).map(|_| fresh(count)).collect()
    }

    /// A builder gives the other field of a pair by itself, and else the whole product.
    fn first_builder(self, count: &mut u32) -> Expression {
        let fields = self.fields(count);
        let built = match fields[..] {
            [_, _] => Expression::Variable(fields[1 - self.field]),
            _ => Expression::Construct(self.product, variables(&fields)),
        };
        Expression::lambda(fields, built)
    }

    /// The product with `evaluated` in this field, and in the others what a builder has `built`.
    fn result(self, evaluated: Variable, built: Expression, count: &mut u32) -> Expression {
        let whole = fresh(count);
        let field = |index| match self.product.arity {
            _ if index == self.field => Expression::Variable(evaluated),
            2 => Expression::Variable(whole),
            _ => {
                let fields = self.fields(count);
                let selected = Expression::Variable(fields[index]);
                flexible_match(Expression::Variable(whole), Pattern::Constructor(self.product, fields), selected, count)
            }
        };
        let fields = (0..self.product.arity as usize).map(field).collect();
        Expression::bind(whole, built, Expression::Construct(self.product, fields))
    }
}

struct Rewriter<'a> {
    function: &'a Function,
    copy: Symbol,
    component: Component,
    builder: Variable,
    count: &'a mut u32,
}

impl Rewriter<'_> {
    fn tail(&mut self, expression: &mut Expression) {
        let (builder, Component { product, field, .. }) = (Expression::Variable(self.builder), self.component);
        let is_pattern = is_lazy_pattern(self.function, expression, field);
        match expression {
            Expression::Let(whole, call, body) if is_pattern => {
                let (Expression::Call(_, mut arguments), Expression::Construct(_, mut fields)) =
                    (take(&mut **call), take(&mut **body))
                else {
                    unreachable!("that is what a lazy pattern looks like")
                };
                let inner = self.component.fields(self.count);
                fields[field] = Expression::Variable(inner[field]);
                let matched = vec![(*whole, Expression::Construct(product, variables(&inner)))];
                arguments.push(Expression::lambda(inner, bind_all(matched, Expression::apply(builder, fields))));
                *expression = Expression::Call(self.copy, arguments);
            }
            Expression::Let(_, _, body) | Expression::LetRec(_, body) => self.tail(body),
            Expression::Case(case) => alternatives_mut(case).for_each(|body| self.tail(body)),
            Expression::Or(..) | Expression::Join(_) => expression.each_child_mut(|child| self.tail(child)),
            Expression::Call(name, arguments) => {
                *name = self.copy;
                arguments.push(builder);
            }
            Expression::Construct(_, fields) => {
                let evaluated = fresh(self.count);
                let lazy = std::mem::replace(&mut fields[field], Expression::Variable(evaluated));
                let result = self.component.result(evaluated, Expression::apply(builder, take(fields)), self.count);
                *expression = evaluate(Matching::Flexible, lazy, evaluated, result);
            }
            _ => {}
        }
    }
}
