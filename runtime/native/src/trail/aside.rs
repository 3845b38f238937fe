//! Choice points that are set *aside*, while other alternatives of their search run.
//!
//! They stay on a stack of their own, so a deep recursion to the left takes no more memory than it would depth first. The
//! levels that are shared stay open, and the clones of the others are undone meanwhile.
//!
//! A nested search with many open choices is paused in this state too. They are then *stowed* in one record, which takes a
//! third of the words that they would take parked.

use super::choice::{ChoicePoint, ChoiceStack};
use super::parking::{LEVEL_COST, path_to};
use super::{Alternative, Parked, SharedLevel, Trail};
use crate::heap::{Clones, Heap, Record, Storable, Value};

/// A stowed choice is its clones, and its alternative.
const STOWED_CHOICE: usize = 1 + Alternative::WORDS;
pub const STOWED_CHOICE_BYTES: usize = 8 * STOWED_CHOICE;

impl ChoiceStack {
    /// How many of the first levels are shared.
    fn shared_levels(&self) -> usize {
        self.iter().take_while(|point| point.shared.is_some()).count()
    }
}

impl Trail {
    /// Sets the choice points aside. Nothing may be aside yet.
    pub fn set_aside(&mut self, heap: &mut Heap) {
        self.share_level(heap, 0);
        self.counts.parkings += 1;
        self.keep_levels();
        let scope = &mut *self.scope;
        let (shared, own) = scope.choices.split_at(scope.choices.shared_levels());
        own.iter().for_each(|point| point.clones.undo());
        shared.iter().for_each(|&point| scope.aside.push(point));
        scope.aside.close_all();
        heap.charge((LEVEL_COST / 2 * scope.choices.len()) as u64);
        std::mem::swap(&mut scope.choices, &mut scope.aside);
        self.note_top();
    }

    /// Undoes the running alternative's levels, and opens those that are aside again.
    pub fn resume_aside(&mut self, heap: &mut Heap) {
        let pairs = self.scope.choices.iter().zip(self.scope.aside.iter());
        let common =
            pairs.take_while(|(running, aside)| running.shared.is_some() && running.shared == aside.shared).count();
        self.unwind_to(heap, common);
        let scope = &mut *self.scope;
        std::mem::swap(&mut scope.choices, &mut scope.aside);
        // Others may have added to the clones of a shared level.
        scope.choices.iter_mut().zip(scope.aside.cut(0)).for_each(|(point, current)| point.clones = current.clones);
        scope.choices.touch(0);
        scope.bound_open_choices(None);
        for index in common..scope.choices.len() {
            self.scope.choices.set_length(index + 1);
            self.note_top();
            let point = self.scope.choices.top();
            let own = std::mem::replace(&mut point.clones, Clones::NONE);
            let clones = Option::<SharedLevel>::from_value(point.shared).map_or(own, SharedLevel::clones);
            self.redo(heap, clones);
        }
        self.meet_all_levels();
        self.note_top();
    }

    /// Takes all that is aside, with the alternative that was running, out of a scope that has no level left. Either each
    /// alternative goes to `park`, the oldest first. Or this gives the stowed choices, and the running alternative as if it
    /// were parked at the level below them.
    pub fn take_aside(
        &mut self,
        heap: &mut Heap,
        running: Alternative,
        is_worth_stowing: impl FnOnce(usize) -> bool,
        mut park: impl FnMut(Parked),
    ) -> Option<(Record, Parked)> {
        assert!(self.scope.choices.is_empty());
        self.scope.choices = std::mem::take(&mut self.scope.aside);
        let shared_before = self.scope.choices.shared_levels();
        let stowed = is_worth_stowing(self.scope.choices.open()).then(|| self.stow(heap, running));
        if stowed.is_none() {
            while self.scope.choices.open() > 0 {
                park(self.park_oldest(heap));
            }
            park(self.park_here(heap, running));
        }
        let choices = std::mem::take(&mut self.scope.choices);
        choices[shared_before..choices.closed()].iter().for_each(|point| point.publish(heap));
        stowed
    }

    fn stow(&mut self, heap: &mut Heap, running: Alternative) -> (Record, Parked) {
        let closed = self.scope.choices.closed();
        let running = self.park_at(heap, closed - 1, running);
        let open = &self.scope.choices[closed..];
        let words = open.iter().flat_map(|point| std::iter::once(point.clones.to_value()).chain(point.rest.to_words()));
        (Record::extended(heap, [], STOWED_CHOICE * open.len(), words), running)
    }

    /// Sets aside again what was stowed, at new levels. The alternative that was running has been adopted.
    pub fn unstow(&mut self, heap: &mut Heap, stowed: Record, running: Parked) {
        path_to(running).for_each(|shared| self.scope.aside.push_closed(shared.level(), shared.to_value()));
        let words = stowed.further();
        for first in (0..words.len()).step_by(STOWED_CHOICE) {
            let (level, clones) = (self.new_level(), Clones::from_value(words.get(first)));
            let rest = Alternative::from_words(std::array::from_fn(|index| words.get(first + 1 + index)));
            self.scope.aside.push(ChoicePoint { level, clones, shared: Value::NONE, rest });
        }
        self.scope.aside.touch(0);
        heap.charge(words.len() as u64);
        self.keep_levels();
    }
}
