//! Matching: walks the decisions of a call.
//!
//! The two strategies differ where a decision meets a call that may still change. The adaptive one has it evaluated
//! first. The outermost one decides at once, and leaves its index with the call, to be tried again if that changes.

use super::code::{Decision, DecisionId, Entry, Resume, Test};
use super::common::{self, Attempt, START, Verdict};
use super::{Contractum, Machine};
use crate::Stop;
use crate::heap::{CELL, NUMBER, Node};
use std::ops::ControlFlow::{self, Break, Continue};

/// A match of the call at `index` of the stack, with its frame at `base`.
#[derive(Clone, Copy)]
pub(super) struct Match<'a> {
    pub index: usize,
    pub base: usize,
    pub entry: &'a Entry,
}

impl Match<'_> {
    /// The end of its slots.
    pub(super) fn end(&self) -> usize {
        self.base + self.entry.slots as usize
    }
}

impl<'a> Machine<'a, '_> {
    /// The decision at which the match of the call at an index of the stack starts. If the analysis has matched a part
    /// of it, fills the frame after it so far.
    #[inline(always)]
    pub(super) fn first_decision(&mut self, index: usize) -> DecisionId {
        self.resume.map_or(START, |resume| self.fill_frame(resume, index))
    }

    #[cold]
    fn fill_frame(&mut self, resume: &Resume, index: usize) -> DecisionId {
        let below = resume.opened.iter().map(|&(slot, to)| (index + 1 + slot as usize, to));
        for (parent, to) in std::iter::once((index, 0)).chain(below) {
            let node = self.node_at(parent);
            let arity = self.entry(node).arity;
            common::unpack(&self.heap.words, node as usize, arity, &mut self.stack, index + 1 + to as usize);
        }
        self.resume = None;
        resume.at
    }

    /// Matches the call at `index` of the stack with a frame at `base`, and rewrites it if it can. Never `Paused`.
    #[inline(always)]
    pub(super) fn decide<const ADAPTIVE: bool>(
        &mut self,
        at: DecisionId,
        index: usize,
        base: usize,
    ) -> Result<Verdict, Stop> {
        // A match that has waited for something has more to see to after its step.
        let may_go_on = ADAPTIVE || (at == START && base == index + 1);
        match self.run_common::<ADAPTIVE>(at, index, base, may_go_on) {
            Verdict::Paused(at) => self.run_others::<ADAPTIVE>(at, index, base, may_go_on),
            verdict => Ok(verdict),
        }
    }

    #[inline(always)]
    fn run_common<const ADAPTIVE: bool>(
        &mut self,
        at: DecisionId,
        index: usize,
        base: usize,
        may_go_on: bool,
    ) -> Verdict {
        let (call, number, top) = (self.stack[index], index as u32 | NUMBER, &mut self.heap.top);
        let attempt = Attempt { code: self.code, call, number, may_go_on, top, steps_left: &mut self.steps_left };
        common::run::<ADAPTIVE>(&mut self.heap.words, &mut self.stack[base..], at, attempt)
    }

    #[inline(never)]
    fn run_others<const ADAPTIVE: bool>(
        &mut self,
        mut at: DecisionId,
        index: usize,
        base: usize,
        may_go_on: bool,
    ) -> Result<Verdict, Stop> {
        loop {
            let current = Match { index, base, entry: self.entry(self.stack[index]) };
            let next = match &self.code.decisions[at as usize] {
                Decision::Fail => return Ok(Verdict::Fail),
                Decision::Rewrite(template) => {
                    return self.rewrite(current, Contractum::Built(template)).map(Verdict::Rewritten);
                }
                Decision::Read(read) => {
                    let node = self.node_at(base + read.slot as usize);
                    if !ADAPTIVE {
                        self.watch(node, index);
                    }
                    at
                }
                Decision::Other(test) => match self.test(test, at, current, ADAPTIVE)? {
                    Continue(next) => next,
                    Break(verdict) => return Ok(verdict),
                },
            };
            at = match self.code.decisions[next as usize] {
                Decision::Other(_) => next,
                _ => match self.run_common::<ADAPTIVE>(next, index, base, may_go_on) {
                    Verdict::Paused(at) => at,
                    verdict => return Ok(verdict),
                },
            };
        }
    }

    #[inline(always)]
    fn test(
        &mut self,
        test: &'a Test,
        at: DecisionId,
        current: Match,
        is_adaptive: bool,
    ) -> Result<ControlFlow<Verdict, DecisionId>, Stop> {
        let base = current.base;
        Ok(match *test {
            Test::Accepted { on_symbol, next } => {
                self.statistics.accepted_symbols += u64::from(on_symbol);
                self.statistics.accepted_terms += u64::from(!on_symbol);
                Continue(next)
            }
            Test::Equal { left, right, holds, is_active, next, otherwise } => {
                let [one, other] = [left, right].map(|slot| self.node_at(base + slot as usize));
                if one == other || (self.heap.is_done(one) && self.heap.is_done(other)) {
                    return Ok(Continue(if self.heap.equal(one, other, drop) == holds { next } else { otherwise }));
                }
                let open = [(left, one), (right, other)].into_iter().find(|&(_, node)| !self.heap.is_done(node));
                if let Some((slot, _)) = open.filter(|_| is_adaptive && is_active) {
                    return Ok(Break(Verdict::Needs { slot, next: at, is_side: false }));
                }
                let (mut read, watches) = (Vec::new(), !is_adaptive);
                let is_equal = self.heap.equal(one, other, |node| read.extend(watches.then_some(node)));
                read.into_iter().for_each(|node| self.watch(node, current.index));
                Continue(if is_equal == holds { next } else { otherwise })
            }
            Test::Forget { ref slots, next } => {
                self.stack[base + slots.start as usize..base + slots.end as usize].fill(0);
                Continue(next)
            }
            Test::Evaluate { to, is_shared: true, next, .. } if self.stack[base + to as usize] != 0 => Continue(next),
            Test::Evaluate { ref side, to, next, .. } => {
                let is_variable = side.nodes.is_empty() && side.copies.is_empty();
                self.stack[base + to as usize] = if is_variable {
                    self.node_at(base + side.result as usize)
                } else {
                    self.build(side, base, current.end())?
                };
                if self.heap.is_done(self.stack[base + to as usize]) {
                    Continue(next)
                } else {
                    Break(Verdict::Needs { slot: to, next, is_side: true })
                }
            }
            Test::Compute { symbol, otherwise } => {
                for slot in 0..current.entry.arity {
                    let node = self.node_at(base + slot as usize);
                    if !is_adaptive {
                        self.watch(node, current.index);
                    } else if self.entry(node).is_call && !self.heap.is_done(node) {
                        return Ok(Break(Verdict::Needs { slot, next: at, is_side: false }));
                    }
                }
                self.reserve(1, current.end())?;
                let arguments = &self.stack[base..base + current.entry.arity as usize];
                let operation = self.system.symbol(symbol).operation();
                match operation.and_then(|it| it.compute(self.system, &mut self.heap, arguments)) {
                    Some(node) => Break(Verdict::Rewritten(self.rewrite(current, Contractum::Computed(node))?)),
                    None => Continue(otherwise),
                }
            }
        })
    }

    /// If the node is a call that may still change, adds an index to those in its last field. One alone takes no cell.
    fn watch(&mut self, node: Node, index: usize) {
        let entry = self.entry(node);
        let (field, number) = ((node + 1 + entry.arity) as usize, index as u32 | NUMBER);
        if entry.is_call && !self.heap.is_done(node) && !common::watch(&mut self.heap.words, field, number) {
            self.heap.words[field] = self.heap.allocate(CELL, [number, self.heap.words[field]]);
        }
    }
}
