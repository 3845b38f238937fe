//! The transformation of Alpuente, Escobar, Gramlich and Lucas, section 6, which removes negative indices. If the
//! result terminates as a context-sensitive system, on-demand rewriting terminates too (their Theorem 6).
//!
//! Where a left side has a symbol at argument `i` of an `f` that lists `-i`, the rule is split in two: one that turns
//! `f` into a new `f'` whose only index is `i`, and the old rule with `f'` for `f`.

use crate::Checked;
use crate::system::{Conditions, Rule, SymbolId, System, TermId};
use crate::write::identifier;
use curry_source::{Diagnostic, deeper};
use rustc_hash::FxHashMap;

/// A pattern that demands n arguments of one symbol gives n! rules. The left sides may have this many symbols in all.
const BUDGET: u32 = 2_000_000;

/// The system with rules that need no negative index.
pub(crate) fn transform(mut system: System) -> Checked<System> {
    let mut pending: Vec<(Rule, bool)> = system.rules.drain(..).rev().map(|rule| (rule, true)).collect();
    let mut primed = FxHashMap::default();
    let mut budget = BUDGET;
    while let Some((rule, is_users)) = pending.pop() {
        budget = budget.checked_sub(system.size(rule.left)).ok_or_else(|| {
            let error = Diagnostic::unplaced("this rule demands too many arguments to write out every order of demand");
            Box::new(Diagnostic { span: rule.span(), ..error })
        })?;
        let Some((path, demanded)) = first_demand(&system, rule.left) else {
            system.rules.push(rule);
            continue;
        };
        let subterm = path.iter().fold(rule.left, |term, &index| system.parts(term).1[index]);
        let (symbol, arguments) = (system.root(subterm), system.arguments(subterm));
        for &index in demanded.iter().rev() {
            // The user's rules share their new symbols, as in the paper's Appendix C. If the added rules did, they
            // could turn two of them into each other for ever.
            let new = match is_users {
                true => *primed.entry((symbol, index)).or_insert_with(|| prime(&mut system, symbol, index)),
                false => prime(&mut system, symbol, index),
            };
            let mut general = arguments.to_vec();
            general[index] = system.variable(&format!("?demanded{}", system.symbols.len()));
            let conditions = Conditions::default();
            let mut with = |symbol, arguments: &[TermId]| {
                let subterm = system.term(symbol, arguments);
                replace_at(&mut system, rule.left, &path, subterm)
            };
            pending
                .push((Rule { left: with(symbol, &general), right: with(new, &general), conditions, ..rule }, false));
            pending.push((Rule { left: with(new, &arguments), ..rule }, is_users));
        }
    }
    Ok(system)
}

/// The outermost position with negative indices at which the pattern has symbols, and these arguments.
fn first_demand(system: &System, pattern: TermId) -> Option<(Vec<usize>, Vec<usize>)> {
    let arguments = system.parts(pattern).1.iter().enumerate();
    let is_demanded = |&(index, &argument): &(usize, &TermId)| {
        system.head(pattern).is_on_demand(index) && !system.is_variable(argument)
    };
    let demanded: Vec<usize> = arguments.clone().filter(is_demanded).map(|(index, _)| index).collect();
    if !demanded.is_empty() {
        return Some((Vec::new(), demanded));
    }
    arguments.into_iter().find_map(|(index, &argument)| {
        let (mut path, demanded) = deeper(|| first_demand(system, argument))?;
        path.insert(0, index);
        Some((path, demanded))
    })
}

fn replace_at(system: &mut System, term: TermId, path: &[usize], subterm: TermId) -> TermId {
    let Some((&first, rest)) = path.split_first() else { return subterm };
    system.map_arguments(
        term,
        |system, index, old| if index == first { replace_at(system, old, rest, subterm) } else { old },
    )
}

fn prime(system: &mut System, symbol: SymbolId, index: usize) -> SymbolId {
    let old = system.symbol(symbol).clone();
    let new = system.fresh_symbol(&format!("{}'", identifier(&old.name)), old.arity, old.role);
    system.symbol_mut(new).set_map([index]);
    new
}
