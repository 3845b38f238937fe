//! A graph in Curry's notation: a piece of syntax for each node, with holes for the nodes below it.

mod print;
mod read;

pub use read::{ANSWER, Reader, function_name, primitive_name};

use crate::graph::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Picture {
    pub root: Syntax,
    pub nodes: FxHashMap<NodeId, Syntax>,
    /// The nodes that are no head normal forms.
    pub unevaluated: FxHashSet<NodeId>,
}

#[derive(Clone)]
pub enum Syntax {
    Node(NodeId),
    /// A function, a constructor, or a variable of a lambda or a pattern.
    Name(String),
    Free(String),
    Literal(String),
    Apply(Box<Syntax>, Vec<Syntax>),
    Lambda(Vec<String>, Box<Syntax>),
    Let(Vec<(String, Syntax)>, Box<Syntax>),
    If(Box<[Syntax; 3]>),
    /// With its keyword, and the patterns and bodies of its alternatives.
    Case(&'static str, Box<Syntax>, Vec<(Syntax, Syntax)>),
    /// A goal's value, after its free variables.
    Answer(Vec<(String, Syntax)>, Box<Syntax>),
    /// A dictionary or the world, which is left out where it is an argument.
    Hidden,
    /// Too much to show.
    Elided,
}

impl Syntax {
    pub fn name(name: &str) -> Syntax {
        Syntax::Name(name.to_string())
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Syntax>) -> Syntax {
        let (head, mut all) = match self {
            Syntax::Apply(head, earlier) => (*head, earlier),
            head => (head, vec![]),
        };
        all.extend(arguments.into_iter().filter(|argument| !matches!(argument, Syntax::Hidden)));
        if all.is_empty() { head } else { Syntax::Apply(Box::new(head), all) }
    }

    /// The nodes in its holes, from left to right.
    pub fn holes(&self) -> Vec<NodeId> {
        let mut holes = vec![];
        let mut pending = vec![self];
        while let Some(syntax) = pending.pop() {
            let first = pending.len();
            match syntax {
                Syntax::Node(id) => holes.push(*id),
                Syntax::Apply(head, arguments) => pending.extend(std::iter::once(&**head).chain(arguments)),
                Syntax::Lambda(_, body) => pending.push(body),
                Syntax::Let(bindings, body) | Syntax::Answer(bindings, body) => {
                    pending.extend(bindings.iter().map(|(_, value)| value).chain([&**body]))
                }
                Syntax::If(parts) => pending.extend(parts.iter()),
                Syntax::Case(_, scrutinee, arms) => {
                    pending.extend(std::iter::once(&**scrutinee).chain(arms.iter().map(|(_, body)| body)))
                }
                _ => {}
            }
            pending[first..].reverse();
        }
        holes
    }
}

impl Picture {
    /// Its nodes, depth first and from left to right, each with the number of holes that it fills.
    pub fn in_order(&self) -> Vec<(NodeId, usize)> {
        let (mut order, mut places) = (Vec::<(NodeId, usize)>::new(), FxHashMap::default());
        let mut pending = self.root.holes();
        while let Some(id) = pending.pop() {
            let place = *places.entry(id).or_insert(order.len());
            if place == order.len() {
                order.push((id, 0));
                pending.extend(self.nodes[&id].holes().into_iter().rev());
            }
            order[place].1 += 1;
        }
        order
    }
}
