//! The strategy: finds the needed node of an alternative, and makes one step there.
//!
//! A step that cannot be made yet leaves the graph as it is, and is tried again from its beginning when the path
//! returns to its node. So an alternative can be paused, forked or cloned between any two steps.

use crate::alternative::{Alternative, Frame, Glide, Task};
use crate::capsule::Request;
use crate::code::Code;
use crate::graph::{Label, Node, NodeId};
use crate::observe::{Event, Observer};
use curry_core::Capsule;
use curry_host::{Host, Outcome, RunError, Search, Settings};

/// In steps: both sides of a fork copy the parts of the persistent graph that they then write to.
const FORK_COST: u64 = 48;

/// What one worker needs to run alternatives.
pub struct Machine<'a> {
    pub code: &'a Code<'a>,
    pub host: &'a Host,
    pub settings: &'a Settings,
    pub observer: Option<&'a mut dyn Observer>,
    /// In bytes.
    pub memory_limit: u64,
    pub registers: Vec<NodeId>,
    /// The clock by which turns end.
    pub work: u64,
    /// The observer has ended the turn early.
    pub is_turn_over: bool,
    /// In a probe: how many alternatives have reached its horizon.
    pub cut_off: Option<u64>,
    /// The nodes that were visited in search of dominators.
    pub bubbling_work: u64,
    /// The clock at the last collection.
    pub collected_at: u64,
    pub alternatives_numbered: u64,
    pub counters: Counters,
}

#[derive(Clone, Copy, Default)]
pub struct Counters {
    pub steps: u64,
    pub allocations: u64,
    pub matches: u64,
    pub choices: u64,
    pub failures: u64,
    pub clones: u64,
    pub collections: u64,
    pub bubbles: u64,
    pub forks: u64,
    pub probes: u64,
}

/// Why an alternative does not go on by itself.
pub enum Pause {
    /// The root is evaluated as far as the goal asks.
    Value,
    Failed,
    /// All its threads wait, for these variables, the last one in this operation.
    Suspended(Vec<NodeId>, NodeId),
    /// With its right sibling.
    Forked(Box<Alternative>),
    /// It has more open choices than its visit allows.
    Branched,
    Raised(RunError),
    /// It has to be the only one left, or to be in no probe.
    Effect,
    /// It needs something of the search around its own.
    Outside(Request),
    OutOfTime,
    End(Outcome),
}

/// Why a step was not made.
pub enum Halt {
    /// The path has changed.
    Again,
    Pause(Box<Pause>),
}

impl From<Pause> for Halt {
    fn from(pause: Pause) -> Halt {
        Halt::Pause(Box::new(pause))
    }
}

pub type Step<T = ()> = Result<T, Halt>;

/// A machine at work on an alternative.
pub struct Evaluation<'e, 'a> {
    pub machine: &'e mut Machine<'a>,
    pub alternative: &'e mut Alternative,
    /// When its time ends, by the machine's clock.
    pub deadline: u64,
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code<'a>, host: &'a Host, settings: &'a Settings, memory_limit: u64) -> Machine<'a> {
        Machine {
            code,
            host,
            settings,
            observer: None,
            memory_limit,
            registers: vec![NodeId::default(); code.register_count],
            work: 0,
            is_turn_over: false,
            cut_off: None,
            bubbling_work: 0,
            collected_at: 0,
            alternatives_numbered: 0,
            counters: Counters::default(),
        }
    }

    pub fn evaluation<'e>(&'e mut self, alternative: &'e mut Alternative, deadline: u64) -> Evaluation<'e, 'a> {
        Evaluation { machine: self, alternative, deadline }
    }
}

impl Evaluation<'_, '_> {
    /// Makes at least one step, so that nested searches advance however short the slices are.
    pub fn run(&mut self) -> Pause {
        loop {
            let before = self.machine.work;
            self.machine.work += 1;
            let step = self.step();
            self.alternative.age += self.machine.work - before;
            if let Err(Halt::Pause(pause)) = step {
                return *pause;
            }
            self.retreat_if_due();
            if let Err(outcome) = self.collect_if_due() {
                return Pause::End(outcome);
            }
            if self.machine.work >= self.deadline {
                return Pause::OutOfTime;
            }
        }
    }

    #[inline]
    fn step(&mut self) -> Step {
        if self.alternative.path.len() == 0 {
            return self.step_at_root();
        }
        let Frame { node, task, .. } = *self.alternative.path.get(self.alternative.top());
        match task {
            Task::Normal(field) => self.normalise(node, field),
            Task::Gliding => self.move_choice(),
            _ => self.step_at(node, task),
        }
    }

    fn step_at_root(&mut self) -> Step {
        let root = self.head(self.alternative.root)?;
        // A variable that the walk has passed may since have been bound to something unevaluated.
        let walked = Task::Normalising(self.alternative.bindings);
        if self.alternative.goal == Task::Head || self.alternative.goal == walked {
            return self.notify(Event::Value).and(Err(Pause::Value.into()));
        }
        self.alternative.goal = walked;
        self.alternative.push(root, Task::Normal(0));
        Ok(())
    }

    /// φ of an operation-rooted term.
    #[inline]
    fn step_at(&mut self, id: NodeId, task: Task) -> Step {
        let node = &self.alternative.graph[id];
        match node.label {
            Label::Call(block) => self.call(id, block),
            Label::Apply => self.apply(id),
            Label::Primitive(primitive) => self.primitive(id, primitive, task),
            Label::Indirection | Label::Matched => {
                let target = self.alternative.graph.shorten(id);
                self.alternative.restart_at(self.alternative.top());
                self.alternative.set_top(target, Task::Head);
                Ok(())
            }
            Label::Choice => self.glide(id),
            Label::Fail => self.retreat_blocked().map_or_else(|| self.fail(), Err),
            Label::Text(text) => {
                let list = self.build_text(text.chars().map(u32::from));
                self.alternative.graph[id] = list;
                Ok(())
            }
            Label::Catching => self.run_action(id, task),
            Label::Search(_) => self.search(id),
            Label::Outside(_) => Err(Pause::Outside(Request::Head(id)).into()),
            Label::Loop => self.notify(Event::Rewrite { redex: id, before: node.clone(), rule: None }),
            _ => {
                self.alternative.restart_at(self.alternative.top());
                self.alternative.pop();
                Ok(())
            }
        }
    }

    /// φ of a constructor-rooted term (Definition 4.6), from left to right.
    fn normalise(&mut self, id: NodeId, field: u32) -> Step {
        let id = self.head(id)?;
        let node = &self.alternative.graph[id];
        let fields = if matches!(node.label, Label::Constructor(..)) { &node.successors[..] } else { &[] };
        match fields[(field as usize).min(fields.len())..] {
            [] => self.alternative.pop(),
            [last] => self.alternative.set_top(last, Task::Normal(0)),
            [next, ..] => {
                self.alternative.set_top(id, Task::Normal(field + 1));
                self.alternative.push(next, Task::Normal(0));
            }
        }
        Ok(())
    }

    /// ψ: looks past a choice, in the hope that its left side fails and nothing needs to be cloned.
    fn glide(&mut self, choice: NodeId) -> Step {
        let place = self.alternative.top();
        self.alternative.restart_at(place);
        let (distance, bounds) = (self.alternative.distance, self.alternative.bounds);
        if bounds.horizon.is_some_and(|horizon| distance >= horizon) {
            self.machine.cut_off.iter_mut().for_each(|count| *count += 1);
            return self.fail();
        }
        self.machine.counters.choices += 1;
        self.alternative.set_top(choice, Task::Gliding);
        self.alternative.gliding.push_back(Glide { place, distance });
        self.alternative.distance += 1;
        if bounds.most_open.is_some_and(|open| self.alternative.gliding.len() > open) {
            return Err(Pause::Branched.into());
        }
        // Breadth-first search and search trees count every choice, also one with a side that fails.
        let counts_choices = match self.alternative.capsule {
            Some(capsule) => capsule == Capsule::Tree,
            None => self.machine.settings.search == Search::BreadthFirst,
        };
        if place == 0 || counts_choices {
            return self.settle();
        }
        self.head(self.alternative.graph[choice].successors[0]).map(drop)
    }

    /// `fail ? x` is `x`. With no choice above it, a failure ends the alternative.
    fn fail(&mut self) -> Step {
        self.machine.counters.failures += 1;
        let Some(&Glide { place, .. }) = self.alternative.gliding.back() else {
            return match self.alternative.handlers.last() {
                Some(handler) if !handler.real && handler.forks == self.alternative.forks => {
                    self.handle(&RunError::action_failed())
                }
                _ => self.notify(Event::Failed).and(Err(Pause::Failed.into())),
            };
        };
        let choice = self.alternative.path.get(place).node;
        self.alternative.restart_at(place);
        self.alternative.distance += 1;
        self.alternative.prunes += 1;
        if let Node { label: Label::Choice, successors } = &self.alternative.graph[choice] {
            let right = successors[1];
            self.alternative.graph.redirect(choice, Label::Indirection, right);
            self.notify(Event::Pruned { choice })?;
        }
        Ok(())
    }

    /// The head normal form of a needed node. If it has none yet, the path goes on to it.
    #[inline]
    pub fn head(&mut self, id: NodeId) -> Step<NodeId> {
        let id = self.alternative.graph.shorten(id);
        if self.alternative.graph[id].label.is_head_normal() {
            return Ok(id);
        }
        self.alternative.push(id, Task::Head);
        Err(Halt::Again)
    }

    /// As [`Self::head`], but waits for a variable.
    pub fn bound_head(&mut self, id: NodeId) -> Step<NodeId> {
        let id = self.head(id)?;
        if self.alternative.graph[id].label.is_variable() { Err(self.wait(&[id])) } else { Ok(id) }
    }

    /// Has the arguments of the operation at the end of the path normalised.
    pub fn normal_arguments(&mut self, id: NodeId, task: Task) -> Step {
        let walked = Task::Normalising(self.alternative.bindings);
        if task == walked {
            self.alternative.set_top(id, Task::Head);
            return Ok(());
        }
        self.alternative.set_top(id, walked);
        for argument in self.alternative.graph[id].successors.clone().into_iter().rev() {
            self.alternative.push(argument, Task::Normal(0));
        }
        Err(Halt::Again)
    }

    /// Forks until no choice is left on the path. Whatever the other side of a choice must not see comes after this:
    /// a binding ("standardizing apart", section 6), an effect, an error, a wait.
    pub fn settle(&mut self) -> Step {
        self.fork().map_or(Ok(()), |right| Err(Pause::Forked(Box::new(right)).into()))
    }

    pub fn fork(&mut self) -> Option<Alternative> {
        let (choice, mut right) = self.alternative.fork()?;
        self.machine.counters.forks += 1;
        self.machine.work += FORK_COST;
        let parent = self.alternative.number;
        self.alternative.number = self.machine.new_number();
        right.number = self.machine.new_number();
        // An observer that wants to stop says so again at the next step.
        self.notify(Event::Fork { parent, choice, right: &right }).ok();
        Some(right)
    }

    /// Overwrites a redex with its replacement.
    #[inline]
    pub fn rewrite(&mut self, redex: NodeId, replacement: Node, rule: Option<curry_core::Span>) -> Step {
        self.machine.counters.steps += 1;
        let finished = replacement.label.is_head_normal();
        let before = std::mem::replace(&mut self.alternative.graph[redex], replacement);
        if self.machine.observer.is_some() {
            self.notify(Event::Rewrite { redex, before, rule })?;
        }
        if finished {
            self.alternative.pop();
        }
        Ok(())
    }

    /// Rewrites a redex to a node that exists.
    pub fn collapse(&mut self, redex: NodeId, target: NodeId, rule: Option<curry_core::Span>) -> Step {
        let resolved = self.alternative.graph.shorten(target);
        if resolved == redex {
            return self.rewrite(redex, Node::leaf(Label::Loop), rule);
        }
        self.rewrite(redex, Node::new(Label::Indirection, &[target]), rule)?;
        if self.alternative.graph[resolved].label.is_head_normal() {
            self.alternative.pop();
        } else {
            self.alternative.set_top(resolved, Task::Head);
        }
        Ok(())
    }

    pub fn add(&mut self, label: Label, successors: &[NodeId]) -> NodeId {
        self.machine.counters.allocations += 1;
        self.alternative.graph.add(Node::new(label, successors))
    }
}
