//! The last picture of an alternative, and how it follows the graph until the next.

use super::{Drawing, Mark};
use crate::graph::{Graph, Node, NodeId};
use crate::picture::{Picture, Syntax};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// What the reader knows of an alternative.
#[derive(Clone, Default)]
pub struct View {
    pub picture: Option<Arc<Picture>>,
    pub text: String,
    /// The nodes that stand for one in the picture.
    pub shown: FxHashMap<NodeId, NodeId>,
    pub folded: FxHashMap<NodeId, Node>,
    pub variable_names: FxHashMap<NodeId, String>,
    /// The variable that was narrowed last.
    pub narrowed: Option<NodeId>,
    /// The choice that has bubbled last, and the text of its sides where it came from.
    bubbled: Option<(NodeId, [String; 2])>,
}

impl View {
    pub fn naming(variable_names: FxHashMap<NodeId, String>) -> View {
        View { variable_names, ..View::default() }
    }

    /// The last picture, with marks on what now stands for its nodes.
    pub fn drawing(&self, marks: &[(NodeId, Mark)]) -> Option<Drawing> {
        let marks = marks.iter().filter_map(|(node, mark)| Some((*self.shown.get(node)?, *mark))).collect();
        Some(Drawing { picture: self.picture.clone()?, marks })
    }

    /// The text of a node in the last picture, unless it is all of that.
    pub fn text_of(&self, node: NodeId) -> Option<String> {
        let (picture, node) = (self.picture.as_ref()?, self.shown.get(&node)?);
        Some(picture.text_of(picture.nodes.get(node)?)).filter(|_| !self.is_root(*node))
    }

    fn is_root(&self, node: NodeId) -> bool {
        self.picture.as_ref().is_some_and(|picture| matches!(picture.root, Syntax::Node(root) if root == node))
    }

    /// What each side of a choice stands for, before it has taken any of its context along.
    pub fn sides(&self, choice: NodeId, graph: &Graph) -> Option<[String; 2]> {
        if let Some((_, sides)) = self.bubbled.as_ref().filter(|(node, _)| *node == choice) {
            return Some(sides.clone());
        }
        let picture = self.picture.as_ref()?;
        let Syntax::Apply(_, sides) = picture.nodes.get(self.shown.get(&choice)?)? else { return None };
        let variable = self
            .narrowed
            .filter(|&it| it == choice || graph.resolve(it) == choice)
            .and_then(|it| self.variable_names.get(&it))
            .map_or(String::new(), |name| format!("{name} = "));
        Some(
            <&[Syntax; 2]>::try_from(&sides[..]).ok()?.each_ref().map(|side| variable.clone() + &picture.text_of(side)),
        )
    }

    /// Clones the folded calls too. One that would still show the choice, or never did, is unfolded.
    pub fn follow_bubble(&mut self, graph: &Graph, origin: NodeId, destination: NodeId, clones: &[(NodeId, NodeId)]) {
        self.bubbled = self.sides(origin, graph).map(|sides| (destination, sides));
        for side in clones.chunks(clones.len() / 2).filter(|_| self.shown.contains_key(&origin)) {
            let renaming: FxHashMap<NodeId, NodeId> = side.iter().copied().collect();
            for (original, clone) in side {
                if let Some(mut written) = self.folded.get(original).cloned() {
                    for successor in &mut written.successors {
                        let renamed = renaming.get(successor).or_else(|| renaming.get(&graph.resolve(*successor)));
                        *successor = renamed.copied().unwrap_or(*successor);
                    }
                    self.folded.insert(*clone, written);
                }
            }
        }
        self.folded.remove(&destination);
        self.folded.retain(|_, written| !reaches(graph, &written.successors, origin));
    }
}

fn reaches(graph: &Graph, starts: &[NodeId], target: NodeId) -> bool {
    let (mut pending, mut seen) = (starts.to_vec(), FxHashSet::default());
    while let Some(node) = pending.pop() {
        if seen.insert(node) {
            pending.extend(&graph[node].successors);
        }
    }
    seen.contains(&target)
}
