//! A row of immediates or of bytes in few words, in a node that the collector does not look into.

use super::Heap;
use crate::value::{Head, Value};
use curry_abi::descriptor;
use curry_abi::word::{self, kind};

/// The fields of the node: the number of values, the logarithm of the bits of each, and then the bits.
const COUNT: usize = 0;
const WIDTH: usize = 1;
const BITS: usize = 2;

impl Heap {
    pub fn pack(&mut self, immediates: &[Value]) -> Value {
        let significant = immediates.iter().fold(0, |all, value| all | value.0 ^ (value.0 << 1));
        let width = (64 - significant.leading_zeros()).max(8).next_power_of_two();
        let words = immediates.chunks(64 / width as usize);
        let node = self.reserve(Head::sized(kind::BIG, BITS + words.len()), BITS + words.len(), word::OBJECT);
        node.slot(COUNT).set(Value(immediates.len() as u64));
        node.slot(WIDTH).set(Value(width.ilog2().into()));
        for (index, values) in words.enumerate() {
            let word =
                values.iter().rfold(0, |word: u64, value| word.wrapping_shl(width) | value.0 & !0 >> (64 - width));
            node.slot(BITS + index).set(Value(word));
        }
        node
    }

    pub fn pack_bytes(&mut self, bytes: &[u8]) -> Value {
        let size = BITS + bytes.len().div_ceil(8);
        let node = self.reserve(Head::sized(kind::BIG, size), size, word::OBJECT);
        let words = bytes.chunks(8).map(|bytes| bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
        let fields = [bytes.len() as u64, 3].into_iter().chain(words);
        fields.enumerate().for_each(|(index, word)| node.slot(index).set(Value(word)));
        node
    }

    /// The first and the last cell of the list of a part of the row, which must not be empty.
    pub fn unpack(&mut self, row: Value, part: std::ops::Range<usize>) -> [Value; 2] {
        let (scale, first) = (row.field(WIDTH).0, Value(self.pointer.0 | word::DATA));
        let (unused, mut last) = (64 - (1 << scale), first);
        for position in part.map(|index| index << scale) {
            let bits = row.field(BITS + position / 64).0 >> (position % 64);
            let (value, next) = (((bits << unused) as i64 >> unused) as u64, self.pointer.after(3).0 | word::DATA);
            last = self.constructor(descriptor::CONS, &[Value(value), Value(next)]);
        }
        last.slot(1).set(Value::NIL);
        [first, last]
    }
}

pub fn unpack_bytes(row: Value) -> Vec<u8> {
    (BITS..row.head().size()).flat_map(|index| row.field(index).0.to_le_bytes()).take(packed_length(row)).collect()
}

pub fn packed_length(row: Value) -> usize {
    row.field(COUNT).0 as usize
}

#[test]
fn a_row_of_any_width_comes_back() {
    let mut heap = Heap::new(1 << 24, 1 << 24, None, vec![]).unwrap();
    for largest in [0, 63, 64, 1 << 14, 1 << 30, word::LARGEST_INT] {
        let values = [0, largest, -1, -largest - 1, 7, largest, 2, 3, 4, -5, 6].map(Value::int);
        let row = heap.pack(&values);
        let [first, last] = heap.unpack(row, 1..packed_length(row));
        let cells: Vec<_> = std::iter::successors(Some(first), |&cell| (cell != last).then(|| cell.field(1))).collect();
        assert_eq!(cells.iter().map(|cell| cell.field(0)).collect::<Vec<_>>(), values[1..]);
    }
}
