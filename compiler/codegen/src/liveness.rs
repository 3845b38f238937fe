//! Which variables of a unit are still needed, at the start of each block and after each instruction that may call.

use crate::facts::{Facts, Kind};
use crate::graph::{BlockIndex, Exit, Instruction, Unit, Variable};
use rustc_hash::FxHashSet;

pub struct Liveness {
    pub order: Vec<BlockIndex>,
    /// Sorted, and with the block's own parameters if they are needed.
    pub at_start: Vec<Vec<Variable>>,
    /// For each instruction of each block.
    pub after: Vec<Vec<After>>,
    pub predecessors: Vec<u32>,
}

#[derive(Clone, Default)]
pub struct After {
    /// Whether the instruction has an effect or a result that is needed.
    pub matters: bool,
    /// For one that may call, the variables other than its result that are needed after it. For `Unpack`, the fields
    /// that are needed. Sorted.
    pub variables: Vec<Variable>,
}

pub fn analyse(unit: &Unit, facts: &Facts) -> Liveness {
    let count = unit.blocks.len();
    let (order, mut predecessors) = (unit.order(), vec![0; count]);
    let (mut at_start, mut after) = (vec![Vec::<Variable>::new(); count], vec![vec![]; count]);
    for &index in order.iter().rev() {
        let block = &unit.blocks[index];
        let mut live = FxHashSet::default();
        for successor in block.exit.successors() {
            predecessors[successor] += 1;
            let parameters = &unit.blocks[successor].parameters;
            live.extend(at_start[successor].iter().filter(|variable| !parameters.contains(variable)));
        }
        for (position, operand) in block.exit.operands().iter().enumerate() {
            let is_needed = match block.exit {
                Exit::Jump(target, _) => {
                    at_start[target].binary_search(&unit.blocks[target].parameters[position]).is_ok()
                }
                _ => true,
            };
            live.extend(operand.variable().filter(|_| is_needed));
        }
        after[index] = block.instructions.iter().rev().map(|instruction| step(instruction, &mut live, facts)).collect();
        after[index].reverse();
        at_start[index] = sorted(live.into_iter());
    }
    Liveness { order, at_start, after, predecessors }
}

/// Turns what is needed after an instruction into what is needed before it.
fn step(instruction: &Instruction, live: &mut FxHashSet<Variable>, facts: &Facts) -> After {
    let mut results = vec![];
    instruction.each_result(|result| results.extend(live.take(&result)));
    let may_call = match instruction {
        Instruction::Force(_, value, _) => facts.kind(*value) == Kind::Lazy,
        other => matches!(other, Instruction::Call(..)),
    };
    let matters = may_call || !results.is_empty() || matches!(instruction, Instruction::Count(_));
    let variables = if may_call { sorted(live.iter().copied()) } else { sorted(results.into_iter()) };
    if matters {
        instruction.each_operand(|operand| live.extend(operand.variable()));
        // The nodes of a recursive group mention each other.
        instruction.each_result(|result| _ = live.remove(&result));
    }
    After { matters, variables }
}

fn sorted(variables: impl Iterator<Item = Variable>) -> Vec<Variable> {
    let mut variables: Vec<_> = variables.collect();
    variables.sort_unstable();
    variables
}
