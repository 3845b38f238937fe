//! Leftmost-outermost rewriting, Figure 3 of the paper.
//!
//! The paper looks for each redex from the root. This takes the same steps at a cost that does not grow with the term.
//! The stack is the path from the root to the node in hand, and all to the left of it is normal. A match that fails on
//! the path can succeed only after one of the calls that it has read is rewritten, so it leaves its index with these
//! calls, and a step tries again just the matches that its redex names, the outermost first.

use super::Machine;
use crate::Stop;
use crate::automaton::{Action, StateId};
use crate::heap::{CELL, DONE, Node};

impl Machine<'_> {
    pub(super) fn outermost(&mut self) -> Result<(), Stop> {
        // For each node on the path but the last, the argument to visit next.
        let mut visited: Vec<u32> = Vec::new();
        let mut read = Vec::new();
        let mut watchers = Vec::new();
        // Of the last node: the next argument, once its rules have failed, and the state that a decoration has given.
        let (mut argument, mut resumed) = (None, None);
        loop {
            let top = visited.len();
            let node = self.node_at(top);
            match argument {
                _ if self.heap.is_done(node) => {
                    let Some(next) = visited.pop() else { return Ok(()) };
                    self.stack.pop();
                    argument = Some(next);
                }
                None if self.is_call(node) => {
                    let mut redex = self.attempt(top, resumed.take(), &mut read)?.map(|rule| (top, rule));
                    argument = redex.is_none().then_some(0);
                    while let Some((index, rule)) = redex.take() {
                        self.watchers_of(index, &mut watchers);
                        visited.truncate(index);
                        resumed = self.rewrite(index, rule)?;
                        for &watcher in &watchers {
                            redex = self.attempt(watcher, None, &mut read)?.map(|rule| (watcher, rule));
                            if redex.is_some() {
                                break;
                            }
                        }
                    }
                }
                None => argument = Some(0),
                Some(index) => match self.heap.arguments(node).get(index as usize) {
                    Some(&next) => {
                        visited.push(index + 1);
                        self.stack.push(next);
                        argument = None;
                    }
                    None => self.heap.words[node as usize] |= DONE,
                },
            }
        }
    }

    /// The rule that applies to the node at an index of the path. `resumed` is the state for the subterms that lie
    /// above it on the stack. If none applies, the calls that were read are told of the index.
    fn attempt(&mut self, index: usize, resumed: Option<StateId>, read: &mut Vec<Node>) -> Result<Option<usize>, Stop> {
        let bottom = if resumed.is_some() { index + 1 } else { self.stack.len() };
        if resumed.is_none() {
            self.stack.push(self.stack[index]);
        }
        read.clear();
        let mut state = resumed.unwrap_or(0);
        let rules = loop {
            if state != 0 && !self.automaton.row(state).symbols.is_empty() {
                read.push(self.node_at(self.stack.len() - 1));
            }
            match self.read(state) {
                Some(Action::Accept(next)) => state = *next,
                Some(Action::Reduce(rules)) => break &**rules,
                None => break &[],
            }
        };
        self.stack.truncate(bottom);
        for &rule in rules {
            let template = &self.templates[rule];
            if !template.equalities.is_empty() {
                self.take_apart(index, template);
            }
            let mut pairs =
                template.equalities.iter().map(|&(left, right)| (self.registers[left], self.registers[right]));
            if pairs.all(|(left, right)| self.heap.equal(left, right, |node| read.push(node))) {
                return Ok(Some(rule));
            }
        }
        read.retain(|&node| !self.heap.is_done(node) && self.is_call(node));
        self.stack.extend(read.iter());
        self.reserve(3 * read.len())?;
        for at in bottom..self.stack.len() {
            let field = self.watch_field(self.stack[at]);
            let first = self.heap.words[field];
            if first == 0 || self.heap.words[first as usize + 2] != index as u32 {
                self.heap.words[field] = self.heap.allocate(CELL, [first, index as u32]);
            }
        }
        self.stack.truncate(bottom);
        Ok(None)
    }

    fn watch_field(&self, call: Node) -> usize {
        call as usize + 1 + self.heap.arguments(call).len()
    }

    /// The indices that the call at `index` has been told of, outermost first. The path may have changed since, but
    /// trying a match too many does no harm.
    fn watchers_of(&self, index: usize, watchers: &mut Vec<usize>) {
        watchers.clear();
        let mut cell = self.heap.words[self.watch_field(self.stack[index])] as usize;
        while cell != 0 {
            watchers.push(self.heap.words[cell + 2] as usize);
            cell = self.heap.words[cell + 1] as usize;
        }
        watchers.retain(|&watcher| watcher < index);
        watchers.sort_unstable();
        watchers.dedup();
    }
}
