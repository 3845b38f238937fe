//! A worker's dealings with the others. It gives an idle one its oldest alternatives, copied with all that they reach, so
//! the heaps share nothing. It does so only after it has worked for a multiple of what the copy may cost.

use super::choices::Choice;
use super::parking::{Parked, shared};
use super::search::Alternative;
use super::{Job, Machine, Step};
use crate::heap::{Copier, Treatment};
use crate::team::{Arrival, Parcel, Print, Retirement, Work};
use crate::value::{Head, Level, NEXT_LEVEL, Value, chain, clone, frame};
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;
use curry_host::{Outcome, Stop};
use rustc_hash::FxHashSet;
use std::sync::atomic::Ordering;
use std::time::Instant;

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
    /// The failures up to the last poll.
    failures: u64,
    /// The words that the next copy is expected to take.
    cost: u64,
    /// How many alternatives it last gave away at once.
    gift: usize,
    /// Whether the search has gone on long enough to be worth sharing.
    is_large: bool,
    /// The most bytes that it has held, and when it last asked whether to rest.
    pub growth: Option<(u64, Instant)>,
}

/// Work is this many times the words that are copied, at least.
const WORK_FOR_A_WORD: u64 = 16;

/// In words of work: a search that ends sooner is not worth a thread.
const WARM_UP: u64 = 1 << 19;

/// In words of work: what is given away should keep a worker busy for this long.
const WORTHWHILE: u64 = 1 << 20;

impl Sharing {
    pub fn begin_search(&mut self, now: u64) {
        *self = Sharing { has_called: self.has_called, since: now, last_copy: now, ..Sharing::default() };
    }
}

impl<'a> Machine<'a> {
    pub(super) fn printer(&self) -> impl Print + use<'a> {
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
        if self.probe.is_some() {
            return self.abandon_probe();
        }
        let mut text = std::mem::take(&mut self.scratch.text);
        self.text(value, &mut text);
        let goes_on = self.run.team.deliver(self.segment, &text, self.printer());
        text.clear();
        self.scratch.text = text;
        if goes_on { Step::Fail } else { self.abandon() }
    }

    /// At a poll, so much work after the last: gives an alternative of the outermost search away if it is time. Leaves the machine to have the other
    /// workers started.
    pub(super) fn offer_work(&mut self, elapsed: u64) -> Option<Step> {
        if self.run.team.workers == 1 {
            return None;
        }
        if self.search.capsule.is_some() {
            self.collect_answers();
        }
        let has_alternatives = self.enclosing.first().unwrap_or(&self.search).has_alternatives();
        let now = self.heap.work();
        if (has_alternatives || self.sharing.is_shared) && self.errands.own.is_none() {
            self.run.team.spend(self.segment, elapsed, self.printer());
        }
        let has_failed = std::mem::replace(&mut self.sharing.failures, self.counts.failures) < self.counts.failures;
        let (warm_up, sharing) = (self.warm_up(self.sharing.since, has_failed), &mut self.sharing);
        if !has_alternatives {
            (sharing.since, sharing.is_large) = (now, sharing.is_large && sharing.is_shared);
        }
        sharing.is_large |= now - sharing.since > warm_up;
        if !(if has_alternatives { sharing.is_large } else { self.may_send_errand(has_failed) }) {
            return None;
        }
        if !std::mem::replace(&mut self.sharing.has_called, true) {
            self.defer(Step::Return(Value::UNIT));
            return Some(Step::Leave);
        }
        let earned = (now - self.sharing.last_copy) / WORK_FOR_A_WORD;
        let budget = if self.run.settings.stress.is_some() { u64::MAX } else { earned };
        match has_alternatives {
            _ if budget < self.sharing.cost || !self.run.team.has_idle_worker() => {}
            true => self.in_outermost(|this| this.give_away(budget as usize)),
            false => self.send_errand(budget as usize),
        }
        None
    }

    /// How long a search that began after so much work stays on one worker. The others would have to evaluate the shared
    /// constants again, which that work may have gone into. Unsafe effects keep their order for the first turn. And a
    /// search that does not backtrack may be a recursion to the left, whose oldest values should come first.
    pub(super) fn warm_up(&self, start: u64, has_failed: bool) -> u64 {
        let may_hurry = has_failed && !self.run.program.image.has_unsafe_effects;
        self.first_turn().min(if may_hurry { WARM_UP.max(start / 8) } else { u64::MAX })
    }

    /// After a copy that had this budget, and gave a parcel unless it was too large.
    pub(super) fn note_copy(&mut self, parcel: Option<&Parcel>, budget: usize) {
        self.sharing.cost = parcel.map_or((budget as u64).saturating_mul(2), |parcel| parcel.words.len() as u64);
        self.sharing.last_copy = self.heap.work();
    }

    fn in_outermost(&mut self, action: impl FnOnce(&mut Self)) {
        let swap = |this: &mut Self| this.enclosing.first_mut().map(|first| std::mem::swap(first, &mut this.search));
        swap(self);
        action(self);
        swap(self);
    }

    /// Takes the last alternatives of the innermost search, in the order of the tree. There are more of them if the last
    /// that it gave away were soon done.
    pub(super) fn take_gift(&mut self) -> Vec<Parked> {
        let was_small = self.heap.work() - self.sharing.last_copy < WORTHWHILE;
        // A visit's open choices are not the last of the tree.
        let open = if self.search.frontier.is_in_wide_lane() { 0 } else { self.search.choices.open() };
        let available = self.search.frontier.len() + open;
        self.sharing.gift =
            (if was_small { 2 * self.sharing.gift } else { self.sharing.gift / 2 }).min(available / 2).max(1);
        let count = self.sharing.gift.min(available);
        let take = |_| self.search.frontier.take_last().unwrap_or_else(|| self.park_oldest());
        let mut gift: Vec<_> = (0..count).map(take).collect();
        gift.reverse();
        gift
    }

    fn give_away(&mut self, budget: usize) {
        let gift = self.take_gift();
        if gift.is_empty() {
            return;
        }
        let all = self.record_of(&gift);
        self.publish_logs(self.search.choices.closed);
        if let Some(waiter) = self.waiter.and_then(|waiter| self.parcel(waiter, budget)) {
            // While it waits here, no other worker has any work.
            self.run.team.wait_at_effect(waiter);
            (self.waiter, self.sharing.is_shared) = (None, true);
        }
        let parcel = if self.waiter.is_some() { None } else { self.parcel_of_gift(all, budget) };
        self.note_copy(parcel.as_ref(), budget);
        if parcel.is_some_and(|parcel| self.run.team.give(self.segment, parcel)) {
            (self.sharing.is_shared, self.sharing.was_shared) = (true, true);
        } else {
            gift.into_iter().for_each(|parked| self.search.frontier.park_last(parked));
        }
    }

    /// The levels that a record of alternatives has in common with the running one are left out of its parcel, and their
    /// clones are read through. So it holds only what the alternatives reach, however long the search has been.
    fn parcel_of_gift(&mut self, all: Value, budget: usize) -> Option<Parcel> {
        let (mut common, mut seen) = (self.search.choices.len(), FxHashSet::default());
        for own in Parked::all_in(all, 0).map(Parked::level) {
            let mut above = chain(own, shared::PARENT).skip(1).take_while(|level| seen.insert(level.0));
            let open = above.find(|&level| self.search.is_open(level));
            common = open.map_or(common, |level| common.min(level.field(shared::INDEX).to_index()));
        }
        let Choice { shared: last, level, .. } = self.search.choices[common];
        let [parent, _, _, log] = last.fields();
        let link = |parent, log| [(shared::PARENT, parent), (shared::LOG, log)].map(|(at, to)| last.slot(at).set(to));
        link(Value::NONE, Value::NONE);
        let parcel = self.pack_parcel([all, self.globals], level + NEXT_LEVEL, Treatment::Copy, budget);
        link(parent, log);
        parcel
    }

    /// Copies a parked alternative out of the heap. The logs on its path must be published.
    fn parcel(&mut self, parked: Parked, budget: usize) -> Option<Parcel> {
        self.pack_parcel([parked.0, self.globals], 0, Treatment::Copy, budget)
    }

    pub(super) fn pack_parcel(
        &mut self,
        mut roots: [Value; 2],
        follows_below: Level,
        treat: impl Fn(Head) -> Treatment,
        budget: usize,
    ) -> Option<Parcel> {
        let start = self.heap.pointer;
        let (heap, program, forwarded) = (&mut self.heap, self.run.program, &mut self.scratch.forwarded);
        let is_whole = Copier { heap, program, follows_below, treat, budget, forwarded }.copy(&mut roots);
        let end = std::mem::replace(&mut self.heap.pointer, start);
        let words = is_whole.then(|| (0..start.words_until(end)).map(|index| start.after(index).get().0).collect())?;
        Some(Parcel { words, origin: start.0, roots, highest: self.highest.max(self.search.highest) })
    }

    /// Copies a parcel into the heap, and gives its roots.
    pub(super) fn unpack_nodes(&mut self, parcel: Parcel) -> [Value; 2] {
        let (start, program) = (self.heap.pointer, self.run.program);
        self.heap.spend(parcel.words.len());
        parcel.words.iter().enumerate().for_each(|(index, &word)| start.after(index).set(Value(word)));
        let moved = |value: Value| match value.is_pointer() && !program.is_static(value.0) {
            true => Value(value.0 - parcel.origin + start.0),
            false => value,
        };
        program.scan_nodes(start, self.heap.pointer, |slot| slot.set(moved(slot.get())));
        parcel.roots.map(moved)
    }

    /// Makes the parcel's alternative the only one, in a worker that has none.
    fn unpack_parcel(&mut self, parcel: Parcel) -> Alternative {
        self.begin_alone(self.highest.max(parcel.highest) + NEXT_LEVEL);
        self.sharing.cost = parcel.words.len() as u64;
        let [parked, globals] = self.unpack_nodes(parcel);
        let (own, alternative) = (Parked(parked).level(), Parked(parked).alternative());
        let path: Vec<_> = chain(own, shared::PARENT).collect();
        for record in path.into_iter().rev().flat_map(|level| chain(level.field(shared::LOG), clone::NEXT)) {
            let node = self.resolve(record.field(clone::NODE));
            if node.is_lazy() && node != record.field(clone::VALUE) {
                node.set_head(Head::standing_for(record.field(clone::VALUE)));
            }
        }
        self.globals = globals;
        alternative
    }

    /// Forgets every search. The shared constants keep their values unless an evaluation of one may be cut short.
    fn drop_everything(&mut self, is_spoilt: bool) {
        self.enclosing.truncate(1);
        self.enclosing.pop().into_iter().for_each(|outermost| self.search = outermost);
        self.unwind_to(0);
        self.lent.clear();
        self.woken.clear();
        self.continue_in(Alternative::NONE);
        (self.globals, self.probe) = (Value::NONE, None);
        if is_spoilt {
            let (constants, descriptors) = (self.heap.constants(), &self.run.program.image.constants);
            let fresh = descriptors.iter().map(|&descriptor| Head::new(kind::THUNK, descriptor, 0));
            fresh.enumerate().for_each(|(index, head)| constants.after(index).set(Value(head.0)));
        }
        (self.errands.own, self.sharing.is_shared) = (None, false);
        self.begin_alone(self.highest + NEXT_LEVEL);
    }

    /// Drops the work in hand, because the run has ended or another worker's alternative prevails.
    pub(super) fn abandon(&mut self) -> Step {
        if self.run.team.outcome().is_some() {
            return Step::Leave;
        }
        if self.errands.own.is_none() {
            self.run.team.retire(self.segment, self.printer());
        }
        self.idle()
    }

    /// Drops the work in hand, wherever it has got to, and waits for more.
    pub(super) fn idle(&mut self) -> Step {
        self.drop_everything(true);
        self.next_work()
    }

    /// As [`Self::idle`], when all alternatives are over or parked.
    pub(super) fn rest(&mut self) -> Step {
        self.drop_finished();
        self.next_work()
    }

    /// A node that the last alternative was evaluating has failed.
    fn drop_finished(&mut self) {
        let failure = self.suspension(Suspension::Fail, &[]);
        for saved in chain(self.capture(), frame::NEXT) {
            if let Some((_, node)) =
                self.as_update(saved).filter(|(_, node)| node.is_lazy() && node.head().kind() == kind::BLACKHOLE)
            {
                self.heap.set_head(node, Head::standing_for(failure));
            }
        }
        self.drop_everything(false);
    }

    fn next_work(&mut self) -> Step {
        self.collect_while_idle();
        let (parcel, segment) = match self.run.team.take() {
            Work::End => return Step::Leave,
            Work::Errand(parcel, reply) => return self.run_errand(parcel, reply),
            Work::Segment(parcel, segment) => (parcel, segment),
        };
        self.begin_alone(self.highest.max(parcel.highest) + NEXT_LEVEL);
        self.sharing.cost = parcel.words.len() as u64;
        let [gift, globals] = self.unpack_nodes(parcel);
        let root = self.share_level(0);
        let adopted = self.adopt(gift, 0, root);
        adopted.into_iter().for_each(|parked| self.search.frontier.park_last(parked));
        self.globals = globals;
        let now = self.heap.work();
        (self.segment, self.has_suspended) = (segment, false);
        self.sharing = Sharing { is_shared: true, was_shared: true, is_large: true, ..self.sharing };
        (self.last_poll, self.sharing.last_copy) = (now, now);
        self.counts.steals += 1;
        self.next_parked()
    }

    /// The worker has nothing left. None if it was the last, and no alternative waits at an effect.
    pub(super) fn retire(&mut self) -> Option<Step> {
        match self.run.team.retire(self.segment, self.printer()) {
            Retirement::Idle => Some(self.rest()),
            Retirement::Last(None) => {
                self.sharing.is_shared = false;
                None
            }
            Retirement::Last(Some(waiter)) => {
                self.drop_finished();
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
                self.park_choices();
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
            self.drop_everything(true);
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
