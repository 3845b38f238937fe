//! When to collect, and the limit on memory. The limit is for all workers together, and leaves room for a collection's copy.

use super::Machine;
use crate::heap::{Heap, Level, Roots, Slot, Visitor};
use crate::nested::Searches;
use crate::trail::STOWED_CHOICE_BYTES;
use crate::variables::Variables;
use crate::workers::Worker;
use std::sync::atomic::Ordering;

/// A search that has so many levels and goes on descending keeps nearly all that it allocates. It is then collected after so
/// many words at most, or it would be far past its allowance by the time that anyone looks.
const DEEP_STACK: usize = 4096;
const SAMPLE_DISTANCE: usize = 256 << 10;

pub struct Memory {
    /// The heap pointer at which the next collection is due.
    collect_at: Slot,
    /// What the last collection has left, with the stacks.
    held_bytes: u64,
    /// What this worker has added to the team's bytes, and to the alternatives that the run shows.
    reported_bytes: u64,
    reported_choices: u64,
    counts: Counts,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub collections: u64,
    pub full_collections: u64,
    /// The most of heap and stack after a collection.
    pub peak_bytes: u64,
}

impl Memory {
    pub fn new(collect_at: Slot) -> Memory {
        Memory { collect_at, held_bytes: 0, reported_bytes: 0, reported_choices: 0, counts: Counts::default() }
    }

    pub fn collect_at(&self) -> Slot {
        self.collect_at
    }

    pub fn held_bytes(&self) -> u64 {
        self.held_bytes
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }
}

/// All parts that hold values or levels.
struct AllRoots<'m, 'a, R> {
    evaluator: R,
    variables: &'m mut Variables<'a>,
    searches: &'m mut Searches,
    worker: &'m mut Worker<'a>,
}

impl<R: Roots> Roots for AllRoots<'_, '_, R> {
    fn visit(&mut self, visitor: &mut impl Visitor) {
        self.evaluator.visit(visitor);
        self.variables.visit(visitor);
        self.worker.visit(visitor);
        self.searches.visit(visitor);
    }
}

/// Collecting. Only the loop of steps calls these, between two operations.
#[allow(unsafe_code, reason = "a collection ends the life of every value that is no root")]
impl<'a> Machine<'a> {
    fn heap_and_roots(&mut self) -> (&mut Heap<'a>, impl Roots) {
        let Machine { evaluator, variables, searches, worker, .. } = self;
        let (heap, evaluator) = evaluator.heap_and_roots();
        (heap, AllRoots { evaluator, variables, searches, worker })
    }

    fn collect_young(&mut self) {
        let private = self.evaluator.trail.depth();
        let (heap, mut roots) = self.heap_and_roots();
        // SAFETY: no operation is under way, and the step that led here holds no value. So all that are left are in the parts.
        unsafe { heap.collect::<false>(&mut roots, private) };
    }

    fn collect_all(&mut self, renumbers: bool) {
        let private = self.evaluator.trail.depth();
        let (heap, mut roots) = self.heap_and_roots();
        // SAFETY: as above; and nothing happens between the two.
        unsafe {
            heap.collect::<true>(&mut roots, private);
            if renumbers {
                heap.renumber(&mut roots);
            }
        }
        drop(roots);
        if renumbers {
            self.evaluator.trail.forget_resumption();
        }
    }
}

impl Machine<'_> {
    pub(super) fn is_collection_due(&self) -> bool {
        self.evaluator.heap.pointer() >= self.memory.collect_at || self.evaluator.stack.is_past_limit()
    }

    /// False if the memory that is in use is past the limit.
    pub(super) fn collect(&mut self) -> bool {
        let (stack, limit, stress) = (self.stack_bytes(), self.run.plan.max_memory, self.run.settings.stress);
        if self.worker.is_shared() && stack + self.heap_bytes() > self.small_share() {
            self.worker.make_way(&self.evaluator.trail, &self.searches, self.memory.reported_bytes);
        }
        // A full collection needs room for a second copy, and the others may be making theirs.
        let others = self.bytes_of_others();
        let exceeds = |heap: u64, tenths: u64| 2 * others + stack + tenths * heap / 10 > limit;
        let lacks_levels = self.evaluator.trail.highest() > Level::HIGH;
        let is_full =
            lacks_levels || self.evaluator.heap.wants_full_collection(stack as usize) || exceeds(self.heap_bytes(), 20);
        if is_full {
            self.collect_all(lacks_levels || stress.is_some());
            self.memory.counts.full_collections += 1;
            if exceeds(self.heap_bytes(), 40) {
                self.evaluator.stack.shrink();
            }
        } else {
            self.collect_young();
        }
        self.memory.counts.collections += 1;
        self.evaluator.stack.renew_limit();
        let live = self.evaluator.heap.live_bytes() + self.evaluator.stack.bytes();
        self.memory.held_bytes = live as u64 + self.search_bytes();
        if stress.is_some_and(|stress| stress.verify) {
            self.check();
        }
        self.report(self.heap_bytes() + stack);
        !(is_full && exceeds(self.heap_bytes(), 22))
    }

    /// Has each part test its guarantees.
    fn check(&mut self) {
        let (heap, mut roots) = self.heap_and_roots();
        heap.verify(&mut roots);
        drop(roots);
        self.evaluator.stack.poison();
        self.evaluator.trail.check();
        self.variables.check();
        self.searches.check(&self.evaluator.trail);
        self.worker.check(&self.searches);
    }

    /// After a collection.
    pub(super) fn plan_collection(&mut self) {
        let mut searches = self.searches.schedulers().zip(self.evaluator.trail.scopes());
        let is_growing =
            searches.any(|(scheduler, scope)| scheduler.is_descending() && scope.all_levels() > DEEP_STACK);
        let (limit, soon) = (self.evaluator.heap.limit(), self.evaluator.heap.pointer().after(SAMPLE_DISTANCE));
        self.memory.collect_at = if is_growing { limit.min(soon) } else { limit };
    }

    /// Gives up the memory of work that was dropped, which would count against the busy workers.
    pub(super) fn collect_while_idle(&mut self) {
        if self.memory.reported_bytes > self.small_share() {
            self.collect_all(false);
            self.evaluator.stack.shrink();
            self.plan_collection();
            self.set_limit();
            self.report(self.heap_bytes());
        }
    }

    /// Whether the next collection can keep within the limit if the searches inside this nesting are paused now.
    pub(super) fn has_room_to_pause(&self, nesting: usize) -> bool {
        let open: usize = self.evaluator.trail.scopes().skip(nesting + 1).map(|scope| scope.all_open_choices()).sum();
        let own = self.stack_bytes() + self.heap_bytes() + (2 * open * STOWED_CHOICE_BYTES) as u64;
        open == 0 || self.bytes_of_others() + own <= self.run.plan.max_memory
    }

    /// What a worker may hold without regard for the others.
    fn small_share(&self) -> u64 {
        self.run.plan.max_memory / 8 / self.run.plan.workers as u64
    }

    fn bytes_of_others(&self) -> u64 {
        self.run.team.bytes().saturating_sub(self.memory.reported_bytes)
    }

    fn heap_bytes(&self) -> u64 {
        self.evaluator.heap.bytes() as u64
    }

    /// With the choice points and the frontiers. A vector that grows is there twice for a moment.
    fn stack_bytes(&self) -> u64 {
        self.evaluator.stack.bytes() as u64 + 2 * self.search_bytes()
    }

    fn search_bytes(&self) -> u64 {
        let searches = self.searches.schedulers().zip(self.evaluator.trail.scopes());
        searches.map(|(scheduler, scope)| (scheduler.bytes() + scope.bytes()) as u64).sum()
    }

    /// To the team and to the user.
    fn report(&mut self, bytes: u64) {
        let (progress, memory) = (&self.run.settings.progress, &mut self.memory);
        let choices = self.evaluator.trail.counts().choices;
        progress.bytes.store(self.run.team.report_bytes(bytes, memory.reported_bytes), Ordering::Relaxed);
        progress.collections.fetch_add(1, Ordering::Relaxed);
        progress.alternatives.fetch_add(choices - memory.reported_choices, Ordering::Relaxed);
        (memory.reported_bytes, memory.reported_choices) = (bytes, choices);
        memory.counts.peak_bytes = memory.counts.peak_bytes.max(bytes);
    }
}
