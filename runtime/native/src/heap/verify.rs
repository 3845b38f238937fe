//! Checks the heap's guarantees by walking all that the roots reach, right after a collection.

use super::collect::original;
use super::{Heap, Roots, Slot, Value, Visitor};
use curry_abi::word::{self, clone, kind};
use rustc_hash::FxHashSet;

impl Heap<'_> {
    /// Panics at the first fault.
    pub fn verify(&self, roots: &mut impl Roots) {
        let mut verifier = Verifier::new(self);
        roots.visit(&mut verifier);
        while let Some(value) = verifier.pending.pop() {
            if self.program.is_dynamic(value) && verifier.seen.insert(value.start().0) {
                verifier.check(value);
            }
        }
    }
}

struct Verifier<'h, 'a> {
    heap: &'h Heap<'a>,
    seen: FxHashSet<u64>,
    pending: Vec<Value>,
    /// The heads and slots that the heap remembers.
    remembered: FxHashSet<u64>,
}

// SAFETY: it changes nothing.
unsafe impl Visitor for Verifier<'_, '_> {
    fn value(&mut self, value: &mut Value) {
        self.pending.push(*value);
    }
}

impl<'h, 'a> Verifier<'h, 'a> {
    fn new(heap: &'h Heap<'a>) -> Self {
        let start = Slot(heap.remembered_heads.start());
        // SAFETY: the list is filled that far.
        let heads = (0..start.words_until(heap.remembered_end)).map(|index| unsafe { start.after(index).word() });
        let remembered = heads.chain(heap.remembered_slots.iter().map(|slot| slot.0)).collect();
        // SAFETY: each constant is a lazy node.
        let constants =
            (0..heap.constants.len()).map(|index| unsafe { Value::from_word(heap.constants().after(index).0) });
        let nodes = heap.live_bytes() / 8 / 3 + heap.constants.len();
        let seen = FxHashSet::with_capacity_and_hasher(nodes, <_>::default());
        Verifier { heap, seen, pending: constants.collect(), remembered }
    }

    fn check(&mut self, value: Value) {
        let (node, heap) = (value.start(), self.heap);
        let is_inside = heap.survivors.contains(&node)
            || node.0.wrapping_sub(heap.constants().0) < 8 * heap.constants.len() as u64
            || heap.old.contains(node.0);
        assert!(is_inside, "{value:?} points outside the live heap");
        // SAFETY: it lies in the heap. If it is no node, the machine is broken already, and this is how that comes to light.
        unsafe {
            let mut head = node.head();
            let tag = match head.kind() {
                _ if head.value().is_some() => word::LAZY,
                kind::FORWARD => panic!("{value:?} has been moved"),
                ..kind::FORWARD => word::LAZY,
                kind::CONSTRUCTOR => word::DATA,
                _ => word::OBJECT,
            };
            assert_eq!(value.tag(), tag, "{value:?} has the wrong tag for {head:x?}");
            if let Some(target) = head.value().or_else(|| (head.kind() == kind::LINK).then(|| head.target())) {
                return self.edge(node, target);
            }
            if head.kind() == kind::CLONE {
                self.edge(node, head.target());
                assert_eq!(
                    head.target().start().field(clone::NODE).get(),
                    value,
                    "a clone's record names another node"
                );
                head = original(head);
            }
            heap.program.scan(node, head, |slot| self.edge(slot, slot.get()));
        }
    }

    fn edge(&mut self, from: Slot, to: Value) {
        let must_be_remembered = to.is_pointer() && self.heap.is_young(to.word()) && !self.heap.is_young(from.0);
        assert!(!must_be_remembered || self.remembered.contains(&from.0), "{from:x?} is not remembered");
        self.pending.push(to);
    }
}

#[cfg(test)]
mod tests {
    use crate::heap::program::with_test_heap;
    use crate::heap::{Level, Roots, Value, Visitor};

    struct One(Value);

    impl Roots for One {
        fn visit(&mut self, visitor: &mut impl Visitor) {
            visitor.value(&mut self.0);
        }
    }

    #[test]
    #[should_panic(expected = "points outside the live heap")]
    fn a_value_that_the_collector_was_not_told_of_is_found() {
        with_test_heap(|heap| {
            let (mut kept, mut forgotten) = (One(heap.float(1.0)), One(heap.float(2.0)));
            // SAFETY: the verifier does not follow the value that is forgotten.
            unsafe { heap.collect::<false>(&mut kept, Level::ZERO) };
            assert_eq!(kept.0.as_float(), Some(1.0));
            heap.verify(&mut kept);
            heap.verify(&mut forgotten);
        });
    }
}
