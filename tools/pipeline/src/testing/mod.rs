//! Tests a property: on the smallest inputs in their order, then on random ones of growing size, and shrinks a random
//! one that refutes it.
//!
//! The property is compiled once. Inputs are made here, and each batch of them is one run of that program, so an input
//! that raises an error or never ends is found and shrunk like any other.

mod enumerate;
mod events;
mod finding;
mod input;
mod notation;
mod sample;
mod shrink;
mod tester;
mod trial;
mod types;

pub use finding::{Finding, Grade};
pub use tester::{Plan, test};
pub use trial::{Bench, Phase};
