//! Integers beyond a word.
//!
//! Such a node holds a word for the sign, and then the magnitude. Sums, short products and division by a word are computed
//! right there, and the rest by `num_bigint`.

mod magnitude;

use super::{Head, Heap, Value};
use curry_abi::context::Arithmetic;
use curry_abi::word::{self, kind};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer as _;
use std::cmp::Ordering;

/// In words: with longer factors than this, `num_bigint` has the better method.
const SHORT_FACTOR: usize = 32;

/// A view of an integer of any size.
#[derive(Clone, Copy)]
pub struct Integer {
    is_negative: bool,
    value: Value,
    /// The magnitude, if the value is small.
    small: [u64; 1],
}

impl Value {
    #[inline(always)]
    pub fn as_integer(self) -> Option<Integer> {
        let is_negative = match self.is_small() {
            true => self.to_int() < 0,
            // SAFETY: such a node has a word for the sign.
            false => self.is_object(kind::BIG).then(|| unsafe { self.start().field(0).word() } != 0)?,
        };
        Some(Integer { is_negative, value: self, small: [self.to_int().unsigned_abs()] })
    }
}

impl Integer {
    #[inline(always)]
    fn magnitude(&self) -> &[u64] {
        if self.value.is_small() {
            return &self.small[..usize::from(self.small != [0])];
        }
        // SAFETY: the node has these words, they never change, and only a collection moves it.
        unsafe { std::slice::from_raw_parts(self.value.start().field(1).0 as *const u64, self.words()) }
    }

    /// The length of its magnitude.
    #[inline(always)]
    pub fn words(&self) -> usize {
        self.value.head_if(word::OBJECT).map_or(1, |head| head.size() - 1)
    }

    pub fn to_big(self) -> BigInt {
        let halves: Vec<[u32; 2]> = self.magnitude().iter().map(|&word| [word as u32, (word >> 32) as u32]).collect();
        let sign = if self.is_negative { Sign::Minus } else { Sign::Plus };
        BigInt::from_biguint(sign, BigUint::from_slice(halves.as_flattened()))
    }

    pub fn compare(&self, other: &Integer) -> Ordering {
        let sizes = magnitude::compare(self.magnitude(), other.magnitude());
        other.is_negative.cmp(&self.is_negative).then(if self.is_negative { sizes.reverse() } else { sizes })
    }
}

/// In words of work: what an operation takes beyond the words of its result.
#[inline]
pub fn cost(operation: Arithmetic, left: &Integer, right: &Integer) -> u64 {
    let (left, right) = (left.words() as u64, right.words() as u64);
    match operation {
        Arithmetic::Multiply => curry_host::product_cost(left, right),
        Arithmetic::Div | Arithmetic::Mod | Arithmetic::Quot | Arithmetic::Rem => {
            2 * curry_host::product_cost(left.saturating_sub(right) + 1, right)
        }
        _ => 0,
    }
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
    assert!(heap.pointer.after(length + 2).0 <= heap.nursery_guard.end, "the caller has made sure of the room");
    // SAFETY: nothing lies at the heap pointer or after it, and the nursery's mapping goes on that far.
    let words = unsafe { std::slice::from_raw_parts_mut(heap.pointer.after(2).0 as *mut u64, length) };
    fill(words);
    let length = words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
    let lowest = i128::from(words.first().copied().unwrap_or(0));
    match i64::try_from(if is_negative { -lowest } else { lowest }) {
        Ok(small) if length <= 1 && word::fits(small) => Value::int(small),
        // SAFETY: the magnitude lies where the node's last words are, and the first is written here.
        _ => unsafe {
            let node = heap.reserve(Head::sized(kind::BIG, length + 1), length + 1, word::OBJECT);
            node.start().field(0).set_word(is_negative.into());
            node
        },
    }
}

/// A sum, a difference, a product, a quotient or a remainder. No divisor is zero.
pub fn compute(heap: &mut Heap, operation: Arithmetic, first: &Integer, second: &Integer) -> Value {
    let (these, those) = (first.magnitude(), second.magnitude());
    let (longer, shorter) = if these.len() >= those.len() { (these, those) } else { (those, these) };
    match operation {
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
        Arithmetic::Multiply => write(heap, &(first.to_big() * second.to_big())),
        _ if let [divisor] = *those => divide_by_word(heap, operation, first, second.is_negative, divisor),
        Arithmetic::Div => write(heap, &first.to_big().div_floor(&second.to_big())),
        Arithmetic::Mod => write(heap, &first.to_big().mod_floor(&second.to_big())),
        Arithmetic::Quot => write(heap, &(first.to_big() / second.to_big())),
        _ => write(heap, &(first.to_big() % second.to_big())),
    }
}

fn divide_by_word(heap: &mut Heap, operation: Arithmetic, left: &Integer, is_negative: bool, divisor: u64) -> Value {
    let (start, dividend) = (heap.pointer, left.magnitude());
    let (signs_differ, mut rest) = (left.is_negative != is_negative, 0);
    let quotient =
        build(heap, signs_differ, dividend.len(), |words| rest = magnitude::divide(dividend, divisor, words));
    let rounds_down = signs_differ && rest != 0;
    let (size, is_negative) = match operation {
        Arithmetic::Div if rounds_down => {
            let [quotient, one] = [quotient, Value::int(1)].map(|it| it.as_integer().expect("it is an integer"));
            return compute(heap, Arithmetic::Subtract, &quotient, &one);
        }
        Arithmetic::Div | Arithmetic::Quot => return quotient,
        Arithmetic::Mod => (if rounds_down { divisor - rest } else { rest }, is_negative),
        _ => (rest, left.is_negative),
    };
    // The quotient is garbage, but it was work.
    heap.pointer = start.after(dividend.len());
    build(heap, is_negative, 1, |words| words[0] = size)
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
        let mut random = fastrand::Rng::with_seed(1);
        crate::heap::program::with_test_heap(|heap| {
            for _ in 0..10_000 {
                check(heap, &number(&mut random), &number(&mut random));
            }
        });
    }

    fn check(heap: &mut Heap, a: &BigInt, b: &BigInt) {
        let [left, right] = [a, b].map(|number| write(heap, number).as_integer().unwrap());
        assert_eq!(left.compare(&right), a.cmp(b), "{a} {b}");
        let mut cases = vec![(Arithmetic::Add, a + b), (Arithmetic::Subtract, a - b), (Arithmetic::Multiply, a * b)];
        if *b != BigInt::default() {
            cases.extend([(Arithmetic::Div, a.div_floor(b)), (Arithmetic::Mod, a.mod_floor(b))]);
            cases.extend([(Arithmetic::Quot, a / b), (Arithmetic::Rem, a % b)]);
        }
        for (operation, expected) in cases {
            let value = compute(heap, operation, &left, &right);
            let found = value.as_integer().unwrap();
            assert_eq!(found.to_big(), expected, "{operation:?} {a} {b}");
            assert_eq!(value.is_small(), i64::try_from(&expected).is_ok_and(word::fits), "{operation:?} {a} {b}");
            assert_ne!(found.magnitude().last(), Some(&0));
        }
    }
}
