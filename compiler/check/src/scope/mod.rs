//! The top-level scope of a module: what a name means there.
//!
//! No table of all visible names is built. A name is looked for in the module itself, then in the modules that it
//! extends, then in the exports of each import, so that the cost of an import does not depend on its size.

mod advice;
mod export;
mod import;
mod spelling;

pub(crate) use advice::{haskellism, nearest};
pub(crate) use export::export;
pub(crate) use spelling::Role;

use crate::builtin::{self, is_builtin};
use crate::report::{Reporter, listed};
use crate::tree::{Constructor, ConstructorDeclaration};
use crate::{Class, Import, Interface, Interfaces, Name, Namespace, Options, Shape, TypeDefinition, Value, ValueKind};
use crate::{Entity, Occurrence, Usage};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{self as syntax, Extensions, QualifiedName};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::cell::RefCell;

pub(crate) struct Scope<'a> {
    /// The interface under construction.
    pub own: Interface,
    pub extensions: Extensions,
    pub reporter: Reporter,
    /// None unless they are wanted.
    pub occurrences: Option<RefCell<Vec<Occurrence>>>,
    /// The name in the header, which qualifies the module's own names even if the module goes by another.
    header: Option<Symbol>,
    /// The modules that it extends, the nearest first.
    parents: Vec<&'a Interface>,
    /// Its own imports and those of its parents.
    imports: Vec<(Import, &'a Interface)>,
    /// The Prelude, if its private names are visible.
    private: Option<&'a Interface>,
    others: &'a dyn Interfaces,
}

pub(crate) enum Found {
    Nothing,
    One(Name),
    Several(Vec<Name>),
}

impl Interfaces for Scope<'_> {
    fn interface(&self, module: Symbol) -> Option<&Interface> {
        if module == self.own.name { Some(&self.own) } else { self.others.interface(module) }
    }
}

impl<'a> Scope<'a> {
    /// The scope of a module before any of its own declarations is known.
    pub fn new(module: &syntax::Module, options: Options, others: &'a dyn Interfaces, with_occurrences: bool) -> Self {
        let mut scope = Scope {
            own: Interface { name: options.name, extends: options.extends, ..Interface::default() },
            extensions: module.extensions,
            reporter: Reporter::new(module),
            occurrences: with_occurrences.then(RefCell::default),
            header: module.name.map(|name| name.text),
            parents: vec![],
            imports: vec![],
            private: None,
            others,
        };
        if options.library && options.name != "Prelude" {
            scope.private = others.interface(Symbol::from("Prelude"));
        }
        let mut next = options.extends;
        while let Some(name) = next.filter(|name| scope.parents.iter().all(|parent| parent.name != *name)) {
            let Some(parent) = others.interface(name) else {
                scope.error(Diagnostic::unplaced(format!("the module `{name}` is not loaded")));
                break;
            };
            scope.parents.push(parent);
            let imports = parent.imports.iter();
            scope.imports.extend(imports.filter_map(|import| Some((import.clone(), others.interface(import.module)?))));
            next = parent.extends;
        }
        scope.own.doubts.names.extend(&module.damage.names);
        scope.own.doubts.anything = module.damage.hides_anything;
        scope.import_all(module);
        scope
    }

    /// The whole scope of a checked module.
    pub fn of(module: Symbol, others: &'a dyn Interfaces) -> Self {
        Scope::new(&syntax::Module::default(), Options { extends: Some(module), ..Options::default() }, others, false)
    }

    pub fn error(&self, diagnostic: Diagnostic) {
        self.reporter.error(diagnostic)
    }

    /// Whether an error elsewhere may be why this name is missing.
    pub fn doubts(&self, text: Symbol) -> bool {
        self.own.doubts.anything || self.own.doubts.names.contains(&text)
    }

    /// Reports that a name is missing, unless that may be the echo of another error.
    pub fn missing(&self, text: Symbol, span: Span, describe: impl FnOnce() -> Diagnostic) {
        if self.doubts(text) { self.reporter.echo(span) } else { self.error(describe()) }
    }

    pub fn note(&self, span: Span, entity: Entity, usage: Usage) {
        if let Some(occurrences) = &self.occurrences
            && !matches!(entity, Entity::Value(name) | Entity::Type(name) if is_builtin(&name.text))
        {
            occurrences.borrow_mut().push(Occurrence { span, entity, usage });
        }
    }

    pub fn note_own(&self, name: syntax::Name, usage: Usage) {
        self.note(name.span, Entity::Value(self.own_name(name.text)), usage)
    }

    pub fn own_name(&self, text: Symbol) -> Name {
        Name { module: self.own.name, text }
    }

    /// This module, and then those that it extends.
    pub fn layers(&self) -> impl Iterator<Item = &Interface> {
        std::iter::once(&self.own).chain(self.parents.iter().copied())
    }

    fn is_named(&self, layer: &Interface, qualifier: Symbol) -> bool {
        layer.name == qualifier || (layer.name == self.own.name && self.header == Some(qualifier))
    }

    pub fn lookup(&self, namespace: Namespace, qualifier: Option<Symbol>, text: Symbol) -> Found {
        if is_builtin(&text) {
            return Found::One(Name::prelude(&text));
        }
        let mut layers = self.layers().filter(|layer| qualifier.is_none_or(|wanted| self.is_named(layer, wanted)));
        if let Some(name) = layers.find_map(|layer| layer.defines(namespace, text)) {
            return Found::One(name);
        }
        let mut found = Found::Nothing;
        for (import, interface) in &self.imports {
            if qualifier.map_or(!import.qualified_only, |wanted| wanted == import.qualifier)
                && let Some(&name) = interface.exported(namespace).get(&text)
                && import.admits(namespace, text)
            {
                match &mut found {
                    Found::Nothing => found = Found::One(name),
                    Found::One(first) if *first != name => found = Found::Several(vec![*first, name]),
                    Found::Several(names) if !names.contains(&name) => names.push(name),
                    _ => {}
                }
            }
        }
        if let (Found::Nothing, Some(prelude)) = (&found, self.private)
            && qualifier.is_none_or(|wanted| wanted == prelude.name)
            && prelude.exported(namespace).get(&text).is_none()
            && let Some(name) = prelude.defines(namespace, text)
        {
            return Found::One(name);
        }
        match found {
            Found::Nothing if namespace == Namespace::Value => self.implied_constructor(qualifier, text),
            _ => found,
        }
    }

    fn implied_constructor(&self, qualifier: Option<Symbol>, text: Symbol) -> Found {
        let mut imports = self.imports.iter().filter(|(import, _)| {
            qualifier.map_or(!import.qualified_only, |wanted| wanted == import.qualifier)
                && import.admits(Namespace::Value, text)
        });
        let found = imports.find_map(|(_, interface)| interface.implied_constructors.get(&text));
        found.map_or(Found::Nothing, |&name| Found::One(name))
    }

    /// Looks a name up, and reports it if it is ambiguous or unknown. `what` is the sort of thing that was expected.
    pub fn resolve(&self, namespace: Namespace, name: QualifiedName, what: &str) -> Option<Name> {
        match self.lookup(namespace, name.module, name.text) {
            Found::One(found) => return Some(found),
            Found::Several(candidates) => self.report_ambiguous(name, &candidates),
            Found::Nothing => {
                self.missing(name.text, name.span, || self.unknown(namespace, name, what, std::iter::empty()))
            }
        }
        None
    }

    pub fn report_ambiguous(&self, name: QualifiedName, candidates: &[Name]) {
        let spellings = candidates.iter().map(|&candidate| {
            let mut routes = self.imports.iter().filter(|(_, interface)| {
                let exports = |namespace| interface.exported(namespace).get(&name.text) == Some(&candidate);
                exports(Namespace::Value) || exports(Namespace::Type)
            });
            let qualifier = routes.next().map_or(candidate.module, |(import, _)| import.qualifier);
            format!("{qualifier}.{}", name.text)
        });
        let advice = match name.module {
            None => format!("write {}, or hide all but one in the imports", listed(spellings, "or")),
            Some(_) => "give the imports different names with `as`".to_owned(),
        };
        let modules = listed(candidates.iter().map(|candidate| candidate.module), "and");
        self.error(
            Diagnostic::error(name.span, format!("`{name}` is ambiguous: {modules} each define it")).help(advice),
        );
    }

    /// Whether a value is in scope under any name, qualified or not.
    pub fn is_visible(&self, name: Name) -> bool {
        self.layers().chain(self.private).any(|layer| layer.name == name.module)
            || self.imports.iter().any(|(import, interface)| {
                interface.exported_values.get(&name.text) == Some(&name) && import.admits(Namespace::Value, name.text)
            })
    }

    /// Every name in scope with its qualifier, and whether that may be left out. There may be duplicates.
    pub fn all_names(&self, namespace: Namespace) -> Vec<(Symbol, Symbol, bool)> {
        let own = self.layers().flat_map(|layer| layer.definitions(namespace));
        let mut names: Vec<_> = own.map(|name| (name.module, name.text, true)).collect();
        for (import, interface) in &self.imports {
            let texts = interface.exported(namespace).keys().filter(|&&text| import.admits(namespace, text));
            names.extend(texts.map(|&text| (import.qualifier, text, !import.qualified_only)));
        }
        names
    }

    /// The other modules whose instances hold here: all that it reaches through imports, and the Prelude.
    pub fn dependencies(&self) -> Vec<&'a Interface> {
        let mut seen = FxHashSet::from_iter([self.own.name]);
        let mut pending: Vec<_> = self.imports.iter().map(|(import, _)| import.module).collect();
        pending.extend(self.own.extends.into_iter().chain([Symbol::from("Prelude")]));
        let mut found = vec![];
        while let Some(module) = pending.pop() {
            if seen.insert(module)
                && let Some(interface) = self.others.interface(module)
            {
                pending.extend(interface.imports.iter().map(|import| import.module).chain(interface.extends));
                found.push(interface);
            }
        }
        found
    }

    /// As [`Interfaces::value`], with the built-in constructors.
    pub fn any_value(&self, name: Name) -> Option<Cow<'_, Value>> {
        if is_builtin(&name.text) { builtin::value(name).map(Cow::Owned) } else { self.value(name).map(Cow::Borrowed) }
    }

    /// As [`Interfaces::type_definition`], with the built-in types.
    pub fn any_type(&self, name: Name) -> Option<Cow<'_, TypeDefinition>> {
        match is_builtin(&name.text) {
            true => builtin::type_definition(name).map(Cow::Owned),
            false => self.type_definition(name).map(Cow::Borrowed),
        }
    }

    pub fn class(&self, name: Name) -> Option<&Class> {
        match &self.type_definition(name)?.shape {
            Shape::Class(class) => Some(class),
            _ => None,
        }
    }

    pub fn is_constructor(&self, name: Name) -> bool {
        is_builtin(&name.text)
            || self.value(name).is_some_and(|found| matches!(found.kind, ValueKind::Constructor { .. }))
    }

    pub fn is_label(&self, name: Name) -> bool {
        self.value(name).is_some_and(|found| matches!(found.kind, ValueKind::Label { .. }))
    }

    /// Whether an unqualified name can mean a constructor.
    pub fn names_constructor(&self, text: Symbol) -> bool {
        match self.lookup(Namespace::Value, None, text) {
            Found::Nothing => false,
            Found::One(name) => self.is_constructor(name),
            Found::Several(names) => names.into_iter().any(|name| self.is_constructor(name)),
        }
    }

    pub fn constructor(&self, name: Name) -> Option<ConstructorDeclaration> {
        let value = self.any_value(name)?;
        let ValueKind::Constructor { data_type, tag, notation, labels } = &value.kind else { return None };
        let definition = self.any_type(Name { text: *data_type, ..name })?;
        let Shape::Data(data) = &definition.shape else { return None };
        let core = curry_core::Constructor {
            name: name.qualified(),
            tag: *tag,
            arity: value.arity,
            siblings: data.constructors.len() as u32,
            siblings_with_fields: data.constructors_with_fields,
        };
        Some(ConstructorDeclaration {
            constructor: Constructor { name, core, is_newtype: data.is_newtype },
            notation: *notation,
            labels: labels.clone(),
            fixity: value.fixity.unwrap_or_default(),
        })
    }

    pub fn constructors_of(&self, data_type: Name) -> Vec<ConstructorDeclaration> {
        let Some(definition) = self.any_type(data_type) else { return vec![] };
        let Shape::Data(data) = &definition.shape else { return vec![] };
        data.constructors.iter().filter_map(|&text| self.constructor(Name { text, ..data_type })).collect()
    }
}
