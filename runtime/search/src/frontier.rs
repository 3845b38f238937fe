//! The parked alternatives of one search, and what its machine is to do next.
//!
//! The machine runs an alternative depth first, with its open choices on a stack of its own, and calls:
//!
//! | when | what |
//! | --- | --- |
//! | now and then | [`Frontier::observe`] |
//! | the running alternative has ended, and no choice is open | [`Frontier::next`] |
//! | the deep lane is past the [deadline](Frontier::deadline) | [`Frontier::leave_deep_lane`]. If that agrees, it [parks](Frontier::park) its [oldest choices](Frontier::appetite), sets the rest aside, and calls `next` |
//! | a visit is past the deadline | it parks its open choices, then [the running alternative](Frontier::park_unfinished), and calls `next` |
//! | a visit has [too many open choices](Frontier::most_open) | it parks everything, and calls `next` |
//! | an alternative would hold up the others if it ran often | it parks its open choices, ends the deep lane's turn, calls [`Frontier::postpone`], and `next` |
//! | a probe has ended | [`Frontier::end_probe`], and `next` |
//! | it has switched to what `next` has named | [`Frontier::begin`] |
//!
//! Under another strategy it never leaves the deep lane, and the frontier is a queue with two ends.

use crate::lanes::{Lanes, Phase};
use crate::recent::Recent;
use crate::standing::{CLASSES, Finding, Standing};
use crate::wide::{ENDS, Place, Wide};
use crate::{Alternative, Sample, Tuning};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

#[derive(Clone)]
pub struct Frontier<T> {
    /// What the deep lane has parked, in the order of the tree. The wide lane's alternatives all come after these.
    deep: VecDeque<T>,
    /// How many were added at the front of that, and at its back.
    recent: Recent<[usize; 2]>,
    deadline: u64,
    tuning: Tuning,
    /// Most searches end before they are first observed, and never need it.
    large: Option<Box<Large<T>>>,
}

#[derive(Clone)]
struct Large<T> {
    state: State,
    wide: Wide<T>,
    /// The entry that is being visited or probed.
    current: Option<Place>,
}

/// What is saved with a search, but for its alternatives.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct State {
    lanes: Lanes,
    /// When the visit was chosen, and how long it is to last.
    chosen: u64,
    slice: u64,
    /// The depth of its alternative, and the work that this had attained by then.
    depth: u64,
    attained: u64,
    visits: u64,
    /// The work of the probes that have soon met something, and so have saved no visit.
    wasted: u64,
    greatest_width: usize,
    /// How often the wide lane has run out of the deep lane's oldest choices.
    shortages: u32,
}

impl State {
    /// It is 1 as long as visits make the frontier grow. In a thin tree they do not: most of what they park soon fails.
    /// There a visit may last so many times longer and open more choices, so that parking costs ever less of the time.
    fn thinness(&self) -> u64 {
        1 + self.visits / (4 * self.greatest_width as u64 + 64)
    }
}

pub enum Next<'a, T> {
    /// Go on with what was set aside, or else with [`Frontier::take_first`].
    Deep,
    Visit(T),
    /// Search it without any effect, and leave it as it is. An alternative fails instead of choosing at the horizon.
    Probe {
        alternative: &'a mut T,
        horizon: u64,
    },
}

/// However thin the tree has been so far, a visit ends with more open choices than this.
const MOST_OPEN: u64 = 32;

/// In turns: a probe that takes longer is split by a visit.
const LONGEST_PROBE: u64 = 4;

impl<T> Default for Large<T> {
    fn default() -> Self {
        Large { state: State::default(), wide: Wide::default(), current: None }
    }
}

/// The frontier as a collection.
impl<T: Alternative> Frontier<T> {
    pub fn new(tuning: Tuning) -> Self {
        Frontier { deep: VecDeque::new(), recent: Recent::default(), deadline: 0, tuning, large: None }
    }

    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Forgets everything. The first turn of the new search lasts until the deadline.
    #[inline]
    pub fn restart(&mut self, deadline: u64) {
        self.deep.clear();
        (self.deadline, self.large) = (deadline, None);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.deep.len() + self.large.as_ref().map_or(0, |large| large.wide.len())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// About what it takes itself, without what its alternatives refer to.
    pub fn bytes(&self) -> usize {
        let wide = self.large.as_ref().map_or(0, |large| large.wide.len());
        self.deep.len() * size_of::<T>() + wide * (size_of::<T>() + 64)
    }

    /// Parks an alternative that comes right after the running one. So the oldest of several is parked first.
    #[inline]
    pub fn park(&mut self, alternative: T) {
        self.park_with(alternative, |_| Standing::default());
    }

    /// Parks the running alternative, whose time is up although it has not branched.
    pub fn park_unfinished(&mut self, alternative: T, now: u64) {
        let depth = alternative.depth();
        self.park_with(alternative, |state| {
            let before = if depth == state.depth { state.attained } else { 0 };
            Standing::after(before + now.saturating_sub(state.chosen))
        });
    }

    #[inline]
    fn park_with(&mut self, alternative: T, standing: impl FnOnce(&State) -> Standing) {
        match &mut self.large {
            Some(large) if let Some(visited) = large.current => {
                large.insert(visited, alternative, standing(&large.state), &self.tuning);
            }
            _ => self.park_deep(alternative),
        }
    }

    /// Parks an alternative of the deep lane that comes before all others.
    #[inline]
    pub fn park_deep(&mut self, alternative: T) {
        self.deep.push_front(alternative);
        self.recent.newest()[0] += 1;
    }

    /// Parks an alternative that comes after all others.
    #[inline]
    pub fn park_last(&mut self, alternative: T) {
        match &mut self.large {
            Some(large) if large.state.lanes.is_large => {
                large.insert(large.wide.last(), alternative, Standing::default(), &self.tuning);
            }
            _ => {
                self.deep.push_back(alternative);
                self.recent.newest()[1] += 1;
            }
        }
    }

    /// Parks an alternative after all others, as one that has run for all the time so far. It comes seldom then, and for
    /// long. The first turn must be over.
    pub fn postpone(&mut self, alternative: T, now: u64) {
        let large = self.large.as_mut().expect("the first turn is over");
        large.insert(large.wide.last(), alternative, Standing::after(now), &self.tuning);
    }

    #[inline]
    pub fn take_first(&mut self) -> Option<T> {
        self.deep.pop_front().or_else(|| self.large.as_mut()?.wide.remove_first())
    }

    /// No probe may be under way.
    pub fn take_last(&mut self) -> Option<T> {
        self.large.as_mut().and_then(|large| large.wide.remove_last()).or_else(|| self.deep.pop_back())
    }

    /// All alternatives in their order, as long as the first turn lasts.
    pub fn queue(&self) -> &VecDeque<T> {
        &self.deep
    }

    pub fn queue_mut(&mut self) -> &mut VecDeque<T> {
        self.recent.include_all();
        &mut self.deep
    }

    pub fn each(&mut self, mut visit: impl FnMut(&mut T)) {
        self.deep.iter_mut().for_each(&mut visit);
        self.large.iter_mut().for_each(|large| large.wide.each(&mut visit));
    }

    /// Visits at least those that were parked since the last call of [`Self::age`] but one, and none twice.
    pub fn each_recent(&mut self, mut visit: impl FnMut(&mut T)) {
        let length = self.deep.len();
        let [front, back] = self.recent.ages().map_or([length, 0], |[new, old]| [0, 1].map(|end| new[end] + old[end]));
        let front = front.min(length);
        self.deep.range_mut(..front).for_each(&mut visit);
        self.deep.range_mut(length.saturating_sub(back).max(front)..).for_each(&mut visit);
        self.large.iter_mut().for_each(|large| large.wide.each_recent(&mut visit));
    }

    pub fn age(&mut self) {
        self.recent.age();
        self.large.iter_mut().for_each(|large| large.wide.age());
    }

    /// What a large search knows besides its deadline and its alternatives. No probe may be under way.
    pub fn save(&self) -> Option<Vec<u8>> {
        let large = self.large.as_ref().filter(|large| large.state.lanes.is_large)?;
        Some(postcard::to_stdvec(&(large.state, large.wide.standings())).expect("the state is plain data"))
    }

    /// Makes it what it was when it was saved, given all its alternatives in their order.
    pub fn restore(&mut self, deadline: u64, saved: Option<&[u8]>, all: impl Iterator<Item = T>) {
        self.restart(deadline);
        self.queue_mut().extend(all);
        let Some(saved) = saved else { return };
        let (state, standings): (_, Vec<Option<Standing>>) = postcard::from_bytes(saved).expect("`save` has made it");
        let large = self.large.insert(Box::new(Large { state, ..Large::default() }));
        let mut wide = self.deep.drain(self.deep.len() - standings.iter().flatten().count()..);
        for standing in standings {
            match standing.and_then(|standing| Some((wide.next()?, standing))) {
                Some((alternative, standing)) => large.insert(large.wide.last(), alternative, standing, &self.tuning),
                None => large.current = Some(large.wide.insert_after(large.wide.last(), None, Standing::default())),
            }
        }
    }
}

/// The frontier as a scheduler.
impl<T: Alternative> Frontier<T> {
    /// When the turn, the visit or the probe is over.
    #[inline]
    pub fn deadline(&self) -> u64 {
        self.deadline
    }

    /// For a strategy that has turns of its own.
    #[inline]
    pub fn set_deadline(&mut self, deadline: u64) {
        self.deadline = deadline;
    }

    /// Whether the first turn is over, so that the order of the values is no longer fixed.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.large.as_ref().is_some_and(|large| large.state.lanes.is_large)
    }

    #[inline]
    pub fn is_in_wide_lane(&self) -> bool {
        self.large.as_ref().is_some_and(|large| large.state.lanes.phase != Phase::Deep)
    }

    /// Whether the deep lane goes ever deeper.
    pub fn is_descending(&self) -> bool {
        self.large.as_ref().is_some_and(|large| large.state.lanes.descent(&self.tuning) > 0.5)
    }

    /// It may bring the deadline forward.
    pub fn observe(&mut self, now: u64, sample: Sample) {
        let large = self.large.get_or_insert_default();
        let wide = (0..CLASSES).filter_map(|class| Some(large.wide.shallowest(class)?.1));
        let shallowest = wide.chain(self.deep.back().map(T::depth)).chain(sample.oldest_depth).min();
        // A generator that is tried to its end before the next value goes ever deeper, and yet leaves nothing behind.
        let lead = sample.depth.saturating_sub(shallowest.unwrap_or(u64::MAX));
        large.state.lanes.observe(now, Sample { depth: lead, ..sample }, large.wide.len(), &self.tuning);
        if large.state.lanes.has_outgrown_turn(&self.tuning) {
            self.deadline = self.deadline.min(now);
        }
    }

    /// Ends the deep lane's turn. False if it gets another at once. The machine says whether a choice of its own has been
    /// open for long, since backtracking will come to a new one soon enough.
    pub fn leave_deep_lane(&mut self, now: u64, has_old_choice: bool) -> bool {
        let is_anything_starved = has_old_choice || !self.is_empty();
        let large = self.large.get_or_insert_default();
        if !large.state.lanes.is_large {
            large.take_over_disorder(&mut self.deep, &self.tuning);
        }
        let lanes = &mut large.state.lanes;
        self.deadline = now + lanes.deep_turn(&self.tuning);
        lanes.leave_deep(now, is_anything_starved, &self.tuning)
    }

    /// How many of its oldest open choices the deep lane is to park when it is left.
    pub fn appetite(&self) -> usize {
        let shortages = self.large.as_ref().map_or(0, |large| large.state.shortages);
        (8usize << shortages.min(24)).saturating_sub(self.deep.len())
    }

    /// A visit ends when it has more open choices than this.
    #[inline]
    pub fn most_open(&self) -> Option<usize> {
        let state = &self.large.as_ref().filter(|large| large.current.is_some())?.state;
        Some(state.thinness().min(MOST_OPEN) as usize)
    }

    #[inline]
    pub fn next(&mut self, now: u64, may_probe: bool) -> Next<'_, T> {
        if self.is_in_wide_lane() { self.next_wide(now, may_probe) } else { Next::Deep }
    }

    fn next_wide(&mut self, now: u64, may_probe: bool) -> Next<'_, T> {
        let Some(large) = self.large.as_deref_mut() else { return Next::Deep };
        large.current.take().map(|visited| large.wide.remove(visited));
        let last = large.state.lanes.phase;
        large.state.lanes.enter(Phase::Returning, now, &self.tuning);
        let may_go_on = large.state.lanes.may_stay_wide();
        large.take_over_from(&mut self.deep, &self.tuning);
        let Some((place, class)) = large.choose(last, now, &self.tuning).filter(|_| may_go_on) else {
            large.state.lanes.forgo_credit(&self.tuning);
            return Next::Deep;
        };
        let (standing, width) = (*large.wide.standing(place), large.wide.len());
        large.state.depth = large.wide.alternative(place).depth();
        let state = &mut large.state;
        state.lanes.enter(Phase::Wide { class }, now, &self.tuning);
        state.lanes.charge(class, self.tuning.grain);
        (state.chosen, state.attained) = (now, standing.attained);
        large.current = Some(place);
        // Where values or loops are everywhere, probes only delay the visits.
        let is_futile = state.wasted > state.lanes.class_work[0] / 2;
        let wants_probe = standing.reach > 0 || !is_futile && state.lanes.is_crowded(width, &self.tuning);
        if may_probe && wants_probe && class == 0 && !standing.is_promising {
            state.slice = LONGEST_PROBE * self.tuning.turn;
            large.wide.dequeue(place);
            let alternative = large.wide.alternative(place);
            return Next::Probe { horizon: alternative.depth() + standing.next_reach(), alternative };
        }
        let least = (Standing::default().slice(&self.tuning) * state.thinness()).min(self.tuning.turn);
        (state.slice, state.visits) = (standing.slice(&self.tuning).max(least), state.visits + 1);
        state.greatest_width = state.greatest_width.max(width);
        Next::Visit(large.wide.take(place).expect("a queued entry has its alternative"))
    }

    /// Starts the clock for what [`Self::next`] has named. A visit lasts longer if it took long to get there.
    #[inline]
    pub fn begin(&mut self, now: u64) {
        let Some(Large { state, .. }) = self.large.as_deref_mut() else { return };
        match state.lanes.phase {
            Phase::Wide { .. } => {
                self.deadline = now + state.slice + 2 * now.saturating_sub(state.chosen);
                state.chosen = now;
            }
            Phase::Returning => {
                state.lanes.enter(Phase::Deep, now, &self.tuning);
                self.deadline = now + state.lanes.deep_turn(&self.tuning);
            }
            Phase::Deep | Phase::Leaving => {}
        }
    }

    /// An alternative in which a probe has come to no horizon and found nothing is dropped.
    pub fn end_probe(&mut self, finding: Finding, now: u64) {
        let Some(large) = self.large.as_deref_mut() else { return };
        let Some(place) = large.current.take() else { return };
        match finding {
            Finding::Nothing { cut_off: 0 } => return drop(large.wide.remove(place)),
            Finding::Nothing { cut_off } => large.wide.standing(place).deepen(cut_off),
            Finding::Something => {
                large.wide.standing(place).is_promising = true;
                large.state.wasted += now.saturating_sub(large.state.chosen).min(2 * self.tuning.longest_stretch());
            }
        }
        large.enqueue(place, &self.tuning);
    }
}

impl<T: Alternative> Large<T> {
    fn insert(&mut self, before: Place, alternative: T, standing: Standing, tuning: &Tuning) {
        let place = self.wide.insert_after(before, Some(alternative), standing);
        self.enqueue(place, tuning);
    }

    fn enqueue(&mut self, place: Place, tuning: &Tuning) {
        let (standing, depth) = (*self.wide.standing(place), self.wide.alternative(place).depth());
        // What a probe has found is within the horizon, so the way to it comes first.
        let reach = if standing.is_promising { 0 } else { standing.reach };
        self.wide.enqueue(place, standing.class(tuning), depth + u64::from(reach));
    }

    /// Backtracking leaves ever shallower alternatives behind. Others, such as those that came from another worker, could
    /// hide a shallow one behind a deep one.
    fn take_over_disorder(&mut self, deep: &mut VecDeque<T>, tuning: &Tuning) {
        let in_order = deep.iter().zip(deep.iter().skip(1)).take_while(|(left, right)| left.depth() >= right.depth());
        for alternative in deep.drain(deep.len().min(1 + in_order.count())..) {
            self.insert(self.wide.last(), alternative, Standing::default(), tuning);
        }
    }

    /// Takes the deep lane's oldest alternative, unless the wide lane has a shallower one.
    fn take_over_from(&mut self, deep: &mut VecDeque<T>, tuning: &Tuning) {
        let own = self.wide.shallowest(0).map_or(u64::MAX, |(_, depth)| depth);
        if let Some(oldest) = deep.pop_back_if(|oldest| oldest.depth() <= own) {
            self.insert(ENDS, oldest, Standing::default(), tuning);
            self.state.shortages += u32::from(deep.is_empty());
        }
    }

    /// The shallowest alternative of the class that has had the least time, counting what it would get now. The class of the
    /// last visit has a head start, since its next alternative is likely near.
    fn choose(&mut self, last: Phase, now: u64, tuning: &Tuning) -> Option<(Place, usize)> {
        let candidates = (0..CLASSES).filter_map(|class| {
            let (place, _) =
                self.wide.shallowest(class).filter(|_| !self.state.lanes.is_resting(class, now, tuning))?;
            let handicap = if last == (Phase::Wide { class }) { 0 } else { tuning.turn / 4 };
            Some((
                self.state.lanes.class_work[class] + self.wide.standing(place).slice(tuning) + handicap,
                class,
                place,
            ))
        });
        candidates.min().map(|(_, class, place)| (place, class))
    }
}
