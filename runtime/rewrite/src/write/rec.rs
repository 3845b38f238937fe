//! REC, in one file and with one sort.

use super::names::Names;
use super::{is_value, refuse};
use crate::Checked;
use crate::formats::{REC_KEYWORDS, is_rec_letter};
use crate::system::{Meaning, Relation, Role, System, TermId};
use curry_source::Diagnostic;

fn is_legal(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|next| next.is_ascii() && is_rec_letter(next))
        && !REC_KEYWORDS.contains(&name)
}

pub(super) fn write(system: &System, goals: &[TermId]) -> Checked<String> {
    if let Some(symbol) = system.symbols.iter().find(|symbol| !symbol.evaluates_all()) {
        let message = format!("REC has no replacement map, which `{}` needs", symbol.name);
        return Err(Box::new(Diagnostic { span: symbol.pragma, ..Diagnostic::unplaced(message) }));
    }
    let names = Names::new(system, goals, true, is_legal);
    let mut text = "REC-SPEC System\nSORTS\n  Term\n".to_owned();
    for (section, role) in [("CONS\n", Role::Constructor), ("OPNS\n", Role::Function)] {
        text += section;
        for (&symbol, name) in names.symbols.iter().filter(|(symbol, _)| system.symbol(**symbol).role == role) {
            let symbol = system.symbol(symbol);
            if matches!(symbol.meaning, Meaning::Operation(_)) {
                return Err(Box::new(Diagnostic::unplaced(format!("REC has no built-in `{}`", symbol.name))));
            }
            text += &format!("  {name} : {}-> Term\n", "Term ".repeat(symbol.arity));
        }
    }
    text += "VARS\n";
    text.extend(names.variables().iter().map(|name| format!("  {name} : Term\n")));
    text += "RULES\n";
    for rule in &system.rules {
        let scope = names.in_rule(rule);
        text += &format!("  {} -> {}", scope.prefix(rule.left), scope.prefix(rule.right));
        for (index, condition) in system.conditions(rule).iter().enumerate() {
            let sign = match condition.relation {
                Relation::Oriented if !is_value(system, condition.right) => {
                    let message = "REC has no oriented conditions, but for those that end in a term of constructors";
                    return refuse(rule, message.to_owned(), "the other formats have them");
                }
                Relation::Different => "<>",
                _ => "=",
            };
            let before = if index == 0 { "if" } else { "and-if" };
            text += &format!(" {before} {} {sign} {}", scope.prefix(condition.left), scope.prefix(condition.right));
        }
        text += "\n";
    }
    text += "EVAL\n";
    text.extend(goals.iter().map(|&goal| format!("  {}\n", names.in_goals().prefix(goal))));
    Ok(text + "END-SPEC\n")
}
