//! What a nested search needs from outside: the argument of a set function, or a variable that is not its own.
//!
//! That is evaluated in the enclosing search, while the nested one is *lent*: set aside as it is. Only if the evaluation
//! comes to choose, fail or wait is the search paused, in the *cell* that the frame below the evaluation holds.
//!
//! The search's other alternatives may not need the evaluation at all, as in `set1 (\x -> x ? 1) failed`. So a search that
//! has any is a *borrower* of the alternative outside, and that *retreats* into it if the evaluation fails, waits, or
//! outlasts the search's turn. The calls under evaluation are updated with their frames, and the alternative that needed
//! them will ask again. After a failure or a wait it is *blocked*, and does so only when no other is left.

use super::stack::as_job;
use super::threads::FRAME_COST;
use super::{Job, Machine, Step};
use crate::value::{Value, chain, frame};
use curry_abi::word::kind;

mod cell {
    /// The search, once it is paused.
    pub const PAUSED: usize = 0;
    /// Of a borrower: the node that it needs, how much work it allows for that, and how much of that is left.
    pub const NODE: usize = 1;
    pub const PATIENCE: usize = 2;
    pub const REMAINING: usize = 3;
}

/// The fields of a link in the list of borrowers, which has the innermost first.
mod link {
    pub const CELL: usize = 0;
    pub const NEXT: usize = 1;
}

fn cells(borrowers: Value) -> impl Iterator<Item = Value> {
    chain(borrowers, link::NEXT).map(|link| link.field(link::CELL))
}

fn is_borrower(cell: Value) -> bool {
    cell.head().size() > cell::NODE
}

impl Machine<'_> {
    /// Evaluates a node in the enclosing search, does a job there with the result if one is given, and returns inside.
    pub(super) fn outside(&mut self, node: Value, job: Option<(Job, Value)>) -> Step {
        if self.is_probing_here() {
            return self.abandon_probe();
        }
        // A search that is paused while it is lent would lose what it has found.
        if self.search.found[0].is_some() {
            job.into_iter().for_each(|(job, argument)| self.push_one(job, argument));
            self.defer(Step::Evaluate(node));
            return self.hand_out_found();
        }
        let patience = self.patience_outside().filter(|_| !matches!(job, Some((Job::Narrow, _))));
        if let Some((Job::Wait, name)) = job {
            // For the case that it has to ask again.
            self.push_one(Job::Wait, name);
        }
        let continuation = self.capture();
        let inner = self.returning(Value::level(self.context.level), continuation);
        let mut search = self.leave_search();
        (search.other, search.lent_level) = (inner, self.highest);
        let cell = match patience.map(|work| Value::int(work as i64)) {
            Some(patience) => self.heap.record(&[Value::NONE, node, patience, patience]),
            None => self.heap.record(&[Value::NONE]),
        };
        self.note_borrower(cell);
        self.lent.push((search, cell));
        self.choice_is_special = true;
        self.push_one(Job::Reenter, cell);
        job.into_iter().for_each(|(job, argument)| self.push_one(job, argument));
        Step::Evaluate(node)
    }

    /// How long the innermost search, or a borrower of its running alternative, can wait. None if nothing else could run.
    #[inline(always)]
    fn patience_outside(&self) -> Option<u64> {
        let search = &*self.search;
        let own = || search.frontier.deadline().saturating_sub(search.clock(self.heap.work()));
        let of_borrowers = cells(self.borrowers).map(|cell| cell.field(cell::REMAINING).to_int() as u64);
        // It must outlast what it takes to go on where the last retreat has stopped, and under stress some collections.
        let least = || 8 * (self.dearest_parking + self.run.settings.stress.map_or(0, |stress| stress.nursery as u64));
        of_borrowers.chain(search.has_alternatives().then(own)).min().map(|patience| patience.max(least()))
    }

    /// The running alternative has got a frame that leads back into the search of this cell.
    #[inline(always)]
    pub(super) fn note_borrower(&mut self, cell: Value) {
        if is_borrower(cell) {
            self.borrowers = self.heap.record(&[cell, self.borrowers]);
        }
    }

    /// It has lost that frame.
    #[inline(always)]
    pub(super) fn forget_borrower(&mut self, cell: Value) {
        if !is_borrower(cell) || !self.borrowers.is_some() {
            return;
        }
        if self.borrowers.field(link::CELL) == cell {
            self.borrowers = self.borrowers.field(link::NEXT);
            return;
        }
        // Another thread has become a borrower since.
        let others: Vec<_> = cells(self.borrowers).filter(|&other| other != cell).collect();
        self.borrowers = others.into_iter().rfold(Value::NONE, |next, other| self.heap.record(&[other, next]));
    }

    /// The evaluation outside has this result.
    pub(super) fn reenter(&mut self, cell: Value, value: Value) -> Step {
        self.go_back_in(cell, value.is_lazy());
        // The evaluation may have bound what they wait for.
        self.unblock();
        Step::Return(value)
    }

    #[inline(always)]
    fn go_back_in(&mut self, cell: Value, depends_on_all: bool) {
        self.forget_borrower(cell);
        if cell.field(cell::PAUSED).is_some() {
            let alternative = self.revive(cell.field(cell::PAUSED)).expect("an alternative waits");
            // Its first value is still to be found, and nobody has asked for more.
            self.search.batch_end = 0;
            self.continue_in(alternative);
            self.context.level = self.context.depth;
            return;
        }
        let (mut search, _) = self.lent.pop().expect("a search that is not paused is lent");
        search.lent_level = 0;
        let inner = self.enter_search(search);
        self.refresh();
        self.continue_in(inner);
        self.context.level = if depends_on_all { self.context.depth } else { inner.next.to_level() };
    }

    #[inline(always)]
    pub(super) fn unblock(&mut self) {
        while let Some(parked) = self.search.blocked.pop_front() {
            self.search.frontier.park_last(parked);
        }
    }

    /// The running thread has failed, or waits while no other can go on. Its top frame takes that step again. None if no
    /// borrower has anything else to do.
    pub(super) fn retreat_blocked(&mut self) -> Option<Step> {
        let mut has_retreated = false;
        while let Some(innermost) = cells(self.borrowers).next() {
            has_retreated |= self.retreat(innermost);
        }
        has_retreated.then(|| {
            self.park_lent();
            self.park_choices();
            let parked = self.park_running();
            self.search.blocked.push_back(parked);
            self.search.failures += 1;
            self.next_parked()
        })
    }

    /// Counts work against a list of borrowers, and gives the outermost of those whose patience is at an end.
    pub(super) fn use_up_patience(&mut self, borrowers: Value, work: u64) -> Option<Value> {
        let use_up = |cell: &Value| {
            let remaining = (cell.field(cell::REMAINING).to_int() as u64).saturating_sub(work);
            cell.slot(cell::REMAINING).set(Value::int(remaining as i64));
            remaining == 0
        };
        cells(borrowers).filter(use_up).last()
    }

    /// At a poll: lets the borrower's scheduler see that its turn is over, as if it had run that long itself.
    pub(super) fn retreat_to_impatient(&mut self) -> Step {
        let Some(cell) = self.use_up_patience(self.borrowers, 0) else { return Step::Return(Value::UNIT) };
        let patience = cell.field(cell::PATIENCE).to_int() as u64;
        self.defer(Step::Return(Value::UNIT));
        let before = self.heap.work();
        if !self.retreat(cell) {
            return Step::Return(Value::UNIT);
        }
        self.dearest_parking = self.dearest_parking.max(self.heap.work() - before);
        self.use_up_patience(self.borrowers, patience);
        let search = &mut *self.search;
        if cell.field(cell::PAUSED).is_some() {
            search.clock_start = search.clock_start.wrapping_sub(patience);
        }
        search.oldest_seen = search.oldest_open();
        Step::Poll
    }

    /// Goes back into a borrower, whose alternative is to ask again. False if another thread has that frame; either way it
    /// is a borrower no more.
    fn retreat(&mut self, cell: Value) -> bool {
        let ends_here = |saved: Value| match as_job(saved) {
            Some((Job::Reenter, [held, ..])) => held == cell,
            job => matches!(job, Some((Job::EndThread, _))),
        };
        let frames = self.capture();
        let end = chain(frames, frame::NEXT).inspect(|_| self.charge(FRAME_COST)).find(|&saved| ends_here(saved));
        let Some(end) = end.filter(|&saved| matches!(as_job(saved), Some((Job::Reenter, _)))) else {
            self.forget_borrower(cell);
            return false;
        };
        if self.lent.last().is_some_and(|&(_, innermost)| innermost != cell) {
            self.park_lent();
        }
        self.context.level = self.context.depth;
        self.shelve(frames, |saved| saved != end, &[kind::THUNK, kind::PENDING, kind::BLACKHOLE]);
        self.continuation = end.field(frame::NEXT);
        self.go_back_in(cell, true);
        self.defer(Step::Evaluate(cell.field(cell::NODE)));
        true
    }

    /// Pauses the lent searches, before the continuation that leads back into them is shared or dropped.
    #[inline(always)]
    pub(super) fn park_lent(&mut self) {
        if !self.lent.is_empty() {
            self.park_each_lent();
        }
    }

    fn park_each_lent(&mut self) {
        let mut lent = std::mem::take(&mut self.lent);
        for (search, cell) in lent.drain(..) {
            let running = std::mem::replace(&mut self.search, search);
            let waiting = if self.has_deep_stack() {
                self.set_aside(self.search.other);
                None
            } else {
                self.park_choices();
                Some(self.park_as_running(self.search.other))
            };
            let record = self.paused(waiting);
            self.heap.set_field(cell, cell::PAUSED, record);
            self.search.lent_level = 0;
            self.search.restart(0, 0);
            self.spare.push(std::mem::replace(&mut self.search, running));
        }
        self.lent = lent;
        self.refresh();
    }
}
