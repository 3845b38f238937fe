//! Runs a program on a thread of its own, and watches it from this one: for Ctrl-C, for a time limit, and to show
//! that it is alive. Whatever the engine does, control comes back soon after either, with the output flushed.

use crate::compile::{Code, Runnable};
use crate::messages::{self, fail, tell};
use crate::options::show_size;
use crate::platform::{self, HeldSignals};
use crate::process::{Ending, Failure, has_panicked, on_large_stack};
use crate::progress::Terminal;
use curry_host::{Host, Outcome, Report, RunError, Settings, Stop, Suspensions};
use curry_source::{FileId, Files};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(20);

/// How long an interrupted engine may take to stop. One that is deep in a huge multiplication, or writing to a full
/// pipe, is left behind.
const PATIENCE: Duration = Duration::from_millis(300);

/// What is watched while a program runs.
#[derive(Clone, Copy, Default)]
pub struct Watch<'a> {
    pub terminal: Option<&'a Terminal>,
    pub time_limit: Option<Duration>,
}

pub fn execute(runnable: Runnable, settings: Settings, host: &Arc<Host>, watch: Watch) -> Ending<Report> {
    let _signals = HeldSignals::new();
    let (progress, goal, start) = (settings.progress.clone(), runnable.goal, Instant::now());
    host.watch(progress.clone());
    runnable.variables.iter().for_each(|(name, value)| host.set_variable(name, value));
    let (sender, receiver) = mpsc::sync_channel(1);
    let engine_host = host.clone();
    on_large_stack(move || sender.send(run(&runnable, &settings, &engine_host)).is_ok())?;

    let mut line = watch.terminal.map(|terminal| terminal.line(goal));
    let mut interrupted: Option<Instant> = None;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(report) => return Ok(report),
            Err(error) if has_panicked() || error == RecvTimeoutError::Disconnected => {
                progress.interrupt.store(true, Ordering::Relaxed);
                return flush_briefly(host).and(Err(Failure::BUG));
            }
            Err(_) if interrupted.is_some_and(|since| since.elapsed() > PATIENCE) => {
                return flush_briefly(host).map(|()| Report::of(Outcome::Interrupted));
            }
            Err(_) => {}
        }
        if platform::is_signalled() || watch.time_limit.is_some_and(|limit| start.elapsed() > limit) {
            progress.interrupt.store(true, Ordering::Relaxed);
            interrupted.get_or_insert_with(Instant::now);
        } else if let Some(line) = &mut line {
            line.update(start.elapsed(), &progress);
        }
    }
}

fn run(runnable: &Runnable, settings: &Settings, host: &Host) -> Report {
    let mut report = match &runnable.code {
        Code::Native(image) => curry_native::run(image, runnable.goal, settings, host),
        Code::Graph(program) => curry_graph::run(program, runnable.goal, settings, host),
        Code::Explained(explainer) => explainer.run(runnable.goal, settings, host),
    };
    // Output that could not be written must not pass for a success.
    if let (Err(Stop::Raise(error)), Outcome::Succeeded | Outcome::Exited(0)) = (host.finish(), &report.outcome) {
        report.outcome = Outcome::Uncaught(error);
    }
    report
}

/// The engine may hold the output's lock for ever.
fn flush_briefly(host: &Arc<Host>) -> Ending {
    let (sender, receiver) = mpsc::sync_channel(1);
    let host = host.clone();
    on_large_stack(move || sender.send(host.flush()).is_ok())?;
    let _ = receiver.recv_timeout(PATIENCE);
    Ok(())
}

/// What there is to say about the end of a run, and the status for it.
pub struct Verdict<'a> {
    /// For the place of an error.
    pub files: &'a dyn Files,
    /// How to ask why there is no value, if there is a way.
    pub explain: Option<&'a str>,
    pub stats: bool,
}

impl Verdict<'_> {
    pub fn on(&self, report: &Report) -> Ending {
        let ending = match &report.outcome {
            Outcome::Succeeded | Outcome::Exited(0) => Ok(()),
            Outcome::Exited(status) => Err(Failure(*status)),
            Outcome::Interrupted => Err(Failure::INTERRUPTED),
            Outcome::Uncaught(error) => Err(fail(uncaught(error, self.files))),
            Outcome::OutOfMemory(limit) => Err(fail(out_of_memory(*limit))),
            Outcome::NoValue { suspended } => {
                let advice = self.explain.map_or(String::new(), |how| format!(" {how} says why."));
                tell(format!("{}.{advice}", no_value(suspended.as_deref())));
                Err(Failure::NO_VALUE)
            }
        };
        if ending.is_ok() && !report.suspensions.counts.is_empty() {
            tell(left_waiting(&report.suspensions));
        }
        if self.stats {
            report.counters.iter().for_each(|(name, figure)| tell(format!("{name}: {figure}")));
        }
        ending
    }
}

pub fn no_value(suspended: Option<&str>) -> String {
    match suspended {
        Some(operation) => format!("There is no value: it is suspended{}", cause_of_waiting(operation)),
        None => "There is no value".to_owned(),
    }
}

/// For a run that has values all the same.
fn left_waiting(suspensions: &Suspensions) -> String {
    let mut causes: Vec<(String, u64)> = vec![];
    for (operation, count) in &suspensions.counts {
        let cause = cause_of_waiting(operation);
        match causes.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, sum)) => *sum += count,
            None => causes.push((cause, *count)),
        }
    }
    let line = |(cause, count): &(String, u64)| match count {
        1 => format!("Note: 1 other alternative is suspended{cause}."),
        _ => format!("Note: {count} other alternatives are suspended{cause}."),
    };
    causes.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// It goes on from the word "suspended".
fn cause_of_waiting(operation: &str) -> String {
    // The optimiser may have moved the operation into a function that the compiler has made up.
    match operation.split_once('#').map_or(operation, |(origin, _)| origin) {
        "" => ", waiting for a free variable".to_owned(),
        "goal" => " in the goal, waiting for a free variable".to_owned(),
        curry_host::NEEDS_ITSELF => " on a definition that needs itself".to_owned(),
        operation => format!(" in `{operation}`, waiting for a free variable"),
    }
}

pub fn uncaught(error: &RunError, files: &dyn Files) -> String {
    match error.place.and_then(|(file, offset)| messages::place(files, FileId(file), offset)) {
        Some(place) => format!("{}\n  raised at {place}", error.message),
        None => error.message.clone(),
    }
}

pub fn out_of_memory(limit: u64) -> String {
    format!(
        "out of memory: the program needs more than {}\n  Look for a recursion or a search without end, or allow more \
         with --max-memory.",
        show_size(limit)
    )
}
