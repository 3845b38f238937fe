//! Lazy context cloning: which updates hold in every alternative, and which in some only.
//!
//! Each open choice has a level, higher than all that its alternative can meet. `depth` is the running alternative's
//! level, and `level` the highest that the evaluation in hand depends on. A lazy node is stamped with the level at which
//! it was made. If its value depends on no higher one, it is updated in place, for all who can reach it. Otherwise the
//! update is a *clone*: it is logged with its level, and undone with it. Reading a clone raises `level`.

use super::stack::as_job;
use super::{Job, Machine, Step};
use crate::value::{Head, Level, Slot, Value, chain, clone, frame};
use curry_abi::descriptor::Suspension;
use curry_abi::word::{self, kind};

impl Machine<'_> {
    /// What a word stands for in the running alternative: a value, or a lazy node that is not yet evaluated or bound.
    #[inline(always)]
    pub(super) fn resolve(&mut self, mut value: Value) -> Value {
        while value.is_lazy() {
            let head = value.head();
            value = match head.kind() {
                _ if let Some(value) = head.value() => return value,
                kind::CLONE => {
                    self.context.level = self.context.level.max(head.target().head().stamp());
                    head.target().field(clone::VALUE)
                }
                kind::LINK => head.target(),
                _ => break,
            }
        }
        value
    }

    /// Gives a resolved lazy node a value, or makes it stand for another, at the level of the evaluation in hand.
    #[inline(always)]
    pub(super) fn write(&mut self, node: Value, value: Value) {
        let (head, level) = (node.head(), self.context.level);
        if level == head.stamp() || level <= self.floor {
            return self.heap.set_head(node, Head::standing_for(value));
        }
        self.write_clone(node, value, level);
    }

    #[inline(always)]
    pub(super) fn write_clone(&mut self, node: Value, value: Value, level: Level) {
        let fields = [node, value, Value::NONE, Value(node.head().0)];
        let record = self.heap.node(Head::new(kind::CLONE_RECORD, 0, level), word::OBJECT, &fields);
        let log = if level >= self.context.depth { self.log } else { Slot(&raw mut *self.log_of(level) as u64) };
        record.slot(clone::NEXT).set(log.get());
        log.set(record);
        self.heap.set_head(node, Head::pointing(kind::CLONE, record));
        self.counts.clones += 1;
    }

    /// The log of the first open level that is no lower than this one.
    fn log_of(&mut self, level: Level) -> &mut Value {
        let mut owner = &mut self.search;
        for search in self.enclosing.iter_mut().rev() {
            if search.depth() < level {
                break;
            }
            owner = search;
        }
        owner.choices.log_of(level)
    }

    /// Does what an update frame says, and gives the value to go on with.
    #[inline(always)]
    pub(super) fn update(&mut self, node: Value, saved: Level, mut value: Value) -> Value {
        let node = self.resolve(node);
        if !node.is_lazy() || node.head().is_variable() {
            // Another alternative was quicker, and its result stands.
            value = node;
        } else {
            if node.head().kind() == kind::PENDING {
                self.release(node);
            }
            self.write(node, value);
        }
        self.context.level = self.context.level.max(saved);
        value
    }

    #[inline(always)]
    pub(super) fn suspension(&mut self, suspension: Suspension, fields: &[Value]) -> Value {
        self.heap.node(Head::new(kind::THUNK, suspension.descriptor(), self.context.level), word::LAZY, fields)
    }

    #[inline(always)]
    pub(super) fn new_variable(&mut self) -> Value {
        self.heap.node(Head::new(kind::VARIABLE, 0, self.context.depth), word::LAZY, &[])
    }

    /// Enters a suspended call whose stamp is below the boundary.
    pub(super) fn enter_old(&mut self, node: Value) -> Step {
        let head = node.head();
        if !self.search.is_in_set {
            // An old node that keeps its head needs no note.
            node.set_head(head.with_stamp(self.floor));
            return Step::Evaluate(node);
        }
        if !self.set_owns(head.stamp()) {
            return self.outside(node, None);
        }
        // It is from before the set's search was parked, so other alternatives outside may share it.
        let body = self.stack.push(self.update_address, 2);
        body.set(Value(std::mem::replace(&mut self.context.level, self.boundary)));
        body.after(1).set(node);
        self.target = self.run.program.codes[head.descriptor() as usize];
        Step::Enter(node)
    }

    /// Before an alternative is put aside: updates each node under evaluation that others could share with the frames
    /// above it, so that whoever needs it next goes on from there. Only frames on the stack can be such, as those that
    /// a choice has saved depend on it.
    pub(super) fn share_evaluations(&mut self) {
        let older = self.continuation;
        if self.context.level >= self.context.depth {
            return;
        }
        let mut first = self.capture();
        let (mut current, mut previous, mut shared) = (first, Value::NONE, Value::NONE);
        while current != older && self.context.level < self.context.depth {
            let next = current.field(frame::NEXT);
            if let Some((saved, node)) = self.as_update(current) {
                let node = self.resolve(node);
                if node.is_lazy() && node.head().kind() == kind::THUNK && node != shared && previous.is_some() {
                    previous.slot(frame::NEXT).set(Value::NONE);
                    shared = self.suspension(Suspension::Resume, &[first]);
                    self.write(node, shared);
                    first = self.saved_job(Job::Evaluate, shared, next);
                    current = first;
                }
                self.context.level = self.context.level.max(saved);
            }
            (previous, current) = (current, next);
        }
        self.continuation = first;
    }

    /// Goes on with an evaluation that was put aside.
    pub(super) fn take_up(&mut self, frames: Value) -> Step {
        let mut all = std::mem::take(&mut self.scratch.values);
        all.extend(chain(frames, frame::NEXT));
        for saved in all.drain(..).rev() {
            self.restore(saved);
            if let Some((Job::Reenter, [cell, ..])) = as_job(saved) {
                self.note_borrower(cell);
            }
        }
        self.scratch.values = all;
        Step::Return(Value::UNIT)
    }
}

/// Takes back the clones of a log.
#[inline(always)]
pub fn undo(log: Value) {
    for record in chain(log, clone::NEXT) {
        record.field(clone::NODE).set_head(Head(record.field(clone::HEAD).0));
    }
}
