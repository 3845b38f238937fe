//! The machine's roots, when to collect, and the limit on memory.

use super::renumbering::HIGH;
use super::search::{Choice, Search};
use super::stack::STRIDE;
use super::{Machine, Step};
use crate::heap::{Collector, Verifier};
use crate::platform;
use crate::value::Value;
use curry_host::Outcome;
use std::sync::atomic::Ordering;

/// How a run divides the memory that it may have.
pub struct Plan {
    pub workers: usize,
    pub max_memory: u64,
    /// The address space that each worker reserves for its stack, and for its nursery. Code that goes further between
    /// two polls meets a guard.
    pub reserve: usize,
}

const MEGABYTE: u64 = 1 << 20;

/// In bytes: the records of two levels and of an alternative, and its place in the queue.
const PARKED_CHOICE: usize = 8 * (5 + 5 + 8 + 1);

/// What a reserve has beyond the limit.
const SLACK: u64 = 16 * MEGABYTE;

impl Plan {
    /// Under a limit on the address space, each worker takes from what the program may use. So no more than two are
    /// kept at its expense.
    pub fn new(wanted: Option<u64>, workers: usize) -> Plan {
        let available = curry_host::default_memory_limit();
        let mut max_memory = wanted.unwrap_or(available);
        let mut workers = workers as u64;
        if let Some(left) = platform::address_space_left() {
            let is_affordable =
                |count| largest_limit(left, count) >= if count == 2 { max_memory.min(4 * SLACK) } else { max_memory };
            workers = (2..=workers).take_while(|&count| is_affordable(count)).last().unwrap_or(1);
            max_memory = max_memory.min(largest_limit(left, workers).max(4 * MEGABYTE));
        }
        let reserve = max_memory.min(4 * available).min(1 << 40).next_multiple_of(MEGABYTE) + SLACK;
        Plan { workers: workers as usize, max_memory, reserve: reserve as usize }
    }
}

/// Each worker maps 37 sixteenths of its reserve, two survivor spaces, a guard and the stack of its thread. The old
/// generations and what Rust allocates get one and a half times the limit.
fn largest_limit(address_space: u64, workers: u64) -> u64 {
    let fixed = workers * (37 * SLACK / 16 + 40 * MEGABYTE);
    address_space.saturating_sub(fixed) / (37 * workers + 24) * 16 / MEGABYTE * MEGABYTE
}

impl Machine<'_> {
    /// False if the memory that is in use is past the limit.
    pub(super) fn collect(&mut self) -> bool {
        let (stack, limit) = (self.stack_bytes() as u64, self.run.max_memory);
        // Depth first, a branch that may never be reached must not take the memory of those before it.
        if self.sharing.is_shared && stack + self.heap.bytes() as u64 > limit / 8 / self.run.team.workers as u64 {
            self.run.team.await_turn(self.segment);
        }
        let others = self.run.team.bytes.load(Ordering::Relaxed).saturating_sub(self.reported[0]);
        // A full collection needs room for a second copy, and the others may be making theirs.
        let is_tight = |heap: usize, tenths: u64| 2 * others + stack + tenths * heap as u64 / 10 > limit;
        let is_full = self.heap.wants_full_collection(stack as usize) || is_tight(self.heap.bytes(), 20);
        let is_full = is_full || self.highest > HIGH;
        if is_full {
            self.collect_with::<true>();
            self.counts.full_collections += 1;
            if self.highest > HIGH || self.run.settings.stress.is_some() {
                self.renumber_levels();
            }
        } else {
            self.collect_with::<false>();
        }
        if is_full && is_tight(self.heap.bytes(), 40) {
            self.stack.shrink();
        }
        self.counts.collections += 1;
        (self.context.limit, self.stack.limit) = (self.heap.limit(), self.stack.top.before(STRIDE));
        if self.run.settings.stress.is_some_and(|stress| stress.verify) {
            self.verify();
        }
        self.report(self.heap.bytes() as u64 + stack);
        !(is_full && is_tight(self.heap.bytes(), 22))
    }

    /// Gives up the memory of work that was dropped, which would count against the busy workers.
    pub(super) fn collect_while_idle(&mut self) {
        if self.reported[0] > self.run.max_memory / 8 / self.run.team.workers as u64 {
            self.collect_with::<true>();
            self.stack.shrink();
            self.context.limit = self.heap.limit();
            self.report(self.heap.bytes() as u64);
        }
    }

    /// Whether the next collection can keep within the limit if the open choices are parked now.
    pub(super) fn has_room_to_park(&self) -> bool {
        let searches = self.enclosing.iter().chain([&self.search]);
        let open: usize = searches.map(|search| search.choices.len() - search.closed).sum();
        let others = self.run.team.bytes.load(Ordering::Relaxed).saturating_sub(self.reported[0]);
        others + (self.stack_bytes() + self.heap.bytes() + 2 * open * PARKED_CHOICE) as u64 <= self.run.max_memory
    }

    fn stack_bytes(&self) -> usize {
        // A vector that grows is there twice for a moment.
        let bytes = |search: &Search| 2 * (search.choices.len() * size_of::<Choice>() + 8 * search.parked.len());
        self.stack.bytes() + self.enclosing.iter().chain([&self.search]).map(|search| bytes(search)).sum::<usize>()
    }

    fn collect_with<const FULL: bool>(&mut self) {
        let program = self.run.program;
        let mut collector = Collector::<FULL>::new(&mut self.heap, program, self.context.depth);
        self.stack.scan(FULL, |address, body| {
            let mut holds_young = false;
            program.scan_frame(address, body, &mut |slot| holds_young |= collector.visit_is_young(slot));
            holds_young
        });
        let mut visit = |value: &mut Value| collector.root(value);
        [&mut self.continuation, &mut self.threads, &mut self.waiter, &mut self.globals]
            .into_iter()
            .for_each(&mut visit);
        self.lent.iter_mut().for_each(|(_, cell)| visit(cell));
        let lent = self.lent.iter_mut().map(|(search, _)| search);
        self.enclosing
            .iter_mut()
            .chain(lent)
            .chain([&mut self.search])
            .for_each(|search| search.roots(FULL, &mut visit));
        collector.finish();
    }

    fn verify(&mut self) {
        let program = self.run.program;
        let mut verifier = Verifier::new(&self.heap, program);
        self.stack.walk(|address, body| program.scan_frame(address, body, &mut |slot| verifier.root(slot.get())));
        let own = [self.continuation, self.threads, self.waiter, self.globals];
        own.into_iter().chain(self.lent.iter().map(|&(_, cell)| cell)).for_each(|value| verifier.root(value));
        let lent = self.lent.iter_mut().map(|(search, _)| search);
        for search in self.enclosing.iter_mut().chain(lent).chain([&mut self.search]) {
            let ages = (search.unchanged, search.parked_are_young);
            search.roots(true, &mut |value| verifier.root(*value));
            (search.unchanged, search.parked_are_young) = ages;
        }
        verifier.finish();
    }

    fn report(&mut self, bytes: u64) {
        let (progress, [bytes_before, choices_before]) = (&self.run.settings.progress, self.reported);
        let change = bytes.wrapping_sub(bytes_before);
        let total = self.run.team.bytes.fetch_add(change, Ordering::Relaxed).wrapping_add(change);
        progress.bytes.store(total, Ordering::Relaxed);
        progress.collections.fetch_add(1, Ordering::Relaxed);
        progress.alternatives.fetch_add(self.counts.choices - choices_before, Ordering::Relaxed);
        self.reported = [bytes, self.counts.choices];
        self.counts.peak = self.counts.peak.max(bytes);
    }

    #[inline(always)]
    pub(super) fn is_stack_too_deep_to_save(&self) -> bool {
        self.stack.top < self.stack.deep && !self.heap.has_room(self.stack.bytes() / 4)
    }

    pub(super) fn out_of_memory(&mut self) -> Step {
        // The owner of an errand may not need its answer, and can do without it.
        if self.errands.own.is_none() {
            self.run.team.end_in_turn(self.segment, Outcome::OutOfMemory(self.run.max_memory));
        }
        self.abandon()
    }
}
