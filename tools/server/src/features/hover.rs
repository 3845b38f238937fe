//! What is said of a place: its type there, its declaration, its doc comment, and whether it may choose or fail.

use super::markdown;
use crate::parts::{Binder, Parts};
use crate::protocol::Answer;
use crate::view::{View, comment, module_name};
use curry_check::{Entity, Interfaces, Name, Namespace, Occurrence, Scheme, Usage, ValueKind, prefix};
use curry_document::Comment;
use curry_driver::live::Behaviour;
use curry_source::Span;
use curry_syntax::TokenKind;
use serde_json::{Value, json};

/// A longer expression is shown by its type alone.
const LONGEST_QUOTE: usize = 40;

pub fn hover(view: &View, parameters: &Value) -> Answer {
    let offset = view.cursor(parameters)?;
    let occurrence = view.occurrence_at(offset);
    let named = |occurrence: &Occurrence| Some((occurrence.span, of_name(view, occurrence)?));
    let found = match occurrence.filter(|found| offset < found.span.end) {
        Some(occurrence) => named(occurrence),
        None => of_module(view, offset).or_else(|| of_expression(view, offset)).or_else(|| named(occurrence?)),
    };
    Ok(found.map_or(
        Value::Null,
        |(span, paragraphs)| json!({ "contents": markdown(paragraphs.join("\n\n")), "range": view.lines.range(span) }),
    ))
}

/// A block of code, whose fence no text inside can end.
fn code(text: &str) -> String {
    let fence = "`".repeat(text.split(|character| character != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}curry\n{text}\n{fence}")
}

fn of_module(view: &View, offset: u32) -> Option<(Span, Vec<String>)> {
    let (document, span) = view.imported_at(offset)?;
    let text = document.documentation().map(|text| Comment::parse(text).markdown());
    Some((span, std::iter::once(code(&format!("module {}", document.module_name()))).chain(text).collect()))
}

fn of_expression(view: &View, offset: u32) -> Option<(Span, Vec<String>)> {
    let tokens = view.tokens();
    let token =
        tokens.get(tokens.partition_point(|token| token.span.end <= offset)).filter(|it| it.span.start <= offset)?;
    if matches!(token.kind, TokenKind::End | TokenKind::Where | TokenKind::Equals | TokenKind::Bar | TokenKind::Invalid)
    {
        return None;
    }
    let (span, scheme) = Parts::around(view.tree(), token.span)?.smallest(token.span)?;
    let written = view.text(span);
    let is_short = written.len() <= LONGEST_QUOTE && !written.contains('\n');
    let quote = if written == ":" {
        "(:)"
    } else if is_short {
        written
    } else {
        "…"
    };
    Some((span, vec![code(&format!("{quote} :: {scheme}"))]))
}

fn of_name(view: &View, occurrence: &Occurrence) -> Option<Vec<String>> {
    let parts = Parts::around(view.tree(), occurrence.span);
    let here = parts.as_ref().and_then(|parts| match occurrence.usage {
        Usage::Implementation => parts.scheme(occurrence.span, parts.functions[0].typed, &[]),
        _ => {
            // An expression in parentheses has their place.
            let is_alone = |span: Span| {
                view.text(span).trim_matches(['(', ')', ' '])
                    == view.text(occurrence.span).trim_matches(['(', ')', ' '])
            };
            parts.smallest(occurrence.span).filter(|(span, _)| is_alone(*span)).map(|(_, scheme)| scheme)
        }
    });
    let text = view.name_of(occurrence.entity)?;
    match occurrence.entity {
        Entity::Local(local) => {
            let (bound, parts) = parts.as_ref().and_then(|parts| Some((parts.bound(local)?, parts)))?;
            let mut paragraphs =
                parts.scheme_of(bound).map_or_else(|| vec![code(&prefix(&text))], |it| signature(&text, &it, here));
            paragraphs.extend(match bound.binder {
                Binder::Free => Some("A free variable.".to_owned()),
                Binder::InCall => Some("Bound by a functional pattern.".to_owned()),
                _ => None,
            });
            let mut places = view.analysis.occurrences.iter().filter(|other| other.entity == occurrence.entity);
            let written = places.find_map(|other| {
                view.document.reading.module.documentation_at(other.span).filter(|_| other.usage != Usage::Use)
            });
            paragraphs.extend(written.map(|text| Comment::parse(text).markdown()));
            Some(paragraphs)
        }
        Entity::Value(name) => {
            let value = view.project.value(name)?;
            let scheme = Some(&value.scheme).filter(|scheme| !scheme.is_unknown()).or(here.as_ref());
            let mut paragraphs =
                scheme.map_or_else(|| vec![code(&prefix(&text))], |it| signature(&text, it, here.clone()));
            paragraphs.extend(comment(view.project, name, Namespace::Value).map(|comment| comment.markdown()));
            let behaviour = (value.kind == ValueKind::Function).then(|| view.project.behaviour(name)).flatten();
            paragraphs.extend(behaviour.map(|behaviour| in_words(name, behaviour)));
            let owner = match value.kind {
                ValueKind::Function => "Defined".to_owned(),
                ValueKind::Constructor { data_type, .. } => format!("A constructor of `{data_type}`, defined"),
                ValueKind::Label { data_type } => format!("A field of `{data_type}`, defined"),
                ValueKind::Method { class, .. } => format!("A method of `{class}`, defined"),
            };
            let fixity = value.fixity.map_or(String::new(), |fixity| format!(", with `{fixity}`"));
            paragraphs.push(format!("*{owner} in `{}`{fixity}.*", module_name(name.module)));
            Some(paragraphs)
        }
        Entity::Type(name) => {
            let mut paragraphs = vec![code(&curry_check::declaration_of(name, view.document.name, view.project)?)];
            paragraphs.extend(comment(view.project, name, Namespace::Type).map(|comment| comment.markdown()));
            paragraphs.push(format!("*Defined in `{}`.*", module_name(name.module)));
            Some(paragraphs)
        }
        Entity::TypeVariable(..) => None,
    }
}

/// The general type, and the one at this place if that says more.
fn signature(name: &str, general: &Scheme, here: Option<Scheme>) -> Vec<String> {
    let plain = |scheme: &Scheme| Scheme { context: vec![], ..scheme.clone() }.to_string();
    let here = here.filter(|here| plain(here) != plain(general) && here.body != general.body);
    let general = code(&format!("{} :: {general}", prefix(name)));
    std::iter::once(general).chain(here.map(|here| format!("Here: `{here}`"))).collect()
}

fn in_words(name: Name, behaviour: Behaviour) -> String {
    let may = |verb: &str, cause: Name| match cause == name {
        true => format!("**May {verb}.**"),
        false => format!("**May {verb}**, through `{}`.", cause.text),
    };
    match (behaviour.chooses, behaviour.fails) {
        (None, None) => "Neither chooses nor fails, unless its arguments do.".to_owned(),
        (chooses, fails) => {
            let all = [chooses.map(|cause| may("choose", cause)), fails.map(|cause| may("fail", cause))];
            Vec::from_iter(all.into_iter().flatten()).join(" ")
        }
    }
}
