//! Comments, whose places the lexer keeps, and the text of those that are documentation.

use super::Lexer;
use curry_source::{Diagnostic, Span};

impl Lexer<'_> {
    pub(super) fn line_comment(&mut self) {
        let start = self.at;
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        self.lexed.comments.push(self.span_from(start));
        if !self.starts_line {
            return;
        }
        let line = &self.text[start..self.at];
        let content = line.trim_start_matches('-');
        let marked = content.trim_start().strip_prefix('|').filter(|_| !line.starts_with("---"));
        let content = marked.unwrap_or(content);
        let content = content.strip_prefix(' ').unwrap_or(content).trim_end();
        match &mut self.comment {
            Some((text, end)) if self.text[*end..start].bytes().filter(|&byte| byte == b'\n').nth(1).is_none() => {
                text.push('\n');
                text.push_str(content);
                *end = self.at;
            }
            _ if marked.is_some() || (line.starts_with("---") && !content.is_empty()) => {
                self.comment = Some((content.to_owned(), self.at));
            }
            _ => {}
        }
    }

    pub(super) fn block_comment(&mut self) {
        let start = self.at;
        let mut depth = 0;
        let mut nested = None;
        loop {
            match self.text.as_bytes()[self.at..] {
                [b'{', b'-', ..] => {
                    nested = nested.or((depth > 0).then_some(self.at));
                    depth += 1;
                    self.at += 2;
                }
                [b'-', b'}', ..] if depth == 1 => break,
                [b'-', b'}', ..] => {
                    depth -= 1;
                    self.at += 2;
                }
                [_, ..] => self.at += 1,
                [] => return self.unclosed_comment(start, nested),
            }
        }
        let content = &self.text[start + 2..self.at];
        self.at += 2;
        self.lexed.comments.push(self.span_from(start));
        if content.starts_with('#') {
            self.lexed.pragmas.push(self.span_from(start));
        } else if let Some(text) = content.trim_start().strip_prefix('|') {
            self.comment = Some((text.lines().map(str::trim).collect::<Vec<_>>().join("\n"), self.at));
        }
    }

    fn unclosed_comment(&mut self, start: usize, nested: Option<usize>) {
        let opener = |at| Span::new(self.file, at..at + 2);
        let mut error = Diagnostic::error(opener(start), "this comment is never closed").help("close it with `-}`");
        if let Some(nested) = nested {
            error = error.label(opener(nested), "comments nest, so this one needs a `-}` of its own");
        }
        self.invalid(start, error);
    }
}
