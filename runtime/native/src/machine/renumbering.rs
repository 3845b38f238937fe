//! Levels have 32 bits, and a long run uses them up. Only their order matters, so the machine then gives the ones that
//! are still mentioned the lowest numbers.

use super::Machine;
use crate::value::{Head, Level, NEXT_LEVEL, Slot, Value, clone, frame};
use curry_abi::word::kind;

/// No stretch between two polls takes the other half.
pub const HIGH: Level = 1 << 63;

type Change<'a> = dyn FnMut(Level) -> Level + 'a;

impl Machine<'_> {
    /// Right after a full collection, when the heap holds nothing but live nodes, one after the other.
    pub(super) fn renumber_levels(&mut self) {
        renumber(0, |change| self.each_level(change));
        self.marked_at = Level::MAX;
    }

    /// Gives the nodes from `start` on, which have just come from another heap, levels above all that are in use. Their
    /// order must stay, as it tells which of them belong to a paused search.
    pub(super) fn renumber_arrivals(&mut self, start: Slot) {
        let (program, update, end) = (self.run.program, self.update_address, self.heap.pointer);
        self.highest = renumber(self.highest + NEXT_LEVEL, |change| {
            let mut node = start;
            while node < end {
                in_node(node, update, change);
                node = node.after(1 + program.size(Head(node.get().0)));
            }
        });
    }

    fn each_level(&mut self, change: &mut Change) {
        let (program, update) = (self.run.program, self.update_address);
        let updates = [update, crate::platform::addresses().update_once];
        self.stack.walk(|address, body| in_frame(updates.contains(&address), body, change));
        self.heap.each_node(program, |node| in_node(node, update, change));
        let own =
            [&mut self.context.level, &mut self.context.depth, &mut self.boundary, &mut self.highest, &mut self.floor];
        own.into_iter().for_each(|level| *level = change(*level));
        let lent = self.lent.iter_mut().map(|(search, _)| search);
        for search in self.enclosing.iter_mut().chain(lent).chain([&mut self.search]) {
            let own = [&mut search.highest, &mut search.base, &mut search.set_base, &mut search.lent_level];
            own.into_iter()
                .chain(search.choices.iter_mut().chain(search.aside_choices.iter_mut()).map(|choice| &mut choice.level))
                .for_each(|level| *level = change(*level));
            search.other.next = in_value(search.other.next, change);
        }
    }
}

/// Numbers the levels that `each_level` visits in their order, with `first` for level 0. Gives the highest.
fn renumber(first: Level, mut each_level: impl FnMut(&mut Change)) -> Level {
    let mut levels = vec![0];
    each_level(&mut |level| {
        if levels.last() != Some(&level) {
            levels.push(level);
        }
        level
    });
    levels.sort_unstable();
    levels.dedup();
    each_level(&mut |level| first + levels.partition_point(|&other| other < level) as Level * NEXT_LEVEL);
    first + (levels.len() as Level - 1) * NEXT_LEVEL
}

fn in_node(node: Slot, update: u64, change: &mut Change) {
    let head = Head(node.get().0);
    in_header(node, change);
    match head.kind() {
        kind::CLONE_RECORD => in_header(node.after(1 + clone::HEAD), change),
        kind::FRAME => in_frame(node.after(1 + frame::ADDRESS).get().0 == update, node.after(1 + frame::BODY), change),
        kind::RECORD => {
            (1..=head.size()).map(|index| node.after(index)).for_each(|slot| slot.set(in_value(slot.get(), change)))
        }
        _ => {}
    }
}

fn in_header(slot: Slot, change: &mut Change) {
    let head = Head(slot.get().0);
    if head.has_stamp() {
        slot.set(Value(head.with_stamp(change(head.stamp())).0));
    }
}

fn in_frame(is_update: bool, body: Slot, change: &mut Change) {
    if is_update {
        body.set(Value(change(body.get().0)));
    }
}

fn in_value(value: Value, change: &mut Change) -> Value {
    if value.is_level() { Value::level(change(value.to_level())) } else { value }
}
