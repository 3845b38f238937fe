//! What a top-level declaration with an error may have been meant to define, as far as its tokens tell.

use super::state::State;
use crate::Damage;
use crate::token::{Kind, Kinds, Token};

/// Notes that the present item of the top level, which ends before `end`, has an error.
pub(super) fn note(state: &mut State, end: usize) {
    let tokens = &state.tokens[state.block.item.min(end)..end];
    state.damage.note(tokens, state.text);
}

impl Damage {
    /// Adds the declaration that has these tokens.
    pub(crate) fn note(&mut self, tokens: &[Token], text: &str) {
        let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { return };
        self.declarations.pop_if(|earlier| earlier.start == first.span.start);
        self.declarations.push(first.span.to(last.span));
        let is_name = |token: &&Token| matches!(token.kind, Kind::Name | Kind::Operator);
        let before = |ends: &[Kind]| {
            let ends = Kinds::of(ends);
            tokens.iter().take_while(move |token| !ends.has(token.kind)).filter(is_name).map(|token| token.text)
        };
        match first.kind {
            Kind::Import => self.hides_anything = true,
            Kind::Data | Kind::Newtype | Kind::Class | Kind::External => self.names.extend(before(&[])),
            _ => self.names.extend(before(&[Kind::Equals, Kind::Bar, Kind::DoubleColon, Kind::Where])),
        }
        // A comment that is never closed takes the rest of the file, and an indented line may hold any declaration.
        let is_open_comment = last.kind == Kind::Invalid && text[last.span.range()].starts_with("{-");
        self.hides_anything |= is_open_comment;
        let line_starts = tokens[1..].iter().filter(|token| token.starts_line);
        self.names.extend(line_starts.filter(is_name).map(|token| token.text));
    }
}
