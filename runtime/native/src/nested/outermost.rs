//! What only the outermost search does: it commits, and has an alternative wait at an effect.
//!
//! `has_order` says whether the workers still keep the order of the tree. If not, a search that begins is part of a large one.

use super::Searches;
use crate::evaluator::Evaluator;
use crate::heap::Level;
use crate::trail::{Alternative, Parked, Trail};

impl Searches {
    /// The running alternative has the heap to itself.
    pub fn commit(&mut self, evaluator: &mut Evaluator, has_order: bool) {
        evaluator.trail.commit(&mut evaluator.heap);
        self.restart(evaluator, has_order);
    }

    /// Leaves one alternative without clones, above this level and all that are in use.
    pub fn begin_above(&mut self, evaluator: &mut Evaluator, level: Level, has_order: bool) {
        evaluator.trail.begin_alone(evaluator.trail.highest().max(level).next());
        self.restart(evaluator, has_order);
    }

    /// The first that is done.
    pub fn begin(&mut self, evaluator: &mut Evaluator, has_order: bool) {
        evaluator.trail.begin_alone(Level::ZERO);
        self.restart(evaluator, has_order);
    }

    fn restart(&mut self, evaluator: &mut Evaluator, has_order: bool) {
        let scheduler = &mut self.innermost.scheduler;
        let first_turn = scheduler.first_turn(&self.policy, has_order);
        scheduler.restart(evaluator.trail.scope_mut(), evaluator.heap.work(), first_turn);
        self.waiter = None;
        self.restrict_choices(&mut evaluator.trail);
    }

    /// Commits the levels whose other alternatives are all over, or given away.
    pub fn commit_closed(&mut self, evaluator: &mut Evaluator) {
        if !self.is_nested() && self.lent.is_empty() && !self.scheduler().has_parked() && self.waiter.is_none() {
            evaluator.trail.commit_closed(&mut evaluator.heap);
        }
    }

    /// Forgets every alternative of every search, wherever it has got to. Only the outermost search's clones are undone.
    pub fn drop_all(&mut self, evaluator: &mut Evaluator, has_order: bool) {
        self.exchange_with_outermost();
        self.enclosing.clear();
        self.lent.clear();
        self.probe = None;
        evaluator.trail.drop_nested();
        evaluator.trail.unwind_to(&mut evaluator.heap, 0);
        evaluator.continue_in(&Alternative::NONE);
        self.begin_above(evaluator, Level::ZERO, has_order);
    }

    pub fn outermost_has_alternatives(&self, trail: &Trail) -> bool {
        self.schedulers().zip(trail.scopes()).take(1).any(|(scheduler, scope)| scheduler.has_alternatives(scope))
    }

    pub fn any_has_alternatives(&self, trail: &Trail) -> bool {
        self.schedulers().zip(trail.scopes()).any(|(scheduler, scope)| scheduler.has_alternatives(scope))
    }

    /// Lets the outermost search stand in for the innermost, to park its alternatives. None may run meanwhile.
    pub fn in_outermost(&mut self, evaluator: &mut Evaluator, action: impl FnOnce(&mut Searches, &mut Evaluator)) {
        self.exchange_with_outermost();
        evaluator.trail.exchange_with_outermost();
        action(self, evaluator);
        evaluator.trail.exchange_with_outermost();
        self.exchange_with_outermost();
    }

    fn exchange_with_outermost(&mut self) {
        self.enclosing.first_mut().into_iter().for_each(|outermost| std::mem::swap(outermost, &mut self.innermost));
    }
}

/// Effects.
impl Searches {
    /// Whether the running alternative is this worker's only one, and has no clone.
    #[inline(always)]
    pub fn is_alone(&self, trail: &Trail) -> bool {
        trail.scope().levels() == 1 && self.scheduler().width() == 0 && !self.has_suspended
    }

    /// Whether an alternative was suspended since this was last asked.
    pub fn take_has_suspended(&mut self) -> bool {
        std::mem::take(&mut self.has_suspended)
    }

    /// The alternative that waits at an effect.
    pub fn waiter(&self) -> Option<Parked> {
        self.waiter
    }

    /// Parks the running alternative's choices, and gives it parked.
    pub fn park_for_effect(&mut self, evaluator: &mut Evaluator) -> Parked {
        self.innermost.scheduler.park_choices(evaluator);
        evaluator.park_running()
    }

    pub fn set_waiter(&mut self, waiter: Option<Parked>) {
        self.waiter = waiter;
    }
}
