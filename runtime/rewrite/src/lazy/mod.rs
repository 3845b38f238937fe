//! Lazy rewriting as eager rewriting, by section 4 of Fokkink, Kamperman and Walters, "Lazy Rewriting on Eager
//! Machinery".
//!
//! The rules are ordered by specificity. A lazy argument of a right side becomes a thunk `Θ λ (vec x…)`, which `inst`
//! turns back into a term when it is needed (`right_sides`). A function whose patterns look into lazy arguments becomes
//! a chain of small rules that call `inst` on them one at a time (`left_sides`).

mod left_sides;
mod right_sides;

pub(crate) use left_sides::looks_into_lazy_argument;

use crate::eager::Order;
use crate::heap::{Heap, Node, constant, header};
use crate::system::{Meaning, Role, Rule, SymbolId, System, TermId};
use curry_source::Diagnostic;
use rustc_hash::FxHashMap;

/// The eager system while it is made. Its symbols and terms extend those of the lazy one.
pub(crate) struct Transformation {
    pub system: System,
    thunk: SymbolId,
    inst: SymbolId,
    /// Made when first needed; it has a number from the start, for the machine.
    is_thunk: SymbolId,
    answers: Option<[TermId; 2]>,
    /// The symbol `vec` for each string of eager (1) and lazy (0) arguments.
    vectors: FxHashMap<String, SymbolId>,
    /// The term that each token stands for, and the variables of it that the vector holds.
    tokens: FxHashMap<SymbolId, (TermId, Vec<TermId>)>,
    /// For `inst` and each helper, the term that a call of it stands for, and the variables for its arguments.
    meanings: FxHashMap<SymbolId, (TermId, Vec<TermId>)>,
    inst_rules: Vec<Rule>,
    /// For a function that has become a chain, the constructor for its calls that no rule fits: the paper's last `f^d`.
    stuck: FxHashMap<SymbolId, SymbolId>,
}

/// Gives the eager system, and the goals in it.
pub(crate) fn transform(
    mut system: System,
    goals: &[TermId],
) -> Result<(Transformation, Vec<TermId>), Box<Diagnostic>> {
    let mut rules = std::mem::take(&mut system.rules);
    rules.sort_by_cached_key(|rule| specificity(&system, rule.left));
    let mut transformation = Transformation {
        thunk: system.fresh_symbol("Θ", 2, Role::Constructor),
        inst: system.fresh_symbol("inst", 1, Role::Function),
        is_thunk: system.fresh_symbol("isThunk", 1, Role::Function),
        system,
        answers: None,
        vectors: FxHashMap::default(),
        tokens: FxHashMap::default(),
        meanings: FxHashMap::default(),
        inst_rules: Vec::new(),
        stuck: FxHashMap::default(),
    };
    let mut sharing = Vec::new();
    for rule in &mut rules {
        (rule.right, rule.conditions) =
            (transformation.right_side(rule, &mut sharing), transformation.conditions(rule));
    }
    let goals = goals.iter().map(|&goal| transformation.goal(goal)).collect();
    transformation.left_sides(&rules)?;
    let (system, inst) = (&mut transformation.system, transformation.inst);
    let variable = system.numbered_variable(1);
    let not_thunked = Rule::helper(system.term(inst, &[variable]), variable);
    system.rules.extend(sharing.into_iter().chain(transformation.inst_rules.drain(..)).chain([not_thunked]));
    transformation.meanings.insert(inst, (variable, vec![variable]));
    Ok((transformation, goals))
}

/// A key that sorts the more specific of two left sides first (Definition 4.1.1): its symbols, with the eager arguments
/// of each from left to right and then the lazy ones from right to left, where a variable comes after any other symbol.
fn specificity(system: &System, left: TermId) -> Vec<SymbolId> {
    let (mut key, mut pending) = (Vec::new(), vec![left]);
    while let Some(next) = pending.pop() {
        key.push(if system.is_variable(next) { SymbolId::MAX } else { system.root(next) });
        let arguments = system.parts(next).1.iter().enumerate();
        let with_laziness =
            |eager| arguments.clone().filter(move |&(index, _)| system.head(next).is_eager(index) == eager);
        pending.extend(with_laziness(false).chain(with_laziness(true).rev()).map(|(_, &argument)| argument));
    }
    key
}

impl Transformation {
    pub(crate) fn order(&self) -> Order {
        Order::Lazy { thunk: self.thunk, inst: self.inst, is_thunk: self.is_thunk }
    }

    /// Turns a term of the eager system into the term that it stands for, by redirecting thunks and helpers.
    pub(crate) fn restore(&self, heap: &mut Heap, root: Node) {
        let (mut seen, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            let node = heap.follow(node);
            seen.resize(heap.top, false);
            let meaning = match heap.arguments(node) {
                &[token, vector] if heap.symbol(node) == self.thunk => {
                    Some((&self.tokens[&heap.symbol(token)], vector))
                }
                _ => self.meanings.get(&heap.symbol(node)).map(|meaning| (meaning, node)),
            };
            if let Some(((term, variables), holder)) = meaning {
                let term = self.build(heap, *term, variables, holder);
                heap.redirect(node, term);
                pending.push(term);
            } else if !std::mem::replace(&mut seen[node as usize], true) {
                pending.extend(heap.arguments(node));
            }
        }
    }

    /// Adds a symbol whose calls stand for `term`, with their arguments for the variables.
    fn helper(&mut self, name: &str, role: Role, term: TermId, variables: Vec<TermId>) -> SymbolId {
        let symbol = self.system.fresh_symbol(name, variables.len(), role);
        self.system.symbol_mut(symbol).meaning = Meaning::Unknown;
        self.meanings.insert(symbol, (term, variables));
        symbol
    }

    /// The term with the arguments of `holder` for the variables.
    fn build(&self, heap: &mut Heap, term: TermId, variables: &[TermId], holder: Node) -> Node {
        let mut nodes: FxHashMap<TermId, Node> =
            variables.iter().copied().zip(heap.arguments(holder).to_vec()).collect();
        for subterm in self.system.subterms(term).into_iter().filter(|&subterm| !self.system.is_variable(subterm)) {
            let node = match self.system.parts(subterm) {
                (symbol, []) => constant(symbol, true),
                (symbol, arguments) => {
                    heap.allocate(header(symbol, true), arguments.iter().map(|argument| nodes[argument]))
                }
            };
            nodes.insert(subterm, node);
        }
        nodes[&term]
    }
}

/// A name for a helper of a function, which may be an operator.
fn helper_name(system: &System, function: SymbolId, suffix: &str) -> String {
    format!("{}{suffix}", spelled(&system.symbol(function).name))
}

/// A name in letters and digits.
fn spelled(name: &str) -> &str {
    match name {
        ":" => "cons",
        "[]" => "nil",
        _ if name.starts_with('(') => "tuple",
        _ if name.chars().all(|next| next.is_alphanumeric() || matches!(next, '_' | '\'')) => name,
        _ => "op",
    }
}
