//! Integers beyond a word, and the functions on floats that are no instruction.

use crate::heap::Heap;
use crate::value::{Head, Value};
use curry_abi::context::{Arithmetic, Transcendental};
use curry_abi::word::{self, kind};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{FromPrimitive, ToPrimitive};

/// The words of an integer's magnitude.
pub fn length(value: Value) -> usize {
    if value.is_small() { 1 } else { value.head().size() - 1 }
}

pub fn read(value: Value) -> BigInt {
    if value.is_small() {
        return value.to_int().into();
    }
    let halves =
        (1..=length(value)).map(|index| value.field(index).0).flat_map(|word| [word as u32, (word >> 32) as u32]);
    let sign = if value.field(0).0 == 0 { Sign::Plus } else { Sign::Minus };
    BigInt::from_biguint(sign, BigUint::new(halves.collect()))
}

/// A number that fits a word is always immediate.
pub fn write(heap: &mut Heap, number: &BigInt) -> Value {
    match number.to_i64() {
        Some(small) if word::fits(small) => Value::int(small),
        _ => write_digits(heap, number.sign() == Sign::Minus, number.iter_u64_digits()),
    }
}

pub fn write_wide(heap: &mut Heap, number: i128) -> Value {
    if let Some(small) = i64::try_from(number).ok().filter(|&small| word::fits(small)) {
        return Value::int(small);
    }
    let digits = [number.unsigned_abs() as u64, (number.unsigned_abs() >> 64) as u64];
    write_digits(heap, number < 0, digits.into_iter().take(1 + usize::from(digits[1] != 0)))
}

fn write_digits(heap: &mut Heap, negative: bool, digits: impl ExactSizeIterator<Item = u64>) -> Value {
    let node = heap.reserve(Head::sized(kind::BIG, digits.len() + 1), digits.len() + 1, word::OBJECT);
    std::iter::once(u64::from(negative))
        .chain(digits)
        .enumerate()
        .for_each(|(at, word)| node.slot(at).set(Value(word)));
    node
}

/// An integer of up to 126 bits, as hash functions and random generators make them.
fn wide(value: Value) -> Option<i128> {
    if value.is_small() {
        return Some(value.to_int().into());
    }
    let high = match length(value) {
        1 => 0,
        2 if value.field(2).0 >> 62 == 0 => value.field(2).0,
        _ => return None,
    };
    let magnitude = i128::from(high) << 64 | i128::from(value.field(1).0);
    Some(if value.field(0).0 == 0 { magnitude } else { -magnitude })
}

/// See [`Arithmetic`] for the operands and results that are no values. No divisor is zero.
pub fn compute(heap: &mut Heap, operation: Arithmetic, left: Value, right: Value) -> Value {
    match operation {
        Arithmetic::FromFloat => return write(heap, &BigInt::from_f64(f64::from_bits(left.0)).unwrap_or_default()),
        Arithmetic::ToFloat => return Value(read(left).to_f64().unwrap_or(f64::NAN).to_bits()),
        Arithmetic::Compare => return Value(compare(left, right) as i64 as u64),
        _ => {}
    }
    if let (Some(left), Some(right)) = (wide(left), wide(right))
        && (operation != Arithmetic::Multiply || left.checked_mul(right).is_some())
    {
        return write_wide(heap, apply(operation, left, right));
    }
    write(heap, &apply(operation, read(left), read(right)))
}

fn apply<T: Integer>(operation: Arithmetic, left: T, right: T) -> T {
    match operation {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Div => left.div_floor(&right),
        Arithmetic::Mod => left.mod_floor(&right),
        Arithmetic::Quot => left / right,
        _ => left % right,
    }
}

fn compare(left: Value, right: Value) -> std::cmp::Ordering {
    if let (Some(left), Some(right)) = (wide(left), wide(right)) {
        return left.cmp(&right);
    }
    let is_negative = |value: Value| if value.is_small() { value.to_int() < 0 } else { value.field(0).0 != 0 };
    // One of them has two words at least, so digits are compared only if neither is small.
    let digits = |value: Value| (1..=length(value)).rev().map(move |index| value.field(index).0);
    let magnitudes = length(left).cmp(&length(right)).then_with(|| digits(left).cmp(digits(right)));
    is_negative(right).cmp(&is_negative(left)).then(if is_negative(left) { magnitudes.reverse() } else { magnitudes })
}

pub extern "C" fn transcendental(function: Transcendental, x: f64, y: f64) -> f64 {
    match function {
        Transcendental::Power => x.powf(y),
        Transcendental::Floor => x.floor(),
        Transcendental::Ceiling => x.ceil(),
        Transcendental::Round => x.round_ties_even(),
        Transcendental::Exp => x.exp(),
        Transcendental::Log => x.ln(),
        Transcendental::Sin => x.sin(),
        Transcendental::Cos => x.cos(),
        Transcendental::Tan => x.tan(),
        Transcendental::Asin => x.asin(),
        Transcendental::Acos => x.acos(),
        Transcendental::Atan => x.atan(),
        Transcendental::Sinh => x.sinh(),
        Transcendental::Cosh => x.cosh(),
        Transcendental::Tanh => x.tanh(),
        Transcendental::Asinh => x.asinh(),
        Transcendental::Acosh => x.acosh(),
        Transcendental::Atanh => x.atanh(),
    }
}
