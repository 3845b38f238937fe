//! What the engines share: the settings and the outcome of a run, and the host, which does for a program all that is
//! neither evaluation nor search (files, processes, the clock, printing of terms).

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod arguments;
mod compare;
mod directory;
mod environment;
mod error;
mod handle;
mod host;
mod input;
mod operation;
mod output;

mod platform;
mod print;
mod process;
mod run;
mod socket;
mod staging;
mod stream;
mod term;
mod testing;
mod text;

pub use environment::provide_installation;
pub use error::cause;
pub use host::{Captured, Host, Observer};
pub use platform::{default_memory_limit, is_same_file};

pub use operation::{Context, Operation};
pub use print::{show_float, show_terms};
pub use run::{ErrorKind, Goal, NEEDS_ITSELF, Outcome, Progress, Report, RunError, Search, Settings, Stop, Stress};
pub use run::{Suspensions, product_cost};
pub use term::{ConstructorInfo, Notation, Term};
pub use testing::{EVENT_MARK, EVENT_START};
