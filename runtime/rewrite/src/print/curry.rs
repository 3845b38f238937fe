//! Terms in the notation of Curry.

use curry_syntax::is_operator;
use std::borrow::Cow;
use std::fmt::{self, Write};

/// Where a term stands, which decides whether it needs parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Alone,
    Operand,
    Argument,
}

enum Piece<'a> {
    Text(&'a str),
    Term(u32, Place),
}

/// Prints the term at `root`, where `view` gives the name and the arguments of a node. Only the name of a number may be
/// owned.
pub(crate) fn write_term<'a>(
    out: &mut impl Write,
    root: u32,
    view: impl Fn(u32) -> (Cow<'a, str>, &'a [u32]),
) -> fmt::Result {
    let symbolic = |node| match view(node) {
        (Cow::Borrowed(name), arguments) => (name, arguments),
        (Cow::Owned(_), arguments) => ("", arguments),
    };
    let mut pending = vec![Piece::Term(root, Place::Alone)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => out.write_str(text)?,
            Piece::Term(node, place) => match view(node) {
                (name, []) if name.starts_with('-') && is_literal(&name) && place > Place::Alone => {
                    write!(out, "({name})")?;
                }
                (name, []) if is_literal(&name) => out.write_str(&name)?,
                _ => {
                    let start = pending.len();
                    lay_out(node, place, &symbolic, &mut pending);
                    pending[start..].reverse();
                }
            },
        }
    }
    Ok(())
}

/// Adds the pieces of one node, from left to right.
fn lay_out<'a>(node: u32, place: Place, view: &impl Fn(u32) -> (&'a str, &'a [u32]), pieces: &mut Vec<Piece<'a>>) {
    let mut enclose = |brackets: Option<[&'a str; 2]>, first: &[&'a str], terms: &[u32], separator, inner| {
        pieces.extend(brackets.map(|[open, _]| Piece::Text(open)));
        pieces.extend(first.iter().map(|text| Piece::Text(text)));
        for (index, &term) in terms.iter().enumerate() {
            pieces.extend((index > 0 || !first.is_empty()).then_some(Piece::Text(separator)));
            pieces.push(Piece::Term(term, inner));
        }
        pieces.extend(brackets.map(|[_, close]| Piece::Text(close)));
    };
    let parentheses = |needed: bool| needed.then_some(["(", ")"]);
    match view(node) {
        (":", _) => {
            let (mut elements, mut rest) = (Vec::new(), node);
            while let (":", &[element, tail]) = view(rest) {
                elements.push(element);
                rest = tail;
            }
            if view(rest).0 == "[]" {
                return enclose(Some(["[", "]"]), &[], &elements, ",", Place::Alone);
            }
            elements.push(rest);
            enclose(parentheses(place > Place::Alone), &[], &elements, " : ", Place::Operand);
        }
        (name, components) if name.starts_with("(,") => enclose(parentheses(true), &[], components, ",", Place::Alone),
        ("if", &[condition, then, otherwise]) => {
            let (open, close) = if place > Place::Alone { ("(", ")") } else { ("", "") };
            pieces.push(Piece::Text(open));
            for (keyword, part) in [("if ", condition), (" then ", then), (" else ", otherwise)] {
                pieces.extend([Piece::Text(keyword), Piece::Term(part, Place::Alone)]);
            }
            pieces.push(Piece::Text(close));
        }
        (name, &[left, right]) if is_operator(name) => {
            let (open, close) = if place > Place::Alone { ("(", ")") } else { ("", "") };
            pieces.extend([Piece::Text(open), Piece::Term(left, Place::Operand)]);
            pieces.extend([" ", name, " "].map(Piece::Text));
            pieces.extend([Piece::Term(right, Place::Operand), Piece::Text(close)]);
        }
        (name, arguments) => {
            let name: &[&str] = if is_operator(name) { &["(", name, ")"] } else { &[name] };
            let brackets = parentheses(place == Place::Argument && !arguments.is_empty());
            enclose(brackets, name, arguments, " ", Place::Argument);
        }
    }
}

/// Whether the name is that of a character or a number.
pub(crate) fn is_literal(name: &str) -> bool {
    name.starts_with('\'') || name.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit())
}
