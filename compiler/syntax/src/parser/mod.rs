//! The grammar, in chumsky, over the lexer's tokens. `primitives` and `layout` say how it reads them.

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
pub(crate) use state::{Failure, Items};

use crate::lexer::Lexed;
use crate::token::Kind;
use crate::{Declaration, Goal, Parsed};
use chumsky::prelude::*;
use expressions::Grammar;
use primitives::{Rule, after, or_empty, token};
use state::State;

/// Reads all the tokens with one rule.
pub(crate) fn run<'t, T: 't>(rule: Rule<'t, T>, text: &'t str, lexed: &'t Lexed) -> Parsed<T> {
    let mut state = extra::SimpleState(State::new(text, &lexed.tokens, &lexed.literals));
    let tree = rule.then_ignore(token(Kind::End)).parse_with_state(&lexed.tokens, &mut state).into_output();
    if tree.is_none() {
        state.report_failure();
    }
    let mut diagnostics = state.0.diagnostics;
    diagnostics.extend_from_slice(&lexed.diagnostics);
    Parsed::new(tree, diagnostics)
}

pub(crate) fn goal<'t>() -> Rule<'t, Goal> {
    let grammar = Grammar::new();
    let locals = or_empty(after(Kind::Where, values::locals(&grammar)));
    grammar.expression.then(locals).map(|(expression, locals)| Goal { expression, locals }).boxed()
}

/// `let` and its declarations, without `in`.
pub(crate) fn binding<'t>() -> Rule<'t, Vec<Declaration>> {
    after(Kind::Let, values::locals(&Grammar::new()))
}
