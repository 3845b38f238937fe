//! Shows what the package manager does, on standard error. On a terminal, a download has a line that is redrawn.

use crate::messages::{is_screen, tell};
use crate::platform;
use curry_pipeline::words::show_size;
use std::cell::Cell;
use std::io::{self, Write};
use std::time::{Duration, Instant};

const BETWEEN_DRAWINGS: Duration = Duration::from_millis(100);

pub struct Progress {
    /// When the running download began, or its line was last drawn.
    drawn: Cell<Option<Instant>>,
    is_screen: bool,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { drawn: Cell::new(None), is_screen: is_screen(&io::stderr()) }
    }

    fn draw(&self, line: &str) {
        if self.is_screen {
            let _ = io::stderr().write_all(format!("\r\x1b[K{line}").as_bytes());
        }
    }
}

impl curry_packages::Observer for Progress {
    fn step(&self, line: &str) {
        tell(line.replace(char::is_control, " "));
    }

    fn warn(&self, line: &str) {
        crate::package::warn(&line.replace(char::is_control, " "));
    }

    fn receive(&self, progress: Option<(u64, Option<u64>)>) {
        match (progress, self.drawn.get()) {
            (None, _) => self.draw(""),
            (Some(_), Some(drawn)) if drawn.elapsed() < BETWEEN_DRAWINGS => return,
            (Some((bytes, Some(all))), Some(_)) => self.draw(&format!("  {} of {}", show_size(bytes), show_size(all))),
            (Some((bytes, None)), Some(_)) => self.draw(&format!("  {}", show_size(bytes))),
            (Some(_), None) => {}
        }
        self.drawn.set(progress.map(|_| Instant::now()));
    }

    fn is_interrupted(&self) -> bool {
        platform::is_signalled()
    }
}
