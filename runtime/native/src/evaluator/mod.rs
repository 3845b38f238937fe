//! The evaluator: a heap, a stack and a trail put together, on which one alternative runs.
//!
//! It evaluates lazy nodes and updates them, applies functions and reaches normal forms. It never calls a part above it. An
//! operation ends by naming the next [`Step`], and the [machine](crate::machine) sees to that.
//!
//! The parts above work on its heap, stack and trail, each of which keeps its own guarantees.

#![forbid(unsafe_code)]

mod apply;
mod array;
pub mod borrowers;
mod evaluate;
mod normal;
mod step;
mod suspend;

pub use step::Step;

use crate::heap::{Heap, Roots, Slot, Value, Visitor};
use crate::stack::{Continuation, RuntimeFrame, Stack};
use crate::trail::{Alternative, Trail};
use curry_abi::context::{Context, Counter};
use curry_abi::descriptor::Suspension;
use curry_abi::word::LARGEST_ARITY;

#[repr(C)]
pub struct Evaluator<'a> {
    pub trail: Trail,
    /// What compiled code sees. The pinned register points here.
    context: Context,
    pub heap: Heap<'a>,
    pub stack: Stack,
    /// The code and the further arguments of [`Step::Enter`].
    target: u64,
    arguments: [Value; LARGEST_ARITY],
    has_fast_paths: bool,
    /// Empty between operations, and kept for their memory.
    parts: Vec<Value>,
    frames: Vec<crate::stack::SavedFrame>,
}

/// For the stubs.
pub mod layout {
    use super::Evaluator;
    use std::mem::offset_of;

    pub const CONTEXT: usize = offset_of!(Evaluator, context);
    pub const TARGET: usize = offset_of!(Evaluator, target);
    pub const ARGUMENTS: usize = offset_of!(Evaluator, arguments);
}

impl<'a> Evaluator<'a> {
    /// The context has the runtime's entries.
    pub fn new(heap: Heap<'a>, stack: Stack, context: Context, has_fast_paths: bool) -> Evaluator<'a> {
        let (codes, constants) = (heap.program().codes().as_ptr() as u64, heap.constants().0);
        Evaluator {
            trail: Trail::new(),
            context: Context { limit: heap.limit().0, codes, constants, ..context },
            heap,
            stack,
            target: 0,
            arguments: [Value::NONE; LARGEST_ARITY],
            has_fast_paths,
            parts: vec![],
            frames: vec![],
        }
    }

    /// What compiled code has counted.
    pub fn counters(&self) -> [u64; Counter::COUNT] {
        self.context.counters
    }

    /// Of `Helper::Arithmetic`.
    pub fn set_arithmetic_result(&mut self, word: u64) {
        self.context.results = [self.heap.pointer().0, word];
    }

    /// The heap, and all roots that it has in here.
    pub fn heap_and_roots(&mut self) -> (&mut Heap<'a>, impl Roots) {
        assert!(self.parts.is_empty() && self.frames.is_empty(), "an operation is under way");
        let roots = OwnRoots { program: self.heap.program(), stack: &mut self.stack, trail: &mut self.trail };
        (&mut self.heap, roots)
    }
}

struct OwnRoots<'e, 'a> {
    program: &'a crate::heap::Program<'a>,
    stack: &'e mut Stack,
    trail: &'e mut Trail,
}

impl Roots for OwnRoots<'_, '_> {
    fn visit(&mut self, visitor: &mut impl Visitor) {
        self.stack.visit(self.program, visitor);
        self.trail.visit(visitor);
    }
}

/// Safepoints. The heap pointer is the clock, and a safepoint is due when it has reached the limit.
impl Evaluator<'_> {
    #[inline(always)]
    pub fn is_safepoint_due(&self) -> bool {
        self.heap.pointer().0 >= self.context.limit
    }

    pub fn set_limit(&mut self, limit: Slot) {
        self.context.limit = limit.0;
    }

    pub fn request_safepoint(&mut self) {
        self.context.limit = 0;
    }

    /// Counts work that the heap pointer does not show. It brings the next safepoint nearer, but not the next collection.
    #[inline]
    pub fn charge(&mut self, work: u64) {
        self.heap.charge(work);
        self.context.limit = self.context.limit.saturating_sub(work.saturating_mul(8));
    }
}

/// Making nodes.
impl Evaluator<'_> {
    /// A call of the runtime's, which depends on what the evaluation in hand does.
    #[inline(always)]
    pub fn suspension(&mut self, suspension: Suspension, fields: &[Value]) -> Value {
        self.heap.suspension(suspension, self.trail.level(), fields)
    }

    #[inline(always)]
    pub fn new_variable(&mut self) -> Value {
        self.heap.variable(self.trail.depth())
    }

    /// A pattern with new variables for its fields.
    #[inline(always)]
    pub fn instance(&mut self, pattern: Value) -> Value {
        let depth = self.trail.depth();
        pattern.as_nullary().map_or(pattern, |it| self.heap.constructor_with(it, |heap, _| heap.variable(depth)))
    }
}

/// The running alternative.
impl Evaluator<'_> {
    /// Puts off a step until the continuation is next returned to.
    #[inline]
    pub fn defer(&mut self, step: Step) {
        match step {
            Step::Return(value) => self.stack.push(RuntimeFrame::Deliver { value }),
            Step::Evaluate(value) => self.stack.push(RuntimeFrame::Evaluate { value }),
            Step::Fail => self.stack.push(RuntimeFrame::Fail),
            _ => unreachable!("such a step is taken at once"),
        }
    }

    /// Whether saving the frames would take more than there is room for.
    #[inline(always)]
    pub fn is_stack_too_deep_to_save(&self) -> bool {
        self.stack.is_deep() && !self.heap.has_room(self.stack.bytes() / 4)
    }

    /// Saves the frames on the stack, empties it, and gives the whole continuation.
    #[inline(always)]
    pub fn capture(&mut self) -> Continuation {
        self.stack.capture(&mut self.heap, self.trail.depends_on_all())
    }

    /// The running alternative with its frames saved, to which it is to return a value.
    #[inline(always)]
    pub fn returning(&mut self, next: Value) -> Alternative {
        Alternative { continuation: self.capture(), registers: *self.trail.registers(), next, ..Alternative::NONE }
    }

    /// Makes an alternative the running one, without running it. Its levels must be open.
    #[inline(always)]
    pub fn continue_in(&mut self, alternative: &Alternative) {
        self.stack.replace(alternative.continuation);
        self.trail.load_registers(alternative.registers);
    }

    /// Runs an alternative whose levels are open.
    #[inline(always)]
    pub fn take(&mut self, alternative: Alternative) -> Step {
        self.trail.depend_on_all();
        self.continue_in(&alternative);
        let Alternative { variable, patterns, next, .. } = alternative;
        if patterns.is_some() {
            self.stack.push(RuntimeFrame::NarrowFrom { variable, patterns, index: next.to_int() as usize });
        }
        Step::Return(next)
    }
}
