//! Leftmost-outermost rewriting, Figure 3 of the paper.
//!
//! The paper looks for each redex from the root. This takes the same steps at a cost that does not grow with the term.
//! The stack is the path from the root to the node in hand, and all to the left of it is normal. A match that fails on
//! the path can succeed only after one of the calls that it has read is rewritten, so it leaves its index with these
//! calls, and a step tries again just the matches that its redex names, the outermost first. The path may have changed
//! since, but trying a match too many does no harm.
//!
//! The side of a condition starts a path of its own, after the frame of its match. Its steps can rewrite calls that it
//! shares with the term outside. The matches out there are tried again when the condition's rule is decided.

use super::Machine;
use super::code::DecisionId;
use super::common::{START, Verdict, watch};
use crate::Stop;
use crate::heap::{DONE, Heap, NUMBER, Node};

/// The path and the matches that wait on it. Its nodes are on the machine's stack.
#[derive(Default)]
struct Path {
    /// The index of the last node.
    top: usize,
    /// That of the first: the goal, or the side of the condition in hand.
    floor: usize,
    /// For each node but the last, the argument to visit next.
    visited: Vec<u32>,
    /// The matches that wait for a side of a condition: the index, and where to go on.
    suspended: Vec<(usize, DecisionId)>,
    /// The matches that are to be tried again, the outermost last.
    woken: Vec<usize>,
    /// Those outside the condition in hand.
    deferred: Vec<usize>,
}

impl Path {
    #[inline(always)]
    fn cut(&mut self, index: usize) {
        self.visited.truncate(self.visited.len() - (self.top - index));
        self.top = index;
        self.woken.clear();
    }

    /// Takes the indices in the last field of a call that has been rewritten, and gives the first to try again.
    #[inline(always)]
    fn wake(&mut self, heap: &Heap, field: u32) -> Option<usize> {
        let index = (field ^ NUMBER) as usize;
        match field {
            _ if !self.deferred.is_empty() => self.wake_all(heap, field),
            0 => None,
            _ if (self.floor..self.top).contains(&index) => Some(index),
            _ => self.wake_all(heap, field),
        }
    }

    #[inline(never)]
    fn wake_all(&mut self, heap: &Heap, mut field: u32) -> Option<usize> {
        while field != 0 {
            let (number, rest) = match field & NUMBER {
                0 => (heap.words[field as usize + 1], heap.words[field as usize + 2]),
                _ => (field, 0),
            };
            self.deferred.push((number ^ NUMBER) as usize);
            field = rest;
        }
        self.deferred.sort_unstable();
        self.deferred.dedup();
        let (outside, top) = (self.deferred.partition_point(|&index| index < self.floor), self.top);
        self.woken.extend(self.deferred.drain(outside..).rev().filter(|&index| index < top));
        self.woken.pop()
    }
}

impl Machine<'_, '_> {
    #[inline(never)]
    pub(super) fn outermost(&mut self) -> Result<(), Stop> {
        let mut path = Path::default();
        loop {
            let node = self.node_at(path.top);
            let at = if self.heap.is_done(node) {
                if path.top > path.floor {
                    let normal = path.visited.pop().unwrap_or_default();
                    path.top -= 1;
                    self.descend(&mut path, normal)?;
                    continue;
                }
                let Some((index, next)) = path.suspended.pop() else { return Ok(()) };
                self.sides.pop();
                (path.top, path.floor) = (index, self.sides.last().copied().unwrap_or(0));
                next
            } else if self.entry(node).is_call {
                let (mut call, mut entry) = (node, self.entry(node));
                while let Some((index, argument, below)) = self.needed_call(call, entry)
                    && (1..1 + index).all(|earlier| self.heap.is_done(self.heap.words[(call + earlier) as usize]))
                    && watch(&mut self.heap.words, (argument + 1 + below.arity) as usize, path.top as u32 | NUMBER)
                {
                    self.push(&mut path, index, argument)?;
                    (call, entry) = (argument, below);
                }
                self.first_decision(path.top)
            } else {
                self.descend(&mut path, 0)?;
                continue;
            };
            match self.decide::<false>(at, path.top, path.top + 1)? {
                Verdict::Rewritten(field) => self.retry(&mut path, field)?,
                Verdict::Needs { slot, next, .. } => {
                    path.suspended.push((path.top, next));
                    path.top = self.after_frame(path.top, slot)?;
                    path.floor = path.top;
                    self.sides.push(path.top);
                }
                // Its conditions have rewritten calls that a match has read.
                _ if path.deferred.last().is_some_and(|&index| index >= path.floor) => self.retry(&mut path, 0)?,
                _ => self.descend(&mut path, 0)?,
            }
        }
    }

    /// No rule applies to the last node, and so many of its arguments are normal.
    #[inline(always)]
    fn descend(&mut self, path: &mut Path, normal: u32) -> Result<(), Stop> {
        let node = self.stack[path.top];
        if let Some((argument, next)) = self.open_argument(node, normal) {
            return self.push(path, argument, next);
        }
        self.heap.words[node as usize] |= DONE;
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, path: &mut Path, index: u32, argument: Node) -> Result<(), Stop> {
        path.visited.push(index + 1);
        path.top += 1;
        self.make_frame(path.top)?;
        self.stack[path.top] = argument;
        Ok(())
    }

    /// Tries the matches that a step has woken, and those that their steps wake.
    #[inline(always)]
    fn retry(&mut self, path: &mut Path, field: u32) -> Result<(), Stop> {
        let mut next = path.wake(&self.heap, field);
        while let Some(index) = next {
            next = match self.decide::<false>(START, index, path.top + 1)? {
                Verdict::Rewritten(field) => {
                    path.cut(index);
                    path.wake(&self.heap, field)
                }
                // The condition may rewrite the path after its match, so that is given up.
                Verdict::Needs { .. } => {
                    path.cut(index);
                    self.resume = None;
                    None
                }
                _ => path.woken.pop(),
            };
        }
        Ok(())
    }
}
