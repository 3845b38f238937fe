//! Bubbling (Definition 4.4): a choice moves up to a dominator, and only the paths between the two are cloned.
//!
//! The path of an alternative leads from the root to the choice, so every dominator of the choice lies on it.

use crate::alternative::Task;
use crate::graph::{Graph, Label, Node, NodeId};
use crate::machine::{Evaluation, Step};
use crate::observe::Event;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Finding a dominator walks the whole graph. Once that has cost this many nodes, and a share of all the work done, a
/// choice goes to the root instead, which needs no walk. So a long search in a large graph stays linear.
const FREE_BUBBLING_WORK: u64 = 200_000;
const WORK_PER_BUBBLING_WORK: u64 = 16;

impl Evaluation<'_, '_> {
    /// The left side of the choice at the end of the path has become a head normal form, so the choice is all that
    /// stands in the way of a step.
    pub fn move_choice(&mut self) -> Step {
        let mut place = self.alternative.top();
        if !matches!(self.alternative.graph[self.alternative.path.get(place).node].label, Label::Choice) {
            self.alternative.restart_at(place);
            return Ok(());
        }
        let is_rationed = self.machine.bubbling_work > FREE_BUBBLING_WORK + self.machine.work / WORK_PER_BUBBLING_WORK;
        // The wide lane would fork at it anyway.
        if is_rationed || self.alternative.bounds.most_open.is_some() || self.alternative.bounds.horizon.is_some() {
            return self.settle();
        }
        // Of several choices in the way, ψ selects the highest.
        let mut above = self.alternative.gliding.iter().map(|choice| choice.place).rev().skip(1).peekable();
        while above.next_if(|&choice| choice + 1 == place).is_some() {
            place -= 1;
        }
        // A choice does not overtake another, which would reorder the values, nor leave a `catch`.
        let barrier = above.next().or(self.alternative.handlers.last().map(|handler| handler.place));
        let origin = self.alternative.path.get(place).node;
        let Some((destination, frame)) = self.dominator(origin, barrier, place) else { return self.settle() };

        let clones = bubble(&mut self.alternative.graph, origin, destination);
        self.machine.counters.bubbles += 1;
        // Each side has the choice itself only as an indirection.
        self.machine.counters.clones += clones.len() as u64 - 2;
        match frame {
            Some(frame) => self.alternative.restart_at(frame),
            None => self.alternative.restart_at_root(),
        }
        self.notify(Event::Bubble { origin, destination, clones: &clones })
    }

    /// The lowest operation between `barrier` and `place` on the path that dominates `origin`, with its place; or else
    /// the root. A constructor will not do (Definition 4.7): others may need it without needing the choice.
    fn dominator(&mut self, origin: NodeId, barrier: Option<usize>, place: usize) -> Option<(NodeId, Option<usize>)> {
        let alternative = &*self.alternative;
        let root = alternative.graph.resolve(alternative.root);
        let frames =
            (barrier.map_or(0, |barrier| barrier + 1)..place).map(|place| (alternative.path.get(place), place));
        let mut candidates: Vec<(NodeId, Option<usize>)> = frames
            .filter(|(frame, _)| !matches!(frame.task, Task::Normal(_)))
            .map(|(frame, place)| (frame.node, Some(place)))
            .filter(|&(node, _)| !matches!(alternative.graph[node].label, Label::Indirection | Label::Matched))
            .collect();
        if barrier.is_none() && candidates.first().is_none_or(|&(first, _)| first != root) {
            candidates.insert(0, (root, None));
        }
        let ranks: FxHashMap<NodeId, usize> =
            candidates.iter().map(|&(node, _)| node).chain([origin]).zip(0..).collect();
        self.machine.bubbling_work += place as u64;
        if ranks.len() <= candidates.len() || !matches!(alternative.graph[origin].label, Label::Choice) {
            return None;
        }

        // A candidate dominates the origin unless a detour from above it rejoins the path below it.
        let mut seen = FxHashSet::default();
        let mut pending = vec![root, alternative.globals];
        let (mut lowest_reached, mut dominator) = (0, None);
        for (rank, &candidate) in candidates.iter().enumerate() {
            while let Some(node) = pending.pop() {
                if let Some(&reached) = ranks.get(&node) {
                    lowest_reached = lowest_reached.max(reached);
                } else if seen.insert(node) {
                    pending.extend(&alternative.graph[node].successors);
                }
            }
            if lowest_reached <= rank {
                dominator = Some(candidate);
            }
            pending.extend(&alternative.graph[candidate.0].successors);
        }
        self.machine.bubbling_work += seen.len() as u64;
        dominator
    }
}

/// Rewrites `destination` to a choice between two renamings of the paths from it to `origin`, and returns the two
/// renamings, one after the other.
fn bubble(graph: &mut Graph, origin: NodeId, destination: NodeId) -> Vec<(NodeId, NodeId)> {
    let between = nodes_between(graph, origin, destination);
    let mut clones = Vec::with_capacity(2 * between.len());
    let sides = [0, 1].map(|side| {
        let renaming: FxHashMap<NodeId, NodeId> =
            between.iter().enumerate().map(|(count, &node)| (node, graph.upcoming(count))).collect();
        let rename = |node: NodeId| renaming.get(&node).copied().unwrap_or(node);
        for &node in &between {
            let mut clone = graph[node].clone();
            clone.successors.iter_mut().for_each(|successor| *successor = rename(*successor));
            let clone = graph.add(clone);
            clones.push((node, clone));
        }
        graph.redirect(rename(origin), Label::Indirection, rename(graph[origin].successors[side]));
        rename(destination)
    });
    graph[destination] = Node::new(Label::Choice, &sides);
    clones
}

/// The nodes on the paths from `destination` to `origin` that do not pass through `destination` again.
fn nodes_between(graph: &Graph, origin: NodeId, destination: NodeId) -> Vec<NodeId> {
    let mut predecessors = FxHashMap::<NodeId, SmallVec<[NodeId; 2]>>::default();
    let mut pending = vec![destination];
    while let Some(node) = pending.pop() {
        for &successor in graph[node].successors.iter().filter(|&&successor| successor != destination) {
            let known = predecessors.entry(successor).or_default();
            pending.extend(known.is_empty().then_some(successor));
            known.push(node);
        }
    }
    let (mut between, mut seen) = (vec![origin], FxHashSet::from_iter([origin]));
    let mut done = 0;
    while let Some(node) = between.get(done) {
        let above = predecessors.get(node).into_iter().flatten();
        between.extend(above.filter(|&&node| seen.insert(node)));
        done += 1;
    }
    between
}
