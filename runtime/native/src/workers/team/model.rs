//! Checks [`Team`] under shuttle, which runs its threads in many seeded schedules and reports a deadlock.
//!
//! The workers here call the team as the machine does. Their work is a row of numbered leaves, and they offer the later
//! half of it before each. Shuttle takes every atomic as sequentially consistent; the team changes its flags only under
//! its lock, or uses them as hints.

use super::{Arrival, Print, Reply, Retirement, Segment, Team, Work};
use crate::heap::Subgraph;
use curry_host::Outcome;
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::{Config, Runner, thread};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

/// Shuttle's channel, with a receiver that threads can share, as crossbeam's is.
pub mod channel {
    pub use shuttle::sync::mpsc::Sender;
    use shuttle::sync::{Mutex, mpsc};

    pub struct Receiver<T>(Mutex<mpsc::Receiver<T>>);

    pub fn unbounded<T>() -> (Sender<T>, Receiver<T>) {
        let (sender, receiver) = mpsc::channel();
        (sender, Receiver(Mutex::new(receiver)))
    }

    impl<T> Receiver<T> {
        pub fn recv(&self) -> Result<T, mpsc::RecvError> {
            self.0.lock().unwrap().recv()
        }
    }
}

const WORKERS: usize = 3;

/// A patience without end.
const ORDERED: u64 = u64::MAX;

/// For each of two schedulers.
const SCHEDULES: usize = 400;

#[derive(Clone, Copy)]
enum Leaf {
    Value,
    /// A value so long that its worker must wait for its turn.
    Long,
    Failure,
    /// Fails after sending a subtask, if it can.
    Subtask,
    Effect,
    Uncaught,
    Caught,
    /// Comes to a safepoint and finds the interrupt flag set.
    Interrupt,
}

use Leaf::*;

struct Search {
    team: Team,
    leaves: &'static [Leaf],
    limit: u64,
    /// The leaves that were printed, or whose effect or handler was run.
    seen: Mutex<Vec<u32>>,
    /// The workers that are between two leaves of their own.
    working: AtomicUsize,
    hand_overs: Arc<AtomicUsize>,
}

const NONDETERMINISM: Outcome = Outcome::Exited(-1);

fn subgraph(leaves: Range<u64>) -> Subgraph {
    Subgraph::of_numbers([leaves.start, leaves.end])
}

impl Search {
    fn printer(&self) -> impl Print {
        |text: &[u32], before: u64| {
            self.seen.lock().unwrap().push(text[0]);
            (before + 1 >= self.limit).then_some(Outcome::Succeeded)
        }
    }

    fn help(&self) {
        while self.team.outcome().is_none() {
            match self.team.take() {
                Work::Segment(subgraph, segment) => self.work(segment, subgraph.numbers()[0]..subgraph.numbers()[1]),
                Work::Subtask(..) => {}
                Work::End => return,
            }
        }
    }

    fn work(&self, segment: Segment, mut leaves: Range<u64>) {
        self.working.fetch_add(1, Ordering::Relaxed);
        while let Some(leaf) = leaves.next().filter(|_| !self.team.is_recalled()) {
            let middle = leaves.start.midpoint(leaves.end);
            if !leaves.is_empty() && self.team.give(segment, subgraph(middle..leaves.end)) {
                self.hand_overs.fetch_add(1, Ordering::Relaxed);
                leaves.end = middle;
            }
            if !self.visit(segment, leaf) {
                break;
            }
            self.team.spend(segment, 1, self.printer());
        }
        self.working.fetch_sub(1, Ordering::Relaxed);
        if self.team.outcome().is_none()
            && let Retirement::Last(waiter) = self.team.retire(segment, self.printer())
        {
            assert_eq!(self.working.load(Ordering::Relaxed), 0, "the last worker is not the last");
            match waiter {
                Some(waiter) => self.act(waiter.numbers()[0], Outcome::Succeeded),
                None => self.team.end(self.team.exhausted()),
            }
        }
    }

    /// False if the worker is to drop its other leaves.
    fn visit(&self, segment: Segment, leaf: u64) -> bool {
        match self.leaves[leaf as usize] {
            Value => return self.team.deliver(segment, &[leaf as u32], self.printer()),
            Long => return self.team.deliver(segment, &vec![leaf as u32; super::HELD_BACK], self.printer()),
            Failure => return true,
            Subtask => {
                let reply = Reply { answer: crossbeam::channel::bounded(1).0, is_awaited: Arc::default() };
                self.team.send_subtask(subgraph(0..0), reply);
                return true;
            }
            Uncaught => self.team.end_in_turn(segment, Outcome::Exited(leaf as i32)),
            Interrupt => self.team.end(Outcome::Interrupted),
            Caught if self.team.prevail(segment).is_some() => self.act_alone(leaf, Outcome::Succeeded),
            Caught => {}
            Effect => match self.team.arrive(segment) {
                Arrival::Recalled => {}
                Arrival::Alone | Arrival::First if self.team.wait_at_effect(subgraph(leaf..leaf)) => return true,
                _ => {
                    if let Some(waiter) = self.team.prevail(segment) {
                        self.act_alone(waiter.expect("another came first").numbers()[0], NONDETERMINISM);
                    }
                }
            },
        }
        false
    }

    fn act_alone(&self, leaf: u64, outcome: Outcome) {
        assert_eq!(self.working.load(Ordering::Relaxed), 1, "another worker goes on beside the one that prevails");
        self.act(leaf, outcome);
    }

    fn act(&self, leaf: u64, outcome: Outcome) {
        self.seen.lock().unwrap().push(leaf as u32);
        self.team.end(outcome);
    }
}

/// Gives `judge` what was seen and the outcome, in each schedule.
fn check(leaves: &'static [Leaf], patience: u64, limit: u64, judge: fn(Vec<u32>, Outcome)) {
    let hand_overs = Arc::new(AtomicUsize::new(0));
    let counted = hand_overs.clone();
    let run = move || {
        let (team, hand_overs) = (Team::new(WORKERS, patience), counted.clone());
        let search = Arc::new(Search { team, leaves, limit, seen: <_>::default(), working: 0.into(), hand_overs });
        let helpers: Vec<_> = (1..WORKERS).map(|_| search.clone()).map(|it| thread::spawn(move || it.help())).collect();
        search.work(0, 0..leaves.len() as u64);
        search.help();
        helpers.into_iter().for_each(|helper| helper.join().unwrap());
        judge(search.seen.lock().unwrap().clone(), search.team.outcome().expect("the run has ended"));
    };
    Runner::new(RandomScheduler::new_from_seed(1, SCHEDULES), Config::new()).run(run.clone());
    Runner::new(PctScheduler::new_from_seed(1, 3, SCHEDULES), Config::new()).run(run);
    assert!(hand_overs.load(Ordering::Relaxed) > SCHEDULES / 2, "too little was handed over to show anything");
}

#[test]
fn every_value_is_printed_once() {
    check(&[Value, Subtask, Value, Failure, Value, Subtask, Value, Value], 0, u64::MAX, |mut seen, outcome| {
        seen.sort_unstable();
        assert_eq!((seen, outcome), (vec![0, 2, 4, 6, 7], Outcome::Succeeded));
    });
}

#[test]
fn a_search_without_values_ends() {
    check(&[Failure, Subtask, Failure, Failure, Subtask, Failure], 0, u64::MAX, |seen, outcome| {
        assert_eq!((seen, outcome), (vec![], Outcome::NoValue { suspended: None }));
    });
}

#[test]
fn ordered_values_come_in_the_order_of_the_tree() {
    check(&[Value, Failure, Value, Value, Long, Value, Failure, Value], ORDERED, u64::MAX, |seen, outcome| {
        assert_eq!((seen, outcome), (vec![0, 2, 3, 4, 5, 7], Outcome::Succeeded));
    });
}

#[test]
fn the_order_is_kept_while_the_patience_lasts_and_then_nothing_is_lost() {
    check(&[Value, Value, Value, Long, Value, Long, Value, Value], 2, u64::MAX, |mut seen, outcome| {
        assert_eq!(seen[..2], [0, 1]);
        seen.sort_unstable();
        assert_eq!((seen, outcome), ((0..8).collect(), Outcome::Succeeded));
    });
}

#[test]
fn no_value_is_printed_past_the_limit() {
    check(&[Value; 8], ORDERED, 5, |seen, _| assert_eq!(seen, [0, 1, 2, 3, 4]));
    check(&[Value; 8], 0, 5, |seen, _| assert_eq!(seen.len(), 5));
}

#[test]
fn an_ordered_error_comes_after_just_the_values_before_it() {
    check(&[Value, Value, Failure, Value, Uncaught, Value, Uncaught, Value], ORDERED, u64::MAX, |seen, outcome| {
        assert_eq!((seen, outcome), (vec![0, 1, 3], Outcome::Exited(4)));
    });
}

#[test]
fn a_lone_effect_is_done_once_when_all_else_has_failed() {
    for patience in [0, 2, ORDERED] {
        check(&[Failure, Failure, Failure, Effect, Failure, Failure], patience, u64::MAX, |seen, outcome| {
            assert_eq!((seen, outcome), (vec![3], Outcome::Succeeded));
        });
    }
}

#[test]
fn two_effects_are_an_error_in_one_of_them() {
    const LEAVES: &[Leaf] = &[Failure, Effect, Failure, Effect, Failure, Effect];
    check(LEAVES, ORDERED, u64::MAX, |seen, outcome| assert_eq!((seen, outcome), (vec![1], NONDETERMINISM)));
    check(LEAVES, 0, u64::MAX, |seen, outcome| assert_eq!((seen.len(), outcome), (1, NONDETERMINISM)));
}

#[test]
fn one_caught_exception_prevails() {
    const LEAVES: &[Leaf] = &[Failure, Failure, Caught, Effect, Caught, Caught];
    check(LEAVES, ORDERED, u64::MAX, |seen, _| assert_eq!(seen, [2]));
    check(LEAVES, 0, u64::MAX, |seen, _| assert!(matches!(seen[..], [2 | 4 | 5]), "{seen:?}"));
}

#[test]
fn an_interrupt_ends_the_workers_that_wait_for_their_turn() {
    check(&[Failure, Failure, Interrupt, Uncaught, Effect, Long, Caught], ORDERED, u64::MAX, |seen, outcome| {
        assert_eq!((seen, outcome), (vec![], Outcome::Interrupted));
    });
}
