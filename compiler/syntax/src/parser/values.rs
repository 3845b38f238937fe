//! Declarations of values, which stand at the top level, in classes and instances, and after `let` and `where`.

use super::expressions::{Grammar, hole};
use super::layout::{block, resume_at_where};
use super::primitives::*;
use super::state::{Items, State};
use crate::token::{Kind, Kinds, Token};
use crate::{
    Associativity, Body, Declaration, DeclarationKind, Equation, Guarded, Literal, Name, Pattern, PatternKind,
};
use crate::{QualifiedType, RightSide};
use chumsky::prelude::*;
use curry_source::{Diagnostic, Span};

/// What may follow a list of names.
enum AfterNames {
    Signature(QualifiedType),
    Free,
    External,
}

/// The block after `let` or `where`.
pub(super) fn locals<'t>(grammar: &Grammar<'t>) -> Rule<'t, Vec<Declaration>> {
    recursive(|locals| nested(block(Items::Locals, value(grammar, locals.boxed())))).boxed()
}

pub(super) fn value<'t>(grammar: &Grammar<'t>, locals: Rule<'t, Vec<Declaration>>) -> Rule<'t, Declaration> {
    let equation = grammar.patterns.left_side.clone().then(right_side(grammar, Kind::Equals, locals));
    let equation = equation.map_with(|((left, more_arguments), right), matched| {
        warn_of_bang_pattern(&left, matched);
        DeclarationKind::Equation(Box::new(Equation { left, more_arguments, right }))
    });
    choice([whole(names(grammar)), equation.boxed(), fixity()]).map_with(located).boxed()
}

pub(super) fn located(kind: DeclarationKind, matched: &mut Matched) -> Declaration {
    Declaration { kind, span: span(matched) }
}

/// `separator` is `=` in an equation and `->` in an alternative.
pub(super) fn right_side<'t>(
    grammar: &Grammar<'t>,
    separator: Kind,
    locals: Rule<'t, Vec<Declaration>>,
) -> Rule<'t, RightSide> {
    let result = after(separator, or_missing(grammar.expression.clone(), hole));
    let guarded = after(Kind::Bar, grammar.chain.clone()).then(or_missing(result.clone(), hole));
    let guarded = some(guarded.map(|(condition, result)| Guarded { condition, result }).boxed());
    let body = result.map(Body::Plain).or(guarded.map(Body::Guarded));
    let locals = when(|state, index| state.goal_where != Some(index)).ignore_then(after(Kind::Where, locals));
    body.then_ignore(resume_at_where())
        .then(or_empty(locals.boxed()))
        .map(|(body, locals)| RightSide { body, locals })
        .boxed()
}

fn names<'t>(grammar: &Grammar<'t>) -> Rule<'t, DeclarationKind> {
    const SECOND: Kinds = Kinds::of(&[Kind::Comma, Kind::DoubleColon, Kind::Free, Kind::External]);
    let starts = when(|state: &State, index| state.sees(index, Kind::Name) && state.sees(index + 1, SECOND));
    let rest = choice((
        after(Kind::DoubleColon, grammar.types.qualified.clone()).map(AfterNames::Signature),
        token(Kind::Free).map(|_| AfterNames::Free),
        token(Kind::External).map(|_| AfterNames::External),
    ));
    starts.ignore_then(commas(unqualified(Kind::Name))).then(rest).map_with(declare_names).boxed()
}

fn declare_names((names, rest): (Vec<Name>, AfterNames), matched: &mut Matched) -> DeclarationKind {
    match rest {
        AfterNames::Signature(declared) => DeclarationKind::Signature(names, Box::new(declared)),
        AfterNames::External => DeclarationKind::External(names),
        AfterNames::Free => {
            let next = matched.span().end;
            let state = matched.state();
            // In `f free = …` the keyword was meant as a name, and the next token will be reported.
            let is_complete = !state.sees(next, Kinds::LEAVES.with(Kinds::of(&[Kind::Equals, Kind::Bar])));
            if state.block.items != Items::Locals && is_complete {
                let error =
                    Diagnostic::error(span(matched), "free variables can be declared only after `let` or `where`");
                report(matched, error.help(format!("end the rule that uses it with `where {} free`", names[0])));
            }
            DeclarationKind::Free(names)
        }
    }
}

fn fixity<'t>() -> Rule<'t, DeclarationKind> {
    let keyword = token(Kinds::of(&[Kind::Infixl, Kind::Infixr, Kind::Infix])).map(|keyword| match keyword.kind {
        Kind::Infixl => Associativity::Left,
        Kind::Infixr => Associativity::Right,
        _ => Associativity::None,
    });
    let precedence = token(Kind::Number).map_with(precedence).or_not();
    group((keyword, precedence, commas(unqualified(Kinds::OPERATORS))))
        .map(|(associativity, precedence, operators)| DeclarationKind::Fixity {
            associativity,
            precedence: precedence.unwrap_or(9),
            operators,
        })
        .boxed()
}

fn precedence(token: &Token, matched: &mut Matched) -> u8 {
    if let Literal::Int(value) = matched.state().literal(token)
        && let Ok(precedence @ 0..=9) = u8::try_from(value)
    {
        return precedence;
    }
    report(matched, Diagnostic::error(token.span, "a precedence is a number from 0 to 9"));
    9
}

/// Whether the operator at `span` is a `!` that is spaced like Haskell's mark of strictness.
pub(super) fn is_bang(text: &str, span: Span) -> bool {
    let (before, from) = text.split_at(span.start as usize);
    let after = &text[span.end as usize..];
    from.len() == after.len() + 1
        && from.starts_with('!')
        && before.ends_with(char::is_whitespace)
        && !after.starts_with(char::is_whitespace)
}

fn warn_of_bang_pattern(left: &Pattern, matched: &mut Matched) {
    if let PatternKind::Chain(_, links) = &left.kind
        && let Some((operator, _)) = links.iter().find(|(operator, _)| is_bang(matched.state().text, operator.span))
    {
        let message = "Curry has no bang patterns: this rule defines the operator `!`";
        report(
            matched,
            Diagnostic::warning("strictness-marks", operator.span, message).help(crate::explain::BE_STRICT),
        );
    }
}
