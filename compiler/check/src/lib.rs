//! Name resolution and type checking of Curry: from a syntax tree to an [`Interface`] and a checked [`tree`].
//!
//! There are three passes. `declare` enters the top-level names and converts the types that are written, `resolve`
//! builds the tree, and `infer` checks it and fills in its dictionaries. All report to one list and go on after an
//! error. A type or class that is wrong is left out, and what merely follows from an error is not reported.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod builtin;
mod declare;
mod describe;
mod graph;
mod infer;
mod interface;
mod occurrence;
mod print;
mod report;
mod resolve;
mod revise;
mod scope;
mod synonyms;
pub mod tree;
mod types;

pub use describe::{Description, browse, declaration_of, describe, names_in_scope};
pub use interface::*;
pub use occurrence::{Entity, Occurrence, Usage};
pub use report::prefix;
pub use revise::{Reviser, Revision};
pub use synonyms::expand;
pub use types::*;

use curry_source::{Diagnostic, Symbol};
use scope::Scope;

/// A result, and the errors and warnings in the order of the text.
#[derive(Clone, Debug)]
pub struct Outcome<T> {
    /// None exactly if one of the diagnostics is an error.
    pub result: Option<T>,
    /// Warnings that the module's own options turn off are left out.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The name of the module, whatever its header says. No module that it imports, even indirectly, has the same.
    pub name: Symbol,
    /// Whether it sees the Prelude's private names too.
    pub library: bool,
    /// A checked module whose whole scope it starts with: its imports, and its own names, private ones too. New
    /// top-level names hide those. This is how goals and the prompt see a module.
    pub extends: Option<Symbol>,
}

#[derive(Clone, Debug)]
pub struct Checked {
    pub interface: Interface,
    pub module: tree::Module,
}

/// Checks a module.
pub fn check(module: &curry_syntax::Module, options: Options, interfaces: &dyn Interfaces) -> Outcome<Checked> {
    let Analysis { checked, diagnostics, is_sound, .. } = analyse(module, options, interfaces, false);
    Outcome { result: is_sound.then_some(checked), diagnostics }
}

/// All that is understood of a module, with errors or without.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub checked: Checked,
    /// As in [`Outcome`].
    pub diagnostics: Vec<Diagnostic>,
    /// Whether it met no error. The tree is fit to be run only then, and if its text and imports have none either.
    pub is_sound: bool,
    /// In the order of the text, if they were asked for.
    pub occurrences: Vec<Occurrence>,
    /// Kept only with the occurrences.
    findings: report::Findings,
}

/// Checks a module whose text or imports may have errors. With occurrences the tree is only to be looked at, and lacks
/// the text of the strings in its expressions.
pub fn analyse(
    module: &curry_syntax::Module,
    options: Options,
    interfaces: &dyn Interfaces,
    with_occurrences: bool,
) -> Analysis {
    run(Scope::new(module, options, interfaces, with_occurrences), module, tree::Module::default())
}

/// The three passes. They add to the interface in the scope, and to the tables of a tree that has nothing else.
fn run(mut scope: Scope, module: &curry_syntax::Module, tables: tree::Module) -> Analysis {
    let declared = declare::declare(&mut scope, module);
    let resolved = resolve::resolve(&scope, &declared, tables);
    let mut inferred = infer::infer(&scope, &declared, resolved);
    inferred.module.heeds_det = module.options.has_default_rules_pass;
    declare::warn_of_idle_det(&scope, &inferred.module);
    let mut interface = std::mem::take(&mut scope.own);
    for (name, scheme) in inferred.schemes {
        interface.values[&name].scheme = scheme;
    }
    for instance in inferred.instances {
        interface.instances.entry(instance.key()).or_default().push(instance);
    }
    Analysis {
        checked: Checked { interface, module: inferred.module },
        is_sound: scope.reporter.errors() == 0,
        findings: scope.occurrences.as_ref().map(|_| scope.reporter.findings()).unwrap_or_default(),
        occurrences: occurrence::in_order(scope.occurrences.take().unwrap_or_default().into_inner()),
        diagnostics: scope.reporter.finish(),
    }
}

/// A goal, as a module of ordinary functions without dictionary parameters.
#[derive(Clone, Debug)]
pub struct Goal {
    pub module: tree::Module,
    /// The name in Core of the function from the free variables to the value.
    pub function: Symbol,
    /// The variables that its `where` declares free, in their order.
    pub variables: Vec<(Symbol, Printed)>,
    /// Whether its type is `IO result`.
    pub is_action: bool,
    pub result: Printed,
}

/// A value of a goal that is to be printed.
#[derive(Clone, Debug)]
pub struct Printed {
    /// Its type after defaulting, which has no synonyms.
    pub shape: Type,
    /// The name in Core of a function of one parameter that is `show` at this type, if it has an instance.
    pub show: Option<Symbol>,
}

/// Checks a goal. Numbers default to `Int` or `Float`, a monad to `IO`, and all else to `Bool`.
pub fn check_goal(goal: &curry_syntax::Goal, options: Options, interfaces: &dyn Interfaces) -> Outcome<Goal> {
    let scope = goal_scope(options, interfaces);
    let (right, resolved) = resolve::resolve_goal(&scope, goal);
    let checked = infer::infer_goal(&scope, right, resolved, goal.expression.span, None);
    outcome(scope, Some(checked))
}

/// As [`check_goal`], where the free variables stand for the inputs of a test. These need no `Data`, and a type that
/// nothing fixes is `default_type` if it can be.
pub fn check_test(
    goal: &curry_syntax::Goal,
    options: Options,
    interfaces: &dyn Interfaces,
    default_type: Name,
) -> Outcome<Goal> {
    let scope = goal_scope(options, interfaces);
    let (right, resolved) = resolve::resolve_goal(&scope, goal);
    let checked = infer::infer_goal(&scope, right, resolved, goal.expression.span, Some(default_type));
    outcome(scope, Some(checked))
}

/// The most general type of a goal, for `:type`.
pub fn type_of(goal: &curry_syntax::Goal, options: Options, interfaces: &dyn Interfaces) -> Outcome<Scheme> {
    let scope = goal_scope(options, interfaces);
    let (right, resolved) = resolve::resolve_goal(&scope, goal);
    let scheme = infer::infer_scheme(&scope, right, resolved, goal.expression.span);
    outcome(scope, scheme)
}

/// The names that a goal binds and uses.
pub struct Mentions {
    /// What its `where` binds, in the order of the text.
    pub bound: Vec<Symbol>,
    /// Whether its `where` has more than functions with arguments.
    pub has_variables: bool,
    /// The top-level functions that it calls without a module, each once.
    pub used: Vec<Name>,
}

/// Resolves the names of a goal as far as they can be, and reports nothing.
pub fn mentions(goal: &curry_syntax::Goal, options: Options, interfaces: &dyn Interfaces) -> Mentions {
    resolve::mentions(&goal_scope(options, interfaces), goal)
}

/// A goal gets no warnings, and may be spelt in any way.
fn goal_scope(options: Options, interfaces: &dyn Interfaces) -> Scope<'_> {
    let warnings = vec![(Symbol::from("all"), false)];
    let quiet = curry_syntax::Options { warnings, case_mode: curry_syntax::CaseMode::Free, ..Default::default() };
    Scope::new(&curry_syntax::Module { options: quiet, ..Default::default() }, options, interfaces, false)
}

fn outcome<T>(scope: Scope, result: Option<T>) -> Outcome<T> {
    Outcome { result: result.filter(|_| scope.reporter.errors() == 0), diagnostics: scope.reporter.finish() }
}
