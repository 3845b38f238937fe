//! Copies part of the graph and leaves the original as it was: a value out of a nested search, or an alternative for
//! another worker. The copy is one run of nodes in the nursery, with the sharing and the cycles of the original.

use super::Heap;
use super::collect::original;
use crate::loader::Program;
use crate::value::{Head, Level, Slot, Value, clone};
use curry_abi::word::kind;

pub enum Treatment {
    /// The copy refers to the node itself.
    Share,
    /// With this header.
    Copy(Head),
}

pub struct Copier<'a, F> {
    pub heap: &'a mut Heap,
    pub program: &'a Program<'a>,
    /// It reads through the clones of lower levels, and sees other cloned nodes as they were.
    pub follows_below: Level,
    /// What to do with a node that has this header.
    pub treat: F,
    /// The most words to copy.
    pub budget: usize,
    /// Empty, for the nodes whose heads are overwritten meanwhile.
    pub forwarded: &'a mut Vec<(Value, Head)>,
}

impl<F: Fn(Head) -> Treatment> Copier<'_, F> {
    /// Replaces the roots by their copies, unless that takes more than the budget or than there is room for.
    pub fn copy(mut self, roots: &mut [Value]) -> bool {
        let start = self.heap.pointer;
        roots.iter_mut().for_each(|root| *root = self.node(*root));
        let mut next = start;
        while next < self.heap.pointer && start.words_until(next) <= self.budget && self.heap.has_room(0) {
            next = self.program.scan(next, Head(next.get().0), |slot: Slot| slot.set(self.node(slot.get())));
        }
        self.forwarded.drain(..).for_each(|(node, head)| node.set_head(head));
        next == self.heap.pointer
    }

    fn node(&mut self, mut value: Value) -> Value {
        while value.is_pointer() && !self.program.is_static(value.0) {
            let head = value.head();
            value = match head.kind() {
                _ if let Some(value) = head.value() => value,
                kind::FORWARD => return head.target(),
                kind::LINK => head.target(),
                // A record that has been copied is in the log of a level that is not followed.
                kind::CLONE if is_below(head.target().head(), self.follows_below) => head.target().field(clone::VALUE),
                kind::CLONE => return self.duplicate(value, head, original(head)),
                _ => return self.duplicate(value, head, head),
            }
        }
        value
    }

    fn duplicate(&mut self, value: Value, head: Head, header: Head) -> Value {
        let Treatment::Copy(header) = (self.treat)(header) else { return value };
        let size = self.program.size(header);
        let copy = self.heap.reserve(header, size, value.tag());
        value.slot(0).copy_to(copy.slot(0), size);
        self.forwarded.push((value, head));
        value.set_head(Head::pointing(kind::FORWARD, copy));
        copy
    }
}

fn is_below(record: Head, level: Level) -> bool {
    record.kind() == kind::CLONE_RECORD && record.stamp() < level
}
