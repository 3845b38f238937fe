//! The syntax tree: a module as it was written, before any name is looked up.
//!
//! Scope, not spelling, decides what a name is, so the tree does not tell constructors from variables, types from
//! type variables, or rules from pattern bindings. Operator chains are flat, since fixities need scopes too. Long
//! things (lists, chains, arguments, statements) are vectors, so only brackets and keywords make the tree deep.

mod declaration;
mod expression;
mod module;
mod name;
mod pattern;
mod places;
mod types;

pub use declaration::*;
pub use expression::*;
pub use module::*;
pub use name::*;
pub use pattern::*;
pub use types::*;
