//! Sorts the values of a program into classes, so that a value is only ever evaluated as a member of the class that it
//! was built in. It is type inference by unification, without polymorphism: two types that meet in one function are one.

use super::is_normal_form;
use crate::calls::index;
use crate::tree::{Functions, alternatives};
use curry_core::{Case, Constructor, Expression, Join, Label, Pattern, Symbol, Uses, Variable};
use curry_source::deeper;
use rustc_hash::FxHashMap;
use std::ptr::from_ref;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Class(usize);

impl Class {
    /// What a primitive may take apart or keep. All its parts are unknown too.
    pub const UNKNOWN: Class = Class(0);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Field(Symbol, usize),
    Argument,
    Result,
}

pub struct Classes {
    /// A forest, whose roots are the classes.
    parents: Vec<usize>,
    parts: Vec<Vec<(Part, usize)>>,
    scrutinees: FxHashMap<*const Case, usize>,
    constructions: FxHashMap<*const Expression, usize>,
}

impl Classes {
    pub fn of(functions: &Functions, entry: Symbol) -> Classes {
        let (scrutinees, constructions) = Default::default();
        let mut classes = Classes { parents: vec![0], parts: vec![vec![]], scrutinees, constructions };
        let starts: Vec<_> =
            functions.values().map(|function| classes.add(function.variable_count as usize + 1)).collect();
        classes.unify(starts[index(functions, entry)], Class::UNKNOWN.0);
        for (function, &start) in functions.values().zip(&starts) {
            let mut walker =
                Walker { functions, starts: &starts, classes: &mut classes, start, joins: FxHashMap::default() };
            walker.expression(&function.body, start);
        }
        for node in 0..classes.parents.len() {
            classes.parents[node] = classes.root(node);
        }
        classes
    }

    pub fn of_scrutinee(&self, case: &Case) -> Class {
        Class(self.parents[self.scrutinees[&from_ref(case)]])
    }

    pub fn of_construction(&self, construction: &Expression) -> Class {
        Class(self.parents[self.constructions[&from_ref(construction)]])
    }

    /// The first of so many new nodes.
    fn add(&mut self, count: usize) -> usize {
        let first = self.parents.len();
        self.parents.extend(first..first + count);
        self.parts.resize(first + count, vec![]);
        first
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn part(&mut self, whole: usize, part: Part) -> usize {
        let whole = self.root(whole);
        if whole == Class::UNKNOWN.0 {
            return whole;
        }
        self.parts[whole].iter().find(|(own, _)| *own == part).map(|&(_, node)| node).unwrap_or_else(|| {
            let node = self.add(1);
            self.parts[whole].push((part, node));
            node
        })
    }

    fn unify(&mut self, one: usize, other: usize) {
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let (one, other) = (self.root(one), self.root(other));
            // The lower node stays the root, so the unknown class does.
            let (root, child) = (one.min(other), one.max(other));
            if root != child {
                self.parents[child] = root;
                for (part, node) in std::mem::take(&mut self.parts[child]) {
                    pending.push((self.part(root, part), node));
                }
            }
        }
    }
}

struct Walker<'a> {
    functions: &'a Functions,
    /// For each function the node of its result, which those of its variables follow.
    starts: &'a [usize],
    classes: &'a mut Classes,
    start: usize,
    joins: FxHashMap<Label, &'a Join>,
}

impl<'a> Walker<'a> {
    fn variable(&self, variable: Variable) -> usize {
        self.start + 1 + variable.0 as usize
    }

    /// The result of a function value that takes arguments of these classes.
    fn result(&mut self, function: usize, arguments: impl IntoIterator<Item = usize>) -> usize {
        arguments.into_iter().fold(function, |function, argument| {
            let parameter = self.classes.part(function, Part::Argument);
            self.classes.unify(parameter, argument);
            self.classes.part(function, Part::Result)
        })
    }

    fn new_node(&mut self, expression: &'a Expression) -> usize {
        let node = self.classes.add(1);
        self.expression(expression, node);
        node
    }

    /// Puts the value of the expression into the class of `node`.
    fn expression(&mut self, expression: &'a Expression, node: usize) {
        deeper(|| match expression {
            Expression::Variable(variable) => self.classes.unify(node, self.variable(*variable)),
            Expression::Literal(_) | Expression::Free | Expression::Fail => {}
            Expression::Call(name, arguments) => {
                let callee = index(self.functions, *name);
                let start = self.starts[callee];
                let mut parameters = self.functions[callee].parameters.iter().map(|it| start + 1 + it.0 as usize);
                arguments
                    .iter()
                    .zip(&mut parameters)
                    .for_each(|(argument, parameter)| self.expression(argument, parameter));
                let result = self.result(node, parameters);
                self.classes.unify(result, start);
            }
            Expression::Construct(constructor, fields) => {
                self.classes.constructions.insert(from_ref(expression), node);
                for (place, field) in fields.iter().enumerate() {
                    let part = self.field(node, *constructor, place);
                    self.expression(field, part);
                }
            }
            Expression::Primitive(primitive, _) if primitive.effects().uses == Uses::Numbers => {}
            Expression::Primitive(primitive, operands) if is_normal_form(*primitive) => {
                self.expression(&operands[0], node)
            }
            Expression::Primitive(_, operands) => {
                self.classes.unify(node, Class::UNKNOWN.0);
                operands.iter().for_each(|operand| self.expression(operand, node));
            }
            Expression::Apply(function, arguments) => {
                let (function, arguments) =
                    (self.new_node(function), Vec::from_iter(arguments.iter().map(|it| self.new_node(it))));
                let result = self.result(function, arguments);
                self.classes.unify(result, node);
            }
            Expression::Lambda(parameters, body) => {
                let result = self.result(node, Vec::from_iter(parameters.iter().map(|&it| self.variable(it))));
                self.expression(body, result);
            }
            Expression::Let(variable, value, body) => {
                self.expression(value, self.variable(*variable));
                self.expression(body, node);
            }
            Expression::LetRec(bindings, body) => {
                bindings.iter().for_each(|(variable, value)| self.expression(value, self.variable(*variable)));
                self.expression(body, node);
            }
            Expression::Case(case) => self.case(case, node),
            Expression::Join(join) => {
                self.joins.insert(join.label, join);
                expression.each_child(|child| self.expression(child, node));
            }
            Expression::Jump(label, arguments) => {
                for (argument, &parameter) in arguments.iter().zip(&self.joins[label].parameters) {
                    self.expression(argument, self.variable(parameter));
                }
            }
            Expression::Or(..) | Expression::At(..) => expression.each_child(|child| self.expression(child, node)),
        })
    }

    fn case(&mut self, case: &'a Case, node: usize) {
        let scrutinee = self.new_node(&case.scrutinee);
        self.classes.scrutinees.insert(from_ref(case), scrutinee);
        case.binder.into_iter().for_each(|binder| self.classes.unify(scrutinee, self.variable(binder)));
        for branch in &case.branches {
            let Pattern::Constructor(constructor, fields) = &branch.pattern else { continue };
            for (place, &field) in fields.iter().enumerate() {
                let part = self.field(scrutinee, *constructor, place);
                self.classes.unify(part, self.variable(field));
            }
        }
        alternatives(case).for_each(|body| self.expression(body, node));
    }

    fn field(&mut self, whole: usize, constructor: Constructor, place: usize) -> usize {
        self.classes.part(whole, Part::Field(constructor.name, place))
    }
}
