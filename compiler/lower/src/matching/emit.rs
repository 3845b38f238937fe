//! A graph of tests as Core, with each state written once.
//!
//! A state that several edges reach becomes a join point at its dominator. Its parameters are the positions that it
//! needs and that are not yet bound there. A guarded row that is reached with different knowledge has several exits,
//! and takes the number of the exit as one more parameter.

use super::{Edge, FAIL, Graph, Head, HeadId, Position, State, Table};
use curry_core::{Branch, Case, Expression, Join, Label, Literal, Matching, Pattern, Variable, known};
use curry_source::deeper;
use rustc_hash::FxHashMap;

/// What the caller knows and matching does not.
pub trait Leaves {
    fn fresh(&mut self) -> Variable;

    /// The right-hand side of a row, given the variables at the positions that it uses, and what happens when its
    /// guards are false if that is not to fail. It is asked for at most once.
    fn leaf(&mut self, row: usize, variables: Vec<Variable>, otherwise: Option<Expression>) -> Expression;
}

/// What is matched.
pub enum Subject {
    Variables(Vec<Variable>),
    Expression(Expression),
}

pub fn emit(table: &Table, graph: &Graph, matching: Matching, subject: Subject, leaves: &mut dyn Leaves) -> Expression {
    let sharing = Sharing::of(table, graph);
    let scope = vec![None; table.positions];
    let (joins, exits) = Default::default();
    let mut emitter = Emitter { table, graph, matching, leaves, sharing: &sharing, scope, joins, exits, subject: None };
    let variables = match subject {
        Subject::Variables(variables) => variables,
        Subject::Expression(Expression::Variable(variable)) => vec![variable],
        Subject::Expression(expression) => return emitter.start_with(expression),
    };
    emitter.with_bound(variables.into_iter().enumerate(), true, |emitter| emitter.edge(graph.start))
}

/// The states that several edges reach.
#[derive(Default)]
struct Sharing {
    /// By their dominator, each before those that it leads to.
    dominated: FxHashMap<usize, Vec<usize>>,
    /// For each state, the positions that it needs from before; empty if nothing is shared.
    live: Vec<Vec<Position>>,
}

impl Sharing {
    fn of(table: &Table, graph: &Graph) -> Sharing {
        let mut entries = vec![0; graph.states.len()];
        graph.states.iter().for_each(|state| state.each_edge(|edge| entries[edge.state] += 1));
        if entries[FAIL.state + 1..].iter().all(|&count| count < 2) {
            return Sharing::default();
        }
        let mut order = Vec::new();
        successors_first(graph, graph.start.state, &mut vec![false; graph.states.len()], &mut order);
        let mut live = vec![vec![]; graph.states.len()];
        let mut rank = vec![0; graph.states.len()];
        let mut predecessors = vec![vec![]; graph.states.len()];
        for (index, &state) in order.iter().enumerate() {
            rank[state] = index;
            live[state] = live_positions(table, &graph.states[state], &live);
            graph.states[state].each_edge(|edge| predecessors[edge.state].push(state));
        }
        let mut dominator = vec![graph.start.state; graph.states.len()];
        let mut dominated = FxHashMap::<_, Vec<_>>::default();
        for &state in order.iter().rev().filter(|&&state| state != FAIL.state) {
            let common = predecessors[state].iter().copied().reduce(|mut one, mut other| {
                while one != other {
                    let lower = if rank[one] < rank[other] { &mut one } else { &mut other };
                    *lower = dominator[*lower];
                }
                one
            });
            dominator[state] = common.unwrap_or(state);
            if predecessors[state].len() > 1 {
                dominated.entry(dominator[state]).or_default().push(state);
            }
        }
        Sharing { dominated, live }
    }
}

fn successors_first(graph: &Graph, state: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut seen[state], true) {
        deeper(|| graph.states[state].each_edge(|edge| successors_first(graph, edge.state, seen, order)));
        order.push(state);
    }
}

fn live_positions(table: &Table, state: &State, live: &[Vec<Position>]) -> Vec<Position> {
    let mut positions = Vec::new();
    match state {
        State::Branch { position, branches, default } => {
            positions.push(*position);
            for &(head, edge) in branches {
                let fields = table.fields(*position, head);
                positions.extend(live[edge.state].iter().filter(|it| !fields.contains(it)));
            }
            positions.extend(default.iter().flat_map(|edge| &live[edge.state]));
        }
        _ => state.each_edge(|edge| positions.extend(&live[edge.state])),
    }
    if let State::Rule { row, .. } = state {
        positions.extend(&table.rows[*row].uses);
    }
    positions.sort_unstable();
    positions.dedup();
    positions
}

#[derive(Clone, Copy)]
struct Bound {
    variable: Variable,
    /// False for a parameter of a row with several exits: it holds nothing on the way to an exit that doesn't need it.
    on_every_path: bool,
}

struct Emitter<'a> {
    table: &'a Table,
    graph: &'a Graph,
    matching: Matching,
    leaves: &'a mut dyn Leaves,
    sharing: &'a Sharing,
    scope: Vec<Option<Bound>>,
    /// For each shared state, its label and the positions that a jump passes.
    joins: FxHashMap<usize, (Label, Vec<Position>)>,
    /// For each row with several exits, the parameter that says which.
    exits: FxHashMap<usize, Variable>,
    /// The expression to match, until the first test takes it.
    subject: Option<Expression>,
}

impl Emitter<'_> {
    fn start_with(&mut self, subject: Expression) -> Expression {
        let start = self.graph.start;
        if let State::Branch { .. } = self.graph.states[start.state] {
            self.subject = Some(subject);
            return self.edge(start);
        }
        let variable = self.leaves.fresh();
        Expression::bind(variable, subject, self.with_bound([(0, variable)], true, |emitter| emitter.edge(start)))
    }

    fn with_bound(
        &mut self,
        bindings: impl IntoIterator<Item = (Position, Variable)>,
        on_every_path: bool,
        emit: impl FnOnce(&mut Self) -> Expression,
    ) -> Expression {
        let bind = |(position, variable): (Position, Variable)| {
            (position, self.scope[position].replace(Bound { variable, on_every_path }))
        };
        let hidden: Vec<_> = bindings.into_iter().map(bind).collect();
        let expression = emit(self);
        hidden.into_iter().for_each(|(position, before)| self.scope[position] = before);
        expression
    }

    fn variable_at(&self, position: Position) -> Variable {
        self.scope[position].expect("a position is bound before it is used").variable
    }

    fn has_several_exits(&self, state: usize) -> bool {
        matches!(&self.graph.states[state], State::Rule { exits, .. } if exits.len() > 1)
    }

    fn edge(&mut self, edge: Edge) -> Expression {
        let Some((label, positions)) = self.joins.get(&edge.state) else { return self.with_joins(edge.state) };
        let argument = |&at: &Position| self.scope[at].map_or_else(known::unit, |it| Expression::Variable(it.variable));
        let exit = self.has_several_exits(edge.state).then_some(Expression::Literal(Literal::Int(edge.exit as i64)));
        Expression::Jump(*label, positions.iter().map(argument).chain(exit).collect())
    }

    /// A state, inside the join points of the shared states that it dominates.
    fn with_joins(&mut self, state: usize) -> Expression {
        let shared = self.sharing.dominated.get(&state).map_or(&[][..], Vec::as_slice);
        for &target in shared {
            let is_missing = |position: &Position| !self.scope[*position].is_some_and(|bound| bound.on_every_path);
            let positions = self.sharing.live[target].iter().copied().filter(is_missing).collect();
            self.joins.insert(target, (Label(self.leaves.fresh().0), positions));
        }
        deeper(|| {
            let body = self.state(state);
            shared.iter().fold(body, |body, &target| self.join(target, body))
        })
    }

    fn join(&mut self, state: usize, body: Expression) -> Expression {
        let (label, positions) = self.joins[&state].clone();
        let mut parameters: Vec<_> = positions.iter().map(|_| self.leaves.fresh()).collect();
        let bindings: Vec<_> = positions.into_iter().zip(parameters.iter().copied()).collect();
        let several_exits = self.has_several_exits(state);
        if several_exits {
            let exit = self.leaves.fresh();
            parameters.push(exit);
            self.exits.insert(state, exit);
        }
        let definition = self.with_bound(bindings, !several_exits, |emitter| emitter.with_joins(state));
        Expression::Join(Box::new(Join { label, parameters, definition, body }))
    }

    fn state(&mut self, state: usize) -> Expression {
        match &self.graph.states[state] {
            State::Fail => Expression::Fail,
            State::Or(left, right) => Expression::Or(Box::new(self.edge(*left)), Box::new(self.edge(*right))),
            State::Branch { position, branches, default } => self.case(*position, branches, *default),
            State::Rule { row, exits } => {
                let variables = self.table.rows[*row].uses.iter().map(|&position| self.variable_at(position)).collect();
                let otherwise = match exits[..] {
                    [] | [FAIL] => None,
                    [only] => Some(self.edge(only)),
                    _ => Some(self.dispatch(self.exits[&state], exits)),
                };
                self.leaves.leaf(*row, variables, otherwise)
            }
        }
    }

    fn dispatch(&mut self, exit: Variable, exits: &[Edge]) -> Expression {
        let branch = |(index, &edge)| Branch { pattern: Pattern::Literal(Literal::Int(index)), body: self.edge(edge) };
        let mut branches: Vec<_> = (0..).zip(exits).map(branch).collect();
        let default = branches.pop().map(|last| last.body);
        let scrutinee = Expression::Variable(exit);
        Expression::Case(Box::new(Case { matching: Matching::Rigid, scrutinee, binder: None, branches, default }))
    }

    fn case(&mut self, position: Position, branches: &[(HeadId, Edge)], default: Option<Edge>) -> Expression {
        let (scrutinee, binder) = match self.subject.take() {
            None => (Expression::Variable(self.variable_at(position)), None),
            Some(subject) => {
                let is_needed = !self.graph.exact || self.table.rows.iter().any(|row| row.uses.contains(&position));
                (subject, is_needed.then(|| self.leaves.fresh()))
            }
        };
        self.with_bound(binder.map(|binder| (position, binder)), true, |emitter| {
            let branches = branches.iter().map(|&(head, edge)| emitter.branch(position, head, edge)).collect();
            let default = default.filter(|&edge| edge != FAIL).map(|edge| emitter.edge(edge));
            Expression::Case(Box::new(Case { matching: emitter.matching, scrutinee, binder, branches, default }))
        })
    }

    fn branch(&mut self, position: Position, head: HeadId, edge: Edge) -> Branch {
        let fields: Vec<_> = (0..self.table.arity(head)).map(|_| self.leaves.fresh()).collect();
        let bindings = self.table.fields(position, head).zip(fields.iter().copied());
        let body = self.with_bound(bindings, true, |emitter| emitter.edge(edge));
        let pattern = match &self.table.heads[head] {
            Head::Constructor(constructor) => Pattern::Constructor(*constructor, fields),
            Head::Literal(literal) => Pattern::Literal(literal.clone()),
        };
        Branch { pattern, body }
    }
}
