//! Values and the heap: a nursery between two survivor spaces, and an old generation. Each worker has its own.
//!
//! Nodes are allocated by moving a pointer through the nursery. The nursery's address space goes on far past its limit,
//! so nothing that allocates ever has to collect first: code comes to a safepoint now and then, and the runtime checks
//! before it builds something of unbounded size. A node that survives one collection moves to a survivor space, and after a
//! second to the old generation. That keeps the tail of a stream from growing old and dragging all that follows after it.
//!
//! # Guarantees
//!
//! - Every [`Value`] that safe code can get is immediate or points to a whole node, until the next collection.
//! - Every place outside the young spaces that points into them is remembered, as a head or as a slot.
//! - The heap pointer never passes the guard behind the nursery without touching it.
//!
//! The verifier checks the first two after each collection under stress, and what a collection frees is then poisoned.

#![allow(unsafe_code, reason = "raw words and addresses are kept in here")]

mod collect;
mod copy;
pub mod integer;
mod lazy;
mod node;
mod old;
mod packed;
mod program;
mod record;
mod renumber;
mod roots;
mod sizing;
mod subgraph;
mod value;
mod verify;

pub use copy::Treatment;
pub use lazy::{Clones, Fate, Lazy};
pub use node::{Fields, ListBuilder, Reference};
pub use packed::Packed;
pub use program::Program;
pub(crate) use record::record;
pub use record::{Record, Storable};
pub use roots::{Roots, Visitor};
pub use subgraph::Subgraph;
pub use value::{Head, Level, Slot, Value};

use crate::platform::{self, Guard, Mapping};
use curry_abi::word::kind;
use old::Old;
use program::Shape;
use std::cell::Cell;
use std::ops::Range;

pub struct Heap<'a> {
    /// Where the next node goes.
    pointer: Slot,
    /// The address and the length of the nursery together with the survivor spaces.
    young: u64,
    young_size: u64,
    /// The end of the remembered heads: old lazy nodes that have been updated.
    remembered_end: Slot,
    /// The program's shapes, one load nearer; and their address, for the stubs.
    shapes: &'a [Shape],
    shapes_address: u64,
    program: &'a Program<'a>,

    remembered_heads: Mapping,
    remembered_slots: Vec<Slot>,
    spaces: Mapping,
    nursery: Slot,
    nursery_guard: Guard,
    remembered_guard: Guard,
    sizing: sizing::Sizing,
    /// Whether the survivors are in the space below the nursery.
    survivors_are_below: bool,
    survivors: Range<Slot>,
    old: Old,
    /// The bytes of the old generation at which it is collected.
    threshold: usize,
    /// The words that the last full collection copied, and that the minor ones have copied of late.
    full_cost: usize,
    minor_cost: usize,
    /// The work up to the last collection, and what has been charged.
    work_before: u64,
    /// The nodes of the shared constants, which never move. They are written through their addresses.
    constants: Vec<Cell<u64>>,
    /// Empty between two copies, and kept for its memory.
    forwarded: Vec<(Slot, Head)>,
}

/// For the stubs.
pub mod layout {
    use super::Heap;
    use std::mem::offset_of;

    pub const POINTER: usize = offset_of!(Heap, pointer);
    pub const YOUNG: usize = offset_of!(Heap, young);
    pub const YOUNG_SIZE: usize = offset_of!(Heap, young_size);
    pub const REMEMBERED_END: usize = offset_of!(Heap, remembered_end);
    pub const SHAPES: usize = offset_of!(Heap, shapes_address);
}

/// In bytes. What does not fit grows old at once.
const SURVIVOR_SPACE: usize = 8 << 20;

/// In bytes. It is longer than the pointer ever moves without a write.
const GUARD: usize = 6 << 20;

/// The old generation is left alone until it has grown by at least this many bytes.
const SMALLEST_GROWTH: usize = 4 << 20;

/// What freed memory is filled with under stress. As a value and as a head, it leads to an address that faults.
pub const POISON: u64 = 0xDEAD_DEAD_DEAD_DE00 | kind::FORWARD as u64;

impl<'a> Heap<'a> {
    /// The nursery can hold `reserve` bytes at most, and stays well below `share`. Under stress it is collected after a
    /// given number of words.
    ///
    /// # Safety
    ///
    /// Its values must not be used once it is gone, nor with another heap.
    pub unsafe fn new(program: &'a Program, reserve: usize, share: usize, stress: Option<usize>) -> Option<Heap<'a>> {
        let spaces = Mapping::new(reserve + GUARD + 2 * SURVIVOR_SPACE)?;
        let nursery_guard = spaces.guard(SURVIVOR_SPACE + reserve..SURVIVOR_SPACE + reserve + GUARD)?;
        // An update pops a frame of four words, or is made by the runtime, which allocates a record of five.
        let (remembered_heads, remembered_guard) = platform::guarded_list(reserve / 4)?;
        let nursery = Slot(spaces.start() + SURVIVOR_SPACE as u64);
        let mut heap = Heap {
            pointer: nursery,
            young: spaces.start(),
            young_size: spaces.length() as u64,
            remembered_end: Slot(remembered_heads.start()),
            shapes: program.shapes(),
            shapes_address: program.shapes().as_ptr() as u64,
            program,
            remembered_heads,
            remembered_slots: vec![],
            spaces,
            nursery,
            nursery_guard,
            remembered_guard,
            sizing: sizing::Sizing::new(stress, share / 8),
            survivors_are_below: true,
            survivors: nursery..nursery,
            old: Old::default(),
            threshold: if stress.is_some() { 0 } else { SMALLEST_GROWTH },
            full_cost: 0,
            minor_cost: 0,
            work_before: 0,
            constants: vec![Cell::new(0); program.image().constants.len()],
            forwarded: vec![],
        };
        heap.reset_constants();
        Some(heap)
    }

    #[inline(always)]
    pub fn program(&self) -> &'a Program<'a> {
        self.program
    }

    /// The number of fields of a constructor.
    #[inline(always)]
    pub fn arity(&self, descriptor: u32) -> usize {
        self.shapes[descriptor as usize].fields as usize
    }

    /// What a run that allocates too much between two safepoints runs into.
    pub fn guards(&self) -> [Guard; 2] {
        [self.nursery_guard, self.remembered_guard]
    }

    /// Where the nodes of the shared constants lie.
    pub fn constants(&self) -> Slot {
        Slot(self.constants.as_ptr() as u64)
    }

    /// The node of the program's entry.
    pub fn entry(&self) -> Value {
        assert!(!self.constants.is_empty());
        // SAFETY: each constant is a lazy node without fields.
        unsafe { Value::from_word(self.constants().0) }
    }

    /// Makes each shared constant a suspended call again.
    pub fn reset_constants(&mut self) {
        for (node, &descriptor) in self.constants.iter().zip(&self.program.image().constants) {
            node.set(Head::new(kind::THUNK, descriptor, Level::ZERO).word());
        }
    }
}

/// The heap pointer as a clock.
impl Heap<'_> {
    #[inline(always)]
    pub fn pointer(&self) -> Slot {
        self.pointer
    }

    /// Where to collect next, counted from the pointer as it is.
    pub fn limit(&self) -> Slot {
        self.pointer.after(self.sizing.words)
    }

    /// The words that the pointer has moved so far, which is the machine's measure of work and time.
    #[inline(always)]
    pub fn work(&self) -> u64 {
        self.work_before + self.nursery.words_until(self.pointer) as u64
    }

    /// Counts work that allocates nothing, by moving the pointer.
    #[inline(always)]
    pub fn spend(&mut self, words: usize) {
        assert!(words < GUARD / 8);
        self.pointer = self.pointer.after(words);
        // SAFETY: the word is free, or in the guard, which must not be skipped.
        unsafe { self.pointer.set_word(0) };
    }

    /// Counts work of any size, which brings no safepoint nearer.
    #[inline(always)]
    pub fn charge(&mut self, work: u64) {
        self.work_before += work;
    }
}

/// Sizes.
impl Heap<'_> {
    /// Whether this many words more leave half of the nursery's address space.
    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        8 * (self.nursery.words_until(self.pointer) + words) < (self.nursery_guard.start - self.nursery.0) as usize / 2
    }

    pub fn bytes(&self) -> usize {
        self.live_bytes() + 8 * self.sizing.words.max(self.nursery.words_until(self.pointer))
    }

    /// What collections have kept.
    pub fn live_bytes(&self) -> usize {
        self.old.bytes() + 8 * self.survivors.start.words_until(self.survivors.end)
    }

    /// With roots of so many bytes. An old node that has died still keeps what it is updated with, which may be all of a
    /// stream; a full collection then copies less than a minor one.
    pub fn wants_full_collection(&self, roots: usize) -> bool {
        let cost = self.full_cost + roots / 8 + self.constants.len();
        self.old.bytes() > self.threshold || !self.sizing.is_fixed && 2 * cost < self.minor_cost
    }
}

/// What the typed views are made of.
impl Heap<'_> {
    /// A node whose fields are still to be written.
    ///
    /// # Safety
    ///
    /// The size and the tag must be those of the header. The fields must be written from the first on, before any is read.
    #[inline(always)]
    pub unsafe fn reserve(&mut self, head: Head, fields: usize, tag: u64) -> Value {
        let node = self.pointer;
        self.pointer = node.field(fields);
        // SAFETY: the word is free, or in the guard.
        unsafe {
            node.set_head(head);
            Value::from_word(node.0 + tag)
        }
    }

    /// # Safety
    ///
    /// The fields and the tag must be those of the header.
    #[inline(always)]
    unsafe fn node(&mut self, head: Head, tag: u64, fields: &[Value]) -> Value {
        let start = self.pointer;
        // SAFETY: the caller has promised that, and the fields are written in their order.
        unsafe {
            let node = self.reserve(head, fields.len(), tag);
            fields.iter().enumerate().for_each(|(index, &field)| start.field(index).set(field));
            node
        }
    }

    #[inline(always)]
    fn is_young(&self, address: u64) -> bool {
        address.wrapping_sub(self.young) < self.young_size
    }

    /// Overwrites the head of a lazy node, with the write barrier.
    ///
    /// # Safety
    ///
    /// The node must be well-formed with this head.
    #[inline(always)]
    unsafe fn store_head(&mut self, node: Slot, head: Head) {
        // SAFETY: the caller has promised that. The remembered heads end in a guard.
        unsafe {
            node.set_head(head);
            if !self.is_young(node.0) {
                self.remembered_end.set_word(node.0);
                self.remembered_end = self.remembered_end.after(1);
            }
        }
    }

    /// Overwrites a field, with the write barrier.
    ///
    /// # Safety
    ///
    /// The slot must be a field of a node in this heap, and hold a value.
    #[inline(always)]
    pub unsafe fn store(&mut self, slot: Slot, value: Value) {
        let is_young = |value: Value| value.is_pointer() && self.is_young(value.word());
        // SAFETY: the caller has promised that.
        unsafe {
            // A slot that points to a young node is remembered already.
            if !self.is_young(slot.0) && is_young(value) && !is_young(slot.get()) {
                self.remembered_slots.push(slot);
            }
            slot.set(value);
        }
    }
}
