//! A pattern as a small heap of cells, and its narrowing at compile time. The heap keeps what is shared shared, so a
//! choice in an argument is made once, as it would be at run time.

use crate::limits::invert::{CELLS, NESTING};
use crate::simplify::branch_for;
use crate::tree::Functions;
use curry_core::known::{cons, nil};
use curry_core::{Case, Constructor, Expression, Join, Label, Literal, Matching, Pattern, Variable};
use rustc_hash::FxHashMap;

pub type Address = usize;

#[derive(Clone, PartialEq)]
pub enum Cell<'a> {
    Unbound,
    /// A variable that has met the part of the value with this name.
    Matched(Variable),
    Construct(Constructor, Vec<Address>),
    Literal(Literal),
    /// With a cell for each of its free variables.
    Suspended(Code<'a>, Vec<Address>),
    Same(Address),
    /// Anything else. The pattern may pass it around, but not look at it.
    Opaque,
}

/// An expression, which equals only itself.
#[derive(Clone, Copy)]
pub struct Code<'a>(&'a Expression);

impl PartialEq for Code<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Cell<'_> {
    pub fn children(&self) -> &[Address] {
        match self {
            Cell::Construct(_, children) | Cell::Suspended(_, children) => children,
            _ => &[],
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Heap<'a>(pub Vec<Cell<'a>>);

/// What the variables and labels of a function stand for. A variable without a cell is opaque.
#[derive(Clone, Default)]
pub struct Scope<'a> {
    pub cells: FxHashMap<Variable, Address>,
    joins: FxHashMap<Label, &'a Join>,
}

impl<'a> Heap<'a> {
    pub fn add(&mut self, cell: Cell<'a>) -> Address {
        self.0.push(cell);
        self.0.len() - 1
    }

    pub fn follow(&self, mut address: Address) -> Address {
        while let Cell::Same(next) = self.0[address] {
            address = next;
        }
        address
    }

    /// Marks all that a cell leads to.
    pub fn reach(&self, start: Address, reached: &mut [bool]) {
        let mut pending = vec![start];
        while let Some(address) = pending.pop().map(|address| self.follow(address)) {
            if !std::mem::replace(&mut reached[address], true) {
                pending.extend(self.0[address].children());
            }
        }
    }

    /// The cell for an expression in a lazy position. None if the heap is too large.
    pub fn suspend(&mut self, expression: &'a Expression, scope: &Scope, functions: &'a Functions) -> Option<Address> {
        let mut all = |parts: &'a [Expression]| -> Option<Vec<_>> {
            parts.iter().map(|part| curry_source::deeper(|| self.suspend(part, scope, functions))).collect()
        };
        let cell = match expression {
            Expression::Variable(variable) => return Some(self.variable(*variable, scope)),
            Expression::Free => Cell::Unbound,
            Expression::Literal(Literal::String(text)) => {
                text.chars().rev().take(CELLS).fold(Cell::Construct(nil(), vec![]), |rest, character| {
                    let fields = [Cell::Literal(Literal::Char(character.into())), rest];
                    Cell::Construct(cons(), fields.map(|field| self.add(field)).into())
                })
            }
            Expression::Literal(literal) => Cell::Literal(literal.clone()),
            Expression::Construct(constructor, fields) => Cell::Construct(*constructor, all(fields)?),
            // All calls of a function become its body, so that they can be recognised as the same.
            Expression::Call(name, arguments) if arguments.len() == functions[name].parameters.len() => {
                let cells = functions[name].parameters.iter().copied().zip(all(arguments)?).collect();
                self.closure(&functions[name].body, &Scope { cells, ..Scope::default() })
            }
            Expression::Call(..) | Expression::Lambda(..) => Cell::Opaque,
            other => self.closure(other, scope),
        };
        (self.0.len() < CELLS).then(|| self.add(cell))
    }

    fn closure(&mut self, code: &'a Expression, scope: &Scope) -> Cell<'a> {
        Cell::Suspended(Code(code), code.free_variables().into_iter().map(|it| self.variable(it, scope)).collect())
    }

    fn variable(&mut self, variable: Variable, scope: &Scope) -> Address {
        scope.cells.get(&variable).copied().unwrap_or_else(|| self.add(Cell::Opaque))
    }
}

/// The ways in which a cell reaches a head normal form, in the order of the search: that form's cell, in its heap.
pub type Heads<'a> = Vec<(Address, Heap<'a>)>;

/// Each of its functions gives None where the pattern does more than narrow, or takes too long.
pub struct Narrowing<'a> {
    pub functions: &'a Functions,
    pub fuel: u32,
    pub depth: u32,
}

impl<'a> Narrowing<'a> {
    pub fn heads(&mut self, address: Address, heap: Heap<'a>) -> Option<Heads<'a>> {
        let address = heap.follow(address);
        let Cell::Suspended(Code(code), cells) = &heap.0[address] else { return Some(vec![(address, heap)]) };
        let cells = code.free_variables().into_iter().zip(cells.iter().copied()).collect();
        let mut heads = self.evaluate(code, Scope { cells, ..Scope::default() }, heap)?;
        heads.iter_mut().for_each(|(head, heap)| heap.0[address] = Cell::Same(*head));
        Some(heads)
    }

    fn evaluate(&mut self, expression: &'a Expression, scope: Scope<'a>, heap: Heap<'a>) -> Option<Heads<'a>> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| self.depth < NESTING)?;
        self.depth += 1;
        let heads = curry_source::deeper(|| self.step(expression, scope, heap));
        self.depth -= 1;
        heads
    }

    fn step(&mut self, expression: &'a Expression, mut scope: Scope<'a>, mut heap: Heap<'a>) -> Option<Heads<'a>> {
        match expression {
            Expression::Variable(_)
            | Expression::Literal(_)
            | Expression::Construct(..)
            | Expression::Call(..)
            | Expression::Free => {
                let address = heap.suspend(expression, &scope, self.functions)?;
                self.heads(address, heap)
            }
            Expression::Let(variable, value, body) => {
                let address = heap.suspend(value, &scope, self.functions)?;
                scope.cells.insert(*variable, address);
                self.evaluate(body, scope, heap)
            }
            Expression::Or(left, right) => {
                let mut heads = self.evaluate(left, scope.clone(), heap.clone())?;
                heads.extend(self.evaluate(right, scope, heap)?);
                Some(heads)
            }
            Expression::Fail => Some(vec![]),
            Expression::Join(join) => {
                scope.joins.insert(join.label, join);
                self.evaluate(&join.body, scope, heap)
            }
            Expression::Jump(label, arguments) => {
                let join = scope.joins[label];
                for (parameter, argument) in join.parameters.iter().zip(arguments) {
                    let address = heap.suspend(argument, &scope, self.functions)?;
                    scope.cells.insert(*parameter, address);
                }
                self.evaluate(&join.definition, scope, heap)
            }
            Expression::Case(case) => {
                let mut heads = vec![];
                for (head, heap) in self.evaluate(&case.scrutinee, scope.clone(), heap)? {
                    for heap in narrowed(case, head, heap)? {
                        heads.extend(self.select(case, head, scope.clone(), heap)?);
                    }
                }
                Some(heads)
            }
            Expression::Primitive(..)
            | Expression::Apply(..)
            | Expression::Lambda(..)
            | Expression::LetRec(..)
            | Expression::At(..) => None,
        }
    }

    fn select(&mut self, case: &'a Case, head: Address, mut scope: Scope<'a>, heap: Heap<'a>) -> Option<Heads<'a>> {
        let branch = match &heap.0[head] {
            Cell::Construct(constructor, _) => branch_for(case, Some(*constructor), None),
            Cell::Literal(literal) => branch_for(case, None, Some(literal)),
            Cell::Unbound => None,
            Cell::Matched(_) | Cell::Opaque | Cell::Suspended(..) | Cell::Same(_) => return None,
        };
        let Some((fields, body)) = crate::simplify::parts(case, branch) else { return Some(vec![]) };
        scope.cells.extend(fields.iter().copied().zip(heap.0[head].children().iter().copied()));
        scope.cells.extend(case.binder.map(|binder| (binder, head)));
        self.evaluate(body, scope, heap)
    }
}

/// The heap with the head bound to each pattern of the case, if it is a variable. None if the case would wait.
fn narrowed<'a>(case: &Case, head: Address, heap: Heap<'a>) -> Option<Vec<Heap<'a>>> {
    let bound_to = |pattern: &Pattern| {
        let mut heap = heap.clone();
        heap.0[head] = match pattern {
            Pattern::Literal(literal) => Cell::Literal(literal.clone()),
            Pattern::Constructor(constructor, fields) => {
                Cell::Construct(*constructor, fields.iter().map(|_| heap.add(Cell::Unbound)).collect())
            }
        };
        heap
    };
    match (&heap.0[head], case.matching) {
        (Cell::Unbound, Matching::Rigid) => None,
        (Cell::Unbound, Matching::Flexible) if !case.branches.is_empty() => {
            Some(case.branches.iter().map(|branch| bound_to(&branch.pattern)).collect())
        }
        _ => Some(vec![heap]),
    }
}
