//! Reads terms in the prefix notation of `showTerm`. It knows the program's constructors but no types.

use crate::arguments::{Answer, Call};
use crate::{ConstructorInfo, Term};
use num_bigint::BigInt;
use std::collections::HashMap;
use std::sync::Arc;

const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// `String -> Float`: the nearest to a decimal numeral.
pub fn read_float(call: &Call) -> Answer {
    call.string(0)?.parse().map(Term::Float).map_err(|_| call.mistyped())
}

/// `[String] -> String -> [(a, Int)]`: the term at the start of a text, and how many characters it takes. An unqualified
/// constructor is looked for in the given modules in their order, or in all if none is given.
pub fn read_term(call: &Call) -> Answer {
    let modules = call.strings(0)?;
    let mut constructors = HashMap::new();
    let all = call.context.constructors.iter();
    constructors.extend(all.clone().map(|it| (it.name.as_str(), it)));
    if modules.is_empty() {
        constructors.extend(all.clone().map(|it| (it.split_name().1, it)));
    }
    for module in modules.iter().rev() {
        let own = all.clone().filter(|it| it.split_name().0 == module);
        constructors.extend(own.map(|it| (it.split_name().1, it)));
    }
    let mut parser = Parser { text: call.text(1)?, position: 0, constructors };
    let found = parser.application().map(|term| {
        parser.skip_spaces();
        Term::Tuple(vec![term, Term::Int(parser.position as i64)])
    });
    Ok(Term::List(found.into_iter().collect()))
}

struct Parser<'a> {
    text: &'a [u32],
    position: usize,
    constructors: HashMap<&'a str, &'a Arc<ConstructorInfo>>,
}

/// The terms read so far, which a failure may have to drop however deep they are.
#[derive(Default)]
struct Parts(Vec<Term>);

impl Drop for Parts {
    fn drop(&mut self) {
        self.0.drain(..).for_each(Term::discard);
    }
}

impl Parts {
    fn take(&mut self) -> Vec<Term> {
        std::mem::take(&mut self.0)
    }
}

impl Parser<'_> {
    fn application(&mut self) -> Option<Term> {
        self.term(true)
    }

    /// With `applied`, a constructor takes its arguments from the text that follows.
    fn term(&mut self, applied: bool) -> Option<Term> {
        stacker::maybe_grow(64 * 1024, 1024 * 1024, || {
            self.skip_spaces();
            if let Some(name) = self.constructor_name() {
                return self.constructor(&name, applied);
            }
            match self.peek()? {
                '0'..='9' | '-' => self.number(),
                '\'' => match self.quoted('\'')?[..] {
                    [code] => Some(Term::Char(code)),
                    _ => None,
                },
                '"' => self.quoted('"').map(Term::Text),
                '[' => self.items(']').map(Term::List),
                '(' => {
                    let mut items = self.items(')')?;
                    if items.len() == 1 { items.pop() } else { Some(Term::Tuple(items)) }
                }
                _ => None,
            }
        })
    }

    fn constructor(&mut self, name: &str, applied: bool) -> Option<Term> {
        match name.strip_prefix("Prelude.").unwrap_or(name) {
            "True" => return Some(Term::Bool(true)),
            "False" => return Some(Term::Bool(false)),
            "Infinity" if !self.constructors.contains_key(name) => return Some(Term::Float(f64::INFINITY)),
            "NaN" if !self.constructors.contains_key(name) => return Some(Term::Float(f64::NAN)),
            _ => {}
        }
        let constructor = Arc::clone(self.constructors.get(name).filter(|it| applied || it.arity == 0)?);
        let mut fields = Parts::default();
        for _ in 0..constructor.arity {
            fields.0.push(self.term(false)?);
        }
        Some(Term::Data(constructor, fields.take()))
    }

    /// An identifier, or an operator in parentheses.
    fn constructor_name(&mut self) -> Option<String> {
        if self.peek()?.is_alphabetic() {
            return Some(self.take_while(|it| it.is_alphanumeric() || "_'.".contains(it)));
        }
        let start = self.position;
        if self.accept("(") {
            let name = self.take_while(|it| "~!@#$%^&*+-=<>?./|\\:".contains(it));
            if !name.is_empty() && self.accept(")") {
                return Some(name);
            }
        }
        self.position = start;
        None
    }

    fn items(&mut self, close: char) -> Option<Vec<Term>> {
        self.position += 1;
        let mut items = Parts::default();
        loop {
            self.skip_spaces();
            if self.peek()? == close {
                self.position += 1;
                return Some(items.take());
            }
            if !items.0.is_empty() && !self.accept(",") {
                return None;
            }
            items.0.push(self.application()?);
        }
    }

    fn number(&mut self) -> Option<Term> {
        if self.accept("-Infinity") {
            return Some(Term::Float(f64::NEG_INFINITY));
        }
        let mut numeral = self.digits_after(&["-", ""])?;
        let whole_length = numeral.len();
        numeral.extend(self.digits_after(&["."]));
        numeral.extend(self.digits_after(&["e", "e+", "e-", "E", "E+", "E-"]));
        if numeral.len() > whole_length {
            return numeral.parse().ok().map(Term::Float);
        }
        numeral.parse().map(Term::Int).ok().or_else(|| numeral.parse::<BigInt>().ok().map(Term::Big))
    }

    /// One of the marks and at least one digit.
    fn digits_after(&mut self, marks: &[&str]) -> Option<String> {
        let start = self.position;
        for mark in marks {
            if self.accept(mark) && self.peek().is_some_and(|it| it.is_ascii_digit()) {
                return Some(format!("{mark}{}", self.take_while(|it| it.is_ascii_digit())));
            }
            self.position = start;
        }
        None
    }

    fn quoted(&mut self, mark: char) -> Option<Vec<u32>> {
        self.position += 1;
        let mut text = Vec::new();
        loop {
            let code = *self.text.get(self.position)?;
            self.position += 1;
            if code == mark.into() {
                return Some(text);
            } else if code != '\\'.into() {
                text.push(code);
            } else if !self.accept("&") {
                text.push(self.escape()?);
            }
        }
    }

    fn escape(&mut self) -> Option<u32> {
        if let Some(digits) = self.digits_after(&[""]) {
            return digits.parse().ok().filter(|&code| code <= u32::from(char::MAX));
        }
        let letters = ["a", "b", "t", "n", "v", "f", "r"].into_iter().zip(7..);
        let others = [("\\", 92), ("\"", 34), ("'", 39), ("DEL", 127)];
        let mut names = letters.chain(others).chain(CONTROL_NAMES.into_iter().zip(0..));
        names.find(|(name, _)| self.accept(name)).map(|(_, code)| code)
    }

    fn peek(&self) -> Option<char> {
        self.text.get(self.position).and_then(|&code| char::from_u32(code))
    }

    fn accept(&mut self, expected: &str) -> bool {
        let ahead = self.text[self.position..].iter().take(expected.len()).copied();
        let found = ahead.eq(expected.chars().map(u32::from));
        self.position += if found { expected.len() } else { 0 };
        found
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> String {
        let mut taken = String::new();
        while let Some(character) = self.peek().filter(|&it| is_wanted(it)) {
            taken.push(character);
            self.position += 1;
        }
        taken
    }

    fn skip_spaces(&mut self) {
        self.take_while(char::is_whitespace);
    }
}
