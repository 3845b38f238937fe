//! Generate and test. If the value of a function that chooses is tested at once, as in `x * x == n where x = anyOf xs`,
//! a copy of the function makes those tests before it returns each value. The simplifier then moves them before the
//! choice, so the values that fail cost one turn of a loop.
//!
//! The caller keeps its tests. They only evaluate variables and do arithmetic, so making them twice changes nothing.

use super::call_of;
use crate::calls::Calls;
use crate::limits::filter::{NODES, PARAMETERS, STEPS};
use crate::names::Names;
use crate::tree::{
    Functions, alternatives, clone_deep, closed_function, each_result, fresh, instantiate, is_atom, is_exhaustive,
    is_within, map_results, variables, walk_mut, with_new_binders,
};
use curry_core::{Branch, Case, Expression, Function, Join, Label, Matching, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether it changed anything.
pub fn filter_choices(functions: &mut Functions, calls: &Calls, names: &mut Names) -> bool {
    // Moving the tests drops the alternatives that fail.
    if calls.overall.search_trees {
        return false;
    }
    let before = functions.len();
    let generators: FxHashMap<_, _> =
        functions.values().filter_map(|function| Some((function.name, results_if_generator(function)?))).collect();
    for number in (0..before).filter(|&number| calls.features[number].choices) {
        let caller = &functions[number];
        let (mut joins, mut cases) = (FxHashMap::default(), vec![]);
        caller.body.walk(|node| match node {
            Expression::Join(join) => joins.extend([(join.label, &**join)]),
            Expression::Case(case) => cases.push(case),
            _ => {}
        });
        let mut copies = FxHashMap::default();
        for case in cases {
            if let (Expression::Call(name, _), Some(value)) = (&case.scrutinee, case.binder)
                && let Some(results) = generators.get(name)
                && call_of(&functions[name], &case.scrutinee).is_some()
            {
                let (count, fuel) = (caller.variable_count, STEPS / results);
                let mut tests = Tests { value, joins: &joins, hidden: FxHashSet::default(), count, fuel };
                copies.extend(tests.filtering(&functions[name], case, names).map(|copy| (value, copy)));
            }
        }
        let mut made = vec![];
        walk_mut(&mut functions[number].body, |node| {
            if let Expression::Case(case) = node
                && let Some((copy, captured)) = case.binder.and_then(|value| copies.remove(&value))
                && let Expression::Call(name, arguments) = &mut case.scrutinee
            {
                *name = copy.name;
                arguments.extend(variables(&captured));
                made.push((copy.name, copy));
            }
        });
        functions.extend(made);
    }
    functions.len() > before
}

/// How many results a small function has besides its own calls, if it chooses between an atom and more and hands
/// over to no other function.
fn results_if_generator(function: &Function) -> Option<u32> {
    let (mut results, mut hands_over, mut chooses) = (0, false, false);
    if is_within(&function.body, NODES) {
        each_result(&function.body, |result| {
            if call_of(function, result).is_none() {
                results += 1;
                hands_over |= matches!(result, Expression::Call(..));
            }
        });
        function.body.walk(|node| chooses |= matches!(node, Expression::Or(left, _) if is_atom(left)));
    }
    (chooses && !hands_over && results > 0).then_some(results)
}

/// Copies the tests with which an expression starts.
struct Tests<'a> {
    /// What the generator gave, which is the result wherever the tests end.
    value: Variable,
    joins: &'a FxHashMap<Label, &'a Join>,
    /// The variables whose bindings were passed over.
    hidden: FxHashSet<Variable>,
    count: u32,
    fuel: u32,
}

impl Tests<'_> {
    /// The copy of `generator` for the case on its value, and the variables that it takes besides.
    fn filtering(&mut self, generator: &Function, case: &Case, names: &mut Names) -> Option<(Function, Vec<Variable>)> {
        let subject = fresh(&mut self.count);
        let body = self.case(case, Expression::Variable(subject))?;
        let mut captured = body.free_variables();
        captured.retain(|&variable| variable != subject);
        if generator.parameters.len() + captured.len() > PARAMETERS {
            return None;
        }
        let name = names.after(generator.name);
        let tests = closed_function(name, &[&captured[..], &[subject]].concat(), body);
        let mut copy = Function { name, ..clone_deep(generator) };
        let more: Vec<_> = captured.iter().map(|_| fresh(&mut copy.variable_count)).collect();
        map_results(&mut copy.body, &mut |result| match call_of(generator, &result) {
            Some(arguments) => Expression::Call(name, [arguments, &variables(&more)].concat()),
            None => {
                instantiate(&tests, &tests.body, [variables(&more), vec![result]].concat(), &mut copy.variable_count)
            }
        });
        copy.parameters.extend(more);
        Some((copy, captured))
    }

    /// None unless the tests may fail.
    fn of(&mut self, expression: &Expression) -> Option<Expression> {
        self.fuel = self.fuel.checked_sub(1)?;
        match expression {
            Expression::Fail => Some(Expression::Fail),
            Expression::Let(variable, _, body) => {
                self.hidden.insert(*variable);
                self.of(body)
            }
            Expression::Join(join) => self.of(&join.body),
            Expression::Jump(label, arguments) => {
                let join = self.joins[label];
                let (known, unknown): (Vec<_>, Vec<_>) =
                    join.parameters.iter().zip(arguments).partition(|(_, argument)| self.is_at_hand(argument));
                self.hidden.extend(unknown.into_iter().map(|(parameter, _)| parameter));
                let bind = |body, (parameter, atom): (&Variable, &Expression)| {
                    Expression::bind(*parameter, atom.clone(), body)
                };
                let tests = known.into_iter().fold(self.of(&join.definition)?, bind);
                Some(with_new_binders(&tests, &mut self.count))
            }
            Expression::Case(case) => {
                let is_test = match &case.scrutinee {
                    Expression::Primitive(primitive, operands) => {
                        primitive.is_arithmetic() && operands.iter().all(|operand| self.is_at_hand(operand))
                    }
                    other => self.is_at_hand(other),
                };
                is_test.then(|| self.case(case, case.scrutinee.clone()))?
            }
            _ => None,
        }
    }

    fn case(&mut self, case: &Case, scrutinee: Expression) -> Option<Expression> {
        // A variable that is still unbound afterwards may be something else the second time.
        if case.matching == Matching::Flexible && case.branches.is_empty() {
            return None;
        }
        self.fuel = self.fuel.checked_sub(case.branches.len().saturating_sub(2) as u32)?;
        let bodies: Vec<_> = alternatives(case).map(|body| self.of(body)).collect();
        if is_exhaustive(case) && bodies.iter().all(Option::is_none) {
            return None;
        }
        let mut bodies = bodies.into_iter().map(|body| body.unwrap_or(Expression::Variable(self.value)));
        let branch = |(branch, body): (&Branch, _)| Branch { pattern: branch.pattern.clone(), body };
        let branches = case.branches.iter().zip(bodies.by_ref()).map(branch).collect();
        Some(Expression::Case(Box::new(Case { scrutinee, branches, default: bodies.next(), ..*case })))
    }

    fn is_at_hand(&self, expression: &Expression) -> bool {
        is_atom(expression) && !matches!(expression, Expression::Variable(variable) if self.hidden.contains(variable))
    }
}
