//! The machine code between compiled Curry and the runtime, for x86-64.
//!
//! Compiled code runs on the machine's own stack, with the machine in `r15`. A function takes the heap pointer in `rdi`
//! and its arguments in `rsi`, `rdx`, `rcx`, `r8` and `r9`, and returns the heap pointer in `rax` and its result in
//! `rcx` or `xmm0`. Each frame starts with a *link*, the caller's `rbp` and the return address, so the links chain the
//! frames. A *gateway* pushes one more link, moves to the thread's stack and calls Rust, which is then free to change
//! the machine's stack, and answers with a [`Route`] back.

use crate::machine::choices::Choice;
use crate::machine::search::{Alternative, Search};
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
    Fail,
    /// Evaluates the value, above a job's frame.
    EvaluateAboveJob,
    /// Returns the value to a frame that was put on the stack and has nothing below it.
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
    ($form:ident, $($line:expr),* ; $($operands:tt)*) => {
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
gateway!(narrow_slowly, serve::narrow);
gateway!(fail_slowly, serve::fail);
gateway!(do_job, serve::job);
gateway!(take_saved_frame, serve::underflow);

machine_asm!(global_asm,
    include_str!("common.s"),
    include_str!("control.s"),
    include_str!("choice.s"),
    include_str!("evaluation.s");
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
    shapes = const offset_of!(Machine, shapes_address),
    search_base = const offset_of!(Search, base),
    length = const offset_of!(Search, choices.length),
    room = const offset_of!(Search, choices.room),
    search_failures = const offset_of!(Search, failures),
    borrowers = const offset_of!(Machine, borrowers),
    distance = const offset_of!(Machine, distance),
    horizon = const offset_of!(Machine, horizon),
    choice_distance = const from_log(offset_of!(Choice, rest.distance)),
    closed = const offset_of!(Search, choices.closed),
    unchanged = const offset_of!(Search, choices.unchanged),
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
    evaluate_above_job = const Route::EvaluateAboveJob as u64,
    resume = const Route::Resume as u64,
    call_above_job = const Route::CallAboveJob as u64,
    jump = const Route::Jump as u64,
    payload = const word::PAYLOAD_SHIFT,
    immediate = const word::IMMEDIATE,
    data = const word::DATA,
    object = const word::OBJECT,
    constructor = const kind::CONSTRUCTOR,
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
    narrow_slowly = sym narrow_slowly,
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
    fn curry_narrow();
    fn curry_fail();
    fn curry_evaluate();
    fn curry_update();
    fn curry_evaluate_once();
    fn curry_update_once();
    fn curry_evaluate_any();
    fn curry_evaluate_last();
    fn curry_evaluate_plainly();
    fn curry_update_plainly();
    fn curry_evaluate_once_plainly();
    fn curry_arithmetic();
}

const _: () = assert!(
    offset_of!(Machine, context) == 0
        && size_of::<Exit>() == 16
        && offset_of!(Machine, borrowers) == offset_of!(Machine, threads) + 8
        && offset_of!(Alternative, borrowers) == offset_of!(Alternative, threads) + 8
        && size_of::<crate::loader::Shape>() == 8
        && kind::THUNK == 0
);

/// The return addresses that are not in compiled code.
#[derive(Clone, Copy)]
pub struct Addresses {
    /// Below the bottom frame. The frames that follow it are saved in the heap.
    pub underflow: u64,
    pub job: u64,
    pub mark: u64,
    /// Of an update frame, without logic and with it.
    pub updates: [u64; 2],
    /// Of the update frame of [`Service::EvaluateOnce`]. It is saved as any other, or not at all.
    pub update_once: u64,
}

#[inline(always)]
pub fn addresses() -> Addresses {
    Addresses {
        underflow: address(curry_underflow),
        job: address(curry_job),
        mark: address(curry_mark),
        updates: [address(curry_update_plainly), address(curry_update)],
        update_once: address(curry_update_once),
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
        (Service::EvaluateOnce, address(if logical { curry_evaluate_once } else { curry_evaluate_once_plainly })),
        (Service::Safepoint, gateway!(serve::poll)),
        (Service::Choose, address(curry_choose)),
        (Service::Fail, address(curry_fail)),
        (Service::Narrow, address(curry_narrow)),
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
    context.helpers[Helper::Transcendental as usize] = crate::transcendental::compute as *const () as u64;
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
        Suspension::Input => gateway!(serve::suspended_input),
        Suspension::Bound => gateway!(serve::suspended_binding),
        Suspension::Unify => gateway!(serve::suspended_unify::<false>),
        Suspension::LazyUnify => gateway!(serve::suspended_unify::<true>),
    })
}

/// Asks for the line at an address to be brought into the cache.
#[inline(always)]
pub fn prefetch(address: u64) {
    // SAFETY: every x86-64 has the instruction, and it never faults.
    unsafe { std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address as *const i8) }
}
