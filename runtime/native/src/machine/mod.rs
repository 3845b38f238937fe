//! The machine of one worker: its parts put together.
//!
//! Compiled code calls one of the [`services`], which starts a loop of [`steps`]. Each step is an operation of one part, and
//! names the next. The loop ends when control goes back to compiled code. What needs several parts at once is here too:
//! [`choice`], the [`safepoint`], and the [`memory`].

#![deny(unsafe_code)]

mod choice;
mod memory;
mod plan;
mod safepoint;
mod services;
mod steps;
mod stubs;
mod transcendental;

pub use plan::Plan;
pub use stubs::suspension_codes;

use crate::effects::{Actor, Effects};
use crate::evaluator::Evaluator;
use crate::heap::{Heap, Program};
use crate::nested::Searches;
use crate::platform::landing::FastPaths;
use crate::scheduler::Policy;
use crate::stack::{RuntimeFrame, Stack};
use crate::variables::Variables;
use crate::workers::{Team, Worker};
use curry_abi::context::Counter;
use curry_host::{Goal, Host, Settings};
use memory::Memory;

/// What all workers of a run have in common.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub program: &'a Program<'a>,
    pub fast_paths: FastPaths,
    pub goal: Goal,
    pub settings: &'a Settings,
    pub host: &'a Host,
    pub team: &'a Team,
    pub plan: Plan,
    pub policy: Policy,
}

pub struct Machine<'a> {
    evaluator: Evaluator<'a>,
    variables: Variables<'a>,
    searches: Searches,
    worker: Worker<'a>,
    effects: Effects<'a>,
    memory: Memory,
    /// The work at the last safepoint.
    last_safepoint: u64,
    /// The stubs keep these: the thread's stack pointer while compiled code runs, and a float that is being returned to a
    /// saved frame.
    system_stack: u64,
    float_result: f64,
    run: Run<'a>,
}

impl<'a> Machine<'a> {
    /// The first worker's runs the program's entry, and the others wait for work. None if there is no memory for it.
    pub fn new(run: Run<'a>, is_first: bool) -> Option<Box<Machine<'a>>> {
        let Run { program, fast_paths, settings, host, team, plan, .. } = run;
        let (share, nursery) = (plan.max_memory as usize / plan.workers, settings.stress.map(|stress| stress.nursery));
        #[allow(unsafe_code, reason = "the machine is what keeps values and their heap together")]
        // SAFETY: all values are in the parts of this machine, which go when it does. None can be sent to another thread, and a
        // thread has one machine.
        let heap = unsafe { Heap::new(program, plan.reserve, share, nursery) }?;
        let stack = Stack::new(plan.reserve, fast_paths, nursery.is_some_and(|words| words % 2 == 1))?;
        let mut machine = Box::new(Machine {
            memory: Memory::new(heap.limit()),
            evaluator: Evaluator::new(heap, stack, stubs::context(fast_paths), fast_paths != FastPaths::None),
            variables: Variables::new(team.has_orphans()),
            searches: Searches::new(run.policy),
            worker: Worker::new(team, host, settings, plan.max_memory, is_first),
            effects: Effects::new(program.image(), host, run.goal, plan.max_memory),
            last_safepoint: 0,
            system_stack: 0,
            float_result: 0.0,
            run,
        });
        machine.searches.begin(&mut machine.evaluator, team.is_ordered());
        if is_first {
            machine.worker.make_globals(&mut machine.evaluator);
            machine.evaluator.stack.push(machine.effects.last_frame());
        }
        machine.evaluator.stack.push(if is_first { RuntimeFrame::Start } else { RuntimeFrame::Idle });
        Some(machine)
    }

    /// Runs until the run ends; or, in the first worker, until there is work for the others for the first time.
    pub fn go_on(&mut self) {
        if self.run.team.outcome().is_none() && !stubs::enter(self) {
            self.run.team.end(self.worker.out_of_memory());
        }
        self.worker.give_up_subtask();
    }

    #[inline(always)]
    fn actor(&mut self) -> Actor<'_, 'a> {
        let Machine { effects, evaluator, variables, searches, worker, .. } = self;
        Actor { effects, evaluator, variables, searches, worker }
    }

    /// For `--stats`. Those of several workers add up.
    pub fn counts(&self) -> Vec<(&'static str, u64)> {
        let (trail, memory) = (self.evaluator.trail.counts(), self.memory.counts());
        let compiled = Counter::NAMES.into_iter().zip(self.evaluator.counters());
        let own = [
            ("choices", trail.choices),
            ("failures", trail.failures),
            ("clones", trail.clones + self.evaluator.stack.restored_frames()),
            ("steals", self.worker.steals()),
            ("collections", memory.collections),
            ("full-collections", memory.full_collections),
            ("parkings", trail.parkings),
            ("probes", self.searches.probes()),
            ("work", self.evaluator.heap.work()),
            ("peak-bytes", memory.peak_bytes),
        ];
        compiled.filter(|_| self.run.program.image().counts).chain(own).collect()
    }
}
