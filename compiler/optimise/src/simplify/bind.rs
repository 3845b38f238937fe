//! Lazy positions: whether a value moves to its use or is named, and what is known about it then.

use super::facts::{Known, Mark, State};
use super::{Binding, Operand, RETURN, Scope, Simplifier, inputs, join::Target};
use crate::limits::binding::{COPIED_SIZE, COPIES, NAMED_DEPTH};
use crate::tree::{after_cheap_bindings, evaluate, is_atom, is_cheap_operation, is_constant};
use curry_core::{Constructor, Expression, Matching, Symbol, Variable};
use curry_source::deeper;
use std::mem::take;

enum Step {
    Let(Variable, Expression),
    /// Cheap arithmetic, which costs less than suspending it.
    Compute(Variable, Expression),
}

/// Bindings that will be put around an expression of the output.
pub struct Prefix {
    steps: Vec<Step>,
    mark: Mark,
}

impl<'s> Simplifier<'s, '_, '_> {
    pub(super) fn prefix(&self) -> Prefix {
        Prefix { steps: vec![], mark: self.facts.mark() }
    }

    pub(super) fn wrap(&mut self, prefix: Prefix, body: Expression) -> Expression {
        self.facts.restore(prefix.mark);
        if body == Expression::Fail {
            return body;
        }
        prefix.steps.into_iter().rfold(body, |body, step| match step {
            Step::Let(variable, value) => Expression::bind(variable, value, body),
            Step::Compute(variable, value) if body == Expression::Variable(variable) => value,
            Step::Compute(variable, value) => evaluate(Matching::Rigid, value, variable, body),
        })
    }

    /// The operand behind any variables, as an atom if it is one.
    pub(super) fn resolve(&mut self, mut operand: Operand<'s>) -> Operand<'s> {
        loop {
            operand = match operand {
                Operand::Atom(atom) => return Operand::Atom(self.facts.canonical(&atom).clone()),
                Operand::Input(Expression::Variable(variable), scope) => match self.binding(variable.0, scope) {
                    Binding::Operand(bound) => bound.clone(),
                    _ => unreachable!("a variable is bound before it is used"),
                },
                Operand::Input(constant, _) if is_constant(constant) => return Operand::Atom(constant.clone()),
                Operand::Input(Expression::Call(name, arguments), scope) => {
                    return self.global_atom(*name, arguments, scope).map_or(operand, Operand::Atom);
                }
                _ => return operand,
            }
        }
    }

    pub(super) fn bind(&mut self, variable: Variable, scope: Scope<'s>, operand: Operand<'s>, prefix: &mut Prefix) {
        let occurrence = scope.unit.occurrence(variable);
        if occurrence.count == 0 {
            return;
        }
        let operand = self.resolve(operand);
        let Operand::Input(value, home) = operand else { return self.set(variable, scope, operand) };
        let moves = match value {
            // Where a variable is made decides which searches it is outside of.
            Expression::Free => false,
            Expression::Lambda(..) => occurrence.count == 1 && !occurrence.pinned,
            _ if occurrence.is_single() => true,
            _ => occurrence.is_linear() && occurrence.count <= COPIES && self.is_small(value, home, COPIED_SIZE),
        };
        if moves {
            return self.set(variable, scope, operand);
        }
        let atom = if occurrence.encapsulated && !matches!(value, Expression::Lambda(..)) {
            let value = self.operand(operand, RETURN);
            self.suspend(value, prefix)
        } else {
            let deferred = (!occurrence.not_applied && self.may_defer(&operand))
                .then(|| self.deferred(&operand, prefix))
                .flatten();
            let value = deferred.unwrap_or_else(|| self.closure_or_argument(operand, prefix));
            self.name(value, NAMED_DEPTH, prefix)
        };
        self.set(variable, scope, Operand::Atom(atom));
    }

    /// An atom for the operand, which may be used any number of times.
    pub(super) fn share(&mut self, operand: Operand<'s>, prefix: &mut Prefix) -> Expression {
        let value = self.closure_or_argument(operand, prefix);
        self.name(value, NAMED_DEPTH, prefix)
    }

    /// As [`Self::argument`], but a lambda becomes a partial application, which calls and specialisations can use.
    pub(super) fn closure_or_argument(&mut self, operand: Operand<'s>, prefix: &mut Prefix) -> Expression {
        let operand = self.resolve(operand);
        if let Operand::Input(lambda @ Expression::Lambda(..), scope) = operand
            && let Some((name, captured)) = self.round.lift(scope.unit, lambda)
        {
            return self.capture(name, &captured, scope, prefix);
        }
        if let Operand::Input(Expression::Call(name, arguments), scope) = operand
            && arguments.len() < self.round.source(*name).arity()
        {
            let lift = |operand| deeper(|| self.closure_or_argument(operand, prefix));
            let arguments = inputs(arguments, scope).into_iter().map(lift).collect();
            return self.with_dictionaries(*name, arguments);
        }
        let value = self.argument(operand, prefix);
        // The next pass can lift it.
        self.promising |= matches!(value, Expression::Lambda(..));
        value
    }

    /// The partial application of a lifted function to variables of the input.
    pub(super) fn capture(
        &mut self,
        name: Symbol,
        captured: &[Variable],
        scope: Scope<'s>,
        prefix: &mut Prefix,
    ) -> Expression {
        let mut arguments = vec![];
        for variable in captured {
            let Binding::Operand(operand) = self.binding(variable.0, scope).clone() else {
                unreachable!("a variable is bound before it is used")
            };
            arguments.push(deeper(|| self.closure_or_argument(operand, prefix)));
        }
        self.with_dictionaries(name, arguments)
    }

    pub(super) fn arguments(&mut self, operands: Vec<Operand<'s>>, prefix: &mut Prefix) -> Vec<Expression> {
        operands.into_iter().map(|operand| self.argument(operand, prefix)).collect()
    }

    /// The output for a lazy position. What keeps it from being a value goes to the prefix, if that is cheap.
    pub(super) fn argument(&mut self, operand: Operand<'s>, prefix: &mut Prefix) -> Expression {
        match self.resolve(operand) {
            Operand::Atom(atom) => atom,
            Operand::Input(Expression::Construct(constructor, fields), scope) => {
                deeper(|| self.constructed(*constructor, inputs(fields, scope), prefix))
            }
            Operand::Input(expression, scope) => {
                let value = self.expression(expression, scope, RETURN);
                if self.floats(&value) { self.float(value, prefix) } else { value }
            }
        }
    }

    pub(super) fn constructed(
        &mut self,
        constructor: Constructor,
        fields: Vec<Operand<'s>>,
        prefix: &mut Prefix,
    ) -> Expression {
        let fields = self.arguments(fields, prefix);
        match self.facts.existing(constructor, &fields) {
            Some(variable) => Expression::Variable(variable),
            None => Expression::Construct(constructor, fields),
        }
    }

    /// Whether the output is a value or cheap arithmetic, after a few bindings.
    fn floats(&mut self, value: &Expression) -> bool {
        match after_cheap_bindings(value) {
            Expression::Variable(variable) => self.facts[*variable].state == State::Bound,
            rest => is_cheap_operation(rest) || self.is_value(rest),
        }
    }

    /// Moves the cheap bindings at the start of the output to the prefix.
    pub(super) fn float(&mut self, mut value: Expression, prefix: &mut Prefix) -> Expression {
        loop {
            value = match value {
                Expression::Let(variable, bound, body) => {
                    prefix.steps.push(Step::Let(variable, *bound));
                    *body
                }
                Expression::Case(mut case) => {
                    let binder = case.binder.unwrap_or_else(|| self.facts.fresh(State::Bound));
                    self.compute(binder, take(&mut case.scrutinee), prefix);
                    case.default.unwrap_or_default()
                }
                Expression::Primitive(..) => {
                    let result = self.facts.fresh(State::Bound);
                    self.compute(result, value, prefix);
                    return Expression::Variable(result);
                }
                _ => return value,
            }
        }
    }

    fn compute(&mut self, result: Variable, operation: Expression, prefix: &mut Prefix) {
        if let Expression::Primitive(primitive, operands) = &operation {
            self.facts.computed(*primitive, operands, result);
        }
        prefix.steps.push(Step::Compute(result, operation));
    }

    pub(super) fn is_value(&mut self, output: &Expression) -> bool {
        match output {
            Expression::Call(name, arguments) => arguments.len() < self.round.source(*name).arity(),
            other => is_constant(other) || matches!(other, Expression::Construct(..) | Expression::Lambda(..)),
        }
    }

    /// An atom for the output. The parts of a value are named too, so that its users can have them.
    pub(super) fn name(&mut self, mut value: Expression, depth: u32, prefix: &mut Prefix) -> Expression {
        if is_atom(&value) || self.is_global_atom(&value) {
            return value;
        }
        if !self.is_value(&value) {
            return self.suspend(value, prefix);
        }
        let mut name_all = |parts: &mut Vec<Expression>, depth| {
            parts.iter_mut().for_each(|part| *part = deeper(|| self.name(take(part), depth, prefix)));
            parts.as_slice().into()
        };
        let known = match &mut value {
            Expression::Construct(constructor, fields) if depth > 0 && !fields.contains(&Expression::Free) => {
                Known::Constructor(*constructor, name_all(fields, depth - 1))
            }
            Expression::Call(name, arguments) => Known::Partial(*name, name_all(arguments, depth)),
            _ => Known::Nothing,
        };
        let variable = self.facts.fresh(State::Bound);
        self.facts[variable].known = known;
        prefix.steps.push(Step::Let(variable, value));
        Expression::Variable(variable)
    }

    fn suspend(&mut self, value: Expression, prefix: &mut Prefix) -> Expression {
        if is_atom(&value) {
            return value;
        }
        let variable = self.facts.fresh(State::Lazy);
        prefix.steps.push(Step::Let(variable, value));
        Expression::Variable(variable)
    }

    /// Whether the input may be simplified more than once: with all that would move into it, it has at most this size.
    pub(super) fn is_small(&self, expression: &Expression, scope: Scope, mut size: i32) -> bool {
        self.measure(expression, scope, &mut size);
        size >= 0
    }

    fn measure(&self, expression: &Expression, scope: Scope, left: &mut i32) {
        if *left < 0 {
            return;
        }
        match expression {
            Expression::Variable(variable) => {
                if let Binding::Operand(Operand::Input(value, home)) = self.binding(variable.0, scope) {
                    *left -= 1;
                    self.measure(value, *home, left);
                }
                return;
            }
            _ if is_constant(expression) => return,
            Expression::Fail => return,
            Expression::Call(name, _) if self.round.knowledge.used_once.contains(name) => *left = -1,
            Expression::Jump(label, _)
                if !matches!(self.binding(label.0, scope), Binding::Label(Target::Output { .. })) =>
            {
                *left = -1
            }
            Expression::Call(..) | Expression::Apply(..) => *left -= 3,
            Expression::Construct(..) => *left -= 2,
            Expression::Primitive(..) | Expression::Jump(..) => *left -= 1,
            Expression::Case(case) if case.branches.is_empty() => *left -= 1,
            _ => *left = -1,
        }
        expression.each_child(|child| self.measure(child, scope, left));
    }
}
