//! Nested searches on several workers.
//!
//! An idle worker is sent a copy of parked alternatives, searches them for a bounded time, and sends back the values that it
//! found and the alternatives that it left. The originals stay with their [scheduler](crate::scheduler), marked with the
//! subtask's number. So a subtask only saves work: if it meets an error or an effect, or its answer is gone when the search is
//! taken up again, the owner runs the originals.

use super::Worker;
use super::team::Reply;
use crate::evaluator::{Evaluator, Step};
use crate::heap::{Head, Level, Packed, Record, Storable, Subgraph, Value, record};
use crate::nested::{Encapsulation, Paused, Searches};
use crate::stack::{Continuation, RuntimeFrame};
use crate::trail::{Alternative, Parked, Whereabouts};
use crossbeam::channel::{self, Receiver, TryRecvError};
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// In words of work.
const LENGTH: u64 = 4 << 20;

/// A search with a larger frontier sends no subtask, and a subtask with more open choices ends. Those of an endless search
/// would bring back ever more alternatives.
const MOST_ALTERNATIVES: usize = 1 << 14;

/// So many immediates are handed out at a time, so that their list is gone before the next collection.
const REPORTED_AT_ONCE: usize = 4096;

#[derive(Default)]
pub struct Subtasks {
    sent: VecDeque<Sent>,
    own: Option<Own>,
}

struct Sent {
    whereabouts: Whereabouts,
    /// A subtask that was given up closes it.
    channel: Receiver<Subgraph>,
    answer: Option<Subgraph>,
    is_awaited: Arc<AtomicBool>,
}

/// The subtask that a worker is on.
struct Own {
    reply: Reply,
    /// The work at which the answer is due.
    due: u64,
    /// Its first values, as long as they are immediate. They are cheap to find, and must be as cheap to send.
    immediates: Vec<Value>,
}

record! {
    /// The values of a subtask.
    struct Report {
        immediates: Packed,
        /// How many of those have been handed on.
        done: usize,
        /// The list of the others.
        values: Value,
    }
}

/// What has come back.
struct Answer {
    report: Option<Report>,
    left: Vec<Parked>,
}

impl Sent {
    fn has_ended(&mut self) -> bool {
        self.answer.is_some() || self.channel.try_recv().map(|it| self.answer = Some(it)) != Err(TryRecvError::Empty)
    }
}

/// The list without its first cells, up to the first that has no wanted element or to its end.
fn drop_while(mut list: Value, mut is_wanted: impl FnMut(Value) -> bool) -> Value {
    while let Some([_, tail]) = list.as_cell().filter(|&[element, _]| is_wanted(element)) {
        list = tail;
    }
    list
}

/// Sending.
impl Worker<'_> {
    pub(super) fn may_send_subtask(&self, evaluator: &Evaluator, searches: &Searches) -> bool {
        matches!(searches.encapsulation(), Some(Encapsulation::AllValues | Encapsulation::SetFunction))
            && searches.policy().shares_nested_searches()
            && !self.is_on_subtask()
            && searches.has_alternatives(&evaluator.trail)
            && searches.scheduler().width() < MOST_ALTERNATIVES
    }

    pub(super) fn send_subtask(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, budget: usize) {
        if !searches.scheduler().is_large() {
            let Some(place) = searches.scheduler_mut().choose_for_subtask(evaluator) else { return };
            if let Some(marked) = self.send(evaluator, searches, &[searches.scheduler().queue()[place]], budget) {
                searches.scheduler_mut().replace(place, marked);
            }
            return;
        }
        let originals = self.take_spare(evaluator, searches);
        let may_go = !originals.is_empty() && originals.iter().all(|parked| parked.whereabouts() != Whereabouts::Stays);
        match may_go.then(|| self.send(evaluator, searches, &originals, budget)).flatten() {
            Some(marked) => searches.scheduler_mut().add_away(&mut evaluator.heap, &marked),
            None => originals.into_iter().for_each(|parked| searches.scheduler_mut().park_last(parked)),
        }
    }

    /// Gives the alternatives with the subtask's number, if it was sent.
    fn send(
        &mut self,
        evaluator: &mut Evaluator,
        searches: &Searches,
        originals: &[Parked],
        budget: usize,
    ) -> Option<Vec<Parked>> {
        let Evaluator { heap, trail, .. } = evaluator;
        trail.publish(heap);
        let (scope, team) = (trail.scope(), self.team);
        let (own, is_in_set, mut must_stay) = (scope.own_levels(), scope.is_in_set(), false);
        let inspect = |head: Head| {
            let is_foreign = head.has_stamp() && !own.contains(head.stamp());
            let is_bound_here = match head.kind() {
                kind::THUNK => is_foreign && is_in_set,
                kind::CLONE_RECORD => false,
                other => is_foreign || other == kind::REFERENCE,
            };
            if head.is_suspension(Suspension::Input) && !is_bound_here {
                team.note_copied_input();
            }
            must_stay |= is_bound_here;
        };
        let roots = [Record::from_slice(heap, originals).to_value(), searches.encapsulation().to_value()];
        let subgraph = heap.serialise(roots, [scope.base(), trail.highest_in_scope()], budget, inspect);
        let subgraph = subgraph.filter(|_| !must_stay);
        self.pace.note_copy(heap.work(), subgraph.as_ref(), budget);

        let ((answer, channel), is_awaited) = (channel::bounded(1), Arc::<AtomicBool>::default());
        let number = self.team.send_subtask(subgraph?, Reply { answer, is_awaited: is_awaited.clone() })?;
        // The oldest is of a search that nobody has come back to.
        if self.subtasks.sent.len() > 2 * self.team.workers() {
            self.subtasks.sent.pop_front();
        }
        let whereabouts = Whereabouts::Out(number);
        self.subtasks.sent.push_back(Sent { whereabouts, channel, answer: None, is_awaited });
        Some(originals.iter().map(|parked| parked.with_whereabouts(heap, whereabouts)).collect())
    }
}

/// Taking answers in, for the innermost search.
impl Worker<'_> {
    #[inline(always)]
    pub fn has_subtasks_out(&self, searches: &Searches) -> bool {
        !self.subtasks.sent.is_empty() || !searches.scheduler().away().is_empty()
    }

    /// Those that have come.
    pub fn collect_answers(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) {
        if searches.scheduler().is_large() {
            for index in (0..searches.scheduler().away().len()).rev() {
                let whereabouts = searches.scheduler().away()[index].whereabouts();
                if self
                    .subtasks
                    .sent
                    .iter_mut()
                    .find(|sent| sent.whereabouts == whereabouts)
                    .is_none_or(Sent::has_ended)
                {
                    self.bring_home(evaluator, searches, index);
                }
            }
            return;
        }
        let ended = self.subtasks.sent.iter_mut().filter_map(|sent| sent.has_ended().then_some(sent.whereabouts));
        for whereabouts in ended.collect::<Vec<_>>() {
            if let Some(place) = searches.scheduler().queue().iter().rposition(|it| it.whereabouts() == whereabouts) {
                self.answer_in_place(evaluator, searches, place);
            }
        }
    }

    /// Waits for answers while the deep lane's next parked alternative is out, or all are.
    #[inline(always)]
    pub fn await_next_alternative(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) {
        while self.has_subtasks_out(searches) {
            let is_out =
                |parked: &Parked| self.subtasks.sent.iter().any(|sent| sent.whereabouts == parked.whereabouts());
            let scheduler = searches.scheduler();
            if !scheduler.is_large() && scheduler.queue().front().is_some_and(is_out) {
                self.answer_in_place(evaluator, searches, 0);
            } else if scheduler.width() == 0 && !scheduler.away().is_empty() {
                self.bring_home(evaluator, searches, 0);
            } else {
                break;
            }
        }
    }

    /// Puts the values and the alternatives of a subtask in the place of its original, unless it was given up.
    fn answer_in_place(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, place: usize) {
        let whereabouts = searches.scheduler().queue()[place].whereabouts();
        let Some(Answer { report, left }) = self.await_answer(evaluator, searches, whereabouts) else { return };
        // The values take their turn as an alternative that only hands them on.
        let reporter = report.map(|report| {
            let frame = RuntimeFrame::Report { report: report.to_value() };
            let continuation = Continuation::NONE.after(&mut evaluator.heap, frame);
            evaluator.trail.park_at_root(&mut evaluator.heap, Alternative { continuation, ..Alternative::NONE })
        });
        searches.scheduler_mut().replace(place, reporter.into_iter().chain(left));
    }

    /// Adds the values of a subtask to those that are found, and parks what it has left; or its originals, if it was given up.
    fn bring_home(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, index: usize) {
        let away = searches.scheduler_mut().remove_away(index);
        let answer = self.await_answer(evaluator, searches, away.whereabouts());
        let Answer { report, left } =
            answer.unwrap_or_else(|| Answer { report: None, left: away.originals().collect() });
        left.into_iter().for_each(|parked| searches.scheduler_mut().park_last(parked));
        if let Some(report) = report {
            let count = report.immediates().len();
            if !(evaluator.heap.has_room(3 * count) && add_all(evaluator, searches, report, 0..count)) {
                self.team.end(self.out_of_memory());
            }
        }
    }

    /// None if the subtask was given up.
    fn await_answer(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, of: Whereabouts) -> Option<Answer> {
        let sent = self.subtasks.sent.remove(self.subtasks.sent.iter().position(|sent| sent.whereabouts == of)?)?;
        sent.is_awaited.store(true, Ordering::Relaxed);
        let Evaluator { heap, trail, .. } = evaluator;
        let answer = sent.answer.or_else(|| sent.channel.recv().ok()).filter(|it| heap.has_room(4 * it.words()))?;
        let [report, rest] = trail.receive(heap, answer);
        let rest = Option::<Paused>::from_value(rest);
        if let Some(cause) = rest.and_then(Paused::suspended) {
            searches.note_suspension(cause);
        }
        let left = rest.map_or(vec![], |rest| trail.adopt(heap, rest.alternatives()));
        Some(Answer { report: Storable::from_value(report), left })
    }

    /// For a [`RuntimeFrame::Report`].
    pub fn report(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, report: Value) -> Step {
        if searches.is_probing_here() {
            return searches.abandon_probe(evaluator);
        }
        let report = Report::from_value(report);
        let (count, end) = (report.immediates().len(), report.done() + REPORTED_AT_ONCE);
        if end < count && !searches.wants_one() {
            add_immediates(evaluator, searches, report, report.done()..end);
            let rest = Report::new(&mut evaluator.heap, report.immediates(), end, report.values());
            evaluator.stack.push(RuntimeFrame::Report { report: rest.to_value() });
            return searches.hand_out_found(evaluator);
        }
        if !add_all(evaluator, searches, report, report.done()..count.min(end)) {
            return Step::OutOfMemory;
        }
        searches.after_finding(evaluator)
    }
}

fn add_immediates(evaluator: &mut Evaluator, searches: &mut Searches, report: Report, part: Range<usize>) {
    let (immediates, found) = (report.immediates(), searches.found_mut());
    part.for_each(|index| found.push(&mut evaluator.heap, immediates.immediate(index)));
}

/// A part of the immediates, and the other values. False if there is no room for them.
fn add_all(evaluator: &mut Evaluator, searches: &mut Searches, report: Report, part: Range<usize>) -> bool {
    add_immediates(evaluator, searches, report, part);
    drop_while(report.values(), |value| searches.add_found(evaluator, value)).as_cell().is_none()
}

/// On a subtask.
impl Worker<'_> {
    #[inline(always)]
    pub fn is_on_subtask(&self) -> bool {
        self.subtasks.own.is_some()
    }

    /// So that its owner does not wait for an answer.
    pub fn give_up_subtask(&mut self) {
        self.subtasks.own = None;
    }

    pub(super) fn run_subtask(
        &mut self,
        evaluator: &mut Evaluator,
        searches: &mut Searches,
        work: Subgraph,
        reply: Reply,
    ) -> Step {
        let [alternatives, purpose] = self.receive(evaluator, searches, work);
        evaluator.stack.push(RuntimeFrame::Answer);
        let step = searches.begin_subtask(evaluator, Storable::from_value(purpose), Storable::from_value(alternatives));
        let due = evaluator.heap.work() + self.settings.stress.map_or(LENGTH, |stress| stress.slice);
        self.subtasks.own = Some(Own { reply, due, immediates: vec![] });
        self.steals += 1;
        step
    }

    /// At a safepoint: answers with what there is so far, if it is time.
    pub fn answer_if_due(&mut self, evaluator: &mut Evaluator, searches: &mut Searches) -> Option<Step> {
        let own = self.subtasks.own.as_mut()?;
        if searches.nesting() == 1 {
            own.immediates.extend(std::iter::from_fn(|| searches.found_mut().pop_if(|value| !value.is_pointer())));
        }
        let open = evaluator.trail.scopes().nth(1).map_or(0, |scope| scope.open_choices());
        let is_awaited = own.reply.is_awaited.load(Ordering::Relaxed);
        if evaluator.heap.work() < own.due && open <= MOST_ALTERNATIVES && !is_awaited {
            return None;
        }
        while searches.is_nested() {
            match searches.hand_out_found(evaluator) {
                Step::Return(values) | Step::Evaluate(values) if !searches.is_nested() => {
                    return Some(self.answer(evaluator, searches, values));
                }
                step => evaluator.defer(step),
            }
        }
        Some(self.idle(evaluator, searches))
    }

    /// Sends a list of values back, if it ends in `[]` or in the paused search.
    pub fn answer(&mut self, evaluator: &mut Evaluator, searches: &mut Searches, values: Value) -> Step {
        if let Some(Own { reply, immediates, .. }) = self.subtasks.own.take()
            && let Some(answer) = serialise_answer(evaluator, immediates, values)
        {
            // The owner may have stopped waiting for it.
            _ = reply.answer.send(answer);
        }
        self.drop_finished(evaluator, searches);
        Step::AwaitWork
    }
}

fn serialise_answer(evaluator: &mut Evaluator, mut immediates: Vec<Value>, values: Value) -> Option<Subgraph> {
    let Evaluator { heap, trail, .. } = evaluator;
    let others = drop_while(values, |value| {
        immediates.extend((!value.is_pointer()).then_some(value));
        !value.is_pointer()
    });
    let [rest] = match drop_while(others, |_| true) {
        Value::NIL => [Value::NONE],
        end => end.as_lazy()?.as_suspension(Suspension::Search)?,
    };
    let packed = heap.has_room(immediates.len()).then(|| Packed::of_immediates(heap, &immediates))?;
    let list = if others.is_data() { others } else { Value::NIL };
    let report = (!immediates.is_empty() || others.is_data()).then(|| Report::new(heap, packed, 0, list));
    heap.serialise([report.to_value(), rest], [Level::NEVER, trail.highest_in_scope()], usize::MAX, |_| {})
}
