//! Evidence: which dictionary stands where. The tree holds handles into one table for the module.

use super::Local;
use crate::Name;
use curry_core::{Known, Literal};
use curry_source::Symbol;

/// One dictionary; see [`EvidenceTable::get`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dictionary(pub(crate) u32);

/// A list of dictionaries; see [`EvidenceTable::list`]. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dictionaries(pub(crate) u32);

/// Evidence has no cycles, and a parameter is in scope wherever the handle stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// A dictionary parameter of an enclosing function or instance.
    Parameter(Local),
    /// The [`super::Instance::function`] of an instance, with the dictionaries for its context.
    Instance(Symbol, Dictionaries),
    /// Superclass number `index` out of a dictionary of `class`.
    Superclass { class: Name, index: u32, of: Dictionary },
}

#[derive(Clone, Debug, Default)]
pub struct EvidenceTable {
    pub(crate) evidence: Vec<Evidence>,
    pub(crate) lists: Vec<std::ops::Range<u32>>,
}

impl EvidenceTable {
    pub fn get(&self, dictionary: Dictionary) -> Evidence {
        self.evidence[dictionary.0 as usize]
    }

    pub fn list(&self, dictionaries: Dictionaries) -> impl ExactSizeIterator<Item = Dictionary> + use<> {
        self.lists.get(dictionaries.0 as usize).cloned().unwrap_or_default().map(Dictionary)
    }

    /// The value of a number whose type is known to be `Int` or `Float`.
    pub fn literal(&self, number: &Number) -> Option<Literal> {
        let Evidence::Instance(instance, _) = self.get(number.dictionary) else { return None };
        let instances = [Known::NumInt, Known::NumFloat, Known::FractionalFloat];
        match (instances.into_iter().find(|known| known.qualified() == instance)?, &number.value) {
            (Known::NumFloat, Literal::Int(value)) => Some(Literal::Float(*value as f64)),
            (Known::NumFloat, Literal::Big(value)) => value.to_string().parse().ok().map(Literal::Float),
            (_, value) => Some(value.clone()),
        }
    }
}

/// A numeric literal. Unless [`EvidenceTable::literal`] knows its value, it is `fromInt` or `fromFloat` of `value`.
#[derive(Clone, Debug)]
pub struct Number {
    /// `Int`, `Big` or `Float`; negative only in a pattern.
    pub value: Literal,
    /// Of `Fractional` for a `Float`, and else of `Num`.
    pub dictionary: Dictionary,
}
