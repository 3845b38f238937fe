//! Interned strings. The table starts empty and grows, so that a short run pays only for the names that it meets; a
//! symbol is never freed. Its hash depends on its text alone, so tables of symbols have the same order in every run.

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Borrow;
use std::collections::HashSet;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::MaybeUninit;
use std::sync::{Mutex, PoisonError};

/// An interned string: `Copy`, compared and hashed in constant time, ordered and stored as its text.
#[derive(Clone, Copy)]
pub struct Symbol(&'static Entry);

struct Entry {
    hash: u64,
    text: &'static str,
}

/// Threads that parse at once seldom want the same part.
const PARTS: usize = 16;

static TABLE: [Mutex<Part>; PARTS] = [const { Mutex::new(Part::new()) }; PARTS];

/// Entries and texts are cut from larger blocks, so that a symbol costs about 36 bytes besides its text.
struct Part {
    symbols: HashSet<ByText, FxBuildHasher>,
    spare_entries: &'static mut [MaybeUninit<Entry>],
    spare_text: &'static mut [u8],
}

impl Part {
    const ENTRIES_IN_BLOCK: usize = 64;
    const BYTES_IN_BLOCK: usize = 1024;

    const fn new() -> Part {
        Part { symbols: HashSet::with_hasher(FxBuildHasher), spare_entries: &mut [], spare_text: &mut [] }
    }

    fn add(&mut self, hash: u64, text: &str) -> Symbol {
        if self.spare_entries.is_empty() {
            self.spare_entries = Box::leak(Box::new_uninit_slice(Part::ENTRIES_IN_BLOCK));
        }
        if self.spare_text.len() < text.len() {
            self.spare_text = vec![0; text.len().max(Part::BYTES_IN_BLOCK)].leak();
        }
        let bytes = self.spare_text.split_off_mut(..text.len()).expect("there is room");
        bytes.copy_from_slice(text.as_bytes());
        let text = str::from_utf8(bytes).expect("a copy of a string");
        let entry = self.spare_entries.split_off_first_mut().expect("there is room");
        let symbol = Symbol(entry.write(Entry { hash, text }));
        self.symbols.insert(ByText(symbol));
        symbol
    }
}

/// A symbol that is found by its text.
#[derive(PartialEq, Eq)]
struct ByText(Symbol);

impl Borrow<str> for ByText {
    fn borrow(&self) -> &str {
        self.0.as_str()
    }
}

impl Hash for ByText {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.as_str().hash(hasher)
    }
}

impl Symbol {
    /// Also takes whatever dereferences to a string.
    pub fn from(text: &str) -> Symbol {
        let hash = FxBuildHasher.hash_one(text);
        // The sets go by the lowest and the highest bits of the same hash.
        let mut part = TABLE[(hash >> 32) as usize % PARTS].lock().unwrap_or_else(PoisonError::into_inner);
        part.symbols.get(text).map(|found| found.0).unwrap_or_else(|| part.add(hash, text))
    }

    #[inline]
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.hash)
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> std::cmp::Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! compared_with {
    ($($text:ty),*) => {$(
        impl PartialEq<$text> for Symbol {
            #[inline]
            fn eq(&self, other: &$text) -> bool {
                self.as_str() == &other[..]
            }
        }

        impl PartialEq<Symbol> for $text {
            #[inline]
            fn eq(&self, other: &Symbol) -> bool {
                other == self
            }
        }
    )*};
}

compared_with!(str, &str, &&str, String, &String);

macro_rules! made_from {
    ($($text:ty),*) => {$(
        impl From<$text> for Symbol {
            fn from(text: $text) -> Symbol {
                Symbol::from(&text[..])
            }
        }
    )*};
}

made_from!(&str, String, &String);

impl From<Symbol> for String {
    fn from(symbol: Symbol) -> String {
        symbol.as_str().to_owned()
    }
}

impl Default for Symbol {
    fn default() -> Symbol {
        Symbol::from("")
    }
}

impl std::ops::Deref for Symbol {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Symbol {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Symbol, D::Error> {
        <&str>::deserialize(deserializer).map(Symbol::from)
    }
}

#[cfg(test)]
mod tests {
    use super::Symbol;

    #[test]
    fn threads_get_one_symbol_for_each_text() {
        let intern = || (0..2000).map(|number| Symbol::from(&format!("name{number}"))).collect::<Vec<_>>();
        let [first, second] = [intern; 2].map(std::thread::spawn).map(|thread| thread.join().unwrap());
        assert_eq!(first, second);
        assert!(first[17] == "name17" && first[17] != first[18] && first[17] < first[2]);
    }
}
