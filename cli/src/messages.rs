//! All that the commands themselves write. A stream that is closed never makes them panic.

use crate::ending::{Ending, Failure};
use curry_driver::Outcome;
use curry_pipeline::{Fault, Status, Verdict};
use curry_source::{Diagnostic, Files};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

pub use curry_host::cause;
pub use curry_pipeline::Warnings;

/// More than this helps nobody, and each costs a pass over its file.
const MOST_SHOWN: usize = 100;

/// Shows the diagnostics of a stage, and gives its result.
pub fn reported<T>(outcome: Outcome<T>, files: &dyn Files, warnings: Warnings) -> Ending<T> {
    rendered(&outcome.diagnostics, files, warnings).into_iter().for_each(tell);
    outcome.result.ok_or(Failure::ERROR)
}

/// What [`reported`] shows of them.
pub fn rendered(diagnostics: &[Diagnostic], files: &dyn Files, warnings: Warnings) -> Vec<String> {
    let (mut errors, mut others, colour, mut texts) = (0, 0, in_colour(&io::stderr()), vec![]);
    for message in diagnostics.iter().filter(|message| warnings.include(message)) {
        let count = if message.is_error() { &mut errors } else { &mut others };
        *count += 1;
        if *count <= MOST_SHOWN {
            texts.push(curry_source::render(message, files, colour).trim_end().to_owned());
        }
    }
    for (count, kind) in [(errors, "errors"), (others, "warnings")].into_iter().filter(|it| it.0 > MOST_SHOWN) {
        texts.push(format!("Only the first {MOST_SHOWN} of {count} {kind} are shown."));
    }
    texts
}

/// As [`reported`], for a step after the checker.
pub fn unless_faulty<T>(result: Result<T, Fault>, files: &dyn Files) -> Ending<T> {
    result.or_else(|fault| reported(Outcome { result: None, diagnostics: vec![*fault] }, files, Warnings::None))
}

/// Says how a run has ended, and gives the status for that.
pub fn pronounce(Verdict { status, message }: Verdict) -> Ending {
    match (status, message) {
        (Status::Error, Some(message)) => _ = fail(message),
        (_, Some(message)) => tell(message),
        (_, None) => {}
    }
    match status {
        Status::Succeeded => Ok(()),
        Status::NoValue => Err(Failure::NO_VALUE),
        Status::Error => Err(Failure::ERROR),
        Status::Exited(status) => Err(Failure(status)),
        Status::Interrupted => Err(Failure::INTERRUPTED),
    }
}

/// Shows an error that has no place.
pub fn fail(message: impl Display) -> Failure {
    tell(format!("{} {message}", painted("Error:", Colour::Red, &io::stderr())));
    Failure::ERROR
}

/// Writes a line on standard error.
pub fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Writes on standard output. If the reader has gone, the command ends quietly.
pub fn print(text: impl AsRef<[u8]>) -> Ending {
    let mut output = io::stdout().lock();
    output.write_all(text.as_ref()).and_then(|()| output.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure(0),
        _ => fail(format!("cannot write to standard output: {}", cause(&error))),
    })
}

pub fn print_line(line: impl Display) -> Ending {
    print(format!("{line}\n"))
}

/// Whether a stream is a terminal that can move its cursor.
pub fn is_screen(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}

pub fn in_colour(stream: &impl IsTerminal) -> bool {
    is_screen(stream) && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

#[derive(Clone, Copy)]
pub enum Colour {
    Red = 31,
    Green = 32,
    Yellow = 33,
}

pub fn painted(text: &str, colour: Colour, stream: &impl IsTerminal) -> String {
    if in_colour(stream) { format!("\x1b[{}m{text}\x1b[0m", colour as u8) } else { text.to_owned() }
}
