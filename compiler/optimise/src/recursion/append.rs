//! Turns `f x ++ rest` within the recursion of `f` into a call of a copy that ends its list with `rest`, after Wadler's
//! "The Concatenate Vanishes". Each cell is then built once, and not once for each level of the recursion.
//!
//! `++` is associative in Curry too: both sides evaluate and narrow the same lists in the same order.

use crate::calls::Calls;
use crate::limits::append::NODES;
use crate::names::Names;
use crate::tree::{Functions, clone_deep, each_result, fresh, is_within, map_results};
use curry_core::known::{cons, nil};
use curry_core::{Expression, Function, Known, Symbol, Variable};
use curry_source::deeper;
use rustc_hash::FxHashMap;
use std::mem::take;

/// Whether it changed anything.
pub fn pass_rests(functions: &mut Functions, calls: &Calls, names: &mut Names) -> bool {
    let (before, Some(append)) = (functions.len(), functions.get_index_of(&Known::Append.qualified())) else {
        return false;
    };
    for component in calls.components.iter().filter(|component| calls.is_recursive(component)) {
        if !component.iter().any(|&member| member != append && calls.callees[member].contains(&append)) {
            continue;
        }
        let members: Vec<_> = component.iter().filter(|&&member| is_within(&functions[member].body, NODES)).collect();
        // A copy of a constant would not share its value.
        let producers = members.iter().map(|&&member| &functions[member]).filter(|it| !it.parameters.is_empty());
        let producers = producers.map(|function| (function.name, clone_deep(function))).collect();
        let mut rewriter = Rewriter { producers, copies: FxHashMap::default(), wanted: vec![], names, count: 0 };
        members.into_iter().for_each(|&member| rewriter.function(&mut functions[member], None));
        while let Some(origin) = rewriter.wanted.pop() {
            let mut copy = Function { name: rewriter.copies[&origin], ..clone_deep(&rewriter.producers[&origin]) };
            let rest = fresh(&mut copy.variable_count);
            copy.parameters.push(rest);
            rewriter.function(&mut copy, Some(rest));
            functions.insert(copy.name, copy);
        }
    }
    functions.len() > before
}

struct Rewriter<'a, 'd> {
    /// The functions of one recursive group, as they were.
    producers: FxHashMap<Symbol, Function>,
    copies: FxHashMap<Symbol, Symbol>,
    /// The producers whose copies are yet to be made.
    wanted: Vec<Symbol>,
    names: &'a mut Names<'d>,
    count: u32,
}

impl Rewriter<'_, '_> {
    fn function(&mut self, function: &mut Function, rest: Option<Variable>) {
        self.count = function.variable_count;
        if let Some(rest) = rest {
            self.end_with(&mut function.body, rest);
        }
        self.appends(&mut function.body);
        function.variable_count = self.count;
    }

    /// Outer appends come first, so that they still see those in their left operands.
    fn appends(&mut self, expression: &mut Expression) {
        if let Some([front, back]) = operands(expression)
            && self.recurs(front)
        {
            *expression = self.joined(take(front), take(back));
        }
        deeper(|| expression.each_child_mut(|child| self.appends(child)));
    }

    fn is_producer(&self, name: Symbol, arguments: &[Expression]) -> bool {
        self.producers.get(&name).is_some_and(|producer| producer.parameters.len() == arguments.len())
    }

    /// Whether a part of the list comes from a recursive call.
    fn recurs(&self, list: &Expression) -> bool {
        let mut found = false;
        each_result(list, |result| {
            found |= deeper(|| match result {
                Expression::Construct(constructor, fields) if *constructor == cons() => self.recurs(&fields[1]),
                Expression::Call(name, lists) if *name == Known::Append.qualified() => {
                    lists.iter().any(|list| self.recurs(list))
                }
                Expression::Call(name, arguments) => self.is_producer(*name, arguments),
                _ => false,
            })
        });
        found
    }

    fn joined(&mut self, mut front: Expression, back: Expression) -> Expression {
        let rest = fresh(&mut self.count);
        self.end_with(&mut front, rest);
        Expression::bind(rest, back, front)
    }

    /// Makes `list` mean `list ++ rest`.
    fn end_with(&mut self, list: &mut Expression, rest: Variable) {
        map_results(list, &mut |mut result| {
            if let Some([front, back]) = operands(&mut result) {
                self.end_with(back, rest);
                return self.joined(take(front), take(back));
            }
            match &mut result {
                Expression::Construct(constructor, _) if *constructor == nil() => return Expression::Variable(rest),
                Expression::Construct(constructor, fields) if *constructor == cons() => {
                    self.end_with(&mut fields[1], rest)
                }
                Expression::Call(name, arguments) if self.is_producer(*name, arguments) => {
                    *name = *self.copies.entry(*name).or_insert_with(|| {
                        self.wanted.push(*name);
                        self.names.after(*name)
                    });
                    arguments.push(Expression::Variable(rest));
                }
                _ => return Expression::Call(Known::Append.qualified(), vec![result, Expression::Variable(rest)]),
            }
            result
        })
    }
}

fn operands(expression: &mut Expression) -> Option<&mut [Expression; 2]> {
    match expression {
        Expression::Call(name, arguments) if *name == Known::Append.qualified() => {
            arguments.as_mut_slice().try_into().ok()
        }
        _ => None,
    }
}
