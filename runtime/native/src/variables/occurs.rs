//! The occurs check, and the binding of a variable to a term that is not all evaluated.
//!
//! Both take time in proportion to the nodes of the term, even if it is cyclic or stands for a far larger tree. A small term
//! is walked as a tree, which is faster; past that size, the nodes that were seen are noted.

use super::Variables;
use crate::evaluator::Evaluator;
use crate::heap::{Fields, Record, Value};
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

impl Variables<'_> {
    /// Of a variable in a constructor with fields.
    #[inline(always)]
    pub(super) fn occurrence(&mut self, evaluator: &mut Evaluator, variable: Value, term: Value) -> Occurrence {
        let mut visits = 0;
        let found = self.search_term(evaluator, variable, term, |_, _| {
            visits += 1;
            (visits <= SMALL).then_some(true)
        });
        evaluator.heap.spend(visits);
        found.unwrap_or_else(|| self.occurrence_in_large(evaluator, variable, term))
    }

    #[cold]
    fn occurrence_in_large(&mut self, evaluator: &mut Evaluator, variable: Value, term: Value) -> Occurrence {
        // A node that the walk does not branch at is noted only now and then, which keeps the set small. A walk that comes
        // to it again meets a noted one soon after.
        let (mut noted, mut visits) = (FxHashSet::default(), 0u64);
        let found = self.search_term(evaluator, variable, term, |node, fields| {
            let is_new = !noted.contains(&node);
            visits += u64::from(is_new);
            if is_new && (visits % 16 == 0 || fields.iter().filter(|field| field.is_pointer()).count() > 1) {
                noted.insert(node);
            }
            Some(is_new)
        });
        evaluator.charge(NOTE_COST * visits);
        found.expect("this walk does not give up")
    }

    /// `enters` says of each constructor whether to look into it. With none it gives the walk up.
    #[inline(always)]
    fn search_term(
        &mut self,
        evaluator: &mut Evaluator,
        variable: Value,
        term: Value,
        mut enters: impl FnMut(Value, Fields) -> Option<bool>,
    ) -> Option<Occurrence> {
        let mut next = Some(term);
        while let Some(node) = next.take().or_else(|| self.parts.pop()) {
            let Some(fields) = evaluator.heap.fields(node) else { continue };
            match enters(node, fields) {
                Some(true) => {}
                Some(false) => continue,
                None => {
                    self.parts.clear();
                    return None;
                }
            }
            for field in fields.iter() {
                let field = evaluator.trail.resolve(field);
                if field == variable || field.is_call() {
                    self.parts.clear();
                    return Some(if field == variable { Occurrence::Found } else { Occurrence::Unknown });
                }
                if field.is_data() && !evaluator.heap.program().is_static(field.word()) {
                    self.parts.extend(next.replace(field));
                }
            }
        }
        Some(Occurrence::None)
    }

    /// Copies the evaluated top of a term, with a new variable to be unified with each call below. None if the variable
    /// occurs in that top.
    pub(super) fn skeleton(&mut self, evaluator: &mut Evaluator, variable: Value, term: Value) -> Option<Value> {
        let (first_pair, root) = (self.pairs.len(), Record::new(&mut evaluator.heap, [term]).known());
        // Each is a field of a copy, which still holds the original's part.
        let mut pending = vec![(root, 0)];
        let (mut copies, mut visits) = (FxHashMap::default(), 0);
        while let Some((holder, index)) = pending.pop() {
            let part = evaluator.trail.resolve(holder.get(index));
            let is_compound = evaluator.heap.fields_unless_static(part).is_some();
            visits += 1;
            let copy = match copies.get(&part) {
                _ if part == variable => return None,
                Some(&copy) => copy,
                None if is_compound && evaluator.heap.has_room(0) => {
                    let (copy, fields) = evaluator.heap.shallow_copy(part);
                    pending.extend((0..fields.len()).rev().map(|index| (fields, index)));
                    copy
                }
                None if is_compound || part.is_call() => {
                    let unknown = evaluator.new_variable();
                    self.pairs.push((unknown, part));
                    unknown
                }
                None => part,
            };
            if visits > SMALL && copy != part {
                copies.insert(part, copy);
            }
            holder.set(&mut evaluator.heap, index, copy);
        }
        evaluator.charge(NOTE_COST * copies.len() as u64);
        self.pairs[first_pair..].reverse();
        Some(root.get(0))
    }
}
