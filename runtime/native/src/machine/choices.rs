//! The stack of an alternative's levels, with the choices that are still open at them.

use super::search::Alternative;
use crate::value::{Level, Value};

/// A level of the running alternative, and the alternative that is left of the choice which opened it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Choice {
    pub level: Level,
    /// The clones that belong to the level.
    pub log: Value,
    /// The record by which parked alternatives share the level, if they do.
    pub shared: Value,
    pub rest: Alternative,
}

/// The assembly in `platform` pushes on it and pops from it too.
pub struct Choices {
    pub length: usize,
    /// Up to this length the assembly may push.
    pub room: usize,
    /// So many of the first choices have no alternative left here: it is parked, or given away.
    pub closed: usize,
    /// No choice below this has changed since the last collection; and the same for the time before that.
    pub unchanged: [usize; 2],
    /// A push beyond this length is the scheduler's business.
    bound: usize,
    /// It is not shortened, since the assembly writes behind the length.
    all: Vec<Choice>,
}

impl Default for Choices {
    fn default() -> Choices {
        Choices { length: 0, room: 0, closed: 0, unchanged: [0; 2], bound: usize::MAX, all: vec![] }
    }
}

impl Choices {
    #[inline(always)]
    pub fn push(&mut self, choice: Choice) {
        if self.length == self.all.len() {
            self.grow(choice);
        }
        self.all[self.length] = choice;
        self.length += 1;
    }

    #[cold]
    fn grow(&mut self, filler: Choice) {
        self.all.resize(self.length + (self.length / 4).max(16), filler);
        self.set_bound(self.bound);
    }

    /// Opens a level whose choice has no alternative left.
    #[inline(always)]
    pub fn push_closed(&mut self, level: Level, shared: Value) {
        self.push(Choice { level, log: Value::NONE, shared, rest: Alternative::NONE });
        self.closed = self.length;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Choice> {
        self.length = self.length.checked_sub(1)?;
        self.touch(self.length.saturating_sub(1));
        Some(self.all[self.length])
    }

    /// Takes off all but the first so many.
    #[inline(always)]
    pub fn cut(&mut self, length: usize) -> &[Choice] {
        self.closed = self.closed.min(length);
        self.touch(length.saturating_sub(1));
        &self.all[length..std::mem::replace(&mut self.length, length)]
    }

    /// Leaves one closed level without a log in the place of all, and gives it.
    pub fn merge_closed(&mut self) -> Level {
        self.all.copy_within(self.closed - 1..self.length, 0);
        (self.length, self.closed) = (self.open() + 1, 1);
        (self.all[0].log, self.all[0].shared) = (Value::NONE, Value::NONE);
        self.unchanged = [0; 2];
        self.all[0].level
    }

    #[inline(always)]
    pub fn open(&self) -> usize {
        self.length - self.closed
    }

    #[inline(always)]
    pub fn set_bound(&mut self, bound: usize) {
        (self.bound, self.room) = (bound, bound.min(self.all.len()));
    }

    #[inline(always)]
    pub fn is_past_bound(&self) -> bool {
        self.length > self.bound
    }

    /// The choice at this index is about to change.
    #[inline(always)]
    pub fn touch(&mut self, index: usize) {
        self.unchanged[0] = self.unchanged[0].min(index);
    }

    /// The log of the first level that is no lower than this one.
    pub fn log_of(&mut self, level: Level) -> &mut Value {
        // Most are near the top.
        let near = self.iter().rev().take(4).take_while(|choice| choice.level >= level).count();
        let index = match near {
            1..4 => self.length - near,
            _ => self.partition_point(|choice| choice.level < level).min(self.length - 1),
        };
        self.touch(index);
        &mut self.all[index].log
    }

    /// Visits all values, or with `all` false those that may be young.
    pub fn roots(&mut self, all: bool, visit: &mut impl FnMut(&mut Value)) {
        let from = if all { 0 } else { self.unchanged[0].min(self.unchanged[1]) };
        for Choice { log, shared, rest, .. } in self.iter_mut().skip(from) {
            [log, shared].into_iter().chain(rest.values()).for_each(&mut *visit);
        }
    }

    /// After a collection. The log of the top choice changes without a touch.
    pub fn age(&mut self) {
        self.unchanged = [self.length.saturating_sub(1), self.unchanged[0]];
    }
}

impl std::ops::Deref for Choices {
    type Target = [Choice];

    #[inline(always)]
    fn deref(&self) -> &[Choice] {
        &self.all[..self.length]
    }
}

impl std::ops::DerefMut for Choices {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Choice] {
        &mut self.all[..self.length]
    }
}
