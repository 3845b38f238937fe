//! Derived instances and the automatic ones of `Data`: their contexts, and the evidence for their fields.
//!
//! A context is the least that lets every field have the class. It starts empty, and grows until nothing is missing.
//! Types are taken in the order of dependency, so most need one step.

use super::Inference;
use super::convert::Export;
use super::solve::{Cause, Wanted};
use crate::declare::{Deriving, not_smaller};
use crate::tree::{self, ConstructorDeclaration, Derivation, Implementation, InstanceMethod};
use crate::{Instance, Name, Predicate, Type};
use curry_core::Known;
use curry_source::{Span, Symbol};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The Prelude has the instances of `Data` for tuples up to this size.
const LARGEST_COMMON_TUPLE: usize = 15;

pub(super) struct Derived {
    instance: Rc<Instance>,
    data_type: Name,
    constructors: Vec<ConstructorDeclaration>,
}

enum Attempt {
    Complete(tree::Instance),
    /// With a larger context.
    Again(Vec<Predicate>),
    Impossible(Vec<Wanted>),
}

impl Inference<'_> {
    /// Enters the instances for some types, as yet without contexts.
    pub(super) fn declare_derived(&mut self, types: &[Deriving]) -> Vec<Derived> {
        let mut all = vec![];
        for Deriving { name, is_external, classes, span } in types {
            let is_primitive = matches!(name.known(), Some(Known::Int | Known::Float | Known::Char));
            let has_data = if *is_external { is_primitive } else { !self.scope.extensions.no_data_deriving };
            let classes = classes.iter().copied().chain(has_data.then_some((self.known.data, *span)));
            all.extend(classes.filter_map(|(class, span)| self.declare_one(class, *name, span)));
        }
        all
    }

    /// The instances of `Data` for the built-in types, if this is the Prelude.
    pub(super) fn declare_builtin(&mut self) -> Vec<Derived> {
        let Some(class) = self.scope.own.types.get(&self.known.data.text).filter(|_| self.scope.own.name == "Prelude")
        else {
            return vec![];
        };
        let types = (0..=LARGEST_COMMON_TUPLE).filter(|&size| size != 1).map(Name::tuple).chain([Name::prelude("[]")]);
        types.filter_map(|name| self.declare_one(self.known.data, name, class.span)).collect()
    }

    /// Makes sure that a tuple has its instance of `Data`.
    pub(super) fn require_tuple_data(&mut self, size: usize) {
        let (class, name) = (self.known.data, Name::tuple(size));
        if size > LARGEST_COMMON_TUPLE
            && !self.instances.may_have(class, name)
            && let Some(mut derived) = self.declare_one(class, name, Span::default())
        {
            let context = (0..size).map(|index| Predicate { class, arguments: vec![Type::variable(index)] }).collect();
            derived.instance = self.instances.put(Instance { context, ..Instance::clone(&derived.instance) });
            self.large_tuples.push(derived);
        }
    }

    pub(super) fn is_large_tuple(&self, instance: &Instance) -> bool {
        self.large_tuples.iter().any(|derived| derived.instance.function == instance.function)
    }

    fn declare_one(&mut self, class: Name, data_type: Name, span: Span) -> Option<Derived> {
        self.scope.class(class)?;
        let variables = self.scope.any_type(data_type)?.parameters.clone();
        let argument = Type::Constructor(data_type, (0..variables.len()).map(Type::variable).collect());
        let head = Predicate { class, arguments: vec![argument] };
        let instance =
            self.declare_instance(Instance { function: Default::default(), variables, context: vec![], head, span })?;
        Some(Derived { instance, data_type, constructors: self.scope.constructors_of(data_type) })
    }

    /// An instance is attempted again whenever one that its evidence uses has changed.
    pub(super) fn derive(&mut self, mut all: Vec<Derived>) -> Vec<tree::Instance> {
        let mut complete = vec![None; all.len()];
        let mut pending: BTreeSet<_> = (0..all.len()).collect();
        let mut users = FxHashMap::<Symbol, Vec<usize>>::default();
        let mut is_given_up = vec![false; all.len()];
        while let Some(index) = pending.pop_first() {
            let (derived, start) = (&mut all[index], self.evidence.size());
            match self.attempt(derived) {
                Attempt::Complete(instance) => {
                    complete[index] = Some(instance);
                    self.evidence.instances_since(start).for_each(|used| users.entry(used).or_default().push(index));
                    continue;
                }
                Attempt::Again(context) => {
                    derived.instance = self.instances.put(Instance { context, ..Instance::clone(&derived.instance) });
                    pending.insert(index);
                }
                Attempt::Impossible(wanted) => {
                    (complete[index], is_given_up[index]) = (None, true);
                    if derived.instance.head.class == self.known.data {
                        self.instances.remove(&derived.instance);
                    } else {
                        self.begin();
                        self.reject(wanted);
                    }
                }
            }
            let affected = users.remove(&derived.instance.function).into_iter().flatten();
            pending.extend(affected.filter(|&user| !is_given_up[user]));
        }
        complete.into_iter().flatten().collect()
    }

    fn attempt(&mut self, derived: &Derived) -> Attempt {
        let (scope, instance) = (self.scope, &*derived.instance);
        let (class, span) = (instance.head.class, instance.span);
        let entry = self.enter();
        let (rigids, mut context, mut result) = self.open_instance(instance);
        let mut constructors = vec![];
        for declaration in &derived.constructors {
            let name = declaration.constructor.name;
            let Some(value) = scope.any_value(name) else { continue };
            let fields = value.scheme.body.arguments_and_result().0.into_iter().map(|field| {
                let id = self.import(field, &rigids);
                self.want(class, id, Cause::Field(name.text), span)
            });
            constructors.push((declaration.clone(), fields.collect()));
        }
        let wanted = self.unsolved(entry);
        self.leave(entry);
        if wanted.is_empty() {
            let methods = scope.class(class).into_iter().flat_map(|found| &found.methods);
            let methods = methods.filter_map(|&text| crate::resolve::method(scope, Name { text, ..class }));
            result.methods.extend(methods.map(|(name, own_dictionaries, has_default)| {
                let implementation = if has_default { Implementation::Default } else { Implementation::Missing };
                InstanceMethod { name, own_dictionaries, implementation }
            }));
            result.derivation = Some(Derivation { data_type: derived.data_type, constructors });
            return Attempt::Complete(result);
        }
        let is_impossible = |wanted: &Wanted| {
            let mut export = Export::new(&self.store, false);
            export.number(&rigids);
            let predicate = export.predicate(&wanted.constraint);
            let is_plain =
                !predicate.arguments.is_empty() && predicate.arguments.iter().all(|argument| argument.head().is_none());
            export.is_cut || !is_plain || not_smaller(scope, &predicate, &instance.head, &instance.variables).is_some()
        };
        let (impossible, needed): (Vec<_>, Vec<_>) = wanted.into_iter().partition(is_impossible);
        if !impossible.is_empty() {
            return Attempt::Impossible(impossible);
        }
        context.extend(needed.into_iter().map(|wanted| wanted.constraint));
        let context = self.minimal(&context);
        let mut export = Export::new(&self.store, false);
        export.number(&rigids);
        let mut context: Vec<_> = context.iter().map(|constraint| export.predicate(constraint)).collect();
        context.sort_by_cached_key(Predicate::variables);
        Attempt::Again(context)
    }
}
