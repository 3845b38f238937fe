//! Compiles annotations and the matching automaton to procedures.
//!
//! Each position that a pattern looks at has its own slot. A state of the automaton that reads no symbol leaves no
//! code, and a state that is reached in several ways with the same positions still to read has its code once.

use super::Order;
use super::code::{Address, Code, Instruction, Slot};
use super::demand;
use super::right_sides::Body;
use crate::automaton::{Action, Automaton};
use crate::system::{Role, SymbolId, System, TermId};
use curry_source::deeper;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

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

/// A list of the slots that are still to be read, as an index into `Matcher::pending`.
type Pending = Option<usize>;

/// The matching code for one 0 of one annotation.
#[derive(Default)]
struct Matcher {
    /// For the slot of a position, the first slot of its arguments.
    children: FxHashMap<Slot, Slot>,
    /// The number of slots that all positions take.
    slots: Slot,
    /// The arguments that have been evaluated before this 0.
    evaluated: Vec<bool>,
    pending: IndexSet<(Slot, Pending), FxBuildHasher>,
    compiled: FxHashMap<(Action, Pending), Address>,
    rules: FxHashMap<usize, Address>,
    failure: Address,
}

pub(super) fn compile(
    system: &System,
    automaton: &Automaton,
    order: Order,
    goal: TermId,
    counts_matching: bool,
) -> Code {
    let labels = vec![0; system.symbols.len()];
    let mut compiler = Compiler { system, automaton, order, counts_matching, code: Code::default(), labels };
    let start = compiler.label();
    let operands = compiler.operands(&[]);
    compiler.emit(Instruction::Call { entry: start, operands, to: 0 });
    compiler.emit(Instruction::Halt);
    compiler.place(start);
    compiler.result(&mut Body::starting_at(0), goal);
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
            Order::Annotated => {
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
        let annotation = match self.order {
            Order::Annotated => declared.annotation.as_slice(),
            _ if rules.is_empty() => return,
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
            } else if index == 0 && !rules.is_empty() {
                if !std::mem::replace(&mut is_entered, true) {
                    self.place(symbol);
                }
                self.try_rules(symbol, rules, step, evaluated.clone());
            }
        }
        if !is_entered {
            self.place(symbol);
        }
        let arguments: Vec<Slot> = (0..arity).collect();
        self.return_node(&mut Body::starting_at(arity), symbol, &arguments);
    }

    /// Code that rewrites if it can, evaluates what is demanded, and in the end falls through.
    fn try_rules(&mut self, symbol: SymbolId, rules: &[usize], step: usize, evaluated: Vec<bool>) {
        let arity = evaluated.len() as Slot;
        let may_demand =
            matches!(self.order, Order::Annotated) && demand::is_possible(self.system, symbol, rules, step);
        let (start, failure) = (self.label_here(), self.label());
        let mut matcher = Matcher { slots: arity, evaluated, failure, ..Matcher::default() };
        let lefts = rules.iter().map(|&rule| self.system.parts(self.system.rules[rule].left).1);
        matcher.assign_slots(self.system, 0, lefts.collect());
        self.reserve(matcher.slots);
        let action = self.automaton.row(0).on(symbol).expect("a function has an entry in the first row");
        let pending = matcher.push(0, arity, None);
        self.act(&mut matcher, action, pending, true);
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
        let (slot, rest) = matcher.pending[pending.expect("a state that is not final has a position to read")];
        let to = matcher.children.get(&slot).copied().unwrap_or_default();
        let switch = (row.symbols.len() > MOST_TESTS).then(|| (self.code.switches.len(), self.label()));
        if let Some((table, otherwise)) = switch {
            self.emit(Instruction::Switch { slot, table: table as u32, otherwise });
            self.code.switches.push(Vec::new());
        }
        // A recursion meets its constants last, so they are tested last.
        let mut entries: Vec<_> = row.symbols.iter().collect();
        entries.sort_by_key(|(symbol, _)| switch.is_none() && self.system.symbol(*symbol).arity == 0);
        for &(symbol, ref action) in entries {
            let (arity, otherwise) = (self.system.symbol(symbol).arity as Slot, self.label());
            match (switch, arity) {
                (Some((table, _)), _) => {
                    let here = self.here();
                    self.code.switches[table].push((symbol, here));
                }
                (None, 1) => self.emit(Instruction::Test1 { slot, symbol, otherwise, to }),
                (None, 2) => self.emit(Instruction::Test2 { slot, symbol, otherwise, to }),
                (None, _) => self.emit(Instruction::Test { slot, symbol, otherwise }),
            }
            if arity > 2 || (arity > 0 && switch.is_some()) {
                self.emit(Instruction::Unpack { slot, to });
            }
            let pending = matcher.push(to, arity, rest);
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

    fn reduce(&mut self, matcher: &mut Matcher, rules: &[usize]) {
        for &index in rules {
            let rule = self.system.rules[index];
            let otherwise = self.label();
            let mut body = Body::starting_at(matcher.slots);
            for (term, slot, is_done) in matcher.positions(self.system, self.order, rule.left) {
                match body.bind(term, slot, is_done) {
                    Some(left) if self.system.is_variable(term) => {
                        self.emit(Instruction::Equal { left, right: slot, otherwise });
                    }
                    _ => {}
                }
            }
            if let Some(&label) = matcher.rules.get(&index) {
                self.emit(Instruction::Jump(label));
            } else {
                matcher.rules.insert(index, self.label_here());
                if rule.span.is_some() {
                    self.emit(Instruction::Rewrite);
                }
                self.result(&mut body, rule.right);
            }
            self.place(otherwise);
        }
        self.emit(Instruction::Jump(matcher.failure));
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

impl Matcher {
    /// `siblings` are the arguments that the patterns have below one position; theirs are the slots from `first` on.
    fn assign_slots(&mut self, system: &System, first: Slot, siblings: Vec<&[TermId]>) {
        let mut pending = vec![(first, siblings)];
        while let Some((first, siblings)) = pending.pop() {
            let mut below: Vec<Vec<&[TermId]>> = Vec::new();
            for (index, &argument) in siblings.iter().flat_map(|arguments| arguments.iter().enumerate()) {
                below.resize(below.len().max(index + 1), Vec::new());
                below[index].push(system.parts(argument).1);
            }
            for (slot, siblings) in (first..).zip(below) {
                if let Some(widest @ 1..) = siblings.iter().map(|arguments| arguments.len() as Slot).max() {
                    self.children.insert(slot, self.slots);
                    pending.push((self.slots, siblings));
                    self.slots += widest;
                }
            }
        }
    }

    fn push(&mut self, first: Slot, count: Slot, rest: Pending) -> Pending {
        (first..first + count).rfold(rest, |rest, slot| Some(self.pending.insert_full((slot, rest)).0))
    }

    /// The proper subterms of a left side, each with its slot and whether it is sure to be done. Under annotations
    /// these are only the variables: a right side builds its own subterms, with all their indices still to be worked
    /// off.
    fn positions(&self, system: &System, order: Order, left: TermId) -> Vec<(TermId, Slot, bool)> {
        let is_annotated = matches!(order, Order::Annotated);
        let arguments = system.parts(left).1.iter().zip(0..).zip(&self.evaluated);
        let mut found: Vec<_> = arguments.map(|((&term, slot), &is_done)| (term, slot, is_done)).collect();
        let mut next = 0;
        while let Some(&(term, slot, is_done)) = found.get(next) {
            for (index, &argument) in system.parts(term).1.iter().enumerate() {
                let stays_done = !is_annotated || (is_done && system.head(term).is_eager(index));
                found.push((argument, self.children[&slot] + index as Slot, stays_done));
            }
            next += 1;
        }
        found.retain(|&(term, ..)| !is_annotated || system.is_variable(term));
        found
    }
}
