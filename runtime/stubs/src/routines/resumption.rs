//! The return to frames that are saved in the heap: the fast path of `Machine::underflow`.
//!
//! The frame of compiled code is copied back to the bottom of the stack. An update is done on the spot, if it gives a
//! suspended call a value that depends on the running alternative, which after a choice nearly all do.

use super::control::empty_stack;
use super::layout::*;
use super::writing::{NOT_A_CALL, write};
use crate::code::Code;
use crate::instruction::{Instruction, Operation::*};
use crate::operand::{Label, Register, equal, not_equal, shares_bits, shares_no_bits};
use curry_abi::frame::{self, saved};
use curry_abi::word::TAG_MASK;

/// The places at which other routines join this one, and the variables that they must set.
pub struct Resume {
    heap: Register,
    value: Register,
    frame: Register,
    address: Register,
    any_frame: Label,
    compiled_frame: Label,
    restored: Label,
}

impl Resume {
    pub fn new(code: &mut Code) -> Resume {
        let [heap, value, frame, address] = [(); 4].map(|()| code.variable());
        let [any_frame, compiled_frame, restored] = [(); 3].map(|()| code.label());
        Resume { heap, value, frame, address, any_frame, compiled_frame, restored }
    }

    /// Returns a value to the saved frames from this one on, whatever is on the stack.
    pub fn return_to(&self, code: &mut Code, frame: Register, heap: Register, value: Register) {
        self.join(code, self.any_frame, [(self.heap, heap), (self.value, value), (self.frame, frame)]);
    }

    /// The same, if the first is known to be compiled code's.
    pub fn return_to_code(&self, code: &mut Code, frame: Register, heap: Register, value: Register) {
        code.set(self.address, field(frame, saved::ADDRESS));
        self.join(code, self.compiled_frame, [(self.heap, heap), (self.value, value), (self.frame, frame)]);
    }

    /// Returns a value to the only frame on the stack, which goes on at this address. None is pending.
    pub fn go_on_at(&self, code: &mut Code, address: Register, heap: Register, value: Register) {
        self.join(code, self.restored, [(self.heap, heap), (self.value, value), (self.address, address)]);
    }

    fn join(&self, code: &mut Code, label: Label, assignments: [(Register, Register); 3]) {
        assignments.into_iter().for_each(|(target, source)| code.set(target, source));
        code.jump(label);
    }

    pub fn describe(&self, code: &mut Code) {
        let Resume { heap, value, frame, address, .. } = *self;
        let runtime_frame = code.aside(|code| self.runtime_frame(code));
        code.emit(Instruction::Align(64));
        let no_update = code.here();
        code.branch(equal(address, Label::Global("runtime_frame")), runtime_frame);
        code.place(self.compiled_frame);
        self.restore(code);

        // The call tells the processor that the frame will return to the landing below. Its return address is dropped.
        code.place(self.restored);
        let (registers, called) = (code.registers(), code.label());
        let carried = [registers.results[0], registers.results[1], registers.spare];
        let passed = code.pass(&[heap, value, address], &carried);
        code.emit(Instruction::Call(called.into(), passed));

        let [returned_heap, returned_value] = code.landing("underflow");
        code.set(heap, returned_heap);
        code.set(value, returned_value);
        code.set(frame, CONTINUATION);
        code.place(self.any_frame);
        code.set(address, field(frame, saved::ADDRESS));
        code.branch(not_equal(address, UPDATE_LANDING), no_update);
        self.update(code);
        code.set(frame, field(frame, saved::NEXT));
        code.jump(self.any_frame);

        code.place(called);
        let [heap, value, address] = code.arrive(&carried);
        code.emit(Instruction::DropReturnAddress);
        code.land(address, heap, value);
    }

    /// As `Stack::restore`, on an empty stack.
    fn restore(&self, code: &mut Code) {
        let Resume { heap, frame, restored, .. } = *self;
        code.set(CONTINUATION, field(frame, saved::NEXT));
        code.change(RESTORED_FRAMES, Add, 1);
        // It counts as work, or a long way back that allocates nothing would never come to a safepoint.
        code.change(heap, Add, 8);
        code.set(Register::FRAME, STACK_BASE);
        let fields = code.get_half(header_high(frame));
        let other_size = code.aside(|code| {
            code.set(Register::STACK, Register::FRAME);
            code.change(fields, Subtract, saved::BODY);
            code.branch(equal(fields, 0), restored);
            let next_pair = code.here();
            let end = field(frame, saved::BODY).plus_words(fields);
            code.push_pair(end - 16, end - 8);
            code.change(fields, Subtract, 2);
            code.branch(not_equal(fields, 0), next_pair);
            code.jump(restored);
        });
        // Most frames have two words.
        code.branch(not_equal(fields, saved::BODY + 2).in_half(), other_size);
        let [first, second] = [0, 1].map(|index| code.get(field(frame, saved::BODY + index)));
        code.point(Register::STACK, Register::FRAME.at(-16));
        code.set(Register::FRAME.at(-16), first);
        code.set(Register::FRAME.at(-8), second);
    }

    fn update(&self, code: &mut Code) {
        let Resume { heap, value, frame, .. } = *self;
        let slowly = code.aside(|code| {
            code.set(CONTINUATION, frame);
            code.land(Label::Global("underflow_in_rust"), heap, value);
        });
        let node = code.get(field(frame, saved::BODY + frame::UPDATE_NODE));
        let level = code.get(LEVEL);
        code.branch(not_equal(level, DEPTH), slowly);
        code.branch(shares_no_bits(value, TAG_MASK).in_byte(), slowly);
        code.branch(shares_bits(node, TAG_MASK).in_byte(), slowly);
        let head = code.get(node.at(0));
        code.branch(shares_bits(head, NOT_A_CALL).in_byte(), slowly);
        write(code, heap, [node, head], value, level);
    }

    fn runtime_frame(&self, code: &mut Code) {
        let Resume { heap, value, frame, .. } = *self;
        code.set(CONTINUATION, field(frame, saved::NEXT));
        empty_stack(code);
        let [kind, first, second, third] = [0, 1, 2, 3].map(|index| code.get(field(frame, saved::BODY + index)));
        code.tail_call(Label::External("return_to_runtime_frame"), &[heap, value, kind, first, second, third]);
    }
}
