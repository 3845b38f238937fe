//! The checked tree: a well-typed module in which every name is resolved and every dictionary is explicit.
//!
//! Operators are applications, ranges are calls of `Prelude.enumFrom` and its kin, records are built and matched by
//! position, and the rules of a function stand together. Long things are vectors, but a chain of operators is as
//! deep as it is long. Each expression, pattern and function has a handle into the module's [`TypeTable`].

mod declaration;
mod evidence;
mod expression;

pub use crate::infer::{TypeTable, Typed};
pub use declaration::*;
pub use evidence::*;
pub use expression::*;
