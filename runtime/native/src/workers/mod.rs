//! A worker's dealings with the others. The heaps share nothing: whatever goes to another worker is copied, with all that it
//! reaches.
//!
//! - An idle worker [steals](stealing) the oldest alternatives of a busy one's outermost search. They are then its own.
//! - It may also get a [subtask](subtasks): a part of a nested search, whose values it sends back.
//! - The [team] keeps the values, errors and effects of all in the order of the tree, and knows when the run is over.
//!
//! A worker copies only after it has worked for a multiple of what the copy may cost.
//!
//! # Guarantees
//!
//! A worker has a segment of the tree, or a subtask, or waits for work. On a subtask it does nothing that could be seen from
//! outside. [`Worker::check`] tests under stress that the two are not mixed.

#![forbid(unsafe_code)]

mod meeting;
mod pace;
mod stealing;
mod subtasks;
mod team;

pub use meeting::{Meeting, Retirement};
pub use team::Team;

use crate::evaluator::{Evaluator, Step};
use crate::heap::{Roots, Value, Visitor};
use crate::nested::Searches;
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;
use curry_host::{Host, Outcome, Settings, Stop};
use pace::Pace;
use std::sync::atomic::Ordering;
use subtasks::Subtasks;
use team::{Print, Segment, Work};

pub struct Worker<'a> {
    team: &'a Team,
    host: &'a Host,
    settings: &'a Settings,
    max_memory: u64,
    segment: Segment,
    /// Whether another worker may have an alternative of the search in hand, and whether one has had any.
    is_shared: bool,
    was_shared: bool,
    /// Whether the other workers have been started.
    has_called: bool,
    pace: Pace,
    subtasks: Subtasks,
    /// The reference that holds the program's global variables. Stolen work takes a copy along.
    globals: Value,
    /// How often it got work from another.
    steals: u64,
}

impl<'a> Worker<'a> {
    /// The first worker starts the others when it has work for them.
    pub fn new(team: &'a Team, host: &'a Host, settings: &'a Settings, max_memory: u64, is_first: bool) -> Worker<'a> {
        Worker {
            team,
            host,
            settings,
            max_memory,
            segment: 0,
            is_shared: false,
            was_shared: false,
            has_called: !is_first,
            pace: Pace::default(),
            subtasks: Subtasks::default(),
            globals: Value::NONE,
            steals: 0,
        }
    }

    pub fn team(&self) -> &'a Team {
        self.team
    }

    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.is_shared
    }

    pub fn has_company(&self) -> bool {
        self.has_called
    }

    pub fn steals(&self) -> u64 {
        self.steals
    }

    pub fn globals(&self) -> Value {
        self.globals
    }

    pub fn make_globals(&mut self, evaluator: &mut Evaluator) {
        self.globals = evaluator.heap.reference(Value::NIL, None);
    }

    fn printer(&self) -> impl Print + use<'a> {
        let (host, settings) = (self.host, self.settings);
        move |text: &[u32], before: u64| {
            settings.progress.values.store(before + 1, Ordering::Relaxed);
            match host.value(text) {
                Ok(()) => settings.limit.is_some_and(|limit| before + 1 >= limit).then_some(Outcome::Succeeded),
                Err(Stop::End(outcome)) => Some(outcome),
                Err(Stop::Raise(error)) => Some(Outcome::Uncaught(error)),
            }
        }
    }

    /// Prints a value of the outermost search in its turn, and ends the alternative.
    pub fn deliver(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, text: &[u32]) -> Step {
        if self.team.deliver(self.segment, text, self.printer()) {
            Step::Fail
        } else {
            self.abandon(evaluator, searches)
        }
    }

    /// This worker has left the order of the tree.
    pub fn end_order(&self) {
        self.team.end_order(self.printer());
    }

    /// Waits until no segment comes before its own, if their order counts.
    pub fn await_turn(&self) {
        self.team.await_turn(self.segment);
    }

    /// Panics if the guarantee is broken.
    pub fn check(&self, searches: &Searches) {
        assert!(!self.is_on_subtask() || searches.waiter().is_none() && !self.is_shared, "a subtask has a segment");
    }
}

impl Roots for Worker<'_> {
    fn visit(&mut self, visitor: &mut impl Visitor) {
        visitor.value(&mut self.globals);
    }
}

/// Ending.
impl Worker<'_> {
    /// Ends the run at once.
    pub fn end(&self, outcome: Outcome) -> Step {
        self.team.end(outcome);
        Step::Leave
    }

    /// Ends the run once all alternatives to the left are over. The owner of a subtask may not need its answer, and can do
    /// without it.
    pub fn end_in_turn(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, outcome: Outcome) -> Step {
        if !self.is_on_subtask() {
            self.team.end_in_turn(self.segment, outcome);
        }
        self.abandon(evaluator, searches)
    }

    pub fn out_of_memory(&self) -> Outcome {
        Outcome::OutOfMemory(self.max_memory)
    }

    /// For where no step can be taken. The next safepoint or effect sees that the run has ended.
    pub fn end_for_memory(&mut self) {
        self.team.end(self.out_of_memory());
        self.is_shared = true;
    }

    /// Drops the work in hand, because the run has ended or another worker's alternative prevails.
    pub fn abandon(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) -> Step {
        if self.team.outcome().is_some() {
            return Step::Leave;
        }
        if !self.is_on_subtask() {
            self.team.retire(self.segment, self.printer());
        }
        self.idle(evaluator, searches)
    }

    /// Drops the work in hand, wherever it has got to, and waits for more.
    pub fn idle(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) -> Step {
        self.drop_unfinished(evaluator, searches);
        Step::AwaitWork
    }

    /// The evaluation of a shared constant may be cut short, so they all lose their values.
    fn drop_unfinished(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) {
        self.drop_work(evaluator, searches);
        evaluator.heap.reset_constants();
    }

    /// When all alternatives are over or parked. A node that the last one was evaluating has failed.
    fn drop_finished(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) {
        let failure = evaluator.suspension(Suspension::Fail, &[]);
        let updates = evaluator.capture().frames().filter_map(|frame| frame.as_update()?.node.as_lazy());
        updates.filter(|node| node.kind() == kind::BLACKHOLE).for_each(|node| evaluator.heap.update(node, failure));
        self.drop_work(evaluator, searches);
    }

    fn drop_work(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) {
        searches.drop_all(evaluator, self.team.is_ordered());
        (self.globals, self.is_shared) = (Value::NONE, false);
        self.give_up_subtask();
    }

    /// Takes a [`Step::AwaitWork`].
    pub fn await_work(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) -> Step {
        match self.team.take() {
            Work::End => Step::Leave,
            Work::Subtask(subgraph, reply) => self.run_subtask(evaluator, searches, subgraph, reply),
            Work::Segment(subgraph, segment) => self.run_stolen(evaluator, searches, subgraph, segment),
        }
    }
}
