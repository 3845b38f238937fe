//! One unit of flat H/N code to machine code, through Cranelift.
//!
//! The runtime moves frames and scans them, so before every call that may collect or choose each needed variable is
//! stored in a slot of the frame, and no Cranelift value from before the call is used after it. `frame` keeps that
//! promise; the rest of this module gets its operands from there.

mod arithmetic;
mod audit;
mod calls;
mod control;
mod forcing;
mod frame;
mod nodes;
mod ranges;
mod speculations;

use crate::Options;
use crate::facts::{self, Facts};
use crate::flatten::{self, Flat};
use crate::graph::{BlockIndex, Exit, Instruction, Shape, Unit, UnitIndex, Variable};
use crate::liveness::{self, After, Liveness};
use crate::ownership::{self, Ownership};
use crate::reach::{self, Reach};
use crate::versions;
use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, ExternalName, InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{Context, FinalizedRelocTarget};
use curry_abi::context::{self, Counter};
use curry_abi::word;
use curry_core::{Level, Program};
use frame::State;
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::offset_of;

/// A program, and what is known about it.
pub struct Whole {
    pub flat: Flat,
    pub facts: Facts,
    pub reach: Reach,
    ownership: Ownership,
    pub options: Options,
    /// The units that get two versions, with their integer variables.
    versioned: FxHashMap<UnitIndex, FxHashSet<Variable>>,
}

impl Whole {
    pub fn new(program: &Program, options: Options) -> Whole {
        let mut flat = flatten::flatten(program, options);
        let facts = facts::analyse(&flat);
        let reach = reach::reach(&flat, &facts);
        let ownership =
            if options.level == Level::Full { ownership::analyse(&flat, &facts) } else { Ownership::default() };
        let is_loop = |&unit: &UnitIndex| options.level == Level::Full && reach.safepoints[unit];
        let loops = reach.units.iter().copied().filter(is_loop);
        let versioned = loops.filter_map(|unit| Some((unit, versions::prepare(&mut flat.units[unit])?))).collect();
        Whole { flat, facts, reach, ownership, options, versioned }
    }

    /// Whether a unit is worth more code for its speed.
    fn is_hot(&self, unit: UnitIndex) -> bool {
        self.options.level == Level::Full && self.reach.safepoints[unit]
    }
}

pub struct Compiled {
    pub code: Vec<u8>,
    pub references: Vec<Reference>,
    /// The offset that each call returns to, and the words of the frame that hold Curry values then.
    pub stack_maps: Vec<(u32, Vec<u32>)>,
    pub listing: String,
}

pub struct Reference {
    pub kind: Reloc,
    pub offset: usize,
    pub target: Target,
    pub addend: i64,
}

pub enum Target {
    Unit(UnitIndex),
    Data,
}

const UNIT_NAMESPACE: u32 = 0;
const DATA_NAMESPACE: u32 = 1;

pub fn compile(
    whole: &Whole,
    target: &dyn TargetIsa,
    context: &mut Context,
    index: UnitIndex,
    listing: bool,
) -> Result<Compiled, String> {
    let unit = &whole.flat.units[index];
    context.clear();
    context.set_disasm(listing);
    context.func.signature = calls::signature_of(whole, index);
    let liveness = liveness::analyse(unit, &whole.facts);
    Emitter::start(whole, index, &liveness, &mut context.func).body();
    if let Err(error) = context.compile(target, &mut ControlPlane::default()) {
        return Err(format!("cannot compile {}: {:?}", unit.name, error.inner));
    }
    // This is the function as the register allocator got it, after Cranelift's own passes.
    debug_assert_eq!(audit::held_over_a_call(&context.func), None, "in {}", unit.name);
    let compiled = context.take_compiled_code().expect("it was just compiled");
    let names = context.func.params.user_named_funcs();
    let references = compiled.buffer.relocs().iter().map(|relocation| {
        let FinalizedRelocTarget::ExternalName(ExternalName::User(name)) = relocation.target else {
            unreachable!("code refers to units and data only, not to {:?}", relocation.target)
        };
        let name = &names[name];
        let target = if name.namespace == UNIT_NAMESPACE { Target::Unit(name.index as usize) } else { Target::Data };
        Reference { kind: relocation.kind, offset: relocation.offset as usize, target, addend: relocation.addend }
    });
    let stack_maps = compiled.buffer.user_stack_maps().iter();
    Ok(Compiled {
        code: compiled.code_buffer().to_vec(),
        references: references.collect(),
        stack_maps: stack_maps
            .map(|(offset, _, map)| (*offset, map.entries().map(|(_, at)| at / 8).collect()))
            .collect(),
        listing: compiled.vcode.clone().unwrap_or_default(),
    })
}

struct Emitter<'a> {
    whole: &'a Whole,
    index: UnitIndex,
    unit: &'a Unit,
    liveness: &'a Liveness,
    cursor: FuncCursor<'a>,
    state: State,
    /// In each version: the Cranelift block of each block that something leads to already, with the state in it.
    entries: [Vec<Option<control::Entry>>; 2],
    /// Whether this is the second version (see `crate::versions`).
    is_second: bool,
    /// Where a tail call of the unit itself goes.
    again: Option<ir::Block>,
    /// During a speculation that may fail, where it goes then.
    give_up: Option<ir::Block>,
    has_given_up: bool,
    slots: Vec<ir::StackSlot>,
    signatures: FxHashMap<ir::Signature, ir::SigRef>,
    callees: FxHashMap<UnitIndex, ir::FuncRef>,
}

const TRUSTED: MemFlagsData = MemFlagsData::trusted();

impl<'a> Emitter<'a> {
    fn start(whole: &'a Whole, index: UnitIndex, liveness: &'a Liveness, function: &'a mut ir::Function) -> Self {
        let mut cursor = FuncCursor::new(function);
        let entry = cursor.func.dfg.make_block();
        for position in 0..cursor.func.signature.params.len() {
            let parameter = cursor.func.signature.params[position].value_type;
            cursor.func.dfg.append_block_param(entry, parameter);
        }
        cursor.insert_block(entry);
        let (unit, state) = (&whole.flat.units[index], State::new(cursor.func.dfg.block_params(entry)[0]));
        Emitter {
            whole,
            index,
            unit,
            liveness,
            cursor,
            state,
            entries: [(); 2].map(|()| unit.blocks.iter().map(|_| None).collect()),
            is_second: false,
            again: None,
            give_up: None,
            has_given_up: false,
            slots: vec![],
            signatures: FxHashMap::default(),
            callees: FxHashMap::default(),
        }
    }

    fn body(mut self) {
        self.receive();
        if self.whole.reach.safepoints[self.index] {
            self.safepoint();
        }
        self.emit_block(0);
        for is_second in [false, true] {
            self.is_second = is_second;
            for &index in &self.liveness.order[1..] {
                if self.enter(index) {
                    self.emit_block(index);
                }
            }
        }
    }

    fn emit_block(&mut self, index: BlockIndex) {
        let (block, afters) = (&self.unit.blocks[index], &self.liveness.after[index]);
        let integers = self.whole.versioned.get(&self.index).filter(|_| !self.is_second);
        let mut pending = block.instructions.iter().zip(afters).filter(|(_, after)| after.matters).peekable();
        while let Some((instruction, after)) = pending.next() {
            let is_check = integers.is_some_and(|integers| versions::is_check(instruction, integers));
            match (instruction, &block.exit) {
                (&Instruction::Force(result, value, demand), _) if is_check => {
                    self.force_small(result, value, demand, &after.variables, index)
                }
                _ if is_check => self.or_second_version(index, |this| this.straight(instruction)),
                (&Instruction::Force(result, value, demand), Exit::Switch(switch))
                    if pending.peek().is_none() && self.may_fuse(result, value, switch) =>
                {
                    return self.force_and_switch(result, value, demand, &after.variables, switch);
                }
                _ => self.instruction(instruction, after),
            }
        }
        match integers {
            Some(_) if versions::compares(&block.exit) => self.or_second_version(index, |this| this.exit(&block.exit)),
            _ => self.exit(&block.exit),
        }
    }

    /// Emits the check at the start of a block, which leaves for that block's second version if it fails.
    fn or_second_version(&mut self, index: BlockIndex, check: impl FnOnce(&mut Self)) {
        let (before, escape) = (self.state.clone(), self.cold_block());
        (self.give_up, self.has_given_up) = (Some(escape), false);
        check(self);
        self.give_up = None;
        if self.has_given_up {
            let (current, after) = (self.cursor.position(), std::mem::replace(&mut self.state, before));
            self.open(escape);
            self.leave_for_second_version(index);
            self.cursor.set_position(current);
            self.state = after;
        }
    }

    /// Binds the parameters, and the variables in the unit's node.
    fn receive(&mut self) {
        let entry = self.cursor.current_block().expect("the entry is open");
        let mut registers = self.cursor.func.dfg.block_params(entry)[1..].to_vec();
        if self.unit.shape != Shape::Function {
            let node = registers.remove(0);
            let tag = if let Shape::Thunk(_) = self.unit.shape { word::LAZY } else { word::OBJECT };
            for (position, &variable) in self.unit.captured.iter().enumerate() {
                if self.liveness.at_start[0].binary_search(&variable).is_ok() {
                    let field = self.load(node, nodes::field_offset(position, tag));
                    self.define(variable, field);
                }
            }
        }
        let parameters = self.take_arguments(registers);
        let parameters = if self.whole.reach.safepoints[self.index] && self.unit.shape == Shape::Function {
            let again = self.block_for(&[&[self.state.heap], &parameters[..]].concat());
            self.jump(again, &[&[self.state.heap], &parameters[..]].concat());
            self.again = Some(again);
            let mut values = self.open(again);
            self.state = State::new(values.remove(0));
            values
        } else {
            parameters
        };
        for (&variable, value) in self.unit.parameters().iter().zip(parameters) {
            self.define(variable, value);
        }
    }

    fn instruction(&mut self, instruction: &Instruction, after: &After) {
        match instruction {
            Instruction::Force(result, value, demand) => self.force(*result, *value, *demand, &after.variables),
            Instruction::Call(result, callee, arguments) => {
                let value = self.call(*callee, arguments, &after.variables);
                self.define(*result, value);
            }
            Instruction::Speculate(result, node) => self.speculate(*result, node),
            Instruction::Unpack(fields, node, _) => {
                self.unpack(fields, *node, |field| after.variables.binary_search(field).is_ok())
            }
            other => self.straight(other),
        }
    }

    /// An instruction that is the same in a speculation.
    fn straight(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Allocate(nodes) => self.allocate(nodes.iter().map(|(result, node)| (*result, node))),
            Instruction::Compute(result, operation, operands) => self.compute(*result, *operation, operands),
            Instruction::Constant(result, index) => {
                let constants = self.read_context(offset_of!(context::Context, constants));
                let node = self.cursor.ins().iadd_imm_s(constants, i64::from(*index) * 8);
                self.define(*result, node);
            }
            Instruction::Count(counter) => self.count(*counter),
            _ => unreachable!("it needs to know what follows"),
        }
    }

    fn count(&mut self, counter: Counter) {
        if self.whole.options.counters {
            let offset = offset_of!(context::Context, counters) + 8 * counter as usize;
            let before = self.read_context(offset);
            let after = self.cursor.ins().iadd_imm_s(before, 1);
            self.write_context(offset, after);
        }
    }

    /// From here on the evaluation depends on the running alternative. Gives its level.
    fn depend_on_alternative(&mut self) -> Value {
        let context = self.cursor.ins().get_pinned_reg(I64);
        let depth = self.load(context, context::DEPTH_OFFSET);
        self.set_level(depth);
        depth
    }

    /// The deepest level that the evaluation in hand depends on.
    fn level(&mut self) -> Value {
        let context = self.cursor.ins().get_pinned_reg(I64);
        self.load(context, context::LEVEL_OFFSET)
    }

    fn set_level(&mut self, level: Value) {
        let context = self.cursor.ins().get_pinned_reg(I64);
        self.cursor.ins().store(TRUSTED, level, context, context::LEVEL_OFFSET);
    }

    fn read_context(&mut self, offset: usize) -> Value {
        let context = self.cursor.ins().get_pinned_reg(I64);
        self.load(context, offset as i32)
    }

    fn write_context(&mut self, offset: usize, value: Value) {
        let context = self.cursor.ins().get_pinned_reg(I64);
        self.cursor.ins().store(TRUSTED, value, context, offset as i32);
    }

    fn load(&mut self, address: Value, offset: i32) -> Value {
        self.cursor.ins().load(I64, TRUSTED, address, offset)
    }

    fn number(&mut self, word: u64) -> Value {
        self.cursor.ins().iconst(I64, word as i64)
    }

    /// A condition: whether a word has any of these low bits set.
    fn has_bits(&mut self, value: Value, bits: u64) -> Value {
        let low = self.cursor.ins().ireduce(I32, value);
        self.cursor.ins().band_imm_u(low, bits as i64)
    }

    fn block(&mut self) -> ir::Block {
        self.cursor.func.dfg.make_block()
    }

    fn cold_block(&mut self) -> ir::Block {
        let block = self.block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    /// A block with parameters of the types of these values.
    fn block_for(&mut self, values: &[Value]) -> ir::Block {
        let block = self.block();
        for &value in values {
            let kind = self.cursor.func.dfg.value_type(value);
            self.cursor.func.dfg.append_block_param(block, kind);
        }
        block
    }

    /// Goes on writing in a block, and gives its parameters.
    fn open(&mut self, block: ir::Block) -> Vec<Value> {
        self.cursor.func.layout.append_block(block);
        if self.is_second {
            self.cursor.func.layout.set_cold(block);
        }
        self.cursor.goto_bottom(block);
        self.cursor.func.dfg.block_params(block).to_vec()
    }

    fn jump(&mut self, block: ir::Block, values: &[Value]) {
        self.cursor.ins().jump(block, &arguments(values));
    }

    fn branch(&mut self, condition: Value, then: (ir::Block, &[Value]), otherwise: ir::Block) {
        self.cursor.ins().brif(condition, then.0, &arguments(then.1), otherwise, &[]);
    }

    /// Goes on in a new block if the condition is as expected, and leaves for `escape` if not.
    fn expect(&mut self, condition: Value, expected: bool, escape: ir::Block) {
        let next = self.block();
        let (then, otherwise) = if expected { (next, escape) } else { (escape, next) };
        self.branch(condition, (then, &[]), otherwise);
        self.open(next);
    }
}

fn arguments(values: &[Value]) -> Vec<ir::BlockArg> {
    values.iter().copied().map(ir::BlockArg::Value).collect()
}
