//! From the checked tree to Core.
//!
//! The translation is plain: a right-hand side becomes the calls that were written, and nothing is inlined or moved.
//! Rules become definitional trees, and `case` a matching automaton. Classes become dictionaries, and newtypes vanish.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod binding;
mod build;
mod calls;
mod classes;
mod constraint;
mod data;
mod derive;
mod expression;
mod external;
mod lowering;
mod matching;
mod pattern;
mod primitive_type;
mod rules;
mod statement;
mod trees;
mod warnings;

pub use trees::trees;

use curry_check::tree;
use curry_core::{Definitions, Module};
use curry_source::Diagnostic;
use lowering::Lowering;

pub struct Lowered {
    pub module: Module,
    /// Named `incomplete-patterns`, `overlapping` and `unreachable-patterns`, whatever the module's options say.
    pub warnings: Vec<Diagnostic>,
}

/// Translates a module; only in a `library` does `external` mean a primitive. `imported` is asked for the Core of
/// other modules' methods and externals, so as to call them directly. The result is right even if it knows none.
pub fn lower(source: &tree::Module, library: bool, imported: &dyn Definitions) -> Lowered {
    let mut lowering = Lowering::new(source, library, imported);
    source.externals.iter().for_each(|external| lowering.external(external));
    let types = source.types.iter().map(|data_type| lowering.data_type(data_type)).collect();
    source.classes.iter().for_each(|class| lowering.class(class));
    source.instances.iter().for_each(|instance| lowering.instance(instance));
    source.functions.iter().for_each(|function| lowering.top_level_function(function));

    let Lowering { mut functions, mut callees, mut warnings, .. } = lowering;
    functions.iter_mut().for_each(|function| callees.fit_calls(&mut function.body));
    // The guards before a default rule are translated twice.
    warnings.sort_by_key(|warning| warning.span);
    warnings.dedup();
    let module = Module { name: source.name, types, functions };
    debug_assert_eq!(module.verify(), Ok(()));
    Lowered { module, warnings }
}
