//! The operations that a module has from the Prelude, unless it defines their names itself.
//!
//! Arithmetic and the comparisons are computed. The others are ordinary rules, added if something uses them. `if`, `&&`
//! and `||` have a replacement map, so no strategy evaluates a branch before it is chosen.

use super::Reader;
use super::terms::Place;
use crate::arithmetic::{Operation, Results};
use crate::system::{Meaning, Origin, Role, Rule, SymbolId, TermId};
use crate::{Checked, refusal};
use curry_syntax::Associativity::{self, Left, None as Neither, Right};
use curry_syntax::QualifiedName;
use rustc_hash::FxHashSet;

const OPERATIONS: [(&str, usize, Option<Operation>); 21] = [
    ("+", 2, Some(Operation::Add)),
    ("-", 2, Some(Operation::Subtract)),
    ("*", 2, Some(Operation::Multiply)),
    ("div", 2, Some(Operation::Div)),
    ("mod", 2, Some(Operation::Mod)),
    ("quot", 2, Some(Operation::Quot)),
    ("rem", 2, Some(Operation::Rem)),
    ("min", 2, Some(Operation::Min)),
    ("max", 2, Some(Operation::Max)),
    ("negate", 1, Some(Operation::Negate)),
    ("abs", 1, Some(Operation::Abs)),
    ("<", 2, Some(Operation::Less)),
    ("<=", 2, Some(Operation::LessOrEqual)),
    (">", 2, Some(Operation::Greater)),
    (">=", 2, Some(Operation::GreaterOrEqual)),
    ("==", 2, Some(Operation::Equal)),
    ("/=", 2, None),
    ("not", 1, None),
    ("&&", 2, None),
    ("||", 2, None),
    ("if", 3, None),
];

pub(super) fn is_operation(name: &str) -> bool {
    name == "otherwise" || OPERATIONS.iter().any(|(known, ..)| *known == name)
}

pub(super) fn fixity(name: &str) -> Option<(Associativity, u8)> {
    Some(match name {
        "*" | "div" | "mod" | "quot" | "rem" => (Left, 7),
        "+" | "-" => (Left, 6),
        ":" => (Right, 5),
        "==" | "/=" | "<" | "<=" | ">" | ">=" | "=:=" | "=:<=" => (Neither, 4),
        "&&" => (Right, 3),
        "||" => (Right, 2),
        "&" => (Right, 0),
        _ => return None,
    })
}

impl Reader {
    /// The symbol of a name of the Prelude that is no constructor.
    pub(super) fn operation(&mut self, name: QualifiedName, place: Place) -> Checked<Option<SymbolId>> {
        match (name.text.as_str(), place) {
            _ if name.module.is_some_and(|module| module != "Prelude") => Ok(None),
            ("otherwise", _) => Ok(Some(self.truth(true))),
            ("=:=" | "=:<=", _) => {
                let message = format!("`{name}` can only be a guard, or a part of one between `&` or `&&`");
                refusal(name.span, message, "use `==`, which gives `True` or `False`")
            }
            (known, Place::Pattern) if is_operation(known) => {
                refusal(name.span, format!("a pattern cannot have the built-in `{name}`"), "use a variable and a guard")
            }
            (text, _) => Ok(self.operation_named(if text == "&" { "&&" } else { text })),
        }
    }

    fn operation_named(&mut self, name: &str) -> Option<SymbolId> {
        let &(name, arity, operation) = OPERATIONS.iter().find(|(known, ..)| *known == name)?;
        Some(*self.operations.entry(name).or_insert_with(|| {
            let symbol = self.system.add_symbol(name, arity, Role::Function);
            match operation {
                Some(operation) => self.system.symbol_mut(symbol).meaning = Meaning::Operation(operation),
                None if matches!(name, "if" | "&&" | "||") => self.system.symbol_mut(symbol).set_map([0]),
                None => {}
            }
            symbol
        }))
    }

    pub(super) fn operate(&mut self, name: &str, arguments: &[TermId]) -> TermId {
        let symbol = self.operation_named(name).expect("the operation is in the table");
        self.system.term(symbol, arguments)
    }

    /// The module's own `True` or `False`, if it has one.
    fn truth(&mut self, value: bool) -> SymbolId {
        let name = if value { "True" } else { "False" };
        let own = self.declared.get(&name.into()).copied().filter(|&own| self.system.symbol(own).arity == 0);
        own.unwrap_or_else(|| self.built_in(name, 0))
    }

    pub(super) fn truth_term(&mut self, value: bool) -> TermId {
        let symbol = self.truth(value);
        self.system.term(symbol, &[])
    }

    /// Adds the rules of the operations that the module's rules or these terms use.
    pub(super) fn define_operations(&mut self, terms: impl Iterator<Item = TermId>) {
        if self.operations.is_empty() {
            return;
        }
        let system = &self.system;
        let terms = system.rules.iter().flat_map(|rule| system.sides(rule)).chain(terms);
        let mut used: FxHashSet<SymbolId> =
            terms.flat_map(|term| system.subterms(term)).map(|subterm| system.root(subterm)).collect();
        let truth = [false, true].map(|value| self.truth(value));
        // Each uses only later ones.
        for name in ["/=", "==", "not", "&&", "||", "if"] {
            if self.operations.get(name).is_some_and(|symbol| used.contains(symbol)) {
                for (arguments, right) in self.rules_of(name) {
                    let left = self.operate(name, &arguments);
                    used.extend(self.system.preorder(right).map(|subterm| self.system.root(subterm)));
                    self.system.rules.push(Rule { origin: Origin::BuiltIn, ..Rule::helper(left, right) });
                }
            }
        }
        let boxed = self.system.add_symbol("?integer", 0, Role::Constructor);
        self.system.symbol_mut(boxed).meaning = Meaning::Unknown;
        self.system.results = Some(Results { truth, boxed });
    }

    fn rules_of(&mut self, name: &str) -> Vec<(Vec<TermId>, TermId)> {
        let [no, yes] = [false, true].map(|value| self.truth_term(value));
        let [x, y] = [1, 2].map(|number| self.system.numbered_variable(number));
        match name {
            "/=" => {
                let equal = self.operate("==", &[x, y]);
                vec![(vec![x, y], self.operate("not", &[equal]))]
            }
            "not" => vec![(vec![yes], no), (vec![no], yes)],
            "&&" => vec![(vec![yes, x], x), (vec![no, x], no)],
            "||" => vec![(vec![yes, x], yes), (vec![no, x], x)],
            "if" => vec![(vec![yes, x, y], x), (vec![no, x, y], y)],
            _ => (0..self.system.symbols.len() as SymbolId).filter_map(|symbol| self.equality_of(symbol)).collect(),
        }
    }

    /// `C x1 x2 == C y1 y2 = x1 == y1 && x2 == y2`
    fn equality_of(&mut self, constructor: SymbolId) -> Option<(Vec<TermId>, TermId)> {
        let declared = self.system.symbol(constructor);
        let arity = (declared.role == Role::Constructor).then_some(declared.arity)?;
        let variables: Vec<TermId> = (0..2 * arity).map(|number| self.system.numbered_variable(number)).collect();
        let (lefts, rights) = variables.split_at(arity);
        let pairs: Vec<TermId> = (0..arity).map(|index| self.operate("==", &[lefts[index], rights[index]])).collect();
        let all = pairs.into_iter().rev().reduce(|rest, pair| self.operate("&&", &[pair, rest]))?;
        Some((vec![self.system.term(constructor, lefts), self.system.term(constructor, rights)], all))
    }
}
