//! Expressions. A definitional tree is one too: a branch is a flexible [`Case`], a rule is its right-hand side, an
//! exempt node is [`Expression::Fail`], and overlapping rules are joined by [`Expression::Or`].

use crate::{Primitive, Span, Symbol};
use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

/// A local variable. No two binders in one function have the same number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Variable(pub u32);

/// The name of a [`Join`]. Labels draw their numbers from the same supply as variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Label(pub u32);

/// Arguments, fields and `let`s are lazy and shared: each has one value in an alternative.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Expression {
    Variable(Variable),
    Literal(Literal),
    /// A top-level function with at most as many arguments as it has parameters. With fewer it is a function value.
    Call(Symbol, Vec<Expression>),
    /// A constructor with all its fields. Newtypes are gone, and dictionaries are constructors.
    Construct(Constructor, Vec<Expression>),
    /// A primitive with all its arguments.
    Primitive(Primitive, Vec<Expression>),
    /// Applies a function value to one or more arguments. On an unbound variable it waits.
    Apply(Box<Expression>, Vec<Expression>),
    /// A function of one or more parameters, whose body is evaluated anew at each full application.
    Lambda(Vec<Variable>, Box<Expression>),
    Let(Variable, Box<Expression>, Box<Expression>),
    LetRec(Vec<(Variable, Expression)>, Box<Expression>),
    /// A new unbound variable: `x free` is `let x = Free`.
    Free,
    Case(Box<Case>),
    Or(Box<Expression>, Box<Expression>),
    Fail,
    Join(Box<Join>),
    /// Goes on with the definition of an enclosing [`Join`]; its arguments are lazy.
    Jump(Label, Vec<Expression>),
    /// Where the expression stands in the source: on the right-hand side of each rule, and on guards, failures and
    /// free variables. It has no meaning, and optimised Core has none.
    At(Span, Box<Expression>),
}

/// Evaluates the scrutinee to head normal form and takes the branch that matches; failing that the default; failing
/// that it fails. With no branches it is `seq` if flexible and `ensureNotFree` if rigid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    pub matching: Matching,
    pub scrutinee: Expression,
    /// Names the head normal form, in the branches and the default.
    pub binder: Option<Variable>,
    /// Their patterns are distinct, and in the order in which narrowing tries them.
    pub branches: Vec<Branch>,
    pub default: Option<Expression>,
}

/// What a [`Case`] does with an unbound variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Matching {
    /// Binds it to each branch's pattern in turn, and takes the default only if there are no branches.
    Flexible,
    /// Waits until it is bound.
    Rigid,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    pub pattern: Pattern,
    pub body: Expression,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pattern {
    Constructor(Constructor, Vec<Variable>),
    /// Never a [`Literal::String`].
    Literal(Literal),
}

/// Code that several branches share. A jump to it stands in `body`, in tail position: below nothing but the bodies of
/// `let`s, branches, defaults, sides of `Or`, `At`, and the bodies and definitions of other joins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Join {
    pub label: Label,
    pub parameters: Vec<Variable>,
    /// Does not see its own label.
    pub definition: Expression,
    pub body: Expression,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Literal {
    Int(i64),
    /// An `Int` that does not fit into 64 bits.
    Big(Box<BigInt>),
    Float(f64),
    /// A code point; surrogates are allowed.
    Char(u32),
    /// A list of characters.
    String(Symbol),
}

impl Literal {
    pub fn integer(value: BigInt) -> Literal {
        i64::try_from(&value).map_or_else(|_| Literal::Big(Box::new(value)), Literal::Int)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Constructor {
    /// Qualified by its module, as in `Prelude.Just`.
    pub name: Symbol,
    /// Its place among the constructors of its type, from 0.
    pub tag: u32,
    pub arity: u32,
    /// How many constructors its type has.
    pub siblings: u32,
    /// How many of them have fields.
    pub siblings_with_fields: u32,
}

impl Default for Expression {
    /// What `std::mem::take` leaves behind.
    fn default() -> Self {
        Expression::Fail
    }
}

impl Expression {
    /// `function` applied to any number of arguments.
    pub fn apply(function: Expression, arguments: Vec<Expression>) -> Expression {
        if arguments.is_empty() { function } else { Expression::Apply(Box::new(function), arguments) }
    }

    /// A function of any number of parameters.
    pub fn lambda(parameters: Vec<Variable>, body: Expression) -> Expression {
        if parameters.is_empty() { body } else { Expression::Lambda(parameters, Box::new(body)) }
    }

    pub fn bind(variable: Variable, value: Expression, body: Expression) -> Expression {
        Expression::Let(variable, Box::new(value), Box::new(body))
    }

    /// Evaluates `scrutinee` to head normal form, and then `body`.
    pub fn force(matching: Matching, scrutinee: Expression, binder: Option<Variable>, body: Expression) -> Expression {
        Expression::Case(Box::new(Case { matching, scrutinee, binder, branches: vec![], default: Some(body) }))
    }

    /// The expression below any [`Expression::At`].
    pub fn bare(&self) -> &Expression {
        let mut expression = self;
        while let Expression::At(_, inner) = expression {
            expression = inner;
        }
        expression
    }

    /// Visits the direct subexpressions, from left to right.
    pub fn each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expression)) {
        match self {
            Self::Variable(_) | Self::Literal(_) | Self::Free | Self::Fail => {}
            Self::Call(_, all) | Self::Construct(_, all) | Self::Primitive(_, all) | Self::Jump(_, all) => {
                all.iter().for_each(visit)
            }
            Self::Apply(function, arguments) => std::iter::once(&**function).chain(arguments).for_each(visit),
            Self::Lambda(_, inner) | Self::At(_, inner) => visit(inner),
            Self::Let(_, first, second) | Self::Or(first, second) => [&**first, second].into_iter().for_each(visit),
            Self::LetRec(bindings, body) => bindings.iter().map(|(_, value)| value).chain([&**body]).for_each(visit),
            Self::Case(case) => {
                visit(&case.scrutinee);
                case.branches.iter().map(|branch| &branch.body).chain(&case.default).for_each(visit)
            }
            Self::Join(join) => [&join.definition, &join.body].into_iter().for_each(visit),
        }
    }

    /// As [`Self::each_child`], to change them.
    pub fn each_child_mut<'a>(&'a mut self, mut visit: impl FnMut(&'a mut Expression)) {
        match self {
            Self::Variable(_) | Self::Literal(_) | Self::Free | Self::Fail => {}
            Self::Call(_, all) | Self::Construct(_, all) | Self::Primitive(_, all) | Self::Jump(_, all) => {
                all.iter_mut().for_each(visit)
            }
            Self::Apply(function, arguments) => std::iter::once(&mut **function).chain(arguments).for_each(visit),
            Self::Lambda(_, inner) | Self::At(_, inner) => visit(inner),
            Self::Let(_, first, second) | Self::Or(first, second) => [&mut **first, second].into_iter().for_each(visit),
            Self::LetRec(bindings, body) => {
                bindings.iter_mut().map(|(_, value)| value).chain([&mut **body]).for_each(visit)
            }
            Self::Case(case) => {
                visit(&mut case.scrutinee);
                case.branches.iter_mut().map(|branch| &mut branch.body).chain(&mut case.default).for_each(visit)
            }
            Self::Join(join) => [&mut join.definition, &mut join.body].into_iter().for_each(visit),
        }
    }

    /// Visits this expression and all below it, parents first, without recursion.
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(&'a Expression)) {
        let mut pending = vec![self];
        while let Some(expression) = pending.pop() {
            visit(expression);
            let first = pending.len();
            expression.each_child(|child| pending.push(child));
            pending[first..].reverse();
        }
    }
}
