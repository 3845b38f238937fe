//! The deep lane, while the wide one runs.
//!
//! Its choices stay on a stack of their own, so a deep recursion to the left takes no more memory than it would depth
//! first. Only the oldest few are parked, for the wide lane to visit. The levels that both lanes share stay open, and the
//! clones of the others are undone meanwhile.
//!
//! A nested search with many open choices is paused in this state too. They are then *stowed* in one record, which takes a
//! third of the words that they would take parked.

use super::Machine;
use super::choices::{Choice, Choices};
use super::levels::undo;
use super::parking::{LEVEL_COST, Parked, shared};
use super::search::Alternative;
use crate::value::{NEXT_LEVEL, Slot, Value, chain};

/// More open choices than this are stowed.
const MANY_CHOICES: usize = 32;

/// The words of a stowed choice: its log, and its alternative.
pub const STOWED_CHOICE: usize = 1 + Alternative::WORDS;

impl Machine<'_> {
    /// The running alternative is the deep lane's, and no search is lent.
    pub(super) fn set_deep_lane_aside(&mut self) {
        for _ in 0..self.search.frontier.appetite().min(self.search.choices.open()) {
            let parked = self.park_oldest();
            self.search.frontier.park_deep(parked);
        }
        let running = self.suspend_running();
        self.set_aside(running);
    }

    /// Whether the running alternative is the deep lane's, and had better be set aside than parked for a pause.
    #[inline(always)]
    pub(super) fn has_deep_stack(&self) -> bool {
        self.is_worth_stowing(self.search.choices.open()) && !self.search.frontier.is_in_wide_lane()
    }

    /// The owner of an errand takes parked alternatives only.
    #[inline(always)]
    fn is_worth_stowing(&self, open: usize) -> bool {
        let many = if self.run.settings.stress.is_some() { 1 } else { MANY_CHOICES };
        open > many && !(self.errands.own.is_some() && self.enclosing.len() == 1)
    }

    pub(super) fn set_aside(&mut self, running: Alternative) {
        self.share_level(0);
        self.counts.parkings += 1;
        self.search.highest = self.search.highest.max(self.highest);
        let search = &mut *self.search;
        let common = search.choices.iter().take_while(|choice| choice.shared.is_some()).count();
        search.choices[common..].iter().for_each(|choice| undo(choice.log));
        search.choices[..common].iter().for_each(|&choice| search.aside_choices.push(choice));
        search.aside_choices.closed = common;
        self.heap.charge((LEVEL_COST / 2 * search.choices.len()) as u64);
        std::mem::swap(&mut search.choices, &mut search.aside_choices);
        search.aside = Some(running);
        self.note_depth();
    }

    /// Opens its levels again, and gives what it goes on with.
    pub(super) fn resume_deep_lane(&mut self) -> Alternative {
        let search = &*self.search;
        let pairs = search.choices.iter().zip(search.aside_choices.iter());
        let common = pairs.take_while(|(wide, deep)| wide.shared.is_some() && wide.shared == deep.shared).count();
        self.unwind_to(common);
        let search = &mut *self.search;
        std::mem::swap(&mut search.choices, &mut search.aside_choices);
        search.choices.iter_mut().zip(search.aside_choices.cut(0)).for_each(|(deep, wide)| deep.log = wide.log);
        search.choices.touch(0);
        search.choices.set_bound(usize::MAX);
        for index in common..search.choices.len() {
            let choice = &mut self.search.choices[index];
            // The wide lane may have added to a shared log.
            let log = if choice.shared.is_some() { choice.shared.field(shared::LOG) } else { choice.log };
            choice.log = Value::NONE;
            (self.context.depth, self.log) = (choice.level, Slot(&raw mut choice.log as u64));
            self.redo(log);
        }
        self.search.highest = self.search.highest.max(self.highest);
        self.highest = self.search.highest;
        self.note_depth();
        self.search.aside.take().expect("the deep lane is aside")
    }

    /// Takes all that is aside, when the search is being paused and its levels are undone. It is parked in the frontier; or
    /// else this gives the stowed choices, and the running alternative as if it were parked at the level below them.
    pub(super) fn take_aside(&mut self) -> Option<(Value, Parked)> {
        let running = self.search.aside.take()?;
        debug_assert!(self.search.choices.is_empty());
        self.search.choices = std::mem::take(&mut self.search.aside_choices);
        let common = self.search.choices.iter().take_while(|choice| choice.shared.is_some()).count();
        let stowed = self.is_worth_stowing(self.search.choices.open()).then(|| self.stow(running));
        if stowed.is_none() {
            while self.search.choices.open() > 0 {
                let parked = self.park_oldest();
                self.search.frontier.park_deep(parked);
            }
            let parked = self.park_as_running(running);
            self.search.frontier.park_deep(parked);
        }
        for choice in &self.search.choices[common..self.search.choices.closed] {
            self.heap.set_field(choice.shared, shared::LOG, choice.log);
        }
        self.search.choices = Choices::default();
        stowed
    }

    fn stow(&mut self, running: Alternative) -> (Value, Parked) {
        let below = self.share_level(self.search.choices.closed - 1);
        let open = &self.search.choices[self.search.choices.closed..];
        let words = open.iter().flat_map(|choice| std::iter::once(choice.log).chain(choice.rest.to_words()));
        (self.heap.record_from(STOWED_CHOICE * open.len(), words), self.pack(below, running, Value::NONE))
    }

    /// Sets aside again what was stowed, at new levels. The running alternative has been adopted.
    pub(super) fn unstow(&mut self, stowed: Value, running: Parked) {
        let (choices, path) = (&mut self.search.aside_choices, Vec::from_iter(chain(running.level(), shared::PARENT)));
        path.into_iter().rev().for_each(|level| choices.push_closed(level.field(shared::LEVEL).to_level(), level));
        for first in (0..stowed.head().size()).step_by(STOWED_CHOICE) {
            self.highest += NEXT_LEVEL;
            let rest = Alternative::from_words(std::array::from_fn(|index| stowed.field(first + 1 + index)));
            choices.push(Choice { level: self.highest, log: stowed.field(first), shared: Value::NONE, rest });
        }
        choices.touch(0);
        self.heap.charge(stowed.head().size() as u64);
        (self.search.aside, self.search.highest) = (Some(running.alternative()), self.highest);
    }
}
