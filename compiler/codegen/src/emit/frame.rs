//! Where the variables are: in registers, in slots of the frame, or both.

use super::ranges::Range;
use super::{DATA_NAMESPACE, Emitter, TRUSTED, nodes};
use crate::graph::{Atom, Variable};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, Value};
use curry_abi::word;
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct State {
    pub places: BTreeMap<Variable, Place>,
    /// The heap pointer is `heap + allocated`.
    pub heap: Value,
    pub allocated: i32,
    /// Whether the heap pointer has surely moved since the unit was entered.
    pub has_worked: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Place {
    pub word: Option<Value>,
    pub float: Option<Value>,
    pub slot: Option<Slot>,
    /// If it is known to be immediate.
    pub range: Option<Range>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Slot {
    pub index: usize,
    pub is_float: bool,
}

/// Up to this many variables stay in registers beside a rare call; more are stored before it is known to be needed.
const KEPT: usize = 6;

impl State {
    pub fn new(heap: Value) -> State {
        State { places: BTreeMap::new(), heap, allocated: 0, has_worked: false }
    }

    pub fn place(&mut self, variable: Variable) -> &mut Place {
        self.places.get_mut(&variable).expect("a needed variable has a place")
    }

    /// The variables must be sorted.
    pub fn keep_only(&mut self, variables: &[Variable]) {
        self.places.retain(|variable, _| variables.binary_search(variable).is_ok());
    }
}

/// A rare path with a call, which joins the common one again.
pub struct SlowPath {
    pub after: ir::Block,
    /// The variables that are in no slot on the common path.
    kept: Vec<Variable>,
    before: State,
}

impl Emitter<'_> {
    pub(super) fn define(&mut self, variable: Variable, value: Value) {
        let place = match self.is_float(value) {
            true => Place { float: Some(value), ..Place::default() },
            false => Place { word: Some(value), ..Place::default() },
        };
        self.state.places.insert(variable, place);
    }

    /// For the same value in another register.
    fn redefine(&mut self, variable: Variable, value: Value) {
        let range = self.state.place(variable).range;
        self.define(variable, value);
        self.state.place(variable).range = range;
    }

    /// Makes a variable another name of an atom. It shares no slot with it, since each is freed with its variable.
    pub(super) fn alias(&mut self, variable: Variable, atom: Atom) {
        let (value, range) = (self.either(atom), self.range(atom));
        let known = atom.variable().map(|other| Place { slot: None, ..self.state.places[&other] });
        self.define(variable, value);
        let place = self.state.place(variable);
        *place = Place { range, ..known.unwrap_or(*place) };
    }

    pub(super) fn is_float(&self, value: Value) -> bool {
        self.cursor.func.dfg.value_type(value) == F64
    }

    /// An atom as a word or as a float, whichever is at hand.
    pub(super) fn either(&mut self, atom: Atom) -> Value {
        let Atom::Variable(variable) = atom else { return self.word(atom) };
        let place = *self.state.place(variable);
        if let Some(value) = place.word.or(place.float) {
            return value;
        }
        let Slot { index, is_float } = place.slot.expect("a variable is in a register or in a slot");
        let value = self.cursor.ins().stack_load(I64, if is_float { F64 } else { I64 }, self.slots[index], 0);
        let place = self.state.place(variable);
        *(if is_float { &mut place.float } else { &mut place.word }) = Some(value);
        value
    }

    pub(super) fn word(&mut self, atom: Atom) -> Value {
        match atom {
            Atom::Word(word) => self.number(word),
            Atom::Static(offset) | Atom::Float(_, offset) => {
                let name =
                    self.cursor.func.declare_imported_user_function(ir::UserExternalName::new(DATA_NAMESPACE, 0));
                let (name, offset) = (ir::ExternalName::User(name), (offset as i64).into());
                let symbol = ir::GlobalValueData::Symbol { name, offset, colocated: true, tls: false };
                let symbol = self.cursor.func.create_global_value(symbol);
                self.cursor.ins().symbol_value(I64, symbol)
            }
            Atom::Variable(variable) => {
                let value = self.either(atom);
                let word = self.converted(value, false);
                self.state.place(variable).word = Some(word);
                word
            }
        }
    }

    pub(super) fn float(&mut self, atom: Atom) -> Value {
        match atom {
            Atom::Float(number, _) => self.cursor.ins().f64const(number),
            Atom::Variable(variable) if let Some(float) = self.state.place(variable).float => float,
            _ => {
                let value = self.either(atom);
                let float = self.converted(value, true);
                atom.variable().inspect(|&variable| self.state.place(variable).float = Some(float));
                float
            }
        }
    }

    pub(super) fn value(&mut self, atom: Atom, as_float: bool) -> Value {
        if as_float { self.float(atom) } else { self.word(atom) }
    }

    /// Boxes or unboxes a float if need be.
    pub(super) fn converted(&mut self, value: Value, to_float: bool) -> Value {
        match (self.is_float(value), to_float) {
            (true, false) => self.box_float(value),
            (false, true) => self.cursor.ins().load(F64, TRUSTED, value, nodes::field_offset(0, word::OBJECT)),
            _ => value,
        }
    }

    pub(super) fn heap(&mut self) -> Value {
        if self.state.allocated != 0 {
            let allocated = std::mem::take(&mut self.state.allocated);
            self.state.heap = self.cursor.ins().iadd_imm_s(self.state.heap, i64::from(allocated));
        }
        self.state.heap
    }

    /// Forgets all other variables, and gives each of these a slot.
    pub(super) fn save(&mut self, live: &[Variable]) {
        self.state.keep_only(live);
        let mut taken = vec![false; self.slots.len() + live.len()];
        self.state.places.values().filter_map(|place| place.slot).for_each(|slot| taken[slot.index] = true);
        let mut free = (0..taken.len()).filter(|&index| !taken[index]);
        for &variable in live {
            if self.state.place(variable).slot.is_none() {
                let (value, index) = (self.either(Atom::Variable(variable)), free.next().expect("there are enough"));
                self.store(value, index);
                self.state.place(variable).slot = Some(Slot { index, is_float: self.is_float(value) });
            }
        }
    }

    pub(super) fn store(&mut self, value: Value, index: usize) {
        while self.slots.len() <= index {
            let slot = ir::StackSlotData::new(ir::StackSlotKind::ExplicitSlot, 8, 3);
            self.slots.push(self.cursor.func.create_sized_stack_slot(slot));
        }
        self.cursor.ins().stack_store(I64, value, self.slots[index], 0);
    }

    /// After a call of saved variables: tells the collector where they are, and gives the result.
    pub(super) fn returned(&mut self, call: ir::Inst) -> Value {
        for place in self.state.places.values_mut() {
            (place.word, place.float) = (None, None);
            if let (Some(Slot { index, is_float: false }), None) = (place.slot, place.range) {
                let entry = ir::UserStackMapEntry { ty: I64, slot: self.slots[index], offset: 0 };
                self.cursor.func.dfg.append_user_stack_map_entry(call, entry);
            }
        }
        let &[heap, result] = self.cursor.func.dfg.inst_results(call) else { unreachable!("every call gives both") };
        (self.state.heap, self.state.allocated) = (heap, 0);
        result
    }

    /// Prepares a slow path that may give a word, with these variables needed after it.
    pub(super) fn slow_path(&mut self, live: &[Variable], result: Option<Value>) -> SlowPath {
        self.state.keep_only(live);
        if self.state.places.values().filter(|place| place.slot.is_none()).count() > KEPT {
            self.save(live);
        }
        let mut kept = vec![];
        for (&variable, place) in &mut self.state.places {
            let value = place.word.take().or(place.float.take());
            place.float = None;
            kept.extend(value.filter(|_| place.slot.is_none()).map(|value| (variable, value)));
        }
        for &(variable, value) in &kept {
            self.redefine(variable, value);
        }
        self.heap();
        let values: Vec<_> = kept.iter().map(|&(_, value)| value).chain([self.state.heap]).chain(result).collect();
        let kept = kept.into_iter().map(|(variable, _)| variable).collect();
        SlowPath { after: self.block_for(&values), kept, before: self.state.clone() }
    }

    /// What a path hands to the end of a slow path.
    pub(super) fn carried(&mut self, slow_path: &SlowPath, result: Option<Value>) -> Vec<Value> {
        let mut values: Vec<_> = slow_path.kept.iter().map(|&variable| self.either(Atom::Variable(variable))).collect();
        values.extend([self.heap()].into_iter().chain(result));
        values
    }

    pub(super) fn rejoin(&mut self, slow_path: &SlowPath, result: Option<Value>) {
        let values = self.carried(slow_path, result);
        self.jump(slow_path.after, &values);
    }

    /// Goes on after a slow path, whose result it gives.
    pub(super) fn after(&mut self, slow_path: &SlowPath) -> Option<Value> {
        let mut parameters = self.open(slow_path.after).into_iter();
        self.state = slow_path.before.clone();
        for (&variable, value) in slow_path.kept.iter().zip(&mut parameters) {
            self.redefine(variable, value);
        }
        self.state.heap = parameters.next().expect("the heap pointer follows the variables");
        parameters.next()
    }
}
