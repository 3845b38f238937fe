//! The frames that are not compiled code's, and frames in the heap.

/// An update frame has the level of the evaluation that needs a node, and the node.
pub const UPDATE_LEVEL: usize = 0;
pub const UPDATE_NODE: usize = 1;
pub const UPDATE_WORDS: usize = 2;

/// A runtime frame has a number for its kind, and three values.
pub const RUNTIME_WORDS: usize = 4;

/// The fields of a [`crate::word::kind::FRAME`].
pub mod saved {
    pub const NEXT: usize = 0;
    /// Where it goes on.
    pub const ADDRESS: usize = 1;
    /// From here on, the frame as it was on the stack.
    pub const BODY: usize = 2;
}
