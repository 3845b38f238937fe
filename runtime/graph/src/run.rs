//! The outermost search: hands values to the host, keeps effects to one alternative, and spreads work over rayon.
//!
//! Each worker has a schedule of its own. They run in rounds; between two rounds their findings are dealt with in
//! order, and a worker that has run dry takes half of the alternatives of another. Only a large fair search is parallel.

use crate::alternative::{Alternative, Task};
use crate::code::Code;
use crate::graph::{Graph, Label, Node, NodeId};
use crate::machine::{Counters, Machine, Pause};
use crate::observe::Observer;
use crate::schedule::Schedule;
use curry_host::{Goal, Host, Outcome, Report, RunError, Search, Settings, Stop, Suspensions};
use rayon::prelude::*;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::Ordering;

/// The work of one worker in one round.
const ROUND: u64 = 200_000;

/// Dropping nested searches recurses without a guard, and rayon's own threads have only 2 MB.
const STACK_BYTES: usize = 64 << 20;

struct Worker<'a> {
    machine: Machine<'a>,
    schedule: Schedule,
}

enum Finding {
    /// An alternative has left its schedule.
    Paused(Pause, Box<Alternative>),
    End(Outcome),
}

struct Run<'a> {
    goal: Goal,
    settings: &'a Settings,
    host: &'a Host,
    workers: Vec<Worker<'a>>,
    pool: Option<rayon::ThreadPool>,
    /// The alternative that waits to be the only one.
    at_effect: Option<Alternative>,
    /// The last alternative that failed inside a `catch`.
    failed: Option<Alternative>,
    suspensions: Suspensions,
    values: u64,
    steals: u64,
}

pub fn run<'a>(
    code: &'a Code<'a>,
    goal: Goal,
    settings: &'a Settings,
    host: &'a Host,
    observer: Option<&'a mut dyn Observer>,
) -> Report {
    run_graph(code, Graph::new(vec![Node::leaf(Label::Call(code.entry))]), NodeId(0), goal, settings, host, observer)
}

pub fn run_graph<'a>(
    code: &'a Code<'a>,
    mut graph: Graph,
    root: NodeId,
    goal: Goal,
    settings: &'a Settings,
    host: &'a Host,
    observer: Option<&'a mut dyn Observer>,
) -> Report {
    let nil = graph.add(Node::leaf(Label::constructor(code.known.nil)));
    let globals = graph.add(Node::new(Label::Reference, &[nil]));
    let task = if goal == Goal::Values { Task::Normal(0) } else { Task::Head };
    let mut machine =
        Machine::new(code, host, settings, settings.max_memory.unwrap_or_else(curry_host::default_memory_limit));
    machine.observer = observer;
    let schedule = Schedule::new(settings.search, &machine, Alternative::new(graph, root, task, globals, None));
    let workers = vec![Worker { machine, schedule }];
    let mut run = Run {
        goal,
        settings,
        host,
        workers,
        pool: None,
        at_effect: None,
        failed: None,
        suspensions: Suspensions::default(),
        values: 0,
        steals: 0,
    };
    let outcome = loop {
        if let Break(outcome) = run.round() {
            break outcome;
        }
    };
    Report { outcome, counters: run.counters(), suspensions: run.suspensions }
}

impl Worker<'_> {
    /// Stops at the first alternative that the run has to know of.
    fn work(&mut self, deadline: u64) -> Option<Finding> {
        loop {
            let pause = self.schedule.advance(&mut self.machine, deadline)?;
            if matches!(pause, Pause::OutOfTime) {
                return None;
            }
            if let Pause::End(outcome) = pause {
                return Some(Finding::End(outcome));
            }
            let alternative = self.schedule.take_running();
            if !matches!(pause, Pause::Failed) || !alternative.handlers.is_empty() {
                return Some(Finding::Paused(pause, Box::new(alternative)));
            }
            if self.machine.work >= deadline {
                return None;
            }
        }
    }

    fn work_whole_round(&mut self, length: u64) -> Vec<Finding> {
        let deadline = self.machine.work + length;
        std::iter::from_fn(|| if self.machine.work < deadline { self.work(deadline) } else { None }).take(256).collect()
    }
}

impl Run<'_> {
    fn round(&mut self) -> ControlFlow<Outcome> {
        self.watch()?;
        self.share_work();
        let length = self.settings.stress.map_or(ROUND, |stress| stress.slice.saturating_mul(64));
        let mut busy: Vec<_> = self.workers.iter_mut().filter(|worker| !worker.schedule.is_empty()).collect();
        let findings: Vec<Finding> = match (&mut busy[..], &self.pool) {
            ([], _) => return self.conclude(),
            ([_, _, ..], Some(pool)) => {
                pool.install(|| busy.par_iter_mut().flat_map_iter(|worker| worker.work_whole_round(length)).collect())
            }
            ([worker, ..], _) => worker.work(worker.machine.work + length).into_iter().collect(),
        };
        for finding in findings {
            if self.deal_with(finding)? == Others::Dropped {
                break;
            }
        }
        Continue(())
    }

    fn watch(&mut self) -> ControlFlow<Outcome> {
        let open: u64 = self.workers.iter().map(|worker| worker.schedule.len() as u64).sum();
        self.host.tick();
        self.settings.progress.alternatives.store(open, Ordering::Relaxed);
        let first = &self.workers[0].machine;
        if self.workers.iter().map(|worker| worker.schedule.bytes()).sum::<u64>() > first.memory_limit {
            return Break(Outcome::OutOfMemory(first.memory_limit));
        }
        let is_too_long = first.observer.as_ref().is_some_and(|observer| first.work > observer.most_work());
        if is_too_long || self.settings.progress.interrupt.load(Ordering::Relaxed) {
            Break(Outcome::Interrupted)
        } else {
            Continue(())
        }
    }

    fn share_work(&mut self) {
        let first = &self.workers[0];
        if self.settings.search != Search::Fair || first.machine.observer.is_some() || self.settings.workers == Some(1)
        {
            return;
        }
        let (code, limit) = (first.machine.code, first.machine.memory_limit);
        while let Some(giver) = (0..self.workers.len()).max_by_key(|&place| self.workers[place].schedule.surplus())
            && self.workers[giver].schedule.surplus() > 0
        {
            if self.pool.is_none() {
                self.pool = rayon::ThreadPoolBuilder::new()
                    .stack_size(STACK_BYTES)
                    .num_threads(self.settings.workers.unwrap_or(0))
                    .build()
                    .ok();
            }
            let idle = self.workers.iter().position(|worker| worker.schedule.is_empty());
            if idle.is_none() && self.workers.len() >= self.pool.as_ref().map_or(1, |pool| pool.current_num_threads()) {
                return;
            }
            let Some(schedule) = self.workers[giver].schedule.split() else { return };
            self.steals += 1;
            match idle {
                Some(idle) => self.workers[idle].schedule = schedule,
                None => {
                    self.workers.push(Worker { machine: Machine::new(code, self.host, self.settings, limit), schedule })
                }
            }
        }
    }

    fn deal_with(&mut self, finding: Finding) -> ControlFlow<Outcome, Others> {
        let (pause, mut alternative) = match finding {
            Finding::Paused(pause, alternative) => (pause, *alternative),
            Finding::End(outcome) => return Break(outcome),
        };
        let evaluation = self.workers[0].machine.evaluation(&mut alternative, 0);
        match pause {
            Pause::Value if self.goal == Goal::Values => {
                if evaluation.machine.observer.as_ref().is_none_or(|observer| observer.prints_values()) {
                    match self.host.value(&evaluation.text(evaluation.alternative.root)) {
                        Ok(()) => {}
                        Err(Stop::Raise(error)) => return Break(Outcome::Uncaught(error)),
                        Err(Stop::End(outcome)) => return Break(outcome),
                    }
                }
                self.values += 1;
                self.settings.progress.values.store(self.values, Ordering::Relaxed);
                if self.settings.limit.is_some_and(|limit| self.values >= limit) {
                    return Break(Outcome::Succeeded);
                }
            }
            Pause::Value if evaluation.alternative.alone => return Break(Outcome::Succeeded),
            Pause::Value | Pause::Effect => match self.at_effect.take() {
                Some(first) => return self.raise(first, RunError::nondeterminism()),
                None => self.at_effect = Some(alternative),
            },
            Pause::Failed => self.failed = Some(alternative),
            Pause::Suspended(_, operation) => self.suspensions.note(&evaluation.operation_name(operation)),
            Pause::Raised(error) => return self.raise(alternative, error),
            Pause::End(_) | Pause::Forked(_) | Pause::Branched | Pause::Outside(_) | Pause::OutOfTime => {
                unreachable!("dealt with by the schedule")
            }
        }
        Continue(Others::Kept)
    }

    /// No alternative can run.
    fn conclude(&mut self) -> ControlFlow<Outcome> {
        if let Some(survivor) = self.at_effect.take() {
            self.go_on_with(survivor);
            return Continue(());
        }
        match self.failed.take() {
            Some(failed)
                if self.suspensions.first().is_none() && failed.handlers.iter().any(|handler| handler.real) =>
            {
                self.raise(failed, RunError::action_failed()).map_continue(drop)
            }
            _ if self.values > 0 => Break(Outcome::Succeeded),
            _ => Break(Outcome::NoValue { suspended: self.suspensions.first() }),
        }
    }

    fn raise(&mut self, mut alternative: Alternative, error: RunError) -> ControlFlow<Outcome, Others> {
        if alternative.handlers.is_empty() {
            return Break(Outcome::Uncaught(error));
        }
        // Only an observer can stop this step, and it will stop the next one too.
        self.workers[0].machine.evaluation(&mut alternative, 0).handle(&error).ok();
        self.go_on_with(alternative);
        Continue(Others::Dropped)
    }

    fn go_on_with(&mut self, mut survivor: Alternative) {
        (self.at_effect, self.failed) = (None, None);
        self.suspensions.outlive();
        self.workers.iter_mut().for_each(|worker| worker.schedule.clear());
        survivor.alone = true;
        (survivor.distance, survivor.bounds) = <_>::default();
        self.workers[0].schedule = Schedule::new(self.settings.search, &self.workers[0].machine, survivor);
    }

    fn counters(&self) -> Vec<(&'static str, u64)> {
        let total =
            |count: fn(&Counters) -> u64| self.workers.iter().map(|worker| count(&worker.machine.counters)).sum();
        vec![
            ("steps", total(|it| it.steps)),
            ("shortcuts", 0),
            ("allocations", total(|it| it.allocations)),
            ("matches", total(|it| it.matches)),
            ("choices", total(|it| it.choices)),
            ("failures", total(|it| it.failures)),
            ("clones", total(|it| it.clones)),
            ("steals", self.steals),
            ("collections", total(|it| it.collections)),
            ("bubbles", total(|it| it.bubbles)),
            ("forks", total(|it| it.forks)),
            ("probes", total(|it| it.probes)),
            ("work", self.workers.iter().map(|worker| worker.machine.work).sum()),
        ]
    }
}

/// What became of the other alternatives.
#[derive(PartialEq, Eq)]
enum Others {
    Kept,
    Dropped,
}
