//! Nested searches on several workers.
//!
//! An idle worker is sent a copy of parked alternatives, searches them for a bounded time, and sends back the values that
//! it found and the alternatives that it left. The originals stay, with the errand's number. So an errand only saves work:
//! if it meets an error or an effect, or its answer is gone when the search is taken up again, the owner runs the originals.
//!
//! In the search's first turn an errand has one alternative, which stays in the frontier until the answer takes its place.
//! So the values keep their order. Later the originals are *away* from the frontier, where neither lane comes to them.
//! Only the fair search sends errands, as the values that wait for their place would pile up without an end of turns.

use super::parking::{Parked, shared};
use super::pausing::paused;
use super::search::{Alternative, Capsule, Search, is_in_ranges};
use super::{Job, Machine, Step};
use crate::heap::{Heap, Treatment, packed_length};
use crate::team::{Parcel, Reply};
use crate::value::{Head, Level, NEXT_LEVEL, Value};
use crossbeam::channel::{self, Receiver, TryRecvError};
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;
use curry_host::Outcome;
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
    channel: Receiver<Parcel>,
    answer: Option<Parcel>,
    is_awaited: Arc<AtomicBool>,
}

/// The originals of an errand, as a record.
pub struct Away {
    pub number: Value,
    pub originals: Value,
}

impl Sent {
    fn has_ended(&mut self) -> bool {
        self.answer.is_some() || self.channel.try_recv().map(|it| self.answer = Some(it)) != Err(TryRecvError::Empty)
    }
}

impl Search {
    /// At the end of its first turn.
    pub fn send_away(&mut self, heap: &mut Heap) {
        let is_out = |parked: &Parked| parked.errand().is_some() && parked.errand() != STAYS;
        let out = self.frontier.queue().iter().filter(|parked| is_out(parked));
        self.away.extend(out.map(|parked| Away { number: parked.errand(), originals: heap.record(&[parked.0]) }));
        self.frontier.queue_mut().retain(|parked| !is_out(parked));
    }
}

/// In words of work.
const LENGTH: u64 = 4 << 20;

/// A search with a larger frontier sends no errand, and an errand with more open choices ends. Those of an endless search
/// would bring back ever more alternatives.
const MOST_ALTERNATIVES: usize = 1 << 14;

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
            && self.search.frontier.len() < MOST_ALTERNATIVES
            && self.heap.work() - self.search.start > self.warm_up(self.search.start, has_failed)
    }

    pub(super) fn send_errand(&mut self, budget: usize) {
        if !self.search.frontier.is_large() {
            let Some(position) = self.choose_errand() else { return };
            if let Some(&[marked]) = self.send(&[self.search.frontier.queue()[position]], budget).as_deref() {
                self.search.frontier.queue_mut()[position] = marked;
            }
            return;
        }
        let mut originals = self.take_gift();
        let may_go = !originals.is_empty() && originals.iter().all(|parked| parked.errand() != STAYS);
        match may_go.then(|| self.send(&originals, budget)).flatten() {
            Some(marked) => {
                let away = Away { number: marked[0].errand(), originals: self.record_of(&marked) };
                self.search.away.push(away);
            }
            None => originals.drain(..).for_each(|parked| self.search.frontier.park_last(parked)),
        }
    }

    /// Gives the alternatives with the errand's number, if it was sent. A paused search may share the originals.
    fn send(&mut self, originals: &[Parked], budget: usize) -> Option<Vec<Parked>> {
        self.publish_logs(self.search.choices.closed);
        let (is_bound_here, team) = (Cell::new(false), self.run.team);
        let (base, earlier, is_in_set) = (self.search.base, self.search.earlier, self.search.is_in_set);
        let treat = |head: Head| {
            let is_foreign = head.has_stamp() && head.stamp() < base && !is_in_ranges(earlier, head.stamp());
            let must_stay = match head.kind() {
                kind::THUNK => is_foreign && is_in_set,
                kind::CLONE_RECORD => false,
                other => is_foreign || other == kind::REFERENCE,
            };
            if head.kind() == kind::THUNK && head.descriptor() == Suspension::Input.descriptor() && !must_stay {
                team.has_copied_input.store(true, Ordering::Relaxed);
            }
            is_bound_here.set(is_bound_here.get() || must_stay);
            Treatment::Copy(head)
        };
        let roots = [self.record_of(originals), Value::index(self.search.capsule.map_or(0, |it| it as usize))];
        let parcel = self.pack_parcel(roots, base, treat, budget).filter(|_| !is_bound_here.get());
        self.note_copy(parcel.as_ref(), budget);
        let ((sender, channel), is_awaited) = (channel::bounded(1), Arc::<AtomicBool>::default());
        let reply = Reply { answer: sender, is_awaited: is_awaited.clone() };
        let number = Value::int(team.send_errand(parcel?, reply)?);
        // The oldest is of a search that nobody has come back to.
        if self.errands.sent.len() > 2 * team.workers {
            self.errands.sent.pop_front();
        }
        self.errands.sent.push_back(Sent { number, channel, answer: None, is_awaited });
        Some(originals.iter().map(|parked| self.pack(parked.level(), parked.alternative(), number)).collect())
    }

    /// The place of the parked alternative that is nearest to the root, as it likely has the most work.
    fn choose_errand(&mut self) -> Option<usize> {
        let free = self.search.frontier.queue().iter().enumerate().filter(|(_, parked)| !parked.errand().is_some());
        let depths = free.rev().take(64).map(|(at, parked)| (parked.level().field(shared::INDEX).to_index(), at));
        let (nearest, choices) = (depths.min_by_key(|&(depth, _)| depth), &self.search.choices);
        if choices.open() == 0 || nearest.is_some_and(|(depth, _)| depth <= choices.closed) {
            return nearest.map(|(_, position)| position);
        }
        let oldest = self.park_oldest();
        self.search.frontier.park_deep(oldest);
        Some(0)
    }

    #[inline(always)]
    pub(super) fn has_errands_out(&self) -> bool {
        !self.errands.sent.is_empty() || !self.search.away.is_empty()
    }

    /// Takes in the answers that have come for the innermost search.
    pub(super) fn collect_answers(&mut self) {
        if self.search.frontier.is_large() {
            for index in (0..self.search.away.len()).rev() {
                let sent = self.errands.sent.iter_mut().find(|sent| sent.number == self.search.away[index].number);
                if sent.is_none_or(Sent::has_ended) {
                    self.bring_home(index);
                }
            }
            return;
        }
        let ended = self.errands.sent.iter_mut().filter_map(|sent| sent.has_ended().then_some(sent.number));
        for number in ended.collect::<Vec<_>>() {
            let position = self.search.frontier.queue().iter().rposition(|parked| parked.errand() == number);
            position.inspect(|&position| self.answer_in_place(position));
        }
    }

    /// The deep lane's next parked alternative. If that is out on an errand, or all are, it waits for the answer.
    #[inline(always)]
    pub(super) fn next_at_home(&mut self) -> Option<Parked> {
        while self.has_errands_out() {
            let is_out = |parked: &Parked| self.errands.sent.iter().any(|sent| sent.number == parked.errand());
            if !self.search.frontier.is_large() && self.search.frontier.queue().front().is_some_and(is_out) {
                self.answer_in_place(0);
            } else if self.search.frontier.is_empty() && !self.search.away.is_empty() {
                self.bring_home(0);
            } else {
                break;
            }
        }
        self.search.frontier.take_first()
    }

    /// Puts the values and the alternatives of an errand in the place of its original, unless it was given up.
    fn answer_in_place(&mut self, position: usize) {
        let Some((report, left)) = self.await_answer(self.search.frontier.queue()[position].errand()) else { return };
        let report = report.is_some().then(|| self.park_report(report));
        let queue = self.search.frontier.queue_mut();
        let later = queue.split_off(position + 1);
        queue.pop_back();
        queue.extend(report.into_iter().chain(left).chain(later));
    }

    /// Adds the values of an errand to those that are found, and parks what it has left; or its originals, if it was given
    /// up.
    fn bring_home(&mut self, index: usize) {
        let Away { number, originals } = self.search.away.remove(index);
        let answer = self.await_answer(number);
        let (report, left) = answer.unwrap_or_else(|| (Value::NONE, Parked::all_in(originals, 0).collect()));
        left.into_iter().for_each(|parked| self.search.frontier.park_last(parked));
        if report.is_some() {
            let [immediates, _, values] = report.fields();
            let count = packed_length(immediates);
            if !(self.heap.has_room(3 * count) && self.add_all_found(immediates, 0..count, values)) {
                self.run.team.end(Outcome::OutOfMemory(self.run.max_memory));
            }
        }
    }

    /// Waits for an errand, and gives its report and the alternatives that it has left. None if it was given up.
    fn await_answer(&mut self, number: Value) -> Option<(Value, Vec<Parked>)> {
        let sent = self.errands.sent.remove(self.errands.sent.iter().position(|sent| sent.number == number)?)?;
        sent.is_awaited.store(true, Ordering::Relaxed);
        let answer = sent.answer.or_else(|| sent.channel.recv().ok());
        let answer = answer.filter(|answer| self.heap.has_room(4 * answer.words.len()))?;
        self.highest = self.highest.max(self.search.highest);
        let start = self.heap.pointer;
        let [report, rest] = self.unpack_nodes(answer);
        self.renumber_arrivals(start);
        self.search.highest = self.highest;
        if !rest.is_some() {
            return Some((report, vec![]));
        }
        if !self.search.suspended.is_some() {
            self.search.suspended = rest.field(paused::SUSPENDED);
        }
        let root = self.share_level(0);
        Some((report, self.adopt(rest, paused::PARKED, root)))
    }

    /// An alternative right under the first level, which only hands on the values of a report.
    fn park_report(&mut self, report: Value) -> Parked {
        let root = self.share_level(0);
        self.highest += NEXT_LEVEL;
        self.search.highest = self.highest;
        let level = self.heap.record(&[root, Value::index(1), Value::level(self.highest), Value::NONE]);
        let continuation = self.saved_job(Job::Report, report, Value::NONE);
        self.pack(level, Alternative { continuation, ..Alternative::NONE }, STAYS)
    }

    /// Of a part of a row of immediates, and of a list. False if there is no room for them.
    fn add_all_found(&mut self, immediates: Value, part: std::ops::Range<usize>, values: Value) -> bool {
        if !part.is_empty() {
            let cells = self.heap.unpack(immediates, part);
            self.append_found(cells);
        }
        let mut cells = std::iter::successors(Some(values), |cell| cell.is_data().then(|| cell.field(1)));
        cells.all(|cell| !cell.is_data() || self.add_found(cell.field(0)))
    }

    /// A report has the immediates, how many of them are done, and the list of the other values.
    pub(super) fn report_values(&mut self, report: Value) -> Step {
        if self.is_probing_here() {
            return self.abandon_probe();
        }
        let [immediates, done, values] = report.fields();
        let (count, end) = (packed_length(immediates), done.to_index() + REPORTED_AT_ONCE);
        if end < count && !self.search.wants_one {
            self.add_all_found(immediates, done.to_index()..end, Value::NIL);
            let rest = self.heap.record(&[immediates, Value::index(end), values]);
            self.push_one(Job::Report, rest);
            return self.hand_out_found();
        }
        if !self.add_all_found(immediates, done.to_index()..count.min(end), values) {
            return self.out_of_memory();
        }
        self.after_finding()
    }

    pub(super) fn run_errand(&mut self, parcel: Parcel, reply: Reply) -> Step {
        self.begin_alone(self.highest.max(parcel.highest) + NEXT_LEVEL);
        let [alternatives, capsule] = self.unpack_nodes(parcel);
        // All that came with it belongs to the search.
        let everything = self.heap.record(&[Value::level(0), Value::level(self.highest), Value::NONE]);
        self.push_one(Job::Answer, Value::NONE);
        self.nest(Capsule::ALL[capsule.to_index()], everything);
        let only = (alternatives.head().size() == 1).then(|| self.flatten_into_base(Parked(alternatives.field(0))));
        if only.is_none() {
            for parked in self.adopt_as_base(alternatives, 0) {
                let at_home = self.pack(parked.level(), parked.alternative(), Value::NONE);
                self.search.frontier.park_last(at_home);
            }
        }
        let due = self.heap.work() + self.run.settings.stress.map_or(LENGTH, |stress| stress.slice);
        (self.errands.own, self.search.batch_end) = (Some((reply, due)), u64::MAX);
        self.errands.immediates.clear();
        self.counts.steals += 1;
        match only {
            Some(alternative) => self.take(alternative),
            None => self.next_parked(),
        }
    }

    /// At a poll: answers with what there is so far, if it is time.
    pub(super) fn end_errand_if_due(&mut self) -> Option<Step> {
        let (reply, due) = self.errands.own.as_ref()?;
        let open = self.searches().nth(1).map_or(0, |search| search.choices.open());
        let is_due = self.heap.work() >= *due || open > MOST_ALTERNATIVES || reply.is_awaited.load(Ordering::Relaxed);
        if self.enclosing.len() == 1 && self.search.found[0].is_some() {
            let rest = self.take_immediates(self.search.found[0]);
            self.search.found = if rest.is_data() { [rest, self.search.found[1]] } else { [Value::NONE; 2] };
        }
        if !is_due {
            return None;
        }
        while !self.enclosing.is_empty() {
            match self.hand_out_found() {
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
        let rest = if end == Value::NIL { Value::NONE } else { end.field(0) };
        if let Some(parcel) = self.pack_parcel([report, rest], Level::MAX, Treatment::Copy, usize::MAX)
            && let Some((reply, _)) = self.errands.own.take()
        {
            // The owner may have stopped waiting for it.
            let _ = reply.answer.send(parcel);
        }
        self.rest()
    }
}
