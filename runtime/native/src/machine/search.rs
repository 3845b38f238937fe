//! The state of one search: the open choices of its running alternative, and the alternatives that are not running.

use super::choices::Choices;
use super::errands::Away;
use super::parking::{Parked, shared};
use crate::value::{Level, Value, chain};
use curry_search::{Frontier, Tuning};
use std::collections::VecDeque;

/// An alternative that is not running. The assembly moves `threads` and `borrowers` as one.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Alternative {
    pub continuation: Value,
    pub threads: Value,
    /// See [`Machine::borrowers`](super::Machine::borrowers).
    pub borrowers: Value,
    /// The number of choices between the root of its search and it.
    pub distance: Value,
    /// The variable to narrow first, to the patterns from `next` on. Without patterns, `next` is returned.
    pub variable: Value,
    pub patterns: Value,
    pub next: Value,
}

impl Alternative {
    pub const NONE: Alternative = Alternative {
        continuation: Value::NONE,
        threads: Value::NONE,
        borrowers: Value::NONE,
        distance: Value::int(0),
        variable: Value::NONE,
        patterns: Value::NONE,
        next: Value::NONE,
    };

    pub const WORDS: usize = 7;

    #[inline(always)]
    pub fn to_words(self) -> [Value; Self::WORDS] {
        [self.distance, self.continuation, self.threads, self.borrowers, self.variable, self.patterns, self.next]
    }

    #[inline(always)]
    pub fn from_words(words: [Value; Self::WORDS]) -> Alternative {
        let [distance, continuation, threads, borrowers, variable, patterns, next] = words;
        Alternative { continuation, threads, borrowers, distance, variable, patterns, next }
    }

    pub fn values(&mut self) -> [&mut Value; 6] {
        let Alternative { continuation, threads, borrowers, variable, patterns, next, distance: _ } = self;
        [continuation, threads, borrowers, variable, patterns, next]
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
    pub frontier: Frontier<Parked>,
    /// While the wide lane runs: the deep lane's running alternative, and its choices, whose clones are undone.
    pub aside: Option<Alternative>,
    pub aside_choices: Choices,
    /// The highest level that an alternative can meet which is not running.
    pub highest: Level,
    /// The machine's work at which the frontier's clock reads 0.
    pub clock_start: u64,
    /// How many of its alternatives have ended.
    pub failures: u64,
    /// The distance of the oldest open choice when the scheduler last took stock.
    pub oldest_seen: Value,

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
    /// The alternatives that other workers are searching, once the first turn is over.
    pub away: Vec<Away>,
    /// Those that need something from outside which fails or waits. They run when no other is left.
    pub blocked: VecDeque<Parked>,
    /// What the first of its alternatives to be left suspended waits in, if one was.
    pub suspended: Value,
}

impl Search {
    pub fn new(tuning: Tuning) -> Search {
        Search {
            choices: Choices::default(),
            frontier: Frontier::new(tuning),
            aside: None,
            aside_choices: Choices::default(),
            highest: 0,
            clock_start: 0,
            failures: 0,
            oldest_seen: Value::NONE,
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
            away: vec![],
            blocked: VecDeque::new(),
            suspended: Value::NONE,
        }
    }

    #[inline(always)]
    pub fn depth(&self) -> Level {
        self.choices.last().map_or(0, |choice| choice.level)
    }

    /// Besides the running one and those that are blocked.
    #[inline(always)]
    pub fn has_alternatives(&self) -> bool {
        self.choices.open() > 0 || !self.frontier.is_empty() || self.aside.is_some() || !self.away.is_empty()
    }

    /// The time of its frontier, given the machine's work.
    #[inline(always)]
    pub fn clock(&self, work: u64) -> u64 {
        work.wrapping_sub(self.clock_start)
    }

    /// Drops all alternatives but the running one and its choices. The first turn that begins lasts so long.
    #[inline(always)]
    pub fn restart(&mut self, work: u64, patience: u64) {
        self.frontier.restart(patience);
        self.choices.set_bound(usize::MAX);
        self.aside_choices.cut(0);
        self.away.clear();
        (self.aside, self.clock_start) = (None, work);
    }

    /// The distance of the oldest open choice. Backtracking into that choice leaves only later ones, which are further.
    pub fn oldest_open(&self) -> Value {
        self.choices.get(self.choices.closed).map_or(Value::NONE, |choice| choice.rest.distance)
    }

    /// Whether the running alternative is under a shared level.
    pub fn is_open(&self, level: Value) -> bool {
        self.choices.get(level.field(shared::INDEX).to_index()).is_some_and(|choice| choice.shared == level)
    }

    /// Whether a node with this stamp was made in this search.
    pub fn owns(&self, stamp: Level) -> bool {
        stamp >= self.base || is_in_ranges(self.earlier, stamp)
    }

    /// Visits all values, or with `all` false those that may be young.
    pub fn roots(&mut self, all: bool, visit: &mut impl FnMut(&mut Value)) {
        self.choices.roots(all, visit);
        self.aside_choices.roots(all, visit);
        match all {
            true => self.frontier.each(|parked| visit(&mut parked.0)),
            false => self.frontier.each_recent(|parked| visit(&mut parked.0)),
        }
        [&mut self.earlier, &mut self.set_earlier]
            .into_iter()
            .chain(&mut self.found)
            .chain(self.other.values())
            .chain(self.aside.iter_mut().flat_map(Alternative::values))
            .chain(self.away.iter_mut().map(|away| &mut away.originals))
            .chain(self.blocked.iter_mut().map(|parked| &mut parked.0))
            .for_each(visit);
    }

    /// After a collection.
    pub fn age(&mut self) {
        self.choices.age();
        self.aside_choices.age();
        self.frontier.age();
    }
}

/// A range is a record of its first level, its last, and the range before it.
pub fn is_in_ranges(ranges: Value, stamp: Level) -> bool {
    let found = chain(ranges, 2).find(|range| range.field(0).to_level() <= stamp);
    found.is_some_and(|range| stamp <= range.field(1).to_level())
}
