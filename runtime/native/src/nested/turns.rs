//! Turns among nested searches. At a safepoint, the outermost search whose time is up changes its alternative, and the searches
//! inside it are paused for that.

use super::Searches;
use super::lending::{note_levels, use_up_patience};
use crate::evaluator::{Evaluator, Step};
use crate::heap::Value;
use crate::scheduler::{Choice, Probe, TurnEnd};
use crate::trail::{Alternative, Registers, Trail};
use crate::variables::Variables;

/// A search that has to become the innermost.
#[derive(Clone, Copy)]
pub struct Due {
    /// How many searches enclose it.
    pub nesting: usize,
    reason: Reason,
}

#[derive(Clone, Copy)]
enum Reason {
    /// The search inside it has values to hand out, and may be looking for one that nobody needs.
    Batch,
    /// A search has waited for long enough for what this one evaluates for it.
    Borrower,
    Turn(TurnEnd),
}

/// At a safepoint.
impl Searches {
    /// So much work after the last one. With `held`, the bytes that the machine holds, the schedulers take stock.
    pub fn find_due(
        &mut self,
        evaluator: &mut Evaluator,
        elapsed: u64,
        held: Option<u64>,
        has_order: bool,
    ) -> Option<Due> {
        let mut due = None;
        for nesting in 0..=self.nesting() {
            let running = self.registers_at(&evaluator.trail, nesting);
            let search = self.enclosing.get_mut(nesting).unwrap_or(&mut self.innermost);
            let (heap, scope) = (&mut evaluator.heap, evaluator.trail.scope_at(nesting));
            if let Some(bytes) = held {
                search.scheduler.observe(scope, heap.work(), running.distance, bytes);
            }
            due = due.or_else(|| {
                note_levels(heap, running.borrowers, scope.levels());
                let is_impatient =
                    self.policy.takes_turns() && use_up_patience(heap, running.borrowers, elapsed).is_some();
                if !search.found.is_empty() && heap.work() >= search.batch_end {
                    return Some(Due { nesting: nesting - 1, reason: Reason::Batch });
                }
                if is_impatient {
                    return Some(Due { nesting, reason: Reason::Borrower });
                }
                let first_turn = search.scheduler.first_turn(&self.policy, has_order || nesting > 0);
                search
                    .scheduler
                    .check_turn(heap, scope, first_turn)
                    .map(|end| Due { nesting, reason: Reason::Turn(end) })
            });
            if held.is_some() {
                search.scheduler.take_stock(scope);
            }
        }
        due
    }

    /// Of the alternative that runs in the search that so many enclose.
    fn registers_at(&self, trail: &Trail, nesting: usize) -> Registers {
        let inner = self.enclosing.get(nesting + 1).or((nesting < self.nesting()).then_some(&self.innermost));
        inner.map_or(*trail.registers(), |inner| inner.consumer.registers)
    }

    pub fn change_alternative(&mut self, evaluator: &mut Evaluator, variables: &mut Variables, due: Due) -> Step {
        let before = evaluator.heap.work();
        while self.nesting() > due.nesting {
            let step = self.hand_out_found(evaluator);
            evaluator.defer(step);
        }
        match due.reason {
            Reason::Batch => Step::Return(Value::UNIT),
            Reason::Borrower => self.retreat_to_impatient(evaluator, variables),
            Reason::Turn(end) => {
                self.pause_lent(evaluator);
                self.innermost.scheduler.end_turn(evaluator, end);
                if end == TurnEnd::BreadthFirst {
                    self.dearest_parking = self.dearest_parking.max(evaluator.heap.work() - before);
                }
                Step::NextAlternative
            }
        }
    }

    /// The work until a wide lane or a probe needs a safepoint. A deep lane can wait for the next collection.
    pub fn work_until_due(&self, work: u64) -> Option<u64> {
        if self.probe.is_some() {
            return Some(self.scheduler().tuning().longest_stretch());
        }
        self.schedulers().filter(|scheduler| scheduler.is_in_wide_lane()).map(|it| it.time_left(work)).min()
    }
}

/// Between two alternatives of the innermost search.
impl Searches {
    /// Opens the levels of the alternative whose turn it is. None if it is the turn of the deep lane's next parked one.
    #[inline(always)]
    pub fn switch_lanes(&mut self, evaluator: &mut Evaluator) -> Option<Alternative> {
        match self.innermost.scheduler.choose_next(evaluator, self.probe.is_none()) {
            Choice::Run(alternative) => Some(alternative),
            Choice::Parked => None,
            Choice::Probe(alternative, probe) => {
                self.probe = Some((self.nesting(), probe));
                self.probes += 1;
                self.restrict_choices(&mut evaluator.trail);
                Some(alternative)
            }
        }
    }

    /// The next alternative's levels are open. Says whether the time of the next safepoint has to be worked out anew.
    pub fn begin_turn(&mut self, evaluator: &mut Evaluator, was_wide: bool, has_order: bool) -> bool {
        if !self.is_nested() && !self.has_alternatives(&evaluator.trail) && self.waiter.is_none() {
            self.commit(evaluator, has_order);
            return false;
        }
        let scheduler = &mut self.innermost.scheduler;
        scheduler.begin_turn(&self.policy, evaluator.heap.work(), was_wide, self.dearest_parking);
        if was_wide {
            scheduler.bound_choices(evaluator.trail.scope_mut(), self.probe.is_some());
        }
        was_wide
    }

    /// Whether a search that waits for an evaluation of this alternative has no patience left.
    pub fn has_impatient_borrower(&self, evaluator: &mut Evaluator, alternative: &Alternative) -> bool {
        use_up_patience(&mut evaluator.heap, alternative.registers.borrowers, 0).is_some()
    }
}

/// Probes. See [`Probe`].
impl Searches {
    /// In any search.
    #[inline(always)]
    pub fn is_probing(&self) -> bool {
        self.probe.is_some()
    }

    #[inline(always)]
    pub(super) fn probe_here(&self) -> Option<&Probe> {
        self.probe.as_ref().filter(|&&(nesting, _)| nesting == self.nesting()).map(|(_, probe)| probe)
    }

    /// Whether the innermost search is the one that probes.
    #[inline(always)]
    pub fn is_probing_here(&self) -> bool {
        self.probe_here().is_some()
    }

    /// The running alternative was about to choose at the horizon.
    pub fn cut_off(&mut self, evaluator: &mut Evaluator) -> Step {
        self.probe.iter_mut().for_each(|(_, probe)| probe.count_cut_off());
        evaluator.forget_all_borrowers();
        Step::Fail
    }

    /// At a safepoint, so much work after the last.
    pub fn watch_probe(&mut self, evaluator: &mut Evaluator, elapsed: u64) -> Step {
        let borrowers = evaluator.borrowers();
        let is_impatient = use_up_patience(&mut evaluator.heap, borrowers, elapsed).is_some();
        let is_overdue = self.probe.as_mut().is_some_and(|(nesting, probe)| {
            let search = self.enclosing.get(*nesting).unwrap_or(&self.innermost);
            search.scheduler.is_overdue(probe, evaluator.trail.scope_at(*nesting), evaluator.heap.work())
        });
        if is_impatient || is_overdue { self.abandon_probe(evaluator) } else { Step::Return(Value::UNIT) }
    }

    /// The probe has met something.
    #[cold]
    pub fn abandon_probe(&mut self, evaluator: &mut Evaluator) -> Step {
        self.pause_lent(evaluator);
        while !self.is_probing_here() {
            // Nobody will get its values.
            _ = self.close(evaluator, |_| Value::NIL);
        }
        evaluator.trail.scope_mut().drop_open_choices();
        self.end_probe(evaluator, true);
        Step::NextAlternative
    }

    /// All alternatives of the innermost search's probe have ended, if it has one.
    #[inline(always)]
    pub fn conclude_probe(&mut self, evaluator: &mut Evaluator) {
        if self.is_probing_here() {
            self.end_probe(evaluator, false);
        }
    }

    fn end_probe(&mut self, evaluator: &mut Evaluator, has_met_something: bool) {
        if let Some((_, probe)) = self.probe.take() {
            self.innermost.scheduler.end_probe(probe, has_met_something, evaluator.heap.work());
            self.restrict_choices(&mut evaluator.trail);
        }
    }
}
