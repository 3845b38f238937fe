//! Terms as text. Printing takes no stack, however deep the term is.

pub(crate) mod curry;
pub(crate) mod prefix;

use crate::report::Term;
use crate::system::{Relation, Rule, SymbolId, System, TermId};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

impl System {
    /// In the notation of the system's source.
    pub(crate) fn show_rule(&self, rule: &Rule) -> String {
        let variables = self.variable_names(rule, |_| true);
        let show = |term| self.show_term(term, &variables);
        let conditions = self.conditions(rule).iter().map(|condition| {
            let relation = match condition.relation {
                Relation::Oriented => "->",
                Relation::Join => "-><-",
                Relation::Different => "<>",
            };
            format!("{} {relation} {}", show(condition.left), show(condition.right))
        });
        let conditions = conditions.collect::<Vec<_>>().join(", ");
        let (arrow, bar) = (if self.is_curry { "=" } else { "->" }, if rule.is_conditional() { " | " } else { "" });
        format!("{} {arrow} {}{bar}{conditions}", show(rule.left), show(rule.right))
    }

    fn show_term(&self, term: TermId, variables: &FxHashMap<SymbolId, String>) -> String {
        let name = |term| variables.get(&self.root(term)).map_or(self.spelling(self.root(term)), String::as_str);
        let mut text = String::new();
        let written = match self.is_curry {
            true => curry::write_term(&mut text, term, |term| (Cow::Borrowed(name(term)), self.parts(term).1)),
            false => prefix::write_term(&mut text, term, |term| (name(term), self.parts(term).1)),
        };
        written.expect("writing to a string cannot fail");
        text
    }

    pub(crate) fn show_goal(&self, goal: TermId) -> String {
        Term::interned(self, goal).to_string()
    }
}
