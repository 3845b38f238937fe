//! Names and literals.

use curry_source::{Span, Symbol};
use num_bigint::BigInt;
use std::fmt;

/// An unqualified identifier or operator, or a whole module name with its dots. The text leaves out any
/// parentheses or backquotes around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: Symbol,
    pub span: Span,
}

/// A name that may have a module before it.
///
/// The built-in constructors and types that are written with brackets are the unqualified names `()`, `[]`, `(,)`,
/// `(,,)`, … and `->`. The list constructor is the ordinary operator `:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct QualifiedName {
    pub module: Option<Symbol>,
    pub text: Symbol,
    pub span: Span,
}

impl QualifiedName {
    /// The name itself, if it has no module.
    pub fn unqualified(self) -> Option<Name> {
        self.module.is_none().then_some(Name { text: self.text, span: self.span })
    }
}

impl From<Name> for QualifiedName {
    fn from(name: Name) -> Self {
        QualifiedName { module: None, text: name.text, span: name.span }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl fmt::Display for QualifiedName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.module {
            Some(module) => write!(formatter, "{module}.{}", self.text),
            None => formatter.write_str(&self.text),
        }
    }
}

/// Whether a name is written with symbols, like `++`, and not with letters or brackets.
pub fn is_operator(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_alphanumeric() && !matches!(first, '_' | '(' | '['))
}

/// In an expression a number is never negative; in a pattern its sign is part of it.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(BigInt),
    Float(f64),
    Char(char),
    String(String),
    /// A character that no `char` can hold. Some of them stand for bytes that are no UTF-8.
    Surrogate(u32),
    /// A string with such a character in it.
    CodePoints(Vec<u32>),
}
