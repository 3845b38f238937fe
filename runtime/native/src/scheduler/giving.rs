//! Alternatives for other workers.
//!
//! Those of the outermost search are stolen for good. Those of a nested one are copied into a subtask, and the originals stay,
//! with its number. In the search's first turn a subtask has one alternative, which keeps its place in the frontier until the
//! answer takes that. So the values keep their order. Later the originals are *away*, where neither lane comes to them.

use super::Scheduler;
use crate::evaluator::Evaluator;
use crate::heap::{Heap, Record, Visitor};
use crate::trail::{Parked, Scope, Whereabouts};

/// The originals of one subtask.
pub struct Away(Record);

/// So many of the last alternatives are looked at for a subtask.
const CANDIDATES: usize = 64;

impl Away {
    pub(super) fn new(heap: &mut Heap, originals: &[Parked]) -> Away {
        Away(Record::from_slice(heap, originals))
    }

    pub fn originals(&self) -> impl ExactSizeIterator<Item = Parked> + use<> {
        self.0.elements()
    }

    pub fn whereabouts(&self) -> Whereabouts {
        self.originals().next().map_or(Whereabouts::Home, Parked::whereabouts)
    }

    pub(super) fn visit(&mut self, visitor: &mut impl Visitor) {
        visitor.root(&mut self.0);
    }
}

impl Scheduler {
    /// How many alternatives [`Self::take_last`] can give.
    pub fn spare_alternatives(&self, scope: &Scope) -> usize {
        // A visit's open choices are not the last of the tree.
        self.frontier.len() + if self.is_in_wide_lane() { 0 } else { scope.open_choices() }
    }

    /// Takes the last so many alternatives, in the order of the tree.
    pub fn take_last(&mut self, evaluator: &mut Evaluator, count: usize) -> Vec<Parked> {
        let take = |_| self.frontier.take_last().unwrap_or_else(|| evaluator.trail.park_oldest(&mut evaluator.heap));
        let mut last: Vec<_> = (0..count).map(take).collect();
        last.reverse();
        last
    }
}

/// In the first turn.
impl Scheduler {
    /// The alternatives in their order.
    pub fn queue(&self) -> &std::collections::VecDeque<Parked> {
        self.frontier.queue()
    }

    /// The place in the queue of the alternative at home that is nearest to the root, as it likely has the most work.
    pub fn choose_for_subtask(&mut self, evaluator: &mut Evaluator) -> Option<usize> {
        let at_home = self.queue().iter().enumerate().filter(|(_, parked)| parked.whereabouts() == Whereabouts::Home);
        let nearest = at_home.rev().take(CANDIDATES).min_by_key(|(_, parked)| parked.levels());
        let scope = evaluator.trail.scope();
        let oldest_open_levels = scope.levels() - scope.open_choices() + 1;
        if scope.open_choices() == 0 || nearest.is_some_and(|(_, parked)| parked.levels() <= oldest_open_levels) {
            return nearest.map(|(place, _)| place);
        }
        self.frontier.park_deep(evaluator.trail.park_oldest(&mut evaluator.heap));
        Some(0)
    }

    /// Puts these in the place of one.
    pub fn replace(&mut self, place: usize, others: impl IntoIterator<Item = Parked>) {
        let queue = self.frontier.queue_mut();
        let later = queue.split_off(place + 1);
        queue.pop_back();
        queue.extend(others.into_iter().chain(later));
    }

    /// When the turn ends.
    pub(super) fn send_away(&mut self, heap: &mut Heap) {
        let is_out = |parked: &Parked| matches!(parked.whereabouts(), Whereabouts::Out(_));
        let out = self.frontier.queue().iter().filter(|parked| is_out(parked));
        self.away.extend(out.map(|&parked| Away::new(heap, &[parked])));
        self.frontier.queue_mut().retain(|parked| !is_out(parked));
    }
}

/// After the first turn.
impl Scheduler {
    pub fn away(&self) -> &[Away] {
        &self.away
    }

    pub fn add_away(&mut self, heap: &mut Heap, originals: &[Parked]) {
        self.away.push(Away::new(heap, originals));
    }

    pub fn remove_away(&mut self, index: usize) -> Away {
        self.away.remove(index)
    }
}
