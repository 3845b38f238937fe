//! Import declarations: which of a module's exports each one brings.

use super::{Scope, haskellism, nearest};
use crate::report::{advised, listed, prefix, twice};
use crate::{Entity, Import, Interface, Interfaces, Name, Usage, ValueKind};
use curry_source::{Diagnostic, Fix, Symbol};
use curry_syntax::{self as syntax, Item, Members, Selection};
use rustc_hash::{FxHashMap, FxHashSet};

impl<'a> Scope<'a> {
    pub(super) fn import_all(&mut self, module: &syntax::Module) {
        let prelude = Symbol::from("Prelude");
        let is_explicit = module.imports.iter().any(|import| import.module.text == prelude);
        let is_implicit = !is_explicit && !module.extensions.no_implicit_prelude && self.parents.is_empty();
        if is_implicit && self.own.name != prelude {
            match self.others.interface(prelude) {
                Some(interface) => self.add_import(whole(interface, prelude), interface),
                None => self.error(Diagnostic::unplaced("the Prelude is not loaded")),
            }
        }
        let mut plain = FxHashMap::default();
        for written in &module.imports {
            let Some(interface) = self.others.interface(written.module.text) else {
                self.error(Diagnostic::error(written.module.span, format!("there is no module `{}`", written.module)));
                continue;
            };
            let qualifier = written.alias.unwrap_or(written.module).text;
            let mut import = Import { qualified_only: written.qualified, ..whole(interface, qualifier) };
            if let Selection::Only(items) | Selection::Hiding(items) = &written.selection {
                import.hiding = matches!(written.selection, Selection::Hiding(_));
                items.iter().for_each(|item| self.select(item, written.module.text, interface, &mut import));
            }
            let is_whole = written.selection == Selection::Everything;
            if let Some((first, was_whole)) =
                plain.insert((interface.name, qualifier, written.qualified), (written.span, is_whole))
                && (is_whole || was_whole)
            {
                self.reporter.warn("multiple-imports", || {
                    let message = format!("`{}` is imported more than once", written.module);
                    twice(first, written.span, message)
                });
            }
            self.add_import(import, interface);
        }
    }

    fn add_import(&mut self, import: Import, interface: &'a Interface) {
        let (own, theirs) = (&mut self.own.doubts, &interface.doubts);
        own.names.extend(&theirs.names);
        own.classes.extend(theirs.classes.iter().filter(|class| !own.classes.contains(class)).collect::<Vec<_>>());
        own.anything |= theirs.anything;
        self.own.imports.push(import.clone());
        self.imports.push((import, interface));
    }

    /// Adds what one entry of an import's list names.
    fn select(&self, item: &Item, module: Symbol, interface: &Interface, import: &mut Import) {
        let text = item.name.text;
        let exported_type = interface.exported_types.get(&text);
        if let Some(&name) = exported_type {
            import.types.insert(text);
            self.note(item.name.span, Entity::Type(name), Usage::Listing);
        }
        let Some(members) = &item.members else {
            match interface.exported_values.get(&text) {
                // A constructor comes only with its type, though it can be hidden alone.
                Some(&name) if self.is_constructor(name) && !import.hiding => match exported_type {
                    Some(_) => {}
                    None => self.error(self.lone_member(name, item, "imported")),
                },
                Some(&name) => {
                    import.values.insert(text);
                    self.note(item.name.span, Entity::Value(name), Usage::Listing);
                }
                None if exported_type.is_none() => self.report_not_exported(item, module, interface, import.hiding),
                None => {}
            }
            return;
        };
        let Some(&parent) = exported_type else {
            return self.report_not_exported(item, module, interface, import.hiding);
        };
        let all = self.type_definition(parent).into_iter().flat_map(|definition| definition.members());
        let exported: Vec<_> =
            all.filter(|&text| interface.exported_values.get(&text) == Some(&Name { text, ..parent })).collect();
        let Members::Listed(names) = members else { return import.values.extend(exported) };
        let known = FxHashSet::from_iter(exported.iter().copied());
        for name in names {
            if known.contains(&name.text) {
                import.values.insert(name.text);
                self.note(name.span, Entity::Value(Name { text: name.text, ..parent }), Usage::Listing);
            } else if interface.doubts.names.contains(&name.text) {
                self.reporter.echo(name.span);
            } else {
                let error = Diagnostic::error(name.span, format!("`{module}` does not export `{name}` with `{text}`"));
                let advice = (!exported.is_empty()).then(|| format!("it exports {}", listed(&exported, "and")));
                self.error(advised(error, advice));
            }
        }
    }

    /// The error for a constructor or label that stands in a list without its type.
    pub(super) fn lone_member(&self, name: Name, item: &Item, verb: &str) -> Diagnostic {
        let (sort, owner) = match self.value(name).map(|value| &value.kind) {
            Some(ValueKind::Label { data_type }) => ("field", Some(data_type)),
            Some(ValueKind::Constructor { data_type, .. }) => ("constructor", Some(data_type)),
            _ => ("constructor", None),
        };
        let error =
            Diagnostic::error(item.span, format!("the {sort} `{}` can be {verb} only with its type", item.name));
        advised(error, owner.map(|owner| format!("write `{owner}({})` or `{owner}(..)`", prefix(&name.text))))
    }

    fn report_not_exported(&self, item: &Item, module: Symbol, interface: &Interface, hiding: bool) {
        let text = item.name.text;
        if interface.doubts.anything || interface.doubts.names.contains(&text) {
            return self.reporter.echo(item.name.span);
        }
        let mut error = Diagnostic::error(item.name.span, format!("`{module}` does not export `{text}`"));
        let is_private = interface.values.contains_key(&text) || interface.types.contains_key(&text);
        let exports = interface.exported_values.keys().chain(interface.exported_types.keys());
        let advice = if hiding {
            Some("there is nothing to hide, so remove it from the list".to_owned())
        } else if is_private && interface.name != "Prelude" {
            Some(format!("`{module}` defines it, but leaves it out of its list of exports"))
        } else if self.reporter.may_advise() {
            let near = nearest(&text, exports.copied());
            error.fixes.extend(near.map(|near| Fix::Replace(near.into())));
            let respelt = near.map(|near| format!("did you mean `{near}`?"));
            self.advice_on_import(text).or_else(|| haskellism(&text)).or(respelt)
        } else {
            None
        };
        self.error(advised(error, advice));
    }
}

fn whole(interface: &Interface, qualifier: Symbol) -> Import {
    let nothing = FxHashSet::default;
    Import {
        module: interface.name,
        qualifier,
        qualified_only: false,
        hiding: true,
        values: nothing(),
        types: nothing(),
    }
}
