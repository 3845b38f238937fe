//! The occurs check, and the binding of a variable to a term that is not all evaluated.
//!
//! Both take time in proportion to the nodes of the term, even if it is cyclic or stands for a far larger tree. A small term
//! is walked as a tree, which is faster; past that size, the nodes that were seen are noted.

use super::Machine;
use super::unify::is_call;
use crate::value::{Slot, Value};
use curry_abi::word;
use rustc_hash::{FxHashMap, FxHashSet};

/// So many nodes are visited before any is noted.
const SMALL: usize = 1 << 12;

/// In words of work: what it costs to note a node.
const NOTE_COST: u64 = 16;

pub enum Occurrence {
    None,
    Found,
    /// Some of the term is not evaluated.
    Unknown,
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn occurrence(&mut self, variable: Value, term: Value) -> Occurrence {
        let mut visits = 0;
        let found = self.search_term(variable, term, |_| {
            visits += 1;
            (visits <= SMALL).then_some(true)
        });
        self.heap.spend(visits);
        found.unwrap_or_else(|| self.occurrence_in_large(variable, term))
    }

    #[cold]
    fn occurrence_in_large(&mut self, variable: Value, term: Value) -> Occurrence {
        // A node that the walk does not branch at is noted only now and then, which keeps the set small. A walk that comes
        // to it again meets a noted one soon after.
        let (mut noted, mut visits, shapes) = (FxHashSet::default(), 0u64, self.shapes);
        let found = self.search_term(variable, term, |node| {
            let is_new = !noted.contains(&node.0);
            visits += u64::from(is_new);
            let fields = (0..shapes[node.head().descriptor() as usize].fields).map(|index| node.field(index as usize));
            if is_new && (visits % 16 == 0 || fields.filter(|field| field.is_pointer()).count() > 1) {
                noted.insert(node.0);
            }
            Some(is_new)
        });
        self.charge(NOTE_COST * visits);
        found.expect("this walk does not give up")
    }

    /// `enters` says of each constructor whether to look into it. With none it gives the walk up.
    #[inline(always)]
    fn search_term(
        &mut self,
        variable: Value,
        term: Value,
        mut enters: impl FnMut(Value) -> Option<bool>,
    ) -> Option<Occurrence> {
        let mut next = Some(term);
        while let Some(node) = next.take().or_else(|| self.scratch.values.pop()) {
            let Some(is_entered) = enters(node) else {
                self.scratch.values.clear();
                return None;
            };
            for index in 0..if is_entered { self.arity(node.head()) } else { 0 } {
                let field = self.resolve(node.field(index));
                if field == variable || is_call(field) {
                    self.scratch.values.clear();
                    return Some(if field == variable { Occurrence::Found } else { Occurrence::Unknown });
                }
                if field.is_data() && !self.run.program.is_static(field.0) {
                    self.scratch.values.extend(next.replace(field));
                }
            }
        }
        Some(Occurrence::None)
    }

    /// Copies the evaluated top of a term, with a new variable to be unified with each call below. None if the variable
    /// occurs in that top.
    pub(super) fn skeleton(&mut self, variable: Value, term: Value) -> Option<Value> {
        let (first_pair, root) = (self.scratch.pairs.len(), self.heap.record(&[term]));
        let (mut pending, mut visits): (Vec<Slot>, _) = (vec![root.slot(0)], 0);
        let mut copies = FxHashMap::default();
        while let Some(slot) = pending.pop() {
            let part = self.resolve(slot.get());
            visits += 1;
            let copy = match copies.get(&part.0) {
                _ if part == variable => return None,
                Some(&copy) => copy,
                None if part.is_data() && !self.run.program.is_static(part.0) && self.heap.has_room(0) => {
                    let size = self.arity(part.head());
                    let copy = self.heap.reserve(part.head(), size, word::DATA);
                    part.slot(0).copy_to(copy.slot(0), size);
                    pending.extend((0..size).rev().map(|index| copy.slot(index)));
                    copy
                }
                None if is_call(part) || part.is_data() && !self.run.program.is_static(part.0) => {
                    let unknown = self.new_variable();
                    self.scratch.pairs.push((unknown, part));
                    unknown
                }
                None => part,
            };
            if visits > SMALL && copy != part {
                copies.insert(part.0, copy);
            }
            slot.set(copy);
        }
        self.charge(NOTE_COST * copies.len() as u64);
        self.scratch.pairs[first_pair..].reverse();
        Some(root.field(0))
    }
}
