//! The whole-program optimiser of Curry Core. The optimised program has the same values in the same order, the same
//! effects and the same errors; docs/contributing/optimiser.md says what each pass may assume.
//!
//! `passes` is the table of what can be done, `schedule` the order in which it is done, and `limits` how far. Every
//! pass goes through [`Driver::run`], which verifies its result and follows a [`Plan`].

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod arity;
mod calls;
mod constants;
mod decide;
mod driver;
mod fields;
mod flow;
mod ground;
mod invert;
mod limits;
mod localise;
mod merge;
mod names;
mod occurrence;
mod outline;
mod passes;
mod plan;
mod prepare;
mod primitive;
mod recursion;
mod round;
mod schedule;
mod share;
mod signature;
mod simplify;
mod sink;
mod strict;
mod subject;
mod tree;
mod unpack;
mod wide;

pub use driver::Fault;
pub use passes::Pass;
pub use plan::{Plan, Runs};

use curry_core::{Definitions, Program, Symbol};
use driver::Driver;
use subject::Subject;

/// The optimised program of all that `entry` reaches. The entry keeps its name; every other function has the name of
/// the one that it comes from, perhaps followed by `#` and a number.
pub fn optimise(definitions: &dyn Definitions, entry: Symbol, plan: &Plan) -> Result<Program, Fault> {
    Driver::new(Subject::new(definitions, entry), plan).finish(schedule::schedule)
}

/// The result of just these passes, for their tests. Unless `instantiate` is among them, they start from the functions
/// as they are defined, which must be in the form that it gives.
pub fn run_passes(definitions: &dyn Definitions, entry: Symbol, passes: &[Pass]) -> Result<Program, Fault> {
    let mut subject = Subject::new(definitions, entry);
    if !passes.contains(&Pass::Instantiate) {
        subject.link().map_err(Fault::Undefined)?;
    }
    let run_all = |driver: &mut Driver| passes.iter().try_for_each(|&pass| driver.run(pass).map(drop));
    Driver::new(subject, &Plan::default()).finish(run_all)
}
