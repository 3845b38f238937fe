//! What instructions work on.

use std::fmt;
use std::ops::{Add, Sub};

/// A variable of the description. The lowest numbers are the processor's own registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Register(pub usize);

impl Register {
    pub const STACK: Register = Register(0);
    /// Points to the link at the end of the running frame: the caller's frame pointer, and then the return address.
    pub const FRAME: Register = Register(1);
    /// Points to the `Context`, and never changes.
    pub const MACHINE: Register = Register(2);
    /// The registers from here on hold variables.
    pub const FIRST_FREE: usize = 3;

    pub fn is_reserved(self) -> bool {
        self.0 < Self::FIRST_FREE
    }

    /// The word so many bytes after the address in it.
    pub fn at(self, offset: impl Into<Constant>) -> Address {
        Address { base: self, index: None, offset: offset.into() }
    }
}

/// A number, or one that the runtime gives by name plus a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constant {
    pub name: Option<&'static str>,
    pub number: i64,
}

impl Constant {
    pub const fn named(name: &'static str) -> Constant {
        Constant { name: Some(name), number: 0 }
    }

    pub const fn number(number: i64) -> Constant {
        Constant { name: None, number }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Address {
    pub base: Register,
    /// A register, and the bytes that a unit of it counts.
    pub index: Option<(Register, u8)>,
    pub offset: Constant,
}

impl Address {
    pub fn plus_bytes(self, bytes: Register) -> Address {
        Address { index: Some((bytes, 1)), ..self }
    }

    pub fn plus_words(self, words: Register) -> Address {
        Address { index: Some((words, 8)), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Label {
    Local(usize),
    /// Of the stubs, and known to the linker.
    Global(&'static str),
    /// A Rust function that the runtime gives by name.
    External(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Register(Register),
    Constant(Constant),
    Memory(Address),
    /// The address of code.
    Label(Label),
}

impl Operand {
    pub fn registers(&mut self) -> Vec<&mut Register> {
        match self {
            Operand::Register(register) => vec![register],
            Operand::Memory(Address { base, index, .. }) => {
                std::iter::once(base).chain(index.iter_mut().map(|(index, _)| index)).collect()
            }
            Operand::Constant(_) | Operand::Label(_) => vec![],
        }
    }
}

/// The low part of a word that an instruction looks at. In memory that part comes first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    Byte,
    Half,
    Word,
}

/// Numbers are compared without a sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal,
    NotEqual,
    Below,
    AtLeast,
    Above,
    AtMost,
    SharesBits,
    SharesNoBits,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Condition {
    pub relation: Relation,
    pub width: Width,
    pub left: Operand,
    pub right: Operand,
}

impl Condition {
    pub fn in_byte(self) -> Condition {
        Condition { width: Width::Byte, ..self }
    }

    pub fn in_half(self) -> Condition {
        Condition { width: Width::Half, ..self }
    }

    pub fn negated(self) -> Condition {
        let relation = match self.relation {
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
            Relation::Below => Relation::AtLeast,
            Relation::AtLeast => Relation::Below,
            Relation::Above => Relation::AtMost,
            Relation::AtMost => Relation::Above,
            Relation::SharesBits => Relation::SharesNoBits,
            Relation::SharesNoBits => Relation::SharesBits,
        };
        Condition { relation, ..self }
    }
}

macro_rules! conditions {
    ($($name:ident => $relation:ident),*) => {$(
        pub fn $name(left: impl Into<Operand>, right: impl Into<Operand>) -> Condition {
            Condition { relation: Relation::$relation, width: Width::Word, left: left.into(), right: right.into() }
        }
    )*};
}

conditions!(equal => Equal, not_equal => NotEqual, below => Below, at_least => AtLeast, above => Above, at_most => AtMost);
conditions!(shares_bits => SharesBits, shares_no_bits => SharesNoBits);

macro_rules! from_numbers {
    ($($number:ty),*) => {$(
        impl From<$number> for Constant {
            fn from(number: $number) -> Constant {
                Constant::number(number as i64)
            }
        }

        impl From<$number> for Operand {
            fn from(number: $number) -> Operand {
                Operand::Constant(number.into())
            }
        }
    )*};
}

from_numbers!(u8, i32, u32, i64, u64, usize);

macro_rules! from_variants {
    ($($source:ident => $variant:ident),*) => {$(
        impl From<$source> for Operand {
            fn from(source: $source) -> Operand {
                Operand::$variant(source)
            }
        }
    )*};
}

from_variants!(Register => Register, Constant => Constant, Address => Memory, Label => Label);

impl Add<i64> for Address {
    type Output = Address;

    fn add(self, bytes: i64) -> Address {
        Address { offset: Constant { number: self.offset.number + bytes, ..self.offset }, ..self }
    }
}

impl Sub<i64> for Address {
    type Output = Address;

    fn sub(self, bytes: i64) -> Address {
        self + -bytes
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (self.name, self.number) {
            (None, number) => write!(formatter, "{number}"),
            (Some(name), 0) => write!(formatter, "{{{name}}}"),
            (Some(name), number) => write!(formatter, "{{{name}}} + {number}"),
        }
    }
}
