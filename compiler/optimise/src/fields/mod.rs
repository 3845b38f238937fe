//! Evaluates, when a product is built, what all its fields need.
//!
//! In `plus a b = Vec (x a + x b) (y a + y b)` each field is a suspension that starts by evaluating `a` and `b`. If
//! whoever evaluates such a vector goes on to evaluate some field of it, `plus` may evaluate `a` and `b` first. The
//! fields are then cheap, the code generator computes them at once, and strictness spreads to the callers.
//!
//! That condition is shown for a whole class of values. It is assumed for all, and withdrawn from each class that has a
//! case after which, past quiet steps, perhaps no field is evaluated. Building another such product counts as evaluating
//! one of its fields, so `scale k (Vec x y) = Vec (k * x) (k * y)` passes.

mod classes;

use crate::calls::Calls;
use crate::flow::{Flow, Locals, is_quiet};
use crate::limits::fields::LOOKAHEAD;
use crate::tree::{
    Functions, alternatives, evaluate, fresh, is_atom, is_exhaustive, is_within, product, rewrite_bottom_up,
};
use classes::{Class, Classes};
use curry_core::{Case, Constructor, Expression, Gives, Matching, Primitive, Symbol, Variable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::take;

pub fn evaluate_common_needs(functions: &mut Functions, entry: Symbol, calls: &Calls) -> bool {
    let mut sites = vec![];
    for (number, function) in functions.values().enumerate() {
        function.body.walk(|node| sites.extend(common_variables(node).map(|variables| (number, node, variables))));
    }
    if sites.is_empty() {
        return false;
    }
    let (flow, classes) = (Flow::of(functions, calls), Classes::of(functions, entry));
    let lazy = lazy_classes(functions, &flow, &classes);
    let mut needs = FxHashMap::<*const Expression, Vec<Variable>>::default();
    for (number, site, mut variables) in sites {
        let locals = &flow.locals[number];
        variables.retain(|&variable| {
            let noise = locals.head(variable);
            noise != 0 && is_quiet(noise) && Search::new(locals, &classes, &lazy, &[variable]).reaches(site)
        });
        needs.extend((!variables.is_empty()).then_some((std::ptr::from_ref(site), variables)));
    }
    for function in functions.values_mut().filter(|_| !needs.is_empty()) {
        // Children come first, so each site still lies where it was found.
        rewrite_bottom_up(&mut function.body, &mut |node| {
            for &need in needs.get(&std::ptr::from_ref(node)).into_iter().flatten().rev() {
                let binder = fresh(&mut function.variable_count);
                *node = evaluate(Matching::Rigid, Expression::Variable(need), binder, take(node));
            }
        });
    }
    !needs.is_empty()
}

/// For a small product of suspensions, the variables that all of them mention, if there are any.
fn common_variables(expression: &Expression) -> Option<Vec<Variable>> {
    let Expression::Construct(Constructor { siblings: 1, arity: 2.., .. }, fields) = expression else { return None };
    if fields.iter().any(is_atom) || !is_within(expression, LOOKAHEAD as usize) {
        return None;
    }
    let common = |mut all: Vec<Variable>, own: Vec<Variable>| {
        all.retain(|variable| own.contains(variable));
        all
    };
    fields.iter().map(Expression::free_variables).reduce(common).filter(|variables| !variables.is_empty())
}

/// The classes of which a product may be evaluated without any of its fields; without a constructor, any product.
type Lazy = FxHashSet<(Class, Option<Constructor>)>;

fn lazy_classes(functions: &Functions, flow: &Flow, classes: &Classes) -> Lazy {
    let mut cases = vec![];
    for (number, function) in functions.values().enumerate() {
        let mut numbers = FxHashSet::default();
        let first = cases.len();
        function.body.walk(|node| match node {
            Expression::Case(case) if case.branches.is_empty() || product(case).is_some() => {
                cases.push((number, &**case))
            }
            Expression::Primitive(primitive, operands) if primitive.is_arithmetic() => {
                numbers.extend(operands.iter().flat_map(Expression::free_variables))
            }
            _ => {}
        });
        let own = cases.split_off(first);
        cases.extend(own.into_iter().filter(|(_, case)| case.binder.is_none_or(|binder| !numbers.contains(&binder))));
    }
    let mut lazy = Lazy::from_iter([(Class::UNKNOWN, None)]);
    loop {
        let before = lazy.len();
        for &(number, case) in &cases {
            let key = (classes.of_scrutinee(case), product(case));
            if !lazy.contains(&key) && !goes_on_to_a_field(case, &flow.locals[number], classes, &lazy) {
                lazy.insert(key);
            }
        }
        if lazy.len() == before {
            return lazy;
        }
    }
}

/// A case without branches may leave that to a later one on the same value, which is checked by itself.
fn goes_on_to_a_field(case: &Case, locals: &Locals, classes: &Classes, lazy: &Lazy) -> bool {
    let (targets, body) = match case.branches.first() {
        Some(branch) => (branch.pattern.variables(), Some(&branch.body)),
        None => (case.binder.as_slice(), case.default.as_ref()),
    };
    body.is_some_and(|body| Search::new(locals, classes, lazy, targets).reaches(body))
}

/// Finds out whether an expression is sure to evaluate one of some variables, with only quiet steps before.
struct Search<'a> {
    locals: &'a Locals,
    classes: &'a Classes,
    lazy: &'a Lazy,
    /// The numbers of those variables, and of the suspensions and join points that are sure to evaluate one.
    targets: Vec<u32>,
    fuel: u32,
}

impl<'a> Search<'a> {
    fn new(locals: &'a Locals, classes: &'a Classes, lazy: &'a Lazy, targets: &[Variable]) -> Self {
        Search { locals, classes, lazy, targets: targets.iter().map(|variable| variable.0).collect(), fuel: LOOKAHEAD }
    }

    fn reaches(&mut self, expression: &Expression) -> bool {
        let Some(fuel) = self.fuel.checked_sub(1) else { return false };
        self.fuel = fuel;
        match expression {
            Expression::Variable(variable) => self.targets.contains(&variable.0),
            Expression::Jump(label, _) => self.targets.contains(&label.0),
            Expression::Let(variable, value, body) => self.reaches_through(variable.0, value, body),
            Expression::Join(join) => self.reaches_through(join.label.0, &join.definition, &join.body),
            Expression::Case(case) => {
                let is_passed = is_quiet(self.locals.step(case)) && is_exhaustive(case);
                self.reaches(&case.scrutinee) || (is_passed && alternatives(case).all(|body| self.reaches(body)))
            }
            Expression::Construct(constructor @ Constructor { siblings: 1, arity: 1.., .. }, fields) => {
                let class = self.classes.of_construction(expression);
                let is_lazy = [None, Some(*constructor)].into_iter().any(|key| self.lazy.contains(&(class, key)));
                !is_lazy && fields.iter().all(|field| self.reaches(field))
            }
            Expression::Primitive(primitive, operands) if is_normal_form(*primitive) => self.reaches(&operands[0]),
            _ => false,
        }
    }

    fn reaches_through(&mut self, number: u32, definition: &Expression, body: &Expression) -> bool {
        if self.reaches(definition) {
            self.targets.push(number);
        }
        self.reaches(body)
    }
}

/// It evaluates the first field of each constructor right after the constructor.
fn is_normal_form(primitive: Primitive) -> bool {
    primitive.effects().gives == Gives::NormalForm || primitive == Primitive::GroundNormalForm
}
