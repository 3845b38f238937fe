//! Turns the place where the grammar failed into a message.
//!
//! The parser knows only the token that it could not take, and what could have stood there. The explanations look at
//! the tokens around it for a mistake that they know; the first that finds one is given.

mod habits;
mod haskell;
mod indentation;
mod mistakes;
mod prolog;

use crate::parser::{Failure, Items};
use crate::token::{Kind, Kinds, Token};
use curry_source::{Diagnostic, Span};

pub(crate) const BE_STRICT: &str =
    "remove the `!`; `seq`, `$!` or a pragma like `{-# STRATEGY name (1 0) #-}` evaluates an argument early";

/// Explanations look no further back than this many tokens, so that each takes constant time.
const REACH: usize = 2000;

pub(crate) fn explain(text: &str, tokens: &[Token], failure: Failure) -> Diagnostic {
    let item = &tokens[failure.block.item.max(failure.at.saturating_sub(REACH)).min(failure.at)..failure.at];
    let scene = Scene { text, tokens, failure, found: &tokens[failure.at], item };
    prolog::explain(&scene)
        .or_else(|| haskell::explain(&scene))
        .or_else(|| habits::explain(&scene))
        .or_else(|| scene.is_cut_short().then(|| mistakes::unfinished(&scene)))
        .or_else(|| indentation::explain(&scene))
        .or_else(|| mistakes::explain(&scene))
        .unwrap_or_else(|| scene.unexpected())
}

struct Scene<'a> {
    text: &'a str,
    tokens: &'a [Token],
    failure: Failure,
    /// The token that could not be taken.
    found: &'a Token,
    /// The tokens of the innermost declaration, statement or alternative before it.
    item: &'a [Token],
}

impl Scene<'_> {
    /// Whether the text, or the layout, ended the item too early.
    fn is_cut_short(&self) -> bool {
        self.found.kind == Kind::End || self.failure.offside
    }

    fn expects(&self, kind: Kind) -> bool {
        self.failure.expected.has(kind)
    }

    fn items(&self) -> Items {
        self.failure.block.items
    }

    fn starts_with(&self, kind: Kind) -> bool {
        self.item.first().is_some_and(|first| first.kind == kind)
    }

    fn previous(&self) -> Option<&Token> {
        self.tokens[..self.failure.at].last()
    }

    fn follows(&self, kind: Kind) -> bool {
        self.previous().is_some_and(|previous| previous.kind == kind)
    }

    fn next(&self) -> Option<&Token> {
        self.tokens.get(self.failure.at + 1)
    }

    fn last_of(&self, kind: Kind) -> Option<&Token> {
        self.item.iter().rfind(|token| token.kind == kind)
    }

    /// The innermost bracket of the item that is still open.
    fn open_bracket(&self) -> Option<&Token> {
        let is_open = |token: &&Token| token.link == 0 || token.link as usize >= self.failure.at;
        self.item.iter().filter(|token| token.kind.closer().is_some()).rfind(is_open)
    }

    /// Whether the failure is in the condition of a guard.
    fn is_in_guard(&self) -> bool {
        let has_bar = self.last_of(Kind::Bar).is_some() && self.open_bracket().is_none();
        has_bar && !self.expects(Kind::Bar) && (self.expects(Kind::Equals) || self.expects(Kind::RightArrow))
    }

    fn source(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// A token as a message names it.
    fn quote(&self, token: &Token) -> String {
        match self.source(token.span) {
            text if text.starts_with('`') => text.to_owned(),
            text if text.starts_with('"') => "a string".to_owned(),
            text if text.chars().nth(40).is_some() => format!("`{}…`", &text[..text.floor_char_boundary(30)]),
            text => format!("`{text}`"),
        }
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.found.span, message)
    }

    /// What the items of the block are called.
    fn noun(&self) -> &'static str {
        match self.items() {
            Items::TopLevel | Items::Members | Items::Locals => "declaration",
            Items::Statements => "statement",
            Items::Alternatives => "alternative",
            Items::Single if self.starts_with(Kind::Module) => "header",
            Items::Single => "input",
        }
    }

    /// What is needed for the text to go on, leaving out all that is merely possible, such as a further argument.
    fn needed(&self) -> Option<String> {
        const PARTS: [(Kind, &str); 3] =
            [(Kind::AnExpression, "an expression"), (Kind::APattern, "a pattern"), (Kind::AType, "a type")];
        const PUNCTUATION: [(Kind, &str); 7] = [
            (Kind::Then, "`then`"),
            (Kind::Else, "`else`"),
            (Kind::Of, "`of`"),
            (Kind::CloseParenthesis, "`)`"),
            (Kind::CloseBracket, "`]`"),
            (Kind::CloseBrace, "`}`"),
            (Kind::In, "`in`"),
        ];
        let first_of = |table: &[(Kind, &'static str)]| {
            table.iter().find(|(kind, _)| self.expects(*kind)).map(|&(kind, text)| (kind, text.to_owned()))
        };
        if let Some((_, part)) = first_of(&PARTS) {
            return Some(part);
        }
        let wants_name = self.expects(Kind::Name) && !self.expects(Kind::OpenBrace) && !self.expects(Kind::OpenBracket);
        let needed = match first_of(&PUNCTUATION) {
            _ if wants_name && !self.follows(Kind::Name) => "a name",
            Some((kind, text)) if Kinds::CLOSERS.has(kind) && self.expects(Kind::Comma) => {
                return Some(format!("`,` or {text}"));
            }
            Some((_, text)) => return Some(text),
            None if self.starts_with(Kind::Module) => "`where`",
            None if self.expects(Kind::Equals) => "`=`",
            None if self.expects(Kind::RightArrow)
                && !self.expects(Kind::DoubleArrow)
                && !self.expects(Kind::Deriving) =>
            {
                "`->`"
            }
            None if self.expects(Kind::DoubleColon) && self.expects(Kind::Comma) => "`::`",
            None if self.expects(Kind::Operator) && !self.expects(Kind::Name) => "an operator",
            None if self.follows(Kind::Minus) => "a number",
            None if self.follows(Kind::External) && self.expects(Kind::Data) => "`data`",
            None if self.follows(Kind::Equals) || self.follows(Kind::Bar) => "a constructor",
            None if self.failure.expected == Kind::OpenParenthesis.into() => "`(`",
            None => return None,
        };
        Some(needed.to_owned())
    }

    fn unexpected(&self) -> Diagnostic {
        let found = self.quote(self.found);
        match self.needed() {
            _ if self.item.is_empty() && self.items() != Items::Single => {
                let article = if self.items() == Items::Alternatives { "an" } else { "a" };
                self.error(format!("{article} {} cannot start with {found}", self.noun()))
            }
            Some(needed) => self.error(format!("expected {needed}, but found {found}")),
            None => self.error(format!("{found} cannot continue this {}", self.noun())),
        }
    }
}
