//! The grammar, in chumsky, over the lexer's tokens. `primitives` and `layout` say how it reads them.

mod damage;
mod declarations;
mod expressions;
mod layout;
mod modules;
mod patterns;
mod primitives;
mod state;
mod types;
mod values;

pub(crate) use modules::module;
pub use primitives::DEEPEST_NESTING;
pub(crate) use state::Failure;
pub use state::Items;

use crate::lexer::Lexed;
use crate::token::{Kind, Kinds, Token};
use crate::{BlockItem, Damage, Declaration, Goal, Parsed, Pattern, Type};
use chumsky::prelude::*;
use curry_source::Diagnostic;
use expressions::Grammar;
use primitives::{Reader, Rule, after, or_empty, token};
use state::State;

/// What a rule has made of the tokens, with errors or without.
pub(crate) struct Run<T> {
    pub tree: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
    pub damage: Damage,
    pub items: Vec<BlockItem>,
}

/// Reads all the tokens with one rule.
pub(crate) fn run<'t, T: 't>(rule: Rule<'t, T>, text: &'t str, lexed: &'t Lexed) -> Parsed<T> {
    let Run { tree, diagnostics, .. } = run_through(rule, text, lexed);
    Parsed::new(tree, diagnostics)
}

pub(crate) fn run_through<'t, T: 't>(rule: Rule<'t, T>, text: &'t str, lexed: &'t Lexed) -> Run<T> {
    let mut state = extra::SimpleState(State::new(text, &lexed.tokens, &lexed.literals));
    let tree = rule.then_ignore(token(Kind::End)).parse_with_state(&lexed.tokens, &mut state).into_output();
    if tree.is_none() {
        state.report_failure();
    }
    let State { mut diagnostics, damage, items, .. } = state.0;
    diagnostics.extend_from_slice(&lexed.diagnostics);
    Run { tree, diagnostics, damage, items }
}

pub(crate) fn goal<'t>() -> Rule<'t, Goal> {
    let grammar = Grammar::new();
    let reserving = |reserve: fn(&[Token]) -> Option<usize>| {
        custom(move |reader: &mut Reader<'t, '_>| {
            reader.state().goal_where = reserve(reader.state().tokens);
            Ok(())
        })
    };
    let expression = reserving(last_where_free).ignore_then(grammar.expression.clone());
    let locals = or_empty(after(Kind::Where, values::locals(&grammar)));
    let goal = expression.then_ignore(reserving(|_| None)).then(locals);
    goal.map(|(expression, locals)| Goal { expression, locals }).boxed()
}

/// The `where` of a closing `where x, y free`. It is the goal's, even after the alternatives of a `case`.
fn last_where_free(tokens: &[Token]) -> Option<usize> {
    const INSIDE: Kinds = Kinds::of(&[Kind::Name, Kind::Comma, Kind::Semicolon, Kind::Free, Kind::End]);
    let start = tokens.iter().rposition(|token| !INSIDE.has(token.kind))?;
    (tokens[start].kind == Kind::Where && tokens[start..].iter().any(|token| token.kind == Kind::Free)).then_some(start)
}

/// `let` and its declarations, without `in`.
pub(crate) fn binding<'t>() -> Rule<'t, Vec<Declaration>> {
    after(Kind::Let, values::locals(&Grammar::new()))
}

/// `pattern <- goal`
pub(crate) fn statement<'t>() -> Rule<'t, (Pattern, Goal)> {
    Grammar::new().patterns.any.then(after(Kind::LeftArrow, goal())).boxed()
}

pub(crate) fn bare_type<'t>() -> Rule<'t, Type> {
    Grammar::new().types.qualified.map(|qualified| qualified.body).boxed()
}
