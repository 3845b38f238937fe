//! Reshapes recursive functions so that they need fewer frames and suspensions. The simplifier tidies up after each.

mod accumulate;
mod append;
mod component;
mod exit;
mod filter;
mod hoist;
mod peek;
mod split;

pub use accumulate::accumulate;
pub use append::pass_rests;
pub use component::evaluate_components;
pub use exit::test_before_calls;
pub use filter::filter_choices;
pub use hoist::hoist_invariants;
pub use peek::match_before_calls;
pub use split::split_before_suspensions;

use curry_core::{Expression, Function};

/// The arguments, if this is a full call of `function`.
fn call_of<'e>(function: &Function, expression: &'e Expression) -> Option<&'e [Expression]> {
    match expression {
        Expression::Call(name, arguments) if *name == function.name && arguments.len() == function.parameters.len() => {
            Some(arguments)
        }
        _ => None,
    }
}

/// How many full calls of itself a function has.
pub fn own_calls(function: &Function) -> usize {
    let mut count = 0;
    function.body.walk(|node| count += usize::from(call_of(function, node).is_some()));
    count
}
