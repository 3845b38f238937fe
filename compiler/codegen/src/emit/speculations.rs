//! The code of speculations (see `crate::speculation`): a copy of a few blocks that gives up where they would call.

use super::Emitter;
use crate::facts::Kind;
use crate::graph::{Atom, BlockIndex, Class, Exit, Instruction, Node, Unit, Variable};
use crate::speculation;
use cranelift_codegen::ir::{self, types};

/// What a speculation is after.
#[derive(Clone, Copy)]
enum Aim {
    /// The unit's result, as a float or as a word, for a block that takes the heap pointer first.
    Result(ir::Block, bool),
    /// That it fails.
    Failure(ir::Block),
}

impl Emitter<'_> {
    pub(super) fn speculate(&mut self, result: Variable, node: &Node) {
        let Class::Code(index) = node.class else { unreachable!("only calls are speculated") };
        let (unit, as_float) = (&self.whole.flat.units[index], self.whole.facts.is_float(result));
        let (before, done) = (self.state.clone(), self.block_for(&[self.state.heap]));
        self.cursor.func.dfg.append_block_param(done, if as_float { types::F64 } else { types::I64 });
        self.give_up = (!self.whole.facts.is_certain(index)).then(|| self.block());
        for (&captured, &field) in unit.captured.iter().zip(&node.fields) {
            self.alias(captured, field);
        }
        self.speculate_from(unit, 0, Aim::Result(done, as_float));
        if let Some(give_up) = self.give_up.take() {
            self.open(give_up);
            self.state = before.clone();
            self.allocate(std::iter::once((result, node)));
            let values = [self.word(Atom::Variable(result)), self.heap()];
            self.jump(done, &[values[1], values[0]]);
        }
        let parameters = self.open(done);
        self.state = before;
        (self.state.heap, self.state.allocated) = (parameters[0], 0);
        self.define(result, parameters[1]);
    }

    /// Goes to `refuted` if the block surely fails, and else to `open`. Neither sees what the speculation did to the state.
    pub(super) fn refute(&mut self, block: BlockIndex, refuted: ir::Block, open: ir::Block) {
        self.give_up = Some(open);
        self.speculate_from(self.unit, block, Aim::Failure(refuted));
        self.give_up = None;
    }

    fn speculate_from(&mut self, unit: &Unit, block: BlockIndex, aim: Aim) {
        let block = &unit.blocks[block];
        for instruction in &block.instructions {
            // A side of a choice may have instructions whose operands nothing needs, and so are not there.
            let (mut is_possible, mut own) = (speculation::allows(instruction), vec![]);
            instruction.each_result(|result| own.push(Atom::Variable(result)));
            instruction.each_operand(|operand| is_possible &= self.is_at_hand(operand) || own.contains(&operand));
            match instruction {
                _ if !is_possible => return self.stop(),
                Instruction::Force(result, value, _) => self.look(*result, *value),
                Instruction::Unpack(fields, node, _) => self.unpack(fields, *node, |_| true),
                Instruction::Count(_) => {}
                other => self.straight(other),
            }
        }
        match (&block.exit, aim) {
            (Exit::Return(atom), Aim::Result(done, as_float)) => {
                let values = [self.value(*atom, as_float), self.heap()];
                self.jump(done, &[values[1], values[0]]);
            }
            (Exit::Fail, Aim::Failure(refuted)) => self.jump(refuted, &[]),
            (Exit::Jump(target, arguments), _) if arguments.iter().all(|&argument| self.is_at_hand(argument)) => {
                for (&parameter, &argument) in unit.blocks[*target].parameters.iter().zip(arguments) {
                    self.alias(parameter, argument);
                }
                self.speculate_from(unit, *target, aim);
            }
            (exit @ (Exit::Branch(..) | Exit::Switch(_)), _) => {
                let mut paths = vec![];
                self.decide(exit, |this, target| {
                    let block = this.block();
                    paths.push((block, target, this.state.clone()));
                    block
                });
                for (block, target, state) in paths {
                    self.open(block);
                    self.state = state;
                    self.speculate_from(unit, target, aim);
                }
            }
            _ => self.stop(),
        }
    }

    fn is_at_hand(&self, atom: Atom) -> bool {
        atom.variable().is_none_or(|variable| self.state.places.contains_key(&variable))
    }

    fn stop(&mut self) {
        self.jump(self.give_up.expect("a speculation that may stop is not certain"), &[]);
    }

    /// Takes the value of an atom if it has one already.
    fn look(&mut self, result: Variable, atom: Atom) {
        if self.whole.facts.kind(atom) != Kind::Lazy {
            return self.alias(result, atom);
        }
        let value = self.word(atom);
        let value = self.peek(value, self.give_up.expect("a speculation that needs a lazy variable is not certain"));
        self.define(result, value);
    }
}
