//! Export lists: which entities a module passes on, under their unqualified names.

use super::{Found, Scope};
use crate::report::{advised, listed, twice};
use crate::{Entity, Interfaces, Name, Namespace, Shape, Table, Usage, ValueKind};
use curry_source::{Diagnostic, Span, Symbol};
use curry_syntax::{self as syntax, Export, Item, Members};

/// Fills in the exports of the module, all of whose names are declared.
pub(crate) fn export(scope: &mut Scope, list: Option<&[Export]>) {
    let mut exports = Exports { scope, values: Table::default(), types: Table::default() };
    match list {
        None => exports.own(Span::default()),
        Some(list) => list.iter().for_each(|entry| match entry {
            Export::Item(item) => exports.item(item),
            Export::Module(name) => exports.module(*name),
        }),
    }
    let Exports { values, types, .. } = exports;
    scope.own.exported_values = values.into_iter().map(|(text, (name, _))| (text, name)).collect();
    scope.own.exported_types = types.into_iter().map(|(text, (name, _))| (text, name)).collect();
    if list.is_some() {
        scope.own.implied_constructors = implied_constructors(scope);
    }
}

/// As in PAKCS, an exported field of a data type, but not of a newtype, brings the constructors that have it.
fn implied_constructors(scope: &Scope) -> Table<Symbol, Name> {
    let exported = &scope.own.exported_values;
    let is_exported = |name: Name| exported.get(&name.text) == Some(&name);
    let owners = exported.values().filter_map(|&label| match scope.value(label)?.kind {
        ValueKind::Label { data_type } => Some((Name { text: data_type, ..label }, ())),
        _ => None,
    });
    let constructors = owners.collect::<Table<_, _>>().into_keys().flat_map(|owner| scope.constructors_of(owner));
    let implied = constructors.filter(|found| {
        let name = found.constructor.name;
        !found.constructor.is_newtype
            && !is_exported(name)
            && found.labels.iter().any(|&text| is_exported(Name { text, ..name }))
    });
    implied.map(|found| (found.constructor.name.text, found.constructor.name)).collect()
}

struct Exports<'a> {
    scope: &'a Scope<'a>,
    values: Table<Symbol, (Name, Span)>,
    types: Table<Symbol, (Name, Span)>,
}

impl Exports<'_> {
    fn add(&mut self, namespace: Namespace, name: Name, span: Span) {
        let table = if namespace == Namespace::Value { &mut self.values } else { &mut self.types };
        let &mut (other, first) = table.entry(name.text).or_insert((name, span));
        if other != name {
            let message = format!("`{other}` and `{name}` would both be exported as `{}`", name.text);
            self.scope.error(twice(first, span, message));
        }
    }

    fn own(&mut self, span: Span) {
        for namespace in [Namespace::Type, Namespace::Value] {
            self.scope.own.definitions(namespace).into_iter().for_each(|name| self.add(namespace, name, span));
        }
    }

    /// `module M`: what is in scope both as `x` and as `M.x`.
    fn module(&mut self, module: syntax::Name) {
        let scope = self.scope;
        let mut is_known = scope.is_named(&scope.own, module.text);
        if is_known {
            self.own(module.span);
        }
        for (import, interface) in &scope.imports {
            if import.qualifier != module.text && import.module != module.text {
                continue;
            }
            is_known = true;
            for namespace in [Namespace::Type, Namespace::Value] {
                for (&text, &name) in interface.exported(namespace) {
                    let is_unqualified = || {
                        scope.imports.iter().any(|(import, interface)| {
                            !import.qualified_only
                                && import.admits(namespace, text)
                                && interface.exported(namespace).get(&text) == Some(&name)
                        })
                    };
                    if import.admits(namespace, text) && (!import.qualified_only || is_unqualified()) {
                        self.add(namespace, name, module.span);
                    }
                }
            }
        }
        if !is_known {
            let error = Diagnostic::error(module.span, format!("the module `{module}` is exported but not imported"));
            scope.missing(module.text, module.span, || error.help(format!("add `import {module}`")));
        }
    }

    fn item(&mut self, item: &Item) {
        let scope = self.scope;
        let find = |namespace| match scope.lookup(namespace, item.name.module, item.name.text) {
            Found::Nothing => None,
            Found::One(name) => Some(name),
            Found::Several(names)
                if names.iter().all(|&name| namespace == Namespace::Value && scope.is_constructor(name)) =>
            {
                None
            }
            Found::Several(names) => {
                scope.report_ambiguous(item.name, &names);
                Some(names[0])
            }
        };
        let parent = find(Namespace::Type);
        if let Some(parent) = parent {
            self.add(Namespace::Type, parent, item.span);
            scope.note(item.name.span, Entity::Type(parent), Usage::Listing);
        }
        let value = if item.members.is_none() { find(Namespace::Value) } else { None };
        match (value, parent, &item.members) {
            (Some(name), None, _) if scope.is_constructor(name) => {
                scope.error(scope.lone_member(name, item, "exported"))
            }
            (Some(name), None, _) if scope.is_label(name) => scope.error(scope.lone_member(name, item, "exported")),
            (Some(name), ..) if !scope.is_constructor(name) => {
                self.add(Namespace::Value, name, item.span);
                scope.note(item.name.span, Entity::Value(name), Usage::Listing);
            }
            (_, Some(parent), Some(members)) => self.members(item, parent, members),
            (_, Some(_), None) => {}
            (_, None, members) => {
                let is_type = members.is_some() || item.name.text.starts_with(char::is_uppercase);
                let namespace = if is_type { Namespace::Type } else { Namespace::Value };
                let unknown = scope.unknown(namespace, item.name, "name", std::iter::empty());
                let message = format!("`{}` is exported but not defined", item.name);
                scope.missing(item.name.text, item.name.span, || Diagnostic { message, ..unknown });
            }
        }
    }

    fn members(&mut self, item: &Item, parent: Name, members: &Members) {
        let scope = self.scope;
        let Some(definition) = scope.type_definition(parent) else { return };
        if matches!(definition.shape, Shape::Synonym(_)) {
            let message = format!("`{}` is a type synonym, which has no constructors to export", item.name);
            return scope.error(Diagnostic::error(item.span, message).help(format!("write just `{}`", item.name)));
        }
        let all = definition.members().map(|text| (text, Name { text, ..parent }));
        let visible: Table<_, _> = all.filter(|&(_, name)| scope.is_visible(name)).collect();
        match members {
            Members::All => visible.values().for_each(|&name| self.add(Namespace::Value, name, item.span)),
            Members::Listed(names) => names.iter().for_each(|written| match visible.get(&written.text) {
                Some(&name) => {
                    self.add(Namespace::Value, name, written.span);
                    scope.note(written.span, Entity::Value(name), Usage::Listing);
                }
                None => {
                    let sort =
                        if matches!(definition.shape, Shape::Class(_)) { "method" } else { "constructor or field" };
                    let error = Diagnostic::error(written.span, format!("`{written}` is no {sort} of `{}`", item.name));
                    let advice = (!visible.is_empty()).then(|| format!("it has {}", listed(visible.keys(), "and")));
                    scope.missing(written.text, written.span, || advised(error, advice));
                }
            }),
        }
    }
}
