//! Functions, rules and groups of bindings.

use super::convert::{Constraint, Polytype};
use super::generalise::Entry;
use super::solve::Cause;
use super::store::{Rigid, TypeId};
use super::{Expected, Inference, Typing, Why};
use crate::Scheme;
use crate::synonyms::LARGEST_TYPE;
use crate::tree::{BindingKind, Body, Dictionaries, Evidence, Function, Group, Local, RightSide, Rule};
use curry_source::{Diagnostic, Span, Symbol};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A group of functions without signatures, while their bodies are inferred.
pub(super) struct Unsigned {
    entry: Entry,
    pub types: Vec<TypeId>,
    /// What they pass to each other: their own dictionary parameters.
    pub dictionaries: Dictionaries,
}

impl Inference<'_> {
    pub(super) fn rigids(&mut self, names: &[Symbol], span: Span) -> Vec<TypeId> {
        names.iter().map(|&name| self.store.rigid(Rigid { name, level: self.level, span })).collect()
    }

    /// Checks a function against a scheme. `fixed` are the types for its first variables, and the first `implicit`
    /// predicates are known to hold without being parameters.
    pub(super) fn signed(
        &mut self,
        function: &mut Function,
        scheme: &Scheme,
        span: Span,
        fixed: &[TypeId],
        implicit: usize,
    ) {
        let entry = self.enter();
        let variables = [fixed, &self.rigids(&scheme.variables[fixed.len()..], span)].concat();
        let context = self.import_context(&scheme.context[implicit..], &variables);
        if function.signature.is_some() {
            self.warn_of_redundancy(&context, span);
        }
        function.dictionaries = self.assume_parameters(&context, span);
        let id = self.import(&scheme.body, &variables);
        let why =
            if function.signature.is_some() { Why::Signature(function.name, span) } else { Why::Method(function.name) };
        self.rules(function, Expected { id, why });
        self.settle(entry);
    }

    fn warn_of_redundancy(&mut self, context: &[Constraint], span: Span) {
        if context.len() < 2 || !self.scope.reporter.warns_of("redundant-context") {
            return;
        }
        let mut needed = self.minimal(context).into_iter().peekable();
        let mut is_needed = |constraint: &Constraint| {
            needed.next_if(|next| (next.class, &next.arguments) == (constraint.class, &constraint.arguments)).is_some()
        };
        if let Some(redundant) = context.iter().find(|constraint| !is_needed(constraint)) {
            self.scope.reporter.warn("redundant-context", || {
                let ([], [shown]) = self.show([], [redundant]);
                Diagnostic::error(span, format!("`{shown}` follows from the rest of this context")).help("leave it out")
            });
        }
    }

    pub(super) fn rules(&mut self, function: &mut Function, expected: Expected) {
        function.typed = expected.id.into();
        let arity = function.rules[0].patterns.len();
        let (parameters, mut result) = self.parameters(expected.id, arity);
        let mut parameters = parameters.into_vec();
        if parameters.len() < arity {
            if !function.rules[0].patterns.iter().any(super::pattern::is_unresolved) {
                self.report_too_many_patterns(function, expected, parameters.len());
            }
            parameters.extend(self.unknowns(arity - parameters.len()));
            result = self.unknown();
        }
        let mut result = Expected { id: result, ..expected };
        for rule in function.rules.iter_mut().chain(function.default_rule.as_deref_mut()) {
            let variable = |it: &crate::tree::Pattern| {
                if let crate::tree::PatternKind::Variable(local) = it.kind { Some(local) } else { None }
            };
            let outer = self.defining.replace((function.name, rule.patterns.iter().map(variable).collect()));
            self.rule(rule, &parameters, expected.why, &mut result);
            self.defining = outer;
        }
    }

    pub(super) fn rule(&mut self, rule: &mut Rule, parameters: &[TypeId], why: Why, result: &mut Expected) {
        for (pattern, &id) in rule.patterns.iter_mut().zip(parameters) {
            self.pattern(pattern, Expected { id, why }, false);
        }
        self.right_side(&mut rule.right, result);
    }

    pub(super) fn right_side(&mut self, right: &mut RightSide, expected: &mut Expected) {
        self.groups(&mut right.locals);
        match &mut right.body {
            Body::Plain(expression) => self.branch(expression, expected),
            Body::Guarded(guards) => {
                for (condition, result) in guards {
                    self.check(condition, Expected { id: self.known.bool, why: Why::Condition("a guard") });
                    self.branch(result, expected);
                }
            }
        }
    }

    pub(super) fn groups(&mut self, groups: &mut [Group]) {
        groups.iter_mut().for_each(|group| curry_source::deeper(|| self.group(group)));
    }

    fn group(&mut self, group: &mut Group) {
        // Variables are shared and never generalised, so their types belong to the enclosing binding.
        let mut shared = vec![];
        let mut unsigned = vec![];
        for binding in &mut group.bindings {
            match &mut binding.kind {
                BindingKind::Function(local, function) => match &function.signature {
                    Some(signature) => {
                        *self.typing(*local) = Typing::Polymorphic(self.import_scheme(&signature.scheme))
                    }
                    None => unsigned.push((*local, function.span)),
                },
                BindingKind::Variable(local, _) => shared.push(self.variable(*local)),
                BindingKind::Pattern(pattern, _) => {
                    let id = self.unknown();
                    self.pattern(pattern, Expected::any(id), false);
                    shared.push(Expected { id, why: Why::Pattern(pattern.span) });
                }
                BindingKind::Free(local) => {
                    let (id, name) = (self.variable(*local).id, self.name_of(*local));
                    self.want(self.known.data, id, Cause::Free(Some(name)), binding.span);
                }
            }
        }
        let open = (!unsigned.is_empty()).then(|| self.open_group(unsigned.len()));
        for (&(local, _), (&id, dictionaries)) in unsigned.iter().zip(open.iter().flat_map(Unsigned::members)) {
            *self.typing(local) = Typing::Recursive(id, dictionaries);
        }
        let (is_restricted, mut shared) = (!shared.is_empty(), shared.into_iter());
        let mut types = open.iter().flat_map(|open| &open.types);
        for binding in &mut group.bindings {
            match &mut binding.kind {
                BindingKind::Function(_, function) if function.signature.is_none() => {
                    types.next().into_iter().for_each(|&id| self.rules(function, Expected::any(id)))
                }
                BindingKind::Variable(local, right) => {
                    if let Some(mut expected) = shared.next() {
                        self.right_side(right, &mut expected);
                        let own = self.store.newer_unknown(expected.id).map(|unknown| (self.name_of(*local), unknown));
                        self.ungeneralised.extend(own);
                    }
                }
                BindingKind::Pattern(_, right) => {
                    shared.next().into_iter().for_each(|mut expected| self.right_side(right, &mut expected))
                }
                _ => {}
            }
        }
        let mut parameters = vec![];
        if let Some(open) = open {
            let polytypes;
            (parameters, polytypes) = self.close_group(open, is_restricted, unsigned[0].1);
            unsigned.iter().zip(polytypes).for_each(|(&(local, _), polytype)| *self.typing(local) = polytype);
        }
        for binding in &mut group.bindings {
            if let BindingKind::Function(_, function) = &mut binding.kind {
                match function.signature.clone() {
                    Some(signature) => self.signed(function, &signature.scheme, signature.span, &[], 0),
                    None => function.dictionaries.clone_from(&parameters),
                }
            }
        }
    }

    /// The type of a local variable, which its signature may have set.
    pub(super) fn variable(&mut self, local: Local) -> Expected {
        if let Typing::Annotated(id, span) = *self.typing(local) {
            return Expected { id, why: Why::Signature(self.name_of(local), span) };
        }
        let id = self.unknown();
        *self.typing(local) = Typing::Monomorphic(id);
        Expected::any(id)
    }

    pub(super) fn open_group(&mut self, size: usize) -> Unsigned {
        Unsigned { entry: self.enter(), types: self.unknowns(size), dictionaries: self.evidence.undecided_list() }
    }

    /// Generalises the group's types, and gives them with the dictionary parameters, which are the same for all.
    pub(super) fn close_group(
        &mut self,
        group: Unsigned,
        is_restricted: bool,
        span: Span,
    ) -> (Vec<Local>, Vec<Typing>) {
        let wanted = self.context_of(group.entry, &group.types, is_restricted);
        let mut context = self.minimal(wanted.iter().map(|wanted| &wanted.constraint));
        if context.len() > 1 {
            // A context reads best in the order of the variables in the type.
            let places: FxHashMap<_, _> = self.store.unknowns([group.types[0]]).into_iter().zip(0..).collect();
            context.sort_by_cached_key(|constraint| {
                let unknowns = self.store.unknowns(constraint.arguments.iter().copied());
                unknowns.first().and_then(|first| places.get(first).copied()).unwrap_or(usize::MAX)
            });
        }
        let parameters = self.assume_parameters(&context, span);
        self.reject(wanted);
        for (slot, &local) in self.evidence.decide_list(group.dictionaries, parameters.len()).zip(&parameters) {
            self.evidence.fill(slot, Evidence::Parameter(local));
        }
        self.leave(group.entry);
        let typings = group.types.iter().map(|&id| self.polytype(id, &context, span)).collect();
        (parameters, typings)
    }

    fn polytype(&mut self, id: TypeId, context: &[Constraint], span: Span) -> Typing {
        let (before, mut generics) = (self.store.size(), FxHashMap::default());
        let mut generalise = |id| self.store.generalise(id, self.level, &mut generics);
        let body = generalise(id);
        let mut context = context.to_vec();
        context.iter_mut().flat_map(|constraint| &mut constraint.arguments).for_each(|id| *id = generalise(*id));
        if self.store.size() - before > LARGEST_TYPE {
            self.report_too_large(span, "the type of this function");
            return Typing::Broken;
        }
        Typing::Polymorphic(Rc::new(Polytype { variables: generics.len(), context, body }))
    }
}

impl Unsigned {
    pub fn members(&self) -> impl Iterator<Item = (&TypeId, Dictionaries)> {
        self.types.iter().zip(std::iter::repeat(self.dictionaries))
    }
}
