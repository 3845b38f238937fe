//! What compiled code calls, through the gateways in `platform`. `curry_abi::context::Service` says what each takes.

use super::effects::Effect;
use super::search::Capsule;
use super::unify::Mode;
use super::{Exit, Job, Machine, Step};
use crate::big;
use crate::platform::Route;
use crate::value::{Slot, Value};
use curry_abi::context::Arithmetic;
use curry_host::RunError;

macro_rules! services {
    ($(fn $name:ident $(<const $constant:ident: $kind:ty>)? ($machine:ident $(, $argument:ident)*) $step:block)*) => {$(
        pub extern "C" fn $name $(<const $constant: $kind>)? ($machine: &mut Machine $(, $argument: Value)*) -> Exit {
            let step = $step;
            $machine.run(step)
        }
    )*};
}

services! {
    fn evaluate(machine, node) { machine.evaluate(node) }
    fn underflow(machine, value) { machine.underflow(value) }
    fn job(machine, value, job, first, second, third) { machine.job(Job::from_word(job), value, [first, second, third]) }
    fn poll(machine) { machine.poll() }
    fn choose(machine) { machine.choose() }
    fn fail(machine) { machine.fail() }
    fn narrow(machine, variable, patterns) { machine.narrow(variable, patterns) }
    fn wait(machine, variable, name) { machine.wait(variable, name) }
    fn unify<const LAZY: bool>(machine, left, right) { machine.unify(left, right, Value::NONE, Mode::new(LAZY)) }
    fn normal_form<const GROUND: bool>(machine, value) { machine.normalise(value, GROUND) }
    fn all_values(machine, expression, first) { machine.encapsulate(Capsule::Everything, expression, first) }
    fn rewrite_values(machine, expression, first) { machine.encapsulate(Capsule::Rewriting, expression, first) }
    fn search_tree(machine, expression, first) { machine.encapsulate(Capsule::Tree, expression, first) }
    fn set_values(machine, function, first) { machine.encapsulate(Capsule::Set, function, first) }
    fn division_by_zero(machine) { machine.raise(RunError::division_by_zero()) }
    fn not_finite(machine) { machine.raise(RunError::not_finite()) }
    fn raise(machine, code, message) { machine.raise_from(code, message) }
    fn catch(machine, action, handler, world) { machine.effect(Effect::Catch, [action, handler], world) }
    fn new_reference(machine, value, world) { machine.effect(Effect::NewReference, [value, Value::NONE], world) }
    fn read_reference(machine, place, world) { machine.effect(Effect::ReadReference, [place, Value::NONE], world) }
    fn write_reference(machine, place, value, world) { machine.effect(Effect::WriteReference, [place, value], world) }
    fn globals(machine, world) { machine.effect(Effect::Globals, [Value::NONE; 2], world) }
    fn put_char(machine, handle, character, world) { machine.effect(Effect::PutChar, [handle, character], world) }
    fn suspended_raise(machine, node) { machine.raise_from(node.field(0), node.field(1)) }
    fn suspended_frames(machine, node) { machine.take_up(node.field(0)) }
    fn suspended_search(machine, node) { machine.resume_search(node.field(0)) }
    fn suspended_input(machine, node) { machine.read_input(node.field(0), node.field(1)) }
    fn suspended_binding(machine, node) { machine.evaluate(node.field(0)) }

    fn suspended_unify<const LAZY: bool>(machine, node) {
        machine.unify(node.field(0), node.field(1), node.field(2), Mode::new(LAZY))
    }

    fn apply<const COUNT: usize>(machine, function, first, second, third, fourth) {
        machine.apply(function, &[first, second, third, fourth][..COUNT])
    }

    fn poll_with(machine, value) {
        machine.defer(Step::Return(value));
        Step::Poll
    }

    fn both(machine, left, right) {
        machine.push_one(Job::Both, right);
        Step::Evaluate(left)
    }

    fn host(machine, name, arguments, world) {
        match world.is_some() {
            true => machine.effect(Effect::Host, [name, arguments], world),
            false => machine.call_host(name, arguments, false),
        }
    }
}

/// The frame below was on the stack under the update frame, so the processor expects the return to it.
pub extern "C" fn update(machine: &mut Machine, node: Value, level: u64, value: Value) -> Exit {
    Exit { route: Route::Return, value: machine.update(node, level, value) }
}

/// Runs on the machine's stack, above the frame whose link is `caller`.
pub extern "C" fn arithmetic(
    machine: &mut Machine,
    operation: Arithmetic,
    left: Value,
    right: Value,
    gives_word: bool,
    caller: Slot,
) {
    let result = machine.compute(operation, left, right);
    machine.context.results = [machine.heap.pointer.0, result.0];
    // Nothing else polls while a deep recursion returns, and big integers may leave much garbage at each step.
    if gives_word && machine.is_poll_due() {
        machine.stack.poll_on_return(caller);
    }
}

impl Machine<'_> {
    /// This cannot collect. With no room left it gives 0, and the next poll or effect ends the run.
    fn compute(&mut self, operation: Arithmetic, left: Value, right: Value) -> Value {
        let builds = !matches!(operation, Arithmetic::Compare | Arithmetic::ToFloat | Arithmetic::FromFloat);
        if builds && !self.heap.has_room(4 * (big::length(left) + big::length(right))) {
            self.run.team.end(curry_host::Outcome::OutOfMemory(self.run.max_memory));
            self.sharing.is_shared = true;
            return Value::int(0);
        }
        if builds {
            self.charge(big::cost(operation, left, right));
        }
        big::compute(&mut self.heap, operation, left, right)
    }
}
