//! Exceptions. Raising one drops the frames up to the nearest `catch`. Each node under evaluation there comes to raise it
//! again, and in the real world the alternative that catches it is the only one to go on.

use super::{Actor, is_real, marshal};
use crate::evaluator::{Evaluator, Step};
use crate::heap::Value;
use crate::stack::{RuntimeFrame, SavedFrame};
use curry_abi::descriptor::Suspension;
use curry_host::{Outcome, RunError};

/// A saved frame of a `catch`.
#[derive(Clone, Copy)]
pub(super) struct Catch {
    frame: SavedFrame,
    handler: Value,
    world: Value,
}

/// Those of the running thread, the innermost first.
fn catches(evaluator: &mut Evaluator) -> impl Iterator<Item = Catch> + use<> {
    evaluator.capture().frames().filter_map(|frame| match frame.as_runtime()? {
        RuntimeFrame::Catch { handler, world } => Some(Catch { frame, handler, world }),
        _ => None,
    })
}

/// A suspended call that raises the error.
fn raising(evaluator: &mut Evaluator, error: &RunError) -> Value {
    let message = marshal::string(evaluator, &error.message);
    evaluator.suspension(Suspension::Raise, &[Value::int(error.code()), message])
}

impl Actor<'_, '_> {
    /// With a message in normal form.
    pub fn raise_from(&mut self, code: Value, message: Value) -> Step {
        let mut text = vec![];
        marshal::append_text(self.evaluator, message, &mut text);
        let characters = text.into_iter().map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
        self.raise(RunError::raised(code.to_int(), characters.collect::<String>()))
    }

    #[cold]
    pub fn raise(&mut self, error: RunError) -> Step {
        if self.searches.is_probing() {
            return self.searches.abandon_probe(self.evaluator);
        }
        if self.evaluator.is_stack_too_deep_to_save() {
            return Step::OutOfMemory;
        }
        self.searches.pause_lent(self.evaluator);
        let Some(catch) = catches(self.evaluator).next() else {
            return match self.searches.is_nested() {
                true => self.searches.end_with(self.evaluator, |evaluator| raising(evaluator, &error)),
                false => self.worker.end_in_turn(self.evaluator, self.searches, Outcome::Uncaught(error)),
            };
        };
        if is_real(catch.world) {
            if !self.worker.prevail() {
                return self.worker.abandon(self.evaluator, self.searches);
            }
            self.survive();
        }
        self.evaluator.trail.depend_on_all();
        let again = raising(self.evaluator, &error);
        self.recover(catch, again, error)
    }

    /// The innermost `catch` in the real world.
    pub(super) fn real_handler(&mut self) -> Option<Catch> {
        catches(self.evaluator).find(|catch| is_real(catch.world))
    }

    /// No alternative is left in the whole run. If none had a value, that can be caught: the frames are still those of the
    /// last one that failed.
    pub(super) fn end_search(&mut self) -> Step {
        let outcome = self.worker.team().exhausted();
        let has_failed = outcome == Outcome::NoValue { suspended: None };
        let Some(catch) = has_failed.then(|| self.real_handler()).flatten() else { return self.worker.end(outcome) };
        self.survive();
        let failure = self.evaluator.suspension(Suspension::Fail, &[]);
        self.recover(catch, failure, RunError::action_failed())
    }

    /// Runs a handler. Each node under evaluation above it comes to stand for `again`.
    fn recover(&mut self, Catch { frame, handler, world }: Catch, again: Value, error: RunError) -> Step {
        if is_real(world) {
            self.variables.orphan_threads(self.evaluator, frame, self.worker.steals() > 0);
        }
        self.variables.unwind_through(self.evaluator, frame, again);
        if is_real(world) {
            self.variables.end_ready_orphans(self.evaluator);
        }
        let message = marshal::string(self.evaluator, &error.message);
        self.evaluator.apply_lazy(handler, &[Value::int(error.kind as i64), message, world])
    }
}
