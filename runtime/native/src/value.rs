//! A word of the heap, and access to the node that it points to.
//!
//! Every `Value` in this crate is immediate, or points to a whole node in static data or in the heap of the worker that
//! holds it. Only the collector moves nodes. It runs from `Machine::poll` alone, where no Rust code holds a value that
//! is no root. All the `unsafe` here rests on that, and on callers asking only for the fields that a node's kind has.

use curry_abi::descriptor;
use curry_abi::word::{self, kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(pub u64);

/// A place in the order of choices, shifted as it stands in a header.
pub type Level = u64;

/// The difference between one level and the next.
pub const NEXT_LEVEL: Level = 1 << word::STAMP_SHIFT;

/// The low byte of an immediate that is a level.
const LEVEL: u64 = 0x12;

/// The first word of a node: a header, or the value that a lazy node was updated with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Head(pub u64);

impl Value {
    pub const UNIT: Value = Value::nullary(descriptor::UNIT);
    pub const TRUE: Value = Value::nullary(descriptor::TRUE);
    pub const NIL: Value = Value::nullary(descriptor::NIL);
    /// Ends the runtime's own lists, and stands where it has nothing.
    pub const NONE: Value = Value::UNIT;

    pub const fn nullary(descriptor: u32) -> Value {
        Value(word::nullary(descriptor))
    }

    pub const fn int(number: i64) -> Value {
        Value(word::int(number))
    }

    pub const fn index(index: usize) -> Value {
        Value::int(index as i64)
    }

    pub const fn level(level: Level) -> Value {
        Value(level | LEVEL)
    }

    pub fn to_int(self) -> i64 {
        self.0 as i64 >> 1
    }

    pub fn to_index(self) -> usize {
        self.to_int() as usize
    }

    pub fn to_level(self) -> Level {
        self.0 - LEVEL
    }

    pub fn is_level(self) -> bool {
        self.0 as u8 == LEVEL as u8
    }

    /// The descriptor of a constructor without fields, or the code point of a character.
    pub fn payload(self) -> u32 {
        (self.0 >> word::PAYLOAD_SHIFT) as u32
    }

    pub fn tag(self) -> u64 {
        self.0 & word::TAG_MASK
    }

    pub fn is_small(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_lazy(self) -> bool {
        self.tag() == word::LAZY
    }

    pub fn is_data(self) -> bool {
        self.tag() == word::DATA
    }

    pub fn is_pointer(self) -> bool {
        const POINTERS: u8 = 1 << word::LAZY | 1 << word::DATA | 1 << word::OBJECT;
        POINTERS >> self.tag() & 1 == 1
    }

    pub fn is_some(self) -> bool {
        self != Value::NONE
    }

    pub fn address(self) -> u64 {
        self.0 & !word::TAG_MASK
    }

    pub fn head(self) -> Head {
        debug_assert!(self.is_pointer());
        Head(Slot(self.address()).get().0)
    }

    /// The heap must be told if an old node comes to point to a young one.
    pub fn set_head(self, head: Head) {
        Slot(self.address()).set(Value(head.0));
    }

    pub fn slot(self, index: usize) -> Slot {
        debug_assert!(self.is_pointer());
        Slot(self.address()).after(index + 1)
    }

    pub fn field(self, index: usize) -> Value {
        self.slot(index).get()
    }

    pub fn fields<const N: usize>(self) -> [Value; N] {
        std::array::from_fn(|index| self.field(index))
    }
}

/// The address of a word in a node or on the machine's stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Slot(pub u64);

impl Slot {
    #[inline(always)]
    pub fn get(self) -> Value {
        // SAFETY: a slot is aligned and lies in memory that this worker has mapped (see the top of the file).
        unsafe { (self.0 as *const Value).read() }
    }

    #[inline(always)]
    pub fn set(self, value: Value) {
        // SAFETY: as for `get`; static data, which workers share, has no node that is ever written.
        unsafe { (self.0 as *mut Value).write(value) }
    }

    pub fn after(self, words: usize) -> Slot {
        Slot(self.0 + 8 * words as u64)
    }

    pub fn before(self, words: usize) -> Slot {
        Slot(self.0 - 8 * words as u64)
    }

    pub fn words_until(self, end: Slot) -> usize {
        (end.0 - self.0) as usize / 8
    }

    /// Copies a few words to a place that does not overlap with them.
    #[inline(always)]
    pub fn copy_to(self, target: Slot, words: usize) {
        for index in 0..words {
            // SAFETY: as for `get`. The read is volatile so that this stays a loop, which beats `memcpy` on few words.
            target.after(index).set(unsafe { (self.after(index).0 as *const Value).read_volatile() });
        }
    }

    /// As [`Self::copy_to`], for an even number of words.
    #[inline(always)]
    pub fn copy_pairs_to(self, target: Slot, words: usize) {
        let mut index = 0;
        while index < words {
            self.after(index).copy_to(target.after(index), 2);
            index += 2;
        }
    }
}

impl Head {
    pub fn new(kind: u8, descriptor: u32, stamp: Level) -> Head {
        Head(word::header(kind, descriptor) | stamp)
    }

    pub fn sized(kind: u8, fields: usize) -> Head {
        Head(word::sized_header(kind, fields))
    }

    /// A link, a clone or a forwarding address.
    pub fn pointing(kind: u8, target: Value) -> Head {
        Head(target.0 << word::PAYLOAD_SHIFT | u64::from(kind))
    }

    /// What makes a lazy node stand for a value or for another lazy node.
    pub fn standing_for(value: Value) -> Head {
        if value.is_lazy() { Head::pointing(kind::LINK, value) } else { Head(value.0) }
    }

    pub fn value(self) -> Option<Value> {
        (self.0 & word::TAG_MASK != 0).then_some(Value(self.0))
    }

    pub fn kind(self) -> u8 {
        self.0 as u8
    }

    pub fn descriptor(self) -> u32 {
        self.0 as u32 >> word::PAYLOAD_SHIFT
    }

    pub fn stamp(self) -> Level {
        self.0 & !(NEXT_LEVEL - 1)
    }

    pub fn has_stamp(self) -> bool {
        use kind::*;
        matches!(self.kind(), THUNK | BLACKHOLE | VARIABLE | WATCHED | PENDING | CLONE_RECORD | REFERENCE)
    }

    pub fn with_stamp(self, stamp: Level) -> Head {
        Head(self.0 & (NEXT_LEVEL - 1) | stamp)
    }

    /// The number of fields of a node without a descriptor.
    pub fn size(self) -> usize {
        (self.0 >> word::STAMP_SHIFT) as usize
    }

    pub fn target(self) -> Value {
        Value(self.0 >> word::PAYLOAD_SHIFT)
    }

    pub fn is_variable(self) -> bool {
        matches!(self.kind(), kind::VARIABLE | kind::WATCHED)
    }
}

/// The fields of a [`kind::CLONE_RECORD`].
pub mod clone {
    pub const NODE: usize = 0;
    pub const VALUE: usize = curry_abi::word::CLONE_VALUE;
    pub const NEXT: usize = 2;
    pub const HEAD: usize = 3;
    pub const FIELDS: usize = 4;
}

/// The fields of a [`kind::FRAME`].
pub mod frame {
    pub const NEXT: usize = 0;
    pub const ADDRESS: usize = 1;
    pub const BODY: usize = 2;
}

/// The members of a list of the runtime's, each of which holds the next in this field.
pub fn chain(first: Value, next: usize) -> impl Iterator<Item = Value> {
    let member = |value: Value| value.is_some().then_some(value);
    std::iter::successors(member(first), move |value| member(value.field(next)))
}
