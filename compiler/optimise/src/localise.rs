//! A shared constant lives as long as the run, and with it every cell of a stream such as `naturals = [1 ..]`. If only
//! one function mentions a constant, and that runs once, the constant becomes a `let` there, and dies with its last use.
//!
//! Not in a program that chooses: a worker that takes over an alternative would have to copy the value.

use crate::calls::Calls;
use crate::tree::{Functions, each_result, fresh, instantiate, walk_mut};
use curry_core::{Expression, Function, Symbol};
use std::mem::take;

pub fn localise_constants(functions: &mut Functions, entry: Symbol, calls: &Calls) -> bool {
    if calls.overall.may_choose() || calls.overall.searches {
        return false;
    }
    let once = calls.run_once(functions, entry);
    // For each function, up to two of those that mention it by now.
    let mut users = vec![Vec::<usize>::new(); functions.len()];
    let mut moved = vec![];
    for component in calls.components.iter().rev() {
        let host = match (&component[..], &users[component[0]][..]) {
            (&[constant], &[host]) if once.contains(&functions[host].name) => {
                let function = &functions[constant];
                let is_kept = function.parameters.is_empty() && !once.contains(&function.name);
                (is_kept && calls.may_share(constant) && !is_loop(function)).then_some(host)
            }
            _ => None,
        };
        if let Some(host) = host {
            let constant = functions[component[0]].clone();
            bind(&constant, &mut functions[host]);
            moved.push(constant.name);
        }
        for &member in component {
            let user = host.unwrap_or(member);
            for &callee in calls.callees[member].iter().filter(|&&callee| callee != member) {
                if !users[callee].contains(&user) && users[callee].len() < 2 {
                    users[callee].push(user);
                }
            }
        }
    }
    functions.retain(|name, _| !moved.contains(name));
    !moved.is_empty()
}

fn bind(constant: &Function, host: &mut Function) {
    let variable = fresh(&mut host.variable_count);
    let value = instantiate(constant, &constant.body, vec![], &mut host.variable_count);
    host.body = Expression::LetRec(vec![(variable, value)], Box::new(take(&mut host.body)));
    walk_mut(&mut host.body, |node| {
        if matches!(node, Expression::Call(name, _) if *name == constant.name) {
            *node = Expression::Variable(variable);
        }
    });
}

/// A constant that ends in itself runs in constant space only as a function.
pub fn is_loop(constant: &Function) -> bool {
    let mut found = false;
    each_result(&constant.body, |result| {
        found |= matches!(result, Expression::Call(name, _) if *name == constant.name)
    });
    found
}
