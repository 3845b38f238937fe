//! The ways into and out of compiled code.
//!
//! Compiled code runs on the machine's own stack, and Rust on the thread's. A *trampoline* pushes one more link, moves to
//! the thread's stack and calls a service. That is free to change the machine's stack, and answers with a [`Route`] back.

use super::layout::*;
use super::resumption::Resume;
use crate::code::Code;
use crate::instruction::{Instruction, Operation::*};
use crate::operand::{Address, Label, Register, equal, not_equal};
use curry_abi::context::{Route, Service};
use curry_abi::word::LARGEST_ARITY;

const ROUTE: &str = "route";

pub fn describe(code: &mut Code, resume: &Resume) {
    enter(code);
    leave(code);
    route(code, resume);
    watermark(code);
    landings_without_fast_paths(code);
}

/// The body of each service's entry.
pub fn trampoline(code: &mut Code) {
    let registers = code.registers();
    let mut arguments: [Register; 6] = code.arrive(registers.arguments);
    code.emit(Instruction::PushLink);
    code.set(STACK_TOP, Register::STACK);
    code.set(HEAP_POINTER, arguments[0]);
    code.set(Register::STACK, SYSTEM_STACK);
    arguments[0] = code.locate(MACHINE);
    let passed = code.pass(&arguments, registers.c_arguments);
    code.emit(Instruction::Call(Label::External("service").into(), passed));

    let [route, value] = code.arrive(&registers.c_results);
    return_to_top_frame(code);
    let elsewhere = code.aside(|code| {
        let passed = code.pass(&[route, value], &registers.c_results);
        code.emit(Instruction::Jump(Label::Global(ROUTE).into(), passed));
    });
    code.branch(not_equal(route, Route::Return as u32).in_half(), elsewhere);
    let heap = code.get(HEAP_POINTER);
    code.give(heap, value);
}

/// Makes the address at which the top frame goes on the pending one.
fn return_to_top_frame(code: &mut Code) {
    code.set(Register::STACK, STACK_TOP);
    code.emit(Instruction::PopLink);
}

/// A C function of the context and a value, which it returns to the top frame.
fn enter(code: &mut Code) {
    code.place(Label::Global("enter"));
    let [context, value] = code.arrive(code.registers().c_arguments);
    code.emit(Instruction::SaveCalleeRegisters);
    code.set(Register::MACHINE, context);
    code.set(SYSTEM_STACK, Register::STACK);
    return_to_top_frame(code);
    let heap = code.get(HEAP_POINTER);
    code.give(heap, value);
}

/// Returns from `enter`. It needs no register but the machine's, so the handler of a fault can send the thread here.
fn leave(code: &mut Code) {
    code.place(Label::Global("leave"));
    code.set(Register::STACK, SYSTEM_STACK);
    code.emit(Instruction::RestoreCalleeRegisters);
    code.emit(Instruction::Return(vec![]));
}

/// Takes a route other than `Route::Return`. The top frame's address is pending.
fn route(code: &mut Code, resume: &Resume) {
    code.emit(Instruction::Align(32));
    code.place(Label::Global(ROUTE));
    let [route, value] = code.arrive(&code.registers().c_results);
    let is = |wanted: Route| equal(route, wanted as u32).in_half();
    let heap = code.get(HEAP_POINTER);
    let others = code.label();
    code.branch(is(Route::EvaluateAboveRuntimeFrame).negated(), others);

    let target = code.get(service(Service::Evaluate));
    let arguments = [(); LARGEST_ARITY].map(|()| code.variable());
    // Evaluation takes no more arguments, so these may hold anything.
    code.emit(Instruction::Undefined(arguments.to_vec()));
    let above_runtime_frame = code.here();
    code.emit(Instruction::DropReturnAddress);
    code.call(target, &[&[heap, value][..], &arguments].concat());
    runtime_frame(code);

    code.place(others);
    code.when(is(Route::Fail), |code| code.tail_call(service(Service::Fail), &[heap]));
    code.when(is(Route::Resume), |code| {
        let address = code.get(code.return_address());
        code.emit(Instruction::DropReturnAddress);
        code.emit(Instruction::LoadFloatResult(FLOAT_RESULT.into()));
        resume.go_on_at(code, address, heap, value);
    });
    code.when(is(Route::CallAboveRuntimeFrame), |code| {
        code.set(target, TARGET);
        arguments.into_iter().zip(argument_places()).for_each(|(argument, place)| code.set(argument, place));
        code.jump(above_runtime_frame);
    });
    code.when(is(Route::Jump), |code| jump_to_target(code, heap, value));
    code.branch(is(Route::Leave), Label::Global("leave"));

    // The bottom frame is entered as a saved one is, so that the processor expects its return.
    code.set(Register::STACK, STACK_TOP);
    let address = code.get(Label::Global("call_at_bottom"));
    resume.go_on_at(code, address, heap, value);
    let [heap, value] = code.landing("call_at_bottom");
    return_to_top_frame(code);
    jump_to_target(code, heap, value);
}

fn argument_places() -> [Address; LARGEST_ARITY] {
    std::array::from_fn(|index| ARGUMENTS + 8 * index as i64)
}

fn jump_to_target(code: &mut Code, heap: Register, value: Register) {
    let arguments = argument_places().map(|place| code.get(place));
    code.tail_call(TARGET, &[&[heap, value][..], &arguments].concat());
}

/// A call above a runtime frame returns here. Rust gets the frame's four words.
fn runtime_frame(code: &mut Code) {
    let [heap, value] = code.landing("runtime_frame");
    let ([kind, first], [second, third]) = (code.pop_pair(), code.pop_pair());
    code.emit(Instruction::PopLink);
    code.tail_call(Label::External("return_to_runtime_frame"), &[heap, value, kind, first, second, third]);
}

/// A frame with a watermark returns here. Its true address is kept aside, with a word that is 0 if it asks for a safepoint.
fn watermark(code: &mut Code) {
    code.emit(Instruction::Align(16));
    let [heap, value] = code.landing("watermark");
    let entry = code.get(WATERMARKS_END);
    code.change(entry, Subtract, 16);
    code.set(WATERMARKS_END, entry);
    code.when(not_equal(entry.at(8), 0), |code| code.land(entry.at(0), heap, value));
    code.emit(Instruction::SetReturnAddress(entry.at(0).into()));
    code.tail_call(Label::External("safepoint_with"), &[heap, value]);
}

/// What an update frame and the bottom frame return to when all is to be done in Rust. The fast paths end here too.
fn landings_without_fast_paths(code: &mut Code) {
    let [heap, value] = code.landing("update_in_rust");
    let [level, node] = code.pop_pair();
    code.emit(Instruction::PopLink);
    code.tail_call(Label::External("update"), &[heap, node, level, value]);

    let [heap, value] = code.landing("underflow_in_rust");
    code.emit(Instruction::StoreFloatResult(FLOAT_RESULT.into()));
    empty_stack(code);
    code.tail_call(Label::External("underflow"), &[heap, value]);
}

/// Leaves the address pending that the bottom frame returns to.
pub fn empty_stack(code: &mut Code) {
    code.set(Register::STACK, STACK_BASE);
    code.emit(Instruction::PopLink);
}
