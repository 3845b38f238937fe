//! Expressions, patterns and local bindings.

use super::{Dictionaries, Dictionary, Number, Rule, Signature, Typed};
use crate::Name;
use curry_core::Literal;
use curry_source::Span;

/// A local variable, local function or dictionary parameter, numbered throughout the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Local(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    pub core: curry_core::Constructor,
    pub is_newtype: bool,
}

/// A top-level function, a field selector or a method, with the dictionaries that it takes first.
#[derive(Clone, Copy, Debug)]
pub struct Global {
    pub name: Name,
    /// As [`crate::Value::arity`].
    pub arity: u32,
    /// Then its first dictionary is that of its class, and the others are for the method's own context.
    pub is_method: bool,
    pub dictionaries: Dictionaries,
}

impl Global {
    /// It is false only while a module with errors is checked.
    pub(crate) fn is_resolved(&self) -> bool {
        !self.name.module.is_empty()
    }
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
    /// For a name, its type at this use, without the context.
    pub typed: Typed,
}

impl Expression {
    pub(crate) fn new(kind: ExpressionKind, span: Span) -> Expression {
        Expression { kind, span, typed: Typed::default() }
    }
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    /// Only a local function has dictionaries.
    Local(Local, Dictionaries),
    Global(Global),
    Constructor(Constructor),
    /// `_`, or a field that was left out: a new free variable.
    Free,
    /// A character or a string.
    Literal(Literal),
    Number(Number),
    /// `-e`, with the dictionary of `Num`.
    Negate(Box<Expression>, Dictionary),
    /// A head with one or more arguments. `(x +)` is `(+)` with one.
    Apply(Box<Expression>, Vec<Expression>),
    /// `(operator operand)`
    RightSection {
        operator: Box<Expression>,
        operand: Box<Expression>,
    },
    /// Two or more components.
    Tuple(Vec<Expression>),
    /// One or more elements.
    List(Vec<Expression>),
    /// A statement that is an expression is a condition.
    Comprehension(Box<Expression>, Vec<Statement>),
    Update(Box<Update>),
    /// Means what its expression means.
    Typed(Box<Expression>, Box<Signature>),
    Lambda(Vec<Pattern>, Box<Expression>),
    Let(Vec<Group>, Box<Expression>),
    If {
        condition: Box<Expression>,
        then: Box<Expression>,
        otherwise: Box<Expression>,
    },
    /// `case`, or `fcase` if it is flexible. Each alternative has one pattern.
    Case {
        flexible: bool,
        scrutinee: Box<Expression>,
        alternatives: Vec<Rule>,
    },
    Do(Vec<Statement>, Box<Expression>),
}

/// `record { label = value, … }`
#[derive(Clone, Debug)]
pub struct Update {
    pub record: Expression,
    pub values: Vec<Expression>,
    /// The constructors that have all the labels, at least one, and for each of their fields its place among `values`
    /// if it is replaced.
    pub constructors: Vec<(Constructor, Vec<Option<usize>>)>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// `monad` is the dictionary of `Monad`; in a comprehension it has no meaning, and `fail` is none.
#[derive(Clone, Debug)]
pub enum StatementKind {
    /// `fail` is the dictionary of `MonadFail`, there exactly if the pattern can fail.
    Bind {
        pattern: Pattern,
        source: Expression,
        monad: Dictionary,
        fail: Option<Dictionary>,
    },
    Expression {
        expression: Expression,
        monad: Dictionary,
    },
    Let(Vec<Group>),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
    pub typed: Typed,
}

impl Pattern {
    pub(crate) fn new(kind: PatternKind, span: Span) -> Pattern {
        Pattern { kind, span, typed: Typed::default() }
    }
}

/// Calls and repeated variables occur only in the rules of functions.
#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Variable(Local),
    /// A variable that stands further left in the same rule too, with the dictionary of `Data` for its type.
    Repeated(Local, Dictionary),
    /// A character or a string.
    Literal(Literal),
    /// Its value is known, unless it is inside a `Call`.
    Number(Number),
    /// With all its fields. Tuples and records are written so too.
    Constructor(Constructor, Vec<Pattern>),
    /// One or more elements.
    List(Vec<Pattern>),
    As(Local, Box<Pattern>),
    /// Never inside a `Call`.
    Lazy(Box<Pattern>),
    /// A functional pattern, with the dictionary of `Data` for its result. It may have no arguments.
    Call(Box<Global>, Vec<Pattern>, Dictionary),
}

/// Bindings that depend on each other, and otherwise only on the groups before them.
#[derive(Clone, Debug)]
pub struct Group {
    /// If not, there is one binding, which does not mention itself.
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub kind: BindingKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum BindingKind {
    /// It has one or more arguments. The functions of one group may have the same locals as dictionary parameters.
    Function(Local, super::Function),
    /// A local without arguments, which is shared.
    Variable(Local, RightSide),
    /// The pattern is no variable.
    Pattern(Pattern, RightSide),
    Free(Local),
}

#[derive(Clone, Debug)]
pub struct RightSide {
    /// The bindings after `where`.
    pub locals: Vec<Group>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Plain(Expression),
    /// One or more conditions, each with its result.
    Guarded(Vec<(Expression, Expression)>),
}
