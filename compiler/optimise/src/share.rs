//! Keeps work shared between alternatives. A suspension that is older than a choice and does not depend on it is
//! evaluated once for all of them, but inlining and strictness may have turned it into a call after the choice. This
//! pass suspends such calls again before the step that may choose.

use crate::calls::{Calls, index};
use crate::flow::{CHOOSE, EFFECT, FREE, Flow, Locals};
use crate::limits::share::{NODES, REPEATED_STEPS};
use crate::tree::{Functions, alternatives_mut, bind_all, evaluate, fresh, is_within, with_new_binders};
use curry_core::{Expression, Matching, Primitive, Variable};
use curry_source::deeper;
use rustc_hash::FxHashMap;
use std::mem::take;

pub fn share(functions: &mut Functions, calls: &Calls) {
    if !calls.overall.may_choose() {
        return;
    }
    let flow = Flow::of(functions, calls);
    for (number, locals) in flow.locals.iter().enumerate() {
        if !locals.may_choose() && !calls.features[number].choices {
            continue;
        }
        let (mut body, count) = (take(&mut functions[number].body), functions[number].variable_count);
        let mut sharer = Sharer {
            functions,
            calls,
            locals,
            count,
            variables: FxHashMap::default(),
            steps: vec![],
            floor: 0,
            choices: 0,
        };
        sharer.expression(&mut body);
        (functions[number].variable_count, functions[number].body) = (sharer.count, body);
    }
}

/// A level counts the steps that may choose on the way to a place.
#[derive(Clone, Default)]
struct Local {
    level: usize,
    /// The lowest level at which it could be computed again, and how: by evaluating this, or by suspending it.
    earliest: usize,
    definition: Option<(Expression, Option<Matching>)>,
    /// It stands for a call that was moved.
    is_shared: bool,
}

struct Sharer<'a> {
    functions: &'a Functions,
    calls: &'a Calls,
    locals: &'a Locals,
    count: u32,
    variables: FxHashMap<Variable, Local>,
    /// For each enclosing step that may choose, the suspensions to be made before it.
    steps: Vec<Vec<(Variable, Expression)>>,
    /// The level of the enclosing lambda, which nothing leaves.
    floor: usize,
    /// How many choices and steps that may choose have been seen.
    choices: usize,
}

impl Sharer<'_> {
    fn declare(&mut self, variable: Variable, definition: Option<(&Expression, Option<Matching>)>) {
        let level = self.steps.len();
        let local = match definition.and_then(|(value, how)| Some((self.earliest(value)?, value, how))) {
            Some((earliest, value, how)) => {
                Local { level, earliest, definition: Some((value.clone(), how)), is_shared: false }
            }
            None => Local { level, earliest: level, ..Local::default() },
        };
        self.variables.insert(variable, local);
    }

    fn expression(&mut self, expression: &mut Expression) {
        deeper(|| {
            if self.moves(expression) {
                return;
            }
            match expression {
                Expression::Case(case) => {
                    self.expression(&mut case.scrutinee);
                    let chooses = self.locals.step(case) & CHOOSE != 0;
                    self.choices += usize::from(chooses);
                    let suspensions = self.after(chooses, |sharer| {
                        let definition = (!chooses).then_some((&case.scrutinee, Some(case.matching)));
                        case.binder.into_iter().for_each(|binder| sharer.declare(binder, definition));
                        let fields = case.branches.iter().flat_map(|branch| branch.pattern.variables());
                        fields.for_each(|&field| sharer.declare(field, None));
                        alternatives_mut(case).for_each(|body| sharer.expression(body));
                    });
                    *expression = bind_all(suspensions, take(expression));
                }
                Expression::Join(join) => {
                    let before = self.choices;
                    self.expression(&mut join.body);
                    let suspensions = self.after(self.choices > before, |sharer| {
                        join.parameters.iter().for_each(|&parameter| sharer.declare(parameter, None));
                        sharer.expression(&mut join.definition);
                    });
                    *expression = bind_all(suspensions, take(expression));
                }
                Expression::Let(variable, value, body) => {
                    self.expression(value);
                    self.declare(*variable, Some((value, None)));
                    self.expression(body);
                }
                _ => {
                    self.choices += usize::from(matches!(expression, Expression::Or(..)));
                    expression.each_binder(|variable| self.declare(variable, None));
                    let outer = self.floor;
                    if let Expression::Lambda(..) | Expression::Primitive(Primitive::Encapsulate(_), _) = expression {
                        self.floor = self.steps.len();
                    }
                    expression.each_child_mut(|child| self.expression(child));
                    self.floor = outer;
                }
            }
        })
    }

    fn after(&mut self, chooses: bool, visit: impl FnOnce(&mut Self)) -> Vec<(Variable, Expression)> {
        self.steps.extend(chooses.then(Vec::new));
        visit(self);
        if chooses { self.steps.pop().unwrap_or_default() } else { vec![] }
    }

    /// The lowest level at which a deterministic expression could stand, if that is below the present one.
    fn earliest(&self, expression: &Expression) -> Option<usize> {
        if self.steps.len() == self.floor || !is_within(expression, NODES) {
            return None;
        }
        let mut is_deterministic = true;
        expression.walk(|node| {
            is_deterministic &= match node {
                Expression::Call(name, _) => {
                    let features = self.calls.features[index(self.functions, *name)];
                    !(features.may_choose() || features.effects || features.searches || features.unknown_calls)
                }
                Expression::Primitive(primitive, _) => primitive.is_arithmetic(),
                _ => !matches!(node, Expression::Apply(..) | Expression::Or(..) | Expression::Free),
            }
        });
        let mut level = self.floor;
        for variable in expression.free_variables() {
            let local = self.variables.get(&variable);
            let noise = self.locals.value(variable).anywhere();
            is_deterministic &= noise & (CHOOSE | FREE | EFFECT) == 0 || local.is_some_and(|local| local.is_shared);
            level = level.max(local.map_or(0, |local| local.earliest));
        }
        (is_deterministic && level < self.steps.len()).then_some(level)
    }

    fn moves(&mut self, expression: &mut Expression) -> bool {
        let Expression::Call(name, arguments) = expression else { return false };
        if arguments.is_empty() || arguments.len() < self.functions[&*name].parameters.len() {
            return false;
        }
        let Some(level) = self.earliest(expression) else { return false };
        let Some(value) = self.closed_at(level, expression) else { return false };
        let value = with_new_binders(&value, &mut self.count);
        let variable = fresh(&mut self.count);
        self.variables.insert(variable, Local { level, earliest: level, definition: None, is_shared: true });
        self.steps[level].push((variable, value));
        *expression = Expression::Variable(variable);
        true
    }

    /// The expression after the definitions of those of its variables that are younger than `level`.
    fn closed_at(&self, level: usize, expression: &Expression) -> Option<Expression> {
        let mut order = vec![];
        self.younger(level, expression, &mut order, &mut { REPEATED_STEPS })?;
        order.into_iter().try_rfold(expression.clone(), |body, variable| {
            Some(match self.variables[&variable].definition.clone()? {
                (value, Some(matching)) => evaluate(matching, value, variable, body),
                (value, None) => Expression::bind(variable, value, body),
            })
        })
    }

    /// Lists each such variable after those that its definition uses.
    fn younger(
        &self,
        level: usize,
        expression: &Expression,
        order: &mut Vec<Variable>,
        fuel: &mut usize,
    ) -> Option<()> {
        for variable in expression.free_variables() {
            if let Some(local) =
                self.variables.get(&variable).filter(|it| it.level > level && !order.contains(&variable))
            {
                *fuel = fuel.checked_sub(1)?;
                self.younger(level, &local.definition.as_ref()?.0, order, fuel)?;
                order.push(variable);
            }
        }
        Some(())
    }
}
