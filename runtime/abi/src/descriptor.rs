//! The descriptors that every image starts with, since the runtime builds such nodes itself.

pub const FALSE: u32 = 0;
pub const TRUE: u32 = 1;
pub const NIL: u32 = 2;
pub const CONS: u32 = 3;
pub const REAL_WORLD: u32 = 4;
pub const UNSAFE_WORLD: u32 = 5;
pub const DONE: u32 = 6;
pub const FOUND: u32 = 7;
pub const FAILURE: u32 = 8;
pub const FORK: u32 = 9;
pub const UNIT: u32 = 10;

/// Larger tuples are ordinary constructors.
pub const LARGEST_TUPLE: u32 = 15;

/// For an arity from 2 to [`LARGEST_TUPLE`].
pub const fn tuple(arity: u32) -> u32 {
    UNIT + arity - 1
}

/// Suspended calls whose code is the runtime's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suspension {
    Fail,
    /// With the code and the message of an error.
    Raise,
    /// With the saved frames of an evaluation that was put aside.
    Resume,
    /// With a parked nested search.
    Search,
    /// With a stream of lazy input, and the index of its next chunk.
    Input,
    /// With the value that a variable of a functional pattern was bound to.
    Bound,
    /// With two values to unify, and the next such node or `()`.
    Unify,
    /// As [`Self::Unify`], for a pattern and a value.
    LazyUnify,
}

impl Suspension {
    pub const ALL: [Suspension; 8] =
        [Self::Fail, Self::Raise, Self::Resume, Self::Search, Self::Input, Self::Bound, Self::Unify, Self::LazyUnify];

    pub const fn descriptor(self) -> u32 {
        tuple(LARGEST_TUPLE) + 1 + self as u32
    }

    pub const fn fields(self) -> u32 {
        match self {
            Self::Fail => 0,
            Self::Resume | Self::Search | Self::Bound => 1,
            Self::Raise | Self::Input => 2,
            Self::Unify | Self::LazyUnify => 3,
        }
    }
}

/// An array is a constructor whose number of fields is a power of two. These have 1, 2, 4 and so on.
pub const ARRAYS: std::ops::Range<u32> = {
    let first = tuple(LARGEST_TUPLE) + 1 + Suspension::ALL.len() as u32;
    first..first + u32::BITS
};

/// The smallest array with room for so many elements.
pub fn array(length: usize) -> Option<u32> {
    Some(ARRAYS.start + length.next_power_of_two().ilog2()).filter(|descriptor| ARRAYS.contains(descriptor))
}

/// A header has room for this many descriptors, and still fits a signed immediate of 32 bits.
pub const LIMIT: u32 = 1 << 23;
