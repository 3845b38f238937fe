//! Whose turn it is. `curry_search` decides that for the default search, and this is the machine's side of it.
//!
//! Time is counted in words of work, so that one worker does the same on every run. At a poll, the outermost search whose
//! time is up changes its alternative, and the searches inside it are paused for that.

use super::search::Search;
use super::{Machine, Run, Step};
use crate::value::Value;
use curry_host::{Outcome, Search as Strategy, Settings};
use curry_search::{Next, Sample, Tuning};
use std::sync::atomic::Ordering;

/// In words of work: some millions of steps, within which a search keeps the depth-first order.
const FIRST_TURN: u64 = 24 << 20;

/// In words of work: what parking an alternative and coming back to it costs, beyond the words that it takes.
const GRAIN: u64 = 256;

/// In bytes: a parked alternative with its level and its entry in the frontier, a frame and a few nodes.
const ALTERNATIVE_BYTES: u64 = 384;

/// In words. With several workers, an idle one waits no longer than this for a poll, however large the nursery is.
const POLL_DISTANCE: u64 = 24 << 10;

/// A search that has so many levels and goes on descending keeps nearly all that it allocates. It is then collected after so
/// many words at most, or it would be far past its allowance by the time that anyone looks.
const DEEP_STACK: usize = 4096;
const SAMPLE_DISTANCE: usize = 256 << 10;

pub fn first_turn(settings: &Settings) -> u64 {
    settings.stress.map_or(FIRST_TURN, |stress| stress.slice)
}

/// For a worker's outermost search, or for a nested one.
pub fn tuning(run: &Run, is_outermost: bool) -> Tuning {
    let workers = run.team.workers as u64;
    let (max_bytes, wants_few) = (run.max_memory / workers, run.settings.limit.is_some());
    match run.settings.stress {
        Some(stress) => Tuning::stressed(stress.slice),
        None => Tuning { workers, ..Tuning::new(GRAIN, ALTERNATIVE_BYTES, max_bytes, is_outermost && wants_few) },
    }
}

/// Why a search has to become the innermost.
#[derive(Clone, Copy)]
enum Due {
    /// The search inside it has values to hand out, and may be looking for one that nobody needs.
    Batch,
    /// A search has waited for long enough for what this one evaluates for it.
    Borrower,
    BreadthFirstTurn,
    DeepTurn,
    Visit,
}

impl Machine<'_> {
    pub(super) fn first_turn(&self) -> u64 {
        first_turn(self.run.settings)
    }

    /// How long the outermost search stays depth first. A part of a large one has no order to keep.
    pub(super) fn outermost_patience(&self) -> u64 {
        let has_order = self.run.settings.search != Strategy::Fair || self.run.team.is_ordered();
        if has_order { self.first_turn() } else { self.search.frontier.tuning().turn }
    }

    pub(super) fn is_breadth_first(&self) -> bool {
        self.run.settings.search == Strategy::BreadthFirst && self.search.capsule.is_none()
    }

    pub(super) fn poll(&mut self) -> Step {
        let collects = self.heap.pointer.0 >= self.collect_at || self.stack.top <= self.stack.limit;
        if collects && !self.collect() {
            return self.out_of_memory();
        }
        let step = self.attend(collects);
        if collects {
            // Whoever goes on now gets a whole nursery, however much the scheduler has allocated.
            self.collect_at = self.heap.limit();
            if self.searches().any(|search| {
                search.frontier.is_descending() && search.choices.len() + search.aside_choices.len() > DEEP_STACK
            }) {
                self.collect_at = self.collect_at.min(self.heap.pointer.after(SAMPLE_DISTANCE).0);
            }
        }
        self.set_limit();
        step
    }

    /// The next poll is at the next collection, unless the wide lane or another worker needs one before.
    pub(super) fn set_limit(&mut self) {
        let work = self.heap.work();
        let mut distance = if self.sharing.has_called { POLL_DISTANCE } else { u64::from(u32::MAX) };
        if self.probe.is_some() {
            distance = distance.min(self.search.frontier.tuning().longest_stretch());
        } else {
            for search in self.searches().filter(|search| search.frontier.is_in_wide_lane()) {
                distance = distance.min(search.frontier.deadline().saturating_sub(search.clock(work)));
            }
        }
        self.context.limit = self.collect_at.min(self.heap.pointer.after(distance as usize + 1).0);
    }

    /// Counts work that the heap's pointer does not show. It brings the next poll nearer, but not the next collection.
    #[inline]
    pub(super) fn charge(&mut self, work: u64) {
        self.heap.charge(work);
        self.context.limit = self.context.limit.saturating_sub(work.saturating_mul(8));
    }

    /// From the outermost to the innermost.
    pub(super) fn searches(&self) -> impl Iterator<Item = &Search> {
        self.enclosing.iter().chain([&self.search]).map(|search| &**search)
    }

    fn attend(&mut self, has_collected: bool) -> Step {
        self.run.host.tick();
        if self.run.settings.progress.interrupt.load(Ordering::Relaxed) {
            return self.end(Outcome::Interrupted);
        }
        if self.run.team.is_recalled() {
            return self.abandon();
        }
        if !self.run.program.image.logical {
            return Step::Return(Value::UNIT);
        }
        let takes_turns = self.run.settings.search != Strategy::DepthFirst;
        let elapsed = self.heap.work() - std::mem::replace(&mut self.last_poll, self.heap.work());
        if self.probe.is_some() {
            let is_borrower_due = self.use_up_patience(self.borrowers, elapsed).is_some();
            return if is_borrower_due { self.abandon_probe() } else { self.watch_probe() };
        }
        self.commit_closed();
        if let Some(step) = self.end_errand_if_due().or_else(|| self.offer_work(elapsed)) {
            return step;
        }
        // Long products allocate little, and may go on for long without a collection.
        let (mut due, takes_stock) = (None, has_collected || elapsed > 2 * POLL_DISTANCE);
        for nesting in 0..=self.enclosing.len() {
            if takes_turns && takes_stock {
                self.observe(nesting);
            }
            due = due.or_else(|| self.due(nesting, takes_turns, elapsed));
            if takes_stock {
                let search = self.enclosing.get_mut(nesting).unwrap_or(&mut self.search);
                search.oldest_seen = search.oldest_open();
            }
        }
        due.map_or(Step::Return(Value::UNIT), |(nesting, due)| self.change_alternative(nesting, due))
    }

    /// The distance and the borrowers of the alternative that runs in the search at this nesting.
    fn running_at(&self, nesting: usize) -> (Value, Value) {
        match self.enclosing.get(nesting + 1).or((nesting < self.enclosing.len()).then_some(&self.search)) {
            Some(inner) => (inner.other.distance, inner.other.borrowers),
            None => (self.distance, self.borrowers),
        }
    }

    fn observe(&mut self, nesting: usize) {
        let (depth, bytes) = (self.running_at(nesting).0.to_int() as u64, self.held_bytes);
        let search = self.enclosing.get_mut(nesting).unwrap_or(&mut self.search);
        if search.has_alternatives() && (nesting > 0 || self.run.settings.search == Strategy::Fair) {
            let oldest_depth = Some(search.oldest_open()).filter(|it| it.is_some()).map(|it| it.to_int() as u64);
            let sample = Sample { depth, oldest_depth, failures: search.failures, bytes };
            search.frontier.observe(search.clock(self.heap.work()), sample);
        }
    }

    /// Whether the search at this nesting makes that one, or the one around it, change its alternative.
    fn due(&mut self, nesting: usize, takes_turns: bool, elapsed: u64) -> Option<(usize, Due)> {
        let (work, borrowers) = (self.heap.work(), self.running_at(nesting).1);
        let is_breadth_first = nesting == 0 && self.run.settings.search == Strategy::BreadthFirst;
        let patience = if nesting > 0 || is_breadth_first { self.first_turn() } else { self.outermost_patience() };
        let is_borrower_due = takes_turns && self.use_up_patience(borrowers, elapsed).is_some();
        let search = self.enclosing.get_mut(nesting).unwrap_or(&mut self.search);
        if search.found[0].is_some() && work >= search.batch_end {
            return Some((nesting - 1, Due::Batch));
        }
        if is_borrower_due {
            return Some((nesting, Due::Borrower));
        }
        let now = search.clock(work);
        if !search.has_alternatives() {
            search.restart(work, patience);
        } else if takes_turns && now >= search.frontier.deadline() {
            if is_breadth_first || search.frontier.is_in_wide_lane() {
                return Some((nesting, if is_breadth_first { Due::BreadthFirstTurn } else { Due::Visit }));
            }
            let has_old_choice = search.oldest_seen.is_some() && search.oldest_seen == search.oldest_open();
            if !search.frontier.is_large() {
                search.send_away(&mut self.heap);
            }
            let leaves = search.frontier.leave_deep_lane(now, has_old_choice || !search.away.is_empty());
            if nesting == 0 {
                self.run.team.end_order(self.printer());
            }
            if leaves {
                return Some((nesting, Due::DeepTurn));
            }
        }
        None
    }

    fn change_alternative(&mut self, nesting: usize, due: Due) -> Step {
        if self.is_stack_too_deep_to_save() || !self.has_room_to_pause(nesting) {
            return self.out_of_memory();
        }
        let before = self.heap.work();
        while self.enclosing.len() > nesting {
            let step = self.hand_out_found();
            self.defer(step);
        }
        match due {
            Due::Batch => return Step::Return(Value::UNIT),
            Due::Borrower => return self.retreat_to_impatient(),
            Due::BreadthFirstTurn => {
                self.park_lent();
                let running = self.park_running();
                self.search.frontier.park_last(running);
                self.dearest_parking = self.dearest_parking.max(self.heap.work() - before);
            }
            Due::DeepTurn => {
                self.park_lent();
                self.set_deep_lane_aside();
            }
            Due::Visit => {
                self.park_lent();
                self.park_unfinished();
            }
        }
        self.next_parked()
    }

    /// Parks both alternatives of the choice that was just opened. Breadth first they go to the end of the queue, and else
    /// that ends a visit.
    pub(super) fn widen(&mut self) -> Step {
        if self.is_breadth_first() {
            [self.park_running(), self.park_oldest()].into_iter().for_each(|it| self.search.frontier.park_last(it));
        } else {
            self.park_all();
        }
        self.next_parked()
    }

    /// Goes on with another alternative, when the running one is over or parked and has no open choice.
    pub(super) fn next_parked(&mut self) -> Step {
        self.conclude_probe();
        if self.has_errands_out() {
            self.collect_answers();
        }
        let (now, was_wide) = (self.search.clock(self.heap.work()), self.search.frontier.is_in_wide_lane());
        let alternative = match self.search.frontier.next(now, self.probe.is_none()) {
            Next::Visit(parked) => self.switch_to(parked),
            Next::Probe { alternative: &mut parked, horizon } => self.start_probe(parked, horizon),
            Next::Deep if self.search.aside.is_some() => self.resume_deep_lane(),
            Next::Deep => match self.next_at_home().or_else(|| self.search.blocked.pop_front()) {
                Some(parked) => self.switch_to(parked),
                None if self.search.capsule.is_some() => return self.nested_is_exhausted(),
                None => return self.exhausted(),
            },
        };
        let (now, is_outermost) = (self.search.clock(self.heap.work()), self.search.capsule.is_none());
        if is_outermost && !self.search.has_alternatives() && self.waiter.is_none() {
            self.commit();
        } else if self.is_breadth_first() {
            // A turn must outlast whatever it takes to get going again.
            let turn = self.first_turn().max(8 * self.dearest_parking + self.heap.work() / 1024);
            self.search.frontier.set_deadline(now + turn);
        } else if was_wide {
            self.search.frontier.begin(now);
            self.bound_choices();
            self.set_limit();
            // A visit may well end before its first poll.
            if self.use_up_patience(alternative.borrowers, 0).is_some() {
                self.context.limit = 0;
            }
        }
        self.take(alternative)
    }

    /// Has the choice that ends a visit made in Rust.
    pub(super) fn bound_choices(&mut self) {
        let search = &mut *self.search;
        let most_open = search.frontier.most_open().filter(|_| self.probe.is_none());
        search.choices.set_bound(most_open.map_or(usize::MAX, |open| search.choices.closed + open));
    }
}
