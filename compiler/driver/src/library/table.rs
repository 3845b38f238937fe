//! Tables that are searched in their stored form, so that opening one costs nothing and an entry is decoded only when
//! it is first asked for.
//!
//! A table is its number of entries, then for each the ends of its key and of its value, then the keys in their order,
//! then the values. Numbers are four bytes, least significant first.

use serde::de::DeserializeOwned;
use std::sync::OnceLock;

#[derive(Clone, Copy)]
pub struct Table<'a> {
    ends: &'a [[u8; 4]],
    keys: &'a [u8],
    values: &'a [u8],
}

impl<'a> Table<'a> {
    pub const EMPTY: &'static [u8] = &[0; 4];

    pub fn encode<K: AsRef<str>>(entries: impl IntoIterator<Item = (K, Vec<u8>)>) -> Vec<u8> {
        let mut entries: Vec<(K, Vec<u8>)> = entries.into_iter().collect();
        entries.sort_by(|(left, _), (right, _)| left.as_ref().cmp(right.as_ref()));
        let (mut keys, mut values) = (Vec::new(), Vec::new());
        let mut bytes = Vec::from((entries.len() as u32).to_le_bytes());
        for (key, value) in &entries {
            keys.extend(key.as_ref().bytes());
            values.extend(value);
            bytes.extend([keys.len(), values.len()].into_iter().flat_map(|end| (end as u32).to_le_bytes()));
        }
        [bytes, keys, values].concat()
    }

    /// Opens what [`Self::encode`] has written.
    pub fn open(bytes: &'a [u8]) -> Table<'a> {
        let (words, _) = bytes.as_chunks::<4>();
        let ends = &words[1..][..2 * number(words[0])];
        let keys_end = ends.len().checked_sub(2).map_or(0, |last| number(ends[last]));
        let (keys, values) = bytes[4 * (1 + ends.len())..].split_at(keys_end);
        Table { ends, keys, values }
    }

    pub fn count(&self) -> usize {
        self.ends.len() / 2
    }

    pub fn position(&self, key: &str) -> Option<usize> {
        let (mut low, mut high) = (0, self.count());
        while low < high {
            let middle = low.midpoint(high);
            match self.keys[self.range(middle, 0)].cmp(key.as_bytes()) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    pub fn key(&self, index: usize) -> &'a str {
        std::str::from_utf8(&self.keys[self.range(index, 0)]).expect("keys are written as text")
    }

    pub fn value(&self, index: usize) -> &'a [u8] {
        &self.values[self.range(index, 1)]
    }

    pub fn get(&self, key: &str) -> Option<&'a [u8]> {
        self.position(key).map(|index| self.value(index))
    }

    fn range(&self, index: usize, column: usize) -> std::ops::Range<usize> {
        let start = index.checked_sub(1).map_or(0, |before| number(self.ends[2 * before + column]));
        start..number(self.ends[2 * index + column])
    }
}

fn number(word: [u8; 4]) -> usize {
    u32::from_le_bytes(word) as usize
}

/// A table whose values are decoded once each, on demand.
pub struct Decoded<T> {
    pub table: Table<'static>,
    entries: Vec<OnceLock<Box<T>>>,
}

impl<T: DeserializeOwned> Decoded<T> {
    pub fn open(bytes: &'static [u8]) -> Decoded<T> {
        let table = Table::open(bytes);
        Decoded { table, entries: (0..table.count()).map(|_| OnceLock::new()).collect() }
    }

    pub fn get(&self, key: &str) -> Option<&T> {
        let index = self.table.position(key)?;
        Some(self.entries[index].get_or_init(|| {
            postcard::from_bytes(self.table.value(index)).expect("the library was encoded by this compiler")
        }))
    }
}

pub fn encode(value: &impl serde::Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("every part of the library can be encoded")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_finds_its_own_value() {
        for count in 0..20 {
            let key = |number: usize| format!("key{}", number * 2);
            let bytes = Table::encode((0..count).map(|number| (key(number), vec![number as u8; number])));
            let table = Table::open(&bytes);
            for number in 0..count {
                assert_eq!(table.get(&key(number)), Some(&vec![number as u8; number][..]));
                assert_eq!(table.get(&format!("key{}", number * 2 + 1)), None);
            }
            assert_eq!(table.get(""), None);
        }
    }
}
