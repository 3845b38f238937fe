//! Joins nodes for a drawing. The cells of a list become one box. In a large graph, so do any small parts that nothing
//! shares, since a box for each would be more than an eye can follow.

use super::{Picture, Syntax};
use crate::graph::NodeId;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

const LARGE: usize = 24;

/// About how many characters a box may have.
const WIDTH: usize = 36;

impl Picture {
    /// The nodes in `apart` keep boxes of their own.
    pub fn compacted(&self, apart: &[NodeId]) -> Picture {
        let order = self.in_order();
        let joiner =
            Joiner { picture: self, uses: order.iter().copied().collect(), apart, is_large: order.len() > LARGE };
        let (mut nodes, mut pending) = (FxHashMap::default(), self.root.holes());
        while let Some(id) = pending.pop() {
            nodes.entry(id).or_insert_with(|| {
                let mut syntax = self.nodes[&id].clone();
                joiner.join(&mut syntax, &mut WIDTH.saturating_sub(self.label(id).chars().count()));
                pending.extend(syntax.holes());
                syntax
            });
        }
        Picture { root: self.root.clone(), nodes, unevaluated: self.unevaluated.clone() }
    }

    /// With about so many nodes: those on the way from the root to the focus, and then the nearest below these.
    pub fn cut_to(mut self, most: usize, focus: Option<NodeId>) -> Picture {
        let (mut parents, mut pending) = (FxHashMap::default(), VecDeque::from(self.root.holes()));
        let root = pending.front().copied();
        while let Some(id) = pending.pop_front() {
            for child in self.nodes[&id].holes().into_iter().filter(|child| Some(*child) != root) {
                parents.entry(child).or_insert_with(|| {
                    pending.push_back(child);
                    id
                });
            }
        }
        let start = focus.filter(|focus| parents.contains_key(focus)).or(root);
        let mut kept: Vec<NodeId> = std::iter::successors(start, |id| parents.get(id).copied()).collect();
        let mut done = 0;
        while let Some(id) = kept.get(done) {
            for child in self.nodes[id].holes() {
                kept.extend((kept.len() < most && !kept.contains(&child)).then_some(child));
            }
            done += 1;
        }
        self.nodes.retain(|id, _| kept.contains(id));
        let mut parts: Vec<&mut Syntax> = self.nodes.values_mut().collect();
        while let Some(part) = parts.pop() {
            match part {
                Syntax::Node(id) if !kept.contains(id) => *part = Syntax::Elided,
                _ => parts.extend(part.parts_mut()),
            }
        }
        self
    }
}

struct Joiner<'a> {
    picture: &'a Picture,
    uses: FxHashMap<NodeId, usize>,
    apart: &'a [NodeId],
    is_large: bool,
}

impl Joiner<'_> {
    fn join(&self, syntax: &mut Syntax, room: &mut usize) {
        let in_list = is_cell(syntax);
        for part in syntax.parts_mut() {
            if let Syntax::Node(id) = *part {
                let (inner, is_atom) = (&self.picture.nodes[&id], self.picture.is_atom(id));
                let is_wanted = self.is_large || in_list && (is_atom || is_cell(inner));
                let width =
                    if is_cell(inner) { 2 } else { self.picture.label(id).chars().count() + 3 * inner.holes().len() };
                if !is_wanted || self.apart.contains(&id) || self.uses[&id] > 1 && !is_atom || width > *room {
                    continue;
                }
                *room -= width;
                *part = inner.clone();
            }
            self.join(part, room);
        }
    }
}

fn is_cell(syntax: &Syntax) -> bool {
    matches!(syntax, Syntax::Apply(head, fields) if fields.len() == 2 && matches!(&**head, Syntax::Name(name) if name == ":"))
}
