//! Work stealing, with the victim doing the copying: at a safepoint, a busy worker that sees an idle one gives it the last
//! alternatives of its outermost search.

use super::team::Segment;
use super::{Worker, pace};
use crate::evaluator::{Evaluator, Step};
use crate::heap::{Level, Record, Storable, Subgraph, Value};
use crate::nested::Searches;
use crate::trail::{Parked, Trail};

impl Worker<'_> {
    /// At a safepoint, so much work after the last. It may leave the machine, to have the other workers started.
    pub fn offer_work(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, elapsed: u64) -> Option<Step> {
        if self.team.workers() == 1 {
            return None;
        }
        if searches.is_nested() {
            self.collect_answers(evaluator, searches);
        }
        let (has_alternatives, now) = (searches.outermost_has_alternatives(&evaluator.trail), evaluator.heap.work());
        if (has_alternatives || self.is_shared) && !self.is_on_subtask() {
            self.team.spend(self.segment, elapsed, self.printer());
        }
        // Unsafe effects keep their order for the first turn. And a search that does not backtrack may be a recursion to the
        // left, whose oldest values should come first.
        let has_failed = self.pace.has_failed(evaluator.trail.counts().failures);
        let may_hurry = has_failed && !evaluator.heap.program().image().has_unsafe_effects;
        let warm_up = |start| pace::warm_up(start, may_hurry, searches.policy().first_turn());
        let is_large = self.pace.is_large(now, has_alternatives, self.is_shared, warm_up);
        let is_worthwhile = match has_alternatives {
            true => is_large,
            false => self.may_send_subtask(evaluator, searches) && now - searches.start() > warm_up(searches.start()),
        };
        if !is_worthwhile {
            return None;
        }
        if !std::mem::replace(&mut self.has_called, true) {
            evaluator.defer(Step::Return(Value::UNIT));
            return Some(Step::Leave);
        }
        let budget = self.pace.budget(now, self.settings.stress.is_some()).filter(|_| self.team.has_idle_worker())?;
        match has_alternatives {
            true => searches.in_outermost(evaluator, |searches, evaluator| self.give_away(evaluator, searches, budget)),
            false => self.send_subtask(evaluator, searches, budget),
        }
        None
    }

    /// Takes the last alternatives of the innermost search, in the order of the tree.
    pub(super) fn take_spare(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) -> Vec<Parked> {
        let available = searches.scheduler().spare_alternatives(evaluator.trail.scope());
        let count = self.pace.count(evaluator.heap.work(), available);
        searches.scheduler_mut().take_last(evaluator, count)
    }

    fn give_away(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, budget: usize) {
        let spare = self.take_spare(evaluator, searches);
        if spare.is_empty() {
            return;
        }
        let all = Record::from_slice(&mut evaluator.heap, &spare);
        evaluator.trail.publish(&mut evaluator.heap);
        if let Some(waiter) = searches.waiter().and_then(|waiter| self.serialise_whole(evaluator, waiter, budget)) {
            // While it waits here, no other worker has any work.
            self.team.wait_at_effect(waiter);
            searches.set_waiter(None);
            self.is_shared = true;
        }
        let Evaluator { heap, trail, .. } = evaluator;
        let subgraph =
            searches.waiter().is_none().then(|| trail.serialise_apart(heap, all, self.globals, budget)).flatten();
        self.pace.note_copy(heap.work(), subgraph.as_ref(), budget);
        if subgraph.is_some_and(|subgraph| self.team.give(self.segment, subgraph)) {
            (self.is_shared, self.was_shared) = (true, true);
        } else {
            spare.into_iter().for_each(|parked| searches.scheduler_mut().park_last(parked));
        }
    }

    /// A parked alternative with all its levels, whose clones must be published.
    pub(super) fn serialise_whole(&self, evaluator: &mut Evaluator, parked: Parked, budget: usize) -> Option<Subgraph> {
        let levels = [Level::ZERO, evaluator.trail.highest_in_scope()];
        evaluator.heap.serialise([parked.to_value(), self.globals], levels, budget, |_| {})
    }

    /// Gives the roots, in a worker that has no alternative.
    pub(super) fn receive(&self, evaluator: &mut Evaluator, searches: &mut Searches, subgraph: Subgraph) -> [Value; 2] {
        searches.begin_above(evaluator, subgraph.highest(), self.team.is_ordered());
        evaluator.heap.deserialise(subgraph)
    }

    pub(super) fn run_stolen(
        &mut self,
        evaluator: &mut Evaluator,
        searches: &mut Searches,
        work: Subgraph,
        segment: Segment,
    ) -> Step {
        let words = work.words();
        let [all, globals] = self.receive(evaluator, searches, work);
        let adopted = evaluator.trail.adopt(&mut evaluator.heap, <Record>::from_value(all).elements());
        adopted.into_iter().for_each(|parked| searches.scheduler_mut().park_last(parked));
        searches.take_has_suspended();
        (self.globals, self.segment) = (globals, segment);
        (self.is_shared, self.was_shared) = (true, true);
        self.pace.note_steal(evaluator.heap.work(), words);
        self.steals += 1;
        Step::NextAlternative
    }

    /// A worker that has grown to so many bytes must not take the memory of the others before they have found what there is.
    pub fn make_way(&mut self, trail: &Trail, searches: &Searches, own: u64) {
        if !searches.policy().takes_turns() {
            // Its branch may never be reached.
            return self.await_turn();
        }
        self.end_order();
        let all = self.team.bytes();
        let has_most = all > self.max_memory / 4 && own > all / 4 * 3;
        // One that has other alternatives slows down by its own lanes, and may have the value.
        if let Some(rest) = self.pace.rest(own).filter(|_| has_most && !searches.any_has_alternatives(trail)) {
            self.team.rest_while_others_work(rest);
        }
        self.pace.note_bytes(own);
    }
}
