//! What an operation of the runtime leaves to be done next.

use crate::heap::{Lazy, Value};

/// It holds one word at most, so that it is returned in registers. Anything more goes into a runtime frame.
#[derive(Clone, Copy)]
#[must_use]
pub enum Step {
    /// Gives a head normal form to the continuation.
    Return(Value),
    Evaluate(Value),
    /// Ends the running alternative.
    Fail,
    /// Collects and schedules, and then returns `()` to the continuation.
    Safepoint,

    /// Goes to the evaluator's target, with the value as the first argument.
    Enter(Value),
    /// Evaluates a lazy node for the runtime frame that is on top of the stack.
    Force(Value),
    /// Returns to the top frame, which is on the stack and no runtime frame.
    Back(Value),
    /// Returns to the only frame on the stack, which has just been copied back.
    Resume(Value),
    /// Returns from the machine to its caller.
    Leave,

    /// Lets the threads run that a binding has woken. The running one goes on later with `()`.
    RunWoken,
    /// Returns the value of a call that is under evaluation: by another thread, or else by the running one.
    AwaitCall(Lazy),
    /// The running thread waits, and no other can go on. Its frames are saved, and take that step again.
    Blocked,
    /// No thread of the running alternative will ever go on.
    Suspended,
    /// Evaluates a call from outside the set function in hand.
    EvaluateOutside(Lazy),
    /// The running alternative is over or parked, and has no open choice.
    NextAlternative,
    OutOfMemory,
    /// The worker has dropped all its work, and waits for more.
    AwaitWork,
}
