//! Nested searches on several workers.
//!
//! An idle worker is sent a copy of a parked alternative, searches it for a bounded time, and sends back the values that
//! it found and the alternatives that it left. The original stays parked, with the errand's number. So an errand only
//! saves work: if it meets an error or an effect, or its answer is gone when the search is taken up again, the owner runs
//! the original. In the search's first turn an answer takes the place of the original, so the values keep their order.
//! Only the fair search sends errands, as the values that wait for their place would pile up without an end of turns.

use super::parking::{Order, parked, shared, unpack};
use super::search::Capsule;
use super::{Job, Machine, Step};
use crate::heap::{Treatment, packed_length};
use crate::team::{Parcel, Reply};
use crate::value::{Head, Level, NEXT_LEVEL, Value};
use crossbeam::channel::{self, Receiver};
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;
use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
pub struct Errands {
    sent: VecDeque<Sent>,
    /// The one that it is on: where the answer goes, and the work at which it is due.
    pub own: Option<(Reply, u64)>,
    /// Its first values, as long as they are immediate. They are cheap to find, and must be as cheap to send.
    immediates: Vec<Value>,
}

struct Sent {
    number: Value,
    /// An errand that was given up closes it.
    answer: Receiver<Parcel>,
    is_awaited: Arc<AtomicBool>,
}

/// In words of work.
const LENGTH: u64 = 4 << 20;

/// So many immediates are handed out at a time, so that their list is gone before the next collection.
const REPORTED_AT_ONCE: usize = 4096;

/// In the place of an errand's number, on an alternative that is not to be sent.
const STAYS: Value = Value::int(0);

impl Machine<'_> {
    /// Whether the innermost search is large, and the only one with alternatives.
    pub(super) fn may_send_errand(&self, has_failed: bool) -> bool {
        matches!(self.search.capsule, Some(Capsule::Everything | Capsule::Set))
            && self.run.settings.search == curry_host::Search::Fair
            && self.errands.own.is_none()
            && self.search.has_alternatives()
            && self.heap.work() - self.search.start > self.warm_up(self.search.start, has_failed)
    }

    /// Until its first turn ends, since the later ones have other lengths.
    fn keeps_order(&self) -> bool {
        self.search.turn_length == self.first_turn()
    }

    pub(super) fn send_errand(&mut self, budget: usize) {
        let Some(position) = self.choose_errand() else { return };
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
        let ((sender, answer), is_awaited) = (channel::bounded(1), Arc::<AtomicBool>::default());
        let reply = Reply { answer: sender, is_awaited: is_awaited.clone() };
        if let Some(number) = parcel.and_then(|parcel| self.run.team.send_errand(parcel, reply)) {
            // A paused search may share the original.
            let (level, alternative) = unpack(original);
            self.search.parked[position] = self.pack(level, alternative, Value::int(number));
            self.search.parked_are_young = 2;
            // The oldest is of a search that nobody has come back to.
            if self.errands.sent.len() > 2 * self.run.team.workers {
                self.errands.sent.pop_front();
            }
            self.errands.sent.push_back(Sent { number: Value::int(number), answer, is_awaited });
        }
    }

    /// The place of the parked alternative that is nearest to the root, as it likely has the most work.
    fn choose_errand(&mut self) -> Option<usize> {
        let free = self.search.parked.iter().enumerate().filter(|(_, parked)| !parked.field(parked::ERRAND).is_some());
        let depths = free.rev().take(64).map(|(at, &parked)| (unpack(parked).0.field(shared::INDEX).to_index(), at));
        let (nearest, closed) = (depths.min_by_key(|&(depth, _)| depth), self.search.closed);
        if closed == self.search.choices.len() || nearest.is_some_and(|(depth, _)| depth <= closed) {
            return nearest.map(|(_, position)| position);
        }
        let (oldest, position) = (self.park_oldest(), if self.keeps_order() { 0 } else { self.search.parked.len() });
        self.search.park_at(position, [oldest]);
        Some(position)
    }

    /// Takes in the answers that have come for the innermost search.
    pub(super) fn collect_answers(&mut self) {
        let answered = self.errands.sent.iter().filter(|sent| !sent.answer.is_empty());
        for number in answered.map(|sent| sent.number).collect::<Vec<_>>() {
            let position = self.search.parked.iter().rposition(|parked| parked.field(parked::ERRAND) == number);
            position.inspect(|&position| self.take_answer(position));
        }
    }

    /// The next parked alternative that is not out on an errand. If all are, or the order counts, it waits for an answer.
    pub(super) fn next_at_home(&mut self) -> Option<Value> {
        // No poll may have found this search innermost since an answer came.
        if !self.errands.sent.is_empty() {
            self.collect_answers();
        }
        loop {
            let is_out =
                |parked: &Value| self.errands.sent.iter().any(|sent| sent.number == parked.field(parked::ERRAND));
            match self.search.parked.iter().position(|parked| !is_out(parked)) {
                Some(position) if position == 0 || !self.keeps_order() => return self.search.parked.remove(position),
                _ if self.search.parked.is_empty() => return None,
                _ => self.take_answer(0),
            }
        }
    }

    /// Waits for the errand of a parked alternative, and puts its values and alternatives in the place of that one,
    /// unless it was given up.
    fn take_answer(&mut self, position: usize) {
        let number = self.search.parked[position].field(parked::ERRAND);
        let sent = self.errands.sent.iter().position(|sent| sent.number == number);
        let Some(sent) = sent.and_then(|sent| self.errands.sent.remove(sent)) else { return };
        sent.is_awaited.store(true, Ordering::Relaxed);
        let Some(answer) = sent.answer.recv().ok().filter(|answer| self.heap.has_room(4 * answer.words.len())) else {
            return;
        };
        self.highest = self.highest.max(self.search.highest);
        let start = self.heap.pointer;
        let [report, paused] = self.unpack_nodes(answer);
        self.renumber_arrivals(start);
        let root = self.share_level(0);
        let mut arrivals = Vec::from_iter(report.is_some().then(|| self.park_job(root, Job::Report, report, STAYS)));
        if paused.is_some() {
            arrivals.extend(self.adopt(paused, super::nested::paused::PARKED, root));
        }
        self.search.parked.remove(position);
        self.search.park_at(if self.keeps_order() { position } else { self.search.parked.len() }, arrivals);
        self.search.highest = self.highest;
    }

    /// A report has the immediates, how many of them are done, and the list of the other values.
    pub(super) fn report_values(&mut self, report: Value) -> Step {
        let [immediates, done, mut values] = report.fields();
        let (count, end) = (packed_length(immediates), done.to_index() + REPORTED_AT_ONCE);
        if count > 0 {
            let cells = self.heap.unpack(immediates, done.to_index()..count.min(end));
            self.append_found(cells);
        }
        if end < count && !self.search.wants_one {
            let rest = self.heap.record(&[immediates, Value::index(end), values]);
            self.push_one(Job::Report, rest);
            return self.hand_out_found();
        }
        while values.is_data() {
            if !self.add_found(values.field(0)) {
                return self.out_of_memory();
            }
            values = values.field(1);
        }
        self.after_finding()
    }

    pub(super) fn run_errand(&mut self, parcel: Parcel, reply: Reply) -> Step {
        self.begin_alone(self.highest.max(parcel.highest) + NEXT_LEVEL);
        let [alternative, capsule] = self.unpack_nodes(parcel);
        // All that came with it belongs to the search.
        let everything = self.heap.record(&[Value::level(0), Value::level(self.highest), Value::NONE]);
        self.push_one(Job::Answer, Value::NONE);
        self.nest(Capsule::ALL[capsule.to_index()], everything);
        let alternative = self.flatten_into_base(alternative);
        let due = self.heap.work() + self.run.settings.stress.map_or(LENGTH, |stress| stress.slice);
        (self.errands.own, self.search.batch_end) = (Some((reply, due)), u64::MAX);
        self.errands.immediates.clear();
        self.counts.steals += 1;
        self.take(alternative)
    }

    /// At a poll: answers with what there is so far, if it is time.
    pub(super) fn end_errand_if_due(&mut self) -> Option<Step> {
        let (reply, due) = self.errands.own.as_ref()?;
        let is_due = self.heap.work() >= *due || reply.is_awaited.load(Ordering::Relaxed);
        if self.enclosing.len() == 1 && self.search.found[0].is_some() {
            let rest = self.take_immediates(self.search.found[0]);
            self.search.found = if rest.is_data() { [rest, self.search.found[1]] } else { [Value::NONE; 2] };
        }
        if !is_due {
            return None;
        }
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

    fn take_immediates(&mut self, mut values: Value) -> Value {
        while values.is_data() && !values.field(0).is_pointer() {
            self.errands.immediates.push(values.field(0));
            values = values.field(1);
        }
        values
    }

    /// Sends a list of values back, if it ends in `[]` or in the paused search.
    pub(super) fn answer(&mut self, values: Value) -> Step {
        let (values, count) = (self.take_immediates(values), self.errands.immediates.len());
        let end =
            std::iter::successors(Some(values), |cell| cell.is_data().then(|| cell.field(1))).last().unwrap_or(values);
        if (end != Value::NIL && end.head().descriptor() != Suspension::Search.descriptor())
            || !self.heap.has_room(count)
        {
            return self.rest();
        }
        let immediates = self.heap.pack(&self.errands.immediates);
        let has_values = count > 0 || values.is_data();
        let list = if values.is_data() { values } else { Value::NIL };
        let report = if has_values { self.heap.record(&[immediates, Value::index(0), list]) } else { Value::NONE };
        let paused = if end == Value::NIL { Value::NONE } else { end.field(0) };
        if let Some(parcel) = self.pack_parcel([report, paused], Level::MAX, Treatment::Copy, usize::MAX)
            && let Some((reply, _)) = self.errands.own.take()
        {
            // The owner may have stopped waiting for it.
            let _ = reply.answer.send(parcel);
        }
        self.rest()
    }
}
