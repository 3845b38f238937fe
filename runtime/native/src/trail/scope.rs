//! Scopes: the part of the trail that belongs to one search.
//!
//! A nested search starts with a level of its own, its *base*. A stamp therefore tells whose a node is: the search *owns* it
//! if the stamp is no lower than the base. A search that is paused and taken up again gets a new base, and remembers the
//! ranges of levels that it had before.

use super::Trail;
use super::choice::{ChoicePoint, ChoiceStack};
use crate::heap::{Fate, Heap, Level, Record, Storable, Value, Visitor, record};
use smallvec::SmallVec;

#[derive(Default)]
pub struct Scope {
    /// Never empty while an alternative runs.
    pub(super) choices: ChoiceStack,
    /// See [`super::aside`].
    pub(super) aside: ChoiceStack,
    own: Levels,
    /// Those of the innermost set function's search, if this is one or is nested in one.
    set: Option<Levels>,
    binds_only_own: bool,
    /// The highest level that an alternative can meet which is not running.
    pub(super) highest: Level,
    /// How many of its alternatives have ended.
    failures: u64,
}

pub mod layout {
    use super::super::choice::layout as stack;
    use super::Scope;
    use std::mem::offset_of;

    pub const SCOPE_BASE: usize = offset_of!(Scope, own.base);
    pub const SCOPE_FAILURES: usize = offset_of!(Scope, failures);
    pub const SCOPE_LENGTH: usize = offset_of!(Scope, choices) + stack::LENGTH;
    pub const SCOPE_ROOM: usize = offset_of!(Scope, choices) + stack::ROOM;
    pub const SCOPE_CLOSED: usize = offset_of!(Scope, choices) + stack::CLOSED;
    pub const SCOPE_UNCHANGED: usize = offset_of!(Scope, choices) + stack::UNCHANGED;
}

/// What a nested search may do to nodes that it does not own.
#[derive(Clone, Copy, PartialEq)]
pub enum Isolation {
    /// It evaluates and binds them, as clones.
    None,
    /// It fails where it would bind one.
    Variables,
    /// It has them evaluated and bound outside, as a set function does with its arguments.
    Complete,
}

/// All levels of one search.
#[derive(Clone, Copy, Default)]
struct Levels {
    base: Level,
    earlier: Option<LevelRange>,
}

record! {
    /// The levels that a search had before it was paused, the latest first.
    pub struct LevelRange { first: Level, last: Level, before: Option<LevelRange> }
}

impl Levels {
    #[inline(always)]
    fn contain(&self, stamp: Level) -> bool {
        stamp >= self.base || self.earlier.is_some_and(|ranges| ranges.contain(stamp))
    }

    fn visit(&mut self, visitor: &mut impl Visitor) {
        visitor.level(&mut self.base);
        visitor.root(&mut self.earlier);
    }
}

/// Some levels, outside the heap.
pub struct LevelSet {
    /// It has all from this one on.
    from: Level,
    ranges: SmallVec<[(Level, Level); 2]>,
}

impl LevelSet {
    pub fn empty() -> LevelSet {
        LevelSet { from: Level::NEVER, ranges: SmallVec::new() }
    }

    pub fn add(&mut self, range: LevelRange) {
        self.ranges.push((range.first(), range.last()));
    }

    #[inline]
    pub fn contains(&self, level: Level) -> bool {
        level >= self.from || self.ranges.iter().any(|&(first, last)| (first..=last).contains(&level))
    }
}

impl LevelRange {
    /// No other record starts with two levels.
    pub fn of(record: Record) -> Option<LevelRange> {
        let is_range = record.further().len() == 3 && record.further().iter().take(2).all(|it| it.as_level().is_some());
        is_range.then(|| LevelRange::from_value(record.to_value()))
    }

    /// Joins the ranges above a level with the gaps between them, so that the list stays short. No node from those gaps may
    /// be within reach.
    pub fn joined_above(self, heap: &mut Heap, level: Level) -> LevelRange {
        let ranges = std::iter::successors(Some(self), |range| range.before());
        match ranges.take_while(|range| range.first() > level).last() {
            Some(lowest) if lowest != self => LevelRange::new(heap, lowest.first(), self.last(), lowest.before()),
            _ => self,
        }
    }

    fn contain(self, stamp: Level) -> bool {
        let mut ranges = std::iter::successors(Some(self), |range| range.before());
        ranges.find(|range| range.first() <= stamp).is_some_and(|range| stamp <= range.last())
    }
}

/// Whose a node is.
impl Scope {
    #[inline(always)]
    pub fn base(&self) -> Level {
        self.own.base
    }

    /// Whether a node with this stamp was made in this search.
    #[inline(always)]
    pub fn owns(&self, stamp: Level) -> bool {
        self.own.contain(stamp)
    }

    #[inline(always)]
    pub fn is_in_set(&self) -> bool {
        self.set.is_some()
    }

    /// Whether a node with this stamp was made outside a set function that this search is in.
    #[inline(always)]
    pub fn is_outside_set(&self, stamp: Level) -> bool {
        self.set.as_ref().is_some_and(|set| !set.contain(stamp))
    }

    pub fn may_bind(&self, stamp: Level) -> bool {
        !self.binds_only_own || self.owns(stamp)
    }

    /// All that it owns.
    #[inline]
    pub fn own_levels(&self) -> LevelSet {
        let mut levels = LevelSet { from: self.own.base, ..LevelSet::empty() };
        std::iter::successors(self.own.earlier, |range| range.before()).for_each(|range| levels.add(range));
        levels
    }
}

/// What the scheduler needs.
impl Scope {
    #[inline(always)]
    pub fn depth(&self) -> Level {
        self.choices.last().map_or(Level::ZERO, |point| point.level)
    }

    /// The number of the running alternative's levels.
    #[inline(always)]
    pub fn levels(&self) -> usize {
        self.choices.len()
    }

    #[inline(always)]
    pub fn open_choices(&self) -> usize {
        self.choices.open()
    }

    /// With those that are aside.
    pub fn all_levels(&self) -> usize {
        self.choices.len() + self.aside.len()
    }

    pub fn all_open_choices(&self) -> usize {
        self.choices.open() + self.aside.open()
    }

    pub fn bytes(&self) -> usize {
        self.all_levels() * size_of::<ChoicePoint>()
    }

    /// The distance of the oldest open choice. Backtracking into that choice leaves only later ones, which are further.
    pub fn oldest_open(&self) -> Option<u64> {
        self.choices.get(self.choices.closed()).map(|point| point.rest.registers.distance)
    }

    pub fn failures(&self) -> u64 {
        self.failures
    }

    #[inline(always)]
    pub fn count_failure(&mut self) {
        self.failures += 1;
    }

    pub fn set_failures(&mut self, failures: u64) {
        self.failures = failures;
    }

    /// With more open choices than this, a new one is made in Rust, and is [past the bound](Self::is_past_bound).
    #[inline(always)]
    pub fn bound_open_choices(&mut self, most: Option<usize>) {
        self.choices.set_bound(most.map_or(usize::MAX, |open| self.choices.closed() + open));
    }

    #[inline(always)]
    pub fn is_past_bound(&self) -> bool {
        self.choices.is_past_bound()
    }

    /// Forgets the alternatives of the open choices.
    pub fn drop_open_choices(&mut self) {
        self.choices.close_all();
    }

    #[inline(always)]
    pub fn drop_aside(&mut self) {
        self.aside.cut(0);
    }
}

impl Scope {
    pub fn visit(&mut self, visitor: &mut impl Visitor) {
        self.choices.visit(visitor);
        self.aside.visit(visitor);
        self.own.visit(visitor);
        self.set.iter_mut().for_each(|set| set.visit(visitor));
        visitor.level(&mut self.highest);
    }

    /// Panics if a guarantee of the trail is broken. Its clones must be in force.
    pub fn check(&self) {
        assert!((1..=self.choices.len()).contains(&self.choices.closed()), "the first level has no choice");
        assert!(self.choices.is_sorted_by(|lower, higher| lower.level < higher.level), "levels must rise");
        for (node, value) in self.choices.iter().flat_map(|point| point.clones.iter()) {
            let fate = node.as_lazy().map(|node| node.fate());
            assert!(matches!(fate, Some(Fate::Clone(_, held)) if held == value), "a clone is not in force");
        }
    }
}

/// Nesting.
impl Trail {
    /// The innermost.
    #[inline(always)]
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    #[inline(always)]
    pub fn scope_mut(&mut self) -> &mut Scope {
        &mut self.scope
    }

    /// From the outermost to the innermost.
    pub fn scopes(&self) -> impl DoubleEndedIterator<Item = &Scope> {
        self.enclosing.iter().chain([&self.scope]).map(|scope| &**scope)
    }

    /// The one that so many enclose.
    pub fn scope_at(&mut self, nesting: usize) -> &mut Scope {
        self.enclosing.get_mut(nesting).unwrap_or(&mut self.scope)
    }

    /// The depth of the alternative that the innermost search is nested in.
    pub fn depth_outside(&self) -> Level {
        self.enclosing.last().map_or(Level::ZERO, |scope| scope.depth())
    }

    /// Makes a scope with a new base the innermost. It has no level yet.
    #[inline(always)]
    pub fn nest(&mut self, isolation: Isolation, earlier: Option<LevelRange>) {
        let mut scope = self.spare.pop().unwrap_or_default();
        scope.own = Levels { base: self.new_level(), earlier };
        scope.set = if isolation == Isolation::Complete { Some(scope.own) } else { self.scope.set };
        scope.binds_only_own = isolation == Isolation::Variables;
        (scope.highest, scope.failures) = (scope.own.base, 0);
        self.enclosing.push(std::mem::replace(&mut self.scope, scope));
    }

    /// Opens the base of a scope that has no level yet.
    #[inline(always)]
    pub fn open_base(&mut self) {
        self.open_shared_base(Value::NONE);
    }

    #[inline(always)]
    pub(super) fn open_shared_base(&mut self, shared: Value) {
        self.scope.choices.push_closed(self.scope.own.base, shared);
        self.note_scope();
    }

    /// Opens a level without a choice, which no parked alternative is under.
    pub fn open_private_level(&mut self) {
        let level = self.new_level();
        self.scope.choices.push_closed(level, Value::NONE);
        self.note_top();
    }

    /// Goes back to the enclosing scope, and gives the one that it has left, as that is. What comes out of it depends on all
    /// choices outside.
    #[inline(always)]
    pub fn leave(&mut self) -> Box<Scope> {
        let inner = std::mem::replace(&mut self.scope, self.enclosing.pop().expect("the scope is nested"));
        self.highest = self.highest.max(inner.highest);
        self.note_scope();
        self.depend_on_all();
        inner
    }

    /// Goes back into a scope that was left with its clones in force.
    #[inline(always)]
    pub fn reenter(&mut self, scope: Box<Scope>) {
        self.enclosing.push(std::mem::replace(&mut self.scope, scope));
        self.note_scope();
    }

    /// Takes back a scope that has no level any more.
    #[inline(always)]
    pub fn recycle(&mut self, scope: Box<Scope>) {
        self.spare.push(scope);
    }

    /// Puts a scope in the place of the innermost, to park its alternatives. None may run until this is done again.
    pub fn exchange(&mut self, scope: &mut Box<Scope>) {
        std::mem::swap(&mut self.scope, scope);
        self.note_scope();
    }

    /// The same with the outermost.
    pub fn exchange_with_outermost(&mut self) {
        self.enclosing.first_mut().into_iter().for_each(|outermost| std::mem::swap(outermost, &mut self.scope));
        self.note_scope();
    }

    /// Forgets all scopes but the outermost, and leaves their clones in force.
    pub fn drop_nested(&mut self) {
        self.exchange_with_outermost();
        self.enclosing.clear();
    }

    /// The levels that the innermost scope has had, up to this one or else up to the highest.
    pub fn levels_so_far(&self, heap: &mut Heap, last: Option<Level>) -> LevelRange {
        let last = last.unwrap_or(self.scope.highest.max(self.highest));
        LevelRange::new(heap, self.scope.own.base, last, self.scope.own.earlier)
    }

    /// After the innermost scope, or the floor, has changed.
    #[inline(always)]
    pub(super) fn note_scope(&mut self) {
        self.note_top();
        self.boundary = self.scope.set.as_ref().map_or(self.floor, |set| set.base);
    }
}
