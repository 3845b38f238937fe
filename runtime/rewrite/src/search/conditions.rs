//! Conditions by their definitions, each with a search of its own.

use super::Frontier;
use super::steps::Steps;
use crate::Stop;
use crate::system::{Condition, Relation, Role, Rule, Substitution, System, TermId};

/// `clashes` gives up after so many symbols, since a graph can stand for a huge tree.
const MOST_COMPARED: usize = 1000;

/// Whether the pattern matches in a way that agrees with `bindings`, to which it adds.
pub(super) fn matches(system: &System, pattern: TermId, term: TermId, bindings: &mut Substitution) -> bool {
    let mut pending = vec![(pattern, term)];
    while let Some((pattern, term)) = pending.pop() {
        let ((symbol, patterns), (own, arguments)) = (system.parts(pattern), system.parts(term));
        if system.is_variable(pattern) {
            if *bindings.entry(pattern).or_insert(term) != term {
                return false;
            }
        } else if symbol == own {
            pending.extend(patterns.iter().copied().zip(arguments.iter().copied()));
        } else {
            return false;
        }
    }
    true
}

/// Whether the term has a constructor, below constructors only, where the pattern has another symbol.
pub(super) fn clashes(system: &System, term: TermId, pattern: TermId) -> bool {
    let mut pending = vec![(term, pattern)];
    for _ in 0..MOST_COMPARED {
        let Some((term, pattern)) = pending.pop() else { break };
        if term == pattern || system.head(term).role != Role::Constructor || system.is_variable(pattern) {
            continue;
        } else if system.root(term) != system.root(pattern) {
            return true;
        }
        pending.extend(system.parts(term).1.iter().copied().zip(system.parts(pattern).1.iter().copied()));
    }
    false
}

impl Steps {
    /// The extensions of the bindings of a left side under which the rule's conditions hold.
    pub(super) fn solutions(&mut self, rule: &Rule, bindings: Substitution) -> Result<Vec<Substitution>, Stop> {
        let mut solutions = vec![bindings];
        for index in 0..self.system.conditions(rule).len() {
            let condition = self.system.conditions(rule)[index];
            for bindings in std::mem::take(&mut solutions) {
                self.solve(condition, bindings, &mut solutions)?;
            }
        }
        Ok(solutions)
    }

    fn solve(
        &mut self,
        condition: Condition,
        bindings: Substitution,
        found: &mut Vec<Substitution>,
    ) -> Result<(), Stop> {
        let mut replacements = bindings.clone();
        let [left, right] = [condition.left, condition.right].map(|it| self.system.substitute(it, &mut replacements));
        if condition.relation != Relation::Oriented {
            found.extend((self.joins(left, right)? == (condition.relation == Relation::Join)).then_some(bindings));
            return Ok(());
        }
        let binds = self.system.variables_of(condition.right).iter().any(|it| !bindings.contains_key(it));
        let (mut frontier, mut tried) = (Frontier::new(left), 0);
        loop {
            while let Some(term) = frontier.get(tried) {
                tried += 1;
                let mut extended = bindings.clone();
                if matches(&self.system, condition.right, term, &mut extended) {
                    found.push(extended);
                    if !binds {
                        return Ok(());
                    }
                }
            }
            if frontier.expand(self, Some(right))?.is_none() {
                return Ok(());
            }
        }
    }

    /// Searches from both terms in turn, until they meet.
    fn joins(&mut self, left: TermId, right: TermId) -> Result<bool, Stop> {
        // A side without functions is all that the other can meet.
        let wanted = [right, left].map(|other| self.system.is_data(other).then_some(other));
        let (mut sides, mut tried, mut ended) = ([left, right].map(Frontier::new), [0; 2], [false; 2]);
        while ended != [true; 2] {
            for own in 0..2 {
                while let Some(term) = sides[own].get(tried[own]) {
                    tried[own] += 1;
                    if sides[1 - own].found.contains_key(&term) {
                        return Ok(true);
                    }
                }
                ended[own] = sides[own].expand(self, wanted[own])?.is_none();
            }
        }
        Ok(false)
    }
}
