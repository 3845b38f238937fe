//! Term graphs (Definition 3.1): a map from nodes to their labels and successors.
//!
//! The graph is the whole state of a computation. Every node is a term by itself, whatever has been done with it so far.

use crate::capsule::NestedSearch;
use crate::code::BlockId;
use crate::persistent::Persistent;
use curry_core::{Constructor, Literal, Primitive, Symbol};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

pub type Successors = SmallVec<[NodeId; 4]>;

pub struct Node {
    pub label: Label,
    pub successors: Successors,
}

#[derive(Clone)]
pub enum Label {
    Constructor(Symbol, u32),
    Int(i64),
    Big(Arc<BigInt>),
    Float(f64),
    Char(u32),
    /// A function value: a block with some of its inputs.
    Partial(BlockId),
    /// A mutable cell.
    Reference,
    Free,
    /// In a nested search: an unbound variable from outside, by its place among the search's imports.
    Foreign(u32),

    Choice,
    Fail,
    /// What is left of a node that was rewritten to another, and of a variable that was bound.
    Indirection,
    /// A variable of a functional pattern that was bound to an unevaluated term.
    Matched,

    /// A block with all its inputs.
    Call(BlockId),
    /// A function value and its arguments.
    Apply,
    Primitive(Primitive),
    /// A string literal that has not been spelled out.
    Text(Symbol),
    /// A `catch` that has been entered: the running action, the handler and the world.
    Catching,
    /// The values that a nested search has still to find. Its successors are the search's imports.
    Search(Arc<NestedSearch>),
    /// In a nested search: a term that is evaluated outside, by its place among the search's imports.
    Outside(u32),
    /// A term that is defined as itself.
    Loop,
}

impl Label {
    pub fn constructor(constructor: Constructor) -> Label {
        Label::Constructor(constructor.name, constructor.tag)
    }

    pub fn literal(literal: &Literal) -> Label {
        match literal {
            Literal::Int(value) => Label::Int(*value),
            Literal::Big(value) => Label::Big(Arc::new((**value).clone())),
            Literal::Float(value) => Label::Float(*value),
            Literal::Char(value) => Label::Char(*value),
            Literal::String(text) => Label::Text(*text),
        }
    }

    pub fn integer(value: BigInt) -> Label {
        i64::try_from(&value).map_or_else(|_| Label::Big(Arc::new(value)), Label::Int)
    }

    #[inline]
    pub fn is_head_normal(&self) -> bool {
        use Label::*;
        matches!(
            self,
            Constructor(..) | Int(_) | Big(_) | Float(_) | Char(_) | Partial(_) | Reference | Free | Foreign(_)
        )
    }

    #[inline]
    pub fn is_variable(&self) -> bool {
        matches!(self, Label::Free | Label::Foreign(_))
    }

    /// Whether both are the same constructor or literal of one type.
    pub fn agrees_with(&self, other: &Label) -> bool {
        match (self, other) {
            (Label::Constructor(_, left), Label::Constructor(_, right)) | (Label::Char(left), Label::Char(right)) => {
                left == right
            }
            (Label::Int(left), Label::Int(right)) => left == right,
            (Label::Big(left), Label::Big(right)) => left == right,
            (Label::Float(left), Label::Float(right)) => left == right,
            _ => false,
        }
    }
}

impl Clone for Node {
    /// A derived one would copy the successors one by one.
    fn clone(&self) -> Node {
        Node::new(self.label.clone(), &self.successors)
    }
}

impl Node {
    pub fn new(label: Label, successors: &[NodeId]) -> Node {
        Node { label, successors: Successors::from_slice(successors) }
    }

    pub fn leaf(label: Label) -> Node {
        Node { label, successors: Successors::new() }
    }
}

#[derive(Clone)]
pub struct Graph {
    nodes: Persistent<Node>,
}

impl std::ops::Index<NodeId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        self.nodes.get(id.0 as usize)
    }
}

impl std::ops::IndexMut<NodeId> for Graph {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        self.nodes.get_mut(id.0 as usize)
    }
}

impl Graph {
    pub fn new(nodes: Vec<Node>) -> Graph {
        Graph { nodes: Persistent::from_vec(nodes) }
    }

    pub fn share(&mut self) -> Graph {
        Graph { nodes: self.nodes.share() }
    }

    /// Garbage included.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The node that will be added after `count` others.
    #[inline]
    pub fn upcoming(&self, count: usize) -> NodeId {
        NodeId((self.size() + count) as u32)
    }

    #[inline]
    pub fn add(&mut self, node: Node) -> NodeId {
        let id = self.upcoming(0);
        self.nodes.push(node);
        id
    }

    /// The node behind any indirections.
    #[inline]
    pub fn resolve(&self, mut id: NodeId) -> NodeId {
        loop {
            let node = &self[id];
            match node.label {
                Label::Indirection | Label::Matched => id = node.successors[0],
                _ => return id,
            }
        }
    }

    /// As [`Self::resolve`], but stops at a [`Label::Matched`].
    pub fn follow(&self, mut id: NodeId) -> NodeId {
        while let Node { label: Label::Indirection, successors } = &self[id] {
            id = successors[0];
        }
        id
    }

    /// As [`Self::resolve`], and shortens a long chain, so that it is not walked again.
    #[inline]
    pub fn shorten(&mut self, start: NodeId) -> NodeId {
        let (mut id, mut length) = (start, 0);
        while let Node { label: Label::Indirection | Label::Matched, successors } = &self[id] {
            (id, length) = (successors[0], length + 1);
        }
        if length > 4 {
            let end = self.follow(start);
            let mut link = start;
            while link != end {
                link = std::mem::replace(&mut self[link].successors[0], end);
            }
        }
        id
    }

    /// Makes `id` stand for `target`. No cycle of indirections arises.
    pub fn redirect(&mut self, id: NodeId, label: Label, target: NodeId) {
        self[id] = if self.shorten(target) == id { Node::leaf(Label::Loop) } else { Node::new(label, &[target]) };
    }

    /// Copies what `root` reaches in another graph. `substitute` may give a node to stand for one that is not copied.
    pub fn import(&mut self, from: &Graph, root: NodeId, mut substitute: impl FnMut(NodeId) -> Option<Node>) -> NodeId {
        let copy = self.upcoming(0);
        let mut originals = vec![from.follow(root)];
        let mut copies = FxHashMap::from_iter([(originals[0], copy)]);
        let mut done = 0;
        while let Some(&original) = originals.get(done) {
            let node = substitute(original).unwrap_or_else(|| {
                let mut node = from[original].clone();
                for successor in &mut node.successors {
                    let original = from.follow(*successor);
                    *successor = *copies.entry(original).or_insert_with(|| {
                        originals.push(original);
                        NodeId(copy.0 + originals.len() as u32 - 1)
                    });
                }
                node
            });
            self.add(node);
            done += 1;
        }
        copy
    }
}
