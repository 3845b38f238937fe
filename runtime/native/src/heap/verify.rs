//! Checks the heap's invariants by walking all that the roots reach, right after a collection.

use super::Heap;
use super::collect::original;
use crate::loader::Program;
use crate::value::{Slot, Value, clone};
use curry_abi::word::{self, kind};
use rustc_hash::FxHashSet;

pub struct Verifier<'a> {
    heap: &'a Heap,
    program: &'a Program<'a>,
    seen: FxHashSet<u64>,
    pending: Vec<Value>,
    /// The heads and slots that the heap remembers.
    remembered: FxHashSet<u64>,
}

impl<'a> Verifier<'a> {
    pub fn new(heap: &'a Heap, program: &'a Program<'a>) -> Self {
        let start = Slot(heap.remembered.start());
        let heads = (0..start.words_until(heap.remembered_end)).map(|index| start.after(index).get().0);
        let remembered = heads.chain(heap.remembered_slots.iter().map(|slot| slot.0)).collect();
        let pending = (0..heap.constants.len()).map(|index| Value(heap.constants().after(index).0)).collect();
        let words = heap.old.bytes() / 8 + heap.survivors.start.words_until(heap.survivors.end);
        let seen = FxHashSet::with_capacity_and_hasher(words / 3 + heap.constants.len(), <_>::default());
        Verifier { heap, program, seen, pending, remembered }
    }

    pub fn root(&mut self, value: Value) {
        self.pending.push(value);
    }

    /// Panics at the first fault.
    pub fn finish(mut self) {
        while let Some(value) = self.pending.pop() {
            if value.is_pointer() && !self.program.is_static(value.0) && self.seen.insert(value.address()) {
                self.check(value);
            }
        }
    }

    fn check(&mut self, value: Value) {
        let (address, heap) = (value.address(), self.heap);
        let is_inside = heap.survivors.contains(&Slot(address))
            || address.wrapping_sub(heap.constants().0) < 8 * heap.constants.len() as u64
            || heap.old.contains(address);
        assert!(is_inside, "{value:x?} points outside the live heap");
        let mut head = value.head();
        let tag = match head.kind() {
            _ if head.value().is_some() => word::LAZY,
            kind::FORWARD => panic!("{value:x?} has been moved"),
            ..kind::FORWARD => word::LAZY,
            kind::CONSTRUCTOR => word::DATA,
            _ => word::OBJECT,
        };
        assert_eq!(value.tag(), tag, "{value:x?} has the wrong tag for {head:x?}");
        if let Some(target) = head.value().or_else(|| (head.kind() == kind::LINK).then(|| head.target())) {
            return self.edge(address, target);
        }
        if head.kind() == kind::CLONE {
            self.edge(address, head.target());
            assert_eq!(head.target().field(clone::NODE), value, "a clone's record names another node");
            head = original(head);
        }
        self.program.scan(Slot(address), head, |slot| self.edge(slot.0, slot.get()));
    }

    fn edge(&mut self, from: u64, to: Value) {
        let needs_note = to.is_pointer() && self.heap.is_young(to.0) && !self.heap.is_young(from);
        assert!(!needs_note || self.remembered.contains(&from), "{from:#x} points to a young node unremembered");
        self.pending.push(to);
    }
}
