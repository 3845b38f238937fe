//! Types and contexts.

use super::QualifiedName;
use curry_source::Span;

/// A type. Parentheses leave no trace.
#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// A type if one of this name is in scope, or else a type variable. Also `()`, `[]`, `(,)`, … and `(->)`.
    Name(QualifiedName),
    /// `_`, a type variable that occurs nowhere else.
    Anonymous,
    /// A head with one or more arguments. The head is never an application.
    Apply(Box<Type>, Vec<Type>),
    Function(Box<Type>, Box<Type>),
    List(Box<Type>),
    /// Two or more components.
    Tuple(Vec<Type>),
}

/// `Eq a` or `Convert a [b]`: a member of a context, or the head of an instance.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub class: QualifiedName,
    pub arguments: Vec<Type>,
    pub span: Span,
}

/// `context => type`, where the context may be empty.
#[derive(Clone, Debug, PartialEq)]
pub struct QualifiedType {
    pub context: Vec<Constraint>,
    pub body: Type,
    pub span: Span,
}
