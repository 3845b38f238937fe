//! Copies part of the graph and leaves the original as it was: a value out of a nested search, or an alternative for
//! another worker. The copy is one run of nodes in the nursery, with the sharing and the cycles of the original.
//!
//! It works as the collector does, with forwarding addresses. The heads that those overwrite are put back at the end.

use super::collect::original;
use super::{Head, Heap, Level, Record, Slot, Value};
use curry_abi::word::{self, clone, kind};
use std::ops::Range;

/// What becomes of a node in a copy.
#[derive(Clone, Copy)]
pub enum Treatment {
    /// The copy refers to the node itself.
    Share,
    Copy,
    /// For a node that has a stamp.
    CopyWithStamp(Level),
    /// For a variable: the copy is a new one, for which no thread waits.
    NewVariable(Level),
}

/// The nodes of a copy.
pub struct Copied {
    root: Value,
    nodes: Range<Slot>,
}

impl Copied {
    pub fn root(&self) -> Value {
        self.root
    }

    /// The records among them. No node of the copy may have been updated yet, or this panics.
    pub fn records(&self, heap: &Heap) -> impl Iterator<Item = Record> + use<> {
        let (mut node, mut records) = (self.nodes.start, vec![]);
        while node < self.nodes.end {
            // SAFETY: the copy is a run of nodes, and each that still has a header has the size that it was made with.
            unsafe {
                assert!(node.head().value().is_none() && node.head().kind() != kind::BLACKHOLE);
                if node.head().kind() == kind::RECORD {
                    records.extend(Record::of(Value::from_word(node.0 | word::OBJECT)));
                }
                node = node.field(heap.program.size(node.head()));
            }
        }
        records.into_iter()
    }
}

impl Heap<'_> {
    /// A copy of a value as the running alternative sees it. None if there is no room.
    ///
    /// `treat` gets the header of each node. It is `Send` so that it can hold no value: the heap is not fit to be read then.
    pub fn copy(&mut self, value: Value, treat: impl FnMut(Head) -> Treatment + Send) -> Option<Copied> {
        let start = self.pointer;
        let [root] = Copier { heap: self, follows_below: Level::NEVER, treat }.copy([value], usize::MAX)?;
        Some(Copied { root, nodes: start..self.pointer })
    }
}

pub(super) struct Copier<'h, 'a, F> {
    pub heap: &'h mut Heap<'a>,
    /// It reads through the clones of lower levels, and sees other cloned nodes as they were.
    pub follows_below: Level,
    pub treat: F,
}

impl<F: FnMut(Head) -> Treatment> Copier<'_, '_, F> {
    /// None if that takes more words than the budget, or than there is room for.
    pub fn copy<const COUNT: usize>(mut self, roots: [Value; COUNT], budget: usize) -> Option<[Value; COUNT]> {
        let (start, program) = (self.heap.pointer, self.heap.program);
        let copies = roots.map(|root| self.node(root));
        let mut next = start;
        // SAFETY: the copies are a run of young nodes with headers. Each original gets back the head that it had.
        unsafe {
            while next < self.heap.pointer && start.words_until(next) <= budget && self.heap.has_room(0) {
                next = program.scan(next, next.head(), |slot: Slot| slot.set(self.node(slot.get())));
            }
            self.heap.forwarded.drain(..).for_each(|(node, head)| node.set_head(head));
        }
        (next == self.heap.pointer).then_some(copies)
    }

    fn node(&mut self, mut value: Value) -> Value {
        while self.heap.program.is_dynamic(value) {
            // SAFETY: it points to a node, and a clone to its record. That keeps its fields when it has been copied.
            unsafe {
                let head = value.start().head();
                value = match head.kind() {
                    _ if let Some(value) = head.value() => value,
                    kind::FORWARD => return head.target(),
                    kind::LINK => head.target(),
                    kind::CLONE if self.follows(head.target().start().head()) => {
                        head.target().start().field(clone::VALUE).get()
                    }
                    kind::CLONE => return self.duplicate(value, head, original(head)),
                    _ => return self.duplicate(value, head, head),
                }
            }
        }
        value
    }

    /// A record that has been copied is among the clones of a level that is not followed.
    fn follows(&self, record: Head) -> bool {
        record.kind() == kind::CLONE_RECORD && record.stamp() < self.follows_below
    }

    /// # Safety
    ///
    /// The value must point to a node with this head, and with the fields of this header.
    unsafe fn duplicate(&mut self, value: Value, head: Head, header: Head) -> Value {
        let header = match (self.treat)(header) {
            Treatment::Share => return value,
            Treatment::Copy => header,
            Treatment::CopyWithStamp(stamp) if header.has_stamp() => header.with_stamp(stamp),
            Treatment::NewVariable(stamp) if header.is_variable() => Head::new(kind::VARIABLE, 0, stamp),
            _ => unreachable!("the treatment does not suit {header:?}"),
        };
        let size = self.heap.program.size(header);
        self.heap.forwarded.push((value.start(), head));
        // SAFETY: the copy has the original's tag, and no more fields than that.
        unsafe {
            let copy = self.heap.reserve(header, size, value.tag());
            value.start().field(0).copy_to(copy.start().field(0), size);
            value.start().set_head(Head::pointing(kind::FORWARD, copy));
            copy
        }
    }
}
