//! The words of the three text formats, and their terms.

use super::builder::{Kind, Part, Written};
use super::{Text, check_nesting};
use crate::Checked;
use crate::print::prefix::is_delimiter;
use curry_source::{Diagnostic, FileId, Span};

pub(crate) const REC_KEYWORDS: [&str; 8] = ["SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "META", "if"];
/// In each list a longer one comes before its beginning.
const REC_SIGNS: [&str; 7] = ["REC-SPEC", "END-SPEC", "END-META", "and-if", "-><-", "->", "<>"];
pub(crate) const TRS_SIGNS: [&str; 5] = ["-><-", "->=", "->", "==", "|"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lexis {
    Trs,
    Ari,
    Rec,
    /// A term on the command line, which can have the names of all formats.
    Goal,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    /// Without the bars of a quoted name.
    pub text: &'a str,
    pub span: Span,
    pub class: Class,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Name,
    Quoted,
    Sign,
    End,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    file: FileId,
    lexis: Lexis,
    /// Where the next token ends.
    at: usize,
    pub next: Token<'a>,
    /// That of the token before it.
    pub last: Span,
    /// The place of all tokens of a text that a program has printed.
    origin: Option<Span>,
}

impl Token<'_> {
    pub(super) fn is(&self, text: &str) -> bool {
        self.class != Class::Quoted && self.text == text
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.class, Class::Name | Class::Quoted)
    }
}

pub(super) fn shortened(text: &str) -> String {
    let kept: String = text.chars().take(40).map(|next| if next.is_control() { ' ' } else { next }).collect();
    if text.chars().nth(40).is_some() { kept + "…" } else { kept }
}

pub(crate) fn is_rec_letter(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'' | '"')
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a Text, lexis: Lexis) -> Self {
        Scanner::start(&text.text, text.file, lexis, None)
    }

    pub(super) fn generated(text: &'a str, origin: Span, lexis: Lexis) -> Self {
        Scanner::start(text, origin.file, lexis, Some(origin))
    }

    fn start(text: &'a str, file: FileId, lexis: Lexis, origin: Option<Span>) -> Self {
        let last = origin.unwrap_or(Span::new(file, 0..0));
        let next = Token { text: "", span: last, class: Class::End };
        let mut scanner = Scanner { text, file, lexis, at: 0, next, last, origin };
        scanner.advance();
        scanner
    }

    /// Gives the next token, and finds the one after it.
    pub(super) fn advance(&mut self) -> Token<'a> {
        let mut rest = self.text[self.at..].trim_start();
        while matches!((self.lexis, rest.as_bytes()), (Lexis::Ari, [b';', ..]) | (Lexis::Rec, [b'#', ..])) {
            rest = rest.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
        }
        let (length, class) = rest.chars().next().map_or((0, Class::End), |first| self.measure(rest, first));
        let start = self.text.len() - rest.len();
        self.at = start + length;
        self.last = self.next.span;
        let span = if class == Class::End { self.last } else { Span::new(self.file, start..self.at) };
        let text = if class == Class::Quoted { &rest[1..length - 1] } else { &rest[..length] };
        std::mem::replace(&mut self.next, Token { text, span: self.origin.unwrap_or(span), class })
    }

    fn measure(&self, rest: &str, first: char) -> (usize, Class) {
        let until = |ends: &dyn Fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let closed = |text: &str| text[1..].find(first).map(|at| at + 2);
        let sign_at =
            |signs: &[&str], at: usize| signs.iter().find(|sign| rest[at..].starts_with(**sign)).map(|it| it.len());
        let length = match (self.lexis, first) {
            (_, '(' | ')') => 0,
            (Lexis::Ari, '|') => return closed(rest).map_or((1, Class::Sign), |length| (length, Class::Quoted)),
            (Lexis::Ari, _) => until(&|next| next.is_whitespace() || matches!(next, '(' | ')' | ';' | '|')),
            (Lexis::Goal, _) => match (first == '|').then(|| closed(rest)).flatten() {
                Some(length @ 3..) => return (length, Class::Quoted),
                _ => until(&is_delimiter),
            },
            (Lexis::Rec, _) => {
                if let Some(length) = sign_at(&REC_SIGNS, 0) {
                    return (length, Class::Sign);
                }
                let length = until(&|next| !is_rec_letter(next));
                if REC_KEYWORDS.contains(&&rest[..length]) && !rest[length..].starts_with('(') {
                    return (length, Class::Sign);
                }
                length
            }
            (Lexis::Trs, '"') => {
                let end = rest[1..].find(['"', '\n']).filter(|&at| rest[1 + at..].starts_with('"'));
                return (end.map_or(1, |at| at + 2), Class::Sign);
            }
            (Lexis::Trs, _) => {
                // No term starts with a bracket, so `==(` and `||(` are symbols.
                if let Some(name) = ["==(", "||(", "|("].into_iter().find(|name| rest.starts_with(name)) {
                    return (name.len() - 1, Class::Name);
                } else if let Some(length) = sign_at(&TRS_SIGNS, 0) {
                    return (length, Class::Sign);
                }
                let ends = |&(at, next): &(usize, char)| {
                    is_delimiter(next) || next == '"' || sign_at(&TRS_SIGNS, at).is_some()
                };
                rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)
            }
        };
        if length == 0 { (first.len_utf8(), Class::Sign) } else { (length, Class::Name) }
    }

    /// Skips the next token and the text after it, up to and including `end`. Gives that text and its place.
    pub(super) fn text_until(&mut self, end: &str) -> Option<(&'a str, Span)> {
        let (start, length) = (self.at, self.text[self.at..].find(end)?);
        self.at += length + end.len();
        self.next.span = Span::new(self.file, start + length..self.at);
        self.advance();
        Some((&self.text[start..start + length], Span::new(self.file, start..start + length)))
    }

    /// The token after the next.
    pub(super) fn second(&self) -> Token<'a> {
        let mut ahead = self.clone();
        ahead.advance();
        ahead.next
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.next.class == Class::End
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let is_there = self.next.is(text);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub(super) fn expect(&mut self, text: &str) -> Checked<Span> {
        if self.eat(text) { Ok(self.last) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub(super) fn name(&mut self, what: &str) -> Checked<Token<'a>> {
        if self.next.is_name() { Ok(self.advance()) } else { Err(self.unexpected(what)) }
    }

    pub(super) fn number(&mut self, what: &str) -> Checked<(usize, Span)> {
        let token = self.name(what)?;
        Ok((super::number(token.text, token.span, what)?, token.span))
    }

    /// Expects the bracket that closes the one at `open`.
    pub(super) fn close(&mut self, open: Span, wanted: &str) -> Checked<Span> {
        if self.eat(")") {
            return Ok(self.last);
        }
        Err(Box::new(self.unexpected(wanted).label(open, "this is still open")))
    }

    /// Skips all up to and including the bracket that closes the one at `open`.
    pub(super) fn skip_to_close(&mut self, open: Span) -> Checked<Span> {
        let mut depth = 0;
        while !self.is_at_end() && (depth > 0 || !self.next.is(")")) {
            let token = self.advance();
            depth = depth + usize::from(token.is("(")) - usize::from(token.is(")"));
        }
        self.close(open, "`)`")
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Box<Diagnostic> {
        let found = match self.next.class {
            Class::End => "the text ends".to_owned(),
            Class::Sign if self.lexis == Lexis::Ari && self.next.is("|") => "found a `|` that is not closed".to_owned(),
            _ => format!("found `{}`", shortened(self.next.text)),
        };
        let printed = if self.origin.is_some() { " in what this prints" } else { "" };
        Box::new(Diagnostic::error(self.next.span, format!("expected {wanted}{printed}, but {found}")))
    }

    /// `f(x,y)`
    pub(super) fn prefix_term(&mut self) -> Checked<Written<'a>> {
        let (mut parts, mut open, start) = (Vec::new(), Vec::<(Part, Span)>::new(), self.next.span);
        loop {
            let name = self.name("a term")?;
            let mut part = Part { name: name.text, span: name.span, arity: 0, kind: Kind::Any };
            if self.eat("(") {
                part.kind = Kind::Symbol;
                if !self.eat(")") {
                    check_nesting(open.len() + 1, part.span)?;
                    open.push((part, self.last));
                    continue;
                }
            }
            parts.push(part);
            loop {
                let Some((parent, bracket)) = open.last_mut() else {
                    return Ok(Written { parts, span: start.to(self.last) });
                };
                parent.arity += 1;
                if self.eat(",") || (self.lexis == Lexis::Rec && self.eat(";")) {
                    break;
                }
                self.close(*bracket, "`,` or `)`")?;
                parts.extend(open.pop().map(|(parent, _)| parent));
            }
        }
    }

    /// `(f x y)`
    pub(super) fn bracketed_term(&mut self) -> Checked<Written<'a>> {
        let (mut parts, mut open, start) = (Vec::new(), Vec::<(Part, Span)>::new(), self.next.span);
        loop {
            let bracket = self.eat("(").then_some(self.last);
            let name = self.name(if bracket.is_some() { "a function symbol" } else { "a term" })?;
            let part = Part { name: name.text, span: name.span, arity: 0, kind: Kind::Any };
            let mut is_complete = bracket.is_none();
            match bracket {
                Some(bracket) => open.push((Part { kind: Kind::Symbol, ..part }, bracket)),
                None => parts.push(part),
            }
            check_nesting(open.len(), name.span)?;
            loop {
                let Some((parent, bracket)) = open.last_mut() else {
                    return Ok(Written { parts, span: start.to(self.last) });
                };
                parent.arity += usize::from(is_complete);
                if self.next.is_name() || self.next.is("(") {
                    break;
                }
                self.close(*bracket, "a term or `)`")?;
                parts.extend(open.pop().map(|(parent, _)| parent));
                is_complete = true;
            }
        }
    }
}
