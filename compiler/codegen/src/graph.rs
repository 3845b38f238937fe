//! Flat H/N code: first-order units of basic blocks, in which every evaluation and every node is explicit.
//!
//! A variable is defined once in the whole program, and keeps its number in the units that capture it. The blocks of a
//! unit form no cycle: a loop is a unit's tail call of itself.

use curry_abi::context::{Counter, Service};
use curry_core::{Comparison, FloatFunction, FloatOperation, IntOperation, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

pub type UnitIndex = usize;
pub type BlockIndex = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Atom {
    Variable(Variable),
    /// A small integer, a character or a constructor without fields.
    Word(u64),
    /// A tagged offset into the image's data.
    Static(u64),
    /// A float, and the tagged offset of its node.
    Float(f64, u64),
}

pub struct Unit {
    pub name: Symbol,
    pub shape: Shape,
    /// The fields of its node.
    pub captured: Vec<Variable>,
    /// The first is the entry, whose parameters are the unit's.
    pub blocks: Vec<Block>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Function,
    /// The code of a suspended call with this descriptor.
    Thunk(u32),
    /// The code of a function value with this descriptor.
    Closure(u32),
}

#[derive(Default)]
pub struct Block {
    pub parameters: Vec<Variable>,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

pub enum Instruction {
    /// Nodes that may refer to each other.
    Allocate(Vec<(Variable, Node)>),
    /// A suspended call whose unit is small and calls nothing. It is evaluated now if its variables turn out to be
    /// evaluated and it does not fail.
    Speculate(Variable, Node),
    Force(Variable, Atom, Demand),
    Compute(Variable, Operation, Vec<Atom>),
    Call(Variable, Callee, Vec<Atom>),
    /// The fields of a constructor with this descriptor.
    Unpack(Vec<Variable>, Atom, u32),
    /// The node of a shared constant.
    Constant(Variable, u32),
    Count(Counter),
}

pub struct Node {
    pub class: Class,
    pub fields: Vec<Atom>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Constructor(u32),
    /// A suspended call or a function value.
    Code(UnitIndex),
    Variable,
    Record,
}

/// What becomes of an unbound variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    Accept,
    /// In the operation with this name in the image.
    Wait(u32),
    /// To the patterns in this static record.
    Narrow(u64),
}

/// These are total on evaluated operands: what may raise an error is tested before.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Int(IntOperation),
    Float(FloatOperation),
    FloatFunction(FloatFunction),
    /// Gives a `Bool`.
    Test(Test),
    IntToFloat,
    FloatToInt,
    CharToInt,
    IntToChar,
    /// Of an array and an index in it. Unlike the others' results, it may be lazy.
    Element,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Int(Comparison),
    /// Compares the words themselves.
    Word(Comparison),
    Float(Comparison),
    /// Whether no operand is a pointer.
    Immediate,
    /// Whether the operand is an unbound variable.
    Unbound,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Callee {
    Function(UnitIndex),
    /// The first argument is an evaluated function.
    Closure,
    /// The argument is a new suspended call that nothing else refers to, so it is not updated.
    Node(UnitIndex),
    Service(Service),
}

#[derive(Default)]
pub enum Exit {
    /// Evaluates the atom to head normal form.
    Return(Atom),
    Call(Callee, Vec<Atom>),
    Jump(BlockIndex, Vec<Atom>),
    /// The exits from here on lead to blocks without parameters that nothing else leads to.
    Branch(Test, Vec<Atom>, [BlockIndex; 2]),
    Switch(Switch),
    Choose([BlockIndex; 2]),
    #[default]
    Fail,
}

pub struct Switch {
    pub value: Atom,
    /// By word, in ascending order.
    pub immediates: Vec<(u64, BlockIndex)>,
    /// By header, in ascending order.
    pub nodes: Vec<(u64, BlockIndex)>,
    /// For a data type, how many of its constructors are immediate, and how many are nodes.
    pub family: Option<(u32, u32)>,
    /// None if the cases are complete.
    pub default: Option<BlockIndex>,
}

impl Atom {
    pub fn variable(self) -> Option<Variable> {
        match self {
            Atom::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The value of a small integer.
    pub fn int(self) -> Option<i64> {
        match self {
            Atom::Word(word) if word & 1 == 1 => Some(word as i64 >> 1),
            _ => None,
        }
    }
}

impl Operation {
    pub fn takes_floats(self) -> bool {
        matches!(self, Self::Float(_) | Self::FloatFunction(_) | Self::Test(Test::Float(_)) | Self::FloatToInt)
    }

    pub fn gives_float(self) -> bool {
        matches!(self, Self::Float(_) | Self::FloatFunction(_) | Self::IntToFloat)
    }
}

impl Instruction {
    pub fn each_result(&self, mut visit: impl FnMut(Variable)) {
        match self {
            Self::Allocate(nodes) => nodes.iter().for_each(|(result, _)| visit(*result)),
            Self::Unpack(fields, ..) => fields.iter().copied().for_each(visit),
            Self::Speculate(result, _)
            | Self::Force(result, ..)
            | Self::Compute(result, ..)
            | Self::Call(result, ..)
            | Self::Constant(result, _) => visit(*result),
            Self::Count(_) => {}
        }
    }

    pub fn each_operand(&self, mut visit: impl FnMut(Atom)) {
        match self {
            Self::Allocate(nodes) => nodes.iter().flat_map(|(_, node)| &node.fields).copied().for_each(visit),
            Self::Speculate(_, Node { fields: all, .. }) | Self::Compute(_, _, all) | Self::Call(_, _, all) => {
                all.iter().copied().for_each(visit)
            }
            Self::Force(_, one, _) | Self::Unpack(_, one, _) => visit(*one),
            Self::Constant(..) | Self::Count(_) => {}
        }
    }

    pub fn each_node<'a>(&'a self, mut visit: impl FnMut(Variable, &'a Node)) {
        match self {
            Self::Allocate(nodes) => nodes.iter().for_each(|(result, node)| visit(*result, node)),
            Self::Speculate(result, node) => visit(*result, node),
            _ => {}
        }
    }
}

impl Exit {
    pub fn operands(&self) -> &[Atom] {
        match self {
            Self::Return(value) | Self::Switch(Switch { value, .. }) => std::slice::from_ref(value),
            Self::Call(_, all) | Self::Jump(_, all) | Self::Branch(_, all, _) => all,
            Self::Choose(_) | Self::Fail => &[],
        }
    }

    pub fn successors(&self) -> Vec<BlockIndex> {
        match self {
            Self::Return(_) | Self::Call(..) | Self::Fail => vec![],
            Self::Jump(target, _) => vec![*target],
            Self::Branch(_, _, both) | Self::Choose(both) => both.to_vec(),
            Self::Switch(switch) => {
                switch.immediates.iter().chain(&switch.nodes).map(|&(_, block)| block).chain(switch.default).collect()
            }
        }
    }
}

impl Unit {
    pub fn parameters(&self) -> &[Variable] {
        &self.blocks[0].parameters
    }

    /// The blocks that the entry reaches, each before those that it leads to.
    pub fn order(&self) -> Vec<BlockIndex> {
        let mut seen = vec![false; self.blocks.len()];
        let mut order = Vec::with_capacity(self.blocks.len());
        let mut path = vec![(0, self.blocks[0].exit.successors())];
        while let Some((block, successors)) = path.last_mut() {
            match successors.pop() {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => path.push((next, self.blocks[next].exit.successors())),
                None => {
                    order.push(*block);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }
}
