//! Strictness under Curry's rules. An argument or a `let` is evaluated early only past steps that the flow analysis
//! shows to be quiet: they cannot fail, choose, bind, wait, raise an error or have an effect. What is cheap and quiet
//! itself is evaluated at once, needed or not.
//!
//! Callers evaluate a function's strict arguments, and the function stays as it is: the code generator finds that its
//! parameters are always evaluated.

mod demand;
mod naming;

use crate::calls::{Calls, index};
use crate::flow::{CHOOSE, EFFECT, FAIL, FREE, Flow, Locals, Value};
use crate::limits::strict::{EAGER_NODES, ITERATIONS, TESTS};
use crate::primitive::is_total;
use crate::tree::{Functions, alternatives, evaluate, fresh, is_exhaustive, is_within, product};
use curry_core::{Case, Expression, Label, Literal, Matching, Variable};
use curry_source::deeper;
use demand::{Demand, Need, Rest};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::take;

pub fn evaluate_early(functions: &mut Functions, calls: &Calls) {
    naming::name_suspensions(functions);
    let flow = Flow::of(functions, calls);
    // The needs of these demands name parameters by their position.
    let mut summaries = vec![Demand::of(Rest::Endless); functions.len()];
    let mut groups = vec![0; functions.len()];
    for (group, component) in calls.components.iter().enumerate() {
        component.iter().for_each(|&member| groups[member] = group);
    }
    for (group, component) in calls.components.iter().enumerate() {
        let mut run = |summaries: &mut [Demand], member: usize, rewrites: bool| {
            let mut body = take(&mut functions[member].body);
            let mut walker = Walker {
                functions,
                flow: &flow,
                locals: &flow.locals[member],
                summaries,
                groups: &groups,
                group,
                joins: FxHashMap::default(),
                suspensions: FxHashSet::default(),
                count: functions[member].variable_count,
                rewrites,
                prunes: !calls.overall.search_trees,
            };
            let mut demand = walker.expression(&mut body);
            (functions[member].variable_count, functions[member].body) = (walker.count, body);
            for need in &mut demand.needs {
                let position = functions[member].parameters.iter().position(|parameter| *parameter == need.variable);
                need.variable = Variable(position.expect("a function is closed") as u32);
            }
            demand
        };
        if calls.is_recursive(component) {
            let settles = (0..ITERATIONS).any(|_| {
                component.iter().fold(true, |settled, &member| {
                    let demand = run(&mut summaries, member, false);
                    (std::mem::replace(&mut summaries[member], demand.clone()) == demand) && settled
                })
            });
            for &member in component {
                summaries[member].rest = Rest::Noisy;
                summaries[member].needs.retain(|_| settles);
            }
        }
        for &member in component {
            let demand = run(&mut summaries, member, true);
            if !calls.is_recursive(component) {
                summaries[member] = demand;
            }
        }
    }
}

struct Walker<'a> {
    functions: &'a Functions,
    flow: &'a Flow,
    locals: &'a Locals,
    summaries: &'a [Demand],
    /// The recursive group of each function, and of this one.
    groups: &'a [usize],
    group: usize,
    joins: FxHashMap<Label, (Vec<Variable>, Demand)>,
    /// The variables that are bound by `let`.
    suspensions: FxHashSet<Variable>,
    count: u32,
    rewrites: bool,
    prunes: bool,
}

impl Walker<'_> {
    fn expression(&mut self, expression: &mut Expression) -> Demand {
        deeper(|| match expression {
            Expression::Variable(variable) => self.need(*variable, false, false),
            Expression::Call(name, arguments) if arguments.len() == self.functions[&*name].parameters.len() => {
                let (demand, passed) = self.call(index(self.functions, *name), arguments);
                self.evaluate_arguments(&passed, expression);
                demand
            }
            Expression::Jump(label, arguments) => {
                let (demand, passed) = self.jump(*label, arguments);
                self.evaluate_arguments(&passed, expression);
                demand
            }
            Expression::Apply(function, arguments) => {
                let mut demand = self.expression(function);
                arguments.iter_mut().for_each(|argument| self.lazy(argument));
                let may_wait =
                    if let Expression::Variable(variable) = **function { self.locals.head(variable) } else { 0 };
                demand.step(self.flow.lump | (may_wait & FREE));
                demand
            }
            Expression::Let(..) => self.binding(expression),
            Expression::LetRec(bindings, body) => {
                bindings.iter_mut().for_each(|(_, value)| self.lazy(value));
                let variables: Vec<_> = bindings.iter().map(|(variable, _)| *variable).collect();
                self.expression(body).without(&variables, self.locals)
            }
            Expression::Case(case) => self.case(case),
            Expression::Or(..) => self.choice(expression),
            Expression::Join(join) => {
                let demand = self.expression(&mut join.definition);
                self.joins.insert(join.label, (join.parameters.clone(), demand));
                self.expression(&mut join.body)
            }
            _ => {
                expression.each_child_mut(|child| self.lazy(child));
                Demand::of(match expression {
                    Expression::Primitive(primitive, operands) if !is_total(*primitive, operands) => Rest::Noisy,
                    Expression::Fail | Expression::Free => Rest::Noisy,
                    _ => Rest::Quiet,
                })
            }
        })
    }

    fn lazy(&mut self, expression: &mut Expression) {
        if self.rewrites {
            self.expression(expression);
        }
    }

    fn need(&self, variable: Variable, rigid: bool, unboxed: bool) -> Demand {
        let mut demand = Demand::default();
        demand.push(Need { variable, rigid, unboxed, after_work: false }, self.locals);
        demand
    }

    /// The demand of a call, and the needs among its arguments.
    fn call(&self, callee: usize, arguments: &[Expression]) -> (Demand, Vec<Need>) {
        let value = |argument: &Expression| match argument {
            Expression::Variable(variable) => self.locals.value(*variable),
            _ => Value::default(),
        };
        let mut values: Vec<_> = arguments.iter().map(value).collect();
        let (summary, mut demand) = (&self.summaries[callee], Demand::default());
        for need in &summary.needs {
            let position = need.variable.0 as usize;
            if let Expression::Variable(variable) = arguments[position] {
                demand.push(Need { variable, ..*need }, self.locals);
            }
            if need.rigid || values[position].head & FREE == 0 {
                values[position] = values[position].evaluated();
            }
        }
        let passed = demand.needs.clone();
        // What is only handed on to the next turn of a recursion may be needed after any number of turns.
        if self.groups[callee] == self.group {
            demand = Demand { works: true, ..Demand::default() }.then(&demand, self.locals);
        }
        match summary.rest {
            Rest::Endless => demand.finish(summary),
            _ => demand.step(self.flow.call(callee, &values)),
        }
        (demand, passed)
    }

    fn jump(&self, label: Label, arguments: &[Expression]) -> (Demand, Vec<Need>) {
        let (parameters, definition) = &self.joins[&label];
        let (mut demand, mut wanted) = (Demand::default(), 0);
        for &need in &definition.needs {
            match parameters.iter().position(|parameter| *parameter == need.variable).map(|it| &arguments[it]) {
                None => demand.push(need, self.locals),
                Some(&Expression::Variable(variable)) => {
                    demand.push(Need { variable, ..need }, self.locals);
                    wanted = demand.needs.len();
                }
                Some(_) => {}
            }
        }
        let passed = demand.needs[..wanted].to_vec();
        demand.finish(definition);
        (demand, passed)
    }

    /// Evaluates needs before a call, up to the last that saves a suspension or is a number. The callee evaluates any
    /// other as cheaply, and with less code.
    fn evaluate_arguments(&mut self, needs: &[Need], call: &mut Expression) {
        let pays = |need: &Need| need.unboxed || self.suspensions.contains(&need.variable);
        if let Some(last) = needs.iter().rposition(pays) {
            self.evaluate_before(&needs[..=last], call);
        }
    }

    fn matching(&self, need: &Need) -> Matching {
        if need.rigid || self.locals.head(need.variable) & FREE == 0 { Matching::Rigid } else { Matching::Flexible }
    }

    fn evaluate_before(&mut self, needs: &[Need], expression: &mut Expression) {
        for need in needs.iter().rev().filter(|_| self.rewrites) {
            let (matching, binder) = (self.matching(need), fresh(&mut self.count));
            *expression = evaluate(matching, Expression::Variable(need.variable), binder, take(expression));
        }
    }

    fn binding(&mut self, expression: &mut Expression) -> Demand {
        let Expression::Let(variable, value, body) = expression else { unreachable!("the caller saw a let") };
        let (variable, noise) = (*variable, self.locals.head(*variable));
        self.suspensions.insert(variable);
        let is_suspension = match &**value {
            Expression::Call(name, arguments) => arguments.len() == self.functions[name].parameters.len(),
            Expression::Literal(Literal::String(_)) | Expression::Free => false,
            other => !matches!(other, Expression::Construct(..) | Expression::Lambda(..) | Expression::Literal(_)),
        };
        let is_eager = self.rewrites && noise == 0 && is_suspension && is_within(value, EAGER_NODES);
        let after = self.expression(body);
        let Some(position) = after.position(variable) else {
            self.lazy(value);
            if is_eager {
                *expression = evaluate(Matching::Rigid, take(&mut **value), variable, take(&mut **body));
            }
            return after;
        };
        let need = after.needs[position];
        let mut demand = Demand { needs: after.needs[..position].to_vec(), rest: Rest::Quiet, works: need.after_work };
        demand = demand.then(&self.expression(value), self.locals);
        if need.rigid {
            demand.step(noise & FREE);
        }
        after.needs[position + 1..].iter().for_each(|&later| demand.push(later, self.locals));
        demand.finish(&after);
        if self.rewrites && is_suspension {
            *expression = evaluate(self.matching(&need), take(&mut **value), variable, take(&mut **body));
            self.evaluate_before(&after.needs[..position], expression);
        }
        demand
    }

    fn case(&mut self, case: &mut Case) -> Demand {
        let may_be_unbound = self.locals.step(case) & FREE;
        if self.rewrites && may_be_unbound == 0 {
            case.matching = Matching::Rigid;
        }
        let (is_rigid, matches) = (case.matching == Matching::Rigid, !case.branches.is_empty());
        let mut demand = match case.scrutinee {
            Expression::Variable(variable) => self.need(variable, is_rigid, !matches || product(case).is_some()),
            _ => self.expression(&mut case.scrutinee),
        };
        let waits_in_need = is_rigid && matches!(case.scrutinee, Expression::Variable(_));
        if (is_rigid || matches) && !waits_in_need {
            demand.step(may_be_unbound);
        }
        if !is_exhaustive(case) {
            demand.step(FAIL);
        }
        if demand.rest != Rest::Quiet && !self.rewrites {
            return demand;
        }
        let mut common = Demand::of(Rest::Endless);
        for branch in &mut case.branches {
            let own = self.expression(&mut branch.body).without(branch.pattern.variables(), self.locals);
            common = common.either(own, self.locals);
        }
        if let Some(default) = &mut case.default {
            let own = self.expression(default);
            common = if matches { common.either(own, self.locals) } else { own };
        }
        demand.then(&common.without(case.binder.as_slice(), self.locals), self.locals)
    }

    /// What both sides evaluate first is evaluated before the choice, unless that would change the order of the values.
    /// So are the values that either side tests, which lets the simplifier make those tests first.
    fn choice(&mut self, expression: &mut Expression) -> Demand {
        let Expression::Or(left, right) = expression else { unreachable!("the caller saw a choice") };
        let mut values = vec![];
        if self.rewrites && self.prunes {
            self.tested_values(left, &mut values);
            self.tested_values(right, &mut values);
        }
        let (left, right) = (self.expression(left), self.expression(right));
        let is_common = |(one, two): &(&Need, &Need)| {
            let noise = self.locals.head(one.variable);
            let is_first = !one.after_work && !two.after_work && one.variable == two.variable;
            self.prunes && is_first && noise & (CHOOSE | FREE | EFFECT) == 0
        };
        let needs: Vec<_> = left.needs.iter().zip(&right.needs).take_while(is_common).map(|(need, _)| *need).collect();
        self.evaluate_before(&values, expression);
        self.evaluate_before(&needs, expression);
        Demand { needs, rest: Rest::Noisy, works: false }
    }

    /// The variables from outside that hold values and are tested at the start of `side`.
    fn tested_values(&self, side: &Expression, found: &mut Vec<Need>) {
        let (mut pending, mut local) = (vec![side], vec![]);
        for _ in 0..TESTS {
            let Some(expression) = pending.pop() else { return };
            expression.each_binder(|variable| local.push(variable));
            match expression {
                Expression::Let(_, _, body) => pending.push(body),
                Expression::Join(join) => pending.push(&join.body),
                Expression::Case(case) => {
                    match case.scrutinee {
                        Expression::Variable(variable)
                            if self.locals.head(variable) == 0 && !local.contains(&variable) =>
                        {
                            found.push(Need { variable, rigid: true, unboxed: false, after_work: false });
                        }
                        Expression::Variable(_) | Expression::Primitive(..) => {}
                        _ => continue,
                    }
                    pending.extend(alternatives(case).take(TESTS));
                }
                _ => {}
            }
        }
    }
}
