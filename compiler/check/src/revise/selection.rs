//! The declarations that have to be checked again.
//!
//! They are chosen by whole *units*. A unit has all declarations that define the same name, all that stands between the
//! rules of a function, and all that depend on each other.

use super::outline::{Outline, Sort};
use crate::graph;
use curry_source::{Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

/// Gives each declaration the number of its unit.
pub(super) fn number_units(outlines: &mut [Outline]) {
    let (mut homes, mut last_rules, mut edges) = (FxHashMap::default(), FxHashMap::default(), vec![]);
    for (index, outline) in outlines.iter().enumerate() {
        for &name in &outline.defines {
            let home = *homes.entry(name).or_insert(index);
            edges.extend([(home, index), (index, home)]);
            let earlier = (outline.sort == Sort::Rule).then(|| last_rules.insert(name, index)).flatten();
            edges.extend((earlier.unwrap_or(index)..index).flat_map(|between| [(between, index), (index, between)]));
        }
    }
    for (index, outline) in outlines.iter().enumerate() {
        edges.extend(outline.mentions.iter().filter_map(|name| Some((index, *homes.get(name)?))));
    }
    for (unit, members) in graph::components(outlines.len(), edges).into_iter().enumerate() {
        members.into_iter().for_each(|member| outlines[member].unit = unit);
    }
}

pub(super) struct Selection<'a> {
    outlines: &'a [Outline],
    /// By the numbers of the units.
    is_chosen: Vec<bool>,
    /// The names whose meaning or type may be another.
    changed: FxHashSet<Symbol>,
    /// Whether the change can matter to a declaration that mentions none of them.
    pub is_boundless: bool,
}

impl<'a> Selection<'a> {
    pub fn new(outlines: &'a [Outline]) -> Self {
        let (is_chosen, changed) = (vec![false; outlines.len()], FxHashSet::default());
        Selection { outlines, is_chosen, changed, is_boundless: false }
    }

    /// The indices of the declarations.
    pub fn chosen(&self) -> impl Iterator<Item = usize> {
        (0..self.outlines.len()).filter(|&index| self.is_chosen[self.outlines[index].unit])
    }

    pub fn choose(&mut self, index: usize) {
        self.is_chosen[self.outlines[index].unit] = true;
    }

    pub fn choose_at(&mut self, place: Span) {
        self.index_at(place).into_iter().for_each(|index| self.choose(index));
    }

    pub fn has(&self, place: Span) -> bool {
        self.index_at(place).is_some_and(|index| self.is_chosen[self.outlines[index].unit])
    }

    /// A place between two declarations belongs to the first.
    fn index_at(&self, place: Span) -> Option<usize> {
        let index = self.outlines.partition_point(|outline| outline.span.start <= place.start).checked_sub(1)?;
        (self.outlines[index].span.file == place.file).then_some(index)
    }

    /// Chooses all that depends on some names, or on declarations about types that have come or gone.
    pub fn spread(&mut self, mut pending: Vec<Symbol>, heads: &[&Outline]) {
        pending.retain(|name| !self.changed.contains(name));
        if pending.is_empty() && heads.is_empty() {
            return;
        }
        let outlines = self.outlines;
        let defined_by = |sort: Sort| -> FxHashSet<Symbol> {
            outlines.iter().filter(|outline| outline.sort == sort).flat_map(|it| it.defines.iter().copied()).collect()
        };
        let (signed, types) = (defined_by(Sort::Signature), defined_by(Sort::Type));
        heads.iter().for_each(|outline| self.note_head(outline, &types, &mut pending));
        // For each name a chain of its mentions, the last first: the declaration, and the place of the mention before.
        let (mut last_mentions, mut mentions) = (FxHashMap::<Symbol, usize>::default(), vec![]);
        for (index, outline) in outlines.iter().enumerate() {
            for &name in outline.mentions.iter().chain(&outline.defines) {
                mentions.push((index, last_mentions.insert(name, mentions.len())));
            }
        }
        while let Some(name) = pending.pop() {
            let last = last_mentions.get(&name).filter(|_| self.changed.insert(name)).map(|&place| mentions[place]);
            for (index, _) in std::iter::successors(last, |(_, before)| before.map(|place| mentions[place])) {
                let outline = &outlines[index];
                self.choose(index);
                let is_shielded = match outline.sort {
                    Sort::Rule => outline.defines.first().is_some_and(|function| signed.contains(function)),
                    Sort::Annotation => true,
                    _ => !outline.head_mentions().contains(&name),
                };
                if !is_shielded {
                    self.note_head(outline, &types, &mut pending);
                }
            }
        }
    }

    /// Adds the names that another head of a declaration gives another meaning. For an instance, those are its types.
    fn note_head(&mut self, outline: &Outline, types: &FxHashSet<Symbol>, names: &mut Vec<Symbol>) {
        match outline.sort {
            Sort::Instance => names.extend(outline.head_mentions().iter().filter(|name| types.contains(name))),
            Sort::Default => self.is_boundless = true,
            _ => names.extend(&outline.defines),
        }
    }
}
