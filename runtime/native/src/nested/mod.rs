//! The searches of one worker, nested in each other.
//!
//! An *encapsulated* search has a scope of its own on the trail, so all that depends on its choices is a clone or a new node.
//! It hands out its values in batches that grow with the work it has done. After a batch it is [paused](pausing), as the
//! suspended tail of the list. What it needs from outside is evaluated there, while it is [lent](lending).
//!
//! ```text
//!   enclosing[0]  the outermost search           its running alternative is the consumer of the next
//!   enclosing[1]    a set function
//!   innermost         allValues                  this one runs
//!   lent                a set function           it waits for its argument, which the innermost is evaluating
//! ```
//!
//! # Guarantees
//!
//! - The searches that enclose each other are those of the trail's scopes, in the same order.
//! - A search is lent only while nobody else has the frames that lead back into it. So whoever shares or drops frames calls
//!   [`Searches::pause_lent`] first.
//!
//! [`Searches::check`] tests the first under stress.

#![forbid(unsafe_code)]

mod export;
mod lending;
mod outermost;
mod pausing;
mod turns;
mod values;

pub use pausing::Paused;

use crate::evaluator::{Evaluator, Step};
use crate::heap::{ListBuilder, Roots, Storable, Value, Visitor};
use crate::scheduler::{Policy, Probe, Scheduler};
use crate::stack::{Cause, RuntimeFrame};
use crate::trail::{Alternative, Isolation, LevelRange, Parked, Trail};
use lending::Lent;

/// What a nested search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encapsulation {
    AllValues,
    /// As `AllValues`, without binding a variable from outside.
    RewriteValues,
    SearchTree,
    SetFunction,
}

impl Encapsulation {
    const ALL: [Encapsulation; 4] = [Self::AllValues, Self::RewriteValues, Self::SearchTree, Self::SetFunction];

    fn isolation(self) -> Isolation {
        match self {
            Self::AllValues | Self::SearchTree => Isolation::None,
            Self::RewriteValues => Isolation::Variables,
            Self::SetFunction => Isolation::Complete,
        }
    }
}

impl Storable for Encapsulation {
    fn to_value(self) -> Value {
        (self as usize).to_value()
    }

    fn from_value(value: Value) -> Encapsulation {
        Encapsulation::ALL[usize::from_value(value)]
    }
}

struct Search {
    scheduler: Scheduler,
    /// None for the outermost search. The other fields are for nested ones.
    encapsulation: Option<Encapsulation>,
    /// The alternative outside that gets its values.
    consumer: Alternative,
    /// The values that are not yet handed out.
    found: ListBuilder,
    /// Whether no value after the first is needed, so that it need not be paused.
    wants_one: bool,
    /// The machine's work that it would have started at without interruptions, and when to hand out what is found.
    start: u64,
    batch_end: u64,
    /// What the first of its alternatives to be left suspended waits in, if one was.
    suspended: Option<Cause>,
}

impl Search {
    #[cold]
    fn new(policy: &Policy, is_outermost: bool) -> Box<Search> {
        Box::new(Search {
            scheduler: Scheduler::new(policy, is_outermost),
            encapsulation: None,
            consumer: Alternative::NONE,
            found: ListBuilder::EMPTY,
            wants_one: false,
            start: 0,
            batch_end: 0,
            suspended: None,
        })
    }

    fn visit(&mut self, visitor: &mut impl Visitor) {
        self.scheduler.visit(visitor);
        self.consumer.visit(visitor);
        self.found.visit(visitor);
    }
}

#[allow(clippy::vec_box, reason = "searches move between these often, and are large")]
pub struct Searches {
    policy: Policy,
    innermost: Box<Search>,
    /// From the outermost on.
    enclosing: Vec<Box<Search>>,
    /// Those that wait for an evaluation outside, the innermost first.
    lent: Vec<Lent>,
    /// Kept for their memory.
    spare: Vec<Box<Search>>,
    /// With the number of searches around the one that probes.
    probe: Option<(usize, Probe)>,
    probes: u64,
    /// The most work that it has taken to end a breadth-first turn, or to retreat into a search that has lost its patience.
    dearest_parking: u64,
    /// Of the outermost search: the alternative that waits at an effect, and whether one was suspended since the last effect.
    waiter: Option<Parked>,
    has_suspended: bool,
}

impl Searches {
    pub fn new(policy: Policy) -> Searches {
        Searches {
            innermost: Search::new(&policy, true),
            policy,
            enclosing: vec![],
            lent: vec![],
            spare: vec![],
            probe: None,
            probes: 0,
            dearest_parking: 0,
            waiter: None,
            has_suspended: false,
        }
    }

    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// How many searches enclose the innermost.
    #[inline(always)]
    pub fn nesting(&self) -> usize {
        self.enclosing.len()
    }

    /// Of the innermost search; none if that is the outermost.
    #[inline(always)]
    pub fn encapsulation(&self) -> Option<Encapsulation> {
        self.innermost.encapsulation
    }

    #[inline(always)]
    pub fn is_nested(&self) -> bool {
        self.encapsulation().is_some()
    }

    /// The innermost search's.
    #[inline(always)]
    pub fn scheduler(&self) -> &Scheduler {
        &self.innermost.scheduler
    }

    #[inline(always)]
    pub fn scheduler_mut(&mut self) -> &mut Scheduler {
        &mut self.innermost.scheduler
    }

    /// From the outermost to the innermost, as the trail has their scopes.
    pub fn schedulers(&self) -> impl Iterator<Item = &Scheduler> {
        self.enclosing.iter().chain([&self.innermost]).map(|search| &search.scheduler)
    }

    /// In the innermost search, besides the running alternative and those that are blocked.
    #[inline(always)]
    pub fn has_alternatives(&self, trail: &Trail) -> bool {
        self.scheduler().has_alternatives(trail.scope())
    }

    /// The machine's work at which the innermost search began, but for its interruptions.
    pub fn start(&self) -> u64 {
        self.innermost.start
    }

    pub fn probes(&self) -> u64 {
        self.probes
    }

    /// Panics if a guarantee is broken. An alternative must be running.
    pub fn check(&self, trail: &Trail) {
        assert_eq!(self.schedulers().count(), trail.scopes().count(), "a search has lost its scope");
        assert_eq!(self.is_nested(), self.nesting() > 0);
        assert!(self.probe.as_ref().is_none_or(|&(nesting, _)| nesting <= self.nesting()), "a probe has been left");
        self.schedulers().zip(trail.scopes()).for_each(|(scheduler, scope)| scheduler.check(scope));
        self.lent.iter().for_each(Lent::check);
    }
}

impl Roots for Searches {
    fn visit(&mut self, visitor: &mut impl Visitor) {
        visitor.root(&mut self.waiter);
        self.lent.iter_mut().for_each(|lent| lent.visit(visitor));
        self.enclosing.iter_mut().chain([&mut self.innermost]).for_each(|search| search.visit(visitor));
    }
}

/// Beginning and ending.
impl Searches {
    /// Returns the list of the values of an expression, or its search tree. A set function's is a function of `()`.
    pub fn encapsulate(
        &mut self,
        evaluator: &mut Evaluator,
        purpose: Encapsulation,
        expression: Value,
        wants_one: bool,
    ) -> Step {
        if evaluator.is_stack_too_deep_to_save() {
            return Step::OutOfMemory;
        }
        self.nest(evaluator, purpose, None);
        self.innermost.wants_one = wants_one;
        evaluator.trail.open_base();
        evaluator.trail.depend_on_all();
        evaluator.stack.push(RuntimeFrame::Complete);
        match purpose {
            Encapsulation::SetFunction => evaluator.apply_lazy(expression, &[Value::UNIT]),
            _ => Step::Evaluate(expression),
        }
    }

    /// Makes a search without alternatives and without levels the innermost.
    #[inline(always)]
    fn nest(&mut self, evaluator: &mut Evaluator, purpose: Encapsulation, earlier: Option<LevelRange>) {
        let mut search = self.spare.pop().unwrap_or_else(|| Search::new(&self.policy, false));
        let now = evaluator.heap.work();
        search.encapsulation = Some(purpose);
        (search.start, search.batch_end) = (now, now);
        (search.found, search.wants_one, search.suspended) = (ListBuilder::EMPTY, false, None);
        search.scheduler.start(now, self.policy.first_turn());
        search.scheduler.stow_beyond(self.policy.many_choices());
        self.enter(evaluator, search);
        evaluator.trail.nest(purpose.isolation(), earlier);
        self.restrict_choices(&mut evaluator.trail);
    }

    /// The running alternative becomes the search's consumer. The caller sees to the scope.
    #[inline(always)]
    fn enter(&mut self, evaluator: &mut Evaluator, mut search: Box<Search>) {
        search.consumer = evaluator.returning(Value::NONE);
        evaluator.continue_in(&Alternative::NONE);
        self.enclosing.push(std::mem::replace(&mut self.innermost, search));
    }

    /// Goes back to the consumer. The caller sees to the scope.
    #[inline(always)]
    fn leave(&mut self, evaluator: &mut Evaluator) -> Box<Search> {
        let search = std::mem::replace(&mut self.innermost, self.enclosing.pop().expect("the search is nested"));
        evaluator.continue_in(&search.consumer);
        search
    }

    /// Ends the innermost search. What it has found is followed by `tail`, which is made outside.
    fn close(&mut self, evaluator: &mut Evaluator, tail: impl FnOnce(&mut Evaluator) -> Value) -> Step {
        evaluator.trail.unwind_to(&mut evaluator.heap, 0);
        self.innermost.scheduler.clear(evaluator.trail.scope_mut());
        let (search, scope) = (self.leave(evaluator), evaluator.trail.leave());
        let found = search.found;
        self.spare.push(search);
        evaluator.trail.recycle(scope);
        self.restrict_choices(&mut evaluator.trail);
        let tail = tail(evaluator);
        if found.is_empty() { Step::Evaluate(tail) } else { Step::Return(found.followed_by(&mut evaluator.heap, tail)) }
    }

    /// Tells the trail what follows from the searches, after they have changed.
    #[inline(always)]
    fn restrict_choices(&self, trail: &mut Trail) {
        let horizon = self.probe_here().map_or(u64::MAX, Probe::horizon);
        let is_tree = self.encapsulation() == Some(Encapsulation::SearchTree);
        trail.restrict_choices(horizon, is_tree || !self.lent.is_empty() || self.scheduler().stops_at_every_choice());
    }
}
