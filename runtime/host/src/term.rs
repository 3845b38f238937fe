//! Normal forms, as they pass between an engine and the host.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Int(i64),
    /// An `Int` that does not fit into 64 bits.
    Big(BigInt),
    Float(f64),
    Char(u32),
    Bool(bool),
    /// A list of characters, as code points. Engines give every non-empty list of characters in this form, and `""` as
    /// an empty [`Term::List`].
    Text(Vec<u32>),
    /// A list that ends in `[]`. One that ends in a variable is made of [`Term::Data`].
    List(Vec<Term>),
    /// `()` if empty.
    Tuple(Vec<Term>),
    Data(Arc<ConstructorInfo>, Vec<Term>),
    /// An unbound variable. The numbers are equal for the same variable, within the arguments of one operation.
    Variable(u64),
    /// A function, an action or a reference; never a result.
    Opaque,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ConstructorInfo {
    /// Qualified by its module, as in `Prelude.Just`.
    pub name: String,
    pub tag: u32,
    pub arity: u32,
    pub notation: Notation,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    Prefix,
    /// With its precedence.
    Infix(u8),
    /// With its field labels.
    Record(Vec<String>),
}
