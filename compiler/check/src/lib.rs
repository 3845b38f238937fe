//! Name resolution and type checking of Curry: from a syntax tree to an [`Interface`] and a checked [`tree`].

mod interface;
mod print;
pub mod tree;
mod types;

pub use interface::*;
pub use types::*;

use curry_source::{Diagnostic, Symbol};

/// A result, and the errors and warnings in the order of the text.
#[derive(Clone, Debug)]
pub struct Outcome<T> {
    /// None exactly if one of the diagnostics is an error.
    pub result: Option<T>,
    /// Warnings that the module's own options turn off are left out.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The name of the module, whatever its header says. No module that it imports, even indirectly, has the same.
    pub name: Symbol,
    /// Whether it sees the Prelude's private names too.
    pub library: bool,
    /// A checked module whose whole scope it starts with: its imports, and its own names, private ones too. New
    /// top-level names hide those. This is how goals and the prompt see a module.
    pub extends: Option<Symbol>,
}

#[derive(Clone, Debug)]
pub struct Checked {
    pub interface: Interface,
    pub module: tree::Module,
}

/// Checks a module.
pub fn check(_module: &curry_syntax::Module, _options: Options, _interfaces: &dyn Interfaces) -> Outcome<Checked> {
    unfinished()
}

/// A goal, as a module of ordinary functions without dictionary parameters.
#[derive(Clone, Debug)]
pub struct Goal {
    pub module: tree::Module,
    /// The name in Core of the function from the free variables to the value.
    pub function: Symbol,
    /// The variables that its `where` declares free, in their order.
    pub variables: Vec<(Symbol, Printed)>,
    /// Whether its type is `IO result`.
    pub is_action: bool,
    pub result: Printed,
}

/// A value of a goal that is to be printed.
#[derive(Clone, Debug)]
pub struct Printed {
    /// Its type after defaulting, which has no synonyms.
    pub shape: Type,
    /// The name in Core of a function of one parameter that is `show` at this type, if it has an instance.
    pub show: Option<Symbol>,
}

/// Checks a goal. Numbers default to `Int` or `Float`, a monad to `IO`, and all else to `Bool`.
pub fn check_goal(_goal: &curry_syntax::Goal, _options: Options, _interfaces: &dyn Interfaces) -> Outcome<Goal> {
    unfinished()
}

/// The most general type of a goal, for `:type`.
pub fn type_of(_goal: &curry_syntax::Goal, _options: Options, _interfaces: &dyn Interfaces) -> Outcome<Scheme> {
    unfinished()
}

fn unfinished<T>() -> Outcome<T> {
    Outcome { result: None, diagnostics: vec![Diagnostic::unplaced("the checker is not written yet")] }
}
