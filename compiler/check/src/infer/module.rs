//! The top level of a module: instances first, then the functions without signatures in the order of dependency, and
//! then all that has a given type.

use super::convert::{Constraint, Export};
use super::solve::Cause;
use super::store::TypeId;
use super::{Expected, Inference, Typing};
use crate::declare::Declared;
use crate::report::prefix;
use crate::resolve::Resolved;
use crate::scope::Scope;
use crate::tree::{self, Function, Implementation, InstanceMethod};
use crate::{Instance, Interfaces, Scheme};
use curry_source::{Diagnostic, Fix, Symbol};

/// What inference adds to the interface, and the finished tree.
pub(crate) struct Inferred {
    pub module: tree::Module,
    pub schemes: Vec<(Symbol, Scheme)>,
    pub instances: Vec<Instance>,
}

pub(crate) fn infer(scope: &Scope, declared: &Declared, mut resolved: Resolved) -> Inferred {
    let mut inference = Inference::new(scope, &mut resolved);
    let mut module = resolved.module;
    let mut derived = inference.declare_builtin();
    derived.extend(inference.declare_derived(&declared.data_types));
    let written: Vec<_> =
        declared.instances.iter().map(|found| inference.declare_instance(found.instance.clone())).collect();
    module.instances = inference.derive(derived);
    let mut instances: Vec<Instance> =
        inference.instances.own.values().map(|instance| Instance::clone(instance)).collect();
    // An instance that any module may make for itself must not meet another module's.
    instances.retain(|instance| !inference.is_large_tuple(instance));
    inference.check_defaults(declared);
    for (&text, _) in declared.signatures.iter().filter(|(_, signature)| signature.is_none()) {
        inference.globals.insert(scope.own_name(text), Typing::Broken);
    }
    let mut schemes = vec![];
    for group in &resolved.unsigned {
        schemes.extend(inference.unsigned(&mut module.functions, group));
    }
    for function in &mut module.functions {
        inference.begin();
        match declared.signatures.get(&function.name) {
            Some(Some(signature)) => inference.signed(function, &signature.scheme, signature.span, &[], 0),
            // Its signature has an error, but an editor still wants the types inside it.
            Some(None) => scope.reporter.silently(|| {
                let open = inference.open_group(1);
                inference.rules(function, Expected::any(open.types[0]));
                function.dictionaries = inference.close_group(open, false, function.span).0;
            }),
            None => {}
        }
    }
    for method in module.classes.iter_mut().flat_map(|class| &mut class.methods) {
        if let Some((function, value)) = method.default.as_mut().zip(scope.value(method.name)) {
            inference.begin();
            inference.signed(function, &value.scheme, value.span, &[], 0);
        }
    }
    for (instance, methods) in written.iter().zip(resolved.instances) {
        module.instances.extend(instance.as_ref().map(|instance| inference.written(instance, methods)));
    }
    inference.finish(&mut module);
    Inferred { module, schemes, instances }
}

impl Inference<'_> {
    fn check_defaults(&mut self, declared: &Declared) {
        if let Some(span) = declared.default {
            let entry = self.enter();
            for id in self.defaults.clone() {
                self.want(self.known.num, id, Cause::Default, span);
            }
            self.settle(entry);
        }
    }

    fn unsigned(&mut self, functions: &mut [Function], group: &[usize]) -> Vec<(Symbol, Scheme)> {
        self.begin();
        let damage = &self.scope.reporter.damage;
        self.is_tainted =
            group.iter().flat_map(|&member| &functions[member].rules).any(|rule| damage.covers(rule.span));
        let open = self.open_group(group.len());
        for (&member, (&id, dictionaries)) in group.iter().zip(open.members()) {
            self.globals.insert(self.scope.own_name(functions[member].name), Typing::Recursive(id, dictionaries));
        }
        for (&member, &id) in group.iter().zip(&open.types) {
            self.rules(&mut functions[member], Expected::any(id));
        }
        let (parameters, typings) = self.close_group(open, false, functions[group[0]].span);
        let mut schemes = vec![];
        for (&member, typing) in group.iter().zip(typings) {
            let function = &mut functions[member];
            function.dictionaries.clone_from(&parameters);
            let scheme = self.scheme(&typing, function.span);
            self.globals
                .insert(self.scope.own_name(function.name), if scheme.is_some() { typing } else { Typing::Broken });
            let Some(scheme) = scheme else { continue };
            if self.scope.own.extends.is_none() {
                self.scope.reporter.warn("missing-signatures", || {
                    let signature = format!("{} :: {scheme}", prefix(&function.name));
                    Diagnostic::error(function.span, format!("`{}` has no signature", function.name))
                        .help(format!("add `{signature}`"))
                        .fix(Fix::AddSignature(signature))
                });
            }
            schemes.push((function.name, scheme));
        }
        schemes
    }

    /// The scheme of a top-level function; none after an error in it.
    pub(super) fn scheme(&mut self, typing: &Typing, span: curry_source::Span) -> Option<Scheme> {
        let (Typing::Polymorphic(polytype), false) = (typing, self.is_tainted) else { return None };
        let scheme = Export::new(&self.store, true).scheme(polytype);
        if scheme.is_none() {
            self.report_too_large(span, "the type of this definition");
        }
        scheme
    }

    /// Assumes an instance's context and asks for its superclasses. Gives the types for its variables, its context,
    /// and the instance without methods.
    pub(super) fn open_instance(&mut self, instance: &Instance) -> (Vec<TypeId>, Vec<Constraint>, tree::Instance) {
        let Instance { function, span, .. } = *instance;
        let rigids = self.rigids(&instance.variables, span);
        let context = self.import_context(&instance.context, &rigids);
        let dictionaries = self.assume_parameters(&context, span);
        let head = self.import_predicate(&instance.head, &rigids);
        let (first, superclasses) = (self.wanted.len(), self.superclasses(&head));
        self.want_all(superclasses, Cause::Superclass(head.class), span);
        let superclasses = self.wanted[first..].iter().map(|wanted| wanted.slot).collect();
        let (class, heads) = (head.class, instance.head.arguments.iter().map(crate::Type::head).collect());
        (
            rigids,
            context,
            tree::Instance {
                function,
                class,
                heads,
                dictionaries,
                superclasses,
                methods: vec![],
                derivation: None,
                span,
            },
        )
    }

    fn written(&mut self, instance: &Instance, mut methods: Vec<InstanceMethod>) -> tree::Instance {
        self.begin();
        let entry = self.enter();
        let (rigids, _, result) = self.open_instance(instance);
        let head = self.import_predicate(&instance.head, &rigids);
        for method in &mut methods {
            if let (Implementation::Written(function), Some(value)) =
                (&mut method.implementation, self.scope.value(method.name))
            {
                self.begin();
                self.signed(function, &value.scheme, value.span, &head.arguments, 1);
            }
        }
        self.settle(entry);
        tree::Instance { methods, ..result }
    }
}
