//! All that the commands themselves write. A stream that is closed never makes them panic.

use crate::process::{Ending, Failure};
use curry_driver::Outcome;
use curry_source::{Diagnostic, Files, Severity};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

pub use curry_host::cause;

/// More than this helps nobody, and each costs a pass over its file.
const MOST_SHOWN: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warnings {
    All,
    /// Not those about what is everyday Curry.
    Unusual,
    None,
}

impl Warnings {
    fn include(self, message: &Diagnostic) -> bool {
        const EVERYDAY: [&str; 3] = ["missing-signatures", "incomplete-patterns", "overlapping"];
        match (message.severity, self) {
            (Severity::Error, _) | (_, Warnings::All) => true,
            (Severity::Warning(name), Warnings::Unusual) => !EVERYDAY.contains(&name),
            (_, Warnings::None) => false,
        }
    }
}

/// Shows the diagnostics of a stage, and gives its result.
pub fn reported<T>(outcome: Outcome<T>, files: &dyn Files, warnings: Warnings) -> Ending<T> {
    let wanted = || outcome.diagnostics.iter().filter(|message| warnings.include(message));
    let (mut errors, mut others, colour) = (0, 0, in_colour(&io::stderr()));
    for message in wanted() {
        let count = if message.is_error() { &mut errors } else { &mut others };
        *count += 1;
        if *count <= MOST_SHOWN {
            tell(curry_source::render(message, files, colour).trim_end());
        }
    }
    for (count, kind) in [(errors, "errors"), (others, "warnings")].into_iter().filter(|it| it.0 > MOST_SHOWN) {
        tell(format!("Only the first {MOST_SHOWN} of {count} {kind} are shown."));
    }
    outcome.result.ok_or(Failure::ERROR)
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

/// `FILE:LINE:COLUMN`
pub fn place(files: &dyn Files, file: curry_source::FileId, offset: u32) -> Option<String> {
    let source = files.file(file)?;
    let position = source.position(offset);
    Some(format!("{}:{}:{}", source.path, position.line, position.column))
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

/// "1 test", "2 tests"
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
