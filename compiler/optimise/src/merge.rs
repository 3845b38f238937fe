//! Merges functions that differ only in names, their own and those of merged functions that they call. Specialisation
//! leaves many: a function that does not use the methods in which two dictionaries differ is the same for both.

use crate::limits::merge::REFINEMENTS;
use crate::tree::{Functions, walk_mut};
use curry_core::{Constructor, Expression, Function, Literal, Matching, Pattern, Primitive, Symbol};
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::mem::{Discriminant, discriminant};

#[derive(PartialEq, Eq, Hash)]
enum Token<'a> {
    /// With the number of its children.
    Node(Discriminant<Expression>, u32),
    Number(u32),
    Word(Discriminant<Literal>, u64),
    Big(&'a num_bigint::BigInt),
    Text(Symbol),
    Primitive(Primitive),
    Case(Matching, bool),
}

/// Whether it merged any.
pub fn merge(functions: &mut Functions) -> bool {
    let (outlines, callees): (Vec<_>, Vec<_>) = functions.values().map(|function| outline(function, functions)).unzip();
    let (mut classes, mut count) = classify(outlines.iter());
    // Each step tells apart the functions whose callees have been told apart. Those that are alone stay so.
    for _ in 0..REFINEMENTS {
        if count == functions.len() {
            return false;
        }
        let keys = classes
            .iter()
            .zip(&callees)
            .map(|(own, callees)| (*own, callees.iter().map(|&it| classes[it]).collect::<Vec<_>>()));
        let (finer, finer_count) = classify(keys);
        if finer_count == count {
            keep_one_of_each(functions, &classes);
            return true;
        }
        (classes, count) = (finer, finer_count);
    }
    false
}

/// For each key the position of the first that equals it, and how many different ones there are.
fn classify<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut firsts = FxHashMap::default();
    let classes = keys.enumerate().map(|(position, key)| *firsts.entry(key).or_insert(position)).collect();
    (classes, firsts.len())
}

fn keep_one_of_each(functions: &mut Functions, classes: &[usize]) {
    let merged = classes.iter().enumerate().filter(|(own, first)| own != *first);
    let renamed: FxHashMap<_, _> = merged.map(|(own, &first)| (functions[own].name, functions[first].name)).collect();
    functions.retain(|name, _| !renamed.contains_key(name));
    for function in functions.values_mut() {
        walk_mut(&mut function.body, |node| {
            if let Expression::Call(name, _) = node {
                *name = renamed.get(name).copied().unwrap_or(*name);
            }
        });
    }
}

/// The function without its names, and its callees in their order.
fn outline<'a>(function: &'a Function, functions: &Functions) -> (Vec<Token<'a>>, Vec<usize>) {
    let (mut tokens, mut callees) = (vec![Token::Number(function.parameters.len() as u32)], vec![]);
    // Two constants that are each used once would become one that is kept.
    tokens.extend(function.parameters.is_empty().then_some(Token::Text(function.name)));
    let mut numbers = vec![0; function.variable_count as usize];
    let mut next = 0..;
    let mut declare = |numbers: &mut [u32], number: u32| numbers[number as usize] = next.next().unwrap_or_default();
    function.parameters.iter().for_each(|parameter| declare(&mut numbers, parameter.0));
    let constructor = |constructor: &Constructor| Token::Text(constructor.name);
    function.body.walk(|node| {
        let (mut children, mut binders) = (0, 0);
        node.each_child(|_| children += 1);
        node.each_binder(|variable| {
            declare(&mut numbers, variable.0);
            binders += 1;
        });
        tokens.push(Token::Node(discriminant(node), children));
        tokens.extend((binders > 0).then_some(Token::Number(binders)));
        match node {
            Expression::Variable(variable) => tokens.push(Token::Number(numbers[variable.0 as usize])),
            Expression::Jump(label, _) => tokens.push(Token::Number(numbers[label.0 as usize])),
            Expression::Join(join) => declare(&mut numbers, join.label.0),
            Expression::Literal(value) => tokens.push(literal(value)),
            Expression::Call(name, _) => callees.push(crate::calls::index(functions, *name)),
            Expression::Construct(built, _) => tokens.push(constructor(built)),
            Expression::Primitive(primitive, _) => tokens.push(Token::Primitive(*primitive)),
            Expression::Case(case) => {
                tokens.push(Token::Case(case.matching, case.default.is_some()));
                tokens.extend(case.branches.iter().map(|branch| match &branch.pattern {
                    Pattern::Constructor(matched, _) => constructor(matched),
                    Pattern::Literal(value) => literal(value),
                }));
            }
            _ => {}
        }
    });
    (tokens, callees)
}

fn literal(literal: &Literal) -> Token<'_> {
    match literal {
        Literal::Int(value) => Token::Word(discriminant(literal), *value as u64),
        Literal::Float(value) => Token::Word(discriminant(literal), value.to_bits()),
        Literal::Char(code) => Token::Word(discriminant(literal), (*code).into()),
        Literal::Big(value) => Token::Big(value),
        Literal::String(text) => Token::Text(*text),
    }
}
