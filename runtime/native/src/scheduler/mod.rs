//! The scheduler of one search: its alternatives that are not running, and whose turn it is.
//!
//! | strategy | what it does |
//! | --- | --- |
//! | depth first | backtracks, and has no turns |
//! | breadth first | parks both sides of each choice at the end of a queue, and so does a turn that is over |
//! | fair | lets `curry_search` divide the time between a deep lane and a wide one |
//!
//! All that depends on the strategy is in [`turns`], and the order of the parked alternatives is their frontier's. Time is counted in words of work, so that one worker does the same on
//! every run. A scheduler acts on the trail's innermost scope, which must be its search's.
//!
//! # Guarantees
//!
//! Each alternative of the search is in one place: running, in an open choice point, in the frontier, aside, away or blocked.
//! [`Scheduler::check`] tests what it can of that under stress.

#![forbid(unsafe_code)]

mod giving;
mod probe;
mod saving;
mod turns;

pub use probe::Probe;
pub use saving::Saved;
pub use turns::{Choice, Policy, TurnEnd};

use crate::evaluator::Evaluator;
use crate::heap::Visitor;
use crate::trail::{Alternative, Parked, Scope};
use curry_search::{Frontier, Tuning};
use giving::Away;
use std::collections::VecDeque;

pub struct Scheduler {
    traits: turns::Traits,
    frontier: Frontier<Parked>,
    /// While the wide lane runs: the deep lane's running alternative, whose choice points are aside.
    aside: Option<Alternative>,
    /// The alternatives that other workers are searching, once the first turn is over.
    away: Vec<Away>,
    /// Those that need something from outside which fails or waits. They run when no other is left.
    blocked: VecDeque<Parked>,
    /// The machine's work at which the frontier's clock reads 0.
    clock_start: u64,
    /// The distance of the oldest open choice when it last took stock.
    oldest_seen: Option<u64>,
    /// More open choices than this are stowed when the search is paused.
    many_choices: usize,
}

/// What it holds.
impl Scheduler {
    pub fn new(policy: &Policy, is_outermost: bool) -> Scheduler {
        Scheduler {
            traits: policy.traits(is_outermost),
            frontier: Frontier::new(policy.tuning(is_outermost)),
            aside: None,
            away: vec![],
            blocked: VecDeque::new(),
            clock_start: 0,
            oldest_seen: None,
            many_choices: policy.many_choices(),
        }
    }

    /// Drops all alternatives but the running one, its choices and those that are blocked. A first turn of this length begins.
    #[inline(always)]
    pub fn restart(&mut self, scope: &mut Scope, work: u64, first_turn: u64) {
        self.frontier.restart(first_turn);
        scope.bound_open_choices(None);
        scope.drop_aside();
        self.away.clear();
        (self.aside, self.clock_start) = (None, work);
    }

    /// The same for one that is new or [cleared](Self::clear).
    #[inline(always)]
    pub fn start(&mut self, work: u64, first_turn: u64) {
        self.frontier.set_deadline(first_turn);
        self.clock_start = work;
    }

    /// The search is over.
    #[inline(always)]
    pub fn clear(&mut self, scope: &mut Scope) {
        self.restart(scope, 0, 0);
        self.blocked.clear();
    }

    /// Besides the running one and those that are blocked.
    #[inline(always)]
    pub fn has_alternatives(&self, scope: &Scope) -> bool {
        scope.open_choices() > 0 || !self.frontier.is_empty() || self.aside.is_some() || !self.away.is_empty()
    }

    /// The number of alternatives in the frontier.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.frontier.len()
    }

    /// Whether an alternative that is not running may be under a closed level.
    pub fn has_parked(&self) -> bool {
        !self.frontier.is_empty() || self.frontier.is_in_wide_lane()
    }

    /// Whether the first turn is over, so that the order of the values is no longer fixed.
    #[inline(always)]
    pub fn is_large(&self) -> bool {
        self.frontier.is_large()
    }

    #[inline(always)]
    pub fn is_in_wide_lane(&self) -> bool {
        self.frontier.is_in_wide_lane()
    }

    /// Whether the deep lane goes ever deeper.
    pub fn is_descending(&self) -> bool {
        self.frontier.is_descending()
    }

    pub fn tuning(&self) -> &Tuning {
        self.frontier.tuning()
    }

    pub fn bytes(&self) -> usize {
        self.frontier.bytes()
    }

    /// The time of its frontier, given the machine's work.
    #[inline(always)]
    fn clock(&self, work: u64) -> u64 {
        work.wrapping_sub(self.clock_start)
    }

    pub fn visit<V: Visitor>(&mut self, visitor: &mut V) {
        match V::WANTS_ONLY_YOUNG {
            true => self.frontier.each_recent(|parked| visitor.root(parked)),
            false => self.frontier.each(|parked| visitor.root(parked)),
        }
        if V::COLLECTS {
            self.frontier.age();
        }
        self.aside.iter_mut().for_each(|running| running.visit(visitor));
        self.away.iter_mut().for_each(|away| away.visit(visitor));
        self.blocked.iter_mut().for_each(|parked| visitor.root(parked));
    }

    /// Panics if it does not agree with its scope.
    pub fn check(&self, scope: &Scope) {
        assert_eq!(self.aside.is_some(), scope.all_levels() > scope.levels(), "what is aside has lost its levels");
        assert!(self.aside.is_none() || self.is_in_wide_lane(), "the deep lane is aside, and no other runs");
        assert!(self.away.is_empty() || self.is_large(), "in the first turn, every alternative keeps its place");
    }
}

/// Parking.
impl Scheduler {
    /// Parks the open choices in the frontier, where backtracking would take them.
    #[inline]
    pub fn park_choices(&mut self, evaluator: &mut Evaluator) {
        while evaluator.trail.scope().open_choices() > 0 {
            self.frontier.park(evaluator.trail.park_oldest(&mut evaluator.heap));
        }
    }

    /// Parks the running alternative too, which was stopped between two choices.
    fn park_unfinished(&mut self, evaluator: &mut Evaluator) {
        self.park_choices(evaluator);
        let running = evaluator.park_running();
        self.frontier.park_unfinished(running, self.clock(evaluator.heap.work()));
    }

    /// For an alternative that comes after all others.
    pub fn park_last(&mut self, parked: Parked) {
        self.frontier.park_last(parked);
    }

    /// The running alternative needs something from outside that has failed or waits.
    pub fn block_running(&mut self, evaluator: &mut Evaluator) {
        self.park_choices(evaluator);
        self.blocked.push_back(evaluator.park_running());
        evaluator.trail.scope_mut().count_failure();
    }

    /// What they waited for may have come.
    #[inline(always)]
    pub fn unblock(&mut self) {
        while let Some(parked) = self.blocked.pop_front() {
            self.frontier.park_last(parked);
        }
    }

    /// The deep lane's next parked alternative, or else one that is blocked.
    #[inline(always)]
    pub fn take_next(&mut self) -> Option<Parked> {
        self.frontier.take_first().or_else(|| self.blocked.pop_front())
    }

    fn set_aside(&mut self, evaluator: &mut Evaluator, running: Alternative) {
        evaluator.trail.set_aside(&mut evaluator.heap);
        self.aside = Some(running);
    }

    /// Opens the deep lane's levels again, and gives what it goes on with.
    fn resume_aside(&mut self, evaluator: &mut Evaluator) -> Option<Alternative> {
        self.aside.take().inspect(|_| evaluator.trail.resume_aside(&mut evaluator.heap))
    }
}
