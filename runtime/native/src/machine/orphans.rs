//! Threads whose action has ended in an exception while they were put aside.
//!
//! Such an *orphan* must not go on, or it would come to the same `catch` again. But what it was evaluating may be needed
//! later. Nothing lists the waiting threads, so the `catch` is marked, and each is ended when it is woken.

use super::stack::as_job;
use super::{Job, Machine};
use crate::value::{Value, chain, frame};
use curry_abi::descriptor::Suspension;
use curry_abi::word::{self, kind};
use std::sync::atomic::Ordering;

/// The field of a saved `catch` that holds its world, until it has caught something.
const WORLD: usize = frame::BODY + 2;

fn has_caught(saved: Value) -> bool {
    matches!(as_job(saved), Some((Job::Catch, [_, Value::NONE, _])))
}

impl Machine<'_> {
    /// Of the threads above this saved `catch`. The running alternative must be the only one.
    pub(super) fn orphan_threads(&mut self, catch: Value) {
        catch.slot(WORLD).set(Value::NONE);
        if self.waiting_in.is_some() || self.counts.steals > 0 {
            self.run.team.has_orphans.store(true, Ordering::Relaxed);
        }
    }

    /// Among the woken threads from this one on.
    #[inline]
    pub(super) fn end_woken_orphans(&mut self, first: usize) {
        if !self.run.team.has_orphans.load(Ordering::Relaxed) {
            return;
        }
        for continuation in self.woken.split_off(first) {
            if chain(continuation, frame::NEXT).any(has_caught) {
                self.end_orphan(continuation);
            } else {
                self.woken.push(continuation);
            }
        }
    }

    pub(super) fn end_orphan(&mut self, continuation: Value) {
        let is_own = |saved: Value| !has_caught(saved) && !matches!(as_job(saved), Some((Job::EndThread, _)));
        self.shelve(continuation, is_own, &[kind::PENDING, kind::BLACKHOLE]);
    }

    /// Updates each node of these kinds that the first frames of a continuation evaluate with the frames above it, so that
    /// whoever needs it next goes on from there.
    pub(super) fn shelve(&mut self, continuation: Value, is_among: impl Fn(Value) -> bool, kinds: &[u8]) {
        let (mut above, mut rest) = (vec![], Value::NONE);
        for saved in chain(continuation, frame::NEXT).take_while(|&saved| is_among(saved)) {
            let Some((_, node)) = self.as_update(saved) else {
                if let Some((Job::Reenter, [cell, ..])) = as_job(saved) {
                    self.forget_borrower(cell);
                }
                above.push(saved);
                continue;
            };
            let node = self.resolve(node);
            if node.is_lazy() && node != rest && kinds.contains(&node.head().kind()) {
                let frames = above.iter().rfold(Value::NONE, |next, &saved| self.relinked(saved, next));
                rest = self.suspension(Suspension::Resume, &[frames]);
                self.write_and_release(node, rest);
            }
            above = vec![self.saved_job(Job::Evaluate, node, Value::NONE)];
        }
    }

    /// In this order, since the waiters may be orphans that wait for each other.
    pub(super) fn write_and_release(&mut self, node: Value, value: Value) {
        let is_awaited = node.head().kind() == kind::PENDING;
        self.write(node, value);
        if is_awaited {
            self.release(node);
        }
    }

    /// A copy of a saved frame, with other frames after it.
    fn relinked(&mut self, saved: Value, next: Value) -> Value {
        let copy = self.heap.reserve(saved.head(), saved.head().size(), word::OBJECT);
        saved.slot(0).copy_to(copy.slot(0), saved.head().size());
        copy.slot(frame::NEXT).set(next);
        copy
    }
}
