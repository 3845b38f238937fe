//! In a program without free variables, `==` as a constraint is the plain test. That is compiled for its type, and so
//! is faster than unification.

use curry_core::{DataType, Definitions, Expression, Function, Known, Symbol};
use rustc_hash::FxHashSet;
use std::sync::OnceLock;

/// The definitions of a program, with `Prelude.equateGround` in place of `Prelude.equate` if that means the same.
pub struct Ground<'a> {
    definitions: &'a dyn Definitions,
    entry: Symbol,
    /// Most programs never ask for it.
    replacement: OnceLock<Option<Function>>,
}

impl<'a> Ground<'a> {
    pub fn new(definitions: &'a dyn Definitions, entry: Symbol) -> Self {
        Ground { definitions, entry, replacement: OnceLock::new() }
    }

    fn has_variables(&self) -> bool {
        let (mut seen, mut pending, mut found) = (FxHashSet::default(), vec![self.entry], false);
        while !found && let Some(name) = pending.pop() {
            let Some(function) = self.definitions.function(name) else { continue };
            function.body.walk(|expression| match expression {
                Expression::Call(callee, _) if seen.insert(*callee) => pending.push(*callee),
                Expression::Free => found = true,
                _ => {}
            });
        }
        found
    }
}

impl Definitions for Ground<'_> {
    fn function(&self, name: Symbol) -> Option<&Function> {
        let plain_test = || {
            let test = self.definitions.function(Known::EquateGround.qualified()).filter(|_| !self.has_variables())?;
            Some(Function { name, ..test.clone() })
        };
        let replacement =
            (name == Known::Equate.qualified()).then(|| self.replacement.get_or_init(plain_test).as_ref()).flatten();
        replacement.or_else(|| self.definitions.function(name))
    }

    fn data_type(&self, constructor: Symbol) -> Option<&DataType> {
        self.definitions.data_type(constructor)
    }
}
