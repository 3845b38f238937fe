//! Normal forms on their way to the host and back.

use crate::graph::{Label, Node, NodeId};
use crate::machine::{Evaluation, Pause, Step};
use crate::primitive::product_steps;
use curry_core::{Primitive, Symbol, known};
use curry_host::{ConstructorInfo, Notation, Operation, Outcome, Term};
use curry_source::deeper;
use std::sync::Arc;

impl Evaluation<'_, '_> {
    /// The characters of a string in normal form.
    pub fn text(&self, list: NodeId) -> Vec<u32> {
        let graph = &self.alternative.graph;
        let code = |id: NodeId| if let Label::Char(code) = graph[graph.resolve(id)].label { Some(code) } else { None };
        self.spine(list).0.into_iter().map(|id| code(id).unwrap_or('_'.into())).collect()
    }

    /// The elements of a list, and what stands behind them.
    pub fn spine(&self, list: NodeId) -> (Vec<NodeId>, NodeId) {
        let graph = &self.alternative.graph;
        let (mut elements, mut rest) = (vec![], graph.resolve(list));
        while matches!(graph[rest].label, Label::Constructor(name, _) if name == self.machine.code.known.cons.name) {
            elements.push(graph[rest].successors[0]);
            rest = graph.resolve(graph[rest].successors[1]);
        }
        (elements, rest)
    }

    /// The arguments of an operation. A term that is shared is written out as a tree, for which there may be no room.
    pub fn terms(&mut self, roots: &[NodeId]) -> Step<Vec<Term>> {
        let (graph, limit) = (&self.alternative.graph, self.machine.memory_limit);
        let (mut pending, mut bytes) = (roots.to_vec(), 0);
        while let Some(id) = pending.pop().map(|id| graph.resolve(id)) {
            bytes += size_of::<Term>() as u64;
            match &graph[id].label {
                _ if bytes > limit => return Err(Pause::End(Outcome::OutOfMemory(limit)).into()),
                Label::Constructor(..) => pending.extend(&graph[id].successors),
                // The host is likely to print it.
                Label::Big(value) => self.machine.work += 8 * product_steps(value, value),
                _ => {}
            }
        }
        Ok(roots.iter().map(|&root| self.term(root)).collect())
    }

    fn term(&self, id: NodeId) -> Term {
        let id = self.alternative.graph.resolve(id);
        let Node { label, successors } = &self.alternative.graph[id];
        let known = &self.machine.code.known;
        let fields = || deeper(|| successors.iter().map(|&field| self.term(field)).collect());
        match *label {
            Label::Int(value) => Term::Int(value),
            Label::Big(ref value) => Term::Big((**value).clone()),
            Label::Float(value) => Term::Float(value),
            Label::Char(code) => Term::Char(code),
            Label::Free | Label::Foreign(_) => Term::Variable(id.0.into()),
            Label::Constructor(name, _) if name == known.cons.name || name == known.nil.name => {
                deeper(|| self.list(id))
            }
            Label::Constructor(name, tag) if known.booleans.iter().any(|it| it.name == name) => Term::Bool(tag == 1),
            Label::Constructor(name, _) if is_tuple(name) => Term::Tuple(fields()),
            Label::Constructor(name, tag) => Term::Data(self.constructor_info(name, tag, successors.len()), fields()),
            _ => Term::Opaque,
        }
    }

    fn list(&self, id: NodeId) -> Term {
        let (elements, end) = self.spine(id);
        let elements: Vec<Term> = elements.into_iter().map(|element| self.term(element)).collect();
        if self.alternative.graph[end].label.is_variable() {
            let name = self.machine.code.known.cons.name.to_string();
            let cons = Arc::new(ConstructorInfo { name, tag: 1, arity: 2, notation: Notation::Infix(5) });
            return elements
                .into_iter()
                .rfold(self.term(end), |rest, first| Term::Data(cons.clone(), vec![first, rest]));
        }
        let codes: Option<Vec<u32>> =
            elements.iter().map(|element| if let Term::Char(code) = element { Some(*code) } else { None }).collect();
        codes.filter(|codes| !codes.is_empty()).map_or(Term::List(elements), Term::Text)
    }

    fn constructor_info(&self, name: Symbol, tag: u32, arity: usize) -> Arc<ConstructorInfo> {
        self.machine.code.constructors.get(&name).cloned().unwrap_or_else(|| {
            Arc::new(ConstructorInfo { name: name.to_string(), tag, arity: arity as u32, notation: Notation::Prefix })
        })
    }

    /// The root of a term, whose other nodes have been added.
    pub fn build_term(&mut self, term: &Term) -> Node {
        let mut all = |terms: &[Term]| -> Vec<NodeId> {
            let add = |term| {
                let node = deeper(|| self.build_term(term));
                self.add(node.label, &node.successors)
            };
            terms.iter().map(add).collect()
        };
        match term {
            Term::Int(value) => Node::leaf(Label::Int(*value)),
            Term::Big(value) => Node::leaf(Label::integer(value.clone())),
            Term::Float(value) => Node::leaf(Label::Float(*value)),
            Term::Char(code) => Node::leaf(Label::Char(*code)),
            Term::Bool(value) => Node::leaf(self.machine.code.known.boolean(*value)),
            Term::Text(codes) => self.build_text(codes.iter().copied()),
            Term::Input { text, stream, index } => {
                let place = all(&[Term::Int(*stream), Term::Int(*index)]);
                let chunk = Primitive::Host { name: Symbol::from(Operation::chunk().name()), effect: false };
                let characters = text.iter().map(|&code| self.add(Label::Char(code), &[])).collect();
                self.build_before(characters, Node::new(Label::Primitive(chunk), &place))
            }
            Term::List(elements) => {
                let elements = all(elements);
                self.build_list(elements)
            }
            Term::Tuple(fields) => Node::new(Label::constructor(known::tuple(fields.len() as u32)), &all(fields)),
            Term::Data(info, fields) => {
                Node::new(Label::Constructor(Symbol::from(info.name.as_str()), info.tag), &all(fields))
            }
            Term::Variable(_) | Term::Opaque => Node::leaf(Label::Free),
        }
    }

    pub fn build_text(&mut self, codes: impl Iterator<Item = u32>) -> Node {
        let characters = codes.map(|code| self.add(Label::Char(code), &[])).collect();
        self.build_list(characters)
    }

    fn build_list(&mut self, elements: Vec<NodeId>) -> Node {
        self.build_before(elements, Node::leaf(Label::constructor(self.machine.code.known.nil)))
    }

    fn build_before(&mut self, elements: Vec<NodeId>, end: Node) -> Node {
        let known = &self.machine.code.known;
        elements.into_iter().rfold(end, |rest, first| {
            let rest = self.add(rest.label, &rest.successors);
            Node::new(Label::constructor(known.cons), &[first, rest])
        })
    }
}

pub fn is_tuple(constructor: Symbol) -> bool {
    constructor.starts_with("Prelude.(") && constructor.ends_with(')')
}
