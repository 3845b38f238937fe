//! Putting the running alternative aside, without losing the work that it has begun.
//!
//! A call under evaluation that others could share is updated with the frames above its update frame. Whoever needs it next
//! takes those up, and goes on from there.

use super::{Evaluator, Step};
use crate::heap::{Storable, Value};
use crate::stack::{Continuation, RuntimeFrame, SavedFrame};
use crate::trail::{Alternative, Parked};
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;

impl Evaluator<'_> {
    /// Saves the running alternative's frames, to be resumed with `()`.
    pub fn suspend_running(&mut self) -> Alternative {
        self.share_evaluations();
        self.trail.keep_levels();
        self.returning(Value::UNIT)
    }

    /// The same, and parks it. Its open choices must be parked too.
    pub fn park_running(&mut self) -> Parked {
        let running = self.suspend_running();
        self.trail.park_here(&mut self.heap, running)
    }

    /// Only frames on the stack can be for such calls, as those that a choice has saved depend on it.
    fn share_evaluations(&mut self) {
        if self.trail.depends_on_all() {
            return;
        }
        let older = self.stack.saved();
        let mut first = self.capture();
        let (mut current, mut above, mut shared) = (first, None::<SavedFrame>, Value::NONE);
        while let Some(mut frame) = current.first().filter(|_| current != older && !self.trail.depends_on_all()) {
            current = frame.next();
            if let Some(update) = frame.as_update() {
                let node = self.trail.resolve(update.node).as_lazy();
                if let Some(node) = node.filter(|node| node.kind() == kind::THUNK && node.value() != shared)
                    && let Some(above) = above
                {
                    above.end_list();
                    shared = self.resumption(first);
                    self.trail.write(&mut self.heap, node, shared);
                    first = current.after(&mut self.heap, RuntimeFrame::Evaluate { value: shared });
                    frame = first.first().expect("it has just got one");
                }
                self.trail.raise_level(update.level);
            }
            above = Some(frame);
        }
        self.stack.replace(first);
    }

    /// A suspended call that goes on with these frames.
    pub fn resumption(&mut self, frames: Continuation) -> Value {
        self.suspension(Suspension::Resume, &[frames.to_value()])
    }

    /// The code of such a call.
    pub fn take_up(&mut self, frames: Continuation) -> Step {
        self.frames.extend(frames.frames());
        while let Some(frame) = self.frames.pop() {
            self.stack.restore(frame);
            if let Some(RuntimeFrame::Reenter { loan, borrows: true }) = frame.as_runtime() {
                self.note_borrower(loan);
            }
        }
        Step::Return(Value::UNIT)
    }
}
