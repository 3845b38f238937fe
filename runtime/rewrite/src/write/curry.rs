//! A Curry module with one type, whose conditions are constraints. Names keep their case.

use super::names::{Names, Scope};
use super::{is_value, replacing};
use crate::system::{Condition, Relation, Role, Rule, System, TermId};

const KEYWORDS: [&str; 24] = [
    "case", "class", "data", "default", "deriving", "do", "else", "external", "fcase", "free", "if", "import", "in",
    "infix", "infixl", "infixr", "instance", "let", "module", "newtype", "of", "then", "type", "where",
];

fn is_legal(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || matches!(next, '_' | '\''))
        && !KEYWORDS.contains(&name)
}

/// Those that `curry rewrite` has without an import, so that a function or a variable cannot have them.
const BUILT_IN: [&str; 9] = ["False", "True", "Nothing", "Just", "Left", "Right", "LT", "EQ", "GT"];

pub(super) fn write(system: &System) -> String {
    let names = Names::new(system, &[], true, |name| is_legal(name) && !BUILT_IN.contains(&name));
    let symbols = || names.symbols.iter().map(|(&id, name)| (id, system.symbol(id), name));
    let mut text = "{-# OPTIONS_FRONTEND --case-mode=free -Wno-head-normal-forms -Wno-overlapping #-}\n".to_owned();
    text += "{-# OPTIONS_FRONTEND -Wno-incomplete-patterns -Wno-unused-bindings #-}\n\n";
    if system.rules.iter().any(|rule| system.preorder(rule.left).any(|term| needs_qualifier(system, rule, term))) {
        text += "{-# OPTIONS_FRONTEND -Wno-module-name #-}\nmodule Main where\n\n";
    }
    text += "import Prelude (Eq, Show, (&), (/=), (=:=), (=:<=))\n\n";
    for (id, _, name) in symbols().filter(|(_, symbol, name)| symbol.name != **name) {
        text += &format!("-- {name} stands for {}\n", system.spelling(id).replace(char::is_control, " "));
    }
    text += "data Term";
    let constructors: Vec<_> = symbols().filter(|(_, symbol, _)| symbol.role == Role::Constructor).collect();
    for (index, (_, symbol, name)) in constructors.iter().enumerate() {
        text += &format!("\n  {} {name}{}", if index == 0 { '=' } else { '|' }, " Term".repeat(symbol.arity));
    }
    text += if constructors.is_empty() { "\n" } else { "\n  deriving (Eq, Show)\n" };
    for (_, symbol, name) in symbols().filter(|(_, symbol, _)| !symbol.evaluates_all()) {
        let indices = replacing(symbol).chain((symbol.role == Role::Function).then_some(0)).map(|it| it.to_string());
        text += &format!("{{-# STRATEGY {name} ({}) #-}}\n", indices.collect::<Vec<_>>().join(" "));
    }
    let rules = system.rules_by_symbol();
    for (id, symbol, name) in symbols().filter(|(_, symbol, _)| symbol.role == Role::Function) {
        text += &format!("\n{name} :: {}Term\n", "Term -> ".repeat(symbol.arity));
        for rule in rules[id as usize].iter().map(|&index| &system.rules[index]) {
            text += &show_rule(system, &names.in_rule(rule), rule);
        }
    }
    text
}

fn show_rule(system: &System, scope: &Scope, rule: &Rule) -> String {
    let guards = system.conditions(rule).iter().map(|&Condition { left, relation, right }| match relation {
        Relation::Oriented if !is_value(system, right) => {
            format!("{} =:<= {}", plain(scope, right), plain(scope, left))
        }
        Relation::Different => format!("{} /= {}", plain(scope, left), plain(scope, right)),
        _ => format!("{} =:= {}", plain(scope, left), plain(scope, right)),
    });
    let guard =
        if rule.is_conditional() { format!(" | {}", guards.collect::<Vec<_>>().join(" & ")) } else { String::new() };
    let bound = system.variables_of(rule.left).len();
    let free: Vec<&str> = system.rule_variables(rule).into_iter().skip(bound).map(|it| scope.name(it)).collect();
    let locals = if free.is_empty() { String::new() } else { format!(" where {} free", free.join(", ")) };
    let is_hidden = |term| needs_qualifier(system, rule, term);
    let left =
        scope.bracketed(rule.left, |&term, name| format!("{}{name}", if is_hidden(term) { "Main." } else { "" }));
    format!("{}{guard} = {}{locals}\n", unbracketed(&left), plain(scope, rule.right))
}

/// Without one, a constant in a pattern would be a variable.
fn needs_qualifier(system: &System, rule: &Rule, term: TermId) -> bool {
    term != rule.left && system.head(term).role == Role::Function && system.size(term) == 1
}

fn plain(scope: &Scope, term: TermId) -> String {
    unbracketed(&scope.bracketed(term, |_, name| name.to_owned())).to_owned()
}

fn unbracketed(text: &str) -> &str {
    text.strip_prefix(" (").and_then(|inner| inner.strip_suffix(')')).unwrap_or(text.trim_start())
}
