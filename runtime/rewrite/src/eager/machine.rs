//! Runs the code. The frames lie in a vector, so recursion is as deep as the memory limit allows.
//!
//! Every slot of the stack, used or not, holds a node or 0: a collection clears the slots that it does not update.

use super::code::{Address, Code, Instruction, Slot};
use super::demand::Demands;
use super::unwind::Unwinder;
use crate::heap::{DONE, Heap, Node, grow};
use crate::report::{Change, Reporter};
use crate::system::System;
use crate::{Settings, Statistics, Stop};

struct Machine<'a> {
    system: &'a System,
    code: &'a Code,
    heap: Heap,
    stack: Vec<Node>,
    /// For each open call, where its caller goes on and where the caller's frame starts.
    callers: Vec<(Address, u32)>,
    depth: usize,
    next: usize,
    /// Where the present frame starts.
    base: usize,
    steps_left: u64,
    demands: Demands<'a>,
}

/// Why the inner loop has stopped before an instruction.
enum Pause {
    /// It needs so many words, and the slots before this one are in use.
    Heap(usize, Slot),
    Stack,
    /// It takes a step of this rule, and none is left.
    Steps(Option<u32>),
    /// It is none of the common ones.
    Other(Instruction),
}

pub(super) fn run(
    system: &System,
    code: &Code,
    settings: &Settings,
    statistics: &mut Statistics,
    reporter: &mut Reporter,
) -> Result<(), Stop> {
    let mut machine = Machine {
        system,
        code,
        heap: Heap::new(system, 0, settings.max_memory),
        stack: Vec::new(),
        callers: Vec::new(),
        depth: 0,
        next: 0,
        base: 0,
        steps_left: 0,
        demands: Demands::new(system),
    };
    machine.grow_stack()?;
    for (goal, &start) in code.starts.iter().enumerate() {
        reporter.start(goal)?;
        machine.heap.clear();
        machine.stack.truncate(2 * code.largest_frame + 1024);
        machine.stack.fill(0);
        machine.next = start as usize;
        let mut allowed = settings.max_steps;
        let ending = machine.finish(&mut allowed, statistics, reporter);
        statistics.rewrites += settings.max_steps - allowed - machine.steps_left;
        machine.steps_left = 0;
        reporter.result(&mut machine.heap, ending?)?;
    }
    Ok(())
}

impl Machine<'_> {
    /// The inner loop gets all `allowed` steps at once, or one at a time if they are traced.
    fn finish(
        &mut self,
        allowed: &mut u64,
        statistics: &mut Statistics,
        reporter: &mut Reporter,
    ) -> Result<Node, Stop> {
        loop {
            match self.run_common(statistics) {
                Pause::Heap(words, free) => self.collect(words, free)?,
                Pause::Stack => self.grow_stack()?,
                Pause::Steps(_) if *allowed == 0 => {
                    let mut reached = self.unwinder().whole_term();
                    return Err(reporter.stop(&mut reached.heap, reached.root));
                }
                Pause::Steps(rule) if reporter.traced_goals.is_some() => {
                    let (before, redex, depth) = self.unwinder().before_step();
                    let (after, rule) = (self.unwinder().after_step(), rule.map(|rule| rule as usize));
                    reporter.step(Change { before, redex, after, rule, depth })?;
                    (self.steps_left, *allowed) = (1, *allowed - 1);
                }
                Pause::Steps(_) => self.steps_left = std::mem::take(allowed),
                Pause::Other(Instruction::Halt) => return Ok(self.stack[0]),
                Pause::Other(instruction) => self.run_other(instruction)?,
            }
        }
    }

    fn unwinder(&self) -> Unwinder<'_> {
        Unwinder {
            code: self.code,
            heap: self.heap.copy(),
            stack: self.stack[..self.base + self.code.largest_frame].to_vec(),
            callers: &self.callers[..self.depth],
            next: self.next as Address,
            base: self.base,
            demands: self.demands.clone(),
        }
    }

    fn collect(&mut self, words: usize, free: Slot) -> Result<(), Stop> {
        let used = self.base + free as usize;
        self.stack.truncate(2 * (self.base + self.code.largest_frame) + 1024);
        self.stack[used..].fill(0);
        self.heap.collect(&mut self.stack[..used], words)
    }

    /// Makes room for one more call.
    fn grow_stack(&mut self) -> Result<(), Stop> {
        let slots = (self.base + 2 * self.code.largest_frame) * 3 / 2 + 1024;
        let callers = self.depth * 3 / 2 + 1024;
        if slots > u32::MAX as usize || !self.heap.allows(4 * slots + 8 * callers) {
            return Err(Stop::Memory);
        }
        grow(&mut self.stack, slots)?;
        grow(&mut self.callers, callers)
    }

    /// The inner loop. It keeps the machine's state in local variables, which the processor can hold in registers.
    #[inline(never)]
    fn run_common(&mut self, statistics: &mut Statistics) -> Pause {
        use Instruction::*;
        let (code, instructions) = (self.code, self.code.instructions.as_slice());
        let (words, stack, callers) = (&mut self.heap.words[..], &mut self.stack[..], &mut self.callers[..]);
        let (mut next, mut base, mut depth, mut top) = (self.next, self.base, self.depth, self.heap.top);
        let mut steps_left = self.steps_left;
        let last_base = stack.len() - code.largest_frame;

        macro_rules! slot {
            ($slot:expr) => {
                stack[base + $slot as usize]
            };
        }
        macro_rules! allocate {
            ($free:expr, $($word:expr),*) => {{
                let fields = [$($word),*];
                let Some(room) = words.get_mut(top..top + fields.len()) else { break Pause::Heap(fields.len(), $free) };
                room.copy_from_slice(&fields);
                top += fields.len();
                (top - fields.len()) as Node
            }};
        }
        macro_rules! enter {
            ($entry:expr, $to:expr) => {{
                let Some(caller) = callers.get_mut(depth).filter(|_| base + $to as usize <= last_base) else {
                    break Pause::Stack;
                };
                *caller = (next as Address, base as u32);
                (depth, base, next) = (depth + 1, base + $to as usize, $entry as usize);
            }};
        }
        macro_rules! leave {
            ($node:expr) => {{
                stack[base] = $node;
                depth -= 1;
                (next, base) = (callers[depth].0 as usize, callers[depth].1 as usize);
            }};
        }
        macro_rules! unpack {
            ($node:expr, $to:expr) => {
                for index in 0..code.arities[words[$node] as usize >> 2] as usize {
                    stack[base + $to as usize + index] = words[$node + 1 + index];
                }
            };
        }

        let pause = loop {
            next += 1;
            match instructions[next - 1] {
                Test { slot, symbol, otherwise } => {
                    if words[slot!(slot) as usize] >> 2 != symbol {
                        next = otherwise as usize;
                    }
                }
                Test1 { slot, symbol, otherwise, to } => {
                    let node = slot!(slot) as usize;
                    if words[node] >> 2 == symbol {
                        slot!(to) = words[node + 1];
                    } else {
                        next = otherwise as usize;
                    }
                }
                Test2 { slot, symbol, otherwise, to } => {
                    let node = slot!(slot) as usize;
                    if words[node] >> 2 == symbol {
                        (slot!(to + 1), slot!(to)) = (words[node + 2], words[node + 1]);
                    } else {
                        next = otherwise as usize;
                    }
                }
                Switch { slot, table, otherwise } => {
                    let (table, symbol) = (&code.switches[table as usize], words[slot!(slot) as usize] >> 2);
                    let found = table.binary_search_by_key(&symbol, |&(symbol, _)| symbol);
                    next = found.map_or(otherwise, |found| table[found].1) as usize;
                }
                Unpack { slot, to } => {
                    let node = slot!(slot) as usize;
                    unpack!(node, to);
                }
                Jump(to) => next = to as usize,
                IfKnown { slot, then } => {
                    if slot!(slot) != 0 {
                        next = then as usize;
                    }
                }
                Rewrite(rule) if steps_left == 0 => break Pause::Steps(rule),
                Rewrite(_) => steps_left -= 1,
                Accepted { on_symbol: true } => statistics.accepted_symbols += 1,
                Accepted { on_symbol: false } => statistics.accepted_terms += 1,

                Move { slot, to } => slot!(to) = slot!(slot),
                Constant { node, to } => slot!(to) = node,
                Build { header, operands, to } => {
                    let size = 1 + operands.count as usize;
                    let Some(room) = words.get_mut(top..top + size) else { break Pause::Heap(size, to) };
                    room[0] = header;
                    for (field, &operand) in room[1..].iter_mut().zip(code.operands(operands)) {
                        *field = slot!(operand);
                    }
                    slot!(to) = top as Node;
                    top += size;
                }
                Build1 { header, first, to } => slot!(to) = allocate!(to, header, slot!(first)),
                Build2 { header, first, second, to } => slot!(to) = allocate!(to, header, slot!(first), slot!(second)),
                Inherit { slot, child } => words[slot!(slot) as usize] &= words[slot!(child) as usize] | !DONE,

                Call { entry, operands, to } => {
                    for (argument, &operand) in (to..).zip(code.operands(operands)) {
                        slot!(argument) = slot!(operand);
                    }
                    enter!(entry, to);
                }
                Call1 { entry, first, to } => {
                    slot!(to) = slot!(first);
                    enter!(entry, to);
                }
                Call2 { entry, first, second, to } => {
                    (slot!(to + 1), slot!(to)) = (slot!(second), slot!(first));
                    enter!(entry, to);
                }
                TailCall { entry, operands, free } => {
                    for (copy, &operand) in (free..).zip(code.operands(operands)) {
                        slot!(copy) = slot!(operand);
                    }
                    for argument in 0..operands.count {
                        slot!(argument) = slot!(free + argument);
                    }
                    next = entry as usize;
                }
                TailCall1 { entry, first } => (slot!(0), next) = (slot!(first), entry as usize),
                TailCall2 { entry, first, second } => {
                    (slot!(1), slot!(0), next) = (slot!(second), slot!(first), entry as usize);
                }
                Return(slot) => leave!(slot!(slot)),
                Return1 { header, first, free } => leave!(allocate!(free, header, slot!(first))),
                Return2 { header, first, second, free } => leave!(allocate!(free, header, slot!(first), slot!(second))),

                Evaluate { slot, to } => {
                    let node = slot!(slot) as usize;
                    if words[node] & DONE != 0 {
                        slot!(to) = node as Node;
                    } else {
                        enter!(code.entries[words[node] as usize >> 2], to);
                        unpack!(node, 0);
                    }
                }
                TailEvaluate(slot) => {
                    let node = slot!(slot) as usize;
                    if words[node] & DONE != 0 {
                        leave!(node as Node);
                    } else {
                        next = code.entries[words[node] as usize >> 2] as usize;
                        unpack!(node, 0);
                    }
                }
                other => break Pause::Other(other),
            }
        };
        (self.next, self.base, self.depth, self.heap.top, self.steps_left) = (next - 1, base, depth, top, steps_left);
        pause
    }

    fn run_other(&mut self, instruction: Instruction) -> Result<(), Stop> {
        let (thunk, inst) = self.code.thunks;
        let (heap, frame) = (&mut self.heap, &mut self.stack[self.base..]);
        self.next += 1;
        match instruction {
            Instruction::Equal { left, right, holds, otherwise } => {
                if heap.equal(frame[left as usize], frame[right as usize], drop) != holds {
                    self.next = otherwise as usize;
                }
            }
            Instruction::Compute { symbol, otherwise } => {
                let declared = self.system.symbol(symbol);
                let arguments = &frame[..declared.arity];
                let Some(result) = declared.operation().and_then(|it| it.compute(self.system, heap, arguments)) else {
                    self.next = otherwise as usize;
                    return Ok(());
                };
                frame[declared.arity] = result;
                if !heap.has_room(1) {
                    self.collect(1, declared.arity as Slot + 1)?;
                }
            }
            Instruction::Demand { symbol, step, to, otherwise } => {
                match self.demands.find(heap, symbol, step as usize, frame) {
                    Some(node) => frame[to as usize] = node,
                    None => self.next = otherwise as usize,
                }
            }
            Instruction::Replace(slot) => {
                let words = self.demands.room(heap, frame);
                if !heap.has_room(words) {
                    self.collect(words, slot + 1)?;
                }
                let frame = &mut self.stack[self.base..];
                let value = frame[slot as usize];
                self.demands.replace(&mut self.heap, frame, value);
            }
            Instruction::Follow { slot, to } => frame[to as usize] = heap.follow(frame[slot as usize]),
            Instruction::Force { slot, to } => {
                let node = heap.follow(frame[slot as usize]);
                frame[to as usize..][..2].fill(node);
                if heap.symbol(node) == thunk { self.call(inst, to + 1)? } else { self.next += 1 }
            }
            Instruction::TailForce(slot) => {
                let node = heap.follow(frame[slot as usize]);
                let caller = self.code.instructions[self.callers[self.depth - 1].0 as usize];
                if heap.symbol(node) == thunk && matches!(caller, Instruction::Update(_)) {
                    let outer = self.stack[self.base - 1];
                    heap.words.copy_within(node as usize..node as usize + 3, outer as usize);
                    heap.redirect(node, outer);
                    (self.stack[self.base], self.next) = (outer, inst as usize);
                }
            }
            Instruction::Update(slot) => {
                let value = frame[slot as usize + 1];
                heap.redirect(std::mem::replace(&mut frame[slot as usize], value), value);
            }
            _ => unreachable!("the inner loop runs {instruction:?}"),
        }
        Ok(())
    }

    fn call(&mut self, entry: Address, to: Slot) -> Result<(), Stop> {
        if self.depth == self.callers.len() || self.base + to as usize + self.code.largest_frame > self.stack.len() {
            self.grow_stack()?;
        }
        self.callers[self.depth] = (self.next as Address, self.base as u32);
        (self.depth, self.base, self.next) = (self.depth + 1, self.base + to as usize, entry as usize);
        Ok(())
    }
}
