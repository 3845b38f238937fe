//! The last pass: it marks the constants that may be shared, and drops the names that only the optimiser needed.

use crate::calls::Calls;
use crate::localise::is_loop;
use crate::occurrence::analyse;
use crate::tree::{Functions, walk_mut};
use curry_core::{Expression, Role, Symbol};

pub fn mark_shared(functions: &mut Functions, entry: Symbol, calls: &Calls) -> bool {
    let once = calls.run_once(functions, entry);
    for (number, function) in functions.values_mut().enumerate() {
        // The value of a constant that is used once would only be kept alive.
        let is_reused = function.parameters.is_empty() && function.name != entry && !once.contains(&function.name);
        if is_reused && calls.may_share(number) && !is_loop(function) {
            function.role = Role::SharedConstant;
        }
        let occurrences = analyse(function).occurrences;
        walk_mut(&mut function.body, |node| {
            if let Expression::Case(case) = node {
                case.binder.take_if(|binder| occurrences[binder.0 as usize].count == 0);
            }
        });
    }
    true
}
