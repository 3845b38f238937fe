//! A graph in Curry's notation: a piece of syntax for each node, with holes for the nodes below it.

mod compact;
mod names;
mod print;
mod quote;
mod read;
mod sugar;

pub use names::{block_name, function_name, primitive_name};
pub use read::{ANSWER, Reader};

use crate::code::BlockId;
use crate::graph::NodeId;
use curry_host::{Term, show_terms};
use print::is_infix;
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
    /// `(operator operand)`
    Section(String, Box<Syntax>),
    /// `[from, then .. to]`
    Range(Box<Syntax>, Option<Box<Syntax>>, Option<Box<Syntax>>),
    /// `[element | qualifiers] ++ rest`
    Comprehension(Box<Syntax>, Vec<Qualifier>, Box<Syntax>),
    /// The loop of a generator with what it captures, before it is given its list.
    Loop(BlockId, Vec<Syntax>),
    /// A goal's value, after its free variables.
    Answer(Vec<(String, Syntax)>, Box<Syntax>),
    /// A dictionary or the world, which is left out where it is an argument.
    Hidden,
    /// Too much to show.
    Elided,
}

#[derive(Clone)]
pub enum Qualifier {
    /// With its pattern first.
    Generator(Syntax, Syntax),
    Condition(Syntax),
    Let(String, Syntax),
}

fn literal(term: Term) -> Syntax {
    Syntax::Literal(show_terms(&[], &[], &[&term]).concat())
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
        let (mut holes, mut copy) = (vec![], self.clone());
        let mut pending = vec![&mut copy];
        while let Some(syntax) = pending.pop() {
            match syntax {
                Syntax::Node(id) => holes.push(*id),
                _ => pending.extend(syntax.parts_mut().into_iter().rev()),
            }
        }
        holes
    }

    /// The expressions directly inside it that are shown, from left to right.
    fn parts_mut(&mut self) -> Vec<&mut Syntax> {
        match self {
            Syntax::Apply(head, arguments) => [&mut **head].into_iter().chain(arguments).collect(),
            Syntax::Lambda(_, inner) | Syntax::Section(_, inner) => vec![inner],
            Syntax::Let(bindings, body) | Syntax::Answer(bindings, body) => {
                bindings.iter_mut().map(|(_, value)| value).chain([&mut **body]).collect()
            }
            Syntax::If(parts) => parts.iter_mut().collect(),
            Syntax::Case(_, subject, arms) => {
                [&mut **subject].into_iter().chain(arms.iter_mut().map(|(_, body)| body)).collect()
            }
            Syntax::Range(from, then, to) => [from].into_iter().chain(then).chain(to).map(|part| &mut **part).collect(),
            Syntax::Comprehension(element, qualifiers, rest) => {
                let inner = qualifiers.iter_mut().map(|qualifier| match qualifier {
                    Qualifier::Generator(_, part) | Qualifier::Condition(part) | Qualifier::Let(_, part) => part,
                });
                [&mut **element].into_iter().chain(inner).chain([&mut **rest]).collect()
            }
            _ => vec![],
        }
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
