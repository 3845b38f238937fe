//! The instructions of the eager machine.
//!
//! A procedure has a frame of slots, its arguments first. The slot that a call names as `to` is the first of the
//! callee's frame, and gets the result. An instruction that makes a node puts it in the first free slot, so only the
//! slots before that one are roots for the collector.

use crate::heap::Node;
pub(super) use crate::matching::Slot;
use crate::system::SymbolId;
use rustc_hash::FxHashMap;

/// An index into `Code::instructions`.
pub(super) type Address = u32;

/// A range of `Code::operands`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operands {
    pub start: u32,
    pub count: u32,
}

/// The forms that end in 1 and 2 do the work of the general one faster, for so many arguments.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Instruction {
    /// Goes on if the node has the symbol. The forms with arguments put these into the slots from `to` on.
    Test { slot: Slot, symbol: SymbolId, otherwise: Address },
    Test1 { slot: Slot, symbol: SymbolId, otherwise: Address, to: Slot },
    Test2 { slot: Slot, symbol: SymbolId, otherwise: Address, to: Slot },
    /// Jumps by `Code::switches[table]`.
    Switch { slot: Slot, table: u32, otherwise: Address },
    Unpack { slot: Slot, to: Slot },
    /// Goes on if the nodes are one term, or with `holds` false if they are not.
    Equal { left: Slot, right: Slot, holds: bool, otherwise: Address },
    /// Jumps if the slot does not hold 0, which no evaluation gives.
    IfKnown { slot: Slot, then: Address },
    /// Goes on, with the result in the slot after the arguments, unless the built-in operation is stuck.
    Compute { symbol: SymbolId, otherwise: Address },
    Jump(Address),
    /// Counts a step of this rule, or of an operation.
    Rewrite(Option<u32>),
    /// Counts an action of the matching table.
    Accepted { on_symbol: bool },

    Move { slot: Slot, to: Slot },
    Constant { node: Node, to: Slot },
    Build { header: u32, operands: Operands, to: Slot },
    Build1 { header: u32, first: Slot, to: Slot },
    Build2 { header: u32, first: Slot, second: Slot, to: Slot },
    /// Takes the mark of being done from the new constructor in `slot`, unless its argument in `child` has it.
    Inherit { slot: Slot, child: Slot },

    Call { entry: Address, operands: Operands, to: Slot },
    Call1 { entry: Address, first: Slot, to: Slot },
    Call2 { entry: Address, first: Slot, second: Slot, to: Slot },
    /// `free` is the first free slot.
    TailCall { entry: Address, operands: Operands, free: Slot },
    TailCall1 { entry: Address, first: Slot },
    TailCall2 { entry: Address, first: Slot, second: Slot },
    Return(Slot),
    /// `Build1` and `Return` in one.
    Return1 { header: u32, first: Slot, free: Slot },
    Return2 { header: u32, first: Slot, second: Slot, free: Slot },

    /// Calls the procedure of the node's symbol on its arguments, unless the node is done.
    Evaluate { slot: Slot, to: Slot },
    TailEvaluate(Slot),
    /// Finds the subterm of the arguments that is demanded at the `step`th index of the symbol's annotation.
    Demand { symbol: SymbolId, step: u32, to: Slot, otherwise: Address },
    /// Puts the node in the place of the subterm that was last demanded.
    Replace(Slot),

    /// Puts the node's present value into `to`. If that is a thunk, calls `inst` with a frame at the slot after it, and
    /// goes on with the `Update` that follows; or else skips that.
    Force { slot: Slot, to: Slot },
    /// Stands before the `Force` of a result. If the caller only waits to update a thunk, lets that one stand for both,
    /// so that a loop through a lazy conditional needs no stack.
    TailForce(Slot),
    /// Overwrites the thunk in the slot, and the slot, with the value in the next slot.
    Update(Slot),
    /// Puts the node's present value into `to`, without forcing it.
    Follow { slot: Slot, to: Slot },

    /// Ends the run with the node in slot 0.
    Halt,
}

#[derive(Default)]
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    /// Where the run of each goal starts.
    pub starts: Vec<Address>,
    pub operands: Vec<Slot>,
    /// Each is sorted by symbol.
    pub switches: Vec<Vec<(SymbolId, Address)>>,
    /// For each symbol, the procedure that takes arguments of which none need be done.
    pub entries: Vec<Address>,
    pub arities: Vec<u32>,
    /// No frame, with the arguments of a call after it, has more slots.
    pub largest_frame: usize,
    /// The symbol of thunks, and the procedure of `inst`.
    pub thunks: (SymbolId, Address),
    pub marks: Marks,
}

/// What it takes to read a term off the stack.
#[derive(Default)]
pub(super) struct Marks {
    /// The symbol of each address that is called.
    pub callees: FxHashMap<Address, SymbolId>,
    /// The addresses at which a symbol's rules are tried, in their order.
    pub matches: Vec<(Address, SymbolId)>,
    /// The addresses at which a side of a condition has been evaluated, and the slot that has it.
    pub sides: FxHashMap<Address, Slot>,
}

impl Code {
    pub(super) fn operands(&self, operands: Operands) -> &[Slot] {
        &self.operands[operands.start as usize..][..operands.count as usize]
    }
}
