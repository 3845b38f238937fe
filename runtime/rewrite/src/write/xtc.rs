//! XTC.

use super::names::{Names, Scope};
use super::{Output, common_relation, is_context_sensitive, replacing};
use crate::system::{Relation, System, TermId};
use crate::{Checked, Redexes};
use quick_xml::escape::escape;

pub(super) fn write(system: &System, redexes: Redexes) -> Checked<String> {
    let is_legal = |name: &str| !name.is_empty() && name.trim() == name && !name.contains(char::is_control);
    let (names, relation) = (Names::new(system, &[], true, is_legal), common_relation(system, Output::Xml)?);
    let mut text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<problem type=\"termination\">\n<trs>\n<rules>\n".to_owned();
    for rule in &system.rules {
        let scope = names.in_rule(rule);
        let sides = |left, right| {
            format!("<lhs>{}</lhs><rhs>{}</rhs>", term(system, &scope, left), term(system, &scope, right))
        };
        text += &format!("<rule>{}", sides(rule.left, rule.right));
        if rule.is_conditional() {
            let all =
                system.conditions(rule).iter().map(|it| format!("<condition>{}</condition>", sides(it.left, it.right)));
            text += &format!("<conditions>{}</conditions>", String::from_iter(all));
        }
        text += "</rule>\n";
    }
    text += "</rules>\n<signature>\n";
    let has_map = is_context_sensitive(system);
    for (&symbol, name) in &names.symbols {
        let symbol = system.symbol(symbol);
        let entries: String = replacing(symbol).map(|index| format!("<entry>{index}</entry>")).collect();
        let map = if has_map { format!("<replacementmap>{entries}</replacementmap>") } else { String::new() };
        text += &format!("<funcsym><name>{}</name><arity>{}</arity>{map}</funcsym>\n", escape(name), symbol.arity);
    }
    text += "</signature>\n";
    if let Some(relation) = relation {
        let name = if relation == Relation::Oriented { "ORIENTED" } else { "JOIN" };
        text += &format!("<conditiontype>{name}</conditiontype>\n");
    }
    let strategy = match redexes {
        Redexes::All => "FULL",
        Redexes::Innermost => "INNERMOST",
        Redexes::Outermost => "OUTERMOST",
    };
    Ok(text + &format!("</trs>\n<strategy>{strategy}</strategy>\n</problem>\n"))
}

fn term(system: &System, scope: &Scope, root: TermId) -> String {
    let mut text = String::new();
    let enter = |text: &mut String, term| {
        let (open, close) = if system.is_variable(term) { ("<var>", "</var>") } else { ("<funapp><name>", "</name>") };
        text.extend([if term == root { "" } else { "<arg>" }, open, &escape(scope.name(term)), close]);
    };
    let leave = |text: &mut String, term| {
        text.extend([
            if system.is_variable(term) { "" } else { "</funapp>" },
            if term == root { "" } else { "</arg>" },
        ]);
    };
    scope.walk(root, &mut text, enter, leave);
    text
}
