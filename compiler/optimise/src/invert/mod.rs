//! Compiles a functional pattern to a match, by narrowing it now and not at run time.
//!
//! `final (_ ++ [x]) = x` makes free variables, and solves `xs ++ [x] =:<= value`. Narrowing the pattern by one step
//! gives `[x]` or `y : (ys ++ [x])`. Each constructor becomes a case on the value, each variable a name for a part of
//! it, and `ys ++ [x]` is the first pattern again, so it becomes a recursive call:
//!
//! ```text
//! match value = (fcase value of x : rest -> fcase rest of [] -> (x, ()))
//!             ? (fcase value of _ : rest -> match rest)
//! ```
//!
//! Choices and evaluations keep their order. A pattern stays as it is if it does more than narrow, or never repeats.
//!
//! `=:<=` matches the fields of a constructor as threads, and this code one after the other. That differs only if the
//! value may wait for a variable. So a match that has two such fields is kept only where the flow analysis finds none.

mod matcher;
mod terms;

use crate::calls::{Calls, index};
use crate::flow::{FREE, Flow};
use crate::limits::invert::ATTEMPTS;
use crate::names::Names;
use crate::tree::{Functions, bind_all, clone_deep, flexible_match};
use curry_core::known::boolean;
use curry_core::{Expression, Function, Pattern, Primitive, Symbol, Variable};
use curry_source::deeper;
use matcher::{Inverse, results_pattern};
use rustc_hash::FxHashSet;
use std::mem::take;

/// A function, and the number of a pattern in it.
type Site = (Symbol, usize);

pub fn invert_patterns(functions: &mut Functions, calls: &Calls, names: &mut Names) -> bool {
    // A search tree would show that a choice among n has become a chain of choices between two.
    if !calls.overall.lazy_bindings || calls.overall.search_trees {
        return false;
    }
    let hosts: Vec<_> = functions.values().filter(|function| has_pattern(function)).map(clone_deep).collect();
    let (before, mut refused) = (functions.len(), FxHashSet::default());
    for attempt in 1.. {
        let mut rewriter = Rewriter {
            functions,
            names,
            refused: &refused,
            allows_threads: attempt < ATTEMPTS,
            site: Site::default(),
            count: 0,
            made: vec![],
            threaded: vec![],
        };
        let changed: Vec<_> = hosts.iter().map(|host| rewriter.function(clone_deep(host))).collect();
        let Rewriter { made, threaded, .. } = rewriter;
        functions.extend(changed.into_iter().chain(made).map(|function| (function.name, function)));
        let waiting = may_wait(functions, threaded);
        if waiting.is_empty() {
            break;
        }
        refused.extend(waiting);
        functions.truncate(before);
        functions.extend(hosts.iter().map(|host| (host.name, clone_deep(host))));
    }
    functions.len() > before
}

fn has_pattern(function: &Function) -> bool {
    let mut found = false;
    function.body.walk(|node| found |= matches!(node, Expression::Primitive(Primitive::LazyUnify, _)));
    found
}

/// Those sites whose match, a function of the value, may be given a variable.
fn may_wait(functions: &Functions, matches: Vec<(Site, Symbol)>) -> Vec<Site> {
    let Some(calls) = (!matches.is_empty()).then(|| Calls::of(functions)).filter(|calls| calls.overall.variables)
    else {
        return vec![];
    };
    let flow = Flow::of(functions, &calls);
    let is_given_variable = |name: Symbol| {
        let value = flow.locals[index(functions, name)].value(functions[&name].parameters[0]);
        value.anywhere() & FREE != 0
    };
    matches.into_iter().filter(|&(_, name)| is_given_variable(name)).map(|(site, _)| site).collect()
}

struct Rewriter<'a, 'd> {
    functions: &'a Functions,
    names: &'a mut Names<'d>,
    refused: &'a FxHashSet<Site>,
    allows_threads: bool,
    site: Site,
    /// Of the variables of the function in hand.
    count: u32,
    made: Vec<Function>,
    /// The matches that are right only if their value never waits.
    threaded: Vec<(Site, Symbol)>,
}

type Bindings = Vec<(Variable, Expression)>;

impl Rewriter<'_, '_> {
    fn function(&mut self, mut function: Function) -> Function {
        (self.site, self.count) = ((function.name, 0), function.variable_count);
        self.expression(&mut function.body);
        Function { variable_count: self.count, ..function }
    }

    fn expression(&mut self, expression: &mut Expression) {
        let mut bindings = vec![];
        while let Expression::Let(variable, value, body) = expression {
            self.expression(value);
            bindings.push((*variable, take(&mut **value)));
            *expression = take(&mut **body);
        }
        self.invert(&mut bindings, expression);
        deeper(|| expression.each_child_mut(|child| self.expression(child)));
        *expression = bind_all(bindings, take(expression));
    }

    /// If `expression` starts by matching a pattern whose variables are among the bindings just before it, it takes
    /// them from the result of a match instead.
    fn invert(&mut self, bindings: &mut Bindings, expression: &mut Expression) {
        let Some([pattern, value]) = sides(constraint(expression)) else { return };
        self.site.1 += 1;
        let own = reached(bindings, pattern);
        let mentions_own = |other: &Expression| other.free_variables().iter().any(|variable| own.contains(variable));
        let is_used_before =
            mentions_own(value) || bindings.iter().any(|(it, value)| !own.contains(it) && mentions_own(value));
        if is_used_before || self.refused.contains(&self.site) {
            return;
        }
        let written = take(pattern);
        let mut wanted = expression.free_variables();
        wanted.retain(|variable| own.contains(variable));
        let definitions: Vec<_> = bindings.iter().filter(|(variable, _)| own.contains(variable)).collect();
        let inverse =
            matcher::invert(self.functions, &written, &definitions, &wanted, || self.names.after(self.site.0));
        let constraint = constraint(expression);
        let has_second_thread = matches!(constraint, Expression::Primitive(Primitive::Both, _));
        let [pattern, value] = sides(constraint).expect("it was found above");
        let is_threaded = |inverse: &Inverse| inverse.is_threaded || has_second_thread;
        let Some(inverse) = inverse.filter(|inverse| self.allows_threads || !is_threaded(inverse)) else {
            *pattern = written;
            return;
        };
        let name = inverse.functions[0].name;
        let call = Expression::Call(name, vec![take(value)]);
        self.threaded.extend(is_threaded(&inverse).then_some((self.site, name)));
        self.made.extend(inverse.functions);
        let truth = Expression::Construct(boolean(true), vec![]);
        *constraint = match constraint {
            Expression::Primitive(Primitive::Both, threads) => flexible_match(
                take(&mut threads[1]),
                Pattern::Constructor(boolean(true), vec![]),
                truth,
                &mut self.count,
            ),
            _ => truth,
        };
        bindings.retain(|(variable, _)| !own.contains(variable));
        let results = results_pattern(wanted, &mut self.count);
        *expression = flexible_match(call, results, take(expression), &mut self.count);
    }
}

/// What the expression evaluates first, if it is a case; else itself.
fn constraint(expression: &mut Expression) -> &mut Expression {
    match expression {
        Expression::Case(case) => &mut case.scrutinee,
        other => other,
    }
}

/// The pattern and the value of `=:<=`, by itself or as the first thread of `&`.
fn sides(constraint: &mut Expression) -> Option<&mut [Expression; 2]> {
    let first = match constraint {
        Expression::Primitive(Primitive::Both, threads) => &mut threads[0],
        other => other,
    };
    match first {
        Expression::Primitive(Primitive::LazyUnify, sides) => sides.as_mut_slice().try_into().ok(),
        _ => None,
    }
}

/// The variables of the bindings that a pattern leads to.
fn reached(bindings: &Bindings, pattern: &Expression) -> FxHashSet<Variable> {
    let (mut mentioned, mut own) = (FxHashSet::from_iter(pattern.free_variables()), FxHashSet::default());
    for (variable, value) in bindings.iter().rev() {
        if mentioned.contains(variable) {
            own.insert(*variable);
            mentioned.extend(value.free_variables());
        }
    }
    own
}
