//! Removes the parameters that a function never uses, and those for which every call passes the same constant.

use crate::calls::{Calls, index};
use crate::names::Names;
use crate::recursion::own_calls;
use crate::tree::{self, Functions, is_constant, same_atom, variables, walk_mut};
use curry_core::{Expression, Function, Variable, known};
use rustc_hash::FxHashMap;
use std::mem::take;

/// Gives each loop that is also used as a value a second name for that use. All calls of the loop are then known.
pub fn wrap_escaping_loops(functions: &mut Functions, calls: &Calls, names: &mut Names) -> bool {
    let mut wrappers = FxHashMap::default();
    for (number, function) in functions.values().enumerate() {
        if calls.escapes[number] && calls.callees[number].contains(&number) && own_calls(function) > 0 {
            wrappers.insert(function.name, (names.after(function.name), function.parameters.len()));
        }
    }
    if wrappers.is_empty() {
        return false;
    }
    for function in functions.values_mut() {
        walk_mut(&mut function.body, |node| {
            if let Expression::Call(name, arguments) = node
                && let Some(&(wrapper, arity)) = wrappers.get(name)
                && arguments.len() < arity
            {
                *name = wrapper;
            }
        });
    }
    for (name, (wrapper, arity)) in wrappers {
        let parameters: Vec<_> = (0..arity as u32).map(Variable).collect();
        let body = Expression::Call(name, variables(&parameters));
        functions.insert(wrapper, Function::generated(wrapper, parameters, body, arity as u32));
    }
    true
}

#[derive(Clone, Default)]
enum Passed {
    #[default]
    Nothing,
    Constant(Expression),
    Various,
}

#[derive(Clone, Default)]
struct Parameter {
    passed: Passed,
    is_live: bool,
    /// The parameters that it is passed on to, unchanged.
    flows_to: Vec<usize>,
    /// The parameters that are used in arguments for it.
    keeps_alive: Vec<usize>,
}

impl Parameter {
    /// Whether that is news.
    fn receive(&mut self, passed: &Passed) -> bool {
        self.passed = match (&self.passed, passed) {
            (Passed::Various, _) | (_, Passed::Nothing) => return false,
            (Passed::Constant(old), Passed::Constant(new)) if same_atom(old, new) => return false,
            (Passed::Nothing, new) => new.clone(),
            _ => Passed::Various,
        };
        true
    }
}

/// The parameters of all functions, in one row.
struct Table {
    starts: Vec<usize>,
    parameters: Vec<Parameter>,
}

pub fn trim(functions: &mut Functions) -> bool {
    let mut table = Table { starts: vec![], parameters: vec![] };
    for function in functions.values() {
        table.starts.push(table.parameters.len());
        table.parameters.extend(function.parameters.iter().map(|_| Parameter::default()));
    }
    (0..functions.len()).for_each(|number| table.collect(functions, number));
    table.propagate();
    let mut removed = FxHashMap::default();
    for (function, &start) in functions.values_mut().zip(&table.starts) {
        let own = &table.parameters[start..start + function.parameters.len()];
        let kept: Vec<_> = own.iter().map(|it| it.is_live && !matches!(it.passed, Passed::Constant(_))).collect();
        if !kept.contains(&false) || (own.len() == 1 && !own[0].is_live) {
            continue;
        }
        for ((variable, parameter), keeps) in take(&mut function.parameters).into_iter().zip(own).zip(&kept) {
            let value = if let Passed::Constant(value) = &parameter.passed { value.clone() } else { Expression::Fail };
            match keeps {
                true => function.parameters.push(variable),
                false => function.body = Expression::bind(variable, value, take(&mut function.body)),
            }
        }
        // Without parameters it would be a constant, whose value is kept.
        if function.parameters.is_empty() {
            function.parameters.push(tree::fresh(&mut function.variable_count));
        }
        removed.insert(function.name, kept);
    }
    for function in functions.values_mut().filter(|_| !removed.is_empty()) {
        walk_mut(&mut function.body, |node| {
            if let Expression::Call(name, arguments) = node
                && let Some(kept) = removed.get(name)
            {
                let mut keeps = kept.iter();
                arguments.retain(|_| keeps.next() == Some(&true));
                if !kept.contains(&true) {
                    arguments.push(known::unit());
                }
            }
        });
    }
    !removed.is_empty()
}

impl Table {
    fn collect(&mut self, functions: &Functions, number: usize) {
        let function = &functions[number];
        let own: FxHashMap<Variable, usize> = function.parameters.iter().copied().zip(self.starts[number]..).collect();
        // A parameter under its own name, or that of its head normal form.
        let mut aliases = own.clone();
        let mut pending: Vec<(&Expression, Option<usize>)> = vec![(&function.body, None)];
        while let Some((expression, argument_for)) = pending.pop() {
            match expression {
                Expression::Variable(variable) => match (own.get(variable), argument_for) {
                    (Some(&used), Some(other)) => self.parameters[other].keeps_alive.push(used),
                    (Some(&used), None) => self.parameters[used].is_live = true,
                    (None, _) => {}
                },
                Expression::Call(name, arguments) => {
                    let callee = index(functions, *name);
                    let start = self.starts[callee];
                    for (argument, place) in arguments.iter().zip(start..) {
                        self.pass(functions, argument, place, &aliases);
                        pending.push((argument, Some(place)));
                    }
                    for unknown in
                        &mut self.parameters[start + arguments.len()..start + functions[callee].parameters.len()]
                    {
                        (unknown.passed, unknown.is_live) = (Passed::Various, true);
                    }
                }
                _ => {
                    if let Expression::Case(case) = expression
                        && let (Expression::Variable(variable), Some(binder)) = (&case.scrutinee, case.binder)
                        && let Some(&parameter) = aliases.get(variable)
                    {
                        aliases.insert(binder, parameter);
                    }
                    expression.each_child(|child| pending.push((child, argument_for)));
                }
            }
        }
    }

    fn pass(
        &mut self,
        functions: &Functions,
        argument: &Expression,
        place: usize,
        aliases: &FxHashMap<Variable, usize>,
    ) {
        let passed = match argument {
            Expression::Variable(variable) if aliases.contains_key(variable) => {
                return self.parameters[aliases[variable]].flows_to.push(place);
            }
            Expression::Call(name, given) if given.is_empty() && !functions[name].parameters.is_empty() => {
                Passed::Constant(argument.clone())
            }
            _ if is_constant(argument) => Passed::Constant(argument.clone()),
            _ => Passed::Various,
        };
        self.parameters[place].receive(&passed);
    }

    fn propagate(&mut self) {
        let mut pending: Vec<_> = (0..self.parameters.len()).collect();
        while let Some(place) = pending.pop() {
            let Parameter { passed, is_live, flows_to, keeps_alive } = self.parameters[place].clone();
            pending.extend(flows_to.into_iter().filter(|&other| self.parameters[other].receive(&passed)));
            let revive = |&other: &usize| is_live && !std::mem::replace(&mut self.parameters[other].is_live, true);
            pending.extend(keeps_alive.into_iter().filter(revive));
        }
    }
}
