//! An alternative: a graph that no longer depends on any other, and the path from its root to the needed node.
//!
//! The path is the recursion of φ (Definition 4.5), kept from one step to the next. It holds nothing that the graph does
//! not: it may be cut back at any time, and φ then finds its way down again.

use crate::graph::{Graph, Label, NodeId};
use crate::persistent::Persistent;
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
    /// The places on the path of the choices that ψ has glided over, from the highest on. None is above a handler.
    pub gliding: VecDeque<usize>,
    pub handlers: Vec<Handler>,
    /// The variables that threads wait for, each with the place on the path of the `&` that will retry the thread.
    pub waiting: Vec<(NodeId, usize)>,
    /// How many variables have been bound, modulo 2³².
    pub bindings: u32,
    /// How many forks lie behind it.
    pub depth: u64,
    /// No other alternative is left, so effects may happen.
    pub alone: bool,
    /// The kind of nested search that it belongs to.
    pub capsule: Option<Capsule>,
    /// Its size after its last collection, in nodes.
    pub live: usize,
    /// What it holds outside the graph, in nodes.
    pub other_memory: usize,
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

/// A `catch` on the path.
#[derive(Clone, Copy)]
pub struct Handler {
    pub place: usize,
    /// In the real world it handles the whole search, and otherwise this alternative alone.
    pub real: bool,
    /// The alternative's depth when it was entered.
    pub depth: u64,
}

impl Alternative {
    pub fn new(graph: Graph, root: NodeId, goal: Task, globals: NodeId, capsule: Option<Capsule>) -> Alternative {
        Alternative {
            live: graph.size(),
            other_memory: 0,
            graph,
            root,
            goal,
            globals,
            path: Persistent::from_vec(vec![]),
            gliding: VecDeque::new(),
            handlers: vec![],
            waiting: vec![],
            bindings: 0,
            depth: 0,
            alone: true,
            capsule,
            number: 0,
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
        while self.gliding.pop_back_if(|choice| *choice >= place).is_some() {}
        while self.handlers.pop_if(|handler| handler.place >= place).is_some() {}
        while self.waiting.pop_if(|(_, owner)| *owner >= place).is_some() {}
    }

    pub fn restart_at_root(&mut self) {
        self.path.truncate(0);
        self.gliding.clear();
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
        let (place, choice) = loop {
            let place = self.gliding.pop_front()?;
            let frame = self.path.get_mut(place);
            frame.task = Task::Head;
            // On a cycle the same choice is glided over again, and has been decided by now.
            if matches!(self.graph[frame.node].label, Label::Choice) {
                // Or else each alternative of a long row of choices would walk the chain of all before it.
                self.graph.shorten(frame.first);
                break (place, frame.node);
            }
        };
        self.alone = false;
        self.depth += 1;
        let mut right = Alternative {
            graph: self.graph.share(),
            path: self.path.share(),
            gliding: VecDeque::new(),
            handlers: self.handlers.clone(),
            waiting: self.waiting.clone(),
            ..*self
        };
        right.restart_at(place);
        for (side, alternative) in [self, &mut right].into_iter().enumerate() {
            let chosen = alternative.graph[choice].successors[side];
            alternative.graph.redirect(choice, Label::Indirection, chosen);
        }
        Some((choice, right))
    }
}
