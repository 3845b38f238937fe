//! What the workers of a run share: the hand-over of work, the order of results, and the end of the run.
//!
//! A worker is *busy* from when work is promised to it until it retires. The search is over when the last busy worker has
//! nothing left. Each piece of work is a *segment* of the search tree; what a worker gives away lies right after what
//! it keeps, so the list of segments is in the order of the tree. Results are released in that order until the first
//! segments have done so much work in all that one worker would have ended its first turn.

#[cfg(test)]
mod model;

use crate::heap::Subgraph;
use crossbeam::channel::Sender;
use curry_host::{Outcome, Suspensions};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError};
use std::time::{Duration, Instant};
use sync::atomic::{AtomicBool, AtomicUsize};
use sync::{Condvar, Mutex, MutexGuard};

// The tests run this very code on primitives whose schedule they choose.
#[cfg(not(test))]
use {crossbeam::channel, std::sync};
#[cfg(test)]
use {model::channel, shuttle::sync};

pub type Segment = u64;

pub struct Team {
    workers: usize,
    /// In words of work: how long a search keeps the order of the tree, and how much of that has passed.
    ordered_work: u64,
    spent: AtomicU64,
    /// Set while the busy workers must drop their work.
    recalled: AtomicBool,
    idle: AtomicUsize,
    /// What all workers hold.
    bytes: AtomicU64,
    /// Whether an exception may have left threads behind that still wait.
    has_orphans: std::sync::atomic::AtomicBool,
    /// Whether a subtask may have a copy of lazy input that is still to be read.
    has_copied_input: std::sync::atomic::AtomicBool,
    state: Mutex<State>,
    changed: Condvar,
    sender: channel::Sender<Work>,
    receiver: channel::Receiver<Work>,
}

pub enum Work {
    Segment(Subgraph, Segment),
    /// Part of a nested search. It makes no worker busy.
    Subtask(Subgraph, Reply),
    End,
}

/// The way back to the owner of a subtask.
pub struct Reply {
    pub answer: Sender<Subgraph>,
    /// Set once the owner has nothing else to do.
    pub is_awaited: Arc<std::sync::atomic::AtomicBool>,
}

#[derive(Default)]
struct State {
    outcome: Option<Outcome>,
    busy: usize,
    segments: VecDeque<Held>,
    last_segment: Segment,
    subtasks: i64,
    /// The alternative that waits at an effect.
    waiter: Option<Subgraph>,
    values: u64,
    suspensions: Suspensions,
}

/// A segment, with the values that it found before its turn.
#[derive(Default)]
struct Held {
    segment: Segment,
    values: Vec<Vec<u32>>,
    characters: usize,
    is_finished: bool,
}

/// A worker waits for its turn once it holds back this many characters.
const HELD_BACK: usize = 1 << 20;

/// Prints a value, given how many came before it; an outcome ends the run.
pub trait Print: Fn(&[u32], u64) -> Option<Outcome> {}
impl<F: Fn(&[u32], u64) -> Option<Outcome>> Print for F {}

/// What a worker that has nothing left is to do.
pub enum Retirement {
    /// Others are still busy, or the run has ended.
    Idle,
    /// It was the last, and is still busy. With the alternative that waits at an effect.
    Last(Option<Subgraph>),
}

/// What an alternative that has reached an effect is to do.
pub enum Arrival {
    /// No other worker has anything.
    Alone,
    /// Another alternative was there first.
    Second,
    /// Leave itself with [`Team::wait_at_effect`].
    First,
    Recalled,
}

impl Team {
    pub fn new(workers: usize, ordered_work: u64) -> Team {
        let (sender, receiver) = channel::unbounded();
        let state = Mutex::new(State { busy: 1, segments: [Held::default()].into(), ..State::default() });
        let (spent, recalled, idle, bytes, has_orphans, has_copied_input, changed) = <_>::default();
        Team {
            workers,
            ordered_work,
            spent,
            recalled,
            idle,
            bytes,
            has_orphans,
            has_copied_input,
            state,
            changed,
            sender,
            receiver,
        }
    }

    pub fn workers(&self) -> usize {
        self.workers
    }

    pub fn bytes(&self) -> u64 {
        self.bytes.load(Ordering::Relaxed)
    }

    /// A worker holds so many bytes now, and held so many before. Gives what all hold.
    pub fn report_bytes(&self, now: u64, before: u64) -> u64 {
        let change = now.wrapping_sub(before);
        self.bytes.fetch_add(change, Ordering::Relaxed).wrapping_add(change)
    }

    pub fn has_orphans(&self) -> &std::sync::atomic::AtomicBool {
        &self.has_orphans
    }

    pub fn has_copied_input(&self) -> bool {
        self.has_copied_input.load(Ordering::Relaxed)
    }

    pub fn note_copied_input(&self) {
        self.has_copied_input.store(true, Ordering::Relaxed);
    }

    pub fn is_ordered(&self) -> bool {
        self.spent.load(Ordering::Relaxed) < self.ordered_work
    }

    /// By the only worker that is busy.
    pub fn begin_search(&self) {
        self.spent.store(0, Ordering::Relaxed);
    }

    /// Counts the work of a segment if it is the first.
    pub fn spend(&self, segment: Segment, work: u64, print: impl Print) {
        if self.is_ordered() {
            let mut state = self.state();
            let work = if state.segments[0].segment == segment { work } else { 0 };
            self.spend_in(&mut state, work, &print);
        }
    }

    /// A worker has left the order of the tree.
    pub fn end_order(&self, print: impl Print) {
        if self.is_ordered() {
            self.spend_in(&mut self.state(), self.ordered_work, &print);
        }
    }

    /// Releases all that is held back if the order ends with this work.
    fn spend_in(&self, state: &mut State, work: u64, print: &impl Print) {
        if self.is_recalled() {
            return;
        }
        self.spent.fetch_add(work, Ordering::Relaxed);
        if !self.is_ordered() {
            // The oldest alternatives first, as after a turn.
            let held: Vec<_> =
                state.segments.iter_mut().rev().flat_map(|held| std::mem::take(&mut held.values)).collect();
            held.iter().for_each(|value| self.print(state, value, print));
            state.segments.retain(|held| !held.is_finished);
            self.changed.notify_all();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until the condition holds, or the worker is recalled.
    fn wait_until(&self, holds: impl Fn(&State) -> bool) -> Option<MutexGuard<'_, State>> {
        let waits = |state: &mut State| !self.is_recalled() && !holds(state);
        let state = self.changed.wait_while(self.state(), waits).unwrap_or_else(PoisonError::into_inner);
        (!self.is_recalled()).then_some(state)
    }

    fn wait_for_turn(&self, segment: Segment) -> Option<MutexGuard<'_, State>> {
        self.wait_until(|state| !self.is_ordered() || state.segments[0].segment == segment)
    }

    /// Waits until no segment comes before this one, if their order counts, or until the worker is recalled.
    pub fn await_turn(&self, segment: Segment) {
        drop(self.wait_for_turn(segment));
    }

    pub fn outcome(&self) -> Option<Outcome> {
        self.state().outcome.clone()
    }

    pub fn is_recalled(&self) -> bool {
        self.recalled.load(Ordering::Relaxed)
    }

    pub fn has_idle_worker(&self) -> bool {
        self.idle.load(Ordering::Relaxed) > 0
    }

    /// The first outcome stands.
    pub fn end(&self, outcome: Outcome) {
        self.end_in(&mut self.state(), outcome);
    }

    fn end_in(&self, state: &mut State, outcome: Outcome) {
        if state.outcome.is_none() {
            state.outcome = Some(outcome);
            self.recalled.store(true, Ordering::Relaxed);
            self.changed.notify_all();
            (0..self.workers).for_each(|_| _ = self.sender.send(Work::End));
        }
    }

    /// How the run ends if no alternative is left.
    pub fn exhausted(&self) -> Outcome {
        let state = self.state();
        if state.values > 0 { Outcome::Succeeded } else { Outcome::NoValue { suspended: state.suspensions.first() } }
    }

    pub fn note_suspension(&self, operation: &str) {
        self.state().suspensions.note(operation);
    }

    pub fn outlive_suspensions(&self) {
        self.state().suspensions.outlive();
    }

    pub fn suspensions(&self) -> Suspensions {
        self.state().suspensions.clone()
    }

    /// Does nothing for so long, or until no other worker is busy.
    pub fn rest_while_others_work(&self, duration: Duration) {
        let start = Instant::now();
        while start.elapsed() < duration && !self.is_recalled() && self.state().busy > 1 {
            std::thread::sleep(duration.min(Duration::from_millis(5)));
        }
    }

    /// Hands work to an idle worker, unless another was quicker.
    pub fn give(&self, donor: Segment, subgraph: Subgraph) -> bool {
        let mut state = self.state();
        if self.is_recalled() || !self.has_idle_worker() {
            return false;
        }
        self.idle.fetch_sub(1, Ordering::Relaxed);
        state.busy += 1;
        state.last_segment += 1;
        let (position, segment) = (state.position(donor) + 1, state.last_segment);
        state.segments.insert(position, Held { segment, ..Held::default() });
        self.sender.send(Work::Segment(subgraph, segment)).is_ok()
    }

    /// As [`Self::give`]. Gives a number that no other subtask has.
    pub fn send_subtask(&self, subgraph: Subgraph, reply: Reply) -> Option<i64> {
        let mut state = self.state();
        if self.is_recalled() || !self.has_idle_worker() {
            return None;
        }
        self.idle.fetch_sub(1, Ordering::Relaxed);
        state.subtasks += 1;
        self.sender.send(Work::Subtask(subgraph, reply)).ok().map(|()| state.subtasks)
    }

    /// Waits for work.
    pub fn take(&self) -> Work {
        self.idle.fetch_add(1, Ordering::Relaxed);
        self.receiver.recv().unwrap_or(Work::End)
    }

    /// Prints a value, or holds it back until its turn. False if the worker is recalled.
    pub fn deliver(&self, segment: Segment, value: &[u32], print: impl Print) -> bool {
        let mut state = self.state();
        if self.is_recalled() {
            return false;
        }
        let position = if self.is_ordered() { state.position(segment) } else { 0 };
        if position == 0 {
            self.print(&mut state, value, &print);
            return state.outcome.is_none();
        }
        let held = &mut state.segments[position];
        held.values.push(value.to_vec());
        held.characters += value.len() + 8;
        let is_full = held.characters > HELD_BACK;
        drop(state);
        !is_full || self.wait_for_turn(segment).is_some()
    }

    fn print(&self, state: &mut State, value: &[u32], print: &impl Print) {
        if state.outcome.is_none() {
            state.values += 1;
            print(value, state.values - 1).into_iter().for_each(|outcome| self.end_in(state, outcome));
        }
    }

    pub fn retire(&self, segment: Segment, print: impl Print) -> Retirement {
        let mut state = self.state();
        let position = state.position(segment);
        state.segments[position].is_finished = true;
        if state.segments[position].values.is_empty() {
            state.segments.remove(position);
        }
        while let Some(first) = state.segments.front_mut() {
            let (values, is_finished) = (std::mem::take(&mut first.values), first.is_finished);
            values.iter().for_each(|value| self.print(&mut state, value, &print));
            if !is_finished {
                break;
            }
            state.segments.pop_front();
        }
        self.changed.notify_all();
        if state.busy > 1 || self.is_recalled() {
            state.busy -= 1;
            return Retirement::Idle;
        }
        state.segments.push_back(Held { segment, ..Held::default() });
        Retirement::Last(state.waiter.take())
    }

    pub fn arrive(&self, segment: Segment) -> Arrival {
        match self.wait_for_turn(segment) {
            None => Arrival::Recalled,
            Some(state) if state.waiter.is_some() => Arrival::Second,
            Some(state) if state.busy == 1 => Arrival::Alone,
            Some(_) => Arrival::First,
        }
    }

    /// False if another alternative has come to wait meanwhile.
    pub fn wait_at_effect(&self, subgraph: Subgraph) -> bool {
        let mut state = self.state();
        let is_first = state.waiter.is_none();
        state.waiter.get_or_insert(subgraph);
        is_first
    }

    /// Makes all others drop their work, in the worker's turn, and takes the waiting alternative. None if the worker is
    /// recalled itself.
    pub fn prevail(&self, segment: Segment) -> Option<Option<Subgraph>> {
        let state = self.wait_for_turn(segment)?;
        self.recalled.store(true, Ordering::Relaxed);
        self.changed.notify_all();
        let waits = |state: &mut State| state.busy > 1 && state.outcome.is_none();
        let mut state = self.changed.wait_while(state, waits).unwrap_or_else(PoisonError::into_inner);
        if state.outcome.is_some() {
            return None;
        }
        self.recalled.store(false, Ordering::Relaxed);
        Some(state.waiter.take())
    }

    /// Ends the run in the worker's turn, unless it is recalled.
    pub fn end_in_turn(&self, segment: Segment, outcome: Outcome) {
        if let Some(mut state) = self.wait_for_turn(segment) {
            self.end_in(&mut state, outcome);
        }
    }
}

impl State {
    fn position(&self, segment: Segment) -> usize {
        self.segments.iter().position(|held| held.segment == segment).expect("a busy worker has a segment")
    }
}
