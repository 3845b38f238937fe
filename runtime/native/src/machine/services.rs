//! What compiled code calls, through the trampolines. `curry_abi::context::Service` says what each takes.
//!
//! All are `unsafe fn`. The caller must be a stub that has stored the heap pointer and the top of the stack in the machine, and
//! the arguments must be values of the types that the service takes.

#![allow(unsafe_code, reason = "words come in from compiled code here")]
#![allow(clippy::missing_safety_doc, reason = "it is the same for all, and stands above")]

use super::Machine;
use super::steps::Exit;
use crate::effects::Effect;
use crate::evaluator::Step;
use crate::heap::{Level, Slot, Storable, Value, integer};
use crate::nested::Encapsulation;
use crate::stack::{Encoded, RuntimeFrame, Update};
use crate::variables::Mode;
use curry_abi::context::Arithmetic;
use curry_host::RunError;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// Each gives the first step. After `=>` come the fields of a suspended call, which is the service's argument.
macro_rules! services {
    ($(fn $name:ident $(<const $constant:ident: $kind:ty>)? ($machine:ident $(, $argument:ident)* $(=> $fields:pat)?)
        $step:block
    )*) => {$(
        pub unsafe extern "C" fn $name $(<const $constant: $kind>)? (
            $machine: &mut Machine $(, $argument: Value)* $(, call: services!(@value $fields))?
        ) -> Exit {
            $(
                // SAFETY: the call has these fields. It may be a black hole by now, but no collection has come between.
                let $fields = std::array::from_fn(|index| unsafe { call.start().field(index).get() });
            )?
            let step = $step;
            $machine.run(step)
        }
    )*};
    (@value $fields:pat) => { Value };
}

// Evaluation.
services! {
    fn evaluate(machine, node) { machine.evaluator.evaluate(node) }
    fn underflow(machine, value) { machine.underflow(value) }
    fn safepoint(machine) { machine.safepoint() }
    fn normal_form<const GROUND: bool>(machine, value) { machine.evaluator.normalise(value, GROUND) }
    fn new_array(machine, list) { machine.evaluator.new_array(list) }
    fn suspended_frames(machine => [frames]) { machine.evaluator.take_up(Storable::from_value(frames)) }

    fn return_to_runtime_frame(machine, value, kind, first, second, third) {
        machine.return_to(Encoded([kind, first, second, third]), value)
    }

    fn safepoint_with(machine, value) {
        machine.evaluator.defer(Step::Return(value));
        Step::Safepoint
    }
}

/// The registers beyond the arguments hold anything.
pub unsafe extern "C" fn apply<const COUNT: usize>(
    machine: &mut Machine,
    function: Value,
    a: u64,
    b: u64,
    c: u64,
    d: u64,
) -> Exit {
    // SAFETY: so many are arguments.
    let arguments: [Value; COUNT] = std::array::from_fn(|index| unsafe { Value::from_word([a, b, c, d][index]) });
    let step = machine.evaluator.apply(function, &arguments);
    machine.run(step)
}

/// The frame below was on the stack under the update frame, so the processor expects the return to it.
pub unsafe extern "C" fn update(machine: &mut Machine, node: Value, level: Level, value: Value) -> Exit {
    let value = machine.update(Update { node, level }, value);
    machine.run(Step::Back(value))
}

// Logic.
services! {
    fn choose(machine) { machine.choose() }
    fn fail(machine) { machine.fail() }
    fn narrow(machine, variable, patterns) { machine.narrow(variable, patterns) }
    fn wait(machine, variable, name) { machine.wait(variable, Storable::from_value(name)) }
    fn suspended_binding(machine => [value]) { machine.evaluator.evaluate(value) }

    fn unify<const LAZY: bool>(machine, left, right) {
        machine.variables.unify(&mut machine.evaluator, Mode::new(LAZY), [left, right, Value::NONE])
    }

    fn suspended_unify<const LAZY: bool>(machine => [left, right, rest]) {
        machine.variables.unify(&mut machine.evaluator, Mode::new(LAZY), [left, right, rest])
    }

    fn both(machine, left, right) {
        machine.evaluator.stack.push(RuntimeFrame::Both { right });
        Step::Evaluate(left)
    }
}

// Nested searches.
services! {
    fn all_values(machine, expression, one) { machine.encapsulate(Encapsulation::AllValues, expression, one) }
    fn rewrite_values(machine, expression, one) { machine.encapsulate(Encapsulation::RewriteValues, expression, one) }
    fn search_tree(machine, expression, one) { machine.encapsulate(Encapsulation::SearchTree, expression, one) }
    fn set_values(machine, function, one) { machine.encapsulate(Encapsulation::SetFunction, function, one) }

    fn suspended_search(machine => [paused]) {
        machine.searches.resume(&mut machine.evaluator, Storable::from_value(paused))
    }
}

// Effects.
services! {
    fn division_by_zero(machine) { machine.actor().raise(RunError::division_by_zero()) }
    fn not_finite(machine) { machine.actor().raise(RunError::not_finite()) }
    fn raise(machine, code, message) { machine.actor().raise_from(code, message) }
    fn suspended_raise(machine => [code, message]) { machine.actor().raise_from(code, message) }
    fn suspended_input(machine => [stream, index]) { machine.actor().read_input(stream, index) }
    fn catch(machine, action, handler, world) { machine.actor().perform(Effect::Catch, [action, handler], world) }
    fn globals(machine, world) { machine.actor().perform(Effect::Globals, [Value::NONE; 2], world) }
    fn put_char(machine, handle, code, world) { machine.actor().perform(Effect::PutChar, [handle, code], world) }

    fn new_reference(machine, value, world) {
        machine.actor().perform(Effect::NewReference, [value, Value::NONE], world)
    }

    fn read_reference(machine, reference, world) {
        machine.actor().perform(Effect::ReadReference, [reference, Value::NONE], world)
    }

    fn write_reference(machine, reference, value, world) {
        machine.actor().perform(Effect::WriteReference, [reference, value], world)
    }

    fn host(machine, name, arguments, world) {
        match world.is_some() {
            true => machine.actor().perform(Effect::Host, [name, arguments], world),
            false => machine.actor().call_host(name, arguments, false),
        }
    }
}

/// It runs on the machine's stack, above the frame whose link is `caller`. See [`Arithmetic`] for the words that are no values.
pub unsafe extern "C" fn arithmetic(
    machine: &mut Machine,
    operation: Arithmetic,
    left: u64,
    right: u64,
    gives_word: bool,
    caller: Slot,
) {
    // SAFETY: it is asked only of the operands that are integers.
    let integer = |word| unsafe { Value::from_word(word) }.as_integer().expect("the operand is an integer");
    let result = match operation {
        Arithmetic::Compare => integer(left).compare(&integer(right)) as i64 as u64,
        Arithmetic::ToFloat => integer(left).to_big().to_f64().unwrap_or(f64::NAN).to_bits(),
        Arithmetic::FromFloat => {
            let number = BigInt::from_f64(f64::from_bits(left)).unwrap_or_default();
            integer::write(&mut machine.evaluator.heap, &number).word()
        }
        _ => machine.compute(operation, &integer(left), &integer(right)).word(),
    };
    machine.evaluator.set_arithmetic_result(result);
    // A deep recursion comes to no safepoint while it returns, and big integers may leave much garbage at each step.
    if gives_word && machine.evaluator.is_safepoint_due() {
        // SAFETY: that is the innermost frame's link, and it returns a word.
        unsafe { machine.evaluator.stack.request_safepoint_on_return(caller) };
    }
}

impl Machine<'_> {
    #[inline(always)]
    fn encapsulate(&mut self, purpose: Encapsulation, expression: Value, wants_one: Value) -> Step {
        self.searches.encapsulate(&mut self.evaluator, purpose, expression, bool::from_value(wants_one))
    }

    /// This cannot collect. With no room left it gives 0, and ends the run.
    fn compute(&mut self, operation: Arithmetic, left: &integer::Integer, right: &integer::Integer) -> Value {
        if !self.evaluator.heap.has_room(4 * (left.words() + right.words())) {
            self.worker.end_for_memory();
            return Value::int(0);
        }
        self.evaluator.charge(integer::cost(operation, left, right));
        integer::compute(&mut self.evaluator.heap, operation, left, right)
    }
}
