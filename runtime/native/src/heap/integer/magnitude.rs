//! The operations on big integers that take one pass, right on the words in the heap. Converting their operands for
//! `num_bigint` would cost several times as much as they do.
//!
//! A magnitude has its lowest word first, and no zero last. Each result is as long as its caller says, and may end in zeros.

use std::cmp::Ordering;

pub fn compare(left: &[u64], right: &[u64]) -> Ordering {
    left.len().cmp(&right.len()).then_with(|| left.iter().rev().cmp(right.iter().rev()))
}

/// The result has one word more than `longer`.
pub fn add(longer: &[u64], shorter: &[u64], result: &mut [u64]) {
    result[longer.len()] = u64::from(ripple(longer, shorter, result, u64::carrying_add));
}

/// The result is as long as `larger`.
pub fn subtract(larger: &[u64], smaller: &[u64], result: &mut [u64]) {
    ripple(larger, smaller, result, u64::borrowing_sub);
}

#[inline(always)]
fn ripple(longer: &[u64], shorter: &[u64], result: &mut [u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) -> bool {
    let ((low, high), (result_low, result_high)) = (longer.split_at(shorter.len()), result.split_at_mut(shorter.len()));
    let mut carry = false;
    // Within a group the carry stays in the processor's flag.
    let ((left, left_rest), (right, right_rest)) = (low.as_chunks::<4>(), shorter.as_chunks::<4>());
    let (groups, rest) = result_low.as_chunks_mut::<4>();
    for ((group, left), right) in groups.iter_mut().zip(left).zip(right) {
        (0..4).for_each(|index| (group[index], carry) = step(left[index], right[index], carry));
    }
    for ((word, &left), &right) in rest.iter_mut().zip(left_rest).zip(right_rest) {
        (*word, carry) = step(left, right, carry);
    }
    for (word, &left) in result_high.iter_mut().zip(high) {
        (*word, carry) = step(left, 0, carry);
    }
    carry
}

/// The result is as long as both together. The time is the product of their lengths.
pub fn multiply(longer: &[u64], shorter: &[u64], result: &mut [u64]) {
    for (row, &factor) in shorter.iter().enumerate() {
        let (words, mut carry) = (result[row..].iter_mut().zip(longer), 0);
        if row == 0 {
            words.for_each(|(word, &left)| (*word, carry) = left.carrying_mul(factor, carry));
        } else {
            words.for_each(|(word, &left)| (*word, carry) = left.carrying_mul_add(factor, *word, carry));
        }
        result[row + longer.len()] = carry;
    }
}

/// The quotient is as long as the dividend. Gives the remainder.
pub fn divide(dividend: &[u64], divisor: u64, quotient: &mut [u64]) -> u64 {
    quotient.iter_mut().zip(dividend).rfold(0, |remainder, (word, &low)| {
        let both = u128::from(remainder) << 64 | u128::from(low);
        *word = (both / u128::from(divisor)) as u64;
        low.wrapping_sub(word.wrapping_mul(divisor))
    })
}
