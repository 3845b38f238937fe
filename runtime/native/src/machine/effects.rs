//! Effects and exceptions. An effect is never duplicated or undone: its alternative waits until it is the only one left.

use super::search::Alternative;
use super::stack::as_job;
use super::{Job, Machine, Step};
use crate::value::{Value, chain, frame};
use curry_abi::descriptor::{self, Suspension};
use curry_host::{Context, Goal, Operation, Outcome, RunError, Stop, Term};
use std::sync::atomic::Ordering;

#[derive(Clone, Copy)]
pub enum Effect {
    Catch,
    NewReference,
    ReadReference,
    WriteReference,
    Globals,
    PutChar,
    Host,
}

impl Effect {
    const ALL: [Effect; 7] = {
        use Effect::*;
        [Catch, NewReference, ReadReference, WriteReference, Globals, PutChar, Host]
    };
}

impl Machine<'_> {
    pub(super) fn is_real(&self, world: Value) -> bool {
        world == Value::nullary(descriptor::REAL_WORLD)
    }

    /// Whether the running alternative is the only one, and has no clone.
    #[inline(always)]
    pub(super) fn may_act(&self) -> bool {
        let search = &self.search;
        search.choices.len() == 1 && search.frontier.is_empty() && !self.sharing.is_shared && !self.has_suspended
    }

    /// Whether the running alternative does work that nobody has asked for, or that will be done again.
    fn is_speculating(&self) -> bool {
        self.search.found[0].is_some() || self.errands.own.is_some() || self.probe.is_some()
    }

    #[inline(always)]
    pub(super) fn effect(&mut self, effect: Effect, [first, second]: [Value; 2], world: Value) -> Step {
        let is_real = self.is_real(world);
        if if is_real { !self.may_act() } else { self.is_speculating() } {
            let arguments = self.heap.record(&[first, second, world]);
            self.push(Job::Retry, Value::index(effect as usize), arguments, Value::NONE);
            return if is_real { self.wait_at_effect() } else { self.stop_speculating() };
        }
        let result = match effect {
            Effect::Catch => {
                self.push(Job::Catch, second, world, Value::NONE);
                return self.apply_lazy(first, &[world]);
            }
            Effect::NewReference if is_real => self.new_reference(first),
            Effect::NewReference => self.new_private_reference(first),
            Effect::ReadReference => self.read_reference(first),
            Effect::WriteReference => {
                self.write_reference(first, second);
                Value::UNIT
            }
            Effect::Globals => self.globals,
            Effect::PutChar => match self.run.host.put_char(first.to_int(), second.payload()) {
                Ok(()) => Value::UNIT,
                Err(stop) => return self.stop(stop),
            },
            Effect::Host => return self.call_host(first, second, true),
        };
        Step::Return(self.heap.constructor(descriptor::DONE, &[result]))
    }

    pub(super) fn retry(&mut self, effect: Value, arguments: Value) -> Step {
        let [first, second, world] = arguments.fields();
        self.effect(Effect::ALL[effect.to_index()], [first, second], world)
    }

    pub(super) fn call_host(&mut self, name: Value, arguments: Value, is_effect: bool) -> Step {
        let program = self.run.program;
        let Some(operation) = program.operations[name.to_index()] else {
            let message = format!("the external operation {} is not provided", program.image.names[name.to_index()]);
            return self.raise(RunError::new(curry_host::ErrorKind::Io, message));
        };
        let Some(arguments) = self.terms(arguments) else { return self.out_of_memory() };
        self.call_operation(operation, arguments, is_effect)
    }

    /// Evaluates the rest of a text that is read lazily. The call depends on no choice, so each heap makes it once.
    pub(super) fn read_input(&mut self, stream: Value, index: Value) -> Step {
        self.call_operation(Operation::chunk(), vec![Term::Int(stream.to_int()), Term::Int(index.to_int())], false)
    }

    fn call_operation(&mut self, operation: Operation, arguments: Vec<Term>, is_effect: bool) -> Step {
        // The result is then updated in place, and no other worker has a copy of the call.
        let is_copied = self.sharing.is_shared || self.run.team.has_copied_input.load(Ordering::Relaxed);
        let exclusive = !is_copied && self.context.level <= self.floor;
        let result = match self.run.host.call(operation, arguments, &Context { exclusive }) {
            Ok(term) => term,
            Err(stop) => return self.stop(stop),
        };
        let value = self.value(&result);
        Term::discard(result);
        match value {
            None => self.out_of_memory(),
            Some(value) if is_effect => Step::Return(self.heap.constructor(descriptor::DONE, &[value])),
            Some(value) => Step::Return(value),
        }
    }

    fn stop(&mut self, stop: Stop) -> Step {
        match stop {
            Stop::Raise(error) => self.raise(error),
            Stop::End(outcome) => self.end(outcome),
        }
    }

    /// The top frame does the effect again, once the running alternative may act.
    #[cold]
    pub(super) fn wait_at_effect(&mut self) -> Step {
        if self.probe.is_some() {
            return self.abandon_probe();
        }
        if self.search.capsule.is_some() {
            return self.raise(RunError::nondeterminism());
        }
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        if self.sharing.is_shared
            && let Some(step) = self.meet_team_at_effect()
        {
            return step;
        }
        if let Some(waiter) = self.waiter {
            self.park_choices();
            let waiter = self.switch_to(waiter);
            self.commit();
            self.continue_in(waiter);
            return self.raise_nondeterminism();
        }
        if !self.search.has_alternatives() {
            self.survive();
            return Step::Return(Value::UNIT);
        }
        self.park_choices();
        self.waiter = Some(self.park_running());
        self.next_parked()
    }

    /// In the alternative that came to its effect first.
    pub(super) fn raise_nondeterminism(&mut self) -> Step {
        self.survive();
        self.raise(RunError::nondeterminism())
    }

    /// The running alternative is the only one left in the whole run. The next search starts afresh.
    pub(super) fn survive(&mut self) {
        self.run.team.begin_search();
        self.commit();
        self.distance = Value::int(0);
        if std::mem::take(&mut self.has_suspended) || self.sharing.was_shared {
            self.run.team.outlive_suspensions();
        }
        self.sharing.begin_search(self.heap.work());
    }

    /// The outermost search has no alternative left in this worker, but for the one that waits at an effect.
    pub(super) fn exhausted(&mut self) -> Step {
        if self.errands.own.is_some() {
            return self.idle();
        }
        if self.sharing.is_shared {
            // A handler goes on with the clones of the last alternative, which must then be the last in the tree.
            if self.run.goal == Goal::Action && handler(self.capture(), |world| self.is_real(world)).is_some() {
                self.run.team.await_turn(self.segment);
            }
            if let Some(step) = self.retire() {
                return step;
            }
        }
        if let Some(waiter) = self.waiter {
            let waiter = self.switch_to(waiter);
            self.survive();
            return self.take(Alternative { distance: self.distance, ..waiter });
        }
        let outcome = self.run.team.exhausted();
        if outcome != (Outcome::NoValue { suspended: None }) {
            return self.end(outcome);
        }
        // The frames are still those of the last alternative that failed.
        let frames = self.capture();
        match handler(frames, |world| self.is_real(world)) {
            None => self.end(outcome),
            Some(catch) => {
                self.survive();
                let failure = self.suspension(Suspension::Fail, &[]);
                self.recover(catch, failure, RunError::action_failed())
            }
        }
    }

    pub(super) fn raise_from(&mut self, code: Value, message: Value) -> Step {
        let mut text = vec![];
        self.text(message, &mut text);
        let message: String =
            text.into_iter().map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
        self.raise(RunError::raised(code.to_int(), message))
    }

    /// A suspended call that raises the error.
    fn raising(&mut self, error: &RunError) -> Value {
        let message = self.string(error.message.chars().map(u32::from));
        self.suspension(Suspension::Raise, &[Value::int(error.code()), message])
    }

    #[cold]
    pub(super) fn raise(&mut self, error: RunError) -> Step {
        if self.probe.is_some() {
            return self.abandon_probe();
        }
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        self.park_lent();
        let frames = self.capture();
        let Some(catch) = handler(frames, |_| true) else {
            if self.search.capsule.is_some() {
                // It is raised outside where the next value is needed.
                return self.close(|this| this.raising(&error));
            }
            if self.errands.own.is_none() {
                self.run.team.end_in_turn(self.segment, Outcome::Uncaught(error));
            }
            return self.abandon();
        };
        if as_job(catch).is_some_and(|(_, [_, world, _])| self.is_real(world)) {
            if self.sharing.is_shared && self.prevail().is_none() {
                return self.abandon();
            }
            self.survive();
        }
        self.context.level = self.context.depth;
        let raising = self.raising(&error);
        self.recover(catch, raising, error)
    }

    /// Unwinds the saved frames to a `catch` and runs its handler. Each node under evaluation comes to stand for `again`.
    fn recover(&mut self, catch: Value, again: Value, error: RunError) -> Step {
        let Some((_, [handler, world, _])) = as_job(catch) else { unreachable!("a catch is a job") };
        if self.is_real(world) {
            self.orphan_threads(catch);
        }
        for saved in chain(self.continuation, frame::NEXT).take_while(|&saved| saved != catch) {
            if let Some((_, node)) = self.as_update(saved) {
                let node = self.resolve(node);
                if node.is_lazy() && node != again && !node.head().is_variable() {
                    self.write_and_release(node, again);
                }
            } else if let Some((Job::Reenter, [cell, ..])) = as_job(saved) {
                self.forget_borrower(cell);
            }
        }
        self.continuation = catch.field(frame::NEXT);
        while self.is_real(world) && self.threads.is_some() {
            let [continuation, others] = self.threads.fields();
            self.threads = others;
            self.end_orphan(continuation);
        }
        let message = self.string(error.message.chars().map(u32::from));
        self.apply_lazy(handler, &[Value::int(error.kind as i64), message, world])
    }
}

/// The first saved frame that is a `catch` in such a world.
fn handler(frames: Value, is_wanted: impl Fn(Value) -> bool) -> Option<Value> {
    chain(frames, frame::NEXT)
        .find(|&saved| matches!(as_job(saved), Some((Job::Catch, [_, world, _])) if is_wanted(world)))
}
