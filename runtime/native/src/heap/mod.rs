//! A worker's heap: a nursery between two survivor spaces, and an old generation.
//!
//! Nodes are allocated by moving a pointer through the nursery. The nursery's address space goes on far past its limit,
//! so nothing that allocates ever has to collect first: code polls now and then, and the runtime checks before it builds
//! something of unbounded size. A node that survives one collection moves to a survivor space, and after a second to
//! the old generation. That keeps the tail of a stream from growing old and dragging all that follows after it.
//!
//! Invariant: every place outside the young spaces that points into them is remembered, as a head or as a slot.

mod collect;
mod copy;
mod old;
mod packed;
mod sizing;
mod verify;

pub use collect::Collector;
pub use copy::{Copier, Treatment};
pub use packed::{packed_length, unpack_bytes};
pub use verify::Verifier;

use crate::loader::Program;
use crate::platform::{self, Guard, Mapping};
use crate::value::{Head, Slot, Value};
use curry_abi::word::{self, kind};
use old::Old;
use std::cell::Cell;

pub struct Heap {
    /// Where the next node goes.
    pub pointer: Slot,
    /// The address and the length of the nursery together with the survivor spaces.
    pub young: u64,
    pub young_size: u64,
    /// The end of the old lazy nodes that have been updated; machine code appends to them.
    pub remembered_end: Slot,
    remembered: Mapping,
    remembered_slots: Vec<Slot>,
    spaces: Mapping,
    nursery: Slot,
    sizing: sizing::Sizing,
    /// Behind the nursery, and behind the remembered nodes.
    pub guards: [Guard; 2],
    /// Whether the survivors are in the space below the nursery.
    survivors_are_below: bool,
    survivors: std::ops::Range<Slot>,
    old: Old,
    /// The bytes of the old generation at which it is collected.
    threshold: usize,
    /// The words that the last full collection copied, and that the minor ones have copied of late.
    full_cost: usize,
    minor_cost: usize,
    /// The words that the pointer had moved before the last collection.
    work_before: u64,
    /// The nodes of the shared constants, which never move. They are written through their addresses.
    constants: Vec<Cell<u64>>,
}

/// In bytes. What does not fit grows old at once.
const SURVIVOR_SPACE: usize = 8 << 20;

/// In bytes. It is longer than the pointer ever moves without a write.
const GUARD: usize = 6 << 20;

/// The old generation is left alone until it has grown by at least this many bytes.
const SMALLEST_GROWTH: usize = 4 << 20;

impl Heap {
    /// The nursery can hold `reserve` bytes at most, and stays well below `share`. With a size, it is collected after
    /// that many words.
    pub fn new(reserve: usize, share: usize, size: Option<usize>, constants: Vec<Cell<u64>>) -> Option<Heap> {
        let spaces = Mapping::new(reserve + GUARD + 2 * SURVIVOR_SPACE)?;
        let end = spaces.guard(SURVIVOR_SPACE + reserve..SURVIVOR_SPACE + reserve + GUARD)?;
        // An update pops a frame of four words, or is made by the runtime, which allocates a record of five.
        let (remembered, end_of_remembered) = platform::guarded_list(reserve / 4)?;
        let nursery = Slot(spaces.start() + SURVIVOR_SPACE as u64);
        Some(Heap {
            pointer: nursery,
            young: spaces.start(),
            young_size: spaces.length() as u64,
            remembered_end: Slot(remembered.start()),
            remembered,
            remembered_slots: vec![],
            spaces,
            nursery,
            sizing: sizing::Sizing::new(size, share / 8),
            guards: [end, end_of_remembered],
            survivors_are_below: true,
            survivors: nursery..nursery,
            old: Old::default(),
            threshold: if size.is_some() { 0 } else { SMALLEST_GROWTH },
            full_cost: 0,
            minor_cost: 0,
            work_before: 0,
            constants,
        })
    }

    /// Where to collect next, counted from the pointer as it is.
    pub fn limit(&self) -> u64 {
        self.pointer.after(self.sizing.words).0
    }

    /// The words that the pointer has moved so far, which is the machine's measure of work and time.
    pub fn work(&self) -> u64 {
        self.work_before + self.nursery.words_until(self.pointer) as u64
    }

    /// Counts work that allocates nothing.
    pub fn spend(&mut self, words: usize) {
        self.pointer = self.pointer.after(words);
    }

    /// The same for work of any size, which brings no poll nearer.
    pub fn charge(&mut self, work: u64) {
        self.work_before += work;
    }

    /// Whether this many words more leave half of the nursery's address space.
    pub fn has_room(&self, words: usize) -> bool {
        8 * (self.nursery.words_until(self.pointer) + words) < (self.guards[0][0] - self.nursery.0) as usize / 2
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

    pub fn constants(&self) -> Slot {
        Slot(self.constants.as_ptr() as u64)
    }

    /// Visits every node, right after a full collection.
    pub fn each_node(&self, program: &Program, mut visit: impl FnMut(Slot)) {
        (0..self.constants.len()).for_each(|index| visit(self.constants().after(index)));
        let mut pass = |node: Slot| {
            visit(node);
            let head = Head(node.get().0);
            node.after(1 + program.size(if head.kind() == kind::CLONE { collect::original(head) } else { head }))
        };
        let (mut survivor, mut cursor) = (self.survivors.start, Old::default().end());
        while survivor < self.survivors.end {
            survivor = pass(survivor);
        }
        while self.old.has_node(&mut cursor) {
            cursor.place = pass(cursor.place);
        }
    }

    /// A node whose fields are still to be written.
    #[inline(always)]
    pub fn reserve(&mut self, head: Head, fields: usize, tag: u64) -> Value {
        let node = self.pointer;
        self.pointer = node.after(1 + fields);
        node.set(Value(head.0));
        Value(node.0 | tag)
    }

    #[inline(always)]
    pub fn node(&mut self, head: Head, tag: u64, fields: &[Value]) -> Value {
        let start = self.pointer;
        let node = self.reserve(head, fields.len(), tag);
        fields.iter().enumerate().for_each(|(index, &field)| start.after(index + 1).set(field));
        node
    }

    #[inline(always)]
    pub fn record(&mut self, fields: &[Value]) -> Value {
        self.node(Head::sized(kind::RECORD, fields.len()), word::OBJECT, fields)
    }

    /// A record of so many fields, whose iterator allocates nothing.
    pub fn record_from(&mut self, size: usize, fields: impl Iterator<Item = Value>) -> Value {
        let record = self.reserve(Head::sized(kind::RECORD, size), size, word::OBJECT);
        let count = fields.zip(0..size).map(|(field, index)| record.slot(index).set(field)).count();
        assert_eq!(count, size, "a record gets all its fields");
        record
    }

    #[inline(always)]
    pub fn constructor(&mut self, descriptor: u32, fields: &[Value]) -> Value {
        self.node(Head::new(kind::CONSTRUCTOR, descriptor, 0), word::DATA, fields)
    }

    #[inline(always)]
    fn is_young(&self, address: u64) -> bool {
        address.wrapping_sub(self.young) < self.young_size
    }

    /// Updates a lazy node.
    #[inline(always)]
    pub fn set_head(&mut self, node: Value, head: Head) {
        node.set_head(head);
        if !self.is_young(node.0) {
            self.remembered_end.set(node);
            self.remembered_end = self.remembered_end.after(1);
        }
    }

    pub fn set_field(&mut self, node: Value, index: usize, value: Value) {
        let slot = node.slot(index);
        let is_remembered = |value: Value| value.is_pointer() && self.is_young(value.0);
        // A slot that points to a young node is remembered already.
        if !self.is_young(node.0) && is_remembered(value) && !is_remembered(slot.get()) {
            self.remembered_slots.push(slot);
        }
        slot.set(value);
    }
}
