//! What the engines share: the settings and the outcome of a run, and the host, which does for a program all that is
//! neither evaluation nor search (files, processes, the clock, printing and reading of terms).

mod run;
mod term;

pub use run::{ErrorKind, Goal, Outcome, Progress, Report, RunError, Search, Settings, Stop, Stress};
pub use term::{ConstructorInfo, Notation, Term};
