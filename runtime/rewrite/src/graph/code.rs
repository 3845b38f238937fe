//! What the graph machine runs: for each function a graph of decisions, whose leaves build right sides.
//!
//! A match has a frame of slots, which starts with the arguments of the call.

use crate::heap::Node;
use crate::matching::Slot;
use crate::system::SymbolId;
use std::ops::Range;

/// An index into `Code::decisions`.
pub(super) type DecisionId = u32;

pub(super) const FAIL: DecisionId = 0;

#[derive(Default)]
pub(super) struct Code {
    pub decisions: Vec<Decision>,
    /// For each symbol.
    pub entries: Vec<Entry>,
    pub goals: Vec<Template>,
    /// No frame has more slots, with those in which it builds.
    pub largest_frame: usize,
    /// No pattern has a call or a repeated variable, so none can tell one call from another.
    pub is_plain: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub start: DecisionId,
    pub arity: u32,
    /// How many slots must outlast an evaluation or a collection.
    pub slots: u32,
    /// An argument that is read first, and must be no call for any rule to fit.
    pub needed: Option<u32>,
    pub is_call: bool,
    pub is_in_patterns: bool,
    pub has_frozen_arguments: bool,
}

#[repr(u8)]
pub(super) enum Decision {
    Read(Read),
    Rewrite(Template),
    Fail,
    Other(Box<Test>),
}

pub(super) struct Read {
    pub slot: Slot,
    /// Where the arguments of the node go.
    pub to: Slot,
    /// The first two, or as many that no symbol fits.
    pub cases: [Case; 2],
    /// Sorted by symbol.
    pub more: Box<[Case]>,
    pub otherwise: DecisionId,
    /// A step may still change the node.
    pub is_open: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Case {
    pub symbol: SymbolId,
    pub arity: u32,
    pub next: DecisionId,
}

/// The rarer decisions.
pub(super) enum Test {
    /// Counts an action of the matching table.
    Accepted {
        on_symbol: bool,
        next: DecisionId,
    },
    Equal {
        left: Slot,
        right: Slot,
        holds: bool,
        is_active: bool,
        next: DecisionId,
        otherwise: DecisionId,
    },
    Forget {
        slots: Range<Slot>,
        next: DecisionId,
    },
    /// Builds a side of a condition and brings it to normal form, unless it is shared and `to` has it already.
    Evaluate {
        side: Template,
        to: Slot,
        is_shared: bool,
        next: DecisionId,
    },
    Compute {
        symbol: SymbolId,
        otherwise: DecisionId,
    },
}

/// How to build a term from the slots.
#[derive(Default)]
pub(super) struct Template {
    /// Trees to copy first, from a slot and into another.
    pub copies: Vec<(Slot, Slot)>,
    pub nodes: Vec<(Build, Slot)>,
    /// The last node, if it fits into the redex. Otherwise the result is in the slot `result`.
    pub in_place: Option<Build>,
    pub result: Slot,
    pub words: usize,
    pub rule: usize,
    /// The result is a call that the matches which wait for the redex cannot tell from it.
    pub keeps_watchers: bool,
    /// If a call goes in place, its first decision and its arity.
    pub tail: Option<(DecisionId, u32)>,
    pub resume: Option<Box<Resume>>,
    /// The step is traced, copies trees, or must say where matching resumes, so it is not for the inner loop.
    pub is_special: bool,
}

/// A node with its header and the slots of its arguments.
pub(super) enum Build {
    Constant(Node),
    Data1(u32, Slot),
    Data2(u32, Slot, Slot),
    Data(u32, Box<[Slot]>),
    Call1(u32, Slot),
    Call2(u32, Slot, Slot),
    Call(u32, Box<[Slot]>),
}

/// Where the analysis has found the match of a right side to go on.
pub(super) struct Resume {
    /// The nodes below the root that have been read, and where their arguments go.
    pub opened: Vec<(Slot, Slot)>,
    pub at: DecisionId,
}
