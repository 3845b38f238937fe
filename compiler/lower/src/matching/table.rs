//! Left-hand sides as tests of positions.

use curry_core::{Constructor, Literal, Symbol};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A path from the arguments down through constructors. The arguments are the first positions.
pub type Position = usize;
pub type HeadId = usize;
pub type TestId = usize;

/// What a test asks for at its position.
#[derive(Clone, Debug)]
pub enum Head {
    Constructor(Constructor),
    Literal(Literal),
}

#[derive(PartialEq, Eq, Hash)]
enum HeadKey {
    Name(Symbol),
    Int(i64),
    Big(BigInt),
    Float(u64),
    Char(u32),
}

pub struct Test {
    pub position: Position,
    pub head: HeadId,
    /// The tests of the fields, from left to right.
    pub below: Vec<TestId>,
}

#[derive(Default)]
pub struct Row {
    /// The tests of the arguments, from left to right.
    pub tests: Vec<TestId>,
    /// The positions that its right-hand side needs.
    pub uses: Vec<Position>,
    /// Whether a later row is tried when its guards are false.
    pub falls_through: bool,
}

#[derive(Default)]
pub struct Table {
    pub arguments: usize,
    pub positions: usize,
    pub heads: Vec<Head>,
    pub tests: Vec<Test>,
    pub rows: Vec<Row>,
    /// The newtype constructors that were written around a position, outermost first.
    pub wrappers: FxHashMap<Position, Vec<Symbol>>,
    head_ids: FxHashMap<HeadKey, HeadId>,
    first_fields: FxHashMap<(Position, HeadId), Position>,
}

impl Table {
    pub fn new(arguments: usize) -> Table {
        Table { arguments, positions: arguments, ..Table::default() }
    }

    pub fn head(&mut self, head: Head) -> HeadId {
        let key = match &head {
            Head::Constructor(Constructor { name, .. }) | Head::Literal(Literal::String(name)) => HeadKey::Name(*name),
            Head::Literal(Literal::Int(value)) => HeadKey::Int(*value),
            Head::Literal(Literal::Big(value)) => HeadKey::Big((**value).clone()),
            // Adding zero makes -0.0 the same as 0.0.
            Head::Literal(Literal::Float(value)) => HeadKey::Float((value + 0.0).to_bits()),
            Head::Literal(Literal::Char(code)) => HeadKey::Char(*code),
        };
        *self.head_ids.entry(key).or_insert_with(|| {
            self.heads.push(head);
            self.heads.len() - 1
        })
    }

    /// Makes positions for the fields of `head` at `position`, unless it has them.
    pub fn open(&mut self, position: Position, head: HeadId) -> Range<Position> {
        let arity = self.arity(head);
        if arity > 0 {
            self.first_fields.entry((position, head)).or_insert_with(|| {
                self.positions += arity;
                self.positions - arity
            });
        }
        self.fields(position, head)
    }

    /// The positions that [`Self::open`] has made.
    pub fn fields(&self, position: Position, head: HeadId) -> Range<Position> {
        self.first_fields.get(&(position, head)).map_or(0..0, |&first| first..first + self.arity(head))
    }

    pub fn test(&mut self, position: Position, head: HeadId, below: Vec<TestId>) -> TestId {
        self.tests.push(Test { position, head, below });
        self.tests.len() - 1
    }

    pub fn arity(&self, head: HeadId) -> usize {
        match &self.heads[head] {
            Head::Constructor(constructor) => constructor.arity as usize,
            Head::Literal(_) => 0,
        }
    }

    /// Whether `count` different heads, of which this is one, are all that its type has.
    pub fn is_complete(&self, head: HeadId, count: usize) -> bool {
        matches!(&self.heads[head], Head::Constructor(constructor) if constructor.siblings as usize == count)
    }

    /// If one of `tests` is at `position`: its head, and the tests that remain once it has passed.
    pub fn pass(&self, tests: &[TestId], position: Position) -> Option<(HeadId, Vec<TestId>)> {
        let index = tests.iter().position(|&test| self.tests[test].position == position)?;
        let test = &self.tests[tests[index]];
        Some((test.head, [&tests[..index], &test.below, &tests[index + 1..]].concat()))
    }
}
