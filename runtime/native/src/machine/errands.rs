//! Nested searches on several workers.
//!
//! An idle worker is sent a copy of a parked alternative, searches it for a bounded time, and sends back the values that
//! it found and the alternatives that it left. The original stays parked, with the errand's number. So an errand only
//! saves work: if it meets an error or an effect, or its answer is gone when the search is taken up again, the owner runs
//! the original. Only the fair search does this, as the order of its values is free.

use super::parking::{Order, parked, unpack};
use super::search::Capsule;
use super::{Job, Machine, Step};
use crate::heap::Treatment;
use crate::team::Parcel;
use crate::value::{Head, Level, NEXT_LEVEL, Value};
use crossbeam::channel::{self, Receiver, Sender};
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;
use std::cell::Cell;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Errands {
    /// Those that this worker has sent, by number. An errand that was given up closes its channel.
    sent: VecDeque<(Value, Receiver<Parcel>)>,
    /// The one that it is on: where the answer goes, and the work at which it is due.
    pub own: Option<(Sender<Parcel>, u64)>,
}

/// In words of work.
const LENGTH: u64 = 4 << 20;

impl Machine<'_> {
    /// Whether the innermost search is large, and the only one with alternatives.
    pub(super) fn may_send_errand(&self) -> bool {
        matches!(self.search.capsule, Some(Capsule::Everything | Capsule::Set))
            && self.run.settings.search == curry_host::Search::Fair
            && self.errands.own.is_none()
            && self.search.has_alternatives()
            && self.heap.work() - self.search.start > self.first_turn()
    }

    pub(super) fn send_errand(&mut self, budget: usize) {
        let is_free = |parked: &Value| !parked.field(parked::ERRAND).is_some();
        let position = match self.search.parked.iter().rposition(is_free) {
            Some(position) => position,
            None if self.search.closed == self.search.choices.len() => return,
            None => {
                let oldest = self.park_oldest();
                self.search.park_at_back(oldest);
                self.search.parked.len() - 1
            }
        };
        self.publish_logs(self.search.closed);
        let (original, is_bound_here) = (self.search.parked[position], Cell::new(false));
        let (base, earlier, is_in_set) = (self.search.base, self.search.earlier, self.search.is_in_set);
        let treat = |head: Head| {
            let is_foreign =
                head.has_stamp() && head.stamp() < base && !super::search::is_in_ranges(earlier, head.stamp());
            let must_stay = match head.kind() {
                kind::THUNK => is_foreign && is_in_set,
                kind::CLONE_RECORD => false,
                other => is_foreign || other == kind::REFERENCE,
            };
            is_bound_here.set(is_bound_here.get() || must_stay);
            Treatment::Copy(head)
        };
        let capsule = Value::index(self.search.capsule.map_or(0, |capsule| capsule as usize));
        let parcel = self.pack_parcel([original, capsule], base, treat, budget).filter(|_| !is_bound_here.get());
        self.note_copy(parcel.as_ref(), budget);
        let (sender, receiver) = channel::bounded(1);
        if let Some(number) = parcel.and_then(|parcel| self.run.team.send_errand(parcel, sender)) {
            // A paused search may share the original.
            let (level, alternative) = unpack(original);
            self.search.parked[position] = self.pack(level, alternative, Value::int(number));
            self.search.parked_are_young = 2;
            // The oldest is of a search that nobody has come back to.
            if self.errands.sent.len() > 2 * self.run.team.workers {
                self.errands.sent.pop_front();
            }
            self.errands.sent.push_back((Value::int(number), receiver));
        }
    }

    /// Takes in the answers that have come for the innermost search.
    pub(super) fn collect_answers(&mut self) {
        let answered = self.errands.sent.iter().filter(|(_, answer)| !answer.is_empty());
        for number in answered.map(|&(number, _)| number).collect::<Vec<_>>() {
            let position = self.search.parked.iter().rposition(|parked| parked.field(parked::ERRAND) == number);
            if let Some(position) = position.filter(|_| self.take_answer(number)) {
                self.search.parked.remove(position);
            }
        }
    }

    /// The next parked alternative that is not out on an errand. If all are, it waits for an answer.
    pub(super) fn next_at_home(&mut self) -> Option<Value> {
        loop {
            let is_out =
                |parked: &Value| self.errands.sent.iter().any(|&(number, _)| number == parked.field(parked::ERRAND));
            if let Some(position) = self.search.parked.iter().position(|parked| !is_out(parked)) {
                return self.search.parked.remove(position);
            }
            let first = self.search.parked.pop_front()?;
            if !self.take_answer(first.field(parked::ERRAND)) {
                return Some(first);
            }
        }
    }

    /// Waits for an errand, and adds its values and alternatives to the innermost search. False if it was given up.
    fn take_answer(&mut self, number: Value) -> bool {
        let position = self.errands.sent.iter().position(|&(sent, _)| sent == number);
        let answer = position.and_then(|position| self.errands.sent.remove(position)?.1.recv().ok());
        let Some(answer) = answer.filter(|answer| self.heap.has_room(4 * answer.words.len())) else { return false };
        self.highest = self.highest.max(self.search.highest);
        let start = self.heap.pointer;
        let [mut values, _] = self.unpack_nodes(answer);
        self.renumber_arrivals(start);
        while values.is_data() {
            self.add_found(values.field(0));
            values = values.field(1);
        }
        if values.is_lazy() {
            let root = self.share_level(0);
            self.adopt(values.field(0), super::nested::paused::PARKED, root);
        }
        self.search.highest = self.highest;
        true
    }

    pub(super) fn run_errand(&mut self, parcel: Parcel, answer: Sender<Parcel>) -> Step {
        self.begin_alone(self.highest.max(parcel.highest) + NEXT_LEVEL);
        let [alternative, capsule] = self.unpack_nodes(parcel);
        // All that came with it belongs to the search.
        let everything = self.heap.record(&[Value::level(0), Value::level(self.highest), Value::NONE]);
        self.push_one(Job::Answer, Value::NONE);
        self.nest(Capsule::ALL[capsule.to_index()], everything);
        let alternative = self.flatten_into_base(alternative);
        let length = self.run.settings.stress.map_or(LENGTH, |stress| stress.slice);
        (self.errands.own, self.search.batch_end) = (Some((answer, self.heap.work() + length)), u64::MAX);
        self.counts.steals += 1;
        self.take(alternative)
    }

    /// At a poll: answers with what there is so far, if it is time.
    pub(super) fn end_errand_if_due(&mut self) -> Option<Step> {
        self.errands.own.as_ref().filter(|&&(_, due)| self.heap.work() >= due)?;
        self.park_lent();
        while !self.enclosing.is_empty() {
            self.park_all(Order::AsTheyCome);
            match self.pause() {
                Step::Return(values) | Step::Evaluate(values) if self.enclosing.is_empty() => {
                    return Some(self.answer(values));
                }
                step => self.defer(step),
            }
        }
        Some(self.idle())
    }

    /// Sends a list of values back, if it ends in `[]` or in the paused search.
    pub(super) fn answer(&mut self, values: Value) -> Step {
        let end =
            std::iter::successors(Some(values), |cell| cell.is_data().then(|| cell.field(1))).last().unwrap_or(values);
        if (end == Value::NIL || end.head().descriptor() == Suspension::Search.descriptor())
            && let Some(parcel) = self.pack_parcel([values, Value::NONE], Level::MAX, Treatment::Copy, usize::MAX)
            && let Some((answer, _)) = self.errands.own.take()
        {
            // The owner may have stopped waiting for it.
            let _ = answer.send(parcel);
        }
        self.rest()
    }
}
