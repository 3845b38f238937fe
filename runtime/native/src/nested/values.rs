//! The values of a nested search, on their way out.

use super::export::export;
use super::{Encapsulation, Search, Searches};
use crate::evaluator::{Evaluator, Step};
use crate::heap::{ListBuilder, Value};
use crate::stack::Cause;
use crate::variables::waiting_for_ever;
use curry_abi::descriptor;

impl Searches {
    /// The running alternative of a nested search has this normal form.
    #[inline(always)]
    pub fn found(&mut self, evaluator: &mut Evaluator, value: Value) -> Step {
        if self.is_probing_here() {
            return self.abandon_probe(evaluator);
        }
        if !self.add_found(evaluator, value) {
            return Step::OutOfMemory;
        }
        if self.encapsulation() == Some(Encapsulation::SearchTree) {
            let value = self.innermost.found.pop_if(|_| true).expect("it has just been added");
            return self.close(evaluator, |evaluator| evaluator.heap.constructor(descriptor::FOUND, &[value]));
        }
        self.after_finding(evaluator)
    }

    /// False if there is no room for it.
    #[inline(always)]
    pub fn add_found(&mut self, evaluator: &mut Evaluator, value: Value) -> bool {
        let is_set = self.encapsulation() == Some(Encapsulation::SetFunction);
        let exported = if value.is_pointer() { export(evaluator, value, is_set) } else { Some(value) };
        exported.map(|value| self.innermost.found.push(&mut evaluator.heap, value)).is_some()
    }

    /// The running alternative has added its values to those that are found.
    #[inline(always)]
    pub fn after_finding(&mut self, evaluator: &mut Evaluator) -> Step {
        if self.innermost.wants_one {
            return self.close(evaluator, |_| Value::NIL);
        }
        if evaluator.heap.work() < self.innermost.batch_end || !self.has_alternatives(&evaluator.trail) {
            return Step::Fail;
        }
        if self.scheduler().has_deep_stack(evaluator.trail.scope()) {
            evaluator.defer(Step::Fail);
            return self.hand_out_found(evaluator);
        }
        self.pause_lent(evaluator);
        self.innermost.scheduler.park_choices(evaluator);
        self.pause(evaluator)
    }

    pub fn wants_one(&self) -> bool {
        self.innermost.wants_one
    }

    /// Whether the innermost search has values that are not yet handed out. It then does work that nobody has asked for.
    #[inline(always)]
    pub fn has_found(&self) -> bool {
        !self.innermost.found.is_empty()
    }

    pub fn found_mut(&mut self) -> &mut ListBuilder {
        &mut self.innermost.found
    }

    /// An alternative of the innermost search is left suspended.
    pub fn note_suspension(&mut self, cause: Cause) {
        match self.is_nested() {
            true => _ = self.innermost.suspended.get_or_insert(cause),
            false => self.has_suspended = true,
        }
    }

    /// The innermost search has no alternative left. One that is suspended has not failed, so nobody can tell what follows the
    /// values that were found.
    pub fn exhausted(&mut self, evaluator: &mut Evaluator) -> Step {
        let Search { encapsulation, suspended, .. } = *self.innermost;
        self.close(evaluator, |evaluator| match (suspended, encapsulation) {
            (Some(cause), _) => waiting_for_ever(evaluator, cause),
            (None, Some(Encapsulation::SearchTree)) => Value::nullary(descriptor::FAILURE),
            (None, _) => Value::NIL,
        })
    }

    /// Ends the innermost search with a suspended call, which is needed when the next value is.
    pub fn end_with(&mut self, evaluator: &mut Evaluator, call: impl FnOnce(&mut Evaluator) -> Value) -> Step {
        self.close(evaluator, call)
    }

    /// In a search tree, the choice that was just opened is a node, whose sides are searches of their own.
    pub fn fork(&mut self, evaluator: &mut Evaluator) -> Step {
        let sides = [evaluator.park_running(), evaluator.trail.park_oldest(&mut evaluator.heap)];
        let sides = sides.map(|side| self.take_paused(evaluator, Some(side), None));
        self.close(evaluator, |evaluator| {
            let sides = sides.map(|side| side.suspension(evaluator));
            evaluator.heap.constructor(descriptor::FORK, &sides)
        })
    }
}
