//! `==` as a constraint. Where only `True` can lead to a value, `===`, and `==` on a type whose equality is structural,
//! solve for free variables as `=:=` does. On ground values nothing changes, since `False` would fail there anyway.

use crate::build::{at, boolean, flexible, prelude};
use crate::expression::spine;
use crate::lowering::Lowering;
use crate::primitive_type::PrimitiveType;
use curry_check::tree::{self, Evidence, ExpressionKind, Global};
use curry_core::{Branch, Expression, Known, Literal, Pattern, Primitive};
use curry_source::Span;

/// Which values of an expression can lead to a value of its context.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Anything,
    True,
}

pub fn is_known(expression: &tree::Expression, known: Known) -> bool {
    match &expression.kind {
        ExpressionKind::Global(global) => global.name.is(known),
        ExpressionKind::Constructor(constructor) => constructor.name.is(known),
        _ => false,
    }
}

/// How many of its first arguments a function needs to be `True`.
fn true_arguments(function: Known, wanted: Wanted) -> usize {
    use Known::{And, Both, Cond, DoSolve, Given, Solve};
    match (function, wanted) {
        (Both, _) | (And | Given | Cond, Wanted::True) => 2,
        (Given | Cond | Solve | DoSolve, _) => 1,
        _ => 0,
    }
}

impl Lowering<'_> {
    /// The translation of an application, if it is a constraint or takes one.
    pub fn constraint(
        &mut self,
        wanted: Wanted,
        head: &tree::Expression,
        arguments: &[&tree::Expression],
        span: Span,
    ) -> Option<Expression> {
        let ExpressionKind::Global(function) = &head.kind else { return None };
        let known = function.name.known()?;
        match (known, arguments) {
            (Known::Equal | Known::Identical, [left, right]) if wanted == Wanted::True => {
                return Some(self.equation(function, left, right));
            }
            (Known::Dollar, [left, right]) => {
                let (head, mut arguments) = spine(left);
                arguments.push(right);
                return self.constraint(wanted, head, &arguments, span);
            }
            _ => {}
        }
        let constraints = true_arguments(known, wanted);
        if constraints == 0 || arguments.is_empty() {
            return None;
        }
        let argument = |(index, argument): (usize, &&tree::Expression)| {
            self.wanting(if index < constraints { Wanted::True } else { Wanted::Anything }, argument)
        };
        let arguments = arguments.iter().enumerate().map(argument).collect();
        let call = self.call(function, arguments, head.span);
        Some(if known == Known::And { call } else { at(span, call) })
    }

    fn equation(&mut self, equality: &Global, left: &tree::Expression, right: &tree::Expression) -> Expression {
        let span = left.span.to(right.span);
        let (left, right) = (self.expression(left), self.expression(right));
        let dictionary = self.source.evidence.list(equality.dictionaries).next().expect("a method has a dictionary");
        let primitive_type = match self.source.evidence.get(dictionary) {
            Evidence::Instance(instance, _) => PrimitiveType::of_instance(instance),
            _ => None,
        };
        let equation = match (primitive_type, left, right) {
            (Some(_), Expression::Literal(literal @ (Literal::Int(_) | Literal::Char(_))), other)
            | (Some(_), other, Expression::Literal(literal @ (Literal::Int(_) | Literal::Char(_)))) => {
                flexible(other, vec![Branch { pattern: Pattern::Literal(literal), body: boolean(true) }])
            }
            (Some(primitive_type), left, right) => prelude(primitive_type.equate, vec![left, right]),
            (None, left, right) if equality.name.is(Known::Identical) => {
                Expression::Primitive(Primitive::Unify, vec![left, right])
            }
            (None, left, right) => prelude(Known::Equate, vec![self.dictionary(dictionary), left, right]),
        };
        at(span, equation)
    }
}
