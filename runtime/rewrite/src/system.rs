//! A term rewriting system: symbols with their annotations, and rules in the order of their priority.
//!
//! Terms are interned, so equal terms have one number, and a term is a graph in which equal subterms are shared.
//! Variables are symbols too.

use curry_source::{Span, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::rc::Rc;

/// An index into `System::symbols`.
pub(crate) type SymbolId = u32;
/// An index into the terms of a system.
pub(crate) type TermId = u32;
pub(crate) type Substitution = FxHashMap<TermId, TermId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Constructor,
    /// The root of some left side.
    Function,
    Variable,
}

#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub name: String,
    pub arity: usize,
    pub role: Role,
    /// The indices of its `STRATEGY` pragma, or else the default.
    pub annotation: Vec<i32>,
    pub pragma: Option<Span>,
}

impl Symbol {
    /// Whether the positive index of the argument is listed. Arguments count from 0 here, and from 1 in annotations.
    pub(crate) fn is_eager(&self, argument: usize) -> bool {
        self.pragma.is_none() || self.annotation.contains(&(argument as i32 + 1))
    }

    pub(crate) fn is_on_demand(&self, argument: usize) -> bool {
        self.pragma.is_some() && self.annotation.contains(&-(argument as i32 + 1))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub left: TermId,
    pub right: TermId,
    /// Where the user wrote it. A rule that a transformation has added has no place, and its steps are not counted.
    pub span: Option<Span>,
}

#[derive(Clone, Default)]
pub(crate) struct System {
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule>,
    terms: IndexSet<(SymbolId, Rc<[TermId]>), FxBuildHasher>,
    /// Of each term as a tree, or `u32::MAX` if it is larger.
    sizes: Vec<u32>,
    variables: FxHashMap<String, TermId>,
    names: FxHashSet<String>,
}

impl System {
    pub(crate) fn add_symbol(&mut self, name: impl Into<String>, arity: usize, role: Role) -> SymbolId {
        let name = name.into();
        let annotation = (1..=arity as i32).chain((role == Role::Function).then_some(0)).collect();
        self.names.insert(name.clone());
        self.symbols.push(Symbol { name, arity, role, annotation, pragma: None });
        self.symbols.len() as SymbolId - 1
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

    pub(crate) fn term(&mut self, symbol: SymbolId, arguments: &[TermId]) -> TermId {
        debug_assert_eq!(self.symbol(symbol).arity, arguments.len());
        let (index, is_new) = self.terms.insert_full((symbol, arguments.into()));
        if is_new {
            self.sizes.push(arguments.iter().fold(1u32, |size, &argument| size.saturating_add(self.size(argument))));
        }
        index as TermId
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

    /// The indices of the rules of each symbol.
    pub(crate) fn rules_by_symbol(&self) -> Vec<Vec<usize>> {
        let mut rules = vec![Vec::new(); self.symbols.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            rules[self.root(rule.left) as usize].push(index);
        }
        rules
    }

    /// A name for each variable of a rule: the user's, if it is `allowed`, or else the first free one of `x`, `y`, `z`,
    /// `x1`, …
    pub(crate) fn variable_names(&self, rule: &Rule, allowed: impl Fn(&str) -> bool) -> FxHashMap<SymbolId, String> {
        let variables = self.variables_of(rule.left);
        let keeps = |name: &str| !name.starts_with('?') && allowed(name);
        let taken: FxHashSet<&str> = variables.iter().map(|&variable| self.head(variable).name.as_str()).collect();
        let spare = ["x", "y", "z"].map(String::from).into_iter().chain((1..).map(|number| format!("x{number}")));
        let mut spare = spare.filter(|name| !taken.contains(name.as_str()) && allowed(name));
        let mut name = |own: &String| if keeps(own) { own.clone() } else { spare.next().unwrap_or_default() };
        variables.iter().map(|&variable| (self.root(variable), name(&self.head(variable).name))).collect()
    }
}
