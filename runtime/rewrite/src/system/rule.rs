//! Rules and their conditions.

use super::{Role, Substitution, SymbolId, System, TermId};
use curry_source::Span;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub left: TermId,
    pub right: TermId,
    pub conditions: Conditions,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The user's rules count from 1.
    Written { number: u32, span: Span },
    /// Of `if`, `&&` and the like.
    BuiltIn,
    /// A transformation has added it, and its steps are not counted.
    Helper,
}

/// A range of the conditions that a system holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Conditions {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub left: TermId,
    pub relation: Relation,
    pub right: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    /// The left side rewrites to an instance of the right one, which may bind new variables.
    Oriented,
    /// Both rewrite to one term.
    Join,
    /// They do not: REC's `<>`.
    Different,
}

impl Rule {
    pub(crate) fn helper(left: TermId, right: TermId) -> Rule {
        Rule { left, right, conditions: Conditions::default(), origin: Origin::Helper }
    }

    pub(crate) fn span(&self) -> Option<Span> {
        if let Origin::Written { span, .. } = self.origin { Some(span) } else { None }
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.conditions.start < self.conditions.end
    }
}

impl System {
    /// Adds the user's next rule.
    pub(crate) fn add_rule(&mut self, left: TermId, right: TermId, conditions: &[Condition], span: Span) {
        let origin = Origin::Written { number: self.rules.len() as u32 + 1, span };
        let conditions = self.store_conditions(conditions);
        self.rules.push(Rule { left, right, conditions, origin });
    }

    pub(crate) fn store_conditions(&mut self, conditions: &[Condition]) -> Conditions {
        let start = self.conditions.len() as u32;
        self.conditions.extend(conditions);
        Conditions { start, end: self.conditions.len() as u32 }
    }

    pub(crate) fn conditions(&self, rule: &Rule) -> &[Condition] {
        &self.conditions[rule.conditions.start as usize..rule.conditions.end as usize]
    }

    /// The left side, the right side, and the sides of the conditions.
    pub(crate) fn sides(&self, rule: &Rule) -> Vec<TermId> {
        let conditions = self.conditions(rule).iter().flat_map(|condition| [condition.left, condition.right]);
        [rule.left, rule.right].into_iter().chain(conditions).collect()
    }

    /// The rule with a substitution applied to all but its left side.
    pub(crate) fn instantiate(&mut self, rule: &Rule, replacements: &mut Substitution) -> Rule {
        let mut conditions = self.conditions(rule).to_vec();
        for condition in &mut conditions {
            condition.left = self.substitute(condition.left, replacements);
            condition.right = self.substitute(condition.right, replacements);
        }
        let right = self.substitute(rule.right, replacements);
        Rule { right, conditions: self.store_conditions(&conditions), ..*rule }
    }

    /// Whether a term has no function in it, so that only its variables can stand for a redex.
    pub(crate) fn is_data(&self, term: TermId) -> bool {
        self.subterms(term).into_iter().all(|subterm| self.head(subterm).role != Role::Function)
    }

    /// Whether a rule that fits the matching table always applies.
    pub(crate) fn is_unconditional(&self, rule: &Rule) -> bool {
        !rule.is_conditional() && self.repeated_variable(rule.left).is_none()
    }

    /// The indices of the rules of each symbol.
    pub(crate) fn rules_by_symbol(&self) -> Vec<Vec<usize>> {
        let mut rules = vec![Vec::new(); self.symbols.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            rules[self.root(rule.left) as usize].push(index);
        }
        rules
    }

    /// Each variable of a rule once, those of the left side first.
    pub(crate) fn rule_variables(&self, rule: &Rule) -> IndexSet<TermId, FxBuildHasher> {
        self.sides(rule).into_iter().flat_map(|side| self.variables_of(side)).collect()
    }

    /// A name for each variable of a rule: the user's, if it is `allowed`, or else the first free one of `x`, `y`, `z`,
    /// `x1`, …
    pub(crate) fn variable_names(&self, rule: &Rule, allowed: impl Fn(&str) -> bool) -> FxHashMap<SymbolId, String> {
        let variables = self.rule_variables(rule);
        let keeps = |name: &str| !name.starts_with('?') && allowed(name);
        let taken: FxHashSet<&str> = variables.iter().map(|&variable| self.head(variable).name.as_str()).collect();
        let spare = ["x", "y", "z"].map(String::from).into_iter().chain((1..).map(|number| format!("x{number}")));
        let mut spare = spare.filter(|name| !taken.contains(name.as_str()) && allowed(name));
        let mut name = |own: &String| if keeps(own) { own.clone() } else { spare.next().unwrap_or_default() };
        variables.iter().map(|&variable| (self.root(variable), name(&self.head(variable).name))).collect()
    }
}
