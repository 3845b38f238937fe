//! What a strategy asks of a system, and when annotations can leave a term short of a head normal form.

use crate::Strategy;
use crate::system::{Role, Rule, System};
use curry_source::Diagnostic;
use rustc_hash::FxHashSet;

const WARNING: &str = "head-normal-forms";

/// The rules that the strategy cannot work with, and warnings.
pub(crate) fn check(system: &System, strategy: Strategy) -> Vec<Diagnostic> {
    let rules = system.rules.iter();
    match strategy {
        Strategy::Innermost | Strategy::Outermost => Vec::new(),
        Strategy::Adaptive => {
            let needs = "the adaptive strategy needs patterns of constructors";
            let errors = rules.filter_map(|rule| {
                Some(Diagnostic::error(rule.span?, format!("{needs}, but {}", call(system, rule)?)))
            });
            errors.map(|error| error.help("use another strategy")).collect()
        }
        Strategy::Lazy => {
            let needs = "lazy rewriting needs left-linear rules";
            let errors = rules.filter_map(|rule| {
                Some(Diagnostic::error(rule.span?, format!("{needs}, but {}", repetition(system, rule)?)))
            });
            errors.map(|error| error.help("compare the two with a function of your own")).collect()
        }
        Strategy::OnDemand => short_of_head_normal_forms(system),
    }
}

fn call(system: &System, rule: &Rule) -> Option<String> {
    system
        .call_in_pattern(rule.left)
        .map(|call| format!("this rule has the function `{}` in one", system.head(call).name))
}

fn repetition(system: &System, rule: &Rule) -> Option<String> {
    system.repeated_variable(rule.left).map(|variable| format!("this rule repeats `{}`", system.head(variable).name))
}

/// The conditions of Theorem 3 in Alpuente, Escobar, Gramlich and Lucas that do not hold.
fn short_of_head_normal_forms(system: &System) -> Vec<Diagnostic> {
    let warn = |span, cause: String| {
        Diagnostic::warning(WARNING, span, format!("rewriting may stop before a head normal form: {cause}"))
    };
    let mut warnings = Vec::new();
    for symbol in &system.symbols {
        if let (Some(pragma), Role::Function, false) = (symbol.pragma, symbol.role, symbol.annotation.ends_with(&[0])) {
            warnings.push(
                warn(pragma, format!("the annotation of `{}` does not end in 0", symbol.name))
                    .help("add a 0 at its end"),
            );
        }
    }
    // Where every argument is evaluated, the other two conditions make no difference.
    let is_restricted = system.symbols.iter().any(|symbol| !(0..symbol.arity).all(|index| symbol.is_eager(index)));
    let mut reported = FxHashSet::default();
    for rule in &system.rules {
        let Some(span) = rule.span else { continue };
        for parent in system.preorder(rule.left) {
            let symbol = system.head(parent);
            for (index, &argument) in system.parts(parent).1.iter().enumerate() {
                let is_listed = symbol.is_eager(index) || symbol.is_on_demand(index);
                if let (Some(pragma), false) = (symbol.pragma, is_listed || system.is_variable(argument))
                    && reported.insert((system.root(parent), index))
                {
                    let number = index + 1;
                    let warning = warn(pragma, format!("argument {number} of `{}` is never evaluated", symbol.name));
                    let help = format!("list -{number} to evaluate it on demand, or {number} to evaluate it always");
                    warnings.push(warning.label(span, "this rule looks at it").help(help));
                }
            }
        }
        if is_restricted {
            let repeated = repetition(system, rule).map(|cause| format!("{cause}, and equality demands no evaluation"));
            let called = system
                .call_in_pattern(rule.left)
                .map(|call| format!("a pattern of this rule calls `{}`", system.head(call).name));
            warnings.extend(repeated.into_iter().chain(called).map(|cause| warn(span, cause)));
        }
    }
    warnings.sort_by_key(|warning| warning.span);
    warnings
}
