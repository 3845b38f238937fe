//! The graph machine: "Lazy Context Cloning for Non-Deterministic Graph Rewriting" (Antoy, Brown, Chiang), made
//! executable. Definitions and sections that comments cite are that paper's.
//!
//! It shares nothing with the native machine but Core and the host, so each can be held to the other.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]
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
mod graph;
mod lending;
mod logic;
mod machine;

mod observe;
mod persistent;
mod picture;
mod primitive;
mod rewrite;
mod run;
mod schedule;
mod term;
pub mod trace;

pub use explain::{Explainer, Reason};

use curry_core::Program;
use curry_host::{Goal, Host, Report, Settings};

/// Runs a program. The caller finishes the host afterwards.
pub fn run(program: &Program, goal: Goal, settings: &Settings, host: &Host) -> Report {
    run::run(&compile::compile(program), goal, settings, host, None)
}

/// As [`run`], with one worker, but ends as interrupted after so many steps.
pub fn run_at_most(steps: u64, program: &Program, goal: Goal, settings: &Settings, host: &Host) -> Report {
    run::run(&compile::compile(program), goal, settings, host, Some(&mut observe::StepLimit(steps)))
}
