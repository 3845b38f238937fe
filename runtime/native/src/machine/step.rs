//! The runtime's loop: returning to frames, evaluating nodes, and doing the jobs in its own frames.

use super::stack::{STRIDE, as_job, job_at};
use super::unify::Mode;
use super::{Exit, Machine};
use crate::platform::{self, Route};
use crate::value::{Value, frame};
use curry_abi::context::Service;
use curry_abi::word::kind;
use curry_host::Outcome;

#[derive(Clone, Copy)]
pub enum Step {
    /// Gives a head normal form to the continuation.
    Return(Value),
    Evaluate(Value),
    /// Ends the running alternative.
    Fail,
    /// Collects and schedules, and then returns `()` to the continuation.
    Poll,
    /// Goes to compiled code with the value, by the route that the top of the stack calls for.
    Enter(Value),
    /// Evaluates a suspended call for the job that is on top of the stack.
    Force(Value),
    /// Returns to the top frame, which is on the stack and no job's.
    Back(Value),
    /// See [`Route::Resume`].
    Resume(Value),
    Leave,
}

/// What the runtime does with the value that is returned to its frame. The frame holds up to three more values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Job {
    /// Returns the first instead.
    Deliver,
    /// Evaluates the first instead.
    Evaluate,
    Fail,
    /// Evaluates the program's entry.
    Start,
    /// Waits for work from another worker.
    Idle,
    /// It is the list of the values that an errand has found.
    Answer,
    /// Adds the values in the first, which came from an errand, to those that the nested search has found.
    Report,
    /// Applies it to the arguments in the record that is the first.
    Apply,
    /// It is the left side of a unification, of which the frame holds the right side and the remaining pairs.
    UnifyLeft,
    UnifyRight,
    LazyUnifyLeft,
    LazyUnifyRight,
    /// It is part of the first, which is being normalised, with the parts that remain and the state of that.
    Normalise,
    /// It is the head normal form of an alternative's value.
    Complete,
    /// It is the normal form of an alternative's value.
    Found,
    /// The program's action has ended.
    Finish,
    /// It must be `True`, and then so must the first, which another thread takes up if this one waits.
    Both,
    /// It must be `True`.
    Require,
    /// It must be `True`, and the thread ends. The frames below are its parent's, for an exception to pass.
    EndThread,
    /// The action of a `catch` has ended. With the handler and the world.
    Catch,
    /// Does an effect that had to wait: the number of its service, and a record of its arguments.
    Retry,
    /// Goes back into the nested search that is lent, or parked in the cell that is the first.
    Reenter,
    /// Narrows it to the patterns that are the first, if it is a variable. The second, if any, says how many of them
    /// other alternatives have taken.
    Narrow,
    /// Waits if it is a variable, in the operation whose name is the first.
    Wait,
}

impl Job {
    #[inline(always)]
    pub fn from_word(word: Value) -> Job {
        debug_assert!(word.0 <= Job::Wait as u64);
        // SAFETY: the first word of a job's frame is only ever written from a `Job`, and nothing changes it.
        unsafe { std::mem::transmute::<u64, Job>(word.0) }
    }
}

impl Machine<'_> {
    /// Takes steps until compiled code goes on.
    #[inline(always)]
    pub(super) fn run(&mut self, step: Step) -> Exit {
        match step {
            Step::Resume(value) => Exit { route: Route::Resume, value },
            Step::Back(value) => Exit { route: Route::Return, value },
            Step::Return(value) if self.run.program.is_static(self.stack.address()) => {
                Exit { route: Route::Return, value }
            }
            Step::Enter(value) => self.entering(value),
            Step::Force(value) => Exit { route: Route::EvaluateAboveJob, value },
            Step::Fail => Exit { route: Route::Fail, value: Value::NONE },
            step => self.run_on(step),
        }
    }

    #[inline(always)]
    fn entering(&mut self, value: Value) -> Exit {
        let route = match self.stack.address() {
            address if address == platform::addresses().job => Route::CallAboveJob,
            address if address == platform::addresses().underflow => Route::CallAtBottom,
            _ => Route::Jump,
        };
        Exit { route, value }
    }

    fn run_on(&mut self, mut step: Step) -> Exit {
        loop {
            step = match step {
                Step::Return(value) => self.give(value),
                Step::Back(value) => return Exit { route: Route::Return, value },
                Step::Evaluate(value) => self.evaluate(value),
                Step::Fail => self.fail(),
                Step::Poll => self.poll(),
                Step::Enter(value) => return self.entering(value),
                Step::Resume(value) => return Exit { route: Route::Resume, value },
                Step::Force(value) => return Exit { route: Route::EvaluateAboveJob, value },
                Step::Leave => return Exit { route: Route::Leave, value: Value::NONE },
            }
        }
    }

    /// A [`Step::Return`], already taken if compiled code gets the value.
    #[inline(always)]
    pub(super) fn give_to_code(&mut self, value: Value) -> Step {
        let (address, addresses, saved) = (self.stack.address(), platform::addresses(), self.continuation);
        if address != addresses.underflow {
            return if address == addresses.job { Step::Return(value) } else { Step::Back(value) };
        }
        if !self.run.program.is_static(saved.field(frame::ADDRESS).0) {
            return Step::Return(value);
        }
        self.stack.clear();
        self.continuation = saved.field(frame::NEXT);
        self.restore(saved);
        Step::Resume(value)
    }

    /// Takes a [`Step::Return`].
    #[inline(always)]
    pub(super) fn give(&mut self, value: Value) -> Step {
        match self.stack.address() {
            address if address == platform::addresses().underflow => self.underflow(value),
            address if address == platform::addresses().job => {
                let (job, held) = job_at(self.stack.pop());
                self.job(job, value, held)
            }
            _ => Step::Back(value),
        }
    }

    /// Returns to the saved frames, when the stack has none left.
    #[inline(always)]
    pub(super) fn underflow(&mut self, mut value: Value) -> Step {
        self.stack.clear();
        loop {
            let saved = self.continuation;
            self.continuation = saved.field(frame::NEXT);
            if let Some((level, node)) = self.as_update(saved) {
                value = self.update(node, level, value);
            } else if let Some((job, held)) = as_job(saved) {
                return self.job(job, value, held);
            } else {
                self.restore(saved);
                return Step::Resume(value);
            }
        }
    }

    #[inline(always)]
    pub(super) fn evaluate(&mut self, value: Value) -> Step {
        let node = self.resolve(value);
        if !node.is_lazy() {
            return Step::Return(node);
        }
        let head = node.head();
        if head.kind() == kind::THUNK && head.stamp() >= self.boundary && self.stack.top > self.stack.limit {
            self.target = self.context.services[Service::Evaluate as usize];
            return Step::Enter(node);
        }
        match head.kind() {
            kind::THUNK if self.stack.top <= self.stack.limit => {
                self.heap.spend(STRIDE);
                self.defer(Step::Evaluate(node));
                Step::Poll
            }
            kind::THUNK => self.enter_old(node),
            kind::VARIABLE | kind::WATCHED => {
                self.context.level = self.context.depth;
                Step::Return(node)
            }
            _ => self.wait_for_call(node),
        }
    }

    /// Puts off a step until the continuation is next returned to.
    pub(super) fn defer(&mut self, step: Step) {
        match step {
            Step::Return(value) => self.push_one(Job::Deliver, value),
            Step::Evaluate(value) => self.push_one(Job::Evaluate, value),
            Step::Fail => self.push_one(Job::Fail, Value::NONE),
            Step::Poll => {}
            Step::Enter(_) | Step::Force(_) | Step::Back(_) | Step::Resume(_) | Step::Leave => {
                unreachable!("such a step is taken at once")
            }
        }
    }

    pub(super) fn is_poll_due(&self) -> bool {
        self.heap.pointer.0 >= self.context.limit
    }

    #[inline(always)]
    pub(super) fn job(&mut self, job: Job, value: Value, held @ [first, second, _]: [Value; 3]) -> Step {
        match job {
            Job::UnifyLeft => self.unify(value, first, second, Mode::Strict),
            Job::UnifyRight => self.unify(first, value, second, Mode::Strict),
            Job::LazyUnifyLeft => self.unify(value, first, second, Mode::Lazy),
            Job::LazyUnifyRight => self.unify(first, value, second, Mode::Lazy),
            Job::Complete if !value.is_pointer() && self.search.capsule.is_some() => self.found_inside(value),
            _ => self.rare_job(job, value, held),
        }
    }

    fn rare_job(&mut self, job: Job, value: Value, [first, second, third]: [Value; 3]) -> Step {
        match job {
            Job::UnifyLeft | Job::UnifyRight | Job::LazyUnifyLeft | Job::LazyUnifyRight => {
                self.job(job, value, [first, second, third])
            }
            Job::Deliver => Step::Return(first),
            Job::Evaluate => Step::Evaluate(first),
            Job::Fail => Step::Fail,
            Job::Start => {
                // It is not updated, or it would hold on to its result.
                let entry = self.run.program.image.constants[0];
                self.target = self.run.program.codes[entry as usize];
                Step::Enter(Value(self.heap.constants().0))
            }
            Job::Idle => self.idle(),
            Job::Answer => self.answer(value),
            Job::Report => self.report_values(first),
            Job::Apply => self.apply_rest(value, first),
            Job::Normalise => self.normalise_on(value, first, second, third),
            Job::Complete if !value.is_pointer() => self.found(value),
            Job::Complete => {
                self.push_one(Job::Found, Value::NONE);
                self.normalise(value, false)
            }
            Job::Found => self.found(value),
            Job::Finish if self.may_act() => self.end(Outcome::Succeeded),
            Job::Catch if !self.is_real(second) || self.may_act() => Step::Return(value),
            Job::Finish | Job::Catch => {
                self.push(job, first, second, third);
                self.push_one(Job::Deliver, value);
                self.wait_at_effect()
            }
            Job::Both | Job::Require | Job::EndThread => self.conjunct(job, value, first),
            Job::Retry => self.retry(first, second),
            Job::Reenter => self.reenter(first, value),
            Job::Narrow if second.is_some() => self.narrow_further(value, first, second.to_index()),
            Job::Narrow if value.is_lazy() => self.narrow(value, first),
            Job::Wait if value.is_lazy() => self.wait(value, first),
            Job::Narrow | Job::Wait => Step::Return(value),
        }
    }

    pub(super) fn end(&mut self, outcome: Outcome) -> Step {
        self.run.team.end(outcome);
        Step::Leave
    }
}
