//! JSON as the Curry package manager reads it: strings may hold line breaks, and of a repeated key the first counts.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde::de::value::{MapAccessDeserializer, StringDeserializer};
use serde::de::{DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::marker::PhantomData;

/// Reads an object. The error names the line and the column.
pub fn parse_object<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let strict = without_raw_breaks(text);
    let mut reader = serde_json::Deserializer::from_str(&strict);
    first_keys(&mut reader).and_then(|object| reader.end().map(|()| object)).map_err(|error| error.to_string())
}

/// An object of strings, in the order of the text.
pub(super) fn table<'de, D: Deserializer<'de>>(reader: D) -> Result<IndexMap<String, String>, D::Error> {
    first_keys(reader)
}

fn first_keys<'de, T: Deserialize<'de>, D: Deserializer<'de>>(reader: D) -> Result<T, D::Error> {
    reader.deserialize_map(Object(PhantomData))
}

struct Object<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Object<T> {
    type Value = T;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(FirstKeys { entries, seen: FxHashSet::default() }))
    }
}

struct FirstKeys<A> {
    entries: A,
    seen: FxHashSet<String>,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for FirstKeys<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.entries.next_key::<String>()? {
            if self.seen.insert(key.clone()) {
                return seed.deserialize(StringDeserializer::new(key)).map(Some);
            }
            self.entries.next_value::<IgnoredAny>()?;
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.entries.next_value_seed(seed)
    }
}

/// Published files have raw line breaks in their strings. These move to the end of the string, so that the lines
/// after it keep their numbers.
fn without_raw_breaks(text: &str) -> String {
    let mut strict = String::with_capacity(text.len());
    let (mut quoted, mut escaped, mut breaks) = (false, false, 0);
    for character in text.chars() {
        if quoted && character.is_control() {
            breaks += usize::from(character == '\n');
            strict.push(if escaped { 'n' } else { ' ' });
        } else {
            strict.push(character);
        }
        if character == '"' && !escaped {
            quoted = !quoted;
            strict.extend(std::iter::repeat_n('\n', std::mem::take(&mut breaks)));
        }
        escaped = quoted && !escaped && character == '\\';
    }
    strict
}
