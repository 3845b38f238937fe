//! Which type variables are fixed once others are, through functional dependencies.

use crate::scope::Scope;
use crate::{Predicate, Type};
use rustc_hash::FxHashSet;

/// The first variable of the context that the types do not fix, with the place of its predicate.
pub(crate) fn undetermined<'a>(
    scope: &Scope,
    context: &[Predicate],
    types: impl IntoIterator<Item = &'a Type>,
) -> Option<(usize, u32)> {
    if context.is_empty() {
        return None;
    }
    let mut fixed = FxHashSet::default();
    for fixing in types {
        crate::expand(fixing, scope).each_variable(|variable| _ = fixed.insert(variable));
    }
    let first_loose = |fixed: &FxHashSet<u32>| {
        let variables = context
            .iter()
            .enumerate()
            .flat_map(|(place, predicate)| predicate.variables().into_iter().map(move |variable| (place, variable)));
        variables.into_iter().find(|(_, variable)| !fixed.contains(variable))
    };
    first_loose(&fixed)?;
    close(&implications(scope, context), &mut fixed);
    first_loose(&fixed)
}

/// Adds to `fixed` all that follows from it. An implication says that its first variables fix its second.
pub(crate) fn close<V: Copy + Eq + std::hash::Hash>(implications: &[(Vec<V>, Vec<V>)], fixed: &mut FxHashSet<V>) {
    let mut size = usize::MAX;
    while std::mem::replace(&mut size, fixed.len()) != fixed.len() {
        for (from, to) in implications {
            if from.iter().all(|variable| fixed.contains(variable)) {
                fixed.extend(to);
            }
        }
    }
}

fn implications(scope: &Scope, context: &[Predicate]) -> Vec<(Vec<u32>, Vec<u32>)> {
    let mut found = vec![];
    let mut seen = FxHashSet::default();
    let mut pending = context.to_vec();
    while let Some(predicate) = pending.pop() {
        let Some(class) = scope.class(predicate.class).filter(|_| seen.insert(predicate.clone())) else { continue };
        let variables = |places: &[u32]| {
            let arguments = places.iter().map(|&place| predicate.arguments[place as usize].clone()).collect();
            Predicate { arguments, ..predicate }.variables()
        };
        found.extend(class.dependencies.iter().map(|(from, to)| (variables(from), variables(to))));
        pending.extend(class.superclasses.iter().map(|superclass| superclass.substitute(&predicate.arguments)));
    }
    found
}
