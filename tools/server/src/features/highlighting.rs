//! Semantic tokens: what each name is, which its spelling does not tell in Curry.

use super::Sort;
use crate::parts::{self, Binder, Parts};
use crate::protocol::{Answer, Position};
use crate::view::View;
use curry_check::{Entity, Namespace, Occurrence, Usage, tree::Local};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

pub const TYPES: [&str; 9] =
    ["function", "enumMember", "property", "method", "type", "interface", "typeParameter", "parameter", "variable"];
pub const MODIFIERS: [&str; 4] = ["declaration", "defaultLibrary", "free", "functionalPattern"];

pub fn tokens(view: &View, parameters: &Value) -> Answer {
    let wanted = if parameters.get("range").is_some() { view.selection(parameters)? } else { view.span(0, u32::MAX) };
    let (mut binders, mut found) = (FxHashMap::default(), vec![]);
    for function in parts::functions(view.tree()) {
        let parts = Parts::of(view.tree(), function);
        binders.extend(parts.locals.iter().map(|bound| (bound.local, bound.binder)));
        found.extend(parts.anonymous.iter().map(|&span| (span, "variable", bit("free"))));
    }
    for occurrence in &view.analysis.occurrences {
        found.extend(
            classify(view, occurrence, &binders).map(|(sort, modifiers)| (view.bare(occurrence), sort, modifiers)),
        );
    }
    found.retain(|(span, ..)| span.end > wanted.start && span.start <= wanted.end);
    found.sort_by_key(|(span, ..)| span.start);
    found.dedup_by_key(|(span, ..)| span.start);
    let (mut data, mut last) = (Vec::with_capacity(5 * found.len()), Position::default());
    for (span, sort, modifiers) in found {
        let start = view.lines.position(span.start);
        let column = start.character - if start.line == last.line { last.character } else { 0 };
        let sort = TYPES.iter().position(|known| *known == sort).unwrap_or(0);
        data.extend([
            start.line - last.line,
            column,
            view.text(span).encode_utf16().count() as u32,
            sort as u32,
            modifiers,
        ]);
        last = start;
    }
    Ok(json!({ "data": data }))
}

fn bit(modifier: &str) -> u32 {
    MODIFIERS.iter().position(|known| *known == modifier).map_or(0, |place| 1 << place)
}

fn classify(view: &View, occurrence: &Occurrence, binders: &FxHashMap<Local, Binder>) -> Option<(&'static str, u32)> {
    let usage = match occurrence.usage {
        Usage::Definition | Usage::Declaration | Usage::Implementation => bit("declaration"),
        Usage::PatternCall => bit("functionalPattern"),
        Usage::Listing | Usage::Use => 0,
    };
    let (name, namespace) = match occurrence.entity {
        Entity::Value(name) => (name, Namespace::Value),
        Entity::Type(name) => (name, Namespace::Type),
        Entity::TypeVariable(..) => return Some(("typeParameter", 0)),
        Entity::Local(local) => {
            return Some(match binders.get(&local)? {
                Binder::Parameter => ("parameter", usage),
                Binder::InCall => ("parameter", usage | bit("functionalPattern")),
                Binder::Variable => ("variable", usage),
                Binder::Free => ("variable", usage | bit("free")),
                Binder::Function(_) => ("function", usage),
            });
        }
    };
    let sort = match Sort::of(name, namespace, view.project)? {
        Sort::Function => "function",
        Sort::Constructor => "enumMember",
        Sort::Field => "property",
        Sort::Method => "method",
        Sort::Type => "type",
        Sort::Class => "interface",
    };
    Some((sort, usage | if view.project.library().has(&name.module) { bit("defaultLibrary") } else { 0 }))
}
