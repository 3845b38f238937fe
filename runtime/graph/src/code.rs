//! A program as graph rewrite rules.
//!
//! A [`Block`] is an operation symbol: a function, or a lambda, a lazy `case` or a join that was lifted out of one. Its
//! body is a definitional tree (Definition 4.1), whose branches are [`Switch`]es and whose rules build nodes.

use crate::graph::Label;
use curry_core::{Constructor, Function, Matching, Span, Symbol, known};
use curry_host::ConstructorInfo;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Holds a node during one step. The first ones are the variables of Core.
pub type Register = u32;
pub type BlockId = u32;
pub type SwitchId = u32;

pub struct Code<'p> {
    /// The first ones are the program's functions, in their order.
    pub blocks: Vec<Block<'p>>,
    pub function_count: usize,
    pub switches: Vec<Switch>,
    pub entry: BlockId,
    pub register_count: usize,
    pub constructors: FxHashMap<Symbol, Arc<ConstructorInfo>>,
    /// For each constructor, all those of its type.
    pub siblings: FxHashMap<Symbol, Arc<[Constructor]>>,
    pub known: Known,
}

pub struct Block<'p> {
    /// The function that it is, or is part of.
    pub function: &'p Function,
    /// Where a node's successors go: the variables that the block captures, then its parameters.
    pub inputs: Vec<Register>,
    pub parameter_count: usize,
    /// The name of a local function.
    pub variable: Option<Register>,
    pub body: Body,
}

impl Block<'_> {
    pub fn captured_count(&self) -> usize {
        self.inputs.len() - self.parameter_count
    }
}

#[derive(Default)]
pub struct Body {
    /// New nodes, which may refer to each other in any order.
    pub builds: Vec<Build>,
    pub end: End,
    pub span: Option<Span>,
}

pub struct Build {
    pub target: Register,
    pub label: Label,
    pub successors: Vec<Register>,
}

pub enum End {
    /// Overwrites the redex.
    Become(Label, Vec<Register>),
    /// Collapses the redex to a node that exists.
    Return(Register),
    Switch(SwitchId),
    /// Goes on in a block whose captured variables are in place, with its parameters.
    Jump(BlockId, Vec<Register>),
}

impl Default for End {
    fn default() -> End {
        End::Become(Label::Fail, vec![])
    }
}

pub struct Switch {
    pub matching: Matching,
    pub scrutinee: Register,
    /// In the order of narrowing.
    pub arms: Vec<Arm>,
    /// The arms by [`key`], if there are too many to try in turn.
    pub index: FxHashMap<i64, usize>,
    pub default: Option<Body>,
    /// The block that is just this switch, for a redex that has to wait here after it has built nodes.
    pub resumption: BlockId,
}

pub struct Arm {
    pub pattern: Label,
    pub fields: Vec<Register>,
    pub body: Body,
}

impl Switch {
    #[inline]
    pub fn arm(&self, label: &Label) -> Option<&Arm> {
        if !self.index.is_empty()
            && let Some(key) = key(label)
        {
            return self.index.get(&key).map(|&place| &self.arms[place]);
        }
        self.arms.iter().find(|arm| arm.pattern.agrees_with(label))
    }
}

pub fn key(label: &Label) -> Option<i64> {
    match label {
        Label::Constructor(_, number) | Label::Char(number) => Some(i64::from(*number)),
        Label::Int(number) => Some(*number),
        _ => None,
    }
}

/// The constructors that the machine builds itself, interned once.
pub struct Known {
    pub booleans: [Constructor; 2],
    pub nil: Constructor,
    pub cons: Constructor,
    pub unit: Constructor,
    pub done: Constructor,
    pub real_world: Constructor,
}

impl Known {
    pub fn new() -> Known {
        Known {
            booleans: [false, true].map(known::boolean),
            nil: known::nil(),
            cons: known::cons(),
            unit: known::tuple(0),
            done: known::done(),
            real_world: known::world(true),
        }
    }

    pub fn boolean(&self, value: bool) -> Label {
        Label::constructor(self.booleans[usize::from(value)])
    }
}
