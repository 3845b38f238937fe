//! Free variables: narrowing (section 6), unification, and the threads that wait for a binding.

use crate::alternative::Task;
use crate::capsule::Request;
use crate::graph::{Label, Node, NodeId, Successors};
use crate::machine::{Evaluation, Halt, Pause, Step};
use crate::observe::Event;
use curry_core::{Capsule, Primitive};
use rustc_hash::{FxHashMap, FxHashSet};

/// A constructor with its arity, or a literal.
pub type Shape = (Label, usize);

impl Evaluation<'_, '_> {
    /// Binds a variable to a choice of the shapes, whose fields are new variables.
    pub fn narrow(&mut self, variable: NodeId, shapes: Vec<Shape>) -> Step {
        if self.belongs_outside(variable) {
            return Err(Pause::Outside(Request::Narrow(variable, shapes)).into());
        }
        self.prepare_binding(variable)?;
        let mut terms: Vec<NodeId> = vec![];
        for (label, arity) in shapes {
            let fields: Successors = (0..arity).map(|_| self.add(Label::Free, &[])).collect();
            terms.push(self.add(label, &fields));
        }
        let choice = terms.into_iter().rev().reduce(|right, left| self.add(Label::Choice, &[left, right]));
        self.bind(variable, Label::Indirection, choice.expect("a variable is narrowed to at least one shape"));
        self.notify(Event::Narrow { variable })
    }

    /// Binds one variable to another.
    pub fn alias(&mut self, left: NodeId, right: NodeId) -> Step {
        let is_own = matches!(self.alternative.graph[left].label, Label::Free);
        let (variable, target) = if is_own { (left, right) } else { (right, left) };
        if self.belongs_outside(variable) {
            return Err(Pause::Outside(Request::Alias(left, right)).into());
        }
        self.prepare_binding(variable)?;
        self.bind(variable, Label::Indirection, target);
        self.notify(Event::Narrow { variable })
    }

    fn belongs_outside(&self, variable: NodeId) -> bool {
        self.alternative.capsule == Some(Capsule::Set) && self.is_foreign(variable)
    }

    fn is_foreign(&self, variable: NodeId) -> bool {
        matches!(self.alternative.graph[variable].label, Label::Foreign(_))
    }

    fn prepare_binding(&mut self, variable: NodeId) -> Step {
        self.settle()?;
        if self.alternative.capsule == Some(Capsule::Rewriting) && self.is_foreign(variable) {
            let failure = self.add(Label::Fail, &[]);
            self.head(failure)?;
        }
        Ok(())
    }

    fn bind(&mut self, variable: NodeId, link: Label, value: NodeId) {
        self.alternative.graph.redirect(variable, link, value);
        self.alternative.note_binding(variable);
    }

    /// The running thread waits for any of the variables, and gives way to the nearest one to its right.
    pub fn wait(&mut self, variables: &[NodeId]) -> Halt {
        let operation = self.alternative.path.get(self.alternative.top()).node;
        if let Err(halt) = self.settle().and_then(|()| self.notify(Event::Wait { operation, variables })) {
            return halt;
        }
        let alternative = &mut *self.alternative;
        let owner = (0..alternative.path.len()).rfind(|&place| alternative.path.get(place).task == Task::LeftThread);
        let inner = alternative.waiting.partition_point(|&(_, place)| Some(place) < owner);
        let awaited: Vec<NodeId> = alternative.waiting[inner..]
            .iter()
            .map(|&(variable, _)| variable)
            .chain(variables.iter().copied())
            .collect();
        let Some(owner) = owner else {
            if let Some(halt) = self.retreat_blocked() {
                return halt;
            }
            let stopped = self.notify(Event::Suspended { operation }).err();
            self.alternative.restart_at_root();
            return stopped.unwrap_or_else(|| Pause::Suspended(awaited, operation).into());
        };
        alternative.restart_at(owner);
        alternative.path.get_mut(owner).task = Task::RightThread;
        alternative.waiting.extend(awaited.into_iter().map(|variable| (variable, owner)));
        Halt::Again
    }

    /// `left & right`.
    pub fn both(&mut self, redex: NodeId, task: Task) -> Step {
        let [left, right] = self.operands(redex);
        let (running, other) = if task == Task::RightThread { (right, left) } else { (left, right) };
        if task != Task::RightThread {
            self.alternative.set_top(redex, Task::LeftThread);
        }
        let result = self.conjunct(running)?;
        if matches!(self.alternative.graph[result].label, Label::Constructor(_, 0)) {
            self.alternative.restart_at(self.alternative.top());
            return self.rewrite(redex, Node::leaf(Label::Fail), None);
        }
        // The other thread is left. If it cannot be `False`, it replaces the redex: a long chain of `&` runs in a loop.
        let other = self.alternative.graph.shorten(other);
        self.alternative.restart_at(self.alternative.top());
        match self.alternative.graph[other].label {
            Label::Primitive(Primitive::Both | Primitive::Unify | Primitive::LazyUnify) | Label::Constructor(_, 1) => {
                self.collapse(redex, other, None)
            }
            Label::Constructor(..) => self.rewrite(redex, Node::leaf(Label::Fail), None),
            _ => {
                self.alternative.graph[redex] = Node::new(Label::Primitive(Primitive::Both), &[result, other]);
                self.conjunct(other).map(drop)
            }
        }
    }

    /// Its head normal form. A variable is narrowed, since only one of its values gives the conjunction any.
    fn conjunct(&mut self, id: NodeId) -> Step<NodeId> {
        let id = self.head(id)?;
        if self.alternative.graph[id].label.is_variable() {
            self.narrow(id, vec![(self.machine.code.known.boolean(true), 0)])?;
            return Err(Halt::Again);
        }
        Ok(id)
    }

    /// `left =:= right`. The fields are unified as threads.
    pub fn unify(&mut self, redex: NodeId) -> Step {
        let [left, right] = self.operands(redex);
        let (left, right) = (self.head(left)?, self.head(right)?);
        let graph = &self.alternative.graph;
        match (graph[left].label.is_variable(), graph[right].label.is_variable()) {
            (true, true) if left == right => self.conjoin(redex, Primitive::Unify, vec![]),
            (true, true) => self.alias(left, right),
            (true, false) => self.unify_variable(redex, left, right),
            (false, true) => self.unify_variable(redex, right, left),
            (false, false) => self.decompose(redex, Primitive::Unify, left, right),
        }
    }

    /// Binds the variable to the constructors at the top of `term`, with new variables in place of what is not yet
    /// evaluated. So an occurrence in a call that drops it does not count, and a stream is bound as it is produced.
    fn unify_variable(&mut self, redex: NodeId, variable: NodeId, term: NodeId) -> Step {
        if self.belongs_outside(variable) {
            return self.narrow(variable, vec![self.shape(term)]);
        }
        self.prepare_binding(variable)?;
        let graph = &self.alternative.graph;
        let (mut constructors, mut calls) = (vec![], vec![]);
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(id) = pending.pop().map(|id| graph.resolve(id)) {
            match graph[id].label {
                _ if id == variable => return self.rewrite(redex, Node::leaf(Label::Fail), None),
                _ if !seen.insert(id) => {}
                Label::Constructor(..) => {
                    constructors.push(id);
                    pending.extend(graph[id].successors.iter().rev());
                }
                ref label if !label.is_head_normal() => calls.push(id),
                _ => {}
            }
        }
        self.machine.work += seen.len() as u64;
        let mut value = term;
        let mut copies = FxHashMap::default();
        if !calls.is_empty() {
            copies.extend(calls.iter().map(|&call| (call, self.add(Label::Free, &[]))));
            let graph = &mut self.alternative.graph;
            copies.extend(constructors.iter().enumerate().map(|(count, &id)| (id, graph.upcoming(count))));
            for id in constructors {
                let mut copy = graph[id].clone();
                for field in &mut copy.successors {
                    *field = copies.get(&graph.resolve(*field)).copied().unwrap_or(*field);
                }
                graph.add(copy);
            }
            value = copies[&term];
        }
        self.finish_binding(redex, calls.iter().map(|call| [copies[call], *call]).collect());
        self.bind(variable, Label::Indirection, value);
        self.notify(Event::Narrow { variable })
    }

    /// `pattern =:<= value`.
    pub fn unify_lazily(&mut self, redex: NodeId) -> Step {
        let [written, value] = self.operands(redex);
        let is_met_again =
            matches!(self.alternative.graph[self.alternative.graph.follow(written)].label, Label::Matched);
        let pattern = if is_met_again { written } else { self.head(written)? };
        if is_met_again || self.belongs_outside(pattern) {
            return self.rewrite(redex, Node::new(Label::Primitive(Primitive::Unify), &[pattern, value]), None);
        }
        if self.alternative.graph[pattern].label.is_variable() {
            self.prepare_binding(pattern)?;
            self.finish_binding(redex, vec![]);
            if self.alternative.graph.resolve(value) != pattern {
                self.bind(pattern, Label::Matched, value);
            }
            return self.notify(Event::Narrow { variable: pattern });
        }
        let value = self.head(value)?;
        if self.alternative.graph[value].label.is_variable() {
            return self.narrow(value, vec![self.shape(pattern)]);
        }
        self.decompose(redex, Primitive::LazyUnify, pattern, value)
    }

    /// Replaces a unification that binds a variable with the equations that remain. It is one step with the binding.
    fn finish_binding(&mut self, redex: NodeId, equations: Vec<[NodeId; 2]>) {
        self.machine.counters.steps += 1;
        self.alternative.graph[redex] = self.conjunction(Primitive::Unify, equations);
    }

    fn decompose(&mut self, redex: NodeId, relation: Primitive, left: NodeId, right: NodeId) -> Step {
        let (left, right) = (&self.alternative.graph[left], &self.alternative.graph[right]);
        if !left.label.agrees_with(&right.label) {
            return self.rewrite(redex, Node::leaf(Label::Fail), None);
        }
        let equations = left.successors.iter().zip(&right.successors).map(|(left, right)| [*left, *right]).collect();
        self.conjoin(redex, relation, equations)
    }

    fn conjoin(&mut self, redex: NodeId, relation: Primitive, equations: Vec<[NodeId; 2]>) -> Step {
        let replacement = self.conjunction(relation, equations);
        self.rewrite(redex, replacement, None)
    }

    fn conjunction(&mut self, relation: Primitive, equations: Vec<[NodeId; 2]>) -> Node {
        let equations = equations.into_iter().rev().map(|sides| Node::new(Label::Primitive(relation), &sides));
        let conjunction = equations.reduce(|right, left| {
            let threads = [left, right].map(|thread| self.add(thread.label, &thread.successors));
            Node::new(Label::Primitive(Primitive::Both), &threads)
        });
        conjunction.unwrap_or_else(|| Node::leaf(self.machine.code.known.boolean(true)))
    }

    fn shape(&self, id: NodeId) -> Shape {
        let node = &self.alternative.graph[id];
        (node.label.clone(), node.successors.len())
    }

    pub fn operands<const COUNT: usize>(&self, redex: NodeId) -> [NodeId; COUNT] {
        let successors = &self.alternative.graph[redex].successors;
        std::array::from_fn(|place| successors[place])
    }
}
