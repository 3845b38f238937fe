//! The type of the function whose arguments are being typed, with the present one marked.

use super::markdown;
use crate::parts::Parts;
use crate::protocol::Answer;
use crate::view::{View, comment};
use curry_check::{Entity, Interfaces, Namespace, Scheme, Usage, prefix};
use curry_document::Comment;
use curry_syntax::{Token, TokenKind as Kind};
use serde_json::{Value, json};

pub fn help(view: &View, parameters: &Value) -> Answer {
    let cursor = view.cursor(parameters)?;
    let tokens = view.tokens();
    let mut end = tokens.partition_point(|token| token.span.start < cursor && token.kind != Kind::End);
    let items = view.document.reading.items.iter().map(|item| item.tokens.start as usize..item.tokens.end as usize);
    // The innermost item around the cursor; after an error there may be none.
    let item = items
        .filter(|item| item.start < end)
        .max_by_key(|item| (end <= item.end, item.start))
        .map_or(0, |item| item.start);
    let is_below = tokens.get(item).is_some_and(|first| {
        first.span.end < view.lines.start_of_line(cursor)
            && view.indentation(cursor).len() <= view.indentation(first.span.start).len()
    });
    let is_on_argument = end > 0 && tokens[end - 1].span.end >= cursor && tokens[end - 1].kind.closer().is_none();
    // An argument that is being typed is not counted.
    let mut uncounted = usize::from(is_on_argument);
    while end > item && !is_below {
        let (start, atoms) = application(&tokens[..end], item);
        let found = atoms.checked_sub(1 + uncounted).and_then(|active| describe(view, &tokens[start], active));
        match tokens[..start].last().filter(|_| start > item).map(|before| before.kind) {
            _ if found.is_some() => return Ok(found.into()),
            Some(Kind::OpenParenthesis | Kind::OpenBracket) => (end, uncounted) = (start - 1, 0),
            _ => break,
        }
    }
    Ok(Value::Null)
}

/// Where the application starts that these tokens end in, and how many atoms it has.
fn application(tokens: &[Token], item: usize) -> (usize, usize) {
    let (mut start, mut atoms, mut depth) = (tokens.len(), 0, 0);
    for (index, token) in tokens.iter().enumerate().skip(item).rev() {
        match token.kind {
            Kind::CloseParenthesis | Kind::CloseBracket | Kind::CloseBrace => depth += 1,
            kind if kind.closer().is_some() && depth > 0 => depth -= 1,
            Kind::Name | Kind::Number | Kind::Quoted | Kind::Underscore => {}
            _ if depth > 0 => {}
            _ => break,
        }
        if depth == 0 {
            (start, atoms) = (index, atoms + usize::from(token.kind != Kind::OpenBrace));
        }
    }
    (start, atoms)
}

fn describe(view: &View, head: &Token, active: usize) -> Option<Value> {
    let occurrence =
        view.occurrence_at(head.span.start).filter(|it| it.span == head.span && it.usage != Usage::Declaration)?;
    let (scheme, comment): (Scheme, Option<Comment>) = match occurrence.entity {
        Entity::Value(name) => {
            (view.project.value(name)?.scheme.clone(), comment(view.project, name, Namespace::Value))
        }
        Entity::Local(local) => {
            let parts = Parts::around(view.tree(), head.span)?;
            (parts.scheme_of(parts.bound(local)?)?, None)
        }
        Entity::Type(_) | Entity::TypeVariable(..) => return None,
    };
    let (context, arguments, result) = scheme.parts();
    let (mut label, mut parameters) = (format!("{} :: {context}", prefix(&head.text)), vec![]);
    for (place, argument) in arguments.iter().enumerate() {
        let start = label.encode_utf16().count();
        let mut parameter = json!({ "label": [start, start + argument.encode_utf16().count()] });
        if let Some(tag) = comment.as_ref().and_then(|comment| comment.parameters().nth(place)) {
            parameter["documentation"] = markdown(format!("`{}`: {}", tag.name, tag.text));
        }
        parameters.push(parameter);
        label.extend([argument, " -> "]);
    }
    let mut signature = json!({ "label": label + &result, "parameters": parameters });
    comment.into_iter().for_each(|comment| signature["documentation"] = markdown(comment.text));
    (active < arguments.len())
        .then(|| json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": active }))
}
