//! The tokens of printed Core. A word is all that lies between spaces, brackets and commas, so that the names that the
//! compiler makes up, such as `Ord#Int#<=` and `++#2`, need no quotes.

use super::ParseError;
use crate::{Literal, Symbol};

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    Literal(Literal),
    Open,
    Close,
    Comma,
    Lambda,
    /// The start of a line that is not empty, with its indentation.
    Line(usize),
}

/// Each with the number of its line. A line that starts with `-- ` is a comment.
pub fn tokens(text: &str) -> Result<Vec<(Token<'_>, usize)>, ParseError> {
    let mut tokens = vec![];
    for (line, number) in text.lines().zip(1..) {
        let mut rest = line.trim_start();
        if rest.is_empty() || rest == "--" || rest.starts_with("-- ") {
            continue;
        }
        tokens.push((Token::Line(line.len() - rest.len()), number));
        while !rest.is_empty() {
            let error = || ParseError { line: number, message: format!("this is no literal: {rest}") };
            let (token, length) = token(rest).ok_or_else(error)?;
            tokens.push((token, number));
            rest = rest[length..].trim_start();
        }
    }
    Ok(tokens)
}

/// The first token, and its length.
fn token(text: &str) -> Option<(Token<'_>, usize)> {
    let mut characters = text.chars();
    Some(match (characters.next()?, characters.next()) {
        ('(', Some(')')) => (Token::Word("()"), 2),
        ('(', _) => (Token::Open, 1),
        (')', _) => (Token::Close, 1),
        (',', _) => (Token::Comma, 1),
        ('\\', Some(next)) if next.is_alphabetic() || next == '_' => (Token::Lambda, 1),
        ('\'', _) => {
            let (codes, length) = quoted(text, '\'')?;
            let [code] = codes[..] else { return None };
            (Token::Literal(Literal::Char(code)), length)
        }
        ('"', _) => {
            let (codes, length) = quoted(text, '"')?;
            let string: Option<String> = codes.into_iter().map(char::from_u32).collect();
            (Token::Literal(Literal::String(Symbol::from(&string?))), length)
        }
        _ => {
            let word = &text[..word_length(text)];
            (number(word).map_or(Token::Word(word), Token::Literal), word.len())
        }
    })
}

/// The brackets of a tuple's type belong to the name of its instance, as in `Eq#(,)#==`.
fn word_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        let rest = &text[length..];
        length += rest.find(|it: char| it.is_whitespace() || "(),".contains(it)).unwrap_or(rest.len());
        let type_name = text[length..].strip_prefix('(').filter(|_| text[..length].ends_with('#'));
        match type_name.and_then(|rest| rest.find(')')) {
            Some(inside) => length += inside + 2,
            None => return length,
        }
    }
}

fn number(word: &str) -> Option<Literal> {
    let magnitude = word.strip_prefix('-').unwrap_or(word);
    if !magnitude.starts_with(|it: char| it.is_ascii_digit()) && !["inf", "NaN"].contains(&magnitude) {
        return None;
    }
    word.parse().map(Literal::integer).ok().or_else(|| word.parse().map(Literal::Float).ok())
}

/// The code points between the quote at the start and the next, and the length with both quotes.
fn quoted(text: &str, quote: char) -> Option<(Vec<u32>, usize)> {
    let (mut codes, mut characters) = (vec![], text.char_indices().skip(1).peekable());
    loop {
        match characters.next()? {
            (place, found) if found == quote => return Some((codes, place + 1)),
            (_, '\\') => match characters.next()?.1 {
                '&' => {}
                'n' => codes.push('\n'.into()),
                't' => codes.push('\t'.into()),
                first @ '0'..='9' => {
                    let more = std::iter::from_fn(|| characters.next_if(|(_, it)| it.is_ascii_digit()));
                    codes.push(String::from_iter([first].into_iter().chain(more.map(|(_, it)| it))).parse().ok()?);
                }
                other => codes.push(other.into()),
            },
            (_, plain) => codes.push(plain.into()),
        }
    }
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Token::Word(word) => write!(out, "`{word}`"),
            Token::Literal(literal) => write!(out, "`{literal}`"),
            Token::Open => out.write_str("`(`"),
            Token::Close => out.write_str("`)`"),
            Token::Comma => out.write_str("`,`"),
            Token::Lambda => out.write_str("a lambda"),
            Token::Line(_) => out.write_str("a new line"),
        }
    }
}
