//! Gives every node of a lifted function its type, by unification (Milner). The top-level function's type is known, and
//! those of its former local functions are generalised, callees first.
//!
//! The program is known to be well-typed, so a mismatch is no error. Only a local function that is recursive at another
//! type can cause one, and it then gets the type of its first use.

use super::catalogue::Catalogue;
use super::types::Type;
use super::{Callee, Expression, ExpressionKind, Function, Head};
use curry_check::Name;
use curry_core::Literal;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The first function is the top-level one, and has its type.
pub fn infer(catalogue: &Catalogue, functions: &mut [Function]) {
    let places: FxHashMap<Name, usize> = functions.iter().map(|function| function.name).zip(0..).skip(1).collect();
    let mut calls = DiGraph::<(), (), usize>::default();
    functions.iter().for_each(|_| _ = calls.add_node(()));
    for (place, body) in functions.iter_mut().enumerate().filter_map(|(place, it)| Some((place, it.body.as_mut()?))) {
        body.walk(&mut |inner| {
            if let ExpressionKind::Call { callee: Callee::Function(name), .. } = &inner.kind {
                calls.extend_with_edges(places.get(name).map(|called| (place, *called)));
            }
        });
    }
    let mut locals = FxHashMap::default();
    for group in petgraph::algo::kosaraju_scc(&calls) {
        let group: Vec<usize> = group.into_iter().map(NodeIndex::index).collect();
        let mut inference =
            Inference { catalogue, bindings: vec![], locals: &locals, group: <_>::default(), variables: vec![] };
        let mut declared = FxHashMap::default();
        let own = |place: &usize| {
            if *place == 0 { inference.instance(&functions[0].scheme, &mut declared) } else { inference.fresh() }
        };
        let types: Vec<Type> = group.iter().map(own).collect();
        inference.group.extend(
            group.iter().zip(&types).filter(|(it, _)| **it > 0).map(|(it, own)| (functions[*it].name, own.clone())),
        );
        group.iter().zip(&types).for_each(|(place, own)| inference.function(&mut functions[*place], own));
        group
            .iter()
            .zip(&types)
            .for_each(|(place, own)| inference.finish(&mut functions[*place], (*place > 0).then_some(own), &declared));
        locals.extend(
            group.iter().filter(|place| **place > 0).map(|it| (functions[*it].name, functions[*it].scheme.clone())),
        );
    }
}

pub fn type_name(literal: &Literal) -> &'static str {
    match literal {
        Literal::Int(_) | Literal::Big(_) => "Int",
        Literal::Float(_) => "Float",
        Literal::Char(_) | Literal::String(_) => "Char",
    }
}

struct Inference<'a> {
    catalogue: &'a Catalogue<'a>,
    /// What each unknown is known to be.
    bindings: Vec<Option<Type>>,
    /// The schemes of the functions of earlier groups, and the types of those of this one.
    locals: &'a FxHashMap<Name, Type>,
    group: FxHashMap<Name, Type>,
    /// Of the function at hand.
    variables: Vec<Type>,
}

impl Inference<'_> {
    fn function(&mut self, function: &mut Function, own: &Type) {
        self.variables = function.variables.iter().map(|_| self.fresh()).collect();
        let result = self.fresh();
        self.unify(own, &Type::function(self.variables[..function.arity].to_vec(), result.clone()));
        function.body.iter_mut().for_each(|body| self.expression(body, result.clone()));
        function.variables = std::mem::take(&mut self.variables);
    }

    fn expression(&mut self, expression: &mut Expression, expected: Type) {
        curry_source::deeper(|| match &mut expression.kind {
            ExpressionKind::Variable(number) => self.unify(&self.variables[*number - 1].clone(), &expected),
            ExpressionKind::Literal(value) => self.unify(&Type::prelude(type_name(value)), &expected),
            ExpressionKind::Call { callee, arguments, .. } => {
                let parameters: Vec<Type> = arguments.iter().map(|_| self.fresh()).collect();
                self.call(*callee, parameters.clone(), &expected);
                arguments.iter_mut().zip(parameters).for_each(|(argument, it)| self.expression(argument, it));
            }
            ExpressionKind::Let(bindings, body) => {
                bindings
                    .iter_mut()
                    .for_each(|(number, value)| self.expression(value, self.variables[*number - 1].clone()));
                self.expression(body, expected.clone());
            }
            ExpressionKind::Free(_, body) => self.expression(body, expected.clone()),
            ExpressionKind::Or(left, right) => {
                [left, right].into_iter().for_each(|it| self.expression(it, expected.clone()))
            }
            ExpressionKind::Case { scrutinee, branches, .. } => {
                let subject = self.fresh();
                self.expression(scrutinee, subject.clone());
                for (head, fields, body) in branches {
                    let fields = fields.iter().map(|number| self.variables[*number - 1].clone()).collect();
                    match head {
                        Head::Constructor(name) => self.call(Callee::Constructor(*name), fields, &subject),
                        Head::Literal(value) => self.unify(&Type::prelude(type_name(value)), &subject),
                    }
                    self.expression(body, expected.clone());
                }
            }
            ExpressionKind::Typed(body, written) => {
                let written = self.instance(written, &mut FxHashMap::default());
                self.unify(&written, &expected);
                self.expression(body, expected.clone());
            }
        });
        expression.typed = expected;
    }

    fn call(&mut self, callee: Callee, arguments: Vec<Type>, result: &Type) {
        let (Callee::Function(name) | Callee::Constructor(name)) = callee;
        let own = self.group.get(&name).cloned().unwrap_or_else(|| {
            let scheme =
                self.locals.get(&name).cloned().unwrap_or_else(|| self.catalogue.signature(callee).scheme.clone());
            self.instance(&scheme, &mut FxHashMap::default())
        });
        self.unify(&own, &Type::function(arguments, result.clone()));
    }

    fn fresh(&mut self) -> Type {
        self.bindings.push(None);
        Type::Variable(self.bindings.len() - 1)
    }

    /// A scheme with unknowns for its variables. Those of a method's own are new for each field of a record.
    fn instance(&mut self, scheme: &Type, unknowns: &mut FxHashMap<usize, Type>) -> Type {
        curry_source::deeper(|| match scheme {
            Type::Variable(variable) => unknowns.entry(*variable).or_insert_with(|| self.fresh()).clone(),
            Type::Constructor(_) => scheme.clone(),
            Type::Apply(parts) => self.instance(&parts.0, unknowns).apply([self.instance(&parts.1, unknowns)]),
            Type::ForAll(parts) => {
                parts.0.iter().for_each(|(variable, _)| _ = unknowns.remove(variable));
                self.instance(&parts.1, unknowns)
            }
        })
    }

    fn resolved(&mut self, start: &Type) -> Type {
        let (mut reached, mut passed) = (start.clone(), Vec::new());
        while let Type::Variable(unknown) = reached
            && let Some(next) = &self.bindings[unknown]
        {
            passed.push(unknown);
            reached = next.clone();
        }
        passed.into_iter().for_each(|unknown| self.bindings[unknown] = Some(reached.clone()));
        reached
    }

    fn unify(&mut self, left: &Type, right: &Type) {
        match (self.resolved(left), self.resolved(right)) {
            (Type::Variable(unknown), other) | (other, Type::Variable(unknown)) if !self.occurs(unknown, &other) => {
                self.bindings[unknown] = Some(other)
            }
            (Type::Apply(left), Type::Apply(right)) if !Rc::ptr_eq(&left, &right) => curry_source::deeper(|| {
                self.unify(&left.0, &right.0);
                self.unify(&left.1, &right.1);
            }),
            _ => {}
        }
    }

    fn occurs(&mut self, unknown: usize, within: &Type) -> bool {
        match self.resolved(within) {
            Type::Variable(other) => other == unknown,
            Type::Apply(parts) => {
                curry_source::deeper(|| self.occurs(unknown, &parts.0) || self.occurs(unknown, &parts.1))
            }
            _ => false,
        }
    }

    /// Replaces the unknowns in a function by what they are. The others are numbered after the declared variables.
    fn finish(&mut self, function: &mut Function, inferred: Option<&Type>, declared: &FxHashMap<usize, Type>) {
        let mut numbering = Numbering { done: <_>::default(), next: declared.keys().max().map_or(0, |last| last + 1) };
        for (variable, unknown) in declared {
            if let Type::Variable(unknown) = self.resolved(unknown) {
                numbering.done.insert(unknown, Type::Variable(*variable));
            }
        }
        if let Some(own) = inferred {
            function.scheme = self.written(own, &mut numbering).closed(self.catalogue.program);
        }
        function.variables.iter_mut().for_each(|it| *it = self.written(it, &mut numbering));
        function
            .body
            .iter_mut()
            .for_each(|body| body.walk(&mut |it| it.typed = self.written(&it.typed, &mut numbering)));
    }

    fn written(&self, found: &Type, numbering: &mut Numbering) -> Type {
        curry_source::deeper(|| match found {
            Type::Variable(unknown) => numbering.done.get(unknown).cloned().unwrap_or_else(|| {
                let result =
                    self.bindings[*unknown].as_ref().map(|it| self.written(it, numbering)).unwrap_or_else(|| {
                        numbering.next += 1;
                        Type::Variable(numbering.next - 1)
                    });
                numbering.done.insert(*unknown, result.clone());
                result
            }),
            Type::Apply(parts) => self.written(&parts.0, numbering).apply([self.written(&parts.1, numbering)]),
            _ => found.clone(),
        })
    }
}

struct Numbering {
    done: FxHashMap<usize, Type>,
    next: usize,
}
