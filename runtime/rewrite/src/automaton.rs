//! The matching automaton of Nedjah, Walter and Eldridge, "Efficient Automata-Driven Pattern-Matching for Equational
//! Programs", section 3. It reads a term from left to right, and never reads a symbol twice.
//!
//! A state is a set of items: left sides with a dot before their unread part. On a symbol, an item that has a variable
//! there goes along with those that have the symbol, with a variable for each argument. That is the closure of the
//! pattern set, and the reason why nothing has to be taken back. Equal rows are then merged, so the table is minimal.

use crate::system::{SymbolId, System};
use curry_source::{Diagnostic, deeper};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

/// The closure can be exponential. It may have this many items, and 50 more for each symbol of the left sides.
const MOST_ITEMS: usize = 5_000_000;

pub(crate) type StateId = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Accept(StateId),
    /// The rules whose left sides fit, by priority. All but the last repeat a variable or have a condition.
    Reduce(Rc<[usize]>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    /// Sorted by symbol. After one of these, its arguments are read.
    pub symbols: Vec<(SymbolId, Action)>,
    /// For any other term, which is skipped whole.
    pub otherwise: Option<Action>,
}

impl Row {
    pub(crate) fn on(&self, symbol: SymbolId) -> Option<&Action> {
        let found = self.symbols.binary_search_by_key(&symbol, |(symbol, _)| *symbol).ok()?;
        Some(&self.symbols[found].1)
    }
}

/// The states that are not final. Matching starts in the first.
pub(crate) struct Automaton {
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    rule: u32,
    /// How many symbols of the left side are before the dot.
    read: u32,
    /// How many variables the closure has put after the dot.
    added: u32,
}

struct Builder<'a> {
    system: &'a System,
    /// The symbols of each left side in the order of reading, with `None` for a variable.
    patterns: Vec<Vec<Option<SymbolId>>>,
    is_unconditional: Vec<bool>,
    known: FxHashMap<Vec<Item>, StateId>,
    rows: IndexSet<Row, FxBuildHasher>,
    budget: usize,
}

impl Automaton {
    pub(crate) fn new(system: &System) -> Result<Automaton, Box<Diagnostic>> {
        let symbol = |term| (!system.is_variable(term)).then(|| system.root(term));
        let patterns: Vec<Vec<_>> =
            system.rules.iter().map(|rule| system.preorder(rule.left).map(symbol).collect()).collect();
        let is_unconditional = system.rules.iter().map(|rule| system.is_unconditional(rule)).collect();
        let budget = MOST_ITEMS + 50 * patterns.iter().map(Vec::len).sum::<usize>();
        let mut builder =
            Builder { system, patterns, is_unconditional, known: Default::default(), rows: Default::default(), budget };
        let start =
            builder.state((0..system.rules.len() as u32).map(|rule| Item { rule, read: 0, added: 0 }).collect());
        match start {
            Ok(start) => Ok(Automaton::in_reading_order(&builder.rows, start)),
            Err(rule) => Err(too_many_overlaps(system, rule)),
        }
    }

    /// Numbers the states breadth first.
    fn in_reading_order(rows: &IndexSet<Row, FxBuildHasher>, start: StateId) -> Automaton {
        let mut order: IndexSet<StateId, FxBuildHasher> = IndexSet::from_iter([start]);
        let mut numbered = Vec::new();
        while let Some(&next) = order.get_index(numbered.len()) {
            let mut row = rows[next as usize].clone();
            for action in row.symbols.iter_mut().map(|(_, action)| action).chain(&mut row.otherwise) {
                if let Action::Accept(state) = action {
                    *state = order.insert_full(*state).0 as StateId;
                }
            }
            numbered.push(row);
        }
        Automaton { rows: numbered }
    }

    pub(crate) fn row(&self, state: StateId) -> &Row {
        &self.rows[state as usize]
    }

    /// A line for each state, without the entries that fail. Rules count from 1; `decoration` follows a rule's number.
    pub(crate) fn table(&self, system: &System, decoration: impl Fn(usize) -> String) -> String {
        let entry = |column: &str, accept: &str, action: &Action| match action {
            Action::Accept(state) => format!("{column}: {accept} {state}"),
            Action::Reduce(rules) => {
                let rules: Vec<String> =
                    rules.iter().map(|&rule| format!("{}{}", rule + 1, decoration(rule))).collect();
                format!("{column}: reduce {}", rules.join(" or "))
            }
        };
        let width = (self.rows.len() - 1).to_string().len();
        let lines = self.rows.iter().enumerate().map(|(state, row)| {
            let symbols =
                row.symbols.iter().map(|(symbol, action)| entry(&system.symbol(*symbol).name, "accept-symbol", action));
            let entries: Vec<String> =
                symbols.chain(row.otherwise.iter().map(|action| entry("_", "accept-term", action))).collect();
            format!("{state:<width$}  {}\n", if entries.is_empty() { "fail".to_owned() } else { entries.join(", ") })
        });
        lines.collect()
    }
}

pub(crate) fn too_many_overlaps(system: &System, rule: usize) -> Box<Diagnostic> {
    let rule = &system.rules[rule];
    let name = &system.head(rule.left).name;
    let error =
        Diagnostic::unplaced(format!("the rules of `{name}` overlap in too many ways to match without backtracking"));
    Box::new(
        Diagnostic { span: rule.span(), ..error }.help("split it into functions that each look at fewer arguments"),
    )
}

impl Builder<'_> {
    /// The error is a rule of the function at which the budget ran out.
    fn state(&mut self, items: Vec<Item>) -> Result<StateId, usize> {
        if let Some(&known) = self.known.get(&items) {
            return Ok(known);
        }
        let mut successors: IndexMap<SymbolId, Vec<Item>, FxBuildHasher> = IndexMap::default();
        let mut skipping = Vec::new();
        for &item in &items {
            match if item.added > 0 { None } else { self.patterns[item.rule as usize][item.read as usize] } {
                Some(symbol) => successors.entry(symbol).or_default().push(Item { read: item.read + 1, ..item }),
                None if item.added > 0 => skipping.push(Item { added: item.added - 1, ..item }),
                None => skipping.push(Item { read: item.read + 1, ..item }),
            }
        }
        successors.sort_keys();
        let mut row = Row::default();
        for (symbol, mut next) in successors {
            let arity = self.system.symbol(symbol).arity as u32;
            next.extend(skipping.iter().map(|item| Item { added: item.added + arity, ..*item }));
            next.sort_by_key(|item| item.rule);
            row.symbols.push((symbol, self.action(next)?));
        }
        if !skipping.is_empty() {
            row.otherwise = Some(self.action(skipping)?);
        }
        let state = self.rows.insert_full(row).0 as StateId;
        self.known.insert(items, state);
        Ok(state)
    }

    /// The items have read the same part of a term, so they all end together.
    fn action(&mut self, items: Vec<Item>) -> Result<Action, usize> {
        let Item { rule, read, added } = items[0];
        self.budget = self.budget.checked_sub(items.len()).ok_or(rule as usize)?;
        if added > 0 || (read as usize) < self.patterns[rule as usize].len() {
            return deeper(|| self.state(items)).map(Action::Accept);
        }
        let last = items.iter().position(|item| self.is_unconditional[item.rule as usize]).unwrap_or(items.len() - 1);
        Ok(Action::Reduce(items[..=last].iter().map(|item| item.rule as usize).collect()))
    }
}
