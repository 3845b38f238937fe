//! Words and the first words of nodes.
//!
//! | low bits | a word is |
//! | --- | --- |
//! | `xx1` | an `Int` of 63 bits |
//! | `010` | a character, or a constructor without fields |
//! | `100` | a pointer to a constructor with fields |
//! | `110` | a pointer to another value |
//! | `000` | a pointer to a lazy node: a suspended call, a variable, or what became of one |
//!
//! A node starts with a header: its [`kind`] in the low byte, whose low three bits are 0, the number of its descriptor
//! in the next three bytes, and in the high half the stamp of a lazy node or the size of a node without a descriptor.
//! A lazy node is updated by overwriting its header with its value, which the low bits tell from any header.

pub const TAG_MASK: u64 = 7;
pub const LAZY: u64 = 0;
pub const IMMEDIATE: u64 = 2;
pub const DATA: u64 = 4;
pub const OBJECT: u64 = 6;

/// The low byte of a character; that of a constructor without fields is [`IMMEDIATE`].
pub const CHARACTER: u64 = 0x0A;

/// Where a header has its descriptor, and an immediate its descriptor or code point.
pub const PAYLOAD_SHIFT: u32 = 8;

/// Where a header has its stamp or size. Levels are kept shifted by this much.
pub const STAMP_SHIFT: u32 = 32;

pub const SMALLEST_INT: i64 = i64::MIN >> 1;
pub const LARGEST_INT: i64 = i64::MAX >> 1;

/// A function value takes at most this many arguments at once, so that they all travel in registers.
pub const LARGEST_ARITY: usize = 4;

/// The fields of a [`kind::CLONE_RECORD`].
pub mod clone {
    pub const NODE: usize = 0;
    pub const VALUE: usize = 1;
    /// The record before it among the clones of its level.
    pub const NEXT: usize = 2;
    /// The header that the node had.
    pub const HEAD: usize = 3;
    pub const FIELDS: usize = 4;
}

/// The low byte of a header.
pub mod kind {
    /// A suspended call, with the variables that it needs.
    pub const THUNK: u8 = 0x00;
    /// A call under evaluation that no other alternative can reach. It has dropped its variables.
    pub const BLACKHOLE: u8 = 0x08;
    pub const VARIABLE: u8 = 0x10;
    /// A variable, with the threads that wait for it.
    pub const WATCHED: u8 = 0x18;
    /// A call that a thread which was put aside is evaluating, with the threads that wait for it.
    pub const PENDING: u8 = 0x20;
    /// Stands for the lazy node whose address is above the kind.
    pub const LINK: u8 = 0x28;
    /// Has a value in the running alternative only; the address of its [`CLONE_RECORD`] is above the kind.
    pub const CLONE: u8 = 0x30;
    /// Has been copied to the address above the kind.
    pub const FORWARD: u8 = 0x38;
    pub const CONSTRUCTOR: u8 = 0x40;
    pub const FLOAT: u8 = 0x48;
    /// A word with the sign, then the magnitude from its lowest word on.
    pub const BIG: u8 = 0x50;
    pub const REFERENCE: u8 = 0x58;
    /// A function, and fewer arguments than it takes.
    pub const PARTIAL: u8 = 0x60;
    /// Any number of words, for the runtime's own use.
    pub const RECORD: u8 = 0x68;
    /// A saved frame: the next frame, the address to go on at, and the frame as it was on the stack.
    pub const FRAME: u8 = 0x70;
    /// An entry of the trail, with a level for its stamp.
    pub const CLONE_RECORD: u8 = 0x78;
    /// A function of one argument, with its captured variables.
    pub const FUNCTION: u8 = 0x80;

    pub const fn function(arity: usize) -> u8 {
        FUNCTION + 8 * (arity as u8 - 1)
    }

    pub const fn is_function(kind: u8) -> bool {
        FUNCTION <= kind && kind <= function(super::LARGEST_ARITY)
    }

    pub const fn arity(kind: u8) -> usize {
        (kind - FUNCTION) as usize / 8 + 1
    }
}

pub const fn header(kind: u8, descriptor: u32) -> u64 {
    (descriptor as u64) << PAYLOAD_SHIFT | kind as u64
}

/// The header of a node that has no descriptor, and `fields` words after the header.
pub const fn sized_header(kind: u8, fields: usize) -> u64 {
    (fields as u64) << STAMP_SHIFT | kind as u64
}

pub const fn fits(number: i64) -> bool {
    SMALLEST_INT <= number && number <= LARGEST_INT
}

/// The number must [`fit`](fits).
pub const fn int(number: i64) -> u64 {
    (number << 1) as u64 | 1
}

pub const fn character(code: u32) -> u64 {
    (code as u64) << PAYLOAD_SHIFT | CHARACTER
}

pub const fn nullary(descriptor: u32) -> u64 {
    (descriptor as u64) << PAYLOAD_SHIFT | IMMEDIATE
}
