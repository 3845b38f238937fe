//! The failures of the system, as the exceptions that a Curry program sees.

use crate::{ErrorKind, RunError, Stop};
use std::fmt::Display;
use std::io;

pub fn raise(message: impl Into<String>) -> Stop {
    Stop::Raise(RunError::new(ErrorKind::Io, message))
}

/// For `map_err`: "cannot open notes.txt: No such file or directory".
pub fn cannot(verb: &str, subject: impl Display) -> impl FnOnce(io::Error) -> Stop {
    move |error| raise(format!("cannot {verb} {subject}: {}", cause(&error)))
}

/// The system's words, without the number.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}
