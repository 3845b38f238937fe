//! The types that the text leaves out: of local variables after their names, and of functions after their first line.

use crate::parts::{self, Binder, Parts};
use crate::protocol::Answer;
use crate::view::View;
use curry_check::{Entity, Scheme, Usage};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

/// A longer type is cut short, and shown whole on hovering.
const LONGEST: usize = 60;

pub fn hints(view: &View, parameters: &Value) -> Answer {
    let (wanted, tree) = (view.selection(parameters)?, view.tree());
    let declared = view.analysis.occurrences.iter().filter(|occurrence| occurrence.usage == Usage::Declaration);
    let signed: FxHashSet<_> = declared.map(|occurrence| occurrence.entity).collect();
    let mut found: Vec<(u32, Scheme)> = vec![];
    for function in tree.functions.iter().filter(|function| function.signature.is_none()) {
        let scheme =
            view.interface().values.get(&function.name).map(|value| &value.scheme).filter(|it| !it.is_unknown());
        found.extend(scheme.map(|scheme| (view.lines.end_of_line(function.span.start), scheme.clone())));
    }
    let is_near = |function: &&_| {
        parts::rules(function).any(|rule| rule.span.start <= wanted.end && wanted.start <= rule.span.end)
    };
    for parts in parts::functions(tree).filter(is_near).map(|function| Parts::of(tree, function)) {
        for bound in parts.locals.iter().filter(|bound| !signed.contains(&Entity::Local(bound.local))) {
            let span = tree.locals[bound.local.0 as usize].1;
            let offset = match bound.binder {
                Binder::Variable | Binder::Free => span.end,
                Binder::Function(_) => view.lines.end_of_line(span.start),
                Binder::Parameter | Binder::InCall => continue,
            };
            found.extend(parts.scheme_of(bound).map(|scheme| (offset, scheme)));
        }
    }
    found.retain(|(offset, _)| (wanted.start..=wanted.end).contains(offset));
    found.sort_by_key(|(offset, _)| *offset);
    Ok(found.into_iter().map(|(offset, scheme)| hint(view, offset, format!(":: {scheme}"))).collect())
}

fn hint(view: &View, offset: u32, whole: String) -> Value {
    let mut hint = json!({ "position": view.lines.position(offset), "label": whole, "kind": 1, "paddingLeft": true });
    if let Some((cut, _)) = whole.char_indices().nth(LONGEST) {
        (hint["label"], hint["tooltip"]) = (format!("{}…", &whole[..cut]).into(), whole.into());
    }
    hint
}
