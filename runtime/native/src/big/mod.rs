//! Integers beyond a word.

mod magnitude;

use crate::heap::Heap;
use crate::value::{Head, Value};
use curry_abi::context::Arithmetic;
use curry_abi::word::{self, kind};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{FromPrimitive, ToPrimitive};
use std::cmp::Ordering;

/// In words: with longer factors than this, `num_bigint` has the better method.
const SHORT_FACTOR: usize = 32;

/// An operand. It must not be kept over a collection.
struct Number {
    is_negative: bool,
    value: Value,
    /// The magnitude, if the value is small.
    small: [u64; 1],
}

impl Number {
    fn new(value: Value) -> Number {
        let is_negative = if value.is_small() { value.to_int() < 0 } else { value.field(0).0 != 0 };
        Number { is_negative, value, small: [value.to_int().unsigned_abs()] }
    }

    fn magnitude(&self) -> &[u64] {
        if self.value.is_small() {
            return &self.small[..usize::from(self.small != [0])];
        }
        // SAFETY: the node has these words, they never change, and only a collection moves it.
        unsafe { std::slice::from_raw_parts(self.value.slot(1).0 as *const u64, length(self.value)) }
    }
}

/// The words of an integer's magnitude.
pub fn length(value: Value) -> usize {
    if value.is_small() { 1 } else { value.head().size() - 1 }
}

/// In words of work: what an operation takes beyond the words of its result.
#[inline]
pub fn cost(operation: Arithmetic, left: Value, right: Value) -> u64 {
    let (left, right) = (length(left) as u64, length(right) as u64);
    match operation {
        Arithmetic::Multiply => curry_host::product_cost(left, right),
        Arithmetic::Div | Arithmetic::Mod | Arithmetic::Quot | Arithmetic::Rem => {
            2 * curry_host::product_cost(left.saturating_sub(right) + 1, right)
        }
        _ => 0,
    }
}

pub fn read(value: Value) -> BigInt {
    let number = Number::new(value);
    let halves: Vec<[u32; 2]> = number.magnitude().iter().map(|&word| [word as u32, (word >> 32) as u32]).collect();
    let sign = if number.is_negative { Sign::Minus } else { Sign::Plus };
    BigInt::from_biguint(sign, BigUint::from_slice(halves.as_flattened()))
}

pub fn write(heap: &mut Heap, number: &BigInt) -> Value {
    let digits = number.iter_u64_digits();
    build(heap, number.sign() == Sign::Minus, digits.len(), |words| {
        words.iter_mut().zip(digits).for_each(|(word, digit)| *word = digit)
    })
}

pub fn write_wide(heap: &mut Heap, number: i128) -> Value {
    let size = number.unsigned_abs();
    build(heap, number < 0, 2, |words| words.copy_from_slice(&[size as u64, (size >> 64) as u64]))
}

/// The integer whose magnitude `fill` writes. One that fits a word is always immediate.
#[inline(always)]
fn build(heap: &mut Heap, is_negative: bool, length: usize, fill: impl FnOnce(&mut [u64])) -> Value {
    assert!(heap.pointer.after(length + 2).0 <= heap.guards[0][1], "the caller has made sure of the room");
    // SAFETY: nothing lies at the heap pointer or after it, and the nursery's mapping goes on that far.
    let words = unsafe { std::slice::from_raw_parts_mut(heap.pointer.after(2).0 as *mut u64, length) };
    fill(words);
    let length = words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
    let lowest = i128::from(words.first().copied().unwrap_or(0));
    match i64::try_from(if is_negative { -lowest } else { lowest }) {
        Ok(small) if length <= 1 && word::fits(small) => Value::int(small),
        _ => {
            let node = heap.reserve(Head::sized(kind::BIG, length + 1), length + 1, word::OBJECT);
            node.slot(0).set(Value(is_negative.into()));
            node
        }
    }
}

/// See [`Arithmetic`] for the operands and results that are no values. No divisor is zero.
pub fn compute(heap: &mut Heap, operation: Arithmetic, left: Value, right: Value) -> Value {
    match operation {
        Arithmetic::FromFloat => return write(heap, &BigInt::from_f64(f64::from_bits(left.0)).unwrap_or_default()),
        Arithmetic::ToFloat => return Value(read(left).to_f64().unwrap_or(f64::NAN).to_bits()),
        _ => {}
    }
    let (first, second) = (Number::new(left), Number::new(right));
    let (these, those) = (first.magnitude(), second.magnitude());
    let (longer, shorter) = if these.len() >= those.len() { (these, those) } else { (those, these) };
    match operation {
        Arithmetic::Compare => Value(compare(&first, &second) as i64 as u64),
        Arithmetic::Add | Arithmetic::Subtract => {
            if first.is_negative == (second.is_negative != (operation == Arithmetic::Subtract)) {
                return build(heap, first.is_negative, longer.len() + 1, |sum| magnitude::add(longer, shorter, sum));
            }
            let is_less = magnitude::compare(these, those).is_lt();
            let (larger, smaller) = if is_less { (those, these) } else { (these, those) };
            build(heap, first.is_negative != is_less, larger.len(), |rest| magnitude::subtract(larger, smaller, rest))
        }
        Arithmetic::Multiply if shorter.is_empty() => Value::int(0),
        Arithmetic::Multiply if shorter.len() <= SHORT_FACTOR => {
            let (is_negative, length) = (first.is_negative != second.is_negative, these.len() + those.len());
            build(heap, is_negative, length, |product| magnitude::multiply(longer, shorter, product))
        }
        Arithmetic::Multiply => write(heap, &(read(left) * read(right))),
        _ if let [divisor] = *those => divide_by_word(heap, operation, &first, second.is_negative, divisor),
        Arithmetic::Div => write(heap, &read(left).div_floor(&read(right))),
        Arithmetic::Mod => write(heap, &read(left).mod_floor(&read(right))),
        Arithmetic::Quot => write(heap, &(read(left) / read(right))),
        _ => write(heap, &(read(left) % read(right))),
    }
}

fn divide_by_word(heap: &mut Heap, operation: Arithmetic, left: &Number, is_negative: bool, divisor: u64) -> Value {
    let (start, dividend, signs_differ, mut rest) =
        (heap.pointer, left.magnitude(), left.is_negative != is_negative, 0);
    let quotient =
        build(heap, signs_differ, dividend.len(), |words| rest = magnitude::divide(dividend, divisor, words));
    let rounds_down = signs_differ && rest != 0;
    let (size, is_negative) = match operation {
        Arithmetic::Div if rounds_down => return compute(heap, Arithmetic::Subtract, quotient, Value::int(1)),
        Arithmetic::Div | Arithmetic::Quot => return quotient,
        Arithmetic::Mod => (if rounds_down { divisor - rest } else { rest }, is_negative),
        _ => (rest, left.is_negative),
    };
    // The quotient is garbage, but it was work.
    heap.pointer = start.after(dividend.len());
    build(heap, is_negative, 1, |words| words[0] = size)
}

fn compare(left: &Number, right: &Number) -> Ordering {
    let sizes = magnitude::compare(left.magnitude(), right.magnitude());
    right.is_negative.cmp(&left.is_negative).then(if left.is_negative { sizes.reverse() } else { sizes })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Words at which carries, borrows and the border of the small integers show.
    const WORDS: [u64; 8] = [0, 1, (1 << 62) - 1, 1 << 62, (1 << 62) + 1, 1 << 63, u64::MAX - 1, u64::MAX];

    fn number(random: &mut fastrand::Rng) -> BigInt {
        let length = [0, 1, 1, 1, 2, 2, 3, 9, 40][random.usize(..9)];
        let word = |_| if random.bool() { WORDS[random.usize(..WORDS.len())] } else { random.u64(..) };
        let size = (0..length).map(word).fold(BigInt::default(), |high, word| (high << 64) + word);
        if random.bool() { -size } else { size }
    }

    #[test]
    fn every_operation_agrees_with_num_bigint() {
        let (mut heap, mut random) = (Heap::new(1 << 26, 1 << 26, None, vec![]).unwrap(), fastrand::Rng::with_seed(1));
        let start = heap.pointer;
        for _ in 0..10_000 {
            heap.pointer = start;
            let (a, b) = (number(&mut random), number(&mut random));
            let (left, right) = (write(&mut heap, &a), write(&mut heap, &b));
            assert_eq!(compute(&mut heap, Arithmetic::Compare, left, right).0 as i64, a.cmp(&b) as i64, "{a} {b}");
            let mut cases = vec![(Arithmetic::Add, &a + &b), (Arithmetic::Subtract, &a - &b)];
            cases.push((Arithmetic::Multiply, &a * &b));
            if b != BigInt::default() {
                cases.extend([(Arithmetic::Div, a.div_floor(&b)), (Arithmetic::Mod, a.mod_floor(&b))]);
                cases.extend([(Arithmetic::Quot, &a / &b), (Arithmetic::Rem, &a % &b)]);
            }
            for (operation, expected) in cases {
                let found = compute(&mut heap, operation, left, right);
                assert_eq!(read(found), expected, "{operation:?} {a} {b}");
                assert_eq!(found.is_small(), expected.to_i64().is_some_and(word::fits), "{operation:?} {a} {b}");
                assert!(found.is_small() || Number::new(found).magnitude().last() != Some(&0));
            }
        }
    }
}
