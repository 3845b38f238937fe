//! Kinds with unknowns, and their unification.

use crate::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct KindId(u32);

pub(super) const STAR: KindId = KindId(u32::MAX);

/// No kind that a person writes comes near this many arrows, but one that is inferred can grow exponentially.
const LARGEST_KIND: usize = 100_000;

#[derive(Clone, Copy)]
enum Node {
    Star,
    Unknown,
    Link(KindId),
    Arrow(KindId, KindId),
}

#[derive(Default)]
pub(super) struct Kinds {
    nodes: Vec<Node>,
    /// The steps that the operation in hand may still take.
    budget: usize,
}

impl Kinds {
    fn add(&mut self, node: Node) -> KindId {
        self.nodes.push(node);
        KindId(self.nodes.len() as u32 - 1)
    }

    pub fn unknown(&mut self) -> KindId {
        self.add(Node::Unknown)
    }

    pub fn arrow(&mut self, argument: KindId, result: KindId) -> KindId {
        self.add(Node::Arrow(argument, result))
    }

    fn find(&self, mut kind: KindId) -> (KindId, Node) {
        loop {
            match self.nodes.get(kind.0 as usize) {
                Some(Node::Link(next)) => kind = *next,
                node => return (kind, node.copied().unwrap_or(Node::Star)),
            }
        }
    }

    pub fn import(&mut self, kind: &Kind) -> KindId {
        let Kind::Arrow(argument, result) = kind else { return STAR };
        let (argument, result) = curry_source::deeper(|| (self.import(argument), self.import(result)));
        self.arrow(argument, result)
    }

    /// What is still unknown is `*`. None if it is too large.
    pub fn export(&mut self, kind: KindId) -> Option<Kind> {
        self.budget = LARGEST_KIND;
        self.export_within(kind)
    }

    fn export_within(&mut self, kind: KindId) -> Option<Kind> {
        let (_, Node::Arrow(argument, result)) = self.find(kind) else { return Some(Kind::Star) };
        self.budget = self.budget.checked_sub(1)?;
        curry_source::deeper(|| {
            Some(Kind::Arrow(Box::new(self.export_within(argument)?), Box::new(self.export_within(result)?)))
        })
    }

    /// How many arguments it is known to take.
    pub fn arity(&self, mut kind: KindId) -> usize {
        let mut arity = 0;
        while let (_, Node::Arrow(_, result)) = self.find(kind) {
            (kind, arity) = (result, arity + 1);
        }
        arity
    }

    /// The kinds of its argument and its result, if it can take an argument.
    pub fn split(&mut self, kind: KindId) -> Option<(KindId, KindId)> {
        match self.find(kind) {
            (_, Node::Arrow(argument, result)) => Some((argument, result)),
            (unknown, Node::Unknown) => {
                let (argument, result) = (self.unknown(), self.unknown());
                self.nodes[unknown.0 as usize] = Node::Arrow(argument, result);
                Some((argument, result))
            }
            _ => None,
        }
    }

    pub fn unify(&mut self, first: KindId, second: KindId) -> bool {
        self.budget = LARGEST_KIND;
        self.unify_within(first, second)
    }

    fn unify_within(&mut self, first: KindId, second: KindId) -> bool {
        // Of two unknowns the newer is bound, which keeps the paths short.
        let mut pair = [self.find(first), self.find(second)];
        pair.sort_by_key(|(kind, _)| std::cmp::Reverse(kind.0));
        match pair.into() {
            ((first, _), (second, _)) if first == second => true,
            ((unknown, Node::Unknown), (other, _)) | ((other, _), (unknown, Node::Unknown)) => {
                let is_finite = !self.occurs(unknown, other);
                if is_finite {
                    self.nodes[unknown.0 as usize] = Node::Link(other);
                }
                is_finite
            }
            ((_, Node::Arrow(a, b)), (_, Node::Arrow(c, d))) => {
                self.spend() && curry_source::deeper(|| self.unify_within(a, c) && self.unify_within(b, d))
            }
            _ => false,
        }
    }

    fn occurs(&mut self, unknown: KindId, kind: KindId) -> bool {
        match self.find(kind) {
            (_, Node::Arrow(argument, result)) => {
                !self.spend() || curry_source::deeper(|| self.occurs(unknown, argument) || self.occurs(unknown, result))
            }
            (found, _) => found == unknown,
        }
    }

    fn spend(&mut self) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget > 0
    }
}
