//! Parked alternatives, which are persistent data in the heap.
//!
//! A parked alternative is a continuation and a path of *shared levels*, each with its log of clones. Relatives share
//! the start of their paths, so a clone that one adds there serves all. To switch, the machine undoes the logs down to
//! what the two paths have in common, and does those of the other again.

use super::Machine;
use super::levels::undo;
use super::search::Alternative;
use crate::value::{Head, Level, NEXT_LEVEL, Value, chain, clone};
use rustc_hash::FxHashMap;

/// The fields of a shared level's record.
pub mod shared {
    pub const PARENT: usize = 0;
    pub const INDEX: usize = 1;
    pub const LEVEL: usize = 2;
    pub const LOG: usize = 3;
}

/// In words of work: what it costs to leave a level and to enter one, besides their clones.
pub const LEVEL_COST: usize = 8;

/// The record of a parked alternative.
#[derive(Clone, Copy)]
pub struct Parked(pub Value);

impl Parked {
    /// Its level comes first, and the words of its alternative between.
    const DISTANCE: usize = 1;
    const ERRAND: usize = 1 + Alternative::WORDS;

    /// Its own level, which no other alternative is under.
    pub fn level(self) -> Value {
        self.0.field(0)
    }

    pub fn alternative(self) -> Alternative {
        Alternative::from_words(std::array::from_fn(|index| self.0.field(1 + index)))
    }

    /// The number of the errand that a copy of it is on, if any.
    pub fn errand(self) -> Value {
        self.0.field(Self::ERRAND)
    }

    /// Those in a record, from a field on.
    pub fn all_in(record: Value, first: usize) -> impl DoubleEndedIterator<Item = Parked> + ExactSizeIterator {
        (first..record.head().size()).map(move |index| Parked(record.field(index)))
    }
}

impl curry_search::Alternative for Parked {
    fn depth(&self) -> u64 {
        self.0.field(Self::DISTANCE).to_int() as u64
    }
}

impl Machine<'_> {
    /// The running alternative with these saved frames, to which it returns a value.
    #[inline(always)]
    pub(super) fn returning(&self, next: Value, continuation: Value) -> Alternative {
        let Machine { threads, borrowers, distance, .. } = *self;
        Alternative { continuation, threads, borrowers, distance, next, ..Alternative::NONE }
    }

    /// Makes an alternative the running one, without running it. Its levels must be open.
    #[inline(always)]
    pub(super) fn continue_in(&mut self, alternative: Alternative) {
        self.stack.clear();
        (self.continuation, self.threads) = (alternative.continuation, alternative.threads);
        (self.borrowers, self.distance, self.marked_at) = (alternative.borrowers, alternative.distance, u64::MAX);
    }

    pub(super) fn pack(&mut self, level: Value, alternative: Alternative, errand: Value) -> Parked {
        let mut fields = [level; Parked::ERRAND + 1];
        fields[1..Parked::ERRAND].copy_from_slice(&alternative.to_words());
        fields[Parked::ERRAND] = errand;
        Parked(self.heap.record(&fields))
    }

    pub(super) fn record_of(&mut self, all: &[Parked]) -> Value {
        self.heap.record_from(all.len(), all.iter().map(|parked| parked.0))
    }

    /// The record of the level at this index. Those below have theirs, or are closed.
    pub(super) fn share_level(&mut self, index: usize) -> Value {
        let choices = &mut self.search.choices;
        let first = choices[..=index].iter().rposition(|choice| choice.shared.is_some()).map_or(0, |last| last + 1);
        for index in first..=index {
            let parent = if index == 0 { Value::NONE } else { choices[index - 1].shared };
            let choice = &mut choices[index];
            choice.shared = self.heap.record(&[parent, Value::index(index), Value::level(choice.level), Value::NONE]);
        }
        choices.touch(first);
        choices[index].shared
    }

    /// Closes the oldest open choice, and gives its alternative parked.
    pub(super) fn park_oldest(&mut self) -> Parked {
        let index = self.search.choices.closed;
        let parent = self.share_level(index - 1);
        let rest = std::mem::replace(&mut self.search.choices[index].rest, Alternative::NONE);
        self.search.choices.closed += 1;
        self.highest += NEXT_LEVEL;
        self.search.highest = self.search.highest.max(self.highest);
        let level = self.heap.record(&[parent, Value::index(index), Value::level(self.highest), Value::NONE]);
        self.pack(level, rest, Value::NONE)
    }

    /// Parks the open choices in the frontier, where backtracking would take them.
    pub(super) fn park_choices(&mut self) {
        while self.search.choices.open() > 0 {
            let parked = self.park_oldest();
            self.search.frontier.park(parked);
        }
    }

    /// Parks the running alternative, to be resumed with `()`. Its open choices must be parked too.
    pub(super) fn park_running(&mut self) -> Parked {
        let alternative = self.suspend_running();
        self.park_as_running(alternative)
    }

    /// Saves the running alternative's frames, to be resumed with `()`.
    pub(super) fn suspend_running(&mut self) -> Alternative {
        self.share_evaluations();
        let continuation = self.capture();
        self.search.highest = self.search.highest.max(self.highest);
        self.returning(Value::UNIT, continuation)
    }

    pub(super) fn park_as_running(&mut self, alternative: Alternative) -> Parked {
        self.search.highest = self.search.highest.max(self.highest);
        self.counts.parkings += 1;
        let level = self.share_level(self.search.choices.len() - 1);
        self.pack(level, alternative, Value::NONE)
    }

    /// Parks the running alternative and its open choices in the frontier.
    pub(super) fn park_all(&mut self) {
        self.park_choices();
        let running = self.park_running();
        self.search.frontier.park(running);
    }

    /// The same, for one that was stopped between two choices.
    pub(super) fn park_unfinished(&mut self) {
        self.park_choices();
        let running = self.park_running();
        self.search.frontier.park_unfinished(running, self.search.clock(self.heap.work()));
    }

    /// Lets the parked alternatives see the clones of the first so many levels.
    pub(super) fn publish_logs(&mut self, count: usize) {
        for choice in self.search.choices[..count].iter().filter(|choice| choice.shared.is_some()) {
            self.heap.set_field(choice.shared, shared::LOG, choice.log);
        }
    }

    /// Undoes all but the first so many levels, and forgets their open choices.
    pub(super) fn unwind_to(&mut self, count: usize) {
        for choice in self.search.choices.cut(count) {
            undo(choice.log);
            if choice.shared.is_some() {
                self.heap.set_field(choice.shared, shared::LOG, choice.log);
            }
        }
    }

    /// Does the clones of a log again, at the running alternative's level.
    pub(super) fn redo(&mut self, log: Value) {
        for record in chain(log, clone::NEXT) {
            let node = self.resolve(record.field(clone::NODE));
            if node.is_lazy() && node != record.field(clone::VALUE) {
                self.write_clone(node, record.field(clone::VALUE), self.context.depth);
            }
        }
    }

    /// Opens the levels of a parked alternative, and gives what it goes on with.
    pub(super) fn switch_to(&mut self, parked: Parked) -> Alternative {
        let mut path = std::mem::take(&mut self.scratch.values);
        path.extend(chain(parked.level(), shared::PARENT).take_while(|&level| !self.search.is_open(level)));
        self.unwind_to(parked.level().field(shared::INDEX).to_index() + 1 - path.len());
        self.heap.charge((LEVEL_COST * path.len()) as u64);
        for level in path.drain(..).rev() {
            self.search.choices.push_closed(level.field(shared::LEVEL).to_level(), level);
            self.note_depth();
            self.redo(level.field(shared::LOG));
        }
        self.scratch.values = path;
        self.search.choices.closed = self.search.choices.len();
        self.search.highest = self.search.highest.max(self.highest);
        self.highest = self.search.highest;
        self.note_depth();
        parked.alternative()
    }

    /// Copies of the parked alternatives in a record, from a field on. They have new levels, in the same relation as the
    /// old, and under `root` if there is one.
    pub(super) fn adopt(&mut self, record: Value, first: usize, root: Value) -> Vec<Parked> {
        let (mut renamed, mut path, mut adopted) = (FxHashMap::<u64, Value>::default(), vec![], vec![]);
        for parked in Parked::all_in(record, first) {
            path.extend(chain(parked.level(), shared::PARENT).take_while(|level| !renamed.contains_key(&level.0)));
            for level in path.drain(..).rev() {
                let [parent, _, _, log] = level.fields();
                self.highest += NEXT_LEVEL;
                let parent = renamed.get(&parent.0).copied().unwrap_or(root);
                let index = Value::index(if parent.is_some() { parent.field(shared::INDEX).to_index() + 1 } else { 0 });
                renamed.insert(level.0, self.heap.record(&[parent, index, Value::level(self.highest), log]));
            }
            adopted.push(self.pack(renamed[&parked.level().0], parked.alternative(), parked.errand()));
        }
        self.search.highest = self.search.highest.max(self.highest);
        adopted
    }

    /// The running alternative of the outermost search has the heap to itself: its clones become updates in place, and
    /// all its levels count as one.
    pub(super) fn commit(&mut self) {
        self.make_permanent(self.search.choices.len());
        self.begin_alone(self.search.depth());
    }

    /// Commits the levels whose other alternatives are all over, or given away. Their clones may hold on to all that the
    /// running alternative makes.
    pub(super) fn commit_closed(&mut self) {
        let (search, closed) = (&*self.search, self.search.choices.closed);
        let is_outermost = self.enclosing.is_empty() && self.lent.is_empty();
        let has_parked = !search.frontier.is_empty() || search.frontier.is_in_wide_lane() || self.waiter.is_some();
        if closed > 1 && is_outermost && !has_parked {
            self.make_permanent(closed);
            self.floor = self.search.choices.merge_closed();
            self.context.level = self.context.level.max(self.floor);
            self.refresh();
        }
    }

    fn make_permanent(&mut self, levels: usize) {
        for record in self.search.choices[..levels].iter().flat_map(|choice| chain(choice.log, clone::NEXT)) {
            self.heap.set_head(record.field(clone::NODE), Head::standing_for(record.field(clone::VALUE)));
        }
    }

    /// Leaves the outermost search with one alternative, at this level, which is the new floor.
    pub(super) fn begin_alone(&mut self, level: Level) {
        self.search.choices.cut(0);
        self.search.choices.push_closed(level, Value::NONE);
        let patience = self.outermost_patience();
        self.search.restart(self.heap.work(), patience);
        (self.floor, self.context.level, self.waiter) = (level, level, None);
        self.highest = self.highest.max(level);
        self.refresh();
    }
}
