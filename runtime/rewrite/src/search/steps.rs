//! The terms that a term rewrites to in one step.
//!
//! They are remembered for every subterm, so a new term costs only the path to what has changed in it.
//!
//! A condition can ask for the steps of a term while these are being worked out, as in `a -> b | f(a) -> c`. It gets
//! those that are known so far, at first none. If more turn up, all that was learnt since is forgotten and the work is
//! done again, until nothing changes. That gives the least relation that is closed under the rules.

use crate::Stop;
use crate::arithmetic::{Operand, Value};
use crate::system::{Substitution, System, TermId};
use curry_source::deeper;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

/// Estimates in bytes, with the slack of growing tables: for a term, with its places in the tables of a search, and for
/// a level of the recursion.
const TERM_SIZE: usize = 250;
const LEVEL_SIZE: usize = 4000;

/// The redexes that a search may rewrite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Redexes {
    All,
    Innermost,
    Outermost,
}

type Terms = Rc<[TermId]>;

pub(super) struct Steps {
    pub system: System,
    /// How many more steps may be followed.
    pub left: u64,
    redexes: Redexes,
    rules: Vec<Vec<usize>>,
    known: IndexMap<TermId, Terms, FxBuildHasher>,
    /// The terms whose steps are being worked out: those that are known so far, and whether they have been asked for.
    open: FxHashMap<TermId, (Terms, bool)>,
    /// The rule of each step at the root that has been found. None stands for an operation.
    causes: FxHashMap<(TermId, TermId), Option<usize>>,
    /// Bytes in lists of terms and in large integers.
    extra: usize,
    max_memory: usize,
}

impl Steps {
    pub(super) fn new(system: System, redexes: Redexes, max_memory: usize) -> Steps {
        let (rules, (known, open, causes)) = (system.rules_by_symbol(), Default::default());
        Steps { system, left: 0, redexes, rules, known, open, causes, extra: 0, max_memory }
    }

    pub(super) fn count(&mut self) -> Result<(), Stop> {
        self.left = self.left.checked_sub(1).ok_or(Stop::Steps)?;
        Ok(())
    }

    pub(super) fn check_memory(&self) -> Result<(), Stop> {
        let used = self.system.term_count() * TERM_SIZE + self.open.len() * LEVEL_SIZE + self.extra;
        if used > self.max_memory || self.system.term_count() >= 1 << 31 { Err(Stop::Memory) } else { Ok(()) }
    }

    pub(super) fn successors(&mut self, term: TermId) -> Result<Terms, Stop> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        } else if let Some((so_far, is_asked)) = self.open.get_mut(&term) {
            *is_asked = true;
            return Ok(so_far.clone());
        }
        let (learnt, mut so_far) = (self.known.len(), IndexSet::<TermId, FxBuildHasher>::default());
        loop {
            self.open.insert(term, (so_far.iter().copied().collect(), false));
            self.check_memory()?;
            let found = deeper(|| self.work_out(term))?;
            let (is_asked, assumed) = (self.open.remove(&term).is_some_and(|(_, is_asked)| is_asked), so_far.len());
            so_far.extend(found);
            if !is_asked || so_far.len() == assumed {
                break;
            }
            self.known.truncate(learnt);
        }
        let found: Terms = so_far.into_iter().collect();
        self.extra += size_of_val(&*found);
        self.known.insert(term, found.clone());
        Ok(found)
    }

    fn work_out(&mut self, term: TermId) -> Result<Vec<TermId>, Stop> {
        let mut found = Vec::new();
        if self.redexes != Redexes::Innermost {
            self.at_root(term, &mut found)?;
        }
        if self.redexes != Redexes::Outermost || found.is_empty() {
            self.below_root(term, &mut found)?;
        }
        if self.redexes == Redexes::Innermost && found.is_empty() {
            self.at_root(term, &mut found)?;
        }
        Ok(found)
    }

    fn below_root(&mut self, term: TermId, found: &mut Vec<TermId>) -> Result<(), Stop> {
        let (symbol, mut arguments) = (self.system.root(term), self.system.parts(term).1.to_vec());
        for index in 0..arguments.len() {
            let (declared, old) = (self.system.symbol(symbol), arguments[index]);
            if !declared.is_eager(index) && !declared.is_on_demand(index) {
                continue;
            }
            for &new in self.successors(old)?.iter() {
                arguments[index] = new;
                found.push(self.system.term(symbol, &arguments));
                // `TERM_SIZE` allows for a few arguments.
                self.extra += size_of_val(arguments.get(8..).unwrap_or_default());
                self.check_memory()?;
            }
            arguments[index] = old;
        }
        Ok(())
    }

    fn at_root(&mut self, term: TermId, found: &mut Vec<TermId>) -> Result<(), Stop> {
        let symbol = self.system.root(term) as usize;
        let mut results: Vec<(TermId, Option<usize>)> = self.compute(term).map(|it| (it, None)).into_iter().collect();
        // The integers that the search has made have no entry.
        for position in 0..self.rules.get(symbol).map_or(0, Vec::len) {
            let index = self.rules[symbol][position];
            let (rule, mut bindings) = (self.system.rules[index], Substitution::default());
            if super::conditions::matches(&self.system, rule.left, term, &mut bindings) {
                for mut bindings in self.solutions(&rule, bindings)? {
                    results.push((self.system.substitute(rule.right, &mut bindings), Some(index)));
                }
            }
        }
        for (result, cause) in results {
            self.causes.entry((term, result)).or_insert(cause);
            found.push(result);
        }
        Ok(())
    }

    fn compute(&mut self, term: TermId) -> Option<TermId> {
        let system = &mut self.system;
        let (operation, arguments) = (system.head(term).operation()?, system.parts(term).1);
        let operand = |argument: &TermId| Operand::of_symbol(system, system.root(*argument));
        let result = match operation.apply(operand(arguments.first()?), operand(arguments.last()?))? {
            Value::Truth(truth) => system.term(system.results?.truth[usize::from(truth)], &[]),
            Value::Integer(value) => system.integer(value),
        };
        self.extra += 4 * system.head(result).name.len();
        Some(result)
    }

    /// The rule, the redex and the position of a step that has been found between two different terms.
    pub(super) fn explain(&self, mut from: TermId, mut to: TermId) -> (Option<usize>, TermId, Vec<usize>) {
        let mut position = Vec::new();
        loop {
            if let Some(&cause) = self.causes.get(&(from, to)) {
                return (cause, from, position);
            }
            let (old, new) = (self.system.parts(from).1, self.system.parts(to).1);
            let index = (0..old.len()).find(|&index| old[index] != new[index]).expect("the step is below the root");
            position.push(index + 1);
            (from, to) = (old[index], new[index]);
        }
    }
}
