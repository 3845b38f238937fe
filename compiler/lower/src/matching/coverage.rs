//! What an exact graph without choices says about its rows: which values they miss, which are never reached, and which
//! overlap.

use super::{Edge, Graph, Head, HeadId, Position, Siblings, State, Table};
use curry_core::{Constructor, Literal, Symbol};
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

/// A pattern of values that no row matches.
#[derive(Clone)]
pub enum Witness {
    Any,
    Constructor(Symbol, Vec<Witness>),
    Literal(Literal),
}

impl Graph {
    /// Up to `limit` lists of arguments that no row's patterns match, whatever its guards say.
    pub fn missing(&self, table: &Table, siblings: Siblings, limit: usize) -> Vec<Vec<Witness>> {
        let (path, found) = Default::default();
        let covered = vec![false; self.states.len()];
        let mut search = Search { graph: self, table, siblings, limit, path, covered, found };
        search.visit(self.start);
        search.found
    }

    pub fn unreachable_rows(&self, table: &Table) -> Vec<usize> {
        let mut reached = vec![false; table.rows.len()];
        for state in &self.states {
            if let State::Rule { row, .. } = state {
                reached[*row] = true;
            }
        }
        (0..table.rows.len()).filter(|&row| !reached[row]).collect()
    }

    /// In the automaton of all matches: the first two rows that some value matches both of.
    pub fn overlap(&self) -> Option<(usize, usize)> {
        let pair = |state: &State| match state {
            State::Rule { row, exits } => Some((*row, exits.iter().filter_map(|&exit| self.first_row(exit)).min()?)),
            _ => None,
        };
        self.states.iter().filter_map(pair).min()
    }

    /// A state's first branch is the one that its first row asks for.
    fn first_row(&self, mut edge: Edge) -> Option<usize> {
        loop {
            match &self.states[edge.state] {
                State::Fail => return None,
                State::Rule { row, .. } => return Some(*row),
                State::Branch { branches, .. } => edge = branches[0].1,
                State::Or(left, _) => edge = *left,
            }
        }
    }
}

/// What the path in hand knows of a position.
enum Known {
    Head(HeadId),
    Unmentioned(Witness),
}

struct Search<'a> {
    graph: &'a Graph,
    table: &'a Table,
    siblings: Siblings<'a>,
    limit: usize,
    path: FxHashMap<Position, Known>,
    /// The states that are known to miss nothing.
    covered: Vec<bool>,
    found: Vec<Vec<Witness>>,
}

impl Search<'_> {
    fn visit(&mut self, edge: Edge) {
        let before = self.found.len();
        if self.covered[edge.state] || before >= self.limit {
            return;
        }
        match &self.graph.states[edge.state] {
            State::Fail => self.found.push((0..self.table.arguments).map(|position| self.witness(position)).collect()),
            State::Rule { .. } | State::Or(..) => {}
            State::Branch { position, branches, default } => {
                // The default comes first, since it has the shortest witnesses.
                if let Some(default) =
                    default.filter(|edge| !matches!(self.graph.states[edge.state], State::Rule { .. }))
                {
                    for witness in self.unmentioned(branches) {
                        self.follow(*position, Known::Unmentioned(witness), default);
                    }
                }
                branches.iter().for_each(|&(head, edge)| self.follow(*position, Known::Head(head), edge));
            }
        }
        self.covered[edge.state] = self.found.len() == before;
    }

    fn follow(&mut self, position: Position, known: Known, edge: Edge) {
        self.path.insert(position, known);
        deeper(|| self.visit(edge));
        self.path.remove(&position);
    }

    /// The constructors that the branches leave out, or one such literal.
    fn unmentioned(&self, branches: &[(HeadId, Edge)]) -> Vec<Witness> {
        let number = |head: &Head| match head {
            Head::Constructor(constructor) => Some(i64::from(constructor.tag)),
            Head::Literal(Literal::Int(value)) => Some(*value),
            Head::Literal(Literal::Char(code)) => Some(i64::from(*code)),
            Head::Literal(Literal::Float(value)) => Some(*value as i64),
            Head::Literal(_) => None,
        };
        let taken: FxHashSet<i64> = branches.iter().filter_map(|&(head, _)| number(&self.table.heads[head])).collect();
        let unused = |first: i64| (first..).find(|number| !taken.contains(number)).unwrap_or(first);
        let literal = match &self.table.heads[branches[0].0] {
            Head::Constructor(constructor) => {
                let witness = |it: Constructor| Witness::Constructor(it.name, vec![Witness::Any; it.arity as usize]);
                let absent = (self.siblings)(*constructor).into_iter().filter(|it| !taken.contains(&it.tag.into()));
                return absent.take(self.limit).map(witness).collect();
            }
            Head::Literal(Literal::Char(_)) => Literal::Char(unused('a' as i64) as u32),
            Head::Literal(Literal::Float(_)) => Literal::Float(unused(0) as f64),
            Head::Literal(_) => Literal::Int(unused(0)),
        };
        vec![Witness::Literal(literal)]
    }

    fn witness(&self, position: Position) -> Witness {
        let bare = match self.path.get(&position) {
            None => return Witness::Any,
            Some(Known::Unmentioned(witness)) => witness.clone(),
            Some(&Known::Head(head)) => match &self.table.heads[head] {
                Head::Literal(literal) => Witness::Literal(literal.clone()),
                Head::Constructor(constructor) => {
                    let fields = self.table.fields(position, head).map(|field| deeper(|| self.witness(field)));
                    Witness::Constructor(constructor.name, fields.collect())
                }
            },
        };
        let wrappers = self.table.wrappers.get(&position).into_iter().flatten();
        wrappers.rev().fold(bare, |inner, &name| Witness::Constructor(name, vec![inner]))
    }
}
