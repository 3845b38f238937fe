//! Occurrence analysis: how each variable and label of a function is used. On the way it removes bindings that are not
//! used at all, and measures the function.

use crate::limits::inlining::NODE_SIZE;
use crate::primitive::is_total;
use crate::tree::{alternatives_mut, is_atom};
use curry_core::{Case, Expression, Function, Literal, Primitive, Variable};
use curry_source::deeper;
use std::mem::take;

#[derive(Clone, Copy, Default)]
pub struct Occurrence {
    pub count: u32,
    /// It may be reached twice in one evaluation of its scope. Both sides of a choice count as one evaluation.
    pub repeated: bool,
    pub under_lambda: bool,
    /// It must stay a variable: it is an operand of a primitive, or belongs outside a nested search.
    pub pinned: bool,
    pub encapsulated: bool,
    pub applied: bool,
    pub scrutinised: bool,
    /// It is used otherwise than by applying it.
    pub not_applied: bool,
    /// It is an argument of a call whose result is not bound by a `let`.
    passed: bool,
}

impl Occurrence {
    /// Whether its value may be written in the place of each use without repeating any work.
    pub fn is_linear(self) -> bool {
        !(self.repeated || self.under_lambda || self.pinned)
    }

    pub fn is_single(self) -> bool {
        self.count == 1 && self.is_linear()
    }
}

pub struct Analysis {
    pub occurrences: Vec<Occurrence>,
    /// Roughly, the amount of machine code.
    pub size: u32,
    /// Whether simplifying the function is likely to improve it.
    pub promising: bool,
}

pub fn analyse(function: &mut Function) -> Analysis {
    let count = function.variable_count as usize;
    let mut analyser = Analyser {
        analysis: Analysis { occurrences: vec![Occurrence::default(); count], size: 0, promising: false },
        depths: vec![0; count],
        last_seen: vec![0; count],
        depth: 0,
        capsule_depth: 0,
        time: 0,
        cases: vec![],
    };
    analyser.expression(&mut function.body, Position::Other);
    analyser.analysis
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Applied,
    Scrutinised,
    Passed,
    Operand,
    /// The value of a `let`.
    Bound,
    Other,
}

struct Analyser {
    analysis: Analysis,
    /// For each variable, how many lambdas and nested searches lie around its binder.
    depths: Vec<u32>,
    last_seen: Vec<u32>,
    depth: u32,
    capsule_depth: u32,
    time: u32,
    /// For each enclosing case, the times at which its first alternative and the present one began.
    cases: Vec<(u32, u32)>,
}

impl Analyser {
    fn declare(&mut self, variables: &[Variable]) {
        variables.iter().for_each(|variable| self.depths[variable.0 as usize] = self.depth);
    }

    fn occurrence(&self, number: u32) -> Occurrence {
        self.analysis.occurrences[number as usize]
    }

    fn variable(&mut self, Variable(number): Variable, position: Position) {
        let index = number as usize;
        let occurrence = &mut self.analysis.occurrences[index];
        if occurrence.count > 0 && !occurrence.repeated {
            let before = self.last_seen[index];
            let around_both = self.cases.partition_point(|&(first, _)| first <= before);
            occurrence.repeated = self.cases[..around_both].last().is_none_or(|&(_, present)| present <= before);
        }
        self.last_seen[index] = self.time;
        occurrence.count += 1;
        occurrence.under_lambda |= self.depth > self.depths[index];
        occurrence.encapsulated |= self.capsule_depth > self.depths[index];
        occurrence.pinned |= occurrence.encapsulated || position == Position::Operand;
        occurrence.applied |= position == Position::Applied;
        occurrence.not_applied |= position != Position::Applied;
        occurrence.scrutinised |= position == Position::Scrutinised;
        occurrence.passed |= position == Position::Passed;
    }

    fn lazy(&mut self, expression: &mut Expression, position: Position) {
        self.analysis.size += match expression {
            Expression::Variable(_) | Expression::Literal(_) | Expression::Construct(..) | Expression::Free => 1,
            Expression::Call(_, arguments) if arguments.is_empty() => 1,
            Expression::Lambda(..) => 1,
            _ => NODE_SIZE,
        };
        self.expression(expression, position);
    }

    fn arguments(&mut self, arguments: &mut [Expression], position: Position) {
        arguments.iter_mut().for_each(|argument| self.lazy(argument, position));
    }

    fn expression(&mut self, expression: &mut Expression, position: Position) {
        match expression {
            Expression::Variable(variable) => self.variable(*variable, position),
            Expression::Literal(Literal::String(_)) => self.analysis.size += 2,
            _ if is_atom(expression) => {}
            _ => deeper(|| self.compound(expression, position)),
        }
    }

    fn compound(&mut self, expression: &mut Expression, position: Position) {
        self.analysis.size += 1;
        match expression {
            Expression::Call(_, arguments) => {
                self.arguments(arguments, if position == Position::Bound { Position::Other } else { Position::Passed })
            }
            Expression::Construct(_, fields) => self.arguments(fields, Position::Other),
            Expression::Primitive(primitive, operands) => self.primitive(*primitive, operands),
            Expression::Apply(function, arguments) => {
                self.expression(function, Position::Applied);
                self.arguments(arguments, Position::Other);
            }
            Expression::Lambda(parameters, body) => {
                self.analysis.size += NODE_SIZE;
                self.depth += 1;
                self.declare(parameters);
                self.expression(body, Position::Other);
                self.depth -= 1;
            }
            Expression::Let(variable, value, body) => {
                self.analysis.size -= 1;
                self.declare(&[*variable]);
                self.expression(body, Position::Other);
                let occurrence = self.occurrence(variable.0);
                if occurrence.count == 0 {
                    *expression = take(&mut **body);
                    return;
                }
                let wanted = occurrence.applied || occurrence.scrutinised || occurrence.passed;
                self.analysis.promising |= occurrence.is_single() && wanted && **value != Expression::Free;
                self.lazy(value, Position::Bound);
            }
            Expression::LetRec(bindings, body) => {
                bindings.iter().for_each(|(variable, _)| self.declare(&[*variable]));
                self.expression(body, Position::Other);
                if bindings.iter().all(|(variable, _)| self.occurrence(variable.0).count == 0) {
                    *expression = take(&mut **body);
                    return;
                }
                bindings.iter_mut().for_each(|(_, value)| self.lazy(value, Position::Bound));
            }
            Expression::Case(case) => {
                if let Some(rest) = self.case(case) {
                    *expression = rest;
                }
            }
            Expression::Or(left, right) => {
                self.analysis.size += NODE_SIZE;
                self.expression(left, Position::Other);
                self.expression(right, Position::Other);
            }
            Expression::Join(join) => {
                self.expression(&mut join.body, Position::Other);
                match self.occurrence(join.label.0).count {
                    0 => *expression = take(&mut join.body),
                    jumps => {
                        self.analysis.promising |= jumps == 1;
                        self.declare(&join.parameters);
                        self.expression(&mut join.definition, Position::Other);
                    }
                }
            }
            Expression::Jump(label, arguments) => {
                self.analysis.occurrences[label.0 as usize].count += 1;
                self.arguments(arguments, Position::Other);
            }
            Expression::At(_, inner) => self.expression(inner, position),
            Expression::Variable(_) | Expression::Literal(_) | Expression::Free | Expression::Fail => {}
        }
    }

    fn primitive(&mut self, primitive: Primitive, operands: &mut [Expression]) {
        match (primitive, operands) {
            (Primitive::Encapsulate(_), operands) => {
                self.depth += 1;
                let outer = std::mem::replace(&mut self.capsule_depth, self.depth);
                self.arguments(operands, Position::Other);
                self.capsule_depth = outer;
                self.depth -= 1;
            }
            // This lambda is applied once.
            (Primitive::Catch, [Expression::Lambda(world, action), rest @ ..]) => {
                self.declare(world);
                self.lazy(action, Position::Other);
                self.arguments(rest, Position::Other);
            }
            (_, operands) => {
                let (evaluated, lazy) = operands.split_at_mut(primitive.effects().strict);
                evaluated.iter_mut().for_each(|operand| self.expression(operand, Position::Operand));
                self.arguments(lazy, Position::Other);
            }
        }
    }

    /// What remains of the case, if it only computes something harmless that nobody uses.
    fn case(&mut self, case: &mut Case) -> Option<Expression> {
        self.declare(case.binder.as_slice());
        case.branches.iter().for_each(|branch| self.declare(branch.pattern.variables()));
        self.analysis.size += case.branches.len() as u32;
        let first = self.time + 1;
        for body in alternatives_mut(case) {
            self.time += 1;
            self.cases.push((first, self.time));
            self.expression(body, Position::Other);
            self.cases.pop();
        }
        if let Expression::Primitive(primitive, operands) = &case.scrutinee
            && is_total(*primitive, operands)
        {
            self.analysis.size -= 1;
            if case.branches.is_empty() && case.binder.is_none_or(|binder| self.occurrence(binder.0).count == 0) {
                return Some(case.default.take().unwrap_or(Expression::Fail));
            }
        }
        self.expression(&mut case.scrutinee, Position::Scrutinised);
        None
    }
}
