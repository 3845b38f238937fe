//! Numbers, characters and strings.

use super::stray::SAVE_AS_UTF8;
use super::{Lexer, continues_word};
use crate::Literal;
use crate::token::Kind;
use curry_source::Diagnostic;
use num_bigint::BigInt;

/// The names of the characters 0 to 32. `SOH` stands before `SO`, so the first that fits is the longest.
const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// The value of one or more digits. Halving them keeps a very long number from costing its length squared.
fn integer(digits: &str, radix: u32) -> BigInt {
    if let Ok(small) = u64::from_str_radix(digits, radix) {
        return small.into();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    integer(high, radix) * BigInt::from(radix).pow(low.len() as u32) + integer(low, radix)
}

impl Lexer<'_> {
    fn push_literal(&mut self, kind: Kind, start: usize, literal: Literal) {
        self.push(kind, start).link = self.lexed.literals.len() as u32;
        self.lexed.literals.push(literal);
    }

    /// Reads a prefix of this length and the digits after it, if there are any.
    fn digits_after(&mut self, prefix: usize, radix: u32) -> bool {
        let found = self.rest().get(prefix..).is_some_and(|rest| rest.starts_with(|next: char| next.is_digit(radix)));
        if found {
            self.at += prefix;
            self.take_while(|next| next.is_digit(radix));
        }
        found
    }

    pub(super) fn number(&mut self) {
        let start = self.at;
        let radix = match self.rest().as_bytes() {
            [b'0', b'b' | b'B', ..] => 2,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'x' | b'X', ..] => 16,
            _ => 10,
        };
        if radix != 10 && self.digits_after(2, radix) {
            return self.push_literal(
                Kind::Number,
                start,
                Literal::Int(integer(&self.text[start + 2..self.at], radix)),
            );
        }
        self.digits_after(0, 10);
        let has_fraction = self.rest().starts_with('.') && self.digits_after(1, 10);
        let has_exponent = match self.rest().as_bytes() {
            [b'e' | b'E', b'+' | b'-', ..] => self.digits_after(2, 10),
            [b'e' | b'E', ..] => self.digits_after(1, 10),
            _ => false,
        };
        let digits = &self.text[start..self.at];
        if self.rest().starts_with('_') && self.digits_after(1, 10) {
            self.take_while(continues_word);
            let plain = self.text[start..self.at].replace('_', "");
            let error = Diagnostic::error(self.span_from(start), "a number cannot have underscores in it");
            return self.invalid(start, error.help(format!("write `{plain}`")));
        }
        let float = if has_fraction || has_exponent { digits.parse().ok() } else { None };
        self.push_literal(Kind::Number, start, float.map_or_else(|| Literal::Int(integer(digits, 10)), Literal::Float));
    }

    pub(super) fn character(&mut self) {
        let start = self.at;
        self.at += 1;
        let reported = self.lexed.diagnostics.len();
        let value = match self.peek() {
            Some('\\') => self.escape(),
            Some('\n') | None => None,
            Some(plain) => self.take(plain).then_some(plain.into()),
        };
        if self.take('\'') {
            self.warn_of_lost_characters(start);
            let code = value.unwrap_or_default();
            let literal = char::from_u32(code).map_or(Literal::Surrogate(code), Literal::Char);
            return self.push_literal(Kind::Quoted, start, literal);
        }
        self.lexed.diagnostics.truncate(reported);
        self.at = start + 1;
        let content = self.take_while(|next| !matches!(next, '\'' | '\n' | '’'));
        if self.peek() == Some('’') {
            return self.stray('’');
        }
        let closed = self.take('\'');
        let error = |message| Diagnostic::error(self.span_from(start), message);
        let error = match content {
            _ if !closed => error("this character is never closed").help("write a character like `'a'`"),
            "" => error("a character cannot be empty").help("the empty string is `\"\"`, and a quote is `'\\''`"),
            "\\" => error("a backslash starts an escape").help("the backslash itself is `'\\\\'`"),
            _ => error("single quotes hold exactly one character").help("a string is written in double quotes"),
        };
        self.invalid(start, error);
    }

    pub(super) fn string(&mut self) {
        let start = self.at;
        self.at += 1;
        let mut codes = vec![];
        loop {
            codes.extend(self.take_while(|next| !matches!(next, '"' | '\\' | '\n')).chars().map(u32::from));
            let mut next = self.rest().chars();
            match (next.next(), next.next()) {
                (Some('"'), _) => break,
                (Some('\\'), Some('&')) => self.at += 2,
                (Some('\\'), Some(space)) if space.is_whitespace() => {
                    let gap = self.at;
                    self.at += 1;
                    self.take_while(char::is_whitespace);
                    if !self.take('\\') {
                        self.at = gap + 1;
                        let error = Diagnostic::error(self.span_from(gap), "this gap in a string is never closed")
                            .help("resume the string with another `\\`, or write `\\\\` for a backslash");
                        self.take_while(|next| next != '\n');
                        return self.invalid(start, error);
                    }
                }
                (Some('\\'), _) => codes.extend(self.escape()),
                _ => return self.unclosed_string(start),
            }
        }
        self.at += 1;
        self.warn_of_lost_characters(start);
        let text: Option<String> = codes.iter().copied().map(char::from_u32).collect();
        self.push_literal(Kind::Quoted, start, text.map_or(Literal::CodePoints(codes), Literal::String));
    }

    /// Integrated code, which ends in as many quotes as it starts with backquotes.
    pub(super) fn quotation(&mut self) {
        let start = self.at;
        let closer = "'".repeat(self.take_while(|next| next == '`').len());
        let Some(length) = self.rest().find(&closer) else {
            let error = Diagnostic::error(self.span_from(start), "this integrated code is never closed");
            self.take_while(|next| next != '\n');
            return self.invalid(start, error.help(format!("close it with `{closer}`")));
        };
        self.at += length;
        self.take_while(|next| next == '\'');
        let span = self.push(Kind::Underscore, start).span;
        self.lexed.quotations.push(span);
    }

    fn warn_of_lost_characters(&mut self, start: usize) {
        if self.text[start..self.at].contains(char::REPLACEMENT_CHARACTER) {
            let message = "this literal has lost characters, for which U+FFFD stands";
            let warning = Diagnostic::warning("lost-characters", self.span_from(start), message);
            self.report(warning.help(format!("{SAVE_AS_UTF8}; write `\\65533` to mean U+FFFD")));
        }
    }

    fn unclosed_string(&mut self, start: usize) {
        let error = Diagnostic::error(self.span_from(start), "this string is never closed");
        let error = if self.text[start..self.at].contains(['”', '“']) {
            error.help("it has a typographic quote in it, which does not close it: write `\"`")
        } else {
            error.help("close it with `\"` in the same line; a line break in a string is `\\n`")
        };
        self.invalid(start, error);
    }

    /// Reads a backslash and what belongs to it, and reports it if that is no character.
    fn escape(&mut self) -> Option<u32> {
        let start = self.at;
        self.at += 1;
        let rest = self.rest();
        let (value, length) = match rest.as_bytes() {
            [b'a', ..] => ('\x07', 1),
            [b'b', ..] => ('\x08', 1),
            [b'f', ..] => ('\x0C', 1),
            [b'n', ..] => ('\n', 1),
            [b'r', ..] => ('\r', 1),
            [b't', ..] => ('\t', 1),
            [b'v', ..] => ('\x0B', 1),
            &[plain @ (b'\\' | b'"' | b'\''), ..] => (char::from(plain), 1),
            &[b'^', letter @ b'@'..=b'_', ..] => (char::from(letter - b'@'), 2),
            [b'D', b'E', b'L', ..] => ('\x7F', 3),
            [b'o', ..] if self.digits_after(1, 8) => return self.code_point(start, 2, 8),
            [b'x', ..] if self.digits_after(1, 16) => return self.code_point(start, 2, 16),
            _ if self.digits_after(0, 10) => return self.code_point(start, 1, 10),
            _ => match CONTROL_NAMES.iter().position(|name| rest.starts_with(name)) {
                Some(code) => (char::from(code as u8), CONTROL_NAMES[code].len()),
                None => return self.unknown_escape(start),
            },
        };
        self.at += length;
        Some(value.into())
    }

    fn code_point(&mut self, start: usize, prefix: usize, radix: u32) -> Option<u32> {
        let code = u32::from_str_radix(&self.text[start + prefix..self.at], radix).ok();
        let value = code.filter(|&code| code <= char::MAX.into());
        if value.is_none() {
            let note = "the last character is `\\1114111`; `\\&` ends a number, as in \"\\65\\&1\"";
            self.report(Diagnostic::error(self.span_from(start), "no character has this number").note(note));
        }
        value
    }

    fn unknown_escape(&mut self, start: usize) -> Option<u32> {
        let letter = self.peek().filter(|&letter| letter != '\n');
        self.at += letter.map_or(0, char::len_utf8);
        let message = format!("`{}` is no escape sequence", &self.text[start..self.at]);
        let help = match letter {
            Some('u') => "write a character by its number like `\\x20AC` or `\\8364`, and a backslash as `\\\\`",
            _ => "write a backslash as `\\\\`",
        };
        self.report(Diagnostic::error(self.span_from(start), message).help(help));
        None
    }
}
