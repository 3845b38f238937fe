//! The text format of the Termination Problem Data Base.

use super::names::Names;
use super::{Output, check_no_inequality, is_context_sensitive, replacing};
use crate::formats::TRS_SIGNS;
use crate::print::prefix::is_delimiter;
use crate::system::{Relation, System};
use crate::{Checked, Redexes};
use indexmap::IndexSet;

const KEYWORDS: [&str; 9] =
    ["VAR", "RULES", "STRATEGY", "THEORY", "EQUATIONS", "COMMENT", "CONTEXTSENSITIVE", "INNERMOST", "OUTERMOST"];

fn is_legal(name: &str) -> bool {
    // These would be read as a probability.
    let is_odd = name.starts_with('{')
        || name.trim_start_matches('[').starts_with(char::is_numeric) && name.contains([':', '[']);
    let has_sign =
        name.contains(|next| is_delimiter(next) || next == '"') || TRS_SIGNS.iter().any(|it| name.contains(it));
    !(name.is_empty() || is_odd || has_sign || KEYWORDS.contains(&name))
}

/// Unless it `is_faithful` to the source, it is for a prover: it has a replacement map, no rule twice, and no symbol
/// that the rules lack.
pub(super) fn write(system: &System, redexes: Redexes, is_faithful: bool) -> Checked<String> {
    check_no_inequality(system, Output::Trs)?;
    let names = Names::new(system, &[], is_faithful, is_legal);
    let symbols = || names.symbols.iter().map(|(&symbol, name)| (system.symbol(symbol), name));
    let mut text = format!("(VAR{})\n", names.variables().iter().map(|name| format!(" {name}")).collect::<String>());
    if !names.are_all_used {
        text += &section("SIG", symbols().map(|(symbol, name)| format!("({name} {})", symbol.arity)));
    }
    match redexes {
        Redexes::All => {}
        Redexes::Innermost => text += "(STRATEGY INNERMOST)\n",
        Redexes::Outermost => text += "(STRATEGY OUTERMOST)\n",
    }
    if !is_faithful || is_context_sensitive(system) {
        let entries = symbols().filter(|(symbol, _)| symbol.arity > 0).map(|(symbol, name)| {
            format!("({name}{})", replacing(symbol).map(|index| format!(" {index}")).collect::<String>())
        });
        text += &section("STRATEGY CONTEXTSENSITIVE", entries);
    }
    let rules = system.rules.iter().map(|rule| {
        let scope = names.in_rule(rule);
        let conditions = system.conditions(rule).iter().enumerate().map(|(index, condition)| {
            let before = if index == 0 { " |" } else { "," };
            let arrow = if condition.relation == Relation::Oriented { "->" } else { "-><-" };
            format!("{before} {} {arrow} {}", scope.prefix(condition.left), scope.prefix(condition.right))
        });
        format!("{} -> {}{}", scope.prefix(rule.left), scope.prefix(rule.right), String::from_iter(conditions))
    });
    let rules = if is_faithful { rules.collect() } else { Vec::from_iter(rules.collect::<IndexSet<_>>()) };
    Ok(text + &section("RULES", rules.into_iter()))
}

fn section(name: &str, lines: impl Iterator<Item = String>) -> String {
    format!("({name}\n{})\n", lines.map(|line| format!("  {line}\n")).collect::<String>())
}
