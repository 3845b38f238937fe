//! The compiler's messages as the protocol has them.

use crate::lines::Lines;
use crate::view::View;
use curry_source::{Diagnostic, Files, Label, Severity};
use serde_json::{Value, json};

/// No editor shows more to any purpose.
const MOST: usize = 500;

pub fn all(view: &View) -> Vec<Value> {
    let mut diagnostics = view.project.diagnostics(view.document.file);
    diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
    diagnostics.iter().take(MOST).map(|diagnostic| convert(view, diagnostic)).collect()
}

pub fn convert(view: &View, diagnostic: &Diagnostic) -> Value {
    let span = diagnostic.span.filter(|span| span.file == view.document.file).unwrap_or(view.span(0, 0));
    let (own, others): (Vec<_>, Vec<_>) = diagnostic.labels.iter().partition(|label| label.span == span);
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(own.iter().map(|label| label.text.clone()).filter(|text| !text.is_empty()));
    lines.extend(diagnostic.notes.iter().map(|note| format!("Note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("Help: {help}")));
    // A message about a whole `case` would underline all that is in it.
    let shown = if diagnostic.is_error() {
        span
    } else {
        view.span(span.start, span.end.min(view.lines.end_of_line(span.start)))
    };
    let mut result = json!({
        "range": view.lines.range(shown),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "source": "curry",
        "message": lines.join("\n"),
        "relatedInformation": Vec::from_iter(others.into_iter().filter_map(|label| related(view, label))),
    });
    if let Severity::Warning(name) = diagnostic.severity {
        result["code"] = name.into();
        if name.starts_with("unused-") || name == "unreachable-patterns" {
            result["tags"] = json!([1]);
        }
    }
    result
}

fn related(view: &View, label: &Label) -> Option<Value> {
    let range = match label.span.file == view.document.file {
        true => view.lines.range(label.span),
        false => Lines::new(view.project.file(label.span.file)?.text).range(label.span),
    };
    Some(
        json!({ "location": { "uri": view.session.uri(label.span.file).ok()?, "range": range }, "message": label.text }),
    )
}
