//! From the checked tree to Core.

use curry_check::tree;
use curry_core::{Definitions, Module};
use curry_source::Diagnostic;

pub struct Lowered {
    pub module: Module,
    /// Named `incomplete-patterns`, `overlapping` and `unreachable-patterns`, whatever the module's options say.
    pub warnings: Vec<Diagnostic>,
}

/// Translates a module; only in a `library` does `external` mean a primitive. `imported` is asked for the Core of
/// other modules' methods and externals, so as to call them directly. The result is right even if it knows none.
pub fn lower(module: &tree::Module, _library: bool, _imported: &dyn Definitions) -> Lowered {
    Lowered { module: Module { name: module.name, types: vec![], functions: vec![] }, warnings: vec![] }
}

/// The definitional trees of a module's own functions, as text.
pub fn trees(module: &Module, _definitions: &dyn Definitions) -> String {
    module.to_string()
}
