//! Reads the notes in an alternative's graph, and shows values as far as they are evaluated. It evaluates nothing.

use super::finding::{Awaited, Caller, Cause, Finding};
use super::instrument::{BOUND, Kind, NOTE, Site, SiteId};
use crate::alternative::{Alternative, Task};
use crate::code::Code;
use crate::graph::{Label, Node, NodeId};
use crate::term::is_tuple;
use curry_core::{Known, Symbol, split_name};
use curry_host::{ConstructorInfo, Notation, Term, show_terms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// So many nodes of a value are shown, and so many callers.
const MOST_NODES: usize = 60;
const MOST_CALLERS: usize = 6;

pub struct View<'v> {
    pub alternative: &'v Alternative,
    pub code: &'v Code<'v>,
    pub sites: &'v [Site],
}

pub struct Note<'v> {
    pub id: SiteId,
    site: &'v Site,
    before: NodeId,
    values: &'v [NodeId],
}

impl<'v> View<'v> {
    fn node(&self, id: NodeId) -> &'v Node {
        &self.alternative.graph[self.alternative.graph.resolve(id)]
    }

    pub fn is_call_of(&self, node: &Node, function: &str) -> bool {
        matches!(node.label, Label::Call(block) if self.code.blocks[block as usize].function.name == function)
    }

    pub fn note(&self, id: NodeId) -> Option<Note<'v>> {
        let Node { label: Label::Constructor(name, _), successors } = self.node(id) else { return None };
        let [id, before, ref values @ ..] = successors[..] else { return None };
        let Label::Int(id) = self.node(id).label else { return None };
        (*name == NOTE).then(|| Note { id: id as usize, site: &self.sites[id as usize], before, values })
    }

    /// The note of a rigid case that waits.
    pub fn note_of(&self, operation: NodeId) -> Option<NodeId> {
        let node = self.node(operation);
        self.is_call_of(node, BOUND).then(|| node.successors[0])
    }

    /// The note of the last call of `function` on the path.
    pub fn note_on_path(&self, function: &str) -> Option<NodeId> {
        let path = &self.alternative.path;
        let mut nodes = (0..path.len()).rev().map(|place| &self.alternative.graph[path.get(place).node]);
        nodes.find(|node| self.is_call_of(node, function)).map(|node| node.successors[0])
    }

    /// Whether the path ends at a primitive, and not at a nested search.
    pub fn is_at_primitive(&self) -> bool {
        let path = &self.alternative.path;
        path.len().checked_sub(1).is_some_and(|top| matches!(self.node(path.get(top).node).label, Label::Primitive(_)))
    }

    /// Whether no thread is left to run when this one waits.
    pub fn is_last_thread(&self) -> bool {
        (0..self.alternative.path.len()).rev().all(|place| self.alternative.path.get(place).task != Task::LeftThread)
    }

    /// The notes of the user's calls that led to a note, last first.
    pub fn calls(&self, note: &Note) -> impl Iterator<Item = Note<'v>> {
        let chain = std::iter::successors(self.note(note.before), |note| self.note(note.before));
        chain.filter(|note| matches!(note.site.kind, Kind::Call(_)))
    }

    pub fn finding(&self, note: &Note<'v>, cause: Cause) -> Finding {
        let printer = self.printer();
        let caller = |call: Note<'v>| match call.site.kind {
            Kind::Call(callee) => {
                Some(Caller { site: call.site.clone(), callee, call: printer.call(callee, call.values) })
            }
            _ => None,
        };
        Finding {
            site: note.site.clone(),
            cause,
            values: note.values.iter().map(|&value| printer.value(value)).collect(),
            call: if let Kind::NoRule { name, .. } = note.site.kind {
                Some(printer.call(name, note.values))
            } else {
                None
            },
            callers: self.calls(note).take(MOST_CALLERS).filter_map(caller).collect(),
            count: 0,
        }
    }

    /// Why two head normal forms do not unify.
    pub fn clash(&self, left: NodeId, right: NodeId) -> Cause {
        let printer = self.printer();
        match [left, right].map(|side| self.node(side).label.is_variable()) {
            [true, _] => Cause::Occurs(printer.value(left), printer.value(right)),
            [_, true] => Cause::Occurs(printer.value(right), printer.value(left)),
            _ => Cause::Clash(printer.value(left), printer.value(right)),
        }
    }

    /// The variables that the running thread waits for, and then those of the others.
    pub fn awaited(&self, variables: &[NodeId]) -> Vec<Awaited> {
        let (printer, declarations) = (self.printer(), self.declarations());
        let others = self.alternative.waiting.iter().map(|(variable, _)| variable);
        let mut seen = FxHashSet::default();
        let all = variables.iter().chain(others).map(|&variable| self.alternative.graph.resolve(variable));
        let describe = |variable| {
            let is_it = |note: &&Note| self.alternative.graph.resolve(note.values[0]) == variable;
            let own = declarations.iter().find(is_it);
            let outer = declarations.iter().find(|note| own.is_none() && self.contains(note.values[0], variable));
            Awaited {
                name: printer.value(variable),
                declaration: own.or(outer).and_then(|note| note.site.span),
                inside: outer.map(|note| (declared_name(note).unwrap_or("_").into(), printer.value(note.values[0]))),
            }
        };
        all.filter(|&variable| seen.insert(variable)).take(MOST_CALLERS).map(describe).collect()
    }

    fn contains(&self, whole: NodeId, variable: NodeId) -> bool {
        let (mut pending, mut seen) = (vec![whole], FxHashSet::default());
        while let Some(id) = pending.pop().map(|id| self.alternative.graph.resolve(id)) {
            if seen.insert(id) && matches!(self.node(id).label, Label::Constructor(..)) {
                pending.extend(&self.node(id).successors);
            }
        }
        seen.contains(&variable)
    }

    /// The user's declarations of free variables, those with a name first. Garbage is searched too, since a variable
    /// may outlive its note.
    fn declarations(&self) -> Vec<Note<'v>> {
        let graph = &self.alternative.graph;
        let constructors =
            (0..graph.size() as u32).map(NodeId).filter(|&id| matches!(graph[id].label, Label::Constructor(..)));
        let notes = constructors.filter_map(|id| self.note(id));
        let mut all: Vec<_> =
            notes.filter(|note| note.site.is_users && matches!(note.site.kind, Kind::Declaration(_))).collect();
        all.sort_by_key(|note| declared_name(note).is_none());
        all
    }

    fn printer(&self) -> Printer<'_, 'v> {
        let named = |note: &Note| Some((self.alternative.graph.resolve(note.values[0]), declared_name(note)?));
        Printer { view: self, names: self.declarations().iter().rev().filter_map(named).collect() }
    }
}

fn declared_name(note: &Note) -> Option<&'static str> {
    if let Kind::Declaration(name) = note.site.kind { name.map(|name| name.as_str()) } else { None }
}

struct Printer<'p, 'v> {
    view: &'p View<'v>,
    names: FxHashMap<NodeId, &'static str>,
}

fn application(name: &str, notation: Notation, arguments: Vec<Term>) -> Term {
    let info = ConstructorInfo { name: format!("Prelude.{name}"), tag: 0, arity: arguments.len() as u32, notation };
    Term::Data(Arc::new(info), arguments)
}

fn word(text: &str) -> Term {
    application(text, Notation::Prefix, vec![])
}

fn text(term: &Term) -> String {
    show_terms(&[], &[], &[term]).remove(0)
}

impl Printer<'_, '_> {
    fn value(&self, id: NodeId) -> String {
        text(&self.term(id, &mut { MOST_NODES }))
    }

    fn call(&self, function: Symbol, arguments: &[NodeId]) -> String {
        let name = function.as_str();
        let is_infix = arguments.len() == 2 && !name.starts_with(|it: char| it.is_alphabetic() || it == '_');
        let arguments = arguments.iter().map(|&argument| self.term(argument, &mut { MOST_NODES })).collect();
        text(&application(name, if is_infix { Notation::Infix(6) } else { Notation::Prefix }, arguments))
    }

    /// What is not evaluated, or past the budget of nodes, is `_`.
    fn term(&self, id: NodeId, budget: &mut usize) -> Term {
        let id = self.view.alternative.graph.resolve(id);
        let Node { label, successors } = self.view.node(id);
        let Some(left) = budget.checked_sub(1) else { return word("_") };
        *budget = left;
        match *label {
            Label::Int(value) => Term::Int(value),
            Label::Big(ref value) => Term::Big((**value).clone()),
            Label::Float(value) => Term::Float(value),
            Label::Char(code) => Term::Char(code),
            Label::Text(text) => Term::Text(text.chars().map(u32::from).take(MOST_NODES).collect()),
            Label::Free | Label::Foreign(_) => {
                self.names.get(&id).map_or(Term::Variable(id.0.into()), |name| word(name))
            }
            Label::Partial(_) => Term::Opaque,
            Label::Constructor(name, _) => {
                self.data(name, successors.iter().map(|&it| self.term(it, budget)).collect())
            }
            _ => word("_"),
        }
    }

    fn data(&self, constructor: Symbol, fields: Vec<Term>) -> Term {
        let code = self.view.code;
        match (&fields[..], code.constructors.get(&constructor)) {
            _ if constructor == code.known.nil.name => Term::List(vec![]),
            ([first, rest], _) if constructor == code.known.cons.name => prepended(first, rest),
            _ if is_tuple(constructor) => Term::Tuple(fields),
            (_, Some(info)) => Term::Data(info.clone(), fields),
            (_, None) => application(split_name(constructor.as_str()).1, Notation::Prefix, fields),
        }
    }
}

/// `first : rest`, where the known start of a string is `"start" ++ _`.
fn prepended(first: &Term, rest: &Term) -> Term {
    let append = |start, rest: &Term| application("++", Notation::Infix(5), vec![start, rest.clone()]);
    match (first, rest) {
        (Term::Char(first), Term::Text(rest)) => Term::Text([&[*first], &rest[..]].concat()),
        (Term::Char(only), Term::List(rest)) if rest.is_empty() => Term::Text(vec![*only]),
        (_, Term::List(rest)) => Term::List([std::slice::from_ref(first), rest].concat()),
        (Term::Char(_), Term::Data(info, parts)) if info.name == Known::Append.qualified() => {
            append(prepended(first, &parts[0]), &parts[1])
        }
        (Term::Char(only), _) => append(Term::Text(vec![*only]), rest),
        _ => application(":", Notation::Prefix, vec![first.clone(), rest.clone()]),
    }
}
