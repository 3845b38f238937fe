//! The constructors that the engines build themselves. The Prelude's declarations must agree with these.

use crate::{Constructor, Expression, Symbol};

/// Constructor `tag` of a type whose constructors have these arities.
fn member(name: &str, tag: u32, arities: &[u32]) -> Constructor {
    Constructor {
        name: Symbol::from(name),
        tag,
        arity: arities[tag as usize],
        siblings: arities.len() as u32,
        siblings_with_fields: arities.iter().filter(|&&arity| arity > 0).count() as u32,
    }
}

pub fn boolean(value: bool) -> Constructor {
    member(if value { "Prelude.True" } else { "Prelude.False" }, value.into(), &[0, 0])
}

pub fn nil() -> Constructor {
    member("Prelude.[]", 0, &[0, 2])
}

pub fn cons() -> Constructor {
    member("Prelude.:", 1, &[0, 2])
}

/// `()` for 0, `(,)` for 2, and so on.
pub fn tuple(arity: u32) -> Constructor {
    member(&format!("Prelude.({})", ",".repeat(arity.saturating_sub(1) as usize)), 0, &[arity])
}

pub fn unit() -> Expression {
    Expression::Construct(tuple(0), vec![])
}

/// `data World = RealWorld | UnsafeWorld`, and `newtype IO a = IO (World -> Done a)`.
pub fn world(real: bool) -> Constructor {
    member(if real { "Prelude.RealWorld" } else { "Prelude.UnsafeWorld" }, (!real).into(), &[0, 0])
}

/// `data Done a = Done a`: evaluating an action to this head normal form runs it, and leaves its result lazy.
pub fn done() -> Constructor {
    member("Prelude.Done", 0, &[1])
}

/// `data Subtree a = Found a | Failure | Fork (Subtree a) (Subtree a)`, by tag.
pub fn subtree(tag: u32) -> Constructor {
    member(["Prelude.Found", "Prelude.Failure", "Prelude.Fork"][tag as usize], tag, &[1, 0, 2])
}
