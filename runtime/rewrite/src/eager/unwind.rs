//! Reads the term off the machine's stack, for a trace or at the limit of steps.
//!
//! The machine never builds a call that it evaluates at once, so the context of a redex exists only as code that has
//! yet to run. This runs that code on a copy of the machine, but builds each call instead of making it. Where a
//! procedure would try its rules, it returns its own call.

use super::code::{Address, Code, Instruction, Slot};
use super::demand::Demands;
use crate::heap::{Heap, Node, header};
use crate::report::Snapshot;
use crate::system::SymbolId;

/// A copy of a machine that is about to take a step.
pub(super) struct Unwinder<'a> {
    pub code: &'a Code,
    pub heap: Heap,
    pub stack: Vec<Node>,
    pub callers: &'a [(Address, u32)],
    pub next: Address,
    pub base: usize,
    pub demands: Demands<'a>,
}

/// How a frame ends.
enum Ending {
    Result(Node),
    /// It was evaluating this side of a condition.
    Side(Node),
}

impl Unwinder<'_> {
    /// The goal as it is now. A call whose condition is being evaluated stands as it was.
    pub(super) fn whole_term(mut self) -> Snapshot {
        let redex = self.own_call();
        let (root, ..) = self.unwind(redex);
        Snapshot { heap: self.heap, root }
    }

    /// The innermost condition's side or else the goal, the redex in it, and the number of open conditions.
    pub(super) fn before_step(mut self) -> (Snapshot, Node, usize) {
        let redex = self.own_call();
        let (root, side, depth) = self.unwind(redex);
        (Snapshot { heap: self.heap, root: side.unwrap_or(root) }, redex, depth)
    }

    pub(super) fn after_step(mut self) -> Snapshot {
        self.next += 1;
        let (Ending::Result(result) | Ending::Side(result)) = self.finish_frame();
        let (root, side, _) = self.unwind(result);
        Snapshot { heap: self.heap, root: side.unwrap_or(root) }
    }

    /// Returns `result` through all frames. Gives the goal, the innermost side, and the number of sides.
    fn unwind(&mut self, mut result: Node) -> (Node, Option<Node>, usize) {
        let (mut innermost, mut depth) = (None, 0);
        // The first caller only halts.
        for &(next, base) in self.callers[1..].iter().rev() {
            self.stack[self.base] = result;
            (self.next, self.base) = (next, base as usize);
            result = match self.finish_frame() {
                Ending::Result(result) => result,
                Ending::Side(side) => {
                    (innermost, depth) = (innermost.or(Some(side)), depth + 1);
                    self.own_call()
                }
            };
        }
        (result, innermost, depth)
    }

    /// The call whose rules the frame is trying.
    fn own_call(&mut self) -> Node {
        let matches = &self.code.marks.matches;
        let (_, symbol) = matches[matches.partition_point(|&(start, _)| start <= self.next) - 1];
        let arguments: Vec<Slot> = (0..self.code.arities[symbol as usize]).collect();
        self.call(symbol, &arguments)
    }

    fn call(&mut self, symbol: SymbolId, arguments: &[Slot]) -> Node {
        self.build(header(symbol, false), arguments)
    }

    /// A constant gets a node of its own too, so that it has a position.
    fn build(&mut self, header: u32, arguments: &[Slot]) -> Node {
        let fields = arguments.iter().map(|&slot| self.stack[self.base + slot as usize]);
        self.heap.allocate(header, fields.chain(arguments.is_empty().then_some(0)))
    }

    fn finish_frame(&mut self) -> Ending {
        use Instruction::*;
        let (code, base) = (self.code, self.base);
        let callee = |entry| code.marks.callees[&entry];
        loop {
            if let Some(&slot) = code.marks.sides.get(&self.next) {
                return Ending::Side(self.stack[base + slot as usize]);
            } else if code.marks.matches.binary_search_by_key(&self.next, |&(start, _)| start).is_ok() {
                return Ending::Result(self.own_call());
            }
            self.next += 1;
            let node_in = |slot: Slot| self.stack[base + slot as usize];
            let (to, node) = match code.instructions[self.next as usize - 1] {
                Move { slot, to } | Evaluate { slot, to } | Follow { slot, to } => (Some(to), node_in(slot)),
                Constant { node, to } => (Some(to), node),
                Build { header, operands, to } => (Some(to), self.build(header, code.operands(operands))),
                Build1 { header, first, to } => (Some(to), self.build(header, &[first])),
                Build2 { header, first, second, to } => (Some(to), self.build(header, &[first, second])),
                Call { entry, operands, to } => (Some(to), self.call(callee(entry), code.operands(operands))),
                Call1 { entry, first, to } => (Some(to), self.call(callee(entry), &[first])),
                Call2 { entry, first, second, to } => (Some(to), self.call(callee(entry), &[first, second])),
                TailCall { entry, operands, .. } => (None, self.call(callee(entry), code.operands(operands))),
                TailCall1 { entry, first } => (None, self.call(callee(entry), &[first])),
                TailCall2 { entry, first, second } => (None, self.call(callee(entry), &[first, second])),
                Return(slot) | TailEvaluate(slot) => (None, node_in(slot)),
                Return1 { header, first, .. } => (None, self.build(header, &[first])),
                Return2 { header, first, second, .. } => (None, self.build(header, &[first, second])),
                Force { slot, to } => {
                    self.next += 1;
                    (Some(to), node_in(slot))
                }
                Update(slot) => {
                    let (thunk, value) = (node_in(slot), node_in(slot + 1));
                    self.heap.redirect(thunk, value);
                    (Some(slot), value)
                }
                Replace(slot) => {
                    let value = node_in(slot);
                    self.demands.replace(&mut self.heap, &mut self.stack[base..], value);
                    continue;
                }
                Jump(to) => {
                    self.next = to;
                    continue;
                }
                Inherit { .. } | TailForce(_) => continue,
                other => unreachable!("{other:?} comes only after the start of a match"),
            };
            match to {
                Some(to) => self.stack[base + to as usize] = node,
                None => return Ending::Result(node),
            }
        }
    }
}
