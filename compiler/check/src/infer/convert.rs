//! Between the types of interfaces and those under inference.

use super::Inference;
use super::store::{Node, Store, TypeId};
use crate::print::{Position, Printer, variable_name};
use crate::{Interfaces, Name, Predicate, Scheme, Shape, Table, Type};
use curry_source::{Symbol, deeper};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A scheme in the store, whose variables are generic.
pub(super) struct Polytype {
    pub variables: usize,
    pub context: Vec<Constraint>,
    pub body: TypeId,
}

/// A predicate in the store.
#[derive(Clone)]
pub(super) struct Constraint {
    pub class: Name,
    pub arguments: Arguments,
}

pub(super) type Arguments = smallvec::SmallVec<[TypeId; 2]>;

impl Inference<'_> {
    /// `variables` stand for its variables.
    pub(super) fn import(&mut self, written: &Type, variables: &[TypeId]) -> TypeId {
        let (head, arguments) = match written {
            Type::Variable(index, arguments) => (variables[*index as usize], arguments),
            Type::Constructor(name, arguments) => (self.store.constructor(*name), arguments),
            Type::Synonym(name, arguments) => return deeper(|| self.import_synonym(*name, arguments, variables)),
            Type::Function(argument, result) => {
                let (argument, result) = deeper(|| (self.import(argument, variables), self.import(result, variables)));
                return self.store.function(argument, result);
            }
        };
        arguments.iter().fold(head, |head, argument| {
            let argument = deeper(|| self.import(argument, variables));
            self.store.add(Node::Apply(head, argument))
        })
    }

    fn import_synonym(&mut self, name: Name, arguments: &[Type], variables: &[TypeId]) -> TypeId {
        let mut arguments: Vec<_> = arguments.iter().map(|argument| self.import(argument, variables)).collect();
        let Some((parameters, template)) = self.synonym(name) else { return self.unknown() };
        let more = arguments.split_off(parameters.min(arguments.len()));
        let applied = self.store.instantiate(template, &arguments);
        self.store.apply(applied, more)
    }

    /// The number of a synonym's parameters, and its meaning with generic variables for them.
    fn synonym(&mut self, name: Name) -> Option<(usize, TypeId)> {
        if let Some(&known) = self.synonyms.get(&name) {
            return Some(known);
        }
        let definition = self.scope.type_definition(name)?;
        let Shape::Synonym(body) = &definition.shape else { return None };
        let parameters = self.generics(definition.parameters.len());
        let mut template = self.import(body, &parameters);
        // A synonym that ignores a parameter is not kept for messages: `a` could come to be written `Const Int a`.
        let mut used = FxHashSet::default();
        if !parameters.is_empty() {
            crate::expand(body, self.scope).each_variable(|variable| _ = used.insert(variable));
        }
        if used.len() == parameters.len() {
            let head = self.store.constructor(name);
            let written = self.store.apply(head, parameters.iter().copied());
            template = self.store.add(Node::Synonym { written, expansion: template });
        }
        self.synonyms.insert(name, (parameters.len(), template));
        Some((parameters.len(), template))
    }

    fn generics(&mut self, count: usize) -> Vec<TypeId> {
        (0..count as u32).map(|index| self.store.add(Node::Generic(index))).collect()
    }

    pub(super) fn import_predicate(&mut self, predicate: &Predicate, variables: &[TypeId]) -> Constraint {
        let arguments = predicate.arguments.iter().map(|argument| self.import(argument, variables)).collect();
        Constraint { class: predicate.class, arguments }
    }

    pub(super) fn import_context(&mut self, context: &[Predicate], variables: &[TypeId]) -> Vec<Constraint> {
        context.iter().map(|predicate| self.import_predicate(predicate, variables)).collect()
    }

    pub(super) fn import_scheme(&mut self, scheme: &Scheme) -> Rc<Polytype> {
        let generics = self.generics(scheme.variables.len());
        let (context, body) = (self.import_context(&scheme.context, &generics), self.import(&scheme.body, &generics));
        Rc::new(Polytype { variables: generics.len(), context, body })
    }

    /// Some types and constraints as a message shows them, with the same names for the same variables.
    pub(super) fn show<const T: usize, const C: usize>(
        &self,
        types: [TypeId; T],
        constraints: [&Constraint; C],
    ) -> ([String; T], [String; C]) {
        const SHOWN: usize = 150;
        let mut export = Export::new(&self.store, true);
        let types = types.map(|id| export.within(SHOWN).convert(id));
        let predicates = constraints.map(|constraint| export.within(SHOWN).predicate(constraint));
        let mut names = Table::<Symbol, Name>::default();
        let mut qualified = vec![];
        for shown in types.iter().chain(predicates.iter().flat_map(|predicate| &predicate.arguments)) {
            shown.walk(|inner| {
                if let Type::Constructor(name, _) | Type::Synonym(name, _) = inner {
                    let other = *names.entry(name.text).or_insert(*name);
                    qualified.extend([other, *name].into_iter().filter(|_| other != *name));
                }
            });
        }
        let variables = export.variable_names();
        let printer = Printer { variables: &variables, qualified: &qualified };
        (types.map(|shown| printer.text(&shown, Position::Whole)), predicates.map(|shown| printer.predicate(&shown)))
    }
}

/// Writes types out as trees. Variables of every sort are numbered as they are met.
pub(super) struct Export<'a> {
    store: &'a Store,
    keeps_synonyms: bool,
    /// With its name, if it has one.
    variables: Table<TypeId, Option<Symbol>>,
    /// How many more parts may be written, before the rest is left out.
    budget: usize,
    pub is_cut: bool,
}

impl<'a> Export<'a> {
    pub fn new(store: &'a Store, keeps_synonyms: bool) -> Self {
        let budget = crate::synonyms::LARGEST_TYPE;
        Export { store, keeps_synonyms, variables: Table::default(), budget, is_cut: false }
    }

    fn within(&mut self, budget: usize) -> &mut Self {
        self.budget = budget;
        self
    }

    /// Gives these variables the first numbers.
    pub fn number(&mut self, variables: &[TypeId]) {
        variables.iter().for_each(|&variable| _ = self.convert(variable));
    }

    pub fn convert(&mut self, id: TypeId) -> Type {
        if self.budget == 0 {
            self.is_cut = true;
            return Type::Constructor(Name::prelude("…"), vec![]);
        }
        self.budget -= 1;
        let (mut head, mut arguments) = (id, vec![]);
        let converted = loop {
            let (id, node) = self.store.find(head);
            let name = match node {
                Node::Apply(rest, argument) => {
                    arguments.push(argument);
                    head = rest;
                    continue;
                }
                Node::Synonym { written, .. } if self.keeps_synonyms => match deeper(|| self.convert(written)) {
                    Type::Constructor(name, parameters) => break Type::Synonym(name, parameters),
                    other => break other,
                },
                Node::Link(next) | Node::Synonym { expansion: next, .. } => {
                    head = next;
                    continue;
                }
                Node::Constructor(index) => break Type::Constructor(self.store.names[index as usize], vec![]),
                Node::Function(a, b) => break deeper(|| Type::function(self.convert(a), self.convert(b))),
                Node::Rigid(index) => Some(self.store.rigids[index as usize].name),
                Node::Unknown { .. } | Node::Generic(_) => None,
            };
            break Type::variable(self.variables.insert_full(id, name).0);
        };
        let arguments: Vec<_> = deeper(|| arguments.into_iter().rev().map(|argument| self.convert(argument)).collect());
        converted.apply(arguments)
    }

    pub fn predicate(&mut self, constraint: &Constraint) -> Predicate {
        Predicate {
            class: constraint.class,
            arguments: constraint.arguments.iter().map(|&id| self.convert(id)).collect(),
        }
    }

    /// None if it is too large.
    pub fn scheme(mut self, polytype: &Polytype) -> Option<Scheme> {
        let body = self.convert(polytype.body);
        let context = polytype.context.iter().map(|constraint| self.predicate(constraint)).collect();
        (!self.is_cut).then(|| Scheme { variables: self.variable_names(), context, body })
    }

    /// A different name for each variable; one from a signature keeps its own, with primes if need be.
    fn variable_names(&self) -> Vec<Symbol> {
        let own: FxHashSet<_> = self.variables.values().flatten().copied().collect();
        let mut unused = (0..).map(|index| Symbol::from(&variable_name(index))).filter(|name| !own.contains(name));
        let mut taken = FxHashSet::default();
        let name = |own: &Option<Symbol>| {
            let mut name = own.or_else(|| unused.next()).unwrap_or_default();
            while !taken.insert(name) {
                name = Symbol::from(&format!("{name}'"));
            }
            name
        };
        self.variables.values().map(name).collect()
    }
}
