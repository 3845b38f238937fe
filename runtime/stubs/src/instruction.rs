//! The instructions that each processor must spell.
//!
//! A routine starts with its return address *pending*: on the stack or in a register, as the processor has it.
//! [`Instruction::PushLink`] makes it part of a frame.

use crate::operand::{Condition, Label, Operand, Register, Width};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    And,
    Xor,
    ShiftLeft,
    ShiftRight,
    Maximum,
    Minimum,
}

/// No instruction has two operands in memory, but for `CopyPair`. Only a move to a register takes a constant of more than
/// 32 bits, or a label.
#[derive(Clone, Debug, PartialEq)]
pub enum Instruction {
    Place(Label),
    /// The next instruction starts at a multiple of so many bytes.
    Align(u32),
    /// Control arrives from outside, with values in these registers and in no others.
    Arrive(Vec<Register>),
    /// Nobody will look at what these hold.
    Undefined(Vec<Register>),
    /// A register is filled up with zeros.
    Move {
        target: Operand,
        source: Operand,
        width: Width,
    },
    /// The address of the memory, not its contents.
    Locate {
        target: Register,
        memory: Operand,
    },
    /// A target in memory is also the left operand.
    Compute {
        operation: Operation,
        target: Operand,
        left: Operand,
        right: Operand,
    },
    /// Two words that follow each other. It keeps the float result.
    CopyPair {
        target: Operand,
        source: Operand,
    },
    /// Between memory and the register in which a function returns a float.
    LoadFloatResult(Operand),
    StoreFloatResult(Operand),
    /// The first is at the lower address.
    PushPair([Operand; 2]),
    PopPair([Register; 2]),
    /// Pushes the frame pointer and the pending return address.
    PushLink,
    PopLink,
    /// Makes an address the pending one.
    SetReturnAddress(Operand),
    /// Leaves none pending.
    DropReturnAddress,
    /// What a C function must keep, and the stack's alignment.
    SaveCalleeRegisters,
    RestoreCalleeRegisters,
    Branch(Condition, Label),
    /// With the registers that the code there takes, unless it is local.
    Jump(Operand, Vec<Register>),
    /// No register survives it, so an `Arrive` follows.
    Call(Operand, Vec<Register>),
    Return(Vec<Register>),
}

/// The registers that an instruction mentions.
#[derive(Default)]
pub struct Mentions<'a> {
    pub read: Vec<&'a mut Register>,
    pub written: Vec<&'a mut Register>,
}

impl<'a> Mentions<'a> {
    fn target(&mut self, target: &'a mut Operand) {
        match target {
            Operand::Register(register) => self.written.push(register),
            memory => self.read.extend(memory.registers()),
        }
    }

    fn sources(&mut self, sources: impl IntoIterator<Item = &'a mut Operand>) {
        self.read.extend(sources.into_iter().flat_map(Operand::registers));
    }
}

impl Instruction {
    pub fn mentions(&mut self) -> Mentions<'_> {
        use Instruction::*;
        let mut mentions = Mentions::default();
        match self {
            Place(_) | Align(_) | PushLink | PopLink | DropReturnAddress => {}
            SaveCalleeRegisters | RestoreCalleeRegisters => {}
            Arrive(registers) | Undefined(registers) => mentions.written.extend(registers),
            PopPair(registers) => mentions.written.extend(registers),
            Return(registers) => mentions.read.extend(registers),
            Move { target, source, .. } | CopyPair { target, source } => {
                mentions.target(target);
                mentions.sources([source]);
            }
            Locate { target, memory } => {
                mentions.written.push(target);
                mentions.sources([memory]);
            }
            Compute { target, left, right, .. } => {
                mentions.target(target);
                mentions.sources([left, right]);
            }
            LoadFloatResult(operand) | StoreFloatResult(operand) | SetReturnAddress(operand) => {
                mentions.sources([operand]);
            }
            PushPair(operands) => mentions.sources(operands),
            Branch(Condition { left, right, .. }, _) => mentions.sources([left, right]),
            Jump(target, registers) | Call(target, registers) => {
                mentions.sources([target]);
                mentions.read.extend(registers);
            }
        }
        mentions
    }

    /// The target and the source, if it copies a whole register.
    pub fn as_copy(&self) -> Option<[Register; 2]> {
        match *self {
            Instruction::Move { target: Operand::Register(target), source: Operand::Register(source), width } => {
                (width == Width::Word).then_some([target, source])
            }
            _ => None,
        }
    }
}

/// Drops the copies of a register to itself, lets a branch to a jump go where that goes, and drops what that leaves dead.
pub fn simplify(mut instructions: Vec<Instruction>) -> Vec<Instruction> {
    use Instruction::{Branch, Call, Jump, Place, Return};
    instructions.retain(|instruction| instruction.as_copy().is_none_or(|[target, source]| target != source));
    let shortcuts: Vec<(Label, Label)> = (instructions.windows(2))
        .filter_map(|pair| match pair {
            [Place(from), Jump(Operand::Label(to), _)] => Some((*from, *to)),
            _ => None,
        })
        .collect();
    let mut targets = vec![];
    for instruction in &mut instructions {
        if let Branch(_, label) | Jump(Operand::Label(label), _) | Call(Operand::Label(label), _) = instruction {
            *label = shortcuts.iter().find(|(from, _)| from == label).map_or(*label, |&(_, to)| to);
            targets.push(*label);
        }
    }
    let mut is_reached = true;
    instructions.retain(|instruction| match instruction {
        Place(label @ Label::Local(_)) if !targets.contains(label) => false,
        Place(_) | Instruction::Align(_) => {
            is_reached = true;
            true
        }
        Jump(..) | Return(_) => std::mem::take(&mut is_reached),
        _ => is_reached,
    });
    instructions
}
