//! The state of one search: the open choices of its running alternative, and its parked alternatives.

use super::parking::shared;
use crate::value::{Level, Value, chain};
use std::collections::VecDeque;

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

/// A stack of choices that the assembly in `platform` can push on and pop from.
#[derive(Default)]
pub struct Choices {
    pub length: usize,
    pub capacity: usize,
    /// As long as the capacity.
    all: Vec<Choice>,
}

impl Choices {
    #[inline(always)]
    pub fn push(&mut self, choice: Choice) {
        if self.length == self.capacity {
            self.grow(choice);
        }
        self.all[self.length] = choice;
        self.length += 1;
    }

    #[cold]
    fn grow(&mut self, filler: Choice) {
        self.capacity += (self.capacity / 4).max(16);
        self.all.resize(self.capacity, filler);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Choice> {
        self.length = self.length.checked_sub(1)?;
        Some(self.all[self.length])
    }

    /// Takes off all but the first so many.
    pub fn cut(&mut self, length: usize) -> &[Choice] {
        &self.all[length..std::mem::replace(&mut self.length, length)]
    }

    pub fn clear(&mut self) {
        self.length = 0;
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

/// An alternative that is not running.
#[derive(Clone, Copy)]
pub struct Alternative {
    pub continuation: Value,
    pub threads: Value,
    /// The variable to narrow first, to the patterns from `next` on. Without patterns, `next` is returned.
    pub variable: Value,
    pub patterns: Value,
    pub next: Value,
}

impl Alternative {
    pub const NONE: Alternative = Alternative::returning(Value::NONE, Value::NONE, Value::NONE);

    pub const fn returning(value: Value, continuation: Value, threads: Value) -> Alternative {
        Alternative { continuation, threads, variable: Value::NONE, patterns: Value::NONE, next: value }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Capsule {
    Everything,
    Rewriting,
    Tree,
    Set,
}

impl Capsule {
    pub const ALL: [Capsule; 4] = [Self::Everything, Self::Rewriting, Self::Tree, Self::Set];
}

pub struct Search {
    /// Never empty while an alternative runs.
    pub choices: Choices,
    /// So many of the first choices have no alternative left here: it is parked, or given away.
    pub closed: usize,
    pub parked: VecDeque<Value>,
    /// The highest level that a parked alternative can meet.
    pub highest: Level,
    /// The machine's work when the running alternatives got their turn, and how long that lasts.
    pub turn_start: u64,
    pub turn_length: u64,

    /// None for the outermost search. The fields from here on are for nested ones.
    pub capsule: Option<Capsule>,
    /// The first level since it was started or taken up again, and the ranges of levels that it had before.
    pub base: Level,
    pub earlier: Value,
    /// Whether it is a set function's or nested in one; and then the innermost such search's `base` and `earlier`.
    pub is_in_set: bool,
    pub set_base: Level,
    pub set_earlier: Value,
    /// Who gets its values. While it is lent, this is its own running alternative instead.
    pub other: Alternative,
    pub lent_level: Level,
    /// The first and the last cell of the values that are found and not yet handed out.
    pub found: [Value; 2],
    /// Whether no value after the first is needed, so that it need not be paused.
    pub wants_one: bool,
    /// The machine's work that it would have started at without interruptions, and when to hand out what is found.
    pub start: u64,
    pub batch_end: u64,

    /// No choice below this has changed since the last collection; and the same for the time before that.
    pub unchanged: [usize; 2],
    /// For so many more collections a parked alternative may be young.
    pub parked_are_young: u8,
}

impl Default for Search {
    fn default() -> Search {
        Search {
            choices: Choices::default(),
            closed: 0,
            parked: VecDeque::new(),
            highest: 0,
            turn_start: 0,
            turn_length: 0,
            capsule: None,
            base: 0,
            earlier: Value::NONE,
            is_in_set: false,
            set_base: 0,
            set_earlier: Value::NONE,
            other: Alternative::NONE,
            lent_level: 0,
            found: [Value::NONE; 2],
            wants_one: false,
            start: 0,
            batch_end: 0,
            unchanged: [0; 2],
            parked_are_young: 0,
        }
    }
}

impl Search {
    #[inline(always)]
    pub fn depth(&self) -> Level {
        self.choices.last().map_or(0, |choice| choice.level)
    }

    pub fn has_alternatives(&self) -> bool {
        self.choices.len() > self.closed || !self.parked.is_empty()
    }

    /// Whether the running alternative is under a shared level.
    pub fn is_open(&self, level: Value) -> bool {
        self.choices.get(level.field(shared::INDEX).to_index()).is_some_and(|choice| choice.shared == level)
    }

    /// Opens a level whose choice has no alternative left.
    pub fn push_closed(&mut self, level: Level, shared: Value) {
        self.choices.push(Choice { level, log: Value::NONE, shared, rest: Alternative::NONE });
        self.closed = self.choices.len();
    }

    #[inline(always)]
    pub fn touch(&mut self, index: usize) {
        self.unchanged[0] = self.unchanged[0].min(index);
    }

    pub fn log_of(&mut self, level: Level) -> &mut Value {
        // Most are near the top.
        let near = self.choices.iter().rev().take(4).take_while(|choice| choice.level >= level).count();
        let index = match near {
            1..4 => self.choices.len() - near,
            _ => self.choices.partition_point(|choice| choice.level < level).min(self.choices.len() - 1),
        };
        self.touch(index);
        &mut self.choices[index].log
    }

    pub fn park_at_front(&mut self, parked: Value) {
        self.parked.push_front(parked);
        self.parked_are_young = 2;
    }

    pub fn park_at_back(&mut self, parked: Value) {
        self.parked.push_back(parked);
        self.parked_are_young = 2;
    }

    pub fn park_at(&mut self, position: usize, all: impl IntoIterator<Item = Value>) {
        all.into_iter().zip(position..).for_each(|(parked, position)| self.parked.insert(position, parked));
        self.parked_are_young = 2;
    }

    /// Whether a node with this stamp was made in this search.
    pub fn owns(&self, stamp: Level) -> bool {
        stamp >= self.base || is_in_ranges(self.earlier, stamp)
    }

    /// Visits all values, or with `all` false those that may be young, once for each collection.
    pub fn roots(&mut self, all: bool, visit: &mut impl FnMut(&mut Value)) {
        let from = if all { 0 } else { self.unchanged[0].min(self.unchanged[1]) };
        self.unchanged = [self.choices.len().saturating_sub(1), self.unchanged[0]];
        for Choice { log, shared, rest, .. } in self.choices.iter_mut().skip(from) {
            [log, shared].into_iter().chain(rest.values()).for_each(&mut *visit);
        }
        if all || self.parked_are_young > 0 {
            self.parked.iter_mut().for_each(&mut *visit);
        }
        self.parked_are_young = self.parked_are_young.saturating_sub(1);
        [&mut self.earlier, &mut self.set_earlier]
            .into_iter()
            .chain(&mut self.found)
            .chain(self.other.values())
            .for_each(visit);
    }
}

impl Alternative {
    fn values(&mut self) -> [&mut Value; 5] {
        [&mut self.continuation, &mut self.threads, &mut self.variable, &mut self.patterns, &mut self.next]
    }
}

/// A range is a record of its first level, its last, and the range before it.
pub fn is_in_ranges(ranges: Value, stamp: Level) -> bool {
    let found = chain(ranges, 2).find(|range| range.field(0).to_level() <= stamp);
    found.is_some_and(|range| stamp <= range.field(1).to_level())
}
