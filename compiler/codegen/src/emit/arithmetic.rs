//! Arithmetic and comparisons. Small integers are computed in line, and all others by a helper that keeps the registers.

use super::Emitter;
use super::ranges::Range;
use crate::graph::{Atom, Operation, Test, Variable};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, Signature, Value};
use cranelift_codegen::isa::CallConv;
use curry_abi::context::{Arithmetic, Context, Helper, Transcendental};
use curry_abi::{descriptor, word};
use curry_core::{Comparison, FloatFunction, FloatOperation, IntOperation};
use std::mem::offset_of;

/// The way out of the code for small integers, once some code takes it.
type Escape = Option<ir::Block>;

impl Emitter<'_> {
    pub(super) fn compute(&mut self, result: Variable, operation: Operation, operands: &[Atom]) {
        let values: Vec<_> = operands.iter().map(|&operand| self.value(operand, operation.takes_floats())).collect();
        let mut range = None;
        let value = match operation {
            Operation::Int(operation) => {
                let mut escape = None;
                let value = self.small(operation, operands, &values, &mut escape);
                let [left, right] = [0, 1].map(|index| self.range(operands[index]));
                let is_remainder = matches!(operation, IntOperation::Mod | IntOperation::Rem);
                // A remainder is within its divisor, whatever the size of the dividend.
                let left = left.or(is_remainder.then_some(Range::SMALL));
                range = left.zip(right).and_then(|(left, right)| Range::after(operation, left, right));
                range = range.or((escape.is_none() || self.give_up.is_some()).then_some(Range::SMALL));
                self.otherwise_big(value, escape, big_operation(operation), &values)
            }
            Operation::Float(operation) => self.float_operation(operation, values[0], values[1]),
            Operation::FloatFunction(function) => self.float_function(function, values[0]),
            Operation::Test(test) => self.truth(test, operands, &values),
            Operation::IntToFloat => {
                let mut escape = None;
                self.expect_small(operands, &values, &mut escape);
                let number = self.untagged(values[0]);
                let float = self.cursor.ins().fcvt_from_sint(F64, number);
                self.otherwise_big(float, escape, Arithmetic::ToFloat, &values)
            }
            Operation::FloatToInt => {
                let (size, bound) = (self.cursor.ins().fabs(values[0]), self.cursor.ins().f64const(2f64.powi(62)));
                let (fits, mut escape) = (self.cursor.ins().fcmp(FloatCC::LessThan, size, bound), None);
                self.expect_or_escape(fits, true, &mut escape);
                let number = self.cursor.ins().fcvt_to_sint_sat(I64, values[0]);
                let number = self.tagged(number);
                self.otherwise_big(number, escape, Arithmetic::FromFloat, &values)
            }
            Operation::CharToInt => {
                range = Some(Range(0, char::MAX as i64));
                let doubled = self.cursor.ins().ushr_imm_u(values[0], i64::from(word::PAYLOAD_SHIFT - 1));
                self.cursor.ins().bor_imm_u(doubled, 1)
            }
            Operation::Element => {
                // A tagged index is twice the index, and one more.
                let offset = self.cursor.ins().ishl_imm_u(values[1], 2);
                let address = self.cursor.ins().iadd(values[0], offset);
                self.load(address, super::nodes::field_offset(0, word::DATA) - 4)
            }
            Operation::IntToChar => {
                let shifted = self.cursor.ins().ishl_imm_u(values[0], i64::from(word::PAYLOAD_SHIFT - 1));
                self.cursor.ins().iadd_imm_s(shifted, word::CHARACTER as i64 - (1 << (word::PAYLOAD_SHIFT - 1)))
            }
        };
        self.define(result, value);
        self.state.place(result).range = range;
    }

    pub(super) fn test_operands(&mut self, test: Test, operands: &[Atom]) -> Vec<Value> {
        operands.iter().map(|&operand| self.value(operand, matches!(test, Test::Float(_)))).collect()
    }

    /// Goes to the first block if a test holds, and to the second if not, given what [`Self::condition`] made.
    pub(super) fn conclude(
        &mut self,
        test: Test,
        condition: Value,
        escape: Escape,
        values: &[Value],
        [yes, no]: [ir::Block; 2],
    ) {
        self.branch(condition, (yes, &[]), no);
        if let (Test::Int(comparison), Some(escape), None) = (test, escape, self.give_up) {
            self.open(escape);
            let (_, order) = self.big(Arithmetic::Compare, values);
            let condition = self.cursor.ins().icmp_imm_s(signed(comparison), order, 0);
            self.branch(condition, (yes, &[]), no);
        }
    }

    fn truth(&mut self, test: Test, operands: &[Atom], values: &[Value]) -> Value {
        let (done, blocks) = (self.block_for(&[self.state.heap]), [self.block(), self.block()]);
        let mut escape = None;
        let condition = self.condition(test, operands, values, &mut escape);
        self.conclude(test, condition, escape, values, blocks);
        for (block, descriptor) in blocks.into_iter().zip([descriptor::TRUE, descriptor::FALSE]) {
            self.open(block);
            let truth = self.number(word::nullary(descriptor));
            self.jump(done, &[truth]);
        }
        self.open(done)[0]
    }

    pub(super) fn condition(&mut self, test: Test, operands: &[Atom], values: &[Value], escape: &mut Escape) -> Value {
        match test {
            Test::Int(comparison) => {
                // A big integer is never equal to a small one, so then the words tell.
                let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                if !is_equality {
                    self.expect_small(operands, values, escape);
                } else if !operands.iter().any(|&operand| self.is_small(operand)) {
                    self.expect_small(&operands[..1], values, escape);
                }
                self.cursor.ins().icmp(signed(comparison), values[0], values[1])
            }
            Test::Word(comparison) => self.cursor.ins().icmp(signed(comparison), values[0], values[1]),
            Test::Float(comparison) => self.cursor.ins().fcmp(ordered(comparison), values[0], values[1]),
            Test::Unbound => {
                let tag = self.has_bits(values[0], word::TAG_MASK);
                self.cursor.ins().icmp_imm_u(IntCC::Equal, tag, 0)
            }
            Test::Immediate => {
                // Bit n of the mask says whether a word with the tag n is immediate.
                let mut all = self.cursor.ins().iconst(ir::types::I32, 1);
                for (_, &value) in operands.iter().zip(values).filter(|(atom, _)| !matches!(atom, Atom::Word(_))) {
                    let mask = self.cursor.ins().iconst(ir::types::I32, 0xAEAE_AEAE);
                    let shifted = self.cursor.ins().ushr(mask, value);
                    all = self.cursor.ins().band(all, shifted);
                }
                all
            }
        }
    }

    fn small(&mut self, operation: IntOperation, operands: &[Atom], values: &[Value], escape: &mut Escape) -> Value {
        self.expect_small(operands, values, escape);
        // A constant operand goes to the right where it may, and there loses its tag for nothing.
        let swap = operands[0].int().is_some() && matches!(operation, IntOperation::Add | IntOperation::Multiply);
        let (left, right) = (values[usize::from(swap)], values[usize::from(!swap)]);
        let constant = operands[usize::from(!swap)].int();
        if !matches!(operation, IntOperation::Add | IntOperation::Subtract | IntOperation::Multiply) {
            return self.divide(operation, operands, values, escape);
        }
        let [first, second] = [0, 1].map(|index| self.range(operands[index]).unwrap_or(Range::SMALL));
        let fits = Range::after(operation, first, second).is_some();
        let even = |this: &mut Self, value| this.cursor.ins().iadd_imm_s(value, -1);
        let (left, right) = match (operation, constant) {
            (IntOperation::Multiply, Some(number)) => (even(self, left), self.number(number as u64)),
            (IntOperation::Multiply, None) => (even(self, left), self.untagged(right)),
            (_, Some(number)) => (left, self.number((number << 1) as u64)),
            (_, None) => (left, even(self, right)),
        };
        let builder = self.cursor.ins();
        let (result, overflow) = match (operation, fits) {
            (IntOperation::Add, true) => return builder.iadd(left, right),
            (IntOperation::Subtract, true) => return builder.isub(left, right),
            (_, true) => (builder.imul(left, right), None),
            (IntOperation::Add, _) => checked(builder.sadd_overflow(left, right)),
            (IntOperation::Subtract, _) => checked(builder.ssub_overflow(left, right)),
            _ => checked(builder.smul_overflow(left, right)),
        };
        overflow.inspect(|&overflow| self.expect_or_escape(overflow, false, escape));
        if operation == IntOperation::Multiply { self.cursor.ins().iadd_imm_s(result, 1) } else { result }
    }

    /// Divides by a positive number, through the division of two natural numbers.
    fn divide(&mut self, operation: IntOperation, operands: &[Atom], values: &[Value], escape: &mut Escape) -> Value {
        let (left, right, known) = (values[0], values[1], operands[1].int().filter(|&divisor| divisor > 0));
        let is_natural = self.range(operands[0]).is_some_and(|range| range.0 >= 0);
        let divisor = match known {
            Some(divisor) => self.number(divisor as u64),
            None => {
                let is_positive = self.cursor.ins().icmp_imm_s(IntCC::SignedGreaterThan, right, word::int(0) as i64);
                self.expect_or_escape(is_positive, true, escape);
                self.untagged(right)
            }
        };
        let rounds_down = matches!(operation, IntOperation::Div | IntOperation::Mod);
        let power = known.filter(|divisor| divisor.count_ones() == 1);
        match (operation, power) {
            (IntOperation::Mod, Some(power)) => return self.cursor.ins().band_imm_s(left, word::int(power - 1) as i64),
            (IntOperation::Div, Some(power)) => {
                let shifted = self.cursor.ins().sshr_imm_u(left, i64::from(power.ilog2()));
                return self.cursor.ins().bor_imm_u(shifted, 1);
            }
            _ => {}
        }
        let (dividend, sign) = (self.untagged(left), self.cursor.ins().sshr_imm_u(left, 63));
        // For a negative number this is its complement if the quotient is rounded down, and else its negation.
        let mirror = |this: &mut Self, value| {
            if is_natural {
                return value;
            }
            let flipped = this.cursor.ins().bxor(value, sign);
            if rounds_down { flipped } else { this.cursor.ins().isub(flipped, sign) }
        };
        let natural = mirror(self, dividend);
        let quotient = match (known, power) {
            (_, Some(power)) => self.cursor.ins().ushr_imm_u(natural, i64::from(power.ilog2())),
            (Some(divisor), _) => {
                // Granlund and Montgomery, Division by Invariant Integers using Multiplication, for 63 bits.
                let bits = divisor.ilog2() + 1;
                let inverse = self.number(((1u128 << (63 + bits)) / divisor as u128 + 1) as u64);
                let high = self.cursor.ins().umulhi(natural, inverse);
                self.cursor.ins().ushr_imm_u(high, i64::from(bits - 1))
            }
            _ => self.cursor.ins().udiv(natural, divisor),
        };
        let quotient = mirror(self, quotient);
        if matches!(operation, IntOperation::Div | IntOperation::Quot) {
            return self.tagged(quotient);
        }
        let product = self.cursor.ins().imul(quotient, divisor);
        let doubled = self.cursor.ins().iadd(product, product);
        self.cursor.ins().isub(left, doubled)
    }

    fn expect_small(&mut self, operands: &[Atom], values: &[Value], escape: &mut Escape) {
        let unknown: Vec<_> = operands.iter().zip(values).filter(|(atom, _)| !self.is_small(**atom)).collect();
        let Some(all) = unknown.iter().map(|(_, value)| **value).reduce(|a, b| self.cursor.ins().band(a, b)) else {
            return;
        };
        let are_small = self.has_bits(all, 1);
        self.expect_or_escape(are_small, true, escape);
        if self.give_up.is_some() {
            for variable in unknown.into_iter().filter_map(|(atom, _)| atom.variable()) {
                self.state.place(variable).range = Some(Range::SMALL);
            }
        }
    }

    fn expect_or_escape(&mut self, condition: Value, expected: bool, escape: &mut Escape) {
        let block = *escape.get_or_insert_with(|| self.give_up.unwrap_or_else(|| self.cold_block()));
        self.has_given_up = true;
        self.expect(condition, expected, block);
    }

    /// Joins the result for small integers with the helper's.
    fn otherwise_big(&mut self, small: Value, escape: Escape, operation: Arithmetic, values: &[Value]) -> Value {
        let (Some(escape), None) = (escape, self.give_up) else { return small };
        let done = self.block_for(&[self.state.heap, small]);
        self.jump(done, &[self.state.heap, small]);
        self.open(escape);
        let (heap, result) = self.big(operation, values);
        let result =
            if self.is_float(small) { self.cursor.ins().bitcast(F64, MemFlagsData::new(), result) } else { result };
        self.jump(done, &[heap, result]);
        let parameters = self.open(done);
        self.state.heap = parameters[0];
        parameters[1]
    }

    /// Gives the new base of the heap pointer, and the result.
    fn big(&mut self, operation: Arithmetic, values: &[Value]) -> (Value, Value) {
        let allocated = i64::from(self.state.allocated);
        let mut arguments =
            vec![self.cursor.ins().iadd_imm_s(self.state.heap, allocated), self.number(operation as u64)];
        for value in [values[0], values[values.len() - 1]] {
            let is_float = self.is_float(value);
            arguments.push(if is_float { self.cursor.ins().bitcast(I64, MemFlagsData::new(), value) } else { value });
        }
        arguments.push(self.number((!self.whole.facts.returns_float(self.index)).into()));
        let params = vec![AbiParam::new(I64); arguments.len()];
        self.helper(
            Helper::Arithmetic,
            Signature { params, returns: vec![], call_conv: CallConv::PreserveAll },
            &arguments,
        );
        let [heap, result] = [0, 8].map(|offset| self.read_context(offset_of!(Context, results) + offset));
        (self.cursor.ins().iadd_imm_s(heap, -allocated), result)
    }

    fn helper(&mut self, helper: Helper, signature: Signature, arguments: &[Value]) -> ir::Inst {
        let code = self.read_context(offset_of!(Context, helpers) + 8 * helper as usize);
        let signature = self.import(signature);
        self.cursor.ins().call_indirect(signature, code, arguments)
    }

    fn float_operation(&mut self, operation: FloatOperation, left: Value, right: Value) -> Value {
        match operation {
            FloatOperation::Add => self.cursor.ins().fadd(left, right),
            FloatOperation::Subtract => self.cursor.ins().fsub(left, right),
            FloatOperation::Multiply => self.cursor.ins().fmul(left, right),
            FloatOperation::Divide => self.cursor.ins().fdiv(left, right),
            FloatOperation::Power => self.transcendental(Transcendental::Power, left, right),
        }
    }

    fn float_function(&mut self, function: FloatFunction, value: Value) -> Value {
        let function = match function {
            FloatFunction::Negate => return self.cursor.ins().fneg(value),
            FloatFunction::Abs => return self.cursor.ins().fabs(value),
            FloatFunction::Sqrt => return self.cursor.ins().sqrt(value),
            FloatFunction::Floor => Transcendental::Floor,
            FloatFunction::Ceiling => Transcendental::Ceiling,
            FloatFunction::Round => Transcendental::Round,
            FloatFunction::Exp => Transcendental::Exp,
            FloatFunction::Log => Transcendental::Log,
            FloatFunction::Sin => Transcendental::Sin,
            FloatFunction::Cos => Transcendental::Cos,
            FloatFunction::Tan => Transcendental::Tan,
            FloatFunction::Asin => Transcendental::Asin,
            FloatFunction::Acos => Transcendental::Acos,
            FloatFunction::Atan => Transcendental::Atan,
            FloatFunction::Sinh => Transcendental::Sinh,
            FloatFunction::Cosh => Transcendental::Cosh,
            FloatFunction::Tanh => Transcendental::Tanh,
            FloatFunction::Asinh => Transcendental::Asinh,
            FloatFunction::Acosh => Transcendental::Acosh,
            FloatFunction::Atanh => Transcendental::Atanh,
        };
        self.transcendental(function, value, value)
    }

    fn transcendental(&mut self, function: Transcendental, left: Value, right: Value) -> Value {
        let (params, returns) = ([I64, F64, F64].map(AbiParam::new).to_vec(), vec![AbiParam::new(F64)]);
        let arguments = [self.number(function as u64), left, right];
        let call = self.helper(
            Helper::Transcendental,
            Signature { params, returns, call_conv: CallConv::SystemV },
            &arguments,
        );
        self.cursor.func.dfg.first_result(call)
    }

    fn untagged(&mut self, value: Value) -> Value {
        self.cursor.ins().sshr_imm_u(value, 1)
    }

    fn tagged(&mut self, number: Value) -> Value {
        let doubled = self.cursor.ins().iadd(number, number);
        self.cursor.ins().iadd_imm_s(doubled, 1)
    }
}

fn checked((result, overflow): (Value, Value)) -> (Value, Option<Value>) {
    (result, Some(overflow))
}

fn big_operation(operation: IntOperation) -> Arithmetic {
    match operation {
        IntOperation::Add => Arithmetic::Add,
        IntOperation::Subtract => Arithmetic::Subtract,
        IntOperation::Multiply => Arithmetic::Multiply,
        IntOperation::Div => Arithmetic::Div,
        IntOperation::Mod => Arithmetic::Mod,
        IntOperation::Quot => Arithmetic::Quot,
        IntOperation::Rem => Arithmetic::Rem,
    }
}

fn signed(comparison: Comparison) -> IntCC {
    match comparison {
        Comparison::Equal => IntCC::Equal,
        Comparison::NotEqual => IntCC::NotEqual,
        Comparison::Less => IntCC::SignedLessThan,
        Comparison::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Comparison::Greater => IntCC::SignedGreaterThan,
        Comparison::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
    }
}

fn ordered(comparison: Comparison) -> FloatCC {
    match comparison {
        Comparison::Equal => FloatCC::Equal,
        Comparison::NotEqual => FloatCC::NotEqual,
        Comparison::Less => FloatCC::LessThan,
        Comparison::LessOrEqual => FloatCC::LessThanOrEqual,
        Comparison::Greater => FloatCC::GreaterThan,
        Comparison::GreaterOrEqual => FloatCC::GreaterThanOrEqual,
    }
}
