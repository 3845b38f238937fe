//! Giving a lazy node its value: the fast path of `Trail::write`, which updates and bindings share.

use super::layout::*;
use crate::code::Code;
use crate::instruction::Operation::*;
use crate::operand::{Register, at_least, at_most, equal};
use curry_abi::word::{self, clone, kind};

/// A head with one of these bits is neither a suspended call nor a black hole.
pub const NOT_A_CALL: u8 = !kind::BLACKHOLE;

/// In place if the node's stamp is the running alternative's depth, and else as a clone. The value is no lazy node.
pub fn write(code: &mut Code, heap: Register, [node, head]: [Register; 2], value: Register, depth: Register) {
    let (new_head, in_place) = (code.get(value), code.label());
    let difference = code.compute(head, Xor, depth);
    code.change(difference, ShiftRight, word::STAMP_SHIFT);
    code.branch(equal(difference, 0), in_place);
    code.branch(at_most(depth, FLOOR), in_place);
    let cloned = clone(code, heap, [node, head], value, depth);
    code.set(new_head, cloned);
    code.place(in_place);
    set_head(code, node, new_head);
}

/// Puts on the trail that the node has the value at this depth, and gives the head that says so.
pub fn clone(
    code: &mut Code,
    heap: Register,
    [node, head]: [Register; 2],
    value: Register,
    depth: Register,
) -> Register {
    let header = code.compute(depth, Add, kind::CLONE_RECORD);
    code.set(heap.at(0), header);
    code.set(new_field(heap, clone::NODE), node);
    code.set(new_field(heap, clone::VALUE), value);
    let top = code.get(TOP_CHOICE);
    code.set(new_field(heap, clone::NEXT), top.at(point::CLONES));
    code.set(new_field(heap, clone::HEAD), head);
    let record = code.compute(heap, Add, word::OBJECT);
    code.set(top.at(point::CLONES), record);
    code.change(heap, Add, 8 * (1 + clone::FIELDS));
    code.change(record, ShiftLeft, word::PAYLOAD_SHIFT);
    code.change(record, Add, kind::CLONE);
    code.change(CLONES, Add, 1);
    record
}

/// With the write barrier: an old node goes into the remembered set.
pub fn set_head(code: &mut Code, node: Register, head: Register) {
    let after = code.label();
    let remember = code.aside(|code| {
        let end = code.get(REMEMBERED_END);
        code.set(end.at(0), node);
        code.change(end, Add, 8);
        code.set(REMEMBERED_END, end);
        code.jump(after);
    });
    code.set(node.at(0), head);
    let offset = code.compute(node, Subtract, YOUNG);
    code.branch(at_least(offset, YOUNG_SIZE), remember);
    code.place(after);
}
