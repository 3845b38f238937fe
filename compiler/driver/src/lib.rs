//! Joins the stages of the compiler: finds modules, checks and lowers them, and links a goal into a program.
//!
//! It does no IO. Files come through [`Sources`], and all that there is to say goes back as diagnostics.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod find;
mod goal;
pub mod library;
pub mod live;
mod load;
mod prompt;
mod sources;
mod workspace;

pub use curry_check::Outcome;
pub use curry_optimise::{Pass, Plan, Runs};
pub use find::packages::{Package, source_folders};
pub use find::{EXTENSIONS, is_literate, is_source, packages};
pub use goal::{Entry, Family, Member, Property, Test, Variant};
pub use library::Library;
pub use load::Root;
pub use prompt::{Answer, Binding, Description, Reply};
pub use sources::{MemorySources, Sources};
pub use workspace::{Scope, Workspace};
