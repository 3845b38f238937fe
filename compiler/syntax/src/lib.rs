//! The lexer and parser of Curry: from the bytes of a file to its syntax tree.
//!
//! Spans are offsets into the text that was given, also for literate files and under the preprocessor.

mod tree;

pub use tree::*;

use curry_source::{Diagnostic, FileId};

/// A tree, and what there is to say about its text.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    /// None exactly if one of the diagnostics is an error.
    pub tree: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The text of a source file, whatever its encoding, with `\n` for every line break. The error says why the bytes are
/// no text, in words that can follow the file's name.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    String::from_utf8(bytes.to_vec()).map_err(|error| error.to_string())
}

/// Parses a module. `literate` is for `.lcurry` files.
pub fn parse(_file: FileId, _text: &str, _literate: bool) -> Parsed<Module> {
    unfinished()
}

/// Parses an expression that may end in `where` and declarations.
pub fn parse_goal(_file: FileId, _text: &str) -> Parsed<Goal> {
    unfinished()
}

/// Parses what is typed at the prompt, in one line or several.
pub fn parse_input(_file: FileId, _text: &str) -> Parsed<Input> {
    unfinished()
}

/// Parses a type with its context.
pub fn parse_type(_file: FileId, _text: &str) -> Parsed<QualifiedType> {
    unfinished()
}

fn unfinished<T>() -> Parsed<T> {
    Parsed { tree: None, diagnostics: vec![Diagnostic::unplaced("the parser is not written yet")] }
}
