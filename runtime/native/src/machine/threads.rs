//! The threads of `&` and of unification, which are continuations within one alternative.
//!
//! No thread is made until one has to wait. Then the machine looks through its frames for conjuncts and pairs that are
//! not yet begun, starts a thread for each, and marks the nodes under evaluation as pending, so that no other thread
//! makes their choices again. The waiting thread is kept in a node that replaces the variable. These changes are
//! updates like any other, and are undone with their level.

use super::stack::as_job;
use super::{Job, Machine, Step};
use crate::value::{Head, Value, chain, frame};
use curry_abi::descriptor::Suspension;
use curry_abi::word::{self, kind};

/// The fields of a thread's record, in the list of those that can go on or in a list of waiters.
mod thread {
    pub const CONTINUATION: usize = 0;
    pub const NEXT: usize = 1;
    /// Of a waiter: the level at which it began to wait, which tells its search.
    pub const LEVEL: usize = 2;
}

/// In the place of the number of an operation's name.
const UNNAMED: Value = Value::int(-1);
const NEEDS_ITSELF: Value = Value::int(-2);

/// In words of work: what it costs to look at a saved frame.
pub const FRAME_COST: u64 = 4;

/// A long queue is not searched each time that a thread waits.
const NEXT_THREADS: usize = 16;

impl<'a> Machine<'a> {
    /// Binds an unbound variable. The caller must let the woken threads run.
    #[inline(always)]
    pub(super) fn bind(&mut self, variable: Value, value: Value) {
        self.context.level = self.context.depth;
        if variable.head().kind() == kind::WATCHED {
            self.wake(variable);
        }
        self.write(variable, value);
    }

    #[cold]
    fn wake(&mut self, node: Value) {
        let waiters = chain(node.field(0), thread::NEXT);
        let own = waiters.filter(|waiter| self.search.owns(waiter.field(thread::LEVEL).to_level()));
        let before = self.woken.len();
        self.woken.extend(own.map(|waiter| waiter.field(thread::CONTINUATION)));
        self.end_woken_orphans(before);
    }

    /// A pending node gets its value: its waiters can go on when the running thread stops.
    #[cold]
    pub(super) fn release(&mut self, node: Value) {
        let before = self.woken.len();
        self.wake(node);
        for continuation in self.woken.split_off(before) {
            self.make_ready(continuation);
        }
    }

    fn make_ready(&mut self, continuation: Value) {
        self.threads = self.heap.record(&[continuation, self.threads]);
    }

    /// Takes a step after the threads that were woken, so that a test runs before more is generated.
    #[inline(always)]
    pub(super) fn after_binding(&mut self, step: Step) -> Step {
        if self.woken.is_empty() {
            return step;
        }
        self.defer(step);
        self.yield_to_woken();
        Step::Return(Value::UNIT)
    }

    /// Makes a woken thread the running one, if there is any. Both go on with `()`.
    pub(super) fn yield_to_woken(&mut self) {
        if self.woken.is_empty() {
            return;
        }
        let running = self.put_aside();
        self.make_ready(running);
        for continuation in std::mem::take(&mut self.woken) {
            self.make_ready(continuation);
        }
        self.next_thread();
    }

    fn next_thread(&mut self) -> bool {
        let has_next = self.threads.is_some();
        if has_next {
            self.stack.clear();
            [self.continuation, self.threads] = self.threads.fields();
            (self.context.level, self.marked_at) = (self.context.depth, self.highest);
        }
        has_next
    }

    /// Gives the running thread's continuation, after starting the threads that can go on without it.
    fn put_aside(&mut self) -> Value {
        self.park_lent();
        self.context.level = self.context.depth;
        let marked = if self.marked_at == self.highest { self.continuation } else { Value::NONE };
        let (whole, mut started) = (self.capture(), vec![]);
        for saved in chain(whole, frame::NEXT).take_while(|&saved| saved != marked) {
            self.charge(FRAME_COST);
            if let Some((_, node)) = self.as_update(saved) {
                let node = self.resolve(node);
                if node.is_lazy() && node.head().kind() == kind::THUNK {
                    self.replace(node, kind::PENDING, Value::NONE);
                }
            }
            let conjunct = match as_job(saved) {
                Some((Job::EndThread, _)) => break,
                Some((Job::Both, [right, ..])) => right,
                Some((Job::UnifyLeft | Job::UnifyRight | Job::LazyUnifyLeft | Job::LazyUnifyRight, [_, pairs, _])) => {
                    pairs
                }
                _ => continue,
            };
            let conjunct = self.resolve(conjunct);
            let is_open =
                conjunct.is_lazy() && matches!(conjunct.head().kind(), kind::THUNK | kind::VARIABLE | kind::WATCHED);
            if is_open && !self.is_about_to_start(conjunct) {
                let end = self.saved_job(Job::EndThread, Value::NONE, saved.field(frame::NEXT));
                started.push(self.saved_job(Job::Evaluate, conjunct, end));
            }
        }
        started.into_iter().rev().for_each(|continuation| self.make_ready(continuation));
        whole
    }

    /// Whether one of the next threads is for this conjunct. Frames are looked through again after a choice, and a second
    /// thread would overtake those that are to its left.
    fn is_about_to_start(&mut self, conjunct: Value) -> bool {
        chain(self.threads, thread::NEXT).take(NEXT_THREADS).any(|ready| {
            let job = as_job(ready.field(thread::CONTINUATION));
            matches!(job, Some((Job::Evaluate, [first, ..])) if self.resolve(first) == conjunct)
                && matches!(as_job(ready.field(thread::CONTINUATION).field(frame::NEXT)), Some((Job::EndThread, _)))
        })
    }

    /// Makes a node stand for a new one with these waiters. A variable keeps its stamp, and with it its search.
    fn replace(&mut self, node: Value, new_kind: u8, waiters: Value) {
        // Many threads may wait for one variable, and must not make a chain of replacements where one node will do.
        let level = self.context.level;
        if node.head().kind() == new_kind && (level == node.head().stamp() || level <= self.floor) {
            return self.heap.set_field(node, 0, waiters);
        }
        let stamp = if new_kind == kind::WATCHED { node.head().stamp() } else { self.context.depth };
        let replacement = self.heap.node(Head::new(new_kind, 0, stamp), word::LAZY, &[waiters]);
        self.write(node, replacement);
    }

    /// Returns the value of a variable once it has one. The name is the operation's number in the image, or none.
    pub(super) fn wait(&mut self, variable: Value, name: Value) -> Step {
        let stamp = variable.head().stamp();
        if self.search.is_in_set && !self.set_owns(stamp) {
            return self.outside(variable, Some((Job::Wait, name)));
        }
        self.push_one(Job::Wait, name);
        self.defer(Step::Evaluate(variable));
        let continuation = self.put_aside();
        if !self.threads.is_some() && !self.search.owns(stamp) {
            // Only a thread outside can bind it now.
            self.continuation = continuation.field(frame::NEXT).field(frame::NEXT);
            return self.outside(variable, Some((Job::Wait, name)));
        }
        self.block(variable, kind::WATCHED, continuation, if name.is_some() { name } else { UNNAMED })
    }

    /// Returns the value of a call that is under evaluation: by another thread, or else by the running one.
    pub(super) fn wait_for_call(&mut self, node: Value) -> Step {
        if !self.search.owns(node.head().stamp()) {
            return self.outside(node, None);
        }
        self.defer(Step::Evaluate(node));
        let continuation = self.put_aside();
        self.block(node, kind::PENDING, continuation, NEEDS_ITSELF)
    }

    /// A suspended call that waits, in this operation, for a variable that nobody can bind.
    pub(super) fn waiting_for_ever(&mut self, name: Value) -> Value {
        let (variable, wait) = (self.new_variable(), self.saved_job(Job::Wait, name, Value::NONE));
        let frames = self.saved_job(Job::Evaluate, variable, wait);
        self.suspension(Suspension::Resume, &[frames])
    }

    fn block(&mut self, node: Value, new_kind: u8, continuation: Value, name: Value) -> Step {
        // A thread that waits for another is no cause of a suspension.
        if new_kind == kind::WATCHED || !self.waiting_in.is_some() {
            self.waiting_in = name;
        }
        if self.threads.is_some() {
            let others = if node.head().kind() == new_kind { node.field(0) } else { Value::NONE };
            let waiters = self.heap.record(&[continuation, others, Value::level(self.context.depth)]);
            self.replace(node, new_kind, waiters);
        } else if let Some(step) = self.retreat_blocked() {
            return step;
        }
        self.end_thread()
    }

    /// Without a thread that can go on, the alternative is suspended.
    fn end_thread(&mut self) -> Step {
        if self.next_thread() {
            return self.with_poll();
        }
        if self.is_probing_here() {
            return self.abandon_probe();
        }
        let name = if self.waiting_in.is_some() { self.waiting_in } else { UNNAMED };
        if self.search.capsule.is_none() {
            self.has_suspended = true;
            self.run.team.note_suspension(self.operation_name(name));
        } else if !self.search.suspended.is_some() {
            self.search.suspended = name;
        }
        self.borrowers = Value::NONE;
        Step::Fail
    }

    fn operation_name(&self, name: Value) -> &'a str {
        match name {
            UNNAMED => "",
            NEEDS_ITSELF => curry_host::NEEDS_ITSELF,
            _ => &self.run.program.image.names[name.to_index()],
        }
    }

    fn with_poll(&self) -> Step {
        if self.is_poll_due() { Step::Poll } else { Step::Return(Value::UNIT) }
    }

    /// A conjunct has this head normal form.
    pub(super) fn conjunct(&mut self, job: Job, value: Value, right: Value) -> Step {
        if value.is_lazy() {
            // A variable is narrowed, since only one of its values gives the conjunction any.
            self.push_one(job, right);
            let patterns = self.heap.record(&[Value::TRUE]);
            return self.narrow(value, patterns);
        }
        match job {
            _ if value != Value::TRUE => Step::Fail,
            Job::Both => {
                self.push_one(Job::Require, Value::NONE);
                Step::Evaluate(right)
            }
            Job::EndThread => self.end_thread(),
            _ => Step::Return(value),
        }
    }
}
