//! The outline of a file, and the search for a name in all files.

use super::Sort;
use crate::parts::rules;
use crate::protocol::{Answer, Range, parameter};
use crate::session::Session;
use crate::view::View;
use curry_check::{Name, Namespace, ValueKind};
use curry_source::{Span, Symbol};
use curry_syntax::{DeclarationKind, TokenKind};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};

const MOST_FOUND: usize = 500;

/// A `DocumentSymbol`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    name: String,
    detail: String,
    kind: u8,
    range: Range,
    selection_range: Range,
    children: Vec<Entry>,
}

pub fn of_document(view: &View, _: &Value) -> Answer {
    if view.session.can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        return Ok(json!(outline(view)));
    }
    Ok(flat(view)?.into())
}

pub fn of_workspace(session: &mut Session, parameters: &Value) -> Answer {
    let query = parameter::<String>(parameters, "/query")?.to_lowercase();
    let is_match = |symbol: &Value| {
        let name = symbol["name"].as_str().unwrap_or("").to_lowercase();
        let mut letters = name.chars();
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let mut found = vec![];
    for file in session.update_around(None).0 {
        found.extend(flat(&session.view(file)?)?.into_iter().filter(is_match));
    }
    found.sort_by_cached_key(|symbol| {
        symbol["name"].as_str().map(|name| (!name.to_lowercase().contains(&query), name.len()))
    });
    found.truncate(MOST_FOUND);
    Ok(found.into())
}

/// As `SymbolInformation`.
fn flat(view: &View) -> Answer<Vec<Value>> {
    let uri = view.session.uri(view.document.file)?;
    let information = |entry: &Entry, container: &str| json!({ "name": entry.name, "kind": entry.kind, "containerName": container, "location": { "uri": uri, "range": entry.range } });
    let mut all = vec![];
    for entry in outline(view) {
        all.push(information(&entry, view.document.module_name()));
        all.extend(entry.children.iter().map(|child| information(child, &entry.name)));
    }
    Ok(all)
}

fn outline(view: &View) -> Vec<Entry> {
    let interface = view.interface();
    let extent = |function| rules(function).map(|rule| rule.span).reduce(Span::to);
    let extents: FxHashMap<_, _> =
        view.tree().functions.iter().map(|function| (function.name, extent(function))).collect();
    let value = |text: Symbol| {
        let value = interface.values.get(&text)?;
        let span = extents.get(&text).copied().flatten().map_or(value.span, |rules| rules.to(value.span));
        let detail = if value.scheme.is_unknown() { String::new() } else { value.scheme.to_string() };
        Some(Entry { detail, ..entry(view, text, Namespace::Value, span)? })
    };
    let functions = interface.values.iter().filter(|(_, value)| value.kind == ValueKind::Function);
    let mut entries: Vec<_> = functions.filter_map(|(&text, _)| value(text)).collect();
    entries.extend(interface.types.iter().filter_map(|(&text, definition)| {
        let children = definition.members().filter_map(value).collect();
        Some(Entry { children, ..entry(view, text, Namespace::Type, definition.span)? })
    }));
    for declaration in &view.document.reading.module.declarations {
        if let DeclarationKind::Instance(instance) = &declaration.kind {
            let head = view.document.tokens_in(instance.head.span).iter().filter(|token| token.kind != TokenKind::End);
            let head = head.map(|token| token.span).reduce(Span::to).unwrap_or(instance.head.span);
            let name = format!("instance {}", view.text(head).split_whitespace().collect::<Vec<_>>().join(" "));
            let (range, selection_range) = (view.lines.range(declaration.span), view.lines.range(head));
            entries.push(Entry { name, detail: String::new(), kind: 19, range, selection_range, children: vec![] });
        }
    }
    entries.sort_by_key(|entry| entry.range.start);
    entries
}

fn entry(view: &View, text: Symbol, namespace: Namespace, span: Span) -> Option<Entry> {
    let name = Name { module: view.document.name, text };
    let kind = match Sort::of(name, namespace, view.project)? {
        Sort::Method => 6,
        Sort::Field => 8,
        Sort::Constructor => 9,
        Sort::Class => 11,
        Sort::Function => 12,
        Sort::Type => 23,
    };
    let (range, selection_range) =
        (view.lines.range(span), view.lines.range(view.project.definition(name, namespace)?));
    Some(Entry { name: text.into(), detail: String::new(), kind, range, selection_range, children: vec![] })
}
