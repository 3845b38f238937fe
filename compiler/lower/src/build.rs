//! Short ways to write Core.

use curry_core::{Branch, Case, Constructor, Expression, Known, Literal, Matching, Pattern, Variable, known};
use curry_source::{Raised, Span, Symbol};

pub fn variable(variable: Variable) -> Expression {
    Expression::Variable(variable)
}

pub fn variables(all: &[Variable]) -> Vec<Expression> {
    all.iter().copied().map(Expression::Variable).collect()
}

pub fn integer(value: impl Into<i64>) -> Expression {
    Expression::Literal(Literal::Int(value.into()))
}

pub fn string(text: &str) -> Expression {
    if text.is_empty() { list(vec![]) } else { Expression::Literal(Literal::String(Symbol::from(text))) }
}

pub fn boolean(value: bool) -> Expression {
    Expression::Construct(known::boolean(value), vec![])
}

pub fn cons(head: Expression, tail: Expression) -> Expression {
    Expression::Construct(known::cons(), vec![head, tail])
}

pub fn list(elements: Vec<Expression>) -> Expression {
    let cons = known::cons();
    let nil = Expression::Construct(known::nil(), vec![]);
    elements.into_iter().rev().fold(nil, |tail, head| Expression::Construct(cons, vec![head, tail]))
}

/// One component stands for itself.
pub fn tuple(components: Vec<Expression>) -> Expression {
    match <[Expression; 1]>::try_from(components) {
        Ok([only]) => only,
        Err(components) => Expression::Construct(known::tuple(components.len() as u32), components),
    }
}

/// A call of a function of the Prelude, exported or not.
pub fn prelude(function: Known, arguments: Vec<Expression>) -> Expression {
    Expression::Call(function.qualified(), arguments)
}

/// `error` as it is called at `span`.
pub fn error_at(span: Span, arguments: Vec<Expression>) -> Expression {
    let place = Raised { tag: 0, place: Some((span.file, span.start)) }.code();
    prelude(Known::ErrorAt, [integer(place)].into_iter().chain(arguments).collect())
}

pub fn at(span: Span, expression: Expression) -> Expression {
    Expression::At(span, Box::new(expression))
}

pub fn choice(left: Expression, right: Expression) -> Expression {
    Expression::Or(Box::new(left), Box::new(right))
}

pub fn branch(constructor: Constructor, fields: Vec<Variable>, body: Expression) -> Branch {
    Branch { pattern: Pattern::Constructor(constructor, fields), body }
}

pub fn flexible(scrutinee: Expression, branches: Vec<Branch>) -> Expression {
    Expression::Case(Box::new(Case { matching: Matching::Flexible, scrutinee, binder: None, branches, default: None }))
}

pub fn rigid(scrutinee: Expression, branches: Vec<Branch>, default: Option<Expression>) -> Expression {
    Expression::Case(Box::new(Case { matching: Matching::Rigid, scrutinee, binder: None, branches, default }))
}

/// `if`; without `otherwise` it fails on `False`.
pub fn condition(test: Expression, then: Expression, otherwise: Option<Expression>) -> Expression {
    let on_false = otherwise.map(|otherwise| branch(known::boolean(false), vec![], otherwise));
    rigid(test, [branch(known::boolean(true), vec![], then)].into_iter().chain(on_false).collect(), None)
}

/// `&&` of all the tests, the last of which is a tail call.
pub fn conjunction(tests: Vec<Expression>) -> Expression {
    let both = |rest, test| condition(test, rest, Some(boolean(false)));
    tests.into_iter().rev().reduce(both).unwrap_or_else(|| boolean(true))
}

/// Bindings that wait for their body, outermost first.
#[derive(Default)]
pub struct Lets(Vec<Level>);

enum Level {
    Plain(Variable, Expression),
    Recursive(Vec<(Variable, Expression)>),
}

impl Lets {
    pub fn bind(&mut self, variable: Variable, value: Expression) {
        self.0.push(Level::Plain(variable, value));
    }

    pub fn bind_all(&mut self, bindings: Vec<(Variable, Expression)>, recursive: bool) {
        if recursive {
            self.0.push(Level::Recursive(bindings));
        } else {
            bindings.into_iter().for_each(|(variable, value)| self.bind(variable, value));
        }
    }

    pub fn around(self, body: Expression) -> Expression {
        self.0.into_iter().rev().fold(body, |body, level| match level {
            Level::Plain(variable, value) => Expression::bind(variable, value, body),
            Level::Recursive(bindings) => Expression::LetRec(bindings, Box::new(body)),
        })
    }
}
