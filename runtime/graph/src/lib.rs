//! The graph machine: "Lazy Context Cloning for Non-Deterministic Graph Rewriting" (Antoy, Brown, Chiang), made
//! executable. Definitions and sections that comments cite are that paper's.
//!
//! It shares nothing with the native machine but Core and the host, so each can be held to the other.

// The chunks of a persistent vector are deeply nested types.
#![recursion_limit = "512"]

mod alternative;
mod bubble;
mod capsule;
mod code;
mod collect;
mod compile;
mod effect;
mod explain;
mod frontier;
mod graph;
mod logic;
mod machine;
mod observe;
mod persistent;
mod primitive;
mod rewrite;
mod run;
mod term;

pub use explain::{Explainer, Reason};

use curry_core::Program;
use curry_host::{Goal, Host, Report, Settings};

/// Runs a program. The caller finishes the host afterwards.
pub fn run(program: &Program, goal: Goal, settings: &Settings, host: &Host) -> Report {
    run::run(&compile::compile(program), goal, settings, host, None)
}
