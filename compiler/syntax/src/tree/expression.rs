//! Expressions, statements and right-hand sides.

use super::{Declaration, Literal, Pattern, QualifiedName, QualifiedType};
use curry_source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExpressionKind {
    /// A variable, a function or a constructor; also `(+)`, `()`, `[]` and `(,)`.
    Name(QualifiedName),
    /// `_`, a new free variable.
    Anonymous,
    Literal(Literal),
    /// A head with one or more arguments.
    Apply(Box<Expression>, Vec<Expression>),
    /// It has at least one operator or one minus sign.
    Chain(Box<Chain>),
    /// `(operand op)`. If the operand is a chain, it had no parentheses of its own, and `op` must bind less tightly.
    LeftSection(Box<Expression>, QualifiedName),
    /// `(op operand)`, likewise. `(- x)` is a negation, not a section.
    RightSection(QualifiedName, Box<Expression>),
    Parenthesised(Box<Expression>),
    /// Two or more components.
    Tuple(Vec<Expression>),
    /// One or more elements; `[]` is a name.
    List(Vec<Expression>),
    /// `[from, then .. to]`
    Range {
        from: Box<Expression>,
        then: Option<Box<Expression>>,
        to: Option<Box<Expression>>,
    },
    /// `[result | qualifiers]`, where a qualifier that is an expression is a condition.
    Comprehension(Box<Expression>, Vec<Statement>),
    /// `head { field = value, … }`: a construction if the head is a name that is a constructor, or else an update.
    Record(Box<Expression>, Vec<Field<Expression>>),
    /// `expression :: type`
    Typed(Box<Expression>, Box<QualifiedType>),
    /// One or more parameters.
    Lambda(Vec<Pattern>, Box<Expression>),
    Let(Vec<Declaration>, Box<Expression>),
    If {
        condition: Box<Expression>,
        then: Box<Expression>,
        otherwise: Box<Expression>,
    },
    /// `case`, or `fcase` if it is flexible. There is at least one alternative.
    Case {
        flexible: bool,
        scrutinee: Box<Expression>,
        alternatives: Vec<Alternative>,
    },
    /// The statements of a `do` block, and the expression that ends it.
    Do(Vec<Statement>, Box<Expression>),
}

/// `first op1 e1 op2 e2 …`, as written.
#[derive(Clone, Debug, PartialEq)]
pub struct Chain {
    pub first: Operand,
    pub rest: Vec<(QualifiedName, Operand)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Operand {
    /// A minus sign before the operand. How far it reaches depends on the fixities: it is `infixl 6`.
    pub minus: Option<Span>,
    pub expression: Expression,
}

/// `name = value` between braces.
#[derive(Clone, Debug, PartialEq)]
pub struct Field<T> {
    pub name: QualifiedName,
    pub value: T,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// `pattern <- expression`
    Bind(Pattern, Expression),
    Let(Vec<Declaration>),
    Expression(Expression),
}

/// `pattern -> …` in a `case`.
#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    pub pattern: Pattern,
    pub right: RightSide,
    pub span: Span,
}

/// What follows the patterns of a rule or an alternative.
#[derive(Clone, Debug, PartialEq)]
pub struct RightSide {
    pub body: Body,
    /// The declarations after `where`.
    pub locals: Vec<Declaration>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    Plain(Expression),
    /// One or more guards.
    Guarded(Vec<Guarded>),
}

/// `| condition = result`
#[derive(Clone, Debug, PartialEq)]
pub struct Guarded {
    pub condition: Expression,
    pub result: Expression,
}
