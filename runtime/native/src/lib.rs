//! The native machine: runs an image of compiled Curry, and searches its values on every core. `docs/contributing/native-machine.md`
//! explains it.
//!
//! Each folder is a part that owns its state, and may use only those above it in this table. A test holds them to that.
//!
//! | part | what it owns | `unsafe` |
//! | --- | --- | --- |
//! | [`platform`] | memory and signals of the operating system | yes |
//! | [`heap`] | values, nodes and their collection | yes |
//! | [`stack`] | frames, on the stack and saved | yes |
//! | [`trail`] | levels, clones and choice points | |
//! | [`evaluator`] | those three together: evaluation and update | |
//! | [`variables`] | binding, unification and threads | |
//! | [`scheduler`] | the alternatives of one search, and their turns | |
//! | [`nested`] | searches inside each other | |
//! | [`workers`] | what goes to other cores | |
//! | [`effects`] | the world outside, and exceptions | |
//! | [`machine`] | all parts, and the loop that calls them | to enter code, and to collect |

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod effects;
mod evaluator;
mod heap;
mod machine;
mod nested;
mod platform;
mod scheduler;
mod stack;
mod trail;
mod variables;
mod workers;

use curry_abi::Image;
use curry_host::{Goal, Host, Outcome, Report, Settings};
use heap::Program;
use machine::{Machine, Plan, Run};
use platform::landing::FastPaths;
use scheduler::Policy;
use std::sync::{Mutex, PoisonError};
use workers::Team;

/// Runs a program. The caller finishes the host.
///
/// # Safety
///
/// The image must be as `curry_codegen` of this build made it, from a well-typed program: its code is run unchecked.
#[allow(unsafe_code, reason = "it runs machine code")]
pub unsafe fn run(image: &Image, goal: Goal, settings: &Settings, host: &Host) -> Report {
    let wanted = settings.workers.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let workers = if image.logical { wanted.min(Policy::most_workers(settings.search)) } else { 1 };
    let plan = Plan::new(settings.max_memory, workers);
    let policy = Policy::new(settings, plan.workers, plan.max_memory);
    let fast_paths = match image.logical {
        _ if settings.stress.is_some_and(|stress| !stress.has_fast_paths) => FastPaths::None,
        true => FastPaths::Logical,
        false => FastPaths::Plain,
    };
    let out_of_memory = Report::of(Outcome::OutOfMemory(plan.max_memory));
    // SAFETY: the caller has promised that.
    let Some(program) = (unsafe { Program::load(image, machine::suspension_codes(fast_paths)) }) else {
        return out_of_memory;
    };
    let team = Team::new(plan.workers, policy.ordered_work());
    let run = Run { program: &program, fast_paths, goal, settings, host, team: &team, plan, policy };
    let Some(mut first) = Machine::new(run, true) else { return out_of_memory };
    first.go_on();
    let others = if team.outcome().is_none() { work_together(&mut first, run) } else { vec![] };
    let mut counters = first.counts();
    for counts in others {
        counters.iter_mut().zip(counts).for_each(|((_, sum), (_, count))| *sum += count);
    }
    let outcome = team.outcome().expect("a worker leaves only once the run has ended");
    Report { outcome, suspensions: team.suspensions(), counters }
}

/// Starts the other workers, now that the first has work to give away, and gives what each has counted.
fn work_together(first: &mut Machine, run: Run) -> Vec<Vec<(&'static str, u64)>> {
    let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(run.plan.workers - 1).stack_size(16 << 20).build()
    else {
        first.go_on();
        return vec![];
    };
    let counts = Mutex::new(vec![]);
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| {
            // A worker that gets no memory leaves the work to the others.
            if let Some(mut machine) = Machine::new(run, false) {
                machine.go_on();
                counts.lock().unwrap_or_else(PoisonError::into_inner).push(machine.counts());
            }
        });
        first.go_on();
    });
    counts.into_inner().unwrap_or_else(PoisonError::into_inner)
}
