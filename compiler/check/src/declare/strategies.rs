//! `STRATEGY` pragmas: each names a function or constructor of the module, and only arguments that it has.

use crate::ValueKind;
use crate::report::{advised, count, twice};
use crate::scope::{Scope, nearest};
use curry_source::Diagnostic;
use curry_syntax::Strategy;
use rustc_hash::FxHashMap;

pub(super) fn attach(scope: &mut Scope, strategies: &[Strategy]) {
    let mut seen = FxHashMap::default();
    for Strategy { name, indices, span } in strategies {
        if let Some(first) = seen.insert(name.text, *span) {
            scope.error(twice(first, *span, format!("`{name}` has two STRATEGY pragmas")));
            continue;
        }
        let Some(value) = scope.own.values.get(&name.text) else {
            let message =
                format!("this STRATEGY pragma names `{name}`, which this module does not define at its top level");
            let near = scope.reporter.may_advise().then(|| nearest(&name.text, scope.own.values.keys().copied()));
            let advice = near.flatten().map(|near| format!("did you mean `{near}`?"));
            scope.missing(name.text, name.span, || advised(Diagnostic::error(name.span, message), advice));
            continue;
        };
        scope.note_own(*name, crate::Usage::Declaration);
        if !matches!(value.kind, ValueKind::Function | ValueKind::Constructor { .. }) {
            let message = format!("a STRATEGY pragma is for a function or a constructor, and `{name}` is neither");
            scope.error(Diagnostic::error(name.span, message));
        } else if let Some((index, span)) = indices.iter().find(|(index, _)| index.unsigned_abs() > value.arity) {
            let (place, has) = (index.unsigned_abs(), count(value.arity as usize, "argument"));
            let message = format!("this STRATEGY pragma names argument {place}, but `{name}` has {has}");
            scope.error(Diagnostic::error(*span, message));
        } else {
            scope.own.values[&name.text].strategy = Some(indices.iter().map(|&(index, _)| index).collect());
        }
    }
}
