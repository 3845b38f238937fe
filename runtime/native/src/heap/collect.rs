//! The copying collector (Cheney's algorithm), for the young spaces alone or for the whole heap.
//!
//! The roots are copied first. A scan then follows the copies and copies what they point to, until it catches up. A node that
//! has been copied has its new address for a head. There are two scans, since a copy may be a survivor or grow old.
//!
//! It short-circuits lazy nodes that were updated in place, and does the work of a selector whose argument is evaluated.
//! It never short-circuits a clone, whose value holds in one alternative only.

use super::old::{Chunk, Cursor};
use super::program::Shape;
use super::{Head, Heap, Level, POISON, Program, Roots, SMALLEST_GROWTH, SURVIVOR_SPACE, Slot, Value, Visitor};
use crate::platform;
use curry_abi::word::{clone, kind};
use std::ops::Range;

/// A chain of selectors is followed no further than this, since it may be a cycle.
const SELECTOR_STEPS: usize = 64;

impl Heap<'_> {
    /// Keeps what the roots reach, and empties the nursery. A call with the stamp `private` is a black hole while it is
    /// evaluated.
    ///
    /// # Safety
    ///
    /// No value or view from before may be used afterwards, but for those that `roots` reports.
    pub unsafe fn collect<const FULL: bool>(&mut self, roots: &mut impl Roots, private: Level) {
        let mut collector = Collector::<FULL>::new(self, private);
        collector.visit_remembered();
        roots.visit(&mut collector);
        collector.scan_copies();
        collector.finish();
    }
}

/// Between its start and its end, a value may also point to a node that has been moved.
struct Collector<'h, 'a, const FULL: bool> {
    heap: &'h mut Heap<'a>,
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
    private: Level,
}

// SAFETY: `evacuate` gives a node's new address, or what a lazy node stands for.
unsafe impl<const FULL: bool> Visitor for Collector<'_, '_, FULL> {
    const WANTS_ONLY_YOUNG: bool = !FULL;
    const COLLECTS: bool = true;

    #[inline(always)]
    fn value(&mut self, value: &mut Value) {
        *value = self.evacuate(*value);
    }

    #[inline(always)]
    fn is_young(&self, value: Value) -> bool {
        value.word().wrapping_sub(self.survivors.0) < SURVIVOR_SPACE as u64 && value.is_pointer()
    }
}

impl<'h, 'a, const FULL: bool> Collector<'h, 'a, FULL> {
    fn new(heap: &'h mut Heap<'a>, private: Level) -> Self {
        let (below, above) = (heap.young, heap.young + heap.young_size - SURVIVOR_SPACE as u64);
        let (from, survivors) =
            if heap.survivors_are_below { (below, Slot(above)) } else { (heap.nursery.0, Slot(below)) };
        let old_before = heap.old.bytes();
        let condemned = if FULL { heap.old.condemn() } else { vec![] };
        Collector {
            program: heap.program,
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
        }
    }

    fn visit_remembered(&mut self) {
        let start = Slot(self.heap.remembered_heads.start());
        let count = start.words_until(std::mem::replace(&mut self.heap.remembered_end, start));
        let slots = std::mem::take(&mut self.heap.remembered_slots);
        // SAFETY: constants and remembered heads are lazy nodes that this collection does not move, and remembered slots are
        // fields of such nodes. The heads that stay remembered are written over those that were read.
        unsafe {
            if FULL {
                let constants = self.heap.constants();
                (0..self.heap.constants.len()).for_each(|index| self.visit_head(constants.after(index), true));
            } else {
                (0..count).for_each(|index| self.visit_head(Slot(start.after(index).word()), true));
                slots.into_iter().for_each(|slot| self.visit::<true>(slot));
            }
        }
    }

    /// # Safety
    ///
    /// The slot must be a field with a value, of a node that stays where it is.
    #[inline(always)]
    unsafe fn visit<const OLD: bool>(&mut self, slot: Slot) {
        // SAFETY: the caller has promised that.
        let moved = self.evacuate(unsafe { slot.get() });
        // SAFETY: likewise, and it is remembered below.
        unsafe { slot.set(moved) };
        if OLD && self.is_young(moved) {
            self.heap.remembered_slots.push(slot);
        }
    }

    /// Follows the head of a lazy node.
    ///
    /// # Safety
    ///
    /// A lazy node must start there, and stay where it is.
    unsafe fn visit_head(&mut self, node: Slot, is_old: bool) {
        // SAFETY: the caller has promised that.
        let head = unsafe { node.head() };
        let before = match (head.value(), head.kind()) {
            (Some(value), _) => value,
            (_, kind::LINK | kind::CLONE) => head.target(),
            _ => return,
        };
        let after = self.evacuate(before);
        let head =
            if head.kind() == kind::CLONE { Head::pointing(kind::CLONE, after) } else { Head::standing_for(after) };
        // SAFETY: the head means what it meant. A node may be remembered many times over, but only its first visit moves
        // anything, so the list does not outgrow what has been read of it.
        unsafe {
            if is_old && after != before && self.is_young(after) {
                self.heap.store_head(node, head);
            } else {
                node.set_head(head);
            }
        }
    }

    #[inline(always)]
    fn is_condemned(&self, value: Value) -> bool {
        if !FULL {
            return value.word().wrapping_sub(self.from) < self.from_size && value.is_pointer();
        }
        let is_constant = value.word().wrapping_sub(self.heap.constants().0) < 8 * self.heap.constants.len() as u64;
        self.program.is_dynamic(value) && !is_constant
    }

    #[inline(always)]
    fn evacuate(&mut self, value: Value) -> Value {
        // SAFETY: only pointers are condemned.
        if self.is_condemned(value) { unsafe { self.relocate(value) } } else { value }
    }

    /// # Safety
    ///
    /// The value must be condemned.
    unsafe fn relocate(&mut self, mut value: Value) -> Value {
        // SAFETY: a condemned value points to a node, whose size is taken from its header.
        unsafe {
            loop {
                let head = value.start().head();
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
    }

    /// # Safety
    ///
    /// The value must point to a condemned node with this head and so many fields.
    #[inline(always)]
    unsafe fn copy(&mut self, value: Value, head: Head, fields: usize) -> Value {
        let is_new = value.word().wrapping_sub(self.heap.nursery.0) < self.nursery_size;
        let end = self.pointer.field(fields);
        let target = match is_new && end.0 <= self.survivors.0 + SURVIVOR_SPACE as u64 {
            true => std::mem::replace(&mut self.pointer, end),
            false => self.heap.old.allocate(1 + fields),
        };
        // SAFETY: the target has just been set aside for so many words, and the scan will come to it.
        unsafe {
            target.set_head(head);
            for index in 0..fields {
                let field = value.start().field(index).word();
                target.field(index).set_word(field);
                // The scan would otherwise wait for memory at each node of a wide graph.
                platform::prefetch(if field >> 32 != 0 { field } else { target.0 });
            }
            let moved = Value::from_word(target.0 | value.tag());
            value.start().set_head(Head::pointing(kind::FORWARD, moved));
            moved
        }
    }

    /// Updates a selector with its field, if its argument is evaluated in all alternatives.
    fn select(&mut self, selector: Value) -> bool {
        let mut current = selector;
        for _ in 0..SELECTOR_STEPS {
            let Some(field) = self.selected(current) else { break };
            current = self.settled(field);
        }
        let Some(node) = selector.as_lazy().filter(|_| current != selector) else { return false };
        // One that is not private may be under evaluation, and its update frame must not come to name another call.
        if current.is_lazy() && node.stamp() != self.private {
            return false;
        }
        // SAFETY: it is a lazy node that is about to be left behind, so nobody has to remember it.
        unsafe { selector.start().set_head(Head::standing_for(current)) };
        true
    }

    fn selected(&self, node: Value) -> Option<Value> {
        let head = node.as_lazy().filter(|_| self.is_condemned(node))?.head();
        let field = (head.kind() == kind::THUNK).then(|| self.program.shape(head).selects)?;
        // SAFETY: a selector has one field, and its argument has the field that it selects. A constructor that has been moved
        // still has its fields where it was.
        unsafe {
            let whole = (field != Shape::NO_SELECTOR).then(|| self.settled(node.start().field(0).get()))?;
            whole.is_data().then(|| whole.start().field(field as usize).get())
        }
    }

    /// What a word stands for in every alternative. A full collection stops at a shared constant: that points to
    /// nodes in their new places already, which would be taken for condemned ones.
    fn settled(&self, mut value: Value) -> Value {
        while let Some(node) = value.as_lazy().filter(|_| !FULL || self.is_condemned(value)) {
            value = match node.head().value() {
                Some(value) => value,
                None if node.kind() == kind::LINK => node.head().target(),
                None => break,
            }
        }
        value
    }

    /// Gives the end of the node.
    ///
    /// # Safety
    ///
    /// A copy must start there.
    #[inline(always)]
    unsafe fn scan<const OLD: bool>(&mut self, node: Slot) -> Slot {
        // SAFETY: a copy has a header or is a clone, and stays where it is.
        unsafe {
            let mut head = node.head();
            if head.kind() == kind::CLONE {
                head = original(head);
                self.visit_head(node, OLD);
            }
            self.program.scan(node, head, |slot| self.visit::<OLD>(slot))
        }
    }

    /// Moves all that the copies reach.
    fn scan_copies(&mut self) {
        loop {
            while self.scanned < self.pointer {
                // SAFETY: the survivors are a run of copies.
                self.scanned = unsafe { self.scan::<false>(self.scanned) };
            }
            let mut cursor = self.old_scanned;
            while self.heap.old.has_node(&mut cursor) {
                // SAFETY: so is each chunk, from where it ended when the collection began.
                cursor.place = unsafe { self.scan::<true>(cursor.place) };
            }
            self.old_scanned = cursor;
            if self.scanned == self.pointer {
                return;
            }
        }
    }

    /// Frees what was condemned, and decides when to collect next.
    fn finish(self) {
        let Collector { heap, survivors, pointer, old_before, condemned, .. } = self;
        if heap.sizing.is_fixed {
            let young = [heap.nursery..heap.pointer, heap.survivors.clone()];
            // SAFETY: nothing that is alive lies there any more.
            young.into_iter().chain(condemned.iter().map(Chunk::nodes)).for_each(|freed| unsafe { poison(freed) });
        }
        heap.work_before = heap.work();
        let (used, largest) = (8 * heap.nursery.words_until(heap.pointer), 8 * heap.sizing.largest);
        if used > 4 * largest {
            // SAFETY: the nursery is empty now.
            unsafe { heap.spaces.release(SURVIVOR_SPACE + largest..SURVIVOR_SPACE + used) };
        }
        heap.pointer = heap.nursery;
        heap.survivors_are_below = !heap.survivors_are_below;
        heap.survivors = survivors..pointer;
        let young_words = survivors.words_until(pointer);
        if FULL {
            let live = heap.old.bytes();
            heap.threshold = live + if heap.sizing.is_fixed { live / 4 } else { live.max(SMALLEST_GROWTH) };
            heap.old.recycle(condemned, heap.threshold);
            heap.full_cost = young_words + live / 8;
            if heap.full_cost < heap.minor_cost {
                heap.sizing.adapt(heap.full_cost);
            }
            heap.minor_cost -= heap.minor_cost / 8;
        } else {
            heap.minor_cost = young_words + (heap.old.bytes() - old_before) / 8;
            heap.sizing.adapt(heap.minor_cost);
        }
    }
}

/// # Safety
///
/// The memory must be this worker's, and free.
unsafe fn poison(freed: Range<Slot>) {
    // SAFETY: the caller has promised that.
    unsafe {
        std::slice::from_raw_parts_mut(freed.start.0 as *mut u64, freed.start.words_until(freed.end)).fill(POISON)
    }
}

/// The header that a cloned node had. Its record still has that field if it has been moved.
///
/// # Safety
///
/// The head must be a clone's.
pub(super) unsafe fn original(clone: Head) -> Head {
    // SAFETY: it points to a record, which has that field.
    unsafe { clone.target().start().field(clone::HEAD).head() }
}
