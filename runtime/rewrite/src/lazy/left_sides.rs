//! Matching modulo laziness, by rules whose left sides have at most two symbols (section 4.3 of the paper). A function
//! whose patterns look into no lazy argument keeps its rules: the matching automaton does the same for it.
//!
//! Each new function `f_g` or `f'` is a state of the match. It knows the call so far, has the unread subterms as its
//! arguments, and works for the most specific rule that can still apply: it reads what is evaluated, and only then
//! calls `inst` on the rightmost lazy subterm that the rule needs.
//!
//! The paper's two principles stray from its Definition 4.1.2 in two ways, and this keeps to the definition. They lose
//! the order of specificity when they flatten a lazy argument into `f_g`; here each state keeps all rules that still
//! fit, in their order. And they force a thunk even where another lazy argument, evaluated earlier, already rules the
//! match out; here a rule that needs several asks `isThunk` about the others first.

use super::{Transformation, helper_name, spelled};
use crate::automaton::too_many_overlaps;
use crate::system::{Relation, Role, Rule, Substitution, SymbolId, System, TermId};
use curry_source::Diagnostic;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// The states of all functions may hold this many rules and arguments in all.
const BUDGET: usize = 3_000_000;

/// What is known of an unread subterm.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Status {
    Evaluated,
    Lazy,
    /// Lazy, and seen to be a thunk since the last evaluation.
    Thunk,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// The call, with a variable for each unread subterm. A variable is named after its position.
    call: TermId,
    unread: Vec<(TermId, Status)>,
    /// Indices of rules, the most specific first.
    rules: Vec<usize>,
}

/// The rules of one function while they are made.
struct Chain<'a> {
    into: &'a mut Transformation,
    rules: &'a [Rule],
    /// Each with its function.
    states: IndexMap<State, SymbolId, FxBuildHasher>,
}

/// The unread subterms of `call` at which a left side has a symbol, from left to right, each with that symbol.
fn needs(system: &System, left: TermId, call: TermId) -> Vec<(TermId, SymbolId)> {
    let (mut needed, mut pending) = (Vec::new(), vec![(left, call)]);
    while let Some((pattern, subterm)) = pending.pop() {
        if system.is_variable(pattern) {
            continue;
        } else if system.is_variable(subterm) {
            needed.push((subterm, system.root(pattern)));
        }
        pending.extend(system.parts(pattern).1.iter().copied().zip(system.parts(subterm).1.iter().copied()).rev());
    }
    needed
}

pub(crate) fn looks_into_lazy_argument(system: &System, left: TermId) -> bool {
    system.preorder(left).any(|parent| {
        let mut arguments = system.parts(parent).1.iter().enumerate();
        arguments.any(|(index, &argument)| !system.is_variable(argument) && !system.head(parent).is_eager(index))
    })
}

impl Transformation {
    /// Adds the eager rules for the user's, which are sorted by function and specificity.
    pub(super) fn left_sides(&mut self, rules: &[Rule]) -> Result<(), Box<Diagnostic>> {
        let groups: Vec<&[Rule]> =
            rules.chunk_by(|one, other| self.system.root(one.left) == self.system.root(other.left)).collect();
        for group in &groups {
            if group.iter().any(|rule| looks_into_lazy_argument(&self.system, rule.left)) {
                let function = self.system.root(group[0].left);
                let declared = self.system.symbol(function).clone();
                let name = helper_name(&self.system, function, "_stuck");
                let variables: Vec<TermId> = (0..declared.arity).map(|at| self.system.numbered_variable(at)).collect();
                let call = self.system.term(function, &variables);
                let stuck = self.helper(&name, Role::Constructor, call, variables);
                self.system.symbol_mut(stuck).set_map((0..declared.arity).filter(|&index| declared.is_eager(index)));
                self.stuck.insert(function, stuck);
            }
        }
        let mut budget = BUDGET;
        for group in groups {
            let mut group = group.to_vec();
            for rule in &mut group {
                rule.left = self.with_stuck_calls(rule.left, Some(rule.left));
                let mut conditions = self.system.conditions(rule).to_vec();
                for condition in conditions.iter_mut().filter(|condition| condition.relation == Relation::Oriented) {
                    condition.right = self.with_stuck_calls(condition.right, None);
                }
                rule.conditions = self.system.store_conditions(&conditions);
            }
            if !self.stuck.contains_key(&self.system.root(group[0].left)) {
                self.system.rules.extend(group);
            } else if Chain::make(self, &group, &mut budget).is_none() {
                self.system.rules = group;
                return Err(too_many_overlaps(&self.system, 0));
            }
        }
        Ok(())
    }

    /// A call inside a pattern can only meet a call that is stuck. `redex` is the one that is no such call.
    fn with_stuck_calls(&mut self, pattern: TermId, redex: Option<TermId>) -> TermId {
        let mut forms = Substitution::default();
        for subterm in self.system.subterms(pattern) {
            let symbol = self.system.root(subterm);
            let symbol = self.stuck.get(&symbol).filter(|_| Some(subterm) != redex).map_or(symbol, |&stuck| stuck);
            let arguments: Vec<TermId> = self.system.parts(subterm).1.iter().map(|argument| forms[argument]).collect();
            forms.insert(subterm, self.system.term(symbol, &arguments));
        }
        forms[&pattern]
    }

    /// The two results of `isThunk`, which gets its rules when they are first asked for.
    fn answers(&mut self) -> [TermId; 2] {
        *self.answers.get_or_insert_with(|| {
            let system = &mut self.system;
            let [yes, no] = ["Yes", "No"].map(|name| {
                let symbol = system.fresh_symbol(name, 0, Role::Constructor);
                system.term(symbol, &[])
            });
            let variables = [1, 2].map(|number| system.numbered_variable(number));
            for (argument, right) in [(system.term(self.thunk, &variables), yes), (variables[0], no)] {
                let left = system.term(self.is_thunk, &[argument]);
                system.rules.push(Rule::helper(left, right));
            }
            [yes, no]
        })
    }
}

impl Chain<'_> {
    /// None if the budget runs out.
    fn make(into: &mut Transformation, rules: &[Rule], budget: &mut usize) -> Option<()> {
        let mut chain = Chain { into, rules, states: IndexMap::default() };
        let function = chain.into.system.root(rules[0].left);
        let (call, unread) = chain.open(function, None);
        chain.states.insert(State { call, unread, rules: (0..rules.len()).collect() }, function);
        let mut done = 0;
        while let Some((state, &function)) = chain.states.get_index(done) {
            let state = state.clone();
            *budget = budget.checked_sub((state.rules.len() + 1) * chain.into.system.size(state.call) as usize)?;
            chain.define(function, state);
            done += 1;
        }
        Some(())
    }

    fn add(&mut self, left: TermId, right: TermId) {
        self.into.system.rules.push(Rule::helper(left, right));
    }

    fn needs(&self, rule: usize, state: &State) -> Vec<(TermId, SymbolId)> {
        needs(&self.into.system, self.rules[rule].left, state.call)
    }

    /// A function applied to the unread subterms, of which one may be replaced.
    fn applied(&mut self, function: SymbolId, state: &State, replaced: Option<(TermId, TermId)>) -> TermId {
        let argument = |variable| replaced.filter(|&(old, _)| old == variable).map_or(variable, |(_, new)| new);
        let arguments: Vec<TermId> = state.unread.iter().map(|&(variable, _)| argument(variable)).collect();
        self.into.system.term(function, &arguments)
    }

    /// The symbol applied to the variables for the positions below `parent`, and these with their laziness.
    fn open(&mut self, symbol: SymbolId, parent: Option<TermId>) -> (TermId, Vec<(TermId, Status)>) {
        let system = &mut self.into.system;
        let unread: Vec<_> = (0..system.symbol(symbol).arity)
            .map(|index| {
                let status = if system.symbol(symbol).is_eager(index) { Status::Evaluated } else { Status::Lazy };
                (system.variable(&format!("?{index} below {parent:?}")), status)
            })
            .collect();
        let arguments: Vec<TermId> = unread.iter().map(|&(variable, _)| variable).collect();
        (system.term(symbol, &arguments), unread)
    }

    /// The function of a state. A new one is named after the call's function and `suffix`.
    fn function_of(&mut self, state: &State, suffix: &str) -> SymbolId {
        *self.states.entry(state.clone()).or_insert_with(|| {
            let name = helper_name(&self.into.system, self.into.system.root(state.call), suffix);
            self.into.helper(&name, Role::Function, state.call, state.variables().collect())
        })
    }

    fn define(&mut self, function: SymbolId, state: State) {
        let needed: Vec<TermId> = self.needs(state.rules[0], &state).into_iter().map(|(subterm, _)| subterm).collect();
        let first_of =
            |subterms: &[TermId], status| subterms.iter().copied().find(|&it| state.unread.contains(&(it, status)));
        let left = self.applied(function, &state, None);
        match (first_of(&needed, Status::Evaluated), needed.split_last()) {
            (_, None) => self.go_on(left, state, ""),
            (Some(subterm), _) => self.branch(function, state, subterm),
            (None, Some((&rightmost, others))) => match first_of(others, Status::Lazy) {
                Some(other) => self.ask(left, state, other),
                None => self.force(left, state.after_evaluation(), rightmost),
            },
        }
    }

    /// The first principle: a rule for each symbol that is wanted at an evaluated subterm, and one for all others.
    fn branch(&mut self, function: SymbolId, state: State, subterm: TermId) {
        let (mut by_symbol, mut indifferent) = (IndexMap::<SymbolId, Vec<usize>>::new(), Vec::new());
        for &rule in &state.rules {
            let needed = self.needs(rule, &state);
            match needed.iter().find(|&&(needed, _)| needed == subterm) {
                Some(&(_, symbol)) => by_symbol.entry(symbol).or_default().push(rule),
                None => indifferent.push(rule),
            }
            if needed.is_empty() && !self.rules[rule].is_conditional() {
                break;
            }
        }
        for (symbol, mut rules) in by_symbol {
            rules.extend(&indifferent);
            rules.sort_unstable();
            let (pattern, arguments) = self.open(symbol, Some(subterm));
            let call = self.into.system.substitute(state.call, &mut Substitution::from_iter([(subterm, pattern)]));
            let unread = state
                .unread
                .iter()
                .flat_map(|old| if old.0 == subterm { &arguments } else { std::slice::from_ref(old) });
            let next = State { call, unread: unread.copied().collect(), rules };
            let suffix = format!("_{}", spelled(&self.into.system.symbol(symbol).name).replace('\'', ""));
            let left = self.applied(function, &state, Some((subterm, pattern)));
            self.go_on(left, next, &suffix);
        }
        let left = self.applied(function, &state, None);
        self.go_on(left, State { rules: indifferent, ..state }, "'");
    }

    /// Adds a rule for `left` that ends the match, if `next` would do no more than that, or else leads to `next`.
    fn go_on(&mut self, left: TermId, mut next: State, suffix: &str) {
        let mut ready = 0;
        while let Some(&first) = next.rules.get(ready).filter(|&&first| self.needs(first, &next).is_empty()) {
            let (rule, system) = (self.rules[first], &mut self.into.system);
            let rule = system.instantiate(&rule, &mut system.bindings(rule.left, next.call));
            system.rules.push(Rule { left, ..rule });
            if !rule.is_conditional() {
                return;
            }
            (next, ready) = (next.after_evaluation(), ready + 1);
        }
        next.rules.drain(..ready);
        match next.rules.first() {
            None => {
                let system = &mut self.into.system;
                let stuck = system.term(self.into.stuck[&system.root(next.call)], &system.arguments(next.call));
                self.add(left, stuck);
            }
            Some(_) => {
                let function = self.function_of(&next, suffix);
                let right = self.applied(function, &next, None);
                self.add(left, right);
            }
        }
    }

    /// The second principle: a rule for `left` that evaluates a lazy subterm.
    fn force(&mut self, left: TermId, state: State, subterm: TermId) {
        let next = state.with(subterm, Status::Evaluated);
        let (function, value) = (self.function_of(&next, "'"), self.into.system.term(self.into.inst, &[subterm]));
        let right = self.applied(function, &next, Some((subterm, value)));
        self.add(left, right);
    }

    /// Rules that find out whether a lazy subterm is evaluated already.
    fn ask(&mut self, left: TermId, state: State, subterm: TermId) {
        let [yes, no] = self.into.answers();
        let system = &mut self.into.system;
        let name = helper_name(system, system.root(state.call), "_if");
        let variables = std::iter::once(system.numbered_variable(0)).chain(state.variables()).collect();
        let function = self.into.helper(&name, Role::Function, state.call, variables);
        let system = &mut self.into.system;
        let [asking, on_yes, on_no] = [system.term(self.into.is_thunk, &[subterm]), yes, no]
            .map(|first| system.term(function, &std::iter::once(first).chain(state.variables()).collect::<Vec<_>>()));
        self.add(left, asking);
        self.go_on(on_yes, state.clone().with(subterm, Status::Thunk), "'");
        self.force(on_no, state, subterm);
    }
}

impl State {
    fn variables(&self) -> impl Iterator<Item = TermId> {
        self.unread.iter().map(|&(variable, _)| variable)
    }

    /// Evaluating anything can evaluate thunks that it shares.
    fn after_evaluation(mut self) -> State {
        let thunks = self.unread.iter_mut().filter(|(_, status)| *status == Status::Thunk);
        thunks.for_each(|(_, status)| *status = Status::Lazy);
        self
    }

    fn with(mut self, subterm: TermId, new: Status) -> State {
        self.unread.iter_mut().filter(|(variable, _)| *variable == subterm).for_each(|(_, status)| *status = new);
        self
    }
}
