//! Reads the picture of a graph. The nodes nearest to the root come first, and the rest is elided.

use super::names::{block_name, function_name, primitive_name};
use super::quote::Quoter;
use super::sugar::{self, resugared};
use super::{Picture, Syntax, literal};
use crate::code::{BlockId, Code};
use crate::graph::{Graph, Label, Node, NodeId};
use curry_core::{Known, Primitive, Role, Symbol};
use curry_host::Term;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The constructor of a traced goal's root, whose fields are the goal's value and its free variables.
pub const ANSWER: &str = "#answer";

const STRING_LENGTH: usize = 200;

pub struct Reader<'r> {
    pub graph: &'r Graph,
    pub code: &'r Code<'r>,
    /// What to show in place of some nodes.
    pub folded: &'r FxHashMap<NodeId, Node>,
    pub shows_dictionaries: bool,
    pub goal_variables: &'r [Symbol],
    /// The variables that have a name; the others get one.
    pub variable_names: &'r mut FxHashMap<NodeId, String>,
    pub most_nodes: usize,
}

struct Reading<'r> {
    reader: Reader<'r>,
    quoter: Quoter<'r>,
    nodes: FxHashMap<NodeId, Syntax>,
    unread: VecDeque<NodeId>,
}

impl Reader<'_> {
    pub fn picture(self, root: NodeId) -> Picture {
        let quoter = Quoter { code: self.code, shows_dictionaries: self.shows_dictionaries };
        let mut reading = Reading { reader: self, quoter, nodes: FxHashMap::default(), unread: VecDeque::new() };
        let root = reading.hole(root);
        while let Some(id) = reading.unread.pop_front() {
            let syntax = reading.node(id);
            reading.nodes.insert(id, syntax);
        }
        let unevaluated = reading.nodes.keys().copied().filter(|&id| !reading.reader.graph[id].label.is_head_normal());
        Picture { root, unevaluated: unevaluated.collect(), nodes: reading.nodes }
    }
}

impl<'r> Reading<'r> {
    fn shown(&self, id: NodeId) -> &'r Node {
        self.reader.folded.get(&id).unwrap_or(&self.reader.graph[id])
    }

    fn hole(&mut self, id: NodeId) -> Syntax {
        let id = self.reader.graph.resolve(id);
        if self.quoter.is_hidden(&self.shown(id).label) {
            return Syntax::Hidden;
        }
        if !self.nodes.contains_key(&id) {
            if self.nodes.len() >= self.reader.most_nodes {
                return Syntax::Elided;
            }
            self.nodes.insert(id, Syntax::Elided);
            self.unread.push_back(id);
        }
        Syntax::Node(id)
    }

    fn node(&mut self, id: NodeId) -> Syntax {
        let Node { label, successors } = self.shown(id);
        match label {
            Label::Free | Label::Foreign(_) => {
                let count = self.reader.variable_names.len() - self.reader.goal_variables.len();
                let letter = char::from(b'a' + (count % 26) as u8);
                let fresh = || if count < 26 { format!("_{letter}") } else { format!("_{letter}{}", count / 26) };
                return Syntax::Free(self.reader.variable_names.entry(id).or_insert_with(fresh).clone());
            }
            Label::Constructor(name, _) if *name == ANSWER => return self.answer(successors),
            Label::Constructor(..) if let Some(text) = self.string(id) => return literal(Term::Text(text)),
            Label::Primitive(Primitive::IntToChar)
                if let Some(code) = self.counter(successors[0], 0).and_then(|it| it.try_into().ok()) =>
            {
                return literal(Term::Char(code));
            }
            Label::Search(_) => return Syntax::name("search").apply([Syntax::Elided]),
            // A method or a partial application is part of the call that it stands in front of.
            Label::Apply => {
                let head = self.reader.graph.resolve(successors[0]);
                let is_part = match self.shown(head).label {
                    Label::Call(block) => self.quoter.block(block).function.role == Role::Selector,
                    Label::Partial(block) => self.quoter.block_name(block).is_some(),
                    _ => false,
                };
                if let Some(range) = self.counting(head, &successors[1..]) {
                    return range;
                }
                let is_loop = matches!(self.shown(head).label, Label::Partial(block) if self.quoter.is_loop(block));
                if is_loop {
                    let (head, given) = (self.node(head), self.counter_or_hole(successors[1]));
                    return self.quoter.applied(head, vec![given]);
                }
                let head = if is_part && !self.reader.shows_dictionaries { self.node(head) } else { self.hole(head) };
                let arguments: Vec<_> = successors[1..].iter().map(|&id| self.hole(id)).collect();
                return resugared(head.apply(arguments));
            }
            _ => {}
        }
        let own = if let Label::Call(block) | Label::Partial(block) = label { Some(*block) } else { None };
        let arguments = successors.iter().enumerate().map(|(place, &id)| self.argument(own, place, id)).collect();
        self.quoter.term(label, arguments, 0)
    }

    /// A successor of a node, which is a call of `own` if of anything.
    fn argument(&mut self, own: Option<BlockId>, place: usize, id: NodeId) -> Syntax {
        let Some(own) = own else { return self.hole(id) };
        let (block, id) = (self.quoter.block(own), self.reader.graph.resolve(id));
        let is_top_level = (own as usize) < self.reader.code.function_count;
        match self.shown(id) {
            Node { label: Label::Partial(inner), successors } if place < block.captured_count() => {
                if self.quoter.is_loop(*inner) && *inner != own {
                    return self.node(id);
                }
                // Local functions refer to each other by name.
                if self.quoter.block(*inner).variable.is_some()
                    && successors.len() == self.quoter.block(*inner).captured_count()
                {
                    return Syntax::Name(self.quoter.block_name(*inner).unwrap_or_default());
                }
            }
            _ if self.quoter.is_loop(own) && place == block.captured_count() => return self.counter_or_hole(id),
            _ if is_top_level && sugar::is_counting(function_name(block.function)) => return self.counter_or_hole(id),
            // The operator of a section is part of it.
            Node { label: Label::Call(inner) | Label::Partial(inner), successors }
                if is_top_level && place == 0 && block.function.name == Known::Flip.qualified() =>
            {
                let is_bare = successors
                    .iter()
                    .all(|&it| self.quoter.is_hidden(&self.shown(self.reader.graph.resolve(it)).label));
                if let Some(name) = self.quoter.block_name(*inner).filter(|_| is_bare) {
                    return Syntax::Name(name);
                }
            }
            _ => {}
        }
        self.hole(id)
    }

    fn answer(&mut self, successors: &[NodeId]) -> Syntax {
        let value = self.hole(successors[0]);
        let mut bindings = vec![];
        for (name, &variable) in self.reader.goal_variables.iter().zip(&successors[1..]) {
            let id = self.reader.graph.resolve(variable);
            if !self.reader.graph[id].label.is_variable()
                || self.reader.variable_names.get(&id).is_none_or(|it| it != name)
            {
                bindings.push((name.to_string(), self.hole(id)));
            }
        }
        Syntax::Answer(bindings, Box::new(value))
    }

    /// The characters of a string that is evaluated, and neither empty nor long.
    fn string(&self, mut id: NodeId) -> Option<Vec<u32>> {
        let (graph, known) = (self.reader.graph, &self.reader.code.known);
        let mut text = vec![];
        while text.len() <= STRING_LENGTH {
            match graph[id].label {
                Label::Constructor(name, _) if name == known.cons.name => {
                    let Label::Char(code) = graph[graph.resolve(graph[id].successors[0])].label else { return None };
                    text.push(code);
                    id = graph.resolve(graph[id].successors[1]);
                }
                Label::Constructor(name, _) if name == known.nil.name && !text.is_empty() => return Some(text),
                _ => return None,
            }
        }
        None
    }

    /// The value of small arithmetic on numbers that are known, by which the library or a loop counts.
    fn counter(&self, id: NodeId, depth: u32) -> Option<i64> {
        let (graph, Node { label, successors }) = (self.reader.graph, self.shown(self.reader.graph.resolve(id)));
        let operator = match label {
            Label::Int(value) => return Some(*value),
            Label::Char(code) if depth > 0 => return Some(i64::from(*code)),
            _ if depth > 4 => return None,
            Label::Primitive(primitive) => primitive_name(*primitive),
            Label::Call(block) if self.quoter.block(*block).function.name.starts_with("Prelude.") => {
                block_name(self.reader.code, *block)?
            }
            _ => return None,
        };
        let operands: Vec<i64> =
            successors.iter().map(|&it| self.counter(graph.resolve(it), depth + 1)).collect::<Option<_>>()?;
        match (operator.as_str(), &operands[..]) {
            ("+", [left, right]) => left.checked_add(*right),
            ("-", [left, right]) => left.checked_sub(*right),
            ("ord", [code]) => Some(*code),
            _ => None,
        }
    }

    /// `(count $! from) step`, by which the library counts through a range without an end.
    fn counting(&self, head: NodeId, later: &[NodeId]) -> Option<Syntax> {
        let called = |id| match self.shown(self.reader.graph.resolve(id)) {
            Node { label: Label::Call(block) | Label::Partial(block), successors } => {
                Some((block_name(self.reader.code, *block)?, &successors[..]))
            }
            _ => None,
        };
        let (name, first) = match called(head)? {
            (name, [function, from]) if name == "$!" => (called(*function)?.0, std::slice::from_ref(from)),
            plain => plain,
        };
        let number = |id: &NodeId| Some(Syntax::Literal(self.counter(*id, 0)?.to_string()));
        let numbers =
            sugar::is_counting(&name).then(|| first.iter().chain(later).map(number).collect::<Option<Vec<_>>>())??;
        Some(resugared(Syntax::Name(name).apply(numbers)))
    }

    fn counter_or_hole(&mut self, id: NodeId) -> Syntax {
        self.counter(id, 0).map_or_else(|| self.hole(id), |value| Syntax::Literal(value.to_string()))
    }
}
