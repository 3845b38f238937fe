//! Choice points: one for each level of an alternative, with that level's clones and with what is left of its choice.

use crate::heap::{Clones, Level, Storable, Value, Visitor};
use crate::stack::Continuation;

/// What belongs to the running alternative besides its frames and its clones. A choice point saves it.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Registers {
    /// Its threads that can go on (see [`crate::variables`]).
    pub ready: Value,
    /// The nested searches that wait for an evaluation of its (see [`crate::evaluator::borrowers`]).
    pub borrowers: Value,
    /// The number of choices between the root of its search and it.
    pub distance: u64,
}

impl Registers {
    pub const NONE: Registers = Registers { ready: Value::NONE, borrowers: Value::NONE, distance: 0 };

    #[inline(always)]
    pub fn visit(&mut self, visitor: &mut impl Visitor) {
        visitor.value(&mut self.ready);
        visitor.value(&mut self.borrowers);
    }
}

/// An alternative that is not running.
#[derive(Clone, Copy)]
pub struct Alternative {
    pub continuation: Continuation,
    pub registers: Registers,
    /// The variable to narrow first, to the record of patterns from the index `next` on. Without patterns, `next` is returned
    /// to the continuation.
    pub variable: Value,
    pub patterns: Value,
    pub next: Value,
}

impl Alternative {
    pub const NONE: Alternative = Alternative {
        continuation: Continuation::NONE,
        registers: Registers::NONE,
        variable: Value::NONE,
        patterns: Value::NONE,
        next: Value::NONE,
    };

    pub(super) const WORDS: usize = 7;

    #[inline(always)]
    pub(super) fn to_words(self) -> [Value; Self::WORDS] {
        let Registers { ready, borrowers, distance } = self.registers;
        [distance.to_value(), self.continuation.to_value(), ready, borrowers, self.variable, self.patterns, self.next]
    }

    #[inline(always)]
    pub(super) fn from_words(words: [Value; Self::WORDS]) -> Alternative {
        let [distance, continuation, ready, borrowers, variable, patterns, next] = words;
        let registers = Registers { ready, borrowers, distance: u64::from_value(distance) };
        Alternative { continuation: Continuation::from_value(continuation), registers, variable, patterns, next }
    }

    #[inline(always)]
    pub fn visit(&mut self, visitor: &mut impl Visitor) {
        self.continuation.visit(visitor);
        self.registers.visit(visitor);
        [&mut self.variable, &mut self.patterns, &mut self.next].into_iter().for_each(|value| visitor.value(value));
    }
}

#[derive(Clone, Copy)]
pub(super) struct ChoicePoint {
    pub level: Level,
    pub clones: Clones,
    /// The [`super::SharedLevel`] by which parked alternatives share the level, if they do.
    pub shared: Value,
    /// What is left of the choice that opened the level, unless that is closed.
    pub rest: Alternative,
}

/// The fast paths push on it and pop from it too.
pub(super) struct ChoiceStack {
    length: usize,
    /// Up to this length the fast paths may push.
    room: usize,
    /// So many of the first choices have no alternative left here: it is parked, or given away.
    closed: usize,
    /// No choice point below this has changed since the last collection; and the same for the time before that.
    unchanged: usize,
    unchanged_before: usize,
    /// A push beyond this length is the scheduler's business.
    bound: usize,
    /// It is not shortened, since the fast paths write behind the length.
    all: Vec<ChoicePoint>,
}

pub mod layout {
    use super::{ChoicePoint, ChoiceStack};
    use std::mem::offset_of;

    pub const POINT_SIZE: usize = size_of::<ChoicePoint>();
    pub const POINT_LEVEL: usize = offset_of!(ChoicePoint, level);
    pub const POINT_CLONES: usize = offset_of!(ChoicePoint, clones);
    pub const POINT_SHARED: usize = offset_of!(ChoicePoint, shared);
    pub const POINT_CONTINUATION: usize = offset_of!(ChoicePoint, rest.continuation);
    pub const POINT_READY: usize = offset_of!(ChoicePoint, rest.registers.ready);
    pub const POINT_DISTANCE: usize = offset_of!(ChoicePoint, rest.registers.distance);
    pub const POINT_VARIABLE: usize = offset_of!(ChoicePoint, rest.variable);
    pub const POINT_PATTERNS: usize = offset_of!(ChoicePoint, rest.patterns);
    pub const POINT_NEXT: usize = offset_of!(ChoicePoint, rest.next);

    pub(in crate::trail) const LENGTH: usize = offset_of!(ChoiceStack, length);
    pub(in crate::trail) const ROOM: usize = offset_of!(ChoiceStack, room);
    pub(in crate::trail) const CLOSED: usize = offset_of!(ChoiceStack, closed);
    pub(in crate::trail) const UNCHANGED: usize = offset_of!(ChoiceStack, unchanged);
}

impl Default for ChoiceStack {
    fn default() -> ChoiceStack {
        ChoiceStack { length: 0, room: 0, closed: 0, unchanged: 0, unchanged_before: 0, bound: usize::MAX, all: vec![] }
    }
}

impl ChoiceStack {
    #[inline(always)]
    pub fn push(&mut self, point: ChoicePoint) {
        if self.length == self.all.len() {
            self.grow();
        }
        self.all[self.length] = point;
        self.length += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let filler =
            ChoicePoint { level: Level::ZERO, clones: Clones::NONE, shared: Value::NONE, rest: Alternative::NONE };
        self.all.resize(self.length + (self.length / 4).max(16), filler);
        self.set_bound(self.bound);
    }

    /// Opens a level whose choice has no alternative left.
    #[inline(always)]
    pub fn push_closed(&mut self, level: Level, shared: Value) {
        self.push(ChoicePoint { level, clones: Clones::NONE, shared, rest: Alternative::NONE });
        self.close_all();
    }

    /// None if no choice is open.
    #[inline(always)]
    pub fn pop_open(&mut self) -> Option<ChoicePoint> {
        if self.open() == 0 {
            return None;
        }
        self.length -= 1;
        self.touch(self.length.saturating_sub(1));
        Some(self.all[self.length])
    }

    /// Its clones may change without a [touch](Self::touch).
    #[inline(always)]
    pub fn top(&mut self) -> &mut ChoicePoint {
        &mut self.all[self.length.wrapping_sub(1)]
    }

    /// Takes off all but the first so many.
    #[inline(always)]
    pub fn cut(&mut self, length: usize) -> &[ChoicePoint] {
        self.closed = self.closed.min(length);
        self.touch(length.saturating_sub(1));
        &self.all[length..std::mem::replace(&mut self.length, length)]
    }

    /// Hides all but the first so many, or shows again what was hidden. Gives the length that it had.
    pub fn set_length(&mut self, length: usize) -> usize {
        std::mem::replace(&mut self.length, length)
    }

    #[inline(always)]
    pub fn open(&self) -> usize {
        self.length - self.closed
    }

    #[inline(always)]
    pub fn closed(&self) -> usize {
        self.closed
    }

    /// Takes the alternative of the oldest open choice.
    pub fn close_oldest(&mut self) -> Alternative {
        self.closed += 1;
        let index = self.closed - 1;
        std::mem::replace(&mut self[index].rest, Alternative::NONE)
    }

    #[inline(always)]
    pub fn close_all(&mut self) {
        self.closed = self.length;
    }

    /// Leaves one closed level without clones in the place of all, and gives it.
    pub fn merge_closed(&mut self) -> Level {
        self.all.copy_within(self.closed - 1..self.length, 0);
        (self.length, self.closed) = (self.open() + 1, 1);
        (self.unchanged, self.unchanged_before) = (0, 0);
        let first = &mut self.all[0];
        (first.clones, first.shared) = (Clones::NONE, Value::NONE);
        first.level
    }

    #[inline(always)]
    pub fn set_bound(&mut self, bound: usize) {
        (self.bound, self.room) = (bound, bound.min(self.all.len()));
    }

    #[inline(always)]
    pub fn is_past_bound(&self) -> bool {
        self.length > self.bound
    }

    /// The choice point at this index is about to change.
    #[inline(always)]
    pub fn touch(&mut self, index: usize) {
        self.unchanged = self.unchanged.min(index);
    }

    /// Those of the first level that is no lower than this one.
    pub fn clones_of(&mut self, level: Level) -> &mut Clones {
        // Most are near the top.
        let near = self.iter().rev().take(4).take_while(|point| point.level >= level).count();
        let index = match near {
            1..4 => self.length - near,
            _ => self.partition_point(|point| point.level < level).min(self.length - 1),
        };
        self.touch(index);
        &mut self.all[index].clones
    }

    /// A node grows old in its second collection, so a minor one visits what has changed since the last but one.
    pub fn visit<V: Visitor>(&mut self, visitor: &mut V) {
        let skipped = if V::WANTS_ONLY_YOUNG { self.unchanged.min(self.unchanged_before) } else { 0 };
        for point in self.iter_mut().skip(skipped) {
            visitor.level(&mut point.level);
            point.clones.visit(visitor);
            visitor.value(&mut point.shared);
            point.rest.visit(visitor);
        }
        if V::COLLECTS {
            (self.unchanged, self.unchanged_before) = (self.length.saturating_sub(1), self.unchanged);
        }
    }
}

impl std::ops::Deref for ChoiceStack {
    type Target = [ChoicePoint];

    #[inline(always)]
    fn deref(&self) -> &[ChoicePoint] {
        &self.all[..self.length]
    }
}

impl std::ops::DerefMut for ChoiceStack {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [ChoicePoint] {
        &mut self.all[..self.length]
    }
}
