//! Gives each variable a register, by colouring the graph of those that are live at once (Chaitin).
//!
//! Variables that are copied into each other are merged first, in the order of the code, so the copies that remain are on
//! the cold paths at its end. Nothing is spilled: a routine that needs too many registers is an error of the build.

use crate::instruction::{Instruction, Operation};
use crate::operand::{Label, Operand, Register};
use crate::processor::Registers;
use std::collections::{BTreeMap, BTreeSet};

type Set = BTreeSet<Register>;

pub fn allocate(mut instructions: Vec<Instruction>, registers: &Registers) -> Vec<Instruction> {
    let mut graph = Graph { real: registers.count, ..Graph::default() };
    for (instruction, live) in instructions.iter().zip(live_after(&instructions)) {
        graph.note_conflicts(instruction, &live);
    }
    for instruction in &instructions {
        instruction.as_copy().into_iter().for_each(|pair| graph.merge(pair));
    }
    // Some processors compute in place only. Most can add into a third register, so sums come last.
    for wants_sums in [false, true] {
        for instruction in &instructions {
            if let Instruction::Compute { operation, target, left, .. } = *instruction
                && let (Operand::Register(target), Operand::Register(left)) = (target, left)
                && (operation == Operation::Add) == wants_sums
            {
                graph.merge([target, left]);
            }
        }
    }
    graph.colour();
    for instruction in &mut instructions {
        let mentions = instruction.mentions();
        for register in mentions.read.into_iter().chain(mentions.written) {
            *register = graph.representative(*register);
        }
    }
    instructions
}

/// The variables that an instruction reads, and those that it writes.
fn variables(instruction: &Instruction) -> [Set; 2] {
    let mut instruction = instruction.clone();
    let mentions = instruction.mentions();
    [mentions.read, mentions.written].map(|all| all.into_iter().map(|it| *it).filter(|it| !it.is_reserved()).collect())
}

fn successors(instructions: &[Instruction], index: usize) -> Vec<usize> {
    let place = |label: Label| instructions.iter().position(|it| *it == Instruction::Place(label));
    match instructions[index] {
        Instruction::Branch(_, label) => place(label).into_iter().chain([index + 1]).collect(),
        Instruction::Jump(Operand::Label(label @ Label::Local(_)), _) => {
            vec![place(label).expect("the label is placed")]
        }
        Instruction::Jump(..) | Instruction::Call(..) | Instruction::Return(_) => vec![],
        _ => vec![index + 1],
    }
}

fn live_after(instructions: &[Instruction]) -> Vec<Set> {
    let successors: Vec<_> = (0..instructions.len()).map(|index| successors(instructions, index)).collect();
    let variables: Vec<_> = instructions.iter().map(variables).collect();
    let mut before = vec![Set::new(); instructions.len()];
    let mut after = before.clone();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for index in (0..instructions.len()).rev() {
            after[index] = successors[index].iter().flat_map(|&next| before[next].iter().copied()).collect();
            let [read, written] = &variables[index];
            let live = &(&after[index] - written) | read;
            has_changed |= std::mem::replace(&mut before[index], live) != before[index];
        }
    }
    for (index, instruction) in instructions.iter().enumerate() {
        if matches!(instruction, Instruction::Arrive(_)) {
            let place = &instructions[index.saturating_sub(1)];
            assert!(before[index].is_empty(), "after {place:?}, {:?} may be read before it is written", before[index]);
        }
    }
    after
}

#[derive(Default)]
struct Graph {
    /// How many registers the processor has.
    real: usize,
    conflicts: BTreeMap<Register, Set>,
    /// A variable that was merged, and the lower one that it was merged into.
    merged: BTreeMap<Register, Register>,
}

impl Graph {
    fn note_conflicts(&mut self, instruction: &Instruction, live: &Set) {
        let [_, written] = variables(instruction);
        let mut others = live | &written;
        if let Some([_, source]) = instruction.as_copy() {
            others.remove(&source);
        }
        if let Instruction::Compute { mut right, .. } = *instruction {
            // The left operand may be copied to the target before the right one is read.
            others.extend(right.registers().into_iter().map(|it| *it).filter(|it| !it.is_reserved()));
        }
        for &target in &written {
            self.conflicts.entry(target).or_default();
            for &other in others.iter().filter(|&&other| other != target) {
                self.conflicts.entry(target).or_default().insert(other);
                self.conflicts.entry(other).or_default().insert(target);
            }
        }
    }

    fn representative(&self, register: Register) -> Register {
        self.merged.get(&register).map_or(register, |&lower| self.representative(lower))
    }

    fn are_in_conflict(&self, first: Register, second: Register) -> bool {
        self.conflicts.get(&first).is_some_and(|all| all.iter().any(|&other| self.representative(other) == second))
    }

    /// Does nothing if they cannot share a register.
    fn merge(&mut self, pair: [Register; 2]) {
        let mut pair = pair.map(|register| self.representative(register));
        pair.sort_unstable();
        let [lower, higher] = pair;
        if lower == higher || lower.is_reserved() || higher.0 < self.real || self.are_in_conflict(higher, lower) {
            return;
        }
        let inherited = self.conflicts.remove(&higher).unwrap_or_default();
        self.conflicts.entry(lower).or_default().extend(inherited);
        self.merged.insert(higher, lower);
    }

    /// Merges each variable into a real register, those with the most conflicts first.
    fn colour(&mut self) {
        let mut variables: Vec<_> = self.conflicts.keys().copied().filter(|it| it.0 >= self.real).collect();
        variables.sort_by_key(|variable| std::cmp::Reverse(self.conflicts[variable].len()));
        for variable in variables {
            let mut candidates = (Register::FIRST_FREE..self.real).map(Register);
            let free = candidates.find(|&real| !self.are_in_conflict(variable, real));
            self.merge([free.expect("a routine has more live variables than the processor has registers"), variable]);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::code::Code;
    use crate::operand::{Label, equal};
    use crate::{assemble, processor};

    fn text(describe: fn(&mut Code)) -> Vec<String> {
        let text = assemble(processor::named("x86_64").unwrap(), describe);
        text.lines().filter_map(|line| line.strip_prefix("    ")).map(String::from).collect()
    }

    #[test]
    fn arguments_that_stay_in_place_are_not_moved() {
        let text = text(|code| {
            let [heap, node] = code.entry("first");
            let slowly = code.slow_path("second", &[heap, node]);
            code.branch(equal(node.at(0), 7), slowly);
            code.give(heap, node);
        });
        assert_eq!(text[..2], ["cmp qword ptr [rsi + 0], 7", "je {second}"].map(String::from));
    }

    #[test]
    fn arguments_that_change_places_go_through_a_third_register() {
        let text = text(|code| {
            let [heap, left, right] = code.entry("first");
            code.tail_call(Label::External("second"), &[heap, right, left]);
        });
        assert_eq!(text, ["mov rax, rsi", "mov rsi, rdx", "mov rdx, rax", "jmp {second}"]);
    }

    #[test]
    #[should_panic(expected = "may be read before it is written")]
    fn no_variable_survives_a_call() {
        text(|code| {
            let [heap, node] = code.entry("first");
            code.call(node.at(0), &[heap]);
            let [heap, _] = code.landing("second");
            code.give(heap, node);
        });
    }
}
