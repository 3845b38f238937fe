//! Warnings about declarations that are sound, and hardly what was meant.

use super::block::Block;
use crate::Type;
use crate::scope::Scope;
use crate::tree::Module;
use curry_core::Known;
use curry_source::Diagnostic;

/// A lone rule without a signature, next to a function with one whose name is a slip of the finger away.
pub(super) fn warn_of_misspelt_rules(scope: &Scope, block: &Block) {
    let functions: Vec<_> = block.functions.values().collect();
    let is_signed = |name: curry_syntax::Name| block.signatures.contains_key(&name.text);
    for (lone, meant) in functions.windows(2).flat_map(|pair| [(pair[0], pair[1]), (pair[1], pair[0])]) {
        let (name, other) = (lone.name, meant.name);
        let is_alike = lone.clauses.len() == 1 && lone.arity() == meant.arity() && lone.arity() > 0;
        if is_alike && !is_signed(name) && is_signed(other) && is_slip(&name.text, &other.text) {
            scope.reporter.warn("misspelt-rules", || {
                Diagnostic::error(name.span, format!("this rule defines a new function `{name}`"))
                    .label(other.span, format!("it stands next to the rules of `{other}`"))
                    .help(format!("write `{other}`; or, if it is meant, give `{name}` a signature"))
            });
        }
    }
}

/// Names that are meant to be alike differ at an end, in a digit, or in a capital.
fn is_slip(name: &str, other: &str) -> bool {
    let ends = |text: &str| (text.chars().next(), text.chars().next_back());
    let marks = |text: &str| String::from_iter(text.chars().filter(|it| !it.is_lowercase()));
    let is_misspelt = name.len() > 4 && marks(name) == marks(other) && strsim::osa_distance(name, other) == 1;
    name.eq_ignore_ascii_case(other)
        || is_misspelt && (ends(name) == ends(other) || name.len() == other.len() && is_swap(name, other))
}

fn is_swap(name: &str, other: &str) -> bool {
    name.chars().zip(other.chars()).filter(|(own, theirs)| own != theirs).count() == 2
}

/// `DET` has its meaning only where the module asks for the preprocessor's pass.
pub(crate) fn warn_of_idle_det(scope: &Scope, module: &Module) {
    for function in module.functions.iter().filter(|_| !module.heeds_det) {
        let Some(signature) = &function.signature else { continue };
        if matches!(signature.scheme.body.arguments_and_result().1, Type::Synonym(name, _) if name.is(Known::Det)) {
            scope.reporter.warn("default-rules", || {
                Diagnostic::error(signature.span, format!("`DET` has no effect here, so `{}` keeps all its values", function.name))
                    .help("to keep only one, start the file with `{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}`")
            });
        }
    }
}
