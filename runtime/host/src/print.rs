//! Prints normal forms by their structure, without recursion, in one of two notations: that of `show`, and the prefix
//! notation of `showTerm`, which puts every application in parentheses.

use crate::arguments::{Answer, Call};
use crate::{ConstructorInfo, Notation, Term};
use std::collections::HashMap;
use std::fmt::Write;

const APPLICATION: u8 = 10;
const CONS: u8 = 5;
const NEGATION: u8 = 6;

/// Prints terms in the notation of `show`. The first of them are the values of the named variables of a goal; one that is
/// unbound keeps its name, and other variables are `_a`, `_b`, … in the order of their appearance.
///
/// The constructors of newtypes are named too. One is left out around a variable that never stands without it.
pub fn show_terms(names: &[String], newtypes: &[String], terms: &[&Term]) -> Vec<String> {
    let mut printer = Printer { reserved: names, newtypes, ..Printer::default() };
    let mut pending = if newtypes.is_empty() { vec![] } else { terms.to_vec() };
    while let Some(term) = pending.pop() {
        match printer.unwrapped(term) {
            (count, &Term::Variable(number)) => {
                let least = printer.wrappers.entry(number).or_insert(count);
                *least = count.min(*least);
            }
            (_, other) => pending.extend(other.parts()),
        }
    }
    for (name, term) in names.iter().zip(terms) {
        if let Some(number) = printer.as_variable(term) {
            printer.variables.entry(number).or_insert_with(|| name.clone());
        }
    }
    terms.iter().map(|term| printer.print(term)).collect()
}

/// The shortest digits that read back, with an exponent below 1.0e-4 and from 1.0e+15 on.
pub fn show_float(value: f64) -> String {
    if !value.is_finite() {
        return if value.is_nan() {
            "NaN"
        } else if value > 0.0 {
            "Infinity"
        } else {
            "-Infinity"
        }
        .into();
    }
    let with_point = |digits: &str| if digits.contains('.') { digits.to_string() } else { format!("{digits}.0") };
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return with_point(&value.to_string());
    }
    let scientific = format!("{value:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    format!("{}e{}{exponent}", with_point(digits), if exponent.starts_with('-') { "" } else { "+" })
}

/// `a -> String`, for an `Int` or a `Float`.
pub fn show_number(call: &Call) -> Answer {
    Ok(Term::string(&Printer::default().print(call.term(0)?)))
}

/// `[String] -> [String] -> a -> [String]`: [`show_terms`], with the terms as nested pairs `(x, (y, ()))`.
pub fn show_named_terms(call: &Call) -> Answer {
    let mut terms = Vec::new();
    let mut chain = call.term(2)?;
    while let [first, rest] = chain.parts() {
        terms.push(first);
        chain = rest;
    }
    Ok(Term::List(
        show_terms(&call.strings(0)?, &call.strings(1)?, &terms).iter().map(|text| Term::string(text)).collect(),
    ))
}

/// `a -> String`, in prefix notation.
pub fn show_prefix_term(call: &Call) -> Answer {
    Ok(Term::string(&Printer { prefix: true, ..Printer::default() }.print(call.term(0)?)))
}

#[derive(Default)]
struct Printer<'a> {
    prefix: bool,
    reserved: &'a [String],
    newtypes: &'a [String],
    /// How many constructors of newtypes each variable has around it wherever it stands.
    wrappers: HashMap<u64, usize>,
    variables: HashMap<u64, String>,
    names_made: usize,
    text: String,
    /// What is left to print, last first.
    pending: Vec<Piece<'a>>,
}

enum Piece<'a> {
    Text(&'a str),
    /// With the precedence of its context.
    Term(&'a Term, u8),
    /// The items of a list or tuple after the first, each behind a comma.
    Items(&'a [Term]),
}

impl<'a> Printer<'a> {
    fn print(&mut self, term: &'a Term) -> String {
        self.pending.push(Piece::Term(term, 0));
        while let Some(piece) = self.pending.pop() {
            match piece {
                Piece::Text(text) => self.text.push_str(text),
                Piece::Items([]) => {}
                Piece::Items([first, rest @ ..]) => {
                    self.then([Piece::Text(","), Piece::Term(first, 0), Piece::Items(rest)])
                }
                Piece::Term(term, precedence) => self.term(term, precedence),
            }
        }
        std::mem::take(&mut self.text)
    }

    /// How many constructors of newtypes a term starts with, and what is inside them.
    fn unwrapped(&self, mut term: &'a Term) -> (usize, &'a Term) {
        let mut count = 0;
        while let Term::Data(constructor, fields) = term
            && self.newtypes.contains(&constructor.name)
        {
            (term, count) = (&fields[0], count + 1);
        }
        (count, term)
    }

    fn as_variable(&self, term: &'a Term) -> Option<u64> {
        let (count, &Term::Variable(number)) = self.unwrapped(term) else { return None };
        (count <= self.wrappers.get(&number).copied().unwrap_or(0)).then_some(number)
    }

    fn term(&mut self, term: &'a Term, precedence: u8) {
        match term {
            Term::Data(..) if let Some(number) = self.as_variable(term) => self.variable(number),
            Term::Int(value) => self.number(&value.to_string(), precedence),
            Term::Big(value) => self.number(&value.to_string(), precedence),
            Term::Float(value) => self.number(&show_float(*value), precedence),
            Term::Char(code) => quote(&mut self.text, '\'', &[*code]),
            Term::Text(text) | Term::Input { text, .. } => quote(&mut self.text, '"', text),
            Term::Bool(value) => self.text.push_str(if *value { "True" } else { "False" }),
            Term::List(items) => self.bracketed("[", items, "]"),
            Term::Tuple(items) => self.bracketed("(", items, ")"),
            Term::Variable(number) => self.variable(*number),
            Term::Opaque => self.text.push_str("<function>"),
            Term::Data(constructor, fields) => self.data(constructor, fields, precedence),
        }
    }

    fn number(&mut self, digits: &str, precedence: u8) {
        self.parenthesise(digits.starts_with('-') && (self.prefix || precedence > NEGATION));
        self.text.push_str(digits);
    }

    fn bracketed(&mut self, open: &'a str, items: &'a [Term], close: &'a str) {
        self.text.push_str(open);
        self.pending.push(Piece::Text(close));
        if let [first, rest @ ..] = items {
            self.then([Piece::Term(first, 0), Piece::Items(rest)]);
        }
    }

    fn data(&mut self, constructor: &'a ConstructorInfo, fields: &'a [Term], precedence: u8) {
        let name = constructor.split_name().1;
        match (&constructor.notation, fields) {
            (_, []) => self.then(prefix_name(name)),
            (_, [first, rest]) if constructor.is_cons() => {
                self.parenthesise(precedence > CONS || self.prefix && precedence != CONS);
                // A minus sign would join the colon before it.
                let inner = if is_negative(first) { NEGATION + 1 } else { CONS + 1 };
                self.then([Piece::Term(first, inner), Piece::Text(":"), Piece::Term(rest, CONS)]);
            }
            (&Notation::Infix(own), [left, right]) if !self.prefix => {
                self.parenthesise(precedence > own);
                let (before, after) = if is_operator(name) { (" ", " ") } else { (" `", "` ") };
                self.pending.push(Piece::Term(right, own + 1));
                self.then([Piece::Term(left, own + 1), Piece::Text(before), Piece::Text(name), Piece::Text(after)]);
            }
            (Notation::Record(labels), _) if !self.prefix => {
                self.parenthesise(precedence > APPLICATION);
                self.pending.push(Piece::Text("}"));
                for (index, (label, field)) in labels.iter().zip(fields).enumerate().rev() {
                    self.then([Piece::Text(" = "), Piece::Term(field, 0)]);
                    self.then(prefix_name(label));
                    self.pending.push(Piece::Text(if index == 0 { " {" } else { ", " }));
                }
                self.then(prefix_name(name));
            }
            _ => {
                self.parenthesise(self.prefix || precedence > APPLICATION);
                for field in fields.iter().rev() {
                    self.then([Piece::Text(" "), Piece::Term(field, APPLICATION + 1)]);
                }
                self.then(prefix_name(name));
            }
        }
    }

    fn variable(&mut self, number: u64) {
        while !self.variables.contains_key(&number) {
            let (round, letter) = (self.names_made / 26, char::from(b'a' + (self.names_made % 26) as u8));
            let name = match round {
                _ if self.prefix => format!("_{}", self.names_made),
                0 => format!("_{letter}"),
                _ => format!("_{letter}{round}"),
            };
            self.names_made += 1;
            if !self.reserved.contains(&name) {
                self.variables.insert(number, name);
            }
        }
        self.text.push_str(&self.variables[&number]);
    }

    /// Encloses all that is printed or put aside from now on.
    fn parenthesise(&mut self, needed: bool) {
        if needed {
            self.text.push('(');
            self.pending.push(Piece::Text(")"));
        }
    }

    /// Prints the pieces before all that is pending.
    fn then<const N: usize>(&mut self, pieces: [Piece<'a>; N]) {
        self.pending.extend(pieces.into_iter().rev());
    }
}

fn is_negative(term: &Term) -> bool {
    match term {
        Term::Int(value) => *value < 0,
        Term::Big(value) => value.sign() == num_bigint::Sign::Minus,
        Term::Float(value) => value.is_sign_negative(),
        _ => false,
    }
}

fn is_operator(name: &str) -> bool {
    !name.starts_with(|it: char| it.is_alphabetic() || "_([".contains(it))
}

fn prefix_name(name: &str) -> [Piece<'_>; 3] {
    (if is_operator(name) { ["(", name, ")"] } else { ["", name, ""] }).map(Piece::Text)
}

/// As the Prelude shows characters and strings.
fn quote(out: &mut String, mark: char, text: &[u32]) {
    out.push(mark);
    for (index, &code) in text.iter().enumerate() {
        match char::from_u32(code) {
            Some(it) if it == mark || it == '\\' => out.extend(['\\', it]),
            Some(it @ ' '..='~') => out.push(it),
            Some('\u{7}'..='\r') => out.extend(['\\', char::from(b"abtnvfr"[code as usize - 7])]),
            _ => {
                let digit_follows = text.get(index + 1).is_some_and(|next| (0x30..=0x39).contains(next));
                let _ = write!(out, "\\{code:02}{}", if digit_follows { "\\&" } else { "" });
            }
        }
    }
    out.push(mark);
}
