//! The open alternatives of a search, and the order in which they run.

use crate::alternative::Alternative;
use crate::machine::{Machine, Pause};
use curry_host::{Outcome, Search, Settings};
use std::collections::VecDeque;

/// A fair search stays depth-first for this much work, which gives small searches their order.
const FIRST_SLICE: u64 = 8_000_000;
const SLICE: u64 = 50_000;
/// A left-recursive choice opens an alternative every few steps: past this many, the first slice ends early.
const FIRST_WIDTH: usize = 20_000;
/// About what an open alternative holds that it does not share.
const ALTERNATIVE_BYTES: u64 = 8 * 1024;

#[derive(Clone)]
pub struct Frontier {
    /// From the oldest to the one that runs.
    pub open: VecDeque<Alternative>,
    search: Search,
    slice: u64,
    /// The work that is left of the slice.
    remaining: u64,
    /// The first slice is over, so the order of the values is no longer fixed.
    pub is_large: bool,
}

impl Frontier {
    pub fn new(search: Search, settings: &Settings, first: Alternative) -> Frontier {
        let (remaining, slice) = settings.stress.map_or((FIRST_SLICE, SLICE), |stress| (stress.slice, stress.slice));
        Frontier { open: VecDeque::from([first]), search, slice, remaining, is_large: false }
    }

    /// Another frontier of the same search, which takes over the oldest alternative.
    pub fn split(&mut self) -> Option<Frontier> {
        let oldest = (self.open.len() > 1).then(|| self.open.pop_front())??;
        Some(Frontier { open: VecDeque::from([oldest]), remaining: self.slice, ..*self })
    }

    /// Goes on with one alternative, as at the start of a search.
    pub fn restart(&mut self, settings: &Settings, only: Alternative) {
        *self = Frontier::new(self.search, settings, only);
    }

    /// Runs until the time is up or an alternative needs attention; that one is then the last. Forks are dealt with.
    pub fn advance(&mut self, machine: &mut Machine, deadline: u64) -> Option<Pause> {
        loop {
            if self.remaining == 0 || (!self.is_large && self.open.len() > FIRST_WIDTH) {
                self.end_slice(machine);
            }
            if self.open.len() as u64 * ALTERNATIVE_BYTES > machine.memory_limit {
                return Some(Pause::End(Outcome::OutOfMemory(machine.memory_limit)));
            }
            let start = machine.work;
            let pause = machine.evaluation(self.open.back_mut()?, deadline.min(start + self.remaining)).run();
            let spent = if std::mem::take(&mut machine.is_slice_over) { u64::MAX } else { machine.work - start };
            self.remaining = self.remaining.saturating_sub(spent);
            match pause {
                Pause::Forked(right) => self.add_sibling(*right),
                Pause::OutOfTime => {}
                pause => return Some(pause),
            }
            if machine.work >= deadline {
                return Some(Pause::OutOfTime);
            }
        }
    }

    fn add_sibling(&mut self, right: Alternative) {
        let left = self.open.pop_back();
        if self.search == Search::BreadthFirst {
            left.into_iter().chain([right]).for_each(|alternative| self.open.push_front(alternative));
            self.remaining = if self.is_large { self.slice } else { FIRST_SLICE };
        } else {
            self.open.extend([right].into_iter().chain(left));
        }
    }

    /// Gives the oldest alternative its turn. The right side of a choice that is being glided over counts as one.
    fn end_slice(&mut self, machine: &mut Machine) {
        self.remaining = self.slice;
        if self.search == Search::DepthFirst {
            self.is_large = true;
            return;
        }
        let forked = self.open.back_mut().and_then(|running| machine.evaluation(running, 0).fork());
        if let Some(right) = forked {
            self.add_sibling(right);
        }
        self.is_large = true;
        match self.search {
            _ if self.open.is_empty() => {}
            Search::BreadthFirst => self.open.rotate_right(1),
            _ => self.open.rotate_left(1),
        }
    }
}
