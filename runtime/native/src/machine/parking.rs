//! Parked alternatives, which are persistent data in the heap.
//!
//! A parked alternative is a continuation and a path of *shared levels*, each with its log of clones. Relatives share
//! the start of their paths, so a clone that one adds there serves all. To switch, the machine undoes the logs down to
//! what the two paths have in common, and does those of the other again.

use super::levels::undo;
use super::search::Alternative;
use super::{Machine, Step};
use crate::value::{Head, Level, NEXT_LEVEL, Value, chain, clone};

/// The fields of a shared level's record.
pub mod shared {
    pub const PARENT: usize = 0;
    pub const INDEX: usize = 1;
    pub const LEVEL: usize = 2;
    pub const LOG: usize = 3;
}

/// A parked alternative's record has its own level, which no other alternative is under, then its fields, and last the
/// number of the errand that a copy of it is on, if any.
pub mod parked {
    pub const ERRAND: usize = 6;
}

pub fn unpack(parked: Value) -> (Value, Alternative) {
    let [level, continuation, threads, variable, patterns, next] = parked.fields();
    (level, Alternative { continuation, threads, variable, patterns, next })
}

/// Where the alternatives of the open choices go.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Before the parked ones, as backtracking would take them.
    AsTheyCome,
    /// After the parked ones, oldest first.
    OldestFirst,
}

impl Machine<'_> {
    pub(super) fn pack(&mut self, level: Value, alternative: Alternative, errand: Value) -> Value {
        let Alternative { continuation, threads, variable, patterns, next } = alternative;
        self.heap.record(&[level, continuation, threads, variable, patterns, next, errand])
    }

    /// The record of the level at this index. Those below have theirs, or are closed.
    pub(super) fn share_level(&mut self, index: usize) -> Value {
        let choices = &self.search.choices;
        let first = choices[..=index].iter().rposition(|choice| choice.shared.is_some()).map_or(0, |last| last + 1);
        for index in first..=index {
            let parent = if index == 0 { Value::NONE } else { self.search.choices[index - 1].shared };
            let choice = &mut self.search.choices[index];
            choice.shared = self.heap.record(&[parent, Value::index(index), Value::level(choice.level), Value::NONE]);
        }
        self.search.touch(first);
        self.search.choices[index].shared
    }

    /// Closes the oldest open choice, and gives its alternative parked.
    pub(super) fn park_oldest(&mut self) -> Value {
        let index = self.search.closed;
        let (parent, rest) = (self.share_level(index - 1), self.search.choices[index].rest);
        self.search.choices[index].rest = Alternative::NONE;
        self.search.closed += 1;
        self.highest += NEXT_LEVEL;
        self.search.highest = self.search.highest.max(self.highest);
        let level = self.heap.record(&[parent, Value::index(index), Value::level(self.highest), Value::NONE]);
        self.pack(level, rest, Value::NONE)
    }

    /// Parks the open choices before the parked alternatives, as backtracking would take them.
    pub(super) fn park_choices(&mut self) {
        while self.search.closed < self.search.choices.len() {
            let parked = self.park_oldest();
            self.search.park_at_front(parked);
        }
    }

    /// Parks the running alternative, to be resumed with `()`. Its open choices must be parked too.
    pub(super) fn park_running(&mut self) -> Value {
        self.share_evaluations();
        let continuation = self.capture();
        self.park_as_running(Alternative::returning(Value::UNIT, continuation, self.threads))
    }

    pub(super) fn park_as_running(&mut self, alternative: Alternative) -> Value {
        self.search.highest = self.search.highest.max(self.highest);
        self.counts.parkings += 1;
        let level = self.share_level(self.search.choices.len() - 1);
        self.pack(level, alternative, Value::NONE)
    }

    /// Lets the parked alternatives see the clones of the first so many levels.
    pub(super) fn publish_logs(&mut self, count: usize) {
        for choice in self.search.choices[..count].iter().filter(|choice| choice.shared.is_some()) {
            self.heap.set_field(choice.shared, shared::LOG, choice.log);
        }
    }

    /// Undoes all but the first so many levels, and forgets their open choices.
    pub(super) fn unwind_to(&mut self, count: usize) {
        for choice in self.search.choices.cut(count) {
            undo(choice.log);
            if choice.shared.is_some() {
                self.heap.set_field(choice.shared, shared::LOG, choice.log);
            }
        }
        self.search.closed = self.search.closed.min(count);
        self.search.touch(count.saturating_sub(1));
    }

    /// Does the clones of a log again, at the running alternative's level.
    pub(super) fn redo(&mut self, log: Value) {
        for record in chain(log, clone::NEXT) {
            let node = self.resolve(record.field(clone::NODE));
            if node.is_lazy() && node != record.field(clone::VALUE) {
                self.write_clone(node, record.field(clone::VALUE), self.context.depth);
            }
        }
    }

    /// Opens the levels of a parked alternative, and gives what it goes on with.
    pub(super) fn switch_to(&mut self, parked: Value) -> Alternative {
        let (own, alternative) = unpack(parked);
        let mut path = std::mem::take(&mut self.scratch.values);
        let index = |level: Value| level.field(shared::INDEX).to_index();
        path.extend(chain(own, shared::PARENT).take_while(|&level| !self.search.is_open(level)));
        self.unwind_to(index(own) + 1 - path.len());
        for level in path.drain(..).rev() {
            self.search.push_closed(level.field(shared::LEVEL).to_level(), level);
            self.note_depth();
            self.redo(level.field(shared::LOG));
        }
        self.scratch.values = path;
        self.search.closed = self.search.choices.len();
        self.search.highest = self.search.highest.max(self.highest);
        self.highest = self.search.highest;
        self.note_depth();
        alternative
    }

    /// Goes on with the next parked alternative, when the running one is over or parked and has no open choice.
    pub(super) fn next_parked(&mut self) -> Step {
        let Some(parked) = self.next_at_home() else {
            return if self.search.capsule.is_some() { self.nested_is_exhausted() } else { self.exhausted() };
        };
        let before = self.heap.work();
        let alternative = self.switch_to(parked);
        // Redoing a long log must not use up the turn, or the alternative would never make a step.
        self.search.turn_start += self.heap.work() - before;
        if self.search.capsule.is_none() && self.search.parked.is_empty() && !self.waiter.is_some() {
            self.commit();
        }
        self.take(alternative)
    }

    /// The running alternative of the outermost search has the heap to itself: its clones become updates in place, and
    /// all its levels count as one.
    pub(super) fn commit(&mut self) {
        for record in self.search.choices.iter().flat_map(|choice| chain(choice.log, clone::NEXT)) {
            self.heap.set_head(record.field(clone::NODE), Head::standing_for(record.field(clone::VALUE)));
        }
        self.begin_alone(self.search.depth());
    }

    /// Leaves the outermost search with one alternative, at this level, which is the new floor.
    pub(super) fn begin_alone(&mut self, level: Level) {
        self.search.choices.clear();
        self.search.parked.clear();
        self.search.touch(0);
        self.search.push_closed(level, Value::NONE);
        self.search.turn_length = self.search.turn_length.max(self.first_turn());
        (self.floor, self.context.level, self.waiter) = (level, level, Value::NONE);
        self.highest = self.highest.max(level);
        self.refresh();
    }
}
