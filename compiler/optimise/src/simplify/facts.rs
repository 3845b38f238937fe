//! What is known about the variables of the output at the place in hand.

use crate::limits::binding::MEMORY;
use crate::primitive::{Orders, fold};
use crate::tree::same_atom;
use curry_core::known::boolean;
use curry_core::{Case, Comparison, Constructor, Expression, Gives, Literal, Primitive, Symbol, Variable};
use std::ops::{Index, IndexMut};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Lazy,
    /// A head normal form, which may be an unbound variable.
    Evaluated,
    /// A head normal form that is no unbound variable.
    Bound,
}

#[derive(Clone)]
pub enum Known<'s> {
    Nothing,
    /// This atom is a better name for it.
    Same(Expression),
    Constructor(Constructor, Rc<[Expression]>),
    /// A function with too few arguments.
    Partial(Symbol, Rc<[Expression]>),
    /// It matches no branch of this case.
    Unmatched(&'s Case),
}

#[derive(Clone)]
pub struct Fact<'s> {
    pub state: State,
    pub known: Known<'s>,
    pub is_integer: bool,
    /// A guess, which only steers inlining.
    pub is_world: bool,
    /// The value that it is the first field of.
    pub parent: Option<Variable>,
}

struct Computation {
    primitive: Primitive,
    operands: Vec<Expression>,
    result: Variable,
}

#[derive(Default)]
pub struct Facts<'s> {
    facts: Vec<Fact<'s>>,
    /// What was known before each assumption.
    trail: Vec<(Variable, Known<'s>)>,
    computations: Vec<Computation>,
}

#[derive(Clone, Copy)]
pub struct Mark {
    trail: usize,
    computations: usize,
}

impl<'s> Index<Variable> for Facts<'s> {
    type Output = Fact<'s>;

    fn index(&self, variable: Variable) -> &Fact<'s> {
        &self.facts[variable.0 as usize]
    }
}

impl<'s> IndexMut<Variable> for Facts<'s> {
    fn index_mut(&mut self, variable: Variable) -> &mut Fact<'s> {
        &mut self.facts[variable.0 as usize]
    }
}

impl<'s> Facts<'s> {
    pub fn fresh(&mut self, state: State) -> Variable {
        self.facts.push(Fact { state, known: Known::Nothing, is_integer: false, is_world: false, parent: None });
        Variable(self.count() - 1)
    }

    pub fn count(&self) -> u32 {
        self.facts.len() as u32
    }

    pub fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), computations: self.computations.len() }
    }

    /// Forgets what has been assumed and computed since the mark.
    pub fn restore(&mut self, mark: Mark) {
        for (variable, known) in self.trail.drain(mark.trail..).rev() {
            self.facts[variable.0 as usize].known = known;
        }
        self.computations.truncate(mark.computations);
    }

    pub fn assume(&mut self, variable: Variable, known: Known<'s>) {
        let before = std::mem::replace(&mut self[variable].known, known);
        self.trail.push((variable, before));
    }

    /// Notes that `result` is the value of an arithmetic primitive.
    pub fn computed(&mut self, primitive: Primitive, operands: &[Expression], result: Variable) {
        self[result].state = State::Bound;
        self[result].is_integer = primitive.effects().gives == Gives::Integer;
        self.computations.push(Computation { primitive, operands: operands.to_vec(), result });
    }

    /// The best name for an atom.
    pub fn canonical<'e>(&'e self, mut atom: &'e Expression) -> &'e Expression {
        while let Expression::Variable(variable) = atom
            && let Known::Same(better) = &self[*variable].known
        {
            atom = better;
        }
        atom
    }

    /// For any output.
    pub fn state(&self, expression: &Expression) -> State {
        match expression {
            Expression::Variable(variable) => self[*variable].state,
            Expression::Literal(Literal::String(_)) => State::Lazy,
            Expression::Literal(_) | Expression::Construct(..) | Expression::Lambda(..) => State::Bound,
            _ => State::Lazy,
        }
    }

    pub fn known(&self, expression: &Expression) -> &Known<'s> {
        match expression {
            Expression::Variable(variable) => &self[*variable].known,
            _ => &Known::Nothing,
        }
    }

    pub fn is_integer(&self, atom: &Expression) -> bool {
        match atom {
            Expression::Variable(variable) => self[*variable].is_integer,
            other => matches!(other, Expression::Literal(Literal::Int(_) | Literal::Big(_))),
        }
    }

    fn all_same(&self, old: &[Expression], new: &[Expression]) -> bool {
        old.iter().zip(new).all(|(old, new)| same_atom(self.canonical(old), new))
    }

    /// A variable that holds this constructor with these fields already.
    pub fn existing(&self, constructor: Constructor, fields: &[Expression]) -> Option<Variable> {
        let Expression::Variable(first) = fields.first()? else { return None };
        let parent = Expression::Variable(self[*first].parent?);
        let parent = self.canonical(&parent);
        match (parent, self.known(parent)) {
            (Expression::Variable(parent), Known::Constructor(known, old)) if *known == constructor => {
                self.all_same(old, fields).then_some(*parent)
            }
            _ => None,
        }
    }

    /// The value of an arithmetic primitive on canonical, evaluated atoms, if it is known.
    pub fn result(&self, primitive: Primitive, operands: &[Expression]) -> Option<Expression> {
        if let Some(value) = fold(primitive, operands) {
            return Some(value);
        }
        if let Primitive::CompareInt(comparison) | Primitive::CompareChar(comparison) = primitive
            && let Some(truth) = self.orders(&operands[0], &operands[1]).decide(comparison)
        {
            return Some(Expression::Construct(boolean(truth), vec![]));
        }
        let is_same = |old: &&Computation| old.primitive == primitive && self.all_same(&old.operands, operands);
        self.latest().find(is_same).map(|old| Expression::Variable(old.result))
    }

    fn latest(&self) -> impl Iterator<Item = &Computation> {
        self.computations.iter().rev().take(MEMORY)
    }

    /// How two integers or characters may be ordered, after the comparisons on the way here.
    fn orders(&self, left: &Expression, right: &Expression) -> Orders {
        let mut orders = if left == right { Orders::of(Comparison::Equal, true) } else { Orders::ANY };
        if let (Known::Unmatched(case), Expression::Literal(literal)) = (self.known(left), right)
            && case
                .branches
                .iter()
                .take(MEMORY)
                .any(|branch| branch.pattern == curry_core::Pattern::Literal(literal.clone()))
        {
            orders = Orders::of(Comparison::Equal, false);
        }
        for old in self.latest() {
            let (Primitive::CompareInt(comparison) | Primitive::CompareChar(comparison)) = old.primitive else {
                continue;
            };
            let result = Expression::Variable(old.result);
            let Expression::Construct(truth, _) = self.canonical(&result) else { continue };
            let found = Orders::of(comparison, *truth == boolean(true));
            let (first, second) = (self.canonical(&old.operands[0]), self.canonical(&old.operands[1]));
            if (first, second) == (left, right) {
                orders = orders.and(found);
            } else if (first, second) == (right, left) {
                orders = orders.and(found.reversed());
            } else if let (true, Some(from), Some(to)) = (first == left, number(second), number(right)) {
                orders = orders.and(found.moved(from, to));
            }
        }
        orders
    }
}

fn number(atom: &Expression) -> Option<i64> {
    match atom {
        Expression::Literal(Literal::Int(value)) => Some(*value),
        Expression::Literal(Literal::Char(code)) => Some((*code).into()),
        _ => None,
    }
}
