//! Collects an alternative's graph by copying what it still reaches, so that its cost is spread over the steps between.

use crate::alternative::{Alternative, Frame};
use crate::graph::{Graph, Label, Node, NodeId};
use crate::machine::Evaluation;
use crate::persistent::Persistent;
use curry_host::Outcome;
use std::sync::atomic::Ordering;

/// The nodes that may be added between two collections of a small graph; they fit into a processor's cache.
const NURSERY: usize = 16 * 1024;
/// A graph doubles between two collections, and is copied by the second.
const PEAK_BYTES_PER_NODE: u64 = 3 * size_of::<Node>() as u64;

impl Evaluation<'_, '_> {
    #[inline]
    pub fn collect_if_due(&mut self) -> Result<(), Outcome> {
        let nursery = self.machine.settings.stress.map_or(NURSERY, |stress| stress.nursery);
        if self.alternative.size() > 2 * self.alternative.live + nursery { self.collect() } else { Ok(()) }
    }

    #[cold]
    fn collect(&mut self) -> Result<(), Outcome> {
        let machine = &mut *self.machine;
        // Siblings inherit a graph that is due, and must not all pay for it.
        let is_paid_for = machine.work - machine.collected_at >= self.alternative.live as u64 / 8;
        if !is_paid_for || machine.observer.as_ref().is_some_and(|observer| observer.remembers_nodes()) {
            return Ok(());
        }
        let other_bytes = copy(self.alternative);
        machine.collected_at = machine.work;
        machine.counters.collections += 1;
        let bytes = self.alternative.live as u64 * PEAK_BYTES_PER_NODE + other_bytes;
        machine.settings.progress.bytes.store(bytes, Ordering::Relaxed);
        let is_too_large = bytes > machine.memory_limit || self.alternative.live > u32::MAX as usize / 4;
        if is_too_large { Err(Outcome::OutOfMemory(machine.memory_limit)) } else { Ok(()) }
    }

    /// Counts memory outside the graph, and the time to fill it, as that of so many nodes.
    pub fn account_for_bytes(&mut self, bytes: u64) {
        let nodes = bytes / size_of::<Node>() as u64;
        self.alternative.other_memory += nodes as usize;
        self.machine.work += nodes;
    }
}

struct Copier<'g> {
    from: &'g mut Graph,
    /// The copy of each old node.
    copies: Vec<Option<NodeId>>,
    nodes: Vec<Node>,
}

impl Copier<'_> {
    fn copy(&mut self, id: NodeId) -> NodeId {
        self.from.shorten(id);
        let id = self.from.follow(id);
        self.copy_exactly(id)
    }

    fn copy_exactly(&mut self, id: NodeId) -> NodeId {
        *self.copies[id.0 as usize].get_or_insert_with(|| {
            self.nodes.push(self.from[id].clone());
            NodeId(self.nodes.len() as u32 - 1)
        })
    }
}

/// Returns the bytes of the big integers that are alive.
fn copy(alternative: &mut Alternative) -> u64 {
    let size = alternative.graph.size();
    let nodes = Vec::with_capacity(size.min(2 * alternative.live + NURSERY) + NURSERY);
    let mut copier = Copier { from: &mut alternative.graph, copies: vec![None; size], nodes };
    alternative.root = copier.copy(alternative.root);
    alternative.globals = copier.copy(alternative.globals);
    let frames = (0..alternative.path.len()).map(|place| {
        let frame = alternative.path.get(place);
        let node = copier.copy_exactly(frame.node);
        Frame { node, first: node, ..*frame }
    });
    alternative.path = Persistent::from_vec(frames.collect());
    for (variable, _) in &mut alternative.waiting {
        *variable = copier.copy(*variable);
    }
    let (mut done, mut other_bytes) = (0, 0);
    while done < copier.nodes.len() {
        for place in 0..copier.nodes[done].successors.len() {
            copier.nodes[done].successors[place] = copier.copy(copier.nodes[done].successors[place]);
        }
        if let Label::Big(value) = &copier.nodes[done].label {
            other_bytes += value.bits() / 8;
        }
        done += 1;
    }
    alternative.graph = Graph::new(copier.nodes);
    alternative.other_memory = other_bytes as usize / size_of::<Node>();
    alternative.shared_memory = 0;
    alternative.live = done + alternative.path.len() + alternative.other_memory;
    other_bytes
}
