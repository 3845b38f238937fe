//! Definitional trees, in which every rule that matches applies.
//!
//! Of the open positions, from left to right with fields in their parent's place, the tree branches on the first that
//! every remaining rule tests. If there is none, it takes the first that some rule tests, and chooses between the rules
//! that do and those that don't. With no test left, it chooses among the rules in their order. Branches are in the
//! order of their first mention, and each rule has exactly one leaf.

use super::{Edge, FAIL, Graph, Head, HeadId, Position, State, Table, TestId, add};
use curry_core::Constructor;
use curry_source::deeper;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// All the constructors of a constructor's type.
pub type Siblings<'a> = &'a dyn Fn(Constructor) -> Vec<Constructor>;

/// The tree of the first `rules` rows. If the table has one more, which tests nothing, it takes the place of failure.
/// With `siblings`, every branch on constructors names them all, so that narrowing reaches those that no rule has.
pub fn definitional_tree(table: &mut Table, rules: usize, siblings: Option<Siblings>) -> Graph {
    let remaining = (0..rules).map(|row| (row, table.rows[row].tests.clone())).collect();
    let mut states = vec![State::Fail];
    let has_last_resort = table.rows.len() > rules;
    let exempt = if has_last_resort { add(&mut states, State::Rule { row: rules, exits: vec![] }) } else { FAIL };
    let open = (0..table.arguments).collect();
    let mut builder = Builder { table, states, exempt, siblings };
    let start = builder.tree(remaining, open);
    Graph { states: builder.states, start, exact: true }
}

/// A row, with the tests that it has yet to pass.
type Rule = (usize, Vec<TestId>);

struct Builder<'a> {
    table: &'a mut Table,
    states: Vec<State>,
    exempt: Edge,
    siblings: Option<Siblings<'a>>,
}

impl Builder<'_> {
    fn tree(&mut self, rules: Vec<Rule>, mut open: Vec<Position>) -> Edge {
        if rules.iter().all(|(_, tests)| tests.is_empty()) {
            return self.leaves(&rules);
        }
        let mut demand: IndexMap<Position, usize, FxBuildHasher> = open.iter().map(|&position| (position, 0)).collect();
        for test in rules.iter().flat_map(|(_, tests)| tests) {
            demand[&self.table.tests[*test].position] += 1;
        }
        open.retain(|position| demand[position] > 0);
        deeper(|| match open.iter().position(|position| demand[position] == rules.len()) {
            Some(index) => self.branch(rules, &open, index),
            None => {
                let tests_first = |(_, tests): &Rule| tests.iter().any(|&it| self.table.tests[it].position == open[0]);
                let (testing, others) = rules.into_iter().partition(tests_first);
                let choice = State::Or(self.tree(testing, open.clone()), self.tree(others, open));
                add(&mut self.states, choice)
            }
        })
    }

    fn leaves(&mut self, rules: &[Rule]) -> Edge {
        let mut choice = None;
        for &(row, _) in rules.iter().rev() {
            let leaf = add(&mut self.states, State::Rule { row, exits: vec![] });
            choice = Some(choice.map_or(leaf, |later| add(&mut self.states, State::Or(leaf, later))));
        }
        choice.unwrap_or(self.exempt)
    }

    fn branch(&mut self, rules: Vec<Rule>, open: &[Position], index: usize) -> Edge {
        let position = open[index];
        let mut groups = IndexMap::<HeadId, Vec<Rule>, FxBuildHasher>::default();
        for (row, tests) in rules {
            let (head, remaining) = self.table.pass(&tests, position).expect("every rule tests the position");
            groups.entry(head).or_default().push((row, remaining));
        }
        let first = *groups.keys().next().expect("there is a rule");
        if let (Some(siblings), Head::Constructor(constructor)) = (self.siblings, &self.table.heads[first]) {
            for sibling in siblings(*constructor) {
                groups.entry(self.table.head(Head::Constructor(sibling))).or_default();
            }
        }
        let default = (!self.table.is_complete(first, groups.len())).then_some(self.exempt);
        let mut branches = Vec::with_capacity(groups.len());
        for (head, rules) in groups {
            let fields = self.table.open(position, head);
            let open = open[..index].iter().copied().chain(fields).chain(open[index + 1..].iter().copied()).collect();
            branches.push((head, self.tree(rules, open)));
        }
        add(&mut self.states, State::Branch { position, branches, default })
    }
}
