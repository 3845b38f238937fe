//! Copies a value out of a nested search, so that it holds when the search's clones are undone.
//!
//! The search's own calls get the stamp of the consumer's depth, and its variables become new ones. A function in the value may
//! hold a search that was paused inside this one. That tells its own nodes by their stamps, so those are kept: if the copy turns
//! out to have such a search, it is made again.

use crate::evaluator::Evaluator;
use crate::heap::{Head, Level, Treatment, Value};
use crate::trail::{LevelRange, LevelSet};
use crate::variables::exported_variable;
use curry_abi::descriptor::Suspension;
use curry_abi::word::kind;

struct Exporter {
    own: LevelSet,
    /// Of the paused searches in the value.
    paused: LevelSet,
    outside: Level,
    /// A set function shares the calls from outside, and another search has a copy of them with its clones.
    shares_calls: bool,
}

/// None if there is no room for it.
pub fn export(evaluator: &mut Evaluator, value: Value, is_set: bool) -> Option<Value> {
    let Evaluator { heap, trail, .. } = evaluator;
    let (own, outside) = (trail.scope().own_levels(), trail.depth_outside());
    let mut exporter = Exporter { own, paused: LevelSet::empty(), outside, shares_calls: is_set };
    let mut has_records = false;
    let copy = heap.copy(value, |head| {
        has_records |= matches!(head.kind(), kind::RECORD | kind::FRAME);
        exporter.treatment(head)
    })?;
    if !has_records {
        return Some(copy.root());
    }
    trail.keep_levels();
    copy.records(heap).filter_map(LevelRange::of).for_each(|range| exporter.paused.add(range));
    heap.copy(value, |head| exporter.treatment(head)).map(|copy| copy.root())
}

impl Exporter {
    #[inline]
    fn treatment(&self, head: Head) -> Treatment {
        if !head.has_stamp() {
            // Numbers hold nothing that could change.
            return if matches!(head.kind(), kind::FLOAT | kind::BIG) { Treatment::Share } else { Treatment::Copy };
        }
        let is_own = self.own.contains(head.stamp());
        match head.kind() {
            kind::CLONE_RECORD => Treatment::Copy,
            // Each chunk of input is to be read once.
            kind::THUNK if head.is_suspension(Suspension::Input) => Treatment::Share,
            kind::REFERENCE if !head.is_private_reference() => Treatment::Share,
            _ if self.paused.contains(head.stamp()) => Treatment::Copy,
            _ if head.is_variable() && is_own => exported_variable(self.outside),
            kind::REFERENCE if is_own => Treatment::CopyWithStamp(self.outside),
            kind::THUNK if is_own || !self.shares_calls => Treatment::CopyWithStamp(self.outside),
            _ => Treatment::Share,
        }
    }
}
