//! Encapsulated search. A nested search is a node, which rewrites to its next value and the rest of the search.
//!
//! Its alternatives have graphs of their own, so nothing that they choose or bind is seen outside. They know a node of
//! the outer graph only by its place among the successors of the search's node, its *imports*. So the node is cloned,
//! collected and resumed like any other, and each clone sees the choices of its own side.
//!
//! A set function imports its arguments, and has the outer search evaluate them as far as it needs. The other capsules
//! start on a copy of their argument, and import only its variables.

use crate::alternative::{Alternative, Task};
use crate::graph::{Graph, Label, Node, NodeId, Successors};
use crate::logic::Shape;
use crate::machine::{Evaluation, Pause, Step};
use crate::schedule::Schedule;
use curry_core::{Capsule, known};
use curry_host::Search;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
pub struct NestedSearch {
    capsule: Capsule,
    pub schedule: Schedule,
    /// Whether the outer search has been at work for it, or with one of its values.
    pub is_lent: bool,
    /// Whether an alternative was left suspended. It has not failed, so nobody can tell what follows the values.
    has_suspended: bool,
    /// For an import in head normal form, where the imports of its successors start.
    fields: FxHashMap<u32, u32>,
}

/// What an alternative of a nested search needs, in terms of its own nodes.
pub enum Request {
    Head(NodeId),
    Narrow(NodeId, Vec<Shape>),
    Alias(NodeId, NodeId),
}

/// What the outer search does next, in terms of its own nodes.
enum Reply {
    Become(Node),
    /// Becomes a list that starts with this value, and goes on with the search.
    Value(NodeId),
    Evaluate(NodeId),
    Narrow(NodeId, Vec<Shape>),
    Alias(NodeId, NodeId),
    Wait(Vec<NodeId>),
    Pause(Pause),
}

impl NestedSearch {
    fn running(&mut self) -> &mut Alternative {
        self.schedule.running()
    }

    /// How long it, or a search that its running alternative works for, can wait. None if nothing else could run.
    fn patience(&mut self) -> Option<u64> {
        let running = self.running();
        let of_inner = running.loans.last().map(|loan| loan.due.saturating_sub(running.age));
        of_inner.into_iter().chain(self.schedule.patience()).min()
    }

    fn into_node(self, imports: Successors) -> Node {
        Node { label: Label::Search(Arc::new(self)), successors: imports }
    }
}

impl Evaluation<'_, '_> {
    pub fn encapsulate(&mut self, redex: NodeId, capsule: Capsule) -> Step {
        let [argument] = self.operands(redex);
        let mut imports = Successors::from_slice(&[self.alternative.globals]);
        let mut import = |id: NodeId| {
            imports.push(id);
            imports.len() as u32 - 1
        };
        let mut graph = Graph::new(vec![]);
        let globals = graph.add(Node::leaf(Label::Outside(0)));
        let root = if capsule == Capsule::Set {
            let function = graph.add(Node::leaf(Label::Outside(import(argument))));
            let unit = graph.add(Node::leaf(Label::constructor(self.machine.code.known.unit)));
            graph.add(Node::new(Label::Apply, &[function, unit]))
        } else {
            // What is decided depends on the alternative, so the other side of a choice must take its own copy.
            self.settle()?;
            let outer = &self.alternative.graph;
            graph.import(outer, argument, |id| match outer[id].label {
                Label::Free | Label::Foreign(_) => Some(Node::leaf(Label::Foreign(import(id)))),
                Label::Outside(_) => Some(Node::leaf(Label::Outside(import(id)))),
                _ => None,
            })
        };
        self.account_for_bytes((graph.size() * size_of::<Node>()) as u64);
        let mut first = Alternative::new(graph, root, Task::Normal(0), globals, Some(capsule));
        first.number = self.machine.new_number();
        let is_depth_first = capsule == Capsule::Tree || self.machine.settings.search == Search::DepthFirst;
        let search = if is_depth_first { Search::DepthFirst } else { Search::Fair };
        let (schedule, fields) = (Schedule::new(search, self.machine, first), FxHashMap::default());
        let search = NestedSearch { capsule, schedule, is_lent: false, has_suspended: false, fields };
        self.rewrite(redex, search.into_node(imports), None)
    }

    pub fn search(&mut self, redex: NodeId) -> Step {
        let Node { label: Label::Search(search), successors: mut imports } =
            std::mem::replace(&mut self.alternative.graph[redex], Node::leaf(Label::Loop))
        else {
            unreachable!("the step was chosen by the label")
        };
        let mut search = Arc::unwrap_or_clone(search);
        let top = self.alternative.top();
        self.alternative.loans.pop_if(|loan| loan.place == top);
        if std::mem::take(&mut search.is_lent) {
            // What they waited for may have come meanwhile.
            search.schedule.unblock();
        }
        let reply = curry_source::deeper(|| self.resume(&mut search, &mut imports));
        search.is_lent = matches!(reply, Reply::Value(_) | Reply::Evaluate(_) | Reply::Narrow(..) | Reply::Alias(..));
        if matches!(reply, Reply::Evaluate(_) | Reply::Wait(_)) && !search.schedule.is_empty() {
            search.patience().into_iter().for_each(|patience| self.lend(patience));
        }
        self.alternative.graph[redex] = search.into_node(imports);
        match reply {
            Reply::Value(value) => {
                let rest = self.alternative.graph[redex].clone();
                let rest = self.alternative.graph.add(rest);
                self.rewrite(redex, Node::new(Label::constructor(self.machine.code.known.cons), &[value, rest]), None)
            }
            Reply::Become(node) => self.rewrite(redex, node, None),
            Reply::Evaluate(id) => self.head(id).map(drop),
            Reply::Narrow(variable, shapes) => self.narrow(variable, self.all_shapes(shapes)),
            Reply::Alias(left, right) => self.alias(left, right),
            Reply::Wait(variables) => Err(self.wait(&variables)),
            Reply::Pause(Pause::OutOfTime) => Ok(()),
            Reply::Pause(Pause::Raised(error)) => Err(self.raise(error)),
            Reply::Pause(pause) => Err(pause.into()),
        }
    }

    fn resume(&mut self, search: &mut NestedSearch, imports: &mut Successors) -> Reply {
        let is_tree = search.capsule == Capsule::Tree;
        let subtree =
            |tag, fields: &[NodeId]| Reply::Become(Node::new(Label::constructor(known::subtree(tag)), fields));
        loop {
            let pause = match is_tree && !search.schedule.is_empty() {
                true => Some(self.machine.evaluation(search.running(), self.deadline).run()),
                false => search.schedule.advance(self.machine, self.deadline),
            };
            let reply = match pause {
                None if search.has_suspended => Some(Reply::Wait(vec![self.add(Label::Free, &[])])),
                None if is_tree => Some(subtree(1, &[])),
                None => Some(Reply::Become(Node::leaf(Label::constructor(self.machine.code.known.nil)))),
                Some(Pause::Value) => {
                    let value = self.export(&search.schedule.take_running(), imports);
                    Some(if is_tree { subtree(0, &[value]) } else { Reply::Value(value) })
                }
                Some(Pause::Forked(right)) => {
                    let mut sides = [search.clone(), search.clone()];
                    *sides[1].running() = *right;
                    let sides = sides.map(|side| self.alternative.graph.add(side.into_node(imports.clone())));
                    Some(subtree(2, &sides))
                }
                Some(Pause::Failed) => {
                    search.schedule.take_running();
                    None
                }
                Some(Pause::Suspended(variables, _)) => self.wait_outside(search, imports, &variables),
                Some(Pause::Outside(request)) => self.serve(search, imports, request),
                Some(pause) => Some(Reply::Pause(pause)),
            };
            match reply {
                Some(reply) => return reply,
                None if self.machine.work >= self.deadline => return Reply::Pause(Pause::OutOfTime),
                None => {}
            }
        }
    }

    /// Copies a value out.
    fn export(&mut self, inner: &Alternative, imports: &[NodeId]) -> NodeId {
        self.alternative.graph.import(&inner.graph, inner.root, |id| match inner.graph[id].label {
            Label::Foreign(place) | Label::Outside(place) => {
                Some(Node::new(Label::Indirection, &[imports[place as usize]]))
            }
            _ => None,
        })
    }

    /// Answers a request at once, or tells what the outer search has to do first.
    fn serve(&mut self, search: &mut NestedSearch, imports: &mut Successors, request: Request) -> Option<Reply> {
        match request {
            Request::Head(id) => {
                let Label::Outside(place) = search.running().graph[id].label else { return None };
                let outer = self.alternative.graph.shorten(imports[place as usize]);
                let Node { label, successors } = &self.alternative.graph[outer];
                if !label.is_head_normal() {
                    return Some(Reply::Evaluate(outer));
                }
                let first = *search.fields.entry(place).or_insert(imports.len() as u32);
                if label.is_variable() {
                    search.fields.remove(&place);
                } else if first as usize == imports.len() {
                    imports.extend_from_slice(successors);
                }
                let inner = &mut search.running().graph;
                let fields = (first..).take(successors.len()).map(|field| inner.add(Node::leaf(Label::Outside(field))));
                let successors = fields.collect();
                inner[id] =
                    Node { label: if label.is_variable() { Label::Foreign(place) } else { label.clone() }, successors };
                None
            }
            Request::Narrow(variable, shapes) => {
                Some(Reply::Narrow(self.still_unbound(search.running(), imports, variable)?, shapes))
            }
            Request::Alias(left, right) => {
                let inner = search.running();
                let outer = [self.still_unbound(inner, imports, left)?, self.still_unbound(inner, imports, right)?];
                if outer[0] != outer[1] {
                    return Some(Reply::Alias(outer[0], outer[1]));
                }
                inner.graph.redirect(left, Label::Indirection, right);
                None
            }
        }
    }

    /// The outer variable behind a foreign one. If it has been bound since, the inner node learns that instead.
    fn still_unbound(&self, inner: &mut Alternative, imports: &[NodeId], variable: NodeId) -> Option<NodeId> {
        let Label::Foreign(place) = inner.graph[variable].label else { return None };
        let outer = self.alternative.graph.resolve(imports[place as usize]);
        if self.alternative.graph[outer].label.is_variable() {
            return Some(outer);
        }
        inner.graph[variable] = Node::leaf(Label::Outside(place));
        inner.note_binding(variable);
        None
    }

    /// An alternative that waits for a variable from outside makes the search wait. Any other waits for ever.
    fn wait_outside(&mut self, search: &mut NestedSearch, imports: &[NodeId], variables: &[NodeId]) -> Option<Reply> {
        let inner = search.running();
        let foreign: Vec<NodeId> =
            variables.iter().copied().filter(|&id| matches!(inner.graph[id].label, Label::Foreign(_))).collect();
        if foreign.is_empty() {
            search.schedule.take_running();
            search.has_suspended = true;
            return None;
        }
        foreign.into_iter().map(|id| self.still_unbound(inner, imports, id)).collect::<Option<_>>().map(Reply::Wait)
    }

    /// A set function has a value for every argument, also for those that none of its rules matches.
    fn all_shapes(&self, mut shapes: Vec<Shape>) -> Vec<Shape> {
        if let Some((Label::Constructor(name, _), _)) = shapes.first()
            && let Some(siblings) = self.machine.code.siblings.get(name)
        {
            for sibling in siblings.iter() {
                let label = Label::constructor(*sibling);
                if !shapes.iter().any(|(shape, _)| shape.agrees_with(&label)) {
                    shapes.push((label, sibling.arity as usize));
                }
            }
        }
        shapes
    }
}
