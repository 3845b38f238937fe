//! What a strategy asks of a system, and where it can stop short of what the rules allow.

use crate::Strategy;
use crate::lazy::looks_into_lazy_argument;
use crate::system::{Condition, Relation, Role, Rule, Substitution, System, TermId};
use curry_source::{Diagnostic, Severity};
use rustc_hash::FxHashSet;

const WARNING: &str = "head-normal-forms";
const OTHER_STRATEGY: &str = "use another strategy";

/// The system as it can be run from left to right, and warnings where that loses steps.
///
/// A join condition with new variables in a side without functions binds them, as an oriented one does. Any other
/// variable that nothing binds stands for itself, which is one of the instances that the rule allows.
pub(crate) fn runnable(original: &System) -> (System, Vec<Diagnostic>) {
    let (mut system, mut warnings) = (original.clone(), Vec::new());
    for (index, rule) in original.rules.iter().enumerate() {
        let mut bound: FxHashSet<TermId> = original.variables_of(rule.left).into_iter().collect();
        let (mut conditions, mut unbound) = (original.conditions(rule).to_vec(), Vec::new());
        for Condition { left, relation, right } in &mut conditions {
            let binds =
                |side| original.is_data(side) && original.variables_of(side).iter().any(|it| !bound.contains(it));
            if *relation == Relation::Join && (binds(*right) || binds(*left)) {
                (*left, *right) = if binds(*right) { (*left, *right) } else { (*right, *left) };
                *relation = Relation::Oriented;
            }
            unbound.extend(original.variables_of(*left).into_iter().filter(|&variable| bound.insert(variable)));
            let new: Vec<TermId> = original.variables_of(*right).into_iter().filter(|&it| bound.insert(it)).collect();
            unbound.extend(new.into_iter().filter(|_| *relation != Relation::Oriented));
        }
        unbound.extend(original.variables_of(rule.right).into_iter().filter(|&variable| bound.insert(variable)));
        system.rules[index].conditions = system.store_conditions(&conditions);
        let (Some(&first), Some(span)) = (unbound.first(), rule.span()) else { continue };
        let message = format!("nothing binds `{}` in this rule, so it stands for itself", original.head(first).name);
        warnings.push(Diagnostic::warning("extra-variables", span, message).note("no other term is tried for it"));
        let unknown = |variable| (variable, system.unknown(&original.head(variable).name));
        let mut unknowns: Substitution = unbound.into_iter().map(unknown).collect();
        let rule = system.rules[index];
        system.rules[index] = system.instantiate(&rule, &mut unknowns);
    }
    (system, warnings)
}

/// The rules that the strategy cannot work with, and warnings.
pub(crate) fn check(system: &System, strategy: Strategy) -> Vec<Diagnostic> {
    let refuse = |needs: &str, cause: &dyn Fn(&Rule) -> Option<String>, help: &str| {
        let error = |rule: &Rule| Some(Diagnostic::error(rule.span()?, format!("{needs}, but {}", cause(rule)?)));
        system.rules.iter().filter_map(error).map(|error| error.help(help)).collect::<Vec<_>>()
    };
    let mut remarks = match strategy {
        Strategy::Innermost | Strategy::Outermost => Vec::new(),
        Strategy::Adaptive => {
            refuse("the adaptive strategy needs patterns of constructors", &|rule| call(system, rule), OTHER_STRATEGY)
        }
        Strategy::Lazy => {
            let help = "compare the two with a function of your own";
            let mut remarks = refuse("lazy rewriting needs left-linear rules", &|rule| repetition(system, rule), help);
            // Only a stuck `if` or `&&` could hold a thunk otherwise.
            let is_lazy = system.symbols.iter().any(|it| it.pragma.is_some() && !it.evaluates_all());
            if is_lazy || system.is_context_sensitive {
                let needs = "lazy rewriting cannot compare what it has not evaluated";
                remarks.extend(refuse(needs, &|rule| comparison(system, rule), OTHER_STRATEGY));
            }
            if system.is_context_sensitive {
                let message = "lazy rewriting evaluates an argument outside the replacement map if a pattern needs it";
                remarks.push(Diagnostic {
                    severity: Severity::Warning("replacement-map"),
                    ..Diagnostic::unplaced(message)
                });
            }
            remarks
        }
        Strategy::OnDemand if system.is_curry => short_of_head_normal_forms(system),
        Strategy::OnDemand => Vec::new(),
    };
    remarks.extend(system.rules.iter().filter_map(|rule| reducible_target(system, rule)));
    remarks
}

/// Why a condition of the rule would look at a thunk.
fn comparison(system: &System, rule: &Rule) -> Option<String> {
    let mut bound: FxHashSet<TermId> = system.variables_of(rule.left).into_iter().collect();
    let mut compares = |condition: &Condition| {
        let mut variables = system.preorder(condition.right).filter(|&subterm| system.is_variable(subterm));
        let is_pattern = match condition.relation {
            Relation::Oriented => variables.all(|variable| bound.insert(variable)),
            Relation::Join | Relation::Different => system.is_data(condition.right) && variables.next().is_none(),
        };
        !is_pattern || looks_into_lazy_argument(system, condition.right)
    };
    system.conditions(rule).iter().any(&mut compares).then(|| "a condition of this rule may have to".to_owned())
}

/// A strategy compares only the last term of a derivation with the right side of an oriented condition.
fn reducible_target(system: &System, rule: &Rule) -> Option<Diagnostic> {
    let oriented = system.conditions(rule).iter().filter(|condition| condition.relation == Relation::Oriented);
    let mut subterms = oriented.flat_map(|condition| system.preorder(condition.right));
    let name = &system.head(subterms.find(|&subterm| system.head(subterm).role == Role::Function)?).name;
    let message = format!("a strategy may miss this rule: its condition is to reach a term with the function `{name}`");
    let warning = Diagnostic::warning("reducible-conditions", rule.span()?, message);
    Some(warning.help("--normal-forms and --reaches look at every term on the way, and a strategy only at the last"))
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
    let is_restricted = system.symbols.iter().any(|symbol| symbol.pragma.is_some() && !symbol.evaluates_all());
    let mut reported = FxHashSet::default();
    for rule in &system.rules {
        let Some(span) = rule.span() else { continue };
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
