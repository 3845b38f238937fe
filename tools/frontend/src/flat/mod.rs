//! FlatCurry: one rule for each function, with explicit cases and dictionaries, and no local functions.
//!
//! A function goes through three steps. `expression`, `matching` and `derive` write it as a [`Term`], which has no types
//! and in which local functions still use the variables around them. `lift` makes those top-level ones and gives every
//! call its exact form. `infer` then finds the type of each node. Since dictionaries are plain arguments by then, that
//! needs no classes, and no step before it has to keep types right.
//!
//! A dictionary is a function from `()` to a record of the superclasses and methods. Its names are the reference's:
//! `_inst#CLASS#TYPE#`, `_impl#METHOD#CLASS#TYPE#`, `_def#METHOD#CLASS` and `_super#CLASS#SUPERCLASS#TYPE#`.

mod catalogue;
mod declarations;
mod derive;
mod expression;
mod infer;
mod lift;
mod matching;
mod rules;
mod term;
mod types;
mod write;

pub use catalogue::Catalogue;
pub use declarations::translate;
pub use derive::arity as derived_arity;

use curry_check::{Kind, Name};
use curry_core::Literal;
use curry_source::Symbol;
use types::Type;

pub struct Module {
    name: Symbol,
    imports: Vec<Symbol>,
    types: Vec<DataType>,
    functions: Vec<Function>,
}

struct DataType {
    name: Name,
    is_public: bool,
    is_newtype: bool,
    parameters: Vec<Kind>,
    /// Each with whether it is public, and the types of its fields.
    constructors: Vec<(Name, bool, Vec<Type>)>,
}

struct Function {
    name: Name,
    is_public: bool,
    arity: usize,
    scheme: Type,
    /// None if it is external. The parameters are the variables from 1 on.
    body: Option<Expression>,
    /// The type of each variable, from 1 on.
    variables: Vec<Type>,
}

struct Expression {
    kind: ExpressionKind,
    typed: Type,
}

enum ExpressionKind {
    Variable(usize),
    Literal(Literal),
    /// With so many arguments missing.
    Call {
        callee: Callee,
        missing: usize,
        arguments: Vec<Expression>,
    },
    Let(Vec<(usize, Expression)>, Box<Expression>),
    Free(Vec<usize>, Box<Expression>),
    Or(Box<Expression>, Box<Expression>),
    Case {
        is_flexible: bool,
        scrutinee: Box<Expression>,
        branches: Vec<(Head, Vec<usize>, Expression)>,
    },
    /// With the type as it is written.
    Typed(Box<Expression>, Type),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Callee {
    Function(Name),
    Constructor(Name),
}

/// What a branch is for.
#[derive(Clone, PartialEq)]
enum Head {
    Constructor(Name),
    Literal(Literal),
}

impl Expression {
    /// Visits this expression, and then all inside it.
    fn walk(&mut self, visit: &mut impl FnMut(&mut Expression)) {
        visit(self);
        curry_source::deeper(|| match &mut self.kind {
            ExpressionKind::Variable(_) | ExpressionKind::Literal(_) => {}
            ExpressionKind::Call { arguments, .. } => arguments.iter_mut().for_each(|argument| argument.walk(visit)),
            ExpressionKind::Let(bindings, body) => {
                bindings.iter_mut().map(|(_, value)| value).chain([&mut **body]).for_each(|inner| inner.walk(visit))
            }
            ExpressionKind::Free(_, body) | ExpressionKind::Typed(body, _) => body.walk(visit),
            ExpressionKind::Or(left, right) => [left, right].into_iter().for_each(|side| side.walk(visit)),
            ExpressionKind::Case { scrutinee, branches, .. } => {
                scrutinee.walk(visit);
                branches.iter_mut().for_each(|(.., body)| body.walk(visit));
            }
        })
    }
}

fn named(module: Symbol, text: &str) -> Name {
    Name { module, text: Symbol::from(text) }
}
