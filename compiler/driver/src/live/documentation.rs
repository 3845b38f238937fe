//! The doc comment of a name, and the place of the name in its declaration.

use super::{Document, Project};
use curry_check::{Interfaces, Name, Namespace};
use curry_source::Span;
use curry_syntax::{Token, TokenKind};

impl Project {
    /// The name itself in its signature or declaration.
    pub fn definition(&self, name: Name, namespace: Namespace) -> Option<Span> {
        let span = self.declared_at(name, namespace)?;
        let tokens = self.document(span.file)?.tokens_in(span);
        // The name of a class comes after its context.
        let head = tokens.iter().take_while(|token| token.kind != TokenKind::Where);
        let context =
            head.enumerate().find(|(_, token)| namespace == Namespace::Type && token.kind == TokenKind::DoubleArrow);
        let found = tokens[context.map_or(0, |(place, _)| place)..].iter().find(|token| token.is_word(&name.text));
        Some(found.map_or(span, |token| token.span))
    }

    /// Without the marks of the comment.
    pub fn documentation(&self, name: Name, namespace: Namespace) -> Option<String> {
        let span = self.declared_at(name, namespace)?;
        let document = self.document(span.file)?;
        let module = &document.reading.module;
        let tokens = &document.reading.tokens;
        // In `f, g :: type` the comment before the first name is for all. Fields of one type share theirs likewise.
        let mut first = tokens.partition_point(|token| token.span.start < span.start);
        while module.documentation_at(tokens.get(first)?.span).is_none()
            && matches!(tokens[..first], [.., before, name, comma]
                if (name.kind, comma.kind) == (TokenKind::Name, TokenKind::Comma)
                    && (name.starts_line || matches!(before.kind, TokenKind::Comma | TokenKind::OpenBrace)))
        {
            first -= 2;
        }
        let before = module.documentation_at(tokens[first].span).map(str::to_owned);
        let own = before.or_else(|| document.comment_after(span, namespace));
        let arguments = if namespace == Namespace::Value { document.argument_comments(span) } else { String::new() };
        if arguments.is_empty() { own } else { Some(format!("{}\n{arguments}", own.unwrap_or_default())) }
    }

    fn declared_at(&self, name: Name, namespace: Namespace) -> Option<Span> {
        match namespace {
            Namespace::Value => Some(self.value(name)?.span),
            Namespace::Type => Some(self.type_definition(name)?.span),
        }
    }
}

impl Document {
    /// The comment before the header.
    pub fn documentation(&self) -> Option<&str> {
        let module = &self.reading.module;
        module.documentation_at(module.name.map(|name| name.span).or(module.imports.first().map(|import| import.span))?)
    }

    pub fn tokens_in(&self, span: Span) -> &[Token] {
        self.reading.tokens_in(span)
    }

    /// The `-- ^` comments after the arguments and the result of a signature, as a Markdown list.
    fn argument_comments(&self, signature: Span) -> String {
        use TokenKind::*;
        let (tokens, mut list) = (self.tokens_in(signature), String::new());
        if tokens.get(1).is_none_or(|second| !matches!(second.kind, DoubleColon | Comma)) {
            return list;
        }
        let mut depth = 0;
        let is_separator = |token: &Token| {
            depth += i32::from(token.kind.closer().is_some());
            depth -= i32::from(matches!(token.kind, CloseParenthesis | CloseBracket));
            depth == 0 && matches!(token.kind, DoubleColon | DoubleArrow | RightArrow)
        };
        for part in tokens.split(is_separator).skip(1).filter(|part| !part.is_empty()) {
            let span = part[0].span.to(part[part.len() - 1].span);
            let mut rest = self.tokens_in(Span { start: span.end, end: u32::MAX, ..span }).iter();
            let end = rest.find(|token| token.kind != RightArrow).map_or(span.end, |next| next.span.start);
            if let Some(text) = self.comment_between(span.end, end) {
                let written = self.text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ");
                list += &format!("\n- `{written}`: {text}");
            }
        }
        list
    }

    /// The `-- ^` comment after a constructor or a field.
    fn comment_after(&self, span: Span, namespace: Namespace) -> Option<String> {
        use TokenKind::*;
        let rest = self.tokens_in(Span { start: span.end, end: u32::MAX, ..span });
        let is_field = rest.first()?.kind == DoubleColon;
        let is_signature = self.tokens_in(span).iter().any(|token| token.kind == DoubleColon);
        if namespace == Namespace::Type || is_signature {
            return None;
        }
        // A field goes on to the next comma or brace outside its type.
        let mut depth = 0;
        let ends_field = |token: &&Token| {
            depth += i32::from(token.kind.closer().is_some())
                - i32::from(matches!(token.kind, CloseParenthesis | CloseBracket));
            depth == 0 && matches!(token.kind, Comma | CloseBrace)
        };
        let separator = if is_field { rest.iter().find(ends_field)? } else { rest.first()? };
        let next = rest.iter().find(|token| token.span.start > separator.span.start);
        let end = next.filter(|_| matches!(separator.kind, Comma | Bar | CloseBrace)).unwrap_or(separator).span.start;
        self.comment_between(span.end, end)
    }

    /// A `-- ^` comment that is the first between two offsets, with the lines that continue it.
    fn comment_between(&self, start: u32, end: u32) -> Option<String> {
        let comments = &self.reading.comments;
        let near = comments[comments.partition_point(|comment| comment.start < start)..].iter();
        let texts = near
            .take_while(|comment| comment.start < end)
            .map_while(|comment| self.text[comment.range()].strip_prefix("--"));
        let mut lines = texts.map(str::trim).take_while(|line| !line.starts_with(['|', '-']));
        let first = lines.next()?.strip_prefix('^')?.trim();
        Some(lines.fold(first.to_owned(), |text, line| text + "\n" + line))
    }
}
