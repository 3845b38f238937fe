//! The failures of the system, as the exceptions that a Curry program sees.

use crate::{ErrorKind, RunError, Stop};
use std::fmt::Display;
use std::io;

pub fn raise(message: impl Into<String>) -> Stop {
    Stop::Raise(RunError::new(ErrorKind::Io, message))
}

/// For `map_err`: "cannot open notes.txt: No such file or directory".
pub fn cannot(verb: &str, subject: impl Display) -> impl FnOnce(io::Error) -> Stop {
    move |error| {
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        raise(format!("cannot {verb} {subject}: {cause}"))
    }
}
