//! A nested search that is *paused*: its clones are undone, and its alternatives are a record in the heap.
//!
//! Each time that the search is taken up, its alternatives get new levels. So their old nodes are cloned and never
//! overwritten, and alternatives outside can share the record.

use super::{Encapsulation, Searches};
use crate::evaluator::{Evaluator, Step};
use crate::heap::{Level, Packed, Record, Storable, Value, record};
use crate::scheduler::Saved;
use crate::stack::Cause;
use crate::trail::{Alternative, LevelRange, Parked, Whereabouts};
use curry_abi::descriptor::Suspension;

/// In words of work: how long a search may go on looking for values that nobody has asked for yet.
const SHORTEST_BATCH: u64 = 1 << 10;
const LONGEST_BATCH: u64 = 1 << 18;

/// In words of work: what an alternative costs when its search is paused and taken up, besides the words that it takes.
const ALTERNATIVE_COST: u64 = 32;

record! {
    /// Its alternatives follow these fields.
    pub struct Paused {
        encapsulation: Encapsulation,
        levels: LevelRange,
        work: u64,
        failures: u64,
        suspended: Option<Cause>,
        /// Whether an alternative waits for an evaluation outside.
        waits: bool,
        // See `Saved`.
        clock: u64,
        deadline: u64,
        lanes: Option<Packed>,
        away: usize,
        blocked: usize,
        stowed: Option<Record>,
    }
}

impl Paused {
    pub fn alternatives(self) -> impl ExactSizeIterator<Item = Parked> {
        self.0.further().iter().map(Parked::from_value)
    }

    fn saved(self) -> Saved {
        let (clock, deadline, lanes) = (self.clock(), self.deadline(), self.lanes());
        Saved { clock, deadline, lanes, away: self.away(), blocked: self.blocked(), stowed: self.stowed() }
    }

    /// A call that takes the search up again.
    pub(super) fn suspension(self, evaluator: &mut Evaluator) -> Value {
        evaluator.suspension(Suspension::Search, &[self.to_value()])
    }
}

impl Searches {
    /// Pauses the innermost search with its running alternative, and hands out what it has found.
    pub fn hand_out_found(&mut self, evaluator: &mut Evaluator) -> Step {
        self.pause_lent(evaluator);
        self.innermost.scheduler.stop_running(evaluator);
        self.pause(evaluator)
    }

    /// Leaves the innermost search, whose running alternative is over or put away, with its choices.
    pub(super) fn pause(&mut self, evaluator: &mut Evaluator) -> Step {
        let paused = self.take_paused(evaluator, None, None);
        self.close(evaluator, |evaluator| paused.suspension(evaluator))
    }

    /// Takes all alternatives out of the innermost search, and undoes its levels. If it was lent, `last` is the highest level
    /// that there was then.
    pub(super) fn take_paused(
        &mut self,
        evaluator: &mut Evaluator,
        waiting: Option<Parked>,
        last: Option<Level>,
    ) -> Paused {
        let search = &mut *self.innermost;
        evaluator.trail.unwind_to(&mut evaluator.heap, 0);
        let (stowed, deep) = search.scheduler.take_aside(evaluator).unzip();
        let Evaluator { heap, trail, .. } = evaluator;
        let (work, levels) = (heap.work(), trail.levels_so_far(heap, last));
        let saved = search.scheduler.save(heap, work, stowed);
        let count = deep.iter().chain(&waiting).count() + search.scheduler.width() + saved.away + saved.blocked;
        heap.charge(ALTERNATIVE_COST * (count as u64 - 1));
        Paused::extended(
            heap,
            search.encapsulation.expect("the search is nested"),
            levels,
            work - search.start,
            trail.scope().failures(),
            search.suspended,
            waiting.is_some(),
            saved.clock,
            saved.deadline,
            saved.lanes,
            saved.away,
            saved.blocked,
            saved.stowed,
            (count, deep.into_iter().chain(waiting).chain(search.scheduler.drain()).map(Parked::to_value)),
        )
    }

    /// More of the values of a paused search are needed.
    pub fn resume(&mut self, evaluator: &mut Evaluator, paused: Paused) -> Step {
        if evaluator.is_stack_too_deep_to_save() {
            return Step::OutOfMemory;
        }
        let before = evaluator.heap.work();
        let first = self.revive(evaluator, paused);
        let (search, work) = (&mut *self.innermost, evaluator.heap.work());
        search.scheduler.unblock();
        // A pause must cost little beside a batch, which in turn is no longer than a part of the search so far.
        let (so_far, cost) = (work - search.start, work - before);
        search.batch_end = work + so_far.clamp(SHORTEST_BATCH, LONGEST_BATCH) + (so_far / 4).clamp(8 * cost, 64 * cost);
        first.map_or(Step::NextAlternative, |alternative| evaluator.take(alternative))
    }

    /// Makes a paused search the innermost. Gives the alternative that waits for an evaluation outside, or that is sure to run
    /// first, with its levels open.
    pub(super) fn revive(&mut self, evaluator: &mut Evaluator, paused: Paused) -> Option<Alternative> {
        let mut levels = paused.levels();
        // What was made above the consumer's depth while the search was paused belongs to other alternatives, or to a search
        // that is lent.
        if self.lent.is_empty() {
            levels = levels.joined_above(&mut evaluator.heap, evaluator.trail.depth());
        }
        self.nest(evaluator, paused.encapsulation(), Some(levels));
        let (search, saved) = (&mut *self.innermost, paused.saved());
        let only = paused.alternatives().next().filter(|_| paused.alternatives().len() == 1 && saved.stowed.is_none());
        let first = match only.filter(|only| only.whereabouts() == Whereabouts::Home) {
            Some(only) => Some(evaluator.trail.flatten_into_base(&mut evaluator.heap, only)),
            None => {
                let adopted = evaluator.trail.adopt_as_base(&mut evaluator.heap, paused.alternatives());
                evaluator.heap.charge(ALTERNATIVE_COST * adopted.len() as u64);
                search.scheduler.restore(evaluator, saved, adopted, paused.waits())
            }
        };
        let (work, scope) = (evaluator.heap.work(), evaluator.trail.scope_mut());
        (search.start, search.suspended) = (work.saturating_sub(paused.work()), paused.suspended());
        scope.set_failures(paused.failures());
        search.scheduler.restore_clock(saved, work);
        search.scheduler.bound_choices(scope, self.probe.is_some());
        first
    }

    /// Begins a nested search with alternatives that have come from another worker. All levels so far are its own. It never
    /// hands out a batch by itself, and stows nothing, as their owner takes back parked alternatives only.
    pub fn begin_subtask(&mut self, evaluator: &mut Evaluator, purpose: Encapsulation, all: Record) -> Step {
        let everything = LevelRange::new(&mut evaluator.heap, Level::ZERO, evaluator.trail.highest(), None);
        self.nest(evaluator, purpose, Some(everything));
        let (search, Evaluator { heap, trail, .. }) = (&mut *self.innermost, &mut *evaluator);
        search.batch_end = u64::MAX;
        search.scheduler.stow_beyond(usize::MAX);
        if let Some(only) = all.elements().next().filter(|_| all.further().len() == 1) {
            let alternative = trail.flatten_into_base(heap, only);
            return evaluator.take(alternative);
        }
        for parked in trail.adopt_as_base(heap, all.elements()) {
            search.scheduler.park_last(parked.with_whereabouts(heap, Whereabouts::Home));
        }
        Step::NextAlternative
    }
}
