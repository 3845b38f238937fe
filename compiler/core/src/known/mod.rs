//! What the toolchain knows of the library: its [`Known`] names, and the constructors that the compiler and the engines
//! build themselves. Lists and tuples are syntax, and the library does not declare them.

mod names;

pub use names::{Known, PRELUDE, Sort};

use crate::{Constructor, Expression, Symbol};
use std::cmp::Ordering;
use std::sync::LazyLock;

/// Constructor `tag` of a type whose constructors have these arities.
pub(crate) fn member(name: Symbol, tag: u32, arities: &[u32]) -> Constructor {
    Constructor {
        name,
        tag,
        arity: arities[tag as usize],
        siblings: arities.len() as u32,
        siblings_with_fields: arities.iter().filter(|&&arity| arity > 0).count() as u32,
    }
}

/// Constructor `tag` of a type that the Prelude declares so.
fn declared<const COUNT: usize>(tag: u32, constructors: [(Known, u32); COUNT]) -> Constructor {
    member(constructors[tag as usize].0.qualified(), tag, &constructors.map(|(_, arity)| arity))
}

/// All that the Prelude's declarations must agree with.
pub fn declared_constructors() -> impl Iterator<Item = Constructor> {
    let orderings = [Ordering::Less, Ordering::Equal, Ordering::Greater].map(ordering);
    let pairs = [false, true].into_iter().flat_map(|it| [boolean(it), world(it)]);
    pairs.chain(orderings).chain([done()]).chain((0..3).map(subtree))
}

pub fn boolean(value: bool) -> Constructor {
    declared(value.into(), [(Known::False, 0), (Known::True, 0)])
}

pub fn ordering(value: Ordering) -> Constructor {
    declared((value as i32 + 1) as u32, [(Known::LessThan, 0), (Known::EqualTo, 0), (Known::GreaterThan, 0)])
}

static LIST: LazyLock<[Constructor; 2]> =
    LazyLock::new(|| [(0, "[]"), (1, ":")].map(|(tag, text)| member(format!("{PRELUDE}.{text}").into(), tag, &[0, 2])));

pub fn nil() -> Constructor {
    LIST[0]
}

pub fn cons() -> Constructor {
    LIST[1]
}

/// `()` for 0, `(,)` for 2, and so on.
pub fn tuple(arity: u32) -> Constructor {
    member(format!("{PRELUDE}.({})", ",".repeat(arity.saturating_sub(1) as usize)).into(), 0, &[arity])
}

pub fn unit() -> Expression {
    Expression::Construct(tuple(0), vec![])
}

/// `newtype IO a = IO (World -> Done a)`.
pub fn world(real: bool) -> Constructor {
    declared((!real).into(), [(Known::RealWorld, 0), (Known::UnsafeWorld, 0)])
}

/// Evaluating an action to this head normal form runs it, and leaves its result lazy.
pub fn done() -> Constructor {
    declared(0, [(Known::Done, 1)])
}

/// A node of a search tree, by tag.
pub fn subtree(tag: u32) -> Constructor {
    declared(tag, [(Known::Found, 1), (Known::Failure, 0), (Known::Fork, 2)])
}
