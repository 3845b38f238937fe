//! Cuts very large functions into pieces, since the time and memory of register allocation grow with the square of a
//! function's size. A table of ten thousand rules is such a function.
//!
//! From the leaves up, wherever a subexpression has grown past the size of a piece, its largest branches become tail
//! calls of new functions. A join point that such a branch jumps to is copied into a function too.

use crate::limits::outline::{FUNCTION_NODES, PARAMETERS, PIECE_NODES, SMALLEST_PIECE};
use crate::names::Names;
use crate::tree::{Functions, alternatives_mut, clone_deep, closed_function, fresh, is_within, variables, walk_mut};
use curry_core::{Expression, Function, Label, Symbol, Variable, known};
use curry_source::deeper;
use rustc_hash::FxHashMap;
use std::mem::take;

pub fn outline_branches(functions: &mut Functions, names: &mut Names) -> bool {
    let mut made = vec![];
    for function in functions.values_mut().filter(|function| !is_within(&function.body, FUNCTION_NODES)) {
        let (host, count) = (function.name, function.variable_count);
        Outliner { host, count, names, joins: FxHashMap::default(), made: &mut made }.cut(&mut function.body);
    }
    let changed = !made.is_empty();
    functions.extend(made.into_iter().map(|function| (function.name, function)));
    changed
}

enum Target {
    Join(Vec<Variable>, Expression),
    /// The call that a jump becomes, without the jump's own arguments.
    Call(Symbol, Vec<Expression>),
}

struct Outliner<'a, 'd> {
    host: Symbol,
    count: u32,
    names: &'a mut Names<'d>,
    /// The join points around the expression in hand.
    joins: FxHashMap<Label, Target>,
    made: &'a mut Vec<Function>,
}

impl Outliner<'_, '_> {
    /// How many nodes are left that are compiled together with its root.
    fn cut(&mut self, expression: &mut Expression) -> usize {
        deeper(|| match expression {
            Expression::Case(case) => self.cut(&mut case.scrutinee) + self.branches(alternatives_mut(case).collect()),
            Expression::Or(left, right) => self.branches(vec![left, right]),
            Expression::Let(_, value, body) => self.suspension(value) + self.branches(vec![body]),
            Expression::Join(join) => {
                let shared = self.branches(vec![&mut join.definition]);
                self.joins.insert(join.label, Target::Join(join.parameters.clone(), clone_deep(&join.definition)));
                let body = self.branches(vec![&mut join.body]);
                self.joins.remove(&join.label);
                shared + body
            }
            _ => {
                let mut nodes = 1;
                expression.each_child_mut(|child| nodes += self.suspension(child));
                nodes
            }
        })
    }

    /// A lazy expression is compiled by itself.
    fn suspension(&mut self, expression: &mut Expression) -> usize {
        self.cut(expression);
        1
    }

    fn branches(&mut self, branches: Vec<&mut Expression>) -> usize {
        let mut branches: Vec<_> = branches.into_iter().map(|branch| (self.cut(branch), branch)).collect();
        let mut nodes = 1 + branches.iter().map(|(nodes, _)| nodes).sum::<usize>();
        branches.sort_by_key(|&(nodes, _)| std::cmp::Reverse(nodes));
        for (size, branch) in branches {
            if nodes <= PIECE_NODES || size < SMALLEST_PIECE {
                break;
            }
            // One that has to stay is not counted again, or each node above would try it once more.
            nodes -= size - 1;
            if branch.free_variables().len() <= PARAMETERS {
                let (name, arguments) = self.function(&[], take(branch));
                *branch = Expression::Call(name, arguments);
            }
        }
        nodes
    }

    /// Makes a function that takes the variables that `body` leaves free, and then `parameters`. Gives the former.
    fn function(&mut self, parameters: &[Variable], mut body: Expression) -> (Symbol, Vec<Expression>) {
        walk_mut(&mut body, |node| {
            if let Expression::Jump(label, own) = node
                && let Some((name, captured)) = deeper(|| self.target(*label))
            {
                *node = Expression::Call(name, captured.into_iter().chain(take(own)).collect());
            }
        });
        let mut captured = body.free_variables();
        captured.retain(|variable| !parameters.contains(variable));
        let mut arguments = variables(&captured);
        // Without parameters it would be a constant, whose value is kept.
        if captured.is_empty() && parameters.is_empty() {
            captured.push(fresh(&mut self.count));
            arguments.push(known::unit());
        }
        let name = self.names.after(self.host);
        self.made.push(closed_function(name, &[&captured, parameters].concat(), body));
        (name, arguments)
    }

    /// None for a join point inside the piece.
    fn target(&mut self, label: Label) -> Option<(Symbol, Vec<Expression>)> {
        let (name, captured) = match self.joins.remove(&label)? {
            Target::Join(parameters, definition) => self.function(&parameters, definition),
            Target::Call(name, captured) => (name, captured),
        };
        self.joins.insert(label, Target::Call(name, captured.clone()));
        Some((name, captured))
    }
}
