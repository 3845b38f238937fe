//! Right sides and the goal: sharing (section 3.3 of the paper), thunks (4.2, 4.4 and 4.5) and migrant variables (4.6).

use super::{Transformation, helper_name, spelled};
use crate::system::{Conditions, Relation, Role, Rule, Substitution, SymbolId, System, TermId};
use rustc_hash::{FxHashMap, FxHashSet};

type Terms = FxHashSet<TermId>;

/// The subterms that are reached from the root through eager arguments alone.
fn active_subterms(system: &System, term: TermId) -> Terms {
    let (mut active, mut pending) = (Terms::default(), vec![term]);
    while let Some(next) = pending.pop() {
        if active.insert(next) {
            let arguments = system.parts(next).1.iter().enumerate();
            pending.extend(
                arguments.filter(|&(index, _)| system.head(next).is_eager(index)).map(|(_, &argument)| argument),
            );
        }
    }
    active
}

/// The variables that are lazy arguments in a left side, and its other proper subterms, which are in lazy normal form.
fn lazy_and_normal(system: &System, left: TermId) -> (Terms, Terms) {
    let (mut lazy, mut normal) = (Terms::default(), Terms::default());
    for parent in system.subterms(left) {
        for (index, &argument) in system.parts(parent).1.iter().enumerate() {
            let is_lazy = system.is_variable(argument) && !system.head(parent).is_eager(index);
            if is_lazy { &mut lazy } else { &mut normal }.insert(argument);
        }
    }
    (lazy, normal)
}

/// The same for a rule, whose conditions may bind more variables.
fn lazy_and_normal_in_rule(system: &System, rule: &Rule) -> (Terms, Terms) {
    let (mut lazy, normal) = lazy_and_normal(system, rule.left);
    for condition in system.conditions(rule).iter().filter(|condition| condition.relation == Relation::Oriented) {
        lazy.extend(lazy_and_normal(system, condition.right).0);
    }
    (lazy, normal)
}

impl Transformation {
    pub(super) fn conditions(&mut self, rule: &Rule) -> Conditions {
        let (lazy, normal) = lazy_and_normal_in_rule(&self.system, rule);
        let mut conditions = self.system.conditions(rule).to_vec();
        for condition in &mut conditions {
            condition.left = self.eager_form(condition.left, &lazy, &normal);
            if condition.relation != Relation::Oriented {
                condition.right = self.eager_form(condition.right, &lazy, &normal);
            }
        }
        self.system.store_conditions(&conditions)
    }

    /// The eager form of a rule's right side. The rules that it needs for sharing go into `sharing`.
    pub(super) fn right_side(&mut self, rule: &Rule, sharing: &mut Vec<Rule>) -> TermId {
        let (mut lazy, normal) = lazy_and_normal_in_rule(&self.system, rule);
        let mut right = rule.right;
        // A right side and the helpers that it goes through, each with the left side of the next.
        let mut stages = Vec::new();
        while let shared @ [_, ..] = self.innermost_shared(right, &normal).as_slice() {
            let active = active_subterms(&self.system, right);
            let names = shared.iter().map(|&term| (term, self.system.variable(&format!("?shared{term}"))));
            let names: Substitution = names.collect();
            right = self.system.substitute(right, &mut names.clone());
            let meanings: Substitution = names.iter().map(|(&term, &name)| (name, term)).collect();
            let parameters = self.system.variables_of(right);
            let arguments: Vec<TermId> = parameters.iter().map(|name| *meanings.get(name).unwrap_or(name)).collect();
            let name = helper_name(&self.system, self.system.root(rule.left), "_shared");
            let helper = self.system.fresh_symbol(&name, parameters.len(), Role::Function);
            let is_eager = |argument: &TermId| match self.system.is_variable(*argument) {
                true => !lazy.contains(argument) || active.contains(argument),
                false => active.contains(argument),
            };
            let eager: Vec<bool> = arguments.iter().map(is_eager).collect();
            self.system.symbol_mut(helper).set_map((0..eager.len()).filter(|&index| eager[index]));
            let (call, left) = (self.system.term(helper, &arguments), self.system.term(helper, &parameters));
            stages.push((self.eager_form(call, &lazy, &normal), left));
            lazy = lazy_and_normal(&self.system, left).0;
        }
        let last = self.eager_form(right, &lazy, &normal);
        stages.into_iter().rfold(last, |right, (call, left)| {
            sharing.push(Rule::helper(left, right));
            self.meanings.insert(self.system.root(left), (right, self.system.arguments(left).to_vec()));
            call
        })
    }

    /// The subterms that occur twice, once at least under a lazy argument, and have no such subterm themselves. The
    /// machine shares those that are always active, and a constant constructor is not worth sharing.
    fn innermost_shared(&self, right: TermId, normal: &Terms) -> Vec<TermId> {
        let system = &self.system;
        let subterms = system.subterms(right);
        let mut uses: FxHashMap<TermId, (usize, bool)> = FxHashMap::from_iter([(right, (1, false))]);
        for &parent in subterms.iter().rev() {
            let (_, is_delayed) = uses[&parent];
            for (index, &argument) in system.parts(parent).1.iter().enumerate() {
                let (count, delayed) = uses.entry(argument).or_default();
                *count += 1;
                *delayed |= is_delayed || !system.head(parent).is_eager(index);
            }
        }
        let (mut shared, mut holders) = (Vec::new(), Terms::default());
        for &subterm in &subterms {
            let arguments = system.parts(subterm).1;
            let is_work =
                !normal.contains(&subterm) && (system.head(subterm).role == Role::Function || !arguments.is_empty());
            if arguments.iter().any(|argument| holders.contains(argument)) {
                holders.insert(subterm);
            } else if is_work && matches!(uses[&subterm], (2.., true)) {
                holders.insert(subterm);
                shared.push(subterm);
            }
        }
        shared
    }

    /// Thunks the lazy arguments, innermost first, and puts `inst` around the migrant variables.
    fn eager_form(&mut self, right: TermId, lazy: &Terms, normal: &Terms) -> TermId {
        let active = active_subterms(&self.system, right);
        let still_lazy: Terms = lazy.difference(&active).copied().collect();
        let mut thunked = Substitution::default();
        for subterm in self.system.subterms(right) {
            let mut arguments = self.system.parts(subterm).1.to_vec();
            for (index, argument) in arguments.iter_mut().enumerate() {
                let stays = self.system.head(subterm).is_eager(index)
                    || self.system.is_variable(*argument)
                    || normal.contains(argument);
                *argument = if stays { thunked[argument] } else { self.thunk_of(thunked[argument], &still_lazy) };
            }
            thunked.insert(subterm, self.system.term(self.system.root(subterm), &arguments));
        }
        self.instantiate(thunked[&right], lazy.intersection(&active).copied().collect())
    }

    fn instantiate(&mut self, term: TermId, migrants: Vec<TermId>) -> TermId {
        let mut calls =
            migrants.into_iter().map(|variable| (variable, self.system.term(self.inst, &[variable]))).collect();
        self.system.substitute(term, &mut calls)
    }

    /// A thunk for a term whose own lazy arguments are thunks already.
    fn thunk_of(&mut self, term: TermId, lazy: &Terms) -> TermId {
        let token = self.system.fresh_symbol(&format!("λ{}", self.tokens.len() + 1), 0, Role::Constructor);
        let variables = self.system.variables_of(term);
        let vector = self.vector(variables.iter().map(|variable| !lazy.contains(variable)));
        let active = active_subterms(&self.system, term);
        let migrants =
            variables.iter().copied().filter(|variable| lazy.contains(variable) && active.contains(variable));
        let right = self.instantiate(term, migrants.collect());
        self.define_token(token, vector, variables, term, right)
    }

    /// Adds the rule of `inst` for a token, and gives the thunk on its left side.
    fn define_token(
        &mut self,
        token: SymbolId,
        vector: SymbolId,
        variables: Vec<TermId>,
        term: TermId,
        right: TermId,
    ) -> TermId {
        let thunk = self.make_thunk(token, vector, &variables);
        self.inst_rules.push(Rule::helper(self.system.term(self.inst, &[thunk]), right));
        self.tokens.insert(token, (term, variables));
        thunk
    }

    fn make_thunk(&mut self, token: SymbolId, vector: SymbolId, contents: &[TermId]) -> TermId {
        let parts = [self.system.term(token, &[]), self.system.term(vector, contents)];
        self.system.term(self.thunk, &parts)
    }

    fn vector(&mut self, eager: impl Iterator<Item = bool>) -> SymbolId {
        let bits: String = eager.map(|is_eager| if is_eager { '1' } else { '0' }).collect();
        let make = |bits: &String| self.system.fresh_symbol(&format!("vec{bits}"), bits.len(), Role::Constructor);
        *self.vectors.entry(bits).or_insert_with_key(make)
    }

    /// The goal, with a thunk `Θ τ_f (vec …)` for each of its nodes that is not active. Equal subterms are one node.
    pub(super) fn goal(&mut self, goal: TermId) -> TermId {
        let active = active_subterms(&self.system, goal);
        let (mut forms, mut tokens) = (Substitution::default(), FxHashMap::default());
        for subterm in self.system.subterms(goal) {
            let symbol = self.system.root(subterm);
            let arguments: Vec<TermId> = self.system.parts(subterm).1.iter().map(|argument| forms[argument]).collect();
            let form = if active.contains(&subterm) {
                self.system.term(symbol, &arguments)
            } else {
                let (token, vector) = *tokens.entry(symbol).or_insert_with(|| self.token_of(symbol));
                self.make_thunk(token, vector, &arguments)
            };
            forms.insert(subterm, form);
        }
        forms[&goal]
    }

    fn token_of(&mut self, symbol: SymbolId) -> (SymbolId, SymbolId) {
        let declared = self.system.symbol(symbol).clone();
        let token = self.system.fresh_symbol(&format!("τ_{}", spelled(&declared.name)), 0, Role::Constructor);
        let vector = self.vector(std::iter::repeat_n(false, declared.arity));
        let variables: Vec<TermId> = (1..=declared.arity).map(|number| self.system.numbered_variable(number)).collect();
        let term = self.system.term(symbol, &variables);
        let migrants = variables.iter().enumerate().filter(|&(index, _)| declared.is_eager(index));
        let right = self.instantiate(term, migrants.map(|(_, &variable)| variable).collect());
        self.define_token(token, vector, variables, term, right);
        (token, vector)
    }
}
