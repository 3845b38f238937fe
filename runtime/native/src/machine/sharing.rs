//! A worker's dealings with the others. It gives an idle one its oldest alternative, copied with all that it reaches, so
//! the heaps share nothing. It does so only after it has worked for a multiple of what the copy may cost.

use super::parking::{Order, shared, unpack};
use super::search::Alternative;
use super::{Job, Machine, Step};
use crate::heap::{Copier, Treatment};
use crate::team::{Arrival, Parcel, Print, Retirement};
use crate::value::{Head, NEXT_LEVEL, Slot, Value, chain, clone};
use curry_host::{Outcome, Stop};
use std::sync::atomic::Ordering;

#[derive(Default)]
pub struct Sharing {
    /// Whether another worker may have an alternative of the search in hand.
    pub is_shared: bool,
    pub was_shared: bool,
    /// Whether the other workers have been started.
    pub has_called: bool,
    /// The work at which the search began to have alternatives, and at which a copy was last tried.
    since: u64,
    last_copy: u64,
    /// The words that the next copy is expected to take.
    cost: u64,
    /// Whether the search is past the part that keeps its order.
    is_large: bool,
}

/// Work is this many times the words that are copied, at least.
const WORK_FOR_A_WORD: u64 = 16;

impl Sharing {
    pub fn begin_search(&mut self, now: u64) {
        *self = Sharing { has_called: self.has_called, since: now, last_copy: now, ..Sharing::default() };
    }
}

impl<'a> Machine<'a> {
    fn printer(&self) -> impl Print + use<'a> {
        let (host, settings) = (self.run.host, self.run.settings);
        move |text: &[u32], before: u64| {
            settings.progress.values.store(before + 1, Ordering::Relaxed);
            match host.value(text) {
                Ok(()) => settings.limit.is_some_and(|limit| before + 1 >= limit).then_some(Outcome::Succeeded),
                Err(Stop::End(outcome)) => Some(outcome),
                Err(Stop::Raise(error)) => Some(Outcome::Uncaught(error)),
            }
        }
    }

    /// The running alternative has this normal form.
    pub(super) fn found(&mut self, value: Value) -> Step {
        if self.search.capsule.is_some() {
            return self.found_inside(value);
        }
        let mut text = std::mem::take(&mut self.scratch.text);
        self.text(value, &mut text);
        let goes_on = self.run.team.deliver(self.segment, &text, self.printer());
        text.clear();
        self.scratch.text = text;
        if goes_on { Step::Fail } else { self.abandon() }
    }

    /// At a poll: gives an alternative of the outermost search away if it is time. Leaves the machine to have the other
    /// workers started.
    pub(super) fn offer_work(&mut self) -> Option<Step> {
        let (now, first_turn) = (self.heap.work(), self.first_turn());
        let (outermost, sharing) = (self.enclosing.first().unwrap_or(&self.search), &mut self.sharing);
        if self.run.team.workers == 1 || !outermost.has_alternatives() {
            sharing.since = now;
            sharing.is_large &= sharing.is_shared;
            return None;
        }
        sharing.is_large |= now - sharing.since > first_turn;
        if !sharing.is_large {
            return None;
        }
        if !std::mem::replace(&mut sharing.has_called, true) {
            self.defer(Step::Return(Value::UNIT));
            return Some(Step::Leave);
        }
        let budget =
            if self.run.settings.stress.is_some() { u64::MAX } else { (now - sharing.last_copy) / WORK_FOR_A_WORD };
        if budget >= sharing.cost && self.run.team.has_idle_worker() {
            self.in_outermost(|this| this.give_away(budget as usize));
        }
        None
    }

    fn in_outermost(&mut self, action: impl FnOnce(&mut Self)) {
        let swap = |this: &mut Self| this.enclosing.first_mut().map(|first| std::mem::swap(first, &mut this.search));
        swap(self);
        action(self);
        swap(self);
    }

    /// Depth first the last parked alternative is the oldest, and in turns the first has waited longest.
    fn give_away(&mut self, budget: usize) {
        let is_in_order = self.run.settings.search == curry_host::Search::DepthFirst;
        let parked = if is_in_order { self.search.parked.pop_back() } else { self.search.parked.pop_front() };
        let parked = parked.unwrap_or_else(|| self.park_oldest());
        self.publish_logs(self.search.closed);
        if self.waiter.is_some()
            && let Some(waiter) = self.parcel(self.waiter, budget)
        {
            // While it waits here, no other worker has any work.
            self.run.team.wait_at_effect(waiter);
            (self.waiter, self.sharing.is_shared) = (Value::NONE, true);
        }
        let parcel = if self.waiter.is_some() { None } else { self.parcel(parked, budget) };
        self.sharing.cost =
            parcel.as_ref().map_or((budget as u64).saturating_mul(2), |parcel| parcel.words.len() as u64);
        self.sharing.last_copy = self.heap.work();
        if parcel.is_some_and(|parcel| self.run.team.give(self.segment, parcel)) {
            (self.sharing.is_shared, self.sharing.was_shared) = (true, true);
        } else if is_in_order {
            self.search.park_at_back(parked);
        } else {
            self.search.park_at_front(parked);
        }
    }

    /// Copies a parked alternative out of the heap. The logs on its path must be published.
    fn parcel(&mut self, parked: Value, budget: usize) -> Option<Parcel> {
        let (start, mut roots) = (self.heap.pointer, [parked, self.globals]);
        let (heap, program, forwarded) = (&mut self.heap, self.run.program, &mut self.scratch.forwarded);
        let is_whole =
            Copier { heap, program, follows_clones: false, treat: Treatment::Copy, budget, forwarded }.copy(&mut roots);
        let end = std::mem::replace(&mut self.heap.pointer, start);
        let words = is_whole.then(|| (0..start.words_until(end)).map(|index| start.after(index).get().0).collect())?;
        Some(Parcel { words, origin: start.0, roots, highest: self.highest.max(self.search.highest) })
    }

    /// Drops all alternatives, and makes the parcel's the only one.
    fn unpack_parcel(&mut self, parcel: Parcel) -> Alternative {
        self.drop_everything();
        let (start, program) = (self.heap.pointer, self.run.program);
        self.heap.spend(parcel.words.len());
        parcel.words.iter().enumerate().for_each(|(index, &word)| start.after(index).set(Value(word)));
        let moved = |value: Value| match value.is_pointer() && !program.is_static(value.0) {
            true => Value(value.0 - parcel.origin + start.0),
            false => value,
        };
        program.scan_nodes(start, self.heap.pointer, |slot: Slot| slot.set(moved(slot.get())));
        let [parked, globals] = parcel.roots.map(moved);
        let (own, alternative) = unpack(parked);
        let path: Vec<_> = chain(own, shared::PARENT).collect();
        for record in path.into_iter().rev().flat_map(|level| chain(level.field(shared::LOG), clone::NEXT)) {
            let node = self.resolve(record.field(clone::NODE));
            if node.is_lazy() && node != record.field(clone::VALUE) {
                node.set_head(Head::standing_for(record.field(clone::VALUE)));
            }
        }
        self.globals = globals;
        self.begin_alone(self.highest.max(parcel.highest) + NEXT_LEVEL);
        self.sharing.cost = parcel.words.len() as u64;
        alternative
    }

    /// Forgets every search. The shared constants outlive that, so their clones are undone and no evaluation of one is
    /// left half done.
    fn drop_everything(&mut self) {
        self.enclosing.truncate(1);
        self.search = self.enclosing.pop().unwrap_or_else(|| std::mem::take(&mut self.search));
        self.lent.clear();
        self.stack.clear();
        [self.continuation, self.threads, self.globals] = [Value::NONE; 3];
        let (constants, descriptors) = (self.heap.constants(), &self.run.program.image.constants);
        let fresh = descriptors.iter().map(|&descriptor| Head::new(curry_abi::word::kind::THUNK, descriptor, 0));
        fresh.enumerate().for_each(|(index, head)| constants.after(index).set(Value(head.0)));
        self.begin_alone(self.highest + NEXT_LEVEL);
    }

    /// Drops the work in hand, because the run has ended or another worker's alternative prevails.
    pub(super) fn abandon(&mut self) -> Step {
        if self.run.team.outcome().is_some() {
            return Step::Leave;
        }
        self.run.team.retire(self.segment, self.printer());
        self.idle()
    }

    pub(super) fn idle(&mut self) -> Step {
        self.drop_everything();
        let Some((parcel, segment)) = self.run.team.take() else { return Step::Leave };
        let alternative = self.unpack_parcel(parcel);
        let now = self.heap.work();
        (self.segment, self.search.turn_start, self.has_suspended) = (segment, now, false);
        self.sharing = Sharing { is_shared: true, was_shared: true, is_large: true, last_copy: now, ..self.sharing };
        self.counts.steals += 1;
        self.take(alternative)
    }

    /// The worker has nothing left. None if it was the last, and no alternative waits at an effect.
    pub(super) fn retire(&mut self) -> Option<Step> {
        match self.run.team.retire(self.segment, self.printer()) {
            Retirement::Idle => Some(self.idle()),
            Retirement::Last(None) => {
                self.sharing.is_shared = false;
                None
            }
            Retirement::Last(Some(waiter)) => {
                let alternative = self.unpack_parcel(waiter);
                self.survive();
                Some(self.take(alternative))
            }
        }
    }

    /// The running alternative has reached an effect. None if it has only this worker's alternatives to reckon with.
    pub(super) fn meet_team_at_effect(&mut self) -> Option<Step> {
        match self.run.team.arrive(self.segment) {
            Arrival::Recalled => return Some(self.abandon()),
            Arrival::Alone => {
                self.sharing.is_shared = false;
                return None;
            }
            Arrival::First => {
                self.park_choices(Order::AsTheyCome);
                let parked = self.park_running();
                self.publish_logs(self.search.choices.len());
                let Some(parcel) = self.parcel(parked, usize::MAX) else { return Some(self.out_of_memory()) };
                if self.run.team.wait_at_effect(parcel) {
                    self.push_one(Job::Fail, Value::NONE);
                    return Some(Step::Return(Value::UNIT));
                }
            }
            Arrival::Second => {}
        }
        let Some(waiter) = self.prevail() else { return Some(self.abandon()) };
        if let Some(waiter) = waiter {
            let alternative = self.unpack_parcel(waiter);
            self.continue_in(alternative);
        }
        Some(self.raise_nondeterminism())
    }

    /// Makes the other workers drop their work, and gives the alternative that waited. None if this one must instead.
    pub(super) fn prevail(&mut self) -> Option<Option<Parcel>> {
        let waiter = self.run.team.prevail(self.segment)?;
        self.sharing.is_shared = false;
        Some(waiter)
    }
}
