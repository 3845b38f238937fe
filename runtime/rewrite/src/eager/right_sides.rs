//! Compiles a right side, or the goal, to code that evaluates it.

use super::Order;
use super::code::{Instruction, Operands, Slot};
use super::compile::Compiler;
use crate::heap::{constant, header};
use crate::system::{Role, SymbolId, TermId};
use curry_source::deeper;
use rustc_hash::FxHashMap;

/// A slot, and whether its node is sure to be done.
type Value = (Slot, bool);

#[derive(Clone)]
pub(super) struct Body {
    /// The terms that are in slots already.
    known: FxHashMap<TermId, Value>,
    /// The slots that have the values of terms. A place that is not evaluated must not use these.
    values: FxHashMap<TermId, Slot>,
    /// The first free slot.
    free: Slot,
}

impl Body {
    pub(super) fn starting_at(free: Slot) -> Body {
        Body { known: FxHashMap::default(), values: FxHashMap::default(), free }
    }

    /// Notes where a term is, unless that is known.
    pub(super) fn bind(&mut self, term: TermId, slot: Slot, is_done: bool) {
        self.known.entry(term).or_insert((slot, is_done));
    }

    /// The term, or better its value.
    fn find(&self, term: TermId) -> Option<Value> {
        self.values.get(&term).map(|&slot| (slot, true)).or_else(|| self.known.get(&term).copied())
    }
}

impl Compiler<'_> {
    fn fresh(&mut self, body: &mut Body) -> Slot {
        body.free += 1;
        self.reserve(body.free);
        body.free - 1
    }

    pub(super) fn operands(&mut self, slots: &[Slot]) -> Operands {
        self.code.operands.extend(slots);
        Operands { start: (self.code.operands.len() - slots.len()) as u32, count: slots.len() as u32 }
    }

    /// Code that evaluates the term and returns it.
    pub(super) fn result(&mut self, body: &mut Body, term: TermId) {
        let symbol = self.system.root(term);
        match (body.find(term), self.order) {
            (Some((slot, true)), _) => return self.emit(Instruction::Return(slot)),
            (Some((slot, false)), _) => return self.emit(Instruction::TailEvaluate(slot)),
            (None, Order::Lazy { inst, is_thunk, .. }) if symbol == inst || symbol == is_thunk => {
                if symbol == inst {
                    let operand = self.evaluate(body, self.system.parts(term).1[0]);
                    self.emit(Instruction::TailForce(operand));
                }
                let slot = self.evaluate(body, term);
                return self.emit(Instruction::Return(slot));
            }
            _ => {}
        }
        let arguments = self.arguments(body, term);
        let call = match (self.system.symbol(symbol).role, arguments.as_slice()) {
            (Role::Function, &[first]) => Instruction::TailCall1 { entry: symbol, first },
            (Role::Function, &[first, second]) => Instruction::TailCall2 { entry: symbol, first, second },
            (Role::Function, _) => {
                Instruction::TailCall { entry: symbol, operands: self.operands(&arguments), free: body.free }
            }
            _ => return self.return_node(body, symbol, &arguments),
        };
        self.emit(call);
    }

    /// Code that returns a new node, which is done.
    pub(super) fn return_node(&mut self, body: &mut Body, symbol: SymbolId, arguments: &[Slot]) {
        let (header, free) = (header(symbol, true), body.free);
        self.reserve(free);
        let instruction = match *arguments {
            [first] => Instruction::Return1 { header, first, free },
            [first, second] => Instruction::Return2 { header, first, second, free },
            _ => Instruction::Return(self.build(body, symbol, true, arguments)),
        };
        self.emit(instruction);
    }

    /// Evaluates the arguments that come first in the annotation of the term's symbol, and builds the others.
    fn arguments(&mut self, body: &mut Body, term: TermId) -> Vec<Slot> {
        let (symbol, arguments) = self.system.parts(term);
        let mut slots = vec![None; arguments.len()];
        for index in self.leading(symbol) {
            slots[index] = Some(deeper(|| self.evaluate(body, arguments[index])));
        }
        let slots = slots.into_iter().zip(arguments);
        slots.map(|(slot, &argument)| slot.unwrap_or_else(|| self.delay(body, argument).0)).collect()
    }

    pub(super) fn note_value(&self, body: &mut Body, term: TermId, slot: Slot) {
        if !matches!(self.order, Order::Annotated { shares: false }) {
            body.values.insert(term, slot);
        }
    }

    pub(super) fn evaluate(&mut self, body: &mut Body, term: TermId) -> Slot {
        match body.find(term) {
            Some((slot, true)) => return slot,
            Some((slot, false)) => {
                let to = self.fresh(body);
                self.emit(Instruction::Evaluate { slot, to });
                self.note_value(body, term, to);
                return to;
            }
            None => {}
        }
        let (symbol, mut arguments) = (self.system.root(term), self.arguments(body, term));
        let slot = match self.order {
            _ if self.system.symbol(symbol).role != Role::Function => self.build(body, symbol, true, &arguments),
            Order::Lazy { inst, .. } if symbol == inst => {
                let to = self.fresh(body);
                self.emit(Instruction::Force { slot: arguments[0], to });
                self.emit(Instruction::Update(to));
                to
            }
            Order::Lazy { is_thunk, .. } if symbol == is_thunk => {
                let to = self.fresh(body);
                self.emit(Instruction::Follow { slot: std::mem::replace(&mut arguments[0], to), to });
                self.call(body, symbol, &arguments)
            }
            _ => self.call(body, symbol, &arguments),
        };
        self.note_value(body, term, slot);
        slot
    }

    fn call(&mut self, body: &mut Body, entry: SymbolId, arguments: &[Slot]) -> Slot {
        let to = self.fresh(body);
        let call = match *arguments {
            [first] => Instruction::Call1 { entry, first, to },
            [first, second] => Instruction::Call2 { entry, first, second, to },
            _ => Instruction::Call { entry, operands: self.operands(arguments), to },
        };
        self.emit(call);
        to
    }

    /// Builds the term without evaluating it. A constructor whose eager arguments are done is done itself, so that no
    /// value is ever walked twice.
    fn delay(&mut self, body: &mut Body, term: TermId) -> Value {
        if let Some(&known) = body.known.get(&term) {
            return known;
        }
        let (symbol, declared) = (self.system.root(term), self.system.head(term));
        let arguments = self.system.parts(term).1.iter();
        let values: Vec<Value> = deeper(|| arguments.map(|&argument| self.delay(body, argument)).collect());
        let slots: Vec<Slot> = values.iter().map(|&(slot, _)| slot).collect();
        let mut is_done = declared.role != Role::Function || declared.annotation.is_empty();
        let slot = self.build(body, symbol, is_done, &slots);
        for (index, &(child, child_is_done)) in values.iter().enumerate() {
            if declared.role != Role::Function && declared.is_eager(index) && !child_is_done {
                self.emit(Instruction::Inherit { slot, child });
                is_done = false;
            }
        }
        (slot, is_done)
    }

    fn build(&mut self, body: &mut Body, symbol: SymbolId, is_done: bool, arguments: &[Slot]) -> Slot {
        let (header, to) = (header(symbol, is_done), self.fresh(body));
        let instruction = match *arguments {
            [] => Instruction::Constant { node: constant(symbol, is_done), to },
            [first] => Instruction::Build1 { header, first, to },
            [first, second] => Instruction::Build2 { header, first, second, to },
            _ => Instruction::Build { header, operands: self.operands(arguments), to },
        };
        self.emit(instruction);
        to
    }
}
