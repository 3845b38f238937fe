//! The native machine: runs an image of compiled Curry, and searches its values on every core.
//! `docs/native-machine.md` explains it.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]
#![allow(unsafe_code, reason = "this crate is the heap, the machine and the loader")]

mod big;
mod heap;
mod loader;
mod machine;
mod platform;
mod team;
mod transcendental;
mod value;

use curry_abi::Image;
use curry_abi::context::Counter;
use curry_host::{Goal, Host, Outcome, Report, Search, Settings};
use loader::Program;
use machine::{Counts, Machine, Plan, Run};
use team::Team;

/// Runs a program. The caller finishes the host.
///
/// The image must be as `curry_codegen` made it: its code is run unchecked.
pub fn run(image: &Image, goal: Goal, settings: &Settings, host: &Host) -> Report {
    let workers = match settings.search {
        _ if !image.logical => 1,
        Search::BreadthFirst => 1,
        _ => settings.workers.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)),
    };
    let Plan { workers, max_memory, reserve } = Plan::new(settings.max_memory, workers);
    let (context, suspensions) = machine::new_context(image.logical);
    let out_of_memory = Report::of(Outcome::OutOfMemory(max_memory));
    let Some(program) = Program::load(image, &suspensions) else { return out_of_memory };
    let patience = if settings.search == Search::DepthFirst { u64::MAX } else { machine::first_turn(settings) };
    let team = Team::new(workers, patience);
    let run = Run { program: &program, goal, settings, host, team: &team, max_memory, reserve };
    let Some(mut first) = Machine::new(run, context) else { return out_of_memory };
    first.start();
    let mut counts = Counts::default();
    if team.outcome().is_none() {
        counts = work_together(&mut first, run, workers);
    }
    counts.add(&first.counts());
    let compiled = Counter::NAMES.into_iter().zip(counts.compiled).filter(|_| image.counts);
    let outcome = team.outcome().expect("a worker leaves only once the run has ended");
    Report { outcome, suspensions: team.suspensions(), counters: compiled.chain(counts.of_the_runtime()).collect() }
}

/// Starts the other workers, now that the first has work to give away, and adds up what they count.
fn work_together(first: &mut Machine, run: Run, workers: usize) -> Counts {
    let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(workers - 1).stack_size(16 << 20).build() else {
        first.go_on();
        return Counts::default();
    };
    let total = std::sync::Mutex::new(Counts::default());
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| {
            // A worker that gets no memory leaves the work to the others.
            if let Some(mut machine) = Machine::new(run, machine::new_context(true).0) {
                machine.help();
                total.lock().unwrap_or_else(std::sync::PoisonError::into_inner).add(&machine.counts());
            }
        });
        first.go_on();
    });
    total.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// In the middle of a collection there is no way back.
fn abandon_for_memory() -> ! {
    eprintln!("Error: out of memory: the system refused what it had room for at the start; try --max-memory");
    std::process::exit(1)
}
