//! Which code is worth a *speculation*: running it ahead of need, as far as it gets on values that are already there.
//!
//! A speculation calls nothing, evaluates no node and makes no big integer, so it cannot choose, bind, wait, raise or
//! take long. A suspended call is speculated before its node is built, and the tests at the start of each side of a
//! choice before the choice is made.

use crate::graph::{BlockIndex, Class, Exit, Instruction, Operation, Shape, Test, Unit};
use curry_core::{FloatFunction, FloatOperation};

/// The most instructions and exits that a speculation copies.
const BUDGET: usize = 24;

pub fn allows(instruction: &Instruction) -> bool {
    use FloatFunction::{Abs, Negate, Sqrt};
    match instruction {
        Instruction::Compute(_, Operation::FloatFunction(function), _) => matches!(function, Negate | Abs | Sqrt),
        Instruction::Compute(_, operation, _) => {
            !matches!(operation, Operation::Float(FloatOperation::Power) | Operation::Test(Test::Unbound))
        }
        Instruction::Allocate(nodes) => nodes.iter().all(|(_, node)| matches!(node.class, Class::Constructor(_))),
        Instruction::Force(..) | Instruction::Unpack(..) | Instruction::Constant(..) | Instruction::Count(_) => true,
        Instruction::Speculate(..) | Instruction::Call(..) => false,
    }
}

/// Whether this is a suspended call that a speculation may finish on every path that has a result.
pub fn is_cheap(unit: &Unit) -> bool {
    let mut returns = false;
    let within_budget = explore(unit, 0, |stop| match stop {
        Stop::Instruction => false,
        Stop::Exit(Exit::Return(_)) => {
            returns = true;
            true
        }
        Stop::Exit(Exit::Call(_, arguments)) => arguments.is_empty(),
        Stop::Exit(exit) => matches!(exit, Exit::Fail),
    });
    matches!(unit.shape, Shape::Thunk(_)) && within_budget && returns
}

/// Whether a speculation from this block on may find that it fails.
pub fn may_refute(unit: &Unit, block: BlockIndex) -> bool {
    let mut fails = false;
    let within_budget = explore(unit, block, |stop| {
        fails |= matches!(stop, Stop::Exit(Exit::Fail));
        true
    });
    within_budget && fails
}

/// Where a speculation ends.
enum Stop<'a> {
    Instruction,
    Exit(&'a Exit),
}

/// Follows every path as a speculation would, while the budget lasts and `accept` agrees.
fn explore(unit: &Unit, start: BlockIndex, mut accept: impl FnMut(Stop) -> bool) -> bool {
    let (mut pending, mut size) = (vec![start], 0);
    while let Some(block) = pending.pop() {
        let block = &unit.blocks[block];
        let allowed = block.instructions.iter().take_while(|instruction| allows(instruction));
        size += 1 + allowed.clone().filter(|it| !matches!(it, Instruction::Count(_))).take(BUDGET).count();
        let goes_on = size <= BUDGET
            && match &block.exit {
                _ if allowed.count() < block.instructions.len() => accept(Stop::Instruction),
                Exit::Jump(..) | Exit::Branch(..) | Exit::Switch(_) => {
                    pending.extend(block.exit.successors());
                    true
                }
                exit => accept(Stop::Exit(exit)),
            };
        if !goes_on {
            return false;
        }
    }
    true
}
