//! The exits of blocks: jumps, branches, switches and choices.

use super::Emitter;
use super::frame::{Place, State};
use super::ranges::Range;
use crate::graph::{Atom, BlockIndex, Exit, Switch, Test, Variable};
use crate::speculation;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self, InstBuilder, Value};
use curry_abi::context::Service;
use curry_abi::word;
use curry_core::Level;

/// How a block is entered. The first edge to a block that several lead to decides where its variables are.
pub struct Entry {
    block: ir::Block,
    state: State,
}

/// Up to this many cases are tested one after the other.
const FEW: usize = 3;

impl Emitter<'_> {
    /// False if nothing leads to the block in this version.
    pub(super) fn enter(&mut self, index: BlockIndex) -> bool {
        let Some(Entry { block, state }) = self.entry(index).take() else { return false };
        self.open(block);
        self.state = state;
        true
    }

    fn entry(&mut self, index: BlockIndex) -> &mut Option<Entry> {
        &mut self.entries[usize::from(self.is_second)][index]
    }

    pub(super) fn leave_for_second_version(&mut self, index: BlockIndex) {
        self.is_second = true;
        self.merge(index, &[]);
        self.is_second = false;
    }

    pub(super) fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Return(atom) => self.finish(*atom),
            Exit::Call(callee, arguments) => self.tail_call(*callee, arguments),
            Exit::Fail => self.fail(),
            Exit::Jump(target, arguments) if self.liveness.predecessors[*target] == 1 && !self.is_second => {
                for (parameter, argument) in self.needed_parameters(*target, arguments) {
                    self.alias(parameter, argument);
                }
                let block = self.only_edge(*target);
                self.jump(block, &[]);
            }
            Exit::Jump(target, arguments) => self.merge(*target, arguments),
            Exit::Choose(sides) => self.choose(*sides),
            Exit::Branch(..) | Exit::Switch(_) => self.decide(exit, |this, target| this.only_edge(target)),
        }
    }

    /// A branch or a switch, to the blocks that `edge` gives in the state that it finds.
    pub(super) fn decide(&mut self, exit: &Exit, mut edge: impl FnMut(&mut Self, BlockIndex) -> ir::Block) {
        match exit {
            Exit::Branch(test, operands, targets) => {
                let values = self.test_operands(*test, operands);
                let mut escape = None;
                let condition = self.condition(*test, operands, &values, &mut escape);
                let blocks = [true, false].map(|holds| {
                    let before = self.state.clone();
                    if let Test::Int(comparison) = test {
                        self.learn(*comparison, holds, operands);
                    }
                    let block = edge(self, targets[usize::from(!holds)]);
                    self.state = before;
                    block
                });
                self.conclude(*test, condition, escape, &values, blocks);
            }
            Exit::Switch(switch) => self.switch(switch, None, edge),
            _ => unreachable!("it decides nothing"),
        }
    }

    fn needed_parameters(&self, target: BlockIndex, arguments: &[Atom]) -> Vec<(Variable, Atom)> {
        let pairs = self.unit.blocks[target].parameters.iter().copied().zip(arguments.iter().copied());
        pairs.filter(|(parameter, _)| self.liveness.at_start[target].binary_search(parameter).is_ok()).collect()
    }

    pub(super) fn only_edge(&mut self, target: BlockIndex) -> ir::Block {
        let places = self.liveness.at_start[target].iter().map(|variable| (*variable, self.state.places[variable]));
        let state = State { places: places.collect(), ..self.state };
        let block = self.block();
        if let Exit::Call(_, arguments) = &self.unit.blocks[target].exit
            && arguments.is_empty()
        {
            self.cursor.func.layout.set_cold(block);
        }
        *self.entry(target) = Some(Entry { block, state });
        block
    }

    /// Jumps to a block that other edges lead to as well.
    fn merge(&mut self, target: BlockIndex, arguments: &[Atom]) {
        let given = self.needed_parameters(target, arguments);
        let mut entry = self.entry(target).take().unwrap_or_else(|| self.convention(target, &given));
        let (mut values, mut stores) = (vec![], vec![]);
        for (&variable, place) in &mut entry.state.places {
            let argument = given.iter().find(|(parameter, _)| *parameter == variable);
            let atom = argument.map_or(Atom::Variable(variable), |&(_, argument)| argument);
            place.range = place.range.zip(self.range(atom)).map(|(known, new)| known.hull(new));
            match place.slot {
                None => values.push(self.value(atom, place.float.is_some())),
                Some(slot) if self.state.places[&variable].slot == Some(slot) => {}
                Some(slot) => stores.push((self.value(atom, slot.is_float), slot.index)),
            }
        }
        // All loads come first, as a slot may hold another variable on this edge.
        stores.into_iter().for_each(|(value, index)| self.store(value, index));
        values.push(self.heap());
        entry.state.has_worked &= self.state.has_worked;
        self.jump(entry.block, &values);
        *self.entry(target) = Some(entry);
    }

    /// A variable that is in a slot now stays there, and the others become parameters.
    fn convention(&mut self, target: BlockIndex, given: &[(Variable, Atom)]) -> Entry {
        let block = self.block();
        let mut state = State { has_worked: true, ..State::new(self.state.heap) };
        for &variable in &self.liveness.at_start[target] {
            let is_parameter = given.iter().any(|(parameter, _)| *parameter == variable);
            let slot = if is_parameter { None } else { self.state.places[&variable].slot };
            let mut place = Place { slot, range: Some(Range(i64::MAX, i64::MIN)), ..Place::default() };
            if slot.is_none() && self.whole.facts.is_float(variable) {
                place.float = Some(self.cursor.func.dfg.append_block_param(block, ir::types::F64));
            } else if slot.is_none() {
                place.word = Some(self.cursor.func.dfg.append_block_param(block, ir::types::I64));
            }
            state.places.insert(variable, place);
        }
        state.heap = self.cursor.func.dfg.append_block_param(block, ir::types::I64);
        Entry { block, state }
    }

    /// Makes no choice if the first tests of one side show that it fails.
    fn choose(&mut self, sides: [BlockIndex; 2]) {
        let may_skip = self.whole.options.level == Level::Full && !self.whole.flat.has_search_trees;
        for (side, other) in [(sides[0], sides[1]), (sides[1], sides[0])] {
            if may_skip && speculation::may_refute(self.unit, side) {
                let (before, refuted, open) = (self.state.clone(), self.block(), self.block());
                self.refute(side, refuted, open);
                self.open(refuted);
                self.state = before.clone();
                // Whether a speculation gets this far differs among alternatives, and their levels must agree.
                self.depend_on_alternative();
                self.merge(other, &[]);
                self.open(open);
                self.state = before;
            }
        }
        let mut live = [&self.liveness.at_start[sides[0]][..], &self.liveness.at_start[sides[1]]].concat();
        live.sort_unstable();
        live.dedup();
        let side = self.call_service(Service::Choose, &[], &live);
        self.state.has_worked = true;
        let (is_right, blocks) = (self.has_bits(side, word::int(1) ^ word::int(0)), [self.block(), self.block()]);
        self.branch(is_right, (blocks[1], &[]), blocks[0]);
        for (block, side) in blocks.into_iter().zip(sides) {
            let before = self.state.clone();
            self.open(block);
            self.merge(side, &[]);
            self.state = before;
        }
    }

    /// With `lazy`, the value may be a lazy node, and then it goes there.
    pub(super) fn switch(
        &mut self,
        switch: &Switch,
        lazy: Option<ir::Block>,
        mut edge: impl FnMut(&mut Self, BlockIndex) -> ir::Block,
    ) {
        let value = self.word(switch.value);
        let default = switch.default.map(|target| edge(self, target));
        let mut cases = |cases: &[(u64, BlockIndex)]| -> Vec<_> {
            cases.iter().map(|&(key, target)| (key as i64, edge(self, target))).collect()
        };
        let (immediates, nodes) = (cases(&switch.immediates), cases(&switch.nodes));
        let Some((immediate_count, node_count)) = switch.family else {
            return self.search(value, &immediates, default);
        };
        let unless_complete = |cases: &[_], count| default.filter(|_| cases.len() < count as usize);
        if node_count > 0 && immediate_count > 0 {
            // Cranelift lays the second target of a branch out first, and a node is the likelier.
            let (tag, node, other) = (self.has_bits(value, word::DATA), self.block(), self.block());
            let is_other = self.cursor.ins().icmp_imm_u(IntCC::Equal, tag, 0);
            self.branch(is_other, (other, &[]), node);
            self.open(other);
            if let Some(lazy) = lazy {
                let is_immediate = self.has_bits(value, word::IMMEDIATE);
                self.expect(is_immediate, true, lazy);
            }
            self.search(value, &immediates, unless_complete(&immediates, immediate_count));
            self.open(node);
        }
        match (node_count, &nodes[..]) {
            (0, _) => self.search(value, &immediates, default),
            (1, &[(_, only)]) => self.jump(only, &[]),
            (_, []) => self.search(value, &[], default),
            _ => {
                let header = self.load(value, -(word::DATA as i32));
                self.search(header, &nodes, unless_complete(&nodes, node_count));
            }
        }
    }

    /// Goes to the case whose key is the value. Without a default it is among them.
    fn search(&mut self, value: Value, cases: &[(i64, ir::Block)], default: Option<ir::Block>) {
        if cases.len() <= FEW + usize::from(default.is_none()) {
            let last = default.unwrap_or_else(|| cases[cases.len() - 1].1);
            for &(key, block) in &cases[..cases.len() - usize::from(default.is_none())] {
                let is_equal = self.cursor.ins().icmp_imm_s(IntCC::Equal, value, key);
                self.expect(is_equal, false, block);
            }
            return self.jump(last, &[]);
        }
        let (first, last) = (cases[0].0, cases[cases.len() - 1].0);
        let shift = if first & 1 == 1 { 1 } else { word::PAYLOAD_SHIFT };
        let span = last.abs_diff(first) >> shift;
        if span < 4 * cases.len() as u64 {
            return self.table(value, cases, default, shift, span);
        }
        let (lower, upper) = cases.split_at(cases.len() / 2);
        let (is_lower, above) = (self.cursor.ins().icmp_imm_s(IntCC::SignedLessThan, value, upper[0].0), self.block());
        self.expect(is_lower, true, above);
        self.search(value, lower, default);
        self.open(above);
        self.search(value, upper, default);
    }

    fn table(&mut self, value: Value, cases: &[(i64, ir::Block)], default: Option<ir::Block>, shift: u32, span: u64) {
        let first = cases[0].0;
        let distance = self.cursor.ins().iadd_imm_s(value, first.wrapping_neg());
        // The rotation makes a big integer, whose tag differs, a huge index.
        let index = self.cursor.ins().rotr_imm_u(distance, i64::from(shift));
        if let Some(default) = default {
            let is_inside = self.cursor.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, index, span as i64);
            self.expect(is_inside, true, default);
        }
        let other = default.unwrap_or(cases[0].1);
        let mut targets = vec![other; span as usize + 1];
        cases.iter().for_each(|&(key, block)| targets[(key.abs_diff(first) >> shift) as usize] = block);
        let graph = &mut self.cursor.func.dfg;
        let targets: Vec<_> = targets.into_iter().map(|block| graph.block_call(block, &[])).collect();
        let table = ir::JumpTableData::new(graph.block_call(other, &[]), &targets);
        let (table, index) = (self.cursor.func.create_jump_table(table), self.cursor.ins().ireduce(I32, index));
        self.cursor.ins().br_table(index, table);
    }
}
