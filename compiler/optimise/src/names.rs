//! Names for the functions that the optimiser makes: that of the function they come from, `#` and a number.

use curry_core::{Definitions, Function, Symbol};
use rustc_hash::FxHashMap;

pub struct Names<'a> {
    taken: &'a dyn Definitions,
    /// The defined function behind each made-up name.
    origins: FxHashMap<Symbol, Symbol>,
    counts: FxHashMap<Symbol, u32>,
}

impl<'a> Names<'a> {
    pub fn new(taken: &'a dyn Definitions) -> Self {
        Names { taken, origins: FxHashMap::default(), counts: FxHashMap::default() }
    }

    /// The defined function that a function comes from.
    pub fn defined(&self, name: Symbol) -> Option<&'a Function> {
        self.taken.function(self.origins.get(&name).copied().unwrap_or(name))
    }

    pub fn after(&mut self, name: Symbol) -> Symbol {
        let origin = self.origins.get(&name).copied().unwrap_or(name);
        let count = self.counts.entry(origin).or_default();
        loop {
            *count += 1;
            let name = Symbol::from(&format!("{origin}#{count}"));
            if self.taken.function(name).is_none() {
                self.origins.insert(name, origin);
                return name;
            }
        }
    }
}
