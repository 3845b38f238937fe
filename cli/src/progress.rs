//! The line on which a long search shows that it is alive. It is drawn only on an empty line of a quiet terminal, and
//! wiped before anything else is written, so it never mixes with the output.

use crate::messages::is_screen;
use crate::platform;
use curry_host::{Goal, Host, Observer, Progress};
use curry_pipeline::words::{counted, show_size};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(2);
const REFRESH: Duration = Duration::from_millis(200);

/// Output that was announced has reached the screen after this time.
const QUIET: Duration = Duration::from_millis(250);

const WIPE: &str = "\r\x1b[K";

/// Follows what a program writes, and asks for more values.
pub struct Terminal {
    /// None if standard error is no terminal.
    screen: Option<Mutex<Screen>>,
    /// Whether the user is asked after each value.
    pub asks: AtomicBool,
}

struct Screen {
    output_is_file: bool,
    shows_line: bool,
    /// Whether the cursor stands behind something that the program has written.
    line_is_open: bool,
    last_output: Option<Instant>,
}

impl Terminal {
    /// A host on the standard streams, and the terminal that observes it.
    pub fn with_host(host: Host) -> (Arc<Terminal>, Arc<Host>) {
        let screen = is_screen(&std::io::stderr()).then(|| {
            let output_is_file = platform::output_is_file();
            Mutex::new(Screen { output_is_file, shows_line: false, line_is_open: false, last_output: None })
        });
        let terminal = Arc::new(Terminal { screen, asks: AtomicBool::new(false) });
        (terminal.clone(), Arc::new(host.observed_by(terminal)))
    }

    pub fn line(&self, goal: Goal) -> Line<'_> {
        Line { terminal: self, goal, drawn: Duration::ZERO, alternatives: 0 }
    }

    /// Ends the line that the program has left open, so that a prompt does not overwrite it.
    pub fn close_line(&self) {
        if self.screen().is_some_and(|mut screen| std::mem::take(&mut screen.line_is_open)) {
            write("\n");
        }
    }

    fn screen(&self) -> Option<MutexGuard<'_, Screen>> {
        Some(self.screen.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Screen {
    fn wipe(&mut self) {
        if std::mem::take(&mut self.shows_line) {
            write(WIPE);
        }
    }
}

impl Observer for Terminal {
    fn before_output(&self, bytes: &[u8], to_error: bool) {
        if let Some(mut screen) = self.screen().filter(|screen| to_error || !screen.output_is_file) {
            screen.wipe();
            (screen.line_is_open, screen.last_output) = (!bytes.ends_with(b"\n"), Some(Instant::now()));
        }
    }

    fn after_value(&self, host: &Host) -> bool {
        const QUESTION: &str = "More values? [Y(es)/n(o)/a(ll)] ";
        while self.asks.load(Ordering::Relaxed) {
            let _ = host.flush();
            if self.screen.is_some() {
                self.before_output(QUESTION.as_bytes(), true);
                write(QUESTION);
            }
            let Some(answer) = host.input_line() else { return false };
            self.before_output(b"\n", true);
            match answer.trim().to_lowercase().as_str() {
                "" | "y" | "yes" | ";" => break,
                "n" | "no" | "q" | "." => return false,
                "a" | "all" => self.asks.store(false, Ordering::Relaxed),
                _ => {}
            }
        }
        true
    }
}

/// The progress line of one run. It is gone when this is dropped.
pub struct Line<'a> {
    terminal: &'a Terminal,
    goal: Goal,
    drawn: Duration,
    alternatives: u64,
}

impl Line<'_> {
    pub fn update(&mut self, elapsed: Duration, progress: &Progress) {
        let Some(mut screen) = self.terminal.screen().filter(|_| elapsed >= self.drawn + REFRESH) else { return };
        let [alternatives, values, bytes] =
            [&progress.alternatives, &progress.values, &progress.bytes].map(|figure| figure.load(Ordering::Relaxed));
        // An action that does not search may be waiting for the user, or for a program that writes here.
        let is_searching = self.goal == Goal::Values || alternatives != self.alternatives;
        (self.drawn, self.alternatives) = (elapsed, alternatives);
        let is_free = !screen.line_is_open && screen.last_output.is_none_or(|last| last.elapsed() >= QUIET);
        if elapsed >= DELAY && is_searching && is_free {
            let (alternatives, values) = (counted(alternatives, "alternative"), counted(values, "value"));
            let text = format!("Searching for {} s: {alternatives}, {values}, {}", elapsed.as_secs(), show_size(bytes));
            // With wrapping turned off, it stays one line on the narrowest terminal.
            write(&format!("{WIPE}\x1b[?7l{text}\x1b[?7h"));
            screen.shows_line = true;
        } else {
            screen.wipe();
        }
    }
}

impl Drop for Line<'_> {
    fn drop(&mut self) {
        if let Some(mut screen) = self.terminal.screen() {
            screen.wipe();
        }
    }
}

fn write(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}
