//! A nested search that is *paused*: its clones are undone, and its alternatives are a record in the heap.
//!
//! Each time that the search is taken up, its alternatives get new levels. So their old nodes are cloned and never
//! overwritten, and alternatives outside can share the record.

use super::errands::Away;
use super::parking::{Parked, shared};
use super::search::{Alternative, Capsule};
use super::{Machine, Step};
use crate::heap::unpack_bytes;
use crate::value::{NEXT_LEVEL, Value, chain};
use curry_abi::descriptor::Suspension;

/// In words of work: how long a search may go on looking for values that nobody has asked for yet.
const SHORTEST_BATCH: u64 = 1 << 10;
const LONGEST_BATCH: u64 = 1 << 18;

/// In words of work: what an alternative costs when its search is paused and taken up, besides the words that it takes.
const ALTERNATIVE_COST: u64 = 32;

/// The fields of the record.
pub mod paused {
    pub const CAPSULE: usize = 0;
    pub const EARLIER: usize = 1;
    pub const WORK: usize = 2;
    pub const CLOCK: usize = 3;
    pub const DEADLINE: usize = 4;
    pub const FAILURES: usize = 5;
    /// What the frontier of a large search has saved.
    pub const LANES: usize = 6;
    pub const SUSPENDED: usize = 7;
    /// How many of the alternatives are away, and how many blocked.
    pub const AWAY: usize = 8;
    pub const BLOCKED: usize = 9;
    /// The open choices of the deep lane, if they are stowed.
    pub const STOWED: usize = 10;
    /// Whether an alternative that waits for an evaluation outside is among those that follow.
    pub const WAITS: usize = 11;
    /// From here on: the deep lane's, if it is stowed; the one that waits; the frontier; those that are away; those that are
    /// blocked.
    pub const PARKED: usize = 12;
}

impl Machine<'_> {
    /// Pauses the innermost search with its running alternative, and hands out what it has found.
    pub(super) fn hand_out_found(&mut self) -> Step {
        self.park_lent();
        if self.has_deep_stack() {
            let running = self.suspend_running();
            self.set_aside(running);
        } else {
            self.park_unfinished();
        }
        self.pause()
    }

    /// Leaves the innermost search, whose running alternative is over or parked, and whose choices are parked.
    pub(super) fn pause(&mut self) -> Step {
        let record = self.paused(None);
        self.close(|this| this.suspension(Suspension::Search, &[record]))
    }

    /// Takes all alternatives out of the innermost search, and undoes its levels.
    pub(super) fn paused(&mut self, waiting: Option<Parked>) -> Value {
        self.unwind_to(0);
        let (stowed, deep) = self.take_aside().unzip();
        let (search, work) = (&mut *self.search, self.heap.work());
        let last = if search.lent_level == 0 { search.highest.max(self.highest) } else { search.lent_level };
        let earlier = self.heap.record(&[Value::level(search.base), Value::level(last), search.earlier]);
        let lanes = search.frontier.save().map_or(Value::NONE, |bytes| self.heap.pack_bytes(&bytes));
        let away: usize = search.away.iter().map(|away| away.originals.head().size()).sum();
        let count = deep.iter().chain(&waiting).count() + search.frontier.len() + away + search.blocked.len();
        let figure = |figure: u64| Value::int(figure as i64);
        let head: [Value; paused::PARKED] = [
            Value::index(search.capsule.expect("the search is nested") as usize),
            earlier,
            figure(work - search.start),
            figure(search.clock(work)),
            figure(search.frontier.deadline()),
            figure(search.failures),
            lanes,
            search.suspended,
            Value::index(away),
            Value::index(search.blocked.len()),
            stowed.unwrap_or(Value::NONE),
            Value::index(waiting.iter().len()),
        ];
        let alternatives = (deep.into_iter().chain(waiting))
            .chain(std::iter::from_fn(|| search.frontier.take_first()))
            .chain(search.away.drain(..).flat_map(|away| Parked::all_in(away.originals, 0)))
            .chain(search.blocked.drain(..));
        self.heap.charge(ALTERNATIVE_COST * (count as u64 - 1));
        self.heap.record_from(paused::PARKED + count, head.into_iter().chain(alternatives.map(|parked| parked.0)))
    }

    /// More of the values of a paused search are needed.
    pub(super) fn resume_search(&mut self, record: Value) -> Step {
        if self.is_stack_too_deep_to_save() {
            return self.out_of_memory();
        }
        let before = self.heap.work();
        let only = self.revive(record);
        // What they waited for may have come meanwhile.
        self.unblock();
        let (search, work) = (&mut *self.search, self.heap.work());
        // A pause must cost little beside a batch, which in turn is no longer than a part of the search so far.
        let (so_far, cost) = (work - search.start, work - before);
        search.batch_end = work + so_far.clamp(SHORTEST_BATCH, LONGEST_BATCH) + (so_far / 4).clamp(8 * cost, 64 * cost);
        match only {
            Some(alternative) => self.take(alternative),
            None => self.next_parked(),
        }
    }

    /// Makes a paused search the innermost. Gives the alternative that waits for an evaluation outside, or that is sure
    /// to run first, with its levels open.
    pub(super) fn revive(&mut self, record: Value) -> Option<Alternative> {
        self.nest(Capsule::ALL[record.field(paused::CAPSULE).to_index()], record.field(paused::EARLIER));
        let figure = |field| record.field(field).to_int() as u64;
        let (first, stowed) = (Parked(record.field(paused::PARKED)), record.field(paused::STOWED));
        let running = if record.head().size() == paused::PARKED + 1 && !first.errand().is_some() && !stowed.is_some() {
            Some(self.flatten_into_base(first))
        } else {
            let mut adopted = self.adopt_as_base(record, paused::PARKED);
            self.heap.charge(ALTERNATIVE_COST * adopted.len() as u64);
            self.search.blocked.extend(adopted.drain(adopted.len() - figure(paused::BLOCKED) as usize..));
            let away = adopted.split_off(adopted.len() - figure(paused::AWAY) as usize);
            for originals in away.chunk_by(|first, second| first.errand() == second.errand()) {
                let away = Away { number: originals[0].errand(), originals: self.record_of(originals) };
                self.search.away.push(away);
            }
            let mut adopted = adopted.into_iter();
            if stowed.is_some() {
                self.unstow(stowed, adopted.next().expect("the deep lane's alternative comes first"));
            }
            let waiting = if figure(paused::WAITS) == 1 { adopted.next() } else { None };
            let lanes = Some(record.field(paused::LANES)).filter(|lanes| lanes.is_some()).map(unpack_bytes);
            self.search.frontier.restore(figure(paused::DEADLINE), lanes.as_deref(), adopted);
            let is_deep = stowed.is_some() && !self.search.frontier.is_in_wide_lane();
            waiting.map(|parked| self.switch_to(parked)).or_else(|| is_deep.then(|| self.resume_deep_lane()))
        };
        let (search, work) = (&mut *self.search, self.heap.work());
        (search.start, search.clock_start) =
            (work.saturating_sub(figure(paused::WORK)), work.wrapping_sub(figure(paused::CLOCK)));
        (search.failures, search.suspended) = (figure(paused::FAILURES), record.field(paused::SUSPENDED));
        if search.frontier.is_empty() && !search.frontier.is_large() {
            search.frontier.set_deadline(figure(paused::DEADLINE));
        }
        self.bound_choices();
        running
    }

    /// Adopts the alternatives in a record into a search that has no level yet, and opens the level that they all share.
    pub(super) fn adopt_as_base(&mut self, record: Value, first: usize) -> Vec<Parked> {
        // The first of the new levels is the base.
        self.highest -= NEXT_LEVEL;
        let adopted = self.adopt(record, first, Value::NONE);
        let root = chain(adopted[0].level(), shared::PARENT).last().expect("a path has a level");
        self.search.choices.push_closed(self.search.base, root);
        self.refresh();
        self.redo(root.field(shared::LOG));
        adopted
    }

    /// Opens the base of the innermost search with all the clones of its only alternative.
    pub(super) fn flatten_into_base(&mut self, parked: Parked) -> Alternative {
        self.search.choices.push_closed(self.search.base, Value::NONE);
        self.refresh();
        let mut path = std::mem::take(&mut self.scratch.values);
        path.extend(chain(parked.level(), shared::PARENT));
        path.drain(..).rev().for_each(|level| self.redo(level.field(shared::LOG)));
        self.scratch.values = path;
        parked.alternative()
    }
}
