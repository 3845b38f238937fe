//! Matching modulo laziness, by rules whose left sides have at most two symbols (section 4.3 of the paper). A function
//! whose patterns look into no lazy argument keeps its rules: the matching automaton does the same for it.
//!
//! Each new function `f_g` or `f'` is a state of the match. It knows the call so far, has the unread subterms as its
//! arguments, and works for the most specific rule that can still apply: it reads what is evaluated, and only then calls
//! `inst` on the rightmost lazy subterm that the rule needs.
//!
//! The paper's two principles stray from its Definition 4.1.2 in two ways, and this keeps to the definition. They lose the
//! order of specificity when they flatten a lazy argument into `f_g`; here each state keeps all rules that still fit, in
//! their order. And they force a thunk even where another lazy argument, evaluated earlier, already rules the match out;
//! here a rule that needs several asks `isThunk` about the others first.

use super::{Transformation, helper_name, spelled};
use crate::automaton::too_many_overlaps;
use crate::system::{Role, Rule, Substitution, SymbolId, System, TermId};
use curry_source::Diagnostic;
use indexmap::IndexMap;

/// The states of all functions may hold this many rules and arguments in all.
const BUDGET: usize = 3_000_000;

/// What is known of an unread subterm.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Evaluated,
    Lazy,
    /// Lazy, and seen to be a thunk since the last evaluation.
    Thunk,
}

#[derive(Clone)]
struct State {
    function: SymbolId,
    /// The call, with a variable for each unread subterm.
    call: TermId,
    unread: Vec<(TermId, Status)>,
    /// How many variables have been used.
    variables: usize,
    /// Indices of rules, the most specific first.
    rules: Vec<usize>,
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

fn looks_into_lazy_argument(system: &System, left: TermId) -> bool {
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
                let stuck = self.system.fresh_symbol(&name, declared.arity, Role::Constructor);
                let symbol = &mut self.system.symbols[stuck as usize];
                (symbol.annotation, symbol.pragma) = (declared.annotation, declared.pragma);
                self.stuck.insert(function, stuck);
            }
        }
        let mut budget = BUDGET;
        for group in groups {
            let mut group = group.to_vec();
            for rule in &mut group {
                rule.left = self.with_stuck_calls(rule.left);
            }
            if !self.stuck.contains_key(&self.system.root(group[0].left)) {
                self.system.rules.extend(group);
            } else if self.chain(&group, &mut budget).is_none() {
                self.system.rules = group;
                return Err(too_many_overlaps(&self.system, 0));
            }
        }
        Ok(())
    }

    /// A call inside a pattern can only meet a call that is stuck.
    fn with_stuck_calls(&mut self, left: TermId) -> TermId {
        let mut forms = Substitution::default();
        for subterm in self.system.subterms(left) {
            let symbol = self.system.root(subterm);
            let symbol = self.stuck.get(&symbol).filter(|_| subterm != left).map_or(symbol, |&stuck| stuck);
            let arguments: Vec<TermId> = self.system.parts(subterm).1.iter().map(|argument| forms[argument]).collect();
            forms.insert(subterm, self.system.term(symbol, &arguments));
        }
        forms[&left]
    }

    /// None if the budget runs out.
    fn chain(&mut self, rules: &[Rule], budget: &mut usize) -> Option<()> {
        let function = self.system.root(rules[0].left);
        let mut variables = 0;
        let (call, unread) = self.open(function, &mut variables);
        let mut pending = std::collections::VecDeque::from([State {
            function,
            call,
            unread,
            variables,
            rules: (0..rules.len()).collect(),
        }]);
        while let Some(state) = pending.pop_front() {
            *budget = budget.checked_sub((state.rules.len() + 1) * self.system.size(state.call) as usize)?;
            let first = rules[state.rules[0]];
            let needed = needs(&self.system, first.left, state.call);
            let with_status = |status| {
                let unread = &state.unread;
                needed.iter().map(|&(subterm, _)| subterm).filter(move |&subterm| unread.contains(&(subterm, status)))
            };
            let left = state.applied(&mut self.system, None);
            let successors = match (with_status(Status::Evaluated).next(), needed.last()) {
                (_, None) => self.go_on(left, state.clone(), rules, "").into_iter().collect(),
                (Some(subterm), _) => self.branch(&state, rules, subterm),
                (None, Some(&(rightmost, _))) => {
                    match with_status(Status::Lazy).find(|&subterm| subterm != rightmost) {
                        Some(other) => self.ask(&state, left, other),
                        None => {
                            let (next, right) = self.force(&state, rightmost);
                            self.system.rules.push(Rule { left, right, span: None });
                            vec![next]
                        }
                    }
                }
            };
            pending.extend(successors);
        }
        Some(())
    }

    /// The symbol applied to new variables, and these with their laziness.
    fn open(&mut self, symbol: SymbolId, variables: &mut usize) -> (TermId, Vec<(TermId, Status)>) {
        let arity = self.system.symbol(symbol).arity;
        let open_argument = |index| {
            *variables += 1;
            let status = if self.system.symbol(symbol).is_eager(index) { Status::Evaluated } else { Status::Lazy };
            (self.system.variable(&format!("?unread{variables}")), status)
        };
        let unread: Vec<_> = (0..arity).map(open_argument).collect();
        let arguments: Vec<TermId> = unread.iter().map(|&(variable, _)| variable).collect();
        (self.system.term(symbol, &arguments), unread)
    }

    /// Gives a state its own function, named after the call's.
    fn named(&mut self, mut state: State, suffix: &str) -> State {
        let name = helper_name(&self.system, self.system.root(state.call), suffix);
        state.function = self.system.fresh_symbol(&name, state.unread.len(), Role::Function);
        state
    }

    /// The first principle: a rule for each symbol that is wanted at an evaluated subterm, and one for all others.
    fn branch(&mut self, state: &State, rules: &[Rule], subterm: TermId) -> Vec<State> {
        let (mut by_symbol, mut indifferent) = (IndexMap::<SymbolId, Vec<usize>>::new(), Vec::new());
        for &rule in &state.rules {
            match needs(&self.system, rules[rule].left, state.call).into_iter().find(|&(needed, _)| needed == subterm) {
                Some((_, symbol)) => by_symbol.entry(symbol).or_default().push(rule),
                None => indifferent.push(rule),
            }
        }
        let at = state.unread.iter().position(|&(variable, _)| variable == subterm).unwrap_or_default();
        let mut successors = Vec::new();
        for (symbol, mut fitting) in by_symbol {
            fitting.extend(&indifferent);
            fitting.sort_unstable();
            let mut next = State { rules: fitting, unread: state.unread.clone(), ..*state };
            let (pattern, arguments) = self.open(symbol, &mut next.variables);
            next.unread.splice(at..=at, arguments);
            next.call = self.system.substitute(state.call, &mut Substitution::from_iter([(subterm, pattern)]));
            let suffix = format!("_{}", spelled(&self.system.symbol(symbol).name).replace('\'', ""));
            let left = state.applied(&mut self.system, Some((subterm, pattern)));
            successors.extend(self.go_on(left, next, rules, &suffix));
        }
        let left = state.applied(&mut self.system, None);
        successors.extend(self.go_on(
            left,
            State { rules: indifferent, unread: state.unread.clone(), ..*state },
            rules,
            "'",
        ));
        successors
    }

    /// Adds a rule for `left` that ends the match, if `next` would do no more than that, or else leads to `next`.
    fn go_on(&mut self, left: TermId, next: State, rules: &[Rule], suffix: &str) -> Option<State> {
        let (right, span, next) = match next.rules.first().map(|&first| rules[first]) {
            None => {
                let stuck = self.stuck[&self.system.root(next.call)];
                (self.system.term(stuck, &self.system.arguments(next.call)), None, None)
            }
            Some(first) if needs(&self.system, first.left, next.call).is_empty() => {
                let mut bindings = self.system.bindings(first.left, next.call);
                (self.system.substitute(first.right, &mut bindings), first.span, None)
            }
            Some(_) => {
                let next = self.named(next, suffix);
                (next.applied(&mut self.system, None), None, Some(next))
            }
        };
        self.system.rules.push(Rule { left, right, span });
        next
    }

    /// The second principle: the state in which a lazy subterm is evaluated, and the call that leads to it.
    fn force(&mut self, state: &State, subterm: TermId) -> (State, TermId) {
        let mut next = self.named(state.clone(), "'");
        for (variable, status) in &mut next.unread {
            // Evaluating one thunk can evaluate others that it shares.
            if *variable == subterm {
                *status = Status::Evaluated;
            } else if *status == Status::Thunk {
                *status = Status::Lazy;
            }
        }
        let value = self.system.term(self.inst, &[subterm]);
        let call = next.applied(&mut self.system, Some((subterm, value)));
        (next, call)
    }

    /// Rules that find out whether a lazy subterm is evaluated already.
    fn ask(&mut self, state: &State, left: TermId, subterm: TermId) -> Vec<State> {
        let [yes, no] = self.answers();
        let name = helper_name(&self.system, self.system.root(state.call), "_if");
        let function = self.system.fresh_symbol(&name, state.unread.len() + 1, Role::Function);
        let with_first = |system: &mut System, first| {
            let arguments: Vec<TermId> =
                [first].into_iter().chain(state.unread.iter().map(|&(variable, _)| variable)).collect();
            system.term(function, &arguments)
        };
        let mut waiting = self.named(state.clone(), "'");
        for (_, status) in waiting.unread.iter_mut().filter(|(variable, _)| *variable == subterm) {
            *status = Status::Thunk;
        }
        let (evaluated, forced) = self.force(state, subterm);
        let question = self.system.term(self.is_thunk, &[subterm]);
        let system = &mut self.system;
        let rules = [
            (left, with_first(system, question)),
            (with_first(system, yes), waiting.applied(system, None)),
            (with_first(system, no), forced),
        ];
        system.rules.extend(rules.map(|(left, right)| Rule { left, right, span: None }));
        vec![waiting, evaluated]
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
                system.rules.push(Rule { left, right, span: None });
            }
            [yes, no]
        })
    }
}

impl State {
    /// The state's function applied to the unread subterms, of which one may be replaced.
    fn applied(&self, system: &mut System, replaced: Option<(TermId, TermId)>) -> TermId {
        let argument = |&(variable, _): &(TermId, Status)| {
            replaced.filter(|&(old, _)| old == variable).map_or(variable, |(_, new)| new)
        };
        system.term(self.function, &self.unread.iter().map(argument).collect::<Vec<_>>())
    }
}
