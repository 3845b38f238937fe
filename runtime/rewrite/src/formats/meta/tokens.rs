//! The tokens of an AWK program.

use super::value::Value;
use crate::Checked;
use curry_source::{Diagnostic, Span};

const PAIRS: [&str; 14] = ["++", "--", "+=", "-=", "*=", "/=", "%=", "^=", "==", "!=", "<=", ">=", "&&", "||"];

pub(super) struct Token<'a> {
    /// Empty at the end.
    pub text: &'a str,
    pub span: Span,
    pub literal: Option<Value>,
}

impl Token<'_> {
    pub(super) fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }
}

/// `whole` is the place of the text. A line break is a token.
pub(super) fn split(text: &str, whole: Span) -> Checked<Vec<Token<'_>>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    let place =
        |start: usize, end: usize| Span::new(whole.file, whole.start as usize + start..whole.start as usize + end);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let run = |belongs: fn(char) -> bool| rest.find(|next| !belongs(next)).unwrap_or(rest.len());
        let mistake = |length, message: &str| Diagnostic::error(place(at, at + length), message);
        let (length, literal) = match first {
            '#' => (run(|next| next != '\n'), None),
            '\\' if rest.starts_with("\\\n") => (2, None),
            '"' => string(rest).ok_or_else(|| mistake(1, "this string does not end in its line"))?,
            '0'..='9' | '.' => {
                let length = run(|next| next.is_ascii_alphanumeric() || next == '.');
                (length, Some(Value::Number(rest[..length].parse().map_err(|_| mistake(length, "this is no number"))?)))
            }
            'a'..='z' | 'A'..='Z' | '_' => (run(|next| next.is_ascii_alphanumeric() || next == '_'), None),
            _ => (PAIRS.iter().find(|pair| rest.starts_with(**pair)).map_or(first.len_utf8(), |_| 2), None),
        };
        if !(first == '#' || rest.starts_with("\\\n") || (first.is_whitespace() && first != '\n')) {
            tokens.push(Token { text: &rest[..length], span: place(at, at + length), literal });
        }
        at += length;
    }
    tokens.push(Token { text: "", span: place(at, at + "END-META".len()), literal: None });
    Ok(tokens)
}

/// The length and the value of the string at the start.
fn string(text: &str) -> Option<(usize, Option<Value>)> {
    let (mut value, mut characters) = (String::new(), text.char_indices().skip(1));
    loop {
        value.push(match characters.next()? {
            (at, '"') => return Some((at + 1, Some(Value::Text(value.into())))),
            (_, '\n') => return None,
            (_, '\\') => match characters.next()?.1 {
                'n' => '\n',
                't' => '\t',
                other => other,
            },
            (_, other) => other,
        });
    }
}
