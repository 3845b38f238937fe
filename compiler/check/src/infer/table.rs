//! The types of a module's expressions, patterns and locals.
//!
//! The table is the store of inference as it was left, so keeping it costs nothing. A type is written out as a tree
//! only when it is asked for.

use super::convert::{Constraint, Export, Polytype};
use super::store::{Store, TypeId};
use crate::Scheme;
use crate::tree::Local;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A type in a [`TypeTable`]. The default stands for none, where an error has kept it from being inferred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Typed(u32);

impl From<TypeId> for Typed {
    fn from(id: TypeId) -> Typed {
        Typed(id.0 + 1)
    }
}

impl Typed {
    pub(super) fn id(self) -> Option<TypeId> {
        self.0.checked_sub(1).map(TypeId)
    }
}

#[derive(Clone, Default)]
pub struct TypeTable {
    pub(super) store: Option<Arc<Store>>,
    pub(super) variables: Vec<Typed>,
    pub(super) annotated: FxHashSet<Local>,
    pub(super) dictionaries: FxHashMap<Local, Constraint>,
}

impl TypeTable {
    /// The type of a local variable. That of a local function is [`crate::tree::Function::typed`].
    pub fn of_variable(&self, local: Local) -> Typed {
        self.variables.get(local.0 as usize).copied().unwrap_or_default()
    }

    /// Whether a local variable has a signature.
    pub fn has_signature(&self, local: Local) -> bool {
        self.annotated.contains(&local)
    }

    /// A type, with the predicates of some dictionary parameters as its context; none if it is unknown or too large.
    ///
    /// The variables of the `enclosing` types come first among the scheme's, in their order. So the types inside one
    /// function, asked for with the same enclosing ones, agree in their variables. Those of signatures keep their names.
    pub fn scheme(&self, enclosing: &[Typed], typed: Typed, dictionaries: &[Local]) -> Option<Scheme> {
        let mut export = Export::new(self.store.as_deref()?, true);
        export.number(&enclosing.iter().filter_map(|outer| outer.id()).collect::<Vec<_>>());
        let context = dictionaries.iter().filter_map(|local| self.dictionaries.get(local)).cloned().collect();
        export.scheme(&Polytype { variables: 0, context, body: typed.id()? })
    }
}

impl std::fmt::Debug for TypeTable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("TypeTable").finish_non_exhaustive()
    }
}
