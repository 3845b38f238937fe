//! A compiled program, which runs at any address.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Image {
    /// It reaches `data` relative to itself, at [`Self::data_offset`].
    #[serde(with = "serde_bytes")]
    pub code: Vec<u8>,
    /// Nodes that are never collected. A pointer among them counts bytes from the first.
    pub data: Vec<u64>,
    pub descriptors: Vec<Descriptor>,
    /// The calls at which the collector may run and frames may be saved.
    pub stack_maps: Vec<StackMap>,
    /// Sets of the words of a frame that hold Curry values, counted from its lowest address.
    pub frames: Vec<Vec<u32>>,
    /// The descriptors of the shared constants. The first is the entry.
    pub constants: Vec<u32>,
    /// Of host operations, and of operations that may wait.
    pub names: Vec<String>,
    /// Whether there is a choice, a variable, a thread or a nested search anywhere. Without them no level is kept.
    pub logical: bool,
    /// Whether it uses `unsafePerformIO`, by which a program can see the order of its steps.
    pub has_unsafe_effects: bool,
    /// Whether the code keeps the [`crate::context::Counter`]s.
    pub counts: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Descriptor {
    /// The words after the header.
    pub fields: u32,
    /// Of a suspended call or a function: the offset of its code.
    pub code: Option<u32>,
    /// Of a suspended call that only takes this field out of its variable, whose type has one constructor.
    pub selects: Option<u32>,
    pub constructor: Option<Constructor>,
}

/// The constructors of a type have consecutive descriptors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constructor {
    pub name: String,
    pub tag: u32,
    pub siblings: u32,
    pub notation: Notation,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Notation {
    Prefix,
    Infix(u8),
    Record(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StackMap {
    /// The offset of the address that the call returns to.
    pub offset: u32,
    /// An index into [`Image::frames`].
    pub frame: u32,
}

impl Image {
    /// Where the data lies after this much code: on a page of its own, whatever the size of pages.
    pub fn data_offset(code_length: usize) -> usize {
        code_length.next_multiple_of(1 << 16)
    }
}
