//! The analysis of right sides, section 5 of Nedjah, Walter and Eldridge: the steps that a strategy is sure to take on
//! a right side, whatever its variables stand for, are taken before the run, and matching resumes where that stopped.
//!
//! The paper gives the analysis for the adaptive strategy. Outermost takes steps only at the root, and innermost only
//! on calls whose arguments hold no call.

use crate::Strategy;
use crate::automaton::{Action, Automaton, StateId};
use crate::system::{Role, Rule, Substitution, System, TermId};
use rustc_hash::FxHashMap;

/// A right side whose analysis takes more steps, as that of `loop = loop` does, stays as it is.
const MOST_STEPS: usize = 100;
/// Nor does the analysis make a term of more symbols than this.
const LARGEST_TERM: u32 = 1000;

/// Where the matching of a right side has to stop before the run.
pub(crate) struct Decoration {
    pub state: StateId,
    /// Of the next subterm to read, with arguments counted from 1.
    pub position: Vec<usize>,
    /// How many actions of the table lead there.
    pub actions: usize,
}

enum Outcome {
    Redex(usize),
    /// Matching has come to this call, which has not been analysed.
    Needs(TermId),
    /// It depends on the run.
    Unknown,
    /// No rule can ever apply at the root.
    Stuck,
}

struct Analysis<'a> {
    system: &'a mut System,
    automaton: &'a Automaton,
    strategy: Strategy,
    /// The calls that cannot be rewritten further now, and whether that holds in the run too.
    settled: FxHashMap<TermId, bool>,
    steps_left: usize,
}

/// Replaces the right sides, and gives the decoration of each rule that gains by one.
pub(crate) fn analyse(system: &mut System, automaton: &Automaton, strategy: Strategy) -> Vec<Option<Decoration>> {
    let rules = system.rules.clone();
    // Only then can no outer rule tell one call from another, and so none can fire between the steps that are skipped.
    let is_plain = |rule: &Rule| system.is_unconditional(rule) && system.call_in_pattern(rule.left).is_none();
    let may_rewrite = strategy != Strategy::Outermost || rules.iter().all(is_plain);
    let mut analysis = Analysis { system, automaton, strategy, settled: FxHashMap::default(), steps_left: 0 };
    let mut results = Vec::new();
    for rule in &rules {
        analysis.steps_left = if may_rewrite { MOST_STEPS } else { 0 };
        let right = match strategy {
            Strategy::Innermost => analysis.innermost(rule.right),
            _ => analysis.head_normalise(rule.right),
        };
        let right = right.unwrap_or(rule.right);
        let decoration = (strategy != Strategy::Innermost).then(|| analysis.scan(right).1);
        results.push((right, decoration.filter(|decoration| decoration.state != 0)));
    }
    let replaced = system.rules.iter_mut().zip(results).map(|(rule, (right, decoration))| {
        rule.right = right;
        decoration
    });
    replaced.collect()
}

impl Analysis<'_> {
    fn is_call(&self, term: TermId) -> bool {
        self.system.head(term).role == Role::Function
    }

    /// None if a limit is passed, here and below.
    fn step(&mut self, term: TermId, rule: usize) -> Option<TermId> {
        let rule = self.system.rules[rule];
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| self.system.size(rule.right) <= LARGEST_TERM)?;
        let result = self.system.substitute(rule.right, &mut self.system.bindings(rule.left, term));
        (self.system.size(result) <= LARGEST_TERM).then_some(result)
    }

    /// Figure 5 of the paper.
    fn head_normalise(&mut self, mut term: TermId) -> Option<TermId> {
        while self.is_call(term) {
            if self.system.size(term) > LARGEST_TERM {
                return None;
            }
            match self.scan(term).0 {
                Outcome::Redex(rule) => term = self.step(term, rule)?,
                Outcome::Needs(call) if self.strategy == Strategy::Adaptive => {
                    let result = curry_source::deeper(|| self.head_normalise(call))?;
                    term = self.system.substitute(term, &mut Substitution::from_iter([(call, result)]));
                }
                outcome => {
                    let is_stuck = matches!(outcome, Outcome::Stuck);
                    self.settled.extend((self.strategy == Strategy::Adaptive).then_some((term, is_stuck)));
                    break;
                }
            }
        }
        Some(term)
    }

    fn innermost(&mut self, term: TermId) -> Option<TermId> {
        let mut results = Substitution::default();
        // The results that hold no call.
        let mut values = rustc_hash::FxHashSet::default();
        for subterm in self.system.subterms(term) {
            let mut result = self.system.map_arguments(subterm, |_, _, argument| results[&argument]);
            if self.system.parts(result).1.iter().all(|argument| values.contains(argument)) {
                if let (true, (Outcome::Redex(rule), _)) = (self.is_call(result), self.scan(result)) {
                    result = self.step(result, rule)?;
                    result = curry_source::deeper(|| self.innermost(result))?;
                    values.extend((!self.system.preorder(result).any(|part| self.is_call(part))).then_some(result));
                } else if !self.is_call(result) {
                    values.insert(result);
                }
            }
            results.insert(subterm, result);
        }
        Some(results[&term])
    }

    /// Runs the automaton on a term for as long as its actions are sure.
    fn scan(&self, term: TermId) -> (Outcome, Decoration) {
        let (mut state, mut actions) = (0, 0);
        // Each with the length of its parent's position, and its own index.
        let mut pending = vec![(term, 0, None)];
        let mut position = Vec::new();
        let outcome = loop {
            let (next, depth, index) = pending[pending.len() - 1];
            position.truncate(depth);
            position.extend(index);
            let (row, (symbol, arguments)) = (self.automaton.row(state), self.system.parts(next));
            let makes_no_difference = row
                .symbols
                .iter()
                .all(|(_, action)| matches!(action, Action::Reduce(_)) && Some(action) == row.otherwise.as_ref());
            match (self.system.head(next).role, self.settled.get(&next)) {
                _ if state == 0 && self.system.head(next).operation().is_some() => break Outcome::Unknown,
                _ if state == 0 || makes_no_difference => {}
                (Role::Variable, _) | (Role::Function, Some(false)) => break Outcome::Unknown,
                (Role::Function, None) => break Outcome::Needs(next),
                _ => {}
            }
            match row.on(symbol).or(row.otherwise.as_ref()) {
                Some(&Action::Accept(next_state)) => {
                    pending.pop();
                    if row.on(symbol).is_some() {
                        let below = arguments.iter().enumerate().rev();
                        pending.extend(below.map(|(index, &argument)| (argument, position.len(), Some(index + 1))));
                    }
                    (state, actions) = (next_state, actions + 1);
                }
                Some(Action::Reduce(rules)) if self.system.is_unconditional(&self.system.rules[rules[0]]) => {
                    break Outcome::Redex(rules[0]);
                }
                Some(Action::Reduce(_)) => break Outcome::Unknown,
                None => break Outcome::Stuck,
            }
        };
        (outcome, Decoration { state, position, actions })
    }
}
