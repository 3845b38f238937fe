//! The modules that could bring a name, and the edit that imports it.

use crate::view::View;
use curry_check::{Interface, Interfaces, Name, Namespace, ValueKind, prefix};
use curry_source::Symbol;
use curry_syntax::{Selection, TokenKind};
use serde_json::Value;

/// The modules that a file could import, by their names as they are written: those of its program, then the library's.
pub fn importable<'a>(view: &View<'a>) -> Vec<(&'static str, &'a Interface)> {
    let (project, own) = (view.project, view.document);
    let mut modules: Vec<_> = (project.documents())
        .filter(|document| document.file != own.file && document.module_name() != "Main")
        .filter_map(|document| {
            let relative = document.path.strip_prefix(&document.root).ok()?.with_extension("");
            let name = Symbol::from(&relative.to_str()?.replace('/', "."));
            let is_named_so = document.reading.module.name.is_none_or(|header| header.text == name);
            Some((name.as_str(), project.interface(document.name)?)).filter(|_| is_named_so)
        })
        .collect();
    modules.sort_by_key(|(name, _)| *name);
    modules
        .extend(project.library().modules().filter_map(|name| Some((name, project.library().interface(name.into())?))));
    modules
}

/// Whether a module has a name of its own, or passes on one that the Prelude has not.
pub fn is_source_of(view: &View, module: &Interface, name: Name, namespace: Namespace) -> bool {
    let exports = |home: &Interface| home.exported(namespace).get(&name.text) == Some(&name);
    module.name == name.module || !view.project.interface(name.module).is_some_and(exports)
}

/// The edit that brings a name from a module, or with a qualifier all of that module.
pub fn import(view: &View, module: &str, name: Name, namespace: Namespace, qualifier: Option<&str>) -> Value {
    let entry = match view.project.value(name).filter(|_| namespace == Namespace::Value).map(|value| &value.kind) {
        Some(ValueKind::Constructor { data_type, .. }) => format!("{data_type} (..)"),
        _ => prefix(&name.text),
    };
    let listed = view.document.reading.module.imports.iter().find_map(|import| match &import.selection {
        Selection::Only(items) if import.module.text == module => {
            let brings =
                qualifier.map_or(!import.qualified, |wanted| import.alias.unwrap_or(import.module).text == wanted);
            brings.then_some((import.span, items))
        }
        _ => None,
    });
    match (listed, qualifier) {
        (Some((span, items)), _) => {
            let (at, comma) = items.last().map_or((span.end - 1, ""), |last| (last.span.end, ", "));
            view.edit(view.span(at, at), &format!("{comma}{entry}"))
        }
        (None, None) => new_line(view, &format!("import {module} ({entry})")),
        (None, Some(qualifier)) if qualifier == module => new_line(view, &format!("import qualified {module}")),
        (None, Some(qualifier)) => new_line(view, &format!("import qualified {module} as {qualifier}")),
    }
}

/// Adds a line after the imports, or else after the header, or else before the first declaration and its comment.
fn new_line(view: &View, line: &str) -> Value {
    let (reading, tokens) = (&view.document.reading, view.tokens());
    let after =
        |end: u32, text: String| view.edit(view.span(view.lines.end_of_line(end), view.lines.end_of_line(end)), &text);
    if let Some(last) = reading.module.imports.last() {
        return after(last.span.end, format!("\n{}{line}", view.indentation(last.span.start)));
    }
    let header =
        tokens.iter().position(|token| token.kind == TokenKind::Where).filter(|_| reading.module.name.is_some());
    let first = tokens.get(header.map_or(0, |keyword| keyword + 1)).map_or(0, |first| first.span.start);
    let indentation = view.indentation(first);
    let blank = indentation.trim_end();
    if let Some(keyword) = header {
        return after(tokens[keyword].span.end, format!("\n{blank}\n{indentation}{line}"));
    }
    let mut start = view.lines.start_of_line(first);
    for comment in reading.comments.iter().rev().skip_while(|comment| comment.start > first) {
        if view.lines.end_of_line(comment.end) + 1 != start || view.text(*comment).starts_with("{-#") {
            break;
        }
        start = view.lines.start_of_line(comment.start);
    }
    view.edit(view.span(start, start), &format!("{indentation}{line}\n{blank}\n"))
}
