//! Small questions about expressions, and small changes to them, that several passes share.

use crate::limits::binding::CHEAP_BINDINGS;
use curry_core::{Branch, Case, Expression, Function, Label, Literal, Matching, Pattern, Symbol, Variable};
use curry_source::deeper;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::mem::take;

pub type Functions = IndexMap<Symbol, Function, FxBuildHasher>;

pub fn fresh(count: &mut u32) -> Variable {
    *count += 1;
    Variable(*count - 1)
}

pub fn variables(all: &[Variable]) -> Vec<Expression> {
    all.iter().copied().map(Expression::Variable).collect()
}

/// `body` below a `let` for each binding, the first outermost.
pub fn bind_all(bindings: Vec<(Variable, Expression)>, body: Expression) -> Expression {
    bindings.into_iter().rfold(body, |body, (variable, value)| Expression::bind(variable, value, body))
}

pub fn arities(functions: &Functions) -> FxHashMap<Symbol, usize> {
    functions.values().map(|function| (function.name, function.parameters.len())).collect()
}

/// Evaluates `value` as `binder`, and then `body`.
pub fn evaluate(matching: Matching, value: Expression, binder: Variable, body: Expression) -> Expression {
    Expression::force(matching, value, Some(binder), body)
}

/// `fcase scrutinee of pattern -> body`, with a binder for the flow analysis.
pub fn flexible_match(scrutinee: Expression, pattern: Pattern, body: Expression, count: &mut u32) -> Expression {
    let (binder, branches) = (Some(fresh(count)), vec![Branch { pattern, body }]);
    Expression::Case(Box::new(Case { matching: Matching::Flexible, scrutinee, binder, branches, default: None }))
}

/// Whether it is a word that needs no allocation: a number, a character or a constructor without fields.
pub fn is_constant(expression: &Expression) -> bool {
    match expression {
        Expression::Literal(literal) => !matches!(literal, Literal::String(_)),
        Expression::Construct(_, fields) => fields.is_empty(),
        _ => false,
    }
}

pub fn is_atom(expression: &Expression) -> bool {
    matches!(expression, Expression::Variable(_)) || is_constant(expression)
}

/// Equality that tells `0.0` from `-0.0`.
pub fn same_atom(one: &Expression, other: &Expression) -> bool {
    match (one, other) {
        (Expression::Literal(Literal::Float(one)), Expression::Literal(Literal::Float(other))) => {
            one.to_bits() == other.to_bits()
        }
        _ => one == other,
    }
}

/// Whether the case has a branch or a default for every value.
pub fn is_exhaustive(case: &Case) -> bool {
    case.default.is_some()
        || matches!(case.branches.first().map(|branch| &branch.pattern),
            Some(Pattern::Constructor(constructor, _)) if constructor.siblings as usize == case.branches.len())
}

/// The constructor that the case matches, if its type has no other and it has fields.
pub fn product(case: &Case) -> Option<curry_core::Constructor> {
    match case.branches.first()?.pattern {
        Pattern::Constructor(constructor, _) if constructor.siblings == 1 && constructor.arity > 0 => Some(constructor),
        _ => None,
    }
}

/// The bodies of the branches, and then the default.
pub fn alternatives(case: &Case) -> impl Iterator<Item = &Expression> {
    case.branches.iter().map(|branch| &branch.body).chain(&case.default)
}

pub fn alternatives_mut(case: &mut Case) -> impl Iterator<Item = &mut Expression> {
    case.branches.iter_mut().map(|branch| &mut branch.body).chain(&mut case.default)
}

/// What is left below a few `let`s and cheap computations, all of which could be moved out of a suspension.
pub fn after_cheap_bindings(mut expression: &Expression) -> &Expression {
    for _ in 0..CHEAP_BINDINGS {
        expression = match expression {
            // Where a variable is made decides which searches it is outside of.
            Expression::Let(_, value, body) if **value != Expression::Free => body,
            Expression::Case(case) if case.branches.is_empty() && is_cheap_operation(&case.scrutinee) => {
                case.default.as_ref().unwrap_or(expression)
            }
            _ => break,
        }
    }
    expression
}

pub fn is_cheap_operation(expression: &Expression) -> bool {
    matches!(expression, Expression::Primitive(primitive, operands) if crate::primitive::is_cheap(*primitive, operands))
}

/// Visits the expressions in tail position that give the result; jumps and failures give none.
pub fn each_result<'a>(expression: &'a Expression, mut visit: impl FnMut(&'a Expression)) {
    let mut pending = vec![expression];
    while let Some(expression) = pending.pop() {
        match expression {
            Expression::Let(_, _, body) | Expression::LetRec(_, body) => pending.push(body),
            Expression::Case(case) => pending.extend(alternatives(case)),
            Expression::Or(left, right) => pending.extend([&**left, right]),
            Expression::Join(join) => pending.extend([&join.definition, &join.body]),
            Expression::Jump(..) | Expression::Fail => {}
            result => visit(result),
        }
    }
}

/// Replaces what [`each_result`] visits.
pub fn map_results(expression: &mut Expression, change: &mut impl FnMut(Expression) -> Expression) {
    deeper(|| match expression {
        Expression::Let(_, _, body) | Expression::LetRec(_, body) => map_results(body, change),
        Expression::Case(case) => alternatives_mut(case).for_each(|body| map_results(body, change)),
        Expression::Or(..) | Expression::Join(_) => expression.each_child_mut(|child| map_results(child, change)),
        Expression::Jump(..) | Expression::Fail => {}
        result => *result = change(take(result)),
    })
}

/// `expression` applied to `arguments`, with the application moved to its results and lambdas there reduced.
pub fn apply_results(expression: &mut Expression, arguments: &[Variable]) {
    if arguments.is_empty() {
        return;
    }
    map_results(expression, &mut |result| match result {
        Expression::Lambda(mut parameters, mut body) => {
            let surplus = parameters.split_off(parameters.len().min(arguments.len()));
            apply_results(&mut body, &arguments[parameters.len()..]);
            let body = Expression::lambda(surplus, *body);
            let pairs = parameters.into_iter().zip(variables(arguments));
            pairs.fold(body, |body, (parameter, argument)| Expression::bind(parameter, argument, body))
        }
        other => Expression::Apply(Box::new(other), variables(arguments)),
    })
}

/// Visits the expression and all below it, parents first, and lets the visitor change them.
pub fn walk_mut(expression: &mut Expression, mut visit: impl FnMut(&mut Expression)) {
    let mut pending = vec![expression];
    while let Some(expression) = pending.pop() {
        visit(expression);
        expression.each_child_mut(|child| pending.push(child));
    }
}

/// Visits the expression and all below it, children first.
pub fn rewrite_bottom_up(expression: &mut Expression, rewrite: &mut impl FnMut(&mut Expression)) {
    deeper(|| expression.each_child_mut(|child| rewrite_bottom_up(child, rewrite)));
    rewrite(expression);
}

/// Whether it has at most `limit` nodes, in time proportional to `limit` at most.
pub fn is_within(expression: &Expression, limit: usize) -> bool {
    let mut pending = vec![expression];
    for _ in 0..=limit {
        let Some(next) = pending.pop() else { return true };
        next.each_child(|child| pending.push(child));
    }
    false
}

/// Replaces the number of every variable and label, bound or free.
pub fn renumber(expression: &mut Expression, mut number: impl FnMut(u32) -> u32) {
    walk_mut(expression, |node| {
        let mut change = |variable: &mut Variable| variable.0 = number(variable.0);
        match node {
            Expression::Variable(variable) | Expression::Let(variable, ..) => change(variable),
            Expression::Lambda(parameters, _) => parameters.iter_mut().for_each(change),
            Expression::LetRec(bindings, _) => bindings.iter_mut().for_each(|(variable, _)| change(variable)),
            Expression::Case(case) => {
                case.binder.iter_mut().for_each(&mut change);
                for branch in &mut case.branches {
                    if let Pattern::Constructor(_, fields) = &mut branch.pattern {
                        fields.iter_mut().for_each(&mut change);
                    }
                }
            }
            Expression::Join(join) => {
                join.parameters.iter_mut().for_each(change);
                join.label = Label(number(join.label.0));
            }
            Expression::Jump(label, _) => *label = Label(number(label.0)),
            _ => {}
        }
    })
}

/// A copy of `body`, which is written in the variables of `function`, for these arguments.
pub fn instantiate(function: &Function, body: &Expression, arguments: Vec<Expression>, count: &mut u32) -> Expression {
    let offset = *count;
    *count += function.variable_count;
    let mut copy = clone_deep(body);
    renumber(&mut copy, |number| number + offset);
    let bind = |body, (parameter, value): (&Variable, _)| Expression::bind(Variable(parameter.0 + offset), value, body);
    function.parameters.iter().zip(arguments).fold(copy, bind)
}

/// A copy in which all that the expression binds has a new number.
pub fn with_new_binders(expression: &Expression, count: &mut u32) -> Expression {
    let mut numbers = FxHashMap::default();
    expression.walk(|node| {
        node.each_binder(|variable| numbers.extend([(variable.0, fresh(count).0)]));
        if let Expression::Join(join) = node {
            numbers.insert(join.label.0, fresh(count).0);
        }
    });
    let mut copy = clone_deep(expression);
    renumber(&mut copy, |number| numbers.get(&number).copied().unwrap_or(number));
    copy
}

/// A function whose variables are numbered from 0 without gaps; `parameters` must hold all that `body` leaves free.
pub fn closed_function(name: Symbol, parameters: &[Variable], mut body: Expression) -> Function {
    let mut numbers: FxHashMap<u32, u32> = parameters.iter().map(|parameter| parameter.0).zip(0..).collect();
    renumber(&mut body, |old| {
        let next = numbers.len() as u32;
        *numbers.entry(old).or_insert(next)
    });
    Function::generated(name, (0..parameters.len() as u32).map(Variable).collect(), body, numbers.len() as u32)
}

/// Turns `f x = \y -> e` into `f x y = e`, which means the same.
pub fn absorb_lambdas(function: &mut Function) {
    while let Expression::Lambda(parameters, body) = &mut function.body {
        function.parameters.append(parameters);
        function.body = take(&mut **body);
    }
}

pub fn clone_deep<T: Clone>(value: &T) -> T {
    deeper(|| value.clone())
}
