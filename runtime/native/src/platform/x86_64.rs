//! The machine code between compiled Curry and the runtime, for x86-64.
//!
//! Compiled code runs on the machine's own stack, with the machine in `r15`. A function takes the heap pointer in `rdi`
//! and its arguments in `rsi`, `rdx`, `rcx`, `r8` and `r9`, and returns the heap pointer in `rax` and its result in
//! `rcx` or `xmm0`. Each frame starts with a *link*, the caller's `rbp` and the return address, so the links chain the
//! frames. A *gateway* pushes one more link, moves to the thread's stack and calls Rust, which is then free to change
//! the machine's stack, and answers with a [`Route`] back.

use crate::big;
use crate::machine::search::{Choice, Search};
use crate::machine::services as serve;
use crate::machine::{Exit, FEW_FRAMES, Machine};
use crate::value::{NEXT_LEVEL, Value, clone};
use curry_abi::context::{Context, Helper, Service};
use curry_abi::descriptor::Suspension;
use curry_abi::word::{self, kind};
use std::arch::{global_asm, naked_asm};
use std::mem::offset_of;

/// How a gateway goes on. Where it can, it makes the call that pushes the top return address, so that the processor
/// predicts the return.
#[derive(Clone, Copy, PartialEq)]
#[repr(u64)]
pub enum Route {
    /// Returns the value to the frame that is on top of the stack.
    Return,
    /// The same, for a frame that was put there and has nothing below it.
    Resume,
    /// Calls `Machine::target` with the value and `Machine::arguments`, above a job's frame.
    CallAboveJob,
    /// The same, on an empty stack.
    CallAtBottom,
    /// The same, above any frame.
    Jump,
    /// Returns from [`enter`].
    Leave,
}

macro_rules! machine_asm {
    ($form:ident, $($line:literal),* $(,)? ; $($operands:tt)*) => {
        $form!(
            "/* {top} {heap} {system} {level} {depth} {codes} */",
            $($line,)*
            top = const offset_of!(Machine, stack.top),
            heap = const offset_of!(Machine, heap.pointer),
            system = const offset_of!(Machine, system_stack),
            level = const offset_of!(Machine, context.level),
            depth = const offset_of!(Machine, context.depth),
            codes = const offset_of!(Machine, context.codes),
            $($operands)*
        );
    };
}

/// The gateway to a function of `services`.
macro_rules! gateway {
    ($service:path) => {{
        gateway!(entry, $service);
        entry as *const () as u64
    }};
    ($name:ident, $service:path) => {
        #[unsafe(naked)]
        extern "C" fn $name() {
            machine_asm!(naked_asm,
                "push rbp",
                "mov [r15 + {top}], rsp",
                "mov [r15 + {heap}], rdi",
                "mov rsp, [r15 + {system}]",
                "mov rdi, r15",
                "call {service}",
                "mov rsp, [r15 + {top}]",
                "pop rbp",
                "test eax, eax",
                "jnz curry_route",
                "mov rax, [r15 + {heap}]",
                "mov rcx, rdx",
                "ret";
                service = sym $service,
            );
        }
    };
}

gateway!(evaluate_slowly, serve::evaluate);
gateway!(update_slowly, serve::update);
gateway!(poll_with, serve::poll_with);
gateway!(choose_slowly, serve::choose);
gateway!(fail_slowly, serve::fail);
gateway!(do_job, serve::job);
gateway!(take_saved_frame, serve::underflow);

machine_asm!(global_asm,
    ".text",
    ".macro curry_entry name",
    ".globl \\name",
    ".hidden \\name",
    ".type \\name, @function",
    "\\name:",
    ".endm",

    ".macro curry_arguments",
    "mov rdi, [r15 + {heap}]",
    "mov rsi, rdx",
    "mov rdx, [r15 + {arguments}]",
    "mov rcx, [r15 + {arguments} + 8]",
    "mov r8, [r15 + {arguments} + 16]",
    "mov r9, [r15 + {arguments} + 24]",
    "mov r11, [r15 + {target}]",
    ".endm",

    // Notes the updated node in rsi if it is old, pops the update frame and returns.
    ".macro curry_updated",
    "mov r8, rsi",
    "sub r8, [r15 + {young}]",
    "cmp r8, [r15 + {young_size}]",
    "jae curry_remember",
    "add rsp, 16",
    "pop rbp",
    "ret",
    ".endm",

    ".macro curry_note",
    "mov r9, [r15 + {remembered}]",
    "mov [r9], rsi",
    "add r9, 8",
    "mov [r15 + {remembered}], r9",
    ".endm",

    // Logs that the node in rsi with the header in rdx has the value in rcx at the depth in r10. Its head is then in r9.
    ".macro curry_clone",
    "lea r9, [r10 + {clone_record}]",
    "mov [rax], r9",
    "mov [rax + 8], rsi",
    "mov [rax + 16], rcx",
    "mov r11, [r15 + {log}]",
    "mov r9, [r11]",
    "mov [rax + 24], r9",
    "mov [rax + 32], rdx",
    "lea r9, [rax + {object}]",
    "mov [r11], r9",
    "add rax, 40",
    "shl r9, {payload}",
    "add r9, {clone}",
    "inc qword ptr [r15 + {clones}]",
    ".endm",

    // Takes the machine, and gives it the result in rsi as if a frame had returned it.
    ".p2align 4",
    "curry_entry curry_enter",
    "push rbp",
    "push rbx",
    "push r12",
    "push r13",
    "push r14",
    "push r15",
    "push rax",
    "mov r15, rdi",
    "mov [r15 + {system}], rsp",
    "mov rdx, rsi",
    "mov rsp, [r15 + {top}]",
    "pop rbp",
    "mov rax, [r15 + {heap}]",
    "mov rcx, rdx",
    "ret",

    ".p2align 4",
    "curry_entry curry_route",
    "cmp eax, {resume}",
    "jne 2f",
    "pop r11",
    "mov rax, [r15 + {heap}]",
    "mov rcx, rdx",
    "movsd xmm0, [r15 + {float}]",
    "mov r10d, 8",
    "3:",
    "curry_call_at_bottom:",
    "call 4f",
    // The bottom frame returns here.
    "curry_entry curry_underflow",
    "mov r8, [r15 + {continuation}]",
    "mov r11, [r8 - {object} + 16]",
    "cmp r11, [r15 + {update}]",
    "je curry_saved_update",
    // Copies the saved frame in r8, which goes on at r11, back to the stack if it is compiled code's.
    "curry_saved_frame:",
    "lea r9, [rip + curry_job]",
    "cmp r11, r9",
    "je curry_saved_job",
    "curry_saved_code:",
    "mov r9, [r8 - {object} + 8]",
    "mov [r15 + {continuation}], r9",
    "inc qword ptr [r15 + {clones}]",
    "mov rbp, [r15 + {base}]",
    "mov rsp, rbp",
    "mov edx, [r8 - {object} + 4]",
    "mov r10d, 8",
    "sub edx, 2",
    "jz 3b",
    "8:",
    "push qword ptr [r8 - {object} + 16 + 8 * rdx]",
    "push qword ptr [r8 - {object} + 8 + 8 * rdx]",
    "sub edx, 2",
    "jnz 8b",
    "jmp 3b",
    // Does the job of the saved frame in r8.
    "curry_saved_job:",
    "mov r9, [r8 - {object} + 8]",
    "mov [r15 + {continuation}], r9",
    "mov rbp, [r15 + {base}]",
    "lea rsp, [rbp + 8]",
    "mov rdi, rax",
    "mov rsi, rcx",
    "mov rdx, [r8 - {object} + 24]",
    "mov rcx, [r8 - {object} + 32]",
    "mov r9, [r8 - {object} + 48]",
    "mov r8, [r8 - {object} + 40]",
    "jmp {do_job}",
    "curry_saved_slowly:",
    "mov [r15 + {continuation}], r8",
    "mov rdi, rax",
    "mov rsi, rcx",
    "movsd [r15 + {float}], xmm0",
    "sub rsp, 8",
    "jmp {take_saved_frame}",
    // Does the saved update in r8, if it gives a suspended call a value that depends on the running alternative.
    "curry_saved_update:",
    "mov rsi, [r8 - {object} + 32]",
    "mov r10, [r15 + {level}]",
    "cmp r10, [r15 + {depth}]",
    "jne curry_saved_slowly",
    "test cl, 7",
    "jz curry_saved_slowly",
    "test sil, 7",
    "jnz curry_saved_slowly",
    "mov rdx, [rsi]",
    "test dl, {stamp_and_kind} & 0xFF",
    "jnz curry_saved_slowly",
    "mov r9, rcx",
    "mov r11, rdx",
    "xor r11, r10",
    "shr r11, 32",
    "jz 9f",
    "cmp r10, [r15 + {floor}]",
    "je 9f",
    "curry_clone",
    "9:",
    "mov [rsi], r9",
    "mov r9, rsi",
    "sub r9, [r15 + {young}]",
    "cmp r9, [r15 + {young_size}]",
    "jb 8f",
    "curry_note",
    "8:",
    "mov r8, [r8 - {object} + 8]",
    "mov r11, [r8 - {object} + 16]",
    "cmp r11, [r15 + {update}]",
    "jne curry_saved_frame",
    "jmp curry_saved_update",
    "4:",
    "add rsp, r10",
    "jmp r11",
    "2:",
    "curry_arguments",
    "cmp eax, {call_above_job}",
    "jne 5f",
    "add rsp, 8",
    "call r11",
    // A call above a job's frame returns here.
    "curry_entry curry_job",
    "mov rdi, rax",
    "mov rsi, rcx",
    "pop rdx",
    "pop rcx",
    "pop r8",
    "pop r9",
    "pop rbp",
    "jmp {do_job}",
    "5:",
    "cmp eax, {jump}",
    "ja 6f",
    "je 7f",
    "add rsp, 8",
    "xor r10d, r10d",
    "jmp 3b",
    "7:",
    "jmp r11",
    "6:",
    "mov rsp, [r15 + {system}]",
    "pop rax",
    "pop r15",
    "pop r14",
    "pop r13",
    "pop r12",
    "pop rbx",
    "pop rbp",
    "ret",

    // The common case of `Machine::choose`: saves the frames, opens a level, and returns 0 as `capture_and_stay` says.
    ".p2align 5",
    "curry_entry curry_choose",
    "cmp byte ptr [r15 + {special}], 0",
    "jne {choose_slowly}",
    "mov rax, [r15 + {marks}]",
    "cmp rax, [r15 + {marks_start}]",
    "jne {choose_slowly}",
    "mov r9, [r15 + {search}]",
    "mov rax, [r9 + {length}]",
    "cmp rax, [r9 + {capacity}]",
    "je {choose_slowly}",
    "inc rax",
    "mov [r9 + {length}], rax",
    "lea r8, [rdi + {object}]",
    "lea r9, [rip + curry_underflow]",
    "mov r11, [rsp]",
    "lea rsi, [rsp + 8]",
    "mov rdx, rbp",
    // Saves the frame from rsi up to its link in rdx, which goes on at r11.
    "2:",
    "sub rsi, rdx",
    "mov r10, rdi",
    "mov eax, 16",
    "sub rax, rsi",
    "lea rdi, [rdi + rax + 8]",
    "shl rax, 29",
    "add rax, {frame}",
    "mov [r10], rax",
    "mov [r10 + 16], r11",
    "test rsi, rsi",
    "jz 4f",
    "3:",
    "mov rax, [rdx + rsi]",
    "mov rcx, [rdx + rsi + 8]",
    "mov [rdi + rsi], rax",
    "mov [rdi + rsi + 8], rcx",
    "add rsi, 16",
    "jnz 3b",
    "4:",
    "lea rax, [rdi + {object}]",
    "mov [r10 + 8], rax",
    "mov r11, [rdx + 8]",
    "lea rsi, [rdx + 16]",
    "mov rdx, [rdx]",
    "cmp r11, r9",
    "jne 2b",
    "mov rax, [r15 + {continuation}]",
    "mov [r10 + 8], rax",
    "movabs rax, {next_level}",
    "add rax, [r15 + {highest}]",
    "mov [r15 + {highest}], rax",
    "mov [r15 + {depth}], rax",
    "mov [r15 + {level}], rax",
    "mov rsi, [r15 + {log}]",
    "add rsi, {choice_size}",
    "mov [r15 + {log}], rsi",
    "mov [rsi + {choice_level}], rax",
    "mov eax, {none}",
    "mov [rsi], rax",
    "mov [rsi + {choice_shared}], rax",
    "mov [rsi + {choice_variable}], rax",
    "mov [rsi + {choice_patterns}], rax",
    "mov [rsi + {choice_continuation}], r8",
    "mov rax, [r15 + {threads}]",
    "mov [rsi + {choice_threads}], rax",
    "mov qword ptr [rsi + {choice_next}], {one}",
    "inc qword ptr [r15 + {choices}]",
    "mov rax, rdi",
    "mov ecx, {zero}",
    "sub rdi, r8",
    "cmp rdi, {few_frames}",
    "ja 5f",
    "6:",
    "ret",
    "5:",
    "mov rdx, [r8 - {object} + 8]",
    "mov [r15 + {continuation}], rdx",
    "cmp r9, [rbp + 8]",
    "je 6b",
    "mov [rbp + 8], r9",
    "pop r11",
    "mov r10d, 8",
    "jmp curry_call_at_bottom",

    // The common case of `Machine::fail`: backtracks into the second side of a choice that compiled code has made.
    ".p2align 5",
    "curry_entry curry_fail",
    "cmp rdi, [r15 + {limit}]",
    "jae {fail_slowly}",
    "cmp byte ptr [r15 + {special}], 0",
    "jne {fail_slowly}",
    "mov r9, [r15 + {search}]",
    "mov rax, [r9 + {length}]",
    "cmp rax, [r9 + {closed}]",
    "je {fail_slowly}",
    "mov rsi, [r15 + {log}]",
    "cmp qword ptr [rsi + {choice_patterns}], {none}",
    "jne {fail_slowly}",
    "dec rax",
    "mov [r9 + {length}], rax",
    "dec rax",
    "cmp rax, [r9 + {unchanged}]",
    "cmovae rax, [r9 + {unchanged}]",
    "mov [r9 + {unchanged}], rax",
    "mov rdx, [rsi]",
    "cmp rdx, {none}",
    "je 3f",
    "2:",
    "mov rax, [rdx - {object} + 8]",
    "mov rcx, [rdx - {object} + 32]",
    "mov rdx, [rdx - {object} + 24]",
    "mov [rax], rcx",
    "cmp rdx, {none}",
    "jne 2b",
    "3:",
    "movabs rax, -{next_level}",
    "add rax, [rsi + {choice_level}]",
    "mov [r15 + {highest}], rax",
    "mov r8, [rsi + {choice_continuation}]",
    "mov rcx, [rsi + {choice_next}]",
    "mov rax, [rsi + {choice_threads}]",
    "mov [r15 + {threads}], rax",
    "sub rsi, {choice_size}",
    "mov [r15 + {log}], rsi",
    "mov rax, [rsi + {choice_level}]",
    "mov [r15 + {depth}], rax",
    "mov [r15 + {level}], rax",
    "mov qword ptr [r15 + {marked_at}], -1",
    "mov rax, [r15 + {marks_start}]",
    "mov [r15 + {marks}], rax",
    "inc qword ptr [r15 + {failures}]",
    "mov rax, rdi",
    "mov r11, [r8 - {object} + 16]",
    "jmp curry_saved_code",

    // A frame that the collector has marked returns here, and its true return address is kept aside.
    ".p2align 4",
    "curry_entry curry_mark",
    "mov r11, [r15 + {marks}]",
    "sub r11, 16",
    "mov [r15 + {marks}], r11",
    "cmp qword ptr [r11 + 8], 0",
    "je 2f",
    "jmp [r11]",
    // The mark asks for a poll.
    "2:",
    "push qword ptr [r11]",
    "mov rdi, rax",
    "mov rsi, rcx",
    "jmp {poll_with}",

    "curry_remember:",
    "curry_note",
    "add rsp, 16",
    "pop rbp",
    "ret",

    // Evaluates the lazy node in rsi, under an update frame of the saved level and the node.
    ".p2align 5",
    "curry_entry curry_evaluate",
    "mov rcx, [rsi]",
    "test cl, cl",
    "jnz 2f",
    "mov edx, ecx",
    "sub rcx, rdx",
    "cmp rcx, [r15 + {boundary}]",
    "jb {evaluate_slowly}",
    "cmp rsp, [r15 + {stack_limit}]",
    "jb {evaluate_slowly}",
    "push rbp",
    "mov rbp, rsp",
    "push rsi",
    "push qword ptr [r15 + {level}]",
    "mov [r15 + {level}], rcx",
    "mov rax, [r15 + {codes}]",
    "shr edx, {payload}",
    "cmp rcx, [r15 + {depth}]",
    "jne 3f",
    "add rcx, {blackhole}",
    "mov [rsi], rcx",
    "3:",
    "call [rax + 8 * rdx]",
    "curry_entry curry_update",
    "mov rsi, [rsp + 8]",
    "mov rdx, [r15 + {level}]",
    "test cl, 7",
    "jz 4f",
    "test sil, 7",
    "jnz 4f",
    "movabs r8, {stamp_and_kind}",
    "and r8, [rsi]",
    "cmp r8, rdx",
    "jne 9f",
    "mov [rsi], rcx",
    "cmp rdx, [rsp]",
    "cmovb rdx, [rsp]",
    "mov [r15 + {level}], rdx",
    "curry_updated",
    "9:",
    "test r8b, r8b",
    "jnz 4f",
    "cmp rdx, [r15 + {depth}]",
    "jne 4f",
    "cmp rdx, [r15 + {floor}]",
    "je 4f",
    "mov r10, rdx",
    "mov rdx, [rsi]",
    "curry_clone",
    "mov [rsi], r9",
    "curry_updated",
    "4:",
    "mov rdi, rax",
    "mov rdx, [rsp]",
    "add rsp, 16",
    "pop rbp",
    "jmp {update_slowly}",
    // The node is no suspended call.
    "2:",
    "cmp cl, {clone}",
    "jne 5f",
    "shr rcx, {payload}",
    "mov edx, [rcx - {object} + 4]",
    "shl rdx, 32",
    "cmp rdx, [r15 + {level}]",
    "cmovb rdx, [r15 + {level}]",
    "mov [r15 + {level}], rdx",
    "mov rcx, [rcx - {object} + {clone_value}]",
    "test cl, 7",
    "jz 7f",
    "6:",
    "mov rax, rdi",
    "ret",
    "5:",
    "test cl, 7",
    "jnz 6b",
    "cmp cl, {variable}",
    "je 8f",
    "cmp cl, {link}",
    "jne {evaluate_slowly}",
    "shr rcx, {payload}",
    "7:",
    "mov rsi, rcx",
    "jmp curry_evaluate",
    "8:",
    "mov rdx, [r15 + {depth}]",
    "mov [r15 + {level}], rdx",
    "mov rcx, rsi",
    "mov rax, rdi",
    "ret",

    "curry_entry curry_evaluate_any",
    "test sil, 7",
    "jnz 2f",
    "jmp [r15 + {evaluate}]",
    "2:",
    "mov rax, rdi",
    "mov rcx, rsi",
    "ret",

    // In a tail call. If the node is private and its value only goes to update another, it becomes a link to that one
    // and needs no frame. That is done on a deep stack, and above a saved frame, which many alternatives return to.
    ".p2align 4",
    "curry_entry curry_evaluate_last",
    "lea rax, [rip + curry_underflow]",
    "mov r9, [r15 + {update}]",
    "cmp rax, [rsp]",
    "je 2f",
    "cmp rsp, [r15 + {deep}]",
    "jae 3f",
    "cmp r9, [rsp]",
    "jne 3f",
    "mov r8, [rsp + 16]",
    "jmp 4f",
    "3:",
    "jmp [r15 + {evaluate}]",
    "2:",
    "mov r8, [r15 + {continuation}]",
    "cmp r9, [r8 - {object} + 16]",
    "jne 3b",
    "mov r8, [r8 - {object} + 32]",
    "4:",
    "mov rcx, [rsi]",
    "test cl, cl",
    "jnz 3b",
    "mov edx, ecx",
    "sub rcx, rdx",
    "cmp rcx, [r15 + {depth}]",
    "jne 3b",
    "test r8b, 7",
    "jnz 3b",
    "cmp r8, rsi",
    "je 3b",
    "mov rax, rsi",
    "sub rax, [r15 + {young}]",
    "cmp rax, [r15 + {young_size}]",
    "jae 3b",
    "mov [r15 + {level}], rcx",
    "shl r8, {payload}",
    "add r8, {link}",
    "mov [rsi], r8",
    "mov rax, [r15 + {codes}]",
    "shr edx, {payload}",
    "jmp [rax + 8 * rdx]",

    // For a program without logic, in which every level is 0 and every node is private.
    ".p2align 5",
    "curry_entry curry_evaluate_plainly",
    "mov ecx, [rsi]",
    "test cl, cl",
    "jnz {evaluate_slowly}",
    "push rbp",
    "mov rbp, rsp",
    "push rsi",
    "push 0",
    "mov qword ptr [rsi], {blackhole}",
    "mov rax, [r15 + {codes}]",
    "shr ecx, {payload}",
    "call [rax + 8 * rcx]",
    "curry_entry curry_update_plainly",
    "mov rsi, [rsp + 8]",
    "mov [rsi], rcx",
    "curry_updated",

    // Keeps every register that compiled code may use, and calls Rust on the machine's stack.
    ".p2align 4",
    "curry_entry curry_arithmetic",
    "push rbp",
    "mov rbp, rsp",
    ".irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11",
    "push \\register",
    ".endr",
    "sub rsp, 136",
    ".irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
    "movsd [rsp + 8 * \\number], xmm\\number",
    ".endr",
    "mov [r15 + {heap}], rdi",
    "mov rdi, r15",
    "mov r9, [rbp]",
    "call {arithmetic}",
    ".irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
    "movsd xmm\\number, [rsp + 8 * \\number]",
    ".endr",
    "add rsp, 136",
    ".irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax",
    "pop \\register",
    ".endr",
    "pop rbp",
    "ret";
    arguments = const offset_of!(Machine, arguments),
    target = const offset_of!(Machine, target),
    float = const offset_of!(Machine, float),
    boundary = const offset_of!(Machine, boundary),
    update = const offset_of!(Machine, update_address),
    continuation = const offset_of!(Machine, continuation),
    evaluate = const offset_of!(Machine, context.services) + 8 * Service::Evaluate as usize,
    young = const offset_of!(Machine, heap.young),
    young_size = const offset_of!(Machine, heap.young_size),
    remembered = const offset_of!(Machine, heap.remembered_end),
    marks = const offset_of!(Machine, stack.marks_end),
    stack_limit = const offset_of!(Machine, stack.limit),
    base = const offset_of!(Machine, stack.base),
    log = const offset_of!(Machine, log),
    floor = const offset_of!(Machine, floor),
    clones = const offset_of!(Machine, counts.clones),
    clone_record = const kind::CLONE_RECORD,
    limit = const offset_of!(Machine, context.limit),
    special = const offset_of!(Machine, choice_is_special),
    marks_start = const offset_of!(Machine, stack.marks_start),
    highest = const offset_of!(Machine, highest),
    threads = const offset_of!(Machine, threads),
    marked_at = const offset_of!(Machine, marked_at),
    choices = const offset_of!(Machine, counts.choices),
    failures = const offset_of!(Machine, counts.failures),
    search = const offset_of!(Machine, search),
    length = const offset_of!(Search, choices.length),
    capacity = const offset_of!(Search, choices.capacity),
    closed = const offset_of!(Search, closed),
    unchanged = const offset_of!(Search, unchanged),
    choice_size = const size_of::<Choice>(),
    choice_level = const from_log(offset_of!(Choice, level)),
    choice_shared = const from_log(offset_of!(Choice, shared)),
    choice_continuation = const from_log(offset_of!(Choice, rest.continuation)),
    choice_threads = const from_log(offset_of!(Choice, rest.threads)),
    choice_variable = const from_log(offset_of!(Choice, rest.variable)),
    choice_patterns = const from_log(offset_of!(Choice, rest.patterns)),
    choice_next = const from_log(offset_of!(Choice, rest.next)),
    next_level = const NEXT_LEVEL,
    none = const Value::NONE.0,
    zero = const Value::int(0).0,
    one = const Value::int(1).0,
    frame = const kind::FRAME,
    few_frames = const FEW_FRAMES,
    deep = const offset_of!(Machine, stack.deep),
    resume = const Route::Resume as u64,
    call_above_job = const Route::CallAboveJob as u64,
    jump = const Route::Jump as u64,
    payload = const word::PAYLOAD_SHIFT,
    object = const word::OBJECT,
    blackhole = const kind::BLACKHOLE,
    variable = const kind::VARIABLE,
    link = const kind::LINK,
    clone = const kind::CLONE,
    clone_value = const 8 * (1 + clone::VALUE),
    // Leaves the stamp alone of a suspended call or a black hole, and more of any other head.
    stamp_and_kind = const (!0xFFFF_FF00u64 & !(kind::BLACKHOLE as u64)) as i64,
    evaluate_slowly = sym evaluate_slowly,
    update_slowly = sym update_slowly,
    poll_with = sym poll_with,
    choose_slowly = sym choose_slowly,
    fail_slowly = sym fail_slowly,
    do_job = sym do_job,
    take_saved_frame = sym take_saved_frame,
    arithmetic = sym serve::arithmetic,
);

/// `Machine::log` points into the top choice, and the assembly finds its other fields from there.
const fn from_log(offset: usize) -> isize {
    offset as isize - offset_of!(Choice, log) as isize
}

#[allow(improper_ctypes, reason = "the assembly reaches the machine's fields by their offsets")]
unsafe extern "C" {
    fn curry_enter(machine: *mut Machine, value: Value);
    fn curry_underflow();
    fn curry_job();
    fn curry_mark();
    fn curry_choose();
    fn curry_fail();
    fn curry_evaluate();
    fn curry_update();
    fn curry_evaluate_any();
    fn curry_evaluate_last();
    fn curry_evaluate_plainly();
    fn curry_update_plainly();
    fn curry_arithmetic();
}

const _: () = assert!(offset_of!(Machine, context) == 0 && size_of::<Exit>() == 16 && kind::THUNK == 0);

/// The return addresses that are not in compiled code.
#[derive(Clone, Copy)]
pub struct Addresses {
    /// Below the bottom frame. The frames that follow it are saved in the heap.
    pub underflow: u64,
    pub job: u64,
    pub mark: u64,
    /// Of an update frame, without logic and with it.
    pub updates: [u64; 2],
}

#[inline(always)]
pub fn addresses() -> Addresses {
    Addresses {
        underflow: address(curry_underflow),
        job: address(curry_job),
        mark: address(curry_mark),
        updates: [address(curry_update_plainly), address(curry_update)],
    }
}

#[inline(always)]
fn address(entry: unsafe extern "C" fn()) -> u64 {
    entry as *const () as u64
}

/// Returns `value` to the top frame of the machine's stack, and runs until a gateway takes [`Route::Leave`].
pub fn enter(machine: &mut Machine, value: Value) {
    // SAFETY: the machine's stack holds well-formed frames, its context the entries below and the program's code, and
    // the routine restores every register that the C convention keeps.
    unsafe { curry_enter(machine, value) }
}

/// Fills in the entries of the runtime, and gives the code of its own suspended calls.
pub fn install_entries(context: &mut Context, logical: bool) -> [u64; Suspension::ALL.len()] {
    let services = [
        (Service::Evaluate, address(if logical { curry_evaluate } else { curry_evaluate_plainly })),
        (Service::EvaluateAny, address(curry_evaluate_any)),
        (Service::EvaluateLast, address(curry_evaluate_last)),
        (Service::Poll, gateway!(serve::poll)),
        (Service::Choose, address(curry_choose)),
        (Service::Fail, address(curry_fail)),
        (Service::Narrow, gateway!(serve::narrow)),
        (Service::Wait, gateway!(serve::wait)),
        (Service::Unify, gateway!(serve::unify::<false>)),
        (Service::LazyUnify, gateway!(serve::unify::<true>)),
        (Service::Both, gateway!(serve::both)),
        (Service::NormalForm, gateway!(serve::normal_form::<false>)),
        (Service::GroundNormalForm, gateway!(serve::normal_form::<true>)),
        (Service::AllValues, gateway!(serve::all_values)),
        (Service::RewriteValues, gateway!(serve::rewrite_values)),
        (Service::SearchTree, gateway!(serve::search_tree)),
        (Service::SetValues, gateway!(serve::set_values)),
        (Service::Raise, gateway!(serve::raise)),
        (Service::DivisionByZero, gateway!(serve::division_by_zero)),
        (Service::NotFinite, gateway!(serve::not_finite)),
        (Service::Catch, gateway!(serve::catch)),
        (Service::NewReference, gateway!(serve::new_reference)),
        (Service::ReadReference, gateway!(serve::read_reference)),
        (Service::WriteReference, gateway!(serve::write_reference)),
        (Service::Globals, gateway!(serve::globals)),
        (Service::PutChar, gateway!(serve::put_char)),
        (Service::Host, gateway!(serve::host)),
    ];
    let _: &[_; Service::COUNT] = &services;
    services.into_iter().for_each(|(service, entry)| context.services[service as usize] = entry);
    context.helpers[Helper::Arithmetic as usize] = address(curry_arithmetic);
    context.helpers[Helper::Transcendental as usize] = big::transcendental as *const () as u64;
    context.mismatch = [
        gateway!(serve::apply::<1>),
        gateway!(serve::apply::<2>),
        gateway!(serve::apply::<3>),
        gateway!(serve::apply::<4>),
    ];
    Suspension::ALL.map(|suspension| match suspension {
        Suspension::Fail => address(curry_fail),
        Suspension::Raise => gateway!(serve::suspended_raise),
        Suspension::Resume => gateway!(serve::suspended_frames),
        Suspension::Search => gateway!(serve::suspended_search),
        Suspension::Bound => gateway!(serve::suspended_binding),
        Suspension::Unify => gateway!(serve::suspended_unify::<false>),
        Suspension::LazyUnify => gateway!(serve::suspended_unify::<true>),
    })
}
