//! Core: the small, untyped, lazy language that Curry is translated to, and that both engines run.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod effects;
mod expression;
pub mod known;
mod parse;
mod primitive;
mod print;
mod program;
mod scope;
mod verify;

pub use curry_source::{Span, Symbol};
pub use effects::{Effects, Gives, Uses};
pub use expression::{Branch, Case, Constructor, Expression, Join, Label, Literal, Matching, Pattern, Variable};
pub use known::Known;
pub use parse::{ParseError, parse};
pub use primitive::{Capsule, Comparison, FloatFunction, FloatOperation, IntOperation, Primitive};
pub use print::{Names, split_name};
pub use program::{DataType, Definitions, Function, Level, Module, Notation, Origin, Program, Role};
pub use verify::{Callee, Violation};
