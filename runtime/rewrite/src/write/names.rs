//! The names of symbols and variables in a format.

use crate::print::prefix;
use crate::system::{Meaning, Role, Rule, SymbolId, System, TermId};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub(super) struct Names<'a> {
    system: &'a System,
    /// In the order of their declarations.
    pub symbols: IndexMap<SymbolId, String, FxBuildHasher>,
    /// Whether the rules alone show all of them.
    pub are_all_used: bool,
    taken: FxHashSet<String>,
    is_legal: fn(&str) -> bool,
}

/// The names of the symbols and of one rule's variables.
pub(super) struct Scope<'a> {
    names: &'a Names<'a>,
    pub variables: FxHashMap<SymbolId, String>,
}

/// A name for those that Curry writes with brackets or quotes.
pub(crate) fn identifier(name: &str) -> String {
    match name {
        ":" => "cons".to_owned(),
        "[]" => "nil".to_owned(),
        "()" => "unit".to_owned(),
        _ if name.starts_with("(,") => format!("tuple{}", name.len() - 1),
        _ if name.starts_with('\'') => spelled(name),
        _ => name.to_owned(),
    }
}

/// In ASCII letters, digits and underscores, with a letter first.
fn spelled(name: &str) -> String {
    const SIGNS: [(char, &str); 16] = [
        ('+', "plus"),
        ('-', "minus"),
        ('*', "times"),
        ('/', "slash"),
        ('<', "less"),
        ('>', "greater"),
        ('=', "equal"),
        ('.', "dot"),
        (':', "colon"),
        ('&', "and"),
        ('|', "bar"),
        ('!', "bang"),
        ('#', "hash"),
        ('@', "at"),
        ('\'', "prime"),
        ('\\', "backslash"),
    ];
    let pieces = name.split_inclusive(|next: char| !next.is_ascii_alphanumeric()).flat_map(|piece| {
        let word = piece.trim_end_matches(|last: char| !last.is_ascii_alphanumeric());
        let sign = piece[word.len()..].chars().next().filter(|&sign| sign != '_').map(|sign| {
            let known = SIGNS.iter().find(|(known, _)| *known == sign);
            known.map_or_else(|| format!("u{}", u32::from(sign)), |(_, name)| (*name).to_owned())
        });
        (!word.is_empty()).then(|| word.to_owned()).into_iter().chain(sign)
    });
    let text = pieces.collect::<Vec<_>>().join("_");
    if text.starts_with(|first: char| first.is_ascii_alphabetic()) { text } else { format!("n{text}") }
}

impl<'a> Names<'a> {
    /// Names the symbols of the rules and of `goals`, and `with_unused` all others that were declared.
    pub(super) fn new(system: &'a System, goals: &[TermId], with_unused: bool, is_legal: fn(&str) -> bool) -> Self {
        let terms = system.rules.iter().flat_map(|rule| system.sides(rule)).chain(goals.iter().copied());
        let subterms = terms.flat_map(|term| system.preorder(term)).filter(|&subterm| !system.is_variable(subterm));
        let mut symbols: IndexSet<SymbolId, FxBuildHasher> = subterms.map(|subterm| system.root(subterm)).collect();
        let used = symbols.len();
        if with_unused {
            let is_declared = |symbol: &SymbolId| {
                let symbol = system.symbol(*symbol);
                symbol.role == Role::Constructor && symbol.meaning == Meaning::Plain
            };
            symbols.extend((0..system.symbols.len() as SymbolId).filter(is_declared));
            symbols.sort_unstable();
        }
        let own = |symbol| {
            let name = &system.symbol(symbol).name;
            if system.is_curry { identifier(name) } else { name.clone() }
        };
        // Names that can stay have the first choice.
        let mut taken = FxHashSet::default();
        let stays = |&symbol: &SymbolId| {
            let name = own(symbol);
            (symbol, (name == system.symbol(symbol).name && is_legal(&name) && taken.insert(name.clone()), name))
        };
        let first: Vec<_> = symbols.iter().map(stays).collect();
        let changed = |(symbol, (stays, name)): (SymbolId, (bool, String))| {
            let base = if is_legal(&name) { name } else { spelled(&name) };
            let others = [format!("{base}_")].into_iter().chain((symbol..).map(|number| format!("{base}_{number}")));
            let mut candidates = std::iter::once(base.clone()).chain(others);
            (
                symbol,
                candidates.find(|name| stays || (is_legal(name) && taken.insert(name.clone()))).unwrap_or_default(),
            )
        };
        let symbols: IndexMap<_, _, _> = first.into_iter().map(changed).collect();
        Names { system, are_all_used: symbols.len() == used, symbols, taken, is_legal }
    }

    pub(super) fn in_rule(&self, rule: &Rule) -> Scope<'_> {
        let is_free = |name: &str| (self.is_legal)(name) && !self.taken.contains(name);
        Scope { names: self, variables: self.system.variable_names(rule, is_free) }
    }

    pub(super) fn in_goals(&self) -> Scope<'_> {
        Scope { names: self, variables: FxHashMap::default() }
    }

    /// The variables of all rules, each once.
    pub(super) fn variables(&self) -> IndexSet<String> {
        let of_rule = |rule| {
            let scope = self.in_rule(rule);
            self.system.rule_variables(rule).into_iter().map(move |variable| scope.name(variable).to_owned())
        };
        self.system.rules.iter().flat_map(of_rule).collect()
    }
}

impl Scope<'_> {
    /// That of the term's root.
    pub(super) fn name(&self, term: TermId) -> &str {
        let symbol = self.names.system.root(term);
        self.variables.get(&symbol).unwrap_or_else(|| &self.names.symbols[&symbol])
    }

    /// `f(x,y)`
    pub(super) fn prefix(&self, term: TermId) -> String {
        let mut text = String::new();
        let view = |term| (self.name(term), self.names.system.parts(term).1);
        prefix::write_term(&mut text, term, view).expect("writing to a string cannot fail");
        text
    }

    /// Calls `enter` on each subterm, and `leave` after its arguments.
    pub(super) fn walk(
        &self,
        root: TermId,
        text: &mut String,
        enter: impl Fn(&mut String, TermId),
        leave: impl Fn(&mut String, TermId),
    ) {
        let mut pending = vec![(root, false)];
        while let Some((term, is_left)) = pending.pop() {
            if is_left {
                leave(text, term);
            } else {
                enter(text, term);
                pending.push((term, true));
                pending.extend(self.names.system.parts(term).1.iter().rev().map(|&argument| (argument, false)));
            }
        }
    }

    /// ` (f x y)`, with a space before each subterm and with `name` for each name.
    pub(super) fn bracketed(&self, root: TermId, name: impl Fn(&TermId, &str) -> String) -> String {
        let (mut text, is_leaf) = (String::new(), |term| self.names.system.parts(term).1.is_empty());
        let enter = |text: &mut String, term| {
            text.push_str(if is_leaf(term) { " " } else { " (" });
            text.push_str(&name(&term, self.name(term)));
        };
        self.walk(root, &mut text, enter, |text, term| text.extend((!is_leaf(term)).then_some(')')));
        text
    }
}
