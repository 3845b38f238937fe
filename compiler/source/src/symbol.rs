//! Interned strings. The table starts empty and grows, so that a short run pays only for the names that it meets; a
//! symbol is never freed. Its hash depends on its text alone, so tables of symbols have the same order in every run.

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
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

type Part = Mutex<HashMap<&'static str, Symbol, FxBuildHasher>>;

static TABLE: [Part; PARTS] = [const { Mutex::new(HashMap::with_hasher(FxBuildHasher)) }; PARTS];

impl Symbol {
    /// Also takes whatever dereferences to a string.
    pub fn from(text: &str) -> Symbol {
        let hash = FxBuildHasher.hash_one(text);
        // The maps go by the lowest and the highest bits of the same hash.
        let mut part = TABLE[(hash >> 32) as usize % PARTS].lock().unwrap_or_else(PoisonError::into_inner);
        part.get(text).copied().unwrap_or_else(|| {
            let symbol = Symbol(Box::leak(Box::new(Entry { hash, text: String::from(text).leak() })));
            part.insert(symbol.as_str(), symbol);
            symbol
        })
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
