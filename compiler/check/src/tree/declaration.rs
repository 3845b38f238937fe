//! Modules, functions, data types, classes and instances.

use super::{Constructor, Dictionary, EvidenceTable, Local, Pattern, RightSide, TypeTable, Typed};
use crate::{Fixity, Name, Scheme, Table};
use curry_source::{Span, Symbol};
use curry_syntax::Notation;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub name: Symbol,
    pub types: Vec<DataType>,
    pub classes: Vec<Class>,
    /// Written, derived and automatic ones.
    pub instances: Vec<Instance>,
    /// In the order of their first rules.
    pub functions: Vec<Function>,
    /// Whether a function whose result type is written `DET` has one value for each value of its arguments.
    pub heeds_det: bool,
    pub externals: Vec<External>,
    pub evidence: EvidenceTable,
    pub typing: TypeTable,
    /// The name and place of each [`Local`], by its number. A dictionary parameter has the name of its class.
    pub locals: Vec<(Symbol, Span)>,
    /// The indices of the `STRATEGY` pragmas, by name in Core: of its own functions and constructors, and of the
    /// imported constructors that it mentions. They are within the arity, and do not count dictionaries.
    pub strategies: Table<Symbol, Vec<i32>>,
    /// For each constructor that it mentions, by its name in Core, all constructors of that type.
    pub siblings: Table<Symbol, Arc<[Constructor]>>,
}

/// A top-level or local function, or the body of a method.
#[derive(Clone, Debug)]
pub struct Function {
    /// As it is written, without a module.
    pub name: Symbol,
    pub signature: Option<Box<Signature>>,
    /// Its parameters before those of the rules. See also [`Method::default`] and [`Implementation::Written`].
    pub dictionaries: Vec<Local>,
    /// One or more, all with the same number of patterns.
    pub rules: Vec<Rule>,
    /// The rule of `name'default`, with as many patterns. Only top-level functions have one.
    pub default_rule: Option<Box<Rule>>,
    /// The left side of its first rule.
    pub span: Span,
    /// Its type without the context, with the same variables as the types inside it.
    pub typed: Typed,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub scheme: Scheme,
    pub span: Span,
}

/// A rule, or an alternative of a `case`.
#[derive(Clone, Debug)]
pub struct Rule {
    pub patterns: Vec<Pattern>,
    pub right: RightSide,
    pub span: Span,
}

/// `name external` at the top level.
#[derive(Clone, Copy, Debug)]
pub struct External {
    pub name: Symbol,
    /// The predicates of its signature. Callers pass a dictionary for each.
    pub dictionaries: u32,
    /// The arrows of its signature, as it is written.
    pub arity: u32,
    pub span: Span,
}

/// Each label of a record is a top-level function of one argument, which is not among the module's functions.
#[derive(Clone, Debug)]
pub struct DataType {
    pub name: Name,
    /// None for an external type.
    pub constructors: Vec<ConstructorDeclaration>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct ConstructorDeclaration {
    pub constructor: Constructor,
    pub notation: Notation,
    /// One for each field if it is a record.
    pub labels: Vec<Symbol>,
    pub fixity: Fixity,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    /// The classes of its superclasses, as [`super::Evidence::Superclass`] numbers them.
    pub superclasses: Vec<Name>,
    pub methods: Vec<Method>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub name: Name,
    /// The predicates of its own signature, such as `Integral b` for `truncate`.
    pub own_dictionaries: u32,
    /// Its dictionary parameters are the class's, and then the method's own.
    pub default: Option<Function>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// The name in Core of the function that builds its dictionary: the module, the class, and after a `#` the heads
    /// of its types, as in `Prelude.Num#Int` and `Prelude.Eq#[]`.
    pub function: Symbol,
    pub class: Name,
    /// The constructor at the head of each of its types, unless that is a variable.
    pub heads: Vec<Option<Name>>,
    /// That function's parameters, one for each predicate of the context. They are in scope in all that follows.
    pub dictionaries: Vec<Local>,
    pub superclasses: Vec<Dictionary>,
    /// All methods of the class, in its order.
    pub methods: Vec<InstanceMethod>,
    /// If it is derived, or an automatic instance of `Data`. Then no method is `Written`.
    pub derivation: Option<Derivation>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct InstanceMethod {
    pub name: Name,
    pub own_dictionaries: u32,
    pub implementation: Implementation,
}

#[derive(Clone, Debug)]
pub enum Implementation {
    /// Its dictionary parameters are the method's own, without the instance's.
    Written(Function),
    /// The class's default.
    Default,
    /// Left out, and there is no default: an error when it is called.
    Missing,
}

/// What the methods of `Eq`, `Ord`, `Show`, `Read`, `Enum`, `Bounded` or `Data` are generated from.
///
/// The Prelude has the instances of `Data` for lists, `()` and tuples, and, without constructors, for `Int`, `Float`
/// and `Char`. A module that needs one for a very large tuple has its own.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub data_type: Name,
    /// Each constructor, with a dictionary of the instance's class for each of its fields.
    pub constructors: Vec<(ConstructorDeclaration, Vec<Dictionary>)>,
}
