//! Join points. A context that several branches lead to is *opened*: its cases keep their alternatives behind labels,
//! so that it may be copied. *Closing* it simplifies the alternatives that were reached, once each.

use super::bind::Prefix;
use super::case::{Select, parts};
use super::facts::State;
use super::{Binding, Context, Frame, Operand, Scope, Simplifier};
use crate::limits::choice::LOOKAHEAD;
use crate::limits::join::{COPIED_SIZE, REPEATED_BRANCHES};
use crate::tree::{alternatives, evaluate, is_constant};
use curry_core::{Case, Expression, Join, Label, Matching, Pattern, Variable};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// What a label of the input stands for.
#[derive(Clone, Copy)]
pub enum Target<'s> {
    /// Its definition takes the place of the jump.
    Inline(&'s Join),
    Output {
        join: &'s Join,
        point: usize,
    },
}

/// A join point of the output.
struct Point {
    label: Label,
    jumps: u32,
    /// What all jumps have in common about each argument.
    states: Vec<State>,
}

struct Shared<'s> {
    select: Select<'s>,
    /// The point of each alternative that was reached.
    alternatives: IndexMap<Option<usize>, usize, FxBuildHasher>,
    /// The point that matches an unknown value.
    whole: Option<usize>,
    is_closing: bool,
}

#[derive(Default)]
pub struct Joins<'s> {
    points: Vec<Point>,
    shared: Vec<Shared<'s>>,
}

pub enum Opened {
    Arguments(Prefix),
    Case(usize),
}

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn has_several_results(&self, case: &Case) -> bool {
        alternatives(case).filter(|body| **body != Expression::Fail).nth(1).is_some()
    }

    fn may_copy(&self, mut context: Context) -> bool {
        loop {
            context = match &self.frames[context] {
                Frame::Return => return true,
                Frame::Select(select) => return select.shared.is_some(),
                Frame::Apply(arguments, next) if arguments.iter().all(|it| matches!(it, Operand::Atom(_))) => *next,
                Frame::Apply(..) => return false,
            }
        }
    }

    /// A context that does the same and may be copied, and what must be closed around its uses.
    pub(super) fn open(&mut self, mut context: Context) -> (Context, Vec<Opened>) {
        let mut frames = vec![];
        while !self.may_copy(context) {
            let frame = self.frames[context].clone();
            let (next, goes_on) = match &frame {
                Frame::Apply(_, next) => (*next, true),
                Frame::Select(select) => (select.next, self.has_several_results(select.case)),
                Frame::Return => break,
            };
            frames.push(frame);
            context = next;
            if !goes_on {
                break;
            }
        }
        let mut opened = vec![];
        for frame in frames.into_iter().rev() {
            let frame = match frame {
                Frame::Apply(arguments, _) => {
                    let mut prefix = self.prefix();
                    let atoms = arguments.into_iter().map(|argument| Operand::Atom(self.share(argument, &mut prefix)));
                    let frame = Frame::Apply(atoms.collect(), context);
                    opened.push(Opened::Arguments(prefix));
                    frame
                }
                Frame::Select(select) => {
                    let index = self.joins.shared.len();
                    let select = Select { next: context, shared: Some(index), ..select };
                    self.joins.shared.push(Shared {
                        select,
                        alternatives: IndexMap::default(),
                        whole: None,
                        is_closing: false,
                    });
                    opened.push(Opened::Case(index));
                    Frame::Select(select)
                }
                Frame::Return => continue,
            };
            context = self.push(frame);
        }
        (context, opened)
    }

    pub(super) fn close(&mut self, opened: Vec<Opened>, body: Expression) -> Expression {
        opened.into_iter().rfold(body, |body, opened| match opened {
            Opened::Arguments(prefix) => self.wrap(prefix, body),
            Opened::Case(index) => self.close_case(index, body),
        })
    }

    fn close_case(&mut self, index: usize, mut body: Expression) -> Expression {
        let select = self.joins.shared[index].select;
        self.joins.shared[index].is_closing = true;
        if let Some(point) = self.joins.shared[index].whole {
            let parameters = self.parameters(point);
            let definition = self.residual_case(Expression::Variable(parameters[0]), select);
            body = self.define(point, parameters, definition, body);
        }
        for (branch, point) in std::mem::take(&mut self.joins.shared[index].alternatives) {
            let Some((variables, alternative)) = parts(select.case, branch) else { continue };
            let mark = self.facts.mark();
            let parameters = self.parameters(point);
            for (variable, &parameter) in passed(select, branch, variables).zip(&parameters) {
                self.set(variable, select.scope, Operand::Atom(Expression::Variable(parameter)));
            }
            if let (Some(binder), Some(constant)) = (select.case.binder, constant_of(select.case, branch)) {
                self.set(binder, select.scope, Operand::Atom(constant));
            }
            let definition = self.expression(alternative, select.scope, select.next);
            self.facts.restore(mark);
            body = self.define(point, parameters, definition, body);
        }
        body
    }

    fn point(&mut self) -> usize {
        let label = self.label();
        self.joins.points.push(Point { label, jumps: 0, states: vec![] });
        self.joins.points.len() - 1
    }

    fn parameters(&mut self, point: usize) -> Vec<Variable> {
        self.joins.points[point].states.iter().map(|&state| self.facts.fresh(state)).collect()
    }

    fn define(
        &mut self,
        point: usize,
        parameters: Vec<Variable>,
        definition: Expression,
        body: Expression,
    ) -> Expression {
        let label = self.joins.points[point].label;
        Expression::Join(Box::new(Join { label, parameters, definition, body }))
    }

    fn jump_to(&mut self, point: usize, arguments: Vec<Operand<'s>>) -> Expression {
        let mut prefix = self.prefix();
        let arguments = self.arguments(arguments, &mut prefix);
        let point = &mut self.joins.points[point];
        point.states.resize(arguments.len(), State::Bound);
        for (state, argument) in point.states.iter_mut().zip(&arguments) {
            *state = self.facts.state(argument).min(*state);
        }
        point.jumps += 1;
        let jump = Expression::Jump(point.label, arguments);
        self.wrap(prefix, jump)
    }

    /// Whether an alternative of a shared case is simplified wherever it is reached.
    pub(super) fn is_copied(&self, select: Select, body: &Expression) -> bool {
        *body == Expression::Fail || (self.may_copy(select.next) && self.is_small(body, select.scope, COPIED_SIZE))
    }

    pub(super) fn jump_to_alternative(
        &mut self,
        index: usize,
        branch: Option<usize>,
        fields: Vec<Operand<'s>>,
        whole: Option<Expression>,
    ) -> Expression {
        let select = self.joins.shared[index].select;
        let variables = parts(select.case, branch).map_or(&[][..], |(variables, _)| variables);
        let is_used = |(variable, _): &(&Variable, _)| select.scope.unit.occurrence(**variable).count > 0;
        let mut arguments: Vec<_> = variables.iter().zip(fields).filter(is_used).map(|(_, field)| field).collect();
        if passed(select, branch, variables).count() > arguments.len() {
            arguments.extend(whole.map(Operand::Atom));
        }
        let point = match self.joins.shared[index].alternatives.get(&branch) {
            Some(&point) => point,
            None => self.point(),
        };
        self.joins.shared[index].alternatives.insert(branch, point);
        self.jump_to(point, arguments)
    }

    /// Whether an unknown scrutinee goes to the one copy of a large shared case.
    pub(super) fn is_matched_elsewhere(&self, select: Select) -> bool {
        select.case.branches.len() > REPEATED_BRANCHES
            && select.shared.is_some_and(|index| !self.joins.shared[index].is_closing)
    }

    pub(super) fn jump_to_case(&mut self, index: usize, scrutinee: Expression) -> Expression {
        let point = self.joins.shared[index].whole.unwrap_or_else(|| self.point());
        self.joins.shared[index].whole = Some(point);
        let value = self.facts.fresh(self.state_after(&scrutinee));
        let matching = if self.facts[value].state == State::Bound { Matching::Rigid } else { Matching::Flexible };
        let jump = self.jump_to(point, vec![Operand::Atom(Expression::Variable(value))]);
        evaluate(matching, scrutinee, value, jump)
    }

    pub(super) fn join(&mut self, join: &'s Join, scope: Scope<'s>, context: Context) -> Expression {
        let slot = scope.base + join.label.0 as usize;
        let jumps = scope.unit.occurrence(Variable(join.label.0)).count;
        if jumps <= 1 || self.is_small(&join.definition, scope, COPIED_SIZE) {
            self.bindings[slot] = Binding::Label(Target::Inline(join));
            return self.expression(&join.body, scope, context);
        }
        let (context, opened) = self.open(context);
        let point = self.point();
        self.bindings[slot] = Binding::Label(Target::Output { join, point });
        let mut result = self.expression(&join.body, scope, context);
        if self.joins.points[point].jumps > 0 {
            let parameters = self.parameters(point);
            let used = join.parameters.iter().filter(|&&parameter| scope.unit.occurrence(parameter).count > 0);
            for (&variable, &parameter) in used.zip(&parameters) {
                self.set(variable, scope, Operand::Atom(Expression::Variable(parameter)));
            }
            let definition = self.expression(&join.definition, scope, context);
            result = self.define(point, parameters, definition, result);
        }
        self.close(opened, result)
    }

    pub(super) fn jump(
        &mut self,
        label: Label,
        arguments: Vec<Operand<'s>>,
        scope: Scope<'s>,
        context: Context,
    ) -> Expression {
        match self.binding(label.0, scope).clone() {
            Binding::Label(Target::Inline(join)) => {
                let mut prefix = self.prefix();
                self.bind_all(&join.parameters, scope, arguments, &mut prefix);
                let definition = self.expression(&join.definition, scope, context);
                self.wrap(prefix, definition)
            }
            // Such a join point is the other side of a choice, which the tests on the way here may have ruled out.
            Binding::Label(Target::Output { join, .. })
                if join.parameters.is_empty() && self.fails(&join.definition, scope, &mut { LOOKAHEAD }) =>
            {
                Expression::Fail
            }
            Binding::Label(Target::Output { join, point }) => {
                let is_used = |(parameter, _): &(&Variable, _)| scope.unit.occurrence(**parameter).count > 0;
                self.jump_to(point, join.parameters.iter().zip(arguments).filter(is_used).map(|(_, it)| it).collect())
            }
            _ => unreachable!("a label is bound before it is used"),
        }
    }
}

/// The variables that an alternative gets as arguments: the fields that it uses, and the binder.
fn passed<'s>(
    select: Select<'s>,
    branch: Option<usize>,
    fields: &'s [Variable],
) -> impl Iterator<Item = Variable> + 's {
    let binder = select.case.binder.filter(|_| constant_of(select.case, branch).is_none());
    fields.iter().copied().chain(binder).filter(move |&variable| select.scope.unit.occurrence(variable).count > 0)
}

/// The only value that takes a branch.
fn constant_of(case: &Case, branch: Option<usize>) -> Option<Expression> {
    let constant = match &case.branches[branch?].pattern {
        Pattern::Literal(curry_core::Literal::Float(_)) => return None,
        Pattern::Literal(literal) => Expression::Literal(literal.clone()),
        Pattern::Constructor(constructor, fields) => {
            Expression::Construct(*constructor, crate::tree::variables(fields))
        }
    };
    is_constant(&constant).then_some(constant)
}
