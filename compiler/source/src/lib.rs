//! What every stage of the compiler shares: names, places in source files, and diagnostics as data.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod diagnostic;
mod excerpt;
mod file;
mod raised;
mod render;
mod replacement;
mod symbol;

pub use diagnostic::{Diagnostic, Fix, Label, Severity};
pub use file::{FileId, Files, Position, SourceFile, Span};
pub use raised::Raised;
pub use render::{render, render_titled};
pub use replacement::{Placed, Replacement, Stretches};
pub use symbol::Symbol;

/// Runs one level of a recursion over a tree, on a new stack segment if this one is nearly full.
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 * 1024, 8 * 1024 * 1024, level)
}
