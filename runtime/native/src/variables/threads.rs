//! The threads of `&` and of unification, which are continuations within one alternative.
//!
//! No thread is made until one has to wait. Then the machine looks through its frames for conjuncts and pairs that are not yet
//! begun, starts a thread for each, and marks the nodes under evaluation as pending, so that no other thread makes their
//! choices again. The waiting thread is kept in a node that replaces the variable. These changes are updates like any other,
//! and are undone with their level.
//!
//! ```text
//! x + 1 =:= 3  &  x =:= 2
//!
//! the left conjunct waits for x      a thread for the right one is ready; x stands for a watched variable
//! that thread binds x                the left one is woken and runs first, to its end
//! ```
//!
//! A running thread's frames are saved when it is put aside. So no nested search may be lent then.

use super::Variables;
use crate::evaluator::{Evaluator, Step};
use crate::heap::{Lazy, Level, Record, Storable, Value, record};
use crate::stack::{Cause, Continuation, RuntimeFrame, SavedFrame};
use curry_abi::word::kind;

record! {
    /// In the list of the threads that can go on.
    struct Ready { continuation: Continuation, next: Value }
}

record! {
    /// In the list of those that wait for a node.
    struct Waiter {
        continuation: Continuation,
        next: Option<Waiter>,
        /// The depth at which it began to wait, which tells its search.
        level: Level,
    }
}

/// In words of work: what it costs to look at a saved frame.
pub(super) const FRAME_COST: u64 = 4;

/// A long queue is not searched each time that a thread waits.
const NEXT_THREADS: usize = 16;

/// How waiting for a variable goes on.
pub enum Waiting {
    Step(Step),
    /// Only a thread outside the search can bind it now. The frames are as they were.
    Outside,
}

#[inline(always)]
fn has_ready(evaluator: &Evaluator) -> bool {
    evaluator.trail.registers().ready.is_some()
}

#[inline(always)]
fn make_ready(evaluator: &mut Evaluator, continuation: Continuation) {
    let ready = &mut evaluator.trail.registers_mut().ready;
    *ready = Ready::new(&mut evaluator.heap, continuation, *ready).to_value();
}

#[inline(always)]
pub(super) fn take_ready(evaluator: &mut Evaluator) -> Option<Continuation> {
    let ready = &mut evaluator.trail.registers_mut().ready;
    let first = Option::<Ready>::from_value(*ready)?;
    *ready = first.next();
    Some(first.continuation())
}

/// Makes the next thread that can go on the running one, if there is any.
#[inline(always)]
fn switch_thread(evaluator: &mut Evaluator) -> bool {
    let Some(continuation) = take_ready(evaluator) else { return false };
    evaluator.stack.replace(continuation);
    evaluator.trail.depend_on_all();
    evaluator.trail.note_resumption();
    true
}

/// Waking.
impl Variables<'_> {
    /// The waiters of other searches stay where they are.
    #[cold]
    pub(super) fn wake(&mut self, evaluator: &mut Evaluator, waiters: Value) {
        let waiters = std::iter::successors(Option::<Waiter>::from_value(waiters), |waiter| waiter.next());
        let own = waiters.filter(|waiter| evaluator.trail.scope().owns(waiter.level()));
        let before = self.woken.len();
        own.for_each(|waiter| self.woken.push(waiter.continuation()));
        self.end_woken_orphans(evaluator, before);
    }

    /// A pending call gets its value: its waiters can go on when the running thread stops.
    #[cold]
    pub fn release(&mut self, evaluator: &mut Evaluator, waiters: Value) {
        let before = self.woken.len();
        self.wake(evaluator, waiters);
        self.woken.drain(before..).for_each(|thread| make_ready(evaluator, thread));
    }

    /// Makes a woken thread the running one. Both go on with `()`.
    pub fn yield_to_woken(&mut self, evaluator: &mut Evaluator) {
        let running = self.put_aside(evaluator);
        std::iter::once(running).chain(self.woken.drain(..)).for_each(|thread| make_ready(evaluator, thread));
        switch_thread(evaluator);
    }
}

/// Waiting.
impl Variables<'_> {
    /// Returns the value of a variable once it has one.
    pub fn wait(&mut self, evaluator: &mut Evaluator, variable: Lazy, cause: Cause) -> Waiting {
        let stamp = variable.stamp();
        evaluator.stack.push(RuntimeFrame::Wait { cause });
        evaluator.defer(Step::Evaluate(variable.value()));
        let continuation = self.put_aside(evaluator);
        if !has_ready(evaluator) && !evaluator.trail.scope().owns(stamp) {
            evaluator.stack.replace(continuation.frames().nth(1).map_or(Continuation::NONE, SavedFrame::next));
            return Waiting::Outside;
        }
        self.waiting_in = Some(cause);
        Waiting::Step(block(evaluator, variable, kind::WATCHED, continuation))
    }

    /// Takes a [`Step::AwaitCall`] for a node of the search's own.
    pub fn wait_for_call(&mut self, evaluator: &mut Evaluator, node: Lazy) -> Step {
        evaluator.defer(Step::Evaluate(node.value()));
        let continuation = self.put_aside(evaluator);
        // A thread that waits for another is no cause of a suspension.
        self.waiting_in.get_or_insert(Cause::NeedsItself);
        block(evaluator, node, kind::PENDING, continuation)
    }

    /// To blame for a suspension.
    pub fn waiting_in(&self) -> Cause {
        self.waiting_in.unwrap_or(Cause::Unnamed)
    }

    /// A conjunct has this head normal form, for one of the frames `Both`, `Require` and `EndThread`.
    pub fn conjunct(&mut self, evaluator: &mut Evaluator, frame: RuntimeFrame, value: Value) -> Step {
        if value.is_lazy() {
            // A variable is narrowed, since only one of its values gives the conjunction any.
            let patterns = Record::new(&mut evaluator.heap, [Value::TRUE]).to_value();
            evaluator.stack.push(frame);
            evaluator.stack.push(RuntimeFrame::Narrow { patterns, taken: None });
            return Step::Return(value);
        }
        match frame {
            _ if value != Value::TRUE => Step::Fail,
            RuntimeFrame::Both { right } => {
                evaluator.stack.push(RuntimeFrame::Require);
                Step::Evaluate(right)
            }
            RuntimeFrame::EndThread => end_thread(evaluator),
            _ => Step::Return(value),
        }
    }
}

/// A suspended call that waits for a variable that nobody can bind.
pub fn waiting_for_ever(evaluator: &mut Evaluator, cause: Cause) -> Value {
    let variable = evaluator.new_variable();
    let wait = Continuation::NONE.after(&mut evaluator.heap, RuntimeFrame::Wait { cause });
    let frames = wait.after(&mut evaluator.heap, RuntimeFrame::Evaluate { value: variable });
    evaluator.resumption(frames)
}

/// Adds a thread to the waiters of a node, which becomes one of this kind.
fn block(evaluator: &mut Evaluator, node: Lazy, new_kind: u8, thread: Continuation) -> Step {
    if !has_ready(evaluator) {
        return Step::Blocked;
    }
    let others = Storable::from_value(if node.kind() == new_kind { node.waiters() } else { Value::NONE });
    let waiters = Waiter::new(&mut evaluator.heap, thread, others, evaluator.trail.depth());
    replace(evaluator, node, new_kind, waiters.to_value());
    end_thread(evaluator)
}

fn end_thread(evaluator: &mut Evaluator) -> Step {
    match switch_thread(evaluator) {
        false => Step::Suspended,
        true if evaluator.is_safepoint_due() => Step::Safepoint,
        true => Step::Return(Value::UNIT),
    }
}

/// Makes a node stand for a new one with these waiters. A variable keeps its stamp, and with it its search.
fn replace(evaluator: &mut Evaluator, node: Lazy, new_kind: u8, waiters: Value) {
    let Evaluator { heap, trail, .. } = evaluator;
    // Many threads may wait for one variable, and must not make a chain of replacements where one node will do.
    if node.kind() == new_kind && trail.holds_for_all(node) {
        return heap.set_waiters(node, waiters);
    }
    let stamp = if new_kind == kind::WATCHED { node.stamp() } else { trail.depth() };
    let replacement = heap.awaited(new_kind, stamp, waiters);
    trail.write(heap, node, replacement);
}

/// Starting.
impl Variables<'_> {
    /// Gives the running thread's continuation, after starting the threads that can go on without it.
    fn put_aside(&mut self, evaluator: &mut Evaluator) -> Continuation {
        evaluator.trail.depend_on_all();
        let seen =
            if evaluator.trail.has_chosen_since_resumption() { Continuation::NONE } else { evaluator.stack.saved() };
        let whole = evaluator.capture();
        for frame in whole.frames().take_while(|frame| frame.onward() != seen) {
            evaluator.charge(FRAME_COST);
            if let Some(update) = frame.as_update()
                && let Some(node) =
                    evaluator.trail.resolve(update.node).as_lazy().filter(|node| node.kind() == kind::THUNK)
            {
                replace(evaluator, node, kind::PENDING, Value::NONE);
            }
            let conjunct = match frame.as_runtime() {
                Some(RuntimeFrame::EndThread) => break,
                Some(RuntimeFrame::Both { right }) => right,
                Some(RuntimeFrame::UnifyLeft { rest, .. } | RuntimeFrame::UnifyRight { rest, .. }) => rest,
                Some(RuntimeFrame::LazyUnifyLeft { rest, .. } | RuntimeFrame::LazyUnifyRight { rest, .. }) => rest,
                _ => continue,
            };
            let conjunct = evaluator.trail.resolve(conjunct);
            let is_not_begun =
                conjunct.as_lazy().is_some_and(|node| node.kind() == kind::THUNK || node.head().is_variable());
            if is_not_begun && !is_about_to_start(evaluator, conjunct) {
                let end = frame.next().after(&mut evaluator.heap, RuntimeFrame::EndThread);
                self.started.push(end.after(&mut evaluator.heap, RuntimeFrame::Evaluate { value: conjunct }));
            }
        }
        while let Some(thread) = self.started.pop() {
            make_ready(evaluator, thread);
        }
        whole
    }
}

/// Whether one of the next threads is for this conjunct. Frames are looked through again after a choice, and a second thread
/// would overtake those that are to its left.
fn is_about_to_start(evaluator: &mut Evaluator, conjunct: Value) -> bool {
    let mut list = evaluator.trail.registers().ready;
    for _ in 0..NEXT_THREADS {
        let Some(ready) = Option::<Ready>::from_value(list) else { break };
        if let Some(first) = ready.continuation().first()
            && let Some(RuntimeFrame::Evaluate { value }) = first.as_runtime()
            && evaluator.trail.resolve(value) == conjunct
            && let Some(RuntimeFrame::EndThread) = first.next().first().and_then(SavedFrame::as_runtime)
        {
            return true;
        }
        list = ready.next();
    }
    false
}
