//! The evaluation of lazy nodes, and their update: the fast paths of `Evaluator::evaluate` and `Evaluator::update`.

use super::layout::*;
use super::writing::{NOT_A_CALL, clone, set_head};
use crate::code::Code;
use crate::instruction::{Instruction, Operation::*};
use crate::operand::{Address, Label, Register};
use crate::operand::{at_least, below, equal, not_equal, shares_bits, shares_no_bits};
use curry_abi::context::Service;
use curry_abi::frame::{self, saved};
use curry_abi::word::{self, TAG_MASK, kind};

pub fn describe(code: &mut Code) {
    evaluate(code);
    evaluate_once(code);
    evaluate_any(code);
    evaluate_last(code);
    evaluate_plainly(code);
}

fn evaluate(code: &mut Code) {
    let [heap, node] = code.entry("evaluate");
    let (slowly, no_call) = (code.slow_path("evaluate", &[heap, node]), code.label());
    let again = code.here();
    let head = code.get(node.at(0));
    code.branch(not_equal(head, kind::THUNK).in_byte(), no_call);
    let [header, stamp] = admit(code, head, slowly);
    push_update_frame(code, node, LEVEL);
    code.set(LEVEL, stamp);
    let function = code_of(code, header);
    // No other alternative can reach it, so it may drop its variables.
    code.when(equal(stamp, DEPTH), |code| {
        code.change(stamp, Add, kind::BLACKHOLE);
        code.set(node.at(0), stamp);
    });
    code.call(function, &[heap, node]);
    update(code);

    code.place(no_call);
    let follow = code.label();
    code.when(equal(head, kind::CLONE).in_byte(), |code| {
        code.change(head, ShiftRight, word::PAYLOAD_SHIFT);
        let level = code.get_half(header_high(head));
        code.change(level, ShiftLeft, word::STAMP_SHIFT);
        code.change(level, Maximum, LEVEL);
        code.set(LEVEL, level);
        code.set(head, field(head, word::clone::VALUE));
        code.branch(shares_no_bits(head, TAG_MASK).in_byte(), follow);
        code.give(heap, head);
    });
    code.when(shares_bits(head, TAG_MASK).in_byte(), |code| code.give(heap, head));
    code.when(equal(head, kind::VARIABLE).in_byte(), |code| {
        code.set(LEVEL, DEPTH);
        code.give(heap, node);
    });
    code.branch(not_equal(head, kind::LINK).in_byte(), slowly);
    code.change(head, ShiftRight, word::PAYLOAD_SHIFT);
    code.place(follow);
    code.set(node, head);
    code.jump(again);
}

/// Splits the head of a suspended call into its low half and its stamp.
fn split(code: &mut Code, head: Register) -> [Register; 2] {
    let header = code.get_half(head);
    [header, code.compute(head, Subtract, header)]
}

/// The same, but leaves if the call is from below the boundary, or the stack has grown far.
fn admit(code: &mut Code, head: Register, slowly: Label) -> [Register; 2] {
    let [header, stamp] = split(code, head);
    code.branch(below(stamp, BOUNDARY), slowly);
    code.branch(below(Register::STACK, STACK_LIMIT), slowly);
    [header, stamp]
}

/// Where the address of a suspended call's code is, given the low half of its head.
fn code_of(code: &mut Code, header: Register) -> Address {
    let codes = code.get(CODES);
    let descriptor = code.compute(header, ShiftRight, word::PAYLOAD_SHIFT);
    codes.at(0).plus_words(descriptor)
}

fn push_update_frame(code: &mut Code, node: Register, level: impl Into<crate::operand::Operand>) {
    code.emit(Instruction::PushLink);
    code.set(Register::FRAME, Register::STACK);
    code.push_pair(level, node);
}

fn pop_update_frame(code: &mut Code, heap: Register, value: Register) {
    code.change(Register::STACK, Add, update::BYTES);
    code.emit(Instruction::PopLink);
    code.give(heap, value);
}

/// The landing of an update frame.
fn update(code: &mut Code) {
    let [heap, value] = code.landing("update");
    let slowly = code.aside(|code| code.land(Label::Global("update_in_rust"), heap, value));
    let (node, level) = (code.get(Register::STACK.at(update::NODE)), code.get(LEVEL));
    code.branch(shares_no_bits(value, TAG_MASK).in_byte(), slowly);
    code.branch(shares_bits(node, TAG_MASK).in_byte(), slowly);
    // This leaves just the stamp of a suspended call or a black hole, and more of any other head.
    let stamp = code.get(-NEXT_LEVEL | i64::from(NOT_A_CALL));
    code.change(stamp, And, node.at(0));
    code.when(equal(stamp, level), |code| {
        code.change(level, Maximum, Register::STACK.at(update::LEVEL));
        code.set(LEVEL, level);
        set_head(code, node, value);
        pop_update_frame(code, heap, value);
    });

    // The value depends on the running alternative, and the node is older.
    code.branch(not_equal(stamp, 0).in_byte(), slowly);
    code.branch(not_equal(level, DEPTH), slowly);
    code.branch(equal(level, FLOOR), slowly);
    let head = code.get(node.at(0));
    let cloned = clone(code, heap, [node, head], value, level);
    set_head(code, node, cloned);
    pop_update_frame(code, heap, value);
}

/// The running alternative needs no update of the node. A private one is just entered. Another is updated for the other
/// alternatives, unless its value depends on this one.
fn evaluate_once(code: &mut Code) {
    let [heap, node] = code.entry("evaluate_once");
    let slowly = code.slow_path("evaluate", &[heap, node]);
    let no_call = code.aside(|code| code.tail_call(Label::Global("evaluate"), &[heap, node]));
    let head = code.get(node.at(0));
    code.branch(not_equal(head, kind::THUNK).in_byte(), no_call);
    let [header, stamp] = admit(code, head, slowly);
    let function = code_of(code, header);
    code.when(equal(stamp, DEPTH), |code| {
        code.set(LEVEL, stamp);
        code.tail_call(function, &[heap, node]);
    });
    push_update_frame(code, node, LEVEL);
    code.set(LEVEL, stamp);
    code.call(function, &[heap, node]);

    let [heap, value] = code.landing("update_once");
    let for_others = code.aside(|code| code.land(Label::Global("update"), heap, value));
    code.branch(not_equal(LEVEL, DEPTH), for_others);
    pop_update_frame(code, heap, value);
}

fn evaluate_any(code: &mut Code) {
    let [heap, word] = code.entry("evaluate_any");
    code.when(shares_no_bits(word, TAG_MASK).in_byte(), |code| {
        code.tail_call(service(Service::Evaluate), &[heap, word]);
    });
    code.give(heap, word);
}

/// In a tail call. If the node is private and its value only goes to update another, it becomes a link to that one and needs
/// no frame. That is done on a deep stack, and above a saved frame, which many alternatives return to.
fn evaluate_last(code: &mut Code) {
    let [heap, node] = code.entry("evaluate_last");
    let (updated, address) = (code.variable(), code.get(code.return_address()));
    let [usually, at_bottom, has_update] = [(); 3].map(|()| code.label());
    code.branch(equal(address, Label::Global("underflow")), at_bottom);
    code.branch(at_least(Register::STACK, STACK_DEEP), usually);
    code.branch(not_equal(address, UPDATE_LANDING), usually);
    code.set(updated, code.caller_frame() + update::NODE);
    code.jump(has_update);

    code.place(usually);
    code.tail_call(service(Service::Evaluate), &[heap, node]);

    code.place(at_bottom);
    let below = code.get(CONTINUATION);
    code.branch(not_equal(field(below, saved::ADDRESS), UPDATE_LANDING), usually);
    code.set(updated, field(below, saved::BODY + frame::UPDATE_NODE));

    code.place(has_update);
    let head = code.get(node.at(0));
    code.branch(not_equal(head, kind::THUNK).in_byte(), usually);
    let [header, stamp] = split(code, head);
    code.branch(not_equal(stamp, DEPTH), usually);
    code.branch(shares_bits(updated, TAG_MASK).in_byte(), usually);
    code.branch(equal(updated, node), usually);
    // An old node would need the write barrier.
    let offset = code.compute(node, Subtract, YOUNG);
    code.branch(at_least(offset, YOUNG_SIZE), usually);
    code.set(LEVEL, stamp);
    code.change(updated, ShiftLeft, word::PAYLOAD_SHIFT);
    code.change(updated, Add, kind::LINK);
    code.set(node.at(0), updated);
    let function = code_of(code, header);
    code.tail_call(function, &[heap, node]);
}

/// For a program without logic, in which every level is 0 and every node is private.
fn evaluate_plainly(code: &mut Code) {
    let start = |code: &mut Code, name| {
        let [heap, node] = code.entry(name);
        let slowly = code.slow_path("evaluate", &[heap, node]);
        let header = code.get_half(node.at(0));
        code.branch(not_equal(header, kind::THUNK).in_byte(), slowly);
        [heap, node, header]
    };
    let [heap, node, header] = start(code, "evaluate_plainly");
    push_update_frame(code, node, 0);
    code.set(node.at(0), kind::BLACKHOLE);
    let function = code_of(code, header);
    code.call(function, &[heap, node]);

    let [heap, value] = code.landing("update_plainly");
    let node = code.get(Register::STACK.at(update::NODE));
    set_head(code, node, value);
    pop_update_frame(code, heap, value);

    let [heap, node, header] = start(code, "evaluate_once_plainly");
    let function = code_of(code, header);
    code.tail_call(function, &[heap, node]);
}
