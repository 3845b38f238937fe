//! Gathers the diagnostics of one run, and words that many of them share.

use curry_source::{Diagnostic, Severity, Span};
use std::cell::{Cell, RefCell};

/// Warnings that are given only on request.
const OPTIONAL: [&str; 3] = ["orphan-instances", "import-name-shadowing", "unused-global-bindings"];

/// Advice searches the whole scope, so it is kept for the messages that somebody will read.
const ADVISED: usize = 100;

/// All that was reported, before any of it is left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub faults: Vec<Option<Span>>,
}

pub(crate) struct Reporter {
    pub options: curry_syntax::Options,
    pub damage: curry_syntax::Damage,
    line_starts: Vec<(u32, u32)>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    /// The places of the errors so far, echoes included.
    faults: RefCell<Vec<Option<Span>>>,
    advice_given: Cell<usize>,
}

impl Reporter {
    pub fn new(module: &curry_syntax::Module) -> Self {
        let (diagnostics, faults, advice_given) = Default::default();
        Reporter {
            options: module.options.clone(),
            damage: module.damage.clone(),
            line_starts: module.line_starts.clone(),
            diagnostics,
            faults,
            advice_given,
        }
    }

    /// Adds the warnings of declarations that are not checked again.
    pub fn resume(&self, mut earlier: Vec<Diagnostic>) {
        earlier.retain(|diagnostic| !diagnostic.is_error());
        self.diagnostics.borrow_mut().extend(earlier);
    }

    pub fn findings(&self) -> Findings {
        Findings { diagnostics: self.diagnostics.borrow().clone(), faults: self.faults.borrow().clone() }
    }

    pub fn error(&self, diagnostic: Diagnostic) {
        self.faults.borrow_mut().push(diagnostic.span);
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    /// Does some work, and drops the messages that it gives.
    pub fn silently(&self, work: impl FnOnce()) {
        let before = self.diagnostics.borrow().len();
        work();
        self.diagnostics.borrow_mut().truncate(before);
    }

    /// How many have been given.
    pub fn messages(&self) -> usize {
        self.diagnostics.borrow().len()
    }

    /// Drops the messages after the first `count`, and gives the first of them.
    pub fn retract(&self, count: usize) -> Option<Diagnostic> {
        self.diagnostics.borrow_mut().drain(count..).next()
    }

    /// None unless a line starts there.
    pub fn column_of_line(&self, span: Span) -> Option<u32> {
        let line = self.line_starts.binary_search_by_key(&span.start, |(start, _)| *start).ok()?;
        Some(self.line_starts[line].1)
    }

    /// Counts an error that only follows from another, and says nothing.
    pub fn echo(&self, span: Span) {
        self.faults.borrow_mut().push(Some(span));
    }

    /// The places of the errors after the first `count`.
    pub fn faults_since(&self, count: usize) -> Vec<Span> {
        self.faults.borrow()[count..].iter().flatten().copied().collect()
    }

    pub fn warns_of(&self, warning: &str) -> bool {
        self.options.warns_of(warning).unwrap_or(!OPTIONAL.contains(&warning))
    }

    /// `describe` gives the message as if it were an error, and runs only if the warning is on.
    pub fn warn(&self, warning: &'static str, describe: impl FnOnce() -> Diagnostic) {
        if !self.warns_of(warning) {
            return;
        }
        if self.options.warnings_are_errors {
            self.error(describe().note("`-Werror` makes this warning an error"));
        } else {
            let diagnostic = Diagnostic { severity: Severity::Warning(warning), ..describe() };
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    pub fn errors(&self) -> usize {
        self.faults.borrow().len()
    }

    /// Whether one more message may have advice.
    pub fn may_advise(&self) -> bool {
        self.advice_given.replace(self.advice_given.get() + 1) < ADVISED
    }

    /// In the order of the text. Beside errors, a warning of something unused is mostly their echo, and is left out.
    /// So is all that concerns a declaration with a syntax error.
    pub fn finish(self) -> Vec<Diagnostic> {
        let has_errors = self.errors() > 0 || !self.damage.declarations.is_empty();
        let mut diagnostics = self.diagnostics.into_inner();
        diagnostics.retain(|diagnostic| {
            let mut places = diagnostic.span.into_iter().chain(diagnostic.labels.iter().map(|label| label.span));
            !places.any(|span| self.damage.covers(span))
        });
        if has_errors {
            let echo = ["unused-bindings", "missing-signatures"].map(Severity::Warning);
            diagnostics.retain(|diagnostic| !echo.contains(&diagnostic.severity));
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.map(|span| (span.file, span.start)));
        diagnostics.dedup();
        diagnostics
    }
}

/// An error at `second`, that also points at `first`.
pub(crate) fn twice(first: Span, second: Span, message: String) -> Diagnostic {
    let (first, second) = if first.file == second.file && second < first { (second, first) } else { (first, second) };
    Diagnostic::error(second, message).label(first, "first here").label(second, "again here")
}

/// "no arguments", "1 argument", "2 arguments".
pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// "first" for 0.
pub(crate) fn ordinal(index: usize) -> String {
    let number = index + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) | (_, 0 | 4..) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        _ => "rd",
    };
    let words = ["first", "second", "third", "fourth", "fifth"];
    words.get(index).map_or_else(|| format!("{number}{suffix}"), |word| (*word).to_owned())
}

/// "`a`, `b` and `c`", with `conjunction` before the last. A long list is cut short.
pub(crate) fn listed(items: impl IntoIterator<Item = impl std::fmt::Display>, conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let mut items: Vec<_> = items.into_iter().map(|item| format!("`{item}`")).collect();
    if items.len() > SHOWN + 1 {
        let more = items.len() - SHOWN;
        items.truncate(SHOWN);
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A name as it is written before its arguments: an operator has parentheses.
pub fn prefix(name: &str) -> String {
    if curry_syntax::is_operator(name) { format!("({name})") } else { name.to_owned() }
}

/// Adds advice, if there is any.
pub(crate) fn advised(diagnostic: Diagnostic, advice: Option<String>) -> Diagnostic {
    Diagnostic { help: advice.or(diagnostic.help), ..diagnostic }
}

pub(crate) fn capitalised(text: &str) -> curry_source::Symbol {
    let mut letters = text.chars();
    String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters)).as_str().into()
}
