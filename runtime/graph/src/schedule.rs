//! The alternatives of a search, and the order in which they run. `curry_search` decides that for the default search.
//!
//! The choices that an alternative glides over are its open ones. They are forked only when another lane wants them.

use crate::alternative::{Alternative, Bounds};
use crate::machine::{Machine, Pause};
use curry_host::{Outcome, Search};
use curry_search::{Finding, Frontier, Next, Sample, Tuning};
use std::collections::VecDeque;

/// In steps. A fair search stays depth first for the first turn, which gives small searches their order.
const FIRST_TURN: u64 = 8_000_000;
/// Steps are slow here, so the first turn of a search that has found nothing and goes ever deeper ends after so many.
const FRUITLESS_FIRST_TURN: u64 = 1_000_000;
const BREADTH_FIRST_TURN: u64 = 50_000;

/// In steps: what a visit costs, and how often the policy is told how the search goes.
const GRAIN: u64 = 32;
const SAMPLE_DISTANCE: u64 = 8192;

/// About what a parked alternative holds besides the nodes that it has added.
pub const ALTERNATIVE_BYTES: u64 = 8 * 1024;

#[derive(Clone)]
pub struct Schedule {
    running: Option<Box<Alternative>>,
    frontier: Frontier<Box<Alternative>>,
    /// The deep lane's alternative, while the wide lane runs.
    aside: Option<Box<Alternative>>,
    /// Those that need something from outside which fails or waits. They run when no other is left.
    blocked: VecDeque<Box<Alternative>>,
    strategy: Search,
    /// The work of this search, and what that was at the last sample.
    clock: u64,
    sampled: u64,
    /// How many alternatives have ended.
    ended: u64,
    /// Of the alternatives that are not running.
    bytes: u64,
    /// Whether the order of the values is no longer fixed.
    is_large: bool,
    has_found: bool,
}

impl curry_search::Alternative for Box<Alternative> {
    fn depth(&self) -> u64 {
        self.distance
    }
}

impl Schedule {
    pub fn new(strategy: Search, machine: &Machine, first: Alternative) -> Schedule {
        let wants_few = first.capsule.is_none() && machine.settings.limit.is_some();
        let mut tuning = Tuning::new(GRAIN, ALTERNATIVE_BYTES, machine.memory_limit, wants_few);
        if machine.observer.as_ref().is_some_and(|observer| observer.ends_turns()) {
            tuning.least_ratio = 1.0;
        }
        let stress = machine.settings.stress.map(|stress| stress.slice);
        Schedule::starting(
            strategy,
            stress.map_or(tuning, Tuning::stressed),
            stress.unwrap_or(FIRST_TURN),
            first.into(),
        )
    }

    fn starting(strategy: Search, tuning: Tuning, first_turn: u64, first: Box<Alternative>) -> Schedule {
        let mut frontier = Frontier::new(tuning);
        frontier.restart(if strategy == Search::DepthFirst { u64::MAX } else { first_turn });
        let (running, (aside, blocked, clock, sampled, ended, bytes, is_large, has_found)) =
            (Some(first), <_>::default());
        Schedule { running, frontier, aside, blocked, strategy, clock, sampled, ended, bytes, is_large, has_found }
    }

    /// How many alternatives it has, without those that are only glided over.
    pub fn len(&self) -> usize {
        self.frontier.len() + self.blocked.len() + self.running.iter().chain(&self.aside).count()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn bytes(&self) -> u64 {
        self.bytes + self.running.as_ref().map_or(0, |running| running.bytes())
    }

    /// The alternative that has paused.
    pub fn running(&mut self) -> &mut Alternative {
        self.running.as_mut().expect("the alternative that paused is still there")
    }

    /// Ends the alternative that has paused.
    pub fn take_running(&mut self) -> Alternative {
        self.ended += 1;
        *self.running.take().expect("the alternative that paused is still there")
    }

    pub fn clear(&mut self) {
        self.frontier.restart(u64::MAX);
        self.blocked.clear();
        (self.running, self.aside, self.bytes) = (None, None, 0);
    }

    /// How many it could give to another worker.
    pub fn surplus(&self) -> usize {
        if self.is_large { self.frontier.len().min(self.len().saturating_sub(1)) } else { 0 }
    }

    /// Another schedule of the same search, which takes over the later half of the parked alternatives.
    pub fn split(&mut self) -> Option<Schedule> {
        let mut gift: Vec<_> = (0..self.surplus().div_ceil(2)).map_while(|_| self.frontier.take_last()).collect();
        self.bytes -= gift.iter().map(|alternative| alternative.bytes()).sum::<u64>();
        gift.iter_mut().for_each(|alternative| alternative.bounds = Bounds::default());
        let tuning = *self.frontier.tuning();
        let mut other =
            Schedule { is_large: true, ..Schedule::starting(self.strategy, tuning, tuning.turn, gift.pop()?) };
        gift.into_iter().for_each(|alternative| other.park(alternative));
        Some(other)
    }

    /// Runs until the time is up or the running alternative needs attention. Forks are dealt with. None if no alternative
    /// is left.
    pub fn advance(&mut self, machine: &mut Machine, deadline: u64) -> Option<Pause> {
        loop {
            self.take_stock(machine);
            if self.bytes > machine.memory_limit {
                return Some(Pause::End(Outcome::OutOfMemory(machine.memory_limit)));
            }
            if self.running.is_none() {
                self.choose(machine)?;
            }
            if let Some(running) = &mut self.running {
                let (start, rest) = (machine.work, self.frontier.deadline().saturating_sub(self.clock));
                let pause = machine.evaluation(running, deadline.min(start + rest.min(SAMPLE_DISTANCE))).run();
                self.clock += machine.work - start;
                match pause {
                    Pause::Forked(right) => self.add_sibling(machine, right),
                    Pause::Branched => self.end_visit(machine),
                    Pause::OutOfTime => {}
                    pause => {
                        self.has_found |= matches!(pause, Pause::Value);
                        return Some(pause);
                    }
                }
            }
            if machine.work >= deadline {
                return Some(Pause::OutOfTime);
            }
        }
    }

    /// Tells the policy how the search goes, and ends the turn if it is over.
    fn take_stock(&mut self, machine: &mut Machine) {
        let is_ended_early = std::mem::take(&mut machine.is_turn_over);
        if self.strategy == Search::Fair && self.clock >= self.sampled + SAMPLE_DISTANCE {
            let (depth, prunes) = self.running.as_ref().map_or((0, 0), |running| (running.distance, running.prunes));
            let oldest_depth = self.running.as_ref().and_then(|running| Some(running.gliding.front()?.distance + 1));
            self.sampled = self.clock;
            self.frontier.observe(
                self.clock,
                Sample { depth, oldest_depth, failures: self.ended + prunes, bytes: self.bytes() },
            );
            if !self.is_large && !self.has_found && self.clock > FRUITLESS_FIRST_TURN && self.frontier.is_descending() {
                self.frontier.set_deadline(self.clock);
            }
        }
        if self.strategy == Search::DepthFirst || !is_ended_early && self.clock < self.frontier.deadline() {
            return;
        }
        self.is_large = true;
        if self.strategy == Search::BreadthFirst {
            self.running.take().into_iter().for_each(|running| self.park_last(running));
        } else if self.frontier.is_in_wide_lane() {
            self.park_choices(machine);
            if let Some(running) = self.running.take() {
                self.bytes += running.bytes();
                self.frontier.park_unfinished(running, self.clock);
            }
        } else if self.frontier.leave_deep_lane(self.clock, self.has_open_choice()) {
            for _ in 0..self.frontier.appetite() {
                let Some(oldest) = self.fork(machine) else { break };
                self.park(oldest);
            }
            self.aside = self.running.take();
            self.bytes += self.aside.as_ref().map_or(0, |aside| aside.bytes());
        }
    }

    fn has_open_choice(&self) -> bool {
        self.running.as_ref().is_some_and(|running| !running.gliding.is_empty())
    }

    /// Has the next alternative run, or makes one probe. None if no alternative is left.
    fn choose(&mut self, machine: &mut Machine) -> Option<()> {
        let was_wide = self.frontier.is_in_wide_lane();
        // An observer would see the steps of a probe twice.
        let mut next = match self.frontier.next(self.clock, machine.observer.is_none()) {
            Next::Deep => {
                self.aside.take().or_else(|| self.frontier.take_first()).or_else(|| self.blocked.pop_front())?
            }
            Next::Visit(alternative) => alternative,
            Next::Probe { alternative, horizon } => {
                let (bytes, copy) = (alternative.bytes(), alternative.share());
                self.frontier.begin(self.clock);
                let finding = self.probe(machine, copy, horizon);
                self.bytes -= if finding == (Finding::Nothing { cut_off: 0 }) { bytes } else { 0 };
                self.frontier.end_probe(finding, self.clock);
                return Some(());
            }
        };
        self.bytes -= next.bytes();
        next.bounds = Bounds { most_open: self.frontier.most_open(), horizon: None };
        self.running = Some(next);
        if was_wide {
            self.frontier.begin(self.clock);
        } else if self.strategy == Search::BreadthFirst {
            let usual = if self.is_large { BREADTH_FIRST_TURN } else { FIRST_TURN };
            let turn = machine.settings.stress.map_or(usual, |stress| stress.slice);
            self.frontier.set_deadline(self.clock + turn.max(self.clock / 1024));
        }
        Some(())
    }

    /// Searches a copy of an alternative down to the horizon.
    fn probe(&mut self, machine: &mut Machine, mut copy: Alternative, horizon: u64) -> Finding {
        copy.bounds = Bounds { most_open: None, horizon: Some(horizon) };
        let (mut stack, start, outer) = (vec![copy], machine.work, machine.cut_off.replace(0));
        let (end, stretch) = (start + self.frontier.deadline() - self.clock, self.frontier.tuning().longest_stretch());
        machine.counters.probes += 1;
        while machine.work < end
            && let Some(running) = stack.last_mut()
        {
            let prunes = running.prunes;
            match machine.evaluation(running, machine.work + stretch).run() {
                Pause::Forked(right) => stack.insert(stack.len() - 1, *right),
                // A handler goes on with the last alternative that has failed.
                Pause::Failed if running.handlers.is_empty() => drop(stack.pop()),
                Pause::OutOfTime if running.prunes > prunes => {}
                _ => break,
            }
        }
        self.clock += machine.work - start;
        let cut_off = std::mem::replace(&mut machine.cut_off, outer).unwrap_or(0);
        if stack.is_empty() { Finding::Nothing { cut_off } } else { Finding::Something }
    }

    fn add_sibling(&mut self, machine: &mut Machine, right: Box<Alternative>) {
        if self.strategy == Search::BreadthFirst {
            return self.running.take().into_iter().chain([right]).for_each(|side| self.park_last(side));
        }
        self.park(right);
        match &mut self.running().bounds.most_open {
            Some(0) => self.end_visit(machine),
            Some(open) => *open -= 1,
            None => {}
        }
    }

    /// Parks the running alternative and its open choices.
    fn end_visit(&mut self, machine: &mut Machine) {
        self.park_choices(machine);
        self.running.take().into_iter().for_each(|running| self.park(running));
    }

    pub fn park_choices(&mut self, machine: &mut Machine) {
        while let Some(oldest) = self.fork(machine) {
            self.park(oldest);
        }
    }

    fn fork(&mut self, machine: &mut Machine) -> Option<Box<Alternative>> {
        machine.evaluation(self.running.as_mut()?, 0).fork().map(Box::new)
    }

    fn park(&mut self, alternative: Box<Alternative>) {
        self.bytes += alternative.bytes();
        self.frontier.park(alternative);
    }

    fn park_last(&mut self, alternative: Box<Alternative>) {
        self.bytes += alternative.bytes();
        self.frontier.park_last(alternative);
    }

    /// How long it can wait for an evaluation outside. None if it has nothing else to run.
    pub fn patience(&self) -> Option<u64> {
        let has_others = self.has_open_choice() || !self.frontier.is_empty() || self.aside.is_some();
        has_others.then(|| self.frontier.deadline().saturating_sub(self.clock))
    }

    /// The running alternative has waited for so long.
    pub fn pass_time(&mut self, work: u64) {
        self.clock += work;
        self.running().age += work;
    }

    /// The running alternative, whose choices are parked, is to run when no other is left.
    pub fn block(&mut self) {
        let running = Box::new(self.take_running());
        self.bytes += running.bytes();
        self.blocked.push_back(running);
    }

    pub fn unblock(&mut self) {
        self.blocked.drain(..).for_each(|alternative| self.frontier.park_last(alternative));
    }
}
