//! Matching automata, in which the first row that matches applies, after "Efficient Automata-Driven Pattern-Matching
//! for Equational Programs" (Nedjah, Walter, Eldridge).
//!
//! A state is a *matching set*: the rows that can still match, each with the tests that it has yet to pass. It tests
//! the position that its first row needs next, which is Curry's top-down order of evaluation, and applies the answer to
//! all its rows. A row that does not test the position joins every branch, which is the paper's closure. So no position
//! is tested twice. Equal sets are one state, however they are reached.
//!
//! Some sets of patterns have no small automaton. For those the rows are halved, and the first half's automaton fails
//! into the second's, which may look again at what is already evaluated.

use super::{Edge, FAIL, Graph, HeadId, Position, State, Table, TestId, add};
use curry_source::deeper;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::ops::Range;

pub fn automaton(table: &Table) -> Graph {
    let mut graph = Graph { states: vec![State::Fail], start: FAIL, exact: true };
    graph.start = in_parts(table, 0..table.rows.len(), FAIL, &mut graph);
    graph
}

/// The automaton that goes on after every match, if it is small.
pub fn automaton_of_all_matches(table: &Table) -> Option<Graph> {
    let mut states = vec![State::Fail];
    let start = Builder::new(table, &mut states, FAIL, true).build(0..table.rows.len())?;
    Some(Graph { states, start, exact: true })
}

fn in_parts(table: &Table, rows: Range<usize>, failure: Edge, graph: &mut Graph) -> Edge {
    let before = graph.states.len();
    if let Some(start) = Builder::new(table, &mut graph.states, failure, false).build(rows.clone()) {
        return start;
    }
    graph.states.truncate(before);
    graph.exact = false;
    let middle = rows.start.midpoint(rows.end);
    let second = in_parts(table, middle..rows.end, failure, graph);
    in_parts(table, rows.start..middle, second, graph)
}

/// An index into [`Builder::items`].
type Item = usize;
/// An index into [`Builder::sets`], or none for the empty set.
type Set = Option<usize>;

struct Builder<'a> {
    table: &'a Table,
    states: &'a mut Vec<State>,
    failure: Edge,
    all_fall_through: bool,
    /// A row, with the tests that it has yet to pass.
    items: IndexSet<(usize, Vec<TestId>), FxBuildHasher>,
    /// A set is its first item and the rest, so that equal sets have one index. Each has its state, once that is built.
    sets: IndexMap<(Item, Set), Option<Edge>, FxBuildHasher>,
    leaves: FxHashMap<usize, usize>,
    exits: FxHashMap<(usize, Edge), usize>,
    states_left: usize,
    work_left: usize,
}

impl<'a> Builder<'a> {
    fn new(table: &'a Table, states: &'a mut Vec<State>, failure: Edge, all_fall_through: bool) -> Self {
        let (items, sets, leaves, exits) = Default::default();
        Builder { table, states, failure, all_fall_through, items, sets, leaves, exits, states_left: 0, work_left: 0 }
    }

    /// None if the automaton is out of proportion to the patterns, which that of one row never is.
    fn build(mut self, rows: Range<usize>) -> Option<Edge> {
        let mut pending: Vec<TestId> = self.table.rows[rows.clone()].iter().flat_map(|row| row.tests.clone()).collect();
        let mut size = rows.len();
        while let Some(test) = pending.pop() {
            size += 1;
            pending.extend(&self.table.tests[test].below);
        }
        (self.states_left, self.work_left) = (4 * size + 200, 64 * size + 10_000);
        let items: Vec<Item> = rows.map(|row| self.item(row, self.table.rows[row].tests.clone())).collect();
        let set = self.set(&items);
        self.state(set)
    }

    fn item(&mut self, row: usize, tests: Vec<TestId>) -> Item {
        self.items.insert_full((row, tests)).0
    }

    /// Leaves out what comes after an item that is sure to match.
    fn set(&mut self, items: &[Item]) -> Set {
        let end = items.iter().position(|&item| self.is_sure(item)).map_or(items.len(), |sure| sure + 1);
        items[..end].iter().rev().fold(None, |rest, &item| {
            let entry = self.sets.entry((item, rest));
            let index = entry.index();
            entry.or_default();
            Some(index)
        })
    }

    fn split(&self, set: usize) -> (Item, Set) {
        *self.sets.get_index(set).expect("a set is an index").0
    }

    fn falls_through(&self, row: usize) -> bool {
        self.all_fall_through || self.table.rows[row].falls_through
    }

    fn is_sure(&self, item: Item) -> bool {
        let (row, tests) = &self.items[item];
        tests.is_empty() && !self.falls_through(*row)
    }

    fn state(&mut self, set: Set) -> Option<Edge> {
        let Some(set) = set else { return Some(self.failure) };
        if let Some(built) = self.sets[set] {
            return Some(built);
        }
        self.states_left = self.states_left.checked_sub(1)?;
        let (first, rest) = self.split(set);
        let (row, tests) = &self.items[first];
        let (row, next) = (*row, tests.first().map(|&test| self.table.tests[test].position));
        let edge = deeper(|| match next {
            Some(position) => self.branch(set, position),
            None => self.leaf(row, rest),
        })?;
        self.sets[set] = Some(edge);
        Some(edge)
    }

    fn leaf(&mut self, row: usize, rest: Set) -> Option<Edge> {
        let state =
            *self.leaves.entry(row).or_insert_with(|| add(self.states, State::Rule { row, exits: vec![] }).state);
        if !self.falls_through(row) {
            return Some(Edge { state, exit: 0 });
        }
        let next = self.state(rest)?;
        let State::Rule { exits, .. } = &mut self.states[state] else { unreachable!("a leaf is a rule") };
        let exit = *self.exits.entry((row, next)).or_insert_with(|| {
            exits.push(next);
            exits.len() - 1
        });
        Some(Edge { state, exit })
    }

    fn branch(&mut self, set: usize, position: Position) -> Option<Edge> {
        let mut groups = IndexMap::<HeadId, Vec<Item>, FxBuildHasher>::default();
        let mut indifferent = Vec::new();
        let mut rest = Some(set);
        while let Some(set) = rest {
            let item;
            (item, rest) = self.split(set);
            let (row, tests) = &self.items[item];
            let work = match (*row, self.table.pass(tests, position)) {
                (row, Some((head, remaining))) => {
                    let passed = self.item(row, remaining);
                    let copied = if groups.contains_key(&head) { 0 } else { indifferent.len() };
                    groups.entry(head).or_insert_with(|| indifferent.clone()).push(passed);
                    copied
                }
                (_, None) => {
                    groups.values_mut().chain([&mut indifferent]).for_each(|group| group.push(item));
                    groups.len()
                }
            };
            self.work_left = self.work_left.checked_sub(work + 1)?;
        }
        let mut follow = |items: &[Item]| {
            let set = self.set(items);
            self.state(set)
        };
        let branches: Vec<_> =
            groups.iter().map(|(&head, items)| Some((head, follow(items)?))).collect::<Option<_>>()?;
        let default = if self.table.is_complete(branches[0].0, branches.len()) {
            None
        } else {
            let set = self.set(&indifferent);
            Some(self.state(set)?)
        };
        Some(add(self.states, State::Branch { position, branches, default }))
    }
}
