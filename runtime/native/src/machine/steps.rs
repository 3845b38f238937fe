//! The runtime's loop: it takes steps, and returns values to frames, until compiled code goes on.

use super::Machine;
use crate::evaluator::Step;
use crate::heap::Value;
use crate::stack::{Cause, Encoded, RuntimeFrame, Update};
use crate::variables::{Mode, Waiting};
use curry_abi::context::Route;

/// How the runtime goes back to compiled code. It is returned in two registers.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Exit {
    route: Route,
    value: Value,
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn run(&mut self, step: Step) -> Exit {
        match step {
            Step::Return(value) if self.evaluator.stack.top().is_code() => Exit { route: Route::Return, value },
            Step::Back(value) => Exit { route: Route::Return, value },
            Step::Resume(value) => Exit { route: Route::Resume, value },
            Step::Force(value) => Exit { route: Route::EvaluateAboveRuntimeFrame, value },
            Step::Enter(value) => self.entering(value),
            // Its fast path is the quicker.
            Step::Fail => Exit { route: Route::Fail, value: Value::NONE },
            step => self.run_on(step),
        }
    }

    #[inline(always)]
    fn entering(&mut self, value: Value) -> Exit {
        let route = match self.evaluator.stack.top() {
            top if top.is_runtime_frame() => Route::CallAboveRuntimeFrame,
            top if top.is_empty() => Route::CallAtBottom,
            _ => Route::Jump,
        };
        Exit { route, value }
    }

    fn run_on(&mut self, mut step: Step) -> Exit {
        loop {
            step = match step {
                Step::Return(value) => self.give(value),
                Step::Evaluate(value) => self.evaluator.evaluate(value),
                Step::Fail => self.fail(),
                Step::Back(value) => return Exit { route: Route::Return, value },
                Step::Resume(value) => return Exit { route: Route::Resume, value },
                Step::Force(value) => return Exit { route: Route::EvaluateAboveRuntimeFrame, value },
                Step::Enter(value) => return self.entering(value),
                Step::Leave => return Exit { route: Route::Leave, value: Value::NONE },
                _ => self.take_rare(step),
            }
        }
    }

    #[inline(never)]
    fn take_rare(&mut self, step: Step) -> Step {
        assert!(matches!(step, Step::RunWoken | Step::Safepoint) || !self.variables.has_woken(), "a thread is lost");
        let Machine { evaluator, variables, searches, worker, .. } = self;
        match step {
            Step::Safepoint => self.safepoint(),
            Step::RunWoken => {
                self.run_woken();
                Step::Return(Value::UNIT)
            }
            Step::AwaitCall(node) if evaluator.trail.scope().owns(node.stamp()) => {
                searches.pause_lent(evaluator);
                variables.wait_for_call(evaluator, node)
            }
            Step::AwaitCall(node) | Step::EvaluateOutside(node) => {
                searches.evaluate_outside(evaluator, node.value(), None)
            }
            Step::Blocked => searches.retreat_blocked(evaluator, variables).unwrap_or(Step::Suspended),
            Step::Suspended => self.suspend(),
            Step::NextAlternative => self.next_alternative(),
            Step::OutOfMemory => worker.end_in_turn(evaluator, searches, worker.out_of_memory()),
            Step::AwaitWork => self.await_work(),
            _ => unreachable!("the loop takes the others"),
        }
    }
}

/// Returning.
impl Machine<'_> {
    /// Takes a [`Step::Return`].
    #[inline(always)]
    fn give(&mut self, value: Value) -> Step {
        match self.evaluator.stack.top() {
            top if top.is_empty() => self.underflow(value),
            top if top.is_runtime_frame() => {
                let frame = self.evaluator.stack.pop();
                self.return_to_any(frame, value)
            }
            _ => Step::Back(value),
        }
    }

    /// Returns to the saved frames, when the stack has none left.
    #[inline(always)]
    pub(super) fn underflow(&mut self, mut value: Value) -> Step {
        loop {
            let saved = self.evaluator.stack.saved().first().expect("the last frame never returns");
            self.evaluator.stack.replace(saved.next());
            if let Some(frame) = saved.as_encoded() {
                return self.return_to_any(frame, value);
            }
            let Some(update) = saved.as_update() else {
                self.evaluator.stack.restore(saved);
                return Step::Resume(value);
            };
            value = self.update(update, value);
        }
    }

    #[inline(always)]
    pub(super) fn update(&mut self, update: Update, value: Value) -> Value {
        self.evaluator.update(update, value, |evaluator, waiters| self.variables.release(evaluator, waiters))
    }

    /// As [`Self::return_to_any`], with the frames in line that searches return to all the time.
    #[inline(always)]
    pub(super) fn return_to(&mut self, frame: Encoded, value: Value) -> Step {
        let Machine { evaluator, variables, searches, .. } = self;
        match frame.decode() {
            RuntimeFrame::UnifyLeft { right, rest } => variables.unify(evaluator, Mode::Strict, [value, right, rest]),
            RuntimeFrame::UnifyRight { left, rest } => variables.unify(evaluator, Mode::Strict, [left, value, rest]),
            RuntimeFrame::LazyUnifyLeft { right, rest } => variables.unify(evaluator, Mode::Lazy, [value, right, rest]),
            RuntimeFrame::LazyUnifyRight { left, rest } => variables.unify(evaluator, Mode::Lazy, [left, value, rest]),
            RuntimeFrame::Complete if !value.is_pointer() && searches.is_nested() => searches.found(evaluator, value),
            RuntimeFrame::Normalise { whole, rest, state } => evaluator.normalise_on(value, whole, rest, state),
            _ => self.return_to_any(frame, value),
        }
    }

    #[inline(never)]
    fn return_to_unification(&mut self, frame: Encoded, value: Value) -> Step {
        self.return_to(frame, value)
    }

    #[inline(never)]
    fn return_to_any(&mut self, encoded: Encoded, value: Value) -> Step {
        let Machine { evaluator, variables, searches, worker, .. } = self;
        let frame = encoded.decode();
        match frame {
            RuntimeFrame::Deliver { value } => Step::Return(value),
            RuntimeFrame::Evaluate { value } => Step::Evaluate(value),
            RuntimeFrame::Fail => Step::Fail,
            RuntimeFrame::Apply { arguments } => evaluator.apply_rest(value, arguments),
            RuntimeFrame::Normalise { whole, rest, state } => evaluator.normalise_on(value, whole, rest, state),

            RuntimeFrame::UnifyLeft { .. }
            | RuntimeFrame::UnifyRight { .. }
            | RuntimeFrame::LazyUnifyLeft { .. }
            | RuntimeFrame::LazyUnifyRight { .. } => self.return_to_unification(encoded, value),
            RuntimeFrame::Both { .. } | RuntimeFrame::Require | RuntimeFrame::EndThread => {
                variables.conjunct(evaluator, frame, value)
            }
            RuntimeFrame::Wait { cause } => self.wait(value, cause),

            RuntimeFrame::Narrow { patterns, taken: None } => self.narrow(value, patterns),
            RuntimeFrame::Narrow { patterns, taken: Some(taken) } => self.narrow_further(value, patterns, taken),
            RuntimeFrame::NarrowFrom { variable, patterns, index } => self.narrow_from(variable, patterns, index),
            RuntimeFrame::Complete if value.is_pointer() => {
                evaluator.stack.push(RuntimeFrame::Found);
                evaluator.normalise(value, false)
            }
            RuntimeFrame::Complete | RuntimeFrame::Found if searches.is_nested() => searches.found(evaluator, value),
            RuntimeFrame::Complete | RuntimeFrame::Found => self.actor().print(value),
            RuntimeFrame::Reenter { loan, borrows } => searches.reenter(evaluator, loan, borrows, value),

            RuntimeFrame::Idle => worker.idle(evaluator, searches),
            RuntimeFrame::Answer => worker.answer(evaluator, searches, value),
            RuntimeFrame::Report { report } => worker.report(evaluator, searches, report),

            RuntimeFrame::Start => evaluator.enter_program(),
            RuntimeFrame::Finish | RuntimeFrame::Catch { .. } => self.actor().end_action(frame, value),
            RuntimeFrame::Retry { effect, arguments } => self.actor().retry(effect, arguments),
        }
    }
}

/// Threads.
impl Machine<'_> {
    /// Returns a head normal form, once it is no unbound variable.
    pub(super) fn wait(&mut self, value: Value, cause: Cause) -> Step {
        let Machine { evaluator, searches, .. } = self;
        let Some(variable) = value.as_lazy() else { return Step::Return(value) };
        if !evaluator.trail.scope().is_outside_set(variable.stamp()) {
            searches.pause_lent(evaluator);
            if let Waiting::Step(step) = self.variables.wait(evaluator, variable, cause) {
                return step;
            }
        }
        searches.evaluate_outside(evaluator, value, Some(RuntimeFrame::Wait { cause }))
    }

    /// Makes a woken thread the running one, if there is any.
    #[inline]
    pub(super) fn run_woken(&mut self) {
        if self.variables.has_woken() {
            self.searches.pause_lent(&mut self.evaluator);
            self.variables.yield_to_woken(&mut self.evaluator);
        }
    }

    /// Takes a [`Step::Suspended`].
    fn suspend(&mut self) -> Step {
        if self.searches.is_probing_here() {
            return self.searches.abandon_probe(&mut self.evaluator);
        }
        let cause = self.variables.waiting_in();
        self.searches.note_suspension(cause);
        if !self.searches.is_nested() {
            self.run.team.note_suspension(self.effects.name(cause));
        }
        self.evaluator.forget_all_borrowers();
        Step::Fail
    }
}
