//! Values, the first words of nodes, and the places that hold words.
//!
//! A [`Value`] is immediate, or points to a whole node with the tag of its kind: in static data, or in the heap of the worker
//! that holds it. Only this part of the machine makes pointers, and only `unsafe` code can make one from a number. A value
//! stays good until the next collection, which is an `unsafe fn` for that reason. All safe access to nodes rests on this.

use curry_abi::descriptor;
use curry_abi::word::{self, kind};
use std::marker::PhantomData;

/// See `curry_abi::word` for its bits. It cannot be sent to another worker.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64, PhantomData<*const ()>);

/// A place in the order of choices (see [`crate::trail`]), shifted as it stands in a header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Level(u64);

/// The first word of a node: a header, or what a lazy node was updated with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Head(u64);

/// The address of a word in a node or on the machine's stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Slot(pub u64);

/// The low byte of an immediate that is a level.
const LEVEL: u8 = 0x12;

impl Value {
    pub const UNIT: Value = Value::nullary(descriptor::UNIT);
    pub const TRUE: Value = Value::nullary(descriptor::TRUE);
    pub const NIL: Value = Value::nullary(descriptor::NIL);
    /// Ends the runtime's own lists, and stands where it has nothing.
    pub const NONE: Value = Value::UNIT;

    /// # Safety
    ///
    /// If its tag is a pointer's, the word must point to such a node by the time that anyone looks.
    pub const unsafe fn from_word(word: u64) -> Value {
        Value(word, PhantomData)
    }

    pub const fn nullary(descriptor: u32) -> Value {
        Value(word::nullary(descriptor), PhantomData)
    }

    pub const fn int(number: i64) -> Value {
        Value(word::int(number), PhantomData)
    }

    pub const fn character(code: u32) -> Value {
        Value(word::character(code), PhantomData)
    }

    pub const fn word(self) -> u64 {
        self.0
    }

    pub fn to_int(self) -> i64 {
        self.0 as i64 >> 1
    }

    pub fn as_character(self) -> Option<u32> {
        (self.0 as u8 == word::CHARACTER as u8).then_some(self.payload())
    }

    /// The descriptor of a constructor that stands without fields.
    pub fn as_nullary(self) -> Option<u32> {
        (self.0 as u8 == word::IMMEDIATE as u8).then_some(self.payload())
    }

    pub fn as_level(self) -> Option<Level> {
        (self.0 as u8 == LEVEL).then(|| Level(self.0 - u64::from(LEVEL)))
    }

    fn payload(self) -> u32 {
        (self.0 >> word::PAYLOAD_SHIFT) as u32
    }

    pub(super) fn tag(self) -> u64 {
        self.0 & word::TAG_MASK
    }

    /// Whether it is an `Int` of 63 bits.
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

    /// The head of the node, if the value has this tag, which must be a pointer's.
    #[inline(always)]
    pub(super) fn head_if(self, tag: u64) -> Option<Head> {
        // SAFETY: a value with a pointer's tag points to a node.
        (self.tag() == tag).then(|| unsafe { Slot(self.0 - tag).head() })
    }

    /// Where the node starts, if it is a pointer.
    #[inline(always)]
    pub fn start(self) -> Slot {
        Slot(self.0 & !word::TAG_MASK)
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Value({:#x})", self.0)
    }
}

impl Level {
    pub const ZERO: Level = Level(0);
    /// Above all levels.
    pub const NEVER: Level = Level::from_word(u64::MAX);
    const STEP: u64 = 1 << word::STAMP_SHIFT;

    /// The level so many steps higher.
    pub const fn plus(self, steps: u64) -> Level {
        Level(self.0.wrapping_add(steps.wrapping_mul(Self::STEP)))
    }

    pub const fn next(self) -> Level {
        self.plus(1)
    }

    pub const fn previous(self) -> Level {
        Level(self.0 - Self::STEP)
    }

    /// As an update frame holds it.
    pub const fn word(self) -> u64 {
        self.0
    }

    pub const fn from_word(word: u64) -> Level {
        Level(word & !(Self::STEP - 1))
    }

    pub const fn to_value(self) -> Value {
        Value(Level::from_word(self.0).0 | LEVEL as u64, PhantomData)
    }
}

impl Head {
    pub(super) const fn new(kind: u8, descriptor: u32, stamp: Level) -> Head {
        Head(word::header(kind, descriptor) | stamp.0)
    }

    pub const fn sized(kind: u8, fields: usize) -> Head {
        Head(word::sized_header(kind, fields))
    }

    /// A link, a clone or a forwarding address.
    pub(super) fn pointing(kind: u8, target: Value) -> Head {
        Head(target.0 << word::PAYLOAD_SHIFT | u64::from(kind))
    }

    /// What makes a lazy node stand for a value or for another lazy node.
    pub(super) fn standing_for(value: Value) -> Head {
        if value.is_lazy() { Head::pointing(kind::LINK, value) } else { Head(value.0) }
    }

    pub(super) fn word(self) -> u64 {
        self.0
    }

    /// What a lazy node was updated with. This and [`Self::target`] are for a head that was read since the last collection.
    pub(super) fn value(self) -> Option<Value> {
        (self.0 & word::TAG_MASK != 0).then_some(Value(self.0, PhantomData))
    }

    /// Of a link, a clone or a forwarding address.
    pub(super) fn target(self) -> Value {
        Value(self.0 >> word::PAYLOAD_SHIFT, PhantomData)
    }

    /// See `curry_abi::word::kind`.
    pub fn kind(self) -> u8 {
        self.0 as u8
    }

    pub fn descriptor(self) -> u32 {
        self.0 as u32 >> word::PAYLOAD_SHIFT
    }

    pub fn is_suspension(self, suspension: descriptor::Suspension) -> bool {
        self.0 as u32 == word::header(kind::THUNK, suspension.descriptor()) as u32
    }

    pub fn is_variable(self) -> bool {
        matches!(self.kind(), kind::VARIABLE | kind::WATCHED)
    }

    pub fn has_stamp(self) -> bool {
        use kind::*;
        matches!(self.kind(), THUNK | BLACKHOLE | VARIABLE | WATCHED | PENDING | CLONE_RECORD | REFERENCE)
    }

    /// The level at which the node was made, if it [has a stamp](Self::has_stamp).
    pub fn stamp(self) -> Level {
        Level::from_word(self.0)
    }

    pub(super) fn with_stamp(self, stamp: Level) -> Head {
        Head(u64::from(self.0 as u32) | stamp.0)
    }

    /// The number of fields of a node without a descriptor.
    pub fn size(self) -> usize {
        (self.0 >> word::STAMP_SHIFT) as usize
    }
}

impl Slot {
    /// # Safety
    ///
    /// The slot must lie in memory of this worker's, or in static data.
    #[inline(always)]
    pub unsafe fn word(self) -> u64 {
        // SAFETY: the caller has promised that, and every slot is aligned.
        unsafe { (self.0 as *const u64).read() }
    }

    /// # Safety
    ///
    /// The slot must lie in memory of this worker's, and whatever node or frame it is part of must stay well-formed.
    #[inline(always)]
    pub unsafe fn set_word(self, word: u64) {
        // SAFETY: the caller has promised that, and every slot is aligned.
        unsafe { (self.0 as *mut u64).write(word) }
    }

    /// # Safety
    ///
    /// The slot must hold a value.
    #[inline(always)]
    pub unsafe fn get(self) -> Value {
        // SAFETY: the caller has promised that.
        unsafe { Value::from_word(self.word()) }
    }

    /// # Safety
    ///
    /// The slot must be one for a value. If it is old and the value young, the heap must be told.
    #[inline(always)]
    pub unsafe fn set(self, value: Value) {
        // SAFETY: the caller has promised that.
        unsafe { self.set_word(value.0) }
    }

    /// # Safety
    ///
    /// A node must start here.
    #[inline(always)]
    pub unsafe fn head(self) -> Head {
        // SAFETY: the caller has promised that.
        Head(unsafe { self.word() })
    }

    /// # Safety
    ///
    /// As for [`Self::set_word`]. If the node is old and the head points to a young one, the heap must be told.
    #[inline(always)]
    pub unsafe fn set_head(self, head: Head) {
        // SAFETY: the caller has promised that.
        unsafe { self.set_word(head.0) }
    }

    /// Copies a few words.
    ///
    /// # Safety
    ///
    /// As for reading and writing each of them. The two places must not overlap.
    #[inline(always)]
    pub unsafe fn copy_to(self, target: Slot, words: usize) {
        for index in 0..words {
            // SAFETY: the caller has promised that. The read is volatile so that this stays a loop, which beats `memcpy` on
            // few words.
            unsafe { target.after(index).set_word((self.after(index).0 as *const u64).read_volatile()) };
        }
    }

    /// The same, faster.
    ///
    /// # Safety
    ///
    /// As for [`Self::copy_to`], and the number of words must be even.
    #[inline(always)]
    pub unsafe fn copy_pairs_to(self, target: Slot, words: usize) {
        let mut index = 0;
        while index < words {
            // SAFETY: the caller has promised that.
            unsafe { self.after(index).copy_to(target.after(index), 2) };
            index += 2;
        }
    }

    #[inline(always)]
    pub fn after(self, words: usize) -> Slot {
        Slot(self.0.wrapping_add(8 * words as u64))
    }

    #[inline(always)]
    pub fn before(self, words: usize) -> Slot {
        Slot(self.0.wrapping_sub(8 * words as u64))
    }

    /// Of the node that starts here.
    #[inline(always)]
    pub fn field(self, index: usize) -> Slot {
        self.after(1 + index)
    }

    pub fn words_until(self, end: Slot) -> usize {
        (end.0 - self.0) as usize / 8
    }
}
