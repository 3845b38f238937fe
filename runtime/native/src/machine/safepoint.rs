//! A safepoint is where no value is held outside the roots. There the machine collects, attends to the user and to the other
//! workers, and changes the alternative if its time is up.

use super::Machine;
use crate::evaluator::Step;
use crate::heap::Value;
use curry_host::Outcome;
use std::sync::atomic::Ordering;

/// In words. With several workers, an idle one waits no longer than this for a safepoint, however large the nursery is.
const SAFEPOINT_DISTANCE: u64 = 24 << 10;

impl Machine<'_> {
    /// Takes a [`Step::Safepoint`].
    pub(super) fn safepoint(&mut self) -> Step {
        self.run_woken();
        let collects = self.is_collection_due();
        if collects && !self.collect() {
            return Step::OutOfMemory;
        }
        let step = self.attend(collects);
        if collects {
            // Whoever goes on now gets a whole nursery, however much the scheduler has allocated.
            self.plan_collection();
        }
        self.set_limit();
        step
    }

    /// The next safepoint is at the next collection, unless a scheduler or another worker needs one before.
    pub(super) fn set_limit(&mut self) {
        let longest = if self.worker.has_company() { SAFEPOINT_DISTANCE } else { u64::from(u32::MAX) };
        let distance = self.searches.work_until_due(self.evaluator.heap.work()).map_or(longest, |it| it.min(longest));
        let limit = self.evaluator.heap.pointer().after(distance as usize + 1);
        self.evaluator.set_limit(limit.min(self.memory.collect_at()));
    }

    fn attend(&mut self, has_collected: bool) -> Step {
        let Machine { evaluator, searches, worker, run, .. } = self;
        run.host.tick();
        if run.settings.progress.interrupt.load(Ordering::Relaxed) {
            return worker.end(Outcome::Interrupted);
        }
        if run.team.is_recalled() {
            return worker.abandon(evaluator, searches);
        }
        if !run.program.image().logical {
            return Step::Return(Value::UNIT);
        }
        let elapsed = evaluator.heap.work() - std::mem::replace(&mut self.last_safepoint, evaluator.heap.work());
        if searches.is_probing() {
            return searches.watch_probe(evaluator, elapsed);
        }
        searches.commit_closed(evaluator);
        if let Some(step) = worker.answer_if_due(evaluator, searches) {
            return step;
        }
        if let Some(step) = worker.offer_work(evaluator, searches, elapsed) {
            return step;
        }
        // Long products allocate little, and may go on for long without a collection.
        let held = (has_collected || elapsed > 2 * SAFEPOINT_DISTANCE).then_some(self.memory.held_bytes());
        let due = searches.find_due(evaluator, elapsed, held, run.team.is_ordered());
        if searches.schedulers().next().is_some_and(|outermost| outermost.is_large()) {
            worker.end_order();
        }
        let Some(due) = due else { return Step::Return(Value::UNIT) };
        if evaluator.is_stack_too_deep_to_save() || !self.has_room_to_pause(due.nesting) {
            return Step::OutOfMemory;
        }
        self.searches.change_alternative(&mut self.evaluator, &mut self.variables, due)
    }

    /// Takes a [`Step::AwaitWork`].
    pub(super) fn await_work(&mut self) -> Step {
        self.collect_while_idle();
        let step = self.worker.await_work(&mut self.evaluator, &mut self.searches);
        self.last_safepoint = self.evaluator.heap.work();
        step
    }
}
