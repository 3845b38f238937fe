//! Patterns, functional ones included.

use super::{Field, Literal, Name, QualifiedName};
use curry_source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    /// A constructor if one is in scope (`()` and `[]` among them), else a call if it is qualified, else a variable.
    Name(QualifiedName),
    Wildcard,
    /// `-1` is one literal.
    Literal(Literal),
    /// A constructor or, in a functional pattern, a function, with one or more arguments.
    Apply(QualifiedName, Vec<Pattern>),
    /// `first op1 p1 op2 p2 …`, with at least one operator, each a constructor or a function.
    Chain(Box<Pattern>, Vec<(QualifiedName, Pattern)>),
    Parenthesised(Box<Pattern>),
    /// Two or more components.
    Tuple(Vec<Pattern>),
    /// One or more elements; `[]` is a name.
    List(Vec<Pattern>),
    /// `name@pattern`
    As(Name, Box<Pattern>),
    /// `~pattern`
    Lazy(Box<Pattern>),
    /// `C { field = pattern, … }`
    Record(QualifiedName, Vec<Field<Pattern>>),
}
