//! The evaluation of a lazy node, and its update.
//!
//! Entering a suspended call saves `level` in an update frame, and sets it to the call's stamp. So when the frame is returned
//! to, `level` tells what the value alone depends on.

use super::{Evaluator, Step};
use crate::heap::{Lazy, Level, Value};
use crate::stack::{STRIDE, Update};
use curry_abi::context::Service;
use curry_abi::word::kind;

impl Evaluator<'_> {
    /// Takes a [`Step::Evaluate`].
    #[inline(always)]
    pub fn evaluate(&mut self, value: Value) -> Step {
        let value = self.trail.resolve(value);
        let Some(node) = value.as_lazy() else { return Step::Return(value) };
        match node.kind() {
            kind::THUNK if self.stack.is_past_limit() => {
                self.heap.spend(STRIDE);
                self.defer(Step::Evaluate(value));
                Step::Safepoint
            }
            kind::THUNK if node.stamp() >= self.trail.boundary() => self.enter(node),
            kind::THUNK => self.enter_old(node),
            _ if node.head().is_variable() => {
                self.trail.depend_on_all();
                Step::Return(value)
            }
            _ => Step::AwaitCall(node),
        }
    }

    #[inline(always)]
    fn enter(&mut self, node: Lazy) -> Step {
        if self.has_fast_paths {
            // It does what follows, with a call whose return the processor predicts.
            self.target = self.context.services[Service::Evaluate as usize];
            return Step::Enter(node.value());
        }
        let step = self.enter_at(node, node.stamp());
        // No other alternative can reach it, so it may drop its variables.
        if node.stamp() == self.trail.depth() {
            node.blacken();
        }
        step
    }

    fn enter_at(&mut self, node: Lazy, level: Level) -> Step {
        self.stack.push_update(node, self.trail.level());
        self.trail.set_level(level);
        self.enter_code(node.head().descriptor(), node.value())
    }

    /// Of a call whose stamp is below the boundary.
    fn enter_old(&mut self, node: Lazy) -> Step {
        if !self.trail.scope().is_in_set() {
            // It is from before the last commit, and so belongs to the floor.
            node.restamp(self.trail.floor());
            return Step::Evaluate(node.value());
        }
        if self.trail.scope().is_outside_set(node.stamp()) {
            return Step::EvaluateOutside(node);
        }
        // It is from before the set's search was paused, so other alternatives outside may share it.
        self.enter_at(node, self.trail.boundary())
    }

    /// The entry is not updated, or it would hold on to its result.
    pub fn enter_program(&mut self) -> Step {
        self.enter_code(self.heap.program().image().constants[0], self.heap.entry())
    }

    #[inline(always)]
    pub(super) fn enter_code(&mut self, descriptor: u32, node: Value) -> Step {
        self.target = self.heap.program().codes()[descriptor as usize];
        Step::Enter(node)
    }

    /// Does what an update frame says, and gives the value to go on with. `release` gets the waiters of a pending call.
    #[inline(always)]
    pub fn update(&mut self, update: Update, value: Value, release: impl FnOnce(&mut Self, Value)) -> Value {
        let resolved = self.trail.resolve(update.node);
        let value = match resolved.as_lazy().filter(|node| !node.head().is_variable()) {
            // Another alternative was quicker, and its result stands.
            None => resolved,
            Some(node) => {
                if node.kind() == kind::PENDING {
                    release(self, node.waiters());
                }
                self.trail.write(&mut self.heap, node, value);
                value
            }
        };
        self.trail.raise_level(update.level);
        value
    }

    /// A [`Step::Return`], already taken if compiled code gets the value.
    #[inline(always)]
    pub fn give_to_code(&mut self, value: Value) -> Step {
        let top = self.stack.top();
        if !top.is_empty() {
            return if top.is_runtime_frame() { Step::Return(value) } else { Step::Back(value) };
        }
        let Some(saved) = self.stack.saved().first().filter(|it| self.heap.program().is_static(it.address())) else {
            return Step::Return(value);
        };
        self.stack.replace(saved.next());
        self.stack.restore(saved);
        Step::Resume(value)
    }
}
