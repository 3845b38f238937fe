//! Reads the formats of the termination, confluence and rewrite engines competitions.
//!
//! Each reader only parses. It hands its declarations and its terms, as flat lists of names, to one `Builder`, which
//! checks them. A reader stops at its first error.

mod ari;
mod builder;
mod goal;
mod meta;
mod rec;
mod scanner;
mod trs;
mod xml;
mod xtc;

pub(crate) use goal::undeclared_variable;
pub(crate) use scanner::{REC_KEYWORDS, TRS_SIGNS, is_rec_letter};

use crate::{Checked, Program, Terms, refusal};
use builder::Builder;
use curry_source::{FileId, Span};
use curry_syntax::DEEPEST_NESTING;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// The text format of the Termination Problem Data Base, and that of the Confluence Problems.
    Trs,
    /// XTC.
    Xml,
    Ari,
    Rec,
}

#[derive(Clone, Debug)]
pub struct Text {
    pub file: FileId,
    pub text: Rc<str>,
}

/// Gives the text of the REC specification with this name, or says why it cannot. A file always has one number.
pub type Import<'a> = &'a mut dyn FnMut(&str) -> Result<Text, String>;

impl Format {
    pub fn of_extension(extension: &str) -> Option<Format> {
        let known = [("trs", Format::Trs), ("xml", Format::Xml), ("ari", Format::Ari), ("rec", Format::Rec)];
        known.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(extension)).map(|(_, format)| format)
    }
}

pub(crate) fn read(
    format: Format,
    text: &Text,
    terms: &Terms<Text>,
    with_own_goals: bool,
    import: Import,
) -> Checked<Program> {
    let mut builder = Builder::new();
    let mut own_goals = Vec::new();
    match format {
        Format::Trs => trs::read(text, &mut builder)?,
        Format::Xml => xtc::read(text, &mut builder)?,
        Format::Ari => ari::read(text, &mut builder)?,
        Format::Rec => own_goals = rec::read(text, &mut builder, with_own_goals, import)?,
    }
    let mut terms = terms.try_map(|text| goal::read(text, &mut builder))?;
    terms.goals.extend(own_goals);
    Ok(builder.finish(terms))
}

/// Refuses a kind of rewriting.
fn unsupported<T>(span: Span, what: &str) -> Checked<T> {
    let help =
        "a system must be first-order and plain, context-sensitive, or conditional with oriented or join conditions";
    refusal(span, format!("{what} are not supported"), help)
}

/// Refuses the axioms that a symbol is declared with.
fn unsupported_theory<T>(span: Span, theory: &str) -> Checked<T> {
    match theory {
        "AC" => unsupported(span, "AC symbols (associative and commutative)"),
        "A" => unsupported(span, "associative symbols (theory A)"),
        "C" => unsupported(span, "commutative symbols (theory C)"),
        _ => unsupported(span, "equational theories"),
    }
}

fn check_nesting(depth: usize, span: Span) -> Checked<()> {
    if depth <= DEEPEST_NESTING {
        return Ok(());
    }
    refusal(span, format!("this is nested more than {DEEPEST_NESTING} levels deep"), "give parts of the term names")
}

fn number(text: &str, span: Span, what: &str) -> Checked<usize> {
    let value = text.parse().ok().filter(|_| text.starts_with(|first: char| first.is_ascii_digit()));
    value.map_or_else(|| refusal(span, format!("`{}` is not {what}", scanner::shortened(text)), "write a number"), Ok)
}
