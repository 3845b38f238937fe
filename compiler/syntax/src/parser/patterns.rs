//! Patterns, and the left sides of equations.

use super::layout::in_braces;
use super::primitives::*;
use super::state::State;
use crate::token::{Kind, Kinds, Token};
use crate::{Field, Literal, Pattern, PatternKind, QualifiedName};
use chumsky::prelude::*;
use curry_source::Diagnostic;

const ATOM_STARTS: Kinds = Kinds::LEAVES.with(Kinds::of(&[Kind::OpenParenthesis, Kind::OpenBracket, Kind::Tilde]));

#[derive(Clone)]
pub(super) struct Patterns<'t> {
    pub atom: Rule<'t, Pattern>,
    pub any: Rule<'t, Pattern>,
    /// The left side of an equation, and the arguments after its parentheses.
    pub left_side: Rule<'t, (Pattern, Vec<Pattern>)>,
}

/// What may follow a name in a pattern.
enum AfterName {
    As(Pattern),
    Fields(Vec<Field<Pattern>>),
    Arguments(Vec<Pattern>),
}

pub(super) fn patterns<'t>() -> Patterns<'t> {
    let any = recursive(|any| {
        let any = any.boxed();
        chain(any.clone(), atom(any))
    })
    .boxed();
    let atom = atom(any.clone());
    Patterns { left_side: left_side(any.clone(), atom.clone()), atom, any }
}

/// `{ name = value, … }`
pub(super) fn fields<'t, T: 't>(value: Rule<'t, T>) -> Rule<'t, Vec<Field<T>>> {
    let field = qualified(Kind::Name).then(after(Kind::Equals, value)).map(|(name, value)| Field { name, value });
    in_braces(or_empty(commas(field.boxed())))
}

/// Whether a pattern and `<-` come next.
pub(super) fn starts_binding(state: &State, mut index: usize) -> bool {
    const INSIDE: Kinds = Kinds::LEAVES.with(Kinds::OPERATORS).with(Kinds::of(&[Kind::At, Kind::Tilde]));
    let first = index;
    while let Some(token) = state.visible(index) {
        if token.kind == Kind::LeftArrow {
            return index > first;
        } else if token.kind.closer().is_some() && token.link != 0 {
            index = token.link as usize;
        } else if !INSIDE.has(token.kind) {
            break;
        }
        index += 1;
    }
    false
}

fn located(kind: PatternKind, matched: &mut Matched) -> Pattern {
    Pattern { kind, span: span(matched) }
}

fn named((name, rest): (QualifiedName, Option<AfterName>), matched: &mut Matched) -> PatternKind {
    match (rest, name.unqualified()) {
        (None, _) => PatternKind::Name(name),
        (Some(AfterName::Arguments(arguments)), _) => PatternKind::Apply(name, arguments),
        (Some(AfterName::Fields(fields)), _) => PatternKind::Record(name, fields),
        (Some(AfterName::As(pattern)), Some(name)) => PatternKind::As(name, Box::new(pattern)),
        (Some(AfterName::As(pattern)), None) => {
            report(matched, Diagnostic::error(name.span, "the variable before `@` cannot be qualified"));
            pattern.kind
        }
    }
}

fn suffix<'t>(any: Rule<'t, Pattern>, atom: Rule<'t, Pattern>) -> Rule<'t, AfterName> {
    let alias = token(Kind::At).ignore_then(expecting(Kind::APattern)).ignore_then(atom);
    alias.map(AfterName::As).or(fields(any).map(AfterName::Fields)).boxed()
}

fn atom<'t>(any: Rule<'t, Pattern>) -> Rule<'t, Pattern> {
    recursive(|atom| {
        let atom = nested(atom.boxed());
        let name = qualified(Kind::Name).then(suffix(any.clone(), atom.clone()).or_not()).map_with(named);
        let leaf = token(Kinds::of(&[Kind::Underscore, Kind::Number, Kind::Quoted])).map_with(leaf);
        let several = or_empty(commas(any));
        let parenthesised = in_parentheses(several.clone()).map_with(|mut patterns, matched| match patterns.len() {
            0 => PatternKind::Name(built_in("()", span(matched))),
            1 => PatternKind::Parenthesised(Box::new(patterns.remove(0))),
            _ => PatternKind::Tuple(patterns),
        });
        let list = in_brackets(several).map_with(|patterns, matched| match patterns.len() {
            0 => PatternKind::Name(built_in("[]", span(matched))),
            _ => PatternKind::List(patterns),
        });
        let lazy = token(Kind::Tilde).ignore_then(expecting(Kind::APattern)).ignore_then(atom);
        let lazy = lazy.map(|pattern| PatternKind::Lazy(Box::new(pattern)));
        choice((name, leaf, parenthesised, list, lazy)).map_with(located).boxed()
    })
    .boxed()
}

fn leaf(token: &Token, matched: &mut Matched) -> PatternKind {
    match token.kind {
        Kind::Underscore => PatternKind::Wildcard,
        _ => PatternKind::Literal(matched.state().literal(token)),
    }
}

fn chain<'t>(any: Rule<'t, Pattern>, atom: Rule<'t, Pattern>) -> Rule<'t, Pattern> {
    let rest = suffix(any, atom.clone()).or(some(atom.clone()).map(AfterName::Arguments));
    let name = qualified(Kind::Name).then(rest.or_not()).map_with(named);
    let negative = after(Kind::Minus, token(Kind::Number)).map_with(|token, matched: &mut Matched| {
        PatternKind::Literal(match matched.state().literal(token) {
            Literal::Int(value) => Literal::Int(-value),
            Literal::Float(value) => Literal::Float(-value),
            other => other,
        })
    });
    let operand = expecting(Kind::APattern).ignore_then(name.or(negative).map_with(located).or(atom)).boxed();
    let links = many(qualified(Kinds::OPERATORS).then(operand.clone()).boxed());
    let chain = operand.then(links).map_with(|(first, rest), matched| match rest.is_empty() {
        true => first,
        false => located(PatternKind::Chain(Box::new(first), rest), matched),
    });
    nested(chain.boxed())
}

fn left_side<'t>(any: Rule<'t, Pattern>, atom: Rule<'t, Pattern>) -> Rule<'t, (Pattern, Vec<Pattern>)> {
    let is_curried = |state: &State, index: usize| {
        let token = &state.tokens[index];
        token.kind == Kind::OpenParenthesis && token.link != 0 && state.sees(token.link as usize + 1, ATOM_STARTS)
    };
    recursive(|left_side| {
        let curried = when(is_curried).ignore_then(in_parentheses(nested(left_side.boxed()))).then(some(atom));
        let curried = curried.map_with(|((left, mut arguments), more): ((Pattern, Vec<_>), _), matched| {
            if !matches!(left.kind, PatternKind::Apply(..) | PatternKind::Chain(..)) {
                let error = Diagnostic::error(left.span, "a rule must start with the name of its function");
                report(matched, error.help("remove the parentheses, or write the function's name before them"));
            }
            arguments.extend(more);
            (left, arguments)
        });
        curried.or(any.map(|left| (left, Vec::new()))).boxed()
    })
    .boxed()
}
