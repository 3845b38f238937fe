//! The machine's roots, when to collect, and the limit on memory.

use super::aside::STOWED_CHOICE;
use super::choices::Choice;
use super::renumbering::HIGH;
use super::search::Search;
use super::stack::STRIDE;
use super::{Machine, Step};
use crate::heap::{Collector, Verifier};
use crate::platform;
use crate::value::Value;
use curry_host::{Outcome, Search as Strategy};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// How a run divides the memory that it may have.
pub struct Plan {
    pub workers: usize,
    pub max_memory: u64,
    /// The address space that each worker reserves for its stack, and for its nursery. Code that goes further between
    /// two polls meets a guard.
    pub reserve: usize,
}

const MEGABYTE: u64 = 1 << 20;

/// A worker that is about to take all the memory rests so many times as long as it has worked.
const RESTS: u32 = 32;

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

/// Visits the values that a machine holds outside its stack: all, or those that may be young. It is no method, since the
/// visitor has borrowed the heap.
macro_rules! roots {
    ($machine:ident, $all:expr, $visit:expr) => {{
        let Machine { continuation, threads, borrowers, globals, waiter, lent, enclosing, search, .. } = $machine;
        let mut visit = $visit;
        let waiter = waiter.iter_mut().map(|parked| &mut parked.0);
        [continuation, threads, borrowers, globals].into_iter().chain(waiter).for_each(&mut visit);
        lent.iter_mut().for_each(|(_, cell)| visit(cell));
        let lent = lent.iter_mut().map(|(search, _)| search);
        enclosing.iter_mut().chain(lent).chain([search]).for_each(|search| search.roots($all, &mut visit));
    }};
}

impl Machine<'_> {
    /// False if the memory that is in use is past the limit.
    pub(super) fn collect(&mut self) -> bool {
        let (stack, limit) = (self.stack_bytes() as u64, self.run.max_memory);
        if self.sharing.is_shared && stack + self.heap.bytes() as u64 > limit / 8 / self.run.team.workers as u64 {
            self.make_way();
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
        self.stack.limit = self.stack.top.before(STRIDE);
        self.held_bytes = (self.heap.live_bytes() + self.stack.bytes() + self.search_bytes()) as u64;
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
            self.collect_at = self.heap.limit();
            self.set_limit();
            self.report(self.heap.bytes() as u64);
        }
    }

    /// A worker that has grown must not take the memory of the others before they have found what there is.
    fn make_way(&mut self) {
        let team = self.run.team;
        if self.run.settings.search == Strategy::DepthFirst {
            // Its branch may never be reached.
            return team.await_turn(self.segment);
        }
        team.end_order(self.printer());
        let (own, all, now) = (self.reported[0], team.bytes.load(Ordering::Relaxed), Instant::now());
        let (peak, since) = self.sharing.growth.unwrap_or((own, now));
        // One that has other alternatives slows down by its own lanes, and may have the value.
        let is_single = !self.searches().any(Search::has_alternatives);
        if is_single && own > peak && all > self.run.max_memory / 4 && own > all / 4 * 3 {
            team.rest_while_others_work(RESTS * (now - since));
        }
        self.sharing.growth = Some((peak.max(own), Instant::now()));
    }

    /// Whether the next collection can keep within the limit if the searches inside this nesting are paused now.
    pub(super) fn has_room_to_pause(&self, nesting: usize) -> bool {
        let inner = self.searches().skip(nesting + 1);
        let open: usize = inner.map(|search| search.choices.open() + search.aside_choices.open()).sum();
        let others = self.run.team.bytes.load(Ordering::Relaxed).saturating_sub(self.reported[0]);
        open == 0
            || others + (self.stack_bytes() + self.heap.bytes() + 2 * open * 8 * STOWED_CHOICE) as u64
                <= self.run.max_memory
    }

    fn stack_bytes(&self) -> usize {
        // A vector that grows is there twice for a moment.
        self.stack.bytes() + 2 * self.search_bytes()
    }

    fn search_bytes(&self) -> usize {
        let choices = |search: &Search| search.choices.len() + search.aside_choices.len();
        self.searches().map(|search| choices(search) * size_of::<Choice>() + search.frontier.bytes()).sum()
    }

    fn collect_with<const FULL: bool>(&mut self) {
        let program = self.run.program;
        let mut collector = Collector::<FULL>::new(&mut self.heap, program, self.context.depth);
        self.stack.scan(FULL, |address, body| {
            let mut holds_young = false;
            program.scan_frame(address, body, &mut |slot| holds_young |= collector.visit_is_young(slot));
            holds_young
        });
        roots!(self, FULL, |value: &mut Value| collector.root(value));
        collector.finish();
        let lent = self.lent.iter_mut().map(|(search, _)| search);
        self.enclosing.iter_mut().chain(lent).chain([&mut self.search]).for_each(|search| search.age());
    }

    fn verify(&mut self) {
        let program = self.run.program;
        let mut verifier = Verifier::new(&self.heap, program);
        self.stack.walk(|address, body| program.scan_frame(address, body, &mut |slot| verifier.root(slot.get())));
        roots!(self, true, |value: &mut Value| verifier.root(*value));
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
