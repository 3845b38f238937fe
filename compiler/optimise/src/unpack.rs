//! Passes the fields of a product in its place, to functions and join points that only take it apart.
//!
//! That evaluates nothing earlier: every caller must hold the product in head normal form already, or the join point
//! must start by matching it.

use crate::calls::{Calls, index};
use crate::limits::unpack::PARAMETERS;
use crate::tree::{Functions, fresh, product, rewrite_bottom_up, variables, walk_mut};
use curry_core::{Branch, Case, Constructor, Expression, Function, Label, Matching, Pattern, Variable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::take;

/// Whether it changed any function's parameters.
pub fn unpack_parameters(functions: &mut Functions, calls: &Calls) -> bool {
    let mut candidates: Vec<Vec<Candidate>> = functions.values().map(candidates).collect();
    for (number, function) in functions.values().enumerate() {
        inspect_calls(functions, function, number, &mut candidates);
    }
    let mut unpacked = FxHashMap::default();
    for (number, function) in functions.values_mut().enumerate().filter(|&(number, _)| !calls.escapes[number]) {
        let mut count = function.parameters.len();
        let mut fits = |constructor: &Constructor| {
            let fits = count + constructor.arity as usize - 1 <= PARAMETERS;
            count += if fits { constructor.arity as usize - 1 } else { 0 };
            fits
        };
        let chosen: Vec<_> =
            candidates[number].iter().map(|it| it.product.filter(|_| it.pays()).filter(&mut fits)).collect();
        if chosen.iter().any(Option::is_some) {
            receive_fields(&mut function.parameters, &mut function.body, &chosen, &mut function.variable_count);
            unpacked.insert(function.name, chosen);
        }
    }
    for function in functions.values_mut().filter(|_| !unpacked.is_empty()) {
        rewrite_bottom_up(&mut function.body, &mut |node| {
            if let Expression::Call(name, _) = node
                && let Some(products) = unpacked.get(name)
            {
                pass_fields(node, products, Matching::Rigid, &mut function.variable_count);
            }
        });
    }
    !unpacked.is_empty()
}

#[derive(Clone, Copy, Default)]
struct Candidate {
    product: Option<Constructor>,
    /// The function needs it whole, or some caller has not evaluated it.
    is_ruled_out: bool,
    is_returned: bool,
    is_built_by_others: bool,
    is_built_in_loop: bool,
}

impl Candidate {
    fn pays(&self) -> bool {
        !self.is_ruled_out && (self.is_built_in_loop || (self.is_built_by_others && !self.is_returned))
    }
}

fn candidates(function: &Function) -> Vec<Candidate> {
    let mut all = vec![Candidate::default(); function.parameters.len()];
    let mut places: FxHashMap<Variable, usize> = function.parameters.iter().copied().zip(0..).collect();
    let place = |places: &FxHashMap<_, usize>, expression: &Expression| match expression {
        Expression::Variable(variable) => places.get(variable).copied(),
        _ => None,
    };
    let mut pending = vec![(&function.body, true)];
    while let Some((expression, is_result)) = pending.pop() {
        match (expression, place(&places, expression)) {
            (_, Some(place)) if is_result => all[place].is_returned = true,
            (_, Some(place)) => all[place].is_ruled_out = true,
            (Expression::Case(case), _) => {
                match place(&places, &case.scrutinee) {
                    Some(place) => {
                        all[place].product = all[place].product.or(product(case));
                        places.extend(case.binder.map(|binder| (binder, place)));
                    }
                    None => pending.push((&case.scrutinee, false)),
                }
                pending.extend(crate::tree::alternatives(case).map(|body| (body, is_result)));
            }
            (Expression::Call(name, arguments), _) if *name == function.name => {
                let others =
                    arguments.iter().enumerate().filter(|&(own, argument)| place(&places, argument) != Some(own));
                pending.extend(others.map(|(_, argument)| (argument, false)));
            }
            (Expression::Let(_, value, body), _) => pending.extend([(&**value, false), (body, is_result)]),
            (Expression::Join(_) | Expression::Or(..), _) => {
                expression.each_child(|child| pending.push((child, is_result)))
            }
            _ => expression.each_child(|child| pending.push((child, false))),
        }
    }
    all
}

fn inspect_calls(functions: &Functions, caller: &Function, number: usize, candidates: &mut [Vec<Candidate>]) {
    let (mut bound, mut built) = (FxHashSet::default(), FxHashSet::default());
    caller.body.walk(|node| match node {
        Expression::Case(case) if case.matching == Matching::Rigid || !case.branches.is_empty() => {
            bound.extend(case.binder)
        }
        Expression::Let(variable, value, _) if matches!(**value, Expression::Construct(..)) => {
            built.extend([*variable])
        }
        Expression::Call(name, arguments) => {
            let callee = index(functions, *name);
            for (place, (argument, candidate)) in arguments.iter().zip(&mut candidates[callee]).enumerate() {
                match argument {
                    Expression::Variable(variable) if bound.contains(variable) => {}
                    Expression::Variable(variable) if callee == number && caller.parameters[place] == *variable => {}
                    Expression::Variable(variable) if !built.contains(variable) => candidate.is_ruled_out = true,
                    Expression::Variable(_) | Expression::Construct(..) if callee == number => {
                        candidate.is_built_in_loop = true
                    }
                    Expression::Variable(_) | Expression::Construct(..) => candidate.is_built_by_others = true,
                    _ => candidate.is_ruled_out = true,
                }
            }
        }
        _ => {}
    });
}

/// Unpacks the parameter of each join point that starts by matching it against a product.
pub fn unpack_joins(functions: &mut Functions) {
    for function in functions.values_mut() {
        let mut unpacked: FxHashMap<Label, (Vec<Option<Constructor>>, Matching)> = FxHashMap::default();
        walk_mut(&mut function.body, |node| {
            if let Expression::Join(join) = node
                && let Expression::Case(case) = &join.definition
                && let (Some(constructor), Expression::Variable(matched)) = (product(case), &case.scrutinee)
                && join.parameters.contains(matched)
            {
                let products: Vec<_> =
                    join.parameters.iter().map(|it| (it == matched).then_some(constructor)).collect();
                unpacked.insert(join.label, (products.clone(), case.matching));
                receive_fields(&mut join.parameters, &mut join.definition, &products, &mut function.variable_count);
            }
        });
        if !unpacked.is_empty() {
            rewrite_bottom_up(&mut function.body, &mut |node| {
                if let Expression::Jump(label, _) = node
                    && let Some((products, matching)) = unpacked.get(label)
                {
                    pass_fields(node, products, *matching, &mut function.variable_count);
                }
            });
        }
    }
}

fn fields(constructor: Constructor, count: &mut u32) -> Vec<Variable> {
    (0..constructor.arity).map(|_| fresh(count)).collect()
}

fn receive_fields(
    parameters: &mut Vec<Variable>,
    body: &mut Expression,
    products: &[Option<Constructor>],
    count: &mut u32,
) {
    for (parameter, product) in take(parameters).into_iter().zip(products) {
        let Some(constructor) = *product else {
            parameters.push(parameter);
            continue;
        };
        let fields = fields(constructor, count);
        *body = Expression::bind(parameter, Expression::Construct(constructor, variables(&fields)), take(body));
        parameters.extend(fields);
    }
}

fn pass_fields(call: &mut Expression, products: &[Option<Constructor>], matching: Matching, count: &mut u32) {
    let (Expression::Call(_, arguments) | Expression::Jump(_, arguments)) = call else { return };
    let mut matches = vec![];
    for (argument, product) in take(arguments).into_iter().zip(products) {
        let Some(constructor) = *product else {
            arguments.push(argument);
            continue;
        };
        let fields = fields(constructor, count);
        arguments.extend(variables(&fields));
        matches.push((argument, Pattern::Constructor(constructor, fields)));
    }
    for (scrutinee, pattern) in matches {
        let branches = vec![Branch { pattern, body: take(call) }];
        *call = Expression::Case(Box::new(Case {
            matching,
            scrutinee,
            binder: Some(fresh(count)),
            branches,
            default: None,
        }));
    }
}
