//! The table of evidence while it is being filled in.

use crate::tree::{Dictionaries, Dictionary, Evidence, EvidenceTable, Local};
use curry_source::Symbol;
use std::ops::Range;

#[derive(Clone, Copy)]
enum Slot {
    Open,
    Same(Dictionary),
    Known(Evidence),
}

pub(super) struct Slots {
    slots: Vec<Slot>,
    lists: Vec<Range<u32>>,
}

impl Slots {
    /// Goes on with a table, which may be empty.
    pub fn new(EvidenceTable { evidence, lists }: EvidenceTable) -> Self {
        if evidence.is_empty() {
            // The default handles mean nothing and the empty list.
            return Slots { slots: vec![Slot::Open], lists: vec![Range::default()] };
        }
        Slots { slots: evidence.into_iter().map(Slot::Known).collect(), lists }
    }

    pub fn open(&mut self) -> Dictionary {
        self.slots.push(Slot::Open);
        Dictionary(self.slots.len() as u32 - 1)
    }

    pub fn known(&mut self, evidence: Evidence) -> Dictionary {
        let dictionary = self.open();
        self.fill(dictionary, evidence);
        dictionary
    }

    /// A list of open slots.
    pub fn list(&mut self, length: usize) -> (Dictionaries, impl Iterator<Item = Dictionary> + use<>) {
        let list = if length == 0 { Dictionaries::default() } else { self.undecided_list() };
        (list, self.decide_list(list, length))
    }

    /// A list whose length is not known yet.
    pub fn undecided_list(&mut self) -> Dictionaries {
        self.lists.push(Range::default());
        Dictionaries(self.lists.len() as u32 - 1)
    }

    pub fn decide_list(&mut self, list: Dictionaries, length: usize) -> impl Iterator<Item = Dictionary> + use<> {
        let range = self.slots.len() as u32..(self.slots.len() + length) as u32;
        self.slots.resize(range.end as usize, Slot::Open);
        if length > 0 {
            self.lists[list.0 as usize] = range.clone();
        }
        range.map(Dictionary)
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// The instances in the slots that were made since the table had this size.
    pub fn instances_since(&self, size: usize) -> impl Iterator<Item = Symbol> {
        self.slots[size..].iter().filter_map(|slot| match slot {
            Slot::Known(Evidence::Instance(function, _)) => Some(*function),
            _ => None,
        })
    }

    pub fn fill(&mut self, dictionary: Dictionary, evidence: Evidence) {
        self.slots[dictionary.0 as usize] = Slot::Known(evidence);
    }

    pub fn share(&mut self, dictionary: Dictionary, source: Dictionary) {
        self.slots[dictionary.0 as usize] = Slot::Same(source);
    }

    /// A slot that is still open belongs to an attempt that was given up, and nothing in the tree refers to it.
    pub fn finish(self) -> EvidenceTable {
        let resolve = |&(mut slot)| loop {
            match slot {
                Slot::Same(source) => slot = self.slots[source.0 as usize],
                Slot::Known(evidence) => break evidence,
                Slot::Open => break Evidence::Parameter(Local(u32::MAX)),
            }
        };
        EvidenceTable { evidence: self.slots.iter().map(resolve).collect(), lists: self.lists }
    }
}
