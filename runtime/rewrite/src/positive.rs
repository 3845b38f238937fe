//! The transformation of Alpuente, Escobar, Gramlich and Lucas, section 6, which removes negative indices. If the
//! result terminates as a context-sensitive system, on-demand rewriting terminates too (their Theorem 6).
//!
//! Where a left side has a symbol at argument `i` of an `f` that lists `-i`, the rule is split in two: one that turns
//! `f` into a new `f'` whose only index is `i`, and the old rule with `f'` for `f`.

use crate::print::is_literal;
use crate::system::{Role, Rule, SymbolId, System, TermId};
use curry_source::{Diagnostic, deeper};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// A pattern that demands n arguments of one symbol gives n! rules. The left sides may have this many symbols in all.
const BUDGET: u32 = 2_000_000;

/// The system without negative indices, in the format of the Termination Problem Data Base.
pub(crate) fn emit(mut system: System) -> Result<String, Box<Diagnostic>> {
    let mut pending: Vec<(Rule, bool)> = system.rules.iter().rev().map(|&rule| (rule, true)).collect();
    let mut finished: IndexSet<(TermId, TermId)> = IndexSet::new();
    let mut primed = FxHashMap::default();
    let mut budget = BUDGET;
    while let Some((rule, is_users)) = pending.pop() {
        budget = budget.checked_sub(system.size(rule.left)).ok_or_else(|| {
            let error = Diagnostic::unplaced("this rule demands too many arguments to write out every order of demand");
            Box::new(Diagnostic { span: rule.span, ..error })
        })?;
        let Some((path, demanded)) = first_demand(&system, rule.left) else {
            finished.insert((rule.left, rule.right));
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
            let mut with = |symbol, arguments: &[TermId]| {
                let subterm = system.term(symbol, arguments);
                replace_at(&mut system, rule.left, &path, subterm)
            };
            pending.push((Rule { left: with(symbol, &general), right: with(new, &general), ..rule }, false));
            pending.push((Rule { left: with(new, &arguments), ..rule }, is_users));
        }
    }
    Ok(write(&system, &finished))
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
    let new_symbol = &mut system.symbols[new as usize];
    new_symbol.annotation = [index as i32 + 1].into_iter().chain((old.role == Role::Function).then_some(0)).collect();
    new_symbol.pragma = old.pragma;
    new
}

/// A name that the format allows: it has no brackets, commas, quotes or bars, and is not one of the format's own.
fn identifier(name: &str) -> String {
    match name {
        ":" => "cons".to_owned(),
        "[]" => "nil".to_owned(),
        "()" => "unit".to_owned(),
        _ if name.starts_with("(,") => format!("tuple{}", name.len() - 1),
        "VAR" | "RULES" | "STRATEGY" | "THEORY" | "CONTEXTSENSITIVE" | "INNERMOST" | "OUTERMOST" => format!("{name}_"),
        _ if name.starts_with('\'') || (curry_syntax::is_operator(name) && !is_literal(name)) => {
            name.chars().fold("symbol".to_owned(), |text, next| format!("{text}_{}", u32::from(next)))
        }
        _ => name.to_owned(),
    }
}

fn write(system: &System, rules: &IndexSet<(TermId, TermId)>) -> String {
    let (mut names, mut taken) = (IndexMap::<SymbolId, String>::new(), FxHashSet::default());
    let subterms = rules.iter().flat_map(|&(left, right)| system.preorder(left).chain(system.preorder(right)));
    for subterm in subterms.filter(|&subterm| !system.is_variable(subterm)) {
        names.entry(system.root(subterm)).or_insert_with(|| {
            let mut name = identifier(&system.head(subterm).name);
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        });
    }
    let (mut variables, mut lines) = (IndexSet::new(), IndexSet::new());
    for &(left, right) in rules {
        let own = system.variable_names(&Rule { left, right, span: None }, |name| {
            !taken.contains(name) && identifier(name) == name
        });
        variables
            .extend(system.variables_of(left).into_iter().map(|variable| format!(" {}", own[&system.root(variable)])));
        let name = |symbol| own.get(&symbol).unwrap_or_else(|| &names[&symbol]).as_str();
        let mut line = "  ".to_owned();
        write_term(system, left, &name, &mut line);
        line += " -> ";
        write_term(system, right, &name, &mut line);
        lines.insert(line + "\n");
    }
    let replacement_map =
        names.iter().filter(|&(&symbol, _)| system.symbol(symbol).arity > 0).map(|(&symbol, name)| {
            let symbol = system.symbol(symbol);
            let indices =
                (0..symbol.arity).filter(|&index| symbol.is_eager(index)).map(|index| format!(" {}", index + 1));
            format!("  ({name}{})\n", indices.collect::<String>())
        });
    let [variables, lines] = [variables, lines].map(String::from_iter);
    format!("(VAR{variables})\n(STRATEGY CONTEXTSENSITIVE\n{})\n(RULES\n{lines})\n", String::from_iter(replacement_map))
}

fn write_term<'a>(system: &System, term: TermId, name: &impl Fn(SymbolId) -> &'a str, text: &mut String) {
    let (symbol, arguments) = system.parts(term);
    text.push_str(name(symbol));
    for (index, &argument) in arguments.iter().enumerate() {
        text.push(if index == 0 { '(' } else { ',' });
        deeper(|| write_term(system, argument, name, text));
    }
    text.extend((!arguments.is_empty()).then_some(')'));
}
