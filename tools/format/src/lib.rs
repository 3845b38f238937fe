//! The formatter: one style for Curry, without options.
//!
//! It prints the tokens of a file in their order, and decides only what stands between them. The parser says where the
//! blocks and their items are; the printer knows the width of every stretch of tokens from a table of sums, so it
//! decides each line break on the spot. Comments, prose and directives wait in a side table for the token after them.
//!
//! The result is parsed again. The same tokens in the same blocks are the same tree, so no fault of the printer can
//! change a program.

// A part of `curry-cli`, with no public interface of its own.
#![doc(hidden)]

mod align;
mod encoding;
mod page;
mod print;
mod remarks;
mod words;

pub use curry_syntax::decode;
pub use encoding::Encoding;

use curry_source::{Diagnostic, FileId, Span};
use curry_syntax::Reading;
use words::Words;

/// A break that one pass makes is one that the next keeps, which can settle a neighbour differently.
const MOST_PASSES: usize = 5;

/// The formatted text, or the errors that keep it from being formatted. Lines end in `\n`, before and after.
pub fn format(file: FileId, text: &str, literate: bool) -> Result<String, Vec<Diagnostic>> {
    let mut reading = curry_syntax::read_untranslated(file, text, literate);
    if reading.diagnostics.iter().any(Diagnostic::is_error) {
        reading.diagnostics.retain(Diagnostic::is_error);
        return Err(reading.diagnostics);
    }
    let original = Words::new(text, &reading);
    let mut printed = pass(text, &reading, &original, literate)?;
    if printed == text {
        return Ok(printed);
    }
    for _ in 1..MOST_PASSES {
        let again = curry_syntax::read_untranslated(file, &printed, literate);
        let has_error = again.diagnostics.iter().any(Diagnostic::is_error);
        let words = if has_error { None } else { Some(Words::new(&printed, &again)) };
        let same_comments = comments(text, &reading).eq(comments(&printed, &again));
        let words = match words.map(|words| (original.first_difference(&words), words)) {
            Some((None, words)) if same_comments => words,
            Some((Some(span), _)) => return Err(unsafe_to_format(span)),
            _ => return Err(unsafe_to_format(original.place_of_error(&again))),
        };
        let next = pass(&printed, &again, &words, literate)?;
        if next == printed {
            return Ok(next);
        }
        printed = next;
    }
    Err(unsafe_to_format(Span::new(file, 0..0)))
}

fn pass(text: &str, reading: &Reading, words: &Words, literate: bool) -> Result<String, Vec<Diagnostic>> {
    let remarks = remarks::gather(text, reading, words, literate);
    print::module(words, &remarks).map_err(|span| {
        vec![Diagnostic::error(span, "this is nested too deeply to be formatted").help("give some of its parts names")]
    })
}

fn comments<'a>(text: &'a str, reading: &'a Reading) -> impl Iterator<Item = &'a str> {
    reading.comments.iter().map(|span| text[span.range()].trim_end())
}

fn unsafe_to_format(span: Span) -> Vec<Diagnostic> {
    let error = Diagnostic::error(span, "the formatter cannot lay this out without changing its meaning");
    vec![error.note("this is a fault of the formatter; the file is left as it is")]
}
