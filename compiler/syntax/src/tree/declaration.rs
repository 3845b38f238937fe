//! Declarations, at the top level and inside others.

use super::{Constraint, Name, Pattern, QualifiedName, QualifiedType, RightSide, Type};
use curry_source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

/// The parser lets each kind stand only where it may:
///
/// - at the top level, all but `Free`;
/// - after `let` and `where`: `Equation`, `Signature`, `Fixity`, `Free` and `External`;
/// - in a class or an instance: `Equation`, `Signature`, `Fixity` and `External`.
#[derive(Clone, Debug, PartialEq)]
pub enum DeclarationKind {
    Equation(Box<Equation>),
    /// `f, g :: type`
    Signature(Vec<Name>, Box<QualifiedType>),
    /// `infixl 6 +, -`; a precedence that is left out is 9.
    Fixity {
        associativity: Associativity,
        precedence: u8,
        operators: Vec<Name>,
    },
    /// `x, y free`
    Free(Vec<Name>),
    /// `f, g external`
    External(Vec<Name>),
    Data(Box<Data>),
    /// `type name parameters = body`
    Synonym {
        name: Name,
        parameters: Vec<Name>,
        body: Box<Type>,
    },
    Class(Box<Class>),
    Instance(Box<Instance>),
    /// `default (Int, Float)`
    Default(Vec<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// One rule of a function, or a pattern binding. Only the scope tells which: `Just x = …` and `x : xs = …` are
/// rules unless `Just` and `:` are constructors.
///
/// | written | `left` | `more_arguments` |
/// | --- | --- | --- |
/// | `x = …` | `Name(x)` | |
/// | `f x y = …`, `(+) x y = …` | `Apply(f, [x, y])` | |
/// | `x : xs ++ ys = …` | `Chain(x, [(:, xs), (++, ys)])` | |
/// | `(f . g) x y = …` | `Chain(f, [(., g)])` | `[x, y]` |
/// | `(x, y) = …` | `Tuple([x, y])` | |
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    pub left: Pattern,
    /// The arguments that follow a left side in parentheses. If there are any, `left` is an `Apply` or a `Chain`.
    pub more_arguments: Vec<Pattern>,
    pub right: RightSide,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub kind: DataKind,
    pub name: Name,
    /// A parameter may be `_`, here and in a synonym.
    pub parameters: Vec<Name>,
    pub constructors: Vec<Constructor>,
    pub deriving: Vec<QualifiedName>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataKind {
    Data,
    /// It has exactly one constructor, with exactly one argument.
    Newtype,
    /// `external data T a`, without constructors.
    External,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constructor {
    pub name: Name,
    pub notation: Notation,
    /// `{ x, y :: Int }` gives two.
    pub arguments: Vec<ConstructorArgument>,
    pub span: Span,
}

/// How a constructor was declared, which is how derived instances show and read it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Notation {
    Prefix,
    /// Between its two arguments.
    Infix,
    /// With braces; every argument has a label.
    Record,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ConstructorArgument {
    pub label: Option<Name>,
    pub declared: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    pub context: Vec<Constraint>,
    pub name: Name,
    /// Any number, none included; the parser does not look at the module's extensions.
    pub parameters: Vec<Name>,
    pub dependencies: Vec<FunctionalDependency>,
    pub members: Vec<Declaration>,
}

/// `a b -> c`
#[derive(Clone, Debug, PartialEq)]
pub struct FunctionalDependency {
    pub from: Vec<Name>,
    pub to: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub context: Vec<Constraint>,
    pub head: Constraint,
    pub members: Vec<Declaration>,
}
