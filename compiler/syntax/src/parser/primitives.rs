//! The parsers that look at tokens. The grammar is built from these alone.
//!
//! The grammar never needs to read a token twice: where one token does not decide between two rules, `when` looks
//! ahead. So once a rule has failed past the parser's position, no token is given out any more, every alternative fails
//! at once, and parsing takes linear time on any input. Failures are noted in the state, and chumsky's errors are
//! empty.
//!
//! Where a rule with an expression breaks off, `or_missing` makes up the rest, so that an editor still knows the names
//! and types of what was written.
//!
//! This relies on two things in chumsky. Backtracking does not restore a `SimpleState`. And a rule whose result is
//! ignored runs none of its `map` closures, so one that reports an error must never stand in such a place.

use super::state::State;
use crate::token::{Kind, Kinds, Token};
use crate::{Name, QualifiedName};
use chumsky::input::{InputRef, MapExtra};
use chumsky::prelude::*;
use curry_source::{Diagnostic, Span};

/// How deep expressions, patterns and types may lie in one another.
pub const DEEPEST_NESTING: usize = 20_000;

pub(crate) type Tokens<'t> = &'t [Token];
pub(crate) type Extra<'t> = extra::Full<EmptyErr, extra::SimpleState<State<'t>>, ()>;
pub(crate) type Rule<'t, T> = Boxed<'t, 't, Tokens<'t>, T, Extra<'t>>;
pub(super) type Reader<'t, 'a> = InputRef<'t, 'a, Tokens<'t>, Extra<'t>>;
pub(super) type Matched<'t, 'a> = MapExtra<'t, 'a, Tokens<'t>, Extra<'t>>;

/// The span of the tokens that a rule has taken; if it has taken none, the end of the one before.
pub(super) fn span(matched: &mut Matched) -> Span {
    match matched.slice() {
        [] => {
            let before = matched.span().start.saturating_sub(1);
            let span = matched.state().tokens[before].span;
            Span { start: span.end, ..span }
        }
        tokens => tokens[0].span.to(tokens[tokens.len() - 1].span),
    }
}

/// Reports an error in text that the grammar has taken.
pub(super) fn report(matched: &mut Matched, diagnostic: Diagnostic) {
    let state = matched.state();
    if !state.is_cut {
        state.faults += usize::from(diagnostic.is_error());
        state.diagnostics.push(diagnostic);
    }
}

pub(super) fn position(reader: &Reader) -> usize {
    *reader.cursor().inner()
}

fn token_where<'t>(kinds: Kinds, fits: impl Fn(&Token) -> bool + Clone + 't) -> Rule<'t, &'t Token> {
    custom(move |reader: &mut Reader<'t, '_>| {
        let index = position(reader);
        let state = reader.state();
        match state.visible(index) {
            Some(token) if kinds.has(token.kind) && !state.has_failed(index) && fits(token) => {
                reader.skip();
                Ok(token)
            }
            _ => {
                state.expect(index, kinds);
                Err(EmptyErr::default())
            }
        }
    })
    .boxed()
}

pub(super) fn token<'t>(kinds: impl Into<Kinds>) -> Rule<'t, &'t Token> {
    token_where(kinds.into(), |_| true)
}

/// A name that is a keyword in one place only, such as `hiding`.
pub(super) fn word<'t>(word: &'static str) -> Rule<'t, &'t Token> {
    token_where(Kind::Name.into(), move |token| token.is_word(word))
}

pub(super) fn qualified<'t>(kinds: impl Into<Kinds>) -> Rule<'t, QualifiedName> {
    token(kinds).map(Token::name).boxed()
}

pub(super) fn unqualified<'t>(kinds: impl Into<Kinds>) -> Rule<'t, Name> {
    token_where(kinds.into(), |token| token.module.is_none())
        .map(|token| Name { text: token.text, span: token.span })
        .boxed()
}

/// Takes nothing, and succeeds if the tokens from here on pass the test.
pub(super) fn when<'t>(test: fn(&State, usize) -> bool) -> Rule<'t, ()> {
    custom(move |reader: &mut Reader<'t, '_>| {
        let index = position(reader);
        if test(reader.state(), index) { Ok(()) } else { Err(EmptyErr::default()) }
    })
    .boxed()
}

/// Takes nothing, and gives the rule that follows its name in messages.
pub(super) fn expecting<'t>(what: Kind) -> Rule<'t, ()> {
    custom(move |reader: &mut Reader<'t, '_>| {
        let index = position(reader);
        reader.state().expect(index, what.into());
        Ok(())
    })
    .boxed()
}

/// A rule that must follow here. If it fails, `made_up` stands for it, and the item ends.
pub(super) fn or_missing<'t, T: 't>(rule: Rule<'t, T>, made_up: fn(Span) -> T) -> Rule<'t, T> {
    let missing = custom(|reader: &mut Reader<'t, '_>| {
        reader.state().is_cut = true;
        Ok(())
    });
    rule.or(missing.map_with(move |(), matched| made_up(span(matched)))).boxed()
}

/// The rule, unless it has taken only the part before an error.
pub(super) fn whole<'t, T: 't>(rule: Rule<'t, T>) -> Rule<'t, T> {
    rule.then_ignore(when(|state, index| !state.has_failed(index))).boxed()
}

/// One level of a recursive rule.
pub(super) fn nested<'t, T: 't>(rule: Rule<'t, T>) -> Rule<'t, T> {
    custom(move |reader: &mut Reader<'t, '_>| {
        let index = position(reader);
        let state = reader.state();
        if state.depth == DEEPEST_NESTING {
            let message = format!("this is nested more than {DEEPEST_NESTING} levels deep");
            let error = Diagnostic::error(state.tokens[index].span, message).help("give some of its parts names");
            state.diagnostics.push(error);
            // A failure at the end stops every rule, and is not reported.
            let end = state.tokens.len() - 1;
            state.restart_at(end);
            state.resumed = Some(end);
            return Err(EmptyErr::default());
        }
        state.depth += 1;
        let result = curry_source::deeper(|| reader.parse(&rule));
        reader.state().depth -= 1;
        result
    })
    .boxed()
}

/// One or more, with commas between them.
pub(super) fn commas<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    item.separated_by(token(Kind::Comma)).at_least(1).collect().boxed()
}

pub(super) fn many<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    item.repeated().collect().boxed()
}

pub(super) fn some<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    item.repeated().at_least(1).collect().boxed()
}

/// Nothing stands for the empty list.
pub(super) fn or_empty<'t, T: 't>(items: Rule<'t, Vec<T>>) -> Rule<'t, Vec<T>> {
    items.or_not().map(Option::unwrap_or_default).boxed()
}

pub(super) fn after<'t, T: 't>(first: Kind, rule: Rule<'t, T>) -> Rule<'t, T> {
    token(first).ignore_then(rule).boxed()
}

pub(super) fn in_parentheses<'t, T: 't>(rule: Rule<'t, T>) -> Rule<'t, T> {
    rule.delimited_by(token(Kind::OpenParenthesis), token(Kind::CloseParenthesis)).boxed()
}

pub(super) fn in_brackets<'t, T: 't>(rule: Rule<'t, T>) -> Rule<'t, T> {
    rule.delimited_by(token(Kind::OpenBracket), token(Kind::CloseBracket)).boxed()
}

/// The name `()` or `[]`.
pub(super) fn built_in(text: &str, span: Span) -> QualifiedName {
    QualifiedName { module: None, text: text.into(), span }
}
