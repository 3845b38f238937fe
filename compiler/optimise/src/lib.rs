//! The whole-program optimiser of Curry Core.

use curry_core::{Definitions, Program, Symbol};

/// The optimised program of all that `entry` reaches, or the name of a function that is not defined. The entry keeps
/// its name; every other function has the name of its origin, perhaps followed by `#` and a suffix.
pub fn optimise(definitions: &dyn Definitions, entry: Symbol) -> Result<Program, Symbol> {
    Program::link(definitions, entry)
}
