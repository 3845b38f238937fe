//! When a worker shares its work, and how much of it.

use crate::heap::Subgraph;
use std::time::{Duration, Instant};

/// Work is this many times the words that are copied, at least.
const WORK_FOR_A_WORD: u64 = 16;

/// In words of work: a search that ends sooner is not worth a thread.
const WARM_UP: u64 = 1 << 19;

/// In words of work: what is given away should keep a worker busy for this long.
const WORTHWHILE: u64 = 1 << 20;

/// A worker that is about to take all the memory rests so many times as long as it has worked.
const RESTS: u32 = 32;

#[derive(Default)]
pub struct Pace {
    /// The work at which the search began to have alternatives, and at which a copy was last tried.
    since: u64,
    last_copy: u64,
    /// The failures up to the last safepoint.
    failures: u64,
    /// The words that the next copy is expected to take.
    cost: u64,
    /// How many alternatives it last gave away at once.
    count: usize,
    /// Whether the search has gone on long enough to be worth sharing.
    is_large: bool,
    /// The most bytes that it has held, and when it last asked whether to rest.
    growth: Option<(u64, Instant)>,
}

/// How long a search that began after so much work stays on one worker. The others would have to evaluate the shared constants
/// again, which that work may have gone into.
pub fn warm_up(start: u64, may_hurry: bool, first_turn: u64) -> u64 {
    if may_hurry { first_turn.min(WARM_UP.max(start / 8)) } else { first_turn }
}

impl Pace {
    /// For a search that begins now.
    pub fn new(now: u64) -> Pace {
        Pace { since: now, last_copy: now, ..Pace::default() }
    }

    /// Whether an alternative has failed since the last call, given how many have in all.
    pub fn has_failed(&mut self, failures: u64) -> bool {
        std::mem::replace(&mut self.failures, failures) < failures
    }

    /// Whether the outermost search is worth sharing. `warm_up` gets the work at which it began.
    pub fn is_large(
        &mut self,
        now: u64,
        has_alternatives: bool,
        is_shared: bool,
        warm_up: impl Fn(u64) -> u64,
    ) -> bool {
        if !has_alternatives {
            self.since = now;
            self.is_large &= is_shared;
        }
        self.is_large |= now - self.since > warm_up(self.since);
        self.is_large
    }

    /// How many words it may copy. None if that is not expected to be enough.
    pub fn budget(&self, now: u64, is_unlimited: bool) -> Option<usize> {
        let budget = if is_unlimited { u64::MAX } else { (now - self.last_copy) / WORK_FOR_A_WORD };
        (budget >= self.cost).then_some(budget as usize)
    }

    /// How many of so many alternatives to give away. It is more if the last that it gave away were soon done.
    pub fn count(&mut self, now: u64, available: usize) -> usize {
        let wanted = if now - self.last_copy < WORTHWHILE { 2 * self.count } else { self.count / 2 };
        self.count = wanted.min(available / 2).max(1);
        self.count.min(available)
    }

    /// After a copy that had this budget, and gave a subgraph unless it was too large.
    pub fn note_copy(&mut self, now: u64, subgraph: Option<&Subgraph>, budget: usize) {
        self.cost = subgraph.map_or(budget.saturating_mul(2), Subgraph::words) as u64;
        self.last_copy = now;
    }

    /// It has got a part of a large search, of so many words.
    pub fn note_steal(&mut self, now: u64, words: usize) {
        (self.cost, self.last_copy, self.is_large) = (words as u64, now, true);
    }

    /// How long to rest, if it holds more than ever.
    pub fn rest(&self, bytes: u64) -> Option<Duration> {
        self.growth.filter(|&(peak, _)| bytes > peak).map(|(_, since)| RESTS * since.elapsed())
    }

    pub fn note_bytes(&mut self, bytes: u64) {
        self.growth = Some((self.growth.map_or(bytes, |(peak, _)| peak.max(bytes)), Instant::now()));
    }
}
