//! Prints results, traces and derivations.

use crate::ending::{Ending, Failure};
use crate::messages::{print, tell};
use curry_rewrite::{Cause, Event, Step, Term};
use curry_source::{Files, Span};
use std::collections::HashMap;
use std::fmt::{self, Write};
use std::ops::ControlFlow;

/// The text of a graph can be exponentially long. A term that is no result is cut off after so many bytes.
const LONGEST_TERM: usize = 1 << 20;
/// Conditions that lie deeper are not indented further.
const DEEPEST_INDENTATION: usize = 40;

pub(super) struct Printer<'a> {
    files: &'a dyn Files,
    /// Whether a step comes with its rule and position.
    is_traced: bool,
    /// `FILE:LINE` of the rules that have been named.
    places: HashMap<Span, String>,
    /// The last term at each depth of conditions.
    shown: Vec<String>,
    /// The term at the limit of steps.
    pub reached: Option<String>,
    /// What to say of a term for which a search has found nothing.
    lack: String,
    /// The first failure.
    ending: Ending,
    out: Pieces,
}

/// Standard output, written in pieces: the text of a graph need not fit into memory.
struct Pieces {
    text: String,
    ending: Ending,
}

impl Write for Pieces {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.push_str(text);
        if self.text.len() >= 1 << 16 { self.flush() } else { Ok(()) }
    }
}

impl Pieces {
    fn flush(&mut self) -> fmt::Result {
        self.ending = self.ending.and_then(|()| print(&self.text));
        self.text.clear();
        self.ending.or(Err(fmt::Error))
    }
}

fn abridged(term: Term) -> String {
    struct Bounded(String);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let fitting = text.floor_char_boundary(LONGEST_TERM - self.0.len());
            self.0.push_str(&text[..fitting]);
            if fitting < text.len() { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut text = Bounded(String::new());
    if write!(text, "{term}").is_ok() { text.0 } else { text.0 + "…" }
}

impl<'a> Printer<'a> {
    pub(super) fn new(files: &'a dyn Files, is_traced: bool, target: Option<&str>) -> Self {
        let lack = target.map_or("has no normal form".to_owned(), |target| format!("does not reach {}", target.trim()));
        let (places, shown, out) = (HashMap::new(), Vec::new(), Pieces { text: String::new(), ending: Ok(()) });
        Printer { files, is_traced, places, shown, reached: None, lack, ending: Ok(()), out }
    }

    pub(super) fn observe(&mut self, event: Event) -> ControlFlow<()> {
        let written = match event {
            Event::Start(term) => {
                self.shown.clear();
                self.show(abridged(term), 0)
            }
            Event::Step(step) if self.is_traced => self.trace(&step),
            Event::Step(Step { after: term, .. }) | Event::Result(term) => writeln!(self.out, "{term}"),
            Event::Reached(term) => {
                self.reached = Some(abridged(term));
                Ok(())
            }
            Event::Nothing(term) => {
                tell(format!("{} {}", abridged(term), self.lack));
                self.ending = Err(Failure::NO_VALUE);
                Ok(())
            }
        };
        if written.and_then(|()| self.out.flush()).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub(super) fn ending(&self) -> Ending {
        self.out.ending.and(self.ending)
    }

    /// Shows the term that the next step at this depth starts from, unless that is the last one shown there.
    fn show(&mut self, term: String, depth: usize) -> fmt::Result {
        self.shown.resize(depth + 1, String::new());
        if self.shown[depth] != term {
            writeln!(self.out, "{}{}{term}", indentation(depth), if depth > 0 { "| " } else { "" })?;
            self.shown[depth] = term;
        }
        Ok(())
    }

    fn trace(&mut self, step: &Step) -> fmt::Result {
        self.show(abridged(step.before), step.depth)?;
        let cause = match step.cause {
            Cause::Rule { number, span } => format!("rule {number} ({})", self.place(span)),
            Cause::BuiltIn(name) => format!("built-in {name}"),
        };
        let position = |indices: &Vec<usize>| match indices.iter().map(usize::to_string).collect::<Vec<_>>().join(".") {
            root if root.is_empty() => "the root".to_owned(),
            below => below,
        };
        let positions = step.positions.iter().map(position).chain(step.has_more_positions.then(|| "…".to_owned()));
        let (positions, after) = (positions.collect::<Vec<_>>().join(", "), abridged(step.after));
        writeln!(self.out, "{}-> {after}    by {cause} at {positions}", indentation(step.depth))?;
        self.shown[step.depth] = after;
        Ok(())
    }

    fn place(&mut self, span: Span) -> &str {
        let file = self.files.file(span.file);
        let place = || file.map_or(String::new(), |file| format!("{}:{}", file.path, file.position(span.start).line));
        self.places.entry(span).or_insert_with(place)
    }
}

fn indentation(depth: usize) -> String {
    "    ".repeat(depth.min(DEEPEST_INDENTATION))
}
