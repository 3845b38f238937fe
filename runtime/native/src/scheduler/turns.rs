//! The strategies: when the running alternative has to give way, and to which.

use super::{Probe, Scheduler};
use crate::evaluator::Evaluator;
use crate::heap::Heap;
use crate::trail::{Alternative, Scope};
use curry_host::{Search as Strategy, Settings, Stress};
use curry_search::{Next, Sample, Tuning};

/// In words of work: some millions of steps, within which a search keeps the depth-first order.
const FIRST_TURN: u64 = 24 << 20;

/// In words of work: what parking an alternative and coming back to it costs, beyond the words that it takes.
const GRAIN: u64 = 256;

/// In bytes: a parked alternative with its level and its entry in the frontier, a frame and a few nodes.
const ALTERNATIVE_BYTES: u64 = 384;

const MANY_CHOICES: usize = 32;

/// How a strategy differs from the others.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    /// Without turns, a branch to the right may never be reached.
    takes_turns: bool,
    /// Whether `curry_search` divides its time. Only then does its order end with the first turn.
    has_lanes: bool,
    /// Whether all alternatives take their turns in one queue, which leaves none for other workers.
    is_queued: bool,
    /// That of the searches inside it.
    nested: Strategy,
}

impl Traits {
    fn of(strategy: Strategy) -> Traits {
        match strategy {
            Strategy::DepthFirst => Traits { takes_turns: false, has_lanes: false, is_queued: false, nested: strategy },
            Strategy::BreadthFirst => {
                Traits { takes_turns: true, has_lanes: false, is_queued: true, nested: Strategy::Fair }
            }
            Strategy::Fair => Traits { takes_turns: true, has_lanes: true, is_queued: false, nested: strategy },
        }
    }
}

/// What all schedulers of a run go by.
#[derive(Clone, Copy)]
pub struct Policy {
    /// Of the outermost search.
    traits: Traits,
    stress: Option<Stress>,
    /// Whether the user will not wait for all values.
    wants_few: bool,
    workers: u64,
    max_memory: u64,
}

impl Policy {
    pub fn new(settings: &Settings, workers: usize, max_memory: u64) -> Policy {
        let Settings { search: strategy, stress, limit, .. } = *settings;
        Policy { traits: Traits::of(strategy), stress, wants_few: limit.is_some(), workers: workers as u64, max_memory }
    }

    /// The most workers that a strategy can use.
    pub fn most_workers(strategy: Strategy) -> usize {
        if Traits::of(strategy).is_queued { 1 } else { usize::MAX }
    }

    pub fn stress(&self) -> Option<Stress> {
        self.stress
    }

    pub fn takes_turns(&self) -> bool {
        self.traits.takes_turns
    }

    /// Whether parts of a nested search may go to other workers. Without an end of the first turn, the values that wait for
    /// their place would pile up.
    pub fn shares_nested_searches(&self) -> bool {
        self.traits.has_lanes
    }

    #[inline(always)]
    pub fn first_turn(&self) -> u64 {
        self.stress.map_or(FIRST_TURN, |stress| stress.slice)
    }

    /// For so much work the workers keep the values in the order of the tree.
    pub fn ordered_work(&self) -> u64 {
        if self.takes_turns() { self.first_turn() } else { u64::MAX }
    }

    pub(super) fn traits(&self, is_outermost: bool) -> Traits {
        if is_outermost { self.traits } else { Traits::of(self.traits.nested) }
    }

    pub(super) fn tuning(&self, is_outermost: bool) -> Tuning {
        let (max_bytes, wants_few) = (self.max_memory / self.workers, is_outermost && self.wants_few);
        match self.stress {
            Some(stress) => Tuning::stressed(stress.slice),
            None => Tuning { workers: self.workers, ..Tuning::new(GRAIN, ALTERNATIVE_BYTES, max_bytes, wants_few) },
        }
    }

    pub fn many_choices(&self) -> usize {
        if self.stress.is_some() { 1 } else { MANY_CHOICES }
    }
}

/// Why the running alternative has to give way.
#[derive(Clone, Copy, PartialEq)]
pub enum TurnEnd {
    BreadthFirst,
    DeepLane,
    Visit,
}

/// What is to run next. The levels of an alternative are open.
pub enum Choice {
    Run(Alternative),
    Probe(Alternative, Probe),
    /// See [`Scheduler::take_next`].
    Parked,
}

/// At a choice.
impl Scheduler {
    #[inline(always)]
    pub fn stops_at_every_choice(&self) -> bool {
        self.traits.is_queued
    }

    /// Whether the running alternative has to give way, now that it has opened a choice.
    #[inline(always)]
    pub fn stops_at_choice(&self, scope: &Scope) -> bool {
        self.stops_at_every_choice() || scope.is_past_bound()
    }

    /// Parks it then, and all its choices. Breadth first they go to the end of the queue, and else that ends a visit.
    pub fn stop_at_choice(&mut self, evaluator: &mut Evaluator) {
        if self.stops_at_every_choice() {
            self.frontier.park_last(evaluator.park_running());
            self.frontier.park_last(evaluator.trail.park_oldest(&mut evaluator.heap));
        } else {
            self.park_choices(evaluator);
            self.frontier.park(evaluator.park_running());
        }
    }

    /// Has the choice that ends a visit made in Rust.
    pub fn bound_choices(&self, scope: &mut Scope, is_probing: bool) {
        scope.bound_open_choices(self.frontier.most_open().filter(|_| !is_probing));
    }
}

/// At a safepoint. For these, the scope need not be the innermost.
impl Scheduler {
    /// How long a search stays depth first. A part of a large one has no order to keep.
    pub fn first_turn(&self, policy: &Policy, has_order: bool) -> u64 {
        if has_order || !self.traits.has_lanes { policy.first_turn() } else { self.tuning().turn }
    }

    /// The work until the turn, the visit or the probe is over.
    #[inline(always)]
    pub fn time_left(&self, work: u64) -> u64 {
        self.frontier.deadline().saturating_sub(self.clock(work))
    }

    /// As if the search had run for so much more.
    pub fn let_time_pass(&mut self, work: u64) {
        self.clock_start = self.clock_start.wrapping_sub(work);
    }

    /// With the distance of the running alternative, and all that the machine holds.
    pub fn observe(&mut self, scope: &Scope, work: u64, distance: u64, bytes: u64) {
        if self.traits.has_lanes && self.has_alternatives(scope) {
            let sample =
                Sample { depth: distance, oldest_depth: scope.oldest_open(), failures: scope.failures(), bytes };
            self.frontier.observe(self.clock(work), sample);
        }
    }

    /// Notes the oldest open choice. If that is still open at the end of the turn, it is starving.
    pub fn take_stock(&mut self, scope: &Scope) {
        self.oldest_seen = scope.oldest_open();
    }

    /// A search without other alternatives begins its first turn anew.
    pub fn check_turn(&mut self, heap: &mut Heap, scope: &mut Scope, first_turn: u64) -> Option<TurnEnd> {
        let now = self.clock(heap.work());
        if !self.has_alternatives(scope) {
            self.restart(scope, heap.work(), first_turn);
            return None;
        }
        if !self.traits.takes_turns || now < self.frontier.deadline() {
            None
        } else if self.traits.is_queued {
            Some(TurnEnd::BreadthFirst)
        } else if self.is_in_wide_lane() {
            Some(TurnEnd::Visit)
        } else {
            let has_old_choice = self.oldest_seen.is_some() && self.oldest_seen == scope.oldest_open();
            self.leave_deep_lane(heap, now, has_old_choice).then_some(TurnEnd::DeepLane)
        }
    }

    /// False if the deep lane gets another turn at once.
    fn leave_deep_lane(&mut self, heap: &mut Heap, now: u64, has_old_choice: bool) -> bool {
        if !self.is_large() {
            self.send_away(heap);
        }
        self.frontier.leave_deep_lane(now, has_old_choice || !self.away.is_empty())
    }
}

/// Changing the alternative.
impl Scheduler {
    /// Puts the running alternative away.
    pub fn end_turn(&mut self, evaluator: &mut Evaluator, end: TurnEnd) {
        match end {
            TurnEnd::BreadthFirst => self.frontier.park_last(evaluator.park_running()),
            TurnEnd::Visit => self.park_unfinished(evaluator),
            // Only the oldest few choices are parked, for the wide lane to visit.
            TurnEnd::DeepLane => {
                for _ in 0..self.frontier.appetite().min(evaluator.trail.scope().open_choices()) {
                    self.frontier.park_deep(evaluator.trail.park_oldest(&mut evaluator.heap));
                }
                let running = evaluator.suspend_running();
                self.set_aside(evaluator, running);
            }
        }
    }

    /// Puts the running alternative away for long, since its turn is over and each further one would hold up the others.
    pub fn postpone_running(&mut self, evaluator: &mut Evaluator) {
        self.park_choices(evaluator);
        let (running, now) = (evaluator.park_running(), self.clock(evaluator.heap.work()));
        if !self.is_in_wide_lane() {
            self.leave_deep_lane(&mut evaluator.heap, now, true);
        }
        self.frontier.postpone(running, now);
    }

    /// When no alternative is running, and no choice is open.
    #[inline(always)]
    pub fn choose_next(&mut self, evaluator: &mut Evaluator, may_probe: bool) -> Choice {
        match self.frontier.next(self.clock(evaluator.heap.work()), may_probe) {
            Next::Visit(parked) => Choice::Run(evaluator.trail.switch_to(&mut evaluator.heap, parked)),
            Next::Probe { alternative: &mut parked, horizon } => {
                let alternative = evaluator.trail.switch_to(&mut evaluator.heap, parked);
                Choice::Probe(alternative, Probe::start(evaluator, horizon))
            }
            Next::Deep => self.resume_aside(evaluator).map_or(Choice::Parked, Choice::Run),
        }
    }

    /// Starts the clock for the next alternative. `was_wide` says whether the wide lane was running before it was chosen.
    pub fn begin_turn(&mut self, policy: &Policy, work: u64, was_wide: bool, dearest_parking: u64) {
        if self.traits.is_queued {
            // A turn must outlast whatever it takes to get going again.
            let turn = policy.first_turn().max(8 * dearest_parking + work / 1024);
            self.frontier.set_deadline(self.clock(work) + turn);
        } else if was_wide {
            self.frontier.begin(self.clock(work));
        }
    }
}
