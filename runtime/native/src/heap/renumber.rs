//! Levels have 32 bits, and a long run uses them up. Only their order matters, so the machine then gives the ones that
//! are still mentioned the lowest numbers: it visits all of them once to list them, and again to replace them.

use super::collect::original;
use super::old::Old;
use super::{Heap, Level, Roots, Slot, Value, Visitor};
use crate::platform::landing;
use curry_abi::frame::{self, saved};
use curry_abi::word::{clone, kind};

impl Level {
    /// Past this it is time to renumber. No stretch between two safepoints takes the other half.
    pub const HIGH: Level = Level::ZERO.plus(1 << 31);
}

type Change<'c> = dyn FnMut(Level) -> Level + 'c;

impl Heap<'_> {
    /// # Safety
    ///
    /// Nothing may have changed since a full collection, so that the heap is all live nodes, one after the other.
    pub unsafe fn renumber(&mut self, roots: &mut impl Roots) {
        renumber(Level::ZERO, |change| {
            // SAFETY: the caller has promised that.
            unsafe { self.each_node(|node| levels_in_node(node, change)) };
            roots.visit(&mut Renumberer(change));
        });
    }

    /// # Safety
    ///
    /// As for [`Self::renumber`].
    unsafe fn each_node(&self, mut visit: impl FnMut(Slot)) {
        (0..self.constants.len()).for_each(|index| visit(self.constants().after(index)));
        let mut pass = |node: Slot| {
            visit(node);
            // SAFETY: the collector has left only nodes with headers, and clones.
            let header = unsafe { if node.head().kind() == kind::CLONE { original(node.head()) } else { node.head() } };
            node.field(self.program.size(header))
        };
        let mut survivor = self.survivors.start;
        while survivor < self.survivors.end {
            survivor = pass(survivor);
        }
        let mut cursor = Old::default().end();
        while self.old.has_node(&mut cursor) {
            cursor.place = pass(cursor.place);
        }
    }
}

struct Renumberer<'r, 'c>(&'r mut Change<'c>);

// SAFETY: it changes no pointer.
unsafe impl Visitor for Renumberer<'_, '_> {
    fn value(&mut self, value: &mut Value) {
        *value = level_in_value(*value, self.0);
    }

    fn level(&mut self, level: &mut Level) {
        *level = self.0(*level);
    }
}

/// Numbers the levels that `each_level` visits in their order, with `first` for level 0. Gives the highest.
pub(super) fn renumber(first: Level, mut each_level: impl FnMut(&mut Change)) -> Level {
    let mut levels = vec![Level::ZERO];
    each_level(&mut |level| {
        if levels.last() != Some(&level) {
            levels.push(level);
        }
        level
    });
    levels.sort_unstable();
    levels.dedup();
    each_level(&mut |level| first.plus(levels.partition_point(|&other| other < level) as u64));
    first.plus(levels.len() as u64 - 1)
}

/// # Safety
///
/// A node of this worker's heap must start there.
pub(super) unsafe fn levels_in_node(node: Slot, change: &mut Change) {
    // SAFETY: each kind has the fields that are named, and no pointer is changed.
    unsafe {
        let mut in_header = |slot: Slot| {
            if slot.head().has_stamp() {
                slot.set_head(slot.head().with_stamp(change(slot.head().stamp())));
            }
        };
        in_header(node);
        match node.head().kind() {
            kind::CLONE_RECORD => in_header(node.field(clone::HEAD)),
            kind::FRAME if landing::is_update(node.field(saved::ADDRESS).word()) => {
                let slot = node.field(saved::BODY + frame::UPDATE_LEVEL);
                slot.set_word(change(Level::from_word(slot.word())).word());
            }
            kind::RECORD => {
                let slots = (0..node.head().size()).map(|index| node.field(index));
                slots.for_each(|slot| slot.set(level_in_value(slot.get(), change)));
            }
            _ => {}
        }
    }
}

fn level_in_value(value: Value, change: &mut Change) -> Value {
    value.as_level().map_or(value, |level| change(level).to_value())
}
