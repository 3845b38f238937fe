//! Tokens, with what the layout rule needs to know of them.

use crate::QualifiedName;
use curry_source::{Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Kind {
    /// An identifier, an operator in parentheses, `(,)` or `(->)`.
    Name,
    /// A symbol, or an identifier in backquotes.
    Operator,
    Minus,
    Number,
    /// A character or a string.
    Quoted,

    Case, Class, Data, Default, Deriving, Do, Else, External, Fcase, Free, If, Import, In, Infix, Infixl, Infixr,
    Instance, Let, Module, Newtype, Of, Then, Type, Where,

    OpenParenthesis, CloseParenthesis, OpenBracket, CloseBracket, OpenBrace, CloseBrace, Comma, Semicolon, Underscore,
    DotDot, DoubleColon, Equals, Backslash, Bar, LeftArrow, RightArrow, At, Tilde, DoubleArrow,

    /// What the lexer has already reported.
    Invalid,
    End,

    // No token has these kinds: they name what the parser expected.
    AnExpression, APattern, AType,
}

impl Kind {
    pub(crate) fn of_word(word: &str) -> Kind {
        match word {
            "case" => Kind::Case,
            "class" => Kind::Class,
            "data" => Kind::Data,
            "default" => Kind::Default,
            "deriving" => Kind::Deriving,
            "do" => Kind::Do,
            "else" => Kind::Else,
            "external" => Kind::External,
            "fcase" => Kind::Fcase,
            "free" => Kind::Free,
            "if" => Kind::If,
            "import" => Kind::Import,
            "in" => Kind::In,
            "infix" => Kind::Infix,
            "infixl" => Kind::Infixl,
            "infixr" => Kind::Infixr,
            "instance" => Kind::Instance,
            "let" => Kind::Let,
            "module" => Kind::Module,
            "newtype" => Kind::Newtype,
            "of" => Kind::Of,
            "then" => Kind::Then,
            "type" => Kind::Type,
            "where" => Kind::Where,
            "_" => Kind::Underscore,
            _ => Kind::Name,
        }
    }

    pub(crate) fn of_symbol(symbol: &str) -> Kind {
        match symbol {
            ".." => Kind::DotDot,
            "::" => Kind::DoubleColon,
            "=" => Kind::Equals,
            "\\" => Kind::Backslash,
            "|" => Kind::Bar,
            "<-" => Kind::LeftArrow,
            "->" => Kind::RightArrow,
            "@" => Kind::At,
            "~" => Kind::Tilde,
            "=>" => Kind::DoubleArrow,
            "-" => Kind::Minus,
            _ => Kind::Operator,
        }
    }

    pub fn is_keyword(self) -> bool {
        (Kind::Case as u8..=Kind::Where as u8).contains(&(self as u8))
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParenthesis => Some(Kind::CloseParenthesis),
            Kind::OpenBracket => Some(Kind::CloseBracket),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            _ => None,
        }
    }
}

/// A set of kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u64);

impl Kinds {
    pub(crate) const CLOSERS: Kinds = Kinds::of(&[Kind::CloseParenthesis, Kind::CloseBracket, Kind::CloseBrace]);
    pub(crate) const OPERATORS: Kinds = Kinds::of(&[Kind::Operator, Kind::Minus]);
    /// What is an expression, and a pattern, by itself.
    pub(crate) const LEAVES: Kinds = Kinds::of(&[Kind::Name, Kind::Number, Kind::Quoted, Kind::Underscore]);
    /// The keywords that start an item at the top level only.
    pub(crate) const TOP_LEVEL: Kinds =
        Kinds::of(&[Kind::Data, Kind::Newtype, Kind::Type, Kind::Class, Kind::Instance, Kind::Import]);
    /// What continues an item of a block even in the block's own column, since no item can start with it.
    pub(crate) const CONTINUING: Kinds =
        Kinds::of(&[Kind::Where, Kind::Then, Kind::Else, Kind::Of, Kind::In, Kind::Comma]).with(Kinds::CLOSERS);

    pub(crate) const fn of(kinds: &[Kind]) -> Kinds {
        match kinds {
            [] => Kinds(0),
            [first, rest @ ..] => Kinds(1 << *first as u8 | Kinds::of(rest).0),
        }
    }

    pub(crate) const fn with(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub(crate) const fn has(self, kind: Kind) -> bool {
        self.0 & 1 << kind as u8 != 0
    }
}

impl From<Kind> for Kinds {
    fn from(kind: Kind) -> Kinds {
        Kinds(1 << kind as u8)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// From 1, with a tab stop every 8 columns.
    pub column: u32,
    pub starts_line: bool,
    /// Of a name or an operator, without its module.
    pub text: Symbol,
    pub module: Option<Symbol>,
    /// Of a literal, the index of its value. Of an opening bracket, the index of the token that closes it, or else 0.
    pub link: u32,
}

impl Token {
    pub fn name(&self) -> QualifiedName {
        QualifiedName { module: self.module, text: self.text, span: self.span }
    }

    /// Whether it ends the present item of a block whose items start in column `indentation`.
    pub(crate) fn is_offside(&self, indentation: u32) -> bool {
        self.starts_line && self.column + u32::from(Kinds::CONTINUING.has(self.kind)) <= indentation
    }

    /// Whether it is this name or operator, without a module.
    pub fn is_word(&self, word: &str) -> bool {
        self.module.is_none() && self.text == word
    }
}
