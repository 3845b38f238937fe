//! Quick fixes: the edits for the fixes that the compiler's messages come with.

use super::{diagnostics, imports};
use crate::parts::Parts;
use crate::protocol::Answer;
use crate::view::View;
use curry_check::Namespace;
use curry_source::{Fix, Span, Symbol};
use curry_syntax::{Declaration, DeclarationKind, TokenKind, is_operator};
use serde_json::{Value, json};

pub fn actions(view: &View, parameters: &Value) -> Answer {
    let (selection, uri) = (view.selection(parameters)?, view.session.uri(view.document.file)?);
    let only = parameters["context"]["only"].as_array();
    if only.is_some_and(|kinds| !kinds.iter().any(|kind| kind == "quickfix" || kind == "")) {
        return Ok(json!([]));
    }
    // Many editors send the cursor alone, which may be anywhere on the line.
    let lines = view.span(view.lines.start_of_line(selection.start), view.lines.end_of_line(selection.end));
    let all = view.project.diagnostics(view.document.file);
    let touching = |wanted: Span| {
        let fixable = all.iter().filter(|diagnostic| !diagnostic.fixes.is_empty());
        let placed = fixable.filter_map(|diagnostic| Some((diagnostic, diagnostic.span?)));
        Vec::from_iter(placed.filter(|(_, span)| span.start <= wanted.end && wanted.start <= span.end))
    };
    let mut actions = vec![];
    for (diagnostic, span) in
        Some(touching(selection)).filter(|found| !found.is_empty()).unwrap_or_else(|| touching(lines))
    {
        for (title, edit) in diagnostic.fixes.iter().flat_map(|fix| edits(view, fix, span)) {
            let diagnostics = [diagnostics::convert(view, diagnostic)];
            let changes = Value::from_iter([(uri.clone(), json!([edit]))]);
            actions.push(json!({ "title": title, "kind": "quickfix", "diagnostics": diagnostics, "edit": { "changes": changes } }));
        }
    }
    Ok(actions.into())
}

/// Each with its title.
fn edits(view: &View, fix: &Fix, span: Span) -> Vec<(String, Value)> {
    let (title, edit) = match fix {
        Fix::Import { qualifier, name, is_type } => return imports_of(view, *qualifier, *name, *is_type),
        Fix::Replace(text) => {
            let written = view.text(span);
            let is_enclosed = written.starts_with('`') || (written.starts_with('(') && is_operator(text));
            let inner = if is_enclosed { view.span(span.start + 1, span.end - 1) } else { span };
            (format!("Change to `{text}`"), Some(view.edit(inner, text)))
        }
        Fix::DeclareFree(name) => (format!("Declare `{name}` free"), declare_free(view, *name, span)),
        Fix::AddSignature(line) => {
            let start = equation_around(&view.document.reading.module.declarations, span).map(|(rule, _)| rule.start);
            let edit =
                start.map(|start| view.edit(view.span(start, start), &format!("{line}\n{}", view.indentation(start))));
            (format!("Add the signature `{line}`"), edit)
        }
        Fix::AddRules(left_sides) => {
            let parts = Parts::around(view.tree(), span);
            let function = parts.and_then(|parts| parts.functions.into_iter().find(|function| function.span == span));
            let last = function.and_then(|function| function.rules.last());
            ("Add the missing rules".to_owned(), last.map(|last| add_items(view, last.span, left_sides, "=")))
        }
        Fix::AddAlternatives(patterns) => {
            let cases = Parts::around(view.tree(), span).map_or(vec![], |parts| parts.cases);
            let last = cases.into_iter().rfind(|(case, _)| case.contains(span)).and_then(|(_, all)| all.last());
            ("Add the missing alternatives".to_owned(), last.map(|last| add_items(view, last.span, patterns, "->")))
        }
    };
    Vec::from_iter(edit.map(|edit| (title, edit)))
}

fn imports_of(view: &View, qualifier: Option<Symbol>, text: Symbol, is_type: bool) -> Vec<(String, Value)> {
    let namespace = if is_type { Namespace::Type } else { Namespace::Value };
    let found = imports::importable(view).into_iter().filter_map(|(module, interface)| {
        let name = *interface.exported(namespace).get(&text)?;
        let is_imported = view.interface().imports.iter().any(|import| import.module == interface.name);
        let is_offered = is_imported
            || qualifier.is_some_and(|it| it == module)
            || imports::is_source_of(view, interface, name, namespace);
        let edit = || imports::import(view, module, name, namespace, qualifier.map(|qualifier| qualifier.as_str()));
        is_offered.then(|| (format!("Import `{text}` from {module}"), edit()))
    });
    found.collect()
}

/// The top-level rule, or that of a method, around a place, with its local declarations.
fn equation_around(declarations: &[Declaration], span: Span) -> Option<(Span, &[Declaration])> {
    let declaration = declarations.iter().find(|declaration| declaration.span.contains(span))?;
    match &declaration.kind {
        DeclarationKind::Equation(equation) => Some((declaration.span, &equation.right.locals)),
        DeclarationKind::Class(class) => equation_around(&class.members, span),
        DeclarationKind::Instance(instance) => equation_around(&instance.members, span),
        _ => None,
    }
}

/// It goes to the innermost function around it, so that each call has a variable of its own.
fn declare_free(view: &View, name: Symbol, span: Span) -> Option<Value> {
    let (mut rule, mut locals) = equation_around(&view.document.reading.module.declarations, span)?;
    let parts = Parts::around(view.tree(), span)?;
    let is_function =
        |inner: Span| parts.functions.iter().any(|function| function.rules.iter().any(|it| it.span == inner));
    while let Some(inner) = equation_around(locals, span).filter(|(inner, _)| is_function(*inner)) {
        (rule, locals) = inner;
    }
    Some(match locals.last() {
        Some(last) => insert_after(view, last.span, &[format!("{name} free")]),
        None => {
            let at = end_of_item(view, rule);
            view.edit(view.span(at, at), &format!("\n{} where {name} free", view.indentation(rule.start)))
        }
    })
}

/// `failed` keeps the meaning of the program, and says so.
fn add_items(view: &View, last: Span, left_sides: &[String], separator: &str) -> Value {
    insert_after(view, last, &Vec::from_iter(left_sides.iter().map(|left| format!("{left} {separator} failed"))))
}

/// Adds items to a block after one of its own.
fn insert_after(view: &View, item: Span, new: &[String]) -> Value {
    let tokens = view.tokens();
    let index = tokens.partition_point(|token| token.span.start < item.start);
    let block = view.document.reading.items.iter().find(|known| known.tokens.start as usize == index);
    let first = block.map_or(&tokens[index], |known| &tokens[known.block as usize]);
    let (at, separator) = match first.kind {
        TokenKind::OpenBrace => (item.end, "; ".to_owned()),
        _ => (end_of_item(view, item), format!("\n{}", view.indentation(first.span.start))),
    };
    view.edit(view.span(at, at), &String::from_iter(new.iter().flat_map(|text| [&separator, text]).map(String::as_str)))
}

/// After the item, and after a line comment that ends its last line.
fn end_of_item(view: &View, item: Span) -> u32 {
    let end = view.lines.end_of_line(item.end);
    if view.text(view.span(item.end, end)).trim_start().starts_with("--") { end } else { item.end }
}
