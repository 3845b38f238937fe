//! Brings a function of the front end into the form that the other passes expect: it has no places and no named local
//! functions, its recursive groups are minimal, and a primitive's operands are evaluated by cases before it.

use crate::calls::components;
use crate::names::Names;
use crate::tree::{self, absorb_lambdas, closed_function, evaluate, fresh, variables, walk_mut};
use crate::wide::keep_wide_blocks;
use curry_core::{Effects, Expression, Function, Primitive, Symbol, Variable};
use curry_source::deeper;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::mem::take;

/// The function, and then its local functions, which take their free variables as their first parameters.
pub fn prepare(source: &Function, names: &mut Names) -> Vec<Function> {
    let mut body = tree::clone_deep(&source.body);
    let mut count = source.variable_count;
    walk_mut(&mut body, |node| {
        while let Expression::At(_, inner) = node {
            *node = take(&mut **inner);
        }
    });
    let mut lifter =
        Lifter { host: source.name, names, count: &mut count, calls: FxHashMap::default(), lifted: vec![] };
    lifter.expression(&mut body);
    let lifted = lifter.lifted;
    let function =
        Function { role: source.role, ..Function::generated(source.name, source.parameters.clone(), body, count) };
    let mut all: Vec<_> = std::iter::once(function).chain(lifted).collect();
    all.iter_mut().for_each(absorb_lambdas);
    all.iter_mut().for_each(keep_wide_blocks);
    all
}

struct Lifter<'a, 'b> {
    host: Symbol,
    names: &'a mut Names<'b>,
    count: &'a mut u32,
    /// The top-level function and the captured variables that stand for each local function.
    calls: FxHashMap<Variable, (Symbol, Vec<Variable>)>,
    lifted: Vec<Function>,
}

type Bindings = Vec<(Variable, Expression)>;

impl Lifter<'_, '_> {
    fn expression(&mut self, expression: &mut Expression) {
        deeper(|| match expression {
            Expression::Variable(variable) => {
                if let Some((name, captured)) = self.calls.get(variable) {
                    *expression = Expression::Call(*name, variables(captured));
                }
            }
            Expression::Let(variable, value, body) if matches!(**value, Expression::Lambda(..)) => {
                self.lift(vec![(*variable, take(&mut **value))]);
                *expression = take(&mut **body);
                self.expression(expression);
            }
            Expression::LetRec(bindings, body) => {
                let is_function = |(_, value): &(Variable, Expression)| matches!(value, Expression::Lambda(..));
                let (functions, mut values): (Bindings, Bindings) = take(bindings).into_iter().partition(is_function);
                groups(functions).into_iter().for_each(|(group, _)| self.lift(group));
                values.iter_mut().for_each(|(_, value)| self.expression(value));
                self.expression(body);
                *expression = groups(values).into_iter().rfold(take(&mut **body), |body, (mut group, recursive)| {
                    if recursive {
                        return Expression::LetRec(group, Box::new(body));
                    }
                    let (variable, value) = group.remove(0);
                    Expression::bind(variable, value, body)
                });
            }
            _ => {
                expression.each_child_mut(|child| self.expression(child));
                self.evaluate_operands(expression);
            }
        })
    }

    fn lift(&mut self, group: Bindings) {
        let mut captured = IndexSet::<Variable, FxBuildHasher>::default();
        for free in group.iter().flat_map(|(_, value)| value.free_variables()) {
            match self.calls.get(&free) {
                Some((_, indirect)) => captured.extend(indirect),
                None => captured.extend([free]),
            }
        }
        for (variable, _) in &group {
            captured.swap_remove(variable);
        }
        let captured: Vec<_> = captured.into_iter().collect();
        for (variable, _) in &group {
            self.calls.insert(*variable, (self.names.after(self.host), captured.clone()));
        }
        for (variable, mut lambda) in group {
            self.expression(&mut lambda);
            self.lifted.push(closed_function(self.calls[&variable].0, &captured, lambda));
        }
    }

    fn evaluate_operands(&mut self, expression: &mut Expression) {
        let Expression::Primitive(primitive, operands) = expression else { return };
        if *primitive == Primitive::Catch {
            // The action is run once, here, so it can be compiled as a call with the world.
            let world = fresh(self.count);
            let run = Expression::apply(take(&mut operands[0]), variables(&[world]));
            operands[0] = Expression::lambda(vec![world], run);
        }
        let Effects { strict: count, matching, .. } = primitive.effects();
        let name = |operand| {
            let binder = fresh(self.count);
            (binder, std::mem::replace(operand, Expression::Variable(binder)))
        };
        let named: Bindings = operands.iter_mut().take(count).map(name).collect();
        let wrap = |body, (binder, operand)| evaluate(matching, operand, binder, body);
        *expression = named.into_iter().rfold(take(expression), wrap);
    }
}

/// The smallest groups of mutually recursive bindings, each before its users, and whether it is recursive at all.
fn groups(mut bindings: Bindings) -> Vec<(Bindings, bool)> {
    let places: FxHashMap<Variable, usize> = bindings.iter().map(|(variable, _)| *variable).zip(0..).collect();
    let mentioned = |value: &Expression| {
        let mut found = vec![];
        value.walk(|node| {
            if let Expression::Variable(variable) = node {
                found.extend(places.get(variable));
            }
        });
        found
    };
    let edges: Vec<Vec<usize>> = bindings.iter().map(|(_, value)| mentioned(value)).collect();
    let group = |members: Vec<usize>| {
        let recursive = members.len() > 1 || edges[members[0]].contains(&members[0]);
        (members.iter().map(|&member| (bindings[member].0, take(&mut bindings[member].1))).collect(), recursive)
    };
    components(&edges).into_iter().map(group).collect()
}
