//! Getting the head normal form of a word that may be a lazy node. The common path only tests its tag.

use super::Emitter;
use super::frame::SlowPath;
use super::ranges::Range;
use crate::facts::Kind;
use crate::graph::{Atom, BlockIndex, Demand, Switch, Variable};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{self, InstBuilder, Value};
use curry_abi::context::Service;
use curry_abi::word::{self, kind};

impl Emitter<'_> {
    /// Returns the head normal form of an atom.
    pub(super) fn finish(&mut self, atom: Atom) {
        let value = self.value(atom, self.whole.facts.returns_float(self.index));
        if self.whole.facts.kind(atom) != Kind::Lazy {
            return self.give(value);
        }
        self.heap();
        let unevaluated = self.block();
        let evaluated = self.peek(value, unevaluated);
        self.give(evaluated);
        self.open(unevaluated);
        let service = if self.whole.ownership.is_sole(atom) { Service::EvaluateOnce } else { Service::EvaluateLast };
        self.leave_for_service(service, &[value]);
    }

    /// Goes on with a value, or with the one that a lazy node was updated with in place.
    pub(super) fn peek(&mut self, value: Value, unevaluated: ir::Block) -> Value {
        let (done, lazy) = (self.block_for(&[value]), self.block());
        let is_value = self.has_bits(value, word::TAG_MASK);
        self.branch(is_value, (done, &[value]), lazy);
        self.open(lazy);
        let head = self.load(value, 0);
        let is_value = self.has_bits(head, word::TAG_MASK);
        self.branch(is_value, (done, &[head]), unevaluated);
        self.open(done)[0]
    }

    pub(super) fn force(&mut self, result: Variable, atom: Atom, demand: Demand, live: &[Variable]) {
        if self.whole.facts.kind(atom) != Kind::Lazy {
            return self.alias(result, atom);
        }
        let value = self.word(atom);
        let slow_path = self.slow_path(live, Some(value));
        self.bypass_if(word::TAG_MASK, value, &slow_path);
        self.force_node(atom, value, demand, live, &slow_path);
        let value = self.after(&slow_path).expect("the slow path has a result");
        self.define(result, value);
    }

    /// Forces an integer at the start of a block, with one test if it is small.
    pub(super) fn force_small(
        &mut self,
        result: Variable,
        atom: Atom,
        demand: Demand,
        live: &[Variable],
        block: BlockIndex,
    ) {
        let (Some(variable), Kind::Lazy, false) = (atom.variable(), self.whole.facts.kind(atom), self.is_small(atom))
        else {
            return self.alias(result, atom);
        };
        let value = self.word(atom);
        let (slow_path, [lazy, other, small, big]) =
            (self.slow_path(live, Some(value)), [(); 4].map(|()| self.cold_block()));
        self.bypass_if(1, value, &slow_path);
        let is_big = self.has_bits(value, word::TAG_MASK);
        self.branch(is_big, (other, &[]), lazy);
        self.open(lazy);
        self.bypass_if_updated(1, value, &slow_path);
        self.jump(other, &[]);
        self.open(other);
        let value = self.evaluate(Service::EvaluateAny, value, demand, live);
        let (is_small, before) = (self.has_bits(value, 1), self.state.clone());
        self.branch(is_small, (small, &[]), big);
        self.open(big);
        self.define(variable, value);
        self.leave_for_second_version(block);
        self.open(small);
        self.state = before;
        self.rejoin(&slow_path, Some(value));
        let value = self.after(&slow_path).expect("the slow path has a result");
        self.define(result, value);
        self.state.place(result).range = Some(Range::SMALL);
    }

    /// Whether a switch on what was just forced starts by telling nodes from immediates.
    pub(super) fn may_fuse(&self, result: Variable, atom: Atom, switch: &Switch) -> bool {
        let has_both = switch.family.is_some_and(|(immediates, nodes)| immediates > 0 && nodes > 0);
        has_both && switch.value == Atom::Variable(result) && self.whole.facts.kind(atom) == Kind::Lazy
    }

    /// A lazy node is what is left when the switch's own tests find no constructor.
    pub(super) fn force_and_switch(
        &mut self,
        result: Variable,
        atom: Atom,
        demand: Demand,
        live: &[Variable],
        switch: &Switch,
    ) {
        let value = self.word(atom);
        let slow_path = self.slow_path(live, Some(value));
        self.rejoin(&slow_path, Some(value));
        let value = self.after(&slow_path).expect("the slow path has a result");
        let (before, lazy) = (self.state.clone(), self.cold_block());
        self.define(result, value);
        self.switch(switch, Some(lazy), |this, target| this.only_edge(target));
        self.open(lazy);
        self.state = before;
        self.force_node(atom, value, demand, live, &slow_path);
    }

    /// Ends the slow path with the head normal form of the lazy node that an atom is.
    fn force_node(&mut self, atom: Atom, node: Value, demand: Demand, live: &[Variable], slow_path: &SlowPath) {
        let is_sole = self.whole.ownership.is_sole(atom);
        // Only another alternative can have updated a sole node.
        if !is_sole || self.whole.flat.logical {
            self.bypass_if_updated(word::TAG_MASK, node, slow_path);
        }
        let value = self.evaluate(if is_sole { Service::EvaluateOnce } else { Service::Evaluate }, node, demand, live);
        self.rejoin(slow_path, Some(value));
    }

    /// Ends the slow path with a word if it has one of these bits. Nothing may have been saved yet.
    fn bypass_if(&mut self, bits: u64, value: Value, slow_path: &SlowPath) {
        let (has_one, otherwise) = (self.has_bits(value, bits), self.cold_block());
        let values = self.carried(slow_path, Some(value));
        self.branch(has_one, (slow_path.after, &values), otherwise);
        self.open(otherwise);
    }

    /// The same for what a lazy node was updated with. A loop also reads through a clone, which in a search is as common.
    fn bypass_if_updated(&mut self, bits: u64, node: Value, slow_path: &SlowPath) {
        let head = self.load(node, 0);
        self.bypass_if(bits, head, slow_path);
        if !self.whole.flat.logical || !self.whole.is_hot(self.index) {
            return;
        }
        let its_kind = self.cursor.ins().ireduce(I8, head);
        let is_clone = self.cursor.ins().icmp_imm_u(IntCC::Equal, its_kind, i64::from(kind::CLONE));
        let [clone, otherwise] = [(); 2].map(|()| self.cold_block());
        self.branch(is_clone, (clone, &[]), otherwise);
        self.open(clone);
        let record = self.cursor.ins().ushr_imm_u(head, i64::from(word::PAYLOAD_SHIFT));
        let header = self.load(record, -(word::OBJECT as i32));
        let its_level = self.cursor.ins().iadd_imm_s(header, -i64::from(kind::CLONE_RECORD));
        let level = self.level();
        let level = self.cursor.ins().umax(level, its_level);
        self.set_level(level);
        let value = self.load(record, super::nodes::field_offset(word::clone::VALUE, word::OBJECT));
        self.bypass_if(bits, value, slow_path);
        self.jump(otherwise, &[]);
        self.open(otherwise);
    }

    fn evaluate(&mut self, service: Service, node: Value, demand: Demand, live: &[Variable]) -> Value {
        let value = self.call_service(service, &[node], live);
        self.bind(value, demand, live)
    }

    /// Gets a value for a head normal form that may be an unbound variable. All variables are in their slots.
    fn bind(&mut self, value: Value, demand: Demand, live: &[Variable]) -> Value {
        if demand == Demand::Accept || !self.whole.facts.has_variables() {
            return value;
        }
        let (bound, unbound) = (self.block_for(&[value, value]), self.cold_block());
        self.cursor.func.layout.set_cold(bound);
        let is_value = self.has_bits(value, word::TAG_MASK);
        self.branch(is_value, (bound, &[self.state.heap, value]), unbound);
        self.open(unbound);
        let (service, detail) = match demand {
            Demand::Narrow(patterns) => (Service::Narrow, Atom::Static(patterns)),
            Demand::Wait(name) => (Service::Wait, Atom::Word(word::int(name.into()))),
            Demand::Accept => unreachable!("a variable will do"),
        };
        let detail = self.word(detail);
        let value = self.call_service(service, &[value, detail], live);
        self.jump(bound, &[self.state.heap, value]);
        let parameters = self.open(bound);
        self.state.heap = parameters[0];
        parameters[1]
    }
}
