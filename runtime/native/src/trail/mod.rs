//! The trail and the choice points: which updates hold in every alternative, and which in some only.
//!
//! This is the lazy context cloning of Antoy, Brown and Chiang. Each open choice has a *level*, higher than all that its
//! alternative can meet. `depth` is the running alternative's level, and `level` the highest that the evaluation in hand
//! depends on. A lazy node is stamped with the level at which it was made. If its value depends on no higher one, it is
//! updated in place, for all who can reach it. Otherwise the update is a *clone*: it goes on the trail of its level, and is
//! undone with that. Reading a clone raises `level`.
//!
//! ```text
//! let x = 0 ? 1; y = fib 30 in x + y            x and y have stamp 0
//!
//! evaluate x      level 0
//!   choose        level 1, depth 1              a choice point is opened
//!   update x      1 is not its stamp            a clone, on the trail of level 1
//! evaluate y      level 0, as its stamp says
//!   update y      0 is its stamp                in place; then level is 1 again
//! fail            x is undone, y stays          so the second alternative has `fib 30` for free
//! ```
//!
//! # Guarantees
//!
//! - While an alternative runs, its scope has a choice point for each of its levels, in rising order. The top one's is `depth`.
//! - The clones in force are those of these choice points, and of the scopes around them and of those that are lent.
//!
//! [`Trail::check`] tests this under stress.

#![forbid(unsafe_code)]

mod aside;
mod choice;
mod parking;
mod scope;

pub use aside::STOWED_CHOICE_BYTES;
pub use choice::{Alternative, Registers};
pub use parking::{Parked, Whereabouts};
pub use scope::{Isolation, LevelRange, LevelSet, Scope};

use crate::heap::{Clones, Fate, Heap, Lazy, Level, Roots, Value, Visitor};
use choice::ChoicePoint;
use parking::SharedLevel;

#[repr(C)]
#[allow(clippy::vec_box, reason = "scopes move between these often, and are large")]
pub struct Trail {
    /// From the outermost on.
    enclosing: Vec<Box<Scope>>,
    /// Kept for their memory.
    spare: Vec<Box<Scope>>,
    /// Empty between two switches, and kept for its memory.
    path: Vec<SharedLevel>,
    /// The running alternative may not choose at this distance.
    horizon: u64,
    counts: Counts,
    /// The innermost search's.
    scope: Box<Scope>,
    /// The address of its top choice point, for the fast paths.
    top_choice: u64,
    /// The horizon, or 0 if no choice may take the fast path; and whether that is so, for failures too.
    fast_horizon: u64,
    is_special: bool,
    registers: Registers,
    /// `highest` when the running thread was last resumed. If it still is, its saved frames are marked as pending.
    resumed_at: Level,
    /// The highest level that the running alternative can meet.
    highest: Level,
    /// All levels up to this one have been committed, and count as it.
    floor: Level,
    /// A suspended call with a lower stamp is entered by the runtime: it is from before the last commit, or from outside the
    /// set function in hand.
    boundary: Level,
    /// Compiled code finds these two right before the context.
    level: Level,
    depth: Level,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub choices: u64,
    pub failures: u64,
    pub clones: u64,
    pub parkings: u64,
}

/// For the stubs.
pub mod layout {
    pub use super::choice::layout::*;
    pub use super::scope::layout::*;
    use super::{Registers, Trail};
    use std::mem::offset_of;

    pub const SCOPE: usize = offset_of!(Trail, scope);
    pub const TOP_CHOICE: usize = offset_of!(Trail, top_choice);
    pub const FAST_HORIZON: usize = offset_of!(Trail, fast_horizon);
    pub const IS_SPECIAL: usize = offset_of!(Trail, is_special);
    pub const READY: usize = offset_of!(Trail, registers.ready);
    pub const DISTANCE: usize = offset_of!(Trail, registers.distance);
    pub const RESUMED_AT: usize = offset_of!(Trail, resumed_at);
    pub const HIGHEST: usize = offset_of!(Trail, highest);
    pub const FLOOR: usize = offset_of!(Trail, floor);
    pub const BOUNDARY: usize = offset_of!(Trail, boundary);
    pub const LEVEL: usize = offset_of!(Trail, level);
    pub const DEPTH: usize = offset_of!(Trail, depth);
    pub const CHOICES: usize = offset_of!(Trail, counts.choices);
    pub const FAILURES: usize = offset_of!(Trail, counts.failures);
    pub const CLONES: usize = offset_of!(Trail, counts.clones);

    const _: () = assert!(offset_of!(Registers, borrowers) == offset_of!(Registers, ready) + 8);
}

/// Levels.
impl Trail {
    /// It has no level until [`Self::begin_alone`].
    pub fn new() -> Trail {
        Trail {
            enclosing: vec![],
            spare: vec![],
            path: vec![],
            horizon: u64::MAX,
            counts: Counts::default(),
            scope: Box::default(),
            top_choice: 0,
            fast_horizon: u64::MAX,
            is_special: false,
            registers: Registers::NONE,
            resumed_at: Level::NEVER,
            highest: Level::ZERO,
            floor: Level::ZERO,
            boundary: Level::ZERO,
            level: Level::ZERO,
            depth: Level::ZERO,
        }
    }

    #[inline(always)]
    pub fn level(&self) -> Level {
        self.level
    }

    #[inline(always)]
    pub fn depth(&self) -> Level {
        self.depth
    }

    pub fn highest(&self) -> Level {
        self.highest
    }

    pub fn floor(&self) -> Level {
        self.floor
    }

    #[inline(always)]
    pub fn boundary(&self) -> Level {
        self.boundary
    }

    pub fn counts(&self) -> Counts {
        self.counts
    }

    #[inline(always)]
    pub fn set_level(&mut self, level: Level) {
        self.level = level;
    }

    #[inline(always)]
    pub fn raise_level(&mut self, level: Level) {
        self.level = self.level.max(level);
    }

    /// The evaluation in hand has come to depend on all choices of the running alternative.
    #[inline(always)]
    pub fn depend_on_all(&mut self) {
        self.level = self.depth;
    }

    #[inline(always)]
    pub fn depends_on_all(&self) -> bool {
        self.level >= self.depth
    }

    fn new_level(&mut self) -> Level {
        self.highest = self.highest.next();
        self.highest
    }

    /// After the open levels have changed.
    #[inline(always)]
    fn note_top(&mut self) {
        if let Some(top) = self.scope.choices.last_mut() {
            self.depth = top.level;
            self.top_choice = (&raw mut *top).expose_provenance() as u64;
        }
    }
}

/// Reading and writing lazy nodes.
impl Trail {
    /// What a word stands for in the running alternative: a value, or a lazy node that is not yet evaluated or bound.
    #[inline(always)]
    pub fn resolve(&mut self, mut value: Value) -> Value {
        while let Some(node) = value.as_lazy() {
            value = match node.fate() {
                Fate::Value(value) => return value,
                Fate::Clone(level, value) => {
                    self.raise_level(level);
                    value
                }
                Fate::Link(other) => other,
                Fate::Open => break,
            }
        }
        value
    }

    /// Whether what the evaluation in hand finds out about a node holds for all who can reach it.
    #[inline(always)]
    pub fn holds_for_all(&self, node: Lazy) -> bool {
        self.level == node.stamp() || self.level <= self.floor
    }

    /// Gives a resolved lazy node a value, or makes it stand for another, at the level of the evaluation in hand.
    #[inline(always)]
    pub fn write(&mut self, heap: &mut Heap, node: Lazy, value: Value) {
        if self.holds_for_all(node) {
            return heap.update(node, value);
        }
        let level = self.level;
        if self.depends_on_all() {
            return self.clone_at_depth(heap, node, value, level);
        }
        heap.clone_node(node, value, level, self.clones_of(level));
        self.counts.clones += 1;
    }

    /// The same for a value that depends on all choices of the running alternative.
    #[inline(always)]
    pub fn write_at_depth(&mut self, heap: &mut Heap, node: Lazy, value: Value) {
        self.depend_on_all();
        if self.holds_for_all(node) {
            heap.update(node, value)
        } else {
            self.clone_at_depth(heap, node, value, self.depth)
        }
    }

    #[inline(always)]
    fn clone_at_depth(&mut self, heap: &mut Heap, node: Lazy, value: Value, level: Level) {
        heap.clone_node(node, value, level, &mut self.scope.choices.top().clones);
        self.counts.clones += 1;
    }

    /// Those of the first open level that is no lower than this one.
    fn clones_of(&mut self, level: Level) -> &mut Clones {
        let reaching = self.enclosing.iter_mut().rev().take_while(|scope| scope.depth() >= level);
        reaching.last().unwrap_or(&mut self.scope).choices.clones_of(level)
    }

    /// Does clones again that were undone, at the running alternative's level.
    fn redo(&mut self, heap: &mut Heap, clones: Clones) {
        for (node, value) in clones.iter() {
            if let Some(node) = self.resolve(node).as_lazy().filter(|node| node.value() != value) {
                self.clone_at_depth(heap, node, value, self.depth);
            }
        }
    }
}

/// Choosing and backtracking.
impl Trail {
    #[inline(always)]
    pub fn registers(&self) -> &Registers {
        &self.registers
    }

    #[inline(always)]
    pub fn registers_mut(&mut self) -> &mut Registers {
        &mut self.registers
    }

    /// Another alternative becomes the running one.
    #[inline(always)]
    pub fn load_registers(&mut self, registers: Registers) {
        self.registers = registers;
        self.resumed_at = Level::NEVER;
    }

    /// Another thread becomes the running one.
    pub fn note_resumption(&mut self) {
        self.resumed_at = self.highest;
    }

    pub fn has_chosen_since_resumption(&self) -> bool {
        self.resumed_at != self.highest
    }

    /// `is_special` says that a choice or a failure needs more than a push or a pop.
    #[inline(always)]
    pub fn restrict_choices(&mut self, horizon: u64, is_special: bool) {
        (self.horizon, self.is_special) = (horizon, is_special);
        self.fast_horizon = if is_special { 0 } else { horizon };
    }

    #[inline(always)]
    pub fn is_at_horizon(&self) -> bool {
        self.registers.distance >= self.horizon
    }

    /// Opens a choice, of which this alternative is left for later.
    #[inline(always)]
    pub fn open(&mut self, mut rest: Alternative) {
        self.registers.distance += 1;
        rest.registers.distance = self.registers.distance;
        self.level = self.new_level();
        self.scope.choices.push(ChoicePoint { level: self.level, clones: Clones::NONE, shared: Value::NONE, rest });
        self.note_top();
        self.counts.choices += 1;
    }

    /// Ends the running alternative, and gives that of the newest open choice. The last alternative of a choice closes it, so
    /// it runs at the level below.
    #[inline(always)]
    pub fn backtrack(&mut self) -> Option<Alternative> {
        self.counts.failures += 1;
        self.scope.count_failure();
        let ChoicePoint { level, clones, rest, .. } = self.scope.choices.pop_open()?;
        clones.undo();
        // All that was made at this level is out of reach now, so its number is free again.
        self.highest = level.previous();
        self.note_top();
        Some(rest)
    }
}

/// Committing. It is for the outermost search only.
impl Trail {
    /// The running alternative has the heap to itself: its clones become updates in place, and all its levels count as one.
    pub fn commit(&mut self, heap: &mut Heap) {
        self.make_permanent(heap, self.scope.choices.len());
        self.begin_alone(self.scope.depth());
    }

    /// Commits the levels whose choices are closed. No parked alternative may be under them. Their clones may hold on to all
    /// that the running alternative makes.
    pub fn commit_closed(&mut self, heap: &mut Heap) {
        if self.scope.choices.closed() > 1 {
            self.make_permanent(heap, self.scope.choices.closed());
            self.floor = self.scope.choices.merge_closed();
            self.raise_level(self.floor);
            self.note_scope();
        }
    }

    fn make_permanent(&mut self, heap: &mut Heap, levels: usize) {
        for (node, value) in self.scope.choices[..levels].iter().flat_map(|point| point.clones.iter()) {
            heap.update(node.as_lazy().expect("the clone is in force"), value);
        }
    }

    /// Leaves one alternative without clones, at this level, which is the new floor.
    pub fn begin_alone(&mut self, level: Level) {
        self.scope.choices.cut(0);
        self.scope.choices.push_closed(level, Value::NONE);
        (self.floor, self.level) = (level, level);
        self.highest = self.highest.max(level);
        self.note_scope();
    }
}

impl Roots for Trail {
    fn visit(&mut self, visitor: &mut impl Visitor) {
        self.registers.visit(visitor);
        self.enclosing.iter_mut().chain([&mut self.scope]).for_each(|scope| scope.visit(visitor));
        let Trail { level, depth, boundary, highest, floor, .. } = self;
        [level, depth, boundary, highest, floor].into_iter().for_each(|level| visitor.level(level));
    }
}

impl Trail {
    /// After the levels have got new numbers.
    pub fn forget_resumption(&mut self) {
        self.resumed_at = Level::NEVER;
    }

    /// Panics if a guarantee is broken. An alternative must be running.
    pub fn check(&self) {
        let top = self.scope.choices.last().expect("the running alternative has a level");
        assert_eq!(self.top_choice, (&raw const *top).addr() as u64, "the fast paths have lost the top choice point");
        assert_eq!(self.depth, top.level);
        assert!(self.floor <= self.depth && self.depth <= self.highest, "the levels are out of order");
        self.scopes().for_each(Scope::check);
    }
}
