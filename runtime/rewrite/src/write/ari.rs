//! ARI.

use super::names::Names;
use super::{Output, common_relation, is_context_sensitive, replacing};
use crate::Checked;
use crate::system::{Relation, System};

const KEYWORDS: [&str; 8] = ["format", "fun", "rule", "sort", "theory", "define-fun", "prule", "entrypoint"];

pub(super) fn write(system: &System) -> Checked<String> {
    let names = Names::new(system, &[], true, |name| !name.contains(['|', '\\']));
    let has_map = is_context_sensitive(system);
    let kind = match common_relation(system, Output::Ari)? {
        None => "TRS",
        Some(Relation::Oriented) => "CTRS oriented",
        Some(_) => "CTRS join",
    };
    let mut text = format!("(format {}{kind})\n", if has_map { "CS" } else { "" });
    for (&symbol, name) in &names.symbols {
        let symbol = system.symbol(symbol);
        let indices: Vec<String> = replacing(symbol).map(|index| index.to_string()).collect();
        let map = if has_map { format!(" :replacement-map ({})", indices.join(" ")) } else { String::new() };
        text += &format!("(fun {} {}{map})\n", quoted(name), symbol.arity);
    }
    for rule in &system.rules {
        let scope = names.in_rule(rule);
        let term = |term| scope.bracketed(term, |_, name| quoted(name));
        let conditions = system.conditions(rule).iter().map(|it| format!(" (={}{})", term(it.left), term(it.right)));
        text += &format!("(rule{}{}{})\n", term(rule.left), term(rule.right), String::from_iter(conditions));
    }
    Ok(text)
}

/// Between bars, unless it is a simple symbol of SMT-LIB.
fn quoted(name: &str) -> String {
    let is_simple = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(next));
    if is_simple && !KEYWORDS.contains(&name) { name.to_owned() } else { format!("|{name}|") }
}
