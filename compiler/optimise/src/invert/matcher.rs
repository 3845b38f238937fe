//! Writes the functions that match one pattern. A *state* is the parts of the pattern that are yet to meet their parts
//! of the value. Whenever the next is a call, the state becomes a function, and an equal state later calls it again.
//!
//! Every such call is a tail call, so a solution at depth n costs no n returns. A variable that the rule uses and that
//! grows on the way, as `xs` does in `xs ++ [x]`, travels as a function from what is still open in it to its value.

use super::terms::{Address, Cell, Heap, Narrowing, Scope};
use crate::limits::invert::{FUEL, STATES};
use crate::tree::{Functions, bind_all, flexible_match, fresh, variables};
use curry_core::known::{self, boolean};
use curry_core::{Expression, Function, Matching, Pattern, Primitive, Symbol, Variable};
use rustc_hash::FxHashMap;
use std::mem::take;

pub struct Inverse {
    /// The first takes the value, and gives the wanted variables as [`results_pattern`] matches them.
    pub functions: Vec<Function>,
    /// Whether it would differ from `=:<=` on a value that has unbound variables.
    pub is_threaded: bool,
}

/// A tuple of at least two components, so that a single result stays lazy.
pub fn results_pattern(mut wanted: Vec<Variable>, count: &mut u32) -> Pattern {
    wanted.resize_with(wanted.len().max(2), || fresh(count));
    Pattern::Constructor(known::tuple(wanted.len() as u32), wanted)
}

/// `definitions` bind the variables of the pattern, each after those that it uses.
pub fn invert<'a>(
    functions: &'a Functions,
    pattern: &'a Expression,
    definitions: &[&'a (Variable, Expression)],
    wanted: &[Variable],
    mut new_name: impl FnMut() -> Symbol,
) -> Option<Inverse> {
    let (mut heap, mut scope) = (Heap::default(), Scope::default());
    for (variable, value) in definitions {
        let address = heap.suspend(value, &scope, functions)?;
        scope.cells.insert(*variable, address);
    }
    let pending = vec![(heap.suspend(pattern, &scope, functions)?, Variable(0))];
    let results = wanted.iter().map(|variable| Wanted { builder: None, cells: vec![scope.cells[variable]] }).collect();
    let mut matcher = Matcher {
        narrowing: Narrowing { functions, fuel: FUEL, depth: 0 },
        new_name: &mut new_name,
        states: vec![],
        is_threaded: false,
        count: 1,
    };
    let name = (matcher.new_name)();
    let body = matcher.solve(State { heap, pending, results })?;
    let mut made = vec![Function::generated(name, vec![Variable(0)], body, matcher.count)];
    while let Some((state, name, arity)) = matcher.states.get(made.len() - 1).cloned() {
        matcher.count = arity;
        let body = matcher.alternatives(state)?;
        made.push(Function::generated(name, (0..arity).map(Variable).collect(), body, matcher.count));
    }
    Some(Inverse { functions: made, is_threaded: matcher.is_threaded })
}

#[derive(Clone, PartialEq)]
struct State<'a> {
    heap: Heap<'a>,
    /// Parts of the pattern, each with the name of its value. The last is next.
    pending: Vec<(Address, Variable)>,
    results: Vec<Wanted>,
}

/// The value of a wanted variable: the builder applied to the cells, or without a builder the one cell.
#[derive(Clone, PartialEq)]
struct Wanted {
    builder: Option<Variable>,
    cells: Vec<Address>,
}

struct Matcher<'a, 'n> {
    narrowing: Narrowing<'a>,
    new_name: &'n mut dyn FnMut() -> Symbol,
    /// Each with its function's name and number of parameters.
    states: Vec<(State<'a>, Symbol, u32)>,
    is_threaded: bool,
    /// Of the variables of the function in hand.
    count: u32,
}

impl<'a> Matcher<'a, '_> {
    /// The choice among the ways to narrow the next part of the pattern.
    fn alternatives(&mut self, state: State<'a>) -> Option<Expression> {
        let State { heap, pending, results } = state;
        let mut bodies = vec![];
        for (_, heap) in self.narrowing.heads(pending.last()?.0, heap)? {
            bodies.push(self.solve(State { heap, pending: pending.clone(), results: results.clone() })?);
        }
        let choice = |later, first| Expression::Or(Box::new(first), Box::new(later));
        Some(bodies.into_iter().rev().reduce(choice).unwrap_or(Expression::Fail))
    }

    fn solve(&mut self, mut state: State<'a>) -> Option<Expression> {
        self.narrowing.fuel = self.narrowing.fuel.checked_sub(1)?;
        state.bind_variables();
        self.is_threaded |= state.pending.len() > 1;
        let Some(&(next, value)) = state.pending.last() else { return self.finish(state) };
        let (scrutinee, pattern, fields) = match state.heap.0[state.heap.follow(next)].clone() {
            Cell::Suspended(..) => return self.call(state),
            Cell::Construct(constructor, cells) => {
                let fields: Vec<_> = cells.iter().map(|_| fresh(&mut self.count)).collect();
                let pending = cells.into_iter().zip(fields.iter().copied()).rev().collect();
                (Expression::Variable(value), Pattern::Constructor(constructor, fields), pending)
            }
            Cell::Literal(literal) => (Expression::Variable(value), Pattern::Literal(literal), vec![]),
            Cell::Matched(earlier) => {
                self.is_threaded = true;
                (self.unified(earlier, value), Pattern::Constructor(boolean(true), vec![]), vec![])
            }
            Cell::Unbound | Cell::Same(_) | Cell::Opaque => return None,
        };
        state.pending.pop();
        state.pending.extend(fields);
        let rest = curry_source::deeper(|| self.solve(state))?;
        Some(flexible_match(scrutinee, pattern, rest, &mut self.count))
    }

    fn unified(&mut self, left: Variable, right: Variable) -> Expression {
        let heads = [(); 2].map(|()| fresh(&mut self.count));
        let evaluate =
            |body, (side, head)| Expression::force(Matching::Flexible, Expression::Variable(side), Some(head), body);
        [left, right].into_iter().zip(heads).rfold(Expression::Primitive(Primitive::Unify, variables(&heads)), evaluate)
    }

    fn finish(&mut self, mut state: State<'a>) -> Option<Expression> {
        let mut writer = Writer::new(&mut state.heap, &[], &mut self.count);
        let mut results: Vec<_> = state.results.iter().map(|wanted| writer.wanted(wanted)).collect::<Option<_>>()?;
        results.resize_with(results.len().max(2), known::unit);
        Some(bind_all(writer.unbound, Expression::Construct(known::tuple(results.len() as u32), results)))
    }

    /// The call of the function for a state, which is given all that the state names.
    fn call(&mut self, mut state: State<'a>) -> Option<Expression> {
        let mut open = vec![false; state.heap.0.len()];
        state.pending.iter().for_each(|&(part, _)| state.heap.reach(part, &mut open));
        let mut writer = Writer::new(&mut state.heap, &open, &mut self.count);
        let mut builders = vec![];
        for wanted in &mut state.results {
            builders.push(writer.builder(wanted)?);
        }
        let unbound = writer.unbound;
        let mut copier =
            Copier { from: &state.heap, to: Heap::default(), copies: FxHashMap::default(), arguments: vec![] };
        let pending =
            state.pending.iter().map(|&(part, value)| (copier.cell(part), copier.pass(Expression::Variable(value))));
        let pending = pending.collect();
        let results = state.results.iter().zip(builders).map(|(wanted, builder)| Wanted {
            builder: builder.map(|builder| copier.pass(builder)),
            cells: wanted.cells.iter().map(|&cell| copier.cell(cell)).collect(),
        });
        let state = State { results: results.collect(), pending, heap: copier.to };
        let known = self.states.iter().position(|(earlier, ..)| *earlier == state).unwrap_or_else(|| {
            self.states.push((state, (self.new_name)(), copier.arguments.len() as u32));
            self.states.len() - 1
        });
        (known < STATES).then(|| bind_all(unbound, Expression::Call(self.states[known].1, copier.arguments)))
    }
}

impl State<'_> {
    /// Binds each variable that is a part by itself, ahead of its turn if no earlier part mentions it. Nothing is
    /// evaluated for that, and the parts to the right of a recursion then do not pile up.
    fn bind_variables(&mut self) {
        let mut mentioned = vec![false; self.heap.0.len()];
        for index in (0..self.pending.len()).rev() {
            let (part, value) = (self.heap.follow(self.pending[index].0), self.pending[index].1);
            if self.heap.0[part] == Cell::Unbound && !mentioned[part] {
                self.heap.0[part] = Cell::Matched(value);
                self.pending.remove(index);
            } else {
                self.heap.reach(part, &mut mentioned);
            }
        }
    }
}

/// Writes cells as Core.
struct Writer<'w, 'a> {
    heap: &'w mut Heap<'a>,
    /// The cells that the rest of the match may still bind or evaluate.
    open: &'w [bool],
    count: &'w mut u32,
    /// The open cells that were met, each with the parameter that stands for it.
    holes: Vec<(Address, Variable)>,
    /// The variables that the match leaves free.
    unbound: Vec<(Variable, Expression)>,
}

impl<'w, 'a> Writer<'w, 'a> {
    fn new(heap: &'w mut Heap<'a>, open: &'w [bool], count: &'w mut u32) -> Self {
        Writer { heap, open, count, holes: vec![], unbound: vec![] }
    }

    fn is_hole(&self, cell: Address) -> bool {
        let cell = self.heap.follow(cell);
        self.open.get(cell) == Some(&true) && matches!(self.heap.0[cell], Cell::Unbound | Cell::Suspended(..))
    }

    /// Moves all that is settled in a wanted value into its builder, and leaves it the cells that are not.
    fn builder(&mut self, wanted: &mut Wanted) -> Option<Option<Expression>> {
        if wanted.cells.iter().all(|&cell| self.is_hole(cell)) {
            return Some(wanted.builder.map(Expression::Variable));
        }
        let body = self.wanted(wanted)?;
        let (cells, parameters) = take(&mut self.holes).into_iter().unzip();
        wanted.cells = cells;
        Some(Some(Expression::lambda(parameters, body)))
    }

    fn wanted(&mut self, wanted: &Wanted) -> Option<Expression> {
        let mut parts = self.all(&wanted.cells)?;
        match wanted.builder {
            Some(builder) => Some(Expression::apply(Expression::Variable(builder), parts)),
            None => parts.pop(),
        }
    }

    fn all(&mut self, cells: &[Address]) -> Option<Vec<Expression>> {
        cells.iter().map(|&cell| curry_source::deeper(|| self.cell(self.heap.follow(cell)))).collect()
    }

    fn cell(&mut self, cell: Address) -> Option<Expression> {
        // A term that shares its parts may be far larger as a tree.
        *self.count = Some(*self.count + 1).filter(|&count| count < FUEL)?;
        if self.is_hole(cell) {
            if self.holes.iter().all(|&(hole, _)| hole != cell) {
                self.holes.push((cell, fresh(self.count)));
            }
            return self.holes.iter().find(|&&(hole, _)| hole == cell).map(|&(_, name)| Expression::Variable(name));
        }
        match self.heap.0[cell].clone() {
            Cell::Unbound => {
                let variable = fresh(self.count);
                self.heap.0[cell] = Cell::Matched(variable);
                self.unbound.push((variable, Expression::Free));
                Some(Expression::Variable(variable))
            }
            Cell::Matched(variable) => Some(Expression::Variable(variable)),
            Cell::Construct(constructor, fields) => Some(Expression::Construct(constructor, self.all(&fields)?)),
            Cell::Literal(literal) => Some(Expression::Literal(literal)),
            Cell::Suspended(..) | Cell::Same(_) | Cell::Opaque => None,
        }
    }
}

/// Copies a state in a fixed order and without its garbage, so that states that differ only in names become equal.
struct Copier<'c, 'a> {
    from: &'c Heap<'a>,
    to: Heap<'a>,
    copies: FxHashMap<Address, Address>,
    /// What the caller passes for each parameter of the copy.
    arguments: Vec<Expression>,
}

impl Copier<'_, '_> {
    fn pass(&mut self, argument: Expression) -> Variable {
        self.arguments.push(argument);
        Variable(self.arguments.len() as u32 - 1)
    }

    fn cell(&mut self, cell: Address) -> Address {
        let cell = self.from.follow(cell);
        if let Some(&copy) = self.copies.get(&cell) {
            return copy;
        }
        let mut copy = self.from.0[cell].clone();
        match &mut copy {
            Cell::Matched(variable) => *variable = self.pass(Expression::Variable(*variable)),
            Cell::Construct(_, children) | Cell::Suspended(_, children) => {
                children.iter_mut().for_each(|child| *child = curry_source::deeper(|| self.cell(*child)))
            }
            Cell::Unbound | Cell::Literal(_) | Cell::Same(_) | Cell::Opaque => {}
        }
        let address = self.to.add(copy);
        self.copies.insert(cell, address);
        address
    }
}
