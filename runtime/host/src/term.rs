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
    /// A text that goes on with the chunk of a stream at an index. It is only ever a result. An engine suspends the call of
    /// [`crate::Operation::chunk`] for the rest, where no optimiser can repeat it.
    Input {
        text: Vec<u32>,
        stream: i64,
        index: i64,
    },
    /// This and the next two are never results.
    Data(Arc<ConstructorInfo>, Vec<Term>),
    /// An unbound variable. The numbers are equal for the same variable, within the arguments of one operation.
    Variable(u64),
    /// A function, an action or a reference.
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

impl Term {
    pub const UNIT: Term = Term::Tuple(Vec::new());

    pub fn string(text: &str) -> Term {
        Term::Text(text.chars().map(u32::from).collect())
    }

    /// Drops the term without recursion, however deep it is.
    pub fn discard(self) {
        let mut pending = Vec::new();
        let mut next = Some(self);
        while let Some(term) = next {
            if let Term::List(mut parts) | Term::Tuple(mut parts) | Term::Data(_, mut parts) = term {
                pending.append(&mut parts);
            }
            next = pending.pop();
        }
    }

    pub(crate) fn parts(&self) -> &[Term] {
        match self {
            Term::List(parts) | Term::Tuple(parts) | Term::Data(_, parts) => parts,
            _ => &[],
        }
    }

    pub(crate) fn is_ground(&self) -> bool {
        let mut pending = vec![self];
        while let Some(term) = pending.pop() {
            if let Term::Variable(_) = term {
                return false;
            }
            pending.extend(term.parts());
        }
        true
    }
}

impl ConstructorInfo {
    /// The module and the name within it. Either may hold dots, as in `Data.Shape.:.:`.
    pub(crate) fn split_name(&self) -> (&str, &str) {
        let mut name = self.name.as_str();
        while let Some((first, rest)) = name.split_once('.') {
            let is_module = first.starts_with(|it: char| it.is_alphanumeric() || it == '_');
            if !is_module || rest.is_empty() {
                break;
            }
            name = rest;
        }
        (&self.name[..(self.name.len() - name.len()).saturating_sub(1)], name)
    }

    pub(crate) fn is_cons(&self) -> bool {
        self.name == "Prelude.:"
    }
}
