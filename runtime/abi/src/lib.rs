//! What Curry machine code and its runtime agree on: the layout of words and nodes, the calling convention, and the
//! image of a compiled program. `docs/contributing/native-machine.md` explains how they are used.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

pub mod context;
pub mod descriptor;
pub mod frame;
mod image;
pub mod word;

pub use image::{Constructor, Descriptor, Image, Notation, StackMap};
