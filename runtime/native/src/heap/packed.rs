//! A row of immediates or of bytes in few words, in a node that the collector does not look into.

use super::{Head, Heap, Storable, Value};
use curry_abi::word::{self, kind};

/// Its words are the number of elements, the logarithm of the bits of each, and then the bits.
#[derive(Clone, Copy)]
pub struct Packed(Value);

const COUNT: usize = 0;
const WIDTH: usize = 1;
const BITS: usize = 2;

impl Packed {
    /// Each takes as many bits as the largest needs with its sign, rounded up to a power of two.
    pub fn of_immediates(heap: &mut Heap, immediates: &[Value]) -> Packed {
        let significant = immediates.iter().fold(0, |all, value| all | value.word() ^ (value.word() << 1));
        let width = (64 - significant.leading_zeros()).max(8).next_power_of_two();
        let pack = |word: u64, value: &Value| word.wrapping_shl(width) | value.word() & !0 >> (64 - width);
        let words = immediates.chunks(64 / width as usize).map(|values| values.iter().rfold(0, pack));
        Packed::new(heap, immediates.len(), width, words)
    }

    pub fn of_bytes(heap: &mut Heap, bytes: &[u8]) -> Packed {
        let words = bytes.chunks(8).map(|bytes| bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
        Packed::new(heap, bytes.len(), 8, words)
    }

    fn new(heap: &mut Heap, count: usize, width: u32, bits: impl ExactSizeIterator<Item = u64>) -> Packed {
        let size = BITS + bits.len();
        let words = [count as u64, width.ilog2().into()].into_iter().chain(bits);
        // SAFETY: a node of this kind holds any words, and gets as many as its header says.
        unsafe {
            let node = heap.reserve(Head::sized(kind::BIG, size), size, word::OBJECT);
            words.enumerate().for_each(|(index, word)| node.start().field(index).set_word(word));
            Packed(node)
        }
    }

    fn word(self, index: usize) -> u64 {
        // SAFETY: the node has as many words as its header says.
        unsafe {
            assert!(index < self.0.start().head().size());
            self.0.start().field(index).word()
        }
    }

    pub fn len(self) -> usize {
        self.word(COUNT) as usize
    }

    /// With its sign.
    fn element(self, index: usize) -> i64 {
        let scale = self.word(WIDTH);
        let (position, unused) = (index << scale, 64 - (1 << scale));
        ((self.word(BITS + position / 64) >> (position % 64)) << unused) as i64 >> unused
    }

    pub fn immediate(self, index: usize) -> Value {
        // SAFETY: it is given out only if it is no pointer.
        let value = unsafe { Value::from_word(self.element(index) as u64) };
        assert!(!value.is_pointer());
        value
    }

    pub fn bytes(self) -> Vec<u8> {
        (0..self.len()).map(|index| self.element(index) as u8).collect()
    }
}

impl Storable for Packed {
    fn to_value(self) -> Value {
        self.0
    }

    fn from_value(value: Value) -> Packed {
        assert!(value.is_object(kind::BIG), "a packed row is expected");
        Packed(value)
    }
}

#[test]
fn a_row_of_any_width_comes_back() {
    super::program::with_test_heap(|heap| {
        for largest in [0, 63, 64, 1 << 14, 1 << 30, word::LARGEST_INT] {
            let values = [0, largest, -1, -largest - 1, 7, largest, 2, 3, 4, -5, 6].map(Value::int);
            let row = Packed::of_immediates(heap, &values);
            assert_eq!((0..row.len()).map(|index| row.immediate(index)).collect::<Vec<_>>(), values);
        }
        let bytes: Vec<_> = (0..=255).rev().skip(3).collect();
        assert_eq!(Packed::of_bytes(heap, &bytes).bytes(), bytes);
    });
}
