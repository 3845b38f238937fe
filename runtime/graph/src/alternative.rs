//! An alternative: a graph that no longer depends on any other, and the path from its root to the needed node.
//!
//! The path is the recursion of φ (Definition 4.5), kept from one step to the next. It holds nothing that the graph does
//! not: it may be cut back at any time, and φ then finds its way down again.

use crate::graph::{Graph, Label, Node, NodeId};
use crate::persistent::Persistent;
use crate::schedule::ALTERNATIVE_BYTES;
use curry_core::Capsule;
use std::collections::VecDeque;

#[derive(Clone)]
pub struct Alternative {
    pub graph: Graph,
    pub root: NodeId,
    /// What the root is evaluated to.
    pub goal: Task,
    /// The run's global reference.
    pub globals: NodeId,
    pub path: Persistent<Frame>,
    /// The choices on the path that ψ has glided over, from the highest on. None is above a handler.
    pub gliding: VecDeque<Glide>,
    pub handlers: Vec<Handler>,
    pub loans: Vec<Loan>,
    /// The variables that threads wait for, each with the place on the path of the `&` that will retry the thread.
    pub waiting: Vec<(NodeId, usize)>,
    /// How many variables have been bound, modulo 2³².
    pub bindings: u32,
    /// How many forks lie behind it.
    pub forks: u64,
    /// How many choices lie between the root of its search and the needed node.
    pub distance: u64,
    /// How many left sides have failed in it, and how much work it has done.
    pub prunes: u64,
    pub age: u64,
    pub bounds: Bounds,
    /// No other alternative is left, so effects may happen.
    pub alone: bool,
    /// The kind of nested search that it belongs to.
    pub capsule: Option<Capsule>,
    /// Its size after its last collection, in nodes.
    pub live: usize,
    /// What it holds outside the graph, in nodes.
    pub other_memory: usize,
    /// So many of its nodes are laid to the account of its relatives.
    pub shared_memory: usize,
    /// Tells it from the other alternatives of an observed run.
    pub number: u64,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub node: NodeId,
    pub task: Task,
    /// The node that the frame began with, which may since have become an indirection to `node`.
    pub first: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// Rewrite the node to head normal form.
    Head,
    /// Normalise the node, from this field on.
    Normal(u32),
    /// The node's arguments are being normalised. If `bindings` is still this afterwards, they have stayed normal.
    Normalising(u32),
    /// The node is a choice, whose left side is being evaluated.
    Gliding,
    /// The node is a `&`, whose left thread runs.
    LeftThread,
    /// The node is a `&`, whose right thread runs while the left one waits.
    RightThread,
    /// The node is a `catch`, whose action runs.
    Handling,
}

#[derive(Clone, Copy)]
pub struct Glide {
    pub place: usize,
    /// The alternative's distance above the choice.
    pub distance: u64,
}

/// A nested search on the path, which waits for the evaluation below it and could do something else.
#[derive(Clone, Copy)]
pub struct Loan {
    pub place: usize,
    /// The alternative's age when it began, and when this or an earlier one will have waited for long enough.
    pub since: u64,
    pub due: u64,
}

/// What the wide lane of the default search allows.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    /// In a visit: how many choices it may glide over.
    pub most_open: Option<usize>,
    /// In a probe: the distance at which it fails instead of choosing.
    pub horizon: Option<u64>,
}

/// A `catch` on the path.
#[derive(Clone, Copy)]
pub struct Handler {
    pub place: usize,
    /// In the real world it handles the whole search, and otherwise this alternative alone.
    pub real: bool,
    /// The forks of the alternative when it was entered.
    pub forks: u64,
}

impl Alternative {
    pub fn new(graph: Graph, root: NodeId, goal: Task, globals: NodeId, capsule: Option<Capsule>) -> Alternative {
        Alternative {
            live: graph.size(),
            other_memory: 0,
            shared_memory: 0,
            graph,
            root,
            goal,
            globals,
            path: Persistent::from_vec(vec![]),
            gliding: VecDeque::new(),
            handlers: vec![],
            loans: vec![],
            waiting: vec![],
            bindings: 0,
            forks: 0,
            distance: 0,
            prunes: 0,
            age: 0,
            bounds: Bounds::default(),
            alone: true,
            capsule,
            number: 0,
        }
    }

    /// In nodes, with garbage and with what it shares.
    #[inline]
    pub fn size(&self) -> usize {
        self.graph.size() + self.path.len() + self.other_memory
    }

    /// About its part of the memory.
    pub fn bytes(&self) -> u64 {
        ALTERNATIVE_BYTES + (self.size().saturating_sub(self.shared_memory) * size_of::<Node>()) as u64
    }

    /// A copy, in time proportional to what it has added since the last.
    pub fn share(&mut self) -> Alternative {
        Alternative { gliding: self.gliding.clone(), ..self.share_without_choices() }
    }

    fn share_without_choices(&mut self) -> Alternative {
        Alternative {
            graph: self.graph.share(),
            path: self.path.share(),
            gliding: VecDeque::new(),
            handlers: self.handlers.clone(),
            loans: self.loans.clone(),
            waiting: self.waiting.clone(),
            ..*self
        }
    }

    /// The place of the last frame.
    #[inline]
    pub fn top(&self) -> usize {
        self.path.len() - 1
    }

    #[inline]
    pub fn push(&mut self, node: NodeId, task: Task) {
        self.path.push(Frame { node, task, first: node });
    }

    /// Drops the last frame, which is no choice, handler or waiting `&`.
    #[inline]
    pub fn pop(&mut self) {
        self.path.truncate(self.top());
    }

    #[inline]
    pub fn set_top(&mut self, node: NodeId, task: Task) {
        let frame = self.path.get_mut(self.top());
        (frame.node, frame.task) = (node, task);
    }

    /// Cuts the path back to the frame at `place`, whose node is then looked at afresh.
    pub fn restart_at(&mut self, place: usize) {
        self.path.truncate(place + 1);
        self.path.get_mut(place).task = Task::Head;
        while let Some(choice) = self.gliding.pop_back_if(|choice| choice.place >= place) {
            self.distance = choice.distance;
        }
        while self.loans.pop_if(|loan| loan.place >= place).is_some() {}
        while self.handlers.pop_if(|handler| handler.place >= place).is_some() {}
        while self.waiting.pop_if(|(_, owner)| *owner >= place).is_some() {}
    }

    pub fn restart_at_root(&mut self) {
        self.path.truncate(0);
        self.distance = self.gliding.front().map_or(self.distance, |choice| choice.distance);
        self.gliding.clear();
        self.loans.clear();
        self.handlers.clear();
        self.waiting.clear();
        if self.goal != Task::Head {
            self.goal = Task::Normal(0);
        }
    }

    /// A thread that waits for the variable goes on at once, so that a test prunes its generator as early as it can.
    pub fn note_binding(&mut self, variable: NodeId) {
        self.bindings = self.bindings.wrapping_add(1);
        if let Some(&(_, owner)) = self.waiting.iter().find(|(awaited, _)| *awaited == variable) {
            self.restart_at(owner);
        }
    }

    /// Takes the highest choice on the path to the root, which dominates everything, and parts its two sides. This
    /// alternative goes on as the left one, and the right one is returned with the choice. Persistence does the cloning.
    pub fn fork(&mut self) -> Option<(NodeId, Alternative)> {
        let (place, distance, choice) = loop {
            let Glide { place, distance } = self.gliding.pop_front()?;
            let frame = self.path.get_mut(place);
            frame.task = Task::Head;
            // On a cycle the same choice is glided over again, and has been decided by now.
            if matches!(self.graph[frame.node].label, Label::Choice) {
                // Or else each alternative of a long row of choices would walk the chain of all before it.
                self.graph.shorten(frame.first);
                break (place, distance, frame.node);
            }
        };
        self.alone = false;
        self.forks += 1;
        self.shared_memory += self.size().saturating_sub(self.shared_memory) / 2;
        let mut right = Alternative { distance: distance + 1, ..self.share_without_choices() };
        right.restart_at(place);
        for (side, alternative) in [self, &mut right].into_iter().enumerate() {
            let chosen = alternative.graph[choice].successors[side];
            alternative.graph.redirect(choice, Label::Indirection, chosen);
        }
        Some((choice, right))
    }
}
