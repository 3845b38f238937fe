//! Links the machine code that `curry-stubs` has written with the fields and the services that it names.
//!
//! It holds no instruction, and is the same for every processor.

#![allow(unsafe_code, reason = "this is where machine code is entered")]

use super::{Machine, services, transcendental};
use crate::heap::{self, Value};
use crate::platform::{self, landing::FastPaths};
use crate::{evaluator, stack, trail};
use curry_abi::context::{self, Context, Helper, Service};
use curry_abi::descriptor::Suspension;
use std::arch::{global_asm, naked_asm};
use std::mem::offset_of;

/// Of the context in the machine. The stubs count from there.
const CONTEXT: usize = offset_of!(Machine, evaluator) + evaluator::layout::CONTEXT;

const fn in_machine(offset: usize) -> isize {
    offset as isize - CONTEXT as isize
}

const fn in_evaluator(offset: usize) -> isize {
    in_machine(offset_of!(Machine, evaluator) + offset)
}

const fn in_heap(offset: usize) -> isize {
    in_machine(offset_of!(Machine, evaluator.heap) + offset)
}

const fn in_stack(offset: usize) -> isize {
    in_machine(offset_of!(Machine, evaluator.stack) + offset)
}

const fn in_trail(offset: usize) -> isize {
    in_machine(offset_of!(Machine, evaluator.trail) + offset)
}

const _: () = assert!(in_trail(trail::layout::LEVEL) == context::LEVEL_OFFSET as isize);
const _: () = assert!(in_trail(trail::layout::DEPTH) == context::DEPTH_OFFSET as isize);

/// Gives the address of a trampoline to a service, or defines one with a name.
macro_rules! trampoline {
    ($service:path) => {{
        trampoline!(entry, $service);
        address(entry)
    }};
    ($name:ident, $service:path) => {
        #[unsafe(naked)]
        unsafe extern "C" fn $name() {
            naked_asm!(
                include_str!(concat!(env!("OUT_DIR"), "/trampoline.s")),
                machine = const in_machine(0),
                system_stack = const in_machine(offset_of!(Machine, system_stack)),
                heap_pointer = const in_heap(heap::layout::POINTER),
                stack_top = const in_stack(stack::layout::TOP),
                service = sym $service,
            );
        }
    };
}

// What the fast paths leave for.
trampoline!(evaluate, services::evaluate);
trampoline!(update, services::update);
trampoline!(underflow, services::underflow);
trampoline!(return_to_runtime_frame, services::return_to_runtime_frame);
trampoline!(safepoint_with, services::safepoint_with);
trampoline!(choose, services::choose);
trampoline!(narrow, services::narrow);
trampoline!(fail, services::fail);

global_asm!(
    include_str!(concat!(env!("OUT_DIR"), "/routines.s")),
    machine = const in_machine(0),
    system_stack = const in_machine(offset_of!(Machine, system_stack)),
    float_result = const in_machine(offset_of!(Machine, float_result)),
    target = const in_evaluator(evaluator::layout::TARGET),
    arguments = const in_evaluator(evaluator::layout::ARGUMENTS),

    heap_pointer = const in_heap(heap::layout::POINTER),
    young = const in_heap(heap::layout::YOUNG),
    young_size = const in_heap(heap::layout::YOUNG_SIZE),
    remembered_end = const in_heap(heap::layout::REMEMBERED_END),
    shapes = const in_heap(heap::layout::SHAPES),

    stack_top = const in_stack(stack::layout::TOP),
    stack_base = const in_stack(stack::layout::BASE),
    stack_limit = const in_stack(stack::layout::LIMIT),
    stack_deep = const in_stack(stack::layout::DEEP),
    watermarks_start = const in_stack(stack::layout::WATERMARKS_START),
    watermarks_end = const in_stack(stack::layout::WATERMARKS_END),
    continuation = const in_stack(stack::layout::CONTINUATION),
    update_landing = const in_stack(stack::layout::UPDATE),
    restored_frames = const in_stack(stack::layout::RESTORED),

    scope = const in_trail(trail::layout::SCOPE),
    top_choice = const in_trail(trail::layout::TOP_CHOICE),
    highest = const in_trail(trail::layout::HIGHEST),
    floor = const in_trail(trail::layout::FLOOR),
    boundary = const in_trail(trail::layout::BOUNDARY),
    ready = const in_trail(trail::layout::READY),
    distance = const in_trail(trail::layout::DISTANCE),
    fast_horizon = const in_trail(trail::layout::FAST_HORIZON),
    is_special = const in_trail(trail::layout::IS_SPECIAL),
    resumed_at = const in_trail(trail::layout::RESUMED_AT),
    choices = const in_trail(trail::layout::CHOICES),
    failures = const in_trail(trail::layout::FAILURES),
    clones = const in_trail(trail::layout::CLONES),

    scope_base = const trail::layout::SCOPE_BASE,
    scope_length = const trail::layout::SCOPE_LENGTH,
    scope_room = const trail::layout::SCOPE_ROOM,
    scope_closed = const trail::layout::SCOPE_CLOSED,
    scope_unchanged = const trail::layout::SCOPE_UNCHANGED,
    scope_failures = const trail::layout::SCOPE_FAILURES,

    point_size = const trail::layout::POINT_SIZE,
    point_level = const trail::layout::POINT_LEVEL,
    point_clones = const trail::layout::POINT_CLONES,
    point_shared = const trail::layout::POINT_SHARED,
    point_continuation = const trail::layout::POINT_CONTINUATION,
    point_ready = const trail::layout::POINT_READY,
    point_distance = const trail::layout::POINT_DISTANCE,
    point_variable = const trail::layout::POINT_VARIABLE,
    point_patterns = const trail::layout::POINT_PATTERNS,
    point_next = const trail::layout::POINT_NEXT,

    evaluate = sym evaluate,
    update = sym update,
    underflow = sym underflow,
    return_to_runtime_frame = sym return_to_runtime_frame,
    safepoint_with = sym safepoint_with,
    choose = sym choose,
    narrow = sym narrow,
    fail = sym fail,
    arithmetic = sym services::arithmetic,
);

unsafe extern "C" {
    fn curry_enter(context: *mut u8, value: u64);
    fn curry_arithmetic();
    fn curry_choose();
    fn curry_narrow();
    fn curry_fail();
    fn curry_evaluate();
    fn curry_evaluate_once();
    fn curry_evaluate_any();
    fn curry_evaluate_last();
    fn curry_evaluate_plainly();
    fn curry_evaluate_once_plainly();
}

fn address(entry: unsafe extern "C" fn()) -> u64 {
    entry as *const () as u64
}

/// Returns `()` to the machine's top frame, and runs until a step leaves. False if the machine has run into a guard.
pub(super) fn enter(machine: &mut Machine) -> bool {
    let ([nursery, remembered], [stack, watermarks]) =
        (machine.evaluator.heap.guards(), machine.evaluator.stack.guards());
    let context = (&raw mut *machine).cast::<u8>().wrapping_add(CONTEXT);
    // SAFETY: the stack holds well-formed frames, and the context the entries below and the code of an image that `run` was
    // promised to be sound. The runtime returns to each frame a value of the type that it expects. The stub restores every
    // register that the C convention keeps. After a guard the run has ended, so the machine is not entered again.
    unsafe {
        platform::guarded(context.addr() as u64, [nursery, remembered, stack, watermarks], || {
            curry_enter(context, Value::UNIT.word());
        })
    }
}

/// The entry of a service.
fn entry(service: Service, fast_paths: FastPaths) -> u64 {
    let either = |fast, definition| address(if fast_paths == FastPaths::None { definition } else { fast });
    let is_plain = fast_paths == FastPaths::Plain;
    match service {
        Service::Evaluate => either(if is_plain { curry_evaluate_plainly } else { curry_evaluate }, evaluate),
        Service::EvaluateOnce => {
            either(if is_plain { curry_evaluate_once_plainly } else { curry_evaluate_once }, evaluate)
        }
        Service::EvaluateAny => either(curry_evaluate_any, evaluate),
        Service::EvaluateLast => either(curry_evaluate_last, evaluate),
        Service::Choose => either(curry_choose, choose),
        Service::Fail => either(curry_fail, fail),
        Service::Narrow => either(curry_narrow, narrow),
        Service::Safepoint => trampoline!(services::safepoint),
        Service::Wait => trampoline!(services::wait),
        Service::Unify => trampoline!(services::unify::<false>),
        Service::LazyUnify => trampoline!(services::unify::<true>),
        Service::Both => trampoline!(services::both),
        Service::NormalForm => trampoline!(services::normal_form::<false>),
        Service::GroundNormalForm => trampoline!(services::normal_form::<true>),
        Service::NewArray => trampoline!(services::new_array),
        Service::AllValues => trampoline!(services::all_values),
        Service::RewriteValues => trampoline!(services::rewrite_values),
        Service::SearchTree => trampoline!(services::search_tree),
        Service::SetValues => trampoline!(services::set_values),
        Service::Raise => trampoline!(services::raise),
        Service::DivisionByZero => trampoline!(services::division_by_zero),
        Service::NotFinite => trampoline!(services::not_finite),
        Service::Catch => trampoline!(services::catch),
        Service::NewReference => trampoline!(services::new_reference),
        Service::ReadReference => trampoline!(services::read_reference),
        Service::WriteReference => trampoline!(services::write_reference),
        Service::Globals => trampoline!(services::globals),
        Service::PutChar => trampoline!(services::put_char),
        Service::Host => trampoline!(services::host),
    }
}

/// One with the runtime's entries, and nothing else.
pub(super) fn context(fast_paths: FastPaths) -> Context {
    let mut context = Context::default();
    Service::ALL.into_iter().for_each(|service| context.services[service as usize] = entry(service, fast_paths));
    context.helpers[Helper::Arithmetic as usize] = address(curry_arithmetic);
    context.helpers[Helper::Transcendental as usize] = transcendental::compute as *const () as u64;
    context.mismatch = [
        trampoline!(services::apply::<1>),
        trampoline!(services::apply::<2>),
        trampoline!(services::apply::<3>),
        trampoline!(services::apply::<4>),
    ];
    context
}

/// The code of the runtime's own suspended calls.
pub fn suspension_codes(fast_paths: FastPaths) -> [u64; Suspension::ALL.len()] {
    Suspension::ALL.map(|suspension| match suspension {
        Suspension::Fail => entry(Service::Fail, fast_paths),
        Suspension::Raise => trampoline!(services::suspended_raise),
        Suspension::Resume => trampoline!(services::suspended_frames),
        Suspension::Search => trampoline!(services::suspended_search),
        Suspension::Input => trampoline!(services::suspended_input),
        Suspension::Bound => trampoline!(services::suspended_binding),
        Suspension::Unify => trampoline!(services::suspended_unify::<false>),
        Suspension::LazyUnify => trampoline!(services::suspended_unify::<true>),
    })
}
