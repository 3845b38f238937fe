//! Compiles annotations and the matching automaton to procedures.
//!
//! A state of the automaton that reads no symbol leaves no code, and a state that is reached in several ways with the
//! same positions still to read has its code once.

use super::Order;
use super::code::{Address, Code, Instruction, Slot};
use super::demand;
use super::right_sides::Body;
use crate::automaton::{Action, Automaton};
use crate::matching::{Check, Layout, Pending, Trial};
use crate::system::{Origin, Role, SymbolId, System, TermId};
use curry_source::deeper;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// With more symbols than this in a row, a search is faster than testing each.
const MOST_TESTS: usize = 4;

pub(super) struct Compiler<'a> {
    pub system: &'a System,
    automaton: &'a Automaton,
    pub order: Order,
    counts_matching: bool,
    pub code: Code,
    /// The address of each label. Until `link`, instructions hold labels. The first labels are the symbols' entries
    /// for callers that have evaluated the `leading` arguments.
    labels: Vec<Address>,
}

/// The matching code for one 0 of one annotation.
struct Matcher<'a> {
    layout: Layout<'a>,
    /// The arguments that have been evaluated before this 0.
    evaluated: &'a [bool],
    compiled: FxHashMap<(Action, Pending), Address>,
    /// The right sides of the rules without conditions.
    rules: FxHashMap<usize, Address>,
    failure: Address,
}

pub(super) fn compile(
    system: &System,
    automaton: &Automaton,
    order: Order,
    goals: &[TermId],
    counts_matching: bool,
) -> Code {
    let labels = vec![0; system.symbols.len()];
    let mut compiler = Compiler { system, automaton, order, counts_matching, code: Code::default(), labels };
    for &goal in goals {
        let (entry, operands) = (compiler.label(), compiler.operands(&[]));
        compiler.code.starts.push(compiler.here());
        compiler.emit(Instruction::Call { entry, operands, to: 0 });
        compiler.emit(Instruction::Halt);
        compiler.place(entry);
        compiler.result(&mut Body::starting_at(0), goal);
    }
    for (symbol, rules) in system.rules_by_symbol().iter().enumerate() {
        compiler.procedure(symbol as SymbolId, rules);
    }
    compiler.link()
}

impl Compiler<'_> {
    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.code.instructions.push(instruction);
    }

    fn here(&self) -> Address {
        self.code.instructions.len() as Address
    }

    fn label(&mut self) -> Address {
        self.labels.push(0);
        self.labels.len() as Address - 1
    }

    fn place(&mut self, label: Address) {
        self.labels[label as usize] = self.here();
    }

    fn label_here(&mut self) -> Address {
        let label = self.label();
        self.place(label);
        label
    }

    /// The arguments that are evaluated before a symbol's rules are first tried, in their order.
    pub(super) fn leading(&self, symbol: SymbolId) -> Vec<usize> {
        let symbol = self.system.symbol(symbol);
        match self.order {
            Order::Innermost => (0..symbol.arity).collect(),
            Order::Lazy { .. } => (0..symbol.arity).rev().collect(),
            Order::Annotated { .. } => {
                let before_rules = |&&index: &&i32| index != 0 || symbol.role != Role::Function;
                let indices = symbol.annotation.iter().take_while(before_rules);
                let arguments: IndexSet<usize> =
                    indices.filter(|&&index| index > 0).map(|&index| index as usize - 1).collect();
                arguments.into_iter().collect()
            }
        }
    }

    fn procedure(&mut self, symbol: SymbolId, rules: &[usize]) {
        self.code.entries.push(self.here());
        let declared = self.system.symbol(symbol);
        let arity = declared.arity as Slot;
        self.code.arities.push(arity);
        let mut evaluated = vec![false; declared.arity];
        let is_function = !rules.is_empty() || declared.operation().is_some();
        let annotation = match self.order {
            Order::Annotated { .. } => declared.annotation.as_slice(),
            _ if !is_function => return,
            _ => {
                evaluated.fill(true);
                &[0]
            }
        };
        let mut is_entered = false;
        for (step, &index) in annotation.iter().enumerate() {
            if index > 0 && !std::mem::replace(&mut evaluated[index as usize - 1], true) {
                self.emit(Instruction::Evaluate { slot: index as Slot - 1, to: arity });
                self.emit(Instruction::Move { slot: arity, to: index as Slot - 1 });
            } else if index == 0 && is_function {
                if !std::mem::replace(&mut is_entered, true) {
                    self.enter_here(symbol);
                }
                self.try_rules(symbol, rules, step, &evaluated);
            }
        }
        if !is_entered {
            self.enter_here(symbol);
        }
        let arguments: Vec<Slot> = (0..arity).collect();
        self.return_node(&mut Body::starting_at(arity), symbol, &arguments);
    }

    fn enter_here(&mut self, symbol: SymbolId) {
        self.place(symbol);
        self.code.marks.callees.insert(self.here(), symbol);
    }

    /// Code that rewrites if it can, evaluates what is demanded, and in the end falls through.
    fn try_rules(&mut self, symbol: SymbolId, rules: &[usize], step: usize, evaluated: &[bool]) {
        let arity = evaluated.len() as Slot;
        let may_demand =
            matches!(self.order, Order::Annotated { .. }) && demand::is_possible(self.system, symbol, rules, step);
        let (start, failure) = (self.label_here(), self.label());
        self.code.marks.matches.push((self.here(), symbol));
        if self.system.symbol(symbol).operation().is_some() {
            let otherwise = self.label();
            self.reserve(arity + 1);
            self.emit(Instruction::Compute { symbol, otherwise });
            self.emit(Instruction::Rewrite(None));
            self.emit(Instruction::Return(arity));
            self.place(otherwise);
        }
        if let Some(action) = self.automaton.row(0).on(symbol) {
            let mut layout = Layout::new(self.system, symbol, rules);
            let pending = layout.open(None, symbol, None);
            self.reserve(layout.slots);
            let (compiled, rules) = Default::default();
            self.act(&mut Matcher { layout, evaluated, compiled, rules, failure }, action, pending, true);
        }
        self.place(failure);
        if may_demand {
            let otherwise = self.label();
            self.emit(Instruction::Demand { symbol, step: step as u32, to: arity, otherwise });
            self.emit(Instruction::Evaluate { slot: arity, to: arity });
            self.emit(Instruction::Replace(arity));
            self.emit(Instruction::Jump(start));
            self.place(otherwise);
        }
    }

    /// The code of an entry of the table, in the column of a symbol or in that for any term.
    fn act(&mut self, matcher: &mut Matcher, action: &Action, pending: Pending, on_symbol: bool) {
        if self.counts_matching && matches!(action, Action::Accept(_)) {
            self.emit(Instruction::Accepted { on_symbol });
        }
        if let Some(&label) = matcher.compiled.get(&(action.clone(), pending)) {
            return self.emit(Instruction::Jump(label));
        }
        matcher.compiled.insert((action.clone(), pending), self.label_here());
        match action {
            Action::Accept(state) => deeper(|| self.read(matcher, *state, pending)),
            Action::Reduce(rules) => self.reduce(matcher, rules),
        }
    }

    fn read(&mut self, matcher: &mut Matcher, state: u32, pending: Pending) {
        let row = self.automaton.row(state);
        let (place, rest) = matcher.layout.next(pending);
        let (slot, to) = (place.slot, matcher.layout.first_child(place.slot));
        let switch = (row.symbols.len() > MOST_TESTS).then(|| (self.code.switches.len(), self.label()));
        if let Some((table, otherwise)) = switch {
            self.emit(Instruction::Switch { slot, table: table as u32, otherwise });
            self.code.switches.push(Vec::new());
        }
        // A recursion meets its constants last, so they are tested last.
        let mut entries: Vec<_> = row.symbols.iter().collect();
        entries.sort_by_key(|(symbol, _)| switch.is_none() && self.system.symbol(*symbol).arity == 0);
        for &(symbol, ref action) in entries {
            let otherwise = self.label();
            if let Some((table, _)) = switch {
                let here = self.here();
                self.code.switches[table].push((symbol, here));
                self.unpack(slot, symbol, to);
            } else {
                self.test(slot, symbol, to, otherwise);
            }
            let pending = matcher.layout.open(Some(place), symbol, rest);
            self.act(matcher, action, pending, true);
            self.place(otherwise);
        }
        if let Some((_, otherwise)) = switch {
            self.place(otherwise);
        }
        match &row.otherwise {
            Some(action) => self.act(matcher, action, rest, false),
            None => self.emit(Instruction::Jump(matcher.failure)),
        }
    }

    fn test(&mut self, slot: Slot, symbol: SymbolId, to: Slot, otherwise: Address) {
        match self.system.symbol(symbol).arity {
            1 => self.emit(Instruction::Test1 { slot, symbol, otherwise, to }),
            2 => self.emit(Instruction::Test2 { slot, symbol, otherwise, to }),
            _ => {
                self.emit(Instruction::Test { slot, symbol, otherwise });
                self.unpack(slot, symbol, to);
            }
        }
    }

    fn unpack(&mut self, slot: Slot, symbol: SymbolId, to: Slot) {
        if self.system.symbol(symbol).arity > 0 {
            self.emit(Instruction::Unpack { slot, to });
        }
    }

    fn reduce(&mut self, matcher: &mut Matcher, rules: &[usize]) {
        let trials = matcher.layout.trials(rules);
        self.reserve(trials.slots);
        for to in trials.shared {
            self.emit(Instruction::Constant { node: 0, to });
        }
        for trial in &trials.rules {
            let (rule, otherwise) = (self.system.rules[trial.rule], self.label());
            let free = if rule.is_conditional() { trials.slots } else { matcher.layout.slots };
            let mut body = self.matched(trial, matcher.evaluated, free);
            for &check in &trial.checks {
                self.check(&mut body, check, otherwise);
            }
            if let Some(&label) = matcher.rules.get(&trial.rule) {
                self.emit(Instruction::Jump(label));
            } else {
                if !rule.is_conditional() {
                    matcher.rules.insert(trial.rule, self.label_here());
                }
                if rule.origin != Origin::Helper {
                    self.emit(Instruction::Rewrite(Some(trial.rule as u32)));
                }
                self.result(&mut body, rule.right);
            }
            self.place(otherwise);
        }
        self.emit(Instruction::Jump(matcher.failure));
    }

    /// A body that knows the subterms of the left side. Under annotations these are only the variables: a right side
    /// builds its own subterms, with all their indices still to be worked off.
    fn matched(&self, trial: &Trial, evaluated: &[bool], free: Slot) -> Body {
        let mut body = Body::starting_at(free);
        for position in &trial.positions {
            if !matches!(self.order, Order::Annotated { .. }) {
                body.bind(position.term, position.place.slot, true);
            } else if self.system.is_variable(position.term) {
                let is_done = position.evaluated_with.is_some_and(|argument| evaluated[argument]);
                body.bind(position.term, position.place.slot, is_done);
            }
        }
        body
    }

    fn check(&mut self, body: &mut Body, check: Check, otherwise: Address) {
        match check {
            Check::Equal { left, right, holds } => {
                self.emit(Instruction::Equal { left: left.slot, right: right.slot, holds, otherwise });
            }
            Check::Has { slot, symbol, to } => self.test(slot, symbol, to, otherwise),
            Check::Bind { variable, slot, is_evaluated } => {
                body.bind(variable, slot, is_evaluated || !matches!(self.order, Order::Annotated { .. }));
            }
            Check::Evaluate { side, to, is_shared: false } => self.side(body, side, to),
            Check::Evaluate { side, to, is_shared: true } => {
                let then = self.label();
                self.emit(Instruction::IfKnown { slot: to, then });
                // What it leaves in other slots is not there if it is skipped.
                self.side(&mut body.clone(), side, to);
                self.place(then);
                self.note_value(body, side, to);
            }
        }
    }

    fn side(&mut self, body: &mut Body, side: TermId, to: Slot) {
        let slot = self.evaluate(body, side);
        self.code.marks.sides.insert(self.here(), slot);
        self.emit(Instruction::Move { slot, to });
    }

    /// Notes that a frame has at least so many slots.
    pub(super) fn reserve(&mut self, slots: Slot) {
        self.code.largest_frame = self.code.largest_frame.max(slots as usize);
    }

    fn link(mut self) -> Code {
        use Instruction::*;
        for instruction in &mut self.code.instructions {
            if let Test { otherwise: label, .. }
            | Test1 { otherwise: label, .. }
            | Test2 { otherwise: label, .. }
            | Switch { otherwise: label, .. }
            | Equal { otherwise: label, .. }
            | Demand { otherwise: label, .. }
            | Compute { otherwise: label, .. }
            | IfKnown { then: label, .. }
            | Jump(label)
            | Call { entry: label, .. }
            | Call1 { entry: label, .. }
            | Call2 { entry: label, .. }
            | TailCall { entry: label, .. }
            | TailCall1 { entry: label, .. }
            | TailCall2 { entry: label, .. } = instruction
            {
                *label = self.labels[*label as usize];
            }
        }
        if let Order::Lazy { thunk, inst, .. } = self.order {
            self.code.thunks = (thunk, self.labels[inst as usize]);
        }
        self.code.largest_frame += 2 + self.system.symbols.iter().map(|symbol| symbol.arity).max().unwrap_or(0);
        self.code
    }
}
