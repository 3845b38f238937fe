//! The one way from source text to answers, for the command line, the language server and whatever else shows Curry to
//! a user.
//!
//! | step | from | to |
//! | --- | --- | --- |
//! | [`load`] | files, through [`curry_driver::Sources`] | a workspace, and the scope of its goals |
//! | [`entry`] | the text of a goal | its Core |
//! | [`Runnable::compile`] | that | code for an engine |
//! | [`Runnable::run`] | that, and a [`curry_host::Host`] for its effects | a report |
//! | [`Verdict::on`] | the report | words and a status |
//!
//! [`answer`] takes all five at once. An editor, whose files change and have errors, starts from [`project`] instead.
//!
//! Nothing here reads, writes, starts a thread or looks at a clock, and all that there is to say comes back as data. The
//! code generator and the native machine are the feature `native`.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod answer;
mod kept;
#[cfg(feature = "native")]
mod listing;
mod load;
mod runnable;
pub mod testing;
mod trace;
mod verdict;
mod warnings;
pub mod words;

pub use answer::{Answer, Question, answer};
pub use kept::constant;
#[cfg(feature = "native")]
pub use listing::{Stage, listing};
pub use load::{LIBRARY_FINGERPRINT, entry, library, load, program_name, project, workspace};
pub use runnable::{Backend, FLAT_FORMAT, Fault, Runnable};
pub use trace::{Traced, Tracing};
pub use verdict::{Audience, Status, Verdict};
pub use warnings::Warnings;
