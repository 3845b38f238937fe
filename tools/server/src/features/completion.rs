//! The names that can stand at the cursor: locals, then the module's own, then imported ones, then those that an
//! import would bring.

use super::context::{Context, Place, context};
use super::{Sort, imports, markdown};
use crate::parts::{Binder, Parts};
use crate::protocol::{Answer, parameter};
use crate::session::Session;
use crate::view::{View, comment, module_name};
use curry_check::{Interface, Interfaces, Name, Namespace};
use curry_source::Symbol;
use curry_syntax::is_operator;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

/// The editor asks again as the word grows.
const MOST_ITEMS: usize = 200;

const KEYWORDS: &str = "case class data default deriving do else external fcase free if import in infix infixl infixr \
                        instance let module newtype of then type where";

/// How near a name is, which is its order in the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Local,
    Own,
    Imported,
    Keyword,
    Importable,
}

enum What {
    /// With its `CompletionItemKind` and its type.
    Plain(u8, Option<String>),
    /// With the module that it has to be imported from.
    Entity(Name, Namespace, Option<&'static str>),
}

struct Candidates<'a> {
    view: &'a View<'a>,
    /// In lower case.
    typed: String,
    taken: FxHashSet<&'static str>,
    /// Those that start with the word come first.
    found: Vec<(bool, Rank, &'static str, What)>,
}

pub fn complete(view: &View, parameters: &Value) -> Answer {
    let Some(context) = context(view, view.cursor(parameters)?) else { return Ok(Value::Null) };
    let typed = view.text(context.word).to_lowercase();
    let mut candidates = Candidates { view, typed, taken: FxHashSet::default(), found: vec![] };
    let both = [Namespace::Type, Namespace::Value];
    match context.place {
        Place::Module => candidates.modules(),
        Place::ImportList(place) => {
            let interface = view.document.imported(place).and_then(|module| view.project.interface(module));
            for (interface, namespace) in interface.into_iter().flat_map(|interface| both.map(|it| (interface, it))) {
                interface
                    .exported(namespace)
                    .values()
                    .for_each(|&name| candidates.entity(Rank::Imported, name, namespace, None));
            }
        }
        Place::Exports => both.into_iter().for_each(|namespace| candidates.in_scope(context.qualifier, namespace)),
        Place::In(namespace) => {
            if context.qualifier.is_none() && namespace == Namespace::Value {
                candidates.locals(&context);
            }
            candidates.in_scope(context.qualifier, namespace);
            if context.qualifier.is_none() && !candidates.typed.is_empty() {
                KEYWORDS
                    .split(' ')
                    .for_each(|keyword| candidates.add(Rank::Keyword, keyword, || What::Plain(14, None)));
            }
            candidates.importable(context.qualifier, namespace);
        }
    }
    let mut found = candidates.found;
    found.sort_by_key(|(is_inexact, rank, text, _)| (*is_inexact, *rank, *text));
    let items = found
        .iter()
        .take(MOST_ITEMS)
        .enumerate()
        .map(|(place, (.., text, what))| item(view, &context, place, text, what));
    Ok(json!({ "isIncomplete": true, "items": items.collect::<Vec<_>>() }))
}

impl Candidates<'_> {
    fn add(&mut self, rank: Rank, text: &'static str, what: impl FnOnce() -> What) {
        let lower = text.to_lowercase();
        let is_prefix = lower.starts_with(&self.typed);
        let fits = is_prefix || (rank < Rank::Keyword && self.typed.len() > 1 && lower.contains(&self.typed));
        let is_free =
            if rank == Rank::Importable { !self.taken.contains(text) } else { fits && self.taken.insert(text) };
        if fits && is_free && !is_operator(text) {
            self.found.push((!is_prefix, rank, text, what()));
        }
    }

    fn entity(&mut self, rank: Rank, name: Name, namespace: Namespace, from: Option<&'static str>) {
        self.add(rank, name.text.as_str(), || What::Entity(name, namespace, from));
    }

    fn modules(&mut self) {
        for (name, _) in imports::importable(self.view) {
            self.add(Rank::Imported, name, || What::Plain(9, None));
        }
    }

    fn locals(&mut self, context: &Context) {
        let tree = self.view.tree();
        let Some(parts) = Parts::around(tree, context.anchor) else { return };
        let mut visible: Vec<_> = parts.locals.iter().filter(|bound| bound.scope.contains(context.anchor)).collect();
        visible.sort_by_key(|bound| bound.scope.end - bound.scope.start);
        for bound in visible {
            let (text, span) = tree.locals[bound.local.0 as usize];
            let kind = if matches!(bound.binder, Binder::Function(_)) { 3 } else { 6 };
            // The word itself may be the binder.
            if span.start != context.word.start {
                self.add(Rank::Local, text.as_str(), || {
                    What::Plain(kind, parts.scheme_of(bound).map(|it| it.to_string()))
                });
            }
        }
    }

    fn in_scope(&mut self, qualifier: Option<&str>, namespace: Namespace) {
        let (view, own) = (self.view, self.view.interface());
        if qualifier.is_none_or(|wanted| wanted == view.document.module_name()) {
            let texts: Vec<_> = match namespace {
                Namespace::Value => own.values.keys().collect(),
                Namespace::Type => own.types.keys().collect(),
            };
            texts
                .into_iter()
                .for_each(|&text| self.entity(Rank::Own, Name { module: own.name, text }, namespace, None));
        }
        for import in &own.imports {
            if qualifier.is_none() && import.qualified_only {
                self.add(Rank::Imported, import.qualifier.as_str(), || What::Plain(9, None));
            } else if qualifier.is_none_or(|wanted| wanted == import.qualifier.as_str()) {
                let exported = view.project.interface(import.module).into_iter().flat_map(|it| it.exported(namespace));
                for (_, &name) in exported.filter(|(text, _)| import.admits(namespace, **text)) {
                    self.entity(Rank::Imported, name, namespace, None);
                }
            }
        }
    }

    fn importable(&mut self, qualifier: Option<&str>, namespace: Namespace) {
        if qualifier.is_none() && self.typed.is_empty() {
            return;
        }
        let view = self.view;
        let is_meant = |module: &str, interface: &Interface, name: Name| match qualifier {
            Some(qualifier) => qualifier == module,
            None => module != "Prelude" && imports::is_source_of(view, interface, name, namespace),
        };
        for (module, interface) in imports::importable(view) {
            for &name in interface.exported(namespace).values() {
                let starts_alike = name
                    .text
                    .get(..self.typed.len())
                    .is_none_or(|start| !start.is_ascii() || start.eq_ignore_ascii_case(&self.typed));
                if starts_alike && is_meant(module, interface, name) {
                    self.entity(Rank::Importable, name, namespace, Some(module));
                }
            }
        }
    }
}

fn item(view: &View, context: &Context, place: usize, text: &str, what: &What) -> Value {
    let mut item =
        json!({ "label": text, "sortText": format!("{place:03}"), "textEdit": view.edit(context.word, text) });
    let (kind, detail) = match *what {
        What::Plain(kind, ref detail) => (kind, detail.clone()),
        What::Entity(name, namespace, from) => {
            item["data"] =
                json!({ "module": name.module.as_str(), "name": text, "isType": namespace == Namespace::Type });
            item["labelDetails"] = json!({ "description": from.unwrap_or(module_name(name.module)) });
            let value =
                view.project.value(name).filter(|value| namespace == Namespace::Value && !value.scheme.is_unknown());
            let mut detail = value.map(|value| value.scheme.to_string());
            if let Some(module) = from {
                item["additionalTextEdits"] =
                    json!([imports::import(view, module, name, namespace, context.qualifier)]);
                detail = Some(format!("{} (import {module})", detail.unwrap_or_default()).trim_start().to_owned());
            }
            let kind = Sort::of(name, namespace, view.project).map_or(1, |sort| match sort {
                Sort::Method => 2,
                Sort::Function => 3,
                Sort::Constructor => 4,
                Sort::Field => 5,
                Sort::Class => 8,
                Sort::Type => 22,
            });
            (kind, detail)
        }
    };
    item["kind"] = kind.into();
    detail.into_iter().for_each(|detail| item["detail"] = detail.into());
    item
}

/// Adds the doc comment to an item.
pub fn resolve(session: &Session, item: &Value) -> Answer {
    parameter::<String>(item, "/label")?;
    let (mut item, data) = (item.clone(), &item["data"]);
    if let (Some(module), Some(text)) = (data["module"].as_str(), data["name"].as_str()) {
        let namespace = if data["isType"] == true { Namespace::Type } else { Namespace::Value };
        let found =
            comment(&session.project, Name { module: Symbol::from(module), text: Symbol::from(text) }, namespace);
        found.into_iter().for_each(|comment| item["documentation"] = markdown(comment.markdown()));
    }
    Ok(item)
}
