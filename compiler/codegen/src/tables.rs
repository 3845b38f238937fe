//! The parts of an image that are not code: descriptors, static nodes and names.

use crate::graph::Atom;
use curry_abi::descriptor::{self, Suspension};
use curry_abi::word::{self, kind};
use curry_abi::{Descriptor, Notation};
use curry_core::{Constructor, DataType, Literal, Symbol, known};
use indexmap::IndexSet;
use num_bigint::Sign;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Tables {
    pub descriptors: Vec<Descriptor>,
    pub data: Vec<u64>,
    pub names: IndexSet<String>,
    constructors: FxHashMap<Symbol, u32>,
    nodes: FxHashMap<Vec<u64>, u64>,
}

impl Tables {
    pub fn new(types: &[DataType]) -> Tables {
        let mut tables = Tables::default();
        let fixed = [known::boolean(false), known::boolean(true), known::nil(), known::cons()]
            .into_iter()
            .chain([known::world(true), known::world(false), known::done()])
            .chain((0..3).map(known::subtree))
            .chain([known::tuple(0)])
            .chain((2..=descriptor::LARGEST_TUPLE).map(known::tuple));
        for constructor in fixed {
            let notation = if constructor == known::cons() { Notation::Infix(5) } else { Notation::Prefix };
            tables.add_constructor(constructor, notation);
        }
        for suspension in Suspension::ALL {
            let index = tables.add(Descriptor { fields: suspension.fields(), ..Descriptor::default() });
            debug_assert_eq!(index, suspension.descriptor());
        }
        for size in (0..descriptor::ARRAYS.len()).map(|power| 1 << power) {
            let name = "Data.Vector.Array".to_owned();
            let constructor = Some(curry_abi::Constructor { name, tag: 0, siblings: 1, notation: Notation::Prefix });
            tables.add(Descriptor { fields: size, constructor, ..Descriptor::default() });
        }
        for (constructor, notation) in types.iter().flat_map(|data_type| &data_type.constructors) {
            let notation = match notation {
                curry_core::Notation::Prefix => Notation::Prefix,
                curry_core::Notation::Infix(precedence) => Notation::Infix(*precedence),
                curry_core::Notation::Record(labels) => {
                    Notation::Record(labels.iter().map(Symbol::to_string).collect())
                }
            };
            if !tables.constructors.contains_key(&constructor.name) {
                tables.add_constructor(*constructor, notation);
            }
        }
        tables
    }

    pub fn add(&mut self, descriptor: Descriptor) -> u32 {
        self.descriptors.push(descriptor);
        self.descriptors.len() as u32 - 1
    }

    fn add_constructor(&mut self, constructor: Constructor, notation: Notation) -> u32 {
        let Constructor { name, tag, arity, siblings, .. } = constructor;
        let constructor = Some(curry_abi::Constructor { name: name.to_string(), tag, siblings, notation });
        let index = self.add(Descriptor { fields: arity, constructor, ..Descriptor::default() });
        self.constructors.insert(name, index);
        index
    }

    /// Dictionaries and large tuples have no declared type, and get their descriptor when they are first met.
    pub fn constructor(&mut self, constructor: Constructor) -> u32 {
        match self.constructors.get(&constructor.name) {
            Some(&index) => index,
            None => self.add_constructor(Constructor { tag: 0, siblings: 1, ..constructor }, Notation::Prefix),
        }
    }

    pub fn name(&mut self, name: &str) -> u32 {
        self.names.get_index_of(name).unwrap_or_else(|| self.names.insert_full(name.to_owned()).0) as u32
    }

    /// A static node, if no field is a variable.
    pub fn node(&mut self, header: u64, tag: u64, fields: &[Atom]) -> Option<Atom> {
        let words: Option<Vec<u64>> = std::iter::once(Some(header)).chain(fields.iter().map(stored)).collect();
        Some(Atom::Static(self.intern(words?) | tag))
    }

    /// The tagged offset of a static record of constants.
    pub fn record(&mut self, fields: &[Atom]) -> u64 {
        let header = word::sized_header(kind::RECORD, fields.len());
        self.intern(std::iter::once(header).chain(fields.iter().filter_map(stored)).collect()) | word::OBJECT
    }

    fn intern(&mut self, words: Vec<u64>) -> u64 {
        *self.nodes.entry(words).or_insert_with_key(|words| {
            let offset = self.data.len() as u64 * 8;
            self.data.extend(words);
            offset
        })
    }

    pub fn literal(&mut self, literal: &Literal) -> Atom {
        match literal {
            Literal::Int(number) if word::fits(*number) => Atom::Word(word::int(*number)),
            Literal::Int(number) => self.big(*number < 0, &[number.unsigned_abs()]),
            Literal::Big(number) => self.big(number.sign() == Sign::Minus, &number.magnitude().to_u64_digits()),
            Literal::Float(number) => {
                Atom::Float(*number, self.intern(vec![word::header(kind::FLOAT, 0), number.to_bits()]) | word::OBJECT)
            }
            Literal::Char(code) => Atom::Word(word::character(*code)),
            Literal::String(text) if text.is_empty() => Atom::Word(word::nullary(descriptor::NIL)),
            Literal::String(text) => {
                Atom::Static(text.chars().rev().fold(word::nullary(descriptor::NIL), |rest, character| {
                    let header = word::header(kind::CONSTRUCTOR, descriptor::CONS);
                    self.intern(vec![header, word::character(character.into()), rest]) | word::DATA
                }))
            }
        }
    }

    fn big(&mut self, negative: bool, digits: &[u64]) -> Atom {
        let start = [word::sized_header(kind::BIG, digits.len() + 1), negative.into()];
        Atom::Static(self.intern([&start, digits].concat()) | word::OBJECT)
    }
}

/// How a constant stands in a static node.
fn stored(atom: &Atom) -> Option<u64> {
    match *atom {
        Atom::Variable(_) => None,
        Atom::Word(word) | Atom::Static(word) | Atom::Float(_, word) => Some(word),
    }
}
