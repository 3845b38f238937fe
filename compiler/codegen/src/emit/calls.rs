//! Calls: of functions, of function values and of the runtime.

use super::{Emitter, TRUSTED, UNIT_NAMESPACE, Whole};
use crate::graph::{Atom, Callee, Shape, UnitIndex, Variable};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, Signature, Type, Value};
use cranelift_codegen::isa::CallConv;
use curry_abi::context::{Context, FLOAT_REGISTERS, Service, WORD_REGISTERS};
use curry_abi::word::{self, kind};
use std::mem::offset_of;

/// Work is measured by the heap pointer, so a call that may loop moves it by this many bytes if nothing else has. One
/// that is no tail call counts about as much as its frame takes.
const TAIL_CALL_WORK: i32 = 8;
const CALL_WORK: i32 = 32;

pub fn signature_of(whole: &Whole, index: UnitIndex) -> Signature {
    let node = (whole.flat.units[index].shape != Shape::Function).then_some(I64);
    let in_registers = parameters(whole, index).filter(|&(_, in_register)| in_register).map(|(kind, _)| kind);
    signature(node.into_iter().chain(in_registers), whole.facts.returns_float(index))
}

fn signature(arguments: impl Iterator<Item = Type>, returns_float: bool) -> Signature {
    let params = std::iter::once(I64).chain(arguments).map(AbiParam::new).collect();
    let returns = [I64, if returns_float { F64 } else { I64 }].map(AbiParam::new).to_vec();
    Signature { params, returns, call_conv: CallConv::Tail }
}

/// The type of each parameter, and whether it travels in a register.
fn parameters(whole: &Whole, index: UnitIndex) -> impl Iterator<Item = (Type, bool)> {
    let mut left = [WORD_REGISTERS, FLOAT_REGISTERS];
    whole.flat.units[index].parameters().iter().map(move |&parameter| {
        let is_float = whole.facts.is_float(parameter);
        let left = &mut left[usize::from(is_float)];
        let in_register = *left > 0;
        *left = left.saturating_sub(1);
        (if is_float { F64 } else { I64 }, in_register)
    })
}

/// What a call goes to.
enum Code {
    Known(ir::FuncRef),
    Computed(ir::SigRef, Value),
}

impl Emitter<'_> {
    /// The values of the parameters, given those that came in registers.
    pub(super) fn take_arguments(&mut self, registers: Vec<Value>) -> Vec<Value> {
        let (mut registers, mut offset) = (registers.into_iter(), -8);
        let take = |(kind, in_register): (Type, bool)| {
            if in_register {
                return registers.next().expect("the signature has it");
            }
            offset += 8;
            self.cursor.ins().load(kind, TRUSTED, self.state.heap, offset)
        };
        parameters(self.whole, self.index).map(take).collect()
    }

    pub(super) fn call(&mut self, callee: Callee, arguments: &[Atom], live: &[Variable]) -> Value {
        let (code, values) = self.prepare(callee, arguments, CALL_WORK);
        self.invoke(code, &values, live)
    }

    pub(super) fn tail_call(&mut self, callee: Callee, arguments: &[Atom]) {
        let (facts, parameters) = (&self.whole.facts, self.unit.parameters());
        if let (Some(again), true) = (self.again, callee == Callee::Function(self.index)) {
            let pairs = parameters.iter().zip(arguments);
            let mut values: Vec<_> = pairs.map(|(&name, &atom)| self.value(atom, facts.is_float(name))).collect();
            self.work(TAIL_CALL_WORK);
            values.insert(0, self.heap());
            return self.jump(again, &values);
        }
        let gives_float = matches!(callee, Callee::Function(unit) if facts.returns_float(unit));
        if gives_float != facts.returns_float(self.index) {
            // The callee cannot come back here by tail calls, or it would have this unit's kind of result.
            let result = self.call(callee, arguments, &[]);
            let result = self.converted(result, !gives_float);
            return self.give(result);
        }
        let (code, values) = self.prepare(callee, arguments, TAIL_CALL_WORK);
        self.leave(code, &values);
    }

    pub(super) fn safepoint(&mut self) {
        let live = &self.liveness.at_start[0];
        let (slow_path, due) = (self.again.is_none().then(|| self.slow_path(live, None)), self.cold_block());
        let limit = self.read_context(offset_of!(Context, limit));
        let has_room = self.cursor.ins().icmp(IntCC::UnsignedLessThan, self.state.heap, limit);
        let (before, next) = (self.state.clone(), self.block());
        match &slow_path {
            Some(slow_path) => {
                let values = self.carried(slow_path, None);
                self.branch(has_room, (slow_path.after, &values), due)
            }
            None => self.branch(has_room, (next, &[]), due),
        }
        self.open(due);
        self.call_service(Service::Safepoint, &[], live);
        if let Some(slow_path) = slow_path {
            self.rejoin(&slow_path, None);
            self.after(&slow_path);
            return;
        }
        // A function starts over, which leaves the common path without a join. The runtime leaves room for that.
        let unused = |float| if float { Atom::Float(0.0, 0) } else { Atom::Word(word::int(0)) };
        let argument = |&name: &Variable| {
            if live.contains(&name) { Atom::Variable(name) } else { unused(self.whole.facts.is_float(name)) }
        };
        let arguments: Vec<_> = self.unit.parameters().iter().map(argument).collect();
        self.state.has_worked = true;
        self.tail_call(Callee::Function(self.index), &arguments);
        self.open(next);
        self.state = before;
    }

    pub(super) fn fail(&mut self) {
        if self.whole.facts.returns_float(self.index) {
            return self.tail_call(Callee::Service(Service::Fail), &[]);
        }
        self.leave_for_service(Service::Fail, &[]);
    }

    pub(super) fn leave_for_service(&mut self, service: Service, arguments: &[Value]) {
        let (heap, code) = (self.heap(), self.service(service, arguments.len()));
        self.leave(code, &[&[heap], arguments].concat());
    }

    pub(super) fn call_service(&mut self, service: Service, arguments: &[Value], live: &[Variable]) -> Value {
        let (heap, code) = (self.heap(), self.service(service, arguments.len()));
        self.invoke(code, &[&[heap], arguments].concat(), live)
    }

    /// The code of a callee, and what it takes in registers.
    fn prepare(&mut self, callee: Callee, arguments: &[Atom], work: i32) -> (Code, Vec<Value>) {
        if let Callee::Function(unit) = callee {
            return self.prepare_function(unit, arguments, work);
        }
        let mut values: Vec<_> = arguments.iter().map(|&argument| self.word(argument)).collect();
        let code = match callee {
            Callee::Service(service) => self.service(service, values.len()),
            Callee::Node(unit) => Code::Known(self.declare(unit)),
            _ => {
                self.work(work);
                self.code_of(values[0], values.len() - 1)
            }
        };
        values.insert(0, self.heap());
        (code, values)
    }

    fn prepare_function(&mut self, unit: UnitIndex, arguments: &[Atom], work: i32) -> (Code, Vec<Value>) {
        let (mut values, mut in_memory) = (vec![], vec![]);
        for ((kind, in_register), &argument) in parameters(self.whole, unit).zip(arguments) {
            let value = self.value(argument, kind == F64);
            if in_register { &mut values } else { &mut in_memory }.push(value);
        }
        if self.whole.reach.safepoints[unit] {
            self.work(work);
        }
        let heap = self.heap();
        for (position, value) in in_memory.into_iter().enumerate() {
            self.cursor.ins().store(TRUSTED, value, heap, 8 * position as i32);
        }
        values.insert(0, heap);
        (Code::Known(self.declare(unit)), values)
    }

    fn work(&mut self, bytes: i32) {
        if !std::mem::replace(&mut self.state.has_worked, true) {
            self.state.allocated += bytes;
        }
    }

    /// The code of a function value if it takes this many arguments, and else the runtime's that adapts them.
    fn code_of(&mut self, function: Value, count: usize) -> Code {
        let header = self.cursor.ins().uload32(TRUSTED, function, -(word::OBJECT as i32));
        let its_kind = self.cursor.ins().ireduce(ir::types::I8, header);
        let agrees = self.cursor.ins().icmp_imm_u(IntCC::Equal, its_kind, i64::from(kind::function(count)));
        let (known, differs) = (self.block_for(&[header]), self.cold_block());
        self.expect(agrees, true, differs);
        let descriptor = self.cursor.ins().ushr_imm_u(header, i64::from(word::PAYLOAD_SHIFT));
        let (offset, codes) =
            (self.cursor.ins().ishl_imm_u(descriptor, 3), self.read_context(offset_of!(Context, codes)));
        let entry = self.cursor.ins().iadd(codes, offset);
        let code = self.load(entry, 0);
        self.jump(known, &[code]);
        self.open(differs);
        let code = self.read_context(offset_of!(Context, mismatch) + 8 * (count - 1));
        self.jump(known, &[code]);
        let code = self.open(known)[0];
        Code::Computed(self.import(signature(std::iter::repeat_n(I64, count + 1), false)), code)
    }

    fn service(&mut self, service: Service, count: usize) -> Code {
        let code = self.read_context(offset_of!(Context, services) + 8 * service as usize);
        Code::Computed(self.import(signature(std::iter::repeat_n(I64, count), false)), code)
    }

    pub(super) fn import(&mut self, signature: Signature) -> ir::SigRef {
        let function = &mut *self.cursor.func;
        *self.signatures.entry(signature).or_insert_with_key(|signature| function.import_signature(signature.clone()))
    }

    fn declare(&mut self, unit: UnitIndex) -> ir::FuncRef {
        if let Some(&known) = self.callees.get(&unit) {
            return known;
        }
        let signature = self.import(signature_of(self.whole, unit));
        let name =
            self.cursor.func.declare_imported_user_function(ir::UserExternalName::new(UNIT_NAMESPACE, unit as u32));
        let data = ir::ExtFuncData { name: ir::ExternalName::User(name), signature, colocated: true, patchable: false };
        *self.callees.entry(unit).or_insert(self.cursor.func.import_function(data))
    }

    fn invoke(&mut self, code: Code, values: &[Value], live: &[Variable]) -> Value {
        self.save(live);
        let call = match code {
            Code::Known(function) => self.cursor.ins().call(function, values),
            Code::Computed(signature, address) => self.cursor.ins().call_indirect(signature, address, values),
        };
        self.returned(call)
    }

    fn leave(&mut self, code: Code, values: &[Value]) {
        match code {
            Code::Known(function) => self.cursor.ins().return_call(function, values),
            Code::Computed(signature, address) => self.cursor.ins().return_call_indirect(signature, address, values),
        };
    }

    pub(super) fn give(&mut self, result: Value) {
        let heap = self.heap();
        self.cursor.ins().return_(&[heap, result]);
    }
}
