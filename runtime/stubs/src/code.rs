//! The language in which the routines are described: each method appends instructions.
//!
//! A [`Register`] is a mutable variable. Calls follow the convention of compiled Curry (see `curry_abi::context`): a
//! routine takes the heap pointer and its arguments, and returns the heap pointer and a value.

use crate::instruction::{Instruction, Operation};
use crate::operand::{Address, Condition, Label, Operand, Register, Width};
use crate::processor::Registers;

pub struct Code {
    registers: &'static Registers,
    instructions: Vec<Instruction>,
    /// What rarely runs. It goes after all the rest.
    cold: Vec<Instruction>,
    variables: usize,
    labels: usize,
}

/// Data.
impl Code {
    pub fn new(registers: &'static Registers) -> Code {
        Code { registers, instructions: vec![], cold: vec![], variables: registers.count, labels: 0 }
    }

    pub fn finish(self) -> Vec<Instruction> {
        [self.instructions, self.cold].concat()
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// One that has no value yet.
    pub fn variable(&mut self) -> Register {
        self.variables += 1;
        Register(self.variables - 1)
    }

    /// A new variable with this value.
    pub fn get(&mut self, source: impl Into<Operand>) -> Register {
        let variable = self.variable();
        self.set(variable, source);
        variable
    }

    /// A new variable with the low 32 bits of this value.
    pub fn get_half(&mut self, source: impl Into<Operand>) -> Register {
        let variable = self.variable();
        self.emit(Instruction::Move { target: variable.into(), source: source.into(), width: Width::Half });
        variable
    }

    pub fn set(&mut self, target: impl Into<Operand>, source: impl Into<Operand>) {
        let (target, mut source) = (target.into(), source.into());
        if matches!((target, source), (Operand::Memory(_), Operand::Memory(_) | Operand::Label(_))) {
            source = self.get(source).into();
        }
        self.emit(Instruction::Move { target, source, width: Width::Word });
    }

    /// A new variable that points to this memory.
    pub fn locate(&mut self, memory: Address) -> Register {
        let target = self.variable();
        self.point(target, memory);
        target
    }

    pub fn point(&mut self, target: Register, memory: Address) {
        self.emit(Instruction::Locate { target, memory: memory.into() });
    }

    /// A new variable with the result.
    pub fn compute(&mut self, left: Register, operation: Operation, right: impl Into<Operand>) -> Register {
        let result = self.variable();
        self.emit(Instruction::Compute { operation, target: result.into(), left: left.into(), right: right.into() });
        result
    }

    /// As `+=`, for any operation.
    pub fn change(&mut self, target: impl Into<Operand>, operation: Operation, right: impl Into<Operand>) {
        let target = target.into();
        self.emit(Instruction::Compute { operation, target, left: target, right: right.into() });
    }

    pub fn copy_pair(&mut self, target: Address, source: Address) {
        self.emit(Instruction::CopyPair { target: target.into(), source: source.into() });
    }

    /// The first goes to the lower address.
    pub fn push_pair(&mut self, first: impl Into<Operand>, second: impl Into<Operand>) {
        self.emit(Instruction::PushPair([first.into(), second.into()]));
    }

    pub fn pop_pair(&mut self) -> [Register; 2] {
        let pair = [self.variable(), self.variable()];
        self.emit(Instruction::PopPair(pair));
        pair
    }
}

/// Control within the stubs.
impl Code {
    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label::Local(self.labels)
    }

    pub fn place(&mut self, label: Label) {
        self.emit(Instruction::Place(label));
    }

    /// A label for the next instruction.
    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub fn jump(&mut self, label: Label) {
        self.emit(Instruction::Jump(label.into(), vec![]));
    }

    pub fn branch(&mut self, mut condition: Condition, label: Label) {
        if matches!((condition.left, condition.right), (Operand::Memory(_), Operand::Memory(_))) {
            condition.left = self.get(condition.left).into();
        }
        if matches!(condition.right, Operand::Label(_)) {
            condition.right = self.get(condition.right).into();
        }
        self.emit(Instruction::Branch(condition, label));
    }

    pub fn when(&mut self, condition: Condition, then: impl FnOnce(&mut Code)) {
        let after = self.label();
        self.branch(condition.negated(), after);
        then(self);
        self.place(after);
    }

    /// Code out of the way, which must end in a jump or a return.
    pub fn aside(&mut self, describe: impl FnOnce(&mut Code)) -> Label {
        let hot = std::mem::take(&mut self.instructions);
        let label = self.here();
        describe(self);
        let cold = std::mem::replace(&mut self.instructions, hot);
        self.cold.extend(cold);
        label
    }

    /// A way to the Rust definition of an operation, with what these variables hold by then.
    pub fn slow_path(&mut self, trampoline: &'static str, arguments: &[Register]) -> Label {
        self.aside(|code| code.tail_call(Label::External(trampoline), arguments))
    }
}

/// Calls and returns.
impl Code {
    /// Starts a routine, and gives the heap pointer and its arguments.
    pub fn entry<const COUNT: usize>(&mut self, name: &'static str) -> [Register; COUNT] {
        self.emit(Instruction::Align(32));
        self.place(Label::Global(name));
        self.arrive(self.registers.arguments)
    }

    /// Starts code that is returned to, and gives the heap pointer and the value.
    pub fn landing(&mut self, name: &'static str) -> [Register; 2] {
        self.place(Label::Global(name));
        self.arrive(&self.registers.results)
    }

    /// New variables for what comes in the first of these registers.
    pub fn arrive<const COUNT: usize>(&mut self, registers: &[Register]) -> [Register; COUNT] {
        self.emit(Instruction::Arrive(registers[..COUNT].to_vec()));
        std::array::from_fn(|index| self.get(registers[index]))
    }

    /// Puts values into the first of these registers, and gives those.
    pub fn pass(&mut self, values: &[Register], registers: &[Register]) -> Vec<Register> {
        values.iter().zip(registers).for_each(|(&value, &register)| self.set(register, value));
        registers[..values.len()].to_vec()
    }

    /// A landing must follow.
    pub fn call(&mut self, target: impl Into<Operand>, arguments: &[Register]) {
        let passed = self.pass(arguments, self.registers.arguments);
        self.emit(Instruction::Call(target.into(), passed));
    }

    pub fn tail_call(&mut self, target: impl Into<Operand>, arguments: &[Register]) {
        let passed = self.pass(arguments, self.registers.arguments);
        self.emit(Instruction::Jump(target.into(), passed));
    }

    /// Returns to the pending address.
    pub fn give(&mut self, heap: Register, value: Register) {
        let passed = self.pass(&[heap, value], &self.registers.results);
        self.emit(Instruction::Return(passed));
    }

    /// Goes to a landing, as if a call had returned there.
    pub fn land(&mut self, landing: impl Into<Operand>, heap: Register, value: Register) {
        let passed = self.pass(&[heap, value], &self.registers.results);
        self.emit(Instruction::Jump(landing.into(), passed));
    }

    pub fn registers(&self) -> &'static Registers {
        self.registers
    }

    /// The pending return address, before anything is pushed.
    pub fn return_address(&self) -> Operand {
        self.registers.return_address
    }

    /// The lowest word of the caller's frame, before anything is pushed.
    pub fn caller_frame(&self) -> Address {
        Register::STACK.at(if matches!(self.return_address(), Operand::Memory(_)) { 8 } else { 0 })
    }
}
