//! How the workers of a shared search come down to one: for an effect, for an exception, or at the end.
//!
//! The first alternative to reach an effect is left with the team. The last worker to run out of work takes it, and does the
//! effect. If a second one gets there, its worker *prevails*: the others drop their work, and the first is told of the error.

use super::team::{self, Arrival};
use super::{Pace, Worker};
use crate::evaluator::{Evaluator, Step};
use crate::heap::{Storable, Subgraph, Value};
use crate::nested::Searches;
use crate::trail::{Alternative, Parked};

/// What becomes of an alternative that has reached an effect.
pub enum Meeting {
    /// It has only this worker's alternatives to reckon with.
    Alone,
    /// Another had reached one too. The first of the two is running, and the only one left.
    Conflict,
    Step(Step),
}

/// What becomes of a worker that has nothing left.
pub enum Retirement {
    /// It was the last.
    Alone,
    /// It was the last, and has got the alternative that waited at an effect.
    Waiter(Alternative),
    Step(Step),
}

impl Worker<'_> {
    pub fn meet_at_effect(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) -> Meeting {
        if !self.is_shared {
            return Meeting::Alone;
        }
        match self.team.arrive(self.segment) {
            Arrival::Recalled => return Meeting::Step(self.abandon(evaluator, searches)),
            Arrival::Alone => {
                self.is_shared = false;
                return Meeting::Alone;
            }
            Arrival::First => {
                let parked = searches.park_for_effect(evaluator);
                evaluator.trail.publish(&mut evaluator.heap);
                let Some(copy) = self.serialise_whole(evaluator, parked, usize::MAX) else {
                    return Meeting::Step(Step::OutOfMemory);
                };
                if self.team.wait_at_effect(copy) {
                    evaluator.defer(Step::Fail);
                    return Meeting::Step(Step::Return(Value::UNIT));
                }
            }
            Arrival::Second => {}
        }
        let Some(waiter) = self.team.prevail(self.segment) else {
            return Meeting::Step(self.abandon(evaluator, searches));
        };
        self.is_shared = false;
        if let Some(waiter) = waiter {
            self.drop_unfinished(evaluator, searches);
            let first = self.receive_waiter(evaluator, searches, waiter);
            evaluator.continue_in(&first);
        }
        Meeting::Conflict
    }

    /// For an exception that is caught: makes the other workers drop their work. False if this one must instead.
    pub fn prevail(&mut self) -> bool {
        let has_prevailed = !self.is_shared || self.team.prevail(self.segment).is_some();
        self.is_shared &= !has_prevailed;
        has_prevailed
    }

    /// Its outermost search has no alternative left.
    pub fn retire(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) -> Retirement {
        if !self.is_shared {
            return Retirement::Alone;
        }
        match self.team.retire(self.segment, self.printer()) {
            team::Retirement::Idle => {
                self.drop_finished(evaluator, searches);
                Retirement::Step(Step::AwaitWork)
            }
            team::Retirement::Last(None) => {
                self.is_shared = false;
                Retirement::Alone
            }
            team::Retirement::Last(Some(waiter)) => {
                self.drop_finished(evaluator, searches);
                Retirement::Waiter(self.receive_waiter(evaluator, searches, waiter))
            }
        }
    }

    /// Makes it the only alternative, in a worker that has none.
    fn receive_waiter(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, waiter: Subgraph) -> Alternative {
        let [parked, globals] = self.receive(evaluator, searches, waiter);
        self.globals = globals;
        evaluator.trail.make_permanent_for(&mut evaluator.heap, Parked::from_value(parked));
        Parked::from_value(parked).alternative()
    }

    /// The running alternative is the only one left in the whole run. The next search starts afresh.
    pub fn survive(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) {
        self.team.begin_search();
        searches.commit(evaluator, self.team.is_ordered());
        evaluator.trail.registers_mut().distance = 0;
        if searches.take_has_suspended() || self.was_shared {
            self.team.outlive_suspensions();
        }
        (self.is_shared, self.was_shared) = (false, false);
        self.pace = Pace::new(evaluator.heap.work());
    }
}
