//! What is being typed at the cursor, as far as the text and the tokens before it tell.

use crate::view::View;
use curry_check::Namespace;
use curry_source::Span;
use curry_syntax::{Token, TokenKind as Kind};

pub struct Context<'a> {
    pub place: Place,
    /// The module before the word.
    pub qualifier: Option<&'a str>,
    /// The part of a name before the cursor.
    pub word: Span,
    /// A place in the rule that the word belongs to, even if it is empty.
    pub anchor: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// After `import`. The word is the module's whole name.
    Module,
    /// In the list of the import at this place among the imports.
    ImportList(usize),
    /// In the list of exports.
    Exports,
    In(Namespace),
}

/// None in a comment, a literal or prose.
pub fn context<'a>(view: &View<'a>, cursor: u32) -> Option<Context<'a>> {
    let (reading, tokens) = (&view.document.reading, view.tokens());
    let is_inside = |span: &Span| {
        span.start < cursor && (cursor < span.end || (cursor == span.end && view.text(*span).starts_with("--")))
    };
    let line = view.span(view.lines.start_of_line(cursor), cursor);
    let is_prose = reading.code.as_ref().is_some_and(|code| {
        code[line.range()].trim().is_empty() && !view.text(line).trim_matches(['>', ' ']).is_empty()
    });
    let last = tokens[..tokens.partition_point(|token| token.span.start < cursor)].last();
    let in_literal = last.is_some_and(|token| match token.kind {
        Kind::Quoted => cursor < token.span.end,
        kind => {
            matches!(kind, Kind::Invalid | Kind::Number)
                && cursor <= token.span.end
                && !view.text(token.span).starts_with('`')
        }
    });
    if is_prose || in_literal || reading.comments.iter().any(is_inside) {
        return None;
    }
    let before = view.text(line);
    let dotted = &before[before.trim_end_matches(|it: char| it.is_alphanumeric() || "_'.".contains(it)).len()..];
    let dotted = dotted.rsplit("..").next().unwrap_or(dotted).trim_start_matches(['.', '\'']);
    let start = cursor - dotted.len() as u32;
    let earlier = &tokens[..tokens.partition_point(|token| token.span.start < start)];
    let is_own_line = view.indentation(start).len() <= top_level_column(view)
        && view.text(view.span(line.start, start)).trim_matches(['>', ' ']).is_empty();
    let declaration = if is_own_line { &[] } else { declaration_of(earlier) };
    let place = match declaration {
        [import, rest @ ..] if import.kind == Kind::Import && rest.iter().all(|token| token.is_word("qualified")) => {
            Place::Module
        }
        [import, ..] if import.kind == Kind::Import => {
            Place::ImportList(reading.module.imports.iter().position(|known| known.span.start == import.span.start)?)
        }
        [module, rest @ ..] if module.kind == Kind::Module && rest.iter().all(|token| token.kind != Kind::Where) => {
            Place::Exports
        }
        _ => Place::In(namespace(view, declaration, start)),
    };
    let (qualifier, word) = match dotted.rsplit_once('.').filter(|_| place != Place::Module) {
        Some((qualifier, word)) => (Some(qualifier), word),
        None => (None, dotted),
    };
    let word = view.span(cursor - word.len() as u32, cursor);
    let anchor =
        declaration.last().filter(|_| dotted.is_empty()).map_or(word, |last| view.span(last.span.end, last.span.end));
    Some(Context { place, qualifier, word, anchor })
}

fn top_level_column(view: &View) -> usize {
    let module = &view.document.reading.module;
    let first = module.imports.first().map(|it| it.span).or(module.declarations.first().map(|it| it.span));
    first.map_or(0, |first| view.indentation(first.start).len())
}

/// The tokens of the last top-level declaration among these.
fn declaration_of(tokens: &[Token]) -> &[Token] {
    let column = tokens.iter().filter(|token| token.starts_line).map(|token| token.column).min();
    let start =
        tokens.iter().rposition(|token| token.starts_line && Some(token.column) == column && token.kind != Kind::Where);
    &tokens[start.unwrap_or(0)..]
}

/// Whether a type or a value comes after the tokens of a declaration.
fn namespace(view: &View, declaration: &[Token], start: u32) -> Namespace {
    if declaration
        .first()
        .is_some_and(|first| matches!(first.kind, Kind::Data | Kind::Newtype | Kind::Type | Kind::Default))
    {
        return Namespace::Type;
    }
    // The leftmost column of the lines after the token in hand, and how many brackets are closed there.
    let starts_line = declaration.last().is_some_and(|last| last.span.end <= view.lines.start_of_line(start));
    let (mut leftmost, mut closed) =
        (if starts_line { view.indentation(start).trim_start_matches('>').len() as u32 + 1 } else { u32::MAX }, 0);
    for (index, token) in declaration.iter().enumerate().rev() {
        match token.kind {
            Kind::CloseParenthesis | Kind::CloseBracket => closed += 1,
            Kind::OpenParenthesis | Kind::OpenBracket => closed = (closed - 1).max(0),
            Kind::Class | Kind::Instance => return Namespace::Type,
            Kind::DoubleColon if closed == 0 => {
                let name = &declaration[index.saturating_sub(1)];
                return if leftmost > name.column { Namespace::Type } else { Namespace::Value };
            }
            Kind::Equals | Kind::LeftArrow | Kind::Backslash | Kind::Bar | Kind::Operator => break,
            kind if kind.is_keyword() => break,
            _ => {}
        }
        leftmost = if token.starts_line { leftmost.min(token.column) } else { leftmost };
    }
    Namespace::Value
}
