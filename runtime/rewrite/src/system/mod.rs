//! A term rewriting system: symbols with their annotations, and rules in the order of their priority.
//!
//! Terms are interned, so equal terms have one number, and a term is a graph in which equal subterms are shared.
//! Variables are symbols too.

mod rule;
mod symbol;

pub(crate) use rule::{Condition, Conditions, Origin, Relation, Rule};
pub(crate) use symbol::{Meaning, Role, Symbol};

use crate::arithmetic::{Integer, Results};
use crate::print::prefix::is_delimiter;
use curry_source::deeper;
use indexmap::{Equivalent, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::rc::Rc;

/// An index into `System::symbols`.
pub(crate) type SymbolId = u32;
/// An index into the terms of a system.
pub(crate) type TermId = u32;
pub(crate) type Substitution = FxHashMap<TermId, TermId>;

#[derive(Clone, Default)]
pub(crate) struct System {
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    /// Terms are read and printed as in Curry, and not as `f(x,y)`.
    pub is_curry: bool,
    /// The source has a replacement map.
    pub is_context_sensitive: bool,
    /// If there are built-in operations.
    pub results: Option<Results>,
    conditions: Vec<Condition>,
    terms: IndexSet<(SymbolId, Rc<[TermId]>), FxBuildHasher>,
    /// Of each term as a tree, or `u32::MAX` if it is larger.
    sizes: Vec<u32>,
    variables: FxHashMap<String, TermId>,
    unknowns: FxHashMap<String, TermId>,
    integers: FxHashMap<Integer, SymbolId>,
    names: FxHashSet<String>,
    /// The names that need bars in `f(x,y)`, with them.
    quoted: FxHashMap<SymbolId, String>,
}

/// Looks a term up without copying its arguments.
#[derive(Hash)]
struct Key<'a>(SymbolId, &'a [TermId]);

impl Equivalent<(SymbolId, Rc<[TermId]>)> for Key<'_> {
    fn equivalent(&self, (symbol, arguments): &(SymbolId, Rc<[TermId]>)) -> bool {
        self.0 == *symbol && self.1 == &**arguments
    }
}

impl System {
    pub(crate) fn add_symbol(&mut self, name: impl Into<String>, arity: usize, role: Role) -> SymbolId {
        let (name, symbol) = (name.into(), self.symbols.len() as SymbolId);
        if !self.is_curry && (name.is_empty() || name.contains(is_delimiter)) {
            self.quoted.insert(symbol, format!("|{name}|"));
        }
        self.names.insert(name.clone());
        self.symbols.push(Symbol::new(name, arity, role));
        symbol
    }

    /// Adds a symbol under this name, with a number after it if the name is taken.
    pub(crate) fn fresh_symbol(&mut self, name: &str, arity: usize, role: Role) -> SymbolId {
        let numbers = (2..10).chain(self.symbols.len()..);
        let mut names = std::iter::once(name.to_owned()).chain(numbers.map(|number| format!("{name}{number}")));
        let name = names.find(|name| !self.names.contains(name)).unwrap_or_default();
        self.add_symbol(name, arity, role)
    }

    pub(crate) fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol as usize]
    }

    pub(crate) fn symbol_mut(&mut self, symbol: SymbolId) -> &mut Symbol {
        &mut self.symbols[symbol as usize]
    }

    /// The name as it stands in a term.
    #[inline]
    pub(crate) fn spelling(&self, symbol: SymbolId) -> &str {
        self.quoted.get(&symbol).unwrap_or(&self.symbol(symbol).name)
    }

    pub(crate) fn term(&mut self, symbol: SymbolId, arguments: &[TermId]) -> TermId {
        debug_assert_eq!(self.symbol(symbol).arity, arguments.len());
        if let Some(known) = self.terms.get_index_of(&Key(symbol, arguments)) {
            return known as TermId;
        }
        self.sizes.push(arguments.iter().fold(1u32, |size, &argument| size.saturating_add(self.size(argument))));
        self.terms.insert_full((symbol, arguments.into())).0 as TermId
    }

    pub(crate) fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn has_variable(&self, name: &str) -> bool {
        self.variables.contains_key(name)
    }

    /// A variable of the term to rewrite. Nothing binds it, so it is a constant.
    pub(crate) fn unknown(&mut self, name: &str) -> TermId {
        if let Some(&known) = self.unknowns.get(name) {
            return known;
        }
        let symbol = self.add_symbol(name, 0, Role::Constructor);
        self.symbol_mut(symbol).meaning = Meaning::Unknown;
        let term = self.term(symbol, &[]);
        self.unknowns.insert(name.to_owned(), term);
        term
    }

    pub(crate) fn integer(&mut self, value: Integer) -> TermId {
        let symbol = self.known_integer(&value).unwrap_or_else(|| {
            let symbol = self.add_symbol(value.to_string(), 0, Role::Constructor);
            self.symbol_mut(symbol).meaning = Meaning::Integer(value.clone());
            self.integers.insert(value, symbol);
            symbol
        });
        self.term(symbol, &[])
    }

    pub(crate) fn known_integer(&self, value: &Integer) -> Option<SymbolId> {
        self.integers.get(value).copied()
    }

    /// Whether a replacement map leaves some argument out.
    pub(crate) fn has_frozen_arguments(&self) -> bool {
        self.symbols.iter().any(|symbol| symbol.has_map && !symbol.evaluates_all())
    }

    pub(crate) fn variable(&mut self, name: &str) -> TermId {
        if let Some(&known) = self.variables.get(name) {
            return known;
        }
        let symbol = self.add_symbol(name, 0, Role::Variable);
        let term = self.term(symbol, &[]);
        self.variables.insert(name.to_owned(), term);
        term
    }

    /// A variable that no rule of the user has: no name in Curry starts with `?`.
    pub(crate) fn numbered_variable(&mut self, number: usize) -> TermId {
        self.variable(&format!("?{number}"))
    }

    pub(crate) fn parts(&self, term: TermId) -> (SymbolId, &[TermId]) {
        let (symbol, arguments) = &self.terms[term as usize];
        (*symbol, arguments)
    }

    pub(crate) fn root(&self, term: TermId) -> SymbolId {
        self.parts(term).0
    }

    /// The arguments, in a form that outlasts changes to the system.
    pub(crate) fn arguments(&self, term: TermId) -> Rc<[TermId]> {
        self.terms[term as usize].1.clone()
    }

    pub(crate) fn head(&self, term: TermId) -> &Symbol {
        self.symbol(self.root(term))
    }

    pub(crate) fn is_variable(&self, term: TermId) -> bool {
        self.head(term).role == Role::Variable
    }

    pub(crate) fn size(&self, term: TermId) -> u32 {
        self.sizes[term as usize]
    }

    /// The subterms at all positions, the term first and then from left to right.
    pub(crate) fn preorder(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let mut pending = vec![term];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(self.parts(next).1.iter().rev());
            Some(next)
        })
    }

    /// Each subterm once, after its arguments.
    pub(crate) fn subterms(&self, term: TermId) -> IndexSet<TermId, FxBuildHasher> {
        let mut found = IndexSet::default();
        let mut pending = vec![(term, false)];
        while let Some((next, is_ready)) = pending.pop() {
            if is_ready {
                found.insert(next);
            } else if !found.contains(&next) {
                pending.push((next, true));
                pending.extend(self.parts(next).1.iter().rev().map(|&argument| (argument, false)));
            }
        }
        found
    }

    /// Each variable once, from left to right.
    pub(crate) fn variables_of(&self, term: TermId) -> Vec<TermId> {
        self.subterms(term).into_iter().filter(|&subterm| self.is_variable(subterm)).collect()
    }

    /// A variable that occurs twice in the term.
    pub(crate) fn repeated_variable(&self, term: TermId) -> Option<TermId> {
        let mut seen = FxHashSet::default();
        self.preorder(term).find(|&subterm| self.is_variable(subterm) && !seen.insert(subterm))
    }

    /// A call below the root of a left side.
    pub(crate) fn call_in_pattern(&self, left: TermId) -> Option<TermId> {
        self.preorder(left).skip(1).find(|&subterm| self.head(subterm).role == Role::Function)
    }

    /// Replaces the outermost subterms that are keys of `replacements`, which also remembers what has been done.
    pub(crate) fn substitute(&mut self, term: TermId, replacements: &mut Substitution) -> TermId {
        if let Some(&known) = replacements.get(&term) {
            return known;
        }
        let result = self.map_arguments(term, |system, _, argument| system.substitute(argument, replacements));
        replacements.insert(term, result);
        result
    }

    pub(crate) fn map_arguments(
        &mut self,
        term: TermId,
        mut change: impl FnMut(&mut System, usize, TermId) -> TermId,
    ) -> TermId {
        let arguments = self.arguments(term);
        let changed = arguments.iter().enumerate().map(|(index, &argument)| change(self, index, argument));
        let changed: Vec<TermId> = deeper(|| changed.collect());
        self.term(self.root(term), &changed)
    }

    /// What the variables of a linear pattern stand for in a term that it matches.
    pub(crate) fn bindings(&self, pattern: TermId, term: TermId) -> Substitution {
        let mut bindings = Substitution::default();
        let mut pending = vec![(pattern, term)];
        while let Some((pattern, term)) = pending.pop() {
            if self.is_variable(pattern) {
                bindings.insert(pattern, term);
            } else {
                pending.extend(self.parts(pattern).1.iter().copied().zip(self.parts(term).1.iter().copied()));
            }
        }
        bindings
    }
}
