//! Choice, narrowing and backtracking: the fast paths of `Machine::choose`, `Machine::narrow` and `Machine::fail`.

use super::layout::*;
use super::resumption::Resume;
use super::writing::write;
use crate::code::Code;
use crate::instruction::{Instruction, Operation::*};
use crate::operand::{Label, Operand, Register};
use crate::operand::{above, at_least, below, equal, not_equal, shares_bits};
use curry_abi::frame::saved;
use curry_abi::word::{self, TAG_MASK, clone, int, kind};

/// In bytes: so many frames stay on the stack at a choice.
const FEW_FRAMES: u64 = 208;

pub fn describe(code: &mut Code, resume: &Resume) {
    choose(code, resume);
    narrow(code, resume);
    fail(code, resume);
}

fn choose(code: &mut Code, resume: &Resume) {
    let [heap] = code.entry("choose");
    let slowly = code.slow_path("choose", &[heap]);
    let scope = code.get(SCOPE);
    let distance = make_room(code, scope, slowly);
    let frames = save_frames(code, heap);
    open(code, frames, distance, [NONE.into(); 2]);
    let first = code.get(int(0));
    take_first(code, resume, frames, heap, first);
}

/// If the variable is the search's own, and no thread waits for it.
fn narrow(code: &mut Code, resume: &Resume) {
    let [heap, variable, patterns] = code.entry("narrow");
    let slowly = code.slow_path("narrow", &[heap, variable, patterns]);
    let head = code.get(variable.at(0));
    code.branch(not_equal(head, kind::VARIABLE).in_byte(), slowly);
    let scope = code.get(SCOPE);
    code.branch(below(head, scope.at(scope::BASE)), slowly);
    let only_one = code.label();
    code.branch(equal(header_high(patterns), 1).in_half(), only_one);
    let distance = make_room(code, scope, slowly);
    let frames = save_frames(code, heap);
    let depth = open(code, frames, distance, [variable.into(), patterns.into()]);
    let pattern = code.get(field(patterns, 0));
    let value = bind(code, heap, variable, pattern, depth);
    take_first(code, resume, frames, heap, value);

    code.place(only_one);
    let depth = code.get(DEPTH);
    code.set(LEVEL, depth);
    let pattern = code.get(field(patterns, 0));
    let value = bind(code, heap, variable, pattern, depth);
    code.give(heap, value);
}

/// Lengthens the stack of choice points, and gives the distance. It leaves unless a choice is just a push.
fn make_room(code: &mut Code, scope: Register, slowly: Label) -> Register {
    code.branch(not_equal(WATERMARKS_END, WATERMARKS_START), slowly);
    let length = code.get(scope.at(scope::LENGTH));
    code.branch(at_least(length, scope.at(scope::ROOM)), slowly);
    let distance = code.get(DISTANCE);
    code.branch(at_least(distance, FAST_HORIZON), slowly);
    code.change(length, Add, 1);
    code.set(scope.at(scope::LENGTH), length);
    distance
}

/// As `Stack::capture`, but the frames also stay where they are. Gives the first saved frame.
fn save_frames(code: &mut Code, heap: Register) -> Register {
    let first = code.compute(heap, Add, word::OBJECT);
    let (bottom, update_once) = (code.get(Label::Global("underflow")), code.get(Label::Global("update_once")));
    let address = code.get(code.return_address());
    let (start, end) = (code.locate(code.caller_frame()), code.get(Register::FRAME));

    // The frame lies from `start` to its link at `end`, and goes on at `address`. The offset counts up to 0.
    let next_frame = code.here();
    let offset = code.compute(start, Subtract, end);
    let copy = code.get(heap);
    let size = code.get(8 * saved::BODY);
    code.change(size, Subtract, offset);
    code.point(heap, heap.at(8).plus_bytes(size));
    code.change(size, ShiftLeft, word::STAMP_SHIFT - 3);
    code.change(size, Add, kind::FRAME);
    code.set(copy.at(0), size);
    code.set(new_field(copy, saved::ADDRESS), address);
    code.when(not_equal(offset, 0), |code| {
        let next_pair = code.here();
        let words = [0, 8].map(|word| (word, code.get(end.at(word).plus_bytes(offset))));
        words.into_iter().for_each(|(word, contents)| code.set(heap.at(word).plus_bytes(offset), contents));
        code.change(offset, Add, 16);
        code.branch(not_equal(offset, 0), next_pair);
    });
    let next_copy = code.compute(heap, Add, word::OBJECT);
    code.set(new_field(copy, saved::NEXT), next_copy);

    // After a choice, the update of a node that is needed once would serve nobody.
    let skip = code.here();
    code.set(address, end.at(link::ADDRESS));
    code.point(start, end.at(link::BYTES));
    code.set(end, end.at(link::NEXT));
    code.branch(equal(address, update_once), skip);
    code.branch(not_equal(address, bottom), next_frame);
    code.set(new_field(copy, saved::NEXT), CONTINUATION);
    first
}

/// As `Trail::open`, for a variable and its patterns or for none. Gives the new depth.
fn open(code: &mut Code, frames: Register, distance: Register, [variable, patterns]: [Operand; 2]) -> Register {
    let depth = code.get(NEXT_LEVEL);
    code.change(depth, Add, HIGHEST);
    [HIGHEST, DEPTH, LEVEL].into_iter().for_each(|place| code.set(place, depth));
    let top = code.get(TOP_CHOICE);
    code.change(top, Add, point::SIZE);
    code.set(TOP_CHOICE, top);
    code.set(top.at(point::LEVEL), depth);
    code.set(top.at(point::CLONES), NONE);
    code.set(top.at(point::SHARED), NONE);
    code.set(top.at(point::VARIABLE), variable);
    code.set(top.at(point::PATTERNS), patterns);
    code.set(top.at(point::NEXT), int(1));
    code.set(top.at(point::CONTINUATION), frames);
    code.copy_pair(top.at(point::READY), READY);
    code.change(distance, Add, 1);
    code.set(DISTANCE, distance);
    code.set(top.at(point::DISTANCE), distance);
    code.change(CHOICES, Add, 1);
    depth
}

/// Returns to the top frame. A few more stay on the stack, since returning to them is cheaper than copying them back, and
/// the next choice saves them again. If there are many, the top frame becomes the bottom one.
fn take_first(code: &mut Code, resume: &Resume, frames: Register, heap: Register, value: Register) {
    let (stay, bytes) = (code.label(), code.get(STACK_BASE));
    code.change(bytes, Subtract, Register::STACK);
    let many = code.aside(|code| {
        code.set(CONTINUATION, field(frames, saved::NEXT));
        let bottom = code.get(Label::Global("underflow"));
        code.branch(equal(bottom, Register::FRAME.at(link::ADDRESS)), stay);
        code.set(Register::FRAME.at(link::ADDRESS), bottom);
        let address = code.get(code.return_address());
        code.emit(Instruction::DropReturnAddress);
        resume.go_on_at(code, address, heap, value);
    });
    code.branch(above(bytes, FEW_FRAMES), many);
    code.place(stay);
    code.give(heap, value);
}

/// Binds a variable to a pattern with new variables for its fields, and gives that value.
fn bind(code: &mut Code, heap: Register, variable: Register, pattern: Register, depth: Register) -> Register {
    let (value, built) = (code.get(pattern), code.label());
    code.branch(not_equal(value, word::IMMEDIATE).in_byte(), built);
    let descriptor = code.compute(value, ShiftRight, word::PAYLOAD_SHIFT);
    let shapes = code.get(SHAPES);
    let fields = code.get_half(shapes.at(0).plus_words(descriptor));
    code.branch(equal(fields, 0).in_half(), built);
    code.change(value, Add, u64::from(kind::CONSTRUCTOR) - word::IMMEDIATE);
    code.set(heap.at(0), value);
    code.point(value, heap.at(word::DATA));
    let slot = code.locate(new_field(heap, 0));
    code.point(heap, slot.at(0).plus_words(fields));
    let header = code.compute(depth, Add, kind::VARIABLE);
    let next_field = code.here();
    code.set(slot.at(0), heap);
    code.set(heap.at(0), header);
    code.change(slot, Add, 8);
    code.change(heap, Add, 8);
    code.change(fields, Subtract, 1);
    code.branch(not_equal(fields, 0), next_field);

    code.place(built);
    let head = code.get(variable.at(0));
    write(code, heap, [variable, head], value, depth);
    value
}

/// Backtracks into the next alternative of the top choice point.
fn fail(code: &mut Code, resume: &Resume) {
    let [heap] = code.entry("fail");
    let slowly = code.slow_path("fail", &[heap]);
    code.branch(at_least(heap, HEAP_LIMIT), slowly);
    code.branch(not_equal(IS_SPECIAL, 0).in_byte(), slowly);
    code.branch(not_equal(READY + 8, NONE), slowly);
    let scope = code.get(SCOPE);
    let length = code.get(scope.at(scope::LENGTH));
    code.branch(equal(length, scope.at(scope::CLOSED)), slowly);
    let top = code.get(TOP_CHOICE);
    undo(code, top);
    let patterns = code.get(top.at(point::PATTERNS));
    code.when(equal(patterns, NONE), |code| {
        let frames = take(code, scope, length, top);
        let value = code.get(top.at(point::NEXT));
        close(code, scope, top);
        resume.return_to_code(code, frames, heap, value);
    });

    // The choice narrows a variable, and stays open until its last pattern. Rust finds no clone left to undo.
    code.set(top.at(point::CLONES), NONE);
    let variable = code.get(top.at(point::VARIABLE));
    code.branch(shares_bits(variable, TAG_MASK).in_byte(), slowly);
    code.branch(not_equal(variable.at(0), kind::VARIABLE).in_byte(), slowly);
    let frames = take(code, scope, length, top);
    let index = code.get(top.at(point::NEXT));
    code.change(index, ShiftRight, 1);
    let pattern = code.get(field(patterns, 0).plus_words(index));
    code.change(index, Add, 1);
    let (depth, is_last, chosen) = (code.variable(), code.label(), code.label());
    code.branch(equal(index, header_high(patterns)).in_half(), is_last);
    code.change(top.at(point::NEXT), Add, int(1) - int(0));
    [top.at(point::DISTANCE), DISTANCE, CHOICES].into_iter().for_each(|count| code.change(count, Add, 1));
    code.set(depth, top.at(point::LEVEL));
    [HIGHEST, LEVEL].into_iter().for_each(|place| code.set(place, depth));
    code.jump(chosen);

    code.place(is_last);
    let below = close(code, scope, top);
    code.set(depth, below);
    code.place(chosen);
    let value = bind(code, heap, variable, pattern, depth);
    resume.return_to(code, frames, heap, value);
}

/// As `Clones::undo`.
fn undo(code: &mut Code, top: Register) {
    let record = code.get(top.at(point::CLONES));
    code.when(not_equal(record, NONE), |code| {
        let next_record = code.here();
        let (node, head) = (code.get(field(record, clone::NODE)), code.get(field(record, clone::HEAD)));
        code.set(record, field(record, clone::NEXT));
        code.set(node.at(0), head);
        code.branch(not_equal(record, NONE), next_record);
    });
}

/// Makes the alternative of the top choice point the running one, and gives its frames.
fn take(code: &mut Code, scope: Register, length: Register, top: Register) -> Register {
    let touched = code.compute(length, Subtract, 2);
    code.change(touched, Minimum, scope.at(scope::UNCHANGED));
    code.set(scope.at(scope::UNCHANGED), touched);
    code.copy_pair(READY, top.at(point::READY));
    code.set(DISTANCE, top.at(point::DISTANCE));
    code.set(RESUMED_AT, -1);
    code.set(WATERMARKS_END, WATERMARKS_START);
    code.change(scope.at(scope::FAILURES), Add, 1);
    code.change(FAILURES, Add, 1);
    code.get(top.at(point::CONTINUATION))
}

/// Pops the top choice point, and gives the new depth. The number of its level is free again.
fn close(code: &mut Code, scope: Register, top: Register) -> Register {
    code.change(scope.at(scope::LENGTH), Subtract, 1);
    let highest = code.get(-NEXT_LEVEL);
    code.change(highest, Add, top.at(point::LEVEL));
    code.set(HIGHEST, highest);
    let below = code.compute(top, Subtract, point::SIZE);
    code.set(TOP_CHOICE, below);
    let depth = code.get(below.at(point::LEVEL));
    [DEPTH, LEVEL].into_iter().for_each(|place| code.set(place, depth));
    depth
}
