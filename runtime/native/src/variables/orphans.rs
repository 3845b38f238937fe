//! Evaluations that are cut short: by an exception, or because a nested search stops waiting for them.
//!
//! A thread whose action has ended in an exception while it was put aside is an *orphan*. It must not go on, or it would come
//! to the same `catch` again. But what it was evaluating may be needed later. Nothing lists the waiting threads, so the `catch`
//! is marked, and each is ended when it is woken.

use super::Variables;
use super::threads::{FRAME_COST, take_ready};
use crate::evaluator::Evaluator;
use crate::heap::{Lazy, Value};
use crate::stack::{Continuation, RuntimeFrame, SavedFrame};
use curry_abi::word::kind;
use std::sync::atomic::Ordering;

fn has_caught(frame: SavedFrame) -> bool {
    matches!(frame.as_runtime(), Some(RuntimeFrame::Catch { world: Value::NONE, .. }))
}

fn ends_thread(frame: SavedFrame) -> bool {
    matches!(frame.as_runtime(), Some(RuntimeFrame::EndThread))
}

impl Variables<'_> {
    /// Of the threads above this saved `catch`. The running alternative must be the only one. If it has come from another
    /// worker, threads may have begun to wait there.
    pub fn orphan_threads(&mut self, evaluator: &mut Evaluator, catch: SavedFrame, may_be_stolen: bool) {
        let Some(RuntimeFrame::Catch { handler, .. }) = catch.as_runtime() else { unreachable!("it is a catch") };
        catch.rewrite(&mut evaluator.heap, RuntimeFrame::Catch { handler, world: Value::NONE });
        if self.waiting_in.is_some() || may_be_stolen {
            self.has_orphans.store(true, Ordering::Relaxed);
        }
    }

    /// All threads that can go on are orphans.
    pub fn end_ready_orphans(&mut self, evaluator: &mut Evaluator) {
        while let Some(thread) = take_ready(evaluator) {
            self.end_orphan(evaluator, thread);
        }
    }

    /// Among the woken threads from this one on.
    #[inline]
    pub(super) fn end_woken_orphans(&mut self, evaluator: &mut Evaluator, first: usize) {
        if !self.has_orphans.load(Ordering::Relaxed) {
            return;
        }
        for thread in self.woken.split_off(first) {
            if thread.frames().any(has_caught) {
                self.end_orphan(evaluator, thread);
            } else {
                self.woken.push(thread);
            }
        }
    }

    fn end_orphan(&mut self, evaluator: &mut Evaluator, thread: Continuation) {
        let own = thread.frames().take_while(|&frame| !has_caught(frame) && !ends_thread(frame));
        self.shelve(evaluator, own, &[kind::PENDING, kind::BLACKHOLE]);
    }

    /// The first of the running thread's own frames that is wanted.
    pub fn find_own_frame(
        &self,
        evaluator: &mut Evaluator,
        is_wanted: impl Fn(SavedFrame) -> bool,
    ) -> Option<SavedFrame> {
        let mut frames = evaluator.capture().frames().inspect(|_| evaluator.charge(FRAME_COST));
        frames.find(|&frame| is_wanted(frame) || ends_thread(frame)).filter(|&frame| is_wanted(frame))
    }

    /// Drops the running thread's frames up to and with this one. What they were evaluating can be taken up again.
    pub fn shelve_through(&mut self, evaluator: &mut Evaluator, last: SavedFrame) {
        evaluator.trail.depend_on_all();
        let above = evaluator.capture().frames().take_while(|&frame| frame != last);
        self.shelve(evaluator, above, &[kind::THUNK, kind::PENDING, kind::BLACKHOLE]);
        evaluator.stack.replace(last.next());
    }

    /// Updates each node of these kinds that the frames evaluate with the frames above it, so that whoever needs it next goes
    /// on from there.
    fn shelve(&mut self, evaluator: &mut Evaluator, frames: impl Iterator<Item = SavedFrame>, kinds: &[u8]) {
        let (mut above, mut rest) = (vec![], Value::NONE);
        for frame in frames {
            let Some(update) = frame.as_update() else {
                evaluator.forget_borrower_of(frame);
                above.push(frame);
                continue;
            };
            let value = evaluator.trail.resolve(update.node);
            if let Some(node) = value.as_lazy().filter(|node| value != rest && kinds.contains(&node.kind())) {
                let heap = &mut evaluator.heap;
                let copies = above.iter().rfold(Continuation::NONE, |next, &frame| next.after_copy_of(heap, frame));
                rest = evaluator.resumption(copies);
                self.write_and_release(evaluator, node, rest);
            }
            above.clear();
            above.extend(Continuation::NONE.after(&mut evaluator.heap, RuntimeFrame::Evaluate { value }).first());
        }
    }

    /// Drops the running thread's frames up to and with this one. Each node under evaluation comes to stand for `again`.
    pub fn unwind_through(&mut self, evaluator: &mut Evaluator, last: SavedFrame, again: Value) {
        for frame in evaluator.capture().frames().take_while(|&frame| frame != last) {
            evaluator.forget_borrower_of(frame);
            let value = frame.as_update().map_or(Value::NONE, |update| evaluator.trail.resolve(update.node));
            if let Some(node) = value.as_lazy().filter(|_| value != again && value.is_call()) {
                self.write_and_release(evaluator, node, again);
            }
        }
        evaluator.stack.replace(last.next());
    }

    /// The waiters are woken after the update, since they may be orphans that wait for each other.
    fn write_and_release(&mut self, evaluator: &mut Evaluator, node: Lazy, value: Value) {
        let waiters = node.waiters();
        evaluator.trail.write(&mut evaluator.heap, node, value);
        if waiters.is_some() {
            self.release(evaluator, waiters);
        }
    }
}
