//! The copying collector (Cheney's algorithm), for the young spaces alone or for the whole heap.
//!
//! It short-circuits lazy nodes that were updated in place, and does the work of a selector whose argument is evaluated.
//! It never short-circuits a clone, whose value holds in one alternative only.

use super::old::{Chunk, Cursor};
use super::{Heap, SMALLEST_GROWTH, SURVIVOR_SPACE};
use crate::loader::{Program, Shape};
use crate::platform;
use crate::value::{Head, Level, Slot, Value, clone};
use curry_abi::word::kind;

/// A collection that is under way. It is given the roots, and then finished.
pub struct Collector<'a, const FULL: bool> {
    heap: &'a mut Heap,
    program: &'a Program<'a>,
    /// The young addresses that are being emptied: the nursery and the survivors beside it.
    from: u64,
    from_size: u64,
    /// The nodes in so many bytes of the nursery stay young.
    nursery_size: u64,
    /// The new survivors: where they start, how far they are scanned, and where the next goes.
    survivors: Slot,
    scanned: Slot,
    pointer: Slot,
    old_scanned: Cursor,
    old_before: usize,
    condemned: Vec<Chunk>,
    /// The running alternative's level. A call with this stamp is a black hole while it is evaluated.
    private: Level,
}

/// A chain of selectors is followed no further than this, since it may be a cycle.
const SELECTOR_STEPS: usize = 64;

impl<'a, const FULL: bool> Collector<'a, FULL> {
    pub fn new(heap: &'a mut Heap, program: &'a Program<'a>, private: Level) -> Self {
        let (below, above) = (heap.young, heap.young + heap.young_size - SURVIVOR_SPACE as u64);
        let (from, survivors) =
            if heap.survivors_are_below { (below, Slot(above)) } else { (heap.nursery.0, Slot(below)) };
        let old_before = heap.old.bytes();
        let condemned = if FULL { heap.old.condemn() } else { vec![] };
        let mut collector = Collector {
            program,
            from,
            from_size: heap.young_size - SURVIVOR_SPACE as u64,
            nursery_size: if heap.sizing.most_survives && !FULL { 0 } else { above - heap.nursery.0 },
            survivors,
            scanned: survivors,
            pointer: survivors,
            old_scanned: heap.old.end(),
            old_before,
            condemned,
            private,
            heap,
        };
        collector.visit_remembered();
        collector
    }

    fn visit_remembered(&mut self) {
        let start = Slot(self.heap.remembered.start());
        let count = start.words_until(std::mem::replace(&mut self.heap.remembered_end, start));
        let slots = std::mem::take(&mut self.heap.remembered_slots);
        if FULL {
            let constants = self.heap.constants();
            return (0..self.heap.constants.len()).for_each(|index| self.visit_head(constants.after(index), true));
        }
        // Those that stay are written over those that were read.
        (0..count).for_each(|index| self.visit_head(Slot(start.after(index).get().0), true));
        slots.into_iter().for_each(|slot| self.visit_old(slot));
    }

    #[inline(always)]
    pub fn root(&mut self, value: &mut Value) {
        *value = self.evacuate(*value);
    }

    #[inline(always)]
    fn visit(&mut self, slot: Slot) {
        slot.set(self.evacuate(slot.get()));
    }

    /// Says whether the next collection has to visit the slot again.
    #[inline(always)]
    pub fn visit_is_young(&mut self, slot: Slot) -> bool {
        self.visit(slot);
        self.is_new_survivor(slot.get())
    }

    #[inline(always)]
    fn visit_old(&mut self, slot: Slot) {
        if self.visit_is_young(slot) {
            self.heap.remembered_slots.push(slot);
        }
    }

    /// Follows the head of a lazy node that stays where it is.
    fn visit_head(&mut self, node: Slot, is_old: bool) {
        let head = Head(node.get().0);
        let before = match (head.value(), head.kind()) {
            (Some(value), _) => value,
            (_, kind::LINK | kind::CLONE) => head.target(),
            _ => return,
        };
        let after = self.evacuate(before);
        let head =
            if head.kind() == kind::CLONE { Head::pointing(kind::CLONE, after) } else { Head::standing_for(after) };
        node.set(Value(head.0));
        // A node may be remembered many times over, but only its first visit moves anything.
        if is_old && after != before && self.is_new_survivor(after) {
            self.heap.remembered_end.set(Value(node.0));
            self.heap.remembered_end = self.heap.remembered_end.after(1);
        }
    }

    #[inline(always)]
    fn is_new_survivor(&self, value: Value) -> bool {
        value.0.wrapping_sub(self.survivors.0) < SURVIVOR_SPACE as u64 && value.is_pointer()
    }

    #[inline(always)]
    fn is_condemned(&self, value: Value) -> bool {
        if !FULL {
            return value.0.wrapping_sub(self.from) < self.from_size && value.is_pointer();
        }
        let is_constant = value.0.wrapping_sub(self.heap.constants().0) < 8 * self.heap.constants.len() as u64;
        value.is_pointer() && !self.program.is_static(value.0) && !is_constant
    }

    #[inline(always)]
    fn evacuate(&mut self, value: Value) -> Value {
        if self.is_condemned(value) { self.relocate(value) } else { value }
    }

    fn relocate(&mut self, mut value: Value) -> Value {
        loop {
            let head = value.head();
            value = match head.kind() {
                kind::CONSTRUCTOR => return self.copy(value, head, self.program.shape(head).fields as usize),
                kind::FORWARD => return head.target(),
                _ if let Some(value) = head.value() => value,
                kind::THUNK => match self.program.shape(head) {
                    Shape { selects, .. } if selects != Shape::NO_SELECTOR && self.select(value) => value,
                    Shape { fields, .. } => return self.copy(value, head, fields as usize),
                },
                kind::LINK => head.target(),
                kind::CLONE => return self.copy(value, head, self.program.size(original(head))),
                _ => return self.copy(value, head, self.program.size(head)),
            };
            if !self.is_condemned(value) {
                return value;
            }
        }
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, head: Head, fields: usize) -> Value {
        let is_new = value.0.wrapping_sub(self.heap.nursery.0) < self.nursery_size;
        let end = self.pointer.after(fields + 1);
        let target = match is_new && end.0 <= self.survivors.0 + SURVIVOR_SPACE as u64 {
            true => std::mem::replace(&mut self.pointer, end),
            false => self.heap.old.allocate(fields + 1),
        };
        target.set(Value(head.0));
        for index in 0..fields {
            let field = value.field(index);
            target.after(1 + index).set(field);
            // The scan comes to it later, and would otherwise wait for memory at each node of a wide graph.
            platform::prefetch(if field.0 >> 32 != 0 { field.0 } else { target.0 });
        }
        let moved = Value(target.0 | value.tag());
        value.set_head(Head::pointing(kind::FORWARD, moved));
        moved
    }

    /// Updates a selector with its field, if its argument is evaluated in all alternatives.
    fn select(&mut self, selector: Value) -> bool {
        let mut current = selector;
        for _ in 0..SELECTOR_STEPS {
            let Some(field) = self.selected(current) else { break };
            current = self.settled(field);
        }
        // One that is not private may be under evaluation, and its update frame must not come to name another call.
        if current.is_lazy() && selector.head().stamp() != self.private {
            return false;
        }
        if current != selector {
            selector.set_head(Head::standing_for(current));
        }
        current != selector
    }

    fn selected(&self, node: Value) -> Option<Value> {
        let head = (node.is_lazy() && self.is_condemned(node)).then(|| node.head())?;
        let field = (head.kind() == kind::THUNK).then(|| self.program.shape(head).selects)?;
        let whole = (field != Shape::NO_SELECTOR).then(|| self.settled(node.field(0)))?;
        // A constructor that has been moved still has its fields where it was.
        whole.is_data().then(|| whole.field(field as usize))
    }

    /// What a word stands for in every alternative. A full collection stops at a shared constant: that points to
    /// nodes in their new places already, which would be taken for condemned ones.
    fn settled(&self, mut value: Value) -> Value {
        while value.is_lazy() && (!FULL || self.is_condemned(value)) {
            let head = value.head();
            value = match head.value() {
                Some(value) => value,
                None if head.kind() == kind::LINK => head.target(),
                None => break,
            }
        }
        value
    }

    #[inline(always)]
    fn scan<const OLD: bool>(&mut self, node: Slot) -> Slot {
        let mut head = Head(node.get().0);
        if head.kind() == kind::CLONE {
            head = original(head);
            self.visit_head(node, OLD);
        }
        self.program.scan(node, head, |slot| if OLD { self.visit_old(slot) } else { self.visit(slot) })
    }

    /// Moves all that the roots reach, and empties the nursery.
    pub fn finish(mut self) {
        loop {
            while self.scanned < self.pointer {
                self.scanned = self.scan::<false>(self.scanned);
            }
            let mut cursor = self.old_scanned;
            while self.heap.old.has_node(&mut cursor) {
                cursor.place = self.scan::<true>(cursor.place);
            }
            self.old_scanned = cursor;
            if self.scanned == self.pointer {
                break;
            }
        }
        let Collector { heap, survivors, pointer, old_before, condemned, .. } = self;
        heap.work_before = heap.work();
        let used = 8 * heap.nursery.words_until(heap.pointer);
        if used > 4 * 8 * heap.sizing.largest {
            heap.spaces.release(SURVIVOR_SPACE + 8 * heap.sizing.largest..SURVIVOR_SPACE + used);
        }
        heap.pointer = heap.nursery;
        (heap.survivors_are_below, heap.survivors) = (!heap.survivors_are_below, survivors..pointer);
        if FULL {
            let live = heap.old.bytes();
            heap.threshold = live + if heap.sizing.is_fixed { live / 4 } else { live.max(SMALLEST_GROWTH) };
            heap.old.recycle(condemned, heap.threshold);
            heap.full_cost = survivors.words_until(pointer) + live / 8;
            if heap.full_cost < heap.minor_cost {
                heap.sizing.adapt(heap.full_cost);
            }
            heap.minor_cost -= heap.minor_cost / 8;
        } else {
            heap.minor_cost = survivors.words_until(pointer) + (heap.old.bytes() - old_before) / 8;
            heap.sizing.adapt(heap.minor_cost);
        }
    }
}

/// The header that a cloned node had. Its record still has that field if it has been moved.
pub(super) fn original(clone: Head) -> Head {
    Head(clone.target().field(clone::HEAD).0)
}
