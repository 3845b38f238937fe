//! The calling convention, and the part of a worker that machine code sees.
//!
//! The pinned register holds the [`Context`]. Every function has Cranelift's `tail` convention. It takes the heap
//! pointer and its arguments, and returns the heap pointer and a head normal form, which may be an unbound variable.
//! A node's code takes the node as its first argument. Arguments past [`WORD_REGISTERS`] and [`FLOAT_REGISTERS`] lie at
//! the heap pointer. No register keeps a value over a call, so a frame can be moved, and a [`crate::StackMap`] says
//! which of its words the collector must see.

use crate::word::LARGEST_ARITY;

pub const WORD_REGISTERS: usize = 5;
pub const FLOAT_REGISTERS: usize = 8;

/// In bytes from the context: the deepest level that the evaluation in hand depends on, and the running alternative's
/// level. They lie before it, at the end of the runtime's trail.
pub const LEVEL_OFFSET: i32 = -16;
pub const DEPTH_OFFSET: i32 = -8;

#[repr(C)]
#[derive(Debug, Default)]
pub struct Context {
    /// Once the heap pointer is past this, code soon calls [`Service::Safepoint`]. The nursery goes on far beyond.
    pub limit: u64,
    /// The address of the code addresses, by descriptor.
    pub codes: u64,
    /// The address of the nodes of the shared constants, one word each.
    pub constants: u64,
    /// What [`Helper::Arithmetic`] returns: the heap pointer and the result.
    pub results: [u64; 2],
    pub services: [u64; Service::COUNT],
    pub helpers: [u64; Helper::COUNT],
    /// Code for a call with one argument, two and so on, of a function that takes another number.
    pub mismatch: [u64; LARGEST_ARITY],
    pub counters: [u64; Counter::COUNT],
}

/// Entries of the runtime with the convention of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    /// Of a lazy node.
    Evaluate,
    /// As [`Self::Evaluate`], of any word.
    EvaluateAny,
    /// As [`Self::Evaluate`], in a tail call.
    EvaluateLast,
    /// As [`Self::Evaluate`], of a node that the running alternative will never look at again.
    EvaluateOnce,
    /// Collects, and may end the time slice.
    Safepoint,
    /// Returns the `Int` 0, and in the other alternative 1.
    Choose,
    Fail,
    /// Of a variable and a record of patterns; returns once with each. A constructor stands there without its fields.
    Narrow,
    /// Of a variable and the number of a name in the image; returns its value once it has one.
    Wait,
    Unify,
    LazyUnify,
    Both,
    NormalForm,
    GroundNormalForm,
    /// Of a list whose cells are all there.
    NewArray,
    /// This and the next three take the `Int` 1 second if the list may end after its first value, and else 0.
    AllValues,
    RewriteValues,
    SearchTree,
    SetValues,
    Raise,
    DivisionByZero,
    NotFinite,
    Catch,
    NewReference,
    ReadReference,
    WriteReference,
    Globals,
    PutChar,
    /// Of the number of a name in the image, a record of arguments, and the world, or `()` if it is no effect.
    Host,
}

impl Service {
    pub const COUNT: usize = Service::Host as usize + 1;
    pub const ALL: [Service; Service::COUNT] = {
        use Service::*;
        [
            Evaluate,
            EvaluateAny,
            EvaluateLast,
            EvaluateOnce,
            Safepoint,
            Choose,
            Fail,
            Narrow,
            Wait,
            Unify,
            LazyUnify,
            Both,
            NormalForm,
            GroundNormalForm,
            NewArray,
            AllValues,
            RewriteValues,
            SearchTree,
            SetValues,
            Raise,
            DivisionByZero,
            NotFinite,
            Catch,
            NewReference,
            ReadReference,
            WriteReference,
            Globals,
            PutChar,
            Host,
        ]
    };
}

/// How a service goes back to compiled code, with a value. Where it can, the stub makes the call that pushes the top return
/// address, so that the processor predicts the return.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Route {
    /// Returns the value to the frame that is on top of the stack.
    Return,
    /// Calls [`Service::Fail`].
    Fail,
    /// Calls [`Service::Evaluate`] with the value.
    EvaluateAboveRuntimeFrame,
    /// Returns the value to a frame that was put on the stack and has nothing below it.
    Resume,
    /// Calls the evaluator's target with the value and the further arguments.
    CallAboveRuntimeFrame,
    /// The same, on an empty stack.
    CallAtBottom,
    /// The same, above any frame.
    Jump,
    /// Returns to whoever has entered the machine.
    Leave,
}

/// Entries of the runtime that neither collect nor choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Helper {
    /// Takes the heap pointer, an [`Arithmetic`], two operands and whether the caller returns a word. It keeps every
    /// register.
    Arithmetic,
    /// A C function from a [`Transcendental`] and two floats to a float.
    Transcendental,
}

impl Helper {
    pub const COUNT: usize = Helper::Transcendental as usize + 1;
}

/// Operations on integers of any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Quot,
    Rem,
    /// Gives the raw number -1, 0 or 1.
    Compare,
    /// Gives the bits of a float.
    ToFloat,
    /// Takes the bits of a finite float.
    FromFloat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Transcendental {
    Power,
    Floor,
    Ceiling,
    Round,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// What code that was compiled for `--stats` counts, after Antoy, Johannsen and Libby.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    /// Steps on a node that was built.
    Steps,
    /// Steps on a call whose node was never built.
    Shortcuts,
    Allocations,
    /// Nodes whose label was inspected.
    Matches,
}

impl Counter {
    pub const COUNT: usize = Counter::Matches as usize + 1;
    pub const NAMES: [&str; Counter::COUNT] = ["steps", "shortcuts", "allocations", "matches"];
}
