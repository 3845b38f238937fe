//! Data as Haskell's derived `show` writes them, which is the syntax of all the formats.

use curry_check::Name;
use curry_core::Literal;
use std::fmt::{self, Display, Write};

#[derive(Clone)]
pub enum Datum {
    Node(&'static str, Vec<Datum>),
    List(Vec<Datum>),
    Tuple(Vec<Datum>),
    Text(&'static str),
    Index(usize),
    Literal(Literal),
}

/// A constructor with its arguments, each of which is something that converts to a [`Datum`].
macro_rules! node {
    ($name:expr $(, $argument:expr)* $(,)?) => {
        $crate::datum::Datum::Node($name, vec![$($crate::datum::Datum::from($argument)),*])
    };
}
pub(crate) use node;

pub fn list<T: Into<Datum>>(items: impl IntoIterator<Item = T>) -> Datum {
    Datum::List(items.into_iter().map(Into::into).collect())
}

pub fn visibility(is_public: bool) -> Datum {
    node!(if is_public { "Public" } else { "Private" })
}

impl From<usize> for Datum {
    fn from(index: usize) -> Datum {
        Datum::Index(index)
    }
}

impl From<curry_source::Symbol> for Datum {
    fn from(text: curry_source::Symbol) -> Datum {
        Datum::Text(text.as_str())
    }
}

impl From<Name> for Datum {
    fn from(name: Name) -> Datum {
        let text = if name.is_prelude("->") { "(->)" } else { name.text.as_str() };
        (name.module, Datum::Text(text)).into()
    }
}

impl<A: Into<Datum>, B: Into<Datum>> From<(A, B)> for Datum {
    fn from((first, second): (A, B)) -> Datum {
        Datum::Tuple(vec![first.into(), second.into()])
    }
}

impl Display for Datum {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        self.write(output, false)
    }
}

impl Datum {
    fn write(&self, output: &mut fmt::Formatter, is_argument: bool) -> fmt::Result {
        let mut enclosed = |brackets: [char; 2], items: &[Datum]| {
            output.write_char(brackets[0])?;
            for (index, item) in items.iter().enumerate() {
                output.write_str(if index == 0 { "" } else { "," })?;
                item.write(output, false)?;
            }
            output.write_char(brackets[1])
        };
        curry_source::deeper(|| match self {
            Datum::List(items) => enclosed(['[', ']'], items).map(|()| true),
            Datum::Tuple(items) => enclosed(['(', ')'], items).map(|()| true),
            _ => Ok(false),
        })?;
        match self {
            Datum::List(_) | Datum::Tuple(_) => Ok(()),
            Datum::Node(_, arguments) if is_argument && !arguments.is_empty() => write!(output, "({self})"),
            Datum::Node(name, arguments) => {
                output.write_str(name)?;
                let mut write = |argument: &Datum| output.write_char(' ').and_then(|()| argument.write(output, true));
                curry_source::deeper(|| arguments.iter().try_for_each(&mut write))
            }
            Datum::Text(text) => quoted(output, '"', text.chars().map(u32::from)),
            Datum::Index(index) => write!(output, "{index}"),
            Datum::Literal(literal) => write_literal(output, literal),
        }
    }
}

/// A literal is always an argument.
fn write_literal(output: &mut fmt::Formatter, literal: &Literal) -> fmt::Result {
    let number = match literal {
        Literal::Char(code) => return quoted(output, '\'', std::iter::once(*code)),
        Literal::String(text) => return quoted(output, '"', text.chars().map(u32::from)),
        Literal::Int(value) => value.to_string(),
        Literal::Big(value) => value.to_string(),
        Literal::Float(value) => float(*value),
    };
    if number.starts_with('-') { write!(output, "({number})") } else { output.write_str(&number) }
}

fn float(value: f64) -> String {
    if value.is_infinite() {
        return format!("{}Infinity", if value < 0.0 { "-" } else { "" });
    }
    let text =
        if value == 0.0 || (0.1..1e7).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") };
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    format!("{digits}{}{exponent}", if digits.contains('.') { "" } else { ".0" })
}

const CONTROLS: [&str; 32] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "a", "b", "t", "n", "v", "f", "r", "SO", "SI", "DLE", "DC1",
    "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US",
];

fn quoted(output: &mut fmt::Formatter, quote: char, codes: impl Iterator<Item = u32>) -> fmt::Result {
    output.write_char(quote)?;
    let mut codes = codes.peekable();
    while let Some(code) = codes.next() {
        match code {
            0..32 => write!(output, "\\{}", CONTROLS[code as usize])?,
            127 => output.write_str("\\DEL")?,
            128.. => write!(output, "\\{code}")?,
            _ if code == u32::from(quote) || code == u32::from('\\') => write!(output, "\\{}", code as u8 as char)?,
            _ => output.write_char(code as u8 as char)?,
        }
        // What follows must not be read as part of the escape.
        match (code, codes.peek().and_then(|next| char::from_u32(*next))) {
            (14, Some('H')) | (128.., Some('0'..='9')) => output.write_str("\\&")?,
            _ => {}
        }
    }
    output.write_char(quote)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_written_as_haskell_does() {
        let floats = [0.0, 0.1, 0.09, -2.0, 9999999.0, 1e7, 1.25e-300].map(Literal::Float);
        let others = [Literal::Int(-1), Literal::Char(39), Literal::String("é1\u{e}H\"'\n\u{7f}".into())];
        assert_eq!(
            list(floats.into_iter().chain(others).map(Datum::Literal)).to_string(),
            r#"[0.0,0.1,9.0e-2,(-2.0),9999999.0,1.0e7,1.25e-300,(-1),'\'',"\233\&1\SO\&H\"'\n\DEL"]"#
        );
    }
}
