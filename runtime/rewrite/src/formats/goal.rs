//! A term from the command line: `f(x,y)`, or `(f x y)` as in ARI.

use super::Text;
use super::builder::{Builder, Undeclared};
use super::scanner::{Lexis, Scanner, shortened};
use crate::Checked;
use crate::system::{System, TermId};
use curry_source::{Diagnostic, Span};

pub(super) fn read(text: &Text, builder: &mut Builder) -> Checked<TermId> {
    let mut scanner = Scanner::new(text, Lexis::Goal);
    let written = if scanner.next.is("(") { scanner.bracketed_term() } else { scanner.prefix_term() }?;
    if !scanner.is_at_end() {
        return Err(Box::new(scanner.unexpected("the end of the term").help("write a term as `f(x,g(y))`")));
    }
    builder.goal(&written, Undeclared::Variable)
}

/// A warning for a name in a goal that is taken as a variable, unless it looks like one: a variable of the rules, or
/// one or two letters with digits or primes.
pub(crate) fn undeclared_variable(system: &System, name: &str, span: Span) -> Option<Diagnostic> {
    let letters = name.trim_end_matches(|last: char| last.is_ascii_digit() || matches!(last, '\'' | '_'));
    let is_short = matches!(letters.chars().count(), 1 | 2) && letters.chars().all(char::is_alphabetic);
    let message = || format!("`{}` is no symbol of the system, so it is taken as a variable", shortened(name));
    (!is_short && !system.has_variable(name)).then(|| Diagnostic::warning("undeclared-variables", span, message()))
}
