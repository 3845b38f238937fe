//! Taking all alternatives out of a scheduler, when its nested search is paused, and putting them back.
//!
//! They are in this order: the deep lane's, if its choices are stowed; one that waits for an evaluation outside; the frontier;
//! those that are away; those that are blocked.

use super::Scheduler;
use super::giving::Away;
use crate::evaluator::Evaluator;
use crate::heap::{Heap, Packed, Record};
use crate::trail::{Alternative, Parked, Scope};

/// All but the alternatives.
#[derive(Clone, Copy)]
pub struct Saved {
    pub clock: u64,
    pub deadline: u64,
    /// What the frontier of a large search knows.
    pub lanes: Option<Packed>,
    /// How many of the alternatives are away, and how many blocked.
    pub away: usize,
    pub blocked: usize,
    /// The open choices of the deep lane, if they are stowed.
    pub stowed: Option<Record>,
}

impl Scheduler {
    /// More open choices than this are stowed rather than parked.
    #[inline(always)]
    pub fn stow_beyond(&mut self, choices: usize) {
        self.many_choices = choices;
    }

    /// Whether the running alternative is the deep lane's, and had better be set aside than parked for a pause.
    #[inline(always)]
    pub fn has_deep_stack(&self, scope: &Scope) -> bool {
        scope.open_choices() > self.many_choices && !self.is_in_wide_lane()
    }

    /// Puts the running alternative away, for a pause.
    pub fn stop_running(&mut self, evaluator: &mut Evaluator) {
        if self.has_deep_stack(evaluator.trail.scope()) {
            let running = evaluator.suspend_running();
            self.set_aside(evaluator, running);
        } else {
            self.park_unfinished(evaluator);
        }
    }

    /// The same for one that waits for an evaluation outside, and must be the first to go on. Gives it unless it is aside.
    pub fn stop_waiting(&mut self, evaluator: &mut Evaluator, waiting: Alternative) -> Option<Parked> {
        if self.has_deep_stack(evaluator.trail.scope()) {
            self.set_aside(evaluator, waiting);
            return None;
        }
        self.park_choices(evaluator);
        Some(evaluator.trail.park_here(&mut evaluator.heap, waiting))
    }

    /// Parks what is aside, once all levels are undone. Or gives its stowed choices, and its running alternative.
    pub fn take_aside(&mut self, evaluator: &mut Evaluator) -> Option<(Record, Parked)> {
        let (running, many) = (self.aside.take()?, self.many_choices);
        let park = |parked| self.frontier.park_deep(parked);
        evaluator.trail.take_aside(&mut evaluator.heap, running, |open| open > many, park)
    }

    /// Nothing may be aside.
    pub fn save(&self, heap: &mut Heap, work: u64, stowed: Option<Record>) -> Saved {
        Saved {
            clock: self.clock(work),
            deadline: self.frontier.deadline(),
            lanes: self.frontier.save().map(|bytes| Packed::of_bytes(heap, &bytes)),
            away: self.away.iter().map(|away| away.originals().len()).sum(),
            blocked: self.blocked.len(),
            stowed,
        }
    }

    /// Takes the frontier, then those that are away, then those that are blocked.
    pub fn drain(&mut self) -> impl Iterator<Item = Parked> {
        let Scheduler { frontier, away, blocked, .. } = self;
        let away = away.drain(..).flat_map(|away| away.originals());
        std::iter::from_fn(|| frontier.take_first()).chain(away).chain(blocked.drain(..))
    }

    /// Puts back all alternatives, which have been adopted. Gives the one that waits, if there is one, or the deep lane's if
    /// that is sure to run first. Its levels are open.
    pub fn restore(
        &mut self,
        evaluator: &mut Evaluator,
        saved: Saved,
        mut all: Vec<Parked>,
        waits: bool,
    ) -> Option<Alternative> {
        let Evaluator { heap, trail, .. } = evaluator;
        self.blocked.extend(all.drain(all.len() - saved.blocked..));
        let away = all.split_off(all.len() - saved.away);
        let subtasks = away.chunk_by(|first, second| first.whereabouts() == second.whereabouts());
        self.away.extend(subtasks.map(|originals| Away::new(heap, originals)));
        let mut all = all.into_iter();
        if let Some(stowed) = saved.stowed {
            let running = all.next().expect("the deep lane's alternative comes first");
            trail.unstow(heap, stowed, running);
            self.aside = Some(running.alternative());
        }
        let waiting = if waits { all.next() } else { None };
        self.frontier.restore(saved.deadline, saved.lanes.map(Packed::bytes).as_deref(), all);
        match waiting {
            Some(parked) => Some(trail.switch_to(heap, parked)),
            None if self.is_in_wide_lane() => None,
            None => self.resume_aside(evaluator),
        }
    }

    /// Lets the clock go on from where it was stopped.
    pub fn restore_clock(&mut self, saved: Saved, work: u64) {
        self.clock_start = work.wrapping_sub(saved.clock);
        if self.frontier.is_empty() && !self.is_large() {
            self.frontier.set_deadline(saved.deadline);
        }
    }
}
