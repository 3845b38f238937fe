//! Effects: input and output, references and exceptions.
//!
//! An effect is never duplicated or undone. So its alternative waits until it is the only one left, and a second alternative
//! that reaches an effect is an error.
//!
//! Under `unsafePerformIO` an effect is done where it stands, unless the running alternative does work that nobody has asked
//! for, or that will be done again.

#![forbid(unsafe_code)]

mod exceptions;
mod marshal;

use crate::evaluator::{Evaluator, Step};
use crate::heap::{Record, Storable, Value};
use crate::nested::Searches;
use crate::stack::{Cause, RuntimeFrame};
use crate::trail::Alternative;
use crate::variables::Variables;
use crate::workers::{Meeting, Retirement, Worker};
use curry_abi::{Image, descriptor};
use curry_host::{Context, ErrorKind, Goal, Host, Operation, Outcome, RunError, Stop, Term};
use marshal::Marshal;

/// What a worker knows of the world outside. It holds no value.
pub struct Effects<'a> {
    host: &'a Host,
    goal: Goal,
    names: &'a [String],
    /// By name.
    operations: Vec<Option<Operation>>,
    marshal: Marshal<'a>,
    /// Empty between two values, and kept for its memory.
    text: Vec<u32>,
}

impl<'a> Effects<'a> {
    pub fn new(image: &'a Image, host: &'a Host, goal: Goal, max_memory: u64) -> Effects<'a> {
        let operations = image.names.iter().map(|name| Operation::named(name)).collect();
        Effects { host, goal, names: &image.names, operations, marshal: Marshal::new(image, max_memory), text: vec![] }
    }

    /// The frame that gets the value of the program's entry.
    pub fn last_frame(&self) -> RuntimeFrame {
        if self.goal == Goal::Action { RuntimeFrame::Finish } else { RuntimeFrame::Complete }
    }

    /// As the host knows it.
    pub fn name(&self, cause: Cause) -> &'a str {
        match cause {
            Cause::Operation(name) => &self.names[name],
            Cause::Unnamed => "",
            Cause::NeedsItself => curry_host::NEEDS_ITSELF,
        }
    }
}

/// The running alternative as one that acts, with all the parts below.
pub struct Actor<'p, 'a> {
    pub effects: &'p mut Effects<'a>,
    pub evaluator: &'p mut Evaluator<'a>,
    pub variables: &'p mut Variables<'a>,
    pub searches: &'p mut Searches,
    pub worker: &'p mut Worker<'a>,
}

/// Each takes up to two arguments. See `curry_abi::context::Service`.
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

fn is_real(world: Value) -> bool {
    world == Value::nullary(descriptor::REAL_WORLD)
}

/// Doing an effect.
impl Actor<'_, '_> {
    /// Whether the running alternative is the only one, and has no clone.
    #[inline(always)]
    fn may_act(&self) -> bool {
        self.searches.is_alone(&self.evaluator.trail) && !self.worker.is_shared()
    }

    fn is_speculating(&self) -> bool {
        self.searches.has_found() || self.worker.is_on_subtask() || self.searches.is_probing()
    }

    #[inline(always)]
    pub fn perform(&mut self, effect: Effect, [first, second]: [Value; 2], world: Value) -> Step {
        let must_wait = if is_real(world) { !self.may_act() } else { self.is_speculating() };
        if must_wait {
            return self.put_off(effect, [first, second, world]);
        }
        let evaluator = &mut *self.evaluator;
        let reference = || first.as_reference().expect("it is a reference");
        let result = match effect {
            Effect::Catch => {
                evaluator.stack.push(RuntimeFrame::Catch { handler: second, world });
                return evaluator.apply_lazy(first, &[world]);
            }
            Effect::NewReference if is_real(world) => evaluator.heap.reference(first, None),
            Effect::NewReference => self.variables.new_private_reference(evaluator, first),
            Effect::ReadReference => self.variables.read_reference(evaluator, reference()),
            Effect::WriteReference => {
                self.variables.write_reference(evaluator, reference(), second);
                Value::UNIT
            }
            Effect::Globals => self.worker.globals(),
            Effect::PutChar => match self.effects.host.put_char(first.to_int(), marshal::code_point(second)) {
                Ok(()) => Value::UNIT,
                Err(stop) => return self.stop(stop),
            },
            Effect::Host => return self.call_host(first, second, true),
        };
        self.done(result)
    }

    #[inline(always)]
    fn done(&mut self, result: Value) -> Step {
        Step::Return(self.evaluator.heap.constructor(descriptor::DONE, &[result]))
    }

    #[cold]
    fn put_off(&mut self, effect: Effect, arguments @ [.., world]: [Value; 3]) -> Step {
        let arguments = Record::new(&mut self.evaluator.heap, arguments).to_value();
        self.evaluator.stack.push(RuntimeFrame::Retry { effect: effect as usize, arguments });
        if is_real(world) {
            self.wait_at_effect()
        } else if self.worker.is_on_subtask() {
            self.worker.idle(self.evaluator, self.searches)
        } else if self.searches.is_probing() {
            self.searches.abandon_probe(self.evaluator)
        } else {
            self.searches.hand_out_found(self.evaluator)
        }
    }

    /// For a [`RuntimeFrame::Retry`].
    pub fn retry(&mut self, effect: usize, arguments: Value) -> Step {
        let arguments = Record::<3>::from_value(arguments).known();
        self.perform(Effect::ALL[effect], [arguments.get(0), arguments.get(1)], arguments.get(2))
    }

    /// For the frames `Finish` and `Catch`. The end of an action counts as an effect, in the real world.
    pub fn end_action(&mut self, frame: RuntimeFrame, value: Value) -> Step {
        match frame {
            RuntimeFrame::Finish if self.may_act() => self.worker.end(Outcome::Succeeded),
            RuntimeFrame::Catch { world, .. } if !is_real(world) || self.may_act() => Step::Return(value),
            _ => {
                self.evaluator.stack.push(frame);
                self.evaluator.defer(Step::Return(value));
                self.wait_at_effect()
            }
        }
    }

    /// An alternative of the outermost search has this text for its value.
    pub fn print(&mut self, text: Value) -> Step {
        if self.searches.is_probing() {
            return self.searches.abandon_probe(self.evaluator);
        }
        self.effects.text.clear();
        marshal::append_text(self.evaluator, text, &mut self.effects.text);
        self.worker.deliver(self.evaluator, self.searches, &self.effects.text)
    }
}

/// The host's operations.
impl Actor<'_, '_> {
    /// By the number of its name, with a record of arguments in normal form.
    pub fn call_host(&mut self, name: Value, arguments: Value, is_effect: bool) -> Step {
        let name = usize::from_value(name);
        let Some(operation) = self.effects.operations[name] else {
            let message = format!("the external operation {} is not provided", self.effects.names[name]);
            return self.raise(RunError::new(ErrorKind::Io, message));
        };
        match self.effects.marshal.terms(self.evaluator, Record::from_value(arguments)) {
            Some(arguments) => self.call_operation(operation, arguments, is_effect),
            None => Step::OutOfMemory,
        }
    }

    /// Evaluates the rest of a text that is read lazily. The call depends on no choice, so each heap makes it once.
    pub fn read_input(&mut self, stream: Value, index: Value) -> Step {
        self.call_operation(Operation::chunk(), vec![Term::Int(stream.to_int()), Term::Int(index.to_int())], false)
    }

    fn call_operation(&mut self, operation: Operation, arguments: Vec<Term>, is_effect: bool) -> Step {
        // The result is then updated in place, and no other worker has a copy of the call.
        let is_copied = self.worker.is_shared() || self.worker.team().has_copied_input();
        let exclusive = !is_copied && self.evaluator.trail.level() <= self.evaluator.trail.floor();
        let result = match self.effects.host.call(operation, arguments, &Context { exclusive }) {
            Ok(term) => term,
            Err(stop) => return self.stop(stop),
        };
        let value = marshal::value(self.evaluator, &result);
        Term::discard(result);
        match value {
            None => Step::OutOfMemory,
            Some(value) if is_effect => self.done(value),
            Some(value) => Step::Return(value),
        }
    }

    fn stop(&mut self, stop: Stop) -> Step {
        match stop {
            Stop::Raise(error) => self.raise(error),
            Stop::End(outcome) => self.worker.end(outcome),
        }
    }
}

/// Becoming the only alternative.
impl Actor<'_, '_> {
    /// The top frame does the effect again, once the running alternative may act.
    #[cold]
    fn wait_at_effect(&mut self) -> Step {
        if self.searches.is_probing() {
            return self.searches.abandon_probe(self.evaluator);
        }
        if self.searches.is_nested() {
            return self.raise(RunError::nondeterminism());
        }
        if self.evaluator.is_stack_too_deep_to_save() {
            return Step::OutOfMemory;
        }
        match self.worker.meet_at_effect(self.evaluator, self.searches) {
            Meeting::Step(step) => return step,
            Meeting::Conflict => return self.raise_nondeterminism(),
            Meeting::Alone => {}
        }
        if let Some(waiter) = self.searches.waiter() {
            self.searches.scheduler_mut().park_choices(self.evaluator);
            let first = self.evaluator.trail.switch_to(&mut self.evaluator.heap, waiter);
            self.evaluator.continue_in(&first);
            return self.raise_nondeterminism();
        }
        if !self.searches.has_alternatives(&self.evaluator.trail) {
            self.survive();
            return Step::Return(Value::UNIT);
        }
        let waiter = self.searches.park_for_effect(self.evaluator);
        self.searches.set_waiter(Some(waiter));
        Step::NextAlternative
    }

    /// In the alternative that came to its effect first.
    fn raise_nondeterminism(&mut self) -> Step {
        self.survive();
        self.raise(RunError::nondeterminism())
    }

    fn survive(&mut self) {
        self.worker.survive(self.evaluator, self.searches);
    }

    /// The outermost search has no alternative left in this worker, but for the one that waits at an effect.
    pub fn exhausted(&mut self) -> Step {
        if self.worker.is_on_subtask() {
            return self.worker.idle(self.evaluator, self.searches);
        }
        // A handler goes on with the clones of the last alternative, which must then be the last in the tree.
        if self.worker.is_shared() && self.effects.goal == Goal::Action && self.real_handler().is_some() {
            self.worker.await_turn();
        }
        let waiter = match (self.worker.retire(self.evaluator, self.searches), self.searches.waiter()) {
            (Retirement::Step(step), _) => return step,
            (Retirement::Waiter(waiter), _) => waiter,
            (Retirement::Alone, Some(waiter)) => self.evaluator.trail.switch_to(&mut self.evaluator.heap, waiter),
            (Retirement::Alone, None) => return self.end_search(),
        };
        self.survive();
        let registers = crate::trail::Registers { distance: 0, ..waiter.registers };
        self.evaluator.take(Alternative { registers, ..waiter })
    }
}
