//! Which units get two versions of their code.
//!
//! In the first, every integer is small: a check that fails leaves for the same place in the second, which handles
//! any size, and never comes back before the next call. So the first checks each variable once, and knows ranges. This
//! doubles the code, and is done for small loops and recursions only.

use crate::graph::{Block, Exit, Instruction, Operation, Test, Unit, Variable};
use rustc_hash::FxHashSet;

const LARGEST: usize = 90;

/// Starts a block at each check, if the unit is worth it. Gives the variables that are used as integers then.
pub fn prepare(unit: &mut Unit) -> Option<FxHashSet<Variable>> {
    let order = unit.order();
    let (mut integers, mut size, mut checks) = (FxHashSet::default(), 0, 0);
    for block in order.iter().map(|&block| &unit.blocks[block]) {
        size += 1 + block.instructions.iter().filter(|it| !matches!(it, Instruction::Count(_))).count();
        let operands = block.instructions.iter().filter_map(|instruction| match instruction {
            Instruction::Compute(_, Operation::Int(_) | Operation::Test(Test::Int(_)), operands) => Some(&operands[..]),
            _ => None,
        });
        for operands in operands.chain(compares(&block.exit).then(|| block.exit.operands())) {
            integers.extend(operands.iter().filter_map(|operand| operand.variable()));
            checks += 1;
        }
    }
    if checks < 2 || size > LARGEST {
        return None;
    }
    for index in order {
        if compares(&unit.blocks[index].exit) {
            let end = unit.blocks[index].instructions.len();
            split(unit, index, end);
        }
        while let Some(position) = unit.blocks[index].instructions.iter().rposition(|it| is_check(it, &integers)) {
            split(unit, index, position);
        }
    }
    Some(integers)
}

pub fn compares(exit: &Exit) -> bool {
    matches!(exit, Exit::Branch(Test::Int(_), ..))
}

pub fn is_check(instruction: &Instruction, integers: &FxHashSet<Variable>) -> bool {
    match instruction {
        Instruction::Compute(_, operation, _) => matches!(operation, Operation::Int(_) | Operation::Test(Test::Int(_))),
        Instruction::Force(result, ..) => integers.contains(result),
        _ => false,
    }
}

fn split(unit: &mut Unit, index: usize, position: usize) {
    let jump = Exit::Jump(unit.blocks.len(), vec![]);
    let block = &mut unit.blocks[index];
    let (instructions, exit) = (block.instructions.split_off(position), std::mem::replace(&mut block.exit, jump));
    unit.blocks.push(Block { parameters: vec![], instructions, exit });
}
