//! Free variables: binding them, unifying terms, and the threads that wait for them.
//!
//! A variable is a lazy node, and a binding is an update at the running alternative's depth. So it is undone, parked and
//! copied as any update is. [`Variables::bind`] is the one place where that happens. (The fast path of narrowing does it too,
//! for a variable of the kind `VARIABLE` only.)
//!
//! A variable that has anything attached is of the kind `WATCHED`, and its one field holds that: today the threads that wait for
//! it. The other parts ask only whether a node is a variable, and leave a watched one to this part. So a new kind of variable is
//! a watched one with more in that field, and three functions here have to know of it: `bind`, which so far never fails;
//! `threads::replace`, which attaches a thread; and [`exported_variable`].
//!
//! # Guarantees
//!
//! The threads that a binding has woken run before any step but a failure, so none is left at a collection. Under stress,
//! [`Variables::check`] tests that.

#![forbid(unsafe_code)]

mod occurs;
mod orphans;
mod references;
mod threads;
mod unify;

pub use threads::{Waiting, waiting_for_ever};
pub use unify::{Mode, are_equal};

use crate::evaluator::{Evaluator, Step};
use crate::heap::{Lazy, Level, Roots, Treatment, Value, Visitor};
use crate::stack::{Cause, Continuation};
use curry_abi::word::kind;
use std::sync::atomic::AtomicBool;

pub struct Variables<'a> {
    /// The threads that a binding has just woken.
    woken: Vec<Continuation>,
    /// What a thread last waited in.
    waiting_in: Option<Cause>,
    /// Whether an exception may have left threads behind that still wait. All workers share it.
    has_orphans: &'a AtomicBool,
    /// What a unification and an occurs check have still to look at, and the threads that are being started. All three are
    /// empty between operations.
    pairs: Vec<(Value, Value)>,
    parts: Vec<Value>,
    started: Vec<Continuation>,
}

impl<'a> Variables<'a> {
    pub fn new(has_orphans: &'a AtomicBool) -> Variables<'a> {
        Variables { woken: vec![], waiting_in: None, has_orphans, pairs: vec![], parts: vec![], started: vec![] }
    }

    /// Binds an unbound variable. The caller's next step must go through [`Self::after_binding`].
    #[inline(always)]
    pub fn bind(&mut self, evaluator: &mut Evaluator, variable: Lazy, value: Value) {
        if variable.kind() == kind::WATCHED {
            evaluator.trail.depend_on_all();
            self.wake(evaluator, variable.waiters());
        }
        evaluator.trail.write_at_depth(&mut evaluator.heap, variable, value);
    }

    #[inline(always)]
    pub fn has_woken(&self) -> bool {
        !self.woken.is_empty()
    }

    /// Takes a step after the threads that were woken, so that a test runs before more is generated.
    #[inline(always)]
    pub fn after_binding(&self, evaluator: &mut Evaluator, step: Step) -> Step {
        if !self.has_woken() {
            return step;
        }
        evaluator.defer(step);
        Step::RunWoken
    }

    /// Panics if an operation has been left unfinished.
    pub fn check(&self) {
        assert!(!self.has_woken(), "a thread was woken, and has not run");
        assert!(self.pairs.is_empty() && self.parts.is_empty(), "a unification is under way");
    }
}

/// What an unbound variable of a nested search becomes in a value that is handed out, at this level. Its threads stay behind.
pub fn exported_variable(outside: Level) -> Treatment {
    Treatment::NewVariable(outside)
}

impl Roots for Variables<'_> {
    fn visit(&mut self, visitor: &mut impl Visitor) {
        self.woken.iter_mut().for_each(|thread| thread.visit(visitor));
    }
}
