//! Parked alternatives, which are persistent data in the heap.
//!
//! A parked alternative is a continuation and a path of *shared levels*, each with its clones. Relatives share the start of
//! their paths, so a clone that one adds there serves all. To switch, the machine undoes the clones down to what the two paths
//! have in common, and does those of the other again.
//!
//! ```text
//!     level 0 ── level 1 ── level 4      a, running       To switch from a to c, undo levels 4 and 1, and redo
//!        │          └────── level 3      b                level 2. To switch to b, level 1 stays.
//!        └────── level 2                 c
//! ```

use super::{Alternative, Trail};
use crate::heap::{Clones, Heap, Level, Record, Storable, Subgraph, Value, record};
use rustc_hash::{FxHashMap, FxHashSet};

record! {
    pub struct SharedLevel {
        parent / set_parent: Option<SharedLevel>,
        /// How many levels are below it on its path.
        index: usize,
        level: Level,
        /// While the level is open, its choice point has them, and these may be out of date.
        clones / set_clones: Clones,
    }
}

impl SharedLevel {
    fn above(heap: &mut Heap, parent: Option<SharedLevel>, level: Level, clones: Clones) -> SharedLevel {
        SharedLevel::new(heap, parent, parent.map_or(0, |parent| parent.index() + 1), level, clones)
    }

    /// From it down to the root.
    fn path(self) -> impl Iterator<Item = SharedLevel> {
        std::iter::successors(Some(self), |level| level.parent())
    }
}

/// In words of work: what it costs to leave a level and to enter one, besides their clones.
pub(super) const LEVEL_COST: usize = 8;

/// Its fields are its own level, which no other alternative is under, the words of the alternative, and its whereabouts.
#[derive(Clone, Copy)]
pub struct Parked(Record<{ Alternative::WORDS + 2 }>);

/// Whether another worker has a copy of a parked alternative.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Whereabouts {
    Home,
    /// It is not to be sent.
    Stays,
    /// In the subtask with this number, which is positive.
    Out(i64),
}

impl Parked {
    fn new(heap: &mut Heap, level: SharedLevel, alternative: Alternative, whereabouts: Whereabouts) -> Parked {
        let whereabouts = match whereabouts {
            Whereabouts::Home => Value::NONE,
            Whereabouts::Stays => Value::int(0),
            Whereabouts::Out(number) => Value::int(number),
        };
        let mut fields = [whereabouts; Alternative::WORDS + 2];
        fields[0] = level.to_value();
        fields[1..=Alternative::WORDS].copy_from_slice(&alternative.to_words());
        Parked(Record::new(heap, fields))
    }

    fn level(self) -> SharedLevel {
        SharedLevel::from_value(self.0.known().get(0))
    }

    /// The number of its levels.
    pub fn levels(self) -> usize {
        self.level().index() + 1
    }

    pub fn alternative(self) -> Alternative {
        Alternative::from_words(std::array::from_fn(|index| self.0.known().get(1 + index)))
    }

    pub fn whereabouts(self) -> Whereabouts {
        match Option::<i64>::from_value(self.0.known().get(1 + Alternative::WORDS)) {
            None => Whereabouts::Home,
            Some(0) => Whereabouts::Stays,
            Some(number) => Whereabouts::Out(number),
        }
    }

    /// A new record, since a paused search may share this one.
    pub fn with_whereabouts(self, heap: &mut Heap, whereabouts: Whereabouts) -> Parked {
        Parked::new(heap, self.level(), self.alternative(), whereabouts)
    }
}

impl Storable for Parked {
    #[inline(always)]
    fn to_value(self) -> Value {
        self.0.to_value()
    }

    #[inline(always)]
    fn from_value(value: Value) -> Parked {
        Parked(Record::from_value(value))
    }
}

impl curry_search::Alternative for Parked {
    fn depth(&self) -> u64 {
        u64::from_value(self.0.known().get(1))
    }
}

/// Parking, in the innermost scope.
impl Trail {
    /// The record of the level at this index. Those below have theirs, or are closed.
    pub(super) fn share_level(&mut self, heap: &mut Heap, index: usize) -> SharedLevel {
        let choices = &mut self.scope.choices;
        let first = choices[..=index].iter().rposition(|point| point.shared.is_some()).map_or(0, |last| last + 1);
        let mut shared = first.checked_sub(1).map(|below| SharedLevel::from_value(choices[below].shared));
        for (index, point) in (first..).zip(&mut choices[first..=index]) {
            shared = Some(SharedLevel::new(heap, shared, index, point.level, Clones::NONE));
            point.shared = shared.to_value();
        }
        choices.touch(first);
        shared.expect("the level is shared now")
    }

    /// The levels so far may be met by an alternative that is not running, so their numbers are not to be used again.
    #[inline(always)]
    pub fn keep_levels(&mut self) {
        self.scope.highest = self.scope.highest.max(self.highest);
    }

    /// The running alternative may come to meet what any other has.
    pub(super) fn meet_all_levels(&mut self) {
        self.keep_levels();
        self.highest = self.scope.highest;
    }

    /// Closes the oldest open choice, and gives its alternative parked.
    pub fn park_oldest(&mut self, heap: &mut Heap) -> Parked {
        let parent = self.share_level(heap, self.scope.choices.closed() - 1);
        let rest = self.scope.choices.close_oldest();
        self.park_above(heap, parent, rest, Whereabouts::Home)
    }

    /// Parks an alternative that has no clones of its own, right above the first level. It is not to be sent.
    pub fn park_at_root(&mut self, heap: &mut Heap, alternative: Alternative) -> Parked {
        let root = self.share_level(heap, 0);
        self.park_above(heap, root, alternative, Whereabouts::Stays)
    }

    fn park_above(&mut self, heap: &mut Heap, parent: SharedLevel, rest: Alternative, at: Whereabouts) -> Parked {
        let level = SharedLevel::above(heap, Some(parent), self.new_level(), Clones::NONE);
        self.keep_levels();
        Parked::new(heap, level, rest, at)
    }

    /// Parks an alternative with the open levels. Their choices must be parked too.
    pub fn park_here(&mut self, heap: &mut Heap, alternative: Alternative) -> Parked {
        self.keep_levels();
        self.counts.parkings += 1;
        self.park_at(heap, self.scope.choices.len() - 1, alternative)
    }

    pub(super) fn park_at(&mut self, heap: &mut Heap, index: usize, alternative: Alternative) -> Parked {
        let level = self.share_level(heap, index);
        Parked::new(heap, level, alternative, Whereabouts::Home)
    }
}

/// Switching.
impl Trail {
    /// Whether the running alternative is under a shared level.
    fn is_open(&self, shared: SharedLevel) -> bool {
        self.scope.choices.get(shared.index()).is_some_and(|point| point.shared == shared.to_value())
    }

    /// Undoes all but the first so many levels, and forgets their open choices.
    #[inline(always)]
    pub fn unwind_to(&mut self, heap: &mut Heap, count: usize) {
        for point in self.scope.choices.cut(count) {
            point.clones.undo();
            point.publish(heap);
        }
    }

    /// Opens the levels of a parked alternative, and gives what it goes on with.
    pub fn switch_to(&mut self, heap: &mut Heap, parked: Parked) -> Alternative {
        let mut path = std::mem::take(&mut self.path);
        path.extend(parked.level().path().take_while(|&level| !self.is_open(level)));
        self.unwind_to(heap, parked.levels() - path.len());
        heap.charge((LEVEL_COST * path.len()) as u64);
        for shared in path.drain(..).rev() {
            self.scope.choices.push_closed(shared.level(), shared.to_value());
            self.note_top();
            self.redo(heap, shared.clones());
        }
        self.path = path;
        self.scope.choices.close_all();
        self.meet_all_levels();
        self.note_top();
        parked.alternative()
    }

    /// Opens the base of a scope that has no level yet, with all the clones of its only alternative.
    pub fn flatten_into_base(&mut self, heap: &mut Heap, parked: Parked) -> Alternative {
        self.open_base();
        let mut path = std::mem::take(&mut self.path);
        path.extend(parked.level().path());
        path.drain(..).rev().for_each(|shared| self.redo(heap, shared.clones()));
        self.path = path;
        parked.alternative()
    }

    /// Makes the clones of an alternative that has come from another heap updates in place.
    pub fn make_permanent_for(&mut self, heap: &mut Heap, parked: Parked) {
        for (node, value) in path_to(parked).flat_map(|shared| shared.clones().iter()) {
            if let Some(node) = self.resolve(node).as_lazy().filter(|node| node.value() != value) {
                heap.update(node, value);
            }
        }
    }
}

/// Adopting alternatives that were parked elsewhere. The copies have new levels, in the same relation as the old.
impl Trail {
    /// They come under the first level.
    pub fn adopt(&mut self, heap: &mut Heap, all: impl Iterator<Item = Parked>) -> Vec<Parked> {
        let root = self.share_level(heap, 0);
        self.adopt_under(heap, Some(root), all)
    }

    /// Into a scope that has no level yet. The level that they all share becomes its base, and is opened.
    pub fn adopt_as_base(&mut self, heap: &mut Heap, all: impl Iterator<Item = Parked>) -> Vec<Parked> {
        self.highest = self.highest.previous();
        let adopted = self.adopt_under(heap, None, all);
        let root = adopted[0].level().path().last().expect("a path has a level");
        self.open_shared_base(root.to_value());
        self.redo(heap, root.clones());
        adopted
    }

    fn adopt_under(
        &mut self,
        heap: &mut Heap,
        root: Option<SharedLevel>,
        all: impl Iterator<Item = Parked>,
    ) -> Vec<Parked> {
        let (mut renamed, mut path, mut adopted) = (FxHashMap::default(), vec![], vec![]);
        for parked in all {
            path.extend(parked.level().path().take_while(|level| !renamed.contains_key(level)));
            for shared in path.drain(..).rev() {
                let parent = shared.parent().and_then(|parent| renamed.get(&parent).copied()).or(root);
                renamed.insert(shared, SharedLevel::above(heap, parent, self.new_level(), shared.clones()));
            }
            adopted.push(Parked::new(heap, renamed[&parked.level()], parked.alternative(), parked.whereabouts()));
        }
        self.keep_levels();
        adopted
    }
}

/// Alternatives for other workers.
impl Trail {
    /// Lets the parked alternatives see the clones of the closed levels, as they must before they are copied.
    pub fn publish(&mut self, heap: &mut Heap) {
        let choices = &self.scope.choices;
        choices[..choices.closed()].iter().for_each(|point| point.publish(heap));
    }

    /// No alternative of the innermost scope can meet a higher one.
    pub fn highest_in_scope(&self) -> Level {
        self.highest.max(self.scope.highest)
    }

    /// A copy of a record of parked alternatives, and of one more root. The levels that they have in common with the running
    /// one are left out, and their clones are read through. So it holds only what the alternatives reach, however long the
    /// search has been.
    pub fn serialise_apart(&mut self, heap: &mut Heap, all: Record, more: Value, budget: usize) -> Option<Subgraph> {
        let (mut common, mut seen) = (self.scope.choices.len(), FxHashSet::default());
        for parked in all.elements::<Parked>() {
            let mut below = parked.level().path().skip(1).take_while(|&level| seen.insert(level));
            let open = below.find(|&level| self.is_open(level));
            common = open.map_or(common, |level| common.min(level.index()));
        }
        let last = SharedLevel::from_value(self.scope.choices[common].shared);
        let (parent, clones) = (last.parent(), last.clones());
        last.set_parent(heap, None);
        last.set_clones(heap, Clones::NONE);
        let levels = [last.level().next(), self.highest_in_scope()];
        let subgraph = heap.serialise([all.to_value(), more], levels, budget, |_| {});
        last.set_parent(heap, parent);
        last.set_clones(heap, clones);
        subgraph
    }

    /// Copies a subgraph into the heap, with levels above all that are in use.
    pub fn receive(&mut self, heap: &mut Heap, subgraph: Subgraph) -> [Value; 2] {
        let (roots, highest) = heap.deserialise_above(subgraph, self.highest_in_scope().next());
        (self.highest, self.scope.highest) = (highest, highest);
        roots
    }
}

impl super::ChoicePoint {
    /// Brings the record of its level up to date, if it has one.
    #[inline(always)]
    pub(super) fn publish(&self, heap: &mut Heap) {
        if let Some(shared) = Option::<SharedLevel>::from_value(self.shared) {
            shared.set_clones(heap, self.clones);
        }
    }
}

/// The shared levels from the root up to a parked alternative's own.
pub(super) fn path_to(parked: Parked) -> impl Iterator<Item = SharedLevel> {
    parked.level().path().collect::<Vec<_>>().into_iter().rev()
}
