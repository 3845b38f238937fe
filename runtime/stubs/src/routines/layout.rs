//! Every place that the stubs read or write, by name.

use crate::operand::{Address, Constant, Register};
use curry_abi::context::{Context, LEVEL_OFFSET, Service};
use curry_abi::{context, descriptor, word};
use std::mem::offset_of;

const fn at(offset: Constant) -> Address {
    Address { base: Register::MACHINE, index: None, offset }
}

const fn in_context(offset: usize) -> Address {
    at(Constant::number(offset as i64))
}

// What compiled code sees too.
pub const HEAP_LIMIT: Address = in_context(offset_of!(Context, limit));
pub const CODES: Address = in_context(offset_of!(Context, codes));
pub const LEVEL: Address = at(Constant::number(LEVEL_OFFSET as i64));
pub const DEPTH: Address = at(Constant::number(context::DEPTH_OFFSET as i64));

pub const fn service(service: Service) -> Address {
    in_context(offset_of!(Context, services) + 8 * service as usize)
}

macro_rules! fields {
    ($($constant:ident = $name:literal,)*) => { $(pub const $constant: Address = at(Constant::named($name));)* };
}

macro_rules! offsets {
    ($($constant:ident = $name:literal,)*) => { $(pub const $constant: Constant = Constant::named($name);)* };
}

// The runtime's own. Each is explained at the field of that name.
fields! {
    MACHINE = "machine",
    SYSTEM_STACK = "system_stack",
    TARGET = "target",
    ARGUMENTS = "arguments",
    FLOAT_RESULT = "float_result",

    HEAP_POINTER = "heap_pointer",
    YOUNG = "young",
    YOUNG_SIZE = "young_size",
    REMEMBERED_END = "remembered_end",
    SHAPES = "shapes",

    STACK_TOP = "stack_top",
    STACK_BASE = "stack_base",
    STACK_LIMIT = "stack_limit",
    STACK_DEEP = "stack_deep",
    WATERMARKS_START = "watermarks_start",
    WATERMARKS_END = "watermarks_end",
    CONTINUATION = "continuation",
    UPDATE_LANDING = "update_landing",
    RESTORED_FRAMES = "restored_frames",

    SCOPE = "scope",
    TOP_CHOICE = "top_choice",
    HIGHEST = "highest",
    FLOOR = "floor",
    BOUNDARY = "boundary",
    // The threads that are ready, and the borrowers after them.
    READY = "ready",
    DISTANCE = "distance",
    FAST_HORIZON = "fast_horizon",
    IS_SPECIAL = "is_special",
    RESUMED_AT = "resumed_at",
    CHOICES = "choices",
    FAILURES = "failures",
    CLONES = "clones",
}

/// In a `Scope`.
pub mod scope {
    use super::Constant;

    offsets! {
        BASE = "scope_base",
        LENGTH = "scope_length",
        ROOM = "scope_room",
        CLOSED = "scope_closed",
        UNCHANGED = "scope_unchanged",
        FAILURES = "scope_failures",
    }
}

/// In a `ChoicePoint`.
pub mod point {
    use super::Constant;

    offsets! {
        SIZE = "point_size",
        LEVEL = "point_level",
        CLONES = "point_clones",
        SHARED = "point_shared",
        CONTINUATION = "point_continuation",
        READY = "point_ready",
        DISTANCE = "point_distance",
        VARIABLE = "point_variable",
        PATTERNS = "point_patterns",
        NEXT = "point_next",
    }
}

/// Ends the runtime's lists.
pub const NONE: u64 = word::nullary(descriptor::UNIT);

pub const NEXT_LEVEL: i64 = 1 << word::STAMP_SHIFT;

/// The header of the node that a pointer with the tag `OBJECT` leads to.
pub fn header(object: Register) -> Address {
    object.at(-(word::OBJECT as i64))
}

/// The high half of that header: its stamp, or its number of fields.
pub fn header_high(object: Register) -> Address {
    header(object) + i64::from(word::STAMP_SHIFT / 8)
}

pub fn field(object: Register, index: usize) -> Address {
    header(object) + 8 * (1 + index as i64)
}

/// Of a node that is being built, whose pointer has no tag yet.
pub fn new_field(node: Register, index: usize) -> Address {
    node.at(8 * (1 + index))
}

/// The words of a link, which the frame pointer leads to.
pub mod link {
    pub const NEXT: i64 = 0;
    pub const ADDRESS: i64 = 8;
    pub const BYTES: i64 = 16;
}

/// The words of an update frame, from the stack pointer.
pub mod update {
    pub const LEVEL: i64 = 8 * curry_abi::frame::UPDATE_LEVEL as i64;
    pub const NODE: i64 = 8 * curry_abi::frame::UPDATE_NODE as i64;
    pub const BYTES: i64 = 8 * curry_abi::frame::UPDATE_WORDS as i64;
}
