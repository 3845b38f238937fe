//! Compiles the matching automaton and the right sides for the graph machine.
//!
//! A state that reads no symbol leaves no decision. Under a replacement map nothing is shared, since a step at one
//! place must not change a copy at a place where steps are forbidden.

use super::code::{Build, Case, Code, Decision, DecisionId, Entry, FAIL, Read, Resume, Template, Test};
use crate::Settings;
use crate::analysis::Decoration;
use crate::automaton::{Action, Automaton};
use crate::heap::{constant, header};
use crate::matching::{Check, Layout, Pending, Slot, Trial};
use crate::system::{Relation, Role, Rule, SymbolId, System, TermId};
use curry_source::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

struct Compiler<'a> {
    system: &'a System,
    automaton: &'a Automaton,
    counts_matching: bool,
    code: Code,
}

struct Function<'a> {
    symbol: SymbolId,
    layout: Layout<'a>,
    compiled: FxHashMap<(Action, Pending), DecisionId>,
    /// The right sides of the rules without conditions.
    rewrites: FxHashMap<usize, DecisionId>,
}

/// `decorations` is empty, or has an entry for each rule.
pub(super) fn compile(
    system: &System,
    automaton: &Automaton,
    decorations: &[Option<Decoration>],
    goals: &[TermId],
    settings: &Settings,
) -> Code {
    let compares = |rule: &Rule| {
        let oriented = system.conditions(rule).iter().filter(|condition| condition.relation == Relation::Oriented);
        let patterns = oriented.map(|condition| condition.right).chain([rule.left]).flat_map(|it| system.preorder(it));
        let mut seen = FxHashSet::default();
        patterns.into_iter().any(|subterm| system.is_variable(subterm) && !seen.insert(subterm))
    };
    let entries = system.symbols.iter().map(|symbol| Entry {
        arity: symbol.arity as u32,
        is_call: symbol.role == Role::Function,
        has_frozen_arguments: symbol.has_map && !symbol.evaluates_all(),
        ..Entry::default()
    });
    let code = Code {
        decisions: vec![Decision::Fail],
        entries: entries.collect(),
        is_plain: system.rules.iter().all(|rule| system.call_in_pattern(rule.left).is_none() && !compares(rule)),
        ..Code::default()
    };
    let mut compiler = Compiler { system, automaton, counts_matching: settings.count_matching, code };
    let read = automaton.rows.iter().flat_map(|row| &row.symbols);
    read.for_each(|(symbol, _)| compiler.code.entries[*symbol as usize].is_in_patterns = true);
    let functions = (0..).zip(system.rules_by_symbol()).map(|(symbol, rules)| compiler.function(symbol, &rules));
    let mut functions: Vec<Function> = functions.collect();
    for index in 0..compiler.code.decisions.len() {
        let Decision::Rewrite(Template { rule, .. }) = compiler.code.decisions[index] else { continue };
        let (right, decoration) = (system.rules[rule].right, decorations.get(rule).and_then(Option::as_ref));
        let resume = decoration.map(|it| compiler.resume(&mut functions[system.root(right) as usize], right, it));
        let result = compiler.code.entries[system.root(right) as usize];
        if let Decision::Rewrite(template) = &mut compiler.code.decisions[index] {
            template.tail = (result.is_call && template.in_place.is_some()).then_some((result.start, result.arity));
            template.is_special = settings.trace || !decorations.is_empty() || !template.copies.is_empty();
            template.resume = resume.map(Box::new);
        }
    }
    for entry in compiler.code.entries.iter_mut().filter(|_| compiler.code.is_plain && decorations.is_empty()) {
        if let Decision::Read(Read { slot, otherwise: FAIL, is_open: true, .. }) =
            compiler.code.decisions[entry.start as usize]
        {
            entry.needed = Some(slot);
        }
    }
    compiler.code.goals = goals.iter().map(|&goal| compiler.template(goal, &Default::default(), 0, None)).collect();
    compiler.code
}

impl<'a> Compiler<'a> {
    fn add(&mut self, decision: Decision) -> DecisionId {
        self.code.decisions.push(decision);
        self.code.decisions.len() as DecisionId - 1
    }

    fn test(&mut self, test: Test) -> DecisionId {
        self.add(Decision::Other(Box::new(test)))
    }

    fn reserve(&mut self, symbol: SymbolId, slots: Slot) {
        let entry = &mut self.code.entries[symbol as usize];
        entry.slots = entry.slots.max(slots);
        self.code.largest_frame = self.code.largest_frame.max(slots as usize);
    }

    fn function(&mut self, symbol: SymbolId, rules: &[usize]) -> Function<'a> {
        let (compiled, rewrites) = Default::default();
        let mut function = Function { symbol, layout: Layout::new(self.system, symbol, rules), compiled, rewrites };
        self.reserve(symbol, function.layout.slots);
        let pending = function.layout.open(None, symbol, None);
        let mut start = self.automaton.row(0).on(symbol).map_or(FAIL, |it| self.act(&mut function, it, pending, true));
        if self.system.symbol(symbol).operation().is_some() {
            start = self.test(Test::Compute { symbol, otherwise: start });
        }
        self.code.entries[symbol as usize].start = start;
        function
    }

    /// An entry of the table, in the column of a symbol or in that for any term.
    fn act(&mut self, function: &mut Function, action: &Action, pending: Pending, on_symbol: bool) -> DecisionId {
        let next = function.compiled.get(&(action.clone(), pending)).copied().unwrap_or_else(|| {
            let next = match action {
                Action::Accept(state) => deeper(|| self.read(function, *state, pending)),
                Action::Reduce(rules) => self.reduce(function, rules),
            };
            function.compiled.insert((action.clone(), pending), next);
            next
        });
        let is_counted = self.counts_matching && matches!(action, Action::Accept(_));
        if is_counted { self.test(Test::Accepted { on_symbol, next }) } else { next }
    }

    fn read(&mut self, function: &mut Function, state: u32, pending: Pending) -> DecisionId {
        let (row, (place, rest)) = (self.automaton.row(state), function.layout.next(pending));
        let otherwise = row.otherwise.as_ref().map_or(FAIL, |action| self.act(function, action, rest, false));
        if row.symbols.is_empty() {
            return otherwise;
        }
        let cases = row.symbols.iter().map(|&(symbol, ref action)| {
            let pending = function.layout.open(Some(place), symbol, rest);
            (symbol, self.act(function, action, pending, true))
        });
        let cases = cases.collect();
        self.branch(place.slot, function.layout.first_child(place.slot), cases, otherwise, place.is_active)
    }

    fn branch(
        &mut self,
        slot: Slot,
        to: Slot,
        cases: Vec<(SymbolId, DecisionId)>,
        otherwise: DecisionId,
        is_open: bool,
    ) -> DecisionId {
        let case = |(symbol, next)| Case { symbol, arity: self.system.symbol(symbol).arity as u32, next };
        let mut more: Vec<Case> = cases.into_iter().map(case).collect();
        // A recursion meets its constants last.
        more.sort_by_key(|case| case.arity == 0);
        let mut cases = [Case { symbol: SymbolId::MAX, arity: 0, next: FAIL }; 2];
        cases.iter_mut().zip(more.drain(..more.len().min(2))).for_each(|(place, case)| *place = case);
        more.sort_by_key(|case| case.symbol);
        self.add(Decision::Read(Read { slot, to, cases, more: more.into(), otherwise, is_open }))
    }

    fn reduce(&mut self, function: &mut Function, rules: &[usize]) -> DecisionId {
        let trials = function.layout.trials(rules);
        self.reserve(function.symbol, trials.slots);
        let next = trials.rules.iter().rfold(FAIL, |otherwise, it| self.trial(function, it, trials.slots, otherwise));
        if trials.shared.is_empty() { next } else { self.test(Test::Forget { slots: trials.shared, next }) }
    }

    fn trial(&mut self, function: &mut Function, trial: &Trial, free: Slot, otherwise: DecisionId) -> DecisionId {
        let (system, rule) = (self.system, self.system.rules[trial.rule]);
        let matched = trial.positions.iter().rev().map(|position| (position.term, position.place.slot));
        let bound = trial.checks.iter().filter_map(|check| match *check {
            Check::Bind { variable, slot, .. } => Some((variable, slot)),
            _ => None,
        });
        let variables = matched.filter(|&(term, _)| system.is_variable(term)).chain(bound).collect();
        let rewrite = function.rewrites.get(&trial.rule).copied().unwrap_or_else(|| {
            let template = self.template(rule.right, &variables, free, Some(function.symbol));
            self.add(Decision::Rewrite(Template { rule: trial.rule, ..template }))
        });
        function.rewrites.extend((!rule.is_conditional()).then_some((trial.rule, rewrite)));
        trial.checks.iter().rfold(rewrite, |next, check| match *check {
            Check::Equal { left, right, holds } => {
                let is_active = left.is_active && right.is_active;
                self.test(Test::Equal { left: left.slot, right: right.slot, holds, is_active, next, otherwise })
            }
            Check::Evaluate { side, to, is_shared } => {
                let side = self.template(side, &variables, free, None);
                self.test(Test::Evaluate { side, to, is_shared, next })
            }
            Check::Has { slot, symbol, to } => self.branch(slot, to, vec![(symbol, next)], otherwise, false),
            Check::Bind { .. } => next,
        })
    }

    /// `redex` is the function whose call the term replaces.
    fn template(
        &mut self,
        term: TermId,
        variables: &FxHashMap<TermId, Slot>,
        free: Slot,
        redex: Option<SymbolId>,
    ) -> Template {
        let system = self.system;
        // The redex keeps its variables while a condition is tried.
        let taken = if redex.is_some() { FxHashSet::default() } else { variables.keys().copied().collect() };
        let mut builder = Builder { system, template: Template::default(), known: variables.clone(), taken, free };
        let result = builder.term(term);
        self.code.largest_frame = self.code.largest_frame.max(builder.free as usize);
        let (mut template, root) = (Template { result, ..builder.template }, system.head(term));
        let is_call = root.role == Role::Function;
        let fits = redex.is_some_and(|redex| root.arity + usize::from(is_call) <= system.symbol(redex).arity + 1);
        if fits && root.role != Role::Variable {
            template.in_place = template.nodes.pop().map(|(node, _)| node);
        }
        Template { keeps_watchers: is_call && self.code.is_plain, ..template }
    }

    /// Follows the actions that the analysis has taken on a right side.
    fn resume(&mut self, function: &mut Function, right: TermId, decoration: &Decoration) -> Resume {
        let (mut terms, mut opened) = (vec![right], Vec::new());
        let (mut state, mut place, mut pending) = (0, None, None);
        for _ in 0..decoration.actions {
            let (symbol, arguments) = self.system.parts(terms.pop().expect("the analysis has read a term here"));
            let row = self.automaton.row(state);
            if state != 0 {
                let (next, rest) = function.layout.next(pending);
                (place, pending) = (Some(next), rest);
            }
            if row.on(symbol).is_some() {
                terms.extend(arguments.iter().rev());
                opened.extend(place.map(|place| (place.slot, function.layout.first_child(place.slot))));
                pending = function.layout.open(place, symbol, pending);
            }
            if let Some(&Action::Accept(next)) = row.on(symbol).or(row.otherwise.as_ref()) {
                state = next;
            }
        }
        Resume { opened, at: function.compiled[&(Action::Accept(state), pending)] }
    }
}

struct Builder<'a> {
    system: &'a System,
    template: Template,
    known: FxHashMap<TermId, Slot>,
    /// The variables whose own trees are in use.
    taken: FxHashSet<TermId>,
    free: Slot,
}

impl Builder<'_> {
    fn fresh(&mut self) -> Slot {
        self.free += 1;
        self.free - 1
    }

    fn term(&mut self, term: TermId) -> Slot {
        let shares = !self.system.is_context_sensitive;
        if let Some(&slot) = self.known.get(&term) {
            if shares || self.taken.insert(term) {
                return slot;
            }
            let to = self.fresh();
            self.template.copies.push((slot, to));
            return to;
        }
        let (symbol, arguments) = self.system.parts(term);
        let slots: Vec<Slot> = deeper(|| arguments.iter().map(|&argument| self.term(argument)).collect());
        let open = header(symbol, false);
        let node = match (self.system.symbol(symbol).role == Role::Function, &*slots) {
            (false, []) => Build::Constant(constant(symbol, true)),
            (false, &[first]) => Build::Data1(open, first),
            (false, &[first, second]) => Build::Data2(open, first, second),
            (false, _) => Build::Data(open, slots.into()),
            (true, &[first]) => Build::Call1(open, first),
            (true, &[first, second]) => Build::Call2(open, first, second),
            (true, _) => Build::Call(open, slots.into()),
        };
        let to = self.fresh();
        self.template.words += 2 + arguments.len();
        self.template.nodes.push((node, to));
        self.known.extend(shares.then_some((term, to)));
        to
    }
}
