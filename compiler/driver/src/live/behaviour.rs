//! Whether a function may choose or fail: a search through the Core that it can reach.
//!
//! The answer leaves out what its arguments do, functions and class dictionaries included.

use super::Project;
use curry_check::Name;
use curry_core::{Definitions, Expression, Function, Known, Origin, Pattern, Primitive, Role, split_name};
use curry_source::Symbol;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// Each cause is the function itself, or the one among those that it calls which leads there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    /// It reaches a choice, overlapping rules or a free variable.
    pub chooses: Option<Name>,
    /// It reaches a failure, a unification, or patterns or guards that leave a gap.
    pub fails: Option<Name>,
}

/// A search through more functions than this is given up, so that an answer is always quick.
const MOST_FUNCTIONS: usize = 5000;

impl Project {
    /// None if it is not known: its module has an error, it is a method, or it starts a search of its own.
    pub fn behaviour(&self, name: Name) -> Option<Behaviour> {
        let start = name.qualified();
        let (mut behaviour, mut seen) = (Behaviour::default(), FxHashSet::from_iter([start]));
        let mut pending = VecDeque::from([(start, name)]);
        while let Some((next, mut cause)) = pending.pop_front() {
            let function = self.function(next)?;
            if let (true, Origin::Declared(text)) = (cause == name, function.origin) {
                cause = Name { module: Symbol::from(split_name(&next).0), text };
            }
            let is_library = self.library.has(split_name(&next).0);
            match function.role {
                Role::Selector if next == start => return None,
                Role::Selector if next == Known::AValue.qualified() => _ = behaviour.chooses.get_or_insert(cause),
                // The methods that a call uses are named in it, unless they are its caller's to choose.
                Role::Dictionary if is_library || function.origin.instance_of() == Some(Known::Data.qualified()) => {
                    continue;
                }
                _ if seen.len() > MOST_FUNCTIONS => return None,
                _ => {}
            }
            let mut is_search = false;
            function.body.walk(|expression| match expression {
                Expression::Call(callee, _) if seen.insert(*callee) => pending.push_back((*callee, cause)),
                Expression::Or(..) | Expression::Free => _ = behaviour.chooses.get_or_insert(cause),
                Expression::Primitive(Primitive::Encapsulate(_), _) => is_search = true,
                _ if may_fail(expression) => _ = behaviour.fails.get_or_insert(cause),
                _ => {}
            });
            if is_search {
                return None;
            }
        }
        Some(behaviour)
    }

    fn function(&self, name: Symbol) -> Option<&Function> {
        let Some(file) = self.names.get(&Symbol::from(split_name(&name).0)) else { return self.library.function(name) };
        self.documents.get(file)?.checked.as_ref()?.lowered(self.library)?.functions.get(&name)
    }
}

fn may_fail(expression: &Expression) -> bool {
    match expression {
        Expression::Fail => true,
        Expression::Primitive(primitive, _) => primitive.effects().fails,
        Expression::Case(case) if case.default.is_none() => match case.branches.first().map(|branch| &branch.pattern) {
            Some(Pattern::Constructor(constructor, _)) => case.branches.len() < constructor.siblings as usize,
            _ => true,
        },
        _ => false,
    }
}
