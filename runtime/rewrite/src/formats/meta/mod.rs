//! The `META` blocks of REC: AWK programs that print terms.
//!
//! A block is the action of `BEGIN`, with its functions among the statements. It is run here, and not by an `awk`, so
//! that reading a file can do nothing but compute. There are numbers, strings, functions, `if`, `for`, `while`, `print`
//! and `printf`; there is no input, no array, no regular expression and no command.

mod parse;
mod run;
mod tokens;
mod value;

use crate::Checked;
use curry_source::Span;

/// Gives what the program prints.
pub(super) fn run(text: &str, span: Span) -> Checked<String> {
    run::run(&parse::program(&tokens::split(text, span)?)?)
}
